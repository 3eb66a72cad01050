"""A protocol and a seed, laid out as the steps that will run."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from training_protocols.schema import Block, Protocol, Stage
from training_protocols.tasks import PROBLEMS, Problem

# Jitter falls on the decisions' grid, so that a cue appears at the very time that is recorded.
_JITTER_GRID_S = 0.125

StepKind = Literal["intro", "instruction", "task", "gap", "train"]


@dataclass(frozen=True)
class Step:
    """One timed step of a schedule.

    seconds: how long it lasts; but a `train` step lasts until the training is done.
    trial: the number of its block, counted from 1.
    seed: varies the picture.
    """

    kind: StepKind
    seconds: float
    stage: Stage
    block: Block | None = None
    text: str = ""
    problem: Problem | None = None
    trial: int = 0
    seed: int = 0

    @property
    def label(self) -> str | None:
        """The label of the task that the player is to do now, if any."""
        return self.block.label if self.block and self.kind == "task" else None


def schedule(protocol: Protocol, seed: int) -> list[Step]:
    dice = random.Random(seed)
    steps: list[Step] = []
    trial, untrained = 0, False
    for stage in protocol.stage:
        if stage.intro:
            steps.append(Step("intro", stage.intro_seconds, stage, text=stage.intro))
        for block in _order(stage, dice):
            trial += 1
            steps += _steps_of(block, stage, trial, dice)
        untrained |= stage.use == "artifacts" or (protocol.trains and stage.use in ("train", "adapt"))
        if stage.train_after:
            steps.append(Step("train", 0, stage))
            untrained = False
    if untrained:
        steps.append(Step("train", 0, protocol.stage[-1]))
    return steps


def duration(protocol: Protocol) -> float:
    """About how many seconds a protocol lasts. Mutual adaptation may end sooner."""
    return sum(step.seconds for step in schedule(protocol, 0))


def _order(stage: Stage, dice: random.Random) -> Iterator[Block]:
    """A stage's blocks in running order.

    Each round has every block once, so the classes stay balanced wherever the session stops.
    """
    blocks = [block for block in stage.block if not block.optional]
    for _ in range(stage.repeat):
        yield from dice.sample(blocks, len(blocks)) if stage.shuffle else blocks


def _steps_of(block: Block, stage: Stage, trial: int, dice: random.Random) -> Iterator[Step]:
    seed = dice.getrandbits(32)
    for text in block.instructions:
        yield Step("instruction", block.instruction_seconds, stage, block, text, None, trial, seed)
    problem = PROBLEMS[block.task](dice) if block.task else None
    yield Step("task", block.seconds, stage, block, block.text, problem, trial, seed)
    if gap := block.gap + _JITTER_GRID_S * dice.randint(0, int(block.jitter / _JITTER_GRID_S)):
        yield Step("gap", gap, stage, block, trial=trial)
