"""Achanccaray's wavelet decomposition of EEG into rhythms."""

import math

import pywt

from engine.signals import Array

SUB_BANDS = ("delta", "theta", "alpha", "low-beta", "beta")
"""About 0-4, 4-8, 8-12, 12-16 and 16-32 Hz: exactly so when the rate is a power of two."""


def sub_bands(samples: Array, rate: float, wavelet: str = "db4") -> dict[str, Array]:
    """The wavelet coefficients of each rhythm, along the last axis. At 1000 Hz: A7, D7, the halves of D6, and D5."""
    smooth, details = samples, []
    for _ in range(max(3, round(math.log2(rate / 8)))):
        smooth, detail = pywt.dwt(smooth, wavelet)
        details.append(detail)
    # Downsampling turns a detail's spectrum round, so its smooth half holds the higher frequencies.
    upper, lower = pywt.dwt(details[-2], wavelet)
    return dict(zip(SUB_BANDS, (smooth, details[-1], lower, upper, details[-3]), strict=True))
