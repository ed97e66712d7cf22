"""Where two sets of results differ."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from railcap_core.common.messages import Message, declared, joined, labelled
from railcap_core.model.results import StoredResults
from railcap_core.model.tables import ALL_RESULT_TABLES
from railcap_core.model.tables.spec import Row


@dataclass(frozen=True)
class Difference:
    """One cell. Where a row exists on one side only, its other side is None."""

    table: str
    key: dict[str, Any]
    column: str
    before: Any
    after: Any

    @property
    def figure(self) -> Message:
        return declared(f"{self.table}.{self.column}")

    @property
    def row_name(self) -> Message:
        given = ((name, value) for name, value in self.key.items() if value is not None)
        return joined(", ", (joined(" ", [declared(k), labelled(k, str(v))]) for k, v in given))


def differences(
    before: StoredResults, after: StoredResults, tolerance: float = 0.0
) -> Iterator[Difference]:
    """Every cell that differs; ``tolerance`` is relative."""
    for name, table in ALL_RESULT_TABLES.items():
        yield from table_differences(
            name, table.key, before.get(name, []), after.get(name, []), tolerance
        )


def table_differences(
    table: str,
    key: Sequence[str],
    before: Sequence[Row],
    after: Sequence[Row],
    tolerance: float = 0.0,
) -> Iterator[Difference]:
    for cells, old, new in _paired_rows(key, before, after):
        for column in old or new:
            if (column not in key or not (old and new)) and not _same(
                old.get(column), new.get(column), tolerance
            ):
                yield Difference(table, cells, column, old.get(column), new.get(column))


def _paired_rows(
    key: Sequence[str], before: Sequence[Row], after: Sequence[Row]
) -> Iterator[tuple[dict[str, Any], Row, Row]]:
    """Each key with its row on either side; a row that is not there is empty."""
    old, new = _by_key(before, key), _by_key(after, key)
    for cells in old | new:
        yield dict(zip(key, cells, strict=False)), old.get(cells, {}), new.get(cells, {})


def _by_key(rows: Sequence[Row], key: Sequence[str]) -> dict[tuple[Any, ...], Row]:
    """A row that was inserted a second time must not hide behind the first."""
    seen: Counter[tuple[Any, ...]] = Counter()
    keyed = {}
    for row in rows:
        cells = tuple(row.get(name) for name in key)
        keyed[*cells, seen[cells]] = row
        seen[cells] += 1
    return keyed


def _same(old: Any, new: Any, tolerance: float) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance)
    return bool(old == new)
