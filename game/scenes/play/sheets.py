"""The panels shown over a game while it is not being played: the how-to, the pause, the results and the rest break."""

import math
from collections.abc import Sequence

import pygame

from engine.sources.base import Kind
from engine.sources.intent_keys import intent_keys
from game.games.preview import draw_pose
from game.games.rules import Game, Rules
from game.games.standing import RoundResult
from game.games.view import colour_of
from game.games.worlds import WORLDS
from game.scenes.common.status import task_tip
from game.scenes.play.results import RECORDED
from game.ui import Canvas, Item, Menu, Point, hints, panel, shade, smoothstep, star, theme

_SIMULATED = "The headset is simulated: these keys choose what the simulated person thinks."
_SPLICED = "This EEG is recorded: these keys cut to that person doing each task."
_BY_POINTER = "A pointer goes round the moves, and effort picks the one that is lit. Drive to the crystal."
_BREATH_S = 10.0
_BUTTON = 210
_MOST_CONTROLS = 6


class Sheet:
    """A titled panel in the middle of the screen, with a row of buttons at its foot."""

    size: tuple[float, float] = (520, 190)

    def __init__(self, title: str, items: Sequence[Item], height: float | None = None) -> None:
        self.size = width, height = max(self.size[0], 64 + _BUTTON * len(items)), height or self.size[1]
        self.title = title
        self.left, self.top = (theme.WIDTH - width) / 2, (theme.HEIGHT - height) / 2
        self.menu = Menu(items, (self.left + 32, self.top + height - 84, width - 64, 54), across=True)
        self.age = 0.0

    def handle(self, event: pygame.Event) -> bool:
        return self.menu.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        self.age += dt
        shade(canvas, 0.55 * smoothstep(self.age, 0, 0.3))
        panel(canvas, (self.left, self.top, *self.size), 1, 28)
        canvas.text(self.title, (640, self.top + 54), 38, anchor="center", bold=True, fit=self.size[0] - 64)
        self.fill(canvas)
        self.menu.draw(canvas)

    def fill(self, canvas: Canvas) -> None:
        """Draw what goes between the title and the buttons."""


class HowTo(Sheet):
    """The sheet that shows what each class does in a game. `keys`: number keys tell the source's person what to do."""

    size = (920, 540)

    def __init__(
        self,
        game: Game,
        rules: Rules,
        origin: Kind,
        keys: bool,
        items: Sequence[Item],
        title: str = "",
        subtitle: str = "",
    ) -> None:
        self._notes = []
        if rules.setup.element:
            self._notes.append((WORLDS[rules.setup.world].news, theme.GOLD))
        if origin == "replayed":
            self._notes.append((_SPLICED if keys else RECORDED, theme.MUTED))
        elif keys:
            self._notes.append((_SIMULATED, theme.MUTED))
        super().__init__(title or game.title, items, self.size[1] + 28 * len(self._notes))
        self._game = game
        self._rules = rules
        self._keys = intent_keys(rules.setup.classes) if keys else {}
        self.subtitle = subtitle or (_BY_POINTER if rules.setup.pointer else " ".join(game.how_to))

    def fill(self, canvas: Canvas) -> None:
        left, top, setup = 640 - 428, self.top + 136, self._rules.setup
        canvas.text(self.subtitle, (640, self.top + 102), 19, anchor="center", fit=856)
        controls = list(self._rules.controls().items())[:_MOST_CONTROLS]
        if len(controls) == 1:
            draw_pose(canvas, self._game, setup, controls[0][0], (left, top, 856, 236))
            self._draw_control(canvas, *controls[0], (left + 218, top + 272))
        elif len(controls) == 2:
            for index, (name, does) in enumerate(controls):
                draw_pose(canvas, self._game, setup, name, (left + 436 * index, top, 420, 236))
                self._draw_control(canvas, name, does, (left + 436 * index, top + 272))
        else:
            draw_pose(canvas, self._game, setup, controls[0][0], (left, top, 440, 296))
            for index, (name, does) in enumerate(controls):
                self._draw_control(canvas, name, does, (left + 464, top + 296 * (index + 0.5) / len(controls)))
        for row, (words, colour) in enumerate(self._notes):
            canvas.text(words, (640, top + 320 + 28 * row), 17, colour, "center", colour == theme.GOLD, 856)

    def _draw_control(self, canvas: Canvas, name: str, does: str, at: Point) -> None:
        (x, y), colour = at, colour_of(self._rules, name)
        if name in self._keys:
            canvas.rect((x, y - 18, 36, 36), colour, 9)
            canvas.text(str(self._keys[name]), (x + 18, y), 19, theme.NIGHT, "center", True)
        else:
            canvas.circle((x + 18, y), 11, colour)
        task = name.capitalize()
        tip = task_tip(name)
        canvas.text(f"{task} {does}", (x + 48, y - 11 if tip else y), 18, colour, "midleft", True, 350)
        canvas.text(tip.capitalize(), (x + 48, y + 12), 16, theme.TEXT, "midleft", fit=350)


