"""What this computer remembers of headsets: the one chosen last, and the names given to each one's channels."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine import remedies
from engine.errors import MindpilotError
from engine.formats.recording import Hints
from engine.messages import Message
from engine.sources import open_source
from engine.sources.base import Source, SourceSpec
from engine.store.home import prefer, preferences

log = logging.getLogger(__name__)


def remember(spec: SourceSpec) -> None:
    hints = {"rate": spec.hints.rate, "channels": spec.hints.channels, "unit": spec.hints.unit}
    prefer("source", {"text": spec.text, "baud": spec.baud, "options": dict(spec.options), **hints})


def remembered() -> SourceSpec | None:
    kept = preferences().get("source")
    try:
        hints = Hints(kept["rate"], tuple(kept["channels"] or ()) or None, kept["unit"])
        return SourceSpec(str(kept["text"]), hints, dict(kept["options"]), int(kept["baud"]))
    except (KeyError, TypeError, ValueError):
        return None


def with_channels(spec: SourceSpec, entries: Sequence[str] | None) -> SourceSpec:
    return replace(spec, hints=replace(spec.hints, channels=tuple(entries or ()) or None))


def remember_names(spec: SourceSpec, source: Source, entries: Sequence[str]) -> None:
    """Keep entries such as 'Ch1=Fp1' for this headset. None at all says that its channels stay as they are."""
    others = {identity: kept for identity, kept in _named().items() if identity != source.identity}
    prefer("electrodes", others | {source.identity: {"source": spec.text, "channels": list(entries)}})
    with suppress(MindpilotError):  # `prefer` has said so
        if (last := remembered()) and last.text == spec.text:
            remember(with_channels(last, None))  # names that were typed into its form would overrule these


def names_for(source: Source) -> tuple[str, ...] | None:
    """The entries that are kept for this headset, or None if nobody has been asked yet."""
    kept = _named().get(source.identity)
    return tuple(kept["channels"]) if kept else None


def open_headset(spec: SourceSpec) -> tuple[SourceSpec, Source]:
    """Open a source with the names that are kept for it, unless `spec` has its own. Returns the spec that opened it.

    Only an open source says which headset it is. The names last given at this address are tried first, which usually
    spares a second connection.
    """
    if spec.hints.channels:
        return spec, open_source(spec)
    likely = [kept["channels"] for kept in _named().values() if kept["source"] == spec.text]
    tried = with_channels(spec, likely[-1] if likely else None)
    try:
        source = open_source(tried)
    except MindpilotError as error:
        if tried == spec or not _names_misfit(error):
            raise
        tried, source = spec, open_source(spec)
    if (named := with_channels(spec, names_for(source))) == tried:
        return tried, source
    source.close()
    try:
        return named, open_source(named)
    except MindpilotError as error:
        if not _names_misfit(error):
            raise
        log.warning(
            Message(
                f"The channels of {spec.text} are not the ones that were named.",
                remedies.electrodes("Name them with --channels."),
            )
        )
        return spec, open_source(spec)


def _names_misfit(error: MindpilotError) -> bool:
    return error.message.remedy.button == "electrodes"


def _named() -> dict[str, dict[str, Any]]:
    try:
        return {
            identity: {"source": kept["source"], "channels": [str(entry) for entry in kept["channels"]]}
            for identity, kept in preferences().get("electrodes", {}).items()
        }
    except (MindpilotError, AttributeError, KeyError, TypeError):
        return {}
