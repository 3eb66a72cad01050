"""The one table reader under every text format."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice, zip_longest
from pathlib import Path

import numpy as np

from engine.files import detect_encoding
from engine.formats.contents import MAX_COLUMNS, SOURCE, Unreadable
from engine.formats.roles import volt_unit
from engine.formats.row_buffer import RowBuffer
from engine.formats.text.cells import BLANK, number, tidy, uses_decimal_comma
from engine.messages import Message
from engine.signals import Array

_SEPARATORS = ("\t", ";", ",", "|", " ")  # a tie goes to the earlier: with decimal commas, a comma also splits
_COMMENT = re.compile(r'[" ]*(#(?![A-Z/0]+[!?]|N/A|###)|%|//) *')  # not a spreadsheet's #REF!
_TOTALS = re.compile(r'"?(grand )?(total|sum|mean|average)\b', re.I)
_OPENING_LINES = 200
_MAX_LINE = 100_000
_MAX_WORDS = 200_000
_BLOCK_CELLS = 200_000
_FIRST_WORD = 2.0**52  # words are stored as codes from here up, far above any sample


@dataclass
class TextTable:
    """A parsed table of text, with every cell stored as a number.

    preamble: the text above the header.
    names: the header's column names; empty if there is no header.
    cells: the rows. A blank cell is NaN, and a word is a code.
    words: for each column, the word that each code stands for.
    """

    preamble: str
    names: list[str]
    cells: RowBuffer
    words: list[dict[float, str]]
    warnings: list[Message] = field(default_factory=list)

    def column(self, index: int, most: int | None = None) -> Array:
        """A column's numbers, with NaN for its words."""
        values = self.cells.read(0, min(most or self.cells.rows, self.cells.rows), [index])[0]
        return np.where(self._is_word(values, index), np.nan, values)

    def is_text(self, index: int) -> bool:
        values = self.cells.read(0, min(1000, self.cells.rows), [index])[0]
        return bool(2 * self._is_word(values, index).sum() >= np.isfinite(values).sum() and self.words[index])

    def texts(self, index: int) -> dict[int, str]:
        """The cells of a column that are not blank, by row."""
        values = self.cells.read(0, self.cells.rows, [index])[0]
        rows = np.flatnonzero(np.isfinite(values)).tolist()
        return {row: self.words[index].get(values[row], f"{values[row]:.15g}") for row in rows}

    def find(self, pattern: str) -> int | None:
        return next((index for index, name in enumerate(self.names) if re.fullmatch(pattern, name, re.I)), None)

    def keep(self, rows: Array) -> None:
        """Drop the rows where this mask is false."""
        kept, start = RowBuffer(self.cells.width), 0
        for piece in self.cells.pieces(0, self.cells.rows):
            kept.append(piece[rows[start : start + len(piece)]])
            start += len(piece)
        self.cells = kept

    def _is_word(self, values: Array, index: int) -> Array:
        return (values >= _FIRST_WORD) & bool(self.words[index])


