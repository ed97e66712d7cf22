"""A section's upgrade programme for each variant of its latest forecasts, as result rows."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.inputs import Resolved, SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.planning import PlanOptionsRow
from railcap_core.model.tables.spec import Row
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
from railcap_core.studies.planning.catalogue import TOPIC, read_offers
from railcap_core.studies.planning.demand import yearly_flows
from railcap_core.studies.planning.offers import Offer
from railcap_core.studies.planning.programme import Programme, find_programme, years_to_reach
from railcap_core.studies.planning.solver import discounted_cost
from railcap_core.studies.planning.verdict import judge
from railcap_core.studies.study import Study

Variants = dict[tuple[str, str], list[Demand]]  # by forecast and variant


def calculate(study: Study) -> None:
    if study.inputs.rows("measures"):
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
    offers = read_offers(study)
    options = study.inputs.resolve_one(PlanOptionsRow.TABLE.name)
    study.record_used(options)
    if discount_rate is not None:
        options = replace(options, values={**options.values, "discount_rate": discount_rate})
    for stated in variants.values():
        with study.noting_missing(TOPIC):
            _add_plan(study, offers, stated, options)


def _today(inputs: SectionInputs) -> tuple[Flow | None, bool]:
    """The last 12 months' traffic, and whether it is made up."""
    year = year_traffic(monthly_traffic(inputs.rows(FreightStatRow)), inputs.month)
    return (year.flow, year.illustrative) if year else (None, False)


def _add_plan(
    study: Study, offers: Sequence[Offer], stated: Sequence[Demand], options: Resolved
) -> None:
    inputs, today, rate = study.inputs, study.current_line(), options["discount_rate"]
    key = {"forecast": stated[0].forecast, "variant": stated[0].variant}
    flow_today, made_up_today = _today(inputs)
    known = _stated_flows(stated)
    flows = yearly_flows(known, flow_today, inputs.month.year, options["demand_growth"])
    programme = find_programme(today, offers, list(flows.values()), rate)
    measures = _measure_rows(today, offers, programme, min(flows), rate)
    today_mt = limiting(line_capacity(today)).carrying_mt
    years = _year_rows(today, programme, flows, today_mt)
    for row in measures:
        study.add("upgrade_measures", **key, **row)
    for row in years:
        study.add("upgrade_years", **key, **row, stated=row["year"] in known)

    short = [row["year"] for row in years if row["fits"] is False]
    waits = [years_to_reach(today, offers, flows[year] or Flow(0)) for year in short]
    ready = {y: None if n is None else min(flows) + n for y, n in zip(short, waits, strict=True)}
    outcome, verdict = judge(years, ready)
    rows = [*inputs.rows("measures"), *inputs.rows(PlanOptionsRow.TABLE.name)]
    study.add(
        "upgrade_plans",
        **key,
        issued_on=stated[0].issued_on,
        outcome=outcome,
        verdict=verdict,
        first_year=min(flows),
        last_year=max(flows),
        short_year=min(short, default=None),
        currency=min(row["currency"] for row in inputs.rows("measures")),
        cost=math.fsum(row["cost"] for row in measures),
        discounted_cost=math.fsum(row["discounted_cost"] for row in measures),
        discount_rate=rate,
        demand_growth=options["demand_growth"],
        carrying_today_mt=today_mt,
        carrying_mt=years[-1]["carrying_mt"],
        demand_mt=years[-1]["demand_mt"],
        exact=programme.exact,
        illustrative=made_up_today
        or any(demand.illustrative for demand in stated)
        or any(row.get("illustrative") for row in rows),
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
    today: Line, offers: Sequence[Offer], programme: Programme, first_year: int, rate: float
) -> list[Row]:
    timing = programme.timing
    chosen = [offer for offer in offers if offer in timing]
    chosen.sort(key=lambda offer: (timing[offer], -1 if offer.stretch is None else offer.stretch))
    rows: list[Row] = []
    for position, offer in enumerate(chosen, 1):
        stretch = None if offer.stretch is None else today.stretches[offer.stretch]
        rows.append(
            {
                "position": position,
                "year": first_year + timing[offer],
                "start_year": first_year + timing[offer] - offer.lead_years,
                "measure": offer.measure,
                "kind": offer.kind,
                "from_station": stretch and stretch.from_station,
                "to_station": stretch and stretch.to_station,
                "cost": offer.cost,
                "discounted_cost": discounted_cost(offer, timing[offer], rate),
                "caveat": offer.caveat,
            }
        )
    return rows


def _year_rows(
    today: Line, programme: Programme, flows: dict[int, Flow | None], before_mt: float
) -> list[Row]:
    rows: list[Row] = []
    for index, ((year, flow), limit) in enumerate(
        zip(flows.items(), programme.limits, strict=True)
    ):
        capacity, stretch = limit.capacity, today.stretches[limit.stretch]
        costs = [offer.cost for offer, first in programme.timing.items() if first == index]
        rows.append(
            {
                "year": year,
                "demand_mt": flow and flow.total_mt,
                "demand_even_mt": flow and flow.even_mt,
                "demand_odd_mt": flow and flow.odd_mt,
                "carrying_mt": capacity.carrying_mt,
                "carrying_even_mt": capacity.carrying_even_mt,
                "carrying_odd_mt": capacity.carrying_odd_mt,
                "freight_pairs": capacity.freight_pairs,
                "limiting_from": stretch.from_station,
                "limiting_to": stretch.to_station,
                "fits": flow and reserve(capacity, flow).fits,
                **_step_cells(costs, capacity.carrying_mt - before_mt),
            }
        )
        before_mt = capacity.carrying_mt
    return rows


def _step_cells(costs: Sequence[float], added_mt: float) -> dict[str, Any]:
    """A year's measures are one step, since two of them may add nothing apart."""
    if not costs:
        return {"cost": None}
    cost = math.fsum(costs)
    per_t = cost / (added_mt * TONNES_PER_MT) if added_mt > 1 / TONNES_PER_MT else None
    return {"cost": cost, "added_mt": added_mt, "cost_per_added_t": per_t}
