"""How each publisher lays out its files, and how one person's files become runs of the benchmarks. See docs/data.md."""

import filecmp
import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import mne
import numpy as np
from edfio import Edf, EdfAnnotation, EdfSignal, read_edf
from scipy import signal
from scipy.io import loadmat

from engine.errors import MindpilotError, listing
from engine.formats.contents import one_line

SAM_40_CHANNELS = (
    *("Cz", "Fz", "Fp1", "F7", "F3", "FC1", "C3", "FC5", "FT9", "T7", "CP5", "CP1", "P3", "P7", "PO9", "O1"),
    *("Pz", "Oz", "O2", "PO10", "P8", "P4", "CP2", "CP6", "T8", "FT10", "FC6", "C4", "FC2", "F4", "F8", "Fp2"),
)
EEGMAT_SITES = (
    *("Fp1", "Fp2", "F3", "F4", "F7", "F8", "T3", "T4", "C3", "C4"),
    *("T5", "T6", "P3", "P4", "O1", "O2", "Fz", "Cz", "Pz"),
)
GRAZ_SITES = ("C3", "Cz", "C4")
EPOC_CHANNELS = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
MUSE_CHANNELS = ("TP9", "AF7", "AF8", "TP10")

Block = tuple[str, np.ndarray]
"""A label, and its EEG as (channels, samples) in microvolts."""

Recipes = dict[str, Callable[[], Edf | bytes]]
"""For each file to write, by its path in the set's folder, what makes it. Its sources are found, but not yet read."""


class NotDownloaded(Exception):
    """A publisher's file is not in the folder. The argument is its name."""


