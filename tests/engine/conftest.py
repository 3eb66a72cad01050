from functools import cache

import numpy as np
import pytest

from engine.artifacts.cleaner import Cleaner
from engine.dsp.hops import Hops
from engine.sources.simulator import MONTAGE, RATE_HZ, Simulator


class Run:
    """Samples put through a cleaner, hop by hop."""

    def __init__(self, eeg, rate=RATE_HZ, channels=MONTAGE, artifacts="default", pace=16):
        self.channels = channels
        self.cleaner = Cleaner(rate, channels, artifacts)
        cut = Hops(rate, pace).push(eeg)
        self.t = np.array([t for t, _ in cut])
        self.hops = [self.cleaner.step(hop) for _, hop in cut]
        self.samples = np.hstack([hop.samples for hop in self.hops])

    def between(self, start=0, end=np.inf):
        return [hop for t, hop in zip(self.t, self.hops, strict=True) if start < t <= end]

    def blocked(self, start=0, end=np.inf):
        return {hop.blocked for hop in self.between(start, end)}

    def states(self, at=np.inf):
        return dict(zip(self.channels, self.between(0, at)[-1].states, strict=True))

    def bad(self, at=np.inf):
        return {name: state for name, state in self.states(at).items() if state != "good"}


@cache
def _still(rate, channels):
    return Simulator(rate=rate, channels=channels, seed=3).record([("still", 20)]).read(0, round(20 * rate))


@pytest.fixture
def cleaned():
    return Run


@pytest.fixture
def still():
    """20 s of a simulated person who neither blinks nor clenches."""
    return lambda rate=RATE_HZ, channels=MONTAGE: _still(rate, tuple(channels)).copy()


@pytest.fixture
def random():
    return np.random.default_rng(0)
