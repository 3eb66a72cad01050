"""Only the synthetic and playback boards are ever opened."""

import numpy as np
import pytest

from engine.errors import MindpilotError
from engine.sources.brainflow import board_id, library
from tests.support.clock import until
from tests.support.headsets import Listener


@pytest.fixture(autouse=True)
def brainflow():
    try:
        return library()
    except MindpilotError as error:
        pytest.skip(str(error))


def test_boards_go_by_any_spelling_of_their_name(brainflow):
    assert {board_id(name) for name in ("Muse 2", "muse-2", "muse2", "MUSE_2_BOARD", "38")} == {38}
    assert board_id("cyton_daisy") == brainflow.BoardIds.CYTON_DAISY_BOARD
    with pytest.raises(MindpilotError, match="use 'cyton'"):
        board_id("citon")


def test_the_synthetic_board_gives_the_chosen_channels_and_their_known_rhythms(connect):
    source = connect("brainflow:synthetic", channels=("Cz", "C3"))
    heard = Listener(source)
    source._connection._shim.insert_marker(7)
    samples = heard.take(250)[:, :250]
    until(lambda: heard.events, heard.read)
    assert [label for *_, label in heard.events] == ["7"]
    # BrainFlow's nth channel is a sine of 5n Hz, and its montage begins Fz, C3, Cz.
    assert source.rate == 250
    assert (np.abs(np.fft.rfft(samples))[:, 1:].argmax(axis=1) + 1).tolist() == [15, 10]


def test_a_board_that_breaks_off_is_opened_again_and_stays_open(connect, caplog):
    heard = Listener(source := connect("brainflow:synthetic"))
    before = heard.take(10).shape[1]
    source._connection._shim.release_session()
    assert np.flatnonzero(np.isnan(heard.take(before + 200)[0])).tolist() == list(range(before, before + 63))
    assert caplog.text.count("reconnecting") == 1


def test_playback_of_a_cyton_gives_its_samples_and_losses(brainflow, connect, tmp_path):
    board = brainflow.BoardShim.get_board_descr(0)
    rows = np.zeros((board["num_rows"], 100))
    rows[board["package_num_channel"]] = np.arange(220, 320) % 256
    rows[board["timestamp_channel"]] = 1e9 + np.arange(100) / 250
    rows[board["eeg_channels"]] = expected = np.random.default_rng(0).integers(-99, 99, (8, 100)).astype(float)
    np.savetxt(tmp_path / "cyton.csv", np.delete(rows, [50, 51, 52], axis=1).T, "%.6f", "\t")
    expected[:, 50:53] = np.nan
    heard = Listener(connect("brainflow:playback", file=tmp_path / "cyton.csv", master_board="cyton"))
    np.testing.assert_array_equal(heard.take(100), expected)


@pytest.mark.parametrize(("words", "cause"), [({}, "master_board=NAME"), ({"master_board": "cyton"}, "file=PATH")])
def test_playback_says_what_it_lacks(connect, words, cause):
    with pytest.raises(MindpilotError, match=cause):
        connect("brainflow:playback", **words)
