"""One section's input rows, and how scenarios and dates layer them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.routed import RoutedTraffic
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.feeds import TrainLeftOutRow
from railcap_core.model.tables.notes import SourceRow
from railcap_core.model.tables.rows import AnyInputRow, InputRow, Provenance
from railcap_core.model.tables.spec import CURRENT, InputTable, Row

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class SectionInputs:
    """All that one section's calculations may use.

    ``tables`` holds the stored rows in force, sorted by key, with names in one spelling and none
    dated after ``month``. A table without a section column is there whole. The studies read them
    as typed rows, through ``rows`` and ``resolve``. ``frames`` holds the bulk tables with the same
    columns: the wagon flows of the section's yards, from two months before ``month``.
    """

    section: str
    month: date
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    frames: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    seed: int = 0
    thorough: bool = False  # whether its timetables get the thorough search
    feed_warnings: tuple[Message, ...] = ()
    trains_left_out: tuple[TrainLeftOutRow, ...] = ()
    routed: tuple[RoutedTraffic, ...] = ()  # its share of od_flows
    flow_sources: tuple[SourceRow, ...] = ()  # the files of those flows
    only_scenarios: tuple[str, ...] = ()  # for a quick answer, the others are left unstudied

    def rows(self, table: type[AnyInputRow]) -> list[AnyInputRow]:
        """The rows as written. One of a layered table may leave any cell but its key blank."""
        if table not in self._typed:
            stored = self._stored(table.TABLE.name)
            self._typed[table] = [table.from_cells(row, Provenance.of(row)) for row in stored]
        return list(self._typed[table])

    @cached_property
    def _typed(self) -> dict[type[InputRow], list[Any]]:
        return {}

    def has(self, *tables: type[InputRow]) -> bool:
        """Whether any of these tables has a row."""
        return any(self._stored(table.TABLE.name) for table in tables)

    def with_rows(self, table: type[InputRow], stored: Iterable[Row]) -> SectionInputs:
        name = table.TABLE.name
        return replace(self, tables={**self.tables, name: [*self._stored(name), *stored]})

    @cached_property
    def based_on(self) -> dict[str, str]:
        """Each scenario's parent."""
        parents = {row["scenario"]: row["based_on"] for row in self._stored("scenarios")}
        parents.pop(CURRENT, None)
        return parents

    @cached_property
    def scenarios(self) -> list[str]:
        """``current`` first, and each scenario after the one that it is based on."""
        names = {*self.only_scenarios} or {*self.scenarios_with_rows, *self.based_on}
        return sorted(names, key=lambda name: (len(self.chain(name)), name))

    @cached_property
    def scenarios_with_rows(self) -> set[str]:
        layered = (name for name in self.tables if INPUT_TABLES[name].layered)
        return {CURRENT, *(row["scenario"] for name in layered for row in self._stored(name))}

    @cached_property
    def added_by(self) -> list[str]:
        """The scenarios that describe a section which today's network lacks."""
        names = {row["scenario"] for name in ("sections", "stations") for row in self._stored(name)}
        return [] if CURRENT in names else sorted(names)

    def chain(self, scenario: str) -> list[str]:
        """The scenarios from ``current`` down to this one."""
        chain = [scenario]
        while (parent := self.based_on.get(chain[-1], CURRENT)) not in chain:
            chain.append(parent)
        return chain[::-1]

    def resolve(
        self, table: type[AnyInputRow], scenario: str = CURRENT, on: date = date.max
    ) -> list[AnyInputRow]:
        """A table as a scenario sees it on a day: one row for each key, with defaults filled in.

        Later layers override earlier ones cell by cell: first by scenario, then by date.
        """
        depth = {layer: index for index, layer in enumerate(self.chain(scenario))}
        layers = [
            row
            for row in self._stored(table.TABLE.name)
            if row.get("scenario", CURRENT) in depth and (row.get("valid_from") or on) <= on
        ]
        layers.sort(
            key=lambda row: (depth[row.get("scenario", CURRENT)], row.get("valid_from") or date.min)
        )
        by_key: dict[object, list[Row]] = {}
        for row in layers:
            by_key.setdefault(_layer_key(table.TABLE, row), []).append(row)
        return [_merged(table, rows) for rows in by_key.values()]

    def resolve_complete(
        self, table: type[AnyInputRow], scenario: str = CURRENT, on: date = date.max
    ) -> list[AnyInputRow]:
        """The same, but raises MissingInputError where no layer gave a required cell."""
        rows = self.resolve(table, scenario, on)
        for row in rows:
            for column in row.lacking():
                raise MissingInputError(
                    Message(
                        "{table} gives no {column}.", table=table.TABLE.name, column=column.name
                    )
                )
        return rows

    def resolve_one(self, table: type[AnyInputRow], scenario: str = CURRENT) -> AnyInputRow:
        """The section's row of a table of norms; with none, the defaults alone."""
        return next(iter(self.resolve(table, scenario)), None) or _merged(table, [])

    def _stored(self, name: str) -> Sequence[Row]:
        return self.tables.get(name, ())


def _merged(table: type[AnyInputRow], layers: Sequence[Row]) -> AnyInputRow:
    columns = table.TABLE.own_columns
    cells: dict[str, Any] = {}
    provenance, cell_provenance = Provenance(), {}
    for layer in layers:
        provenance = Provenance.of(layer)
        for column in columns:
            if (value := layer.get(column.name)) is not None:
                cells[column.name], cell_provenance[column.name] = value, provenance
    return table.from_cells(table.TABLE.with_defaults(cells), provenance, cell_provenance)


def _layer_key(table: InputTable, row: Row) -> object:
    key = tuple(row.get(column) for column in table.key if column != "valid_from")
    return frozenset(key[1:]) if table.name == "stretches" else key
