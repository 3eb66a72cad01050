"""Drawing a running session."""

import math
from functools import lru_cache
from pathlib import Path

import pygame

from engine.errors import MindpilotError
from engine.wording import on_the_clock
from game.acquisition import Acquisition
from game.audio import Audio
from game.cues import PICTURES
from game.cues.problems import CENTRE, draw_problem, draw_problem_strip
from game.games import GAMES
from game.games.cinema.show import Show
from game.games.view import GameView, view_of
from game.overlays import thought_hints
from game.play.round import Round
from game.scenes.common.status import SOURCE_NAMES, key_to_press, signal_chips
from game.ui import Canvas, approach, backdrop, chip, hints, meter, panel, shade, smoothstep, star, theme
from game.ui.motion import Eased
from training_protocols.schedule import Step
from training_protocols.schema import Block, Protocol
from training_protocols.session import ProtocolSession

_FADE_S = 0.35
_IMAGE_ROOM = (900, 420)
_LONG_GAP_S = 6.0
_CINEMA_STATUS_S = 6.0  # then the film has the screen to itself


def load_images(protocol: Protocol) -> None:
    """So that a bad one is refused before the session."""
    for stage in protocol.stage:
        for block in stage.block:
            if block.image:
                _image(block.image)


@lru_cache(maxsize=8)
def _image(path: Path) -> pygame.Surface:
    try:
        return pygame.image.load(path).convert_alpha()
    except (pygame.error, OSError) as error:
        raise MindpilotError(f"{path} cannot be read as a picture.", "Use a PNG or JPEG file.") from error


