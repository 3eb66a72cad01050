"""The head map as a menu, on which sites are chosen with the mouse or the arrows."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np
import pygame

from engine.electrodes import canonical, map_position
from engine.signals import Array
from game.scenes.headset.head_map import draw_head
from game.ui import Box, Canvas, Item, Menu, Point, shapes, theme
from game.ui.controls import DIRECTIONS, nearest_ahead

# The 10-10 sites that headsets and caps use, without those that would crowd their neighbours.
_SITES = """Fp1 Fpz Fp2 AF7 AF3 AFz AF4 AF8 F9 F7 F5 F3 F1 Fz F2 F4 F6 F8 F10
FT9 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 FT10 A1 T7 C5 C3 C1 Cz C2 C4 C6 T8 A2
TP9 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 TP10 P9 P7 P5 P3 P1 Pz P2 P4 P6 P8 P10 PO9 PO7 PO3 POz PO4 PO8 PO10
O1 Oz O2 Iz"""
_DOT = 0.082  # a site's radius, as a share of the head's


class SiteMap(Menu):
    """A head with a button at each site, which hands its name to `choose`.

    present: the sites at which the headset has an electrode. If there are any, the others are dimmed.
    """

    def __init__(self, box: Box, choose: Callable[[str], object], present: Iterable[str] = ()) -> None:
        self.present = [canonical(name) for name in present if map_position(name)]
        self._marks: Mapping[str, theme.Colour] = {}
        self._sites = list(dict.fromkeys([*_SITES.split(), *self.present]))
        super().__init__([Item(site, partial(choose, site)) for site in self._sites], box)
        self._radius = min(box[2] / 2.6, box[3] / 2.28)
        self._centre: Point = box[0] + box[2] / 2, box[1] + box[3] / 2 + 0.03 * self._radius
        x, y = self._centre
        reach = _DOT * self._radius
        places = _spread(np.array([map_position(site) for site in self._sites])).tolist()
        self._boxes = {
            index: (x + right * self._radius - reach, y - forward * self._radius - reach, 2 * reach, 2 * reach)
            for index, (right, forward) in enumerate(places)
        }

    def mark(self, colours: Mapping[str, theme.Colour]) -> None:
        """Show these sites as chosen, and no others."""
        self._marks = colours

    def boxes(self) -> dict[int, Box]:
        return self._boxes

    def takes(self, key: int) -> bool:
        return self._neighbour(key) is not None

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.KEYDOWN and event.key in DIRECTIONS:
            neighbour = self._neighbour(event.key)
            if neighbour is not None:
                self.focus_on(neighbour)
            return True
        return super().handle(event)

    def draw(self, canvas: Canvas) -> None:
        draw_head(canvas, self._centre, self._radius)
        for words, side in (("left", -1), ("right", 1)):
            at = self._centre[0] + side * 1.08 * self._radius, self._centre[1] - 0.86 * self._radius
            canvas.text(words, at, theme.SMALL, theme.MUTED, "center")
        super().draw(canvas)

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        site = self._sites[index]
        radius = box[2] / 2
        mark = self._marks.get(site)
        absent = bool(self.present) and site not in self.present
        canvas.rect(box, mark or (theme.PANEL if absent else theme.LINE), radius)
        if index == self.index:
            canvas.rect((box[0] - 3, box[1] - 3, box[2] + 6, box[3] + 6), theme.WHITE, radius + 3, 2.5)
        ink = theme.faded(theme.MUTED, 0.75) if absent else theme.TEXT
        if mark:
            ink = theme.NIGHT
        canvas.text(site, shapes.middle(box), round(0.72 * radius), ink, "center", not absent or bool(mark), box[2] - 2)

    def _neighbour(self, key: int) -> int | None:
        return nearest_ahead(self._boxes[max(0, self.index)], DIRECTIONS[key], self._boxes, spread=1.5)


def _spread(places: Array) -> Array:
    """The places, (sites, 2), nudged apart until no two buttons touch."""
    for _ in range(40):
        between = places[:, None] - places
        distance = np.linalg.norm(between, axis=2, keepdims=True).clip(1e-9)
        places = places + 0.3 * (between / distance * (2.2 * _DOT - distance).clip(0)).sum(axis=1)
    return places
