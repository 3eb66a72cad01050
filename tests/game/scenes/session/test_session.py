import json
import math
import re
from pathlib import Path

import mne
import pygame
import pytest

from engine.decoding.band import Band
from engine.decoding.model import Model
from engine.decoding.registry import DEFAULT_DECODER
from engine.formats import Hints
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from engine.store.sessions import Session
from game.app import App
from game.options import Options
from game.scenes.session import start_session
from game.scenes.session.result import ResultScene
from game.scenes.session.run import RunScene
from game.scenes.session.task_choice import TaskChoice
from tests.conftest import ROOT
from training_protocols.library import load_protocol, protocol_names
from training_protocols.schedule import schedule
from training_protocols.schema import Protocol
from training_protocols.session import Conditions

CHANNELS = ("Fp1", "Fp2", "Fz", "C3", "C4", "P3", "P4", "O1")
SMALL_HEADSET = ("--rate", 128, "--channels", ",".join(CHANNELS))
UNATTENDED = ("--profile", "sam", "--autopilot", "--headless", "--speed", "max", "--seed", 1, "--json", *SMALL_HEADSET)


class Attended(Options):
    unattended = False


def open_app(kind=Options, **traits):
    source = SourceSpec("sim", Hints(rate=128, channels=CHANNELS), {"clenches": "0", **traits}, speed=math.inf, seed=1)
    return App(kind(source, headless=True, autopilot=True, size=(640, 360)), Profile.open("sam"))


def run_until(app, reached):
    while app.running and not reached():
        app.frame()
    app.scenes.top.draw(app.window.canvas, 0.1)


def press(app, *keys):
    for key in keys:
        pygame.event.post(pygame.event.Event(pygame.KEYDOWN, key=key))
        app.frame()


def begin(app, protocol, *choosing):
    """Through the signal check and the briefing, by keyboard."""
    app.scenes.push(start_session(app, app.player, protocol))
    run_until(app, lambda: app.scenes.top.check.passed)
    press(app, pygame.K_RETURN)
    run_until(app, lambda: isinstance(app.scenes.top, TaskChoice))
    press(app, *choosing, pygame.K_RETURN)
    return app.scenes.top.conductor


def events_in_mne(folder):
    notes = mne.io.read_raw_brainvision(Path(folder) / "eeg.vhdr", verbose="error").annotations
    return [(note["description"].split("/")[-1], note["onset"], note["duration"]) for note in notes]


def shortened(protocol, repeat=2):
    table = protocol.model_dump()
    table["model"]["skip"] = 0
    for stage in table["stage"]:
        rounds = repeat * (3 if stage["block"][0]["seconds"] < 4 else 1)  # a brief trial has few windows
        once = stage["feedback"] != "none" or stage["use"] == "test"
        stage |= {"repeat": 1 if once else min(rounds, stage["repeat"]), "intro_seconds": 1}
        seconds = 7.0 if protocol.trains and stage["use"] == "train" else 5.0
        for block in stage["block"]:
            brief = {"instructions": block["instructions"][:1], "instruction_seconds": 0.25, "jitter": 0}
            block |= {"seconds": min(block["seconds"], seconds), "gap": min(block["gap"], 1), **brief}
    return Protocol.check(table, "test")


def check_comparison(result, protocol):
    own, default, model = result["held_out"], result["default"]["held_out"], Profile.open("sam").model()
    assert result["decoder"] == result["kept_decoder"] == model.decoder == protocol.model.decoder
    assert result["artifacts"] == protocol.artifacts
    assert result["default"]["decoder"] == DEFAULT_DECODER and own["trials"] and default["trials"]
    taught = sum(step.stage.use == "train" for step in schedule(protocol, 1) if step.label)
    assert max(own["blocks"], default["blocks"]) <= taught
    assert model.actions == result["actions"] == {task: protocol.model.actions[task] for task in protocol.tasks}
    assert Session(Path(result["session"])).header["results"]["default"] == result["default"]
    if protocol.name == "achanccaray":
        tests = [result["adaptation"][when]["trials"] for when in ("before", "after")]
        assert min(tests) > 0 and sum(tests) == result["test"]["trials"]


