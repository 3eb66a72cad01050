"""What this computer remembers of the robot: the panel's settings, failed proofs, and the best times on the course."""

import logging
import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from engine.errors import MindpilotError
from engine.robot.link.port import VIRTUAL
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.robot.steering.choice import Maps, Steer
from engine.settings import Settings
from engine.sources.base import Kind
from engine.statistics.sequential import Wealth
from engine.store.home import prefer, preferences

log = logging.getLogger(__name__)

_PANEL_SETTINGS = ("drive", "reverse", "speed_limit")
_WEALTH_LAPSES_S = 12 * 3600.0
# The start of a best time's stored key, by where the EEG was from. No screen shows these.
_WAY_KEYS: dict[Kind | None, str] = {
    None: "by hand",
    "live": "with a live headset",
    "simulated": "with the simulator",
    "replayed": "with recorded EEG",
}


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
        changes = {name: kept[name] for name in _PANEL_SETTINGS if name in kept and name not in fixed}
        try:
            return RobotSettings.check(given.model_dump() | changes, "The robot's remembered settings")
        except MindpilotError as error:
            log.warning(error)
            return given


class RememberedSetup:
    """This run's options for the robot, filled in from the memory, to which it adds what the panel changes."""

    def __init__(self, setup: RobotSetup) -> None:
        self._setup = setup
        self._memory = recall()

    @property
    def steer(self) -> Steer | None:
        return self._memory.steer

    @property
    def maps(self) -> Maps:
        return {tuple(actions): actions for actions in self._memory.maps}

    def setup_for(self, port: str | None) -> RobotSetup:
        """With no port, the settings are those of a real robot."""
        settings = self._memory.settings(self._setup.settings, self._setup.fixed, port == VIRTUAL)
        return replace(self._setup, port=port, settings=settings)

    def keep_steer(self, steer: Steer) -> None:
        self._keep(steer=steer)

    def keep_maps(self, maps: Maps) -> None:
        self._keep(maps=tuple(maps.values()))

    def keep_settings(self, settings: RobotSettings, changed: Iterable[str], virtual: bool) -> None:
        """The `changed` ones no longer yield to this run's options."""
        self._setup = replace(self._setup, fixed=self._setup.fixed.difference(changed))
        kept = settings.model_dump(include=set(_PANEL_SETTINGS))
        if virtual:
            self._keep(virtual=kept)
        else:
            self._keep(real=kept)

    def keep_time(self, seconds: float, origin: Kind | None, speed_limit: float) -> float:
        """Keep a time on the course if it is the best of its kind. Returns the best before it, or infinity."""
        key = f"{_WAY_KEYS[origin]} at {speed_limit:.0%}"
        best = self._memory.best.get(key, math.inf)
        self._keep(best=self._memory.best | {key: round(min(best, seconds), 1)})
        return best

    def _keep(self, **changes: Any) -> None:
        self._memory = self._memory.model_copy(update=changes)
        prefer("robot", self._memory.model_dump())


class _Debt(Settings):
    wealth: Annotated[float, Field(gt=0)]
    attempts: Annotated[int, Field(ge=0)]
    at: float


def recall() -> RobotMemory:
    try:
        return RobotMemory.check(preferences().get("robot", {}), f"{preferences().path}, robot")
    except MindpilotError as error:
        log.warning(error.message.after("The robot's usual settings are used."))
        return RobotMemory()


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
        raise MindpilotError(f"{preferences().path} is damaged.", "Restore it from a backup, or move it away.")
    debts = {player: _Debt.check(table, f"{preferences().path}, proofs") for player, table in kept.items()}
    return {player: debt for player, debt in debts.items() if time.time() - debt.at < _WEALTH_LAPSES_S}
