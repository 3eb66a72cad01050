"""A player at a window in this process, who reads the words of each frame and clicks on them."""

import re
import time

import pygame

from game.ui import Canvas

FLAG = re.compile(r"(?<![\w-])--[a-z]")
_PATIENCE_S = 60


class Newcomer:
    """words: each text of the last frame, with the pixel at its middle. No frame may show a flag."""

    def __init__(self, app, monkeypatch):
        self.app, self.words = app, []
        text, paragraph = Canvas.text, Canvas.paragraph

        def note(canvas, words, x, y, width, height):
            assert not FLAG.search(words), words
            left, top = canvas.surface.get_abs_offset()
            self.words.append((words, (left + (x + width / 2) * canvas.scale, top + (y + height / 2) * canvas.scale)))

        def watched_text(canvas, words, *more, **named):
            note(canvas, words, *(box := text(canvas, words, *more, **named)))
            return box

        def watched_paragraph(canvas, words, box, *more, **named):
            note(canvas, words, *box)
            return paragraph(canvas, words, box, *more, **named)

        monkeypatch.setattr(Canvas, "text", watched_text)
        monkeypatch.setattr(Canvas, "paragraph", watched_paragraph)

    def look(self):
        self.words = []
        self.app.frame()

    def places(self, pattern):
        return [place for words, place in self.words if re.fullmatch(pattern, words, re.DOTALL)]

    def see(self, pattern):
        give_up = time.monotonic() + _PATIENCE_S
        self.look()
        while not self.places(pattern):
            assert time.monotonic() < give_up, (pattern, [words for words, _ in self.words])
            time.sleep(0.03)
            self.look()
        return self.places(pattern)[0]

    def click(self, pattern):
        self.send(pygame.MOUSEBUTTONDOWN, pos=self.see(pattern), button=1)

    def step(self, setting, by):
        """Click the arrows in a setting's row."""
        for _ in range(abs(by)):
            _, y = self.see(setting)
            arrow = min(self.places("→" if by > 0 else "←"), key=lambda place: abs(place[1] - y))
            self.send(pygame.MOUSEBUTTONDOWN, pos=arrow, button=1)

    def press(self, *keys):
        for key in keys:
            self.send(pygame.KEYDOWN, key=key, mod=0)

    def type(self, text):
        self.send(pygame.TEXTINPUT, text=text)

    def send(self, kind, **fields):
        pygame.event.post(pygame.Event(kind, **fields))
        self.look()
