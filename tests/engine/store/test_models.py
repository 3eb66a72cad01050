import json
import pickle

import numpy as np
import pytest

from engine.errors import MindpilotError
from engine.runtime.pipeline import Pipeline
from engine.store.models import load_model, save_model


@pytest.fixture
def saved(model, tmp_path):
    save_model(model, tmp_path / "m.npz")
    return tmp_path / "m.npz"


def rewrite(path, edit):
    with np.load(path) as file:
        arrays = dict(file)
    header = json.loads(str(arrays["header"]))
    edit(header, arrays)
    np.savez(path, **arrays | {"header": np.array(json.dumps(header))})


def test_a_loaded_model_decides_as_the_saved_one(model, saved, runs):
    loaded, eeg = load_model(saved), runs[2].read(0, 1024)
    assert (loaded.classes, loaded.skill, loaded.thresholds) == (model.classes, model.skill, model.thresholds)
    assert Pipeline(256, model.channels, loaded).push(eeg) == Pipeline(256, model.channels, model).push(eeg)


def test_a_newer_format_is_refused_as_newer(saved):
    rewrite(saved, lambda header, _: header.update(version=99))
    with pytest.raises(MindpilotError, match=r"newer.*update mindpilot"):
        load_model(saved)


def test_a_file_can_name_only_the_program_s_own_parts(saved):
    rewrite(saved, lambda header, _: header["model"].update(part="pathlib:Path"))
    with pytest.raises(MindpilotError, match="lacks"):
        load_model(saved)


def test_arrays_that_do_not_fit_together_are_refused(saved):
    rewrite(saved, lambda _, arrays: arrays.update({name: np.ones(3) for name in arrays}))
    with pytest.raises(MindpilotError, match="damaged"):
        load_model(saved)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:400] + bytes(200) + content[600:],
        lambda content: pickle.dumps({"header": 1}),
    ],
)
def test_a_damaged_file_is_refused(saved, spoil):
    saved.write_bytes(spoil(saved.read_bytes()))
    with pytest.raises(MindpilotError, match="damaged"):
        load_model(saved)


def test_a_renamed_setting_keeps_its_stored_key(model, saved):
    def edit(header, _):
        stored = header["model"]["settings"]["calibration"]["settings"]
        assert list(stored) == ["gain", "typical", "shares", "firmness"]
        assert stored["firmness"] == model.calibration.evidence_weight
        stored["firmness"] = 3.5

    rewrite(saved, edit)
    assert load_model(saved).calibration.evidence_weight == 3.5
