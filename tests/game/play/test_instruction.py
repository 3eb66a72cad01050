"""What the screen asks, read from its words alone, against what is stored, sounded and done by the autopilot."""

import re
from bisect import bisect_right
from itertools import groupby, pairwise

import pygame
import pytest

from engine.decoding.walkup import WalkUp
from engine.formats.recording import Hints
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from engine.store.profiles import Profile
from game.app import App
from game.games import GAMES
from game.options import Options
from game.scenes.play.cinema import game_scene
from game.ui import Canvas

BASELINE_S = 6
PAUSED_S = ((2, 3), (15, 16))
WORDINGS = {
    r".*eyes open.*": ("rest", None),
    r".*close your eyes.*": ("task", "eyes-closed"),
    r"Relax: .*": ("task", "relax"),
    r"A little of each.*": ("between", None),
}


def instructions_among(texts):
    return {asked for text in texts for wording, asked in WORDINGS.items() if re.fullmatch(wording, text, re.I)}


@pytest.fixture
def watch(monkeypatch):
    """Plays a round, and gives a row for each decision: its time, and then the screen, the sounds and the intent."""
    texts, sounds, intents = [], [], [None]
    text, intend = Canvas.text, Simulator.intend
    monkeypatch.setattr(Canvas, "text", lambda canvas, *a, **k: texts.append(a[0]) or text(canvas, *a, **k))
    monkeypatch.setattr(Simulator, "intend", lambda person, *a: intents.append(a[0]) or intend(person, *a))

    def play(game, profile):
        source = SourceSpec(hints=Hints(128, ("Fz", "O1", "O2")), speed=float("inf"), seed=2)
        with App(Options(source, headless=True, autopilot=True, size=(320, 180)), profile) as app:
            monkeypatch.setattr(app.audio, "play", sounds.append)
            scene = game_scene(app, app.player, game, decoder=WalkUp(BASELINE_S, task="eyes-closed"), seconds=30)
            step, rows = scene.step, []

            def step_and_look(decision):
                step(decision)
                pausing = any(start <= decision.t < end for start, end in PAUSED_S)
                if decision.t in sum(PAUSED_S, ()):
                    assert scene.set_paused(pausing)
                scene.handle(pygame.Event(pygame.MOUSEMOTION, pos=(0, 0)))  # or the cinema's bar would slide away
                scene.draw(app.window.canvas, 1 / 16)
                rows.append((decision.t, list(texts), list(sounds), intents[-1]))
                texts.clear()
                sounds.clear()

            scene.step = step_and_look
            app.run(scene)
            assert scene.rules.done
        return rows

    return play


@pytest.mark.parametrize("game", GAMES)
def test_the_instruction_on_screen_is_the_one_that_is_recorded_sounded_and_obeyed(watch, game):
    profile = Profile.open("Ada")
    rows = watch(game, profile)
    (session,) = profile.sessions()
    notes = [note for note in session.notes() if note["kind"] == "instruction"]
    blocks = [event for event in session.recording().events if event.duration]
    asked = []
    for t, texts, _, intent in rows:
        note = notes[bisect_right([note["t"] for note in notes], t) - 1]
        recorded = (note["asks"], note["task"])
        assert instructions_among(texts) == {recorded} - {("nothing", None)}, (t, texts)
        labels = [block.label for block in blocks if block.onset <= t + 0.01 < block.end]
        assert (labels, intent) == (list(filter(None, [note["task"]])), note["task"]), t
        asked.append(recorded)

    kinds = [kind for kind, _ in groupby(kind for kind, _ in asked)]
    assert kinds[:4] == ["rest", "nothing", "rest", "task"] and kinds.count("nothing") == 3
    assert ("task", "eyes-closed") in asked
    changes = [("nothing", None) not in pair and pair[0] != pair[1] for pair in pairwise(asked)]
    chimes = [bool({"go", "cue"} & set(sounds)) and t != PAUSED_S[1][1] for t, _, sounds, _ in rows[1:]]
    assert chimes == ([False] * len(changes) if GAMES[game].steady else changes)


def test_the_baseline_counts_down_on_a_screen_of_its_own(watch):
    resting = [texts for t, texts, _, _ in watch("balloon", None) if t < BASELINE_S and "Paused" not in texts]
    numbers = [int(text) for texts in resting for text in texts if text.isdigit()]
    assert [number for number, _ in groupby(numbers)] == [6, 5, 3, 2, 1]  # it was paused at 4
    assert not any("lantern" in text or text == "EVIDENCE" for texts in resting for text in texts)
