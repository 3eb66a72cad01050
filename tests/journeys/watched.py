"""`python -m tests.journeys.watched FILE ARGUMENTS` is mindpilot itself, with the words of its frames copied to FILE.

A line is written whenever they change: a JSON object of each text and the pixel at its middle. The texts of the
trainer's window begin with `TRAINER`, and their pixels are that window's.
"""

import json
import sys
from pathlib import Path
from unittest.mock import patch

import pygame
import pytest

from game import app
from game.cli import main
from game.console import Console
from game.ui import Canvas
from tests.support.frames import shorten_frames

TRAINER = "trainer: "
FRAME_S = 1 / 20  # drawing without a graphics card is most of a journey's cost, and no journey judges the frame rate
DECISIONS_A_FRAME = 32  # two seconds at most, so that catching up after a stall skips no screen


def watch(file):
    frame, shown, prefix = {}, {}, ""
    text, paragraph, flip, refresh = Canvas.text, Canvas.paragraph, pygame.display.flip, Console.refresh

    def note(canvas, words, x, y, width, height):
        left, top = canvas.surface.get_abs_offset()
        middle = round(left + (x + width / 2) * canvas.scale), round(top + (y + height / 2) * canvas.scale)
        frame.setdefault(prefix + words, middle)

    def watched_text(canvas, words, *more, **named):
        box = text(canvas, words, *more, **named)
        note(canvas, words, *box)
        return box

    def watched_paragraph(canvas, words, box, *more, **named):
        note(canvas, words, *box)
        return paragraph(canvas, words, box, *more, **named)

    def watched_refresh(console):
        nonlocal prefix
        prefix = TRAINER
        refresh(console)
        prefix = ""

    def watched_flip():
        nonlocal frame, shown
        flip()
        if frame != shown:
            print(json.dumps(frame), file=file, flush=True)
        frame, shown = {}, frame

    Canvas.text, Canvas.paragraph, pygame.display.flip = watched_text, watched_paragraph, watched_flip
    Console.refresh = watched_refresh


if __name__ == "__main__":
    with Path(sys.argv[1]).open("a", encoding="utf-8") as frames:
        watch(frames)
        patch.object(app, "_FRAME_S", FRAME_S).start()
        shorten_frames(pytest.MonkeyPatch(), drawn=DECISIONS_A_FRAME)
        sys.exit(main(sys.argv[2:]))
