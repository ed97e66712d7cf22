"""The given timetable, its conflicts and its occupancy, as result rows."""

from collections.abc import Sequence

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.model.tables.methods import MethodCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import (
    OccupancyRow,
    SectionTimetableRow,
    TimetableNormsRow,
    TimetableRow,
)
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.study import Study
from railcap_core.studies.timetable import compression
from railcap_core.studies.timetable.conflicts import find_conflicts
from railcap_core.studies.timetable.trains import TrainPath, given_trains

TOPIC = "timetable"
_MOST_WARNINGS = 10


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
    for conflict in find_conflicts(trains, line):
        study.add(conflict)
    running = [train for train in trains if len(train.calls) > 1]
    if any(each.tracks == 1 for each in line.stretches):
        groups = {"both": running}
    else:
        groups = {way: [train for train in running if train.direction == way] for way in DIRECTIONS}
    norms = study.inputs.resolve_one(TimetableNormsRow)
    study.record_used(norms, CURRENT)
    for direction, group in groups.items():
        _add_occupancy(study, line, norms, direction, group)
    if running:
        # By the busiest stretch: a whole section with few crossings looks full at any traffic.
        busiest = max(row.busiest_stretch_pct or 0 for row in study.results.rows(OccupancyRow))
        day_limit_pct = compression.LIMITS_PCT[norms.line_type]["day"]
        for method, limit_pct in (("uic_406", day_limit_pct), ("cui", compression.CUI_LIMIT_PCT)):
            if busiest:
                add_method(study, CURRENT, method, "practical", len(running) * limit_pct / busiest)


def _add_occupancy(
    study: Study, line: Line, norms: TimetableNormsRow, direction: str, trains: Sequence[TrainPath]
) -> None:
    start_min, peak_trains, peak_min = (
        compression.peak_hour(trains, line) if trains else (None, 0, 0.0)
    )
    busiest_pct = 100 * compression.busiest_stretch_min(trains, line) / DAY_MIN
    periods: tuple[tuple[compression.Period, float, int, float, float], ...] = (
        ("peak", compression.HOUR_MIN, peak_trains, peak_min, 0.0),
        (
            "day",
            DAY_MIN,
            len(trains),
            compression.occupancy_min(trains, line),
            line.norms.window_min,
        ),
    )
    for period, length_min, count, held_min, maintenance_min in periods:
        limit_pct = compression.LIMITS_PCT[norms.line_type][period]
        single_min = norms.single_track_min if direction == "both" else 0.0
        additions_min = compression.additions_min(
            count, norms.buffer_min, single_min, maintenance_min
        )
        occupancy_pct = 100 * held_min / length_min
        study.add(
            OccupancyRow(
                direction=direction,
                period=period,
                trains=count,
                start_min=start_min if period == "peak" else None,
                occupancy_min=held_min,
                occupancy_pct=occupancy_pct,
                consumption_pct=100 * occupancy_pct / limit_pct,
                limit_pct=limit_pct,
                cui_consumption_pct=100 * occupancy_pct / compression.CUI_LIMIT_PCT,
                additions_min=additions_min,
                with_additions_pct=100 * (held_min + additions_min) / length_min,
                busiest_stretch_pct=busiest_pct if period == "day" else None,
            )
        )


def add_method(study: Study, scenario: str, method: str, kind: str, trains_per_day: float) -> None:
    study.add(
        MethodCapacityRow(
            scenario=scenario, method=method, kind=kind, trains_per_day=trains_per_day
        )
    )
