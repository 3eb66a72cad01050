"""No screen answers with a flag. Every message in the source is tried, so a new one is covered by itself."""

import ast
import pickle
import re

import pytest

from engine import remedies
from engine.decoding.sites import stand_ins
from engine.errors import MindpilotError, explain
from engine.formats import Hints, open_recording
from engine.messages import Cause, Message, Remedy
from engine.sources import open_source
from engine.sources.base import SourceSpec
from tests.conftest import ROOT
from tests.support.player import FLAG

WITHOUT_A_WINDOW = (
    "engine/training/evaluation/",
    "game/cli/",
    "game/checkup.py",
    *(f"game/robot/{name}.py" for name in ("windowless", "terminal", "commentary")),
)
COMMAND = re.compile(r"\bmindpilot (session|train|quality|study|profile|doctor)\b|\bpython -m\b")
TAKES_THE_TERMINAL_S_WORDS = re.compile(r"Cause|Remedy|remedies\.\w+")
MAKES_A_MESSAGE = ("MindpilotError", "Message", "Unreadable", "Invalid")


def sources(*packages):
    for path in (path for package in packages for path in (ROOT / package).rglob("*.py")):
        if not (name := path.relative_to(ROOT).as_posix()).startswith(WITHOUT_A_WINDOW):
            yield name, path.read_text(encoding="utf-8")


def trees():
    return [(name, ast.parse(source)) for name, source in sources("engine", "training_protocols", "game")]


