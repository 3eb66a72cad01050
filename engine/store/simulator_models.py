"""The simulated person's own models, trained at first use and then cached in the data folder."""

import logging
import zlib
from collections.abc import Sequence
from contextlib import suppress

from engine import __version__
from engine.decoding.model import Model
from engine.errors import MindpilotError
from engine.sources.simulator import Simulator, Traits
from engine.store.home import home
from engine.store.models import load_model, save_model
from engine.training.holdout import train
from engine.training.plan import Plan
from engine.worker.process import offload

log = logging.getLogger(__name__)

_ROUNDS = 8
_BLOCK_S = 10.0
_REHEARSAL_SEED = 2**32  # beyond --seed, so that the model is never played on the EEG that trained it


def simulator_model(simulator: Simulator, classes: Sequence[str], rest: str | None = None) -> Model:
    """A model of these classes, from other EEG of the same simulated person."""
    plan = Plan(tuple(classes), rest)
    recipe = repr((__version__, simulator.traits, simulator.rate, simulator.channels, plan))
    path = home() / "simulator" / f"{zlib.crc32(recipe.encode()):08x}.npz"
    with suppress(MindpilotError):
        return load_model(path)
    log.info("Training the simulated person's model.")
    model = offload(_rehearse, simulator.traits, simulator.rate, simulator.channels, plan)
    with suppress(OSError, MindpilotError):  # it is only a cache
        path.parent.mkdir(parents=True, exist_ok=True)
        save_model(model, path)
    return model


def _rehearse(traits: Traits, rate: float, channels: Sequence[str], plan: Plan) -> Model:
    same_person = Simulator(traits, rate, channels, _REHEARSAL_SEED)
    return train([same_person.record([(name, _BLOCK_S) for name in plan.classes] * _ROUNDS)], plan)
