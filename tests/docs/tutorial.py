"""docs/tutorial.md, followed step by step. It is the tutorial's test, and it takes the tutorial's pictures."""

import re
import shlex
import time
from collections import defaultdict

import pygame

from game.app import App
from game.cli import main
from tests.conftest import ROOT
from tests.support.player import Newcomer

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
STEPS = {int(number): text for number, text in re.findall(r"^### (\d+)\. (.*?)(?=^##)", PAGE, re.MULTILINE | re.DOTALL)}


def bold(text, asides=False):
    """The words that a step says are on the screen: in its main text, or in the asides on what may go wrong."""
    lines = [line.lstrip("> ") for line in text.splitlines() if line.startswith(">") == asides]
    return re.findall(r"\*\*(.+?)\*\*", " ".join(lines))


def commands(step):
    return [shlex.split(words) for words in re.findall(r"^python start\.py(.*)", STEPS[step], re.MULTILINE)]


class Reader(Newcomer):
    """Someone who does what the tutorial says, and may click only what the step in hand names.

    seen: by step, every text that was on the screen.
    """

    def __init__(self, monkeypatch, spawn, name="Stand-in", flags=()):
        super().__init__(None, monkeypatch)
        self.seen, self.number = defaultdict(set), 1
        self._monkeypatch, self._spawn, self._name, self._flags = monkeypatch, spawn, name, flags

    def picture(self, name):
        """Called when the screen is as the tutorial pictures it."""
        assert f"(images/tutorial/{name}.webp)" in STEPS[self.number]

    def hurry(self, follows_cues):
        """Called when a source has been chosen and checked, and minutes of it are to come."""

    def linger(self, seconds):
        """Let that much signal go by, for the sake of a picture."""

    def pass_time(self):
        """Called between two looks at a screen that is waited for."""
        time.sleep(0.03)

    def follow(self):
        (first,), (again, stand_in) = commands(1), commands(4)
        self._run(first, self._the_simulator)
        own = {"Stand-in": self._name, "game": f"{self._name}-game"}  # other streams may be on this computer
        self._spawn(*(own.get(word, word) for word in stand_in))
        self._run([own.get(word, word) for word in again], self._a_headset, self._the_robot)

    def look(self):
        super().look()
        self.seen[self.number] |= {words for words, _ in self.words}

    def choose(self, *labels):
        for label in labels:
            assert label in bold(STEPS[self.number]), f"step {self.number} does not name {label}"
            self.click(re.escape(self._name if label == "Stand-in" else label))

    def until(self, pattern, meanwhile=lambda: None):
        """As `see`, for a screen that is minutes away."""
        while not self.places(pattern):
            meanwhile()
            self.pass_time()
            self.look()

    def _run(self, words, *parts):
        def run(app, menu):
            self.app = app
            app.recover_with(None)
            app.scenes.push(menu)
            for part in parts:
                part()
            assert not app.running

        self._monkeypatch.setattr(App, "run", run)
        assert main([*words, *self._flags]) == 0

    def _obey(self):
        for digit in (1, 2):
            if self.places(f"Press {digit} for .*"):
                self.press(pygame.K_0 + digit)

    def keep_armed(self):
        """A busy computer can stall the window or the stream, which rightly disarms the robot."""
        if self.places("Disarmed"):
            self.press(pygame.K_F5)
            self.send(pygame.KEYUP, key=pygame.K_F5)

    def _the_simulator(self):
        self.see("Simulated")
        self.picture("menu")

        self.number = 2
        self.choose("Headset", "Simulated headset")
        self.see("The signal is good.")
        self.linger(8)
        self.press(pygame.K_b)
        self.linger(2)
        self.picture("signal-check")
        self.press(pygame.K_j, pygame.K_7)
        assert self.app.player.acquisition.actor.intent == "eyes-closed"
        self.press(pygame.K_0)
        self.choose("Done")
        self.hurry(follows_cues=False)

        self.number = 3
        self.choose("Face", "Play")
        for cue in ("Press 2 for arithmetic", "Press 1 for relax", "Press 2 for arithmetic"):
            self.until(cue, self._obey)
            self.linger(0.4)
        self.picture("face")
        self.until("Leave", self._obey)
        self.see("Points")
        self.choose("Leave")

        self.number = 4
        self.choose("Quit")

    def _a_headset(self):
        self.number = 5
        self.choose("Headset")
        self.see(re.escape(self._name))
        self.picture("headsets")
        self.choose("Stand-in")

        self.number = 6
        self.see("The signal is good.")
        self.choose("Done")
        self.hurry(follows_cues=True)

        self.number = 7
        self.choose("Train")
        self.see("Who is playing.")
        self.type("Practice")
        self.choose("OK", "Quick start")
        self.see("The signal is good.")
        self.choose("Start")
        self.see(".*It takes about 3 min.*")
        self.choose("Start")
        self.see("Keep taking away.*")
        self.linger(1)
        self.picture("training")

        self.number = 8
        self.until("Done")
        self.picture("result")
        self.choose("Play face", "Play")
        self.until("Leave")
        self.choose("Leave")

    def _the_robot(self):
        self.number = 9
        self.choose("Robot", "Choose a port", "Virtual robot")
        self._drive_by_hand("by-hand")

        self.number = 10
        self.see("good")
        self.choose("Prove control")
        self.see("Relax")
        self.linger(20)
        self.until("Arithmetic")
        self.picture("proof")
        self.until("Control proven|Not proven yet")
        self.choose("Arm for the brain")

        self.number = 11
        while not self.places("The first move after each cue counts."):
            self.until("Armed", self.keep_armed)
            self.choose("Command test")
        self.until("Relax until the pointer reaches \\w+\\.", self.keep_armed)
        self.until("Now!.*", self.keep_armed)
        self.picture("command-test")
        self.press(pygame.K_ESCAPE)

        self.number = 13
        self.choose("Choose a port", "Virtual robot")
        self._drive_by_hand()
        self.choose("Settings")
        self.step("Speed limit", -2)
        self.see("20%")
        self.picture("robot-settings")
        self.choose("Done")

        self.number = 14
        self.choose("Arm for the brain")
        self.until("Armed", self.keep_armed)
        self.press(pygame.K_SPACE, pygame.K_ESCAPE)
        self.choose("Quit")

    def _drive_by_hand(self, picture=None):
        def drive():
            if self.places("Disarmed"):
                self.choose("Arm by hand only")
                self.press(pygame.K_UP)

        self.see("Disarmed")
        self.until("Left wheel 30%", drive)
        if picture:
            self.linger(1.5)
            self.picture(picture)
        self.press(pygame.K_SPACE)
        for key in (pygame.K_SPACE, pygame.K_UP):
            self.send(pygame.KEYUP, key=key)
        self.see("Disarmed")
        self.see("Left wheel 0%")
