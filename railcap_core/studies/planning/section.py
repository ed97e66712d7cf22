"""A section's upgrade programme for each variant of its latest forecasts, as result rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

from railcap_core.model.line import Line
from railcap_core.model.tables.planning import (
    MeasureRow,
    PlanOptionsRow,
    UpgradeMeasureRow,
    UpgradePlanRow,
    UpgradeYearRow,
)
from railcap_core.model.tables.resulting import STRETCH
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.capacity.limit_reasons import fullest_stretch, place_and_reason
from railcap_core.studies.capacity.reserve import fits
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning.catalogue import read_measures
from railcap_core.studies.planning.measures import Measure, stations_of
from railcap_core.studies.planning.outcome import find_outcome
from railcap_core.studies.planning.programme import Planner, Programme
from railcap_core.studies.planning.rows import given
from railcap_core.studies.planning.solver import discounted_cost
from railcap_core.studies.planning.tasks import (
    Task,
    Variants,
    all_at_once,
    find_tasks,
    variants_ahead,
)
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    if study.inputs.has(MeasureRow):
        add_plans(study)


def add_plans(
    study: Study, only: Variants | None = None, discount_rate: float | None = None
) -> None:
    """A plan for each variant. Unless ``only`` some are asked for, one plan covers all traffic."""
    planner = Planner(study.current_line(), read_measures(study))
    options = study.inputs.resolve_one(PlanOptionsRow)
    study.record_used(options)
    if discount_rate is not None:
        options = replace(options, discount_rate=discount_rate)
    variants = variants_ahead(study) if only is None else only
    tasks = find_tasks(study, planner, variants, options.demand_growth, with_today=only is None)
    programmes = [_programme(planner, task, options) for task in tasks]
    covering = None
    if tasks and only is None:
        whole = all_at_once(study, planner, tasks)
        covers = (t for t, p in zip(tasks, programmes, strict=True) if _covers(t, p, whole))
        if (covering := next(covers, whole)) is whole:
            tasks.append(whole)
            programmes.append(_programme(planner, whole, options))
    for task, programme in zip(tasks, programmes, strict=True):
        _add_plan(study, planner, task, programme, options, task is covering)


def _programme(planner: Planner, task: Task, options: PlanOptionsRow) -> Programme:
    return planner.programme(list(task.flows.values()), options.discount_rate)


def _covers(task: Task, programme: Programme, whole: Task) -> bool:
    """A programme that is the cheapest for a part, and carries the whole, is the whole's too."""
    return task.flows == whole.flows or (
        task.flows.keys() == whole.flows.keys()
        and all(
            flow is None or fits(line.resulting, flow)
            for flow, line in zip(whole.flows.values(), programme.lines, strict=True)
        )
    )


def _add_plan(
    study: Study,
    planner: Planner,
    task: Task,
    programme: Programme,
    options: PlanOptionsRow,
    covers_all: bool,
) -> None:
    inputs, today, rate, flows = study.inputs, planner.today, options.discount_rate, task.flows
    measure_rows = _measure_rows(task, today, planner.measures, programme, min(flows), rate)
    today_mt = planner.upgraded(()).resulting.capacity.carrying_mt
    years = _year_rows(task, today, programme, today_mt)
    for row in (*measure_rows, *years):
        study.add(row)

    short = [row.year for row in years if row.fits is False]
    waits = [planner.years_to_reach(flows[year] or Flow(0)) for year in short]
    ready = {y: None if n is None else min(flows) + n for y, n in zip(short, waits, strict=True)}
    outcome, in_words = find_outcome(years, ready)
    rows = [*inputs.rows(MeasureRow), *inputs.rows(PlanOptionsRow)]
    study.add(
        UpgradePlanRow(
            forecast=task.forecast,
            variant=task.variant,
            issued_on=task.issued_on,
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
            demand_mt=given(years[-1].demand_mt),
            exact=programme.exact,
            illustrative=task.illustrative or any(each.provenance.illustrative for each in rows),
            covers_all=covers_all,
        )
    )


def _measure_rows(
    task: Task,
    today: Line,
    measures: Sequence[Measure],
    programme: Programme,
    first_year: int,
    rate: float,
) -> list[UpgradeMeasureRow]:
    service_years = programme.service_years
    chosen = [measure for measure in measures if measure in service_years]
    chosen.sort(key=lambda measure: (service_years[measure], measure.place or ()))
    rows = []
    for position, measure in enumerate(chosen, 1):
        from_station, to_station = stations_of(today, measure.place)
        rows.append(
            UpgradeMeasureRow(
                forecast=task.forecast,
                variant=task.variant,
                position=position,
                year=first_year + service_years[measure],
                start_year=first_year + service_years[measure] - measure.lead_years,
                measure=measure.name,
                kind=measure.kind,
                from_station=from_station,
                to_station=to_station,
                cost=measure.cost,
                discounted_cost=discounted_cost(measure, service_years[measure], rate),
                caveat=measure.caveat,
            )
        )
    return rows


def _year_rows(
    task: Task, today: Line, programme: Programme, before_mt: float
) -> list[UpgradeYearRow]:
    """A year's measures are one step, since two of them may add nothing apart."""
    rows = []
    for index, ((year, asked), line) in enumerate(
        zip(task.flows.items(), programme.lines, strict=True)
    ):
        resulting, capacity = line.resulting, line.resulting.capacity
        flow = asked and resulting.counted(asked)
        limiting = line.fullest(asked)
        elsewhere = asked and resulting.fullest_elsewhere(asked)
        costs = [
            measure.cost for measure, first in programme.service_years.items() if first == index
        ]
        cost, added_mt = math.fsum(costs), capacity.carrying_mt - before_mt
        # A measure for a part of the traffic need not add to the weakest stretch.
        adds = bool(costs) and not (flow and flow.parts)
        added_t = added_mt * TONNES_PER_MT
        rows.append(
            UpgradeYearRow(
                forecast=task.forecast,
                variant=task.variant,
                year=year,
                demand_mt=flow.total_mt if flow else None,
                demand_even_mt=flow.even_mt if flow else None,
                demand_odd_mt=flow.odd_mt if flow else None,
                busiest_stretch_mt=flow.busiest_stretch_mt if flow else None,
                stated=year in task.stated_years,
                carrying_mt=capacity.carrying_mt,
                carrying_even_mt=capacity.carrying_even_mt,
                carrying_odd_mt=capacity.carrying_odd_mt,
                freight_pairs=capacity.freight_pairs,
                limiting_from=today.stretches[limiting[0]].from_station,
                limiting_to=today.stretches[limiting[-1]].to_station,
                fits=fits(resulting, flow) if flow else None,
                cost=cost if costs else None,
                added_mt=added_mt if adds else None,
                cost_per_added_t=cost / added_t if adds and added_t > 1 else None,
                limit_kind=STRETCH if elsewhere else resulting.binding.kind,
                limit_reason=fullest_stretch(resulting.stated, elsewhere)
                if elsewhere
                else place_and_reason(resulting.stated, resulting.binding)[1],
            )
        )
        before_mt = capacity.carrying_mt
    return rows
