"""Where given trains come closer than the section's norms allow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise

from railcap_core.model.limits import MOST_CONFLICTS
from railcap_core.model.line import Line
from railcap_core.model.tables.timetable import TimetableConflictRow
from railcap_core.studies.capacity.crossing import is_on_single_track, without_loop
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.passages import (
    TOLERANCE_MIN,
    Passage,
    gap_min,
    overtakes,
    passages_by_track,
)
from railcap_core.studies.timetable.train_path import Call, TrainPath
from railcap_core.studies.timetable.trains import between_loops, between_signals

# One gap in so many may be shorter than the interval that a timetable implies.
_ONE_IN = 100

Visit = tuple[TrainPath, Call]


def find_conflicts(trains: Sequence[TrainPath], line: Line) -> list[TimetableConflictRow]:
    """Signals part trains that follow each other, and only a loop parts those that meet."""
    signals, loops = between_signals(line, trains), between_loops(line, trains)
    found = chain(
        (row for row in _on_stretches(*signals) if row.kind == "following"),
        (row for row in _on_stretches(*loops) if row.kind == "opposing"),
        _at_stations(trains, line),
    )
    return list(islice(found, MOST_CONFLICTS))


def implied_headway_min(trains: Sequence[TrainPath], line: Line) -> float | None:
    """The headway that nearly all following trains keep, where the times of both are given."""
    times: dict[tuple[int, str, bool], list[float]] = defaultdict(list)
    for train in between_signals(line, trains)[1]:
        for index, start, end in train.legs():
            for call, time, leaving in (
                (start, start.departure_min, True),
                (end, end.arrival_min, False),
            ):
                if not call.estimated:
                    times[index, train.direction, leaving].append(time % DAY_MIN)
    return _nearly_least(b - a for each in times.values() for a, b in pairwise(sorted(each)))


def overtakes_on_stretches(trains: Sequence[TrainPath], line: Line) -> int:
    successive = _successive(*between_signals(line, trains))
    return sum(overtakes(leader, follower) for leader, follower, _ in successive)


def implied_crossing_min(trains: Sequence[TrainPath], line: Line) -> float | None:
    """The time that nearly all trains leave between an opposing arrival and their departure."""
    return _nearly_least(
        apart_min - leader.running_min
        for leader, follower, apart_min in _successive(*between_loops(line, trains))
        if leader.direction != follower.direction
    )


def _successive(
    line: Line, trains: Sequence[TrainPath]
) -> Iterator[tuple[Passage, Passage, float]]:
    for passages in passages_by_track(trains, line).values():
        for leader, follower in pairwise(passages):
            yield leader, follower, follower.entry_min - leader.entry_min


def _nearly_least(gaps_min: Iterable[float]) -> float | None:
    """Trains that pass each other on a stretch show a missing track, and no interval."""
    kept = sorted(each for each in gaps_min if each >= 0)
    return kept[len(kept) // _ONE_IN] if kept else None


def _on_stretches(line: Line, trains: Sequence[TrainPath]) -> Iterator[TimetableConflictRow]:
    for (index, _), passages in passages_by_track(trains, line).items():
        stretch = line.stretches[index]
        for number, leader in enumerate(passages):
            # No follower needs more room than one that takes no time at all.
            reach_min = max(
                gap_min(line, index, leader, leader._replace(running_min=0, direction=way))
                for way in ("even", "odd")
            )
            for later in range(number + 1, number + len(passages)):
                days, follower = later // len(passages), passages[later % len(passages)]
                apart_min = follower.entry_min + days * DAY_MIN - leader.entry_min
                if apart_min >= reach_min:
                    break
                if (
                    short_min := gap_min(line, index, leader, follower) - apart_min
                ) > TOLERANCE_MIN:
                    calls = [
                        call
                        for each in (leader, follower)
                        for call in trains[each.train].calls[each.leg : each.leg + 2]
                    ]
                    yield TimetableConflictRow(
                        kind="following" if leader.direction == follower.direction else "opposing",
                        place=stretch.name,
                        at_min=follower.entry_min,
                        first_train=trains[leader.train].name,
                        second_train=trains[follower.train].name,
                        short_min=short_min,
                        estimated=any(call.estimated for call in calls),
                    )


def _at_stations(trains: Sequence[TrainPath], line: Line) -> Iterator[TimetableConflictRow]:
    visits: dict[int, list[Visit]] = defaultdict(list)
    for train in trains:
        for call in train.calls:
            visits[call.position].append((train, call))
    for position in sorted(visits.keys() - without_loop(line)):
        station = line.stations[position]
        single = is_on_single_track(line, position)
        if not (single or station.tracks):
            continue
        for (train, call), before in _with_recent(
            visits[position], line.norms.non_simultaneous_min
        ):
            found = [
                ("arrival", other, line.norms.non_simultaneous_min - since_min, visit)
                for since_min, other, visit in before
                if single
                and other.direction != train.direction
                and call != train.calls[0]
                and visit != other.calls[0]
            ]
            standing = sorted(
                (
                    (visit.departure_min - visit.arrival_min - since_min, other.name, other, visit)
                    for since_min, other, visit in before
                ),
                key=lambda each: each[:2],
                reverse=True,
            )
            if station.tracks and len(standing) >= station.tracks:
                left_min, _, other, visit = standing[station.tracks - 1]
                found.append(("tracks", other, left_min, visit))
            for kind, other, short_min, visit in found:
                if short_min > TOLERANCE_MIN:
                    at_min, estimated = (
                        call.arrival_min % DAY_MIN,
                        call.estimated or visit.estimated,
                    )
                    yield TimetableConflictRow(
                        kind=kind,
                        place=station.name,
                        at_min=at_min,
                        first_train=other.name,
                        second_train=train.name,
                        short_min=short_min,
                        estimated=estimated,
                    )


def _with_recent(
    visits: Sequence[Visit], apart_min: float
) -> Iterator[tuple[Visit, list[tuple[float, TrainPath, Call]]]]:
    """Each visit, and the trains that still stand there or came just before, with how long ago."""
    visits = sorted(visits, key=lambda visit: (visit[1].arrival_min % DAY_MIN, visit[0].name))
    recent: list[list[tuple[float, TrainPath, Call]]] = [[] for _ in visits]
    for number, (train, call) in enumerate(visits):
        reach_min = max(apart_min, call.departure_min - call.arrival_min)
        for later in range(number + 1, number + len(visits)):
            days, index = divmod(later, len(visits))
            since_min = (visits[index][1].arrival_min - call.arrival_min) % DAY_MIN
            if since_min >= reach_min or (days and not since_min):
                break
            recent[index].append((since_min, train, call))
    return zip(visits, recent, strict=True)
