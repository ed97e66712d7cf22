"""When demand outgrows each scenario's capacity, and how likely that is in each year."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from railcap_core.model.directions import BOTH
from railcap_core.model.tables.capacity import ForecastReserveRow
from railcap_core.model.tables.forecast import (
    CapacityRiskRow,
    ForecastRiskRow,
    ShortfallYearRow,
)
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.studies.capacity.by_stretch import Capacity, flows_by_stretch
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK, TONNES_PER_MT
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.forecast.baseline import Estimate
from railcap_core.studies.forecast.spread import chance_above


def shortfall_rows(reserves: Iterable[ForecastReserveRow]) -> list[ShortfallYearRow]:
    """One row for each scenario, issue and variant of forecast_reserve."""
    series = defaultdict(list)
    for row in sorted(reserves, key=lambda row: row.year):
        series[row.scenario, row.forecast, row.issued_on, row.variant].append(row)
    return [_first_shortfall(series[key]) for key in sorted(series)]


def crossing_year(year: int, reserve_mt: float, later_year: int, later_reserve_mt: float) -> int:
    """The first year in which a straight line from a reserve to a shortfall is below zero.

    >>> crossing_year(2030, 2, 2035, -3), crossing_year(2030, 1.5, 2035, -3.5)
    (2033, 2032)
    """
    lasts = (later_year - year) * max(reserve_mt, 0) / (max(reserve_mt, 0) - later_reserve_mt)
    return min(later_year, year + math.floor(lasts + ROUNDING_SLACK) + 1)


def limit_mt(capacity: Capacity, flow: Flow) -> float:
    """The most that can be carried in all, if traffic keeps this flow's split of directions."""
    each_way = ((capacity.mt["even"], flow.even_mt), (capacity.mt["odd"], flow.odd_mt))
    limits = [can_mt * flow.total_mt / mt for can_mt, mt in each_way if mt]
    return float(min([sum(capacity.mt.values()), *limits]))


def baseline_risk_rows(
    capacities: Iterable[ResultingCapacityRow],
    years: Mapping[int, Estimate],
    flow: Flow,
    *,
    illustrative: bool,
) -> list[CapacityRiskRow]:
    return [
        CapacityRiskRow(
            scenario=capacity.scenario,
            year=year,
            baseline_mt=estimate.net_t / TONNES_PER_MT,
            carrying_mt=capacity.carrying_mt,
            limit_mt=(most_mt := limit_mt(Capacity.of(capacity), flow)),
            chance_pct=_chance_pct(most_mt, estimate.net_t / TONNES_PER_MT, estimate),
            illustrative=illustrative,
        )
        for capacity in capacities
        for year, estimate in years.items()
    ]


def forecast_risk_rows(
    lines: Mapping[str, ResultingCapacity],
    years: Mapping[int, Estimate],
    reserves: Iterable[ForecastReserveRow],
    flows: Mapping[tuple[str, str, int], tuple[Flow | None, Flow | None]],
    *,
    illustrative: bool,
) -> list[ForecastRiskRow]:
    """Traffic is centred on a variant, and strays from it as far as it does from the baseline.

    ``flows`` has each forecast, variant and year: as stated, and added to the baseline.
    """
    return [
        _forecast_risk(
            lines[row.scenario],
            row,
            years[row.year],
            *flows[row.forecast, row.variant, row.year],
            illustrative,
        )
        for row in reserves
        if row.latest_issue and row.year in years
    ]


def _forecast_risk(
    resulting: ResultingCapacity,
    row: ForecastReserveRow,
    estimate: Estimate,
    flow: Flow | None,
    grown: Flow | None,
    illustrative: bool,
) -> ForecastRiskRow:
    counted = Flow(row.demand_mt, row.demand_even_mt, row.demand_odd_mt)
    risk = ForecastRiskRow(
        scenario=row.scenario,
        forecast=row.forecast,
        issued_on=row.issued_on,
        variant=row.variant,
        year=row.year,
        demand_mt=row.demand_mt,
        carrying_mt=row.carrying_mt,
        limit_mt=limit_mt(Capacity.of(resulting.capacity), counted),
        chance_pct=_chance_on_any_stretch_pct(resulting, flow or counted, estimate),
        illustrative=row.illustrative or illustrative,
    )
    if grown is None:
        return risk
    # The reserve holds today's traffic still, which flatters a line whose own traffic grows.
    return replace(
        risk,
        grown_demand_mt=resulting.counted(grown).total_mt,
        grown_chance_pct=_chance_on_any_stretch_pct(resulting, grown, estimate),
    )


def _chance_on_any_stretch_pct(
    resulting: ResultingCapacity, flow: Flow, estimate: Estimate
) -> float:
    cases = [(Capacity.of(resulting.capacity), flow)]
    if flow.parts:
        cases = list(
            zip(resulting.by_stretch, flows_by_stretch(resulting.stated, flow), strict=True)
        )
    return max(_chance_pct(limit_mt(room, own), own.total_mt, estimate) for room, own in cases)


def _chance_pct(most_mt: float, expected_mt: float, estimate: Estimate) -> float:
    return round(100 * chance_above(most_mt, expected_mt, estimate.margin_t / TONNES_PER_MT), 4)


def _reserves_mt(row: ForecastReserveRow) -> dict[str, float]:
    """In all, and in each direction that is known."""
    reserves = {BOTH: row.reserve_mt, "even": row.reserve_even_mt, "odd": row.reserve_odd_mt}
    return {direction: mt for direction, mt in reserves.items() if mt is not None}


def _first_shortfall(years: Sequence[ForecastReserveRow]) -> ShortfallYearRow:
    first = years[0]
    found = ShortfallYearRow(
        scenario=first.scenario,
        forecast=first.forecast,
        issued_on=first.issued_on,
        variant=first.variant,
        latest_issue=first.latest_issue,
        last_year=years[-1].year,
        illustrative=any(each.illustrative for each in years),
    )
    index = next((index for index, row in enumerate(years) if not row.fits), None)
    if index is None:
        return replace(found, last_fitting_year=years[-1].year)
    row = years[index]
    short = {direction: -mt for direction, mt in _reserves_mt(row).items() if mt < -ROUNDING_SLACK}
    # Spare paths one way carry nothing the other way, so the directions' shortfalls are what count.
    each_way = {direction: mt for direction, mt in short.items() if direction != BOTH}
    found = replace(
        found,
        first_shortfall_year=row.year,
        shortfall_mt=max(short.get(BOTH, 0), math.fsum(each_way.values())),
        short_direction=next(iter(each_way)) if len(each_way) == 1 else BOTH,
        demand_mt=row.demand_mt,
        required_freight_pairs=row.required_freight_pairs,
        required_pairs=row.required_pairs,
    )
    if not index:
        return found
    before = years[index - 1]
    crossings = (
        crossing_year(before.year, reserve_mt, row.year, -short[direction])
        for direction, reserve_mt in _reserves_mt(before).items()
        if direction in short
    )
    return replace(
        found, last_fitting_year=before.year, interpolated_year=min(crossings, default=None)
    )
