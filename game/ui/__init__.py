"""One look for every screen: the theme, a canvas in 1280x720 units, and widgets."""

from game.ui import _pygame_ce, theme  # noqa: F401 (the check comes before any use of pygame)
from game.ui.canvas import Canvas
from game.ui.controls import Item, Menu, MenuGroup, TextField, is_back, is_confirm
from game.ui.motion import ambient, approach, clamp, lerp, smoothstep
from game.ui.options import OptionMenu, Stepper
from game.ui.shapes import Box, Point
from game.ui.widgets import backdrop, busy, button, chip, heading, hints, meter, panel, shade, star, stars

__all__ = [
    "Box",
    "Canvas",
    "Item",
    "Menu",
    "MenuGroup",
    "OptionMenu",
    "Point",
    "Stepper",
    "TextField",
    "ambient",
    "approach",
    "backdrop",
    "busy",
    "button",
    "chip",
    "clamp",
    "heading",
    "hints",
    "is_back",
    "is_confirm",
    "lerp",
    "meter",
    "panel",
    "shade",
    "smoothstep",
    "star",
    "stars",
    "theme",
]
