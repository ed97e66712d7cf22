"""A figure's formula with its numbers, down to the rows and defaults behind them.

The figures are read from the published results, so a run of an earlier release explains as it was.
"""

from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message, labelled
from railcap_core.model.directions import DIRECTIONS, Direction, by_direction
from railcap_core.model.results import Results
from railcap_core.model.routed import ROUTED
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    StretchCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.resulting import ResultingCapacityRow, UnjudgedLimitRow
from railcap_core.model.tables.routed import RoutedTrafficRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.model.tables.verdict import ForecastVerdictRow, VerdictCheckRow, VerdictRow
from railcap_core.studies.demand.routed import old_traffic
from railcap_core.studies.explain.carrying import OTHER_DIRECTION, capacity, stretch_capacity
from railcap_core.studies.explain.steps import Published, Step, known, step
from railcap_core.studies.study import item_name

FIGURES = ("capacity", "utilisation", "reserve", "verdict")


def derive(
    results: Results,
    figure: str,
    scenario: str = CURRENT,
    *,
    forecast: ForecastReserveRow | None = None,
    stretch: StretchCapacityRow | None = None,
) -> Step:
    """Raises MissingInputError where the results have no such figure.

    Utilisation and reserve are of the direction that the verdict names. ``forecast``, a row of
    forecast_reserve, asks for the reserve against it and not against today's traffic. ``stretch``,
    a row of stretch_capacity, asks for that stretch's capacity by the formula.
    """
    published = Published(results, forecast.scenario if forecast else scenario)
    if figure == "capacity":
        return stretch_capacity(published, stretch) if stretch else capacity(published)
    if figure == "verdict":
        return _verdicts(published)
    if figure == "utilisation":
        return _utilisation(published)
    return _forecast_reserve(published, forecast) if forecast else _reserve_today(published)


def _fuller_today(published: Published) -> Direction | None:
    return next((r.direction for r in published.rows(VerdictRow) if r.horizon == "today"), None)


def _in(direction: Direction | None, *both_even_odd: float | None) -> float:
    both, even, odd = both_even_odd
    return known(by_direction(even, odd)[direction] if direction else both)


def _utilisation(published: Published) -> Step:
    row, way = published.needed(UtilisationRow, "utilisation")[0], _fuller_today(published)
    carried, can_carry = _carried(published, way), capacity(published, way)
    values = {
        "carried": known(carried.value),
        "capacity": known(can_carry.value),
        "value": _in(way, row.utilisation_pct, row.utilisation_even_pct, row.utilisation_odd_pct),
    }
    text = Message("Utilisation = {carried:.2f} / {capacity:.2f} = {value:.1f} %", **values)
    if way:
        text = Message(
            "Utilisation ({direction}) = {carried:.2f} / {capacity:.2f} = {value:.1f} %",
            direction=way,
            **values,
        )
    return step(text, carried, can_carry)


def _reserve_today(published: Published) -> Step:
    way = _fuller_today(published)
    return _reserve(published, way, _carried(published, way))


def _forecast_reserve(published: Published, row: ForecastReserveRow) -> Step:
    key = (row.forecast, row.issued_on, row.year, row.variant)
    judged = (
        each.direction
        for each in published.rows(ForecastVerdictRow)
        if (each.forecast, each.issued_on, each.year, each.variant) == key
    )
    way = next(judged, None)
    demand_mt = _in(way, row.demand_mt, row.demand_even_mt, row.demand_odd_mt)
    routed = (
        _routed(published, (row.forecast, row.variant, row.year), way) if row.latest_issue else []
    )
    parts: list[Step | None] = (
        [None, *routed]
        if routed
        else [
            published.input(ForecastRow, item_name(*key, each), ForecastRow.net_t)
            for each in (None, *([way] if way else DIRECTIONS))
        ]
    )
    text = Message("Forecast traffic = {value:.2f} Mt a year", value=demand_mt)
    if routed and published.scenario != CURRENT:
        parts.append(
            step(
                Message(
                    "That is on today's line. A scenario's stretches count by their own capacity"
                )
            )
        )
    if row.basis != "total":
        carried = _carried(published, way)
        text = Message(
            "Forecast traffic = {carried:.2f} + {added:.2f} = {value:.2f} Mt a year",
            carried=known(carried.value),
            added=demand_mt - known(carried.value),
            value=demand_mt,
        )
        parts.insert(0, carried)
        if way and parts[1]:
            parts.append(step(Message("Half of an addition that names no direction goes each way")))
    elif way and row.split_assumed:
        each_way = {each: _carried(published, each) for each in DIRECTIONS}
        text = Message(
            "Forecast traffic, at today's split of directions = {total:.2f} × {carried:.3f} / "
            "({even:.3f} + {odd:.3f}) = {value:.2f} Mt a year",
            total=row.demand_mt,
            carried=known(each_way[way].value),
            even=known(each_way["even"].value),
            odd=known(each_way["odd"].value),
            value=demand_mt,
        )
        parts += each_way.values()
    return _reserve(published, way, step(text, *parts))


