"""The pilot's ties to the running program: its decisions, cues, sounds and records. Window and terminal share them."""

import random
from collections.abc import Callable
from dataclasses import replace

from engine.artifacts.check import check_signal
from engine.robot.journal import Journal
from engine.robot.steering.live_proof import LiveProof
from engine.robot.steering.pilot import Pilot
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.thread import DspThread
from engine.statistics.sequential import Wealth
from game.audio import Audio
from game.play.player import Player
from game.robot.memory import keep_wealth, wealth_of

_POINTER_SOUNDS = {"hold": "select", "fill": "tick", "begin": "go", "end": "halt"}


class Helm:
    """Hands every decision to the pilot, sounds its pointer, and gives the cues of its live proof.

    steering: whether the pointer is wanted now.
    lenient: whether it may go on though the electrodes fail the signal check.
    """

    def __init__(
        self,
        pilot: Pilot,
        player: Player,
        audio: Audio,
        journal: Journal,
        steering: Callable[[], bool],
        lenient: Callable[[], bool] = lambda: False,
    ) -> None:
        self._pilot = pilot
        self._player = player
        self._acquisition = acquisition = player.acquisition
        self._audio = audio
        self._journal = journal
        self._steering = steering
        self._lenient = lenient
        self._rehearsal = Wealth()
        self._attempts = 0
        acquisition.run_listeners.append(self._begin)
        acquisition.decision_listeners.append(self._step)
        acquisition.cue_listeners.append(pilot.cue)

    def take_up(self, decoder: Decoder, t: float = 0.0) -> None:
        """Have the pilot begin with this decoder, for whoever wears the headset now."""
        self._pilot.begin(decoder, self._player.identity, t)

    def prove(self) -> LiveProof:
        """Begin a live proof. Its stake is paid at once, so that giving up, or ending the program, saves none of it."""
        self._attempts += 1
        # A person could learn a seeded order, and only a person's failures are worth keeping.
        rng = random.SystemRandom() if self._live else random.Random(f"{self._acquisition.spec.seed}/{self._attempts}")
        wealth = wealth_of(self._player.profile.code) if self._live else self._rehearsal
        self._keep(wealth.forfeited)
        return self._pilot.prove(rng, wealth)

    def abandon(self) -> None:
        """End the live proof now. One that has passed stands."""
        if self._pilot.proving:
            self._pilot.end_proof()
            self._conclude()

    @property
    def _live(self) -> bool:
        return self._acquisition.source.origin == "live"

    def _keep(self, wealth: Wealth) -> None:
        if self._live:
            keep_wealth(self._player.profile.code, wealth)
        else:
            self._rehearsal = wealth

    def _begin(self, thread: DspThread) -> None:
        self.take_up(thread.pipeline.decoder)

    def _step(self, decision: Decision) -> None:
        pilot = self._pilot
        acquisition = self._acquisition
        if acquisition.idle:
            return
        if acquisition.decoder is not pilot.decoder:
            self.take_up(acquisition.decoder, decision.t)
        if not (decision.blocked or check_signal(decision.channels, lenient=self._lenient()).usable):
            decision = replace(decision, blocked="contact")
        attempt = pilot.attempt if pilot.proving else None
        cue = attempt.cue if attempt else None
        pilot.step(decision, self._steering())
        event = pilot.pointer.event if pilot.pointer else None
        if event:
            self._audio.play(_POINTER_SOUNDS.get(event, event))
        if attempt and attempt.done:
            self._conclude()
        elif attempt and pilot.states:
            acquisition.cue(attempt.cue or pilot.states.rest)
            if attempt.cue != cue:
                self._audio.play("halt" if attempt.cue == pilot.states.rest else "go")

    def _conclude(self) -> None:
        attempt = self._pilot.attempt
        assert attempt is not None
        self._acquisition.cue(None)
        self._audio.play("win" if attempt.passed else "done")
        self._journal.note("robot-proof", t=self._acquisition.now, **attempt.summary())
        if attempt.wealth:
            self._keep(attempt.wealth)
