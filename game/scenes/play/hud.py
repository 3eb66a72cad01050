"""The head-up display of every game: the score, the task, the evidence and the state of the signal."""

import pygame

from engine.runtime.decision import Decision
from engine.sources.intent_keys import intent_keys
from engine.sources.replay import Replay
from game.acquisition import Acquisition
from game.games.rules import Game, Rules
from game.games.view import colour_of
from game.play.round import Instruction, Round
from game.scenes.common.status import key_to_press, signal_chips, task_in_words
from game.ui import Canvas, approach, chip, meter, panel, theme
from game.ui.theme import faded

BETWEEN = "A little of each, and not too much"

_EDGE = 24
_ROW = 30
_MOST_ROWS = 6


def why_waiting(acquisition: Acquisition, round_: Round) -> tuple[str, str] | None:
    """The cause and the remedy, if play cannot go on. It never asks for a state: only the round's instruction does."""
    if round_.phase == "learning":
        return "Learning from that round", "The next one starts in a moment."
    if acquisition.ended:
        return None
    signal = acquisition.signal
    if not signal.usable and (acquisition.now or acquisition.lost):
        if signal.fault == "electrodes":
            return signal.headline, f"{signal.remedy} Enter goes on anyway."
        return signal.headline, signal.remedy
    if round_.phase == "playing" and not round_.rules.can_play(acquisition.latest):
        return "Getting a reading", "Keep still for a moment."
    return None


def _recorded_label(acquisition: Acquisition) -> str | None:
    """What the person in a replay was doing at this moment, to hold the evidence against."""
    events = acquisition.source.recording.events if isinstance(acquisition.source, Replay) else ()
    return next((event.label for event in events if 0 <= acquisition.now - event.onset < event.duration), None)


def _lead_in_words(points: int) -> str:
    if points > 0:
        return f"{points:,} ahead of your best"
    if points < 0:
        return f"{-points:,} behind your best"
    return "Level with your best"


