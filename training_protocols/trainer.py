"""A trainer's changes to a band's thresholds, from either window. Each is noted in the record as it is made."""

from collections.abc import Callable

from engine.runtime.band_target import BandTarget
from training_protocols.schema import LEAST_SHARE, MOST_SHARE

_SHARE_STEP = 0.05


class BandControls:
    """Moves and holds the thresholds of `band`. `note` is given each change's kind and fields.

    A `term` is 0 for the trained measure, and counts the inhibit bands from 1.
    """

    def __init__(self, band: BandTarget, note: Callable[..., None]) -> None:
        self.band, self._note = band, note

    def nudge(self, term: int, steps: int) -> None:
        if self.band.thresholds[term].microvolts is not None:
            self.band.thresholds[term].nudge(steps)
            self.note_threshold(term)

    def toggle_hold(self, term: int) -> None:
        self.band.thresholds[term].held ^= True
        self.note_threshold(term)

    def change_share(self, steps: int) -> None:
        """By five points a step. The trained measure's threshold is freed, or it could not follow."""
        threshold = self.band.threshold
        share = round(min(MOST_SHARE, max(LEAST_SHARE, threshold.share + _SHARE_STEP * steps)), 4)
        if share != threshold.share:
            threshold.share = share
            self._note("share", share=share)
            if threshold.held:
                self.toggle_hold(0)

    def note_threshold(self, term: int) -> None:
        """Note where it now stands, as at the end of a drag."""
        threshold = self.band.thresholds[term]
        unit = "ratio" if term == 0 and self.band.unit == "ratio" else "microvolts"
        fields = {"term": term, "band": self.band.names[term], unit: threshold.microvolts, "held": threshold.held}
        self._note("threshold", **fields)
