"""Pictures of what a protocol will ask: its tasks, its electrodes, its feedback and its course in time."""

import math
import random
from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import NamedTuple

import pygame

from engine.robot.steering.actions import action_map
from engine.runtime.band_target import BandTarget
from game.cues import PICTURES
from game.cues.problems import CENTRE, draw_problem
from game.games.preview import draw_preview
from game.scenes.headset.head_map import draw_head_map
from game.scenes.session.far_site import where_it_trains
from game.ui import Box, Canvas, panel, pictures, shapes, theme
from training_protocols.schedule import schedule
from training_protocols.schema import Block, Protocol
from training_protocols.tasks import PROBLEMS

_MOST_TILES = 7
_POSE_S = 1.0
_CUE_ROOM = (470, 440)
_TWO_HANDS = (580, 440)
_BLACKBOARD = (940, 400)
_SEEN = {
    "face": "The face shows how it is going",
    "balloon": "The balloon shows how it is going",
    "cinema": "The cinema shows how it is going",
}


class Tile(NamedTuple):
    """A picture with a name and one line under it. `action` is what its task makes a robot do, if the protocol says."""

    title: str
    line: str
    picture: Callable[[Canvas, Box], None]
    action: str | None = None


def task_tile(protocol: Protocol, task: str, remark: str = "") -> Tile:
    block = next(block for stage in protocol.stage for block in stage.block if block.label == task)
    return _block_tile(protocol, block, remark)


def tiles_of(protocol: Protocol, band: BandTarget | None) -> list[Tile]:
    """A tile for each thing that is cued, or for a band where it is read, and then one for the feedback."""
    stages = [stage for stage in protocol.running if stage.use != "baseline"]
    cued = [block for stage in stages for block in stage.block if not block.optional]
    blocks = {block.label: block for block in reversed(cued or protocol.stage[0].block)}
    labels = dict.fromkeys(block.label for block in cued or blocks.values())
    tiles = [_block_tile(protocol, blocks[label]) for label in labels]
    feedback = next((stage.feedback for stage in protocol.stage if stage.feedback in (*_SEEN, "sound")), None)
    if feedback == "sound":
        tiles.append(Tile("What you hear", "The music opens up as you succeed", _draw_sound))
    elif feedback:
        tiles.append(Tile("What you see", _SEEN[feedback], partial(_draw_feedback, feedback)))
    if band:
        if feedback in _SEEN and len(tiles) == 2:  # the feedback is all that its one task shows
            tiles = [tiles[1]._replace(title="What you do", line=tiles[0].line or tiles[1].line)]
        tiles.insert(0, Tile("Where it listens", f"It trains {where_it_trains(band)}.", partial(_draw_sites, band)))
    return tiles[:_MOST_TILES]


def draw_tile(canvas: Canvas, tile: Tile, box: Box) -> None:
    x, y, width, height = box
    panel(canvas, box)
    words = 92 if height > 200 else 38
    if height > 80:
        tile.picture(canvas, (x + 8, y + 8, width - 16, height - words - 8))
    canvas.text(tile.title, (x + width / 2, y + height - words + 20), 20, anchor="center", bold=True, fit=width - 20)
    if tile.action and height > 200:
        label = f"ROBOT: {tile.action.upper()}"
        wide = canvas.measure(label, 12, True) + 20
        foot = y + height - words
        canvas.rect((x + (width - wide) / 2, foot - 20, wide, 22), theme.RAISED, 11)
        canvas.text(label, (x + width / 2, foot - 9), 12, theme.GOLD, "center", True)
    if words > 38:
        canvas.paragraph(tile.line, (x + 10, y + height - 54, width - 20, 46), 16, theme.MUTED, centred=True)