class Results(Sheet):
    """The sheet with what the player did in a round. The key D swaps `words` for the paragraphs of `details`.

    shown: the same round's sheet that this one takes the place of, so that nothing on it starts again.
    learning: the first choice has to wait for a model.
    """

    size = (760, 500)

    def __init__(
        self,
        result: RoundResult,
        words: str,
        items: Sequence[Item],
        details: Sequence[str] = (),
        shown: "Results | None" = None,
        learning: bool = False,
    ) -> None:
        titles = ("Keep at it", "You made it follow you", "Well played", "Brilliant!")
        self._room = 24 * math.ceil(len(words) / 78)
        title = "Practice lap done" if result.assistance == 1 else titles[result.stars]
        super().__init__(title, items, 470 + self._room)
        self.result = result
        self.words = words
        self.details = details
        self.detailed: bool = shown is not None and shown.detailed
        if shown:
            self.age = shown.age
        if learning:
            self.menu.focus_on(0)  # so that an early Enter does not leave

    def handle(self, event: pygame.Event) -> bool:
        if self.details and event.type == pygame.KEYDOWN and event.key == pygame.K_d:
            self.detailed = not self.detailed
            return True
        return super().handle(event)

    def fill(self, canvas: Canvas) -> None:
        left, top, width = self.left + 32, self.top, self.size[0] - 64
        if self.detailed:
            step = (278 + self._room) / len(self.details)
            for row, part in enumerate(self.details):
                y, margin = top + 96 + step * row, step / 7
                canvas.rect((left, y, width, step - 10), theme.NIGHT, 14)
                canvas.paragraph(part, (left + 24, y + margin, width - 48, step - 10 - 2 * margin), 14 + step / 15)
        else:
            self._draw_stars(canvas)
            self._draw_facts(canvas, left, width)
            canvas.text(self._standing(), (640, top + 338), 18, theme.GOLD, "center", True, width)
            canvas.paragraph(self.words, (left, top + 362, width, self._room + 14), 17, centred=True)
        if self.details:
            hints(canvas, [("D", "Back to the result" if self.detailed else "Details")], top + self.size[1] + 26)

    def _draw_stars(self, canvas: Canvas) -> None:
        for index, (y, radius) in enumerate(((156, 42), (144, 54), (156, 42))):
            at, lean = (530 + 110 * index, self.top + y), 0.2 * (index - 1)
            star(canvas, at, radius, theme.RAISED, lean)
            if index < self.result.stars and (grown := smoothstep(self.age, 0.2 + 0.25 * index, 0.55 + 0.25 * index)):
                canvas.glow(at, 96, theme.GOLD, 0.4 * grown)
                star(canvas, at, radius * (grown + 0.3 * math.sin(math.pi * grown)), theme.GOLD, lean)

    def _draw_facts(self, canvas: Canvas, left: float, width: float) -> None:
        result, top = self.result, self.top + 220
        points = {"Points": f"{round(result.score * smoothstep(self.age, 0, 0.9)):,}"}
        facts = result.facts | ({} if result.assistance == 1 else points)
        step = (width + 10) / max(1, len(facts))
        for index, (name, value) in enumerate(facts.items()):
            x = left + step * index
            canvas.rect((x, top, step - 10, 92), theme.NIGHT, 14)
            canvas.text(value, (x + step / 2 - 5, top + 36), 34, anchor="center", bold=True, fit=step - 26)
            canvas.text(name, (x + step / 2 - 5, top + 72), 15, theme.MUTED, "center", fit=step - 26)

    def _standing(self) -> str:
        result = self.result
        if result.assistance == 1:
            return "The game steered that one. Now it is your turn"
        if result.assistance:
            return f"The game did {result.assistance:.0%} of the steering, so points count for less"
        return "  ·  ".join(filter(None, [_best_in_words(result), _level_in_words(result)]))


def _best_in_words(result: RoundResult) -> str:
    if result.new_best and result.to_beat:
        return f"You beat your best by {result.score - result.to_beat:,}!"
    if result.new_best:
        return "Your first best to beat"
    return f"Your best is {result.to_beat:,}" if result.to_beat else ""


def _level_in_words(result: RoundResult) -> str:
    level = result.after.level
    if level > result.before.level:
        return f"Up to level {level}"
    if level < result.before.level:
        return f"Back to level {level}"
    return f"Level {level}"


class BreakSheet(Sheet):
    """The sheet for a rest break, with a slow circle to breathe with."""

    size = (560, 470)

    def __init__(self, seconds: float, items: Sequence[Item]) -> None:
        super().__init__("Time for a rest", items)
        self.left_s = seconds

    def count_down(self, seconds: float) -> None:
        self.left_s -= seconds

    def fill(self, canvas: Canvas) -> None:
        centre, breath = (640, self.top + 210), 0.5 - 0.5 * math.cos(math.tau * self.age / _BREATH_S)
        canvas.glow(centre, 150, theme.ACCENT, 0.2 + 0.3 * breath)
        canvas.circle(centre, 56 + 40 * breath, theme.ACCENT)
        canvas.text(str(math.ceil(self.left_s)), centre, 40, theme.NIGHT, "center", True)
        words = "Blink, roll your shoulders, and look at something far away."
        canvas.text(words, (640, self.top + 346), 17, theme.MUTED, "center")
