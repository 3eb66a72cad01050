"""Taking the electrode offset and the mains hum out of raw EEG."""

import numpy as np
from scipy import signal

from engine.dsp.filters import Filter, notch
from engine.signals import Array


class Conditioner:
    def __init__(self, rate: float) -> None:
        notches = [notch(hertz, rate) for hertz in (50, 60) if hertz < 0.49 * rate]
        self._filter = Filter(np.vstack([signal.butter(2, 0.5, "highpass", fs=rate, output="sos"), *notches]))

    def reset(self) -> None:
        self._filter.reset()

    def push(self, samples: Array) -> Array:
        return self._filter.push(samples)
