"""The verdict on each scenario, today and in the forecasts, as result rows."""

import math
from dataclasses import dataclass, replace

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction, by_direction
from railcap_core.model.results import Results
from railcap_core.model.routed import ROUTED, RoutedLoad
from railcap_core.model.tables.capacity import MonthlyUtilisationRow
from railcap_core.model.tables.facilities import FacilityNeedRow, FacilityRow
from railcap_core.model.tables.forecast import BaselineYearRow
from railcap_core.model.tables.infrastructure import LINE_TABLES
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import SaturationRow
from railcap_core.model.tables.traction import HaulageRow, WagonMixRow
from railcap_core.model.tables.traction_stock import LocomotiveRow
from railcap_core.model.tables.verdict import (
    VERDICTS,
    ForecastVerdictRow,
    Horizon,
    Verdict,
    VerdictCheckRow,
    VerdictRow,
)
from railcap_core.studies.capacity.reserve import required_freight_pairs
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.throughput import with_freight_pairs
from railcap_core.studies.capacity.traffic import Demand, Flow, on_top
from railcap_core.studies.demand.routed import old_traffic, routed_today
from railcap_core.studies.study import Study
from railcap_core.studies.verdict.checks import (
    TimetableRoom,
    Usage,
    VerdictCheck,
    check_flow,
    overfull,
    usage_of,
    verdict_of,
)

_CAPACITY_TABLES = (*LINE_TABLES, FacilityRow, HaulageRow, WagonMixRow, LocomotiveRow)


@dataclass(frozen=True)
class _Judged:
    checks: list[VerdictCheck]
    flow: Flow | None = None
    used: Usage | None = None
    demand: Demand | None = None
    illustrative: bool = False

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.checks)[0]


def calculate(study: Study) -> None:
    made_up_line = any(
        row.provenance.illustrative
        for table in _CAPACITY_TABLES
        for row in study.inputs.rows(table)
    )
    for scenario in study.inputs.scenarios:
        today = _today(study, scenario)
        years = [_year(study, scenario, demand) for demand in study.coming_demands]
        no_forecast = _Judged([_lacking(Message("There is no forecast for a year to come."))])
        _add_verdict(study, scenario, "today", today, [], made_up_line)
        _add_verdict(
            study,
            scenario,
            "forecast",
            max(years, key=_hardness, default=no_forecast),
            years,
            made_up_line,
        )
        for judged in (today, *years):
            _add_forecast_verdict(study, scenario, judged, made_up_line)
            _add_facility_needs(study, scenario, judged)


def grown_flow(study: Study, demand: Demand) -> Flow | None:
    """An additional forecast on top of the baseline of its year, and not of today's traffic."""
    baseline_mt = {row.year: row.baseline_mt for row in study.results.rows(BaselineYearRow)}
    today = study.present.flow if study.present else None
    if (
        demand.basis != "additional"
        or demand.year not in baseline_mt
        or not (today and today.total_mt)
    ):
        return None
    return on_top(today.times(baseline_mt[demand.year] / today.total_mt), demand.stated)


def _today(study: Study, scenario: str) -> _Judged:
    present = study.present
    flow = present.flow if present else None
    return _judge(
        study,
        scenario,
        flow,
        _why_traffic_unknown(study),
        None,
        bool(present and present.illustrative),
    )


def _year(study: Study, scenario: str, demand: Demand) -> _Judged:
    rests_on_today = demand.basis == "additional"
    doubt = _why_traffic_unknown(study) if rests_on_today else None
    resulting = study.resulting.get(scenario)
    if doubt and resulting and not usage_of(resulting, demand.stated).fits:
        # The addition alone is too much, whatever today's traffic is.
        return _judge(
            study, scenario, demand.flow or demand.stated, None, demand, demand.illustrative
        )
    if doubt and demand.load and (alone := _tight_alone(study, scenario, demand, doubt)):
        return alone
    made_up = demand.illustrative or bool(
        (rests_on_today or demand.includes_today) and study.present and study.present.illustrative
    )
    return _judge(study, scenario, demand.flow, doubt, demand, made_up)


