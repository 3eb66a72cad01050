"""Stages and blocks that are written as `like` another, with only their differences spelt out."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ConfigDict

from engine.errors import MindpilotError, suggest
from engine.settings import Settings
from training_protocols.schema import MOST_BLOCKS

Table = dict[str, Any]


class _Unchecked(Settings):
    model_config = ConfigDict(extra="allow")


def written_out(path: Path, shipped: Mapping[str, Callable[[], Sequence[Table]]]) -> Table:
    """A protocol file's table, with every `like` and `every_block` replaced by what it stands for.

    shipped: gives the stages of each protocol that may be borrowed from.
    Whatever else is wrong with the table is left for the schema to name.
    """
    table = dict(_Unchecked.load(path))
    if not _tables(table.get("stage")):
        return table
    stages: list[Table] = []
    blocks = 0
    for number, stage in enumerate(table["stage"], 1):
        place = f"{path}, stage {number}"
        original = _stage_named(stage.pop("like"), stages, shipped, place) if "like" in stage else {}
        stages.append(stage := original | stage)
        if not isinstance(shared := stage.pop("every_block", {}), dict):
            raise MindpilotError(f"{place}, every_block: that is no table.", "Write it as { seconds = 4 }.")
        if written := _tables(stage.get("block")):
            if (blocks := blocks + len(written)) > MOST_BLOCKS:
                raise MindpilotError(f"{path}: it has more than {MOST_BLOCKS:,} blocks.", "Take some stages out.")
            if written is original.get("block"):
                stage["block"] = [block | shared for block in written]
            else:
                stage["block"] = [_block(block, shared, original, place) for block in written]
    return table | {"stage": stages}


def _stage_named(
    name: object, earlier: Sequence[Table], shipped: Mapping[str, Callable[[], Sequence[Table]]], place: str
) -> Table:
    """`name` is the title of an earlier stage of this file, or PROTOCOL/TITLE."""
    stages = {stage["title"]: stage for stage in earlier if isinstance(stage.get("title"), str)}
    protocol = str(name).partition("/")[0]
    if protocol in shipped:
        stages = {f"{protocol}/{stage['title']}": stage for stage in shipped[protocol]()} | stages
    if str(name) not in stages:
        remedy = suggest(str(name), stages) if stages else "Name a shipped one as in 'motor-imagery/Training'."
        raise MindpilotError(f"{place}, like: there is no stage '{name}'.", remedy)
    return stages[str(name)]


def _block(block: Table, shared: Table, original: Table, place: str) -> Table:
    """A block's own settings come before those for every block, and those before the borrowed ones."""
    if "like" not in block:
        return shared | block
    blocks = {each["label"]: each for each in _tables(original.get("block")) if isinstance(each.get("label"), str)}
    if (label := str(block.pop("like"))) not in blocks:
        remedy = suggest(label, blocks) if blocks else "Say which stage it comes from, with 'like' in the stage."
        raise MindpilotError(f"{place}, like: there is no block '{label}' to borrow.", remedy)
    return blocks[label] | shared | block


def _tables(value: object) -> list[Table]:
    """The value if it is a list of tables, and else an empty one."""
    return value if isinstance(value, list) and all(isinstance(each, dict) for each in value) else []
