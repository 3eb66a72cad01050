"""Anti-aliased drawing in 1280x720 units, at the window's real resolution."""

import math
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import pygame

from engine.errors import printable
from game.ui import pictures, shapes, theme
from game.ui.fonts import Typeface
from game.ui.pictures import PictureCache
from game.ui.shapes import Box, Point
from game.ui.theme import Colour

_CACHED_SCREENS = 20
_LARGEST_EXACT = 40_000  # square units: a larger polygon gets a rougher edge, which costs far less
_LONGEST_LINE = 400
_SMALLEST_TEXT = 12
# Where the font would join signs into a dash, an arrow, a heart or a copyright mark.
_JOINTS = re.compile(r"(?<=-)(?=[->])|(?<=<)(?=[-3])|(?<=\()(?=[c>]\))")
_NON_JOINER = "\N{ZERO WIDTH NON-JOINER}"
WHOLE: Box = (0, 0, theme.WIDTH, theme.HEIGHT)

Painter = Callable[["Canvas"], None]


class Canvas:
    """A drawing surface in logical units, which letterboxes `size` into `surface`.

    Any colour may have an opacity. An anchor is a `pygame.Rect` attribute.
    keycaps, way_back: this frame's boxes for keys, and one for Esc. Other people's games may set them directly.
    key_names: what hints call a key instead, such as a gamepad's button.
    foot_width: how much of the screen's foot is free for key hints, from the left.
    """

    def __init__(self, surface: pygame.Surface, size: Point = (theme.WIDTH, theme.HEIGHT)) -> None:
        self.scale = min(surface.width / size[0], surface.height / size[1])
        area = pygame.Rect(0, 0, *self._size(size))
        area.center = surface.get_rect().center
        self._window = surface
        self._area = area.clip(surface.get_rect())
        self.surface = surface.subsurface(self._area)
        self.cache = PictureCache(_CACHED_SCREENS * max(area.w * area.h, theme.WIDTH * theme.HEIGHT))
        self.way_back: Box | None = None
        self.keycaps: dict[Box, int] = {}
        self.key_names: Mapping[str, str] = {}
        self.foot_width: float = theme.WIDTH
        self._largest_exact: float = _LARGEST_EXACT
        self._fonts: dict[tuple[int, bool], Typeface] = {}

    def to_logical(self, pos: Point) -> Point:
        """Where a position in the window, such as the mouse's, is on the canvas."""
        return (pos[0] - self._area.x) / self.scale, (pos[1] - self._area.y) / self.scale

    def to_window(self, point: Point) -> Point:
        return self._area.x + point[0] * self.scale, self._area.y + point[1] * self.scale

    def add_keycap(self, box: Box, key: int) -> None:
        """Let a click in this box stand for a key, until the canvas is cleared."""
        self.keycaps[box] = key

    def free_foot(self, width: float) -> None:
        """Leave only so much of the screen's foot, from the left, to key hints and notices."""
        self.foot_width = width

    def rename_keys(self, names: Mapping[str, str]) -> None:
        self.key_names = names

    def key_at(self, pos: Point) -> int | None:
        """The key that this frame shows at a position in the window."""
        at = self.to_logical(pos)
        if self.way_back and shapes.inside(at, self.way_back):
            return pygame.K_ESCAPE
        return next((key for box, key in self.keycaps.items() if shapes.inside(at, box)), None)

    def clear(self, colour: Colour = theme.NIGHT) -> None:
        self._window.fill(colour)
        self.way_back = None
        self.keycaps = {}

    @contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        before = self.surface.get_clip()
        self.surface.set_clip(self._rect(box).clip(before))
        try:
            yield
        finally:
            self.surface.set_clip(before)

    def rect(self, box: Box, colour: Colour, radius: float = 0, width: float = 0) -> None:
        """Draw a rectangle: filled, or an outline of `width`."""
        rect = self._rect(box)
        if rect.w <= 0 or rect.h <= 0:
            return
        if not radius and not width and len(colour) == 3:
            self.surface.fill(colour, rect.clip(self.surface.get_rect()))
            return
        shape = (rect.size, colour, round(radius * self.scale), self._pixels(width) if width else 0)
        self.surface.blit(self.cache.get(shape, lambda: pictures.rounded(*shape)), rect)

    def gradient(self, box: Box, *colours: Colour) -> None:
        """Draw a gradient from top to bottom. It is cached, so keep to a few sets of colours."""
        rect = self._rect(box)
        self.surface.blit(self.cache.get((rect.size, colours), lambda: pictures.gradient(rect.size, colours)), rect)

    def glow(self, centre: Point, radius: float | Point, colour: Colour, opacity: float = 1.0) -> None:
        """Soft light or shadow, round or oval. Animate its opacity; each new radius or colour is a new picture."""
        rx, ry = radius if isinstance(radius, tuple) else (radius, radius)
        size = self._size((2 * rx, 2 * ry))
        self.blit(self.cache.get(("glow", size, colour), lambda: pictures.glow(size, colour)), centre, opacity=opacity)

    def circle(self, centre: Point, radius: float, colour: Colour, width: float = 0) -> None:
        if not width and self.surface.get_masks()[3]:  # on a transparent sprite, pygame's circle has a dark fringe
            self.ellipse(centre, radius, radius, colour)
            return
        reach = radius * self.scale
        ring = self._pixels(width) if width else 0
        x, y = centre[0] * self.scale, centre[1] * self.scale
        with self._layer([(x - reach, y - reach), (x + reach, y + reach)], colour) as (surface, left, top):
            pygame.draw.aacircle(surface, colour[:3], (x - left, y - top), reach, ring)

    def ellipse(self, centre: Point, rx: float, ry: float, colour: Colour) -> None:
        self.polygon(shapes.oval(centre, rx, ry), colour)

    def polygon(self, points: Sequence[Point], colour: Colour) -> None:
        scaled = [(x * self.scale, y * self.scale) for x, y in points]
        area = self._bounds(scaled)
        if area.w * area.h > self._largest_exact * self.scale**2:
            with self._layer(scaled, colour) as (surface, left, top):
                moved = [(x - left - 0.5, y - top - 0.5) for x, y in scaled]
                pygame.draw.polygon(surface, colour[:3], [(round(x), round(y)) for x, y in moved])
                pygame.draw.aalines(surface, colour[:3], True, moved)
        elif area:
            self.surface.blit(pictures.polygon(area.size, [(x - area.x, y - area.y) for x, y in scaled], colour), area)

    def line(self, start: Point, end: Point, colour: Colour, width: float = 1) -> None:
        self.lines([start, end], colour, width)

    def lines(self, points: Sequence[Point], colour: Colour, width: float = 1) -> None:
        """A stroke with round ends. Up to a width of 1.5 it is a hairline, which is fast enough for traces."""
        if len(points) < 2:
            return
        if width <= 1.5:
            scaled = [(x * self.scale, y * self.scale) for x, y in points]
            with self._layer(scaled, colour) as (surface, left, top):
                pygame.draw.aalines(surface, colour[:3], False, [(x - left, y - top) for x, y in scaled])
        else:
            self.polygon(shapes.stroke(points, width), colour)

    def arc(self, centre: Point, radius: float, share: float, colour: Colour, width: float) -> None:
        """A share of a ring, clockwise from the top."""
        if share > 0:
            self.lines(shapes.oval(centre, radius, radius, -math.pi / 2, math.tau * (share - 0.25)), colour, width)

    def sprite(self, key: Hashable, size: Point, paint: Painter, opaque: bool = False) -> pygame.Surface:
        """A picture that `paint` draws once, on a transparent canvas of `size`, and `blit` shows many times."""

        def make() -> pygame.Surface:
            surface = pygame.Surface(self._size(size)) if opaque else pictures.blank(self._size(size))
            paint(self._sheet(surface))
            return surface

        return self.cache.get(("sprite", key, size), make)

    def blit(self, picture: pygame.Surface, at: Point, anchor: str = "center", opacity: float = 1.0) -> Box:
        rect = picture.get_rect(**{anchor: (round(at[0] * self.scale), round(at[1] * self.scale))})
        # Rounded first, because SDL takes ten times as long to blend a picture whose alpha is set to 255.
        alpha = round(255 * opacity)
        if alpha >= 255:
            self.surface.blit(picture, rect)
        elif alpha > 0:
            picture.set_alpha(alpha)
            self.surface.blit(picture, rect)
            picture.set_alpha(255 if picture.get_masks()[3] else None)
        return rect.x / self.scale, rect.y / self.scale, rect.w / self.scale, rect.h / self.scale

    def zoomed(self, size: Point) -> "Canvas":
        """The same sprite, in units of which it holds `size`."""
        sheet = Canvas(self.surface, size)
        sheet._largest_exact = self._largest_exact
        return sheet

    def flatten(self, colour: Colour) -> None:
        """Turn all that a sprite holds so far into a silhouette."""
        self.surface.fill((0, 0, 0), special_flags=pygame.BLEND_RGB_MULT)
        self.surface.fill(colour, special_flags=pygame.BLEND_RGB_ADD)

    def round_corners(self, radius: float) -> None:
        """Cut the corners off all that a sprite holds so far."""
        mask = pictures.rounded(self.surface.size, theme.WHITE, round(radius * self.scale), 0)
        self.surface.blit(mask, (0, 0), special_flags=pygame.BLEND_RGBA_MULT)

    def measure(self, text: str, size: float = theme.BODY, bold: bool = False) -> float:
        return self._font(size, bold).width(_printable(text)) / self.scale

    def text(
        self,
        text: str,
        at: Point,
        size: float = theme.BODY,
        colour: Colour = theme.TEXT,
        anchor: str = "topleft",
        bold: bool = False,
        fit: float = theme.WIDTH,
    ) -> Box:
        """Draw one line of text, and return its box.

        If it is wider than `fit` it shrinks a little, and then ends in an ellipsis.
        """

        def make() -> pygame.Surface:
            line = text[:_LONGEST_LINE]
            fitted = size * min(1.0, max(0.75, 0.97 * fit / (self.measure(line, size, bold) or 1)))
            while len(line) > 1 and self.measure(line, fitted, bold) > fit:
                line = line[:-2] + "…"
            return self._font(fitted, bold).line(_printable(line) if self.measure(line) else " ", colour[:3])

        picture = self.cache.get(("text", text, size, colour[:3], bold, fit), make)
        return self.blit(picture, at, anchor, (*colour, 255)[3] / 255)

    def paragraph(
        self,
        text: str,
        box: Box,
        size: float = theme.BODY,
        colour: Colour = theme.TEXT,
        centred: bool = False,
        bold: bool = False,
    ) -> float:
        """Wrapped text that shrinks until it fits `box`. Returns the height that it took."""

        def make() -> pygame.Surface:
            words = "\n".join(_printable(line, 10 * _LONGEST_LINE) for line in text.splitlines()[:100])
            for fitted in range(round(size), min(round(size), _SMALLEST_TEXT) - 1, -1):
                font = self._font(fitted, bold)
                picture = font.paragraph(words if words.strip() else " ", colour[:3], self._pixels(box[2]), centred)
                if picture.height <= self._pixels(box[3]):
                    return picture
            return picture.subsurface(0, 0, picture.width, self._pixels(box[3]))

        picture = self.cache.get(("paragraph", text, box[2:], size, colour[:3], centred, bold), make)
        at = (box[0] + box[2] / 2, box[1]) if centred else box[:2]
        anchor = "midtop" if centred else "topleft"
        return self.blit(picture, at, anchor, (*colour, 255)[3] / 255)[3]

    def _sheet(self, surface: pygame.Surface) -> "Canvas":
        """All of `surface`, at this canvas's scale. What is drawn only once can afford exact edges at any size."""
        sheet = Canvas(surface, (surface.width / self.scale, surface.height / self.scale))
        sheet._largest_exact = math.inf
        sheet._fonts = self._fonts
        return sheet

    def _font(self, size: float, bold: bool) -> Typeface:
        key = (max(4, round(size * self.scale)), bold)
        if key not in self._fonts:
            self._fonts[key] = Typeface(*key)
        return self._fonts[key]

    @contextmanager
    def _layer(self, points: Sequence[Point], colour: Colour) -> Iterator[tuple[pygame.Surface, int, int]]:
        """Where to draw a shape, and that surface's place: pygame's own shapes cannot be translucent."""
        if len(colour) == 3 or colour[3] == 255:
            yield self.surface, 0, 0
            return
        area = self._bounds(points)
        layer = pictures.blank(area.size, colour)
        yield layer, area.x, area.y
        layer.set_alpha(colour[3])
        self.surface.blit(layer, area)

    def _bounds(self, points: Sequence[Point]) -> pygame.Rect:
        xs, ys = zip(*points, strict=True)
        area = pygame.Rect(min(xs) - 2, min(ys) - 2, max(xs) - min(xs) + 5, max(ys) - min(ys) + 5)
        return area.clip(self.surface.get_clip())

    def _pixels(self, length: float) -> int:
        return max(1, round(length * self.scale))

    def _size(self, size: Point) -> pictures.Size:
        return self._pixels(size[0]), self._pixels(size[1])

    def _rect(self, box: Box) -> pygame.Rect:
        left, top, right, bottom = (round(x * self.scale) for x in (*box[:2], box[0] + box[2], box[1] + box[3]))
        return pygame.Rect(left, top, right - left, bottom - top)


def _printable(text: str, limit: int = _LONGEST_LINE) -> str:
    """Text that the font draws as it is written. Labels come from files, and a font refuses control characters."""
    parts = text[:limit].split(_NON_JOINER)  # Persian is spelt with it
    return _JOINTS.sub(_NON_JOINER, _NON_JOINER.join(map(printable, parts)))
