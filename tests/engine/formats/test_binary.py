"""Binary formats, written by other libraries or byte by byte."""

import gzip
import struct
import tracemalloc

import edfio
import mne
import numpy as np
import pybv
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from engine.errors import MindpilotError
from engine.formats import Hints, open_recording
from engine.formats.survey import survey
from engine.signals import GAP_LABEL, Event

NAMES = ("C3", "Cz", "C4")


def whole(recording):
    return recording.read(0, recording.samples)


@pytest.fixture
def edf(tmp_path, eeg):
    signals = [
        edfio.EdfSignal(row / 1000, 128, label=name, physical_dimension="mV")
        for name, row in zip(NAMES, eeg, strict=True)
    ]
    signals.append(edfio.EdfSignal(np.arange(1024.0), 256, label="ECG", physical_dimension="mV"))
    notes = [edfio.EdfAnnotation(0.5, 1.5, "T1"), edfio.EdfAnnotation(2.5, None, "[b]üben")]
    edfio.Edf(signals, annotations=notes).write(tmp_path / "run.edf")
    return tmp_path / "run.edf"


@pytest.fixture
def vhdr(tmp_path, eeg):
    marks = [
        (10, 100, "relax, deeply"),
        (200, 1, GAP_LABEL),
        (300, 20, GAP_LABEL),
        (400, 500, "sums"),
        (600, 9, "late"),
    ]
    pybv.write_brainvision(data=eeg * 1e-6, sfreq=128, ch_names=list(NAMES), fname_base="raw", folder_out=tmp_path)
    with (tmp_path / "raw.vmrk").open("a", encoding="utf-8") as file:
        for number, (start, length, label) in enumerate(marks, 2):
            file.write(f"Mk{number}=Comment,{label.replace(',', chr(92) + '1')},{start + 1},{length},0\n")
    return tmp_path / "raw.vhdr"


def test_edf_gives_microvolts_at_the_rate_of_its_eeg(edf, eeg):
    recording = open_recording(edf)
    assert (recording.rate, recording.channels, recording.warnings) == (128, NAMES, ())
    assert recording.events == (Event(0.5, 1.5, "T1"), Event(2.5, 0, "[b]üben"))
    np.testing.assert_allclose(recording.read(100, 300), eeg[:, 100:300], atol=0.02)


def test_a_slower_channel_repeats_its_values_however_the_file_is_cut(tmp_path, eeg):
    rows = {"C3": (eeg[0], 128), "C4": (eeg[1, ::4], 32)}
    signals = [edfio.EdfSignal(row, rate, label=name, physical_dimension="uV") for name, (row, rate) in rows.items()]
    edfio.Edf(signals).write(tmp_path / "mixed.edf")
    recording = open_recording(tmp_path / "mixed.edf")
    assert "mixed rates: C4" in str(recording.warnings[0])
    for seconds in (0.07, 1, 8):
        pieces = np.hstack(list(recording.pieces(seconds)))
        np.testing.assert_allclose(pieces, [eeg[0], eeg[1, ::4].repeat(4)], atol=0.02)


def test_a_paused_edf_keeps_its_events_on_their_samples(edf):
    content = edf.read_bytes().replace(b"EDF+C", b"EDF+D")
    for old, new in ((b"+2\x14\x14", b"+7\x14\x14"), (b"+3\x14\x14", b"+8\x14\x14"), (b"+2.5\x14", b"+7.5\x14")):
        content = content.replace(old, new)
    edf.write_bytes(content)
    recording = open_recording(edf)
    assert [event.onset for event in recording.events] == [0.5, 2.5]
    assert "paused" in str(recording.warnings[0])


def test_hints_overrule_the_file_and_say_so(edf, eeg):
    recording = open_recording(edf, Hints(256, ("a", "b", "c"), "uV", {"T1": "left", "T9": "x"}, 0.25))
    assert recording.channels == ("a", "b", "c")
    assert recording.events == (Event(0.25, 0.75, "left"), Event(1.25, 0.25, "[b]üben"))
    np.testing.assert_allclose(whole(recording), eeg / 1000, atol=1e-4)
    assert [
        flag in text for flag, text in zip(("--rate", "--unit", "T9"), map(str, recording.warnings), strict=True)
    ] == [True] * 3


