"""Drawing each stage of the kiosk. It reads the visit and never changes it."""

import math
from collections.abc import Callable

from engine.robot.steering.pointer import Pointer
from game.cues.beach import draw_beach
from game.games.face.portrait import Portrait
from game.games.view import GameView, view_of
from game.kiosk.attract import Attract
from game.kiosk.control import EFFORT, EYES, REST
from game.kiosk.day import Day
from game.kiosk.flow import PLAYING, ROUNDS, Announcement, Visit, VisitStage
from game.kiosk.lettering import banner, card, countdown, pill
from game.kiosk.logo import draw_logo
from game.kiosk.result import draw_leaderboard, draw_result
from game.kiosk.scores import Entry
from game.kiosk.waves import BrainWaves
from game.kiosk.wearing import STEADY_S, Wearing
from game.scenes.common.status import SOURCE_NAMES, key_to_press
from game.scenes.headset.head_map import draw_head_map
from game.scenes.robot.floor import Floor
from game.ui import Box, Canvas, Point, approach, backdrop, chip, meter, panel, shade, shapes, smoothstep, theme
from game.ui.dial import Dial

_YES: Box = (660, 450, 400, 130)
_NO: Box = (220, 450, 400, 130)
_TASK: Box = (380, 16, 520, 124)
_ABOVE_THE_WAVES: Box = (0, 0, theme.WIDTH, 584)
_FADE_S = 0.35
_LOST = ("Signal lost", "Check that the headset is switched on.")
_SLIPPED = ("Poor contact", "Press the sensors onto your skin.")
_OFF = ("Put the headset back on", "The game waits for you.")
_TENSE = ("Loosen your jaw", "Tight muscles hide your brain waves. The game waits for you.")
_UNTIL_THE_BELL = "Open them when you hear a bell"
_BY_POINTER = "when the arrow you want is lit"
_MOVES = {
    "stop": "to stop",
    "forward": "to go forward",
    "back": "to go back",
    "left": "to go left",
    "right": "to go right",
}
_ANNOUNCEMENTS: dict[Announcement, str] = {
    "own decoder": "Your own decoder has taken over: it learnt from your play",
    "control": "You are in control! That is very unlikely to be luck",
    "encore": "A little extra time, to tell luck from control",
}


