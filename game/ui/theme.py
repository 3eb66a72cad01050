"""Colours and sizes. Hues follow Okabe and Ito's colour-blind safe set, lightened for a dark ground."""

Colour = tuple[int, ...]
"""Red, green, blue and perhaps opacity, from 0 to 255."""

WIDTH, HEIGHT = 1280, 720
MARGIN = 64

NIGHT: Colour = (11, 16, 36)
DUSK: Colour = (30, 36, 78)
PANEL: Colour = (24, 31, 62)
RAISED: Colour = (42, 52, 96)
LINE: Colour = (72, 84, 134)
WHITE: Colour = (255, 255, 255)
TEXT: Colour = (241, 244, 255)
MUTED: Colour = (166, 177, 214)

ACCENT: Colour = (104, 200, 250)
GOLD: Colour = (255, 214, 102)
GOOD: Colour = (72, 214, 176)
WARN: Colour = (255, 176, 58)
BAD: Colour = (255, 118, 84)
CLASSES: tuple[Colour, ...] = (ACCENT, WARN, (228, 142, 196), (38, 190, 146), (244, 234, 110))

TITLE, HEADING, BODY, SMALL = 44, 28, 20, 15


def class_colour(index: int) -> Colour:
    return CLASSES[index % len(CLASSES)]


def mix(a: Colour, b: Colour, share: float) -> Colour:
    """A blend of two colours, from `a` at 0 to `b` at 1."""
    share = min(1.0, max(0.0, share))
    return tuple(round(x + (y - x) * share) for x, y in zip(a, b, strict=False))


def faded(colour: Colour, opacity: float) -> Colour:
    return (*colour[:3], round(255 * min(1.0, max(0.0, opacity))))
