"""Compression by UIC 406: the shortest cycle in which the trains keep their order and times.

Each train moves as a whole, but may be held longer where it meets or is overtaken by another.
So the parts of trains are the nodes of a graph, whose edges say how soon one may follow another
and how many cycles later. The answer is the greatest ratio of minutes to cycles round any loop.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.passages import (
    TOLERANCE_MIN,
    Passage,
    gap_min,
    overtakes,
    passages_by_track,
)
from railcap_core.studies.timetable.train_path import TrainPath

Period = Literal["peak", "day"]
# UIC 406's limits on occupancy (teaching material), and the CUI's (Khusenov 2026).
LIMITS_PCT: dict[str, dict[Period, float]] = {
    "mixed": {"peak": 75.0, "day": 60.0},
    "high_speed": {"peak": 75.0, "day": 60.0},
    "suburban": {"peak": 85.0, "day": 70.0},
}
CUI_LIMIT_PCT = 80.0
HOUR_MIN = 60
_PEAK_CANDIDATES = 6

Edge = tuple[int, int, float, int]  # the second starts these minutes after the first, cycles on


def additions_min(
    trains: int, buffer_min: float, single_track_min: float, maintenance_min: float
) -> float:
    """What UIC 406 adds to the occupancy (C16).

    >>> additions_min(12, 3, 1, 60)
    108
    """
    return trains * (buffer_min + single_track_min) + maintenance_min


class _Link(NamedTuple):
    """The follower must move so many minutes more than its leader, and so many cycles on."""

    leader: Passage
    follower: Passage
    minutes: float
    cycles: int


class Peak(NamedTuple):
    start_min: float | None
    trains: int
    occupancy_min: float


class Compression:
    """Of these trains together, over all the stretches that they use."""

    def __init__(self, trains: Sequence[TrainPath], line: Line) -> None:
        self._line, self._tracks = line, passages_by_track(trains, line)
        counts = [len(train.calls) - 1 for train in trains]
        self._first = [0, *accumulate(counts)]
        self._train = np.repeat(np.arange(len(trains)), counts)
        self._entry_min = np.array(
            [call.departure_min % DAY_MIN for train in trains for call in train.calls[:-1]]
        )
        self._starts_part = np.zeros(len(self._train), bool)
        self._starts_part[self._first[:-1]] = True
        for number, cuts in _meeting_points(trains, self._tracks).items():
            self._starts_part[[self._first[number] + leg for leg in cuts]] = True
        # How long each passage keeps the next train out.
        self._holds_min = {
            track: [_hold_min(line, track[0], *pair) for pair in pairwise([*passages, passages[0]])]
            for track, passages in self._tracks.items()
        }

    def day_min(self) -> float:
        links = []
        for track, passages in self._tracks.items():
            for place, leader in enumerate(passages, 1):
                follower = passages[place % len(passages)]
                days = follower.day - leader.day
                apart_min = follower.entry_min - leader.entry_min + DAY_MIN * days
                minutes = self._holds_min[track][place - 1] - apart_min
                links.append(_Link(leader, follower, minutes, place // len(passages) - days))
        return self._cycle_min(links)

    def busiest_stretch_min(self) -> float:
        """Each stretch compressed by itself, as if trains could meet anywhere."""
        return max(map(math.fsum, self._holds_min.values()), default=0.0)

    def peak(self) -> Peak:
        """The fullest hour. Only those in which the stretches are held longest are compressed."""
        if not self._tracks:
            return Peak(None, 0, 0.0)
        starts_min = np.unique(self._entry_min[self._first[:-1]])
        held_min = []
        for track, passages in self._tracks.items():
            since_min = (
                np.array([each.entry_min for each in passages]) - starts_min[:, None]
            ) % DAY_MIN
            held_min.append(
                sum(
                    (
                        np.clip(at + self._holds_min[track], 0, HOUR_MIN) - np.clip(at, 0, HOUR_MIN)
                    ).sum(axis=1)
                    for at in (since_min, since_min - DAY_MIN)
                )
            )
        chosen = {
            int(each)
            for score in (np.max(held_min, axis=0), np.sum(held_min, axis=0))
            for each in np.argsort(-score.round(6), kind="stable")[:_PEAK_CANDIDATES]
        }
        hours = (self._hour(float(starts_min[each])) for each in sorted(chosen))
        return max(hours, key=lambda hour: round(hour.occupancy_min, 6))

    def _hour(self, start_min: float) -> Peak:
        """What each train holds is cut off at both ends of the hour, and the rest is compressed."""
        links = []
        for track, passages in self._tracks.items():
            within = sorted(
                (at_min, each, hold_min)
                for each, hold_min in zip(passages, self._holds_min[track], strict=True)
                for since_min in [(each.entry_min - start_min) % DAY_MIN]
                for at_min in (since_min, since_min - DAY_MIN)
                if TOLERANCE_MIN - hold_min < at_min < HOUR_MIN - TOLERANCE_MIN
            )
            for place, (at_min, leader, hold_min) in enumerate(within, 1):
                cycles, after = divmod(place, len(within))
                next_min, follower, _ = within[after]
                if cycles:
                    hold_min = _hold_min(self._line, track[0], leader, follower)
                free_min = min(max(at_min + hold_min, 0), HOUR_MIN)
                links.append(_Link(leader, follower, free_min - max(next_min, 0), cycles))
        return Peak(start_min, len({link.leader.train for link in links}), self._cycle_min(links))

    def _cycle_min(self, links: Sequence[_Link]) -> float:
        if not links:
            return 0.0
        starts_part, cycle_min = self._starts_part.copy(), 0.0
        while True:
            count, edges, from_min = (
                int(starts_part.sum()),
                self._edges(links, starts_part),
                cycle_min,
            )
            cycle_min, knots = _least_cycle(count, edges, from_min)
            if not knots:
                # Cuts since the start of the search may have made a shorter cycle possible.
                return _least_cycle(count, edges, 0.0)[0] if from_min else cycle_min
            # Trains in conflict can each have to precede the other. They may then wait anywhere.
            starts_part |= np.isin(self._train, self._train[starts_part][knots])

    def _leg(self, passage: Passage) -> int:
        return self._first[passage.train] + passage.leg

    def _edges(self, links: Sequence[_Link], starts_part: NDArray[np.bool_]) -> list[Edge]:
        """Between parts, in the order of the day. A part's variable is how far it moves."""
        leaders = [self._leg(link.leader) for link in links]
        followers = [self._leg(link.follower) for link in links]
        node, starts = np.cumsum(starts_part) - 1, np.flatnonzero(starts_part)
        held = np.flatnonzero(self._train[starts[1:]] == self._train[starts[:-1]])
        first = np.concatenate([held, node[leaders]])
        second = np.concatenate([held + 1, node[followers]])
        minutes = np.concatenate([np.zeros(len(held)), [link.minutes for link in links]])
        cycles = np.concatenate([np.zeros(len(held), int), [link.cycles for link in links]])
        order = np.lexsort((-minutes, cycles, second, first, self._entry_min[starts[first]]))
        # Of the edges between the same parts, only the longest binds.
        keys = np.stack([first, second, cycles])[:, order]
        order = order[np.diff(keys, prepend=-1).any(axis=0)]
        columns = (each[order].tolist() for each in (first, second, minutes, cycles))
        return list(zip(*columns, strict=True))


def _hold_min(line: Line, index: int, leader: Passage, follower: Passage) -> float:
    """A train that is overtaken on a stretch has stood aside, so the other did not wait for it."""
    return gap_min(line, index, leader, leader if overtakes(leader, follower) else follower)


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
