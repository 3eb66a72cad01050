import json

import pygame
import pytest
from pygame import K_ESCAPE, K_LEFT, K_RETURN, K_RIGHT

from engine.decoding.band import Band
from engine.store.profiles import Profile
from game.play.progress import Progress
from game.scenes.common.dialogue import Dialogue
from game.scenes.common.file_chooser import FileChooser
from game.scenes.play.cinema import game_scene
from game.scenes.play.sheets import HowTo, Results
from tests.support.media import make_medium, moment_seen


def start(app, media=None, **options):
    app.scenes.push(scene := game_scene(app, app.player, "cinema", media, decoder=Band((8, 12), ("O1",)), **options))
    app.until(lambda: isinstance(scene.sheet, HowTo) and (media is None or scene.show.medium))
    return scene


def drop(app, path):
    pygame.event.post(pygame.Event(pygame.DROPFILE, file=str(path)))
    app.frame()


def wait(app, seconds):
    until = app.player.acquisition.now + seconds
    app.until(lambda: app.player.acquisition.now >= until)


def test_a_sitting_runs_past_its_round_in_silence_until_the_player_finishes(attended, tmp_path):
    attended.player.sign_in(Profile.open("Ada"))
    scene = start(attended, make_medium(tmp_path / "song.wav", 4), seconds=10)
    assert scene.sheet.subtitle == "Now showing: song"
    attended.press(K_RETURN)
    attended.until(lambda: scene.rules.clock > 31)
    assert scene.playing and scene.show.endings >= 7 and not attended.audio._mixer.requests
    assert scene.place.seconds_left is None

    assert scene.set_paused(True)
    position = scene.show.position
    wait(attended, 2)
    assert scene.show.position == position and attended.audio._mixer.soundtrack is None
    attended.press(K_LEFT, K_RETURN)
    assert (
        isinstance(scene.sheet, Results)
        and Progress(attended.player.stored_profile, "simulated").standing("cinema").rounds == 1
    )
    attended.press(K_ESCAPE)
    attended.scenes.dismiss()
    notes = attended.player.stored_profile.sessions()[0].notes()
    assert [note["name"] for note in notes if note["kind"] == "medium"] == ["song.wav"]


def test_a_file_is_chosen_or_dropped_and_a_bad_one_loses_nothing(attended, tmp_path):
    scene = start(attended)
    attended.press(K_RIGHT, K_RETURN)
    assert isinstance(attended.scenes.top, FileChooser)
    drop(attended, make_medium(tmp_path / "first.wav", 30, rate=8000))
    attended.until(lambda: attended.scenes.top is scene)
    attended.press(K_RETURN)
    attended.until(lambda: scene.show.position > 1)

    (tmp_path / "words.mp4").write_text("words")
    drop(attended, tmp_path / "words.mp4")
    attended.until(lambda: isinstance(attended.scenes.top, Dialogue))
    assert "words.mp4 cannot be played" in attended.scenes.top.text and not scene.show.playing
    position = scene.show.position
    attended.press(K_RETURN)
    attended.until(lambda: scene.show.position > position)
    assert scene.show.medium.title == "first"

    drop(attended, make_medium(tmp_path / "second.mkv", 1, None, film="libx264"))
    attended.until(lambda: scene.show.medium.is_film and scene.show.playing)
    assert attended.audio._mixer.soundtrack is None and attended.audio._mixer.level is not None


def test_an_artifact_dims_the_film_without_stopping_it_and_a_long_film_ends_the_sitting(
    attended, tmp_path, monkeypatch
):
    monkeypatch.setattr("game.scenes.play.cinema.SITTING_S", 10)
    scene = start(attended, make_medium(tmp_path / "film.mkv", 12, None, film="libx264"))
    attended.press(K_RETURN)
    attended.until(lambda: scene.rules.clock > 2)
    attended.player.acquisition.simulator.clench(attended.player.acquisition.now + 0.5, seconds=6)
    wait(attended, 6)
    assert scene.show.light.value < 0.05 and scene.rules.clock < 4 and scene.show.position > 7.9
    while scene.playing:
        attended.until(lambda: attended.frame() or True)
    assert isinstance(scene.sheet, Results) and scene.show.endings == 1


def test_a_long_film_can_be_skipped_through_and_goes_on_next_time_where_it_was_left(attended, tmp_path):
    attended.player.sign_in(Profile.open("Ada"))
    film = make_medium(tmp_path / "long.mkv", 700, None, film="libx264", times=range(0, 700, 2))
    scene = start(attended, film)
    attended.press(K_RETURN)
    attended.until(lambda: scene.show.position > 1)
    before = scene.show.position
    attended.press(K_RIGHT, K_RIGHT, K_RIGHT, K_LEFT)
    assert scene.show.position == pytest.approx(before + 60)
    attended.scenes.dismiss()

    again = start(attended, film)
    assert again.sheet.subtitle == f"Now showing from 1:0{int(before)}: long"
    attended.press(K_RETURN, K_ESCAPE, K_RIGHT, K_RETURN)
    assert again.playing and again.show.position == 0


def test_the_command_plays_a_film_on_real_eeg_in_step_with_the_sample_clock(cli, data, tmp_path):
    film, shot = make_medium(tmp_path / "film.mkv", 25, rate=8000, film="libx264"), tmp_path / "last.png"
    words = ("--source", data / "emotiv" / "s01" / "run-1.edf", "--band", "8-12", "--at", "O1,O2", "--seconds", 60)
    fast = ("--headless", "--speed", "max", "--json", "--console", "--log", tmp_path / "log")
    played = json.loads(cli("play", "cinema", "--media", film, *words, *fast, "--screenshot", shot).stdout)
    read = [each for each in map(json.loads, (tmp_path / "log").read_text().splitlines()) if each["probs"]]
    share = sum(each["level"] >= 0.5 for each in read) / len(read)
    assert (played["seconds"], played["media"]) == (60, "film.mkv")
    assert played["rewarded_share"] == pytest.approx(share, abs=0.002)
    assert moment_seen(pygame.image.load(shot)) == pytest.approx((60 - read[0]["t"]) % 25, abs=0.1)


def test_only_the_cinema_takes_a_file(cli):
    assert "leave out --media" in cli("play", "face", "--media", "a.wav", "--headless", status=2).stderr
