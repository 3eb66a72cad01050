"""The cinema's own scene: northern lights over a mountain lake, whose shapes and colours never come round again."""

import math
import random

import numpy as np
import pygame

from engine.signals import Array
from game.games import scenery
from game.ui import Canvas, ambient, lerp, theme
from game.ui.shapes import placed

_SHORE = 500
_COLUMNS, _SKY_ROWS, _LAKE_ROWS = 426, 125, 55  # the light is soft, so it is worked out small
_X = np.linspace(0, 1, _COLUMNS, dtype=np.float32)[:, None]
_Y = np.linspace(0, 1, _SKY_ROWS, dtype=np.float32)
_DEPTH = np.linspace(0, 1, _LAKE_ROWS, dtype=np.float32)
_RIPPLES = ((97, -0.7), (61, 0.47), (29, -0.31))
_REDRAW_S, _REDRAW_LIGHT = 1 / 24, 0.012
_PALETTE_S = 75.0
# The colours at a curtain's hem and at its top, and of the sky at the horizon.
_PALETTES = np.array(
    [
        [(40, 255, 150), (110, 70, 255), (18, 64, 92)],
        [(30, 225, 235), (50, 90, 255), (22, 52, 112)],
        [(255, 110, 170), (100, 70, 255), (66, 38, 104)],
        [(255, 190, 90), (240, 60, 150), (84, 44, 84)],
        [(130, 255, 110), (20, 150, 230), (16, 66, 80)],
    ],
    np.float32,
)
_ZENITH = np.array((4, 7, 24), np.float32)
# Each curtain's hem, height and strength, in shares of the sky.
_CURTAINS = ((0.46, 0.27, 1.25), (0.62, 0.17, 0.8), (0.76, 0.1, 0.55))
# A curtain from below its hem upwards, in its own heights: how much it has of the hem's colour and of the top's.
_BELOW, _STEPS = 2.5, 256
_UP = np.arange(-_BELOW, 6, 1 / _STEPS, dtype=np.float32)
_CURTAIN, _HIGH = np.exp(-1.5 * np.maximum(_UP, 0)) / (1 + np.exp(-16 * _UP)), np.clip(0.8 * _UP, 0, 1)
_PROFILE = np.stack([_CURTAIN * (1 - _HIGH) + 0.1 * np.exp(-(_UP**2)), 1.7 * _CURTAIN * _HIGH])


