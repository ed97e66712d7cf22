"""Compression by UIC 406: the shortest cycle in which the trains keep their order and times.

Each train moves as a whole, but may be held longer where it meets or is overtaken by another.
So the parts of trains are the nodes of a graph, whose edges say how soon one may follow another
and how many cycles later. The answer is the greatest ratio of minutes to cycles round any loop.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.passages import (
    TOLERANCE_MIN,
    Passage,
    gap_min,
    passages_by_track,
)
from railcap_core.studies.timetable.trains import TrainPath

# UIC 406's limits on occupancy (teaching material), and the CUI's (C).
Period = Literal["peak", "day"]
LIMITS_PCT: dict[str, dict[Period, float]] = {
    "mixed": {"peak": 75.0, "day": 60.0},
    "high_speed": {"peak": 75.0, "day": 60.0},
    "suburban": {"peak": 85.0, "day": 70.0},
}
CUI_LIMIT_PCT = 80.0
HOUR_MIN = 60
_PEAK_CANDIDATES = 8

Edge = tuple[int, int, float, int]  # the second starts these minutes after the first, cycles on


def additions_min(
    trains: int, buffer_min: float, single_track_min: float, maintenance_min: float
) -> float:
    """What UIC 406 adds to the occupancy (C16).

    >>> additions_min(12, 3, 1, 60)
    108
    """
    return trains * (buffer_min + single_track_min) + maintenance_min


def occupancy_min(trains: Sequence[TrainPath], line: Line) -> float:
    tracks = passages_by_track(trains, line)
    legs = _Legs(trains, line, tracks)
    starts_part = np.zeros(len(legs.train), bool)
    starts_part[legs.first[:-1]] = True
    for number, cuts in _meeting_points(trains, tracks).items():
        starts_part[[legs.first[number] + leg for leg in cuts]] = True
    cycle_min = 0.0
    while True:
        count, edges, from_min = int(starts_part.sum()), legs.edges(starts_part), cycle_min
        cycle_min, knots = _least_cycle(count, edges, from_min)
        if not knots:
            # Cuts since the start of the search may have made a shorter cycle possible.
            return _least_cycle(count, edges, 0.0)[0] if from_min else cycle_min
        # Trains in conflict can each have to precede the other. They may then wait anywhere.
        starts_part |= np.isin(legs.train, legs.train[starts_part][knots])


def busiest_stretch_min(trains: Sequence[TrainPath], line: Line) -> float:
    """The occupancy of each stretch compressed by itself, as if trains could meet anywhere."""
    return max(
        (
            math.fsum(gap_min(line, index, *pair) for pair in pairwise([*passages, passages[0]]))
            for (index, _), passages in passages_by_track(trains, line).items()
        ),
        default=0.0,
    )


def peak_hour(trains: Sequence[TrainPath], line: Line) -> tuple[float, int, float]:
    """Start, trains and occupancy of the hour whose entering trains hold the line longest.

    Only the hours with the most stretches run are compressed.
    """
    entries = sorted(
        (each.calls[0].departure_min % DAY_MIN, number) for number, each in enumerate(trains)
    )
    hours = []
    for first, (start_min, _) in enumerate(entries):
        chosen = []
        for later in range(first, first + len(entries)):
            entry_min, number = entries[later % len(entries)]
            if (
                entry_min + DAY_MIN * (later // len(entries))
                >= start_min + HOUR_MIN - TOLERANCE_MIN
            ):
                break
            chosen.append(trains[number])
        hours.append(
            (
                sum(len(each.calls) - 1 for each in chosen),
                sum(each.calls[-1].arrival_min - each.calls[0].departure_min for each in chosen),
                start_min,
                chosen,
            )
        )
    hours.sort(key=lambda hour: (-hour[0], -hour[1], hour[2]))
    found = [
        (start_min, len(chosen), occupancy_min(chosen, line))
        for *_, start_min, chosen in hours[:_PEAK_CANDIDATES]
    ]
    return max(found, key=lambda hour: round(hour[2], 6))


def _meeting_points(
    trains: Sequence[TrainPath], tracks: dict[tuple[int, str], list[Passage]]
) -> dict[int, set[int]]:
    """For each train, the legs before which another train passes it at a station."""
    following: dict[tuple[int, int], tuple[int, int]] = {}
    preceding: dict[tuple[int, int], tuple[int, int]] = {}
    for passages in tracks.values():
        for leader, follower in zip(passages, [*passages[1:], passages[0]], strict=True):
            following[leader.train, leader.leg] = follower.train, follower.leg
            preceding[follower.train, follower.leg] = leader.train, leader.leg
    cuts: dict[int, set[int]] = defaultdict(set)
    for (number, leg), (other, other_leg) in following.items():
        ahead = preceding.get((number, leg + 1))
        if ahead and ahead[0] == other != number:
            stop, passing = trains[number].calls[leg + 1], trains[other].calls
            there = next(
                call for call in passing[max(0, other_leg - 1) :] if call.position == stop.position
            )
            # With few trains, the one behind is also the one ahead, a day apart.
            if (
                there.departure_min - stop.arrival_min
            ) % DAY_MIN <= stop.departure_min - stop.arrival_min:
                cuts[number].add(leg + 1)
    return cuts


class _Legs:
    """What each train's leg asks of the next on its track, whichever way the trains are cut."""

    def __init__(
        self, trains: Sequence[TrainPath], line: Line, tracks: dict[tuple[int, str], list[Passage]]
    ) -> None:
        counts = [len(train.calls) - 1 for train in trains]
        self.first = [0, *accumulate(counts)]
        self.train = np.repeat(np.arange(len(trains)), counts)
        self._entry_min = np.array(
            [call.departure_min % DAY_MIN for train in trains for call in train.calls[:-1]]
        )
        links, minutes = [], []
        for (index, _), passages in tracks.items():
            for place, leader in enumerate(passages, 1):
                follower = passages[place % len(passages)]
                days = follower.day - leader.day
                apart_min = follower.entry_min - leader.entry_min + DAY_MIN * days
                minutes.append(gap_min(line, index, leader, follower) - apart_min)
                links.append(
                    (
                        self.first[leader.train] + leader.leg,
                        self.first[follower.train] + follower.leg,
                        place // len(passages) - days,
                    )
                )
        self._leaders, self._followers, self._cycles = np.array(links, int).reshape(-1, 3).T
        self._minutes = np.array(minutes)

    def edges(self, starts_part: NDArray[np.bool_]) -> list[Edge]:
        """Between parts, in the order of the day. A part's variable is how far it moves."""
        node, starts = np.cumsum(starts_part) - 1, np.flatnonzero(starts_part)
        held = np.flatnonzero(self.train[starts[1:]] == self.train[starts[:-1]])
        first = np.concatenate([held, node[self._leaders]])
        second = np.concatenate([held + 1, node[self._followers]])
        minutes = np.concatenate([np.zeros(len(held)), self._minutes])
        cycles = np.concatenate([np.zeros(len(held), int), self._cycles])
        order = np.lexsort((-minutes, cycles, second, first, self._entry_min[starts[first]]))
        # Of the edges between the same parts, only the longest binds.
        keys = np.stack([first, second, cycles])[:, order]
        order = order[np.diff(keys, prepend=-1).any(axis=0)]
        columns = (each[order].tolist() for each in (first, second, minutes, cycles))
        return list(zip(*columns, strict=True))


