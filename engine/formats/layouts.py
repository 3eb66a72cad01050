"""Headsets that are known by the order of their channels, and what they leave unsaid."""

from collections.abc import Sequence

import numpy as np

from engine import remedies
from engine.electrodes import position
from engine.formats.contents import Column
from engine.formats.values import counts, holds
from engine.messages import Message
from engine.signals import Array

THINKGEAR_COUNT_UV = 1.8e6 / 4096 / 2000
"""Microvolts for one raw count of a NeuroSky chip: 1.8 V over 12 bits, after a gain of 2000."""

_UNICORN_HZ = 250.0
_UNICORN_CAP = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
_UNICORN_SENSORS = (
    *(f"{sensor} {axis}" for sensor in ("Accelerometer", "Gyroscope") for axis in "XYZ"),
    *("Battery", "Counter", "Validation"),
)


def apply_layout(
    columns: Sequence[Column], rate: float | None, samples: Array, warnings: list[Message]
) -> float | None:
    """Complete the columns of a known headset. Returns its rate, if it has only one."""
    if _is_emotiv(columns):
        for column in columns:
            if position(column.name) is not None:
                column.role, column.unit = "eeg", column.unit or "uV"
    elif is_unicorn(columns, rate, samples):
        if not columns[0].name:
            warnings.append(
                Message(
                    f"its {len(columns)} channels are laid out as a Unicorn's, so the first eight are taken as "
                    f"{', '.join(_UNICORN_CAP)} at {_UNICORN_HZ:g} Hz.",
                    remedies.electrodes("If not, name them with --channels."),
                )
            )
        for place, (column, name) in enumerate(zip(columns, _UNICORN_CAP + _UNICORN_SENSORS, strict=False)):
            column.name, column.label, column.is_guess = column.name or name, f"Ch{place + 1}", False
            column.role, column.unit = ("eeg", column.unit or "uV") if name in _UNICORN_CAP else ("other", None)
        return _UNICORN_HZ
    return None


def _is_emotiv(columns: Sequence[Column]) -> bool:
    names = [column.name.lower().removesuffix("d") for column in columns[:4]]
    return "counter" in names and "interpolate" in names


def is_unicorn(columns: Sequence[Column], rate: float | None, samples: Array) -> bool:
    """Eight electrodes, six axes, a battery and a counter. The maker's own programs add a validation flag."""
    if len(columns) not in (16, 17, 18) or abs((rate or _UNICORN_HZ) - _UNICORN_HZ) > 1:
        return False
    if not all(column.is_guess for column in columns[:16]):
        return [column.name.lower()[:3] for column in columns[8:16]] == [*["acc"] * 3, *["gyr"] * 3, "bat", "cou"]
    battery, counter = (row[np.isfinite(row)] for row in samples[14:16])
    if len(counter) < 16:  # too little to tell it from sixteen electrodes and a marker
        return len(columns) == 17 and bool(rate) and not columns[0].name
    return counts(counter) and holds(battery) and bool(((battery >= 0) & (battery <= 100)).all())
