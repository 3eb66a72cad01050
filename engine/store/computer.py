"""This computer's settings, which the Settings screen changes and every command follows."""

import logging
import os
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import Field

from engine.errors import MindpilotError
from engine.settings import Settings
from engine.store.home import prefer, preferences

log = logging.getLogger(__name__)

Sums = Literal["easy", "medium", "hard"]
Volume = Annotated[float, Field(ge=0, le=1)]


class ComputerSettings(Settings):
    """The volumes, the screen, the sums and the motion.

    music_volume, feedback_volume, effects_volume: each from 0 (silent) to 1 (full). Feedback is whatever follows the
        reward, a person's own music or film included.
    sums: how hard the mental arithmetic is.
    reduced_motion: whatever moves only as an ornament stands still.
    """

    music_volume: Volume = 1.0
    feedback_volume: Volume = 1.0
    effects_volume: Volume = 1.0
    full_screen: bool = False
    sums: Sums = "hard"
    reduced_motion: bool = False


def computer_settings() -> ComputerSettings:
    """The settings in force. The disk is read once, so this may be asked every frame, and from any thread."""
    return _in_force(os.environ.get("MINDPILOT_HOME"))[0]


def change_settings(**changes: Any) -> None:
    """Change some settings at once, and keep them for next time."""
    changed = ComputerSettings.check(computer_settings().model_dump() | changes, "Settings")
    _in_force(os.environ.get("MINDPILOT_HOME"))[0] = changed
    prefer("settings", changed.model_dump())


@lru_cache(maxsize=1)
def _in_force(_data_folder: str | None) -> list[ComputerSettings]:
    try:
        kept = preferences().get("settings", {})
        return [ComputerSettings.check(kept, f"{preferences().path}, settings")]
    except MindpilotError as error:
        log.warning(error.message.after("The usual settings are used."))
        return [ComputerSettings()]
