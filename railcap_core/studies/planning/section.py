"""A section's upgrade programme for each variant of its latest forecasts, as result rows."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.planning import (
    MeasureRow,
    PlanOptionsRow,
    UpgradeMeasureRow,
    UpgradePlanRow,
    UpgradeYearRow,
)
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.capacity.reserve import reserve
from railcap_core.studies.capacity.throughput import limiting, line_capacity
from railcap_core.studies.capacity.traffic import (
    Demand,
    Flow,
    demands,
    monthly_traffic,
    year_traffic,
)
from railcap_core.studies.planning.catalogue import TOPIC, read_measures
from railcap_core.studies.planning.demand import yearly_flows
from railcap_core.studies.planning.measures import Measure
from railcap_core.studies.planning.outcome import find_outcome
from railcap_core.studies.planning.programme import Programme, find_programme, years_to_reach
from railcap_core.studies.planning.solver import discounted_cost
from railcap_core.studies.study import Study

Variants = dict[tuple[str, str], list[Demand]]  # by forecast and variant


def calculate(study: Study) -> None:
    if study.inputs.has(MeasureRow):
        add_plans(study, variants_ahead(study.inputs))


def variants_ahead(inputs: SectionInputs) -> Variants:
    """The variants of the latest issues that reach beyond the run's year."""
    variants: Variants = defaultdict(list)
    for demand in demands(inputs.rows(ForecastRow), _today(inputs)[0]):
        if demand.latest_issue:
            variants[demand.forecast, demand.variant].append(demand)
    return {key: years for key, years in variants.items() if years[-1].year > inputs.month.year}


def add_plans(study: Study, variants: Variants, discount_rate: float | None = None) -> None:
    if not variants:
        raise MissingInputError(
            Message(
                "forecasts has no year after {year}, so there is nothing to plan upgrades for.",
                year=study.inputs.month.year,
            )
        )
    line_capacity(study.current_line())  # raises what today's line lacks
    measures = read_measures(study)
    options = study.inputs.resolve_one(PlanOptionsRow)
    study.record_used(options)
    if discount_rate is not None:
        options = replace(options, discount_rate=discount_rate)
    for stated in variants.values():
        with study.noting_missing(TOPIC):
            _add_plan(study, measures, stated, options)


def _today(inputs: SectionInputs) -> tuple[Flow | None, bool]:
    """The last 12 months' traffic, and whether it is made up."""
    year = year_traffic(monthly_traffic(inputs.rows(FreightStatRow)), inputs.month)
    return (year.flow, year.illustrative) if year else (None, False)


def _add_plan(
    study: Study, measures: Sequence[Measure], stated: Sequence[Demand], options: PlanOptionsRow
) -> None:
    inputs, today, rate = study.inputs, study.current_line(), options.discount_rate
    flow_today, made_up_today = _today(inputs)
    known = _stated_flows(stated)
    flows = yearly_flows(known, flow_today, inputs.month.year, options.demand_growth)
    programme = find_programme(today, measures, list(flows.values()), rate)
    measure_rows = _measure_rows(stated[0], today, measures, programme, min(flows), rate)
    today_mt = limiting(line_capacity(today)).carrying_mt
    years = _year_rows(stated, today, programme, flows, today_mt)
    for row in (*measure_rows, *years):
        study.add(row)

    short = [row.year for row in years if row.fits is False]
    waits = [years_to_reach(today, measures, flows[year] or Flow(0)) for year in short]
    ready = {y: None if n is None else min(flows) + n for y, n in zip(short, waits, strict=True)}
    outcome, in_words = find_outcome(years, ready)
    rows = [*inputs.rows(MeasureRow), *inputs.rows(PlanOptionsRow)]
    study.add(
        UpgradePlanRow(
            forecast=stated[0].forecast,
            variant=stated[0].variant,
            issued_on=stated[0].issued_on,
            outcome=outcome,
            verdict=in_words,
            first_year=min(flows),
            last_year=max(flows),
            short_year=min(short, default=None),
            currency=min(row.currency for row in inputs.rows(MeasureRow)),
            cost=math.fsum(row.cost for row in measure_rows),
            discounted_cost=math.fsum(row.discounted_cost for row in measure_rows),
            discount_rate=rate,
            demand_growth=options.demand_growth,
            carrying_today_mt=today_mt,
            carrying_mt=years[-1].carrying_mt,
            demand_mt=known[max(known)].total_mt,
            exact=programme.exact,
            illustrative=made_up_today
            or any(demand.illustrative for demand in stated)
            or any(each.provenance.illustrative for each in rows),
        )
    )


