import math
import re
import time

from engine.formats import Hints
from engine.sources.base import SourceSpec
from tests.conftest import ROOT
from tests.docs.tutorial import STEPS, Reader, bold

QUICK = SourceSpec("sim", Hints(rate=128, channels=("Fz", "P3", "O1", "O2")), {"difficulty": "0"}, speed=math.inf)


class HurriedReader(Reader):
    """Connects and checks each source as the tutorial says, and then swaps it for a sped-up simulator."""

    def hurry(self, follows_cues):
        self.app.player.acquisition.connect(QUICK)
        self.app.player.acquisition.autopilot = follows_cues

    def pass_time(self):
        """Most of a second of signal, undrawn: drawing is what would make this test slow."""
        acquisition, scene = self.app.player.acquisition, self.app.scenes.top
        run, end = acquisition.thread, acquisition.now + 0.75
        while run and acquisition.now < end and self.app.scenes.top is scene and (decision := acquisition.next(0.05)):
            scene.step(decision)

    def look(self):
        if not self.app.player.acquisition.in_step:
            time.sleep(0.1)
        super().look()


def test_each_step_can_be_followed_and_shows_what_it_says(monkeypatch, spawn, name):
    reader = HurriedReader(monkeypatch, spawn, f"Stand-in {name}", ("--size", "480x270"))
    reader.follow()
    for number, text in STEPS.items():
        screens = "\n".join(reader.seen[number])
        assert [words for words in bold(text) if not re.search(rf"(?<!\w){re.escape(words)}(?!\w)", screens)] == []


def test_the_asides_quote_words_that_the_program_has():
    program = "".join(path.read_text("utf-8") for part in ("engine", "game") for path in (ROOT / part).rglob("*.py"))
    quoted = [words for text in STEPS.values() for words in bold(text, asides=True)]
    assert quoted and [words for words in quoted if f'"{words}' not in program] == []
