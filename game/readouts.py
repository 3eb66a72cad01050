"""What a game reads when the player starts it."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from engine.runtime.choice import TWO_STATES, simulator_model
from engine.runtime.readout import Readout
from game.app import App

log = logging.getLogger(__name__)

BASELINE_S = 30.0


def readout_for(app: App, classes: Sequence[str] = TWO_STATES, rest: str | None = None) -> Readout:
    """The flags' choice, else the profile's model, else the simulated person's own for `classes`, else walk-up.

    It may connect or train, so a scene calls it through `app.in_background`.
    """
    choice = app.options.choice
    if not (choice.model or choice.band) and app.profile:
        choice = replace(choice, model=app.profile.model())
    if chosen := choice.readout():
        return chosen
    if app.rig.source.kind == "simulated" and app.rig.simulator:
        return choice.screened(simulator_model(app.rig.simulator, classes, rest))
    log.warning("There is no trained model yet, so play begins with %g s of rest for the walk-up model.", BASELINE_S)
    return replace(choice, walk_up=BASELINE_S).readout() or Readout()
