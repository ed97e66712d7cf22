"""A section's timetable, compression, saturation and knock-on delay, as result rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import takewhile

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.model.tables.capacity import SectionCapacityRow
from railcap_core.model.tables.timetable import (
    KnockOnDelayRow,
    MaintenanceWindowRow,
    SaturatedTimetableRow,
    SaturationRow,
    TimetableNormsRow,
    TimetableRow,
)
from railcap_core.studies.capacity.crossing import holds
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.study import Study
from railcap_core.studies.timetable.conflicts import is_on_single_track
from railcap_core.studies.timetable.delays import knock_on_min
from railcap_core.studies.timetable.given_rows import TOPIC, add_given, add_method
from railcap_core.studies.timetable.saturation import Saturated, saturate
from railcap_core.studies.timetable.slots import Loops
from railcap_core.studies.timetable.trains import TrainPath, given_trains
from railcap_core.studies.timetable.windows import Window, place_windows

_COMPRESSION_NORMS = (
    TimetableNormsRow.line_type,
    TimetableNormsRow.buffer_min,
    TimetableNormsRow.single_track_min,
)


@dataclass(frozen=True)
class _Case:
    """All that a saturation depends on, so that scenarios which share it share the work."""

    line: Line
    given: tuple[TrainPath, ...]
    loops: Loops
    window_start_min: float | None
    entry_delay_min: float
    seed: int


@dataclass(frozen=True)
class _CaseResult:
    windows: list[Window]
    saturated: Saturated
    empty_line_pairs: int
    delays: dict[int, float]


def calculate(study: Study) -> None:
    if study.inputs.has(TimetableRow):
        with study.noting_missing(TOPIC):
            add_given(study, study.current_line())
    work_out = cache(_work_out)
    for row in study.results.rows(SectionCapacityRow):
        line = study.resulting[row.scenario].line
        with study.noting_missing("saturation", line.scenario):
            norms = study.inputs.resolve_one(TimetableNormsRow, line.scenario)
            lengths_m = [
                max(each.length_m for each in line.trains if each.direction == way)
                for way in DIRECTIONS
            ]
            given = tuple(given_trains(study.inputs.rows(TimetableRow), line)[0])
            # Weights and services leave the graph as it is.
            bare = replace(
                line,
                services=(),
                facilities=(),
                makeups=(),
                norms=replace(line.norms, weight_even_t=1, weight_odd_t=1, net_gross_ratio=1),
            )
            case = _Case(
                bare,
                given,
                _loops(line, norms, lengths_m),
                norms.window_start,
                norms.entry_delay_min,
                study.inputs.seed,
            )
            _add_saturation(study, line, case, work_out(case), norms, max(lengths_m))


def _loops(line: Line, norms: TimetableNormsRow, lengths_m: Sequence[float]) -> Loops:
    """The end stations have tracks enough, unless the stations table counts them."""
    last = len(line.stretches)
    tracks = [
        (station.tracks if station.has_loop else 1)
        or (
            (
                norms.single_station_tracks
                if is_on_single_track(line, at)
                else norms.double_station_tracks
            )
            if 0 < at < last
            else None
        )
        for at, station in enumerate(line.stations)
    ]
    even, odd = (
        tuple(holds(station, length_m) for station in line.stations) for length_m in lengths_m
    )
    return Loops(tuple(tracks), even, odd)


def _work_out(case: _Case) -> _CaseResult:
    line, running = case.line, [train for train in case.given if len(train.calls) > 1]
    windows = place_windows(line, running, case.window_start_min)
    saturated = saturate(line, case.given, case.loops, windows)
    empty = saturate(line, (), case.loops, place_windows(line, (), None)) if running else saturated
    delays = knock_on_min(line, running, saturated.added, case.entry_delay_min, case.seed)
    return _CaseResult(windows, saturated, max(empty.pairs, saturated.pairs), delays)


def _add_saturation(
    study: Study,
    line: Line,
    case: _Case,
    result: _CaseResult,
    norms: TimetableNormsRow,
    length_m: float,
) -> None:
    scenario, saturated = line.scenario, result.saturated
    on_single_track = [is_on_single_track(line, at) for at in range(len(line.stations))]
    unused: list[object] = [*_COMPRESSION_NORMS]
    if not any(on_single_track):
        unused.append(TimetableNormsRow.single_station_tracks)
    if all(on_single_track):
        unused.append(TimetableNormsRow.double_station_tracks)
    study.record_used(norms, scenario, without=unused)
    for added, trains in ((False, case.given), (True, saturated.added)):
        for train in trains:
            _add_path(study, line, train, added)
    for position, (stretch, window) in enumerate(
        zip(line.stretches, result.windows, strict=False), 1
    ):
        study.add(
            MaintenanceWindowRow(
                scenario=scenario,
                position=position,
                from_station=stretch.from_station,
                to_station=stretch.to_station,
                start_min=window.start_min,
                end_min=window.end_min,
                free=window.free,
            )
        )
    if not all(window.free for window in result.windows):
        study.warn(
            "saturation", Message("Given trains run during the maintenance window."), scenario
        )
    fits = zip(case.loops.fits_even[1:-1], case.loops.fits_odd[1:-1], strict=True)
    if too_short := sum(not all(each) for each in fits):
        message = Message(
            "Freight trains of about {length:,.0f} m are too long to wait at {count} of the "
            "stations, so the timetable may hold far fewer than the formula. Give train_length_m "
            "in timetable_norms if they are shorter.",
            length=length_m,
            count=too_short,
        )
        study.warn("saturation", message, scenario)
    for pairs, delay_min in result.delays.items():
        study.add(KnockOnDelayRow(scenario=scenario, added_pairs=pairs, mean_delay_min=delay_min))
    there = [
        train
        for train in case.given
        if any(index == saturated.slowest for index, *_ in train.legs())
    ]
    passenger_pairs = sum(train.carries_passengers for train in there) / 2
    lost_pairs = result.empty_line_pairs - saturated.pairs - (len(there) / 2 - passenger_pairs)
    punctual = takewhile(lambda pairs: result.delays[pairs] <= norms.delay_limit_min, result.delays)
    study.add(
        SaturationRow(
            scenario=scenario,
            given_trains=sum(len(train.calls) > 1 for train in case.given),
            added_pairs=saturated.pairs,
            reliable_pairs=math.floor(saturated.pairs * line.norms.reliability + ROUNDING_SLACK),
            empty_line_pairs=result.empty_line_pairs,
            passenger_pairs=passenger_pairs,
            given_freight_pairs=len(there) / 2 - passenger_pairs,
            measured_removal=lost_pairs / passenger_pairs
            if passenger_pairs and saturated.pairs
            else None,
            obstacle=saturated.obstacle,
            train_length_m=length_m,
            delay_limit_min=norms.delay_limit_min,
            punctual_pairs=max(punctual, default=None),
        )
    )
    add_method(
        study, scenario, "saturation", "theoretical", float(len(there) + len(saturated.added))
    )


def _add_path(study: Study, line: Line, train: TrainPath, added: bool) -> None:
    for sequence, call in enumerate(train.calls, 1):
        study.add(
            SaturatedTimetableRow(
                scenario=line.scenario,
                train=train.name,
                station=line.stations[call.position].name,
                arrival_min=call.arrival_min,
                departure_min=call.departure_min,
                added=added,
                sequence=sequence,
                direction=train.direction,
                train_class=train.train_class,
            )
        )
