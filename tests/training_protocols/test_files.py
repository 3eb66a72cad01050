import json
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.errors import MindpilotError
from training_protocols.library import SHIPPED, adjusted, load_protocol, protocol_names
from training_protocols.schedule import duration, schedule
from training_protocols.tasks import block_figure, multiplication, puzzle

GOOD = """
title = "Mine"
[[stage]]
repeat = 2
[[stage.block]]
label = "one"
seconds = 4
[[stage.block]]
label = "two"
seconds = 5
"""
BAND = "[band]\nreward = [8, 12]\nat = ['O1']\n[[stage]]"
seeds = st.integers(0, 2**32)


def tasks_of(steps):
    return [step.label for step in steps if step.label]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seconds = 5", "secnds = 5", "stage 1, block 2: there is no setting 'secnds'; use 'seconds'"),
        ("seconds = 5", "seconds = 5\npicture = 'baech'", "block 2, picture: 'baech' is not valid; use 'beach'"),
        ("seconds = 5", "seconds = -1", "block 2, seconds"),
        ("seconds = 5", "seconds = 0", "block 2, seconds"),
        ("seconds = 5", "seconds = 1e9", "block 2, seconds"),
        ("seconds = 5", "seconds = true", "block 2, seconds"),
        ("seconds = 5", "seconds = nan", "block 2, seconds"),
        ("seconds = 5", "seconds = 5\nimage = 'no.png'", "there is no image"),
        ("repeat = 2", "repeat = 9000", "more than 10,000 blocks"),
        ("repeat = 2", "repeat = 4900", "more than 12 hours"),
        ("repeat = 2", "use = 'adapt'", "put a training stage before it"),
        ('"two"', '"one"', "at least two labels"),
        ('"two"', '"gap"', "cannot be a label"),
        ("title", "format = 2\ntitle", "format: 2 is not valid"),
        ("title", "first = 'artefacts'\ntitle", "use 'artifacts'"),
        ("[[stage]]", "[model]\nrest = 'on'\n[[stage]]", "no block is labelled 'on'; use 'one'"),
        ("[[stage]]", "[model]\nskip = 4\n[[stage]]", "block 1 is no longer than"),
        ("[[stage]]", BAND.replace("8, 12", "12, 8"), "is not a band"),
        ("[[stage]]", BAND + "\nuse = 'test'", "no classifier"),
        ("seconds = 5", "seconds = 5\n[[stage]]\nuse = 'test'\nblock = [{label = 'twoo', seconds = 4}]", "use 'two'"),
        (
            "repeat = 2",
            "like = 'motor-imagery/Trainig'",
            "stage 1, like: there is no stage 'motor-imagery/Trainig'; use",
        ),
        ("repeat = 2", "like = 4", "there is no stage '4'; name a shipped one"),
        ("repeat = 2", "every_block = 4", "stage 1, every_block: that is no table"),
        ("repeat = 2", "every_block = { secnds = 4 }", "use 'seconds'"),
        ("seconds = 5", "like = 'one'", "no block 'one' to borrow; say which stage"),
        ("repeat = 2", "if_needed = true", "every stage has 'if_needed'"),
        ("[[stage]]", "[model]\nactions = { on = 'left' }\n[[stage]]", "actions: no block is labelled 'on'"),
        ("[[stage]]", "[model]\nactions = { one = 'lefft' }\n[[stage]]", "use 'left'"),
        ("[[stage]]", "[model]\nrest = 'one'\nactions = { one = 'left' }\n[[stage]]", "gives no command"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, old, new, message):
    path = tmp_path / "mine.toml"
    path.write_text(GOOD.replace(old, new), encoding="utf-8")
    with pytest.raises(MindpilotError) as refusal:
        load_protocol(path)
    assert message in str(refusal.value)
    assert str(refusal.value).startswith(str(path))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_reads_the_same(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_text(GOOD.replace("one", "détente"), encoding=encoding, newline="\r\n")
    assert tasks_of(schedule(load_protocol(path), 0)) == ["détente", "two"] * 2


@given(st.sampled_from(protocol_names()), seeds)
def test_a_damaged_file_is_refused_or_still_runs(tmp_path_factory, name, seed):
    rng, lines = random.Random(seed), (SHIPPED / f"{name}.toml").read_text(encoding="utf-8").splitlines()
    place = rng.randrange(len(lines))
    lines[place] = rng.choice(["", rng.choice(lines), lines[place].split("=")[0] + "= []"])
    path = tmp_path_factory.mktemp("damaged") / "mine.toml"
    path.write_text("\n".join(lines), encoding="utf-8")
    with suppress(MindpilotError):
        assert duration(load_protocol(path)) > 0


def test_tschuor_s_training_takes_468_s():
    steps = schedule(load_protocol("relax-excite"), 0)
    training = steps[: [step.kind for step in steps].index("train")]
    assert sum(step.seconds for step in training) == 468
    assert [(step.label, step.seconds) for step in training if step.label] == [("relax", 30), ("excite", 30)] * 6


def test_quick_start_is_quick_and_five_tasks_cues_artifacts_only_for_a_detector_that_learns():
    assert duration(load_protocol("quick-start")) < 180
    protocol, cues = load_protocol("five-tasks"), {"still", "blink", "eye-movement", "clench"}
    assert not cues & set(tasks_of(schedule(protocol, 0)))
    assert set(tasks_of(schedule(adjusted(protocol, artifacts="kurtosis-pnn"), 0))[:4]) == cues


@given(seeds)
def test_a_shuffle_is_seeded_and_balanced_in_every_round(seed):
    protocol = load_protocol("motor-imagery").with_tasks(["left", "right", "feet"])
    steps = schedule(protocol, seed)
    assert steps == schedule(protocol, seed)
    cued = tasks_of(steps)
    assert cued != tasks_of(schedule(protocol, seed + 1))
    assert all(Counter(cued[i : i + 3]) == {"left": 1, "right": 1, "feet": 1} for i in range(0, len(cued), 3))
    gaps = {step.seconds for step in steps if step.kind == "gap"}
    assert len(gaps) > 3 and min(gaps) >= 1.5 and max(gaps) <= 2.5
    assert protocol.rest is None


@given(seeds)
def test_the_answers_are_right(seed):
    for problem in (puzzle(random.Random(seed)), multiplication(random.Random(seed))):
        sum_, result = problem.answer.split(" = ")
        python = [f"F({word})" if word.isdigit() else word for word in sum_.split()]
        assert eval(" ".join(python).translate(str.maketrans("−×÷", "-*/")), {"F": Fraction}) == int(result)
        assert all(
            asked in ("?", given)
            for asked, given in zip(problem.question.split(), problem.answer.split(), strict=False)
        )


@given(seeds)
def test_a_figure_is_a_chain_of_distinct_cubes_in_three_dimensions(seed):
    cells = block_figure(random.Random(seed))
    assert len(set(cells)) == len(cells)
    assert all(len(set(axis)) > 2 for axis in zip(*cells, strict=True))


def test_list_names_them_all(cli):
    listed = {row["name"] for row in json.loads(cli("session", "--list", "--json").stdout)}
    assert listed >= {"relax-excite", "five-tasks", "mental-tasks", "motor-imagery", "alpha", "smr", "theta-beta"}
    assert "[feet]" in cli("session", "--list").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("quickstart", "use 'quick-start'"),
        ("motor-imagery --tasks left,fet", "use 'feet'"),
        ("motor-imagery --tasks left", "at least two"),
        ("quick-start --decoder csp-ldaa", "csp-lda"),
        ("quick-start --option windw=1", "window"),
        ("quick-start --artifacts kurtosis-pnn", "session artifacts"),
        ("quick-start --at O1", "has none"),
        ("alpha --decoder csp-lda", "trains no model"),
        ("alpha --at nowhere", "--at"),
    ],
)
def test_bad_input_is_refused_before_anything_is_recorded(cli, home, words, message):
    assert message in cli("session", *words.split(), "--headless", "--profile", "sam", status=2).stderr
    assert not list(home.rglob("session.json"))