class Downloads:
    """The files under a folder, found by name, so that it does not matter how the archives were unpacked."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise MindpilotError(f"{folder} is not a folder; name the folder into which you unpacked the downloads.")
        self.folder, self._named = folder, defaultdict[str, list[Path]](list)
        for path in sorted(folder.rglob("[!.]*.*")):
            if path.is_file():
                self._named[path.name].append(path)

    def find(self, name: str) -> Path:
        """The file of this name, which may begin with the folder that it must be in."""
        found = [path for path in self._named.get(Path(name).name, ()) if path.match(name)]
        if not found:
            raise NotDownloaded(name)
        if other := next((path for path in found[1:] if not filecmp.cmp(found[0], path, shallow=False)), None):
            raise MindpilotError(f"{found[0]} and {other} differ; remove the one that is not the publisher's.")
        return found[0]

    def matching(self, pattern: str) -> list[Path]:
        return sorted(path for paths in self._named.values() for path in paths if path.match(pattern))


class Publisher(NamedTuple):
    """One data set: where to get it, the numbers of the people that we use, and the recipes for some of them."""

    download: str
    people: Sequence[int]
    recipes: Callable[[Downloads, Sequence[int]], Recipes]


def _sam_40(downloads: Downloads, people: Sequence[int]) -> Recipes:
    """Each task of each round is a MAT file. `raw_data/` has files of the same names, which are not used."""
    tasks = {"relax": "Relax", "arithmetic": "Arithmetic", "stroop": "Stroop", "mirror": "Mirror_image"}

    def run(paths: dict[str, Path], seed: str) -> Edf:
        blocks = []
        # Shuffled, so that the time since a run's start says nothing of the task.
        for label in random.Random(seed).sample(list(paths), len(paths)):
            with _expecting(paths[label], "a MAT file with Clean_data, 25 s of 32 channels"):
                blocks.append((label, _checked(loadmat(paths[label])["Clean_data"], (32, 25 * 128))))
        return _joined(blocks, SAM_40_CHANNELS, 128)

    return {
        f"s{person:02}/run-{n}.edf": partial(
            run,
            {label: downloads.find(f"filtered_data/{task}_sub_{person}_trial{n}.mat") for label, task in tasks.items()},
            f"{person}/{n}",
        )
        for person in people
        for n in (1, 2, 3)
    }


def _eegmat(downloads: Downloads, people: Sequence[int]) -> Recipes:
    """File 1 is the rest, and file 2 the task. The last 2 s of each are padding."""
    channels = [f"EEG {site}" for site in EEGMAT_SITES]

    def eeg(path: Path) -> np.ndarray:
        with _expecting(path, "an EDF file with a minute or more of 19 channels at 500 Hz"):
            samples = _microvolts(_read_edf(path), channels, 500, least_s=62)
        return signal.resample_poly(samples[:, : -2 * 500], 1, 4, axis=1, padtype="line")

    def run(rest: Path, task: Path) -> Edf:
        return _joined([("relax", eeg(rest)[:, -90 * 125 :]), ("arithmetic", eeg(task)[:, : 60 * 125])], channels, 125)

    return {
        f"s{person:02}/run-1.edf": partial(run, *(downloads.find(f"Subject{person:02}_{n}.edf") for n in (1, 2)))
        for person in people
    }


def _motor_imagery(downloads: Downloads, people: Sequence[int]) -> Recipes:
    """The samples are kept as they are. What T1 and T2 stand for depends on the run."""
    kinds = {"run": ((4, 8, 12), ("left", "right")), "limbs": ((6, 10, 14), ("fists", "feet"))}

    def run(path: Path, tasks: tuple[str, str]) -> Edf:
        labels = dict(zip(("T0", "T1", "T2"), ("rest", *tasks), strict=True))
        with _expecting(path, "an EDF+ file with two minutes of 64 channels at 160 Hz, and the events T0, T1 and T2"):
            edf = _bci2000(path, least_s=120)
            if (found := {note.text for note in edf.annotations}) != set(labels):
                raise ValueError(f"its events are {listing(sorted(found)) or 'missing'}")
            edf.set_annotations([note._replace(text=labels[note.text]) for note in edf.annotations])
        return edf

    return {
        f"s{person:02}/{kind}-{n}.edf": partial(run, downloads.find(f"S{person:03}R{published:02}.edf"), tasks)
        for person in people
        for kind, (runs, tasks) in kinds.items()
        for n, published in enumerate(runs, 1)
    }


def _graz_2b(downloads: Downloads, people: Sequence[int]) -> Recipes:
    """Event 769 cues left, and 770 right. Sessions 4 and 5 hide both as 783, and their labels are a second download."""
    rate, trials = 250, 120
    band = signal.butter(4, (7, 24), "bandpass", fs=rate, output="sos")

    def day(path: Path, true_labels: Path | None) -> Edf:
        with _expecting(path, f"a GDF file with C3, Cz and C4 at {rate} Hz, and {trials} cues or more"):
            raw = mne.io.read_raw_gdf(path, verbose="error")
            eeg = signal.sosfilt(band, np.nan_to_num(_microvolts(raw, [f"EEG:{site}" for site in GRAZ_SITES], rate)))
            cues = raw.annotations[np.isin(raw.annotations.description, ["783"] if true_labels else ["769", "770"])]
            if len(cues) < trials:
                raise ValueError(f"it has {len(cues)}")
            starts = np.round(cues.onset[:trials] * rate).astype(int)
            pieces = [_checked(eeg[:, start : start + 4 * rate], (3, 4 * rate)) for start in starts]
        numbers = [int(code) - 768 for code in cues.description]
        if true_labels:
            with _expecting(true_labels, f"a MAT file whose classlabel has a 1 or a 2 for each of {len(cues)} cues"):
                numbers = _checked(loadmat(true_labels)["classlabel"].ravel(), (len(cues),)).tolist()
                if set(numbers) != {1, 2}:
                    raise ValueError(f"it has {listing(sorted(set(numbers)))}")
        labels = ["left" if number == 1 else "right" for number in numbers[:trials]]
        return _joined(list(zip(labels, pieces, strict=True)), GRAZ_SITES, rate)

    return {
        f"s{person:02}/day-{n}.edf": partial(
            day,
            downloads.find(f"B{person:02}{n:02}{kind}.gdf"),
            downloads.find(f"B{person:02}{n:02}E.mat") if kind == "E" else None,
        )
        for person in people
        for n, kind in enumerate("TTTEE", 1)
    }


def _albasri(downloads: Downloads, people: Sequence[int]) -> Recipes:
    """The files have no markers, so the labels follow the published protocol: a minute of each state."""

    def run(path: Path) -> Edf:
        with _expecting(path, "an EDF file with three minutes of an EPOC's 14 channels at 256 Hz"):
            eeg = _microvolts(_read_edf(path), EPOC_CHANNELS, 256, least_s=180)
        minutes = np.split(eeg[:, : 180 * 256], 3, axis=1)
        return _joined(list(zip(("relax", "concentrate", "eyes-closed"), minutes, strict=True)), EPOC_CHANNELS, 256)

    return {
        f"s{person:02}/run-{n}.edf": partial(run, downloads.find(f"S{person:03}E{n:02}.edf"))
        for person in people
        for n in (1, 2, 3)
    }


def _cueing(downloads: Downloads, people: Sequence[int]) -> Recipes:
    """The publisher's numbers have gaps, so ours count the people who have a recording of 90 s, in that order."""
    rows, first = 90 * 256, dict[int, Path]()
    for path in downloads.matching("*cueing/subject*/session*/*.csv"):
        if (number := re.fullmatch(r"subject(\d+)", path.parts[-3])) and int(number[1]) not in first:
            with _expecting(path, "a readable file"):
                if path.read_bytes().count(b"\n") > rows:
                    first[int(number[1])] = path
    paths = [first[number] for number in sorted(first)]
    if not any(person <= len(paths) for person in people):
        raise NotDownloaded("cueing/subjectN/sessionN/*.csv with 90 s of EEG")

    def run(path: Path) -> Edf:
        with _expecting(path, f"a CSV file with the columns {listing(MUSE_CHANNELS)}"), path.open("rb") as file:
            names = file.readline().decode().strip().split(",")
            columns = [names.index(name) for name in MUSE_CHANNELS]
            eeg = _checked(np.loadtxt(file, delimiter=",", usecols=columns, max_rows=rows).T, (4, rows))
        return _joined([("watch", eeg)], MUSE_CHANNELS, 256)

    return {f"s{person:02}/run-1.edf": partial(run, paths[person - 1]) for person in people if person <= len(paths)}


