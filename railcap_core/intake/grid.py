"""A sheet of any format as cells of text, which is all that the rest of the intake sees."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from railcap_core.common.messages import Message

# Rows among which the header is looked for.
HEAD_ROWS = 60
# Rows of a sheet whose indents are kept. A longer one is an export, not laid out for people.
LAID_OUT_ROWS = 5000
# Ends a number that its file stored as a number, and whose point is therefore beyond doubt.
EXACT = "\u2063"
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its value

Record = tuple[int, list[str]]  # a row's number, from 1, and its cells
Merged = tuple[int, int, int, int]  # first and last row, from 1; first and last column, from 0

_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060-\u2064\ufeff\xad\x00-\x08\x0e-\x1b\x7f]")


@dataclass(frozen=True)
class Grid:
    """``chunks(width)`` gives every row, as ``source_row`` and the columns "0" to ``width``.

    The last of those is not blank where a row has more than ``width`` cells. ``indents`` holds the
    steps by which a cell's format sets it in, by row and column; typed spaces stay in its text.
    """

    sheet: str | None
    head: list[Record]
    chunks: Callable[[int], Iterator[pl.DataFrame]]
    separator: str | None = None
    hidden: bool = False
    merged: tuple[Merged, ...] = ()
    indents: Mapping[tuple[int, int], int] = field(default_factory=dict)
    warning: Message | None = None  # about the file itself


def clean(text: str) -> str:
    """A cell without invisible characters, and with single plain spaces.

    >>> clean(" Angren\\xa0 -\\nPop\\u200b ")
    'Angren - Pop'
    """
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def frame_of(records: Sequence[Record], width: int) -> pl.DataFrame:
    columns: dict[str, list[str | None]] = {
        str(index): [(cells[index] or None) if index < len(cells) else None for _, cells in records]
        for index in range(width)
    }
    columns[str(width)] = [next(filter(clean, cells[width:]), None) for _, cells in records]
    numbers = pl.Series("source_row", [number for number, _ in records], pl.Int64)
    return pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String)).with_columns(numbers)


def grid_of(sheet: str | None, records: Sequence[Record], hidden: bool = False) -> Grid:
    filled = [record for record in records if any(record[1])]
    return Grid(
        sheet, filled[:HEAD_ROWS], lambda width: iter([frame_of(filled, width)]), None, hidden
    )