def read_table(path: Path) -> TextTable:
    with path.open("rb") as file:
        encoding = detect_encoding(file.read(1_000_000))
    with path.open(encoding=encoding, errors="replace") as text:
        lines = _filled(iter(partial(text.readline, _MAX_LINE), ""))
        opening = list(islice(lines, _OPENING_LINES))
        parser = _Parser(opening)
        names, header, first = parser.find_header(opening)
        preamble = "".join(opening[:header]).replace('"', "")
        table = TextTable(preamble, names, RowBuffer(parser.width), [{} for _ in range(parser.width)])
        rows = _whole_rows(chain(opening[first:], lines), parser, table.warnings)
        while block := list(islice(rows, _BLOCK_CELLS // parser.width)):
            table.cells.append(parser.parse(block))
    for (column, _), code in parser.codes.items():
        table.words[column][code] = max(parser.spellings[code], key=lambda word: (-len(word), word))
    if encoding == "cp1252" and (
        foreign := [word for word in chain(names, *parser.spellings.values()) if not word.isascii()]
    ):
        table.warnings.append(
            Message("it is read as Windows-1252.", f"If {foreign[0]!r} looks wrong, save it as UTF-8.")
        )
    if parser.skipped:
        table.warnings.append(Message(f"{parser.skipped:,} lines among its rows hold no number and are skipped."))
    return table


def _filled(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        if len(line) == _MAX_LINE:
            raise Unreadable(
                f"{SOURCE} has a line of over {_MAX_LINE:,} characters.", "Save it with one sample on each line."
            )
        if line.strip(' \t\n,;|"\0\x1a\xa0\ufeff'):
            yield line


def _whole_rows(lines: Iterator[str], parser: "_Parser", warnings: list[Message]) -> Iterator[str]:
    before = ""
    for line in lines:
        if _TOTALS.match(line) and _count_numbers(parser.split(before)[:1]):
            warnings.append(Message("a row of totals is left out."))
        elif line.endswith("\n") or len(parser.split(line)) >= len(parser.split(before)):
            yield line
        else:
            warnings.append(Message("it is cut off in its last row, which is left out."))
        before = line


def _split(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line.rstrip("\n")
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(None if separator == " " else separator)
    return [cell.strip() for cell in cells]


def _count_numbers(cells: Iterable[str]) -> int:
    return sum(number(cell, False) is not None for cell in cells)


def _filled_width(cells: Sequence[str]) -> int:
    return max((place for place, cell in enumerate(cells, 1) if cell), default=0)


def _are_column_numbers(cells: Sequence[str]) -> bool:
    """Whether this is the header that pandas writes for columns without names."""
    digits = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 6]
    in_order = len(digits) > 2 and digits[0] < 2 and digits == list(range(digits[0], digits[0] + len(digits)))
    return in_order and len(digits) == _count_numbers(cells)


def _are_units(cells: Sequence[str]) -> bool:
    units = [cell for cell in cells if volt_unit(cell) or re.fullmatch(r"[(\[].*[)\]]|m?s|-|units?|", cell)]
    return 2 * len(units) > len(cells)


class _Parser:
    """Learns a table's punctuation from its opening lines, then turns lines into rows of numbers."""

    def __init__(self, opening: Sequence[str]) -> None:
        sample = [line for line in opening if not _COMMENT.match(line)][-20:]
        scores = {mark: sum(_count_numbers(_split(line, mark)) for line in sample) for mark in _SEPARATORS}
        # A space is the last resort: dates and titles hold spaces too.
        scores[" "] //= 2 if any(scores[mark] for mark in _SEPARATORS[:-1]) else 1
        self.separator = max(scores, key=lambda mark: scores[mark])
        rows = [cells for cells in map(self.split, sample) if _count_numbers(cells)]
        if not rows:
            raise Unreadable(
                f"{SOURCE} has no rows of samples.", "Check that it is the recording and that the recording worked."
            )
        self.width = Counter(map(_filled_width, rows)).most_common(1)[0][0]
        self.numbers = max(map(_count_numbers, rows))
        self.decimal_comma = uses_decimal_comma(chain(*rows))
        self.codes: dict[tuple[int, str], float] = {}
        self.spellings: dict[float, set[str]] = defaultdict(set)
        self.skipped = 0

    def split(self, line: str) -> list[str]:
        return _split(line, self.separator)

    def find_header(self, opening: Sequence[str]) -> tuple[list[str], int, int]:
        """The columns' names, the line where the preamble ends and the line where the rows begin."""
        rows = [self.split(line) for line in opening]
        first = next(
            at
            for at, cells in enumerate(rows)
            if not _COMMENT.match(opening[at]) and 2 * _count_numbers(cells) > self.numbers - (self.numbers > 2)
        )
        headings = [at for at in range(first) if self._is_heading(opening[at])]
        if _are_column_numbers(rows[first]) and not any(map(_are_column_numbers, rows[first + 1 : first + 2])):
            headings.append(first)
        header, names = first, []
        if headings:
            header, first = headings[-1], headings[-1] + 1
            units = []
            if len(headings) > 1 and _are_units(rows[header]):
                header = headings[-2]
            if _are_units(below := rows[header + 1] if header + 1 < len(rows) else []) and not _count_numbers(below):
                first, units = header + 2, [cell.strip("()[]") for cell in below]
            names = [tidy(cell.lstrip("#%/")) for cell in rows[header]]
            names = [
                f"{name} ({unit})" if volt_unit(unit) else name
                for name, unit in zip_longest(names, units, fillvalue="")
            ]
            names = names[: max(self.width, _filled_width(names))]
        if 0 < len(names) < self.width:
            raise Unreadable(
                f"{SOURCE} has {len(names)} names in its header but {self.width} cells in its rows.",
                "Name every column, and use semicolons between numbers that have decimal commas.",
            )
        self.width = len(names) or self.width
        if self.width > MAX_COLUMNS:
            raise Unreadable(
                f"{SOURCE} has {self.width:,} columns.", f"Save at most {MAX_COLUMNS:,}, with one sample on each line."
            )
        return names, header, first

    def _is_heading(self, line: str) -> bool:
        """Whether a line is a header. Unlike a title or a line of settings, that has a word for most columns."""
        cells = self.split(line)
        words = sum(map(bool, cells)) - _count_numbers(cells)
        least = self.width if _COMMENT.match(line) else max(self.width / 2, min(2, self.width))
        return words >= least and not re.search(r"=|labels:", line, re.I)

    def parse(self, lines: Sequence[str]) -> Array:
        if not self.decimal_comma:
            with suppress(ValueError):
                rows = np.loadtxt(lines, delimiter=self.separator.strip(" ") or None, comments=None, ndmin=2)
                if rows.shape[1] == self.width:
                    return rows
        split = [self._fitted(line) for line in lines if not _COMMENT.match(line)]
        columns = [self._values(cells, index) for index, cells in enumerate(zip(*split, strict=True))]
        rows = np.array(columns).T.reshape(-1, self.width)
        is_prose = ~(rows < _FIRST_WORD).any(axis=1) & (rows >= _FIRST_WORD).any(axis=1)
        self.skipped += int(is_prose.sum())
        return rows[~is_prose]

    def _fitted(self, line: str) -> list[str]:
        cells = self.split(line)
        if any(cells[self.width :]):  # two rows ran together, so no cell can be trusted
            return [""] * self.width
        return cells[: self.width] + [""] * (self.width - len(cells))

    def _values(self, cells: Sequence[str], column: int) -> Array:
        joined = "\n".join(cells)
        if "_" not in joined and not (self.decimal_comma and "." in joined):
            with suppress(ValueError):
                return np.array(joined.replace(",", ".").split("\n") if self.decimal_comma else cells, float)
        meanings = {cell: self._value(cell, column) for cell in dict.fromkeys(cells)}
        return np.array([meanings[cell] for cell in cells])

    def _value(self, cell: str, column: int) -> float:
        if cell.lower() in BLANK:
            return np.nan
        if (value := number(cell, self.decimal_comma)) is not None:
            return value
        if len(self.codes) > _MAX_WORDS:
            raise Unreadable(
                f"{SOURCE} has over {_MAX_WORDS:,} different words.", "Remove the columns of text that are no labels."
            )
        word = tidy(cell)
        code = self.codes.setdefault((column, word.casefold().rstrip(".")), _FIRST_WORD + len(self.codes))
        self.spellings[code].add(word)
        return code
