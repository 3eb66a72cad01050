"""Levels, stars, personal bests and their ghosts."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from engine.statistics.skill import FEWEST_TRIALS, Skill
from game.games.rules import ROUND_S, TOP_LEVEL, Rules

_FIRST_LEVELS = (0.7, 0.9)  # the kappas of a model that let a new player skip a level


@dataclass(frozen=True)
class Standing:
    """A player's progress in one game.

    best: the best score at any level.
    bests, ghosts: the best score at each level, and `Rules.trace` of that round. The keys are text, as in JSON.
    """

    level: int = 1
    best: int = 0
    stars: int = 0
    rounds: int = 0
    bests: dict[str, int] = field(default_factory=dict)
    ghosts: dict[str, list[float]] = field(default_factory=dict)

    @classmethod
    def of(cls, stored: dict[str, Any]) -> "Standing":
        """A best from before they were kept by level counts at the level that the player had reached."""
        standing = cls(**{each.name: stored[each.name] for each in fields(cls) if each.name in stored})
        if standing.best and "bests" not in stored:
            return replace(standing, bests={str(standing.level): standing.best})
        return standing

    def starting_from(self, skill: Skill) -> "Standing":
        """A player who is new to the game starts higher if their model tested well."""
        if self.rounds or skill.trials < FEWEST_TRIALS:
            return self
        return replace(self, level=1 + sum(skill.kappa >= kappa for kappa in _FIRST_LEVELS))

    def best_at(self, level: int) -> int:
        return self.bests.get(str(level), 0)

    def ghost_at(self, level: int) -> tuple[float, ...]:
        """The best round at this level. One that left only its score goes at an even pace."""
        best = self.best_at(level)
        even = [best * second / ROUND_S for second in range(round(ROUND_S) + 1)] if best else []
        return tuple(self.ghosts.get(str(level), even))

    def after(self, rules: Rules) -> "Standing":
        """The standing after this round.

        Three stars at the player's own level go up one, and none goes down one. An assisted round moves neither the
        level nor a best, and only a round of the usual length with no element sets a best.
        """
        setup = rules.setup
        stars = rules.stars
        level = str(setup.level)
        standing = replace(self, stars=self.stars + stars, rounds=self.rounds + 1)
        if setup.assistance:
            return standing
        if rules.score > self.best_at(setup.level) and setup.seconds == ROUND_S and not setup.element:
            bests = self.bests | {level: rules.score}
            ghosts = self.ghosts | {level: rules.trace}
            standing = replace(standing, best=max(self.best, rules.score), bests=bests, ghosts=ghosts)
        if setup.level != self.level:
            return standing
        step = {0: -1, 3: 1}.get(stars, 0)
        return replace(standing, level=min(TOP_LEVEL, max(1, self.level + step)))


@dataclass(frozen=True)
class RoundResult:
    """A finished round, and the player's standing on either side of it.

    ghost: `Rules.trace`, for a later round to race against.
    on_cue: the share of the cued time in the state that was asked for, with both states weighed alike. Luck gives 0.5.
    to_beat: the best score that this round was played against, or 0.
    counts: whether such a round can set a best.
    """

    score: int
    stars: int
    assistance: float
    facts: dict[str, str]
    before: Standing
    after: Standing
    ghost: tuple[float, ...] = ()
    on_cue: float | None = None
    to_beat: int = 0
    counts: bool = True

    @property
    def new_best(self) -> bool:
        return self.counts and self.score > self.to_beat
