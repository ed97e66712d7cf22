"""Freight carried by month and by year, and the demand that forecasts stand for."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from railcap_core.common.months import add_months
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.routed import RoutedLoad
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT


@dataclass(frozen=True)
class MonthTraffic:
    """``net_t`` is None where the month lacks a direction that other months report."""

    month: date
    net_t: float | None
    even_t: float | None
    odd_t: float | None
    illustrative: bool


class FlowPart(NamedTuple):
    low_km: float
    high_km: float
    flow: "Flow"


@dataclass(frozen=True)
class Flow:
    """Million net tonnes a year. A direction is None where nothing tells it apart.

    Routed tonnes may differ along a line. ``parts`` then has them, and the rest is how they count
    on some one line: ``ResultingCapacity.counted`` counts them on its own.
    """

    total_mt: float
    even_mt: float | None = None
    odd_mt: float | None = None
    parts: tuple[FlowPart, ...] = field(default=(), repr=False)

    @property
    def is_divided(self) -> bool:
        return self.even_mt is not None or self.odd_mt is not None

    @property
    def busiest_stretch_mt(self) -> float | None:
        return max((each.flow.total_mt for each in self.parts), default=None)

    def times(self, factor: float) -> "Flow":
        even_mt, odd_mt = (
            None if mt is None else mt * factor for mt in (self.even_mt, self.odd_mt)
        )
        parts = tuple(each._replace(flow=each.flow.times(factor)) for each in self.parts)
        return Flow(self.total_mt * factor, even_mt, odd_mt, parts)

    def between(self, low_km: float, high_km: float) -> "Flow":
        """The most that passes anywhere between two km posts."""
        if not self.parts:
            return self
        met = [each for each in self.parts if each.low_km < high_km and low_km < each.high_km]
        flows = [each.flow for each in met or self.parts]
        even_mt = max(each.even_mt or 0.0 for each in flows)
        odd_mt = max(each.odd_mt or 0.0 for each in flows)
        return Flow(max(even_mt + odd_mt, *(each.total_mt for each in flows)), even_mt, odd_mt)


def part_by_part(combine: Callable[..., Flow], *flows: Flow) -> Flow:
    """Combines flows that may differ along the line."""
    posts_km = sorted({km for flow in flows for each in flow.parts for km in each[:2]})
    parts = (
        FlowPart(*ends, combine(*(flow.between(*ends) for flow in flows)))
        for ends in pairwise(posts_km)
    )
    return replace(combine(*flows), parts=tuple(parts))


@dataclass(frozen=True)
class YearTraffic:
    flow: Flow
    months: int
    illustrative: bool


@dataclass(frozen=True)
class Demand:
    """One year of one variant of one issue. ``flow`` is None where today's traffic is needed
    and unknown."""

    forecast: str
    issued_on: date
    variant: str
    year: int
    basis: str
    stated: Flow
    flow: Flow | None
    latest_issue: bool
    illustrative: bool
    opens_in: int | None = None
    load: RoutedLoad | None = None  # of a forecast that the network routes

    @property
    def forecast_mt(self) -> float:
        return self.stated.total_mt

    @property
    def includes_today(self) -> bool:
        """Whether any of today's tonnes are in the flow."""
        return self.flow is not None and not math.isclose(self.flow.total_mt, self.forecast_mt)


def monthly_traffic(rows: Iterable[FreightStatRow]) -> list[MonthTraffic]:
    """The freight_stats rows summed by month, oldest first. A month without rows is left out."""
    by_month: dict[date, list[FreightStatRow]] = defaultdict(list)
    for row in rows:
        by_month[row.month].append(row)
    named = {row.direction for group in by_month.values() for row in group}
    # Undivided months count both directions, so a month with only one is not comparable.
    expected = set(DIRECTIONS) if None in named else named
    traffic = []
    for month, group in sorted(by_month.items()):
        tonnes = _tonnes_by_direction(group)
        undivided = None in tonnes
        traffic.append(
            MonthTraffic(
                month,
                math.fsum(tonnes.values()) if undivided or expected <= set(tonnes) else None,
                None if undivided else tonnes.get("even"),
                None if undivided else tonnes.get("odd"),
                any(row.provenance.illustrative for row in group),
            )
        )
    return traffic