def _least_cycle(count: int, edges: list[Edge], cycle_min: float) -> tuple[float, list[int]]:
    """The least cycle that leaves no loop too long, or else the nodes of loops that none can mend.

    Bellman-Ford finds a loop that is too long, and the cycle grows to fit it (Lawler's method).
    """
    while loops := _long_loops(count, edges, cycle_min):
        totals = [(sum(edge[2] for edge in loop), sum(edge[3] for edge in loop)) for loop in loops]
        knots = [
            edge[0]
            for loop, (_, cycles) in zip(loops, totals, strict=True)
            if cycles <= 0
            for edge in loop
        ]
        if knots:
            return cycle_min, knots
        cycle_min = max(minutes / cycles for minutes, cycles in totals)
    return cycle_min, []


def _long_loops(count: int, edges: list[Edge], cycle_min: float) -> list[list[Edge]]:
    moved = [0.0] * count
    pushed_by: list[Edge | None] = [None] * count
    weighted = [(edge[0], edge[1], edge[2] - edge[3] * cycle_min, edge) for edge in edges]
    while True:
        changed = False
        for first, second, minutes, edge in weighted:
            if moved[first] + minutes > moved[second] + TOLERANCE_MIN:
                moved[second], pushed_by[second], changed = moved[first] + minutes, edge, True
        if not changed:
            return []
        if loops := _loops_among(pushed_by):
            return loops


def _loops_among(pushed_by: list[Edge | None]) -> list[list[Edge]]:
    loops = []
    reached_from = [-1] * len(pushed_by)
    for start in range(len(pushed_by)):
        path: list[Edge] = []
        node = start
        while reached_from[node] < 0 and (edge := pushed_by[node]):
            reached_from[node] = start
            path.append(edge)
            node = edge[0]
        if path and reached_from[node] == start:
            loops.append(path[[edge[1] for edge in path].index(node) :])
    return loops
