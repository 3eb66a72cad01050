"""BIDS-EEG, with one BrainVision recording for each session."""

import json
import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from engine import __version__
from engine.electrodes import position
from engine.errors import MindpilotError
from engine.export.output import cell, check_free, drafting, tsv_lines
from engine.export.participant import FACTS, Participant
from engine.files import read_text
from engine.formats.recording import Recording
from engine.sources.base import Chunk
from engine.sources.replay import Replay
from engine.store.recorder import Recorder
from engine.store.summary import SessionSummary

log = logging.getLogger(__name__)

_DESCRIPTION = {
    "Name": "mindpilot neurofeedback sessions",
    "BIDSVersion": "1.10.0",
    "DatasetType": "raw",
    "GeneratedBy": [{"Name": "mindpilot", "Version": __version__}],
}
_README = """Neurofeedback sessions, exported by mindpilot: one unfiltered EEG recording for each session.

People appear under codes, and dates as days since their first session. Each person's sessions.tsv says which sessions
were simulated, replayed from a file or assisted, and gives the arm once a study has been unblinded.

Lost samples repeat the last good one, under an event called 'gap'. Events that begin with 'marker:' came from the
source. The others are the tasks that the person was asked to do.
"""


@dataclass(frozen=True)
class LabDetails:
    """The recording conditions that BIDS asks for and no recording holds: mains frequency and reference electrode."""

    mains_hz: int | None = None
    reference: str | None = None


def check_dataset(folder: Path, people: Sequence[Participant]) -> bool:
    """Whether `folder` is an earlier export that these people will join. Any other folder must be free."""
    ours = False
    with suppress(MindpilotError, ValueError, KeyError, IndexError, TypeError):
        ours = json.loads(read_text(folder / "dataset_description.json"))["GeneratedBy"][0]["Name"] == "mindpilot"
    for place in [folder / f"sub-{person.code}" for person in people] if ours else [folder]:
        check_free(place)
    return ours


def write_bids(folder: Path, people: Sequence[Participant], lab: LabDetails) -> None:
    joining = check_dataset(folder, people)
    table = read_text(folder / "participants.tsv").rstrip("\n") if joining else "participant_id"
    blanks = [None] * table.partition("\n")[0].count("\t")  # for any columns that the lab has added
    with drafting(folder) as draft:
        for person in people:
            _write_person(draft / f"sub-{person.code}", person, lab)
        _write(draft / "participants.tsv", f"{table}\n" + tsv_lines([f"sub-{one.code}", *blanks] for one in people))
        if not joining:
            _write(draft / "README", _README)
            _write(draft / "dataset_description.json", _DESCRIPTION)
            _write(draft / "sessions.json", {name: {"Description": about} for name, about in FACTS.items()})


def _write_person(folder: Path, person: Participant, lab: LabDetails) -> None:
    rows = []
    for summary in person.summaries:
        log.info("Exporting session %d of %s.", summary.number, person.code)
        session = f"ses-{summary.number:03}"
        (eeg := folder / session / "eeg").mkdir(parents=True)
        task = re.sub("[^A-Za-z0-9]", "", person.scrub(summary.activity)) or "training"
        _write_session(eeg, f"{folder.name}_{session}_task-{task}", task, _coded(person, summary), lab)
        rows.append([session, *person.facts(summary).values()])
    _write(folder / f"{folder.name}_sessions.tsv", tsv_lines([["session_id", *FACTS], *rows]))


def _coded(person: Participant, summary: SessionSummary) -> Recording:
    """A session's recording, with the participant's name scrubbed from channels and events.

    Channel names come out the same in every file: no two alike, and nothing that a table would alter.
    """
    assert summary.recording is not None
    names: list[str] = []
    for number, name in enumerate(summary.recording.channels, 1):
        plain = re.sub('[",]', "'", cell(name if position(name) is not None else person.scrub(name)))
        names.append(f"{plain}-{number}" if plain in names else plain)
    events = [replace(event, label=person.scrub(event.label)) for event in summary.recording.events]
    return replace(summary.recording, channels=tuple(names), events=tuple(events))


def _write_session(folder: Path, stem: str, task: str, recording: Recording, lab: LabDetails) -> None:
    header = folder / f"{stem}_eeg.vhdr"
    with Recorder(header, Replay(recording)) as recorder:
        for number, piece in enumerate(recording.pieces(60)):
            recorder.tap(Chunk(piece, () if number else recording.events))
    # The recorder says when and from what it wrote, which here would describe the export and not the session.
    for path, stamp in ((header, r", from a \w+ source$"), (header.with_suffix(".vmrk"), r"(?<=Segment,,1,1,0),\d+$")):
        _write(path, re.sub(stamp, "", path.read_text("utf-8"), count=1, flags=re.MULTILINE))
    sidecar = {
        "TaskName": task,
        "SamplingFrequency": recording.rate,
        "RecordingDuration": (recording.samples - 1) / recording.rate,
        "RecordingType": "continuous",
        "EEGChannelCount": len(recording.channels),
        "EEGReference": lab.reference or "n/a",
        "PowerLineFrequency": lab.mains_hz or "n/a",
        "SoftwareFilters": "n/a",
    }
    _write(folder / f"{stem}_eeg.json", sidecar)
    channels = [(name, "EEG", "\N{MICRO SIGN}V") for name in recording.channels]
    _write(folder / f"{stem}_channels.tsv", tsv_lines([("name", "type", "units"), *channels]))
    if events := [(event.onset, event.duration, event.label) for event in sorted(recording.events)]:
        _write(folder / f"{stem}_events.tsv", tsv_lines([("onset", "duration", "trial_type"), *events]))


def _write(path: Path, content: str | dict[str, Any]) -> None:
    text = content if isinstance(content, str) else json.dumps(content, indent=2) + "\n"
    path.write_text(text, encoding="utf-8", newline="\n")
