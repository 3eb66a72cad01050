"""The one place that chooses a decoder, for a stream, a game or a protocol.

The order is the same for all: what the flags ask for, then the profile's model, then the simulated person's own.
"""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Self

from engine import remedies
from engine.artifacts.detectors import make_detector
from engine.decoding.band import Band
from engine.decoding.model import Model, model_of
from engine.decoding.walkup import TASKS, WalkUp
from engine.errors import MindpilotError
from engine.messages import Cause, Remedy
from engine.runtime.decoder import Decoder
from engine.signals import RESTING, TWO_STATES
from engine.sources.base import Kind, Source
from engine.sources.intent import IntentSource
from engine.sources.simulator import Simulator
from engine.store.models import load_model
from engine.store.profiles import Profile
from engine.store.runs import earlier_laps
from engine.store.simulator_models import simulator_model
from engine.training.coach import EARLIER_LAPS, Coach
from engine.training.plan import MOST_CLASSES, Plan

log = logging.getLogger(__name__)

BASELINE_S = 30.0
RETURNING_BASELINE_S = 15.0
STALE_AFTER_S = 3 * 3600.0  # by then the electrodes and the person have shifted

BY_EYES = WalkUp(20.0, task="eyes-closed")
"""For a player with no other control. A band would not do: its threshold adapts until it rewards anyone."""


@dataclass(frozen=True)
class Choice:
    """What the user said about the decoder: the flags of the same names."""

    model: Path | Model | None = None
    walk_up: float | None = None
    band: tuple[float, float] | None = None
    at: tuple[str, ...] = ()
    artifacts: str | None = None
    task: str | None = None

    @property
    def names_a_decoder(self) -> bool:
        return bool(self.model or self.band or self.walk_up)

    def decoder(self) -> Decoder | None:
        """The decoder that it names, if it names one."""
        if self.band and (self.model or self.walk_up):
            raise MindpilotError("A band needs no model.", remedies.train("Give --band, or else --model or --walk-up."))
        if self.at and not self.band:
            raise MindpilotError(
                Cause("--at names the electrodes of a band.", screen="Sites were chosen, but no band."),
                Remedy("Add one, such as --band 8-12.", button="train"),
            )
        if self.task and (self.model or not self.walk_up):
            raise MindpilotError(
                Cause(
                    "--task names what walk-up reads with no model.",
                    screen="A task was chosen, which only walk-up reads.",
                ),
                Remedy("Give it with --walk-up 30 alone."),
            )
        if self.band:
            return self.with_detector(Band(self.band, self.at))
        model = load_model(self.model) if isinstance(self.model, Path) else self.model
        if self.walk_up:
            return self.with_detector(WalkUp(self.walk_up, model, self.task or TASKS[0]))
        return model and self.with_detector(model)

    def with_detector(self, decoder: Decoder) -> Decoder:
        """The decoder behind the chosen artifact detector, if one was chosen."""
        return decoder if self.artifacts is None else decoder.with_detector(self.artifacts)

    def with_profile(
        self, profile: Profile | None, kind: Kind, can_rest: bool = False, channels: Sequence[str] | None = None
    ) -> Self:
        """The same, with the profile's model for a headset of these `channels`, unless another was named.

        can_rest: there is a screen to ask the player to rest, so a stale model gets a short baseline.
        """
        if self.model or self.band or self.task or not (profile and (path := profile.model_path(kind, channels))):
            return self
        model = load_model(path)
        rests = can_rest and time.time() - path.stat().st_mtime > STALE_AFTER_S
        return replace(self, model=model, walk_up=self.walk_up or (RETURNING_BASELINE_S if rests else None))


def decoder_for_stream(choice: Choice, source: Source) -> Decoder:
    """For a reader with no screen, which cannot ask for a baseline unless it was told to."""
    if decoder := _decoder(choice, source, TWO_STATES, None):
        return decoder
    raise MindpilotError(
        "Nothing says how to decode.", remedies.train("Give --model, --walk-up 30, or --band with --at.")
    )


