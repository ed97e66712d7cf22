"""Each yard's simulated month, advice and decision chart, as result rows."""

from __future__ import annotations

import statistics
from collections import defaultdict
from datetime import datetime, time
from itertools import groupby
from typing import TYPE_CHECKING, Literal

import numpy as np

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message, in_a_row
from railcap_core.common.months import add_months
from railcap_core.model.tables.dispatch import YardRow
from railcap_core.model.tables.dispatch_results import (
    DecisionChartRow,
    DispatchAdviceRow,
    DispatchPolicyRow,
    DispatchTrainRow,
    TrainCostRow,
    YardStockRow,
)
from railcap_core.studies.dispatch.advice import Advice, advise
from railcap_core.studies.dispatch.arrivals import (
    ENOUGH_ARRIVALS,
    ENOUGH_H,
    Arrivals,
    estimate_arrivals,
)
from railcap_core.studies.dispatch.consists import Sidings
from railcap_core.studies.dispatch.costs import Costs, Parts, TrainCost
from railcap_core.studies.dispatch.hindsight import best_in_hindsight
from railcap_core.studies.dispatch.performance import performance_curve
from railcap_core.studies.dispatch.rule import action_by_rule, allowed_by_rule
from railcap_core.studies.dispatch.simulation import (
    Advised,
    Departure,
    PolicyResult,
    following_the_rule,
    never_mixing,
    result_of,
    simulate,
)
from railcap_core.studies.dispatch.wagons import Wagons, hours_of, moment_of, on_hand, wagons_in
from railcap_core.studies.dispatch.yard import (
    DISTRICT,
    MIXED,
    PICKUP,
    Yard,
    build_yard,
    halt_warnings,
    rates_for,
)
from railcap_core.studies.study import Study

if TYPE_CHECKING:
    import polars as pl

TOPIC = "dispatch"
_TRAINS_PICTURED = 12

PolicyName = Literal["separate", "rule", "advised", "hindsight"]


def calculate(study: Study) -> None:
    for row in study.inputs.resolve(YardRow):
        with study.noting_missing(TOPIC):
            _add_yard(study, row)


def yard_of(study: Study, row: YardRow) -> Yard:
    """Held to the train that can run on today's line."""
    stated = study.current_line()
    return build_yard(row, study.running_line(stated), stated)


def simulate_policies(
    sidings: Sidings, costs: Costs | None, history: Wagons, end_h: float
) -> dict[PolicyName, PolicyResult]:
    """Without costs there is no advice, and no best in hindsight."""
    departures: dict[PolicyName, list[Departure]] = {
        "separate": simulate(sidings, never_mixing(), end_h, may_mix=False),
        "rule": simulate(sidings, following_the_rule(sidings), end_h),
    }
    if costs:
        departures["advised"] = simulate(sidings, Advised(sidings, costs, history), end_h)
        departures["hindsight"] = best_in_hindsight(sidings, costs, end_h)
    return {policy: result_of(sidings, each, end_h, costs) for policy, each in departures.items()}


def advice_warnings(yard: Yard, costs: Costs | None, arrivals: Arrivals | None) -> list[Message]:
    found = list(yard.lowered)
    if arrivals is None:
        found.append(
            Message(
                "{yard} has too little history to estimate arrivals, so only the rule advises.",
                yard=yard.name,
            )
        )
    elif not arrivals.is_sure:
        found.append(
            Message(
                "{yard} has too little history for a sure estimate: {count} arrivals in {days:.1f} "
                "days, where {arrivals} arrivals and {enough} days are wanted.",
                arrivals=ENOUGH_ARRIVALS,
                yard=yard.name,
                count=len(arrivals.batches),
                days=arrivals.history_h / 24,
                enough=ENOUGH_H // 24,
            )
        )
    if costs and None in (costs.rates.kwh, costs.rates.gross_tkm):
        found.append(
            Message(
                "{@cost_rates} lacks {@cost_rates.kwh} or {@cost_rates.gross_tkm}, so the costs "
                "leave that part out."
            )
        )
    return found


