"""A waiting file's sheets as they were understood, with each problem on its cell."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from railcap_core.common.errors import Problem
from railcap_core.common.names import name_key
from railcap_core.intake.documents.tonnage import WRONG_KIND
from railcap_core.intake.feeds import is_feed
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.headers import vocabularies_of
from railcap_core.intake.layout import find_layout
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.reading import read_grids, shown_grids
from railcap_core.intake.recipes.header import Header, find_header
from railcap_core.intake.recipes.refusals import header_row
from railcap_core.intake.recipes.saving import recipe_for
from railcap_core.intake.understanding import ColumnReading, Reading
from railcap_core.model.settings import Settings
from railcap_core.model.settings.recipes import Recipe
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.workflows.preview import WaitingFile

_FIRST_ROWS = 15
_MOST_MARKED_ROWS = 40


@dataclass(frozen=True)
class Sheet:
    file: WaitingFile
    grid: Grid
    other_sheets: list[str]
    settings: Settings

    @cached_property
    def readings(self) -> list[Reading]:
        return [each for each in self.file.readings if each.sheet == self.grid.sheet]

    @cached_property
    def problems(self) -> list[Problem]:
        own = (each for each in self.file.problems if each.place.sheet == self.grid.sheet)
        return sorted(own, key=lambda each: not each.is_error)

    @cached_property
    def recipe(self) -> Recipe:
        table = self.readings[0].table if self.readings else None
        return recipe_for(self.settings, self.file.name, self.grid.sheet, table) or Recipe()

    @cached_property
    def table(self) -> str:
        """The one that it was read as, or else the likeliest."""
        own = {name: each for name, each in INPUT_TABLES.items() if not each.internal}
        if known := [t for t in (self.recipe.table, *(r.table for r in self.readings)) if t in own]:
            return known[0]
        vocabularies = vocabularies_of(self.settings)
        named = vocabularies.named_by(self.grid.sheet) or vocabularies.named_by(self.file.name)
        if named and named.table.name in own:
            return named.table.name
        layouts = (find_layout(self.grid.head, vocabularies.by_table[name]) for name in own)
        best = max(
            filter(None, layouts), key=lambda e: 2 * len(e.names) - len(e.missing), default=None
        )
        return best.vocabulary.table.name if best else "freight_stats"

    def header_on(self, rows: Sequence[int]) -> Header:
        """Raises UnreadableError where one of the rows is blank."""
        vocabulary = vocabularies_of(self.settings).by_table[self.table]
        recipe = Recipe(table=self.table, header_rows=list(rows))
        return find_header(self.grid, recipe, vocabulary)

    @cached_property
    def header(self) -> Header:
        vocabulary = vocabularies_of(self.settings).by_table[self.table]
        with suppress(UnreadableError):
            return find_header(self.grid, self.recipe, vocabulary)
        return self.header_on([header_row(self.grid)[0]])

    @cached_property
    def meanings(self) -> dict[int, list[ColumnReading]]:
        """What each column, by its place, was taken for."""
        found: dict[int, list[ColumnReading]] = {}
        for each in dict.fromkeys(c for reading in self.readings for c in reading.columns):
            for at in self._columns_headed(each.header):
                found.setdefault(at, []).append(each)
        return found

    @cached_property
    def marks(self) -> Mapping[tuple[int, int | None], Sequence[Problem]]:
        """The problems by row and column. One with no column is about its whole row."""
        marks: dict[tuple[int, int | None], list[Problem]] = {}
        for each in self.problems:
            row = each.place.row
            if each.message == WRONG_KIND["unknown_header"]:
                row = self.header.rows[-1][0]
            if row is not None and row in self.rows:
                marks.setdefault((row, self._column_of(each, self.rows[row])), []).append(each)
        return marks

    @cached_property
    def rows(self) -> dict[int, list[str]]:
        """The first rows, and those with a problem, all of one width."""
        head = self.grid.head
        width = max(at + 1 for _, cells in head for at, cell in enumerate(cells) if clean(cell))
        last = self.header.rows[-1][0] + _FIRST_ROWS
        marked = list(dict.fromkeys(p.place.row for p in self.problems if p.place.row))
        wanted = set(marked[:_MOST_MARKED_ROWS])
        rows = {number: cells for number, cells in head if number <= last or number in wanted}
        with suppress(UnreadableError):  # it is among the problems already
            for chunk in self.grid.chunks(width) if wanted - rows.keys() else ():
                for *cells, _, number in chunk.filter(pl.col("source_row").is_in(wanted)).rows():
                    rows[number] = [cell or "" for cell in cells]
                if wanted <= rows.keys():
                    break
        return {n: [*map(clean, rows[n]), *[""] * width][:width] for n in sorted(rows)}

    def _columns_headed(self, text: str) -> list[int]:
        header, key = self.header, name_key(text) or text
        labels = {at: header.label(at) for at in range(header.width)}
        whole = [at for at, label in labels.items() if (name_key(label) or label) == key]
        return whole or [at for at in labels if text in header.stacks[at]]

    def _column_of(self, problem: Problem, cells: list[str]) -> int | None:
        """Checks across files name the table's column, and readers the user's header."""
        named = problem.place.column or ""
        meant = [at for at, own in self.meanings.items() if any(c.column == named for c in own)]
        holding = [at for at, cell in enumerate(cells) if cell and cell == problem.value]
        found = (self._columns_headed(named) if named else []) or meant or holding
        found = [at for at in found if at in holding] or found
        return found[0] if len(found) == 1 and found[0] < len(cells) else None


def sheets_of(file: WaitingFile, settings: Settings) -> list[Sheet]:
    """A feed has no sheets, and nor has a file that cannot be opened."""
    if file.path is None or is_feed(file.name):
        return []
    try:
        grids = shown_grids(read_grids(file.path, file.name, settings))
    except UnreadableError:
        return []
    return [
        Sheet(
            file, grid, [each.sheet for each in grids if each.sheet and each is not grid], settings
        )
        for grid in grids
    ]