class SessionView:
    """Draws a running protocol: its cue, feedback and progress, and any trouble with the signal.

    show: the cinema, if that is the feedback of any stage.
    """

    def __init__(self, session: ProtocolSession, acquisition: Acquisition, audio: Audio, show: Show | None) -> None:
        self._acquisition = acquisition
        self._audio = audio
        self.session = session
        self.conductor = session.conductor
        self._mirror: GameView | None = None
        self._mirrored: Step | None = None
        self.show = show
        self._points = 0
        self._drawn: Step | None = None
        self._time = 0.0
        self._dimmed = 0.0
        self._value = Eased(0.5)
        self._shares: dict[str, float] = {}
        self._wait = 0.0
        self._why = ("", "")

    def add_points(self, points: int) -> None:
        self._points += points

    def show_mirror(self, step: Step, round_: Round) -> None:
        """Draw this round as that step's feedback."""
        self._mirror = view_of(GAMES[step.stage.feedback], round_.rules)
        self._mirrored = step

    def draw(self, canvas: Canvas, dt: float, training: bool) -> None:
        runner = self.conductor.runner
        step = None if training else runner.step
        if step is not self._drawn:
            self._dimmed = float(self._fills_screen(step) or self._fills_screen(self._drawn))
            self._drawn = step
            self._time = runner.elapsed
        if training or not runner.paused:
            self._time += dt
        self._value.follow(self.conductor.value, dt)
        if not self._fills_screen(step):
            backdrop(canvas)
        if step and step.block and step.kind == "task":
            self._draw_task(canvas, dt, step, step.block)
        elif step and step.kind != "train":
            self._draw_between(canvas, step)
        else:
            self._draw_training(canvas)
        if self.conductor.answer:
            canvas.text("THE ANSWER TO THE LAST ONE", (640, 486), 13, theme.MUTED, "center", True)
            canvas.text(self.conductor.answer, (640, 520), 32, theme.GOLD, "center", True)
        if self._dimmed > 0:
            shade(canvas, smoothstep(self._dimmed))
            self._dimmed -= dt / _FADE_S
        origin = self._acquisition.source.origin
        if runner.paused or self._time <= _CINEMA_STATUS_S or not self._screens(step):
            self._draw_status(canvas)
        elif origin != "live":
            chip(canvas, SOURCE_NAMES[origin], (1256, 20), right=True)
        self._draw_trouble(canvas, dt, runner.step)

    def _fills_screen(self, step: Step | None) -> bool:
        if not (step and step.block and step.kind == "task"):
            return False
        return self._mirrors(step) or self._screens(step) or (step.block.picture == "beach" and not step.block.image)

    def _screens(self, step: Step | None) -> bool:
        """Whether the cinema has the screen."""
        return bool(step and step.kind == "task" and step.stage.feedback == "cinema" and self.conductor.reading)

    def _mirrors(self, step: Step) -> bool:
        return self._mirrored is step

    def _draw_task(self, canvas: Canvas, dt: float, step: Step, block: Block) -> None:
        feedback = self.conductor.feedback
        if self.show and self._screens(step):
            self.show.draw(canvas, dt)
            if self._time > _CINEMA_STATUS_S and not step.problem:
                return
        elif self._mirror and self._mirrors(step):
            self._mirror.draw(canvas, dt, annotated=False)
        elif block.image:
            self._draw_image(canvas, block.image)
        elif not (step.problem and block.picture == "cross"):
            PICTURES[block.picture](canvas, self._time, step.seed)
        if step.problem and (self._fills_screen(step) or block.image or block.picture != "cross"):
            draw_problem_strip(canvas, step.problem, 66)
        elif step.problem:
            draw_problem(canvas, step.problem)
        if step.text:
            _caption(canvas, step.text, self._caption_y(step))
        if feedback == "bars":
            self._draw_bars(canvas, dt, step)
        elif feedback == "sound":
            meter(canvas, (490, 590, 300, 10), self._value.value, theme.GOLD)
            if not self._audio.audible:
                canvas.text("This feedback is music, and the sound is off.", (640, 626), 17, theme.WARN, "center")
        if self.session.protocol.band and feedback not in ("none", "cinema"):
            self._draw_threshold(canvas)

    def _caption_y(self, step: Step) -> float:
        if step.problem:
            return 136
        return 56 if self._fills_screen(step) else 112

    def _draw_image(self, canvas: Canvas, path: Path) -> None:
        def fitted() -> pygame.Surface:
            image = _image(path)
            scale = canvas.scale * min(_IMAGE_ROOM[0] / image.width, _IMAGE_ROOM[1] / image.height)
            return pygame.transform.smoothscale_by(image, scale)

        canvas.blit(canvas.cache.get(("image", path), fitted), CENTRE)

    def _draw_between(self, canvas: Canvas, step: Step) -> None:
        left = step.seconds - self.conductor.runner.elapsed
        ink = theme.faded(theme.TEXT, smoothstep(self._time, 0, _FADE_S))
        if step.kind == "intro":
            canvas.text(step.stage.title, (640, 230), theme.TITLE, ink, "center", True, 1100)
            canvas.paragraph(step.text, (240, 290, 800, 180), 28, ink, centred=True)
            _countdown(canvas, left, step.seconds)
        elif step.kind == "instruction":
            canvas.paragraph(step.text, (160, 316, 960, 150), theme.TITLE, ink, centred=True, bold=True)
        elif step.seconds >= _LONG_GAP_S:
            canvas.text("Take a rest", CENTRE, theme.TITLE, ink, "center", True)
            _countdown(canvas, left, step.seconds)
        else:
            canvas.circle(CENTRE, 6, theme.MUTED)

    def _draw_training(self, canvas: Canvas) -> None:
        canvas.arc((640, 290), 44, 0.5 - 0.45 * math.cos(self._time * 1.6), theme.ACCENT, 7)
        canvas.text("Learning from your EEG", (640, 390), 34, anchor="center", bold=True)
        canvas.text("Rest for a moment.", (640, 436), colour=theme.MUTED, anchor="center")

    def _draw_bars(self, canvas: Canvas, dt: float, step: Step) -> None:
        """Upright and close to the centre, so that no task pulls the gaze aside."""
        names = list(self.conductor.shares)
        pitch = min(104.0, 1000 / max(1, len(names)))
        for index, name in enumerate(names):
            share = approach(self._shares.get(name, 0.0), self.conductor.shares[name], dt)
            self._shares[name] = share
            x = 640 + pitch * (index - (len(names) - 1) / 2)
            cued = name == step.label
            meter(canvas, (x - 13, 562, 26, 76), share, theme.GOLD if cued else theme.LINE)
            canvas.text(name, (x, 654), theme.SMALL, theme.GOLD if cued else theme.MUTED, "center", cued, pitch - 6)

    def _draw_threshold(self, canvas: Canvas) -> None:
        threshold = self.conductor.threshold
        band = self.session.result.trained
        rewarded = self.conductor.decision.command is not None
        panel(canvas, (1144, 190, 112, 340), 0.8)
        canvas.text("REWARD", (1200, 214), 13, theme.GOLD if rewarded else theme.MUTED, "center", True)
        colour = theme.GOLD if self._value.value >= 0.5 else theme.ACCENT
        meter(canvas, (1188, 236, 24, 220), self._value.value, colour, 0.5)
        if threshold and threshold.microvolts and band:
            canvas.text(band.figure(threshold.microvolts), (1200, 482), 17, anchor="center", bold=True)
            canvas.text("held" if threshold.held else "adapting", (1200, 506), 14, theme.MUTED, "center")

    def _draw_status(self, canvas: Canvas) -> None:
        acquisition = self._acquisition
        runner = self.conductor.runner
        step = runner.step
        panel(canvas, (24, 20, 240, 78), 0.8)
        canvas.text((step and step.stage.title) or self.session.protocol.title, (42, 30), 17, bold=True, fit=204)
        canvas.text(f"{on_the_clock(math.ceil(runner.seconds_left))} left", (42, 54), 14, theme.MUTED)
        meter(canvas, (42, 81, 204, 5), runner.progress)
        if self._points:
            taken = canvas.text(f"{self._points:,}", (246, 54), 14, theme.GOLD, "topright", True)
            star(canvas, (taken[0] - 11, 64), 7)
        chips = signal_chips(acquisition)
        press = key_to_press(acquisition, step.label if step else None)
        if press:
            chips.append((press, theme.GOLD))
        for row, (words, colour) in enumerate(chips):
            chip(canvas, words, (1256, 20 + 36 * row), colour, right=True)
        keys = [("Esc", "Pause"), ("M", "Mute")]
        if self.conductor.waiting_for:
            keys += [("Enter", "Go on anyway")]
        if self.conductor.threshold:
            keys += [("Up", "Raise threshold"), ("Down", "Lower it"), ("H", "Hold it")]
        keys += thought_hints(acquisition)
        canvas.rect((0, 680, theme.WIDTH, 40), theme.faded(theme.NIGHT, 0.88))
        hints(canvas, keys, 700)

    def _draw_trouble(self, canvas: Canvas, dt: float, step: Step | None) -> None:
        """It fades, so that a run of short blocks does not flicker."""
        signal = self._acquisition.signal
        why = None
        if self._acquisition.lost or (self.conductor.waiting_for and not signal.worn):
            why = f"{signal.headline}: the session waits", signal.remedy
        elif not signal.usable and step and step.kind == "task" and step.stage.use != "artifacts":
            why = signal.headline, signal.remedy
        self._wait = approach(self._wait, float(why is not None), dt, 0.25)
        self._why = why or self._why
        if self._wait > 0.02:
            width = max(400, round(canvas.measure(self._why[1], theme.SMALL)) + 40)
            canvas.rect((24, 592, width, 72), theme.faded(theme.PANEL, round(self._wait, 1)), 16)
            canvas.text(self._why[0], (42, 603), 18, theme.faded(theme.WARN, self._wait), bold=True, fit=width - 36)
            canvas.text(self._why[1], (42, 631), theme.SMALL, theme.faded(theme.TEXT, self._wait), fit=width - 36)


def _caption(canvas: Canvas, text: str, y: float) -> None:
    width = min(680, round(canvas.measure(text, 26, True)) + 56)
    height = 56 if width < 680 else 84
    panel(canvas, (640 - width / 2, y - 28, width, height), 0.8)
    canvas.paragraph(text, (660 - width / 2, y - 19, width - 40, height - 16), 26, centred=True, bold=True)


def _countdown(canvas: Canvas, left: float, whole: float) -> None:
    canvas.circle((640, 590), 30, theme.RAISED, 4)
    canvas.arc((640, 590), 28, left / whole, theme.ACCENT, 4)
    canvas.text(str(math.ceil(left)), (640, 590), anchor="center", bold=True)
