"""A student with a four-channel headband that sends LSL."""

import os
import time

import pytest

from engine.store.profiles import Profile


@pytest.fixture(autouse=True)
def needs_lsl():
    pytest.importorskip("pylsl")


def test_connect_check_train_play_come_back_and_read_the_report(launch, spawn, headband_runs):
    name, window = "Headband", launch()
    window.click("Headset")
    window.see("LSL streams")
    spawn("stream", headband_runs[0], "--name", name, "--loop", "--speed", 16)  # switched on only now
    window.click(name)
    window.see(".*4 channels at 128 Hz")
    window.see("The signal is good.")
    window.click("Done")

    window.click("Train")
    window.see("Who is playing.")
    window.xdotool("type", "Ana Li")
    window.see("Ana Li")
    window.press("Return")
    window.click("Quick start")
    window.see("The signal is good.")
    window.click("Start")
    window.see(".*It takes about 3 min.*")
    window.click("Start")
    window.see("With feedback")
    window.see("You took 8 turns at relax and arithmetic")
    assert not window.shows(".*held-out.*")
    window.click("Details")
    window.see(".*held-out trials right.*")  # a recording cannot obey the cues, so any figure will do
    window.press("d")
    window.click("Done")

    window.click("Balloon")
    window.click("Play")
    window.see("Signal good")
    window.press("Escape")
    window.click("Leave")
    window.click("Quit")
    window.ended()

    profile, yesterday = Profile.existing("Ana Li"), time.time() - 24 * 3600
    assert len(profile.model().channels) == 4
    os.utime(profile.model_path(), (yesterday, yesterday))
    window = launch()
    window.see("Ana Li")
    window.see(name)
    window.click("Face")
    window.see("The signal is good.")
    window.click("Start")
    window.click("Play")
    window.see(".*The game is measuring your brain at rest.")
    window.press("Escape")
    window.click("Leave")
    window.click("Progress")
    window.see("Ana Li · 3 sessions.*")
    window.click("Open the report")
    window.see("It opens in your browser.*")
    (report,) = profile.folder.glob("reports/*.html")
    assert "Ana Li" in report.read_text(encoding="utf-8")