def _add_yard(study: Study, row: YardRow) -> None:
    yard = yard_of(study, row)
    study.record_used(row)
    frame = study.inputs.frames.get("wagon_flows")
    flows = None if frame is None else frame.filter(frame["station"] == yard.name)
    month = study.inputs.month
    start, end = (datetime.combine(day, time()) for day in (month, add_months(month, 1)))
    history = None if flows is None else wagons_in(flows, yard)
    if (
        flows is None
        or history is None
        or not len(arrived := history.between(hours_of(start), hours_of(end)))
    ):
        raise MissingInputError(
            Message("{@wagon_flows} has no wagons at {yard} in this month.", yard=yard.name)
        )
    costs = None
    with study.noting_missing(TOPIC):
        costs = Costs(yard, rates_for(yard, study.inputs))
    for warning in halt_warnings(yard, set(flows["destination"].unique())):
        study.warn(TOPIC, warning)
    for point in performance_curve(yard, float(arrived.gross_t.mean())):
        study.add(point)
    sidings = Sidings(yard, arrived)
    results = simulate_policies(sidings, costs, history, hours_of(end))
    _add_policies(study, sidings, results, costs)
    shown = results.get("advised", results["rule"])
    _add_stock(study, sidings, shown.departures)
    # A history that stops early says nothing about the days after it.
    arrivals = estimate_arrivals(yard, history, float(arrived.arrived_h[-1]))
    for warning in advice_warnings(yard, costs, arrivals):
        study.warn(TOPIC, warning)
    waiting, basis = _waiting(flows, sidings, results["separate"], end)
    advice = advise(yard, waiting, hours_of(end), costs, arrivals)
    _add_advice(study, yard, advice, basis, costs, arrivals)
    values = advice.value_function
    _add_chart(study, yard, values.actions() if values else _rule_chart(yard))
    if costs:
        _add_train_costs(study, sidings, results, costs)


def _add_policies(
    study: Study, sidings: Sidings, results: dict[PolicyName, PolicyResult], costs: Costs | None
) -> None:
    station, separate = sidings.yard.name, results["separate"].cost
    for policy, result in results.items():
        saving = None if separate is None or result.cost is None else separate - result.cost
        study.add(
            DispatchPolicyRow(
                station=station,
                policy=policy,
                trains=len(result.departures),
                wagons=len(sidings.wagons),
                wagon_hours=result.wagon_hours,
                cost=result.cost,
                currency=costs.rates.currency if costs else None,
                mixed_trains=sum(each.consist.kind == MIXED for each in result.departures),
                wagons_left=result.wagons_left,
                saving=saving,
                saving_pct=100 * saving / separate if separate and saving is not None else None,
            )
        )
        for number, each in enumerate(result.departures, 1):
            study.add(
                DispatchTrainRow(
                    station=station,
                    policy=policy,
                    number=number,
                    departed_at=moment_of(each.at_h),
                    action=each.consist.kind,
                    pickup_wagons=each.consist.pickup,
                    district_wagons=each.consist.district,
                    gross_t=each.consist.gross_t,
                )
            )


def _add_stock(study: Study, sidings: Sidings, departures: list[Departure]) -> None:
    times, counts = np.unique(sidings.wagons.arrived_h, return_counts=True)
    pickups = np.diff(np.array(sidings.pickups_among_first)[[0, *counts.cumsum()]])
    changes = list(
        zip(
            times.tolist(),
            [0] * len(times),
            pickups.tolist(),
            (counts - pickups).tolist(),
            strict=True,
        )
    )
    changes += [(each.at_h, 1, -each.consist.pickup, -each.consist.district) for each in departures]
    start_h = (
        departures[-_TRAINS_PICTURED - 1].at_h if len(departures) > _TRAINS_PICTURED else -np.inf
    )
    pickup = district = 0
    for step, (at_h, _, more_pickup, more_district) in enumerate(sorted(changes), 1):
        pickup, district = pickup + more_pickup, district + more_district
        if at_h >= start_h:
            study.add(
                YardStockRow(
                    station=sidings.yard.name,
                    step=step,
                    changed_at=moment_of(at_h),
                    pickup_wagons=pickup,
                    district_wagons=district,
                )
            )


