"""mindpilot's public Python API. Every other package of this distribution is internal.

with mindpilot.decisions("lsl:MyHeadset", model="me.npz") as stream:
    for decision in stream:
        print(decision.command)
"""

import importlib
import warnings
from typing import TYPE_CHECKING, Any

from mindpilot._collisions import collision

if _trouble := collision("engine"):
    raise ImportError(_trouble)
if _trouble := collision("assets"):
    warnings.warn(f"{_trouble} Until then, walk-up decoding will fail.", stacklevel=2)

if TYPE_CHECKING:
    from engine.api import Decision, Decisions, MindpilotError, __version__, decisions, train

__all__ = ["Decision", "Decisions", "MindpilotError", "__version__", "decisions", "train"]


def __getattr__(name: str) -> Any:
    """The names are loaded at first use, so that `python -m mindpilot` can set numpy up before it is imported."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("engine.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
