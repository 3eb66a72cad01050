"""mindpilot's public Python API. Every other package of this distribution is internal.

with mindpilot.decisions("lsl:MyHeadset", model="me.npz") as stream:
    for decision in stream:
        print(decision.command)
"""

from engine import __version__
from engine.api import Decisions, decisions, train
from engine.errors import MindpilotError
from engine.runtime.decision import Decision

__all__ = ["Decision", "Decisions", "MindpilotError", "__version__", "decisions", "train"]
