"""Choosing a player's decoder and coach. What a coach has learnt goes on into their next game."""

from collections.abc import Hashable, Sequence

from engine.choice import Choice, can_learn, decoder_for_learning, decoder_for_play
from engine.decoding.model import Model
from engine.errors import MindpilotError
from engine.messages import Cause, Remedy
from engine.runtime.decoder import Decoder
from engine.store.profiles import Profile
from engine.training.coach import Coach
from game.acquisition import Acquisition
from game.games.rules import Game


class Learner:
    """What has been learnt of one person, from game to game. A guest has no `profile` to keep a model in."""

    def __init__(self, acquisition: Acquisition, profile: Profile | None) -> None:
        self._acquisition = acquisition
        self._profile = profile
        self._coach: Coach | None = None
        self._coached_on: Hashable = None

    @property
    def coach(self) -> Coach | None:
        """The coach of the last game, unless the headset or the stored model has changed since."""
        return self._coach if self._coached_on == self._circumstances else None

    @property
    def learnt_model(self) -> Model | None:
        """The model that play has trained, if it has."""
        coach = self.coach
        return coach.model if coach and coach.has_learnt else None

    def remember(self, coach: Coach | None) -> None:
        """Keep this coach for the next game."""
        self._coach = coach
        self._coached_on = self._circumstances

    def choose(self, choice: Choice, game: Game, tasks: Sequence[str] = ()) -> tuple[Decoder, Coach | None]:
        """The decoder to begin a game with, and its coach if it learns. It may train, so call it in the background.

        tasks: the classes of a new model, for a game that teaches.
        """
        source = self._acquisition.source
        learns = can_learn(choice, source)
        if tasks and not (learns and game.teaches):
            raise MindpilotError(
                Cause(
                    "--classes names tasks for the race to learn from a headset or sim.",
                    "Only the race learns new tasks, from a headset or the simulator.",
                ),
                Remedy("Leave it out here."),
            )
        # The simulated person comes with a model of their own, and only a profile could keep a better one.
        ready_made = self._acquisition.simulator and not (self._profile or game.teaches)
        if learns and not (game.steady or ready_made):
            return decoder_for_learning(
                choice, source, self._profile, game.classes, game.rest, tasks, game.teaches, self.coach
            )
        if not game.steady:
            return decoder_for_play(choice, source, self._profile, game.classes, game.rest), None
        decoder = self.learnt_model or decoder_for_play(choice, source, self._profile, game.classes, game.rest)
        return decoder.without_recentring(), None

    @property
    def _circumstances(self) -> Hashable:
        spec = self._acquisition.spec
        models = self._profile and (self._profile.model_path(), self._profile.model_path("simulated"))
        return spec.text, spec.hints.channels, models
