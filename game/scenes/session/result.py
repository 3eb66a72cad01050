"""The result of a session, in plain words and one chart."""

from collections.abc import Callable, Sequence
from functools import partial

import pygame

from engine.decoding.model import Model
from engine.errors import explain, listing
from engine.sources.base import Kind
from engine.wording import in_minutes, plural
from game.app import App
from game.play.player import Player
from game.scene import MenuScene, Scene
from game.scenes.common.dialogue import Waiting
from game.scenes.play.scene import PlayScene
from game.scenes.session.chart import DEFAULT, OWN, chart_of, draw_chart, skill_chart
from game.scenes.session.task_choice import TaskChoice
from game.ui import Box, Canvas, Item, Menu, backdrop, heading, hints, is_back, is_confirm, panel, shade, theme
from training_protocols.library import FOR_NO_CONTROL
from training_protocols.result import SessionResult
from training_protocols.session import ProtocolSession

_PLAY = {"face": "Play face", "rover": "Play rover"}
_UNREAL_SOURCES: dict[Kind, str] = {"simulated": "simulated EEG", "replayed": "replayed EEG"}


class ResultScene(MenuScene):
    """The screen after a protocol: what the player did, what came of it, and what to do next. D shows the details."""

    counts_as_play = False

    def __init__(self, app: App, player: Player, session: ProtocolSession, another: Callable[[str], Scene]) -> None:
        super().__init__(app, player)
        self._session = session
        self._another = another
        self.shows_details = False

    def enter(self) -> None:
        result = self._session.result
        self.words = result.on_screen()
        self.chart = chart_of(result)
        self.verdict = _verdict(result)
        others = [model for model in (result.model, result.default) if model and model is not result.kept]
        self._offer([] if result.blind else others, bool(result.best_tasks))
        self.app.audio.play("win" if result.completed and not (result.no_control or result.trouble) else "done")

    def update(self) -> None:
        if self.app.options.unattended:
            self.app.scenes.pop()

    def handle(self, event: pygame.Event) -> bool:
        asked = event.type == pygame.KEYDOWN and event.key == pygame.K_d
        if not (asked or self.shows_details):
            return super().handle(event)
        if asked or is_back(event) or is_confirm(event) or event.type == pygame.MOUSEBUTTONDOWN:
            self.shows_details = not self.shows_details
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        result = self._session.result
        chart = self.chart
        backdrop(canvas)
        facts = [result.protocol.title, self._session.profile.name]
        if self._session.source_kind in _UNREAL_SOURCES:
            facts.append(_UNREAL_SOURCES[self._session.source_kind])
        heading(canvas, _what_was_done(result), " · ".join(facts))
        self._draw_verdict(canvas, (64, 160, 520 if chart else 1152, 420))
        if chart:
            draw_chart(canvas, chart)
        self.menu.draw(canvas)
        if self.shows_details:
            _draw_details(canvas, "\n\n".join(self.words))
        hints(canvas, [("D", "Hide the details" if self.shows_details else "Details"), ("Esc", "Back")])

    def _draw_verdict(self, canvas: Canvas, box: Box) -> None:
        middle = box[0] + box[2] / 2
        rings = self.chart.headlines if self.chart else ()
        panel(canvas, box)
        for index, (ring, colour) in enumerate(zip(rings, (OWN, DEFAULT), strict=False)):
            x = middle + 230 * (index - (len(rings) - 1) / 2)
            canvas.circle((x, 272), 82, theme.RAISED, 14)
            canvas.arc((x, 272), 75, ring.share, colour, 14)
            canvas.text(ring.figure, (x, 272), 40, anchor="center", bold=True)
            canvas.text(ring.name, (x, 378), 18, colour, "center", True, 450 / len(rings))
        if not rings:
            canvas.circle((middle, 272), 82, theme.RAISED, 14)
            if self._session.result.completed:
                canvas.lines([(middle - 32, 274), (middle - 9, 298), (middle + 34, 248)], theme.GOOD, 13)
            else:
                canvas.rect((middle - 26, 246, 52, 52), theme.MUTED, 10)
        title, words = self.verdict
        canvas.text(title, (middle, 430 if rings else 410), 30, anchor="center", bold=True, fit=470)
        canvas.paragraph(words, (middle - 232, 462 if rings else 446, 464, 104), 19, theme.MUTED, centred=True)

    def _offer(self, others: Sequence[Model], may_choose: bool) -> None:
        """`others` are this session's models that are not in use."""
        result = self._session.result
        in_use = result.kept or result.rival
        items = []
        if may_choose:
            items.append(Item("Choose tasks" if len(others) > 1 else "Choose which tasks to keep", self._choose))
        if result.no_control:
            items.append(Item("Try it with eyes closed", self._try_eyes_closed))
        elif in_use and not result.blind:
            game = "face" if len(in_use.classes) == 2 and not (in_use.rest and in_use.actions) else "rover"
            items.append(Item(_PLAY[game], partial(self._play, game, in_use)))
        default_is_advised = result.default_did_better and result.saved and not result.no_control
        focus = 0
        for model in others:
            if model is result.default and default_is_advised:
                focus = len(items)
            items.append(Item(_offer_to_use(model, result), partial(self._use, model)))
        items.append(Item("Done", self.app.scenes.pop))
        self.menu = Menu(items, (64, 596, 1152, 58), across=True, focus=focus)

    def _try_eyes_closed(self) -> None:
        self.app.scenes.replace(self._another(FOR_NO_CONTROL))

    def _play(self, game: str, in_use: Model) -> None:
        # A game that is handed a decoder does not learn, so it is left to find the profile's model itself.
        given = in_use if self.app.options.choice.names_a_decoder else None
        self.app.scenes.replace(PlayScene(self.app, self.player, game, given))

    def _use(self, model: Model) -> None:
        self._session.keep(model)
        self.app.report(self._session.result.summary())
        self.enter()

    def _choose(self) -> None:
        result = self._session.result
        remarks = {bar.name: f"{bar.figure} right" for bar in self.chart.bars} if self.chart else {}
        text = "Fewer tasks are easier to tell apart, and more give you more commands. Your best ones are ticked."
        choice = TaskChoice(
            self.app, result.protocol, "Your tasks", text, remarks, result.best_tasks, "Keep these", self._keep
        )
        self.app.scenes.push(choice)

    def _keep(self, tasks: tuple[str, ...]) -> None:
        self.app.scenes.replace(
            Waiting(self.app, "Training on your tasks", lambda: self._session.retrain(tasks), self._kept)
        )

    def _kept(self, model: Model) -> None:
        self._session.keep(model)
        self.words = [
            f"Your model now has {listing(model.classes)}.",
            model.skill.in_words(),
            "The tasks were chosen on these same trials, so expect a little less in play.",
        ]
        self.verdict = "Your model is ready", f"{self.words[0]} Expect a little less than this in play."
        self.app.report({"kept": model.classes, "model_saved": True, "kept_decoder": model.decoder})
        self._offer([], False)
        self.chart = skill_chart(model)


