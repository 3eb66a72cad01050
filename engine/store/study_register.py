"""The stored record of a study: who enrolled, in which order, and a log. It holds no arm until that is revealed."""

import getpass
import hashlib
import json
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any

from engine.errors import MindpilotError
from engine.files import writing
from engine.messages import Remedy
from engine.store.home import JsonFile, home, locked
from engine.store.profiles import Profile
from engine.store.sessions import Session

NAME_PATTERN = r"[a-z0-9][a-z0-9_-]{0,59}"


class StudyRegister(JsonFile):
    """One study's register on this computer. People are known in it by their profile's code."""

    def __init__(self, study: str) -> None:
        if not re.fullmatch(NAME_PATTERN, study):
            raise MindpilotError(f"{study!r} is no study's name.", "Use lower-case letters, digits and hyphens.")
        super().__init__(home() / "studies" / f"study-{study}.json")
        self.study = study

    @property
    def enrolled(self) -> list[str]:
        return self.get("enrolled", [])

    @property
    def revealed(self) -> dict[str, dict[str, Any]]:
        """The arm of each person who has been unblinded."""
        return self.get("revealed", {})

    @property
    def log(self) -> list[dict[str, Any]]:
        return self.get("log", [])

    def sessions_of(self, profile: Profile) -> list[Session]:
        return [each for each in profile.sessions() if each.header.get("study", {}).get("name") == self.study]

    def check_terms(self, terms: Mapping[str, Any]) -> None:
        """Refuse any of the study's parts that is not what it was at the first enrolment."""
        agreed = self.get("terms", {})
        for part, value in terms.items():
            if agreed and agreed.get(part) != _fingerprint(value):
                raise MindpilotError(
                    f"The {part} of '{self.study}' changed after the first enrolment.",
                    "Put it back, or give the study a new name.",
                )

    def check_blind(self, code: str | None = None) -> None:
        if self.get("ended"):
            raise MindpilotError(f"'{self.study}' was unblinded, which ended it.", "Give a further study a new name.")
        if code in self.revealed:
            raise MindpilotError(
                f"That person was unblinded, and so has left '{self.study}'.", "Go on with the others."
            )

    def enrol(self, code: str, terms: Mapping[str, Any], design: Mapping[str, Any]) -> None:
        """Add a person to the study. `design` is what anyone may know of the study, for reports."""
        with locked():
            self.check_terms(terms)
            self.check_blind(code)
            if code in self.enrolled:
                raise MindpilotError(
                    f"That person is already in '{self.study}'.", Remedy("Go on with mindpilot study run.")
                )
            with writing(self.path):
                self.path.parent.mkdir(exist_ok=True)
            if not self.enrolled:
                self.put("design", design)
                self.put("terms", {part: _fingerprint(value) for part, value in terms.items()})
            self.change("enrolled", lambda codes: [*codes, code], [])
            self._record("enrolled", [code])

    def reveal(self, arm_at: Callable[[int], Mapping[str, Any]], only: str | None, reason: str) -> None:
        """Unblind one person, or else everyone, which ends the study. The log is written first."""
        with locked():
            arms = {code: arm_at(place) for place, code in enumerate(self.enrolled) if only in (None, code)}
            if not arms:
                raise MindpilotError(f"Nobody is enrolled in '{self.study}' on this computer.", "Check MINDPILOT_HOME.")
            self._record("unblinded", list(arms), reason)
            self.change("ended", lambda ended: ended or only is None, False)
            self.change("revealed", lambda known: known | arms, {})

    def _record(self, event: str, codes: Sequence[str], reason: str = "") -> None:
        now = datetime.now().astimezone().isoformat(timespec="seconds")
        entry = {"at": now, "event": event, "by": _operator(), "people": codes, "reason": reason}
        self.change("log", lambda log: [*log, entry], [])


def _fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _operator() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # an account with no name, as in a container
        return "unknown"
