"""The journey's last two stages: the robot's live proof, and its virtual course."""

import math
from collections.abc import Callable
from contextlib import ExitStack

import pygame

from engine.choice import BY_EYES
from engine.robot.reasons import Stop
from engine.robot.steering.live_proof import LiveProof
from engine.robot.steering.pointer import Pointer
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.wording import on_the_clock
from game.app import App
from game.games import GAMES
from game.games.rules import LONGEST_STEP_S
from game.journey.course_run import BRISK_S, LONGEST_S, CourseRun
from game.journey.logbook import StageAttempt
from game.journey.stages import PROOF, STATION, JourneyStage
from game.overlays import thought_hints
from game.play.player import Player
from game.scene import MenuScene, PlayerScene
from game.scenes.common.status import task_in_words
from game.scenes.journey.islands import ISLANDS, draw_island, draw_sky
from game.scenes.robot.exercise import CARD, MIDDLE, draw_source, task_line
from game.scenes.robot.floor import Floor
from game.scenes.robot.proof import ProofScene
from game.ui import Canvas, Item, Menu, backdrop, heading, hints, is_back, meter, panel, shade, stars, theme
from game.ui.dial import Dial

_QUICK_PROOFS_S = (90.0, 45.0)
_SHEET = (260, 150, 760, 420)
_NOT_PROVEN = {
    "signal": "Most of the signal was blocked, so check the headset's fit.",
    "control": "That is common, and closing the eyes works for most people.",
}
_WAIT_FOR = {"forward": "Wait for forward", "right": "Wait for right", "back": "Wait for back", "left": "Wait for left"}
_GO_NOW = {"forward": "Forward, now!", "right": "Right, now!", "back": "Back, now!", "left": "Left, now!"}
_WALLS_ROUNDED = (
    "That took you round neither wall before time was up.",
    "That took you round one wall before time was up.",
    "That took you round both walls before time was up.",
)


def _proof_stars(proof: LiveProof) -> int:
    return 0 if proof.passed_at is None else 1 + sum(proof.passed_at <= limit for limit in _QUICK_PROOFS_S)


class StationStage(MenuScene):
    """The briefing and the result of the proof or the course, which it runs above itself.

    Both steer by pointer. Meanwhile the robot's switch is locked, so that a real robot cannot be armed.
    """

    counts_as_play = False

    def __init__(
        self,
        app: App,
        player: Player,
        stage: JourneyStage,
        record: Callable[[StageAttempt], None],
        then: Callable[[StageAttempt | None, bool], object],
        by_eyes: bool,
    ) -> None:
        super().__init__(app, player)
        self._stage = stage
        self._record = record
        self._then = then
        self._by_eyes = by_eyes
        self._borrowed = ExitStack()
        self._decoder: Decoder | None = None
        self._attempt: StageAttempt | None = None
        self._proof: LiveProof | None = None
        self._title = stage.title
        self._words = self._briefing
        self._offer(Item("Getting ready…", lambda: None, enabled=False), Item("Back", self._close))

    @property
    def _briefing(self) -> str:
        if self._stage.game == PROOF:
            return "A robot obeys only someone whose control is more than luck. The sooner you show it, the more stars."
        return "A pointer goes round the four moves. Effort picks the one that is lit, and relaxing stops."

    def enter(self) -> None:
        robot = self.app.robot
        robot.stop(Stop.JOURNEY_STAGE_BEGAN)
        self._borrowed.enter_context(robot.while_locked())
        self._borrowed.enter_context(robot.steering_with(steer="pointer", given={}))
        self.player.acquisition.stop()
        self.app.in_background(self._choose_decoder, self._ready)

    def leave(self) -> None:
        self.player.acquisition.stop()
        self._borrowed.close()

    def resume(self) -> None:
        """The player has left it early. A proof that had passed by then stands."""
        if self._proof and self._proof.passed:
            self._proved()
        self.player.acquisition.stop()

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self._close()
        return is_back(event) or self.menu.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        draw_sky(canvas)
        for world in ISLANDS:
            draw_island(canvas, world, world == STATION)
        shade(canvas, 0.4)
        panel(canvas, _SHEET, 1, 28)
        canvas.text(self._title, (640, 204), 38, anchor="center", bold=True, fit=700)
        states = self.app.robot.states
        if self._attempt:
            stars(canvas, (640, 310), self._attempt.stars, 46)
        elif self._decoder and states:
            for row, (task, does) in enumerate(((states.effort, "Go"), (states.rest, "Stop"))):
                y = 282 + 62 * row
                colour = (theme.WARN, theme.ACCENT)[row]
                canvas.rect((300, y - 26, 680, 52), theme.NIGHT, 14)
                canvas.rect((310, y - 17, 84, 34), colour, 10)
                canvas.text(does, (352, y), 18, theme.NIGHT, "center", True)
                canvas.text(task_in_words(task), (412, y), 19, anchor="midleft", fit=556)
        canvas.paragraph(self._words, (310, 394, 660, 80), colour=theme.MUTED, centred=True)
        self.menu.draw(canvas)

    def _choose_decoder(self) -> Decoder:
        return BY_EYES if self._by_eyes else self.player.learner.choose(self.app.options.choice, GAMES["face"])[0]

    def _ready(self, decoder: Decoder) -> None:
        if self in self.app.scenes:
            self._decoder = self.app.robot.prepared(decoder)
            self.app.robot.preview(self._decoder)
            self._offer(Item("Play", self._play), Item("Back", self._close))

    def _play(self) -> None:
        self.player.acquisition.begin(self._decoder)
        if self._stage.game == PROOF:
            proof = ProofScene(self.app, self.player, self._proof_ended)
            self._proof = proof.attempt
            self.app.scenes.push(proof)
        else:
            self.app.scenes.push(CourseScene(self.app, self.player, self._stage, self._drove))

    def _proof_ended(self) -> None:
        self.app.scenes.dismiss()
        self._proved()

    def _proved(self) -> None:
        proof = self._proof
        assert proof is not None
        self._proof = None
        read = f"It read {proof.test.right} of {proof.test.blocks} cues right."
        if proof.passed_at is None:
            title = "Not proven yet"
            words = _NOT_PROVEN[proof.trouble]
        else:
            title = f"Control proven in {proof.passed_at:.0f} s"
            words = "Luck does that less than one time in twenty."
        self._conclude(StageAttempt(_proof_stars(proof)), title, f"{read} {words}")

    def _drove(self, run: CourseRun) -> None:
        if run.course.finished:
            title = f"You reached the star in {on_the_clock(round(run.seconds))}"
            words = "A real robot steers in just this way: Robot, in the menu, connects one."
            if run.stars < 3:
                words += f" Under {on_the_clock(BRISK_S)} earns the third star."
        else:
            title = f"You drove {run.twin.metres:.1f} metres"
            words = _WALLS_ROUNDED[run.walls]
        self._conclude(StageAttempt(run.stars), title, words)

    def _conclude(self, attempt: StageAttempt, title: str, words: str) -> None:
        self.player.acquisition.stop()
        self._attempt = attempt
        self._title = title
        self._words = words
        self._record(attempt)
        self._offer(Item("Continue", self._close))

    def _offer(self, *items: Item) -> None:
        self.menu = Menu(items, (292, 486, 696, 54), across=True, focus=0)

    def _close(self) -> None:
        self.app.scenes.dismiss()
        self._then(self._attempt, self._attempt is not None)


