"""This computer's settings, on one screen."""

import random
from functools import partial
from typing import Any

from engine import clock
from engine.store.computer import change_settings, computer_settings
from game.app import App
from game.scenes.common.form import Form
from game.ui import Canvas, Item, Stepper, backdrop, heading, panel, theme
from training_protocols.tasks import multiplication, subtraction

_SAMPLE_S = 3.0
_VOLUMES = {
    "music_volume": ("Music", "The music behind a game or a cue."),
    "feedback_volume": ("Feedback", "The sound that follows your brain waves, and your own music or film."),
    "effects_volume": ("Effects", "Chimes, and the tones that begin and end a task."),
}
_SWITCH = {False: "Off", True: "On"}


class SettingsScene(Form):
    """The screen for the volumes, full screen, the sums and reduced motion. Each change holds at once, and is kept."""

    def __init__(self, app: App) -> None:
        super().__init__(
            app, (theme.MARGIN, 160, 700, 420), 60, [Item("Done", app.scenes.pop)], (theme.MARGIN, 596, 240, 58)
        )
        self._sample_ends: float | None = None

    def update(self) -> None:
        if self._sample_ends is not None and clock.now() > self._sample_ends:
            self.leave()

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Settings", "They hold for every player on this computer.")
        super().draw(canvas, dt)
        panel(canvas, (800, 160, 416, 410))
        canvas.paragraph(self.options.about or "Every change holds at once, and is kept.", (832, 192, 352, 350), 22)

    def leave(self) -> None:
        self._sample_ends = None
        self.app.audio.music(None)
        self.app.audio.feedback(None)

    def rows(self) -> list[Stepper]:
        settings = computer_settings()
        examples = "\n".join(make(random.Random(5)).question for make in (subtraction, multiplication))
        return [
            *map(self._volume_row, _VOLUMES),
            Stepper.among(
                "Full screen",
                _SWITCH,
                self.app.window.full_screen,
                self._set_full_screen,
                "Fill the screen, now and at every start. F11 switches for the moment.",
            ),
            Stepper.among(
                "Sums",
                {"easy": "Easy", "medium": "Medium", "hard": "Hard"},
                settings.sums,
                partial(_change, "sums"),
                f"A sum should take effort, and still be possible. Now they are like these:\n\n{examples}",
            ),
            Stepper.among(
                "Reduced motion",
                _SWITCH,
                settings.reduced_motion,
                partial(_change, "reduced_motion"),
                "Clouds, waves and sparks stand still. What you steer, and what shows you a task, still moves.",
            ),
        ]

    def _volume_row(self, key: str) -> Stepper:
        label, about = _VOLUMES[key]
        paragraphs = [about]
        if self.app.audio.muted:
            paragraphs.append("The sound is off. M turns it on.")
        volume = getattr(computer_settings(), key)
        change = partial(self._set_volume, key)
        return Stepper.number(label, f"{volume:.0%}", volume, (0, 1, 0.1), change, "\n\n".join(paragraphs))

    def _set_volume(self, key: str, volume: float) -> None:
        """Change a volume, and play a sample of that sound."""
        _change(key, volume)
        self._sample_ends = clock.now() + _SAMPLE_S
        audio = self.app.audio
        audio.music("calm" if key == "music_volume" else None)
        audio.feedback(0.8 if key == "feedback_volume" else None)
        if key == "effects_volume":
            audio.play("star")

    def _set_full_screen(self, wanted: bool) -> None:
        _change("full_screen", wanted)
        self.app.window.set_full_screen(wanted)


def _change(key: str, value: Any) -> None:
    change_settings(**{key: value})
