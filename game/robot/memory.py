"""What this computer remembers of the robot: the panel's settings, failed proofs, and the best times on the course."""

import logging
import time
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from engine.errors import MindpilotError
from engine.robot.pilot import Steer
from engine.robot.settings import RobotSettings
from engine.settings import Settings
from engine.statistics.sequential import Wealth
from engine.store.home import prefer, preferences

log = logging.getLogger(__name__)

PANEL_SETTINGS = ("drive", "reverse", "speed_limit")
_WEALTH_LAPSES_S = 12 * 3600.0


class RobotMemory(Settings):
    """The panel's settings. The virtual robot has its own, so that a speed tried there never reaches a real one.

    maps: each names every class of the decoder that it is for, in order.
    best: the course's best seconds, by who drove and how.
    """

    steer: Steer | None = None
    maps: tuple[dict[str, str], ...] = ()
    real: dict[str, Any] = Field(default_factory=dict)
    virtual: dict[str, Any] = Field(default_factory=dict)
    best: dict[str, float] = Field(default_factory=dict)

    def settings(self, given: RobotSettings, fixed: frozenset[str], virtual: bool) -> RobotSettings:
        """`given`, with the remembered values of all but its `fixed` settings."""
        kept = self.virtual if virtual else self.real
        if kept.get("drive") != given.drive and "drive" in fixed:  # its reversed channels are another robot's
            fixed |= {"reverse"}
        changes = {name: kept[name] for name in PANEL_SETTINGS if name in kept and name not in fixed}
        try:
            return RobotSettings.check(given.model_dump() | changes, "The robot's remembered settings")
        except MindpilotError as error:
            log.warning("%s", error)
            return given


class _Debt(Settings):
    wealth: Annotated[float, Field(gt=0)]
    attempts: Annotated[int, Field(ge=0)]
    at: float


def recall() -> RobotMemory:
    try:
        return RobotMemory.check(preferences().get("robot", {}), f"{preferences().path}, robot")
    except MindpilotError as error:
        log.warning("The robot's usual settings are used. %s", error)
        return RobotMemory()


def keep(memory: RobotMemory) -> None:
    prefer("robot", memory.model_dump())


def wealth_of(player: str) -> Wealth:
    """What a player's attempts have left, unless the last was half a day ago. Guests share theirs."""
    debt = _debts().get(player)
    return Wealth(debt.wealth, debt.attempts) if debt else Wealth()


def keep_wealth(player: str, wealth: Wealth) -> None:
    """Raises if it cannot be stored, since a restart would then be a free retry."""
    debts = _debts() | {player: _Debt(wealth=wealth.amount, attempts=wealth.attempts, at=time.time())}
    preferences().put("proofs", {name: debt.model_dump() for name, debt in debts.items() if debt.attempts})


def _debts() -> dict[str, _Debt]:
    kept = preferences().get("proofs", {})
    if not isinstance(kept, Mapping):
        raise MindpilotError(f"{preferences().path} is damaged; restore it from a backup, or move it away.")
    debts = {player: _Debt.check(table, f"{preferences().path}, proofs") for player, table in kept.items()}
    return {player: debt for player, debt in debts.items() if time.time() - debt.at < _WEALTH_LAPSES_S}