class Hud:
    """The head-up display over a game."""

    def __init__(self, game: Game, acquisition: Acquisition) -> None:
        self._game = game
        self._acquisition = acquisition
        self._evidence: dict[str, float] = {}
        self._score = self._lead = self._waiting = 0.0
        self._why = ("", "")
        self._task: str | None = None
        self._number = 0

    def draw(self, canvas: Canvas, dt: float, round_: Round, decision: Decision | None, best: int) -> None:
        rules = round_.rules
        self._draw_score(canvas, dt, rules, best)
        self._draw_instruction(canvas, round_.instruction, rules)
        self._draw_truth(canvas, rules)
        self._draw_evidence(canvas, dt, rules, None if rules.mist else decision)

    def draw_wait(self, canvas: Canvas, dt: float, why: tuple[str, str] | None) -> None:
        """It fades, so that a run of short blocks does not flicker."""
        self._waiting = approach(self._waiting, float(why is not None), dt, 0.15 if why else 0.25)
        self._why = why or self._why
        if self._waiting < 0.02:
            return

        width = round(min(960, max(480, canvas.measure(self._why[1], 16) + 92)))

        def paint(card: Canvas) -> None:
            panel(card, (0, 0, width, 76), 0.96)
            card.rect((0, 0, width, 76), theme.WARN, 18, 2)
            for x in (26, 39):
                card.rect((x, 24, 8, 28), theme.WARN, 3)
            card.text(f"{self._why[0]}: play waits", (68, 12), bold=True, fit=width - 84)
            card.text(self._why[1], (68, 42), 16, theme.MUTED, fit=width - 84)

        canvas.blit(canvas.sprite(self._why, (width, 76), paint), (640, 170), opacity=min(1, 1.05 * self._waiting))

    def _draw_score(self, canvas: Canvas, dt: float, rules: Rules, best: int) -> None:
        if not rules.mist:
            self._score = min(rules.score, approach(self._score, rules.score + 0.4, dt))
        x, right = _EDGE + 18, _EDGE + 222
        panel(canvas, (_EDGE, 20, 240, 100), 0.8)
        canvas.text(f"{self._game.title} · level {rules.setup.level}".upper(), (x, 31), 13, theme.MUTED, bold=True)
        taken = canvas.text(f"{round(self._score):,}", (x, 46), 38, bold=True, fit=140)
        if rules.multiplier > 1:
            canvas.text(f"×{rules.multiplier:g}", (x + taken[2] + 10, 64), 18, theme.GOLD, bold=True)
        meter(canvas, (x, 101, right - x, 5), rules.progress)
        if (lead := rules.lead) is not None and not rules.mist:
            self._lead = approach(self._lead, lead, dt, 0.6)
            points = 5 * round(self._lead / 5)
            chip(canvas, _lead_in_words(points), (_EDGE, 128), theme.GOOD if points >= 0 else theme.MUTED)
        if best:
            canvas.text(f"Best {best:,}", (right, 31), 13, theme.GOLD, "topright", True, 76)

    def _draw_instruction(self, canvas: Canvas, instruction: Instruction, rules: Rules) -> None:
        if instruction.kind == "nothing":
            return
        task = instruction.task
        if task != self._task:
            self._task = task
            self._number = 500 + round(rules.clock * 37) % 499  # a new sum each time
        panel(canvas, (390, 20, 500, 80), 0.8)
        canvas.text(instruction.prompt, (640, 46), 26, anchor="center", bold=True, fit=460)
        words = task_in_words(task, self._number) if task else BETWEEN
        press = key_to_press(self._acquisition, task)
        if task and press:
            words = press
            canvas.add_keycap((390, 20, 500, 80), pygame.K_0 + intent_keys(self._acquisition.intents)[task])
        canvas.text(words, (640, 78), 17, colour_of(rules, task), "center", True, 460)

    def _draw_truth(self, canvas: Canvas, rules: Rules) -> None:
        chips = signal_chips(self._acquisition)
        if label := _recorded_label(self._acquisition):
            chips.append((f"Recorded as {label}", colour_of(rules, label)))
        if rules.setup.assistance == 1:
            chips.append(("Assisted 100% · the game steers this lap", theme.GOLD))
        elif rules.setup.assistance:
            chips.append((f"Assisted {rules.setup.assistance:.0%}", theme.GOLD))
        elif self._game.teaches:
            chips.append(("Unassisted", theme.GOOD))
        for row, (words, colour) in enumerate(chips):
            chip(canvas, words, (theme.WIDTH - _EDGE, 20 + 36 * row), colour, right=True)

    def _draw_evidence(self, canvas: Canvas, dt: float, rules: Rules, decision: Decision | None) -> None:
        classes = rules.setup.classes[:_MOST_ROWS]
        person = None if self._acquisition.autopilot else self._acquisition.actor
        probs = (decision.probs or {}) if decision and not self._acquisition.lost else {}
        held = [name for name in classes if decision and probs and rules.acts_on(name, decision)]
        height = 46 + _ROW * len(classes) + (22 if person else 0)
        top, x = theme.HEIGHT - 20 - height, _EDGE + 16
        keys, back = intent_keys(self._acquisition.intents), canvas.key_names.get("Esc", "Esc")
        panel(canvas, (_EDGE, top, 272, height), 0.8)
        canvas.text("EVIDENCE", (x, top + 12), 13, theme.MUTED, bold=True)
        hint = canvas.text(f"{back} pauses", (_EDGE + 256, top + 12), 13, theme.MUTED, "topright")
        canvas.add_keycap(hint, pygame.K_ESCAPE)
        for row, name in enumerate(classes):
            y, colour, left = top + 50 + _ROW * row, colour_of(rules, name), x + (28 if person else 0)
            self._evidence[name] = approach(self._evidence.get(name, 0.0), probs.get(name, 0.0), dt, 0.2)
            if name in held:
                canvas.rect((x - 8, y - 14, 256, 28), faded(colour, 0.2), 9)
            if person and name in keys:
                canvas.add_keycap((x - 8, y - 15, 256, _ROW), pygame.K_0 + keys[name])
                pressed = person.intent == name
                canvas.rect((x, y - 10, 20, 20), colour if pressed else theme.RAISED, 5)
                canvas.text(str(keys[name]), (x + 10, y), 13, theme.NIGHT if pressed else theme.TEXT, "center", True)
            canvas.text(name, (left, y), 16, theme.TEXT, "midleft", name in held, x + 116 - left)
            meter(canvas, (x + 122, y - 5, 118, 10), self._evidence[name], colour)
        if person:
            hint = canvas.text("Press or click a thought · 0 drops it", (x, top + height - 30), 13, theme.MUTED)
            canvas.add_keycap(hint, pygame.K_0)
