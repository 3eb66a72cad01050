"""Which decoder a game starts with, and whether play goes on training it."""

from collections.abc import Sequence
from contextlib import suppress

from engine.choice import TWO_STATES
from engine.decoding.band import Band
from engine.decoding.model import Model
from engine.decoding.walkup import WalkUp
from engine.electrodes import position
from engine.errors import MindpilotError
from engine.runtime.decoder import Decoder
from engine.signals import RESTING
from engine.training.coach import Coach, Listener
from engine.training.fitting import MOST_CLASSES, Plan
from game.app import App
from game.games.rules import Game
from game.readouts import decoder_for

_ALPHA_HZ = (8.0, 12.0)


def line_up(app: App, game: Game, tasks: Sequence[str] = ()) -> tuple[Decoder, Coach | None]:
    """With `tasks`, a game that teaches starts a new model of them. It may train, so call it in the background."""
    source, choice, profile = app.acquisition.source, app.options.choice, app.profile
    # A replay cannot follow the cues, and what the user chose by flag is played as it is.
    coached = game.teaches and source.kind != "replayed" and not (choice.model or choice.band or choice.walk_up)
    if tasks and not coached:
        raise MindpilotError("--classes names tasks for the race to learn from a headset or sim; leave it out here.")
    if coached and (tasks or _untrained(app)):
        plan = _first_plan(tasks or (profile and profile.get("tasks")) or TWO_STATES, choice.artifacts)
        return Listener(plan), Coach(plan, source.rate, source.channels)
    decoder = decoder_for(app, game.classes, game.rest)
    model = decoder.model if isinstance(decoder, WalkUp) else decoder
    if coached and isinstance(model, Model):
        plan = Plan(model.classes, model.rest, model.decoder, artifacts=decoder.artifacts)
        return decoder, Coach(plan, source.rate, source.channels, model)
    return decoder, None


def keep_model(app: App, model: Model) -> None:
    """Make it the profile's model if it is proven."""
    if app.profile and model.skill.above_chance:
        app.profile.add_model(model, app.acquisition.source.kind)


def eyes_closed_alpha(channels: Sequence[str]) -> Band:
    """Alpha at the back of the head, or at every electrode if none is there."""
    behind = tuple(name for name in channels if (place := position(name)) is not None and place[1] < -0.5)
    return Band(_ALPHA_HZ, behind, classes=("eyes-closed", "rest"))


def _untrained(app: App) -> bool:
    """Whether there is no model for this source. With no profile, the simulated person has their own."""
    if app.profile is None:
        return app.acquisition.source.kind == "live"
    with suppress(MindpilotError):  # a model for another headset's channels, or a damaged one
        return not (
            (model := app.profile.model(app.acquisition.source.kind)) and model.picks(app.acquisition.source.channels)
        )
    return True


def _first_plan(tasks: Sequence[str], artifacts: str | None) -> Plan:
    classes = tuple(dict.fromkeys(tasks))
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise MindpilotError(f"The race needs 2 to {MOST_CLASSES} different tasks; try --classes relax,arithmetic.")
    rest = next((name for name in reversed(RESTING) if name in classes), None)
    return Plan(classes, rest, artifacts=artifacts or "default")
