"""The labelled runs to train or evaluate on, from files or from a profile."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from engine.errors import MindpilotError, listing
from engine.formats import open_recording
from engine.formats.recording import Hints, Recording
from engine.messages import Remedy
from engine.signals import GAP_LABEL
from engine.sources.base import Kind, Source
from engine.store.profiles import Profile
from engine.store.sessions import HEADER, Session
from engine.training.examples import STEP_S
from engine.training.laps import last_laps
from engine.training.plan import Plan
from engine.training.training_set import FEWEST_WINDOWS
from engine.training.trials import settling_s

log = logging.getLogger(__name__)

_SESSIONS_SEARCHED = 30
_ENOUGH_S = 10.0  # of one class, counted once the person has settled


def open_runs(paths: Sequence[Path], hints: Hints) -> list[Recording]:
    if len({path.resolve() for path in paths}) < len(paths):
        raise MindpilotError("A run is named twice, so it could not be held out.", "Name each run once.")
    return [open_recording(path, hints) for path in paths]


def kind_of_runs(paths: Sequence[Path]) -> Kind:
    """Simulated if any of them is a session on the simulator."""
    folders = [path if path.is_dir() else path.parent for path in paths]
    kinds = [Session(folder).kind for folder in folders if (folder / HEADER).exists()]
    return "simulated" if "simulated" in kinds else "replayed"


def sessions_of(profile: Profile, plan: Plan, hints: Hints) -> tuple[list[Path], Plan]:
    """The profile's sessions to train or evaluate on, and the plan completed. What is left out is logged.

    They are those of the newest headset that has enough of every class to train and to test. Without classes, the
    newest protocol that has enough of its own says which, or else the newest game.
    """
    cued = [each for session in reversed(profile.sessions()) if (each := _Cued.of(session, hints)).blocks]
    choices = [
        (each, sessions)
        for each in ([plan] if plan.classes else _plans_of(cued, plan, hints))
        for sessions in _groups(cued, _classes(each))
    ]
    # Failing that, one block of each class can still be trained on.
    for least_s, blocks in ((_ENOUGH_S, 2), (FEWEST_WINDOWS * STEP_S, 1)):
        for chosen, sessions in choices:
            if all(_has_enough(sessions, name, least_s, blocks) for name in _classes(chosen)):
                _say_left_out(cued, sessions)
                return [each.session.folder for each in reversed(sessions)], chosen
    found = listing(sorted({name for each in cued for name in each.blocks})) or "none"
    if plan.classes:
        cause = (
            f"'{profile.name}' has too little cued EEG of each of {listing(_classes(plan))} on any one headset "
            f"(its cues: {found})."
        )
    else:
        cause = f"'{profile.name}' has too little cued EEG of two tasks on any one headset (its cues: {found})."
    raise MindpilotError(
        cause,
        Remedy(
            "Record some with mindpilot session quick-start, or play a whole round of a game.",
            screen="Choose a protocol under Train, or play a whole round of a game.",
            button="train",
        ),
    )


def earlier_laps(profile: Profile, source: Source, classes: Sequence[str], most: int) -> list[Recording]:
    """The player's latest cued laps on this headset, oldest first. Another recording would be another person."""
    laps: list[Recording] = []
    for session in reversed(profile.sessions()[-_SESSIONS_SEARCHED:]):
        same = source.kind != "replayed" or session.header["source"]["name"] == source.name
        if len(laps) < most and same and _headset(session) == (source.origin, list(source.channels)):
            with suppress(MindpilotError):
                laps[:0] = last_laps(session.recording(), classes, most - len(laps))
    return laps


@dataclass(frozen=True)
class _Cued:
    """A session, and for each of its labels how many seconds of each block come after the person has settled."""

    session: Session
    blocks: dict[str, list[float]]

    @classmethod
    def of(cls, session: Session, hints: Hints) -> Self:
        blocks: dict[str, list[float]] = {}
        try:
            for event in session.recording().events:
                if (duration := event.duration or hints.event_seconds) and event.label != GAP_LABEL:
                    label = hints.labels.get(event.label, event.label)
                    blocks.setdefault(label, []).append(max(0.0, duration - settling_s(duration)))
        except MindpilotError as error:
            log.warning(error)
        return cls(session, blocks)


def _plans_of(cued: Sequence[_Cued], plan: Plan, hints: Hints) -> list[Plan]:
    """The plan with each set of classes that the sessions suggest: the protocols' first, and then the games'."""
    plans: dict[tuple[str, ...], Plan] = {}
    for each in cued:
        header = each.session.header
        names = {name: hints.labels.get(name, name) for name in header.get("classes", ())}
        classes, rest = tuple(names.values()), names.get(header.get("rest", ""))
        if len(each.blocks.keys() & classes) > 1:
            # Another resting class would make the protocol's actions wrong.
            actions = header.get("actions", {}) if plan.rest in (None, rest) else {}
            actions = {names.get(name, name): action for name, action in actions.items()}
            plans.setdefault(classes, replace(plan, classes=classes, rest=plan.rest or rest, actions=actions))
    for each in cued:
        if len(classes := tuple(sorted(name for name, seconds in each.blocks.items() if any(seconds)))) > 1:
            plans.setdefault(classes, replace(plan, classes=classes))
    return list(plans.values())


def _groups(cued: Sequence[_Cued], classes: Sequence[str]) -> Iterator[list[_Cued]]:
    """For each headset, newest first: its sessions that contrast two of the classes, and then all that have any.

    A few seconds of a game teach next to nothing, and would be all that is left to learn from while a long session is
    held out. A session of one class cannot tell that class from the day's fit of the headset.
    """
    by_headset: dict[str, list[_Cued]] = {}
    for each in cued:
        if any(any(each.blocks.get(name, ())) for name in classes):
            by_headset.setdefault(repr(_headset(each.session)), []).append(each)
    for sessions in by_headset.values():
        yield [each for each in sessions if sum(_has_enough([each], name, _ENOUGH_S, 1) for name in classes) > 1]
        yield sessions


def _has_enough(sessions: Sequence[_Cued], name: str, least_s: float, blocks: int) -> bool:
    seconds = [block_s for each in sessions for block_s in each.blocks.get(name, ()) if block_s]
    return len(seconds) >= blocks and sum(seconds) >= least_s - 1e-6


def _say_left_out(cued: Sequence[_Cued], used: Sequence[_Cued]) -> None:
    reasons: dict[str, list[str]] = {}
    for each in reversed(cued):
        if each not in used:
            same = _headset(each.session) == _headset(used[0].session)
            reason = (
                "Left out, for too little of two of the classes: %s." if same else "Left out, as another headset's: %s."
            )
            reasons.setdefault(reason, []).append(each.session.folder.name)
    for reason, names in reasons.items():
        log.info(reason, listing(names, 4))


def _classes(plan: Plan) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*plan.classes, *filter(None, [plan.rest])]))


def _headset(session: Session) -> tuple[str, list[str]]:
    return session.kind, session.header["source"]["channels"]
