"""What moved in a section or the network between two runs or scenarios, and why."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from railcap_core.common.messages import Message
from railcap_core.model.results import Results
from railcap_core.model.tables import ALL_RESULT_ROWS
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    StretchCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.network import CorridorReserveRow, CorridorShortfallRow
from railcap_core.model.tables.notes import InputUsedRow, SourceRow
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.routed import NetworkPlanRow
from railcap_core.model.tables.routing import (
    ClosureImpactRow,
    NetworkBottleneckRow,
    NetworkFlowRow,
    NetworkSummaryRow,
)
from railcap_core.model.tables.rows import ResultRow, column_name
from railcap_core.model.tables.spec import CURRENT, Row
from railcap_core.model.tables.verdict import VerdictRow
from railcap_core.studies.explain.differences import Difference, table_differences
from railcap_core.studies.explain.naming import SHOWN_DIGITS, default_origin

_HEADLINES: dict[type[ResultRow], tuple[object, ...]] = {
    VerdictRow: (VerdictRow.verdict, VerdictRow.first_short_year),
    ResultingCapacityRow: (
        ResultingCapacityRow.carrying_mt,
        ResultingCapacityRow.freight_pairs,
        ResultingCapacityRow.limit_kind,
        ResultingCapacityRow.place,
    ),
    SectionCapacityRow: (
        SectionCapacityRow.carrying_mt,
        SectionCapacityRow.freight_pairs,
        SectionCapacityRow.pairs,
        SectionCapacityRow.limiting_from,
        SectionCapacityRow.limiting_to,
    ),
    UtilisationRow: (
        UtilisationRow.carried_mt,
        UtilisationRow.utilisation_pct,
        UtilisationRow.reserve_mt,
    ),
    ForecastReserveRow: (ForecastReserveRow.demand_mt, ForecastReserveRow.reserve_mt),
    StretchCapacityRow: (
        StretchCapacityRow.period_min,
        StretchCapacityRow.freight_pairs,
        StretchCapacityRow.carrying_mt,
    ),
    NetworkSummaryRow: (
        NetworkSummaryRow.demand_mt,
        NetworkSummaryRow.carried_mt,
        NetworkSummaryRow.net_mtkm,
        NetworkSummaryRow.headroom,
    ),
    NetworkBottleneckRow: (NetworkBottleneckRow.section, NetworkBottleneckRow.capacity_mt),
    NetworkFlowRow: (NetworkFlowRow.demand_mt, NetworkFlowRow.carried_mt),
    ClosureImpactRow: (ClosureImpactRow.lost_mt,),
    NetworkPlanRow: (NetworkPlanRow.outcome, NetworkPlanRow.cost),
    CorridorShortfallRow: (
        CorridorShortfallRow.first_shortfall_year,
        CorridorShortfallRow.weakest_section,
    ),
    CorridorReserveRow: (
        CorridorReserveRow.weakest_section,
        CorridorReserveRow.reserve_mt,
        CorridorReserveRow.fits,
    ),
}
_BOOKKEEPING = (InputUsedRow, SourceRow)
# A new station or flow renumbers the others, so these stand for the number that ends the key.
_NAMED_BY: dict[type[ResultRow], tuple[object, ...]] = {
    StretchCapacityRow: (StretchCapacityRow.from_station, StretchCapacityRow.to_station),
    NetworkFlowRow: (
        NetworkFlowRow.origin,
        NetworkFlowRow.destination,
        NetworkFlowRow.via,
        NetworkFlowRow.commodity,
        NetworkFlowRow.wagon_type,
    ),
}


@dataclass(frozen=True)
class InputChange:
    table: str
    item: str
    column: str
    before: Any
    after: Any
    before_origin: Message | None
    after_origin: Message | None


@dataclass(frozen=True)
class Comparison:
    """``other_tables`` counts the rows that moved outside the headline figures."""

    figures: list[Difference]
    inputs: list[InputChange]
    other_tables: dict[str, int]


def compared_names() -> Iterator[str]:
    """The figures that a comparison lists, and the columns that name their rows."""
    for table, columns in _HEADLINES.items():
        yield from (f"{table.TABLE.name}.{column_name(each)}" for each in columns)
        yield from _key(table)


def _key(table: type[ResultRow]) -> list[str]:
    key = list(table.TABLE.key)
    if table in _NAMED_BY:
        key[-1:] = map(column_name, _NAMED_BY[table])
    return key


def compare(before: Results, after: Results, scenarios: tuple[str, str] | None) -> Comparison:
    """With ``scenarios``, one scenario of each side; otherwise every scenario with itself."""
    figures: list[Difference] = []
    others: Counter[str] = Counter()
    first, second = scenarios or (None, None)
    for name, table in ALL_RESULT_ROWS.items():
        if table in _BOOKKEEPING:
            continue
        key = [column for column in _key(table) if not (scenarios and column == "scenario")]
        old, new = _stored(before, table, first), _stored(after, table, second)
        moved = list(filter(_has_moved, table_differences(name, key, old, new)))
        if table in _HEADLINES:
            headlines = set(map(column_name, _HEADLINES[table]))
            figures += [each for each in moved if each.column in headlines]
        elif moved:
            others[name] = len({tuple(each.key.values()) for each in moved})
    figures.sort(key=lambda each: list(_HEADLINES).index(ALL_RESULT_ROWS[each.table]))
    return Comparison(figures, _input_changes(before, after, scenarios), dict(others))


def _has_moved(cell: Difference) -> bool:
    """A change below the last digit that is shown is rounding, the solver's or the user's."""
    before, after = (
        round(each, SHOWN_DIGITS) if isinstance(each, float) else each
        for each in (cell.before, cell.after)
    )
    # A sentence is compared by its text, for its parts hold the unrounded figures.
    return cell.column != "scenario" and not cell.column.endswith("_parts") and before != after


def _stored(results: Results, table: type[ResultRow], scenario: str | None) -> list[Row]:
    rows = (row.stored() for row in results.rows(table))
    return [row for row in rows if scenario is None or row.get("scenario") in (None, scenario)]


def _input_changes(
    before: Results, after: Results, scenarios: tuple[str, str] | None
) -> list[InputChange]:
    """A change that several scenarios inherit is listed once."""
    had, has = ({row.scenario or CURRENT for row in r.rows(InputUsedRow)} for r in (before, after))
    pairs = [scenarios] if scenarios else [(name, name) for name in sorted({CURRENT, *(had & has)})]
    changes = []
    for first, second in pairs:
        used_before, used_after = _inputs_used(before, first), _inputs_used(after, second)
        for key in used_before | used_after:
            old, new = used_before.get(key), used_after.get(key)
            if _value(old) != _value(new):
                changes.append(
                    InputChange(*key[:3], _value(old), _value(new), _origin(old), _origin(new))
                )
    return list(dict.fromkeys(changes))


def _inputs_used(results: Results, scenario: str) -> dict[tuple[str, str, str, int], InputUsedRow]:
    """By table, item and column, and by their order where several rows share those."""
    seen: Counter[tuple[str, str, str]] = Counter()
    used = {}
    for row in results.rows(InputUsedRow):
        if row.scenario in (None, scenario):
            cell = row.input_table, row.item, row.input_column
            used[*cell, seen[cell]] = row
            seen[cell] += 1
    return used


def _value(row: InputUsedRow | None) -> float | str | None:
    if row is None:
        return None
    return row.text if row.number is None else row.number


def _origin(row: InputUsedRow | None) -> Message | None:
    if row is None:
        return None
    return row.place.as_message() if row.place else default_origin(str(row.default_source))
