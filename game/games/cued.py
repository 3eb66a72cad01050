"""What the four games share: cues that cannot be guessed, a fitted reading, the worlds' elements, and earned stars."""

from abc import abstractmethod
from collections.abc import Sequence
from statistics import fmean
from typing import ClassVar, Literal

from engine.runtime.decision import Decision
from game.games.cues import WISP_S, Cue, deal_cues, toss_cues
from game.games.luck import SAMPLE_S, follows_cues
from game.games.reading import Reading
from game.games.rules import Moment, Rules, Setup

GRACE_S = 2.25
"""This long after a cue is not judged: the player reacts, and the decoder's window still holds the state before."""

BAND_ON_CUE = 0.62
"""A band seldom moves enough to rule luck out in a minute, so with one this much time on cue also earns a star."""

_WON = 0.6
_POINTS_PER_S, _POINTS_PER_CUE = 10, 40
_PER_LEVEL = 0.1
_MIST_FADE_S = 0.8
_PAYS = {"treasure": 2.0, "mist": 1.5, "wisps": 1.5}
_HAUL_DOUBLES_S = 8.0


class CuedRules(Rules):
    """A round that asks for one state after another.

    The first star is for following the cues at all, and is the same at every level. A higher level asks more for the
    other two, and pays more for everything. It takes nothing away, so the same control never scores less.

    sides: the groups of classes that the game tells apart.
    cued: the sides that are dealt as cues, if not just those.
    pause: once a minute, a cue asks for nothing.
    """

    top_marks: ClassVar[tuple[float, float]]
    """What the second and third of `star_marks` rise to at the top level."""

    cues_per_minute: ClassVar[int] = 7

    def __init__(
        self, setup: Setup, sides: Sequence[Sequence[str]], cued: Sequence[Sequence[str]] = (), pause: bool = False
    ) -> None:
        super().__init__(setup)
        # With only one state asked for, there is no middle to find, and a band's own threshold is what is trained.
        self.reading = Reading(setup.classes, sides, fit=not setup.band or len(cued or sides) > 1)
        self._tossed = setup.fair and len(cued or sides) > 1
        if self._tossed:
            self.cues = toss_cues(self.rng, cued or sides, setup.seconds)
        else:
            self.cues = deal_cues(self.rng, cued or sides, setup.seconds, self.cues_per_minute, setup.element, pause)
        self.index = self.cues_won = 0
        self._asked_at = 0.0
        self._judged_s, self._right_s = [0.0] * len(sides), [0.0] * len(sides)
        self._asked: list[int | None] = []
        self._evidence: list[list[float]] = []
        self._note_draw()
        self.ask = self.cue.label

    @abstractmethod
    def play(self, dt: float) -> None:
        """Play on by `dt` seconds, with `reading` and `cue` up to date."""

    def begin_cue(self) -> None:
        """Called when `cue` has changed."""

    def wanted(self) -> str | None:
        """The class to ask for now."""
        return self.cue.label

    @property
    def cue(self) -> Cue:
        return self.cues[self.index]

    @property
    def settled(self) -> bool:
        """Whether the player has had time to take up what is asked."""
        return self.clock - self._asked_at >= GRACE_S

    @property
    def on_side(self) -> bool:
        """Whether the player is in the state that is asked for."""
        return self.ask is not None and self.reading.side == self.reading.side_of(self.ask)

    @property
    def on_cue(self) -> float | None:
        shares = [right / judged for right, judged in zip(self._right_s, self._judged_s, strict=True) if judged]
        return fmean(shares) if len(shares) > 1 else None

    @property
    def followed(self) -> bool | None:
        if self.on_cue is None:
            return None
        return follows_cues(self._asked, self._evidence, self.could_be_timed)

    @property
    def could_be_timed(self) -> bool:
        """Whether the cues were dealt to be unlike a clock, so that a clock's pattern in the EEG is not theirs."""
        return not self._tossed

    @property
    def marks(self) -> tuple[float, float, float]:
        first, second, third = self.star_marks
        return first, self.setup.by_level(second, self.top_marks[0]), self.setup.by_level(third, self.top_marks[1])

    @property
    def earned_stars(self) -> int:
        if self.setup.assistance == 1:
            return 1
        if (followed := self.followed) is None:
            return super().earned_stars
        by_band = self.setup.band and (self.on_cue or 0) >= BAND_ON_CUE
        return max(1, super().earned_stars) if followed or by_band else 0

    @property
    def bonus(self) -> float:
        """The factor on points that the world's element gives now."""
        if self.cue.twist == "long haul":
            return 1 + (self.clock - self.cue.start) / _HAUL_DOUBLES_S
        return _PAYS.get(self.cue.twist or "", 1.0)

    @property
    def worth(self) -> float:
        """The factor on points from the level, the element and any assistance."""
        return (1 + _PER_LEVEL * (self.setup.level - 1)) * self.bonus * (1 - self.setup.assistance)

    @property
    def mist(self) -> float:
        inside = min(self.clock - self.cue.start - GRACE_S, self.cue.end - self.clock)
        return min(1.0, max(0.0, inside / _MIST_FADE_S)) if self.cue.twist == "mist" else 0.0

    @property
    def wisp(self) -> tuple[str, float] | None:
        """The class that a wisp calls for, and the time at which it set out."""
        sets_out = (self.cue.start + self.cue.end - WISP_S + 1) / 2
        if self.cue.twist != "wisps" or not 0 <= self.clock - sets_out < WISP_S:
            return None
        return next(side[0] for side in self.reading.sides if self.ask not in side), sets_out

    def acts_on(self, name: str, decision: Decision) -> bool:
        return self.reading.side is not None and name in self.reading.sides[self.reading.side]

    def assisted(self, own: float, ideal: float) -> float:
        """A value of the player's, moved as far towards the ideal as the game helps."""
        return own + (ideal - own) * self.setup.assistance

    def reward(self, points: float, kind: Literal["reward", "star"] = "star", extends_streak: bool = True) -> None:
        if self.worth:
            super().reward(points * self.worth, kind, extends_streak)

    def advance(self, decision: Decision, dt: float) -> None:
        if decision.probs:
            self.judge(decision, dt)
        self.play(dt)
        if self.clock >= self.cue.end - 1e-6 and not self.cue.over:
            self._end_cue()
        if (wanted := self.wanted()) != self.ask:
            self.ask, self._asked_at = wanted, self.clock

    def judge(self, decision: Decision, dt: float) -> None:
        """Read a decision, and hold it against what is asked."""
        side = self.reading.side_of(self.ask)
        self.reading.read(decision, dt, side if self.settled else None)
        if self.clock >= SAMPLE_S * (len(self._asked) + 1):
            self._asked.append(side)
            self._evidence.append(self.reading.evidence)
        if side is not None and self.settled:
            right_s = dt * self.on_side
            self._judged_s[side] += dt
            self._right_s[side] += right_s
            self.cue.judged_s += dt
            self.cue.right_s += right_s
            self.points += _POINTS_PER_S * self.worth * right_s

    def _end_cue(self) -> None:
        cue = self.cue
        cue.over = True
        if cue.share >= _WON:
            self.cues_won += 1
            self.reward(_POINTS_PER_CUE)
        elif cue.judged_s:
            self.miss()
        if cue is not self.cues[-1]:
            self.index += 1
            self.moments.append(Moment(self.clock, "cue"))
            self._note_draw()
            self.begin_cue()

    def _note_draw(self) -> None:
        if self._tossed and self.cue.label:
            self.draws.append((self.clock, self.cue.label))
