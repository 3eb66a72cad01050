"""Plots specific to each paper's method, showing what it has learnt."""

from typing import cast

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from engine.analysis.plots.evidence import (
    CUE_SPAN_S,
    RATE_HZ,
    TOP_HZ,
    WINDOW_S,
    Evidence,
    colour,
    dots,
    panels,
    scalp_maps,
)
from engine.classifiers.fisher import Fisher
from engine.classifiers.kmeans import Clusters
from engine.classifiers.ranking import fisher_contrast
from engine.classifiers.tuned import class_means
from engine.dsp import planes
from engine.dsp.filters import band_pass
from engine.dsp.measures import energy_operator
from engine.electrodes import canonical
from engine.features import neo
from engine.features.ambiguity import DELAYS_S, DOPPLERS_HZ
from engine.features.band import BandEnergy
from engine.features.csp import SpatialPatterns
from engine.features.selection import Selection
from engine.features.wavelet import Wavelets
from engine.signals import Array


def band_weights(evidence: Evidence) -> Figure | None:
    model, features = evidence.model, cast(BandEnergy, evidence.model.features)
    if type(model.classifier) is not Fisher or model.classifier.axes_ is not None:
        return None
    weights = model.classifier.weights_ - model.classifier.weights_.mean(axis=1, keepdims=True)
    maps = {
        f"{name}: {band}": values
        for name, own in zip(model.classes[: 1 if len(model.classes) == 2 else None], weights.T, strict=False)
        for band, values in zip(features.bands, own.reshape(len(features.bands), -1), strict=True)
    }
    return scalp_maps("The discriminant's weights", model.channels, maps, "weight per SD", len(features.bands))


