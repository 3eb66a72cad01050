"""Scalp maps."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import Circle
from scipy.interpolate import RBFInterpolator

from engine.electrodes import map_position
from engine.signals import Array

_COLOURS = "RdBu_r"
_PIXELS = 120
_REACH = 0.45  # of the head's radius: further than this from an electrode, nothing is known and nothing is painted
_MOST_NAMED = 10


def draw_scalp_map(axes: Axes, channels: Sequence[str], values: Array, limit: float | None = None) -> ScalarMappable:
    """Draw one value a channel, from above with the nose up, and return the colour scale for a colour bar.

    Colours run from -limit to limit.
    Channels of unknown place are left out. If that is most of them, all are drawn as bars instead.
    """
    limit = limit or float(np.abs(values).max()) or 1.0
    scale = ScalarMappable(Normalize(-limit, limit), _COLOURS)
    placed = {place: index for index, name in enumerate(channels) if (place := map_position(name))}
    if 2 * len(placed) <= len(channels):
        axes.barh(range(len(channels)), values, color=scale.to_rgba(values), edgecolor="0.3", linewidth=0.5)
        named = range(0, len(channels), 1 + len(channels) // 17)
        axes.set_yticks(named, [channels[index] for index in named], fontsize=7, parse_math=False)
        axes.set(xlim=(-limit, limit), ylim=(len(channels) - 0.5, -0.5))
        return scale

    points, radius = np.array(list(placed)), max(1.0, *(np.hypot(*place) for place in placed))
    line = np.linspace(-radius, radius, _PIXELS)
    grid = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    field = RBFInterpolator(points, values[list(placed.values())], kernel="linear")(grid)
    nearest = np.linalg.norm(grid[:, None] - points, axis=2).min(axis=1)
    colours = scale.to_rgba(field)
    colours[:, 3] = np.clip((_REACH - nearest) / 0.1, 0, 1)
    image = axes.imshow(colours.reshape(_PIXELS, _PIXELS, 4), origin="lower", extent=(-radius, radius, -radius, radius))
    image.set_clip_path(Circle((0, 0), radius, transform=axes.transData))

    turn = np.linspace(0, 2 * np.pi, 100)
    nose = np.array([-0.12, 0, 0.12]), np.array([0.993, 1.12, 0.993])
    ears = [(side * (1.04 + 0.04 * np.cos(turn)), 0.16 * np.sin(turn)) for side in (-1, 1)]
    for x, y in [(np.cos(turn), np.sin(turn)), nose, *ears]:
        axes.plot(x, y, color="0.2", linewidth=1)
    axes.scatter(points[:, 0], points[:, 1], s=4, color="0.15")
    if len(placed) <= _MOST_NAMED:
        for place, index in placed.items():
            axes.annotate(channels[index], place, (0, 3), textcoords="offset points", ha="center", fontsize=7)
    axes.set(xlim=(-radius - 0.12, radius + 0.12), ylim=(-radius - 0.05, radius + 0.15))
    axes.set_axis_off()
    return scale
