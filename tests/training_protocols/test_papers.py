"""The five papers' protocols, without a window. tests/game/scenes/session/test_session.py runs each to its end."""

import re
from collections import Counter
from dataclasses import replace

import pytest

from engine.artifacts.detectors import DETECTORS, make_detector
from engine.errors import MindpilotError
from engine.sources.simulator import Simulator
from engine.store.profiles import Profile
from engine.training.plan import Plan
from engine.training.training_set import TrainingSet
from engine.training.trials import Trial, score_block
from tests.conftest import ROOT
from training_protocols.learning import ProtocolLearner
from training_protocols.library import PAPERS, adjusted, load_protocol, protocol_names
from training_protocols.preflight import first_decoder, fit_model_to_headset
from training_protocols.result import SessionResult
from training_protocols.schedule import schedule
from training_protocols.schema import NEED_NO_CUES

MUSE = ("TP9", "AF7", "AF8", "TP10")
NO_FOREHEAD = ("C3", "C4", "P3", "P4")


def test_each_has_its_paper_s_decoder_and_detector():
    papers = {name: protocol for name in protocol_names() if (protocol := load_protocol(name)).paper}
    assert set(papers) == set(PAPERS)
    assert {name: (each.model.decoder, each.artifacts, each.paper.year) for name, each in papers.items()} == {
        "tschuor": ("band-fisher", "default", 2002),
        "achanccaray": ("wavelet-pnn", "kurtosis-pnn", 2009),
        "semin": ("csp-mlp", "default", 2017),
        "baztarrica": ("ambiguity-mahalanobis", "frontal-energy", 2002),
        "mishra": ("neo-kmeans", "default", None),
    }
    assert papers["tschuor"].stage == load_protocol("relax-excite").stage


def test_semin_s_cues_last_three_and_a_half_seconds_and_come_without_warning():
    steps = schedule(load_protocol("semin"), 0)
    assert {(step.label, step.seconds) for step in steps if step.label} == {("go", 3.5), ("no-go", 3.5)}
    assert {step.seconds for step in steps if step.kind == "gap"} == {1.75, 1.875, 2, 2.125, 2.25}
    assert all(step.kind != "instruction" for step in steps)


def test_achanccaray_s_two_tests_are_alike_and_each_follows_a_training():
    steps = schedule(load_protocol("achanccaray"), 0)
    course = list(dict.fromkeys((step.stage.title, step.kind == "train") for step in steps))
    assert [title if not learns else "learn" for title, learns in course] == [
        *("Blinks and clenches", "Training", "learn", "Test before", "Mutual adaptation", "learn", "Test after")
    ]
    before, after = (stage for stage in load_protocol("achanccaray").stage if stage.use == "test")
    assert (before.block, before.repeat, before.feedback) == (after.block, after.repeat, "none")


def test_adaptation_learns_from_its_correct_trials_and_never_from_a_test():
    run = Simulator(rate=128, channels=NO_FOREHEAD, seed=2).record([("go", 6), ("no-go", 6)] * 4)
    learner = ProtocolLearner(adjusted(load_protocol("semin"), "band-lda"), Profile.open("sam"))
    windows = TrainingSet.of([run], Plan(decoder="band-lda")).examples.X[-8:]

    def after(use, verdict):
        """What the model says of some windows, when the last two blocks had this use and this verdict."""
        blocks = [score_block(event, [], "train") for event in run.events]
        for index in (-2, -1):
            trial = Trial(label := blocks[index].event.label, {label if verdict else "other": 1.0}, Counter(), 0)
            blocks[index] = replace(blocks[index], use=use, trials=(trial,))
        model = learner.learn(run, blocks)
        return model.skill, model.scores(windows).tolist()

    tested, missed, adapted = after("test", True), after("adapt", False), after("adapt", True)
    assert tested == missed and adapted[1] != tested[1]
    assert adapted[0] == tested[0] and adapted[0].blocks == 6


