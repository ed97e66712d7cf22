"""A section's utilisation and its reserve against each forecast, as result rows."""

from dataclasses import replace
from datetime import date

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.months import add_months, days_in, last_day
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    MonthlyUtilisationRow,
    UtilisationRow,
)
from railcap_core.model.tables.facilities import FacilityRow
from railcap_core.model.tables.infrastructure import LINE_TABLES
from railcap_core.model.tables.routed import RoutedTrafficRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.studies.capacity import formulas
from railcap_core.studies.capacity.reserve import required_freight_pairs, reserve
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.throughput import StretchCapacity
from railcap_core.studies.capacity.traffic import (
    Demand,
    MonthTraffic,
    monthly_traffic,
)
from railcap_core.studies.demand.present import PresentTraffic
from railcap_core.studies.demand.routed import doubts
from railcap_core.studies.lines import stated_line
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    today = study.resulting.get(CURRENT)
    limit = today.capacity if today else None
    _record_traffic(study)
    _add_routed(study)
    _add_months(study, monthly_traffic(study.inputs.rows(FreightStatRow)), limit)
    if study.present or not study.inputs.added_by:  # a line that is not built has no statistics
        with study.noting_missing("utilisation"):
            _add_utilisation(study, study.present, limit)
    for demand in study.demands:
        with study.noting_missing("reserve"):
            for resulting in study.resulting.values():
                _add_reserve(study, resulting, demand)


def _record_traffic(study: Study) -> None:
    first_month = add_months(study.present.last_month if study.present else study.inputs.month, -11)
    for month in study.inputs.rows(FreightStatRow):
        if month.month >= first_month:
            study.record_used(month, without=[FreightStatRow.trains])
    for forecast in study.inputs.rows(ForecastRow):
        study.record_used(forecast, without=[ForecastRow.basis])


def _add_routed(study: Study) -> None:
    for each in study.inputs.routed:
        for direction, way in zip(DIRECTIONS, (each.even, each.odd), strict=True):
            study.add(
                RoutedTrafficRow(
                    forecast=each.forecast,
                    variant=each.variant,
                    year=each.year,
                    direction=direction,
                    net_mt=way.most_mt,
                    lost_mt=way.lost_mt,
                    counted_mt=way.counted_mt,
                )
            )
    for message in doubts(study.own_demands, study.inputs, study.present):
        study.warn("reserve", message)


def _add_utilisation(
    study: Study, year: PresentTraffic | None, limit: StretchCapacity | None
) -> None:
    if year is None:
        raise MissingInputError(
            Message(
                "{@freight_stats} has none of the 12 months to {month}.",
                month=f"{study.inputs.month:%Y-%m}",
            )
        )
    flow = year.flow
    row = UtilisationRow(
        carried_mt=flow.total_mt,
        carried_even_mt=flow.even_mt,
        carried_odd_mt=flow.odd_mt,
        months=year.months,
        annualised=year.months < 12,
        illustrative=year.illustrative,
        basis=year.basis,
        since_month=year.since,
        last_month=year.last_month,
        statistics_old=year.is_old,
        reported_mt=year.reported_mt,
        busiest_stretch_mt=flow.busiest_stretch_mt,
    )
    if limit:
        spare = reserve(limit, flow)
        row = replace(
            row,
            carrying_mt=limit.carrying_mt,
            carrying_even_mt=limit.carrying_even_mt,
            carrying_odd_mt=limit.carrying_odd_mt,
            utilisation_pct=formulas.utilisation_pct(flow.total_mt, limit.carrying_mt),
            utilisation_even_pct=formulas.utilisation_pct(flow.even_mt, limit.carrying_even_mt),
            utilisation_odd_pct=formulas.utilisation_pct(flow.odd_mt, limit.carrying_odd_mt),
            reserve_mt=spare.total_mt,
            reserve_even_mt=spare.even_mt,
            reserve_odd_mt=spare.odd_mt,
        )
    study.add(row)
    if (flow.even_mt is None) != (flow.odd_mt is None):
        message = Message("{@freight_stats} gives one direction only; the other is not counted.")
        study.warn("utilisation", message)


def _add_months(study: Study, traffic: list[MonthTraffic], limit: StretchCapacity | None) -> None:
    changes = sorted(
        {
            row.provenance.valid_from or date.min
            for table in (*LINE_TABLES, FacilityRow)
            for row in study.inputs.rows(table)
        }
    )
    daily_t = {day: _daily_capacity_t(study, day) for day in changes} if limit else {}
    for each in traffic:
        in_force = [day for day in changes if day <= last_day(each.month)]
        daily = daily_t.get(in_force[-1]) if in_force else None
        even_t, odd_t = (t * days_in(each.month) for t in daily) if daily else (None, None)
        capacity_t = None if even_t is None or odd_t is None else even_t + odd_t
        study.add(
            MonthlyUtilisationRow(
                traffic_month=each.month,
                net_t=each.net_t,
                net_even_t=each.even_t,
                net_odd_t=each.odd_t,
                capacity_t=capacity_t,
                utilisation_pct=formulas.utilisation_pct(each.net_t, capacity_t),
                utilisation_even_pct=formulas.utilisation_pct(each.even_t, even_t),
                utilisation_odd_pct=formulas.utilisation_pct(each.odd_t, odd_t),
                illustrative=each.illustrative,
            )
        )


def _daily_capacity_t(study: Study, day: date) -> tuple[float, float] | None:
    """Net tonnes a day each way, on the line as it stood then; None before it was described."""
    try:
        resulting = ResultingCapacity(stated_line(study.inputs, CURRENT, day))
    except MissingInputError:
        return None
    limit, norms = resulting.capacity, resulting.line.norms
    even_t, odd_t = (
        formulas.daily_net_t(limit.freight_pairs, gross_t, norms.net_share(way))
        for way, gross_t in zip(DIRECTIONS, (limit.weight_even_t, limit.weight_odd_t), strict=True)
    )
    return even_t, odd_t


def _add_reserve(study: Study, resulting: ResultingCapacity, demand: Demand) -> None:
    line, limit = resulting.line, resulting.capacity
    flow = demand.flow and resulting.counted(demand.flow)
    if flow is None:
        raise MissingInputError(
            Message(
                "The forecast {forecast} adds to today's traffic, which {@freight_stats} lacks.",
                forecast=demand.forecast,
            )
        )
    spare = reserve(limit, flow)
    needed = required_freight_pairs(line, flow)
    study.add(
        ForecastReserveRow(
            scenario=line.scenario,
            forecast=demand.forecast,
            issued_on=demand.issued_on,
            variant=demand.variant,
            year=demand.year,
            basis=demand.basis,
            forecast_mt=demand.forecast_mt,
            demand_mt=flow.total_mt,
            demand_even_mt=flow.even_mt,
            demand_odd_mt=flow.odd_mt,
            carrying_mt=limit.carrying_mt,
            fits=spare.fits,
            required_freight_pairs=needed,
            required_pairs=None
            if needed is None
            else formulas.required_pairs(
                needed, limit.removed_pairs, line.norms.on(limit.stretch.tracks).fill_limit
            ),
            split_assumed=flow.is_divided and not demand.stated.is_divided,
            busiest_stretch_mt=flow.busiest_stretch_mt,
            latest_issue=demand.latest_issue,
            illustrative=demand.illustrative,
            reserve_mt=spare.total_mt,
            reserve_even_mt=spare.even_mt,
            reserve_odd_mt=spare.odd_mt,
        )
    )
