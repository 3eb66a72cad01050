import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from engine.analysis.plots import draw_plots, general, methods
from engine.analysis.plots.evidence import Evidence
from engine.analysis.plots.scalp import draw_scalp_map
from engine.electrodes import map_position
from engine.formats.recording import Recording
from engine.signals import Event
from engine.training.holdout import train
from engine.training.plan import Plan

CLASSES = ("left", r"$\right$")  # not a formula


def recording(channels):
    """Noise. In the second class the first channel has a 10 Hz rhythm, and a dip 1 s after the cue."""
    t, events = np.arange(128 * 38) / 128, [Event(2 + 6 * block, 6, CLASSES[block % 2]) for block in range(6)]
    eeg = np.random.default_rng(0).normal(0, 3, (len(channels), len(t)))
    for event in events[1::2]:
        eeg[0] += 8 * np.sin(2 * np.pi * 10 * t) * ((t >= event.onset) & (t < event.end))
        eeg[0] -= 30 * np.exp(-(((t - event.onset - 1) / 0.15) ** 2))
    return Recording.in_memory("run", 128, channels, eeg, events)


def evidence(decoder, channels=("C3", "Cz", "C4")):
    runs = [recording(channels)]
    return Evidence(train(runs, Plan(CLASSES, decoder=decoder, artifacts="off")), runs)


def test_the_plots_are_written_whatever_the_names(tmp_path):
    one_channel = evidence("neo-kmeans", [r"$\ai0$ 脳"])
    paths = draw_plots(one_channel.model, one_channel.recordings, tmp_path)
    names = ["patterns", "spectra", "spectrogram", "significance", "scatter", "energy-traces", "clusters"]
    assert paths == [tmp_path / f"neo-kmeans-{name}.png" for name in names]
    assert all(imread(path).std() > 0.05 for path in paths)


def test_a_scalp_map_is_red_and_blue_in_the_right_places():
    axes, channels = Figure().subplots(), ["F3", "F4", "P3", "P4", "ECG"]
    draw_scalp_map(axes, channels, np.array([1.0, 0, 0, -1, 0]))
    pixels = axes.images[0].get_array()

    def redness(name):
        column, row = (round((place + 1) / 2 * (len(pixels) - 1)) for place in map_position(name))
        return pixels[row, column, 0] - pixels[row, column, 2]

    assert redness("F3") > 0.2 > abs(redness("F4"))
    assert redness("P4") < -0.2


def test_csp_plots_find_the_source_and_the_readiness_potential():
    found = evidence("csp-lda")
    left, right = methods.readiness(found).axes[0].lines[:2]
    assert right.get_xdata()[right.get_ydata().argmin()] == pytest.approx(1, abs=0.15)
    assert right.get_ydata().min() < -3 < left.get_ydata().min()
    assert methods.spatial_patterns(found).axes[0].images
    assert len(methods.templates(found).axes[0].lines) == 2
    assert methods.readiness(evidence("csp-lda", ["O1", "O2"])) is None


def test_band_plots_point_to_the_rhythm():
    found = evidence("band-fisher", ["a", "b", "c"])
    assert general.significance(found).axes[0].get_yticklabels()[0].get_text() == "a alpha"
    for plot in (general.patterns, methods.band_weights):
        alpha = plot(found).axes[2]
        assert alpha.get_title() == "left: alpha"
        assert np.argmin([bar.get_width() for bar in alpha.patches]) == 0


def test_ambiguity_plots_show_the_channel_that_differs():
    found = evidence("ambiguity-mahalanobis")
    assert methods.ambiguity_contrast(found).axes[0].get_title() == "C3"
    for plot in (methods.wigner_ville, methods.ambiguity_planes):
        assert plot(found).get_suptitle().endswith("at C3")
    assert methods.error_curve(found).axes[0].lines[0].get_ydata().min() < 0.1


def test_the_wavelet_plot_is_brightest_at_alpha_energy():
    panel = methods.wavelet_contrast(evidence("wavelet-pnn")).axes[0]
    row, column = np.unravel_index(panel.images[0].get_array().argmax(), (10, 3))
    assert (panel.get_yticklabels()[row].get_text(), column) == ("alpha energy", 0)


def test_semins_score_is_the_mean_over_pairs_of_windows():
    vectors, y = np.random.default_rng(0).normal(size=(20, 3)), np.arange(20) % 2
    scaled = vectors / np.abs(vectors).max(axis=0)
    pairs = (scaled[y == 0][:, None] - scaled[y == 1]) ** 2
    assert general.semin_significance(vectors, y) == pytest.approx(pairs.mean(axis=(0, 1)))
