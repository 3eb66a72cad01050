"""Band protocols from their file to their result: the measures, the alpha peak, stand-ins and the cinema."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pygame
import pytest

from engine.decoding.band import Band
from engine.errors import MindpilotError, explain
from engine.formats import Hints, open_recording
from engine.runtime.pipeline import Pipeline
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from engine.store.sessions import Session
from engine.store.summary import SessionSummary
from game.app import App
from game.options import Options
from game.scenes.session import start_session
from game.scenes.session.run import RunScene
from tests.support.media import make_medium
from tests.support.player import Newcomer
from training_protocols.library import load_protocol
from training_protocols.preflight import fit_to_headset
from training_protocols.result import NO_PEAK

FAST = ("--headless", "--speed", "max", "--json", "--profile", "Kim")
MUSE = ("TP9", "AF7", "AF8", "TP10")
ALPHA = 'reward = [8, 12]\nat = ["O1"]\n'


@pytest.fixture
def protocol(tmp_path):
    def write(band, top="", feedback="balloon", rest_s=4):
        rest = f'[[stage]]\nuse = "baseline"\nblock = [{{label = "baseline", seconds = {rest_s}}}]\n'
        rounds = f'[[stage]]\nfeedback = "{feedback}"\nrepeat = 2\nblock = [{{label = "up", seconds = 4, gap = 1}}]\n'
        (tmp_path / "mine.toml").write_text(f'title = "Mine"\n{top}\n[band]\n{band}\n{rest}{rounds}', "utf-8")
        return tmp_path / "mine.toml"

    return write


@pytest.mark.parametrize(
    ("band", "top", "words"),
    [
        (ALPHA + 'reference = "o1"', "", "minus itself"),
        (ALPHA + 'against = ["O2", "O1"]', "", "on both sides"),
        (ALPHA + 'against = ["O2"]\nover = [4, 7]', "", "not both"),
        (ALPHA + "over = [8, 12]", "", "always 1"),
        (ALPHA + "over = [70, 80]", "", "cannot be followed"),
        (ALPHA + "alpha_peak = true", "", "begin with a baseline stage of 20 s"),
        (ALPHA + 'against = ["Oz"]', "", "cannot tell apart"),
        (ALPHA, 'media = "a.wav"', "no stage plays"),
    ],
)
def test_a_senseless_band_is_refused_before_anything_is_recorded(cli, sim, protocol, band, top, words):
    assert words in cli("session", protocol(band, top), *sim, "--profile", "Kim", status=2).stderr
    assert not any(profile.sessions() for profile in Profile.all())


def test_unnamed_channels_are_offered_names():
    with pytest.raises(MindpilotError, match="no channel C4") as refusal:
        fit_to_headset(load_protocol("smr"), ("Ch1", "Ch2"))
    assert explain(refusal.value).remedy == "electrodes"


def test_a_ratio_is_never_called_microvolts(cli, sim, protocol, tmp_path):
    done = cli("session", protocol(ALPHA + 'against = ["O2"]'), *sim, "--seed", 1, "--profile", "Kim", "--json")
    result = json.loads(done.stdout)
    assert 0.5 < result["band"]["during_ratio"] < 2 and "µV" not in " ".join(result["words"])
    assert "_uv" not in done.stdout + (Path(result["session"]) / "notes.jsonl").read_text("utf-8")
    cli("export", "--profile", "Kim", "--csv", tmp_path / "csv")
    (row,) = csv.DictReader((tmp_path / "csv" / "sessions.csv").read_text("utf-8").splitlines())
    assert (row["band"], row["during_uv"]) == ("8 to 12 Hz at O1 against O2", "")
    assert float(row["during_ratio"]) == pytest.approx(result["band"]["during_ratio"], abs=1e-3)


def test_the_bands_move_to_a_real_alpha_peak_and_the_baseline_is_measured_there(cli, data, protocol):
    path = protocol('reward = [10, 12]\nat = ["O1"]\nalpha_peak = true', rest_s=24)
    result = json.loads(cli("session", path, "--source", min((data / "arithmetic").rglob("*.edf")), *FAST).stdout)
    band, session = result["band"], Session(Path(result["session"]))
    peak = band["alpha_peak_hz"]
    assert 0.2 < abs(peak - 10) < 2 and band["trained"] == f"{peak:g} to {peak + 2:g} Hz at O1"

    recording = open_recording(session.folder / "eeg.vhdr")
    plain = Pipeline(recording.rate, recording.channels, Band((peak, peak + 2), ("O1",)))
    read = [each for each in plain.push(recording.read(0, recording.samples)) if each.probs]
    rest, _, last = (event for event in recording.events if event.label in ("baseline", "up"))
    for event, reported in ((rest, band["before_uv"]), (last, band["rounds_uv"][-1])):
        within = [each.amplitude for each in read if event.onset < each.t <= event.end]
        assert reported == pytest.approx(np.mean(within), rel=0.02)
    assert SessionSummary(session).amplitudes()["before"] == pytest.approx(band["before_uv"], abs=1e-3)


def test_without_an_alpha_peak_the_bands_stay_and_it_says_so(cli, protocol, tmp_path):
    noise = np.random.default_rng(0).normal(0, 1, 128 * 40)
    pink = np.fft.irfft(np.fft.rfft(30 * noise) / (1 + np.fft.rfftfreq(len(noise), 1 / 128)) ** 0.8)
    np.savetxt(tmp_path / "noise.csv", pink, header="O1", comments="")
    words = ("--source", tmp_path / "noise.csv", "--rate", 128, *FAST)
    result = json.loads(cli("session", protocol(ALPHA + "alpha_peak = true", rest_s=20), *words).stdout)
    assert result["completed"] and NO_PEAK in result["words"]
    assert (result["band"]["alpha_peak_hz"], result["band"]["trained"]) == (None, "8 to 12 Hz at O1")


def test_with_nobody_to_ask_a_far_stand_in_is_refused_and_a_near_one_named(cli, data):
    muse = ("--source", min((data / "muse").rglob("*.edf")), "--seconds", 1, *FAST)
    refusal = cli("session", "smr", *muse, status=2).stderr
    assert all(words in refusal for words in ("no C4", "AF8, on the forehead", "too far", "--at"))
    chosen = Session(Path(json.loads(cli("session", "smr", "--at", "AF8", *muse).stdout)["session"]))
    assert "motor cortex" not in chosen.header["settings"]["about"]
    assert "TP9, behind the left ear" in cli("session", "eyes-closed", *muse).stderr
    emotiv = ("--source", min((data / "emotiv").rglob("*.edf")), "--seconds", 1, *FAST)
    assert "It trains 12 to 15 Hz at FC6" in cli("session", "smr", *emotiv).stderr


@pytest.mark.parametrize(
    ("channels", "clicks", "site"),
    [(MUSE, ["Train at AF8 anyway", "Start", "Start"], "AF8"), (("FC6", "O1"), ["Start", "Train at FC6"], "FC6")],
)
def test_a_player_is_asked_before_a_stand_in_and_told_where_it_trains(monkeypatch, channels, clicks, site):
    source = SourceSpec(hints=Hints(128, channels), speed=math.inf, seed=1)
    with App(Options(source, size=(640, 360)), Profile.open("Kim")) as app:
        player = Newcomer(app, monkeypatch)
        app.scenes.push(start_session(app, app.player, "smr"))
        for click in clicks:
            assert not app.player.stored_profile.sessions()
            player.see("The signal is good.|.*12 to 15 Hz at " + site + ", on the .*")
            assert not (site == "AF8" and player.places(".*motor cortex.*"))
            player.click(click)
        assert isinstance(app.scenes.top, RunScene) and app.player.acquisition.decoder.at == (site,)


def test_a_film_goes_on_from_round_to_round_and_stands_still_between(protocol, tmp_path):
    make_medium(tmp_path / "film.mp4", 10, film="libx264")
    path, places = protocol(ALPHA, 'media = "film.mp4"', "cinema"), {}
    source = SourceSpec(hints=Hints(128, ("O1",)), speed=math.inf, seed=1)
    with App(Options(source, headless=True, size=(640, 360)), Profile.open("Kim")) as app:
        app.scenes.push(start_session(app, app.player, load_protocol(path)))
        while app.running:
            app.frame()
            if isinstance(scene := app.scenes.top, RunScene) and (step := scene.conductor.runner.step):
                places[step.kind, step.label, step.round] = scene.view.show.position
                if step.label == "up" and scene.view.show.shown is None:
                    scene.draw(app.window.canvas, 0.1)
                    assert isinstance(scene.view.show.shown.clear, pygame.Surface)
    assert places["task", "baseline", 1] == 0
    assert [places["gap", None, number] for number in (1, 2)] == pytest.approx([4, 8], abs=0.1)


def test_a_medium_that_cannot_be_played_is_refused_before_the_session(cli, sim, protocol, tmp_path):
    (tmp_path / "film.mp4").write_text("no film")
    assert "film.mp4" in cli("session", protocol(ALPHA, 'media = "film.mp4"', "cinema"), *sim, status=2).stderr


def test_the_list_has_the_users_own_protocols_and_names_a_broken_one(cli, protocol, home):
    (home / "protocols").mkdir()
    protocol(ALPHA).rename(home / "protocols" / "mine.toml")
    (home / "protocols" / "broken.toml").write_text("title = ")
    done = cli("session", "--list", "--json")
    assert json.loads(done.stdout)[-1]["title"] == "Mine" and "broken.toml" in done.stderr
