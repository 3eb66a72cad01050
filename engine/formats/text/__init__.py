"""EEG as text: one table reader, and the dialects of the programs that write such tables."""

import unicodedata
from pathlib import Path

import numpy as np

from engine.errors import listing
from engine.files import detect_encoding
from engine.formats.contents import LARGEST_VALUE, Contents
from engine.formats.text.dialects import DIALECTS, plain
from engine.formats.text.table import TextTable, read_table
from engine.messages import Message, Remedy


def recognises(head: bytes) -> bool:
    text = head.decode(detect_encoding(head), "replace").rstrip("\0")
    # Joiners, direction marks and emoji that are newer than Python are not printable, yet they are text.
    return sum(unicodedata.category(letter) == "Cc" and not letter.isspace() for letter in text) <= len(text) // 50


def read(path: Path) -> Contents:
    table = read_table(path)
    contents = next(filter(None, (dialect(table, path) for dialect in DIALECTS)), None) or plain(table, path)
    if lost := _rows_with_holes(table, contents):
        contents.warnings.append(
            Message(f"{lost:,} rows have EEG cells that are blank or no number, and count as lost samples.")
        )
    unused = [c.name for index, c in enumerate(contents.columns) if c.role == "other" and table.is_text(index)]
    if unused := [name for name in unused if not name.lower().startswith(("event ", "time", "date"))]:
        contents.doubts["labels"] = Message(
            f"the words in {listing(unused)} are not read as events.", Remedy("To use them, name one with --label.")
        )
    return contents


def _rows_with_holes(table: TextTable, contents: Contents) -> int:
    eeg = [index for index, column in enumerate(contents.columns) if column.role == "eeg"]
    pieces = table.cells.pieces(0, table.cells.rows)
    return sum(int((~(np.abs(piece[:, eeg]) < LARGEST_VALUE)).any(axis=1).sum()) for piece in pieces)
