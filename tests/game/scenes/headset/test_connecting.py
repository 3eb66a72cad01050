"""From the menu to a headset that plays: names for its channels, a phone, a new headset, and remedies as buttons."""

import logging
import math
import shutil

import numpy as np
import pygame
import pytest

from engine import remedies
from engine.errors import MindpilotError
from engine.formats.recording import Hints
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from engine.store.headset import open_headset, remember_names
from engine.store.profiles import Profile
from game.scenes.home.menu import MainMenu
from game.scenes.home.trouble import show_trouble
from tests.support.headsets import outlet


@pytest.fixture
def board(tmp_path):
    """A recording of four inputs with no names, of which the first and third are wired."""
    run = Simulator(rate=128, channels=("O1", "O2"), seed=1).record([("relax", 12)])
    eeg, rail = run.read(0, run.samples), np.full(run.samples, 187_500.0)
    np.savetxt(tmp_path / "board.csv", np.array([eeg[0], rail, eeg[1], rail]).T, "%.3f", ",")
    return SourceSpec(str(tmp_path / "board.csv"), Hints(128, unit="uV"), speed=math.inf)


def test_unnamed_channels_are_placed_once_for_that_headset(at_menu, board, tmp_path):
    player = at_menu(board)
    player.click("Balloon")
    player.see("not wired")
    for words in ("O2", "Fp1", "Ch3", "O1", "Done", "Play"):
        player.click(words)
    assert player.app.player.acquisition.spec.hints.channels == ("Ch1=O2", "Ch3=O1")

    player = at_menu(board)
    player.click("Balloon")
    player.see("Play")
    assert player.app.player.acquisition.source.channels == ("O2", "O1")
    player = at_menu(SourceSpec(str(shutil.copy(board.text, tmp_path / "other.csv")), board.hints))
    player.click("Balloon")
    player.see("Place the electrodes")


def test_the_signal_check_plays_on_the_wired_inputs_and_offers_to_name_them(at_menu, board):
    player = at_menu(board, Profile.open("Ada"))
    for words in ("Train", "Quick start", "Leave as they are"):
        player.click(words)
    player.see("Play uses the 2 wired inputs. Name the electrodes.*")
    player.click("Name the electrodes")
    player.click("O1")
    player.press(pygame.K_ESCAPE)
    player.click("Name the electrodes")
    player.see("not wired")
    for words in ("O1", "O2", "Done"):
        player.click(words)
    player.see(".*2 channels at 128 Hz")
    player.see("The signal is good.")


def test_a_band_asks_again_for_names_that_were_once_declined(at_menu, board):
    player = at_menu(board, Profile.open("Ada"))
    for words in ("Face", "Leave as they are", "Back", "Train", "Alpha"):
        player.click(words)
    player.see("Place the electrodes")


def test_names_stay_with_the_headset_and_not_with_its_address(name, monkeypatch):
    monkeypatch.setattr("engine.sources.lsl._PROBE_WAIT_S", 0.05)  # these streams send nothing

    def channels_of(count, id, entries=None):
        sender = outlet(name, count, id=id)
        spec, source = open_headset(SourceSpec(f"lsl:{name}"))
        if entries:
            remember_names(spec, source, entries)
        source.close()
        del sender
        return source.channels

    assert channels_of(3, f"{name}-mine", ["Ch3=O1"]) == ("Ch1", "Ch2", "Ch3")
    assert channels_of(3, f"{name}-theirs") == ("Ch1", "Ch2", "Ch3")
    assert channels_of(3, f"{name}-mine") == ("O1",)
    assert channels_of(2, f"{name}-mine") == ("Ch1", "Ch2")


def test_a_phone_is_told_what_to_type_until_its_eeg_comes(at_menu, phone):
    player = at_menu(SourceSpec(phone.source))
    player.click("Face")
    player.see("127.0.0.1")
    player.see(str(phone.port))
    phone.stream(np.random.default_rng(0).normal(800, 10, (4, 128)))
    player.see(".*4 channels at 256 Hz")


def test_a_new_headset_offers_training_or_untrained_play(at_menu, ada):
    player = at_menu(SourceSpec(hints=Hints(128, ("AF7", "AF8")), speed=math.inf), ada)
    player.click("Face")
    player.see("A new headset")
    player.click("Train")
    player.see("Quick start")
    player.press(pygame.K_ESCAPE)
    for words in ("Face", "Play untrained"):
        player.click(words)
    player.see("Play")
    player = at_menu(SourceSpec(hints=Hints(128, ada.model().channels), speed=math.inf), ada)
    player.click("Face")
    player.see("Play")


def test_a_headset_that_does_not_open_offers_its_details(at_menu, board):
    player = at_menu(SourceSpec(board.text))
    player.click("Face")
    player.see(".*does not say its sampling rate. Check its rate under Headset.")
    player.click("Edit its details")
    player.press(pygame.K_DOWN)
    player.type("128")
    player.click("Connect")
    player.see("Place the electrodes")


@pytest.mark.parametrize("way", ["trouble", "last words", "notice"])
def test_a_flag_becomes_a_button(at_menu, board, way):
    player = at_menu(board)
    error = MindpilotError("It has no O1.", remedies.electrodes("Name its channels with --channels."))
    if way == "notice":
        logging.getLogger("engine").warning(error)
    else:
        player.app.scenes._scenes.clear()
        show_trouble(player.app, player.app.player, error, MainMenu if way == "trouble" else None)
    player.see("It has no O1. Name its electrodes under Headset.")
    player.click("Name the electrodes")
    player.see("Place the electrodes")
