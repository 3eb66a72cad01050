"""Telling EEG from counters, gyros, triggers and auxiliary channels, by their names and units."""

import re
from collections.abc import Sequence

from engine.formats.contents import Column, Role

_VOLTS = {"v": "V", "mv": "mV", "uv": "uV", "nv": "nV"}
_NO_UNIT = {"", "-", "?", "n/a", "na", "none", "unknown", "au", "a.u.", "raw", "counts", "adc", "normalized"}

_TRIGGER = re.compile(
    r"(markers?|mrk|trig(gers?)?|trg|stim?|stimulus|events?|tag|annotations?)"
    r"([ _.]?(channel|code|id|type|value(int)?))?[ _]?\d*|(eeg\.)?marker_?hardware"
)
_LABEL = re.compile(r"(.*[ _])?(labels?|class(es)?)|condition|task|state|target|y_true|activity|eye_?detection")
_OTHER = re.compile(
    r"(?<![a-z])[a-z]?e[ockm]g|(?<![a-z])("
    r"acc(el(eration|erometer)?)?[xyz]?|gyro?(scope)?[xyz]?|mag(netometer)?[xyz]?|quat(ernion)?|mot|aux(iliary)?|misc"
    r"|counter|count|index|idx|samples?|packet|package|frame|epoch|trial|subject|session|run|id|unnamed|unknown"
    r"|time|(original)?timestamps?|date|sync|interpolated|battery|validation|sampling|elements|headbandon"
    r"|cq|eq|hsi|quality|impedance|resistance|pow|pm|delta|theta|alpha|beta|gamma|attention|meditation"
    r"|gsr|eda|ergo?|resp(iration)?|plet(h)?|ppg|pulse|spo|sao|temp(erature)?|photic|airflow|snore|optics"
    r"|analog|digital|other|not used|marker(index|type)?|events?|annotations|fw[a-z]+"
    r")(?![a-z])|^[xyz]$"
)
_EXTERNAL = re.compile(r"EXG ?([1-8])")


def volt_unit(text: str | None) -> str | None:
    """The usual spelling of a unit: 'µV', 'microvolts' and 'UV' are all 'uV'. None for what is no voltage."""
    short = (text or "").strip().lower()
    # A micro sign arrives garbled in many ways.
    for long, letter in ((r"micro|[^\0-~]+", "u"), ("milli", "m"), ("nano", "n"), (" |olts?$", "")):
        short = re.sub(long, letter, short)
    return _VOLTS.get(short)


def role_of(name: str, unit: str | None = None) -> Role:
    lower = name.strip().lower()
    if lower == "status":
        return "status"
    if _TRIGGER.fullmatch(lower):
        return "trigger"
    if _LABEL.fullmatch(lower):
        return "label"
    measures_something_else = not volt_unit(unit) and (unit or "").strip().lower() not in _NO_UNIT
    return "other" if measures_something_else or _OTHER.search(lower) else "eeg"


def columns_from(names: Sequence[str], units: Sequence[str | None]) -> list[Column]:
    columns = [Column(name, volt_unit(unit), role_of(name, unit)) for name, unit in zip(names, units, strict=True)]
    # BioSemi's eight external inputs follow the cap. People rename some of them, so one name places the whole block.
    for place, name in enumerate(names):
        if (external := _EXTERNAL.fullmatch(name)) and (first := place - int(external[1]) + 1) >= 8:
            for column in columns[first : first + 8]:
                if column.role == "eeg":
                    column.role = "other"
    return columns
