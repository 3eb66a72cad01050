"""`mindpilot robot-test`: the live proof, the command test and the test of rest, one after another."""

from contextlib import ExitStack
from typing import Any

import pygame

from engine.choice import decoder_for_play
from engine.robot.reasons import Stop
from engine.robot.steering.choice import Steer
from engine.robot.steering.pointer import MOVES
from engine.runtime.decoder import Decoder
from game.app import App
from game.play.player import Player
from game.scene import Scene
from game.scenes.common.dialogue import Dialogue
from game.scenes.robot.command_test import CommandTestScene, RestTestScene
from game.scenes.robot.proof import ProofScene
from game.stack import Layer
from game.ui import Canvas, Item, busy, is_back

_NOT_LIVE = {"simulated": "The EEG was simulated.", "replayed": "The EEG was recorded."}


class FullTest(Layer):
    """The three parts, on the virtual robot. It is an overlay, so that it reports however the program ends."""

    def __init__(self, app: App, player: Player) -> None:
        self.player = player
        self.app = app
        self._proof: ProofScene | None = None
        self._commands: CommandTestScene | None = None
        self._rest: RestTestScene | None = None
        self._steering = ExitStack()

    def open(self) -> Scene:
        self.app.add_overlay(self)
        self.app.in_background(self._choose_decoder, self._begin)
        return _GettingReady(self.app)

    def update(self) -> None:
        controller = self.app.robot.controller
        if self._commands and controller and self.app.options.unattended and not controller.armed:
            if controller.stopped is not Stop.EMERGENCY:
                self.app.robot.arm_when_ready()
            elif self.app.options.headless:
                self.app.quit()

    def leave(self) -> None:
        others = {name: value for name, value in self.app.result.items() if name != "command_test"}
        self.app.report_only(self.summary() | others)
        self._steering.close()

    def summary(self) -> dict[str, Any]:
        """The figures, for JSON. A part that was not reached has none."""
        proof = self._proof.attempt.summary() if self._proof else {}
        commands = self._commands.test.summary() if self._commands else {}
        return {
            "proven": proof.get("proven", False),
            "proof_seconds": proof.get("proof_seconds"),
            **{name: commands.get(name, 0) for name in ("cues", "right", "wrong")},
            "median_seconds": commands.get("median_seconds"),
            "false_per_min": self._rest.per_minute if self._rest else None,
            "completed": bool(self._rest and self._rest.done),
            "steer": self.app.robot.steer,
            "source": self.player.acquisition.source.origin if self.player.acquisition.connected else None,
            "trials": commands.get("trials", []),
        }

    def _choose_decoder(self) -> Decoder:
        return decoder_for_play(self.app.options.choice, self.player.acquisition.source, self.player.stored_profile)

    def _begin(self, decoder: Decoder) -> None:
        robot = self.app.robot
        # The panel's choices must not change a measurement.
        self._steering.enter_context(robot.steering_with(maps={}))
        self._steering.enter_context(robot.steering_with(steer=self._steer_for(decoder)))
        self.player.acquisition.begin(robot.prepared(decoder))
        self._proof = ProofScene(self.app, self.player, self._test_commands)
        self.app.scenes.replace(self._proof)

    def _steer_for(self, decoder: Decoder) -> Steer:
        actions = self.app.robot.actions_with(decoder)
        usual: Steer = "direct" if set(MOVES) <= set(actions.values()) else "pointer"
        return self.app.options.robot.steer or usual

    def _test_commands(self) -> None:
        self.app.robot.arm_when_ready()
        self._commands = CommandTestScene(self.app, self.player, self._test_rest, every_move=True)
        self.app.scenes.replace(self._commands)

    def _test_rest(self) -> None:
        self._rest = RestTestScene(self.app, self.player, self._finish)
        self.app.scenes.replace(self._rest)

    def _finish(self) -> None:
        if self.app.options.unattended:
            self.app.quit()
        else:
            self.app.robot.stop(Stop.FULL_TEST_ENDED)
            self.app.scenes.replace(
                Dialogue(self.app, "Robot test", in_words(self.summary()), [Item("Close", self.app.quit)])
            )


class _GettingReady(Scene):
    counts_as_play = False

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        return is_back(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        busy(canvas, "Getting ready…")


def in_words(result: Any) -> str:
    lines = [
        f"Control was proven in {result['proof_seconds']:.0f} s." if result["proven"] else "Control was not proven."
    ]
    if result["cues"]:
        lines.append(_commands_in_words(result))
    if result["false_per_min"] is not None:
        lines.append(f"At rest the robot began {result['false_per_min']:.2f} moves a minute.")
    if not result["completed"]:
        lines.append("The test ended early.")
    if result["source"] in _NOT_LIVE:
        lines.append(_NOT_LIVE[result["source"]])
    return "\n".join(lines)


def _commands_in_words(result: Any) -> str:
    if result["median_seconds"]:
        sentence = "Of {cues} commands, {right} were right, in a median of {median_seconds:.1f} s, and {wrong} wrong."
    else:
        sentence = "Of {cues} commands, {right} were right, and {wrong} wrong."
    return sentence.format_map(result)
