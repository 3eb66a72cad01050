"""The cued command test and the test of rest, on the virtual robot or a real one."""

import math
from collections.abc import Callable

from engine.robot.reasons import Stop
from engine.wording import on_the_clock
from game.app import App
from game.play.player import Player
from game.scenes.robot.cues import REST_S, CommandTest
from game.scenes.robot.exercise import CARD, MIDDLE, Exercise, task_line, tip_line
from game.ui import Canvas, meter, theme

RESTING_S = 180.0
_METER = (CARD[0] + 40, 470, CARD[2] - 80, 10)


class CommandTestScene(Exercise):
    """The screen that runs the command test: of the four moves with a pointer or `every_move`, else of the map."""

    title = "Command test"
    about = "The first move after each cue counts."
    ending = Stop.COMMAND_TEST_ENDED

    def __init__(
        self, app: App, player: Player, then: Callable[[], object] | None = None, every_move: bool = False
    ) -> None:
        super().__init__(app, player, then)
        if self.pointer or every_move:
            self.test = CommandTest.of_moves(app.options.seed, self.pointer.lap_s if self.pointer else 0.0)
        else:
            self.test = CommandTest(self.feed.actions.values(), app.options.seed)

    @property
    def done(self) -> bool:
        return self.test.done

    @property
    def goal(self) -> str | None:
        return self.test.cue

    def advance(self, dt: float, move: str) -> None:
        answered = len(self.test.trials)
        self.test.step(dt, move, self.pointer is None or self.pointer.stage in ("circling", "held"))
        for trial in self.test.trials[answered:]:
            self.app.audio.play("reward" if trial.answer == trial.cue else "miss")

    def interrupt(self) -> None:
        self.test.interrupt()

    def conclude(self) -> None:
        summary = self.test.summary()
        self.app.report({"command_test": summary})
        self.app.robot.note("robot-command-test", **summary)

    def draw_card(self, canvas: Canvas) -> None:
        test = self.test
        if test.done:
            self._draw_result(canvas)
        elif test.cue is None:
            self.draw_words(canvas, "Rest", "The next cue is coming.")
        else:
            if self.pointer and self.task == self.pointer.states.rest:
                words = f"Relax until the pointer reaches {test.cue}."
            else:
                words = f"Now! {task_line(self.player, self.task, len(test.trials))}"
            self.draw_words(canvas, test.cue.capitalize(), words, theme.GOLD)
            meter(canvas, _METER, 1 - test.elapsed / test.answer_s)
        for place in range(len(test.cues)):
            self._draw_mark(canvas, place)

    def _draw_result(self, canvas: Canvas) -> None:
        result = self.test.summary()
        sentences = [f"{result['wrong']} went the wrong way.", f"Guessing gets {result['chance']:.0%} right."]
        if result["median_seconds"]:
            sentences.insert(0, f"{result['median_seconds']:.1f} s a command.")
        self.draw_words(canvas, f"{result['right']} of {result['cues']} right", " ".join(sentences))

    def _draw_mark(self, canvas: Canvas, place: int) -> None:
        count = len(self.test.cues)
        trials = self.test.trials
        x, y = MIDDLE + (CARD[2] - 40) / count * (place - (count - 1) / 2), 550
        if place >= len(trials):
            canvas.circle((x, y), 5, theme.LINE)
        elif trials[place].answer == trials[place].cue:
            canvas.lines([(x - 9, y), (x - 3, y + 7), (x + 9, y - 8)], theme.GOOD, 4)
        elif trials[place].answer == "stop":
            canvas.line((x - 7, y), (x + 7, y), theme.MUTED, 4)
        else:
            canvas.line((x - 7, y - 7), (x + 7, y + 7), theme.BAD, 4)
            canvas.line((x - 7, y + 7), (x + 7, y - 7), theme.BAD, 4)


class RestTestScene(Exercise):
    """The screen that counts the moves begun while the person rests, once they have had time to settle."""

    title = "Rest test"
    about = "Nothing is asked of you, so the robot should stand still."
    ending = Stop.REST_TEST_ENDED

    def __init__(self, app: App, player: Player, then: Callable[[], object] | None = None) -> None:
        super().__init__(app, player, then)
        self.seconds = -REST_S
        self.moves = 0
        self._move = "stop"

    @property
    def done(self) -> bool:
        return self.seconds >= RESTING_S - 1e-6

    @property
    def per_minute(self) -> float | None:
        return round(60 * self.moves / self.seconds, 4) if self.seconds > 0 else None

    def advance(self, dt: float, move: str) -> None:
        if self.seconds >= 0 and move not in ("stop", self._move):
            self.moves += 1
        self.seconds += dt
        self._move = move

    def draw_card(self, canvas: Canvas) -> None:
        left = on_the_clock(math.ceil(RESTING_S - max(0.0, self.seconds)))
        named_above = self.task == "rest"
        words = tip_line(self.player, "rest") if named_above else task_line(self.player, self.task)
        self.draw_words(canvas, "Rest", words)
        meter(canvas, _METER, self.seconds / RESTING_S)
        canvas.text(f"{left} left · unasked moves: {self.moves}", (MIDDLE, 520), 18, anchor="center")