def decoder_for_play(
    choice: Choice,
    source: Source,
    profile: Profile | None,
    classes: Sequence[str] = TWO_STATES,
    rest: str | None = None,
) -> Decoder:
    """For a game or the robot's panel, with walk-up as the last resort. It may train, so call it in the background.

    classes, rest: what the simulated person plays with.
    """
    own = choice.with_profile(profile, source.origin, can_rest=_follows_cues(source), channels=source.channels)
    if decoder := _decoder(own, source, classes, rest):
        return decoder
    log.warning("There is no trained model for this headset yet, so play begins with %g s of rest.", BASELINE_S)
    return decoder_for_stream(replace(choice, walk_up=BASELINE_S), source)


def can_learn(choice: Choice, source: Source) -> bool:
    """Whether play may train a model: a replay cannot follow cues, and what a flag chose is played as it is."""
    return _follows_cues(source) and not choice.names_a_decoder


def decoder_for_learning(
    choice: Choice,
    source: Source,
    profile: Profile | None,
    classes: Sequence[str] = TWO_STATES,
    rest: str | None = None,
    tasks: Sequence[str] = (),
    assists: bool = True,
    coach: Coach | None = None,
) -> tuple[Decoder, Coach]:
    """For a game that trains as it is played: the decoder to start with, and the coach that will retrain it.

    assists: the game can steer by itself. With `tasks`, or with no model for this headset, it then starts with a
    decoder that reads nothing. Any other game starts on walk-up.
    coach: that of this player's last game on this headset, to go on with.
    """
    has_model = profile.model_for(source.origin, source.channels) if profile else isinstance(source, Simulator)
    if coach and coach.model and coach.has_learnt and not tasks:
        decoder: Decoder = coach.model
    elif assists and (tasks or not has_model):
        decoder = _Untrained(_first_plan(tasks or (profile and profile.get("tasks")) or TWO_STATES, choice.artifacts))
    else:
        decoder = decoder_for_play(choice, source, profile, classes, rest)
    model = model_of(decoder)
    if tasks or coach is None or coach.plan.classes != decoder.classes or (model is None) != (coach.model is None):
        plan = replace(Plan.of(model) if model else _first_plan(decoder.classes, None), artifacts=decoder.artifacts)
        keep = partial(profile.offer_model, kind=source.origin) if profile else None
        earlier = earlier_laps(profile, source, plan.classes, EARLIER_LAPS) if profile and not tasks else []
        coach = Coach(plan, source.rate, source.channels, model, keep, earlier)
    has_baseline = decoder.baseline_s > 0
    coach.begin_run(walks_up=has_baseline and not model, returning=has_baseline and bool(model), assists=assists)
    return decoder, coach


def decoder_for_protocol(
    source: Source, profile: Profile, artifacts: str, needs: Sequence[str] | None = None
) -> Decoder | None:
    """For a protocol with no band: the profile's model if it `needs` one of some tasks, else one that reads nothing.

    None if the profile has no such model.
    """
    if needs is not None:
        model = profile.model(source.origin, source.channels)
        return model if model and set(needs) <= set(model.classes) else None
    return Choice(artifacts=None if make_detector(artifacts).must_learn else artifacts).with_detector(Decoder())


class _Untrained(Decoder):
    """Stands in until there is a model: it keeps time and names the tasks."""

    def __init__(self, plan: Plan) -> None:
        self.classes, self.rest, self.artifacts = plan.classes, plan.rest, plan.artifacts


def _follows_cues(source: Source) -> bool:
    return source.kind != "replayed" or isinstance(source, IntentSource)


def _decoder(choice: Choice, source: Source, classes: Sequence[str], rest: str | None) -> Decoder | None:
    decoder = choice.decoder()
    if decoder is None and isinstance(source, Simulator):
        return choice.with_detector(simulator_model(source, classes, rest))
    return decoder


def _first_plan(tasks: Sequence[str], artifacts: str | None) -> Plan:
    classes = tuple(dict.fromkeys(tasks))
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise MindpilotError(
            f"The race needs 2 to {MOST_CLASSES} different tasks.", remedies.train("Try --classes relax,arithmetic.")
        )
    rest = next((name for name in reversed(RESTING) if name in classes), None)
    return Plan(classes, rest, artifacts=artifacts or "default")
