"""The form for describing a headset that cannot describe itself."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Literal

import pygame
from pydantic import Field, StringConstraints

from engine.errors import MindpilotError, explain
from engine.settings import Settings
from engine.signals import MAX_RATE_HZ, MIN_RATE_HZ
from engine.sources.base import SourceSpec
from game.app import App
from game.scene import Scene
from game.ui import Canvas, Item, Menu, TextField, backdrop, heading, hints, is_back, is_confirm, shapes, theme

_FIELDS = {
    "source": ("Source", "serial:COM3, lsl:NAME, brainflow:BOARD, osc:5000, nidaq:Dev1/ai0:9"),
    "channels": ("Electrodes, in order", "such as Fp1,Fp2,O1,O2, or leave it empty and place them next"),
    "rate": ("Samples a second", "such as 250"),
    "unit": ("Unit", "uV, mV or V"),
    "baud": ("Baud of a serial port", "115200"),
    "options": ("Other settings", "such as format=p2, or gain=5000,range=5"),
}
_STEPS = {pygame.K_UP: -1, pygame.K_DOWN: 1}


class _Answers(Settings):
    source: str
    channels: tuple[Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)], ...] | None = None
    rate: float | None = Field(None, ge=MIN_RATE_HZ, le=MAX_RATE_HZ)
    unit: Literal["V", "mV", "uV", "nV"] | None = None
    baud: int = Field(SourceSpec.baud, ge=300, le=12_000_000)
    options: tuple[str, ...] = ()


class HeadsetForm(Scene):
    """A form for a source's address, electrodes, rate, unit, baud and options. `connect` gets the finished spec."""

    counts_as_play = False
    typing = True

    def __init__(self, app: App, start: SourceSpec, connect: Callable[[SourceSpec], object]) -> None:
        super().__init__(app)
        self._connect = connect
        self._start = start
        said = start.hints
        given = {
            "source": start.text,
            "channels": ",".join(said.channels or ()),
            "rate": f"{said.rate:g}" if said.rate else "",
            "unit": said.unit or "",
            "baud": str(start.baud) if start.baud != SourceSpec.baud else "",
            "options": ",".join(f"{key}={value}" for key, value in start.options.items()),
        }
        self.fields = [
            TextField((330, 160 + 64 * row, 886, 54), given.get(key, ""), example, limit=2000)
            for row, (key, (_, example)) in enumerate(_FIELDS.items())
        ]
        self.focus = 1 if start.text else 0
        self.problem = ""
        self.menu = Menu(
            [Item("Connect", self._submit), Item("Back", app.scenes.pop)], (330, 552, 480, 54), across=True
        )

    def enter(self) -> None:
        pygame.key.set_repeat(400, 50)

    def leave(self) -> None:
        pygame.key.set_repeat(0)

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN:
            at = self.app.window.canvas.to_logical(event.pos)
            self.focus = next((row for row, f in enumerate(self.fields) if shapes.inside(at, f.box)), self.focus)
        if is_back(event):
            self.app.scenes.pop()
        elif is_confirm(event):
            self._submit()
        elif event.type == pygame.KEYDOWN and event.key in _STEPS:
            self.focus = (self.focus + _STEPS[event.key]) % len(self.fields)
        else:
            return self.fields[self.focus].handle(event) or (event.type != pygame.KEYDOWN and self.menu.handle(event))
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Describe the headset", "Leave out what it can say of itself, and what does not apply.")
        for row, (field, (title, _)) in enumerate(zip(self.fields, _FIELDS.values(), strict=True)):
            x, y, width, height = field.box
            canvas.text(title, (theme.MARGIN, y + height / 2), anchor="midleft", bold=row == self.focus, fit=250)
            if row == self.focus:
                field.draw(canvas)
            else:
                canvas.rect(field.box, theme.faded(theme.RAISED, 0.6), 12)
                ink = theme.TEXT if field.text else theme.faded(theme.MUTED, 0.7)
                canvas.text(
                    field.text or field.placeholder, (x + 20, y + height / 2), 24, ink, "midleft", fit=width - 44
                )
        self.menu.draw(canvas)
        canvas.paragraph(self.problem, (330, 616, 886, 52), 18, theme.WARN)
        hints(canvas, [("Up, Down", "Move"), ("Enter", "Connect"), ("Esc", "Back")])

    def _submit(self) -> None:
        try:
            spec = self._spec()
        except MindpilotError as error:
            self.problem = explain(error).words
        else:
            self.problem = ""
            self._connect(spec)

    def _spec(self) -> SourceSpec:
        typed = {key: field.text.strip() for key, field in zip(_FIELDS, self.fields, strict=True) if field.text.strip()}
        lists = {key: typed[key].split(",") for key in ("channels", "options") if key in typed}
        answers = _Answers.check(typed | lists, "This form")
        options = {key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in answers.options)}
        described = len(answers.channels or ()) > 1 and not (answers.rate or "format" in options)
        if answers.source.startswith("serial:") and described:
            raise MindpilotError("A serial board does not say how fast it sends.", "Give its samples a second.")
        said = replace(self._start.hints, rate=answers.rate, channels=answers.channels, unit=answers.unit)
        return replace(self._start, text=answers.source, hints=said, options=options, baud=answers.baud)