class Screens:
    """Draws the kiosk's current stage."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._acquisition = day.player.acquisition
        self._words = day.settings.words
        self._attract = Attract(day.settings)
        self._entry: Entry | None = None
        self._waves: BrainWaves | None = None
        self._floor = Floor((56, 170, 640, 440))
        self._dial = Dial((276, 392), 226)
        self._small_floor = Floor((520, 170, 280, 440))
        self._view: GameView | None = None
        self._stage: VisitStage | None = None
        self._age = self._dt = self._waited_s = self._ring = self._evidence = 0.0
        self._to_logical: Callable[[Point], Point] = lambda pos: pos

    def means_yes(self, pos: Point) -> bool:
        return shapes.inside(self._to_logical(pos), _YES)

    def draw(
        self, canvas: Canvas, dt: float, visit: Visit | None, entry: Entry | None, waves: BrainWaves | None
    ) -> None:
        """`entry` is the visitor's line on the leaderboard, and `waves` their traces."""
        day = self._day
        stage = visit.stage if visit else None
        self._age = self._age + dt if stage == self._stage else 0.0
        self._stage = stage
        self._dt = dt
        self._to_logical = canvas.to_logical
        self._entry = entry
        self._waves = waves
        if visit is None:
            self._attract.draw(canvas, dt, day.board.entries, self._trouble())
        else:
            self._draw_stage(canvas, visit)
        if day.logo and stage not in ROUNDS:
            draw_logo(canvas, day.logo)
        right, top = (1256, 150) if stage in ROUNDS else (1264, 16)
        if visit and day.origin != "live":
            chip(canvas, SOURCE_NAMES[day.origin], (right, top), theme.GOLD, right=True)
        if visit and visit.agreed and stage in PLAYING:
            chip(canvas, "Recording", (right, top + 36), theme.BAD, right=True)
        if self._age < _FADE_S and stage not in (*ROUNDS, "drive"):
            shade(canvas, 1 - smoothstep(self._age, 0, _FADE_S))

    def _draw_stage(self, canvas: Canvas, visit: Visit) -> None:
        match visit.stage:
            case "consent":
                self._draw_consent(canvas, visit)
            case "fitting":
                self._draw_fitting(canvas, visit)
            case "baseline":
                self._draw_baseline(canvas, visit)
            case "briefing" | "ready":
                self._draw_briefing(canvas, visit)
            case "warm-up" | "play" | "encore":
                self._draw_play(canvas, visit)
            case "eyes-open" | "eyes-closed":
                self._draw_eyes(canvas, visit)
            case "result":
                self._draw_result(canvas, visit)
            case "robot" | "drive":
                self._draw_robot(canvas, visit)
            case "leaderboard":
                self._draw_leaderboard(canvas, visit)
            case "sorry":
                self._draw_sorry(canvas, visit)

    def _trouble(self) -> str | None:
        search = self._day.search
        if search:
            return search.trouble or _LOST[1]
        return _LOST[1] if self._acquisition.lost else None

    def _draw_consent(self, canvas: Canvas, visit: Visit) -> None:
        backdrop(canvas)
        banner(canvas, "May we keep your EEG?")
        canvas.paragraph(self._words.consent, (240, 200, 800, 220), 40, centred=True)
        card(canvas, _NO, "No", "Press Enter, or wait", theme.ACCENT)
        card(canvas, _YES, "Yes", "Press Y", theme.ACCENT)
        countdown(canvas, visit.stage_s / visit.limit_s)

    def _draw_fitting(self, canvas: Canvas, visit: Visit) -> None:
        wearing = visit.wearing
        centre = (350, 400)
        backdrop(canvas)
        banner(canvas, self._words.fitting)
        self._ring = approach(self._ring, min(1.0, wearing.good_s / STEADY_S), self._dt)
        canvas.glow(centre, 330, theme.GOOD, 0.45 * self._ring)
        canvas.circle(centre, 262, theme.RAISED, 10)
        canvas.arc(centre, 257, round(self._ring, 3), theme.GOOD, 10)
        states = wearing.states or dict.fromkeys(self._acquisition.source.channels)
        draw_head_map(canvas, (centre[0] - 235, centre[1] - 235, 470, 470), states)
        title, advice, colour, mood = self._fit(wearing)
        Portrait(canvas, (950, 290), mood, 0.42).draw(self._age)
        canvas.text(title, (950, 432), 50, colour, "center", True, 560)
        canvas.paragraph(advice, (680, 480, 540, 140), 32, centred=True)

    def _fit(self, wearing: Wearing) -> tuple[str, str, theme.Colour, float]:
        """How the fitting is going: a title, advice, their colour, and the face's mood."""
        if self._acquisition.lost:
            return *_LOST, theme.WARN, 0.3
        if wearing.good_s:
            return "That’s it!", "Sit comfortably, and keep still.", theme.GOOD, 0.84
        if wearing.touching_s:
            return "Nearly there", wearing.signal.remedy, theme.WARN, 0.6
        return "Get a tick on every dot", "Every sensor must touch your skin.", theme.TEXT, 0.5

    def _draw_baseline(self, canvas: Canvas, visit: Visit) -> None:
        draw_beach(canvas, self._age, 0)
        banner(canvas, self._words.baseline, "Sit still, and breathe slowly.")
        countdown(canvas, visit.stage_s / visit.settings.times.baseline)
        self._draw_wait(canvas, visit)

    def _draw_briefing(self, canvas: Canvas, visit: Visit) -> None:
        self._draw_game(canvas, visit)
        shade(canvas, 0.7)
        if visit.stage == "briefing":
            banner(canvas, visit.game.title, visit.game.tagline)
        elif visit.task == EYES:
            banner(canvas, "Now play by ear", "A low note says close your eyes, and a bell says open them.")
        else:
            banner(canvas, "Now it counts", "Relax and do sums as before, this time for points.")
        controls = visit.rules.controls()
        for index, name in enumerate(visit.rules.setup.classes):
            x = 150 + 510 * index
            colour = theme.class_colour(index)
            panel(canvas, (x, 190, 470, 420), 1.0, 30)
            mood = {EYES: 1.0, REST: 0.68 if visit.task == EFFORT else 0.5}.get(name, 0.5)
            Portrait(canvas, (x + 235, 350), mood, 0.46).draw(self._age + 2 * index)
            canvas.text(_task_words(visit, name), (x + 235, 496), 52, colour, "center", True, 430)
            canvas.text(controls.get(name, ""), (x + 235, 560), 32, anchor="center", fit=430)
        countdown(canvas, visit.stage_s / visit.limit_s)

    def _draw_play(self, canvas: Canvas, visit: Visit) -> None:
        view = self._draw_game(canvas, visit)
        with canvas.clipped(_ABOVE_THE_WAVES):
            view.annotate(canvas)
        panel(canvas, (24, 16, 260, 124), 0.85, 26)
        title = {"warm-up": "Warm-up", "encore": "Encore"}.get(visit.stage)
        canvas.text(
            title or f"{visit.rules.score:,}", (154, 60), 42 if title else 52, anchor="center", bold=True, fit=230
        )
        left = math.ceil(visit.rules.setup.seconds - visit.rules.clock)
        canvas.text(f"{left} s left", (154, 110), 26, theme.MUTED, "center")
        self._draw_task(canvas, visit, _TASK)
        if visit.cued:
            self._draw_evidence(canvas, visit)
        self._draw_waves(canvas, (24, 620, canvas.foot_width - 48, 84))
        if visit.announcements and visit.ask != EYES:
            pill(canvas, _ANNOUNCEMENTS[visit.announcements[0]], (640, 182), 28, theme.GOLD)
        self._draw_key(canvas, visit)
        countdown(canvas, visit.rules.progress)
        self._draw_wait(canvas, visit)

    def _draw_evidence(self, canvas: Canvas, visit: Visit) -> None:
        colour = theme.GOOD if visit.has_control else theme.TEXT
        self._evidence = approach(self._evidence, visit.evidence.test.progress, self._dt, 0.4)
        panel(canvas, (996, 16, 260, 124), 0.85, 26)
        canvas.text(
            "In control!" if visit.has_control else "Luck or control?", (1126, 48), 28, colour, "center", True, 230
        )
        meter(canvas, (1020, 74, 212, 16), self._evidence, theme.GOOD if visit.has_control else theme.GOLD)
        reader = "Your own decoder" if visit.own else "Learning your brain"
        canvas.text(reader, (1126, 114), 20, theme.GOOD if visit.own else theme.MUTED, "center", fit=230)

    def _draw_eyes(self, canvas: Canvas, visit: Visit) -> None:
        backdrop(canvas)
        if visit.stage == "eyes-open":
            banner(canvas, "Let’s try another way", "Closing the eyes changes most people’s brain waves.")
            title = f"Close your eyes in {math.ceil(visit.limit_s - visit.stage_s)}"
            seconds = visit.limit_s
        else:
            banner(canvas, "Look at those brain waves", "Closed eyes often make them big and even, ten to the second.")
            title = "Close your eyes"
            seconds = visit.settings.times.eyes_closed
        card(canvas, (310, 186, 660, 150), title, _UNTIL_THE_BELL, theme.GOLD, 56)
        self._draw_waves(canvas, (24, 366, 1232, 256))
        self._draw_key(canvas, visit)
        countdown(canvas, visit.stage_s / seconds)
        self._draw_wait(canvas, visit)

    def _draw_waves(self, canvas: Canvas, box: Box) -> None:
        if self._waves:
            self._waves.draw(canvas, box, self._dt)

    def _draw_key(self, canvas: Canvas, visit: Visit) -> None:
        press = key_to_press(self._acquisition, visit.ask)
        if press:
            chip(canvas, press, (24, 150))

    def _draw_result(self, canvas: Canvas, visit: Visit) -> None:
        backdrop(canvas)
        draw_result(canvas, visit, self._age)
        countdown(canvas, visit.stage_s / visit.limit_s)

    def _draw_robot(self, canvas: Canvas, visit: Visit) -> None:
        """The same picture before and after arming: painting a new one could take long enough to disarm."""
        armed = visit.stage == "drive"
        backdrop(canvas)
        banner(canvas, "Drive the robot", "Space stops it at once." if armed else "Ask our staff to switch it on.")
        robot = self._day.app.robot
        pointer = robot.pointer
        (self._small_floor if pointer else self._floor).draw(canvas, robot.controller)
        if pointer:
            self._dial.draw(canvas, self._dt, pointer)
        left, width = (816, 408) if pointer else (720, 504)
        for row, (name, does) in enumerate(_driving_tasks(robot.actions, pointer).items()):
            box = (left, 170 + 148 * row, width, 132)
            card(canvas, box, _task_words(visit, name), does, theme.class_colour(row), 46)
        if armed and visit.ask == EFFORT:
            self._draw_task(canvas, visit, (left, 466, width, 144))
        elif not armed:
            canvas.text("Waiting for the operator…", (left + width / 2, 538), 32, theme.MUTED, "center", fit=width)
        countdown(canvas, visit.stage_s / visit.limit_s)

    def _draw_leaderboard(self, canvas: Canvas, visit: Visit) -> None:
        backdrop(canvas)
        draw_leaderboard(canvas, self._day.board.entries, self._entry, self._words.goodbye, self._age)
        countdown(canvas, visit.stage_s / visit.limit_s)

    def _draw_sorry(self, canvas: Canvas, visit: Visit) -> None:
        backdrop(canvas)
        Portrait(canvas, (640, 290), 0.3, 0.66).draw(self._age)
        canvas.text("We could not get a clear signal", (640, 500), 56, anchor="center", bold=True)
        canvas.text("It is not your fault. Adjust the headset, and try again.", (640, 572), 32, anchor="center")

    def _draw_game(self, canvas: Canvas, visit: Visit) -> GameView:
        if self._view is None or self._view.rules is not visit.rules:
            self._view = view_of(visit.game, visit.rules)
        self._view.draw(canvas, self._dt, annotated=False)
        return self._view

    def _draw_task(self, canvas: Canvas, visit: Visit, box: Box) -> None:
        if visit.ask == EFFORT:
            card(canvas, box, visit.sum.question, visit.sum.hint, theme.class_colour(1))
        elif visit.ask == EYES:
            card(canvas, box, _task_words(visit, EYES), _UNTIL_THE_BELL, theme.class_colour(1))
        elif visit.ask:
            hint = "Eyes open, and breathe out slowly" if visit.task == EFFORT else "Look at the game"
            card(canvas, box, _task_words(visit, REST), hint, theme.class_colour(0))
        elif visit.instruction.kind == "between":
            card(canvas, box, visit.instruction.prompt, "", theme.TEXT, 40)
        elif visit.task == EYES:
            card(canvas, box, _task_words(visit, REST), "The game waits for a clear signal", theme.TEXT)

    def _draw_wait(self, canvas: Canvas, visit: Visit) -> None:
        """Only once it has lasted, so that short blocks do not flicker."""
        wearing = visit.wearing
        signal = wearing.signal
        self._waited_s = self._waited_s + self._dt if wearing.bad_s or (wearing.states and not signal.usable) else 0.0
        if self._waited_s < 0.6:
            return
        off = wearing.bad_s and not wearing.touching_s and signal.fault != "gap"
        tense = wearing.tense or signal.fault == "muscle"
        if self._acquisition.lost:
            words = _LOST
        elif tense:
            words = _TENSE
        elif off:
            words = _OFF
        elif signal.fault in ("electrodes", "contact"):
            words = _SLIPPED
        else:
            words = (signal.headline, signal.remedy)
        card(canvas, (260, 290, 760, 150), *words, theme.WARN)


def _task_words(visit: Visit, name: str) -> str:
    return {EFFORT: "Do sums", EYES: "Close your eyes"}.get(name, "Relax" if visit.task == EFFORT else "Open your eyes")


def _driving_tasks(actions: dict[str, str], pointer: Pointer | None) -> dict[str, str]:
    if pointer:
        return {name: _BY_POINTER if name == pointer.states.effort else _MOVES["stop"] for name in actions}
    return {name: _MOVES[action] for name, action in actions.items()}
