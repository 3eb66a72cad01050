"""While somebody watches, training is done by the worker process, and comes out the same."""

import math
import os
from contextlib import closing

import psutil
import pytest

from engine.formats import Hints
from engine.runtime.pipeline import Pipeline
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from engine.store.profiles import Profile
from engine.store.simulator_models import simulator_model
from engine.training.coach import Coach
from engine.training.plan import Plan
from engine.worker.process import Worker, offload
from game.app import App
from game.background import Background
from game.kiosk.start import KioskStart
from game.options import Options
from game.scenes.home.menu import MainMenu
from game.scenes.session import start_session
from tests.support.runs import CLASSES
from training_protocols.library import load_protocol

HINTS = Hints(128, ("Fz", "C3", "C4", "O1"))

ADAPTING = """title = "Mine"
[model]
decoder = "band-lda"
[[stage]]
repeat = 2
train_after = true
block = [{label = "relax", seconds = 7}, {label = "arithmetic", seconds = 7}]
[[stage]]
use = "adapt"
feedback = "bars"
block = [{label = "relax", seconds = 5}, {label = "arithmetic", seconds = 5}]
"""
AT_THE_PEAK = """title = "Mine"
[band]
reward = [10, 12]
at = ["O1"]
alpha_peak = true
[[stage]]
use = "baseline"
block = [{label = "baseline", seconds = 24}]
[[stage]]
feedback = "balloon"
block = [{label = "up", seconds = 4}]
"""


@pytest.fixture
def answers(monkeypatch):
    """Whether the worker answered, for each job that it was given."""
    answered = []
    ask = Worker.ask

    def noting(worker, job):
        answer = ask(worker, job)
        answered.append(answer is not None)
        return answer

    monkeypatch.setattr(Worker, "ask", noting)
    return answered


def in_background(work, hurried):
    results = []
    with closing(Background(lambda: hurried)) as background:
        background.start(work, results.append)
        while background.busy:
            background.finish(1)
    return results[0]


@pytest.mark.parametrize(
    ("headless", "speed", "watched"), [(False, 1, True), (True, 1, False), (False, math.inf, False)]
)
def test_only_a_watched_app_has_a_worker_from_after_its_first_frame_until_it_closes(headless, speed, watched):
    def started():
        return set(psutil.Process().children()) - others

    others = set(psutil.Process().children())
    source = SourceSpec(hints=HINTS, speed=speed)
    trained_in = []
    with App(Options(source, headless=headless, size=(640, 360))) as app:
        app.scenes.push(MainMenu(app, app.player, KioskStart))
        assert not any(map(is_worker, started()))
        app.frame()
        workers = list(filter(is_worker, started()))
        assert len(workers) == watched
        app.player.acquisition.connect(source)
        app.in_background(lambda: offload(os.getpid), trained_in.append)
        while app.background.busy:
            app.background.finish(1)
        assert (trained_in != [os.getpid()]) == watched
    assert not any(worker.is_running() for worker in workers)


def is_worker(process):
    """The audio has a child too, for a moment, at the usual priority."""
    try:
        return process.nice() != psutil.Process().nice()
    except psutil.NoSuchProcess:
        return False


def test_a_coach_and_the_simulated_person_get_the_same_models(runs, answers, tmp_path, monkeypatch):
    def work():
        run = runs[0]
        coach = Coach(Plan(CLASSES), run.rate, run.channels, earlier=runs[1:])
        assert coach.retrain()
        models = [coach.model, simulator_model(Simulator(channels=("Fz", "O1")), CLASSES)]
        pipelines = [Pipeline(run.rate, run.channels, model) for model in models]
        return [[each.probs for each in pipeline.push(run.read(0, 2000))] for pipeline in pipelines]

    in_place = in_background(work, hurried=True)
    monkeypatch.setenv("MINDPILOT_HOME", str(tmp_path))  # where the simulator's model is not cached yet
    assert in_background(work, hurried=False) == in_place
    assert answers == [True, True]


@pytest.mark.parametrize(("text", "jobs"), [(ADAPTING, 3), (AT_THE_PEAK, 1)], ids=["adapting", "alpha peak"])
def test_a_protocol_gives_the_same_result(text, jobs, answers, tmp_path, monkeypatch):
    def result(name):
        source = SourceSpec(hints=HINTS, speed=math.inf, seed=1)
        with App(Options(source, headless=True, autopilot=True), Profile.open(name)) as app:
            app.run(start_session(app, app.player, load_protocol(path)))
        assert app.result["completed"]
        notes = app.player.stored_profile.sessions()[0].notes()
        adapts = len({note.get("threshold_uv") for note in notes}) > 5
        assert adapts == (text is AT_THE_PEAK)
        return app.result | {"session": None, "profile": None}

    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-8")
    in_place = result("Ada")
    monkeypatch.setattr("game.app.Background", lambda _: Background(lambda: False))
    assert result("Bo") == in_place
    assert answers == [True] * jobs
