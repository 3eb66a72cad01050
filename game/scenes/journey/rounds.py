"""Playing one stage, and writing down how it went."""

from collections.abc import Callable
from datetime import date
from typing import Any

from engine.choice import BY_EYES, can_learn
from game.app import App
from game.games.worlds import FIRST_WORLD, Challenge
from game.journey.logbook import StageAttempt
from game.journey.stages import JourneyStage
from game.play.player import Player
from game.scenes.journey.station import StationStage
from game.scenes.play.scene import PlayScene

Then = Callable[[StageAttempt | None, bool], object]
"""Gets the attempt, if the stage was played to its end, and whether the player chose to go on."""


def play_stage(
    app: App, player: Player, stage: JourneyStage, then: Then, eyes_closed: bool = False, title: str = ""
) -> None:
    """Put a stage on the screen. It has closed itself, and its attempt is in the logbook, when `then` is called."""
    # The logbook begins now, before the round's stars could pass for ones from free play.
    player.progress.change_logbook(lambda logbook: logbook)

    def record(attempt: StageAttempt) -> None:
        player.progress.change_logbook(lambda logbook: logbook.after(stage, attempt, date.today()))

    if stage.is_a_game:
        by_eyes = eyes_closed or stage.eyes_closed
        app.scenes.push(StageRound(app, player, stage, record, then, by_eyes, title or stage.title))
    else:
        app.scenes.push(StationStage(app, player, stage, record, then, eyes_closed))


def _challenge(player: Player, stage: JourneyStage, title: str) -> Challenge:
    """The first world is played as the free games are, so at first their bests stand there too."""
    earlier = player.progress.logbook().of(stage)
    if stage.world == FIRST_WORLD and not earlier.tries:
        standing = player.progress.standing(stage.game)
        level = standing.level
        return Challenge(stage.world, title, best=standing.best_at(level), ghost=standing.ghost_at(level))
    return Challenge(stage.world, title, best=earlier.best, ghost=earlier.ghost)


class StageRound(PlayScene):
    """One round of a game in a stage's world, against the ghost of the best try. It is recorded however it is left."""

    def __init__(
        self,
        app: App,
        player: Player,
        stage: JourneyStage,
        record: Callable[[StageAttempt], None],
        then: Then,
        by_eyes: bool,
        title: str,
    ) -> None:
        source = player.acquisition.source
        self._totals: dict[str, Any] = {}
        super().__init__(
            app,
            player,
            stage.game,
            BY_EYES if by_eyes else None,
            then=lambda result: self._close(then, result is not None),
            tasks=stage.tasks if can_learn(app.options.choice, source) and not by_eyes else (),
            report=self._totals.update,
            challenge=_challenge(player, stage, title),
        )
        self._write_down = record
        self._by_eyes = by_eyes
        self._usual_coach = player.learner.coach
        self._attempt: StageAttempt | None = None

    def leave(self) -> None:
        super().leave()
        if not self.ready:
            return
        session = self.session
        if self.tasks and session.coach and session.coach.saved:
            self.app.notice("The new task reads you well, so the games now use it. Player has the way back.")
        elif self.tasks:
            self.player.learner.remember(self._usual_coach)
        result = session.result
        if result and self.rules.done and result.assistance < 1:
            seconds = sum(each["played_s"] + each["waited_s"] for each in self._totals["rounds"])
            on_cue = None if self._by_eyes else result.on_cue
            self._attempt = StageAttempt(result.stars, result.score, result.ghost, on_cue, seconds)
            self._write_down(self._attempt)

    def _close(self, then: Then, goes_on: bool) -> None:
        self.app.scenes.dismiss()
        then(self._attempt, goes_on)
