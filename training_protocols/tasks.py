"""Generators of mental tasks, each with a fresh problem every time.

The sums are as hard as this computer's settings say. An easier one is derived from the hard one, so that a seed gives
the same order and timing of blocks at every setting.
"""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from engine.store.computer import computer_settings
from training_protocols.schema import Task

BLANK = "?"
Cell = tuple[int, int, int]


class Problem(NamedTuple):
    """One problem of a mental task. `answer` is shown when the block is over."""

    question: str
    hint: str
    answer: str = ""


def puzzle(rng: random.Random) -> Problem:
    """A sum whose signs are to be filled in. It is made from its own solution, so it can be solved."""
    hard, sums = _puzzle(rng, 4), computer_settings().sums
    return hard if sums == "hard" else _puzzle(random.Random(hard.answer), 2 if sums == "medium" else 1)


def _puzzle(rng: random.Random, blanks: int) -> Problem:
    while True:
        numbers = [rng.randint(2, 9) for _ in range(blanks + 1)]
        signs = rng.choices("+−×÷", k=blanks)
        result = _work_out(numbers, signs)
        if result.denominator == 1 and 0 <= result <= 40 and len(set(signs)) >= min(3, blanks):
            break

    def written(between: Sequence[str]) -> str:
        pairs = zip(numbers, [*between, "="], strict=True)
        return " ".join(f"{number} {sign}" for number, sign in pairs) + f" {result}"

    return Problem(written(BLANK * len(signs)), "Fill in + − × ÷ in your head. × and ÷ come first.", written(signs))


def subtraction(rng: random.Random) -> Problem:
    start, step = rng.randint(500, 999), rng.choice((7, 13, 17, 19, 23))
    easier = {"easy": (10 + start // 25, 2 + start % 2), "medium": (start // 5, 3 + step % 7)}
    start, step = easier.get(computer_settings().sums, (start, step))
    run = ", ".join(str(start - step * count) for count in range(1, 7))
    return Problem(f"{start} − {step}", f"Keep taking away {step}, in your head.", f"{run} …")


def multiplication(rng: random.Random) -> Problem:
    a, b = (10 * rng.randint(2, 9) + rng.randint(3, 9) for _ in range(2))
    a, b = {"easy": (a % 10, b % 10), "medium": (a, b % 10)}.get(computer_settings().sums, (a, b))
    return Problem(f"{a} × {b}", "Work it out in your head. If you finish, check it.", f"{a} × {b} = {a * b}")


def counting(rng: random.Random) -> Problem:
    start = rng.randint(11, 480)
    start = 1 + start % 20 if computer_settings().sums == "easy" else start
    return Problem(f"{start}, {start + 1} …", "Picture each number written on a blackboard, then wiped for the next.")


def letter(rng: random.Random) -> Problem:
    reader = rng.choice(("friend", "neighbour", "cousin", "teacher", "colleague", "future self"))
    subject = rng.choice(("a journey", "last weekend", "a good meal", "a film", "your street", "your summer plans"))
    return Problem(f"Dear {reader},", f"Compose a letter about {subject}, without speaking.")


PROBLEMS: dict[Task, Callable[[random.Random], Problem]] = {
    "puzzle": puzzle,
    "subtraction": subtraction,
    "multiplication": multiplication,
    "counting": counting,
    "letter": letter,
}


def block_figure(rng: random.Random) -> list[Cell]:
    """Cubes in four arms at right angles, which use all three axes, as in mental rotation tests."""
    axes = rng.sample(range(3), 3)
    cells = [(0, 0, 0)]
    for axis in (*axes, rng.choice(axes[:2])):
        sign = rng.choice((-1, 1))
        for _ in range(rng.randint(2, 3)):
            x, y, z = (place + sign * (index == axis) for index, place in enumerate(cells[-1]))
            cells.append((x, y, z))
    return cells


def _work_out(numbers: Sequence[int], signs: Sequence[str]) -> Fraction:
    terms = [Fraction(numbers[0])]
    for sign, number in zip(signs, numbers[1:], strict=True):
        if sign in "×÷":
            terms[-1] *= Fraction(number) ** (1 if sign == "×" else -1)
        else:
            terms.append(Fraction(number if sign == "+" else -number))
    return sum(terms, Fraction())
