"""Pictures that are costly to make, and the bounded cache that keeps them."""

import io
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence

import numpy as np
import pygame

from game.ui.shapes import Point
from game.ui.theme import Colour

Size = tuple[int, int]


class PictureCache:
    """A cache that forgets the least recently used pictures once they hold more than `limit` pixels."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.pixels = 0
        self._pictures: OrderedDict[Hashable, pygame.Surface] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], pygame.Surface]) -> pygame.Surface:
        if key in self._pictures:
            self._pictures.move_to_end(key)
            return self._pictures[key]
        picture = self._pictures[key] = make()
        self.pixels += _cost(picture)
        while self.pixels > self.limit and len(self._pictures) > 1:
            self.pixels -= _cost(self._pictures.popitem(last=False)[1])
        return picture


def _cost(picture: pygame.Surface) -> int:
    return picture.width * picture.height + 1000  # so that tiny pictures are bounded in number too


def blank(size: Size, colour: Colour = (0, 0, 0)) -> pygame.Surface:
    """A transparent picture. Anti-aliased edges that are drawn on it fade towards `colour`."""
    picture = pygame.Surface(size, pygame.SRCALPHA)
    picture.fill((*colour[:3], 0))
    return picture


def gradient(size: Size, colours: Sequence[Colour]) -> pygame.Surface:
    """Evenly spaced colours from top to bottom."""
    stops = np.array([(*colour, 255)[:4] for colour in colours], float)
    rows = np.linspace(0, len(stops) - 1, size[1])
    column = np.stack([np.interp(rows, range(len(stops)), part) for part in stops.T], axis=1).round().astype(np.uint8)
    strip = pygame.image.frombytes(column.tobytes(), (1, size[1]), "RGBA")
    picture = pygame.Surface((1, size[1]), pygame.SRCALPHA if stops[:, 3].min() < 255 else 0, 32)
    picture.blit(strip, (0, 0))
    return pygame.transform.scale(picture, size)


def glow(size: Size, colour: Colour) -> pygame.Surface:
    """Soft light that falls to nothing at the edge of the ellipse that fills `size`."""
    x, y = (np.linspace(-1, 1, length, dtype=np.float32) ** 2 for length in size)
    picture = blank(size, colour)
    pygame.surfarray.pixels_alpha(picture)[:] = 255 * np.clip(1 - x[:, None] - y, 0, 1) ** 3
    return picture


def rounded(size: Size, colour: Colour, radius: int, width: int) -> pygame.Surface:
    """A box with smooth corners: filled, or an outline of `width`."""
    radius = min(radius, *(length // 2 for length in size))
    x, y = (np.abs(np.arange(length, dtype=np.float32) - (length - 1) / 2) - length / 2 + radius for length in size)
    outside = np.hypot(x.clip(0)[:, None], y.clip(0)) + np.maximum(x[:, None], y).clip(None, 0) - radius
    cover = np.clip(0.5 - outside, 0, 1) - (np.clip(0.5 - outside - width, 0, 1) if width else 0)
    picture = blank(size, colour)
    pygame.surfarray.pixels_alpha(picture)[:] = cover * (*colour, 255)[3]
    return picture


def polygon(size: Size, points: Sequence[Point], colour: Colour) -> pygame.Surface:
    """A filled polygon with exact edges, from SDL's SVG rasteriser.

    Red and blue are swapped twice, to get the order that blits fast.
    """
    red, green, blue, opacity = (*colour, 255)[:4]
    corners = " ".join([f"{x:.2f},{y:.2f}" for x, y in points])
    shape = f'<polygon fill="#{blue:02x}{green:02x}{red:02x}" opacity="{opacity / 255:.3f}" points="{corners}"/>'
    drawing = f'<svg width="{size[0]}" height="{size[1]}">{shape}</svg>'
    pixels = pygame.image.load(io.BytesIO(drawing.encode()), "svg").get_buffer().raw
    return pygame.image.frombuffer(pixels, size, "BGRA")