@pytest.mark.parametrize("name", protocol_names())
def test_every_protocol_runs_to_its_end_and_mne_finds_its_blocks(name):
    protocol, drawn = shortened(load_protocol(name)), set()
    with open_app() as app:
        app.scenes.push(start_session(app, app.player, protocol))
        while app.running:
            app.frame()
            step = isinstance(app.scenes.top, RunScene) and app.scenes.top.conductor.runner.step
            if step and (look := (step.kind, step.label, step.stage.title)) not in drawn:
                drawn.add(look)
                app.scenes.top.draw(app.window.canvas, 0.1)
        app.scenes.top.draw(app.window.canvas, 0.1)
    assert (app.result["completed"], app.result["trouble"]) == (True, None)
    assert app.result["model_saved"] == protocol.trains
    planned = [(step.label, step.seconds) for step in schedule(protocol, 1) if step.label]
    assert [(label, length) for label, _, length in events_in_mne(app.result["session"])] == planned
    if protocol.band:
        assert min(app.result["band"][key] for key in ("before_uv", "during_uv", "after_uv")) > 0
    if protocol.paper:
        check_comparison(app.result, protocol)
    if name == "five-tasks":
        assert app.result["detectors"]["default"]["accuracy"] is None
    if protocol.cues_artifacts:
        assert app.result["detectors"][protocol.artifacts]["right"]["clench" if name != "baztarrica" else "blink"]


def test_quick_start_leaves_a_model_that_works_and_a_record_of_the_feedback(cli):
    result = json.loads(cli("session", "quick-start", *UNATTENDED).stdout)
    assert result["held_out"]["above_chance"] and "That is above chance." in result["words"][0]
    assert Profile.open("sam").model().classes == ("relax", "arithmetic")
    events = events_in_mne(result["session"])
    assert events[:2] == [("relax", 8.0625, 16), ("arithmetic", 26.0625, 16)]
    shown = [note for note in Session(Path(result["session"])).notes() if note["kind"] == "feedback"]
    assert min(note["t"] for note in shown) == events[2][1]
    at_the_end = {label: [n["value"] for n in shown if on + 8 < n["t"] < on + 16] for label, on, _ in events[2:]}
    assert sum(at_the_end["relax"]) > 1.5 * sum(at_the_end["arithmetic"])


def test_a_person_whose_states_do_not_differ_is_told_so_and_offered_eyes_closed():
    with open_app(Attended, difficulty="1") as app:
        begin(app, shortened(load_protocol("mental-tasks"), repeat=3))
        run_until(app, lambda: isinstance(app.scenes.top, ResultScene))
        assert not app.result["held_out"]["above_chance"] and "eyes-closed" in app.result["words"][1]
        press(app, pygame.K_RETURN)
        run_until(app, lambda: app.scenes.top.check.passed)
        press(app, pygame.K_RETURN)
        assert app.scenes.top.title == "Eyes closed"


def test_the_example_in_the_docs_runs_and_repeats_with_its_seed(cli, tmp_path):
    page = (ROOT / "docs" / "protocols.md").read_text(encoding="utf-8")
    path = tmp_path / "rotate.toml"
    path.write_text(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1], encoding="utf-8")
    first, second = (json.loads(cli("session", path, *UNATTENDED).stdout) for _ in range(2))
    assert (first["completed"], first["rest"], first["test"]["trials"]) == (True, "rest", 1)
    assert Session(Path(first["session"])).decisions() == Session(Path(second["session"])).decisions()


def test_tasks_are_chosen_before_and_after():
    with open_app(Attended, difficulty="0") as app:
        without_letter = (pygame.K_UP, pygame.K_RETURN, pygame.K_DOWN)
        begin(app, shortened(load_protocol("mental-tasks"), repeat=4), *without_letter)
        run_until(app, lambda: isinstance(app.scenes.top, ResultScene))
        assert app.player.stored_profile.model().classes == ("baseline", "multiplication", "counting", "rotation")
        press(app, pygame.K_RETURN)
        assert app.scenes.top.ticked == set(app.result["best_tasks"])
        for task in app.scenes.top.ticked ^ {"baseline", "rotation"}:
            app.scenes.top.toggle(task)
        press(app, pygame.K_RETURN)
        run_until(app, lambda: isinstance(app.scenes.top, ResultScene))
        assert (app.player.stored_profile.model().classes, app.player.stored_profile.model().rest) == (
            ("baseline", "rotation"),
            "baseline",
        )


def test_pausing_splits_the_block_and_stopping_keeps_everything():
    with open_app(Attended) as app:
        conductor = begin(app, "quick-start")
        run_until(app, lambda: app.player.acquisition.now > 12)
        press(app, pygame.K_ESCAPE)
        run_until(app, lambda: app.player.acquisition.now > 20)
        press(app, pygame.K_RETURN)
        run_until(app, lambda: conductor.runner.step.label == "arithmetic" and conductor.runner.elapsed > 9)
        press(app, pygame.K_ESCAPE, pygame.K_DOWN, pygame.K_RETURN)
        run_until(app, lambda: isinstance(app.scenes.top, ResultScene))
    (_, _, before), (_, resumed, after), (label, _, cut) = events_in_mne(app.result["session"])
    assert (before + after, label) == (16, "arithmetic") and resumed > 20 and 9 < cut < 16
    assert not app.result["completed"] and app.player.stored_profile.model().classes == ("relax", "arithmetic")


