"""What the screen asks, read from its words alone, against what is stored, sounded and done by the autopilot."""

import re
from bisect import bisect_right
from itertools import groupby, pairwise
from statistics import fmean

import pygame
import pytest

from engine.decoding.walkup import WalkUp
from engine.formats.recording import Hints
from engine.robot.setup import RobotSetup
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from engine.store.profiles import Profile
from game.app import App
from game.games import GAMES
from game.options import Options
from game.scenes.play.cinema import game_scene
from game.ui import Canvas

BASELINE_S = 6
PAUSED_S = ((2, 3), (18, 19))
WORDINGS = {
    r".*eyes open.*": ("rest", None),
    r".*close your eyes.*": ("task", "eyes-closed"),
    r"Relax: .*": ("task", "relax"),
    r"A little of each.*": ("between", None),
}


def instructions_among(texts):
    return {asked for text in texts for wording, asked in WORDINGS.items() if re.fullmatch(wording, text, re.I)}


def close_eyes(app):
    app.player.acquisition.intend("eyes-closed")


def open_eyes(app):
    app.player.acquisition.intend(None)


@pytest.fixture
def watch(monkeypatch):
    """Plays a round, and gives a row for each decision: its time, and then the screen, the sounds and the intent."""
    texts, sounds, intents = [], [], [None]
    text, intend = Canvas.text, Simulator.intend
    monkeypatch.setattr(Canvas, "text", lambda canvas, *a, **k: texts.append(a[0]) or text(canvas, *a, **k))
    monkeypatch.setattr(Simulator, "intend", lambda person, *a: intents.append(a[0]) or intend(person, *a))

    def play(game, profile, steer="direct", paused_s=PAUSED_S, meanwhile=(), each_step=lambda app: None):
        source = SourceSpec(hints=Hints(128, ("Fz", "O1", "O2")), speed=float("inf"), seed=2)
        options = Options(source, robot=RobotSetup(steer=steer), headless=True, autopilot=True, size=(320, 180))
        with App(options, profile) as app:
            monkeypatch.setattr(app.audio, "play", sounds.append)
            scene = game_scene(app, app.player, game, decoder=WalkUp(BASELINE_S, task="eyes-closed"), seconds=30)
            step, rows = scene.step, []

            def step_and_look(decision):
                step(decision)
                pausing = any(start <= decision.t < end for start, end in paused_s)
                if decision.t in sum(paused_s, ()):
                    assert scene.set_paused(pausing)
                if decision.t in meanwhile:
                    meanwhile[decision.t](app)
                each_step(app)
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


def counted(rows):
    return [int(number) for number, _ in groupby(text for _, texts, _, _ in rows for text in texts if text.isdigit())]


def resting(rows):
    return [row for row in rows if instructions_among(row[1]) == {("rest", None)}]


def test_the_baseline_counts_down_on_a_screen_of_its_own_and_begins_again_after_a_pause(watch):
    rows = resting(watch("balloon", None))
    assert counted(rows) == [6, 5, 7, 6, 5, 4, 3, 2, 1]
    assert not any("lantern" in text or text == "EVIDENCE" for _, texts, _, _ in rows for text in texts)


def test_nothing_that_was_done_during_a_pause_is_in_the_baseline(watch):
    """The person closes their eyes for a pause that outlasts the baseline, which would then hide closed eyes."""
    watch("face", profile := Profile.open("Ada"), paused_s=((1, 12),), meanwhile={1: close_eyes, 10: open_eyes})
    (session,) = profile.sessions()
    blocks = [event for event in session.recording().events if event.duration]
    assert blocks[0].onset >= 12 + BASELINE_S
    readings = [each for each in session.decisions() if each.probs]
    closed = [each for each in readings for b in blocks if b.label == "eyes-closed" and b.onset + 3 < each.t < b.end]
    assert fmean(each.state == "eyes-closed" for each in closed) > 0.8


def test_rest_is_asked_for_and_counted_down_whenever_the_rover_s_pointer_measures_it(watch):
    def steer_anew(app):
        app.robot.choose(steer="pointer")

    def look(app):
        stages.append(app.robot.pointer.stage)

    stages = []
    rows = watch("rover", None, steer="pointer", paused_s=(), meanwhile={40: steer_anew}, each_step=look)
    for (t, texts, _, intent), stage in zip(rows, stages, strict=True):
        if stage == "measuring" and t != 40:
            assert (instructions_among(texts), intent) == ({("rest", None)}, None), t
    assert counted(resting(rows)) == [*range(BASELINE_S + 20, 0, -1), *range(20, 0, -1)]
