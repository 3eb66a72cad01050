"""How one person steers: their map, their pointer, and what they have proven today."""

import math
import random
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

from engine import clock
from engine.errors import MindpilotError
from engine.robot.steering.actions import action_map
from engine.robot.steering.choice import Maps, Steer, SteeringChoice
from engine.robot.steering.effort import Scorer, TwoStates, two_states
from engine.robot.steering.live_proof import LiveProof
from engine.robot.steering.pointer import Pointer
from engine.robot.steering.tuning import FITTING, Tuning
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.statistics.sequential import Wealth
from engine.statistics.settled import SettledScores
from engine.statistics.skill import Skill

PROOF_HOLDS_S = 3 * 3600.0
_BASELINE_OVERTIME_S = 30.0


class Pointed(NamedTuple):
    """What the pointer last made of a decision: the action, when that decision arrived, and the move's number."""

    action: str = "stop"
    arrived: float = -math.inf
    move: int = 0


class _Credential(NamedTuple):
    """A live proof that passed.

    stray: with a model, the share of cued rest in which direct steering would have moved.
    threshold: with a band, where to hold it. One that went on adapting would reward, and so drive, a person at rest.
    """

    identity: Hashable
    until: float
    stray: float | None = None
    threshold: float | None = None


class Pilot:
    """Steps the one pointer that the screen shows and the robot obeys, and the live proof, on the reader's thread.

    steer, given, maps: its first `SteeringChoice`.
    pointer: None while the steering is direct.
    attempt: the live proof that is going on, or that has just ended.
    pointed: for the robot's thread.
    """

    def __init__(
        self, steer: Steer | None = "direct", given: Mapping[str, str] | None = None, maps: Maps | None = None
    ) -> None:
        self._choice = SteeringChoice(steer, dict(given or {}), dict(maps or {}))
        self.decoder = Decoder()
        self.pointer: Pointer | None = None
        self.attempt: LiveProof | None = None
        self.pointed = Pointed()
        self._wearer: Hashable = None
        self._states: TwoStates | None = None
        self._scorer = Scorer(self.decoder)
        self._readings = SettledScores[float](self.decoder.settle_s)
        self._commands = SettledScores[float](self.decoder.settle_s)
        self._credential: _Credential | None = None
        self._fitted: tuple[Hashable, Tuning] | None = None
        self._pointer = Pointer(TwoStates("", ""), Tuning.expected(Skill()))
        self._t = 0.0

    @property
    def steer(self) -> Steer | None:
        return self._choice.steer

    @property
    def maps(self) -> Maps:
        return self._choice.maps

    @property
    def proving(self) -> bool:
        return self.attempt is not None and not self.attempt.done

    @property
    def states(self) -> TwoStates | None:
        """None if no decoder is running, or the map does not fit it."""
        return self._states

    @property
    def actions(self) -> dict[str, str]:
        """Each class's action in direct steering. A map that does not fit is passed over."""
        if self._states:
            return self.actions_with(self.decoder)
        return action_map(self.decoder.classes, self.decoder.rest, {})

    def actions_with(self, decoder: Decoder) -> dict[str, str]:
        """Each class's action if this decoder steered directly. Raises if the map does not fit it."""
        return action_map(decoder.classes, decoder.rest, self._choice.map_for(decoder))

    def points_with(self, decoder: Decoder) -> bool:
        return self._choice.points_with(decoder)

    def choose(self, steer: Steer | None = None, actions: Mapping[str, str] | None = None) -> None:
        """Take another steering, or a map that names every class of a decoder. `refresh` has the pointer follow."""
        if steer:
            self._choice = replace(self._choice, steer=steer)
        if actions:
            self._choice = replace(self._choice, given={}, maps={**self.maps, tuple(actions): actions})

    @contextmanager
    def overridden(self, **changes: Any) -> Iterator[None]:
        """Change fields of the `SteeringChoice`, and put those back afterwards. The next `begin` takes them up."""
        before = {name: getattr(self._choice, name) for name in changes}
        self._choice = replace(self._choice, **changes)
        try:
            yield
        finally:
            self._choice = replace(self._choice, **before)
            self.refresh()

    def prepared(self, decoder: Decoder) -> Decoder:
        """The decoder as a run for the robot should use it.

        A model's recentring would slowly turn a long rest into effort, and a pointer follows the resting level itself.
        """
        return decoder.without_recentring() if self.points_with(decoder) else decoder

    def vouches_for(self, decoder: Decoder) -> bool:
        """Whether this person has passed the live proof with this decoder. Any thread may ask."""
        credential = self._credential
        return bool(credential and credential.identity == self._identity(decoder) and clock.now() < credential.until)

    @property
    def stray(self) -> float | None:
        """The share of cued rest in which direct steering would have moved, during the proof that passed."""
        return self._credential.stray if self._credential else None

    def begin(self, decoder: Decoder, wearer: Hashable = None, t: float = 0.0) -> None:
        """Take up a new run or a new model. `wearer` tells one person and headset from another."""
        self.decoder = decoder
        self._wearer = wearer
        self._t = t
        self.attempt = None
        self._scorer = Scorer(decoder)
        self._clear_readings()
        self.refresh()

    def refresh(self) -> None:
        """Follow a change of `steer` or of the map. The pointer measures the resting level afresh."""
        decoder = self.decoder
        self.pointed = Pointed(move=self._pointer.begun)
        try:
            self._states = two_states(decoder, self._choice.map_for(decoder)) if len(decoder.classes) > 1 else None
        except MindpilotError:  # the feed reports it
            self._states = None
        self.pointer = self._pointer if self._states and self.points_with(decoder) else None
        if self._states:
            fitted = self._fitted if self._fitted and self._fitted[0] == self._tuned_for else None
            tuning = fitted[1] if fitted else Tuning.expected(decoder.skill)
            self._pointer.restart(self._states, tuning)
        if decoder.band and self._credential and self._credential.threshold and self.vouches_for(decoder):
            decoder.band.threshold.move(self._credential.threshold)

    def forget(self) -> None:
        """Keep nothing of this person."""
        self._credential = self._fitted = None
        self.begin(Decoder())

    def cue(self, label: str | None) -> None:
        """What the person is being asked to do. It only labels readings for `fit`, and moves nothing."""
        for readings in (self._readings, self._commands):
            readings.follow(label, self._t)

    def step(self, decision: Decision, steering: bool = True) -> None:
        """Take in the next decision. Without `steering`, or during a proof, the pointer stands still."""
        dt = decision.t - self._t
        self._t = decision.t
        states = self._states
        if states is None:
            return
        scores = self._scorer.step(decision)
        if scores and scores.keys() != set(self.decoder.classes):  # of the model before
            scores = None
        reading = scores[states.effort] - scores[states.rest] if scores else None
        if reading is not None:
            self._readings.add(decision.t, reading)
            self._commands.add(decision.t, decision.command not in (None, states.rest))
        if self.pointer and steering and not self.proving:
            self._pointer.step(dt, reading)
        else:
            self._pointer.halt()
        self.pointed = Pointed(self._pointer.action, decision.arrived, self._pointer.begun)
        if self.attempt and self.proving:
            self.attempt.step(dt, scores)
            if self.attempt.done:
                self._conclude(self.attempt, states)

    def prove(self, rng: random.Random, wealth: Wealth | None = None) -> LiveProof:
        """Begin a live proof. Its verdict takes the place of any before it."""
        assert self._states is not None
        classes = self._states if self.pointer else self.decoder.classes
        patience_s = self.decoder.baseline_s + _BASELINE_OVERTIME_S
        self._clear_readings()
        afterwards = [(getattr(self._states, state), seconds) for state, seconds in FITTING if len(classes) == 2]
        self.attempt = LiveProof(classes, rng, wealth, afterwards, patience_s)
        return self.attempt

    def end_proof(self) -> None:
        """Stop the live proof early. If it has not passed, any earlier verdict stands."""
        if self.attempt and self._states and self.proving:
            self.attempt.give_up()
            if self.attempt.passed:
                self._conclude(self.attempt, self._states)

    def fit(self) -> None:
        """Fit the pointer's pace and evidence to the readings that were cued in this run, if there are enough."""
        states = self._states
        if states is None:
            return
        tuning = Tuning.fitted(self._readings[states.rest], self._readings[states.effort], self.decoder.pace)
        if tuning:
            self._fitted = self._tuned_for, tuning
            self._pointer.restart(states, tuning, measure=False)

    def _clear_readings(self) -> None:
        self._readings = SettledScores(self.decoder.settle_s)
        self._commands = SettledScores(self.decoder.settle_s)

    def _conclude(self, attempt: LiveProof, states: TwoStates) -> None:
        decoder = self.decoder
        commands = self._commands[states.rest]
        self._credential = None
        credential = _Credential(self._identity(decoder), clock.now() + PROOF_HOLDS_S)
        # The blocks of any pass are enough for a threshold, even if they are too few to fit a pointer on.
        rough = Tuning.fitted(self._readings[states.rest], self._readings[states.effort], pace=1)
        if attempt.passed and decoder.band is None:
            self._credential = credential._replace(stray=fmean(commands) if commands else None)
        elif attempt.passed and decoder.band and rough:
            level = rough.rest + rough.margin
            self._credential = credential._replace(threshold=math.exp(-level if decoder.band.lower else level))
        self.refresh()
        self.fit()

    @property
    def _tuned_for(self) -> Hashable:
        return self._identity(self.decoder), self._states

    def _identity(self, decoder: Decoder) -> Hashable:
        """Equal when the same decoder is opened again, for the same person. Walk-up's baseline may be new."""
        return self._wearer, decoder.classes, decoder.identity
