"""One stretch of play: its phase, and the one instruction that the player has at any moment."""

from typing import Literal, NamedTuple

from engine.runtime.decision import Decision
from game.games.rules import Moment, Rules

Phase = Literal["baseline", "playing", "paused", "learning", "result"]


class Instruction(NamedTuple):
    """What the player is asked to do. It alone is drawn, sounded, recorded and obeyed by the autopilot.

    kind: to `rest` with open eyes, to hold a `task`, to stay `between` the tasks, or `nothing`.
    task: the class to hold, which is also the label of the EEG meanwhile.
    prompt: the game's own words for what that achieves.
    """

    kind: Literal["rest", "task", "between", "nothing"]
    task: str | None = None
    prompt: str = ""

    def asks_the_same(self, other: "Instruction") -> bool:
        return (self.kind, self.task) == (other.kind, other.task)


BASELINE = Instruction("rest")
NOTHING = Instruction("nothing")


class Round:
    """Runs one round of a game's rules, for a game, the cinema, the kiosk or a protocol's feedback.

    awaits_baseline: it asks for rest, and play begins with the next reading. That is so at the start of a run, and
        again whenever the rules have rest to measure.
    feedback: what the music or the film follows, or None while there is no reading.
    """

    def __init__(self, rules: Rules, awaits_baseline: bool = False) -> None:
        self.rules = rules
        self.awaits_baseline = awaits_baseline
        self.phase: Phase = "baseline" if awaits_baseline else "playing"
        self.instruction = BASELINE if awaits_baseline else NOTHING
        self.feedback: float | None = None

    @property
    def running(self) -> bool:
        """Whether it takes in decisions."""
        return self.phase in ("baseline", "playing")

    @property
    def over(self) -> bool:
        return self.phase in ("learning", "result")

    def step(self, decision: Decision, dt: float) -> list[Moment]:
        """Play on by the `dt` seconds that end with this decision, and return what happened in them."""
        if not self.running:
            return []
        rules = self.rules
        known = len(rules.moments)
        rules.step(decision, dt)
        played = rules.can_play(decision)
        self.feedback = rules.feedback if played else None
        if rules.rest_left_s:
            self.awaits_baseline = True
        elif played:
            self.awaits_baseline = False
        self.phase = self._running_phase
        if rules.done:
            self.finish()
        elif rules.clock or self.awaits_baseline:
            self.instruct()
        return rules.moments[known:]

    def instruct(self) -> None:
        """Give the instruction that is due now. Each `step` does that too, once the rules have begun."""
        rules = self.rules
        if self.phase == "baseline":
            self.instruction = BASELINE
        elif self.phase == "playing":
            self.instruction = Instruction("task" if rules.ask else "between", rules.ask, rules.prompt)

    def withdraw(self) -> None:
        """Ask for nothing until the next step, because the player could not follow or see it."""
        self.instruction = NOTHING

    def pause(self) -> None:
        if self.running:
            self._stop_in("paused")

    def resume(self) -> None:
        if self.phase == "paused":
            self.phase = self._running_phase

    def learn(self) -> None:
        """It is over, and a model is being trained on it."""
        self._stop_in("learning")

    def finish(self) -> None:
        """It is over, whether or not it was played to its end."""
        self._stop_in("result")

    @property
    def _running_phase(self) -> Phase:
        return "baseline" if self.awaits_baseline else "playing"

    def _stop_in(self, phase: Phase) -> None:
        self.phase = phase
        self.withdraw()
