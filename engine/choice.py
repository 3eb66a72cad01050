"""Which decoder the user asked for: a model, the walk-up model or a band."""

import logging
import zlib
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from engine import __version__
from engine.errors import MindpilotError
from engine.runtime.decoder import Decoder
from engine.store.home import home

if TYPE_CHECKING:
    from engine.decoding.model import Model
    from engine.sources.simulator import Simulator

log = logging.getLogger(__name__)

TWO_STATES = ("relax", "arithmetic")
_ROUNDS = 8
_BLOCK_S = 10.0
_REHEARSAL_SEED = 2**32  # beyond --seed, so that the model is never played on the EEG that trained it


@dataclass(frozen=True)
class Choice:
    model: "Path | Model | None" = None
    walk_up: float | None = None
    band: tuple[float, float] | None = None
    at: tuple[str, ...] = ()
    artifacts: str | None = None

    def decoder(self) -> Decoder | None:
        """None if nothing was chosen."""
        if self.band and (self.model or self.walk_up):
            raise MindpilotError("A band needs no model; give --band, or else --model or --walk-up.")
        if self.at and not self.band:
            raise MindpilotError("--at names the electrodes of a band; add one, such as --band 8-12.")
        if self.band:
            from engine.decoding.band import Band

            return self.with_detector(Band(self.band, self.at))
        model = self.model
        if isinstance(model, Path):
            from engine.store.models import load_model

            model = load_model(model)
        if self.walk_up:
            from engine.decoding.walkup import WalkUp

            return self.with_detector(WalkUp(self.walk_up, model))
        return model and self.with_detector(model)

    def with_detector(self, decoder: Decoder) -> Decoder:
        """The decoder behind the chosen artifact detector, if one was chosen."""
        if self.artifacts is None:
            return decoder
        chosen = copy(decoder)
        vars(chosen)["artifacts"] = self.artifacts
        return chosen


def simulator_model(simulator: "Simulator", classes: Sequence[str] = TWO_STATES, rest: str | None = None) -> "Model":
    """The simulated person's model, trained on that person's own EEG at first use and then kept."""
    from engine.sources.simulator import Simulator
    from engine.store.models import load_model, save_model
    from engine.training.fitting import Plan, train

    plan = Plan(tuple(classes), rest)
    recipe = repr((__version__, simulator.traits, simulator.rate, simulator.channels, plan))
    path = home() / "simulator" / f"{zlib.crc32(recipe.encode()):08x}.npz"
    with suppress(MindpilotError):
        return load_model(path)
    log.info("Training the simulated person's model.")
    same_person = Simulator(simulator.traits, simulator.rate, simulator.channels, _REHEARSAL_SEED)
    model = train([same_person.record([(name, _BLOCK_S) for name in classes] * _ROUNDS)], plan)
    with suppress(OSError, MindpilotError):  # it is only a cache
        path.parent.mkdir(parents=True, exist_ok=True)
        save_model(model, path)
    return model