def test_channels_are_chosen_by_name(edf, eeg, refusal):
    np.testing.assert_allclose(whole(open_recording(edf, Hints(channels=("c4", "C3")))), eeg[[2, 0]], atol=0.02)
    assert "3 EEG channels" in refusal(edf, "--channels", "a,b")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: b"", "empty"),
        (lambda content: content[:100], "cut off"),
        (lambda content: content[:700], "cut off"),
        (lambda content: content[:-500], "cut off"),
        (lambda content: content[:236] + b"99999999" + content[244:], "header claims"),
        (lambda content: content[:252] + b"9999" + content[256:], "9,999 signals"),
        (lambda content: content[:244] + b"0.000001" + content[252:], "--rate"),
        (lambda content: gzip.compress(content)[:-200], "cut off"),
        (lambda content: bytes(range(256)) * 9, "no format"),
    ],
)
def test_bad_files_get_one_sentence(edf, refusal, damage, cause):
    edf.write_bytes(damage(edf.read_bytes()))
    assert cause in refusal(edf)


def test_bad_paths_get_one_sentence(tmp_path, refusal, vhdr):
    assert "does not exist" in refusal(tmp_path / "absent.edf")
    vhdr.with_suffix(".eeg").unlink()
    assert "raw.eeg" in refusal(vhdr)
    vhdr.unlink()
    assert "folder" in refusal(tmp_path)


def test_an_edf_whose_recorder_was_killed_is_read(edf):
    content = edf.read_bytes()
    edf.write_bytes(content[:236] + b"-1      " + content[244:-500])
    recording = open_recording(edf)
    assert recording.samples == 384
    assert "cut off" in str(recording.warnings[0])


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(0, 1535), st.sampled_from(b"09-e. \0\xffn")), max_size=30))
def test_a_damaged_edf_header_ends_in_data_or_a_clear_error(edf, changes):
    content = bytearray(edf.read_bytes())
    for place, byte in changes:
        content[place] = byte
    edf.with_name("damaged").write_bytes(content)
    try:
        recording = open_recording(edf.with_name("damaged"))
    except MindpilotError as error:
        assert "; " in str(error)
    else:
        assert len(survey(recording).std_uv) == len(recording.channels)


def test_a_killed_session_reads_with_its_gaps_as_lost_samples(vhdr, eeg, inspect):
    with vhdr.with_suffix(".eeg").open("ab") as file:
        file.write(b"\1\2\3\4\5")
    recording = open_recording(vhdr.parent)
    eeg[:, [200, *range(300, 320)]] = np.nan
    np.testing.assert_allclose(np.hstack(list(recording.pieces(0.1))), eeg, atol=1e-3)
    blocks = [event for event in recording.events if event.label != GAP_LABEL]
    assert blocks == [Event(10 / 128, 100 / 128, "relax, deeply"), Event(400 / 128, 112 / 128, "sums")]
    found = inspect(vhdr.with_suffix(".eeg"))
    np.testing.assert_allclose(found["std_uv"], np.nanstd(eeg, axis=1), rtol=1e-5)
    assert any("21 samples" in warning for warning in found["warnings"])


def test_renamed_brainvision_files_find_each_other(vhdr):
    for suffix in (".vhdr", ".vmrk", ".eeg"):
        vhdr.with_suffix(suffix).rename(vhdr.with_name(f"new{suffix}"))
    assert len(open_recording(vhdr.with_name("new.vhdr")).events) == 4


def test_memory_does_not_grow_with_the_length_of_a_file(vhdr):
    with vhdr.with_suffix(".eeg").open("r+b") as file:
        file.truncate(120_000_000)
    tracemalloc.start()
    samples = sum(piece.shape[1] for piece in open_recording(vhdr).pieces(600))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert samples == 10_000_000
    assert peak < 20_000_000


def test_gzipped_fif_counts_time_from_its_first_sample(tmp_path, eeg):
    triggers = np.zeros(512)
    triggers[64:66] = 7
    info = mne.create_info([*NAMES, "left eye", "STI 014"], 128, ["eeg"] * 3 + ["eog", "stim"])
    raw = mne.io.RawArray(np.vstack([eeg * 1e-6, eeg[0], triggers]), info, first_samp=1000, verbose="error")
    raw.set_annotations(mne.Annotations([1.0], [2.0], ["relax"])).save(tmp_path / "a_raw.fif.gz", verbose="error")
    recording = open_recording(tmp_path / "a_raw.fif.gz")
    assert recording.events == (Event(0.5, 0, "7"), Event(1, 2, "relax"))
    np.testing.assert_allclose(whole(recording), eeg, atol=1e-3)


