"""What plans are made for: each variant, today's traffic where it is short, and all at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.tables.planning import ALL_FORECASTS, TODAYS_TRAFFIC, PlanOptionsRow
from railcap_core.studies.capacity.reserve import fits
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.traffic import Demand, Flow
from railcap_core.studies.planning.catalogue import TOPIC
from railcap_core.studies.planning.demand import envelope, yearly_flows
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.planning.rows import given
from railcap_core.studies.study import Study

Variants = dict[tuple[str, str], list[Demand]]  # by forecast and variant
Flows = dict[int, Flow | None]  # by year; None where it is not known


@dataclass(frozen=True)
class Task:
    forecast: str
    variant: str
    issued_on: date
    flows: Flows
    stated_years: frozenset[int]
    illustrative: bool

    @property
    def last_flow(self) -> Flow:
        return given(self.flows[max(self.flows)])


def variants_ahead(study: Study) -> Variants:
    """The variants of the latest issues that reach beyond the run's year."""
    variants: Variants = defaultdict(list)
    for demand in study.demands:
        if demand.latest_issue:
            variants[demand.forecast, demand.variant].append(demand)
    this_year = study.inputs.month.year
    return {key: years for key, years in variants.items() if years[-1].year > this_year}


def find_tasks(
    study: Study, planner: Planner, variants: Variants, growth: str, *, with_today: bool
) -> list[Task]:
    today = _short_today(study, planner) if with_today else None
    if not (variants or today):
        raise MissingInputError(
            Message(
                "{@forecasts} has no year after {year}, so there is nothing to plan upgrades for.",
                year=study.inputs.month.year,
            )
        )
    tasks = []
    for stated in variants.values():
        with study.noting_missing(TOPIC):
            tasks.append(_variant(study, stated, growth))
    if today and not any(_never_below(task, today.last_flow) for task in tasks):
        tasks.append(today)
    return tasks


def first_year_short(study: Study, today: ResultingCapacity) -> int | None:
    """Over every year that a plan counts, stated or not, whether or not there are measures."""
    growth = study.inputs.resolve_one(PlanOptionsRow).demand_growth
    years = (
        year
        for stated in variants_ahead(study).values()
        if all(each.flow for each in stated)
        for year, flow in _variant(study, stated, growth).flows.items()
        if flow and not fits(today, flow)
    )
    return min(years, default=None)


def all_at_once(study: Study, planner: Planner, tasks: Sequence[Task]) -> Task:
    """The most that any task asks in each year. It goes on until the cure can be ready."""
    years = sorted({year for task in tasks for year in task.flows})
    flows = {year: envelope(task.flows.get(year) for task in tasks) for year in years}
    return Task(
        *ALL_FORECASTS,
        study.inputs.month,
        _until_ready(planner, flows),
        frozenset(year for task in tasks for year in task.stated_years),
        any(task.illustrative for task in tasks),
    )


def _variant(study: Study, stated: Sequence[Demand], growth: str) -> Task:
    present, first = study.present, stated[0]
    if any(demand.flow is None for demand in stated):
        raise MissingInputError(
            Message(
                "The forecast {forecast} adds to today's traffic, which {@freight_stats} lacks.",
                forecast=first.forecast,
            )
        )
    # What was carried outranks what was forecast for the years that have ended.
    known = {
        demand.year: given(demand.flow)
        for demand in stated
        if present is None or demand in study.coming_demands
    }
    opens_in = min(filter(None, (demand.opens_in for demand in stated)), default=None)
    today = present.flow if present else None
    return Task(
        first.forecast,
        first.variant,
        first.issued_on,
        yearly_flows(known, today, study.inputs.month.year, growth, opens_in),
        frozenset(known),
        bool(present and present.illustrative) or any(each.illustrative for each in stated),
    )


def _short_today(study: Study, planner: Planner) -> Task | None:
    """Today's traffic and that forecast for this year, held level, if the line is short of it."""
    present, month = study.present, study.inputs.month
    if present and present.is_old:
        present = None
    now = [each for each in study.coming_demands if each.year == month.year]
    flow = envelope([present.flow if present else None, *(each.flow for each in now)])
    if flow is None or planner.fits((), flow):
        return None
    flows = _until_ready(planner, {month.year + 1: flow})
    made_up = bool(present and present.illustrative) or any(each.illustrative for each in now)
    return Task(*TODAYS_TRAFFIC, month, flows, frozenset(), made_up)


def _never_below(task: Task, flow: Flow) -> bool:
    return all(envelope([each, flow]) == each for each in task.flows.values())


def _until_ready(planner: Planner, flows: Flows) -> Flows:
    """Holds the demand level beyond the last year, where its cure cannot be ready by then."""
    first, last = min(flows), max(flows)
    most = given(envelope(flows.values()))
    if first + planner.longest_lead <= last or planner.fits((), most):
        return flows
    wait = planner.years_to_reach(most)
    ready = first + (planner.longest_lead if wait is None else wait)
    return flows | dict.fromkeys(range(last + 1, ready + 1), flows[last])
