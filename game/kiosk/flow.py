"""The state machine of a kiosk visit: its stages and timeouts. It draws nothing and opens nothing."""

import random
from collections.abc import Mapping
from statistics import fmean
from typing import Literal, get_args

from engine.decoding.model import Model
from engine.decoding.prior import Prior
from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.rules import Moment, Rules, Setup
from game.kiosk.control import EFFORT, EYES, REST, ControlEvidence
from game.kiosk.readers import Readers
from game.kiosk.rhythms import RhythmMeter
from game.kiosk.settings import KioskSettings
from game.kiosk.wearing import STEADY_S, Wearing
from game.play.round import NOTHING, Instruction, Round
from training_protocols.tasks import subtraction

RoundStage = Literal["warm-up", "play", "encore"]
Playing = Literal["baseline", "briefing", "eyes-open", "eyes-closed", "ready", RoundStage]
VisitStage = Literal["consent", "fitting", Playing, "result", "robot", "drive", "leaderboard", "sorry", "over"]
Announcement = Literal["own decoder", "control", "encore"]

ROUNDS, PLAYING = get_args(RoundStage), get_args(Playing)
_EYES_OPEN_S = 5.0
_READY_S = 4.0
_SORRY_S = 5.0
_ANNOUNCED_S = 4.0
_OVERTIME = 1.7  # a stage that waits for clean signal may take this many times its length
_BLIND_WAIT_S = 3.0  # closed eyes cannot see why the game stands still, so after this they are asked to open
_LAP_S = 20.0
_LAST_LAP_S, _LAST_LAP_BEFORE_A_DRIVE_S = 12.0, 30.0  # the pointer is fitted to what the last decoder read
# Of the evidence's progress: enough after the warm-up to stay with effort, and enough after play for an encore.
_PROMISING, _NEAR = 0.45, 0.1
_CLOSED = 0.35  # a mean probability that open eyes reached in 1 try of 50
_NEEDS_A_HEAD = (*PLAYING, "robot", "drive")
_SKIPPABLE = ("briefing", "ready", "result", "robot", "leaderboard", "sorry")


