"""The typed result rows of one calculation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from railcap_core.model.tables import ALL_RESULT_ROWS, RESULT_ROWS
from railcap_core.model.tables.rows import AnyResultRow, ResultRow
from railcap_core.model.tables.spec import Row

# Each result table's rows as the warehouse keeps them, for what treats all tables alike.
StoredResults = Mapping[str, Sequence[Row]]
# The same without the columns' names, which is quicker to make, send and store.
ResultCells = Mapping[str, Sequence[tuple[Any, ...]]]


class Results:
    def __init__(self, rows: Iterable[ResultRow] = ()) -> None:
        self._rows: dict[type[ResultRow], list[ResultRow]] = {}
        self._stored: Mapping[str, Iterable[Row]] = {}
        for row in rows:
            self.add(row)

    @staticmethod
    def from_stored(tables: Mapping[str, Iterable[Row]]) -> Results:
        """A table's rows are made when they are first asked for."""
        results = Results()
        results._stored = tables
        return results

    def add(self, row: ResultRow) -> None:
        self._rows.setdefault(type(row), self._of(type(row))).append(row)

    def rows(self, table: type[AnyResultRow], scenario: str | None = None) -> list[AnyResultRow]:
        """A table's rows: those of one scenario, if one is named."""
        rows: list[Any] = self._of(table)
        return list(rows) if scenario is None else [r for r in rows if r.scenario == scenario]

    def row(self, table: type[AnyResultRow], scenario: str | None = None) -> AnyResultRow | None:
        """The first such row."""
        return next(iter(self.rows(table, scenario)), None)

    def __iter__(self) -> Iterator[ResultRow]:
        return (row for rows in self._filled().values() for row in rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Results) and self._filled() == other._filled()

    def stored(self, tables: Mapping[str, type[ResultRow]] = RESULT_ROWS) -> dict[str, list[Row]]:
        return {name: [row.stored() for row in self._of(table)] for name, table in tables.items()}

    def cells(self, tables: Mapping[str, type[ResultRow]] = RESULT_ROWS) -> ResultCells:
        return {
            name: [row.stored_cells() for row in self._of(table)] for name, table in tables.items()
        }

    def _of(self, table: type[ResultRow]) -> list[ResultRow]:
        if table not in self._rows and table.TABLE.name in self._stored:
            self._rows[table] = list(map(table.from_stored, self._stored[table.TABLE.name]))
        return self._rows.get(table, [])

    def _filled(self) -> dict[type[ResultRow], list[ResultRow]]:
        tables = (*(ALL_RESULT_ROWS[name] for name in self._stored), *self._rows)
        return {table: rows for table in tables if (rows := self._of(table))}