def test_the_default_detector_stands_in_for_nets_that_cannot_learn(tmp_path):
    run = Simulator(rate=128, channels=MUSE).record([("left", 8), ("relax", 8)])  # no blink was cued
    protocol = load_protocol("achanccaray").with_tasks(["left", "relax"])
    blocks = [score_block(event, [], "train") for event in run.events]
    model = ProtocolLearner(protocol, Profile.open("sam")).learn(run, blocks)
    result = SessionResult(protocol, tmp_path, blocks, model=model).summary()
    assert (result["decoder"], result["artifacts"]) == ("wavelet-pnn", "default")
    assert any("the default stood in" in line for line in result["words"])


def test_a_block_s_own_settings_come_before_every_block_s_and_those_before_the_borrowed(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(
        """
        title = "Mine"
        [[stage]]
        like = "motor-imagery/Training"
        every_block = { seconds = 3 }
        block = [{ like = "left", seconds = 2 }, { like = "feet", optional = false }, { label = "new" }]
        """,
        encoding="utf-8",
    )
    (stage,) = load_protocol(path).stage
    blocks = [(block.label, block.seconds, block.gap, block.picture) for block in stage.block]
    assert blocks == [("left", 2, 1.5, "left-hand"), ("feet", 3, 1.5, "feet"), ("new", 3, 0, "cross")]
    assert (stage.title, stage.repeat) == ("Training", 12)


def test_the_borrowing_example_in_the_docs_loads(tmp_path):
    page = (ROOT / "docs" / "protocols.md").read_text(encoding="utf-8")
    (tmp_path / "example.toml").write_text(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[1], encoding="utf-8")
    cued = [
        (step.stage.use, step.label, step.seconds) for step in schedule(load_protocol(tmp_path / "example.toml"), 0)
    ]
    assert (cued.count(("train", "hand", 4)), cued.count(("test", "feet", 4))) == (20, 5)


def test_fewer_tasks_keep_their_actions_while_one_still_goes_forward():
    protocol = load_protocol("mishra")
    assert protocol.with_tasks(["feet", "fists"]).actions == {"feet": "forward", "fists": "back"}
    assert protocol.with_tasks(["rest", "fists"]).actions == {}


@pytest.mark.parametrize("name", DETECTORS)
def test_the_detectors_that_need_no_cues_are_those_that_do_not_learn_and_ica(name):
    assert (name in NEED_NO_CUES) == (name == "ica" or not make_detector(name).learns)


@pytest.mark.parametrize("channels", [MUSE, NO_FOREHEAD, ("Ch1", "Ch2")])
@pytest.mark.parametrize("name", PAPERS)
def test_each_starts_on_a_headset_without_its_electrodes(name, channels):
    source = Simulator(rate=256, channels=MUSE[: len(channels)])
    source.channels = channels
    fitted, _ = fit_model_to_headset(load_protocol(name), channels)
    first_decoder(fitted, source, Profile.open("sam"))
    assert fitted.cues_artifacts == (channels == MUSE and name in ("achanccaray", "baztarrica"))


def test_what_a_headset_lacks_is_said():
    def said(name, channels):
        return " ".join(fit_model_to_headset(load_protocol(name), channels)[1])

    assert "no electrode near C3" in said("semin", MUSE) and not said("semin", NO_FOREHEAD)
    assert "no C3, C4, P3, P4, O1, O2, so the decoder reads TP9, TP10" in said("baztarrica", MUSE)
    assert "default artifact detector stands in" in said("achanccaray", NO_FOREHEAD)


def test_nets_without_a_forehead_electrode_are_refused_before_the_session():
    protocol = adjusted(load_protocol("five-tasks"), artifacts="kurtosis-pnn")
    with pytest.raises(MindpilotError, match="at or near Fp1"):
        first_decoder(protocol, Simulator(rate=128, channels=NO_FOREHEAD), Profile.open("sam"))
