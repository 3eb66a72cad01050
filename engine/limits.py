"""Checks on the settings of features and classifiers: ranges, choices, bands and rates."""

from collections.abc import Mapping
from typing import Any

from engine.errors import MindpilotError, suggest
from engine.messages import Remedy

Limits = Mapping[str, tuple[float, float] | tuple[str, ...]]
"""For each setting, its lowest and highest value or its choices. They hold for every item of a tuple."""


def check_limits(settings: Mapping[str, Any], limits: Limits) -> None:
    for name, allowed in limits.items():
        for value in settings[name] if isinstance(settings[name], tuple) else [settings[name]]:
            if isinstance(allowed[0], str):
                if value not in allowed:
                    raise MindpilotError(
                        f"The option {name} cannot be '{value}'.", suggest(str(value), map(str, allowed))
                    )
            elif not allowed[0] <= value <= allowed[1]:
                raise MindpilotError(
                    f"The option {name} cannot be {value:g}.", f"Give a value from {allowed[0]:g} to {allowed[1]:g}."
                )


def check_span(name: str, span: tuple[float, ...], least: float) -> tuple[float, float]:
    if len(span) != 2 or span[1] - span[0] < least - 1e-9:
        raise MindpilotError(
            f"The option {name} is a span.", f"Give its start and its end, at least {least:g} further on."
        )
    return span[0], span[1]


def check_band(band: tuple[float, ...], rate: float, name: str = "band") -> tuple[float, float]:
    low, high = check_span(name, band, 1)
    check_rate(
        rate, high, Remedy(f"Record faster, or train with a lower --option {name}=LOW,HIGH.", screen="Record faster.")
    )
    return low, high


def check_rate(rate: float, top_hz: float, remedy: Remedy | str) -> None:
    if rate <= 2 * top_hz:
        raise MindpilotError(f"A rate of {rate:g} Hz cannot carry the {top_hz:g} Hz that this decoder reads.", remedy)
