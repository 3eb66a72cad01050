"""A protocol and a seed, laid out as the steps that will run."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from training_protocols.schema import Block, Protocol, Stage
from training_protocols.tasks import PROBLEMS, Problem

# Jitter falls on the decisions' grid, so that a cue appears at the very time that is recorded.
_JITTER_GRID_S = 0.125

StepKind = Literal["intro", "instruction", "task", "gap", "train"]


@dataclass(frozen=True)
class Step:
    """One timed step of a schedule.

    seconds: how long it lasts; but a `train` step lasts until the model is trained or the alpha peak is found.
    trial: the number of its block, counted from 1.
    seed: varies the picture.
    round: which of its stage's repeats it is in, counted from 1.
    """

    kind: StepKind
    seconds: float
    stage: Stage
    block: Block | None = None
    text: str = ""
    problem: Problem | None = None
    trial: int = 0
    seed: int = 0
    round: int = 0

    @property
    def label(self) -> str | None:
        """The label of the task that the player is to do now, if any."""
        return self.block.label if self.block and self.kind == "task" else None

    def in_words(self) -> str:
        """Its place in the protocol, such as 'Training, round 2 of 5: alpha'."""
        stage, task = self.stage, (self.block and self.block.label) or "task"
        doing = {"intro": "introduction", "instruction": f"instructions for {task}", "gap": "rest", "train": "learning"}
        place = [stage.title, f"round {self.round} of {stage.repeat}" if self.round and stage.repeat > 1 else ""]
        return ": ".join(filter(None, [", ".join(filter(None, place)), doing.get(self.kind, task)]))


def schedule(protocol: Protocol, seed: int) -> list[Step]:
    rng = random.Random(seed)
    steps: list[Step] = []
    trial, untrained = 0, False
    for stage in protocol.running:
        if stage.intro:
            steps.append(Step("intro", stage.intro_seconds, stage, text=stage.intro))
        for number, block in _order(stage, rng):
            trial += 1
            steps += (replace(step, round=number) for step in _steps_of(block, stage, trial, rng))
        untrained |= stage.use == "artifacts" or (protocol.trains and stage.use in ("train", "adapt"))
        if stage.train_after or (protocol.band and protocol.band.alpha_peak and stage is protocol.stage[0]):
            steps.append(Step("train", 0, stage))
            untrained = False
    if untrained:
        steps.append(Step("train", 0, protocol.stage[-1]))
    return steps


def duration(protocol: Protocol) -> float:
    """About how many seconds a protocol lasts. Mutual adaptation may end sooner."""
    return sum(step.seconds for step in schedule(protocol, 0))


def _order(stage: Stage, rng: random.Random) -> Iterator[tuple[int, Block]]:
    """A stage's blocks in running order, each with the number of its round.

    Each round has every block once, so the classes stay balanced wherever the session stops.
    """
    blocks = [block for block in stage.block if not block.optional]
    for number in range(1, stage.repeat + 1):
        for block in rng.sample(blocks, len(blocks)) if stage.shuffle else blocks:
            yield number, block


def _steps_of(block: Block, stage: Stage, trial: int, rng: random.Random) -> Iterator[Step]:
    seed = rng.getrandbits(32)
    for text in block.instructions:
        yield Step("instruction", block.instruction_seconds, stage, block, text, None, trial, seed)
    problem = PROBLEMS[block.task](rng) if block.task else None
    yield Step("task", block.seconds, stage, block, block.text, problem, trial, seed)
    if gap := block.gap + _JITTER_GRID_S * rng.randint(0, int(block.jitter / _JITTER_GRID_S)):
        yield Step("gap", gap, stage, block, trial=trial)
