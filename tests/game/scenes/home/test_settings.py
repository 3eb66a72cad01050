import random

import pygame
import pytest

from engine.store.computer import ComputerSettings, change_settings, computer_settings
from engine.store.home import preferences
from engine.store.profiles import Profile
from game.cues import PICTURES
from game.games import GAMES
from game.games.rules import Setup
from game.games.view import view_of
from game.kiosk.scene import Kiosk
from game.kiosk.settings import KioskSettings
from game.scenes.common.file_chooser import FileChooser
from game.ui import Canvas
from training_protocols.library import load_protocol
from training_protocols.schedule import schedule
from training_protocols.tasks import subtraction


def test_every_setting_is_changed_by_clicks_and_holds_at_the_next_start(at_menu):
    player = at_menu()
    player.click("Settings")
    for setting, by in {"Music": -1, "Feedback": -2, "Effects": -11, "Sums": 1, "Reduced motion": 1}.items():
        player.step(setting, by)
    player.click("Full screen")
    wanted = ComputerSettings(
        music_volume=0.9, feedback_volume=0.8, effects_volume=0, full_screen=True, sums="easy", reduced_motion=True
    )
    assert computer_settings() == wanted == ComputerSettings(**preferences().get("settings"))
    assert at_menu().app.window.full_screen


@pytest.mark.parametrize(("sums", "largest", "longest_step"), [("easy", 50, 3), ("medium", 200, 9)])
def test_easier_sums_are_small_and_leave_the_schedule_as_it_was(sums, largest, longest_step):
    def course():
        protocols = map(load_protocol, ("relax-excite", "five-tasks", "quick-start"))
        return [(step.label, step.seconds) for protocol in protocols for step in schedule(protocol, 3)]

    hard = course()
    change_settings(sums=sums)
    assert course() == hard
    for seed in range(100):
        start, step = map(int, subtraction(random.Random(seed)).question.split("−"))
        assert 6 * step <= start <= largest and step <= longest_step


@pytest.mark.parametrize(("name", "reduced"), [("menu", False), *((name, True) for name in ("menu", "beach", *GAMES))])
def test_with_reduced_motion_a_screen_that_waits_stands_still(at_menu, name, reduced):
    change_settings(reduced_motion=reduced)
    canvas, frames = Canvas(pygame.Surface((320, 180))), []
    if name in GAMES:
        shown = view_of(GAMES[name], GAMES[name].rules(Setup(GAMES[name].classes, GAMES[name].rest)))
    elif name == "menu":
        shown = at_menu().app.scenes.top
    for t in (20, 21.3, 22.6):
        canvas.clear()
        PICTURES[name](canvas, t, 1) if name in PICTURES else shown.draw(canvas, t)
        frames.append(pygame.image.tobytes(canvas.surface, "RGB"))
    assert (frames[1] == frames[2]) == reduced


def test_the_kiosk_starts_from_the_menu_with_nothing_of_the_player(at_menu):
    player = at_menu(profile=Profile.open("Ada"))
    player.click("Kiosk")
    player.step("Game", -1)
    player.step("Length of play", -2)
    player.click("Start the kiosk")
    player.see("Ctrl.Shift.Q leaves the kiosk.")
    app = player.app
    assert (
        [type(scene) for scene in app.scenes] == [Kiosk]
        and app.player.stored_profile is None
        and app.window.full_screen
    )
    settings = app.overlays[-1].settings
    assert (settings.game, settings.times.play) == ("face", KioskSettings().times.play - 30)


def test_the_file_chooser_lists_what_fits_in_order_and_opens_where_it_last_was(at_menu, tmp_path):
    folder, chosen = tmp_path / "Musique d'été", []
    (folder / "zz").mkdir(parents=True)
    for name in ("track 10.mp3", "track 2.MP3", "notes.txt", ".hidden.mp3"):
        (folder / name).touch()
    player = at_menu()
    player.app.scenes.push(FileChooser(player.app, "Choose", (".mp3",), chosen.append))
    player.send(pygame.DROPFILE, file=str(folder / "track 10.mp3"))
    player.app.scenes.push(chooser := FileChooser(player.app, "Choose", (".mp3",), chosen.append))
    player.see("zz")
    assert [item.label for item in chooser.entries.items] == ["zz", "track 2.MP3", "track 10.mp3"]
    (folder / "zz").rmdir()
    player.click("zz")
    player.see("This folder cannot be read.*")
    player.click("Up one folder")
    player.click("track 2.MP3")
    assert chosen == [folder / "track 10.mp3", folder / "track 2.MP3"] and len(player.app.scenes) == 1
