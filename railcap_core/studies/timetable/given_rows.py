"""The given timetable, its conflicts and its occupancy, as result rows."""

from collections.abc import Iterator, Sequence

from railcap_core.common.messages import Message
from railcap_core.model.directions import BOTH, DIRECTIONS
from railcap_core.model.limits import MOST_CONFLICTS
from railcap_core.model.line import Line
from railcap_core.model.tables.methods import MethodCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import (
    LineSectionOccupancyRow,
    OccupancyRow,
    SectionTimetableRow,
    TimetableConflictRow,
    TimetableIntervalsRow,
    TimetableNormsRow,
    TimetableRow,
)
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.study import Study
from railcap_core.studies.timetable import compression
from railcap_core.studies.timetable.conflicts import (
    find_conflicts,
    implied_crossing_min,
    implied_headway_min,
    overtakes_on_stretches,
)
from railcap_core.studies.timetable.line_sections import LineSection, line_sections
from railcap_core.studies.timetable.train_path import TrainPath
from railcap_core.studies.timetable.trains import between_signals, given_trains

TOPIC = "timetable"
_MOST_WARNINGS = 10
# So many conflicts, among such a share of the trains, are more than slips (assumed).
_MANY_CONFLICTS, _MANY_SHARE = 10, 0.1
_PERIODS_MIN: dict[compression.Period, float] = {"peak": compression.HOUR_MIN, "day": DAY_MIN}


def add_given(study: Study, line: Line) -> None:
    trains, warnings = given_trains(study.inputs.rows(TimetableRow), line)
    for warning in warnings[:_MOST_WARNINGS]:
        study.warn(TOPIC, warning)
    if more := len(warnings[_MOST_WARNINGS:]):
        study.warn(TOPIC, Message("{count} more trains have such times.", count=more))
    for train in trains:
        for sequence, call in enumerate(train.calls, 1):
            study.add(
                SectionTimetableRow(
                    train=train.name,
                    station=line.stations[call.position].name,
                    arrival_min=call.arrival_min,
                    departure_min=call.departure_min,
                    estimated=call.estimated,
                    sequence=sequence,
                    direction=train.direction,
                    train_class=train.train_class,
                )
            )
    conflicts = find_conflicts(trains, line)
    if len(conflicts) == MOST_CONFLICTS:
        message = Message(
            "The search for conflicts stopped at its limit of {most:,.0f}, so there may be more "
            "conflicts, and more trains in conflict, than are counted.",
            most=MOST_CONFLICTS,
        )
        study.warn(TOPIC, message)
    for conflict in conflicts:
        study.add(conflict)
    running = [train for train in trains if len(train.calls) > 1]
    norms = study.inputs.resolve_one(TimetableNormsRow)
    study.record_used(norms, CURRENT)
    if running:
        study.add(_intervals(line, running, conflicts))
    _add_occupancy(study, *between_signals(line, running), norms)


def _intervals(
    line: Line, trains: Sequence[TrainPath], conflicts: Sequence[TimetableConflictRow]
) -> TimetableIntervalsRow:
    involved = {name for row in conflicts for name in (row.first_train, row.second_train)}
    in_conflict = sum(train.name in involved for train in trains)
    return TimetableIntervalsRow(
        trains=len(trains),
        trains_in_conflict=in_conflict,
        many_conflicts=len(conflicts) == MOST_CONFLICTS
        or (len(conflicts) >= _MANY_CONFLICTS and in_conflict >= _MANY_SHARE * len(trains)),
        implied_headway_min=implied_headway_min(trains, line),
        headway_min=line.norms.headway_min if line.norms.signalling == "automatic" else None,
        overtakes_on_stretches=overtakes_on_stretches(trains, line),
        implied_crossing_min=implied_crossing_min(trains, line),
    )


def _add_occupancy(
    study: Study, line: Line, trains: Sequence[TrainPath], norms: TimetableNormsRow
) -> None:
    parts = [row for each in line_sections(trains, line) for row in _compressed(each, line, norms)]
    for part in parts:
        study.add(part)
    single = any(each.tracks == 1 for each in line.stretches)
    for direction in (BOTH,) if single else DIRECTIONS:
        own = [train for train in trains if direction in (BOTH, train.direction)]
        whole = compression.Compression(own, line)
        for period, length_min in _PERIODS_MIN.items():
            fullest = max(
                (
                    row
                    for row in parts
                    if row.period == period and direction in (BOTH, row.direction)
                ),
                key=lambda row: round(row.occupancy_min, 6),
            )
            day = period == "day"
            additions_min = compression.additions_min(
                fullest.trains,
                norms.buffer_min,
                norms.single_track_min if fullest.direction == BOTH else 0.0,
                line.norms.window_min if day else 0.0,
            )
            study.add(
                OccupancyRow(
                    direction=direction,
                    period=period,
                    trains=len(own) if day else fullest.trains,
                    start_min=fullest.start_min,
                    occupancy_min=fullest.occupancy_min,
                    occupancy_pct=fullest.occupancy_pct,
                    consumption_pct=fullest.consumption_pct,
                    limit_pct=fullest.limit_pct,
                    cui_consumption_pct=100 * fullest.occupancy_pct / compression.CUI_LIMIT_PCT,
                    additions_min=additions_min,
                    with_additions_pct=100 * (fullest.occupancy_min + additions_min) / length_min,
                    busiest_stretch_pct=100 * whole.busiest_stretch_min() / DAY_MIN
                    if day
                    else None,
                    end_to_end_pct=100 * whole.day_min() / DAY_MIN if day else None,
                    line_section=f"{fullest.from_station} – {fullest.to_station}" if own else None,
                    line_section_trains=fullest.trains,
                )
            )


def _compressed(
    part: LineSection, line: Line, norms: TimetableNormsRow
) -> Iterator[LineSectionOccupancyRow]:
    together = compression.Compression(part.trains, line)
    start, end = line.stations[part.start], line.stations[part.end]
    peak, day_min = together.peak(), together.day_min()
    # An hour shows only part of how trains hinder each other, so the mean is its floor.
    peak_min = max(peak.occupancy_min, day_min * compression.HOUR_MIN / DAY_MIN)
    found = {
        "peak": (peak.start_min, peak.trains, peak_min),
        "day": (None, len(part.trains), day_min),
    }
    for period, length_min in _PERIODS_MIN.items():
        start_min, trains, held_min = found[period]
        occupancy_pct = 100 * held_min / length_min
        limit_pct = compression.LIMITS_PCT[norms.line_type][period]
        yield LineSectionOccupancyRow(
            direction=part.direction,
            period=period,
            from_km=start.km,
            to_km=end.km,
            from_station=start.name,
            to_station=end.name,
            trains=trains,
            start_min=start_min,
            occupancy_min=held_min,
            occupancy_pct=occupancy_pct,
            limit_pct=limit_pct,
            consumption_pct=100 * occupancy_pct / limit_pct,
        )


def add_method(study: Study, scenario: str, method: str, kind: str, trains_per_day: float) -> None:
    study.add(
        MethodCapacityRow(
            scenario=scenario, method=method, kind=kind, trains_per_day=trains_per_day
        )
    )
