"""A section's timetable, compression, saturation and knock-on delay, as result rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from itertools import takewhile

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.model.tables.timetable import (
    KnockOnDelayRow,
    MaintenanceWindowRow,
    SaturatedTimetableRow,
    SaturationRow,
    TimetableNormsRow,
    TimetableRow,
)
from railcap_core.studies.capacity.crossing import holds, is_on_single_track
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.study import Study
from railcap_core.studies.timetable.given_rows import TOPIC, add_given, add_method
from railcap_core.studies.timetable.passages import longest_fleet
from railcap_core.studies.timetable.saturation import Progress, Saturated, saturate
from railcap_core.studies.timetable.search.rules import Loop
from railcap_core.studies.timetable.train_path import TrainPath
from railcap_core.studies.timetable.trains import between_signals, given_trains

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
    loops: tuple[Loop, ...]
    window_start_min: float | None
    entry_delay_min: float
    seed: int
    thorough: bool


@dataclass(frozen=True)
class _CaseResult:
    saturated: Saturated
    empty_line: Saturated
    delays: dict[int, float]


def calculate(study: Study) -> None:
    if study.inputs.has(TimetableRow):
        with study.noting_missing(TOPIC):
            add_given(study, study.current_line())
    add_saturations(study, list(study.resulting), thorough=study.inputs.thorough)


def add_saturations(
    study: Study, scenarios: Sequence[str], *, thorough: bool, progress: Progress | None = None
) -> None:
    work_out = cache(partial(_work_out, progress=progress))
    if study.inputs.only_scenarios:
        work_out = _remembered
    for scenario in scenarios:
        line = study.resulting[scenario].line
        with study.noting_missing("saturation", scenario):
            norms = study.inputs.resolve_one(TimetableNormsRow, scenario)
            lengths_m = [
                max(each.length_m for each in line.trains if each.direction == way)
                for way in DIRECTIONS
            ]
            case = _Case(
                _bare(line),
                tuple(given_trains(study.inputs.rows(TimetableRow), line)[0]),
                tuple(_loop(line, at, norms, lengths_m) for at in range(len(line.stations))),
                norms.window_start,
                norms.entry_delay_min,
                study.inputs.seed,
                thorough,
            )
            _add_saturation(study, line, case, work_out(case), norms, max(lengths_m))


def _bare(line: Line) -> Line:
    """Without what leaves the graph as it is, so that more scenarios are equal."""
    return replace(line, services=(), facilities=(), makeups=(), norms=line.norms.without_weights())


def _loop(line: Line, at: int, norms: TimetableNormsRow, lengths_m: Sequence[float]) -> Loop:
    """The end stations have tracks enough, unless the stations table counts them."""
    station, single = line.stations[at], is_on_single_track(line, at)
    even, odd = (holds(station, length_m) for length_m in lengths_m)
    main_tracks = max(each.tracks for each in line.stretches_at(at))
    if not 0 < at < len(line.stretches):
        return Loop(station.tracks, (even, odd))
    if not station.has_loop:
        # A train can still wait on the main track, at a signal.
        return Loop(
            station.tracks or main_tracks, (even, odd) if station.tracks else (main_tracks > 1,) * 2
        )
    usual = norms.single_station_tracks if single else norms.double_station_tracks
    return Loop(station.tracks or usual, (even, odd))


def _work_out(case: _Case, progress: Progress | None) -> _CaseResult:
    # It imports the compiler, which commands without a timetable are spared.
    from railcap_core.studies.timetable.delays import knock_on_min

    line, running = case.line, [train for train in case.given if len(train.calls) > 1]
    saturated = saturate(
        line,
        case.given,
        case.loops,
        case.window_start_min,
        thorough=case.thorough,
        progress=progress,
    )
    empty = saturate(line, (), case.loops, None) if running else saturated
    signalled, trains = between_signals(line, [*running, *saturated.added])
    given, added = trains[: len(running)], trains[len(running) :]
    delays = knock_on_min(signalled, given, added, case.entry_delay_min, case.seed)
    return _CaseResult(saturated, empty, delays)


# What-ifs come one after another, and most leave the graph as it was. A run remembers nothing.
_remembered = lru_cache(32)(partial(_work_out, progress=None))


def _statement(saturated: Saturated) -> Message:
    """Names a place only where it is proven to keep the next pair out."""
    pairs, (start, end) = saturated.pairs, saturated.bottleneck
    if pairs < saturated.upper_bound:
        return Message(
            "{pairs} pairs fit, and {beyond} cannot. Whether more than {pairs} fit is not proven.",
            pairs=pairs,
            beyond=saturated.upper_bound + 1,
        )
    return Message(
        "{pairs} pairs fit, and {beyond} cannot: the line between {start} and {end} alone has no "
        "room for them.",
        pairs=pairs,
        beyond=pairs + 1,
        start=start,
        end=end,
    )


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
        zip(line.stretches, saturated.windows, strict=False), 1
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
    if not all(window.free for window in saturated.windows):
        study.warn(
            "saturation", Message("Given trains run during the maintenance window."), scenario
        )
    loops = zip(line.stations[1:-1], case.loops[1:-1], strict=True)
    if too_short := sum(station.has_loop and not all(loop.may_wait) for station, loop in loops):
        message = Message(
            "Freight trains of about {length:,.0f} m are too long to wait at {count} of the "
            "intermediate stations, so the timetable may hold far fewer than the formula. Give "
            "{@timetable_norms.train_length_m} in {@timetable_norms} if they are shorter.",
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
    freight_pairs = len(there) / 2 - passenger_pairs
    empty_pairs = max(result.empty_line.pairs, saturated.pairs)

    def removal(without_given: int, added: int) -> float | None:
        lost_pairs = max(0.0, without_given - added - freight_pairs)
        return lost_pairs / passenger_pairs if passenger_pairs and saturated.pairs else None

    punctual = takewhile(lambda pairs: result.delays[pairs] <= norms.delay_limit_min, result.delays)
    study.add(
        SaturationRow(
            scenario=scenario,
            given_trains=sum(len(train.calls) > 1 for train in case.given),
            added_pairs=saturated.pairs,
            reliable_pairs=math.floor(saturated.pairs * line.norms.reliability + ROUNDING_SLACK),
            empty_line_pairs=empty_pairs,
            passenger_pairs=passenger_pairs,
            given_freight_pairs=freight_pairs,
            measured_removal=removal(empty_pairs, saturated.pairs),
            removal_low=removal(empty_pairs, saturated.upper_bound),
            removal_high=removal(max(result.empty_line.upper_bound, empty_pairs), saturated.pairs),
            obstacle=_statement(saturated),
            upper_bound=saturated.upper_bound,
            thorough=case.thorough,
            tick_min=saturated.tick_min,
            longest_fleet=longest_fleet(saturated.added, line),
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
