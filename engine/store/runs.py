"""The labelled runs to train or evaluate on, from files or from a profile."""

import logging
from collections.abc import Sequence
from pathlib import Path

from engine.errors import MindpilotError
from engine.formats import open_recording
from engine.formats.recording import Hints, Recording
from engine.signals import GAP_LABEL
from engine.store.profiles import Profile

log = logging.getLogger(__name__)


def open_runs(paths: Sequence[Path], hints: Hints) -> list[Recording]:
    if len({path.resolve() for path in paths}) < len(paths):
        raise MindpilotError("A run is named twice, so it could not be held out; name each run once.")
    return [open_recording(path, hints) for path in paths]


def sessions_of(profile: Profile, classes: Sequence[str] = ()) -> list[Path]:
    """The sessions that have these classes, or else the newest one's, and that come from the newest one's headset."""
    labelled = []
    for session in profile.sessions():
        try:
            recording = session.recording()
        except MindpilotError as error:
            log.warning("%s", error)
            continue
        labels = {event.label for event in recording.events if event.duration > 0} - {GAP_LABEL}
        if labels and (not classes or labels & set(classes)):
            labelled.append((session.folder, labels, (session.header["source"]["kind"], recording.channels)))
    if not labelled:
        wanted = f"the classes {', '.join(classes)}" if classes else "cued tasks"
        raise MindpilotError(f"'{profile.name}' has no session with {wanted}; record one with mindpilot session.")
    _, newest, headset = labelled[-1]
    return [folder for folder, labels, made_on in labelled if made_on == headset and (classes or labels <= newest)]