def test_ending_the_program_half_way_keeps_the_open_block(cli):
    result = json.loads(cli("session", "relax-excite", "--seconds", 20, *UNATTENDED).stdout)
    assert (result["completed"], result["model_saved"]) == (False, False)
    assert events_in_mne(result["session"]) == [("relax", 12.0625, 20 - 12.0625)]


def test_the_operator_moves_and_frees_the_threshold():
    with open_app(Attended) as app:
        threshold = begin(app, "smr").threshold
        run_until(app, lambda: app.player.acquisition.now > 4)
        press(app, pygame.K_h)
        run_until(app, lambda: app.player.acquisition.now > 6)
        before = threshold.microvolts
        press(app, pygame.K_UP, pygame.K_UP, pygame.K_DOWN)
        assert threshold.held and threshold.microvolts == pytest.approx(1.05 * before)
        press(app, pygame.K_h)
    notes = Session(Path(app.result["session"])).notes()
    assert [note["held"] for note in notes if note["kind"] == "threshold"] == [True] * 4 + [False]


@pytest.mark.parametrize(("name", "last"), [("eyes-closed", Band), ("quick-start", Model)])
def test_a_study_sees_every_decoder_and_can_hide_every_result(name, last):
    seen = []
    conditions = Conditions(lambda decoder: seen.append(decoder) or decoder, blind=True, header={"study": "one"})
    with open_app() as app:
        app.run(start_session(app, app.player, shortened(load_protocol(name)), conditions))
    assert isinstance(seen[-1], last)
    header = Session(Path(app.result["session"])).header
    assert (header["study"], header["results"]) == ("one", {})
    assert not {"band", "held_out"} & set(app.result) and not re.search(r"\d", " ".join(app.result["words"]))


def test_an_image_of_one_s_own_is_shown_and_a_bad_one_refused(cli, tmp_path):
    path, image, shot = tmp_path / "mine.toml", tmp_path / "cue.png", tmp_path / "shot.png"
    path.write_text('title = "Mine"\n[[stage]]\nblock = [{seconds = 5, image = "cue.png"}]', encoding="utf-8")
    image.write_text("no picture", encoding="utf-8")
    assert "cannot be read as a picture" in cli("session", path, *UNATTENDED, status=2).stderr
    green = pygame.Surface((8, 8))
    green.fill((0, 200, 0))
    pygame.image.save(green, image)
    cli("session", path, "--seconds", 1, "--screenshot", shot, *UNATTENDED)
    assert tuple(pygame.image.load(shot).get_at((640, 350)))[:3] == pytest.approx((0, 200, 0), abs=5)


def test_a_worse_session_leaves_the_proven_model_in_use_until_the_player_asks(cli):
    assert json.loads(cli("session", "quick-start", *UNATTENDED).stdout)["model_saved"]
    proven = Profile.open("sam").model_path()
    with open_app(Attended, difficulty="1") as app:
        begin(app, shortened(load_protocol("quick-start")))
        run_until(app, lambda: isinstance(app.scenes.top, ResultScene))
        assert (
            app.result["completed"]
            and not app.result["model_saved"]
            and app.player.stored_profile.model_path() == proven
        )
        assert any("earlier model stays in use" in line for line in app.scenes.top.words)
        assert [item.label for item in app.scenes.top.menu.items] == ["Play face", "Use the new model", "Done"]
        press(app, pygame.K_RIGHT, pygame.K_RETURN)
        assert app.result["model_saved"] and not app.player.stored_profile.model().skill.above_chance
    cli("profile", "roll-back", "sam")
    cli("train", app.result["session"], "--profile", "sam")
    assert not Profile.open("sam").model().skill.above_chance


def test_a_session_with_no_name_says_where_its_eeg_goes(caplog):
    caplog.set_level("INFO")
    with open_app() as app:
        app.player.sign_in(None)
        app.scenes.push(start_session(app, app.player, "quick-start"))
        run_until(app, lambda: isinstance(app.scenes.top, RunScene) and app.player.acquisition.now > 2)
    assert "raw EEG are stored under the player 'guest'" in caplog.text
    assert Profile.existing("guest").sessions()[0].recording().samples
