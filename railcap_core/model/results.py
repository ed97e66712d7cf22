"""The typed result rows of one calculation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import cast

from railcap_core.model.tables import ALL_RESULT_ROWS, RESULT_ROWS
from railcap_core.model.tables.rows import AnyResultRow, ResultRow
from railcap_core.model.tables.spec import Row

# Each result table's rows as the warehouse keeps them, for what treats all tables alike.
StoredResults = Mapping[str, Sequence[Row]]


class Results:
    def __init__(self, rows: Iterable[ResultRow] = ()) -> None:
        self._rows: dict[type[ResultRow], list[ResultRow]] = {}
        for row in rows:
            self.add(row)

    @staticmethod
    def from_stored(tables: StoredResults) -> Results:
        return Results(
            ALL_RESULT_ROWS[name].from_stored(row) for name, rows in tables.items() for row in rows
        )

    def add(self, row: ResultRow) -> None:
        self._rows.setdefault(type(row), []).append(row)

    def rows(self, table: type[AnyResultRow], scenario: str | None = None) -> list[AnyResultRow]:
        """A table's rows: those of one scenario, if one is named."""
        rows = cast(list[AnyResultRow], self._rows.get(table, []))
        return [row for row in rows if scenario is None or vars(row)["scenario"] == scenario]

    def row(self, table: type[AnyResultRow], scenario: str | None = None) -> AnyResultRow | None:
        """The first such row."""
        return next(iter(self.rows(table, scenario)), None)

    def __iter__(self) -> Iterator[ResultRow]:
        return (row for rows in self._rows.values() for row in rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Results) and self._rows == other._rows

    def stored(self, tables: Mapping[str, type[ResultRow]] = RESULT_ROWS) -> dict[str, list[Row]]:
        return {name: [row.stored() for row in self.rows(table)] for name, table in tables.items()}
