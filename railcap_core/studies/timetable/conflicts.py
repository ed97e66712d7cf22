"""Where given trains come closer than the section's norms allow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.passages import TOLERANCE_MIN, gap_min, passages_by_track
from railcap_core.studies.timetable.trains import Call, Train

Visit = tuple[Train, Call]


@dataclass(frozen=True)
class Conflict:
    kind: str
    place: str
    at_min: float
    first_train: str
    second_train: str
    short_min: float
    estimated: bool


def find_conflicts(trains: Sequence[Train], line: Line) -> list[Conflict]:
    return [*_on_stretches(trains, line), *_at_stations(trains, line)]


def is_on_single_track(line: Line, position: int) -> bool:
    return any(each.tracks == 1 for each in line.stretches[max(0, position - 1) : position + 1])


def _on_stretches(trains: Sequence[Train], line: Line) -> Iterator[Conflict]:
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
                    yield Conflict(
                        "following" if leader.direction == follower.direction else "opposing",
                        f"{stretch.from_station} – {stretch.to_station}",
                        follower.entry_min,
                        trains[leader.train].name,
                        trains[follower.train].name,
                        short_min,
                        any(call.estimated for call in calls),
                    )


def _at_stations(trains: Sequence[Train], line: Line) -> Iterator[Conflict]:
    visits: dict[int, list[Visit]] = defaultdict(list)
    for train in trains:
        for call in train.calls:
            visits[call.position].append((train, call))
    for position, here in sorted(visits.items()):
        station = line.stations[position]
        single = is_on_single_track(line, position)
        if not (single or station.tracks):
            continue
        for (train, call), before in _with_recent(here, line.norms.non_simultaneous_min):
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
                    yield Conflict(
                        kind, station.name, at_min, other.name, train.name, short_min, estimated
                    )


def _with_recent(
    visits: Sequence[Visit], apart_min: float
) -> Iterator[tuple[Visit, list[tuple[float, Train, Call]]]]:
    """Each visit, and the trains that still stand there or came just before, with how long ago."""
    visits = sorted(visits, key=lambda visit: (visit[1].arrival_min % DAY_MIN, visit[0].name))
    recent: list[list[tuple[float, Train, Call]]] = [[] for _ in visits]
    for number, (train, call) in enumerate(visits):
        reach_min = max(apart_min, call.departure_min - call.arrival_min)
        for later in range(number + 1, number + len(visits)):
            days, index = divmod(later, len(visits))
            since_min = (visits[index][1].arrival_min - call.arrival_min) % DAY_MIN
            if since_min >= reach_min or (days and not since_min):
                break
            recent[index].append((since_min, train, call))
    return zip(visits, recent, strict=True)
