import json
import os

import pygame
import pytest

from engine.store.profiles import Profile
from game.games import GAMES

FAST = ("--headless", "--speed", "max", "--json")
SMALL_HEADSET = ("--rate", 128, "--channels", "Fz,C3,Cz,C4,P3,O1", "--seed", 7)


@pytest.fixture(scope="module")
def trained(data, tmp_path_factory):
    from game.cli import main

    runs, model = data / "tasks" / "s05", tmp_path_factory.mktemp("model") / "m.npz"
    assert main(["train", str(runs / "run-1.edf"), "--classes", "relax,arithmetic", "--out", str(model)]) == 0
    return runs / "run-3.edf", model


def result(cli, *words):
    return json.loads(cli("play", *words, *FAST).stdout)


def test_the_face_reads_the_very_decisions_of_decode_to_the_end_of_a_replay(cli, trained, tmp_path):
    (run, model), log, shot = trained, tmp_path / "live.jsonl", tmp_path / "face.png"
    played = result(cli, "face", "--source", f"replay:{run}", "--model", model, "--log", log, "--screenshot", shot)
    assert log.read_text() == cli("decode", run, "--model", model).stdout
    assert (played["seconds"], played["source"], len(played["rounds"])) == (100, "replayed", 2)
    assert pygame.image.load(shot).size == (1280, 720)


@pytest.mark.parametrize("name", ["balloon", "race", "rover"])
def test_games_run_on_real_eeg_and_a_replay_trains_nothing(cli, trained, name):
    run, model = trained
    played = result(cli, name, "--source", run, "--model", model, "--seconds", 6, "--profile", "Ada")
    assert played["seconds"] == 6
    assert played["rounds"][0]["played_s"] > 3
    assert "control" not in played


def test_a_replay_plays_in_a_real_window(display, spawn, trained):
    run, model = trained
    game = spawn("play", "face", "--source", run, "--model", model, "--seconds", 3, "--json", env=os.environ | display)
    output, errors = game.communicate()
    assert game.returncode == 0, errors
    assert json.loads(output)["seconds"] == 3


@pytest.mark.parametrize("name", GAMES)
def test_autopilot_scores_higher(cli, name):
    steered, idle = (result(cli, name, *SMALL_HEADSET, "--seconds", 30, *flag) for flag in (["--autopilot"], []))
    assert steered["score"] > idle["score"]


def test_a_new_player_gains_control_of_the_race_by_playing(cli):
    played = result(cli, "race", *SMALL_HEADSET, "--autopilot", "--profile", "Ada")
    assert (played["rounds"][0]["assistance"], played["assistance"], played["control"]) == (1, 0, "unassisted")
    assert played["seconds"] < 240
    profile = Profile.open("Ada")
    assert profile.model().skill.above_chance
    noted = [note["assistance"] for note in profile.sessions()[0].notes() if note["kind"] == "round"]
    assert noted == [each["assistance"] for each in played["rounds"]]


def test_a_player_whose_states_do_not_differ_is_told_so(cli):
    played = result(cli, "race", *SMALL_HEADSET, "--autopilot", "--profile", "Bo", "--source-option", "difficulty=1")
    assert played["control"] == "none"
    assert "no control yet" in played["message"]
    assert min(each["assistance"] for each in played["rounds"]) > 0


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["baloon"], "use 'balloon'"),
        (["face", "--band", "8-12", "--map", "relax=up"], "no action"),
        (["face", "--classes", "a,b"], "for the race"),
        (["race", "--classes", "a,a"], "different tasks"),
    ],
)
def test_bad_input_gets_one_sentence(cli, words, remedy):
    assert remedy in (said := cli("play", *words, *FAST, status=2).stderr)
    assert said.count("\n") == 1
