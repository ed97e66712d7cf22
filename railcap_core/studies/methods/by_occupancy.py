"""Capacity by UIC 406 and the CUI: the given trains, and freight trains up to the limit."""

from collections.abc import Iterator, Sequence

from railcap_core.common.messages import Message
from railcap_core.model.line import Line
from railcap_core.model.tables.methods import MethodCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import LineSectionOccupancyRow
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.capacity.throughput import line_capacity
from railcap_core.studies.methods.analytical import PRACTICAL
from railcap_core.studies.timetable.compression import CUI_LIMIT_PCT


def capacities(
    rows: Sequence[LineSectionOccupancyRow], between_crossings: Line | None
) -> Iterator[MethodCapacityRow]:
    days = [row for row in rows if row.period == "day"]
    fullest = max(days, key=lambda row: row.occupancy_min, default=None)
    if not (fullest and fullest.occupancy_min):
        return
    for method, limit_pct in (("uic_406", fullest.limit_pct), ("cui", CUI_LIMIT_PCT)):
        trains = _trains_beside(fullest, days) * limit_pct / fullest.occupancy_pct
        if fullest.occupancy_pct > limit_pct:
            reason = Message(
                "The given trains already exceed the limit of occupancy. The figure is as many of "
                "them as keep within it."
            )
        elif between_crossings is None:
            reason = Message(
                "There are no freight running times, so the figure counts more trains like the "
                "given ones. It does not say how many freight trains fit."
            )
        else:
            trains = _with_freight(days, between_crossings, DAY_MIN * limit_pct / 100)
            reason = Message(
                "The figure counts the given trains, and freight trains until a line section "
                "reaches the limit of occupancy."
            )
        yield MethodCapacityRow(
            scenario=CURRENT, method=method, kind=PRACTICAL, trains_per_day=trains, reason=reason
        )


def _with_freight(days: Sequence[LineSectionOccupancyRow], line: Line, limit_min: float) -> float:
    """Each freight pair holds a track for the period of the stretch."""
    km = {station.name: station.km for station in line.stations}
    pairs, trains = min(
        ((limit_min - row.occupancy_min) / each.period_min, _trains_beside(row, days))
        for each in line_capacity(line)
        for row in days
        if _overlaps(row, km[each.stretch.from_station], km[each.stretch.to_station])
    )
    return trains + 2 * pairs


def _trains_beside(row: LineSectionOccupancyRow, days: Sequence[LineSectionOccupancyRow]) -> int:
    """The line section's trains, with those of the other track."""
    return row.trains + max(
        (
            other.trains
            for other in days
            if other.direction != row.direction and _overlaps(other, row.from_km, row.to_km)
        ),
        default=0,
    )


def _overlaps(row: LineSectionOccupancyRow, *ends_km: float) -> bool:
    own = (row.from_km, row.to_km)
    return min(own) < max(ends_km) and min(ends_km) < max(own)
