"""The same person, on the same EEG, sits a session in each arm."""

import hashlib
import itertools
import json
import re
import time
from dataclasses import replace

import numpy as np
import pygame
import pytest

from engine.decoding.band import Band
from engine.runtime.pipeline import Pipeline
from engine.sources.simulator import Simulator
from engine.store.profiles import Profile
from engine.store.sessions import Session
from engine.store.summary import SessionSummary
from game.console import Console
from game.scenes.session.result import ResultScene
from game.scenes.session.run import RunScene
from training_protocols.studies.design import Design
from training_protocols.studies.study import Study

CLOCK = re.compile(rb"\d{4}-\d\d-\d\d[T_ ]\d\d[-:]\d\d(:\d\d)?|\d{20}")


def seed_that_begins_with(arm, study_file, **design):
    paths = (study_file(seed=seed, **design) for seed in itertools.count())
    return next(path for path in paths if Design.load(path).arm_at(0).name == arm)


@pytest.fixture
def sit(cli, sim, study_file, tmp_path, monkeypatch):
    """Gives the decisions of a session in that arm, and all else that anyone could see of it.

    The feedback values are made the same on their way into the scene, so all else must be the same to the byte.
    """
    step, leave, decisions, frames = RunScene.step, ResultScene.leave, [], []

    def photograph(app):
        for layer in (app.scenes.top, *app.overlays):
            layer.draw(app.window.canvas, 0.5)
        frames.append(hashlib.sha256(pygame.image.tobytes(app.window.canvas.surface, "RGB")).hexdigest())

    def watched(console, decision, step=Console.step):
        """The trainer's window gets the arm's real decisions, and its trainer tries the keys."""
        step(console, decision)
        if decision.t == 12:
            for key in (pygame.K_RIGHT, pygame.K_h, pygame.K_PLUS):
                console.handle(pygame.Event(pygame.KEYDOWN, key=key))
        if decision.t % 4 == 0:
            frames.append(hashlib.sha256(pygame.image.tobytes(console.picture(), "RGB")).hexdigest())

    def levelled_step(scene, decision):
        decisions.append(decision)
        assert scene.app.robot.locked
        if decision.t == 9:
            scene.handle(pygame.Event(pygame.KEYDOWN, key=pygame.K_UP))  # an operator tries the threshold
        if decision.t in (10, 38):
            scene.app.player.acquisition.simulator.clench(decision.t + 1)
        first = next(iter(decision.probs or ()), None)
        probs = decision.probs and dict.fromkeys(decision.probs, 0.5)
        step(scene, replace(decision, probs=probs, state=first, level=0.6, command=first))
        if decision.t % 2 == 0 and scene.app.scenes.top is scene:
            photograph(scene.app)

    def leave_on_the_second(scene, leave=RunScene.leave):
        """A fast source runs a little ahead of the game, by an amount that varies."""
        thread, end = scene.app.player.acquisition.thread, round(scene.app.player.acquisition.now) + 2
        thread.hold_at(end)
        while thread.pipeline.seconds < end:
            time.sleep(0.005)
        leave(scene)

    monkeypatch.setattr(Console, "step", watched)
    monkeypatch.setattr(RunScene, "step", levelled_step)
    monkeypatch.setattr(RunScene, "leave", leave_on_the_second)
    monkeypatch.setattr(ResultScene, "leave", lambda scene: (photograph(scene.app), leave(scene)))
    monkeypatch.setattr("secrets.token_hex", lambda _: "c0dec0dec0de")

    def sit(arm, **design):
        decisions.clear()
        frames.clear()
        path, folder = seed_that_begins_with(arm, study_file, **design), tmp_path / arm
        folder.mkdir()
        monkeypatch.chdir(folder)
        monkeypatch.setenv("MINDPILOT_HOME", "home")
        said = [
            cli("study", "enrol", path, "--profile", "Kim"),
            cli(
                "study", "run", path, "--profile", "Kim", *sim, "--seed", 5, "--size", "480x270", "--json", "--console"
            ),
            cli("study", "status", path, "--json"),
            cli("report", "--profile", "Kim", "--out", "report.html"),
            cli("export", "--study", path, "--bids", "bids", "--csv", "csv"),
        ]
        seen = {f"command {n}": (done.stdout + done.stderr).encode() for n, done in enumerate(said)}
        seen |= {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
        seen = {CLOCK.sub(b"", name.encode()): CLOCK.sub(b"", content) for name, content in seen.items()}
        for name in seen:
            if b"studies" in name:  # the seeds differ, and so do the study files' fingerprints
                seen[name] = re.sub(rb'"study file": "\w+"', b"", seen[name])
            elif name.endswith(b".npz"):  # a zip file holds the time
                seen[name] = {key: value.tobytes() for key, value in np.load(next(folder.rglob("*.npz"))).items()}
        return list(decisions), seen | {"frames": list(frames)}

    return sit


@pytest.mark.parametrize(("protocol", "shams"), [("rhythm", ("offband", "yoked")), ("tasks", ("yoked",))])
def test_the_arms_differ_in_the_feedback_values_and_in_nothing_else(sit, protocol, shams):
    real, seen = sit("veridical", protocol=protocol, shams=shams)
    assert len(set(seen["frames"])) > 8
    assert any(name.endswith(b"notes.jsonl") and b'"feedback"' in seen[name] for name in seen if name != "frames")
    assert any(decision.blocked == "muscle" for decision in real)
    for arm in shams:
        sham, seen_too = sit(arm, protocol=protocol, shams=shams)
        assert seen_too.keys() == seen.keys()
        assert [name for name in seen if seen_too[name] != seen[name]] == []
        assert [_all_but_values(each) for each in sham] == [_all_but_values(each) for each in real]
        assert np.mean([a.level != b.level for a, b in zip(real, sham, strict=True) if a.probs]) > 0.95
        for before, after in itertools.pairwise(sham):
            assert not after.blocked or (after.level, after.command) == (before.level, None)


def _all_but_values(decision):
    return decision.t, decision.blocked, decision.amplitude, list(decision.probs or ())


def test_unblinding_shows_the_arm_and_the_persons_own_rhythm(cli, sim, lab, study_file, tmp_path):
    path = seed_that_begins_with("offband", study_file)
    cli("study", "enrol", path, "--profile", "Kim")
    cli("study", "run", path, "--profile", "Kim", *sim, "--seed", 1)
    (session,) = Profile.existing("Kim").sessions()
    assert SessionSummary(session).amplitudes() == dict.fromkeys(("before", "during", "after"))
    assert all(decision.amplitude is None for decision in session.decisions())

    cli("study", "unblind", path, "--yes")
    # The same seed gave the same EEG outside the study, where the amplitude was measured live.
    live = json.loads(min(lab.glob("home/profiles/*/sessions/*/session.json")).read_text())["results"]["band"]
    for when, microvolts in SessionSummary(session).amplitudes().items():
        assert microvolts == pytest.approx(live[f"{when}_uv"], rel=0.02)
    cli("report", "--profile", "Kim", "--out", tmp_path / "kim.html")
    assert "this person was in offband" in (tmp_path / "kim.html").read_text("utf-8")
    cli("export", "--study", path, "--csv", tmp_path / "csv")
    assert ",pilot,offband," in (tmp_path / "csv" / "sessions.csv").read_text()


def test_a_replayed_sham_shows_the_donors_block_of_the_task_that_is_cued(cli, sim, lab, study_file):
    path = seed_that_begins_with("yoked", study_file, protocol="tasks", shams=("yoked",))
    cli("study", "enrol", path, "--profile", "Kim")
    cli("study", "run", path, "--profile", "Kim", *sim, "--seed", 2)

    def levels(session):
        blocks = [note for note in session.notes() if note["kind"] == "block" and note["use"] == "test"]
        read = [each for each in session.decisions() if each.probs]
        return {one["label"]: {each.level for each in read if 0 < each.t - one["t"] <= 8} for one in blocks}

    donor = levels(Session(sorted(lab.glob("home/profiles/*/sessions/*"))[1]))
    sham = levels(Profile.existing("Kim").sessions()[0])
    assert list(sham) == list(donor)[::-1]  # the cues came in the other order
    for task, shown in sham.items():
        assert len(shown & donor[task]) > 0.8 * len(shown)


def test_a_control_band_follows_that_band_and_not_the_trained_one(study_file):
    study = Study(seed_that_begins_with("offband", study_file))
    person = Simulator(rate=128, channels=("Fz", "O1", "O2"), seed=1)
    eeg = person.record([("rest", 10)]).read(0, 1280)
    conditions, _ = study.conditions(study.enrol("Kim"), 128, person.channels)
    decoders = conditions.through(Band((8, 12), ("O1",))), Band((16, 20), ("O1",))
    shown, control = ([each.level for each in Pipeline(128, person.channels, one).push(eeg)] for one in decoders)
    assert shown == control
    assert np.std(shown) > 0.05