class Visit:
    """One visitor's turn at the kiosk. It holds all that is known of them, so nothing is left when it is dropped.

    age, stage_s: seconds since the start, and in this stage.
    task: the control that the visit is spent on, against rest. `tasks` are those that it may try.
    decoder: what the stage must be read with. `own` says that it is the visitor's own model.
    round: the one on the screen. `scored` is the rules of the one that counts.
    instruction: the round's, or between rounds the stage's own. `feedback` is what the music follows.
    lap_due: there is enough new play to learn from, until `take_lap` is called.
    announcements: what the visitor has yet to be shown, oldest first.
    cued: False for a recording, which cannot do what it is asked.
    hears: whether the visitor can be cued by sound, as closed eyes must be.
    prior: one to use in place of the shipped one, for a test on people that it learnt from.
    """

    def __init__(
        self,
        settings: KioskSettings,
        seed: int = 0,
        actions: Mapping[str, str] | None = None,
        cued: bool = True,
        robot: bool = False,
        hears: bool = True,
        prior: Prior | None = None,
    ) -> None:
        self.settings = settings
        self.cued = cued
        self.robot = robot
        self.hears = hears
        self.stage: VisitStage = "consent" if settings.record else "fitting"
        self.wearing = Wearing()
        self.age = 0.0
        self.stage_s = 0.0
        self.agreed = False
        self.own = False
        self.lap_due = False
        self.instruction = NOTHING
        self.feedback: float | None = None
        self.announcements: list[Announcement] = []
        self._asked_s = 0.0
        self._stalled_s = 0.0
        self._announced_s = 0.0
        self._lap_began = 0.0
        self._unheard: list[Moment] = []
        self._rng = random.Random(seed)
        self._actions = actions or {}
        self.sum = subtraction(self._rng)
        self.tasks = (EFFORT, EYES) if cued and settings.closed_eyes else (EFFORT,)
        self.rhythms = RhythmMeter()
        self._readers = Readers(self.tasks, settings.times.baseline, self.rhythms, prior)
        self.task = EFFORT
        self.evidence = ControlEvidence(EFFORT)
        self._walk_up(EFFORT)
        self._closed: list[float] = []
        self.game = GAMES[settings.game]
        self.scored = self._deal(settings.times.play)
        self.round = Round(self._deal(settings.times.warm_up) if cued else self.scored)

    @property
    def rules(self) -> Rules:
        return self.round.rules

    @property
    def ask(self) -> str | None:
        """The state that the instruction asks for."""
        return self.instruction.task

    @property
    def limit_s(self) -> float:
        """The longest that this stage lasts."""
        times = self.settings.times
        robot = self.settings.robot
        if self.stage in ROUNDS:
            return _OVERTIME * self.rules.setup.seconds
        fixed = {
            "baseline": _OVERTIME * times.baseline,
            "eyes-open": _EYES_OPEN_S,
            "eyes-closed": _OVERTIME * times.eyes_closed,
            "ready": times.briefing if self.task == EYES else min(times.briefing, _READY_S),
            "robot": robot.wait,
            "drive": robot.seconds + 1,  # the robot ends a drive by its own clock
            "sorry": _SORRY_S,
            "over": 0.0,
        }
        return (times.model_dump() | fixed)[self.stage]

    @property
    def has_control(self) -> bool:
        """Whether the EEG has followed the cues too well for luck."""
        return self.evidence.test.passed

    def step(self, decision: Decision | None, dt: float) -> None:
        """With each decision `dt` is stream time. While none come, it is called with None and wall time."""
        self.age += dt
        self.stage_s += dt
        self._asked_s += dt
        self.wearing.step(decision, dt)
        self._stalled_s = 0.0 if decision and decision.probs and not self.wearing.bad_s else self._stalled_s + dt
        if decision:
            self._read(decision, dt)
        if self.stage in _NEEDS_A_HEAD and self.wearing.bad_s >= self.settings.times.walk_off:
            self.cut_short("sorry" if self.wearing.touching_s else "over")
        elif self.stage_s >= self.limit_s - 1e-6:
            self.go_on()
        self._instruct()
        if self.announcements and self.stage in ROUNDS and self.ask != EYES:
            self._announced_s += dt
        if self._announced_s >= _ANNOUNCED_S:
            self._announced_s = 0.0
            del self.announcements[0]

    def set_hears(self, hears: bool) -> None:
        self.hears = hears

    def take_moments(self) -> list[Moment]:
        """What has happened in the rounds since the last call."""
        moments = self._unheard
        self._unheard = []
        return moments

    def take_lap(self) -> None:
        """The lap that was due is being learnt from."""
        self.lap_due = False

    def dismiss(self) -> None:
        """The operator has ended the visit. Whoever still wears the headset does not begin another."""
        self.wearing.claim()
        self.enter("over")

    def press(self, yes: bool = False) -> None:
        """The visitor's button. It does nothing in a stage's first second, so that a double press skips nothing."""
        if self.stage_s >= 1 and self.stage in ("consent", *_SKIPPABLE):
            self.agreed |= yes and self.stage == "consent"
            self.go_on()

    def take_over(self, model: Model) -> None:
        """Play on with the visitor's own model. One that comes after the game is too late."""
        if self.stage in ("ready", "play"):
            if not self.own:
                self.announcements.append("own decoder")
            # Recentring would turn the long rest before a drive into effort.
            self.decoder = self._readers.turn_of(model.without_recentring() if self.robot else model)
            self.own = True

    def go_on(self) -> None:
        """The stage's time is up."""
        progress = self.evidence.test.progress
        tries_eyes = EYES in self.tasks and self.hears and progress < _PROMISING
        following: dict[VisitStage, VisitStage] = {
            "consent": "fitting",
            "fitting": "sorry" if self.wearing.touching_s else "over",
            "baseline": "sorry",
            "briefing": "warm-up" if self.cued else "play",
            "warm-up": "eyes-open" if tries_eyes else "ready",
            "eyes-open": "eyes-closed",
            "eyes-closed": "ready",
            "ready": "play",
            "play": "encore" if self.settings.times.encore and _NEAR <= progress < 1 else "result",
            "encore": "result",
            "result": "robot" if self.robot and self.wearing.bad_s < STEADY_S else "leaderboard",
            "robot": "leaderboard",
            "drive": "leaderboard",
        }
        self.enter(following.get(self.stage, "over"))

    def cut_short(self, otherwise: VisitStage) -> None:
        """The signal has ended. What the visitor has earned is still shown."""
        self.robot = False
        if self.stage in ("robot", "drive"):
            self.enter("leaderboard")
        elif self.stage == "encore":
            self.enter("result")
        elif self.stage not in ("result", "leaderboard", "sorry"):
            self.enter(otherwise)

    def enter(self, stage: VisitStage) -> None:
        self.stage = stage
        self.stage_s = 0.0
        self.feedback = None
        if stage in ("baseline", "result", "sorry"):
            self.wearing.claim()
        elif stage == "fitting":
            self.wearing = Wearing()
        elif stage == "eyes-open":
            self._walk_up(EYES)
        elif stage == "ready":
            self._settle_control()
            self.round = Round(self.scored)
            self.lap_due = True
        elif stage == "encore":
            self.round = Round(self._deal(self.settings.times.encore))
            self.announcements.append("encore")

    def _settle_control(self) -> None:
        """Closed eyes get the visit if their try stood out from the baseline, and otherwise effort keeps it."""
        if self._closed and fmean(self._closed) > _CLOSED:
            self.task = EYES
            self.evidence = self.evidence.for_another(EYES)
            self.robot &= not self._actions  # the operator's map names other classes
            self.scored = self._deal(self.settings.times.play)
        elif EYES in self.decoder.classes:
            self._walk_up(EFFORT)

    def _walk_up(self, task: str) -> None:
        self.decoder = self._readers.turn_of(self._readers.walk_ups[task])

    def _deal(self, seconds: float) -> Rules:
        actions = self._actions if self.task == EFFORT else {}
        seed = self._rng.getrandbits(31)
        return self.game.rules(Setup((REST, self.task), map=actions, seed=seed, seconds=seconds, fair=True))

    def _read(self, decision: Decision, dt: float) -> None:
        worn = not self.wearing.bad_s
        counts = worn and self._asked_s >= self.decoder.settle_s and self.stage in PLAYING
        self.rhythms.file(decision.t, self.ask if counts and (self.cued or self.stage == "baseline") else None)
        if self.stage == "fitting" and self.wearing.good_s >= STEADY_S:
            self.enter("baseline")
        elif self.stage == "baseline" and decision.probs:
            self.enter("briefing")
        elif self.stage == "eyes-closed":
            self._try_closed_eyes(decision, dt, counts)
        elif self.stage in ROUNDS and worn:
            self._play(decision, dt)

    def _try_closed_eyes(self, decision: Decision, dt: float, counts: bool) -> None:
        """It runs over until half of its time has been read."""
        self.feedback = 1 - decision.level
        seconds = self.settings.times.eyes_closed
        if counts and decision.probs:
            self._closed.append(decision.probs[EYES])
        if self.stage_s >= seconds and 2 * dt * len(self._closed) >= seconds:
            self.go_on()

    def _play(self, decision: Decision, dt: float) -> None:
        rules = self.rules
        had_control = self.has_control
        self._unheard += self.round.step(decision, dt)
        self.feedback = 1 - decision.level if self.task == EYES else rules.feedback
        if self.cued:
            self.evidence.read(rules, decision)
        if self.has_control and not had_control:
            self.announcements.append("control")
        if self.cued and self.stage == "play" and rules.clock - self._lap_began >= _LAP_S:
            self._lap_began = rules.clock
            left_s = rules.setup.seconds - rules.clock
            self.lap_due = left_s >= (_LAST_LAP_BEFORE_A_DRIVE_S if self.robot else _LAST_LAP_S)
        if self.round.over or (self.stage == "encore" and self.has_control):
            self.go_on()

    def _instruct(self) -> None:
        before = self.ask
        if self.stage in ROUNDS:
            self.round.instruct()
            if self.round.instruction.task == EYES and self._stalled_s >= _BLIND_WAIT_S:
                self.round.withdraw()
            self.instruction = self.round.instruction
        elif self.stage == "baseline":
            self.instruction = Instruction("rest", REST)
        elif self.stage == "eyes-closed":
            self.instruction = Instruction("task", EYES)
        elif self.stage == "drive":
            self.instruction = Instruction("task", self.task)
        else:
            self.instruction = NOTHING
        if self.ask != before:
            self._asked_s = 0.0
            self.sum = subtraction(self._rng)
