"""The two controls that a visitor may have, and the evidence that one of them works."""

from engine.decoding.walkup import TASKS
from engine.robot.steering.effort import Scorer
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.statistics.sequential import SequentialTest, Wealth
from engine.statistics.settled import SettledScores
from game.games.rules import Rules

REST = "relax"
EFFORT, EYES = TASKS

# After a cue. The span is fixed, so that nothing about the cue changes how it is read.
_READ_FROM_S = 2.0
_READ_UNTIL_S = 5.0


class ControlEvidence:
    """Bets on a visit's fair cues, round after round, until luck is ruled out.

    stake: what is left of the visit's one stake, so that trying a second control gives luck no second chance.
    """

    def __init__(self, task: str, stake: float = 1.0) -> None:
        self.test = SequentialTest((REST, task), Wealth(stake), stake)
        self._scorer = Scorer(Decoder())
        self._drawn: tuple[Rules, int] | None = None
        self._scores = SettledScores[dict[str, float]](_READ_FROM_S, _READ_UNTIL_S)

    def for_another(self, task: str) -> "ControlEvidence":
        """The evidence for a second control. It inherits this one's losses, but not its winnings."""
        return ControlEvidence(task, min(1.0, self.test.wealth.amount))

    def read(self, rules: Rules, decision: Decision) -> None:
        """Take in the decision that the round has just been stepped with."""
        if not rules.draws:
            return
        began, cue = rules.draws[-1]
        drawn = (rules, len(rules.draws))
        if drawn != self._drawn:
            self._end_block()
            self._drawn = drawn
            self._scores.begin(cue, began)
        scores = self._scorer.step(decision)
        if scores:
            self._scores.add(rules.clock, scores)
        if rules.clock - began >= _READ_UNTIL_S or rules.done:
            self._end_block()

    def _end_block(self) -> None:
        cue = self._scores.cue
        if cue:
            self.test.weigh_mean(cue, self._scores.end())