class Aurora:
    """The scene. Every shape is a sum of waves whose paces have no common beat."""

    def __init__(self, seed: int) -> None:
        self._time = random.Random(seed).uniform(0, 3000) if seed else 0.0
        self._small = pygame.Surface((_COLUMNS, _SKY_ROWS + _LAKE_ROWS), depth=32)
        self._painted = (-math.inf, 0.0)

    def advance(self, dt: float) -> None:
        self._time += ambient(dt)

    def draw(self, canvas: Canvas, light: float) -> None:
        """Draw it over the whole screen, as bright as `light`, from 0 to 1."""
        if self._time - self._painted[0] >= _REDRAW_S or abs(light - self._painted[1]) > _REDRAW_LIGHT:
            self._painted = self._time, light
            sky = self._sky(light)
            pixels = np.concatenate([sky, self._lake(sky)], axis=1, dtype=np.uint8, casting="unsafe")
            pygame.surfarray.blit_array(self._small, pixels)
        if canvas.surface.get_masks() == self._small.get_masks():
            pygame.transform.smoothscale(self._small, canvas.surface.size, canvas.surface)
        else:
            canvas.surface.blit(pygame.transform.smoothscale(self._small, canvas.surface.size), (0, 0))
        scenery.scroll(canvas, "aurora land", 0, theme.HEIGHT, _paint_land, 0)

    def _waves(self, *waves: tuple[float, float, float], shift: float = 0) -> Array:
        """A sum of sines across the screen, each (size, cycles, radians a second)."""
        sizes, cycles, paces = np.transpose(waves)
        phases = (paces * (self._time + 400 * shift) + 2.4 * shift) % math.tau
        return (np.sin(math.tau * cycles * _X + phases) @ sizes).astype(np.float32)[:, None]

    def _sky(self, light: float) -> Array:
        turn = self._time / _PALETTE_S
        before, after = (_PALETTES[(int(turn) + step) % len(_PALETTES)] for step in (0, 1))
        hem_colour, top_colour, horizon = before + (after - before) * (0.5 - 0.5 * math.cos(math.pi * (turn % 1)))
        glow = np.zeros((4, _COLUMNS, _SKY_ROWS), np.float32)  # how much of each colour
        for index, (level, height, strength) in enumerate(_CURTAINS):
            hem = self._waves((0.5, 0.55, 0.0431), (0.25, 1.37, -0.0713), (0.1, 3.1, 0.131), shift=index)
            rays = self._waves(
                (0.16, 9.3, 0.23), (0.13, 21.7, -0.31), (0.1, 37.1, 0.43), (0.07, 61, -0.37), shift=index
            )
            folds = self._waves((0.38, 0.83, -0.0571), (0.2, 2.3, 0.0977), shift=index + 0.5)
            per_height = _STEPS / (height * lerp(0.55, 1, light) * (1 + 0.6 * rays))
            places = ((level + height * hem - _Y) * per_height + _BELOW * _STEPS).astype(np.intp)
            brightness = lerp(0.13, 1, light) * strength * np.maximum(0.64 + folds, 0) * (1 + rays)
            glow[:2] += _PROFILE.take(places, axis=1, mode="clip") * brightness
        glow[2], glow[3] = _Y**2 * lerp(0.45, 1, light), 1
        sky = glow.reshape(4, -1).T @ (np.stack([hem_colour, top_colour, horizon, _ZENITH]) / 255)
        np.tanh(sky, out=sky)
        sky *= 255
        return sky.reshape(_COLUMNS, _SKY_ROWS, 3)

    def _lake(self, sky: Array) -> Array:
        """The sky upside down, dimmer, and pushed from side to side by ripples."""
        rows = np.linspace(_SKY_ROWS - 1, 0.3 * _SKY_ROWS, _LAKE_ROWS).astype(int)
        mirrored = sky.take(rows, axis=1)
        for reach in (2, 4):  # water blurs the rays
            mirrored[reach // 2 : -reach // 2] = (mirrored[:-reach] + mirrored[reach:]) / 2
        ripples = sum(np.sin(crests * _DEPTH**0.7 + (pace * self._time) % math.tau) for crests, pace in _RIPPLES)
        columns = np.clip(np.arange(_COLUMNS)[:, None] + (0.4 + 1.2 * _DEPTH) * ripples, 0, _COLUMNS - 1).astype(int)
        rippled = mirrored.reshape(-1, 3).take(columns * _LAKE_ROWS + np.arange(_LAKE_ROWS), axis=0)
        return rippled * np.repeat(0.7 - 0.28 * _DEPTH + 0.012 * ripples, 3).reshape(-1, 3)


def _paint_land(sheet: Canvas) -> None:
    scenery.starfield(sheet, 420, 170)
    ranges = (
        (scenery.skyline(8, 428, {1: 20, 3: 20, 7: 13, 17: 4, 41: 1.2}, sharp=True), (15, 24, 52)),
        (scenery.skyline(5, 472, {2: 12, 5: 9, 13: 3, 31: 1}, sharp=True), (8, 14, 33)),
    )
    for ridge, colour in ranges:
        outline = [(x, ridge(x)) for x in range(-4, theme.WIDTH + 5, 4)]
        mirrored = [(x, _SHORE + 0.6 * (_SHORE - y)) for x, y in outline]
        sheet.polygon([*mirrored, (theme.WIDTH + 4, _SHORE), (-4, _SHORE)], theme.faded(colour, 0.75))
        sheet.polygon([*outline, (theme.WIDTH + 4, _SHORE + 1), (-4, _SHORE + 1)], colour)
    sheet.glow((700, _SHORE + 1), (760, 5), (150, 190, 230), 0.22)
    sheet.polygon(placed([(-7, 0), (-7, -8), (0, -14), (7, -8), (7, 0)], (884, _SHORE - 1)), (3, 6, 16))
    sheet.glow((884, _SHORE - 6), 12, theme.GOLD, 0.6)
    sheet.rect((882.5, _SHORE - 8, 3, 4), theme.GOLD)
    sheet.glow((884, _SHORE + 20), (4, 22), theme.GOLD, 0.4)
    _paint_bank(sheet)


def _paint_bank(sheet: Canvas) -> None:
    def bank(x: float) -> float:
        return 735 - 95 * math.exp(-((x / 300) ** 2)) - 66 * math.exp(-(((x - 1280) / 220) ** 2))

    dark, rng = (3, 5, 14), random.Random(4)
    scenery.fill_below(sheet, bank, theme.HEIGHT, dark)
    for x, height in ((26, 370), (96, 290), (160, 200), (214, 130), (1140, 110), (1196, 190), (1258, 270)):
        tiers = round(height / 13)
        sides = [
            [
                (side * reach * (0.015 + 0.19 * tier / tiers) * rng.uniform(0.8, 1.15), (tier + lift) / tiers - 1.02)
                for tier in range(1, tiers + 1)
                for reach, lift in ((1, 0), (0.42, -0.15))
            ]
            for side in (1, -1)
        ]
        sheet.polygon(placed([(0, -1.04), *sides[0], *sides[1][::-1]], (x, bank(x) + 14), 0, height), dark)
