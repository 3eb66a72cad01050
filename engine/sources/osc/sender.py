"""Keeping to one sender, among all that may send to a port."""

import logging

from engine.messages import Message

log = logging.getLogger(__name__)

Endpoint = tuple[str, int]

_RESTART_S = 2.0
_MOST_STRANGERS = 1024


class FirstSender:
    """Accepts the first sender of EEG and no other, as another would be another person.

    An app that is started again sends from a new port. So the same host is taken back on a new port, if that was not
    in use beside the old one, and the old one has fallen silent.
    """

    def __init__(self, name: str) -> None:
        self.endpoint: Endpoint | None = None
        self._name = name
        self._heard_at = 0.0
        self._since: set[Endpoint] = set()  # others that have sent since the first one last did
        self._strangers: set[Endpoint] = set()
        self._warned = False

    def accepts(self, endpoint: Endpoint, now: float) -> bool:
        """Note that EEG came from this endpoint, and say whether to use it."""
        if self.endpoint is None:
            log.info("%s is receiving EEG from %s.", self._name, endpoint[0])
        elif endpoint == self.endpoint:
            if len(self._strangers) < _MOST_STRANGERS:
                self._strangers |= self._since
        elif endpoint[0] != self.endpoint[0] or endpoint in self._strangers:
            if not self._warned:
                self._warned = True
                cause = f"{self._name} keeps to its first sender and ignores {endpoint[0]}:{endpoint[1]}."
                log.warning(Message(cause, "Give each phone a port of its own."))
            return False
        elif now - self._heard_at < _RESTART_S:
            self._since.add(endpoint)
            return False
        self.endpoint, self._heard_at = endpoint, now
        self._since.clear()
        return True
