"""A sheet gathered cell by cell, within the limits, whatever its format."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from railcap_core.common.messages import Message
from railcap_core.intake import limits
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import EXACT, LAID_OUT_ROWS, Grid, Merged, grid_of
from railcap_core.intake.limits import UnreadableError


class SheetBuilder:
    """For formats whose cells name their own place. Rows count from 1, and columns from 0."""

    def __init__(self, name: str | None, hidden: bool = False) -> None:
        self._name, self.hidden = name, hidden
        self._rows: list[list[str]] = []
        self._count = 0
        self.merged: list[Merged] = []
        self.indents: dict[tuple[int, int], int] = {}

    def put(self, row: int, column: int, text: str, down: int = 1, across: int = 1) -> None:
        if row < 1 or column < 0:
            raise ValueError(f"row {row}, column {column}")
        if down > 1 or across > 1:
            self.merged.append((row, row + down - 1, column, column + across - 1))
        if not text:
            return
        limits.check_width(column + 1, row)
        if row > limits.MOST_SHEET_ROWS:
            raise too_many_cells(row)
        self._rows += ([] for _ in range(row - len(self._rows)))
        self._count += max(1, column + 1 - len(self._rows[row - 1]))
        if self._count > limits.MOST_SHEET_CELLS:
            raise too_many_cells(row)
        put(self._rows, row, column + 1, text)

    def grid(self) -> Grid:
        return sheet_grid(self._name, limited(self._rows), self.merged, self.hidden, self.indents)


def too_many_cells(row: int | None) -> UnreadableError:
    message = Message(
        "The sheet has more cells than the limit of {most:,.0f}. Save it as CSV.",
        most=limits.MOST_SHEET_CELLS,
    )
    return UnreadableError(message, row)


def cell_text(value: object, shown_as: str | None = None) -> str:
    """
    >>> cell_text(10407.0, "000000"), cell_text(dt.timedelta(hours=25, minutes=10)), cell_text(True)
    ('010407', '25:10:00', 'True')
    """
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if isinstance(value, int | float):
        if shown_as and set(shown_as) == {"0"} and value == int(value) and len(shown_as) > 1:
            return f"{int(value):0{len(shown_as)}d}"  # a code that its format pads with zeros
        return f"{value:.15g}{EXACT}"
    if isinstance(value, dt.datetime) and value.year <= 1900:  # Excel's way to pass 24:00
        value = value - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    if isinstance(value, dt.datetime):
        return f"{value + dt.timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    return str(value)


def limited(rows: Iterable[list[str]], count: int = 0) -> list[list[str]]:
    """``count`` is that of the sheet's cells that are read in another way."""
    kept = []
    for number, cells in enumerate(rows, 1):
        count += len(cells)
        while cells and not cells[-1]:
            cells.pop()
        limits.check_width(len(cells), number)
        if max(map(len, cells), default=0) > limits.MOST_CELL_CHARACTERS:
            raise limits.too_long(number)
        too_far = number > limits.MOST_SHEET_ROWS and not is_first_edition()
        if too_far or count > limits.MOST_SHEET_CELLS:
            raise too_many_cells(number)
        kept.append(cells)
    return kept


def put(rows: list[list[str]], row: int, column: int, text: str) -> None:
    if row <= len(rows) and column <= limits.MOST_COLUMNS:
        cells = rows[row - 1]
        cells += [""] * (column - len(cells))
        cells[column - 1] = text


def sheet_grid(
    sheet: str | None,
    rows: list[list[str]],
    merged: list[Merged],
    hidden: bool,
    indents: Mapping[tuple[int, int], int],
) -> Grid:
    """A name or year merged down over rows holds for each. A merged quantity holds only once."""
    for top, bottom, left, _ in merged:
        cells = rows[top - 1] if top <= len(rows) else []
        text = cells[left] if left < len(cells) else ""
        if not text.endswith(EXACT) or re.fullmatch(r"(19|20)\d\d.", text):
            for row in range(top + 1, min(bottom, len(rows)) + 1):
                if any(rows[row - 1]):
                    put(rows, row, left + 1, text)
    grid = grid_of(sheet, list(enumerate(rows, 1)), hidden)
    kept = {place: steps for place, steps in indents.items() if place[0] <= LAID_OUT_ROWS}
    return replace(grid, merged=tuple(sorted(merged)), indents=kept)
