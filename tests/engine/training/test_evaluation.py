import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from engine.runtime.decision import Decision
from engine.signals import Event
from engine.training.evaluation.confounds import confound_accuracies
from engine.training.evaluation.figures import bits_per_choice, chance_limit, figures_of
from engine.training.folds import split
from engine.training.plan import Plan
from engine.training.proof import measure_skill
from engine.training.training_set import TrainingSet
from engine.training.trials import false_starts_per_min, score_block


def test_figures_of_a_worked_example():
    def decision(t):
        if t > 15:
            return Decision(t, blocked="muscle")
        return Decision(
            t, {"rest": 0.1, "go": 0.9} if t > 8 else {"rest": 0.9, "go": 0.1}, command="go" if t > 8 else None
        )

    classes, cues = ("rest", "go"), [Event(0, 10, "rest"), Event(10, 10, "go")]
    decisions = [decision(k / 2) for k in range(1, 41)]
    blocks = [score_block(cue, decisions, "test") for cue in cues]
    false_starts = false_starts_per_min([(cues, decisions)], "rest")
    figures = figures_of(blocks, classes, replace(measure_skill(blocks, classes), false_starts_per_min=false_starts))
    # 16 moments a block. Rest: the last 4 are wrong. Go: 6 are right, and 10 are blocked and earn a half.
    assert figures["confusion"] == [[12 / 16, 4 / 16], [5 / 16, 11 / 16]]
    assert figures["accuracy"] == 23 / 32
    assert figures["specificity"] == [11 / 16, 12 / 16]
    assert (figures["blocked"], figures["false_starts_per_min"], figures["trials"]) == (10 / 32, 6, 2)


def test_closed_forms():
    assert bits_per_choice(1, 4) == pytest.approx(2)
    assert bits_per_choice(0.89, 2) == pytest.approx(0.5, abs=0.001)
    assert bits_per_choice(0.2, 2) == 0
    assert chance_limit(20, 2) == 0.7  # 15 or more of 20 has p = 0.021, and 14 or more p = 0.058


def test_one_run_is_held_out_by_whole_blocks_each_once(runs):
    examples = TrainingSet.of(runs[:1], Plan(("relax", "arithmetic"))).examples
    by, masks = split(examples)
    assert by == "block" and (np.sum(masks, axis=0) == 1).all()
    tested = [set(examples.block[held & examples.settled]) for held in masks]
    assert sorted(block for blocks in tested for block in blocks) == list(range(len(runs[0].events)))
    for held, blocks in zip(masks, tested, strict=True):
        assert not blocks & set(examples.block[~held & examples.settled])


def test_muscle_that_follows_the_cue_is_noticed(runs):
    def tensed(run):
        eeg, t = run.read(0, run.samples), np.arange(run.samples) / run.rate
        eeg[2] += 5 * np.sin(2 * np.pi * 75.3 * t) * (t % 16 >= 8)
        return replace(run, read=lambda start, stop: eeg[:, start:stop])

    classes, channels = ("relax", "arithmetic"), runs[0].channels
    assert confound_accuracies(runs, classes, channels)["above_30_hz"] < 0.7
    assert confound_accuracies([tensed(run) for run in runs], classes, channels)["above_30_hz"] > 0.95


@pytest.fixture
def people(edfs, tmp_path):
    for name in ("ann", "[bold]bo", "broken"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "run-9.edf").write_bytes(b"0" * 100)
    for path in edfs[:2]:
        shutil.copy(path, tmp_path / "ann")
    shutil.copy(edfs[2], tmp_path / "[bold]bo")
    return tmp_path


def test_a_bad_file_is_reported_and_loses_nothing_else(cli, people):
    done = cli("evaluate", people)
    assert "held out by block and by run" in done.stdout
    assert "[bold]bo" in done.stdout and "ann" in done.stdout
    assert done.stderr.count("run-9.edf") == 3


def test_a_cluster_and_local_processes_give_the_same_figures(spawn, edfs):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        ways = (["--jobs", 2], ["--cluster", cluster.scheduler_address])
        reports = [json.loads(spawn("evaluate", *edfs[:2], "--json", *way).communicate()[0]) for way in ways]
    assert reports[0] == reports[1]
    low, high = reports[0]["decoders"][0]["interval"]
    assert 0.5 < low < reports[0]["accuracy"] <= high
