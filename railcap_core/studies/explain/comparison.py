"""What moved in one section between two runs or scenarios, and which inputs moved it."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from railcap_core.common.errors import Place
from railcap_core.model.results import Results
from railcap_core.model.tables import RESULT_TABLES
from railcap_core.model.tables.spec import CURRENT, Row
from railcap_core.studies.explain.differences import Difference, paired_rows, table_differences

_HEADLINES = {
    "section_capacity": ("carrying_mt", "freight_pairs", "pairs", "limiting_from", "limiting_to"),
    "utilisation": ("carried_mt", "utilisation_pct", "reserve_mt"),
    "forecast_reserve": ("demand_mt", "reserve_mt"),
    "stretch_capacity": ("period_min", "freight_pairs", "carrying_mt"),
}
_BOOKKEEPING = ("inputs_used", "sources")


@dataclass(frozen=True)
class InputChange:
    table: str
    item: str
    column: str
    before: Any
    after: Any
    before_origin: str | None
    after_origin: str | None


@dataclass(frozen=True)
class Comparison:
    """``other_tables`` counts the rows that moved outside the headline figures."""

    figures: list[Difference]
    inputs: list[InputChange]
    other_tables: dict[str, int]


def compare(before: Results, after: Results, scenarios: tuple[str, str] | None) -> Comparison:
    """With ``scenarios``, one scenario of each side; otherwise every scenario with itself."""
    figures: list[Difference] = []
    others: Counter[str] = Counter()
    for name, table in RESULT_TABLES.items():
        if name in _BOOKKEEPING:
            continue
        key = [column for column in table.key if not (scenarios and column == "scenario")]
        if name == "stretch_capacity":  # a new station renumbers the stretches
            key[-1:] = ["from_station", "to_station"]
        old, new = before[name], after[name]
        if scenarios:
            old, new = _of_scenario(old, scenarios[0]), _of_scenario(new, scenarios[1])
        moved = [
            each for each in table_differences(name, key, old, new) if each.column != "scenario"
        ]
        figures += [each for each in moved if each.column in _HEADLINES.get(name, ())]
        if moved and name not in _HEADLINES:
            others[name] = len({each.row_name for each in moved})
    figures.sort(key=lambda each: list(_HEADLINES).index(each.table))
    return Comparison(figures, _input_changes(before, after, scenarios), dict(others))


def _of_scenario(rows: list[Row], scenario: str) -> list[Row]:
    return [row for row in rows if row.get("scenario") in (None, scenario)]


def _input_changes(
    before: Results, after: Results, scenarios: tuple[str, str] | None
) -> list[InputChange]:
    """A change that several scenarios inherit is listed once."""
    had, has = ({row["scenario"] or CURRENT for row in r["inputs_used"]} for r in (before, after))
    pairs = [scenarios] if scenarios else [(name, name) for name in sorted({CURRENT, *(had & has)})]
    changes = {
        InputChange(
            table=key["input_table"],
            item=key["item"],
            column=key["input_column"],
            before=_value(old),
            after=_value(new),
            before_origin=_origin(old),
            after_origin=_origin(new),
        ): None
        for first, second in pairs
        for key, old, new in paired_rows(
            ("input_table", "item", "input_column"),
            _of_scenario(before["inputs_used"], first),
            _of_scenario(after["inputs_used"], second),
        )
        if _value(old) != _value(new)
    }
    return list(changes)


def _value(row: Row) -> Any:
    return row.get("text") if row.get("number") is None else row["number"]


def _origin(row: Row) -> str | None:
    if not row:
        return None
    return str(Place.of(row)) if row["source_file"] else f"default: {row['default_source']}"
