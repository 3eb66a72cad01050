"""A session on screen: the signal check, the briefing, the protocol, and the result."""

from game.scenes.session.start import start_session

__all__ = ["start_session"]
