"""The headset that was chosen last, as this computer's preferences remember it."""

from engine.formats.recording import Hints
from engine.sources.base import SourceSpec
from engine.store.home import prefer, preferences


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
