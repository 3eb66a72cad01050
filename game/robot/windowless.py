"""The loop of `mindpilot robot`."""

import logging
import math
import time
from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from engine import clock
from engine.choice import Choice
from engine.errors import MindpilotError
from engine.robot.bridge import Bridge
from engine.robot.controller import Controller
from engine.robot.feed import Feed, missing_proof
from engine.robot.journal import Journal
from engine.robot.setup import RobotSetup
from engine.sources.base import SourceSpec
from engine.stream import DecisionStream
from game.robot.terminal import KEYS_HELP, TerminalKeys

log = logging.getLogger(__name__)

_POLL_S = 0.02


def drive(
    setup: RobotSetup,
    source: SourceSpec | None,
    choice: Choice,
    given_map: Mapping[str, str],
    bridge_port: int | None,
    seconds: float | None,
    decisions_log: Path | None,
) -> dict[str, Any]:
    """Run until the source or the time ends. Without a source, only the bridge and the keys drive."""
    with ExitStack() as cleanup:
        # These close after the controller, which is entered later: the robot stops before anything else.
        inputs = cleanup.enter_context(ExitStack())
        journal = inputs.enter_context(closing(Journal(setup.log, decisions_log)))
        controller = cleanup.enter_context(Controller(setup, journal))
        stream = None
        if source:
            stream = inputs.enter_context(DecisionStream(source, choice))
            controller.follow(_checked(Feed(stream.thread, given_map, seconds), setup))
        elif setup.arm:
            controller.pending = "hand"
        keys = inputs.enter_context(TerminalKeys())
        if bridge_port is not None:
            log.info("The bridge listens on 127.0.0.1:%d.", inputs.enter_context(Bridge(controller, bridge_port)).port)
        log.info("The robot on %s is disarmed%s.", setup.port, " until the signal is good" * bool(setup.arm and source))
        log.info(KEYS_HELP if keys.interactive else "No terminal is attached, so stop it with Ctrl-C or SIGTERM.")
        _operate(controller, keys, stream, seconds)
    if controller.failure:
        raise controller.failure
    return controller.summary()


def _checked(feed: Feed, setup: RobotSetup) -> Feed:
    if feed.misfit:
        raise MindpilotError(f"{feed.misfit}.")
    if setup.arm and not setup.unproven and (lack := missing_proof(feed.decoder)):
        raise MindpilotError(f"The robot cannot be armed, as {lack}; train on more runs, or add --unproven.")
    log.info("Map: %s.", ", ".join(f"{name}={action}" for name, action in feed.actions.items()))
    return feed


def _operate(controller: Controller, keys: TerminalKeys, stream: DecisionStream | None, seconds: float | None) -> None:
    end = clock.now() + seconds if seconds and not stream else math.inf
    while controller.linked and clock.now() < end:
        keys.operate(controller)
        controller.beat()
        if stream is None or stream.lane.ended:
            time.sleep(_POLL_S)
        if stream:
            over = controller.feed and controller.feed.over
            stream.poll(_POLL_S)
            if over:
                stream.poll()  # once its lane is empty, this raises whatever killed the DSP thread
                return
