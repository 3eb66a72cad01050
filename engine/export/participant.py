"""Pseudonymising a profile for export: a code, days in place of dates, and text with the name taken out."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from engine.store.profiles import Profile
from engine.store.sessions import Session
from engine.store.summary import SessionSummary, summarise

log = logging.getLogger(__name__)

FACTS = {
    "day": "Days since the person's first session",
    "activity": "The protocol or the game",
    "source": "Whether the EEG was live, simulated, or replayed from a file",
    "autopilot": "Whether the simulated person followed the cues by itself",
    "ending": "Whether the session was completed, stopped early, or cut off by a crash",
    "seconds": "The length of the recording",
    "blocked_s": "Seconds with no reading because of an artifact",
    "assisted_s": "Seconds of play in which the game did some of the steering",
    "study": "The study that the session belongs to",
    "arm": "The person's arm in that study, once it has been unblinded",
}
_SHORTEST_PART = 3
_SHORTEST_INFIX = 6  # a shorter name may just be a piece of another word, as 'Mark' is of 'marker'


class Participant:
    """A player as they appear in an export.

    code: what stands in for their name.
    summaries: those of their sessions that have any EEG.
    """

    def __init__(self, profile: Profile, sessions: Sequence[Session]) -> None:
        self.code = profile.code
        summaries = summarise(sessions)
        self.summaries = [summary for summary in summaries if summary.recording and summary.recording.samples]
        if empty := len(summaries) - len(self.summaries):
            log.warning("Sessions of '%s' with no EEG are left out: %d.", profile.name, empty)
        self._name = _pattern_of(profile.name)

    def scrub(self, text: str) -> str:
        """Replace the name with the code in text that a user may have typed: a label, a channel or protocol name."""
        return self._name.sub(self.code, unicodedata.normalize("NFC", text))

    def facts(self, summary: SessionSummary) -> dict[str, Any]:
        """A session's values for `FACTS`, in that order."""
        return {
            "day": (summary.started.date() - self.summaries[0].started.date()).days,
            "activity": self.scrub(summary.activity),
            "source": summary.kind,
            "autopilot": bool(summary.header.get("autopilot")),
            "ending": summary.ending,
            "seconds": round(summary.seconds, 3),
            "blocked_s": round(sum(summary.blocked_s.values()), 3),
            "assisted_s": round(summary.assisted_s, 3),
            "study": summary.register and self.scrub(summary.register.study),
            "arm": summary.arm and self.scrub(summary.arm["name"]),
        }


def _pattern_of(name: str) -> re.Pattern[str]:
    """A pattern for the whole name and each word of it, with or without accents.

    A name with no letter is a code already, and its pattern matches nothing.
    """
    plain = "".join(letter for letter in unicodedata.normalize("NFD", name) if not unicodedata.combining(letter))
    words = re.findall(rf"[^\W\d_]{{{_SHORTEST_PART},}}", f"{name} {plain}")
    parts = sorted({name, plain, *words} if any(map(str.isalpha, name)) else (), key=len, reverse=True)
    patterns = [
        re.escape(part)
        if len(part) >= _SHORTEST_INFIX or not part.isascii()
        else rf"(?-i:(?<![a-zA-Z])|(?<=[a-z])(?=[A-Z])){re.escape(part)}(?-i:(?![a-z]))"
        for part in parts
    ]
    return re.compile("|".join(patterns) or "(?!)", re.IGNORECASE)