def _stated_flows(stated: Sequence[Demand]) -> dict[int, Flow]:
    flows = {demand.year: demand.flow for demand in stated if demand.flow}
    if len(flows) < len(stated):
        raise MissingInputError(
            Message(
                "The forecast {forecast} adds to today's traffic, which freight_stats lacks.",
                forecast=stated[0].forecast,
            )
        )
    return flows


def _measure_rows(
    demand: Demand,
    today: Line,
    measures: Sequence[Measure],
    programme: Programme,
    first_year: int,
    rate: float,
) -> list[UpgradeMeasureRow]:
    service_years = programme.service_years
    chosen = [measure for measure in measures if measure in service_years]
    chosen.sort(
        key=lambda measure: (
            service_years[measure],
            -1 if measure.stretch is None else measure.stretch,
        )
    )
    rows = []
    for position, measure in enumerate(chosen, 1):
        stretch = None if measure.stretch is None else today.stretches[measure.stretch]
        rows.append(
            UpgradeMeasureRow(
                forecast=demand.forecast,
                variant=demand.variant,
                position=position,
                year=first_year + service_years[measure],
                start_year=first_year + service_years[measure] - measure.lead_years,
                measure=measure.name,
                kind=measure.kind,
                from_station=stretch.from_station if stretch else None,
                to_station=stretch.to_station if stretch else None,
                cost=measure.cost,
                discounted_cost=discounted_cost(measure, service_years[measure], rate),
                caveat=measure.caveat,
            )
        )
    return rows


def _year_rows(
    stated: Sequence[Demand],
    today: Line,
    programme: Programme,
    flows: dict[int, Flow | None],
    before_mt: float,
) -> list[UpgradeYearRow]:
    """A year's measures are one step, since two of them may add nothing apart."""
    rows = []
    for index, ((year, flow), limit) in enumerate(
        zip(flows.items(), programme.limits, strict=True)
    ):
        capacity, stretch = limit.capacity, today.stretches[limit.stretch]
        costs = [
            measure.cost for measure, first in programme.service_years.items() if first == index
        ]
        cost, added_mt = math.fsum(costs), capacity.carrying_mt - before_mt
        added_t = added_mt * TONNES_PER_MT
        rows.append(
            UpgradeYearRow(
                forecast=stated[0].forecast,
                variant=stated[0].variant,
                year=year,
                demand_mt=flow.total_mt if flow else None,
                demand_even_mt=flow.even_mt if flow else None,
                demand_odd_mt=flow.odd_mt if flow else None,
                stated=any(demand.year == year for demand in stated),
                carrying_mt=capacity.carrying_mt,
                carrying_even_mt=capacity.carrying_even_mt,
                carrying_odd_mt=capacity.carrying_odd_mt,
                freight_pairs=capacity.freight_pairs,
                limiting_from=stretch.from_station,
                limiting_to=stretch.to_station,
                fits=reserve(capacity, flow).fits if flow else None,
                cost=cost if costs else None,
                added_mt=added_mt if costs else None,
                cost_per_added_t=cost / added_t if costs and added_t > 1 else None,
            )
        )
        before_mt = capacity.carrying_mt
    return rows
