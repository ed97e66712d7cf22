"""When demand outgrows each scenario's capacity, and how likely that is in each year."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from railcap_core.model.tables.spec import Row
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK, TONNES_PER_MT
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.forecast.actuals import BOTH
from railcap_core.studies.forecast.baseline import Estimate
from railcap_core.studies.forecast.issues import Cells
from railcap_core.studies.forecast.spread import chance_above

_SERIES = ("scenario", "forecast", "issued_on", "variant")
_RESERVES = {BOTH: "reserve_mt", "even": "reserve_even_mt", "odd": "reserve_odd_mt"}


def shortfall_rows(reserves: Iterable[Row]) -> list[Cells]:
    """One row for each scenario, issue and variant of forecast_reserve."""
    series = defaultdict(list)
    for row in sorted(reserves, key=lambda row: row["year"]):
        series[tuple(row[name] for name in _SERIES)].append(row)
    return [
        {
            **{name: years[0][name] for name in (*_SERIES, "latest_issue")},
            "last_year": years[-1]["year"],
            "illustrative": any(each["illustrative"] for each in years),
            **_first_shortfall(years),
        }
        for _, years in sorted(series.items())
    ]


def crossing_year(year: int, reserve_mt: float, later_year: int, later_reserve_mt: float) -> int:
    """The first year in which a straight line from a reserve to a shortfall is below zero.

    >>> crossing_year(2030, 2, 2035, -3), crossing_year(2030, 1.5, 2035, -3.5)
    (2033, 2032)
    """
    lasts = (later_year - year) * max(reserve_mt, 0) / (max(reserve_mt, 0) - later_reserve_mt)
    return min(later_year, year + math.floor(lasts + ROUNDING_SLACK) + 1)


def limit_mt(capacity: Row, flow: Flow) -> float:
    """The most that can be carried in all, if traffic keeps this flow's split of directions.

    >>> capacity = {"carrying_mt": 12, "carrying_even_mt": 6, "carrying_odd_mt": 6}
    >>> limit_mt(capacity, Flow(4)), limit_mt(capacity, Flow(4, 3, 1))
    (12.0, 8.0)
    """
    each_way = (
        (capacity["carrying_even_mt"], flow.even_mt),
        (capacity["carrying_odd_mt"], flow.odd_mt),
    )
    limits = [can_mt * flow.total_mt / mt for can_mt, mt in each_way if mt]
    return float(min([capacity["carrying_mt"], *limits]))


def baseline_risk_rows(
    capacities: Iterable[Row], years: Mapping[int, Estimate], flow: Flow
) -> list[Cells]:
    return [
        {
            "scenario": capacity["scenario"],
            "year": year,
            "baseline_mt": estimate.net_t / TONNES_PER_MT,
            **_risk(capacity, flow, estimate.net_t / TONNES_PER_MT, estimate),
        }
        for capacity in capacities
        for year, estimate in years.items()
    ]


def forecast_risk_rows(
    capacities: Iterable[Row], years: Mapping[int, Estimate], reserves: Iterable[Row]
) -> list[Cells]:
    """Traffic is centred on a variant, and strays from it as far as it does from the baseline."""
    by_scenario = {capacity["scenario"]: capacity for capacity in capacities}
    return [
        _forecast_risk(by_scenario[row["scenario"]], row, years[row["year"]])
        for row in reserves
        if row["latest_issue"] and row["year"] in years
    ]


def _forecast_risk(capacity: Row, row: Row, estimate: Estimate) -> Cells:
    flow = Flow(row["demand_mt"], row["demand_even_mt"], row["demand_odd_mt"])
    cells = {name: row[name] for name in (*_SERIES, "year", "demand_mt", "illustrative")}
    cells |= _risk(capacity, flow, flow.total_mt, estimate)
    if row["basis"] == "additional":
        # The reserve holds today's traffic still, which flatters a line whose own traffic grows.
        grown_mt = estimate.net_t / TONNES_PER_MT + row["forecast_mt"]
        cells["grown_demand_mt"] = grown_mt
        cells["grown_chance_pct"] = _risk(capacity, flow, grown_mt, estimate)["chance_pct"]
    return cells


def _risk(capacity: Row, flow: Flow, expected_mt: float, estimate: Estimate) -> Cells:
    most_mt = limit_mt(capacity, flow)
    chance = chance_above(most_mt, expected_mt, estimate.margin_t / TONNES_PER_MT)
    return {
        "carrying_mt": capacity["carrying_mt"],
        "limit_mt": most_mt,
        "chance_pct": round(100 * chance, 4),
    }


def _first_shortfall(years: Sequence[Row]) -> Cells:
    index = next((index for index, row in enumerate(years) if not row["fits"]), None)
    if index is None:
        return {"last_fitting_year": years[-1]["year"]}
    row = years[index]
    short = {
        direction: -row[column]
        for direction, column in _RESERVES.items()
        if (row[column] or 0) < -ROUNDING_SLACK
    }
    # Spare paths one way carry nothing the other way, so the directions' shortfalls are what count.
    each_way = {direction: mt for direction, mt in short.items() if direction != BOTH}
    cells = {
        "first_shortfall_year": row["year"],
        "shortfall_mt": max(short.get(BOTH, 0), math.fsum(each_way.values())),
        "short_direction": next(iter(each_way)) if len(each_way) == 1 else BOTH,
        "demand_mt": row["demand_mt"],
        "required_freight_pairs": row["required_freight_pairs"],
        "required_pairs": row["required_pairs"],
    }
    if index:
        before = years[index - 1]
        crossings = (
            crossing_year(before["year"], before[column], row["year"], row[column])
            for column in (_RESERVES[direction] for direction in short)
            if before[column] is not None
        )
        cells["last_fitting_year"] = before["year"]
        cells["interpolated_year"] = min(crossings, default=None)
    return cells