def _offer_to_use(model: Model, result: SessionResult) -> str:
    if model is result.default:
        return "Use the default"
    paper = result.protocol.paper
    return f"Use {paper.name}'s" if paper else "Use the new model"


def _what_was_done(result: SessionResult) -> str:
    blocks = [block for block in result.rounds if block.use != "artifacts"] or result.rounds
    if not blocks:
        return "Thank you for sitting still" if result.completed else "You stopped before the first task"
    if result.protocol.band:
        return f"You trained for {in_minutes(sum(block.event.duration for block in blocks))}"
    tasks = list(dict.fromkeys(block.event.label for block in blocks))
    turns = len(blocks)
    if len(tasks) == 1:
        return plural(turns, "You took {count} turn at {task}", "You took {count} turns at {task}", task=tasks[0])
    if len(tasks) == 2:
        return f"You took {turns} turns at {tasks[0]} and {tasks[1]}"
    return f"You took {turns} turns at {len(tasks)} tasks"


def _verdict(result: SessionResult) -> tuple[str, str]:
    """What came of it, as a title and a plain sentence. The figures behind it are in the details."""
    if result.blind:
        return "Thank you", "The results are hidden until the study ends."
    if result.trouble:
        return "It could not learn from that", explain(result.trouble).words
    if not result.completed:
        return "Stopped early", "Everything so far is kept."
    if result.no_control:
        return "No control yet", "That is common, and no fault of yours. Closing the eyes works for nearly everyone."
    if result.default:
        title, words = _comparison(result)
        if result.kept is result.default:
            return title, words
        return title, f"{words} {result.tests_in_words()}".strip()
    if result.rival and not result.saved:
        return "Your earlier model stays", "The one that you already had did better, so the games keep using it."
    if result.model and result.model.skill.above_chance:
        return "Your model is ready", "It reads you better than luck would. The games go on teaching it as you play."
    if result.model:
        return "Your model has made a start", "That could still be luck. The games go on teaching it as you play."
    if result.detectors:
        return "The detectors are tested", "They keep blinks and a tense jaw from passing for thoughts."
    if result.trained and result.rewarded is None:
        return "Nothing was measured", "There was no clean signal. Check the headset's fit before the next try."
    if result.trained:
        return "Well done", "Rhythms drift by themselves, so only a trend over many sessions shows learning."
    return "Done", "The session is recorded."


def _comparison(result: SessionResult) -> tuple[str, str]:
    """The verdict on a session that has two models. It always says which one the games and the robot now use."""
    if result.rival and not result.saved:
        return (
            "Your earlier model stays",
            f"It got {result.rival.skill.accuracy:.0%} right, so the games keep using it.",
        )
    if result.kept is result.default:
        return "The default is in use", "The games and the robot now use the default decoder."
    words = f"The games and the robot now use {result.own_name}."
    if result.default_did_better:
        return "The default read you better", f"{words} You can switch below."
    if result.model and result.model.skill.above_chance:
        return "Your model is ready", words
    return "Your model has made a start", f"That could be luck. {words}"


def _draw_details(canvas: Canvas, text: str) -> None:
    height = canvas.paragraph(text, (0, 0, 800, 460), 21, theme.faded(theme.TEXT, 0))  # unseen, to measure it
    top = 300 - height / 2
    shade(canvas)
    panel(canvas, (200, top - 16, 880, height + 112), 1, 24)
    canvas.text("Details", (240, top + 8), theme.HEADING, bold=True)
    canvas.paragraph(text, (240, top + 62, 800, 460), 21)