def text_of(node):
    """A string literal with X for each of its values, or None for anything else."""
    if isinstance(node, ast.JoinedStr):
        return "".join(text_of(part) or "X" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def terminal_texts(node, only_for_the_terminal=False):
    """Each string under `node` that is no docstring and names a flag or a command, and whether it is out of sight."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    text = text_of(node)
    if text and (FLAG.search(text) or COMMAND.search(text)):
        yield text, only_for_the_terminal
        return
    takes_them = isinstance(node, ast.Call) and TAKES_THE_TERMINAL_S_WORDS.fullmatch(ast.unparse(node.func))
    for child in ast.iter_child_nodes(node):
        yield from terminal_texts(child, bool(takes_them) and child in node.args[:1])


def test_a_flag_or_a_command_is_written_only_in_the_terminal_s_words_of_a_cause_or_a_remedy():
    found = [(name, text, hidden) for name, tree in trees() for text, hidden in terminal_texts(tree)]
    assert len(found) > 50
    assert [(name, text) for name, text, hidden in found if not hidden] == []


@pytest.mark.parametrize(
    "code",
    [
        'MindpilotError("It is slow.", "Give --rate.")',
        'log.warning(f"{name} needs --rate.")',
        'Remedy("Give it.", "Give --rate.")',
        'Remedy.everywhere("Run mindpilot train.", "train")',
        'Cause("--at is wrong.", screen="--at is wrong.")',
    ],
)
def test_a_flag_that_could_reach_a_screen_is_found(code):
    assert False in [hidden for _, hidden in terminal_texts(ast.parse(code))]


def test_every_message_has_its_cause_and_its_remedy_apart_as_whole_sentences():
    calls = [(name, node) for name, tree in trees() for node in ast.walk(tree) if isinstance(node, ast.Call)]
    made = [(name, call) for name, call in calls if ast.unparse(call.func) in MAKES_A_MESSAGE]
    assert len(made) > 200
    for name, call in made:
        texts = [text_of(argument) for argument in call.args]
        assert all(text.endswith(".") for text in texts if text), (name, texts)
        if len(texts) == 2:
            assert not texts[1] or texts[1][0].isupper(), (name, texts)
        elif ast.unparse(call.func) == "MindpilotError":
            assert "; " not in (texts[0] or ""), (name, texts)


def test_an_error_that_is_caught_goes_on_as_a_value_and_not_as_the_terminal_s_text():
    handlers = [
        (name, node) for name, tree in trees() for node in ast.walk(tree) if isinstance(node, ast.ExceptHandler)
    ]
    ours = [(name, node) for name, node in handlers if node.name and "MindpilotError" in ast.unparse(node.type)]
    assert len(ours) > 20
    for name, handler in ours:
        as_text = rf"\bstr\({handler.name}\)|\{{{handler.name}[}}!:]|log\.warning\(.*, {handler.name}\)"
        assert not re.search(as_text, ast.unparse(handler)), (name, handler.lineno)


def test_the_game_turns_an_error_into_text_only_through_explain():
    raw = re.compile(r"\bstr\((error|trouble|problem)\)|\{(error|trouble|problem)\}|log\.warning\(.*, error\)")
    lines = [(name, line) for name, source in sources("game") for line in source.splitlines()]
    assert [(name, line) for name, line in lines if raw.search(line) and "Something unexpected" not in line] == []


@pytest.mark.parametrize(
    ("message", "terminal", "words", "button"),
    [
        (Message("It is empty.", "Copy it."), "It is empty; copy it.", "It is empty. Copy it.", None),
        (
            Message("It has no O1.", remedies.electrodes("Name its channels with --channels.")),
            "It has no O1; name its channels with --channels.",
            "It has no O1. Name its electrodes under Headset.",
            "electrodes",
        ),
        (
            Message("It broke off.", remedies.CONNECT_AGAIN),
            "It broke off; connect it again.",
            "It broke off. Connect it again.",
            "connect",
        ),
        (
            Message(Cause("No decoder 'x' (see train --list).", "No decoder 'x'."), "Use 'y'."),
            "No decoder 'x' (see train --list); use 'y'.",
            "No decoder 'x'. Use 'y'.",
            None,
        ),
        (Message("It is too big.", Remedy("Lower --size.")), "It is too big; lower --size.", "It is too big.", None),
        (
            Message("it has no rate.", remedies.rate("Give --rate.")).about("a.csv").after("A run is left out."),
            "A run is left out. a.csv: it has no rate; give --rate.",
            "A run is left out. a.csv: it has no rate. Check its rate under Headset.",
            "details",
        ),
    ],
)
def test_the_window_s_own_remedy_takes_the_flag_s_place(message, terminal, words, button):
    error = MindpilotError(message)
    for trouble in (message, error, pickle.loads(pickle.dumps(error))):
        assert (str(trouble), explain(trouble)) == (terminal, (words, button))


def test_a_real_refusal_says_what_to_do_in_each_place():
    with pytest.raises(MindpilotError) as refusal:
        stand_ins(["O1"], ["Ch1"])
    assert str(refusal.value).endswith("O1; name its electrodes with --channels, or choose from Ch1 with --at.")
    assert explain(refusal.value) == (
        "The signal has no channel O1. "
        "Name its electrodes under Headset, or choose other sites for the protocol under Train.",
        "electrodes",
    )


def test_a_wrong_option_of_a_source_leads_to_the_headset_s_details():
    with pytest.raises(MindpilotError) as refusal:
        open_source(SourceSpec("serial:loop://", options={"formt": "p2"}))
    assert str(refusal.value) == "--source-option: there is no setting 'formt'; use 'format' if that is what you meant."
    assert explain(refusal.value) == (
        "The headset's options: there is no setting 'formt'. Use 'format' if that is what you meant.",
        "details",
    )


def test_a_recording_s_warning_is_logged_as_a_value(tmp_path, caplog):
    path = tmp_path / "a.csv"
    path.write_text("C3,C4\n" + "".join(f"{row % 7}.5,{row % 11}.25\n" for row in range(300)))
    open_recording(path, Hints(rate=250))
    (record,) = caplog.records
    assert record.getMessage().endswith("are taken as uV, so give --unit if that is wrong.")
    words, button = explain(record.msg)
    assert words.startswith(f"{path}: it does not say the unit") and button == "details"
    assert words.endswith("are taken as uV. Check its unit under Headset if that is wrong.")


@pytest.mark.parametrize(
    "text", ["There is already a player called '--rate'; choose.", "/a/my--unit/x --rate.edf is cut."]
)
def test_a_user_s_own_words_are_left_alone(text):
    assert explain(text) == explain(MindpilotError(text)) == (text, None)
    assert str(MindpilotError(text)) == text