class CourseScene(PlayerScene):
    """The drive itself: the guide's call, the pointer's dial and the course. `then` gets the run once it has closed."""

    drives_robot = True  # or the pointer would stand still
    draws_pointer = True

    def __init__(self, app: App, player: Player, stage: JourneyStage, then: Callable[[CourseRun], object]) -> None:
        super().__init__(app, player)
        assert app.robot.pointer is not None
        self.run = CourseRun()
        self._stage = stage
        self._then = then
        self._pointer: Pointer = app.robot.pointer
        self._dial = Dial((MIDDLE, 300), 130)
        self._floor = Floor((476, CARD[1], 740, CARD[3]))
        self._task: str | None = None
        self._t = player.acquisition.now

    def leave(self) -> None:
        self.player.acquisition.cue(None)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        return is_back(event)

    def source_ended(self) -> None:
        self.app.scenes.pop()

    def step(self, decision: Decision) -> None:
        dt = decision.t - self._t
        self._t = decision.t
        if self._pointer.stage != "measuring" and decision.probs and dt <= LONGEST_STEP_S:
            self.run.step(dt, self._pointer.action)
        self._task = self._pointer.task_for(self.run.goal, self._task)
        self.player.acquisition.cue(self._task)
        if self.run.done:
            self.app.audio.play("win" if self.run.stars else "done")
            self.app.scenes.dismiss()
            self._then(self.run)

    def draw(self, canvas: Canvas, dt: float) -> None:
        run = self.run
        signal = self.player.acquisition.signal
        backdrop(canvas)
        heading(canvas, self._stage.title, self._stage.about)
        draw_source(canvas, self.player)
        panel(canvas, CARD)
        self._dial.draw(canvas, dt, self._pointer, run.goal)
        if not signal.usable and self._t:
            call = signal.headline
            words = signal.remedy
        elif self._pointer.stage == "measuring":
            call = "Rest"
            words = "Your resting level is being measured."
        else:
            resting = self._task == self._pointer.states.rest
            call = _WAIT_FOR[run.goal] if resting else _GO_NOW[run.goal]
            words = task_line(self.player, self._task, self._pointer.begun)
        canvas.text(call, (MIDDLE, 466), 34, theme.GOLD, "center", True, CARD[2] - 40)
        canvas.paragraph(words, (CARD[0] + 20, 496, CARD[2] - 40, 56), 18, centred=True)
        meter(canvas, (CARD[0] + 40, 564, CARD[2] - 80, 8), run.seconds / LONGEST_S, mark=BRISK_S / LONGEST_S)
        clock = f"{on_the_clock(math.floor(run.seconds))} of {on_the_clock(LONGEST_S)}"
        canvas.text(clock, (MIDDLE, 593), theme.SMALL, theme.MUTED, "center")
        self._floor.draw_twin(canvas, run.twin, True)
        hints(canvas, [*thought_hints(self.player.acquisition), ("M", "Mute"), ("Esc", "Give up")])
