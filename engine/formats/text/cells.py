"""Parsing one cell of a table, however a spreadsheet or a locale has spelt it."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime

BLANK = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "-"})

_GROUPING = str.maketrans({"−": "-", " ": None, "\xa0": None, "\u202f": None, "'": None, "’": None})
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(?![\d\{mark}eE])") for mark in ",."}
_ACCOUNTING = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_DATE = r"(?:[a-z]{3,9} )?\d[\w ,./-]{5,18}[ T]"
_CLOCK = re.compile(rf"(?:{_DATE})?(?:(\d\d?):|(?=.*[.,]))(\d\d):(\d\d(?:[.,]\d+)?) ?(?:[AP]M|Z)?", re.I)


def tidy(text: str) -> str:
    """One spelling for text that looks the same: composed accents, plain spaces, no padding."""
    return unicodedata.normalize("NFKC", text).strip(" \0\u200b\ufeff")


def uses_decimal_comma(cells: Iterable[str]) -> bool:
    numbers = [cell for cell in (cell.translate(_GROUPING) for cell in cells) if _NUMBER.fullmatch(cell)]
    last_marks = [(max(",.", key=cell.rfind), cell) for cell in numbers if "," in cell or "." in cell]
    certain = [mark for mark, cell in last_marks if not _THOUSANDS[mark].fullmatch(cell)]
    votes = certain or [mark for mark, _ in last_marks]
    return votes.count(",") > votes.count(".")


def number(cell: str, decimal_comma: bool) -> float | None:
    """A number, or a time as seconds. None for a word or a blank."""
    plain = cell.strip()
    if not re.search(r"\d \d+[.,]?\d* |[.,]\d* ", plain):  # several numbers with spaces between are not one
        plain = plain.translate(_GROUPING)
    if negative := _ACCOUNTING.fullmatch(plain):
        plain = f"-{negative[1] or negative[2]}"
    if not _NUMBER.fullmatch(plain):
        return _seconds(cell.strip()) if ":" in cell else None
    grouping = "." if decimal_comma else ","
    if _THOUSANDS[grouping].match(plain):
        plain = plain.replace(grouping, "")
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        return None


def _seconds(cell: str) -> float | None:
    if clock := _CLOCK.fullmatch(cell):
        return int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