def _artifacts(downloads: Downloads, _people: Sequence[int]) -> Recipes:
    """Three files that are copied as they are, whichever people were asked for."""

    def baseline(path: Path) -> bytes:
        with _expecting(path, "an EDF+ file with a minute of 64 channels at 160 Hz"):
            _bci2000(path, least_s=60)
            return path.read_bytes()

    def sample(path: Path) -> bytes:
        with _expecting(path, "the OpenBCI GUI's sample of 89 s"):
            content = path.read_bytes()
            if not content.startswith(b"%OpenBCI Raw EXG Data") or content.count(b"\n") < 89 * 250:
                raise ValueError("it begins differently, or is cut off")
        return content

    return {
        "eyes_open.edf": partial(baseline, downloads.find("S015R01.edf")),
        "eyes_closed.edf": partial(baseline, downloads.find("S015R02.edf")),
        "blinks_jaw_alpha.txt": partial(sample, downloads.find("OpenBCI_GUI-v6-blinks-jawClench-alpha.txt")),
    }


_EEGMMIDB = "https://physionet.org/content/eegmmidb/1.0.0/"
PUBLISHERS = {
    "tasks": Publisher("https://doi.org/10.6084/m9.figshare.14562090", range(1, 41), _sam_40),
    "arithmetic": Publisher("https://doi.org/10.13026/C2JQ1P", range(36), _eegmat),
    "motor": Publisher(_EEGMMIDB, range(1, 25), _motor_imagery),
    "days": Publisher(
        "BCICIV_2b_gdf.zip from https://www.bbci.de/competition/iv/ and "
        "https://www.bbci.de/competition/iv/results/ds2b/true_labels.zip",
        range(1, 10),
        _graz_2b,
    ),
    "emotiv": Publisher("https://data.mendeley.com/datasets/8c26dn6c7w/1", range(1, 12), _albasri),
    "muse": Publisher("data/visual/cueing of https://github.com/NeuroTechX/eeg-notebooks_v0.1", range(1, 61), _cueing),
    "artifacts": Publisher(
        f"{_EEGMMIDB} and OpenBCI_GUI/data/EEG_Sample_Data of https://github.com/OpenBCI/OpenBCI_GUI", (), _artifacts
    ),
}


@contextmanager
def _expecting(path: Path, what: str) -> Iterator[None]:
    """Turn any failure to read a download into a message with the remedy."""
    try:
        yield
    except Exception as error:  # the libraries raise all kinds for a damaged file, bare Exception included
        cause = f"it lacks {error}" if isinstance(error, KeyError) else one_line(error)
        raise MindpilotError(f"{path} is not {what} ({cause}); download and unpack it again.") from error


def _read_edf(path: Path) -> mne.io.BaseRaw:
    """MNE reads what there is of a file that was cut off, so the header's count of records is checked here."""
    raw = mne.io.read_raw_edf(path, verbose="error")
    with path.open("rb") as file:
        header = file.read(256)
    if raw.n_times / raw.info["sfreq"] < int(header[236:244]) * float(header[244:252]) - 1e-6:
        raise ValueError("it is cut off")
    return raw


def _bci2000(path: Path, least_s: float) -> Edf:
    raw = _read_edf(path)
    if len(_microvolts(raw, raw.ch_names, 160, least_s)) != 64:
        raise ValueError(f"it has {len(raw.ch_names)} channels")
    return read_edf(path, lazy_load_data=False)


def _microvolts(raw: mne.io.BaseRaw, channels: Sequence[str], rate: int, least_s: float = 0) -> np.ndarray:
    if absent := [name for name in channels if name not in raw.ch_names]:
        raise ValueError(f"it lacks {listing(absent)}")
    if raw.info["sfreq"] != rate or raw.n_times < least_s * rate:
        raise ValueError(f"it has {raw.n_times / raw.info['sfreq']:.0f} s at {raw.info['sfreq']:g} Hz")
    return 1e6 * raw.get_data([raw.ch_names.index(name) for name in channels], verbose="error")


def _checked(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if values.shape != shape:
        raise ValueError(f"the shape is {values.shape}, not {shape}")
    if not np.isfinite(values).all():
        raise ValueError("some values are missing")
    return values


def _joined(blocks: Sequence[Block], channels: Sequence[str], rate: int) -> Edf:
    """The blocks one after another, each with an annotation."""
    edges = np.cumsum([0, *(eeg.shape[1] / rate for _, eeg in blocks)]).tolist()
    notes = [EdfAnnotation(edges[n], edges[n + 1] - edges[n], label) for n, (label, _) in enumerate(blocks)]
    rows = np.hstack([eeg for _, eeg in blocks], dtype=float)
    signals = [
        EdfSignal(row, rate, label=name, physical_dimension="uV") for name, row in zip(channels, rows, strict=True)
    ]
    return Edf(signals, annotations=notes)