def test_eeglab_with_its_samples_in_a_second_file(tmp_path, eeg, refusal):
    eeg.T.astype("<f4").tofile(tmp_path / "a.fdt")
    places = np.rec.fromarrays([np.array(NAMES)], names=["labels"])
    events = np.rec.fromarrays([["left", "right"], [129.0, 257.0], [64.0, 0.0]], names=["type", "latency", "duration"])
    fields = {"nbchan": 3, "pnts": 512, "trials": 1, "srate": 128.0, "xmin": 0.0, "chanlocs": places, "event": events}
    savemat(tmp_path / "a.set", {"EEG": fields | {"data": "a.fdt"}}, appendmat=False)
    recording = open_recording(tmp_path / "a.set")
    assert (recording.channels, recording.events) == (NAMES, (Event(1, 0.5, "left"), Event(2, 0, "right")))
    np.testing.assert_allclose(whole(recording), eeg, atol=1e-3)
    (tmp_path / "a.fdt").write_bytes(b"\0" * 1000)
    assert "EEGLAB" in refusal(tmp_path / "a.set")


def test_newer_bci2000_with_units_names_and_packed_states(tmp_path, eeg):
    header = (
        "BCI2000V= 1.1 HeaderLen= 600 SourceCh= 3 StatevectorLen= 2 DataFormat= float32\r\n"
        "[ State Vector Definition ]\r\nRunning 1 0 0 0\r\nStimulusCode 9 0 0 1\r\n[ Parameter Definition ]\r\n"
        "Source:Signal%20Properties int SamplingRate= 128Hz 256Hz 1 % // rate\r\n"
        "Source list ChannelNames= 3 C3 Cz C4 // names\r\n"
        "Source floatlist SourceChGain= { a b c } 0.5muV 0.5 0.0005mV // gains\r\n"
        "Source floatlist SourceChOffset= 3 10 10 10 0 % % // offsets\r\n"
    )
    rows = np.zeros(512, [("eeg", "<f4", 3), ("states", "<u2")])
    rows["eeg"], rows["states"] = eeg.T * 2 + 10, 1
    rows["states"][128:256] |= 300 << 1
    (tmp_path / "a.dat").write_bytes(header.encode().ljust(600) + rows.tobytes())
    recording = open_recording(tmp_path / "a.dat")
    assert (recording.rate, recording.channels, recording.events) == (128, NAMES, (Event(1, 1, "300"),))
    np.testing.assert_allclose(whole(recording), eeg, atol=1e-3)


def test_xdf_with_labels_units_and_other_streams(tmp_path, eeg):
    def chunk(tag, stream, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, stream) + content

    def stream(number, kind, count, rate, format, desc, stamped):
        info = f"<name>{kind}</name><type>{kind}</type><channel_count>{count}</channel_count>"
        info += f"<nominal_srate>{rate}</nominal_srate><channel_format>{format}</channel_format><desc>{desc}</desc>"
        body = b"".join(struct.pack("<Bd", 8, stamp) + values for stamp, values in stamped)
        return chunk(2, number, f"<info>{info}</info>".encode()) + chunk(
            3, number, struct.pack("<BI", 4, len(stamped)) + body
        )

    kinds = zip([*NAMES, "E9"], ["EEG"] * 3 + ["Misc"], strict=True)
    desc = "".join(f"<channel><label>{n}</label><unit>millivolts</unit><type>{k}</type></channel>" for n, k in kinds)
    samples = [(50 + index / 128, struct.pack("<4d", *row / 1000, 0)) for index, row in enumerate(eeg.T)]
    (tmp_path / "a.xdf").write_bytes(
        b"XDF:"
        + stream(1, "Markers", 1, 0, "string", "", [(51.5, b"\1\4left")])
        + stream(2, "Gaze", 1, 500, "int8", "", [(50 + index / 500, b"\1") for index in range(2000)])
        + stream(3, "EEG", 4, 128, "double64", f"<channels>{desc}</channels>", samples)
    )
    recording = open_recording(tmp_path / "a.xdf")
    assert recording.channels == NAMES
    assert [(event.onset, event.label) for event in recording.events] == [(pytest.approx(1.5), "left")]
    np.testing.assert_allclose(whole(recording), eeg)


def test_inspect_for_people_shows_labels_as_they_are(edf, cli):
    shown = cli("inspect", edf).stdout
    for part in ("EDF, 128 Hz, 512 samples (4 s)", "Cz", "Not EEG: ECG", "[b]üben", "1.5 s"):
        assert part in shown
