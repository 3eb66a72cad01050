"""The registry of trainable decoders, named FEATURES-CLASSIFIER. Any pair works, and a new half takes one line."""

import json
import pkgutil
from collections.abc import Mapping, Sequence
from typing import Any

from engine.classifiers.base import Classifier
from engine.errors import MindpilotError, suggest
from engine.features.base import Features
from engine.limits import Limits, check_limits
from engine.messages import Cause

DEFAULT_DECODER = "informed-ridge"

FEATURES = {
    "informed": "engine.features.informed:Informed",
    "whitened": "engine.features.whitened:Whitened",
    "tangent": "engine.features.tangent:TangentSpace",
    "band": "engine.features.band:BandEnergy",
    "wavelet": "engine.features.wavelet:Wavelets",
    "csp": "engine.features.csp:SpatialPatterns",
    "ambiguity": "engine.features.ambiguity:Ambiguity",
    "neo": "engine.features.neo:EnergyEvents",
}
CLASSIFIERS = {
    "ridge": "engine.classifiers.ridge:Ridge",
    "logistic": "engine.classifiers.logistic:Logistic",
    "fisher": "engine.classifiers.fisher:Fisher",
    "kernel-fisher": "engine.classifiers.kernel_fisher:KernelFisher",
    "pnn": "engine.classifiers.pnn:ProbabilisticNet",
    "mlp": "engine.classifiers.mlp:Perceptron",
    "lda": "engine.classifiers.lda:LinearDiscriminant",
    "svm": "engine.classifiers.svm:SupportVectors",
    "rbf": "engine.classifiers.rbf:RadialBasisNet",
    "mahalanobis": "engine.classifiers.mahalanobis:Mahalanobis",
    "kmeans": "engine.classifiers.kmeans:Clusters",
}

# The pairs that `--decoder all` compares.
PRESETS = (
    DEFAULT_DECODER,
    "whitened-ridge",
    "tangent-logistic",
    "band-fisher",
    "band-kernel-fisher",
    "wavelet-pnn",
    "wavelet-mlp",
    "csp-mlp",
    "csp-lda",
    "csp-svm",
    "csp-rbf",
    "ambiguity-mahalanobis",
    "neo-kmeans",
)

_WINDOWS: Limits = {"window": (0.25, 10)}


def split_name(decoder: str) -> tuple[str, str]:
    features, _, classifier = (DEFAULT_DECODER if decoder == "default" else decoder).partition("-")
    if features not in FEATURES or classifier not in CLASSIFIERS:
        pairs = [f"{one}-{other}" for one in FEATURES for other in CLASSIFIERS]
        raise MindpilotError(
            Cause(f"There is no decoder '{decoder}' (see train --list).", screen=f"There is no decoder '{decoder}'."),
            suggest(decoder, pairs),
        )
    return features, classifier


def make_estimators(
    decoder: str, channels: Sequence[str], options: Mapping[str, Any] | None = None
) -> tuple[Features, Classifier]:
    """Both halves, unfitted. An option is a setting of either; `features.KEY` or `classifier.KEY` says which."""
    features, classifier = split_name(decoder)
    halves = {
        "features": pkgutil.resolve_name(FEATURES[features])(channels=tuple(channels)),
        "classifier": pkgutil.resolve_name(CLASSIFIERS[classifier])(),
    }
    for key, value in (options or {}).items():
        side, _, name = key.replace("-", "_").rpartition(".")
        owners = [half for which, half in halves.items() if side in ("", which) and name in settings_of(half)]
        if not owners:
            valid = [setting for half in halves.values() for setting in settings_of(half)]
            raise MindpilotError(f"The decoder {decoder} has no option '{key}'.", suggest(name, valid))
        for half in owners:
            half.set_params(**{name: _parsed(key, value, settings_of(half)[name]) if isinstance(value, str) else value})
    for half in halves.values():
        check_limits(settings_of(half), half.limits)
    check_limits(settings_of(halves["features"]), _WINDOWS)
    return halves["features"], halves["classifier"]


def settings_of(half: Features | Classifier) -> dict[str, Any]:
    return {name: value for name, value in half.get_params(deep=False).items() if name != "channels"}


def _parsed(key: str, text: str, default: Any) -> Any:
    """An option's text as a value of its default's kind: '8,30' for a tuple, 'yes' for a flag."""
    if isinstance(default, tuple):
        return tuple(_parsed(key, part, default[0] if default else None) for part in text.split(","))
    if isinstance(default, str):
        return text
    try:
        value = json.loads({"yes": "true", "on": "true", "no": "false", "off": "false"}.get(text.lower(), text.lower()))
    except ValueError:
        value = text
    if default is None:
        return tuple(_parsed(key, part, None) for part in text.split(",")) if "," in text else value
    if type(value) is type(default) or (type(value) is int and isinstance(default, float)):
        return type(default)(value)
    raise MindpilotError(f"'{text}' is not valid for the option {key}.", f"Give a value like its default, {default}.")
