"""The loop of `mindpilot robot`."""

import logging
import math
import time
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine import clock
from engine.choice import Choice, decoder_for_stream
from engine.errors import MindpilotError
from engine.messages import Remedy
from engine.robot import wording
from engine.robot.bridge import Bridge
from engine.robot.controller import Controller
from engine.robot.feed import Feed, missing_proof
from engine.robot.journal import Journal
from engine.robot.reasons import Stop
from engine.robot.setup import RobotSetup
from engine.robot.steering.pilot import Pilot
from engine.runtime.decoder import Decoder
from engine.sources.base import SourceSpec
from engine.sources.intent_keys import intent_at, intent_keys
from engine.sources.liveness import LossNotice
from engine.store.profiles import Profile
from game.acquisition import Acquisition
from game.audio import Audio
from game.audio.device import sound_library
from game.play.player import Player
from game.robot.commentary import Commentary
from game.robot.helm import Helm
from game.robot.terminal import KEYS_HELP, TerminalKeys

log = logging.getLogger(__name__)

_POLL_S = 0.02
_MOST_AT_ONCE = 32  # decisions between heartbeats, from a source that is sped up


@dataclass(frozen=True)
class Brain:
    """Whose EEG drives, and how it is decoded. prove: begin with the live proof."""

    source: SourceSpec
    choice: Choice
    profile: Profile | None
    map: Mapping[str, str]
    prove: bool
    autopilot: bool


def drive(
    setup: RobotSetup, brain: Brain | None, bridge_port: int | None, seconds: float | None, decisions_log: Path | None
) -> dict[str, Any]:
    """Run until the source or the time ends. Without a brain, only the bridge and the keys drive."""
    with ExitStack() as cleanup:
        # These close after the controller, which is entered later: the robot stops before anything else.
        inputs = cleanup.enter_context(ExitStack())
        keys = inputs.enter_context(TerminalKeys())  # first, so that a stop is heard while the source opens
        journal = inputs.enter_context(closing(Journal(setup.log, decisions_log)))
        controller = cleanup.enter_context(Controller(setup, journal))
        run = _Run(brain, controller, journal, seconds, inputs, keys.interactive) if brain else None
        if setup.arm and not brain:
            controller.arm_when_ready("hand")
        if bridge_port is not None:
            log.info("The bridge listens on 127.0.0.1:%d.", inputs.enter_context(Bridge(controller, bridge_port)).port)
        if controller.pending and brain:
            log.info("The robot on %s is disarmed until the signal is good.", setup.port)
        else:
            log.info("The robot on %s is disarmed.", setup.port)
        log.info(KEYS_HELP if keys.interactive else "No terminal is attached, so stop it with Ctrl-C or SIGTERM.")
        _operate(controller, keys, run, seconds)
    if controller.failure:
        raise controller.failure
    return controller.summary() | (run.summary() if run else {})


class _Run:
    """The one run of the pipeline, with its pilot."""

    def __init__(
        self,
        brain: Brain,
        controller: Controller,
        journal: Journal,
        seconds: float | None,
        cleanup: ExitStack,
        watched: bool,
    ) -> None:
        setup = controller.setup
        self._controller = controller
        self._loss = LossNotice()
        self._acquisition = acquisition = cleanup.enter_context(closing(Acquisition(brain.source, brain.autopilot)))
        decoder = _decoder(brain, acquisition)
        self._pilot = pilot = Pilot(setup.steer, brain.map)
        audio = cleanup.enter_context(closing(_audio(watched and (brain.prove or pilot.points_with(decoder)))))
        player = Player(acquisition, brain.profile)
        self._helm = Helm(pilot, player, audio, journal, lambda: controller.armed == "brain")
        self._commentary = cleanup.enter_context(closing(Commentary(pilot)))
        acquisition.run_listeners.append(lambda thread: controller.follow(Feed(thread, pilot, seconds)))
        acquisition.begin(pilot.prepared(decoder))
        assert controller.feed is not None
        self._feed = controller.feed
        if self._feed.misfit:
            raise MindpilotError(self._feed.misfit.message)
        lack = missing_proof(decoder)
        if lack and setup.arm and not (setup.unproven or brain.prove):
            remedy = Remedy("Add --prove to prove it now, or --unproven.")
            raise MindpilotError(f"The robot cannot be armed, as {wording.clause(lack)}.", remedy)
        self._introduce()
        if brain.prove:
            self._helm.prove()

    def read(self) -> bool:
        """Take in the decisions that have come, or wait a moment for one. False once the run is over."""
        acquisition = self._acquisition
        over = self._feed.over
        self._controller.set_listening(not self._pilot.proving)
        if acquisition.ended:
            time.sleep(_POLL_S)
        # Once its lane is empty, this raises whatever killed the DSP thread.
        for count in range(_MOST_AT_ONCE):
            if acquisition.next(_POLL_S if acquisition.in_step or not count else 0.0) is None:
                break
            self._commentary.follow(self._controller.armed == "brain")
        if over is Stop.DECODER_FAILED:
            while acquisition.next():
                pass
        if acquisition.thread and not acquisition.thread.queue.ended:
            self._loss.note(acquisition.thread.lost)
        return not over

    def press(self, key: str) -> None:
        if key.lower() == "p" and self._pilot.proving:
            self._helm.abandon()
        elif key.lower() == "p":
            self._controller.stop(Stop.PROOF_BEGAN)
            self._helm.prove()
        elif key.isdecimal():
            self._acquisition.intend(intent_at(int(key), self._acquisition.intents))

    def summary(self) -> dict[str, Any]:
        attempt = self._pilot.attempt
        steer = "pointer" if self._pilot.pointer else "direct"
        return {"source": self._feed.origin, "steer": steer, "proof": attempt and attempt.summary()}

    def _introduce(self) -> None:
        log.info("The source is %s.", wording.SOURCES[self._feed.origin])
        pointer = self._pilot.pointer
        if pointer:
            log.info("Pointer: %s holds it and then moves; %s stops.", *pointer.states)
        else:
            log.info("Map: %s.", ", ".join(f"{name}={action}" for name, action in self._feed.actions.items()))
        if self._acquisition.actor and not self._acquisition.autopilot:
            keys = intent_keys(self._acquisition.intents).items()
            log.info("Keys for this person's task: %s.", ", ".join(f"{key} {task}" for task, key in keys))


def _audio(wanted: bool) -> Audio:
    """The sound library silences standard error as it starts, so it does that now, and not behind a message."""
    if wanted:
        with suppress(MindpilotError):  # Audio says so
            sound_library()
    return Audio(wanted)


def _decoder(brain: Brain, acquisition: Acquisition) -> Decoder:
    brain.choice.decoder()  # a wrong flag is refused before a headset is waited for
    source = acquisition.source
    choice = brain.choice.with_profile(brain.profile, source.origin, channels=source.channels)
    return decoder_for_stream(choice, source)


def _operate(controller: Controller, keys: TerminalKeys, run: _Run | None, seconds: float | None) -> None:
    end = clock.now() + seconds if seconds and not run else math.inf
    while controller.linked and clock.now() < end:
        keys.operate(controller, run.press if run else str)
        controller.beat()
        if run is None:
            time.sleep(_POLL_S)
        elif not run.read():
            return
