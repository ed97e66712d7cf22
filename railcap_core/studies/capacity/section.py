"""A section's capacity in every scenario, its utilisation and its reserve, as result rows."""

from dataclasses import replace
from datetime import date

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.months import add_months, days_in, last_day
from railcap_core.model.build_line import build_line
from railcap_core.model.line import Line
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    MonthlyUtilisationRow,
    SectionCapacityRow,
    SectionStationRow,
    ServiceRemovalRow,
    StretchCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.infrastructure import LINE_TABLES
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.studies.capacity import formulas
from railcap_core.studies.capacity.reserve import required_freight_pairs, reserve
from railcap_core.studies.capacity.throughput import (
    StretchCapacity,
    headway_min,
    limiting,
    line_capacity,
    removal,
    removed_pairs,
)
from railcap_core.studies.capacity.traffic import (
    Demand,
    MonthTraffic,
    YearTraffic,
    demands,
    monthly_traffic,
    year_traffic,
)
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    limits: dict[str, StretchCapacity] = {}
    for scenario, line in study.lines.items():
        _add_line(study, line)
        with study.noting_missing("capacity", scenario):
            limits[scenario] = _add_capacity(study, line)
    traffic = monthly_traffic(study.inputs.rows(FreightStatRow))
    year = year_traffic(traffic, study.inputs.month)
    _record_traffic(study)
    _add_months(study, traffic, limits.get(CURRENT))
    with study.noting_missing("utilisation"):
        _add_utilisation(study, year, limits.get(CURRENT))
    for demand in demands(study.inputs.rows(ForecastRow), year.flow if year else None):
        with study.noting_missing("reserve"):
            for scenario, limit in limits.items():
                _add_reserve(study, study.lines[scenario], limit, demand)


def _add_line(study: Study, line: Line) -> None:
    for position, station in enumerate(line.stations, 1):
        study.add(
            SectionStationRow(
                scenario=line.scenario,
                position=position,
                station=station.name,
                code=station.code,
                km=station.km,
                tracks=station.tracks,
                track_length_m=station.track_length_m,
            )
        )
    for table in LINE_TABLES:
        for row in study.inputs.resolve(table, line.scenario):
            study.record_used(row, line.scenario)
    for service in line.services:
        if service.pairs and service.removal is None and service.headway_min is None:
            message = Message(
                "Heavy trains have neither a removal nor a headway in services, so each is taken "
                "to need one ordinary path."
            )
            study.warn("capacity", message, line.scenario)


def _record_traffic(study: Study) -> None:
    first_month = add_months(study.inputs.month, -11)
    for month in study.inputs.rows(FreightStatRow):
        if month.month >= first_month:
            study.record_used(month, without=[FreightStatRow.trains])
    for forecast in study.inputs.rows(ForecastRow):
        study.record_used(forecast, without=[ForecastRow.basis])


def _add_capacity(study: Study, line: Line) -> StretchCapacity:
    norms = line.norms
    capacities = line_capacity(line)
    limit = limiting(capacities)
    if limit.pairs > min(each.pairs for each in capacities) + formulas.ROUNDING_SLACK:
        message = Message(
            "The heavy trains' one headway costs more paths on quicker stretches, so one of those "
            "limits the section. If they are quicker there too, give their removal instead."
        )
        study.warn("capacity", message, line.scenario)
    for position, capacity in enumerate(capacities, 1):
        stretch = capacity.stretch
        follows = stretch.tracks > 1 or stretch.packet_share > 0
        study.add(
            StretchCapacityRow(
                scenario=line.scenario,
                position=position,
                from_station=stretch.from_station,
                to_station=stretch.to_station,
                length_km=stretch.length_km,
                tracks=stretch.tracks,
                blocks=stretch.blocks,
                packet_share=stretch.packet_share,
                running_even_min=stretch.running_min("even"),
                running_odd_min=stretch.running_min("odd"),
                headway_even_min=headway_min(norms, stretch, "even") if follows else None,
                headway_odd_min=headway_min(norms, stretch, "odd") if follows else None,
                intervals_min=capacity.intervals_min,
                period_min=capacity.period_min,
                mean_period_min=capacity.mean_period_min,
                limiting=capacity is limit,
                pairs=capacity.pairs,
                freight_pairs=capacity.freight_pairs,
                removed_pairs=capacity.removed_pairs,
                weight_even_t=capacity.weight_even_t,
                weight_odd_t=capacity.weight_odd_t,
                carrying_mt=capacity.carrying_mt,
                carrying_even_mt=capacity.carrying_even_mt,
                carrying_odd_mt=capacity.carrying_odd_mt,
            )
        )
    study.add(
        SectionCapacityRow(
            scenario=line.scenario,
            limiting_from=limit.stretch.from_station,
            limiting_to=limit.stretch.to_station,
            usable_min=formulas.usable_min(norms.window_min, norms.reliability),
            net_gross_ratio=norms.net_gross_ratio,
            unevenness=norms.unevenness,
            fill_limit=norms.fill_limit,
            length_km=line.length_km,
            based_on=[None, *study.inputs.chain(line.scenario)][-2],
            own_rows=line.scenario in study.inputs.scenarios_with_rows,
            pairs=limit.pairs,
            freight_pairs=limit.freight_pairs,
            removed_pairs=limit.removed_pairs,
            weight_even_t=limit.weight_even_t,
            weight_odd_t=limit.weight_odd_t,
            carrying_mt=limit.carrying_mt,
            carrying_even_mt=limit.carrying_even_mt,
            carrying_odd_mt=limit.carrying_odd_mt,
        )
    )
    for service in line.services:
        study.add(
            ServiceRemovalRow(
                scenario=line.scenario,
                train_class=service.train_class,
                pairs=service.pairs,
                removal=removal(norms, limit.stretch, service),
                removed_pairs=removed_pairs(norms, limit.stretch, service),
            )
        )
    return limit


def _add_utilisation(study: Study, year: YearTraffic | None, limit: StretchCapacity | None) -> None:
    if year is None:
        raise MissingInputError(
            Message(
                "freight_stats has none of the 12 months to {month}.",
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
        message = Message("freight_stats gives one direction only; the other is not counted.")
        study.warn("utilisation", message)


def _add_months(study: Study, traffic: list[MonthTraffic], limit: StretchCapacity | None) -> None:
    changes = sorted(
        {
            row.provenance.valid_from or date.min
            for table in LINE_TABLES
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
        line = build_line(study.inputs, CURRENT, day)
        limit = limiting(line_capacity(line))
    except MissingInputError:
        return None
    even_t, odd_t = (
        formulas.daily_net_t(limit.freight_pairs, gross_t, line.norms.net_gross_ratio)
        for gross_t in (limit.weight_even_t, limit.weight_odd_t)
    )
    return even_t, odd_t


def _add_reserve(study: Study, line: Line, limit: StretchCapacity, demand: Demand) -> None:
    flow = demand.flow
    if flow is None:
        raise MissingInputError(
            Message(
                "The forecast {forecast} adds to today's traffic, which freight_stats lacks.",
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
            required_pairs=formulas.required_pairs(
                needed, limit.removed_pairs, line.norms.fill_limit
            ),
            latest_issue=demand.latest_issue,
            illustrative=demand.illustrative,
            reserve_mt=spare.total_mt,
            reserve_even_mt=spare.even_mt,
            reserve_odd_mt=spare.odd_mt,
        )
    )
