"""The artifact detectors by name."""

import pkgutil
from collections.abc import Sequence

from engine.artifacts.base import Detector
from engine.errors import MindpilotError, suggest
from engine.formats.recording import Recording
from engine.messages import Remedy

DETECTORS = {
    "default": "engine.artifacts.adaptive:Adaptive",
    "frontal-energy": "engine.artifacts.thresholds:FrontalEnergy",
    "time-frequency": "engine.artifacts.time_frequency:TimeFrequency",
    "fir-blink": "engine.artifacts.thresholds:FirBlink",
    "kurtosis-pnn": "engine.artifacts.nets:KurtosisPnn",
    "kurtosis-mlp": "engine.artifacts.nets:KurtosisMlp",
    "ica": "engine.artifacts.ica:Ica",
    "off": "engine.artifacts.base:Detector",
}


def make_detector(name: str) -> Detector:
    if name not in DETECTORS:
        raise MindpilotError(f"There is no artifact detector called '{name}'.", suggest(name, DETECTORS))
    return pkgutil.resolve_name(DETECTORS[name])()


def fit_detector(name: str, recordings: Sequence[Recording]) -> str | Detector:
    """A detector as `Cleaner` takes it: fitted to the recordings, or just its name if nothing needs fitting."""
    detector = make_detector(name)
    return detector.fit(recordings) if detector.learns else name


def ready_detector(artifacts: str | Detector) -> Detector:
    if not isinstance(artifacts, str):
        return artifacts
    detector = make_detector(artifacts)
    if detector.must_learn:
        raise MindpilotError(
            f"The '{artifacts}' detector must learn from your recordings first.",
            Remedy(f"Give --artifacts {artifacts} to train or session, and then use that model."),
        )
    return detector
