"""The decoder that a session starts with. Whatever would fail later is refused here, before anyone sits down."""

import logging
from collections.abc import Sequence

from engine.artifacts.detectors import make_detector
from engine.artifacts.nets import KurtosisPnn
from engine.choice import Choice
from engine.decoding.band import Band, Threshold
from engine.decoding.clean_window import CleanWindow
from engine.decoding.registry import make_estimators
from engine.electrodes import canonical, position
from engine.errors import MindpilotError, listing
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline
from engine.sources.base import Source
from engine.store.profiles import Profile
from training_protocols.learning import earlier_cues
from training_protocols.schema import BandSettings, Protocol

log = logging.getLogger(__name__)


def first_decoder(protocol: Protocol, source: Source, profile: Profile) -> Decoder:
    rate, channels = source.rate, source.channels
    detector = make_detector(protocol.artifacts)
    if protocol.trains:
        features, _ = make_estimators(protocol.model.decoder, channels, protocol.model.options)
        CleanWindow(features, rate)
        if isinstance(detector, KurtosisPnn) and not (protocol.cues_artifacts or earlier_cues(profile, channels)):
            raise MindpilotError(
                f"The {protocol.artifacts} detector learns from cued artifacts; run mindpilot session artifacts first."
            )
    decoder: Decoder
    if protocol.band:
        decoder = _band(protocol, protocol.band, channels)
    elif protocol.needs_model:
        decoder = _profile_model(protocol, profile, source)
    else:
        decoder = Choice(artifacts=None if detector.must_learn else protocol.artifacts).with_detector(Decoder())
    Pipeline(rate, channels, decoder)
    return decoder


def _band(protocol: Protocol, band: BandSettings, channels: Sequence[str]) -> Band:
    rewarded = protocol.tasks[0] if protocol.tasks else "relax"
    return Band(
        band.reward,
        tuple(dict.fromkeys(_nearest(name, channels) for name in band.at)),
        tuple(band.inhibit),
        (rewarded, "other" if rewarded == "rest" else "rest"),
        Threshold(band.share, band.threshold),
        band.lower,
        protocol.artifacts,
    )


def _nearest(wanted: str, channels: Sequence[str]) -> str:
    if canonical(wanted) in map(canonical, channels):
        return canonical(wanted)
    target = position(wanted)
    places = {name: place for name in channels if (place := position(name)) is not None}
    if target is None or not places:
        raise MindpilotError(f"The signal has no channel {wanted}; choose from {listing(channels)} with --at.")
    nearest = max(places, key=lambda name: places[name] @ target)
    log.warning("This headset has no %s, so the band is read at %s, which is nearest.", wanted, nearest)
    return canonical(nearest)


def _profile_model(protocol: Protocol, profile: Profile, source: Source) -> Decoder:
    model = profile.model(source.kind)
    if model is None or not set(protocol.tasks) <= set(model.classes):
        raise MindpilotError(
            f"{protocol.name} needs a model of {listing(protocol.tasks) or 'any tasks'} before it trains one, and "
            f"'{profile.name}' has none; train one first, or put train_after = true on an earlier stage."
        )
    return model
