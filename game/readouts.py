"""What a game reads when the player starts it."""

import logging
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.choice import TWO_STATES, simulator_model
from engine.runtime.decoder import Decoder
from game.app import App

log = logging.getLogger(__name__)

BASELINE_S = 30.0
RETURNING_BASELINE_S = 15.0
SAME_SITTING_S = 3 * 3600.0


def decoder_for(app: App, classes: Sequence[str] = TWO_STATES, rest: str | None = None) -> Decoder:
    """The flags' choice, else the profile's model, else the simulated person's own for `classes`, else walk-up.

    It may connect or train, so a scene calls it through `app.in_background`.
    """
    choice, kind = app.options.choice, app.acquisition.source.kind
    if not (choice.model or choice.band) and app.profile:
        choice = replace(choice, model=app.profile.model(kind))
        # A replay cannot be asked to rest.
        if not choice.walk_up and kind != "replayed" and _is_stale(app.profile.model_path(kind)):
            choice = replace(choice, walk_up=RETURNING_BASELINE_S)
    if chosen := choice.decoder():
        return chosen
    if app.acquisition.simulator:
        return choice.with_detector(simulator_model(app.acquisition.simulator, classes, rest))
    log.warning("There is no trained model yet, so play begins with %g s of rest for the walk-up model.", BASELINE_S)
    return replace(choice, walk_up=BASELINE_S).decoder() or Decoder()


def _is_stale(model: Path | None) -> bool:
    """Whether the model is from an earlier sitting, since which the electrodes and the person have shifted."""
    return model is not None and time.time() - model.stat().st_mtime > SAME_SITTING_S