def wavelet_contrast(evidence: Evidence) -> Figure:
    features, channels = cast(Wavelets, evidence.model.features), evidence.model.channels
    contrast = fisher_contrast(evidence.seen.X, evidence.seen.y)
    title = "Fisher contrast by band and channel; dots mark what is kept"
    figure, (panel,) = panels(title, size=(min(16, 2.5 + 0.2 * len(channels)), 3.6))
    figure.colorbar(panel.imshow(contrast.T, aspect="auto", vmin=0), label="Fisher contrast")
    panel.scatter(*np.unravel_index(features.kept_, contrast.shape), s=14, color="white", edgecolors="black")
    named = range(0, len(channels), 1 + len(channels) // 81)
    panel.set_xticks(named, [channels[index] for index in named], rotation=90, fontsize=8)
    panel.set_yticks(range(contrast.shape[1]), [f"{band} {of}" for band in features.bands for of in features.measures])
    return figure


def error_curve(evidence: Evidence) -> Figure | None:
    features = cast(Selection, evidence.model.features)
    if features.errors_ is None:
        return None
    figure, (panel,) = panels("Error on held-out blocks against the number of points")
    panel.semilogx(features.counts_, features.errors_, "o-", color=colour(0))
    panel.axhline(1 - 1 / len(evidence.model.classes), color="0.4", linestyle=":", label="guessing")
    panel.axvline(len(features.kept_), color=colour(1), linestyle="--", label="chosen")
    panel.set_xticks(features.counts_, map(str, features.counts_))
    panel.minorticks_off()
    panel.set(xlabel="points", ylabel="balanced error", ylim=(0, 1))
    panel.legend()
    return figure


def spatial_patterns(evidence: Evidence) -> Figure:
    """Scalp maps of the common spatial patterns: each source's covariance with the channels."""
    features = cast(SpatialPatterns, evidence.model.features)
    waves = np.hstack(list(features.waves(evidence.seen.X)))
    patterns = features.filters_ @ waves @ waves.T
    maps = {f"source {number}": row / (row[np.abs(row).argmax()] or 1) for number, row in enumerate(patterns, 1)}
    title = "Common spatial patterns, {:g} to {:g} Hz".format(*features.band_)
    return scalp_maps(title, evidence.model.channels, maps, "relative amplitude", 6 if len(maps) <= 6 else 4)


def templates(evidence: Evidence) -> Figure:
    features = cast(SpatialPatterns, evidence.model.features)
    figure, (panel,) = panels("The matched filters' templates, from source 1")
    for label, template in enumerate(features.templates_):
        times = features.template_[0] + np.arange(len(template)) / features.rate
        panel.plot(times, template, color=colour(label), label=f"match {label + 1}: {evidence.model.classes[label]}")
    time = "time from the cue (s)" if features.cue_locked else "time in a block's first window (s)"
    panel.set(xlabel=time, ylabel="amplitude")
    panel.legend()
    return figure


def readiness(evidence: Evidence) -> Figure | None:
    model = evidence.model
    if not {"C3", "C4"} <= set(map(canonical, model.channels)):
        return None
    cues = evidence.around_cues(cast(SpatialPatterns, model.features).readiness_front_end)
    figure, (panel,) = panels("Lateralised readiness potential, (C3 − C4) / 2: mean and standard error")
    for label, name in enumerate(model.classes):
        trials = np.array([window.ravel() for cued, window in cues if cued == label])
        if len(trials):
            mean, error = trials.mean(axis=0), trials.std(axis=0) / np.sqrt(max(1, len(trials) - 1))
            times = np.linspace(*CUE_SPAN_S, len(mean))
            panel.fill_between(times, mean - error, mean + error, color=colour(label), alpha=0.2, linewidth=0)
            panel.plot(times, mean, color=colour(label), label=f"{name} ({len(trials)} cues)")
    panel.axvline(0, color="0.4", linestyle=":", label="cue")
    panel.set(xlabel="time from the cue (s)", ylabel="µV")
    panel.legend()
    return figure


def wigner_ville(evidence: Evidence) -> Figure:
    model, channel = evidence.model, _most_used_channel(evidence)
    title = f"A typical window of each class at {model.channels[channel]}"
    figure, axes = panels(title, 2 * len(model.classes), 2, (4.5, 2.2), sharex=True, sharey=True)
    for label, (left, right) in enumerate(axes.reshape(-1, 2)):
        windows = evidence.eeg.X[evidence.eeg.y == label, 0, channel]
        samples = windows[_typical(windows)]
        hertz, times, power = signal.spectrogram(np.pad(samples, 24), RATE_HZ, "hann", 48, 46, 256)
        left.pcolormesh(times - times[0], hertz, power)
        plane = planes.wigner_ville(samples)
        limit = np.quantile(np.abs(plane), 0.99)
        extent = (0, WINDOW_S, 0, RATE_HZ / 2)
        right.imshow(plane, "RdBu_r", aspect="auto", origin="lower", extent=extent, vmin=-limit, vmax=limit)
        left.set(title=f"{model.classes[label]}: spectrogram", ylabel="frequency (Hz)", ylim=(0, TOP_HZ))
        right.set_title(f"{model.classes[label]}: Wigner-Ville")
    for panel in axes[-2:]:
        panel.set_xlabel("time (s)")
    return figure


def ambiguity_planes(evidence: Evidence) -> Figure:
    model, channel = evidence.model, _most_used_channel(evidence)
    means = class_means(evidence.seen.X[:, channel], evidence.seen.y)
    figure, axes = panels(f"The mean ambiguity function at {model.channels[channel]}", len(means), sharey=True)
    for panel, name, mean in zip(axes, model.classes, means, strict=True):
        image = panel.pcolormesh(1000 * DELAYS_S, DOPPLERS_HZ, mean.T, vmin=means.min(), vmax=means.max())
        panel.set(title=name, xlabel="delay (ms)")
    axes[0].set_ylabel("Doppler (Hz)")
    figure.colorbar(image, ax=axes, label="log modulus (µV²)")
    return figure


def ambiguity_contrast(evidence: Evidence) -> Figure:
    contrast = fisher_contrast(evidence.seen.X, evidence.seen.y)
    channel, delay, doppler = np.unravel_index(cast(Selection, evidence.model.features).kept_, contrast.shape)
    shown = list(dict.fromkeys(channel))[:4]
    figure, axes = panels("Fisher contrast; dots mark the points that are kept", len(shown), sharey=True)
    for panel, index in zip(axes, shown, strict=True):
        image = panel.pcolormesh(1000 * DELAYS_S, DOPPLERS_HZ, contrast[index].T, vmin=0, vmax=contrast[shown].max())
        own = channel == index
        panel.scatter(1000 * DELAYS_S[delay[own]], DOPPLERS_HZ[doppler[own]], s=14, color="white", edgecolors="black")
        panel.set(title=evidence.model.channels[index], xlabel="delay (ms)")
    axes[0].set_ylabel("Doppler (Hz)")
    figure.colorbar(image, ax=axes, label="Fisher contrast")
    return figure


def energy_traces(evidence: Evidence) -> Figure:
    model, features = evidence.model, cast(neo.EnergyEvents, evidence.model.features)
    channel = features.picks()[fisher_contrast(evidence.seen.X, evidence.seen.y).mean(axis=1).argmax()]
    title = f"The energy operator in a typical window at {model.channels[channel]}"
    figure, axes = panels(title, len(model.classes), sharey=True)
    for label, panel in enumerate(axes):
        windows = evidence.eeg.X[evidence.eeg.y == label, 0, channel]
        energies = energy_operator(signal.sosfiltfilt(band_pass(features.band[0], features.band[1], RATE_HZ), windows))
        energy = energies[_typical(energies)]
        events = neo.find_events(energy[None], features.threshold, features.reach())[0]
        times = np.arange(len(energy)) / RATE_HZ
        panel.plot(times, energy, color=colour(label))
        panel.axhline(features.threshold * energy.mean(), color="0.4", linestyle=":", label="threshold")
        panel.plot(times[events], energy[events], "kv", label="event")
        panel.set(title=model.classes[label], xlabel="time (s)")
    axes[0].set_ylabel("energy (µV²)")
    axes[-1].legend()
    return figure


def clusters(evidence: Evidence) -> Figure:
    model, classifier = evidence.model, cast(Clusters, evidence.model.classifier)
    points = classifier.whitened(evidence.vectors)
    across, up = 0, min(1, points.shape[1] - 1)
    figure, (panel,) = panels("Clusters: a cross is a centre, in the colour of its class", size=(7, 5))
    for label, name in enumerate(model.classes):
        own = points[evidence.seen.y == label]
        panel.scatter(own[:, across], own[:, up], label=name, **dots(label))
    meanings = [colour(label) for label in classifier.shares_.argmax(axis=1)]
    panel.scatter(*classifier.centres_[:, [across, up]].T, s=220, c=meanings, marker="X", edgecolors="black")
    panel.set(xlabel=f"whitened component {across + 1}", ylabel=f"whitened component {up + 1}")
    panel.legend()
    return figure


def _most_used_channel(evidence: Evidence) -> int:
    kept = cast(Selection, evidence.model.features).kept_
    return int(np.bincount(np.unravel_index(kept, evidence.seen.X.shape[1:])[0]).argmax())


def _typical(windows: Array) -> int:
    """The index of the window of median power."""
    return int(np.argsort((windows**2).mean(axis=1))[len(windows) // 2])
