"""Reads a sheet plainly, by its table's own headers, or else as an office's document."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.documents.lists import TitledList, titled_list
from railcap_core.intake.documents.reader import TABLES, Document, is_other_kind, read_document
from railcap_core.intake.documents.terms import terms_of
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import Grid, Record, grid_of
from railcap_core.intake.layout import Layout
from railcap_core.intake.meaning import telling_text
from railcap_core.intake.plain import read_sheet, read_tidy
from railcap_core.intake.recipes.refusals import is_doubtful, with_recipe
from railcap_core.intake.understanding import Outcome, Sink
from railcap_core.model.settings import Settings
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import InputTable

# A sheet that is made for people to read is far smaller.
MOST_DOCUMENT_CELLS = 50_000


@dataclass
class _Attempt:
    """A reading whose rows are held back until it is chosen."""

    outcome: Outcome = field(default_factory=Outcome)
    rows: list[tuple[InputTable, str | None, pl.DataFrame]] = field(default_factory=list)

    @classmethod
    def of(cls, read: Callable[[Sink], Outcome]) -> "_Attempt":
        attempt = cls()
        attempt.outcome = read(lambda *rows: attempt.rows.append(rows))
        return attempt

    @property
    def columns(self) -> set[tuple[str, str]]:
        return {
            (table.name, name)
            for table, _, frame in self.rows
            for name in frame.columns
            if frame[name].null_count() < frame.height
        }


@dataclass(frozen=True)
class SheetReading:
    """``guess`` is the table that the headers suggest, and ``is_named`` says that a name does."""

    name: str
    grid: Grid
    guess: Layout | None
    is_named: bool
    settings: Settings

    def read(self, sink: Sink) -> Outcome | None:
        """None where no table is recognised in either way."""
        guess = self.guess
        layout = guess if guess and not is_doubtful(guess, self.is_named) else None
        if is_first_edition():
            outcome = self._plainly(layout, sink) if layout else None
        elif layout and not layout.missing:
            outcome = self._known(layout, sink)
        else:
            outcome = self._unknown(layout, sink)
        # No recipe makes net tonnes of other figures.
        if outcome is None or any(map(is_other_kind, outcome.errors)):
            return outcome
        return with_recipe(outcome, self.name, self.grid, layout)

    def _known(self, layout: Layout, sink: Sink) -> Outcome:
        """The headers make up a table. Other words may still change it, or add to it."""
        terms = terms_of(self.settings)
        if layout.vocabulary.table.name not in (*TABLES, "stretches"):
            is_slight = not self.is_named and len(layout.unknown) >= len(layout.fields)
            if is_slight and (other := self._as_document()) and not other.outcome.errors:
                return _given(other, sink)
            text = telling_text(self.name, self.grid, layout, (), terms)
            return self._not_applied(text) if text else self._plainly(layout, sink)
        plain = _Attempt.of(lambda hold: self._plainly(layout, hold))
        text = telling_text(self.name, self.grid, layout, (rows for *_, rows in plain.rows), terms)
        if plain.outcome.errors and _is_tidy(layout):
            return plain.outcome
        is_whole = not layout.unknown and (not plain.outcome.problems or _is_tidy(layout))
        document = self._as_document() if text or not is_whole else None
        if text and not plain.outcome.errors and (not document or _loses_columns(plain, document)):
            return self._not_applied(text)
        is_document = document and (text or _is_better(document, plain, layout))
        return _given(document if document and is_document else plain, sink)

    def _unknown(self, layout: Layout | None, sink: Sink) -> Outcome | None:
        terms, aliases = terms_of(self.settings), self.settings.aliases.headers
        listed = titled_list(self.name, self.grid, self.guess, aliases, terms)
        if (
            listed
            and listed.layout.vocabulary.table.name in (*TABLES, "stretches")
            and (document := self._as_document())
        ):
            return _given(document, sink)
        if listed:
            text = telling_text(self.name, self.grid, listed.layout, (), terms)
            return self._not_applied(text) if text else self._as_list(listed, sink)
        document = self._as_document()
        if layout and (not document or (document.outcome.errors and _is_tidy(layout))):
            return self._plainly(layout, sink)
        return _given(document, sink) if document else None

    def _plainly(self, layout: Layout, sink: Sink) -> Outcome:
        return read_sheet(self.name, self.grid, layout, self.settings, sink)

    def _as_list(self, listed: TitledList, sink: Sink) -> Outcome:
        fixed = [pl.lit(value).alias(column) for column, value in listed.fixed.items()]
        outcome = self._plainly(
            listed.layout,
            lambda table, sheet, rows: sink(
                INPUT_TABLES[table.name], sheet, rows.with_columns(fixed)
            ),
        )
        readings = [replace(each, words=(*listed.words, *each.words)) for each in outcome.readings]
        return Outcome(outcome.problems, readings)

    def _as_document(self) -> _Attempt | None:
        decimal = self.settings.intake.for_file(self.name).decimal
        records, terms = _records(self.grid), terms_of(self.settings)
        document = read_document(self.name, self.grid.sheet, records, terms, decimal)
        return _Attempt.of(lambda hold: self._tables_of(document, hold)) if document else None

    def _tables_of(self, document: Document, sink: Sink) -> Outcome:
        outcome = Outcome(document.problems)
        for table, tidy in () if outcome.errors else document.tables.items():
            columns = list(dict.fromkeys(column for _, cells in tidy.rows for column in cells))
            records = [
                (row, [cells.get(column, "") for column in columns]) for row, cells in tidy.rows
            ]
            headers = {column: tidy.header_of(column) for column in tidy.headers}
            read = read_tidy(
                self.name,
                grid_of(self.grid.sheet, [(0, columns), *records]),
                INPUT_TABLES[table],
                self.settings,
                sink,
                own_headers=headers,
                words=document.words,
                left_out=document.left_out,
            )
            # The other columns were made from labels and titles, and have no header to show.
            readings = [
                replace(each, columns=tuple(c for c in each.columns if c.column in headers))
                for each in read.readings
            ]
            outcome += Outcome(read.problems, readings)
        return outcome

    def _not_applied(self, text: str) -> Outcome:
        message = Message(
            'The words "{text}" may change what the figures mean, and railcap cannot apply them '
            "here.",
            text=text[:100],
        )
        return Outcome([Problem(Place(self.name, self.grid.sheet), message)])


def _given(attempt: _Attempt, sink: Sink) -> Outcome:
    for rows in attempt.rows:
        sink(*rows)
    return attempt.outcome


def _is_tidy(layout: Layout) -> bool:
    """A table under its own column names is no document, and its plain errors say the most."""
    own_names = all(each.header in layout.vocabulary.columns for each in layout.fields)
    return bool(layout.fields) and own_names and not layout.titles


def _is_better(document: _Attempt, plain: _Attempt, layout: Layout) -> bool:
    if _is_tidy(layout):
        return False
    if plain.outcome.errors:
        return not document.outcome.errors or bool(layout.unknown)
    return not document.outcome.errors and len(document.columns) > len(plain.columns)


def _loses_columns(plain: _Attempt, document: _Attempt) -> bool:
    lost = plain.columns - document.columns
    return not document.outcome.errors and any(name != "commodity" for _, name in lost)


def _records(grid: Grid) -> list[Record]:
    """All the rows, or none of a sheet that is too large. A cell's indent becomes spaces."""
    width = max(len(cells) for _, cells in grid.head)
    records: list[Record] = []
    for frame in grid.chunks(width):
        if (len(records) + frame.height) * width > MOST_DOCUMENT_CELLS:
            return []
        for row, *cells in frame.select("source_row", *map(str, range(width + 1))).iter_rows():
            indents = (" " * grid.indents.get((row, at), 0) for at in range(len(cells)))
            records.append(
                (
                    row,
                    [
                        indent + cell if cell else ""
                        for indent, cell in zip(indents, cells, strict=True)
                    ],
                )
            )
    return records
