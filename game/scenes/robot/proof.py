"""The live proof of control, and what to do when it fails."""

import math
from collections.abc import Callable, Sequence

import pygame

from engine.runtime.decision import Decision
from engine.wording import on_the_clock
from game.app import App
from game.overlays import thought_hints
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.robot.exercise import draw_source, tip_line
from game.ui import Canvas, Item, Menu, backdrop, heading, hints, is_back, is_confirm, meter, panel, theme

_CARD = (64, 156, 1152, 458)
_ABOUT = "The cues come at random. A bright chime means effort, and a low one rest. Keep your eyes open."
_ABOUT_EYES = "The cues come at random. A bright chime says to close your eyes, and a low one to open them."
_FAILED = {
    "signal": "Most of the signal was blocked. Check the electrodes, sit still, unclench your jaw, and try again.",
    "control": (
        "The decoder did not follow the cues clearly enough to rule out luck. That is common at first. Training helps "
        "most, and closing the eyes works for most people at once. Each failed try makes the next take a little longer."
    ),
}


class ProofScene(PlayerScene):
    """The screen that runs one live proof. The robot is disarmed meanwhile.

    then: called at its end, in place of showing the result.
    passed, remedies: what the result offers. Each closes this screen first.
    """

    def __init__(
        self,
        app: App,
        player: Player,
        then: Callable[[], object] | None = None,
        passed: Sequence[Item] = (),
        remedies: Sequence[Item] = (),
    ) -> None:
        super().__init__(app, player)
        self._then = then
        self._passed = passed
        self._remedies = remedies
        self._menu: Menu | None = None
        self._cue: str | None = None
        self._turn = 0
        self.attempt = app.robot.begin_proof()

    def leave(self) -> None:
        self.app.robot.end_proof()

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif self._menu:
            return self._menu.handle(event)
        elif is_confirm(event) and self.attempt.passed:
            self.app.robot.end_proof()
            self._conclude()
        return is_back(event)

    def step(self, decision: Decision) -> None:
        if self.attempt.cue != self._cue:
            self._cue = self.attempt.cue
            self._turn += 1
        if self.attempt.done and not self._menu:
            self._conclude()
        elif self.app.robot.attempt is not self.attempt:  # the decoder has changed
            self.app.scenes.pop()

    def source_ended(self) -> None:
        self.app.scenes.pop()

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        by_eyes = "eyes-closed" in self.player.acquisition.decoder.classes
        heading(canvas, "Prove your control", _ABOUT_EYES if by_eyes else _ABOUT)
        draw_source(canvas, self.player)
        panel(canvas, _CARD)
        if self._menu:
            self._draw_result(canvas)
            self._menu.draw(canvas)
        else:
            self._draw_cue(canvas)
        keys = thought_hints(self.player.acquisition)
        if self.attempt.passed and not self._menu:
            keys.append(("Enter", "Finish now"))
        keys.append(("M", "Mute"))
        keys.append(("Esc", "Back" if self.attempt.passed or self._menu else "Give up"))
        hints(canvas, keys)

    def _conclude(self) -> None:
        def closing(item: Item) -> Item:
            def act() -> None:
                self.app.scenes.pop()
                item.action()

            return Item(item.label, act)

        if self._then:
            self._then()
            return
        offers = self._passed if self.attempt.passed else self._remedies
        items = [*map(closing, offers), Item("Back", self.app.scenes.pop)]
        width = 270 * len(items)
        self._menu = Menu(items, (640 - width / 2, 530, width, 56), across=True)

    def _draw_cue(self, canvas: Canvas) -> None:
        attempt = self.attempt
        classes = self.player.acquisition.decoder.classes
        if attempt.cue in classes:
            large = attempt.cue.capitalize()
            small = tip_line(self.player, attempt.cue, self._turn)
            colour = theme.class_colour(classes.index(attempt.cue))
        else:
            large = "Get ready"
            small = "Rest with your eyes open until the first cue."
            colour = theme.TEXT
        canvas.text(large, (640, 280), 96, colour, "center", True, 1060)
        canvas.text(small, (640, 372), 30, anchor="center", fit=1060)
        meter(canvas, (340, 480, 600, 18), attempt.test.progress, theme.GOOD)
        left = on_the_clock(math.ceil(attempt.seconds_left))
        if attempt.passed:
            words = f"Proven! Go on for {left}, so that the steering can be fitted to you."
        else:
            words = f"Evidence that it follows you · at most {left} left"
        canvas.text(words, (640, 530), colour=theme.GOOD if attempt.passed else theme.MUTED, anchor="center")

    def _draw_result(self, canvas: Canvas) -> None:
        attempt = self.attempt
        title = "Control proven" if attempt.passed else "Not proven yet"
        colour = theme.GOOD if attempt.passed else theme.WARN
        canvas.text(title, (640, 240), 64, colour, "center", True)
        score = f"It read {attempt.test.right} of {attempt.test.blocks} cues right."
        canvas.text(score, (640, 312), 26, anchor="center")
        words = "Luck does that less than one time in twenty." if attempt.passed else _FAILED[attempt.trouble]
        stray = self.app.robot.stray
        if attempt.passed and stray and not self.app.robot.pointer:
            words += f" Steered directly, the robot would have moved during {stray:.0%} of your rest."
        canvas.paragraph(words, (220, 358, 840, 150), 22, theme.MUTED, centred=True)
