"""Finding a user's own module that hides one of ours, whose names are common ones."""

import sys
from importlib.util import find_spec
from pathlib import Path


def collision(name: str) -> str | None:
    """What hides our package of that name and what to do about it, or None if nothing does."""
    if name in sys.modules:
        found = getattr(sys.modules[name], "__file__", None)
    else:
        found = spec.origin if (spec := find_spec(name)) else None
    if found is None or Path(found).resolve().parent == Path(__file__).resolve().parents[1] / name:
        return None
    theirs = Path(found).parent if Path(found).stem == "__init__" else Path(found)
    return (
        f"{theirs} hides mindpilot's own package '{name}'; rename it (to my_{theirs.name}, say) and its imports, "
        "or move it into a package of your own."
    )
