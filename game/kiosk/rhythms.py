"""A visitor's spectrum in two states of mind, and one sentence on it. Only sums are kept, never samples."""

from collections import Counter, deque
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from engine.analysis.alpha_peak import above_slope
from engine.artifacts.verdict import CleanHop
from engine.decoding.clean_window import CleanWindow
from engine.decoding.stranger import SPECTRA
from engine.electrodes import at_the_back
from engine.runtime.decoder import Decoder
from engine.signals import Array
from game.kiosk.control import EYES

HERTZ = np.arange(3, 30.1, 1 / SPECTRA.window)
ALPHA_HZ = (8, 13)
_ALPHA = (ALPHA_HZ[0] <= HERTZ) & (ALPHA_HZ[1] >= HERTZ)
_FEWEST_WINDOWS = 6
_CLEAR_RATIO = 1.1
_CLEAR_PEAK = 1.15
_MANY_TIMES = 2.0
# By whether the task was closing the eyes.
_ABOUT_AS_STRONG = {
    False: "Your alpha rhythm was about as strong at rest as during the sums, which is common on a first try.",
    True: "Your alpha rhythm was about as strong with closed eyes as with open eyes, which is common on a first try.",
}
# By that, and by whether alpha was stronger in the calmer state, as is usual.
_SOMEWHAT_STRONGER = {
    (False, True): "Your alpha rhythm, the hum of a resting brain, was {:.0%} stronger at rest.",
    (False, False): "Your alpha rhythm was {:.0%} stronger during the sums: brains differ, and so do days.",
    (True, True): "Your alpha rhythm, the hum of a resting brain, was {:.0%} stronger with closed eyes.",
    (True, False): "Your alpha rhythm was {:.0%} stronger with open eyes: brains differ, and so do days.",
}
_TIMES_AS_STRONG = {
    (False, True): "Your alpha rhythm, the hum of a resting brain, was {:.1f} times as strong at rest.",
    (False, False): "Your alpha rhythm was {:.1f} times as strong during the sums: brains differ, and so do days.",
    (True, True): "Your alpha rhythm, the hum of a resting brain, was {:.1f} times as strong with closed eyes.",
    (True, False): "Your alpha rhythm was {:.1f} times as strong with open eyes: brains differ, and so do days.",
}


class RhythmMeter:
    """Measures the visitor's spectrum beside whichever decoder is playing.

    It takes two spectra a second, averaged over the electrodes at the back of the head, or else over all.
    """

    def __init__(self) -> None:
        self._unfiled: deque[tuple[float, Array]] = deque()
        self._sums: dict[str, Array] = {}
        self._counts: Counter[str] = Counter()

    def open(self, rate: float, channels: Sequence[str]) -> Callable[[float, CleanHop], None]:
        """What takes each hop of a stream, on the DSP thread."""
        clean_window = CleanWindow(SPECTRA, rate)
        rows = at_the_back(channels) or list(range(len(channels)))
        bins = np.rint(HERTZ * SPECTRA.window).astype(int)

        def measure(t: float, hop: CleanHop) -> None:
            clean_window.push(t, hop)
            is_due = round(t * Decoder.pace) % (Decoder.pace // 2) == 0
            window = clean_window.observe() if is_due else None
            if window is not None:
                power = np.abs(window[rows].view(np.complex64)[:, bins]) ** 2
                self._unfiled.append((t, np.log(power.mean(axis=0) + 1e-9)))

        return measure

    def file(self, until: float, state: str | None) -> None:
        """Count the spectra up to `until` towards `state`, or with None drop them. For the game's thread."""
        while self._unfiled and self._unfiled[0][0] <= until:
            log_power = self._unfiled.popleft()[1]
            if state:
                self._sums[state] = self._sums.get(state, 0) + log_power
                self._counts[state] += 1

    def spectra(self, states: Sequence[str]) -> dict[str, Array]:
        """The typical amplitude at each of `HERTZ`, for each of the states that was seen for long enough."""
        seen = [name for name in states if self._counts[name] >= _FEWEST_WINDOWS]
        means = {name: np.pad(self._sums[name] / self._counts[name], 1, "edge") for name in seen}
        return {name: np.exp(np.convolve(mean, (0.25, 0.5, 0.25), "valid") / 2) for name, mean in means.items()}


def alpha_peak(spectrum: Array) -> float | None:
    """The alpha peak's frequency in hertz, or None if none stands out from the slope that every EEG spectrum has."""
    excess = above_slope(HERTZ, spectrum, _ALPHA)[_ALPHA]
    return float(HERTZ[_ALPHA][excess.argmax()]) if excess.max() >= _CLEAR_PEAK else None


def in_a_sentence(spectra: Mapping[str, Array]) -> str:
    """One sentence on the visitor's alpha rhythm. It describes what was measured, and claims no more.

    spectra: that of rest, and then that of the task.
    """
    if not spectra:
        return "There was too little clean signal to draw your rhythms this time."
    if len(spectra) == 1:
        peak = alpha_peak(*spectra.values())
        if peak:
            return f"Your alpha rhythm, the hum of a resting brain, beats about {peak:.0f} times a second."
        return "Your brain mixes slow and fast rhythms, and none stood out at rest, which is common."
    rest, task = (float(np.linalg.norm(spectrum[_ALPHA])) for spectrum in spectra.values())
    by_eyes = EYES in spectra
    ratio = max(rest / task, task / rest)
    if ratio < _CLEAR_RATIO:
        return _ABOUT_AS_STRONG[by_eyes]
    as_usual = task > rest if by_eyes else rest > task
    if ratio >= _MANY_TIMES:
        return _TIMES_AS_STRONG[by_eyes, as_usual].format(ratio)
    return _SOMEWHAT_STRONGER[by_eyes, as_usual].format(ratio - 1)
