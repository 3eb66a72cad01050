"""Choosing a game's decoder and coach. What a coach has learnt goes on into the same player's next game."""

from collections.abc import Hashable, Sequence

from engine.choice import can_learn, decoder_for_learning, decoder_for_play
from engine.errors import MindpilotError
from engine.runtime.decoder import Decoder
from engine.training.coach import Coach
from game.app import App
from game.games.rules import Game


def choose_decoder(app: App, game: Game, tasks: Sequence[str] = ()) -> tuple[Decoder, Coach | None]:
    """As `mindpilot play` chooses. It may train, so call it in the background.

    tasks: the classes of a new model, for a game that teaches.
    """
    choice, source, profile = app.options.choice, app.acquisition.source, app.profile
    learns = can_learn(choice, source)
    if tasks and not (learns and game.teaches):
        raise MindpilotError("--classes names tasks for the race to learn from a headset or sim; leave it out here.")
    coach = last_coach(app)
    # The simulated person comes with a model of their own, and only a profile could keep a better one.
    ready_made = app.acquisition.simulator and not (profile or game.teaches)
    if learns and not (game.steady or ready_made):
        return decoder_for_learning(choice, source, profile, game.classes, game.rest, tasks, game.teaches, coach)
    learnt = coach.model if coach and coach.has_learnt and game.steady else None
    decoder = learnt or decoder_for_play(choice, source, profile, game.classes, game.rest)
    return decoder.without_recentring() if game.steady else decoder, None


def last_coach(app: App) -> Coach | None:
    """The coach of the last game, if the same player still wears the same headset."""
    wearer, coach = app.coached
    return coach if wearer == _wearer(app) else None


def remember_coach(app: App, coach: Coach | None) -> None:
    """Keep it for the next game, unless the player, the headset or the player's stored model changes before that."""
    app.coached = _wearer(app), coach


def _wearer(app: App) -> Hashable:
    profile, spec = app.profile, app.acquisition.spec
    return (
        spec.text,
        spec.hints.channels,
        profile and (profile.code, profile.model_path(), profile.model_path("simulated")),
    )
