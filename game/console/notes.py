"""The panel with the latest changes, and the field in which the trainer types a note."""

import logging
from typing import NamedTuple

import pygame

from engine.errors import MindpilotError
from engine.store.changes import change_in_words
from engine.store.session_writer import SessionWriter
from engine.wording import on_the_clock
from game.console.panel import PAD, Panel
from game.console.supervision import Supervision
from game.ui import Canvas, Point, TextField, is_back, is_confirm, shapes, theme

log = logging.getLogger(__name__)

LONGEST_NOTE = 500
_X, _Y, _WIDTH, _HEIGHT = 828, 520, 436, 162
_FIELD = (_X + PAD, _Y + _HEIGHT - 46, _WIDTH - 2 * PAD, 34)
_LINES = 4


class _Moment(NamedTuple):
    writer: SessionWriter
    t: float


class NotesPanel(Panel):
    """A note belongs to the session and the moment at which its typing began."""

    box = (_X, _Y, _WIDTH, _HEIGHT)
    caption = "Changes and notes"
    every_s = 0.5

    def __init__(self, supervision: Supervision) -> None:
        super().__init__(supervision)
        self.field = TextField(_FIELD, limit=LONGEST_NOTE)
        self._begun: _Moment | None = None

    @property
    def typing(self) -> bool:
        return self._begun is not None

    def begin(self) -> None:
        monitor = self.supervision.monitor
        if monitor and monitor.writer and not self.typing:
            self._begun = _Moment(monitor.writer, round(monitor.latest.t, 6))

    def keep(self) -> None:
        """Record whatever has been typed."""
        begun = self._begun
        text = self.field.text.strip()
        self._begun = None
        self.field.clear()
        if begun and text:
            try:
                begun.writer.note_change("note", t=begun.t, text=text)
            except MindpilotError as error:
                log.warning(error.message.after(f"The note “{text}” was not kept."))

    def click(self, at: Point) -> None:
        if shapes.inside(at, _FIELD):
            self.begin()

    def type(self, event: pygame.Event) -> None:
        if is_back(event):
            self.field.clear()
        if is_back(event) or is_confirm(event):
            self.keep()
        else:
            self.field.handle(event)

    def paint(self, canvas: Canvas) -> None:
        writer = self.supervision.writer
        for line, change in enumerate(writer.changes[-_LINES:] if writer else ()):
            y = _Y + 40 + 20 * line
            ink = theme.TEXT if change["kind"] == "note" else theme.MUTED
            canvas.text(on_the_clock(change["t"]), (_X + PAD + 38, y), 13, theme.ACCENT, "midright")
            canvas.text(change_in_words(change), (_X + PAD + 48, y), 13, ink, "midleft", fit=_FIELD[2] - 48)
        x, y, width, height = _FIELD
        canvas.rect(_FIELD, theme.NIGHT, 9)
        canvas.rect(_FIELD, theme.ACCENT if self.typing else theme.RAISED, 9, 2 if self.typing else 1)
        if not self.typing:
            unrecorded = "Nothing is recorded until a player is chosen" if self.supervision.scene else "No session yet"
            words = "Add a note" if writer else unrecorded
            canvas.text(words, (x + 12, y + height / 2), 14, theme.MUTED, "midleft")
            return
        words = self.field.text
        while canvas.measure(words, 14) > width - 40:  # its end is what is being typed
            words = "…" + words[2 + len(words) // 16 :]
        canvas.text(words, (x + 12, y + height / 2), 14, anchor="midleft")
        canvas.rect((x + 13 + canvas.measure(words, 14), y + 8, 2, height - 16), theme.ACCENT)
