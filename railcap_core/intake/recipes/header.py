"""The header of a sheet that has a recipe, and the columns that the recipe's words point at."""

import re
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.intake.grid import HEAD_ROWS, Grid, Record, clean
from railcap_core.intake.headers import Vocabulary
from railcap_core.intake.layout import find_layout, spread_right
from railcap_core.intake.limits import UnreadableError
from railcap_core.model.settings.recipes import Recipe

_LETTERS = re.compile(r"([A-Z]{1,2})(?::([A-Z]{1,2}))?")


def letter_of(index: int) -> str:
    """
    >>> letter_of(0), letter_of(27)
    ('A', 'AB')
    """
    return (letter_of(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _lettered(key: str) -> range:
    if not (found := _LETTERS.fullmatch(key)):
        return range(0)
    first, last = (
        sum((ord(c) - ord("A") + 1) * 26**place for place, c in enumerate(reversed(letters)))
        for letters in (found[1], found[2] or found[1])
    )
    return range(first - 1, last)


@dataclass(frozen=True)
class Header:
    """``rows`` all have the same width. ``below`` are the first rows beneath them."""

    rows: list[Record]
    titles: list[str]
    below: list[Record]

    @property
    def width(self) -> int:
        return len(self.rows[0][1])

    @cached_property
    def stacks(self) -> list[list[str]]:
        """Each column's cells from the top. A merged cell reaches over the lower headers."""
        written = [cells for _, cells in self.rows]
        spread = [*map(spread_right, written[:-1]), written[-1]]
        return [
            [row[at] for row in (spread if written[-1][at] else written)]
            for at in range(self.width)
        ]

    def label(self, index: int) -> str:
        return " ".join(dict.fromkeys(filter(None, self.stacks[index]))) or letter_of(index)

    def _headed(self, key: str) -> list[int]:
        """The columns with this whole header, or else with it in one of their header rows."""
        wanted, columns = name_key(key) or key, range(self.width)
        whole = [at for at in columns if any(self.stacks[at]) and _key(self.label(at)) == wanted]
        return whole or [at for at in columns if wanted in map(_key, filter(None, self.stacks[at]))]

    def find(self, key: str) -> list[int]:
        if found := [at for at in _lettered(key) if at < self.width] or self._headed(key):
            return found
        message = Message(
            'The recipe names the column "{column}", but the header has only: {headers}.',
            column=key,
            headers="; ".join(f'{letter_of(at)} "{self.label(at)}"' for at in range(self.width)),
        )
        raise UnreadableError(message, self.rows[-1][0] or None)


def _key(text: str) -> str:
    return name_key(text) or text


def find_header(grid: Grid, recipe: Recipe, vocabulary: Vocabulary) -> Header:
    numbers = recipe.header_rows
    if numbers is None:
        numbers = _likeliest_rows(grid, recipe, vocabulary)
    numbers = sorted(numbers) or [0]
    widest = max(len(cells) for _, cells in grid.head)
    rows = _first_rows(grid, widest, numbers[-1] + HEAD_ROWS)
    if numbers == [0] and 0 not in rows:  # the sheet has no header
        return Header([(0, [""] * widest)], [], list(rows.items()))
    if blank := [number for number in numbers if not any(rows.get(number, ()))]:
        raise UnreadableError(Message("The recipe's header row is blank."), blank[0] or None)
    reached = [at for number in numbers for at, cell in enumerate(rows[number]) if cell]
    reached += [at for key in (*recipe.columns, *recipe.ignore) for at in _lettered(key)]
    width = max(at for at in reached if at < widest) + 1
    above = (cells for number, cells in rows.items() if number < numbers[0])
    return Header(
        [(number, rows[number][:width]) for number in numbers],
        [" ".join(filter(None, cells)) for cells in above],
        [(number, cells) for number, cells in rows.items() if number > numbers[-1]],
    )


def _likeliest_rows(grid: Grid, recipe: Recipe, vocabulary: Vocabulary) -> list[int]:
    keys = {_key(key) for key in (*recipe.columns, *recipe.ignore) if not _lettered(key)}
    hits = {n: len(keys & {_key(clean(cell)) for cell in cells}) for n, cells in grid.head}
    if any(hits.values()):
        return [max(hits, key=hits.__getitem__)]
    if layout := find_layout(grid.head, vocabulary):
        return [number for number, _ in layout.header]
    raise UnreadableError(
        Message("The header is not found. Give its row in the recipe, as in header_rows = 3.")
    )


def _first_rows(grid: Grid, width: int, last: int) -> dict[int, list[str]]:
    rows = {number: [*cells, *[""] * (width - len(cells))] for number, cells in grid.head}
    if len(grid.head) >= HEAD_ROWS and last > grid.head[-1][0]:
        for chunk in grid.chunks(width):
            for *cells, _, number in chunk.filter(pl.col("source_row") <= last).iter_rows():
                rows[number] = [cell or "" for cell in cells]
            if len(chunk) and chunk["source_row"][-1] >= last:
                break
    return {number: [clean(cell) for cell in cells] for number, cells in rows.items()}
