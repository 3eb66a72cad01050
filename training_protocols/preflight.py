"""The checks before a protocol starts, so that whatever would fail later is refused before anyone sits down."""

from collections.abc import Sequence
from dataclasses import replace

from engine import remedies
from engine.analysis.alpha_peak import SOUGHT_HZ
from engine.artifacts.cues import BLINK_SITES, nearest_channels
from engine.artifacts.detectors import make_detector
from engine.choice import decoder_for_protocol
from engine.decoding.band import Band
from engine.decoding.clean_window import CleanWindow
from engine.decoding.registry import make_estimators
from engine.decoding.sites import StandIn, is_near, stand_ins
from engine.electrodes import canonical, nearest, position
from engine.errors import MindpilotError, listing
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline
from engine.sources.base import Source
from engine.store.profiles import Profile
from training_protocols.learning import earlier_cues
from training_protocols.schema import NEED_NO_CUES, BandSettings, Protocol


def fit_to_headset(protocol: Protocol, channels: Sequence[str]) -> tuple[Protocol, list[StandIn]]:
    """The protocol at electrodes that this headset has, and those of them that stand in for one that it lacks."""
    if (band := protocol.band) is None:
        return protocol, []
    sides = band.at, [band.reference] if band.reference else [], band.against
    found = stand_ins(list(dict.fromkeys(name for side in sides for name in side)), channels)
    instead = dict(found)
    at, reference, against = (
        list(dict.fromkeys(instead.get(name, name) for name in map(canonical, side))) for side in sides
    )
    if len({*at, *reference, *against}) < len(at) + len(reference) + len(against):
        raise MindpilotError(
            f"{protocol.title} compares electrodes that this headset cannot tell apart, as it has no "
            f"{listing(instead)}.",
            f"Make a protocol for {listing(channels)}.",
        )
    return protocol.with_sites(at, next(iter(reference), None), against), found


def fit_model_to_headset(protocol: Protocol, channels: Sequence[str]) -> tuple[Protocol, list[str]]:
    """A protocol that trains a model, as this headset can run it, and a sentence for each thing that it lacks."""
    notes, wanted = [], protocol.model.shows_at
    placed = any(position(name) is not None for name in channels)
    if wanted and placed and not any(is_near(site, name) for site in wanted for name in channels):
        notes.append(
            f"This headset has no electrode near {listing(wanted)}, where these tasks show best, so expect little "
            "control. Quick start suits it better."
        )
    if not protocol.paper:
        return protocol, notes
    options = dict(protocol.model.options)
    if isinstance(at := options.get("at"), list):  # one from the command line is a text, and is taken at its word
        sites = [canonical(str(site)) for site in at]
        near = [found for site in sites if (found := nearest(site, channels)) and is_near(site, found)]
        if lacking := [site for site in sites if site not in map(canonical, channels)]:
            read = list(dict.fromkeys(near or channels))
            options["at"] = [*read]
            notes.append(f"This headset has no {listing(lacking)}, so the decoder reads {listing(read)}.")
            protocol = protocol.model_copy(update={"model": protocol.model.model_copy(update={"options": options})})
    if protocol.artifacts not in NEED_NO_CUES and not _has_forehead(channels):
        notes.append("This headset has no electrode on the forehead, so the default artifact detector stands in.")
        protocol = protocol.model_copy(update={"artifacts": "default"})
    return protocol, notes


def first_decoder(protocol: Protocol, source: Source, profile: Profile) -> Decoder:
    """The decoder that the protocol starts with, once it is known that it can run on this source."""
    rate, channels = source.rate, source.channels
    detector = make_detector(protocol.artifacts)
    if protocol.trains:
        features, _ = make_estimators(protocol.model.decoder, channels, protocol.model.decoder_options)
        CleanWindow(features, rate)
        if needs_cues := detector.must_learn and protocol.artifacts not in NEED_NO_CUES:
            nearest_channels(BLINK_SITES, channels)
        if needs_cues and not (protocol.cues_artifacts or earlier_cues(profile, channels)):
            raise MindpilotError(
                f"The {protocol.artifacts} detector learns from cued artifacts.",
                remedies.train("Run mindpilot session artifacts first."),
            )
    needs = protocol.tasks if protocol.needs_model else None
    band = protocol.band and _band(protocol, protocol.band)
    if (decoder := band or decoder_for_protocol(source, profile, protocol.artifacts, needs=needs)) is None:
        raise MindpilotError(
            f"{protocol.name} needs a model of {listing(protocol.tasks) or 'any tasks'} before it trains one, and "
            f"'{profile.name}' has none.",
            "Train one first, or put train_after = true on an earlier stage.",
        )
    Pipeline(rate, channels, decoder)
    if band and protocol.band and protocol.band.alpha_peak:
        replace(band, peak=SOUGHT_HZ[1]).open(rate, band.sites)
    return decoder


def _has_forehead(channels: Sequence[str]) -> bool:
    try:
        return bool(nearest_channels(BLINK_SITES, channels))
    except MindpilotError:
        return False


def _band(protocol: Protocol, band: BandSettings) -> Band:
    rewarded = protocol.tasks[0] if protocol.tasks else "relax"
    return band.decoder((rewarded, "other" if rewarded == "rest" else "rest"), protocol.artifacts)
