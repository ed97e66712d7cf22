"""Trains with a time at every station that they pass, from the rows of a timetable."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, pairwise

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.line import Line
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.studies.capacity.crossing import halts, joined, without_loop
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.estimates import clear_of_conflicts
from railcap_core.studies.timetable.train_path import Call, TrainPath

# A clock that seems to jump further ahead than this has gone back.
_LONGEST_STEP_MIN = 720


def given_trains(rows: Sequence[TimetableRow], line: Line) -> tuple[list[TrainPath], list[Message]]:
    """The trains by name, and warnings about their times. Estimated times avoid conflicts."""
    trains, warnings = trains_at_even_pace(rows, line)
    # Weights and services move no train, so scenarios that differ only in them share the work.
    bare = Line(
        line.section,
        line.scenario,
        line.norms.without_weights(),
        line.stations,
        tuple(replace(each, service_pairs=()) for each in line.stretches),
    )
    return list(_cleared(tuple(trains), bare)), warnings


_cleared = lru_cache(maxsize=8)(clear_of_conflicts)


def trains_at_even_pace(
    rows: Sequence[TimetableRow], line: Line
) -> tuple[list[TrainPath], list[Message]]:
    """As ``given_trains``, but each train is estimated by itself, which is enough for a count."""
    positions = {station.name: position for position, station in enumerate(line.stations)}
    by_train: dict[str, dict[int, TimetableRow]] = defaultdict(dict)
    for row in rows:
        if row.station in positions:
            by_train[row.train].setdefault(positions[row.station], row)
    trains, warnings = [], []
    for name, calls in sorted(by_train.items()):
        written = [
            call for position, row in sorted(calls.items()) if (call := _written(position, row))
        ]
        if not written:
            warnings.append(Message("Train {train} has no times, so it is left out.", train=name))
            continue
        direction = _direction(written)
        timed = _rising(written if direction == "even" else written[::-1])
        if len(timed) < len(written):
            warnings.append(
                Message(
                    "The times of train {train} run backwards at {count} of its stations; those "
                    "times are not used.",
                    train=name,
                    count=len(written) - len(timed),
                )
            )
        train_class = next(
            filter(None, (row.train_class for _, row in sorted(calls.items()))), None
        )
        trains.append(
            TrainPath(name, train_class, direction, _filled(timed, line, direction, train_class))
        )
    return trains, warnings


def between_signals(line: Line, trains: Sequence[TrainPath]) -> tuple[Line, list[TrainPath]]:
    """The line joined across its halts, and the same trains on it, in the same order."""
    return _across(line, trains, halts(line))


def between_loops(line: Line, trains: Sequence[TrainPath]) -> tuple[Line, list[TrainPath]]:
    """The same, with single track also joined across the points where trains cannot cross."""
    return _across(line, trains, without_loop(line))


def _across(
    line: Line, trains: Sequence[TrainPath], passed: Collection[int]
) -> tuple[Line, list[TrainPath]]:
    if not passed:
        return line, list(trains)
    kept = [at for at in range(len(line.stations)) if at not in passed]
    places = {at: place for place, at in enumerate(kept)}

    def beyond(train: TrainPath, end: Call, ahead: bool) -> list[Call]:
        """A train that begins or ends within a joined stretch uses that stretch all the same.

        On single track it may turn back there, so it is given no time for the rest of the way.
        """
        if end.position in places or len(train.calls) < 2:
            return []
        up = ahead == (train.direction == "even")
        place = bisect_left(kept, end.position) - (not up)
        first, last = train.calls[0], train.calls[-1]
        run_km = abs(line.stations[last.position].km - line.stations[first.position].km)
        rest_km = abs(line.stations[kept[place]].km - line.stations[end.position].km)
        rest_min = 0.0
        if run_km and line.stretches[end.position].tracks > 1:
            rest_min = (last.arrival_min - first.departure_min) * rest_km / run_km
        time = end.arrival_min + rest_min if ahead else end.departure_min - rest_min
        return [Call(place, time, time, estimated=True)]

    return joined(line, passed), [
        replace(
            train,
            calls=(
                *beyond(train, train.calls[0], ahead=False),
                *(
                    Call(places[call.position], *call[1:])
                    for call in train.calls
                    if call.position in places
                ),
                *beyond(train, train.calls[-1], ahead=True),
            )
            if train.calls
            else (),
        )
        for train in trains
    ]


def _written(position: int, row: TimetableRow) -> Call | None:
    times = [time for time in (row.arrival, row.departure) if time is not None]
    return Call(position, times[0], times[-1], row.estimated) if times else None


def _direction(calls: list[Call]) -> Direction:
    """Clock times have no day, so the direction is the one in which they take less time."""

    def duration_min(ordered: list[Call]) -> float:
        return sum((b.arrival_min - a.departure_min) % DAY_MIN for a, b in pairwise(ordered))

    if any(call.departure_min >= DAY_MIN for call in calls):  # then they do have their day
        return "even" if calls[0].departure_min <= calls[-1].departure_min else "odd"
    return "even" if duration_min(calls) <= duration_min(calls[::-1]) else "odd"


def _rising(calls: list[Call]) -> list[Call]:
    """The calls with midnights counted in, less any whose time goes back."""
    rising: list[Call] = []
    for call in calls:
        arrival_min = call.arrival_min
        if rising:
            last_min = rising[-1].departure_min
            if arrival_min < last_min:
                arrival_min += DAY_MIN * -((arrival_min - last_min) // DAY_MIN)
                if arrival_min - last_min > _LONGEST_STEP_MIN:
                    continue
        days = (
            -((call.departure_min - arrival_min) // DAY_MIN)
            if call.departure_min < arrival_min
            else 0
        )
        departure_min = call.departure_min + DAY_MIN * days
        if (
            call.departure_min < call.arrival_min
            and departure_min - arrival_min > _LONGEST_STEP_MIN
        ):
            if rising:
                continue
            arrival_min = departure_min = call.departure_min
        rising.append(Call(call.position, arrival_min, departure_min, call.estimated))
    return rising


def _filled(
    calls: list[Call], line: Line, direction: Direction, train_class: str | None
) -> tuple[Call, ...]:
    """Skipped stations get times in proportion to the running times or, lacking any, the km."""
    filled = calls[:1]
    step = 1 if direction == "even" else -1
    for start, end in pairwise(calls):
        skipped = range(start.position + step, end.position, step)
        if skipped:
            low, high = sorted((start.position, end.position))
            stretches = line.stretches[low:high][::step]
            choices = [
                [each.running_min(direction, name) or 0 for each in stretches]
                for name in (train_class or FREIGHT, FREIGHT)
            ]
            weights = next(filter(all, choices), [each.length_km or 1e-6 for each in stretches])
            for position, passed in zip(skipped, accumulate(weights), strict=False):
                time = start.departure_min + (end.arrival_min - start.departure_min) * passed / sum(
                    weights
                )
                filled.append(Call(position, time, time, estimated=True))
        filled.append(end)
    return tuple(filled)
