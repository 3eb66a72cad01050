import re

import pytest

from game.cli import build_parser
from tests.conftest import ROOT
from tests.support.examples import blocks, check_the_four_examples, commands

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_parse_and_links_lead_somewhere(page):
    for words in commands("\n".join(text for kind, text in blocks(page) if kind == "sh")):
        build_parser().parse_args(words if words and not words[0].startswith("-") else ["menu", *words])
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings]


def test_every_command_is_in_the_manual():
    manual = (ROOT / "docs" / "cli.md").read_text(encoding="utf-8")
    for module in (ROOT / "game" / "cli").glob("[!_]*.py"):
        assert f"`{module.stem.replace('_', '-')}" in manual


def test_the_api_example_prints_commands(capsys, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    exec(blocks(ROOT / "docs" / "api.md")[0][1], {})
    assert re.search(r"s: (relax|arithmetic)", capsys.readouterr().out)


def test_the_examples_add_a_source_a_decoder_a_protocol_and_a_game(tmp_path):
    check_the_four_examples(ROOT / "CONTRIBUTING.md", tmp_path)