def _waiting(
    flows: pl.DataFrame, sidings: Sidings, separate: PolicyResult, end: datetime
) -> tuple[Wagons, str]:
    """The wagons on hand or, with no departures recorded, those that separate trains leave."""
    if flows["departed_at"].count():
        return wagons_in(on_hand(flows, end), sidings.yard), "departures"
    consists = [each.consist for each in separate.departures]
    pickups = sidings.pickups[sum(each.pickup for each in consists) :]
    districts = sidings.districts[sum(each.district for each in consists) :]
    return sidings.wagons[np.sort(np.concatenate([pickups, districts]))], "replay"


def _add_advice(
    study: Study,
    yard: Yard,
    advice: Advice,
    basis: str,
    costs: Costs | None,
    arrivals: Arrivals | None,
) -> None:
    per_h = arrivals.per_h if arrivals else None
    study.add(
        DispatchAdviceRow(
            station=yard.name,
            pickup_wagons=advice.pickup_wagons,
            district_wagons=advice.district_wagons,
            basis=basis,
            rule=",".join(advice.rule),
            advice=advice.action,
            reason=advice.reason,
            saving=advice.saving,
            currency=costs.rates.currency if costs else None,
            norm_wagons=yard.most_wagons,
            norm_gross_t=yard.most_gross_t,
            lowered=in_a_row(*yard.lowered) if yard.lowered else None,
            wagons_per_day=None if per_h is None else 24 * float(per_h.sum()),
            pickup_share=None if per_h is None else float(per_h[0] / per_h.sum()),
        )
    )


def _rule_chart(yard: Yard) -> list[list[str]]:
    def action(pickup: int, district: int) -> str:
        wagons = {
            DISTRICT: district,
            PICKUP: pickup,
            MIXED: pickup + district if pickup and district else 0,
        }
        full = [kind for kind, count in wagons.items() if count >= yard.fewest_wagons]
        pickup_pct, district_pct = (100 * count / yard.most_wagons for count in (pickup, district))
        return action_by_rule(
            allowed_by_rule(
                pickup_pct, district_pct, together_full=bool(full), pickup_full=PICKUP in full
            ),
            full,
        )

    counts = range(yard.most_wagons + 1)
    return [[action(pickup, district) for district in counts] for pickup in counts]


def _add_chart(study: Study, yard: Yard, actions: list[list[str]]) -> None:
    for pickup, by_district in enumerate(actions):
        for action, cells in groupby(range(len(by_district)), by_district.__getitem__):
            districts = list(cells)
            study.add(
                DecisionChartRow(
                    station=yard.name,
                    pickup_wagons=pickup,
                    district_from=districts[0],
                    district_to=districts[-1],
                    action=action,
                )
            )


def _add_train_costs(
    study: Study, sidings: Sidings, results: dict[PolicyName, PolicyResult], costs: Costs
) -> None:
    """District and pickup trains as sent separately, and mixed ones as the rule sends them."""
    by_kind: dict[str, list[TrainCost]] = defaultdict(list)
    mixed = [each for each in results["rule"].departures if each.consist.kind == MIXED]
    for each in (*results["separate"].departures, *mixed):
        wagons = sidings.members(each.consist)
        by_kind[each.consist.kind].append(
            costs.of_train(wagons.station, wagons.gross_t, each.at_h - wagons.arrived_h)
        )
    for kind, trains in sorted(by_kind.items()):
        cost = _mean([each.costs for each in trains])
        hours = _mean([each.hours for each in trains])
        study.add(
            TrainCostRow(
                station=sidings.yard.name,
                action=kind,
                cost=statistics.fmean(each.total for each in trains),
                currency=costs.rates.currency,
                productivity_tkm=statistics.fmean(each.productivity_tkm for each in trains),
                forming_cost=cost.forming,
                stations_cost=cost.stations,
                running_cost=cost.running,
                arrival_cost=cost.arrival,
                sorting_cost=cost.sorting,
                forming_h=hours.forming,
                stations_h=hours.stations,
                running_h=hours.running,
                arrival_h=hours.arrival,
                sorting_h=hours.sorting,
            )
        )


def _mean(trains: list[Parts[float]]) -> Parts[float]:
    return Parts(*map(statistics.fmean, zip(*trains, strict=True)))