def _routed(
    published: Published, case: tuple[object, ...], direction: Direction | None
) -> list[Step]:
    return [
        step(
            Message(
                "Flows routed in the {direction} direction: {routed:.2f} Mt on the busiest "
                "stretch, of which the network cannot carry {lost:.2f}. With the empties, and "
                "against the weakest stretch, they count as {value:.2f} Mt a year",
                direction=row.direction,
                routed=row.net_mt,
                lost=row.lost_mt,
                value=row.counted_mt,
            )
        )
        for row in published.results.rows(RoutedTrafficRow)
        if (row.forecast, row.variant, row.year) == case and direction in (None, row.direction)
    ]


def _reserve(published: Published, direction: Direction | None, traffic: Step) -> Step:
    can_carry = capacity(published, direction)
    values = {"capacity": known(can_carry.value), "traffic": known(traffic.value)}
    values["value"] = values["capacity"] - values["traffic"]
    text = Message("Reserve = {capacity:.2f} − {traffic:.2f} = {value:.2f} Mt a year", **values)
    if direction:
        text = Message(
            "Reserve ({direction}) = {capacity:.2f} − {traffic:.2f} = {value:.2f} Mt a year",
            direction=direction,
            **values,
        )
    return step(text, can_carry, traffic)


def _carried(published: Published, direction: Direction | None) -> Step:
    row = published.needed(UtilisationRow, "utilisation")[0]
    if direction and row.carried_even_mt is None and row.carried_odd_mt is None:
        text = Message(
            "Carried each way, taken as balanced = {both:.2f} / 2 = {value:.2f} Mt",
            both=row.carried_mt,
            value=row.carried_mt / 2,
        )
        return step(text, _carried(published, None))
    carried_mt = _in(direction, row.carried_mt, row.carried_even_mt, row.carried_odd_mt)
    if row.basis == ROUTED:
        text = Message("Today's routed flows = {value:.2f} Mt a year", value=carried_mt)
        return step(text, *_routed(published, (None, None, None), direction))
    text = Message("Carried in the last 12 months = {value:.2f} Mt", value=carried_mt)
    if row.since_month and row.basis == "step":
        text = Message(
            "Present rate, with the months before the step of {month} scaled by it = "
            "{value:.2f} Mt a year",
            month=f"{row.since_month:%Y-%m}",
            value=carried_mt,
        )
    elif row.since_month:
        text = Message(
            "Present rate since the opening in {month} = {tonnes:.3f} × 12 / {months} = "
            "{value:.2f} Mt a year",
            month=f"{row.since_month:%Y-%m}",
            tonnes=carried_mt * row.months / 12,
            months=row.months,
            value=carried_mt,
        )
    elif row.annualised:
        text = Message(
            "Carried in a year = the whole months' tonnes × 12 / {months} = {value:.2f} Mt",
            months=row.months,
            value=carried_mt,
        )
    months = published.inputs(FreightStatRow, without=OTHER_DIRECTION.get(direction))
    if row.statistics_old and row.last_month:
        months.insert(0, step(old_traffic(row.last_month, row.basis)))
    return step(text, *months)


def _verdicts(published: Published) -> Step:
    rows = {row.horizon: row for row in published.rows(VerdictRow)}
    if not rows:
        raise MissingInputError(
            Message("An earlier release made this run, and gave no verdict. Run the month again.")
        )
    text = Message(
        "Verdict: {today} today, {forecast} in the forecasts",
        today=labelled("verdict", rows["today"].verdict),
        forecast=labelled("verdict", rows["forecast"].verdict),
    )
    gaps = [step(row.reason) for row in published.rows(UnjudgedLimitRow)]
    return step(
        text,
        _verdict(published, rows["today"]),
        _verdict(published, rows["forecast"]),
        capacity(published) if published.rows(ResultingCapacityRow) else None,
        step(Message("Not judged, or judged on an assumption"), *gaps) if gaps else None,
    )


def _verdict(published: Published, row: VerdictRow) -> Step:
    text = Message("Today: {verdict}", verdict=row.verdict)
    reserve = None
    if row.horizon == "forecast":
        text = Message("In the forecasts: {verdict}", verdict=row.verdict)
    elif row.reserve_mt is not None:
        reserve = _reserve_today(published)
    for each in published.rows(ForecastReserveRow):
        key = (each.forecast, each.variant, each.year)
        if each.latest_issue and key == (row.forecast, row.variant, row.year):
            reserve = _forecast_reserve(published, each)
            text = Message(
                "In {year}, by {forecast} ({variant}), the hardest forecast: {verdict}",
                year=each.year,
                forecast=each.forecast,
                variant=each.variant,
                verdict=row.verdict,
            )
    checks = (each for each in published.rows(VerdictCheckRow) if each.horizon == row.horizon)
    # The capacity is derived once, below both verdicts.
    return step(text, *map(_check, checks), reserve and replace(reserve, parts=reserve.parts[1:]))


def _check(row: VerdictCheckRow) -> Step:
    if row.holds is None:
        return step(Message("Not checked: {reason}", reason=row.reason))
    if row.holds:
        return step(Message("Holds: {reason}", reason=row.reason))
    return step(Message("Fails: {reason}", reason=row.reason))
