"""The top and the foot of the window: what is running, how far it has got, its buttons, and the keys."""

import math

from engine.artifacts.check import check_signal
from engine.errors import explain
from engine.sources.base import Kind
from engine.wording import on_the_clock
from game.console.notes import NotesPanel
from game.console.panel import Panel
from game.console.supervision import Supervision
from game.robot.status import state_of
from game.robot.switch import RobotSwitch
from game.scene import Place
from game.ui import Canvas, hints, theme

_LEFT, _RIGHT = 18, 1264
_BAR_Y = 88
_MOST_BLOCKS = 150  # more would be drawn as a blur
_ORIGINS: dict[Kind, str] = {"live": "live EEG", "simulated": "simulated EEG", "replayed": "replayed EEG"}


class Header(Panel):
    """The title, the buttons and the timeline."""

    box = (0, 0, 1280, 108)
    every_s = 0.25

    def __init__(self, supervision: Supervision, robot: RobotSwitch) -> None:
        super().__init__(supervision)
        self._robot = robot

    def paint(self, canvas: Canvas) -> None:
        monitor = self.supervision.monitor
        place = monitor.place if monitor else None
        room = self._paint_buttons(canvas) - _LEFT - 12
        canvas.text(place.title if place else "The trainer's window", (_LEFT, 6), 24, bold=True, fit=room)
        canvas.text("  ·  ".join(self._facts()), (_LEFT, 38), 14, theme.MUTED, fit=room)
        self._paint_advice(canvas)
        canvas.rect((_LEFT, _BAR_Y + 3, _RIGHT - _LEFT, 4), theme.RAISED, 2)
        if place is None:
            canvas.text("Start a game or a protocol in the player's window.", (_LEFT, 64), 14, theme.MUTED)
        else:
            self._paint_timeline(canvas, place)

    def _facts(self) -> list[str]:
        """Whose run it is, what is trained, and where the EEG is from."""
        profile = self.supervision.profile
        facts = [profile.name] if profile else []
        monitor = self.supervision.monitor
        if monitor is None:
            return facts
        if monitor.band:
            facts.append(monitor.band.in_words())
            if monitor.band.peak:
                facts.append(f"alpha peak {monitor.band.peak:g} Hz")
        facts.append(_ORIGINS[monitor.source.origin])
        if monitor.blind:
            facts.append("blinded study")
        return facts

    def _paint_advice(self, canvas: Canvas) -> None:
        """What to do about the headset. The person's own artifacts pass too quickly to be read here."""
        acquisition = self.supervision.acquisition
        signal = check_signal(acquisition.latest.channels, lost=acquisition.lost)
        if not (signal.remedy or acquisition.signal.passed):
            signal = acquisition.signal
        if signal.remedy and acquisition.now and not acquisition.idle:
            words = explain(signal.message).words
            canvas.text(words, (_RIGHT - 90, 64), 14, theme.WARN, "topright", fit=740)

    def _paint_buttons(self, canvas: Canvas) -> float:
        """Returns the left edge of what it drew."""
        right = float(_RIGHT)
        if self._robot.controller:
            self.button(canvas, (right - 130, 12, 130, 42), "STOP robot", self._robot.stop, theme.BAD)
            words, colour = state_of(self._robot.controller)
            canvas.text(words, (right - 200, 33), 13, colour, "center", True, 124)
            right -= 272
        place = self.supervision.place
        self.button(canvas, (right - 120, 12, 120, 42), "Skip block", self.supervision.skip if place else None)
        pause = (right - 250, 12, 120, 42)
        if place and place.paused:
            self.button(canvas, pause, "Go on", self.supervision.toggle_pause, theme.GOLD)
        else:
            self.button(canvas, pause, "Pause", self.supervision.toggle_pause if place else None)
        return pause[0]

    def _paint_timeline(self, canvas: Canvas, place: Place) -> None:
        over = self.supervision.acquisition.idle
        width = _RIGHT - _LEFT
        if over:
            part = "This session is over."
        elif place.paused:
            part = f"Paused  ·  {place.part}"
        else:
            part = place.part
        canvas.text(part, (_LEFT, 64), 14, theme.GOLD if place.paused and not over else theme.TEXT, bold=True, fit=400)
        if place.seconds_left is not None and not over:
            canvas.text(f"{on_the_clock(math.ceil(place.seconds_left))} left", (_RIGHT, 64), 14, anchor="topright")
        blocks = place.blocks if 0 < len(place.blocks) <= _MOST_BLOCKS else [(0.0, 1.0, False)]
        now = _LEFT + width * place.progress
        for start, end, resting in blocks:
            box = (_LEFT + width * start, _BAR_Y, max(2.0, width * (end - start) - 1), 10)
            colour = theme.ACCENT if resting else theme.GOLD
            canvas.rect(box, theme.mix(theme.NIGHT, colour, 0.4) if resting else theme.LINE, 3)
            if now > box[0]:
                with canvas.clipped((0, _BAR_Y, now, 10)):
                    canvas.rect(box, colour, 3)
        canvas.rect((now - 1.5, _BAR_Y - 4, 3, 18), theme.TEXT, 1.5)


class KeyRow(Panel):
    """The keys that work at the moment."""

    box = (0, 686, 1280, 34)
    every_s = 1.0

    def __init__(self, supervision: Supervision, robot: RobotSwitch, notes: NotesPanel) -> None:
        super().__init__(supervision)
        self._robot = robot
        self._notes = notes

    def paint(self, canvas: Canvas) -> None:
        if self._notes.typing:
            keys = [("Enter", "Keep the note"), ("Esc", "Drop it")]
        else:
            keys = [("P", "Pause"), ("PgDn", "Skip"), ("Enter", "Note"), ("F11", "Full screen")]
            if self.supervision.controls:
                keys = [("Up, Down", "Band"), ("Left, Right", "Threshold"), ("H", "Hold"), ("+ −", "Share"), *keys]
        if self._robot.controller:
            keys.append(("Space", "Stop robot"))
        hints(canvas, keys, 703)