def _tight_alone(study: Study, scenario: str, demand: Demand, doubt: Message) -> _Judged | None:
    """Routed tonnes that leave no room by themselves, whatever today's traffic is."""
    # The routing counted old statistics under the flows, and those prove nothing.
    alone = replace(demand, load=None) if study.present else demand
    judged = _judge(study, scenario, demand.stated, None, alone, demand.illustrative)
    failed = {each.name for each in judged.checks if each.holds is False}
    if not failed & {"network", "fill_limit", "timetable"}:
        return None
    return replace(judged, checks=[*judged.checks, VerdictCheck("inputs", None, doubt)])


def failing_stretch(study: Study, verdict: VerdictRow) -> str | None:
    """Where routed flows make today's line tight. It need not be the weakest stretch."""
    years = (_year(study, CURRENT, each) for each in study.coming_demands)
    judged = _today(study, CURRENT) if verdict.horizon == "today" else max(years, key=_hardness)
    if _routed(study, judged.demand) is None:
        return None
    return next((each.place for each in judged.checks if each.holds is False), None)


def _judge(
    study: Study,
    scenario: str,
    flow: Flow | None,
    doubt: Message | None,
    demand: Demand | None,
    made_up: bool,
) -> _Judged:
    resulting = study.resulting.get(scenario)
    if resulting is None:
        return _Judged(
            [_lacking(_why_no_capacity(study.results, scenario))], flow, None, demand, made_up
        )
    checks = [_lacking(doubt)] if doubt else []
    if (doubt or flow is None) and (too_many := overfull(resulting)):
        return _Judged([too_many, *checks], None, None, demand, made_up)
    if flow is None:
        return _Judged(checks, None, None, demand, made_up)
    grown = grown_flow(study, demand) if demand else None
    load = _routed_load(study, scenario, demand, flow)
    checks += check_flow(resulting, flow, _timetable_room(study, scenario), grown, load)
    return _Judged(checks, resulting.counted(flow), usage_of(resulting, flow), demand, made_up)


def _routed(study: Study, demand: Demand | None) -> RoutedLoad | None:
    routed = demand or routed_today(study.inputs)
    return routed.load if routed else None


def _routed_load(
    study: Study, scenario: str, demand: Demand | None, flow: Flow
) -> RoutedLoad | None:
    """The flows are routed over today's network, and need not fill a roomier line."""
    load, today = _routed(study, demand), study.resulting.get(CURRENT)
    if load is None or today is None:
        return None
    if demand is None and study.present and study.present.basis != ROUTED:
        load = RoutedLoad(full=load.full)  # today's tonnes are those of the statistics
    own, todays = (
        round(usage_of(each, flow).share, 9) for each in (study.resulting[scenario], today)
    )
    return None if own < todays else load


def _lacking(reason: Message) -> VerdictCheck:
    return VerdictCheck("inputs", False, reason)


def _why_traffic_unknown(study: Study) -> Message | None:
    """None where today's traffic is known."""
    if study.present and not study.present.is_old:
        return None
    months = [
        row.traffic_month
        for row in study.results.rows(MonthlyUtilisationRow)
        if row.net_t is not None
    ]
    if study.present:
        months.append(study.present.last_month)
    if not months:
        return Message("There are no freight statistics, so today's traffic is not known.")
    return old_traffic(max(months), study.present.basis if study.present else None)


def _why_no_capacity(results: Results, scenario: str) -> Message:
    reasons = (
        row.message
        for row in results.rows(NoteRow)
        if row.severity == "missing"
        and row.topic in ("line", "capacity")
        and row.scenario in (None, scenario)
    )
    return next(reasons, Message("The line's capacity could not be worked out."))


def _timetable_room(study: Study, scenario: str) -> TimetableRoom | None:
    row = study.results.row(SaturationRow, scenario)
    if row is None:
        return None
    listed = any(each.carries_passengers and each.pairs for each in study.lines[scenario].services)
    given = row.given_freight_pairs or 0
    return TimetableRoom(
        row.reliable_pairs + given,
        bool(row.passenger_pairs) or not listed,
        math.inf if row.upper_bound is None else row.upper_bound + given,
    )


def _carried_mt(resulting: ResultingCapacity, pairs: float, direction: Direction | None) -> float:
    laid = with_freight_pairs(resulting.line, resulting.capacity, int(pairs))
    each_way = by_direction(laid.carrying_even_mt, laid.carrying_odd_mt)
    return each_way[direction] if direction else laid.carrying_mt


