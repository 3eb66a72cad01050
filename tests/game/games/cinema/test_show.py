import random
import sys
import threading
import tracemalloc
from fractions import Fraction

import numpy as np
import pygame
import pytest

from engine.errors import MindpilotError
from engine.store.computer import change_settings
from game.audio import Audio
from game.audio.synth import RATE
from game.games.cinema.light import Light
from game.games.cinema.medium import frames_of, open_medium
from game.games.cinema.sound import SoundReel
from tests.support.media import make_medium, moment_heard, moment_seen

FRAME_S = 1 / 30 + 0.006  # and the stripes' rounding


def whole_sound(path, seconds):
    medium = open_medium(path)
    reel, blocks = SoundReel(medium, medium.sound, 0), []
    reel.start()
    for start in range(0, round(seconds * RATE), 4800):
        reel.want((start + 4800) / RATE)
        reel.catch_up()
        blocks.append(reel.read(start, 4800))
    reel.close()
    return np.vstack(blocks)


@pytest.mark.parametrize(
    ("name", "codec", "rate", "layout"),
    [
        ("a.wav", "pcm_u8", 8000, "mono"),
        ("a.wav", "pcm_f32le", 192_000, "stereo"),
        ("a.wav", "pcm_s16le", 44_100, "3c"),
        ("a.wav", "pcm_s16le", 22_050, "16c"),
        ("a.flac", "flac", 96_000, "7.1"),
        ("a.mp3", "libmp3lame", 44_100, "stereo"),
        ("a.m4a", "aac", 11_025, "5.1"),
        ("a.opus", "libopus", 48_000, "stereo"),
        ("a.mka", "ac3", 44_100, "5.1(side)"),
        ("a.m4a", "alac", 44_100, "stereo"),
    ],
)
def test_any_rate_and_channels_come_out_in_tune_on_time_and_unbroken(tmp_path, name, codec, rate, layout):
    sound = whole_sound(make_medium(tmp_path / name, 3, codec, rate, layout), 3)
    for side in sound.T:
        assert moment_heard(side[2 * RATE - 4800 : 2 * RATE + 4800]) == pytest.approx(2, abs=0.05)
    peaks = np.abs(sound[RATE // 4 : -RATE // 4]).reshape(-1, 480).max(axis=1)
    assert peaks.min() > 0.3 and peaks.max() < 0.6
    assert np.abs(np.diff(sound[RATE // 4 : -RATE // 4], axis=0)).max() < 0.06


def test_a_change_of_format_in_mid_file_plays_on(tmp_path):
    parts = [make_medium(tmp_path / "a.aac", 2, "aac", *kind).read_bytes() for kind in ((48_000,), (22_050, "mono"))]
    (tmp_path / "a.aac").write_bytes(b"".join(parts))
    assert moment_heard(whole_sound(tmp_path / "a.aac", 4)[-RATE - 4800 : -RATE + 4800, 0]) == pytest.approx(
        1, abs=0.15
    )


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp4", {"sound": "aac", "film": "libx264", "options": {"g": "40", "bf": "3", "preset": "veryfast"}}),
        ("a.mkv", {"sound": None, "film": "libx264", "size": (223, 127), "pixels": "yuv444p"}),
        ("a.mkv", {"sound": "flac", "film": "libx264", "pixels": "yuv420p10le", "starts": 500}),
        ("a.webm", {"sound": "libopus", "film": "libvpx", "options": {"deadline": "realtime"}}),
        ("a.avi", {"sound": "pcm_s16le", "film": "mpeg4"}),
        ("a.ts", {"sound": "mp2", "film": "mpeg2video", "starts": 7000}),
    ],
)
def test_a_sped_up_film_shows_the_frame_of_the_sample_clock_and_starts_again(tmp_path, showing, caplog, name, options):
    show = showing(make_medium(tmp_path / name, 6, **options))
    for moment in (2.5, 2.55, 2.6, 5.5):
        assert moment_seen(show.at(moment)) == pytest.approx(moment - FRAME_S / 2, abs=FRAME_S)
    assert moment_seen(show.at(20)) == pytest.approx(2, abs=0.2)
    assert (show.endings, show.seconds, caplog.text) == (3, pytest.approx(6, abs=0.06), "")


@pytest.mark.parametrize(("name", "sound"), [("a.mp4", "aac"), ("a.mkv", "flac"), ("a.ts", "mp2"), ("a.avi", "mp3")])
def test_a_jump_lands_picture_and_sound_on_the_same_moment(tmp_path, showing, name, sound):
    show = showing(make_medium(tmp_path / name, 12, sound, film="libx264", size=(112, 64)))
    show.at(3)
    for moment in (9.5, 4.2):
        show.go_to(moment)
        assert moment_seen(show.at(3)) == pytest.approx(moment, abs=0.1)
        heard = show._screening.sound(9600)[:, 0]
        assert moment_heard(heard) - 0.1 == pytest.approx(moment_seen(show.canvas.surface), abs=0.06)


def test_a_variable_frame_rate_holds_each_picture_until_the_next(tmp_path, showing):
    times = [0, 0.1, 2.9, 2.91, 3.5, 17, 17.02, 19]
    show = showing(make_medium(tmp_path / "a.mkv", 20, None, film="libx264", times=times))
    for moment in (2.5, 2.905, 3, 16.9, 17.01, 18.5):
        assert moment_seen(show.at(moment)) == max(time for time in times if time <= moment)


def test_two_recordings_joined_play_one_after_the_other(tmp_path, showing):
    parts = [make_medium(tmp_path / "a.ts", 4, "mp2", film="mpeg2video", starts=at).read_bytes() for at in (90, 10)]
    (tmp_path / "a.ts").write_bytes(b"".join(parts))
    show = showing(tmp_path / "a.ts")
    assert (moment_seen(show.at(7)), show.endings) == (pytest.approx(3, abs=0.1), 0)
    assert moment_heard(whole_sound(tmp_path / "a.ts", 7.1)[-9600:, 0]) == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize(
    ("options", "shape", "red"),
    [
        ({"size": (126, 224)}, (142, 252), (0.25, 0.25)),
        ({"rotation": -90}, (142, 252), (0.75, 0.25)),
        ({"rotation": 90}, (142, 252), (0.25, 0.75)),
        ({"rotation": 180}, (448, 252), (0.75, 0.75)),
        ({"size": (168, 126), "aspect": Fraction(4, 3)}, (448, 252), (0.25, 0.25)),
        ({"size": (3840, 1600)}, (448, 186), (0.25, 0.25)),
    ],
)
def test_a_picture_stands_upright_in_its_own_shape(tmp_path, showing, options, shape, red):
    show = showing(make_medium(tmp_path / "a.mp4", 0.05, None, film="libx264", **options))
    screen, (width, height) = show.at(4.01), show.shown.clear.size
    assert (width, height) == pytest.approx(shape, abs=2)
    place = round(224 + (red[0] - 0.5) * width), round(126 + (red[1] - 0.5) * height)
    assert screen.get_at(place)[:3] == pytest.approx((255, 0, 0), abs=12)


def test_a_cover_hangs_in_the_aurora_and_follows_the_size_of_the_window(tmp_path, showing):
    show = showing(make_medium(tmp_path / "a.flac", 9, "flac", cover=True, size=(200, 200)))
    assert show.at(4).get_at((200, 90))[:3] == pytest.approx((255, 0, 0), abs=12)
    assert sum(show.at(4).get_at((400, 100))[:3]) > 30
    show.draw(type(show.canvas)(pygame.Surface((1280, 720))), 0)
    assert show.shown.clear.size == (300, 300)


def test_a_file_cut_short_plays_what_there_is_and_says_so_once(tmp_path, showing, caplog):
    path = make_medium(tmp_path / "a.mkv", 10, film="libx264")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    show = showing(path)
    for moment in (6, 12, 18):
        assert moment_seen(show.at(moment)) < 5.1
    assert show.endings == 3 and caplog.text.count("cut short") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows deletes no open file")
def test_a_file_that_vanishes_gives_way_to_the_aurora(tmp_path, showing, caplog):
    show = showing(path := make_medium(tmp_path / "a.mkv", 1, film="libx264"))
    show.at(0.5)
    path.unlink()
    show.at(2), show.at(4)
    assert show.medium is None and "There is no file" in caplog.text


@pytest.mark.parametrize(("name", "sound"), [("a.mp4", "aac"), ("a.mkv", "libopus"), ("a.ts", "mp2"), ("a.avi", "mp3")])
def test_a_damaged_file_is_refused_or_played_and_leaves_no_thread(tmp_path, showing, name, sound):
    before, whole, played = set(threading.enumerate()), make_medium(tmp_path / name, 3, sound, film="mpeg4"), 0
    for rng in map(random.Random, range(8)):
        data = bytearray(whole.read_bytes())
        for place in rng.sample(range(len(data) - 200), 12):
            data[place : place + 150] = rng.randbytes(150)
        (path := tmp_path / f"damaged-{name}").write_bytes(data)
        try:
            show = showing(path)
        except MindpilotError:
            continue
        show.at(1), show.at(2.5), show.at(8), show.close()
        played += 1
    for thread in set(threading.enumerate()) - before:
        thread.join()
    assert played


def test_memory_stays_level_through_a_long_file(tmp_path, showing):
    show = showing(make_medium(tmp_path / "a.mkv", 60, rate=8000, film="mpeg4", size=(56, 32)), (160, 90))
    show.at(1)
    tracemalloc.start()
    for second in range(2, 60):
        show.at(second)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6  # its sound alone is 23 MB


@pytest.mark.parametrize("device_pace", [1, 1.02, 0.98, None])
def test_picture_and_sound_keep_step_through_a_pause_and_the_end(tmp_path, showing, monkeypatch, device_pace):
    """The device's crystal may be off, or there may be none. The decoders are waited for, so no race decides."""
    audio, now, mixed, checked = Audio(False), [0.0], [], []
    monkeypatch.setattr("engine.clock.now", lambda: now[0])
    show = showing(make_medium(tmp_path / "a.mkv", 7, film="libx264"), audio=audio, stepped=False)
    for frame in range(1, 13 * 30):
        now[0] = frame / 30
        show.pause() if 4 <= now[0] < 6 else show.follow(1, 1 / 30)
        show.draw(show.canvas, 1 / 30)
        screening = show._screening
        screening._sound.catch_up(), screening._pictures.catch_up()
        while device_pace and 768 * len(mixed) < (now[0] * device_pace + audio.latency) * RATE:
            screening._sound.read(screening._mixed, 0) is not None and screening._sound.catch_up()
            mixed.append(audio._mixer.render(768)[:, 0])
        if frame % 30 == 15 and frame // 30 in (3, 7, 8, 11):
            show.draw(show.canvas, 0)
            checked.append((now[0], moment_seen(show.canvas.surface)))
    for at, seen in checked:
        assert seen == pytest.approx((at - 2 * (at > 6)) % 7, abs=0.3 if device_pace else 0.08)
        if device_pace:
            middle = round(at * device_pace * RATE)
            assert moment_heard(np.hstack(mixed)[middle - 4800 : middle + 4800]) == pytest.approx(seen, abs=0.06)
    assert not device_pace or not np.hstack(mixed)[round(4.3 * RATE) : round(5.8 * RATE)].any()


def test_a_decoder_that_lags_is_told_of_once_and_catches_up_from_a_key_frame(tmp_path, showing, monkeypatch, caplog):
    go, decoded = threading.Event(), []

    def held_up(stream, packet):
        go.wait(), decoded.append(packet)
        return frames_of(stream, packet)

    monkeypatch.setattr("game.games.cinema.pictures.frames_of", held_up)
    show = showing(make_medium(tmp_path / "a.mkv", 14, None, film="libx264"), stepped=False)
    for _ in range(50):
        show.follow(1, 0.25), show.draw(show.canvas, 0.25)
    go.set(), show._screening._pictures.catch_up(), show.draw(show.canvas, 0)
    assert moment_seen(show.canvas.surface) == pytest.approx(12.5, abs=FRAME_S)
    assert caplog.text.count("cannot keep up") == 1 and len(decoded) < 90  # of 375


@pytest.mark.parametrize("film", [True, False])
def test_the_picture_brightens_and_sharpens_with_the_level(tmp_path, showing, film):
    path = make_medium(tmp_path / "a.mkv", 1, None, film="libx264", times=[0], paint=checks) if film else None
    screens = [pygame.surfarray.array3d(showing(path).at(4, level)).astype(float) for level in (0, 0.35, 0.45, 1)]
    brightness = [screen.mean() for screen in screens]
    assert brightness == sorted(brightness) and brightness[-1] > 2 * brightness[0] > 10
    assert not film or screens[-1].std() / brightness[-1] > 2 * screens[0].std() / brightness[0]


def checks(_, size):
    return (255 * (np.indices(size[::-1]).sum(axis=0) // 2 % 2))[..., None].repeat(3, axis=2).astype(np.uint8)


@pytest.mark.parametrize("frames", [1, 3, 6, 9, 10, 15, 30, 60])
def test_no_decoder_can_make_a_white_screen_flash(frames):
    """WCAG allows three flashes a second, each two opposite changes of 10% of full luminance. Here one is the most."""
    light, luminance = Light(), []
    for frame in range(900):
        light.read(frame // frames % 2)
        luminance.append((0.28 + 0.72 * light.ease(1 / 60)) ** 2.2)
    assert np.abs(np.diff(luminance)).max() < 0.02
    assert frames >= 30 or np.ptp(luminance[300:]) < 0.1


def test_a_blink_costs_nothing_and_a_lost_signal_dims():
    light = Light(1)
    light.read(0.9)
    values = [light.read(None) or light.ease(0.1) for _ in range(50)]
    assert values[18] == pytest.approx(1) and values[-1] < 0.01


def test_the_aurora_changes_slowly_never_returns_and_stands_still_with_reduced_motion(showing):
    show = showing(None, (160, 90))

    def look(seconds):
        return pygame.surfarray.array3d(show.at(seconds)).astype(float)

    assert np.abs(look(10) - look(10.1)).mean() < 1
    looks = np.array([look(seconds) for seconds in range(30, 1200, 30)])
    assert min(np.abs(looks[:index] - looks[index]).mean(axis=(1, 2, 3)).min() for index in range(1, len(looks))) > 3
    change_settings(reduced_motion=True)
    assert (look(1200) == look(1260)).all()