def year_traffic(traffic: Sequence[MonthTraffic], last_month: date) -> YearTraffic | None:
    """The 12 months to ``last_month``. Fewer are scaled to a year; none gives None."""
    first_month = add_months(last_month, -11)
    window = [each for each in traffic if first_month <= each.month <= last_month]
    whole = [each for each in window if each.net_t is not None]
    total_mt = _annualised_mt(each.net_t for each in whole)
    if total_mt is None:
        return None
    flow = Flow(
        total_mt,
        _annualised_mt(each.even_t for each in whole),
        _annualised_mt(each.odd_t for each in whole),
    )
    return YearTraffic(flow, len(whole), any(each.illustrative for each in whole))


def demands(forecast_rows: Iterable[ForecastRow], today: Flow | None) -> list[Demand]:
    """The traffic that each forecast expects, given today's for the additional ones."""
    groups: dict[tuple[str, date, str, int], list[ForecastRow]] = defaultdict(list)
    latest: dict[str, date] = {}
    for row in forecast_rows:
        groups[row.forecast, row.issued_on, row.variant, row.year].append(row)
        latest[row.forecast] = max(row.issued_on, latest.get(row.forecast, date.min))
    found = []
    for (forecast, issued_on, variant, year), rows in sorted(groups.items()):
        stated = _stated_flow(rows)
        basis = rows[0].basis
        flow = _whole(today, stated) if basis == "total" else today and on_top(today, stated)
        found.append(
            Demand(
                forecast,
                issued_on,
                variant,
                year,
                basis,
                stated,
                flow,
                latest_issue=issued_on == latest[forecast],
                illustrative=any(row.provenance.illustrative for row in rows),
                opens_in=min(filter(None, (row.opens_in for row in rows)), default=None),
            )
        )
    return found


def _tonnes_by_direction(
    rows: Iterable[FreightStatRow | ForecastRow],
) -> dict[Direction | None, float]:
    parts: dict[Direction | None, list[float]] = defaultdict(list)
    for row in rows:
        parts[row.direction].append(row.net_t)
    return {direction: math.fsum(tonnes) for direction, tonnes in parts.items()}


def _annualised_mt(monthly_t: Iterable[float | None]) -> float | None:
    known = [tonnes for tonnes in monthly_t if tonnes is not None]
    return math.fsum(known) * 12 / len(known) / TONNES_PER_MT if known else None


def _stated_flow(rows: Iterable[ForecastRow]) -> Flow:
    stated = {way: t / TONNES_PER_MT for way, t in _tonnes_by_direction(rows).items()}
    total_mt = math.fsum(stated.values())
    if None not in stated or len(stated) == 1:
        return Flow(total_mt, stated.get("even"), stated.get("odd"))
    half_mt = stated[None] / 2
    return Flow(total_mt, half_mt + stated.get("even", 0), half_mt + stated.get("odd", 0))


def _whole(today: Flow | None, total: Flow) -> Flow:
    """What a forecast of all the traffic leaves unsaid is as today: the split, or a direction."""
    if today is None:
        return total
    if total.is_divided:
        even_mt = today.even_mt if total.even_mt is None else total.even_mt
        odd_mt = today.odd_mt if total.odd_mt is None else total.odd_mt
        return Flow((even_mt or 0) + (odd_mt or 0), even_mt, odd_mt)
    if today.even_mt is None or today.odd_mt is None:
        return total
    both_mt = today.even_mt + today.odd_mt
    if not both_mt:
        return total
    even_mt, odd_mt = (total.total_mt * mt / both_mt for mt in (today.even_mt, today.odd_mt))
    return Flow(total.total_mt, even_mt, odd_mt)


def on_top(today: Flow, addition: Flow) -> Flow:
    return part_by_part(_added, today, addition)


def _added(today: Flow, addition: Flow) -> Flow:
    """Where only one of the two names directions, the other counts as balanced."""
    total_mt = today.total_mt + addition.total_mt
    if not (today.is_divided or addition.is_divided):
        return Flow(total_mt)
    even_mt, odd_mt = (
        None if today_mt is None else today_mt + (added_mt or 0)
        for today_mt, added_mt in zip(_each_way(today), _each_way(addition), strict=True)
    )
    return Flow(total_mt, even_mt, odd_mt)


def _each_way(flow: Flow) -> tuple[float | None, float | None]:
    if flow.is_divided:
        return flow.even_mt, flow.odd_mt
    return flow.total_mt / 2, flow.total_mt / 2
