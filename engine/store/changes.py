"""What a trainer did during a session: which of its notes those are, and how each reads."""

from collections.abc import Mapping
from typing import Any

CHANGES = frozenset({"threshold", "share", "pause", "resume", "skip", "note"})


def is_change(note: Mapping[str, Any]) -> bool:
    """A pause counts only if the trainer made it."""
    return note["kind"] in CHANGES and (note["kind"] != "pause" or note.get("why") == "trainer")


def change_in_words(note: Mapping[str, Any]) -> str:
    match note["kind"]:
        case "threshold":
            return _threshold_in_words(note)
        case "share":
            return f"Set the reward share to {note['share']:.0%}"
        case "skip":
            return f"Skipped the rest of: {note['part']}"
        case "note":
            return f"Note: {note['text']}"
    return "Paused" if note["kind"] == "pause" else "Went on"


def _threshold_in_words(note: Mapping[str, Any]) -> str:
    band = note.get("band")
    if not note["held"]:
        return f"Let the {band} threshold adapt" if band else "Let the threshold adapt"
    if note.get("ratio"):
        level = f"{note['ratio']:.2f}"
    elif note.get("microvolts"):
        level = f"{note['microvolts']:.1f} µV"
    else:
        return f"Held the {band} threshold" if band else "Held the threshold"
    return f"Held the {band} threshold at {level}" if band else f"Held the threshold at {level}"
