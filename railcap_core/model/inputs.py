"""One section's input rows, and how scenarios and dates layer them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from railcap_core.common.messages import Message
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import CURRENT, InputTable, Row

if TYPE_CHECKING:
    import polars as pl

_NOT_INHERITED = frozenset({"scenario", "valid_from", "source", "illustrative"})


@dataclass(frozen=True)
class Resolved:
    """A row after layering and defaults. ``origins`` holds the input row behind each cell."""

    table: InputTable
    values: dict[str, Any]
    origins: dict[str, Row]

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def is_default(self, column: str) -> bool:
        return self[column] is not None and column not in self.origins


@dataclass(frozen=True)
class SectionInputs:
    """All that one section's calculations may use.

    ``tables`` holds the rows in force, sorted by key, with names in one spelling and none dated
    after ``month``. A table without a section column is there whole. Each row also has
    ``source_file``, ``source_sheet`` and ``source_row``. ``frames`` holds the bulk tables with the
    same columns: the wagon flows of the section's yards, from two months before ``month``.
    """

    section: str
    month: date
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    frames: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    seed: int = 0
    feed_warnings: tuple[Message, ...] = ()

    def rows(self, table: str) -> Sequence[Row]:
        return self.tables.get(table, ())

    def with_rows(self, table: str, rows: Iterable[Row]) -> SectionInputs:
        return replace(self, tables={**self.tables, table: [*self.rows(table), *rows]})

    @cached_property
    def based_on(self) -> dict[str, str]:
        """Each scenario's parent."""
        parents = {row["scenario"]: row["based_on"] for row in self.rows("scenarios")}
        parents.pop(CURRENT, None)
        return parents

    @cached_property
    def scenarios(self) -> list[str]:
        """``current`` first, and each scenario after the one that it is based on."""
        names = {*self.scenarios_with_rows, *self.based_on}
        return sorted(names, key=lambda name: (len(self.chain(name)), name))

    @cached_property
    def scenarios_with_rows(self) -> set[str]:
        layered = (name for name in self.tables if INPUT_TABLES[name].layered)
        return {CURRENT, *(row["scenario"] for name in layered for row in self.rows(name))}

    def chain(self, scenario: str) -> list[str]:
        """The scenarios from ``current`` down to this one."""
        chain = [scenario]
        while (parent := self.based_on.get(chain[-1], CURRENT)) not in chain:
            chain.append(parent)
        return chain[::-1]

    def resolve(self, name: str, scenario: str = CURRENT, on: date = date.max) -> list[Resolved]:
        """A table as a scenario sees it on a day: one row for each key, with defaults filled in.

        Later layers override earlier ones cell by cell: first by scenario, then by date.
        """
        table = INPUT_TABLES[name]
        depth = {layer: index for index, layer in enumerate(self.chain(scenario))}
        layers = [
            row
            for row in self.rows(name)
            if row.get("scenario", CURRENT) in depth and (row.get("valid_from") or on) <= on
        ]
        layers.sort(
            key=lambda row: (depth[row.get("scenario", CURRENT)], row.get("valid_from") or date.min)
        )
        cells = [column for column in table.by_name if column not in _NOT_INHERITED]
        merged: dict[object, Resolved] = {}
        for row in layers:
            resolved = merged.setdefault(_layer_key(table, row), Resolved(table, {}, {}))
            for column in cells:
                if (value := row.get(column)) is not None:
                    resolved.values[column] = value
                    resolved.origins[column] = row
        defaults = [(column.name, column.default) for column in table.columns if column.default]
        for resolved in merged.values():
            for column, default in defaults:
                resolved.values.setdefault(column, default.for_row(resolved.values))
        return list(merged.values())

    def resolve_one(self, name: str, scenario: str = CURRENT) -> Resolved:
        """The section's row of a table of norms; with none, the defaults alone."""
        blank = SectionInputs(self.section, self.month, {name: [{}]})
        return (self.resolve(name, scenario) or blank.resolve(name))[0]


def _layer_key(table: InputTable, row: Row) -> object:
    key = tuple(row.get(column) for column in table.key if column != "valid_from")
    return frozenset(key[1:]) if table.name == "stretches" else key