def _hardness(judged: _Judged) -> tuple[float, float, int]:
    share = round(judged.used.share, 9) if judged.used else 0.0
    # A year that is tight even without today's traffic says more than one that is unknown.
    lacks_today = judged.verdict == "tight" and judged.checks[-1].name == "inputs"
    gravity = VERDICTS.index("unknown") + 0.5 if lacks_today else VERDICTS.index(judged.verdict)
    return gravity, share, judged.demand.year if judged.demand else 0


def _add_verdict(
    study: Study,
    scenario: str,
    horizon: Horizon,
    judged: _Judged,
    years: list[_Judged],
    made_up_line: bool,
) -> None:
    verdict, reason = verdict_of(judged.checks)
    used, demand, resulting = judged.used, judged.demand, study.resulting.get(scenario)
    capacity_mt = (
        used.capacity_mt if used else resulting.capacity.carrying_mt if resulting else None
    )
    room, timetable_mt = _timetable_room(study, scenario), None
    direction, most_pairs, most_mt = used.direction if used else None, None, None
    if room and resulting and room.most_pairs < resulting.capacity.freight_pairs:
        most_pairs, most_mt = room.most_pairs, _carried_mt(resulting, room.most_pairs, None)
    if room and not room.has_passenger_trains:
        room = None
    if room and resulting:
        timetable_mt = _carried_mt(resulting, room.freight_pairs, direction)
    short_years = (each.demand.year for each in years if each.demand and each.verdict == "short")
    study.add(
        VerdictRow(
            scenario=scenario,
            horizon=horizon,
            verdict=verdict,
            capacity_mt=capacity_mt,
            demand_mt=used.demand_mt if used else judged.flow.total_mt if judged.flow else None,
            used_pct=used.used_pct if used else None,
            reserve_mt=used.reserve_mt if used else None,
            reason=reason,
            direction=direction,
            forecast=demand.forecast if demand else None,
            variant=demand.variant if demand else None,
            year=demand.year if demand else None,
            first_short_year=min(short_years, default=None),
            freight_pairs_needed=_pairs_needed(study, scenario, judged),
            timetable_pairs=room.freight_pairs if room else None,
            timetable_mt=timetable_mt,
            timetable_most_pairs=most_pairs,
            timetable_most_mt=most_mt,
            illustrative=made_up_line or judged.illustrative,
        )
    )
    for position, check in enumerate(judged.checks, 1):
        study.add(
            VerdictCheckRow(
                scenario=scenario,
                horizon=horizon,
                position=position,
                check_name=check.name,
                holds=check.holds,
                reason=check.reason,
            )
        )


def _add_forecast_verdict(study: Study, scenario: str, judged: _Judged, made_up_line: bool) -> None:
    used, demand = judged.used, judged.demand
    if demand is None:
        return
    verdict, reason = verdict_of(judged.checks)
    study.add(
        ForecastVerdictRow(
            scenario=scenario,
            forecast=demand.forecast,
            issued_on=demand.issued_on,
            variant=demand.variant,
            year=demand.year,
            verdict=verdict,
            capacity_mt=used.capacity_mt if used else None,
            demand_mt=used.demand_mt if used else None,
            used_pct=used.used_pct if used else None,
            reserve_mt=used.reserve_mt if used else None,
            reason=reason,
            direction=used.direction if used else None,
            illustrative=made_up_line or judged.illustrative,
        )
    )


def _add_facility_needs(study: Study, scenario: str, judged: _Judged) -> None:
    demand, resulting = judged.demand, study.resulting.get(scenario)
    if (
        not (resulting and resulting.facilities)
        or (pairs := _pairs_needed(study, scenario, judged)) is None
    ):
        return
    for each in resulting.facilities:
        study.add(
            FacilityNeedRow(
                scenario=scenario,
                facility=each.facility.name,
                kind=each.facility.kind,
                forecast=demand.forecast if demand else None,
                variant=demand.variant if demand else None,
                year=demand.year if demand else None,
                freight_pairs=pairs,
                units=each.facility.units,
                units_needed=each.units_needed(pairs),
                load_pct=each.load_pct(pairs),
            )
        )


def _pairs_needed(study: Study, scenario: str, judged: _Judged) -> int | None:
    resulting = study.resulting.get(scenario)
    return (
        required_freight_pairs(resulting.line, judged.flow) if resulting and judged.flow else None
    )
