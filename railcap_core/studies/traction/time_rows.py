"""A scenario's calculated running times as result rows, and the warnings that they call for."""

from itertools import pairwise

from railcap_core.common.messages import Message
from railcap_core.model.tables.infrastructure import RunningTimeRow
from railcap_core.model.tables.traction_results import CalculatedRunningTimeRow
from railcap_core.studies.study import Study
from railcap_core.studies.traction.course import (
    Ends,
    Stall,
    Timing,
    run_stopping,
    stations_in_order,
)
from railcap_core.studies.traction.running_times import freight_time_rows
from railcap_core.studies.traction.working import Working

# Timetables are rounded to the minute, so a smaller gap says nothing.
_NOTABLE_SHARE = 0.1
_NOTABLE_MIN = 1.0


def add_running_times(study: Study, working: Working) -> None:
    scenario, load = working.line.scenario, working.freight
    if scenario not in study.lines:
        return  # its stall is noted already
    _warn_of_stalls(study, working)
    timings = working.timings(load)
    if isinstance(timings, Stall):
        return
    in_force = freight_time_rows(study.inputs, scenario)
    typed = {ends: row for ends, row in in_force.items() if not row.provenance.calculated}
    order = list(pairwise(each.name for each in stations_in_order(working.line, working.direction)))
    efficiency = load.stock.locomotive.efficiency
    for leg in working.legs:
        timing, stop = timings[leg.ends], run_stopping(load.dynamics, leg)
        study.add(
            CalculatedRunningTimeRow(
                scenario=scenario,
                direction=working.direction,
                position=order.index(leg.ends) + 1,
                from_station=leg.ends[0],
                to_station=leg.ends[1],
                gross_t=load.gross_t,
                minutes=timing.minutes,
                stopping_min=None if isinstance(stop, Stall) else working.with_margin(stop).minutes,
                typed_min=typed[leg.ends].minutes if leg.ends in typed else None,
                used=leg.ends not in typed,
                energy_kwh=timing.energy_kwh,
                drawn_kwh=timing.energy_kwh / efficiency if efficiency else None,
            )
        )
    _warn_of_gap(study, scenario, timings, typed)
    if load.stock.locomotive.curve is None:
        message = Message(
            "{@tractive_effort} has no curve for {locomotive}, so it is taken to keep its rated "
            "power above its rated speed. Calculated running times may be too short.",
            locomotive=load.stock.locomotive.name,
        )
        study.warn("traction", message)


def _warn_of_stalls(study: Study, working: Working) -> None:
    for load in working.loads:
        if isinstance(stall := working.timings(load), Stall):
            message = Message(
                "{stall} The capacity rests on the typed running times all the same.",
                stall=working.stall_message(load, stall),
            )
            study.warn("traction", message, working.line.scenario)
            continue
        for leg in working.legs:
            if isinstance(stop := run_stopping(load.dynamics, leg), Stall):
                message = Message(
                    "{stall} That is after a stop at {station}: the capacity holds only if such "
                    "trains never wait there.",
                    stall=working.stall_message(load, stop),
                    station=leg.ends[0],
                )
                study.warn("traction", message, working.line.scenario)


def _warn_of_gap(
    study: Study, scenario: str, timings: dict[Ends, Timing], typed: dict[Ends, RunningTimeRow]
) -> None:
    """Scenarios with typed and with calculated times compare fairly only if the two agree."""
    gaps = [
        (gap_min / typed[ends].minutes, ends)
        for ends, timing in timings.items()
        if ends in typed and (gap_min := abs(timing.minutes - typed[ends].minutes)) > _NOTABLE_MIN
    ]
    if gaps and max(gaps)[0] > _NOTABLE_SHARE:
        _, ends = max(gaps)
        message = Message(
            "From {start} to {end} the profile gives {calculated:.1f} min and {@running_times} "
            "{typed:.1f} min. Check the profile and {@haulage.margin_pct} before comparing this "
            "scenario with one whose times are calculated.",
            start=ends[0],
            end=ends[1],
            calculated=timings[ends].minutes,
            typed=typed[ends].minutes,
        )
        study.warn("traction", message, scenario)
