"""Electrode names in their various spellings, and their 10-10 positions on a spherical head."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np

from engine.errors import MindpilotError, listing
from engine.messages import Remedy
from engine.signals import Array

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_PREFIX = re.compile(r"^(EEG|RAW)[\s_.:-]+(?=\S)")
_REFERENCE = re.compile(r"[\s_:-]+(REF|LE|RE|AVG?|AR|CAR|[AM][12]|A1A2|M1M2)$")
_UNPLACED_REFERENCES = {"VREF", "CMS", "GND", "COM", "EARS", "LM", "RM", "A12", "A1+A2", "M1+M2"}

# Each row of the cap: degrees from the vertex along the midline, and degrees from the nose to its ends.
_ROWS = {
    "AF": (54, 36),
    "F": (36, 54),
    "FC": (18, 72),
    "C": (0, 90),
    "CP": (-18, 108),
    "P": (-36, 126),
    "PO": (-54, 144),
}
_TEMPORAL = {"FC": "FT", "C": "T", "CP": "TP"}
_RING_DEGREES = 72  # from the vertex to the ring through Fpz, T7 and Oz


def canonical(name: str) -> str:
    """One spelling for each electrode: 'C3..', 'EEG c3-Ref' and 'C3' are all 'C3', and 'T3' is 'T7'."""
    bare = _REFERENCE.sub("", _PREFIX.sub("", name.strip(" .\t\0").upper()))
    bare = _OLD_NAMES.get(bare, bare)
    return _spellings().get(bare, bare)


def split_reference(name: str) -> tuple[str, str]:
    """A channel's electrode and the one it is measured against: 'EEG O1-Pz' is ('O1', 'Pz'), and 'O1' is ('O1', '')."""
    first, _, second = canonical(name).rpartition("-")
    if first and (position(second) is not None or second in _UNPLACED_REFERENCES):
        return canonical(first), canonical(second)
    return canonical(name), ""


def without_shared_reference(names: Sequence[str]) -> list[str]:
    """The bare electrodes, if all the channels are measured against the same one; otherwise the names as they are.

    A bipolar chain keeps its names, and so does a lone pair.
    """
    pairs = [split_reference(name) for name in names]
    references = [reference for _, reference in pairs if reference]
    if len(references) < 2 or len(set(references)) > 1:
        return list(names)
    return [electrode if reference else name for name, (electrode, reference) in zip(names, pairs, strict=True)]


def position(name: str) -> Array | None:
    """A unit vector (x to the right ear, y to the nose, z up), or None if the name is no standard electrode."""
    return _positions().get(canonical(name))


def map_position(name: str) -> tuple[float, float] | None:
    """The place on a flat head map seen from above, nose up, with the ears at radius 1."""
    point = position(name)
    if point is None:
        return None
    radius, angle = np.arccos(np.clip(point[2], -1, 1)) / (np.pi / 2), np.arctan2(point[0], point[1])
    return float(radius * np.sin(angle)), float(radius * np.cos(angle))


def at_the_back(channels: Sequence[str]) -> list[int]:
    """The indices of the channels at the back of the head or behind the ears, where alpha is clearest."""
    return [row for row, name in enumerate(channels) if (place := position(name)) is not None and place[1] < -0.3]


def find_channels(wanted: Sequence[str], present: Sequence[str]) -> list[int]:
    """The index in `present` of each wanted channel. A name that occurs twice is matched in order."""
    found = _matches(wanted, present)
    if None in found:  # models and sessions from before a shared reference was left out of the names still hold it
        is_one_label = len(wanted) == 1 and _PREFIX.match(wanted[0].upper())  # 'EEG O1-Pz', but not the pair 'O1-Pz'
        bare = [split_reference(wanted[0])[0]] if is_one_label else without_shared_reference(wanted)
        found = _matches(bare, without_shared_reference(present))
    if missing := [name for name, index in zip(wanted, found, strict=True) if index is None]:
        raise MindpilotError(
            f"The signal has no channel {listing(missing, 64)} (it has {listing(present)}).",
            Remedy(
                "Name its channels with --channels, or use a model or band that fits this headset.",
                screen="Name its electrodes under Headset, or use a model or band that fits this headset.",
                button="electrodes",
            ),
        )
    return [index for index in found if index is not None]


def _matches(wanted: Sequence[str], present: Sequence[str]) -> list[int | None]:
    places = defaultdict(list)
    for index, name in enumerate(present):
        places[canonical(name)].append(index)
    return [candidates.pop(0) if (candidates := places[canonical(name)]) else None for name in wanted]


def _on_sphere(from_vertex: float, from_nose: float) -> Array:
    polar, azimuth = np.radians([from_vertex, from_nose])
    return np.array([np.sin(polar) * np.sin(azimuth), np.sin(polar) * np.cos(azimuth), np.cos(polar)])


@cache
def _positions() -> dict[str, Array]:
    ring = _RING_DEGREES
    midline = {"Nz": (90, 0), "Fpz": (ring, 0), "Oz": (ring, 180), "Iz": (90, 180)}
    places = {name: _on_sphere(*angles) for name, angles in midline.items()}
    right = {"Fp2": (ring, 18), "O2": (ring, 162), "I2": (90, 162), "A2": (108, 90), "M2": (104, 112)}
    places |= {name: _on_sphere(*angles) for name, angles in right.items()}
    for row, (forward, from_nose) in _ROWS.items():
        middle, end = _on_sphere(forward, 0), _on_sphere(ring, from_nose)
        places[f"{row}z"] = middle
        for step in (1, 2, 3):
            between = middle + (end - middle) * step / 4
            places[f"{row}{2 * step}"] = between / np.linalg.norm(between)
        places[f"{_TEMPORAL.get(row, row)}8"] = end
        places[f"{_TEMPORAL.get(row, row)}10"] = _on_sphere(90, from_nose)
    for name, point in list(places.items()):
        if numbered := re.fullmatch(r"(\D+)(\d+)", name):
            places[f"{numbered[1]}{int(numbered[2]) - 1}"] = point * [-1, 1, 1]
    return places


@cache
def _spellings() -> dict[str, str]:
    return {name.upper(): name for name in _positions()}


def nearest(wanted: str, channels: Sequence[str]) -> str | None:
    """The channel that lies nearest to an electrode; None if that or every channel has no known place."""
    target = position(wanted)
    places = {name: place for name in channels if (place := position(name)) is not None}
    return max(places, key=lambda name: places[name] @ target) if places and target is not None else None