def draw_timeline(canvas: Canvas, box: Box, protocol: Protocol) -> None:
    """Every cued block in its task's colour, with the stages' titles beneath. The order within a round may differ."""

    def paint(sheet: Canvas) -> None:
        steps = schedule(protocol, 0)
        per_second = box[2] / sum(step.seconds for step in steps)
        x = 0.0
        labels = list(dict.fromkeys(step.label for step in steps if step.kind == "task"))
        sheet.rect((0, 17, box[2], 2), theme.LINE)
        for _, group in groupby(steps, lambda step: id(step.stage)):
            left = x
            for step in group:
                width = per_second * step.seconds
                if step.kind == "task":
                    resting = step.stage.use == "baseline"
                    colour = theme.MUTED if resting else theme.class_colour(labels.index(step.label))
                    sheet.rect((x, 4, max(1, width - 1), 28), colour, 5)
                x += width
            if x - left > 56:
                sheet.rect((left, 40, 2, 20), theme.LINE)
                title = "Baseline" if step.stage.use == "baseline" else step.stage.title
                sheet.text(title, (left + 8, 50), theme.SMALL, theme.MUTED, "midleft", fit=x - left - 12)

    canvas.blit(canvas.sprite(("timeline", protocol.model_dump_json()), box[2:], paint), box[:2], "topleft")


def _block_tile(protocol: Protocol, block: Block, remark: str = "") -> Tile:
    line = remark or block.text or max(block.instructions, key=len, default="")
    title = (block.label or "watch").replace("-", " ").capitalize()
    actions = action_map(protocol.tasks, protocol.rest, protocol.actions) if protocol.model.actions else {}
    return Tile(title, line, partial(_draw_cue, block), actions.get(block.label or ""))


def _draw_cue(block: Block, canvas: Canvas, box: Box) -> None:
    """The middle of the screen that the block will show."""
    size = round(box[2] * canvas.scale), round(box[3] * canvas.scale)
    on_blackboard = block.task and block.picture == "cross"

    def make() -> pygame.Surface:
        if on_blackboard:
            room = _BLACKBOARD
        elif block.picture == "both-hands":
            room = _TWO_HANDS
        else:
            room = _CUE_ROOM
        scale = min(size[0] / room[0], size[1] / room[1])
        if block.picture == "beach":
            scale = max(size[0] / theme.WIDTH, size[1] / 700)
        whole = Canvas(pygame.Surface((math.ceil(theme.WIDTH * scale) + 2, math.ceil(theme.HEIGHT * scale) + 2)))
        whole.clear()
        if on_blackboard and block.task:
            draw_problem(whole, PROBLEMS[block.task](random.Random(0)))
        else:
            PICTURES[block.picture](whole, _POSE_S, 0)
        flat = pygame.Surface(size)
        flat.fill(theme.NIGHT)
        flat.blit(whole.surface, (size[0] / 2 - CENTRE[0] * scale, size[1] / 2 - CENTRE[1] * scale))
        picture = pictures.rounded(size, theme.WHITE, round(12 * canvas.scale), 0)
        picture.blit(flat, (0, 0), special_flags=pygame.BLEND_RGB_MULT)
        return picture

    canvas.blit(canvas.cache.get(("cue", block.picture, block.task, size), make), box[:2], "topleft")


def _draw_sites(band: BandTarget, canvas: Canvas, box: Box) -> None:
    canvas.rect(box, theme.NIGHT, 12)
    draw_head_map(canvas, box, dict.fromkeys(band.sites, "good"))


def _draw_feedback(game: str, canvas: Canvas, box: Box) -> None:
    width = min(box[2], 2 * box[3])  # any wider, and the top of the game would be cut off
    canvas.rect(box, theme.NIGHT, 12)
    draw_preview(canvas, game, (box[0] + (box[2] - width) / 2, box[1], width, box[3]), 12)


def _draw_sound(canvas: Canvas, box: Box) -> None:
    canvas.rect(box, theme.NIGHT, 12)
    x, y = shapes.middle(box)
    for bar in range(13):
        height = 12 + 8 * bar * (0.7 + 0.3 * math.cos(2.1 * bar))
        canvas.rect(
            (x + 14 * (bar - 6) - 4, y - height / 2, 8, height), theme.mix(theme.ACCENT, theme.GOLD, bar / 12), 4
        )
