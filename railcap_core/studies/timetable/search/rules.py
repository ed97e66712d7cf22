"""What an added train may do on a line, as arrays over the ticks of a repeating day.

Directions are 0 (even) and 1 (odd). A train runs over a stretch in one of four modes: whether it
starts from rest, and whether it comes to rest. Each costs its time, and no train runs slowly.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line, Norms, Stretch
from railcap_core.studies.capacity.crossing import is_on_single_track
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.capacity.separation import following_gap_min, opposing_gap_min
from railcap_core.studies.timetable.train_path import TrainPath
from railcap_core.studies.timetable.windows import Window

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Tracks = NDArray[np.int32]

STOPS, STARTS = 1, 2  # the bits of a mode
MODES = range(4)
BOTH = 2  # in the place of a direction
ANY_TRACKS = 10_000
_TICKS_A_MINUTE = (1, 2, 4, 10, 20)
# A finer tick slows the search, so it is taken only where rounding would cost this many pairs.
_ROUNDING_PAIRS = 0.5
_TOLERANCE_MIN = 1e-6


@dataclass(frozen=True)
class Loop:
    """A station's tracks, or None for enough, and whether even and odd trains may wait there."""

    tracks: int | None
    may_wait: tuple[bool, bool]


class Rules(NamedTuple):
    """Stretches and stations are counted in the even direction."""

    running: Integers  # [direction, stretch, mode]: ticks
    barred: Flags  # [direction, stretch, mode, tick of entry]: by a given train or the window
    gap: Integers  # [stretch, leader's direction, mode, follower's direction, mode]; 0 is none
    arrival_gap: Integers  # [station]: between opposing arrivals; 0 is none
    arrival_barred: Flags  # [direction, station, tick]
    free_tracks: Tracks  # [even, odd or both, station, tick]: what the given trains leave

    @property
    def ticks(self) -> int:
        return int(self.barred.shape[3])

    @property
    def stretches(self) -> int:
        return int(self.running.shape[1])

    def is_single(self, stretch: int) -> bool:
        return bool(self.gap[stretch, 0, 0, 1, 0])


# For the first and for the last station, the direction whose trains are at rest there.
RestingEnds = tuple[int, int]


def build_rules(
    line: Line, given: Sequence[TrainPath], loops: Sequence[Loop], windows: Sequence[Window]
) -> Rules:
    clock = _Clock(_ticks_a_minute(line))
    norms, count = line.norms, len(line.stretches)
    running = np.array(
        [
            [
                [clock.up(_running_min(norms, each, way, mode)) for mode in MODES]
                for each in line.stretches
            ]
            for way in (0, 1)
        ],
        dtype=np.int64,
    )
    running_min = (running / clock.per_min).tolist()
    gap = np.zeros((count, 2, 4, 2, 4), dtype=np.int64)
    for (at, stretch), first, ahead, second, behind in product(
        enumerate(line.stretches), (0, 1), MODES, (0, 1), MODES
    ):
        if first == second or stretch.tracks == 1:
            leader_min, follower_min = (
                running_min[first][at][ahead],
                running_min[second][at][behind],
            )
            gap_min = _gap_min(norms, stretch, first == second, leader_min, follower_min)
            gap[at, first, ahead, second, behind] = min(max(1, clock.up(gap_min)), clock.ticks)
    single = [is_on_single_track(line, at) for at in range(count + 1)]
    rules = Rules(
        running,
        np.zeros((2, count, 4, clock.ticks), dtype=np.bool_),
        gap,
        np.array([clock.up(norms.non_simultaneous_min) * each for each in single], dtype=np.int64),
        np.zeros((2, count + 1, clock.ticks), dtype=np.bool_),
        np.full((3, count + 1, clock.ticks), ANY_TRACKS, dtype=np.int32),
    )
    for at, loop in enumerate(loops):
        _limit_station(rules, at, loop, single[at])
    for (at, window), way, mode in product(enumerate(windows), (0, 1), MODES):
        closed = clock.between(window.start_min - running_min[way][at][mode], window.end_min)
        rules.barred[way, at, mode, closed] = True
    for train in given:
        _keep_clear(rules, clock, line, train)
    np.maximum(rules.free_tracks, 0, out=rules.free_tracks)
    return rules


def end_choices(rules: Rules) -> list[RestingEnds]:
    """Where an end stretch is single, one direction waits at that end, as the period assumes."""
    first, last = ((1, 0) if rules.is_single(at) else (-1,) for at in (0, rules.stretches - 1))
    return list(product(first, last))


def with_resting_ends(rules: Rules, ends: RestingEnds) -> Rules:
    barred, last = rules.barred.copy(), rules.stretches - 1
    for mode in MODES:
        for way, stretch, bit, resting in (
            (0, 0, STARTS, ends[0]),
            (1, 0, STOPS, ends[0]),
            (0, last, STOPS, ends[1]),
            (1, last, STARTS, ends[1]),
        ):
            if resting == way and not mode & bit:
                barred[way, stretch, mode] = True
    return rules._replace(barred=barred)


class _Clock:
    def __init__(self, per_min: int) -> None:
        self.per_min, self.ticks = per_min, DAY_MIN * per_min

    def up(self, minutes: float) -> int:
        return math.ceil(minutes * self.per_min - _TOLERANCE_MIN)

    def down(self, minutes: float) -> int:
        return math.floor(minutes * self.per_min + _TOLERANCE_MIN)

    def between(self, after_min: float, before_min: float) -> Integers:
        """The ticks strictly between two times."""
        return np.arange(self.down(after_min) + 1, self.up(before_min)) % self.ticks


def _running_min(norms: Norms, stretch: Stretch, way: int, mode: int) -> float:
    lost_min = (
        bool(mode & STARTS) * norms.acceleration_min + bool(mode & STOPS) * norms.deceleration_min
    )
    return stretch.freight_min(DIRECTIONS[way]) + lost_min


def _gap_min(
    norms: Norms, stretch: Stretch, follows: bool, leader_min: float, follower_min: float
) -> float:
    if follows:
        return following_gap_min(norms, stretch, leader_min, follower_min)
    return opposing_gap_min(norms, leader_min)


def _ticks_a_minute(line: Line) -> int:
    norms = line.norms

    def pairs(per_min: int) -> float:
        """Of the slowest stretch, with its times rounded up to ticks."""

        def up(minutes: float) -> float:
            return _Clock(per_min).up(minutes) / per_min

        def period_min(stretch: Stretch) -> float:
            even, odd = (up(_running_min(norms, stretch, way, 0)) for way in (0, 1))
            if stretch.tracks > 1:
                return max(
                    up(following_gap_min(norms, stretch, each, each)) for each in (even, odd)
                )
            slow = up(_running_min(norms, stretch, 1, STARTS | STOPS))
            return (
                even
                + slow
                + up(norms.crossing_min)
                + up(max(norms.non_simultaneous_min, norms.crossing_min))
            )

        return DAY_MIN / max(map(period_min, line.stretches))

    finest = _TICKS_A_MINUTE[-1]
    return next(each for each in _TICKS_A_MINUTE if pairs(each) > pairs(finest) - _ROUNDING_PAIRS)


def _limit_station(rules: Rules, at: int, loop: Loop, on_single_track: bool) -> None:
    """On double track, one of a station's tracks belongs to the other direction."""
    if loop.tracks is not None:
        rules.free_tracks[:, at] = loop.tracks
        if not on_single_track:
            rules.free_tracks[:BOTH, at] = max(1, loop.tracks - 1)
    if 0 < at < rules.stretches:
        for way, mode in product((0, 1), MODES):
            if mode & STOPS and not loop.may_wait[way]:
                rules.barred[way, at - 1 + way, mode] = True


def _keep_clear(rules: Rules, clock: _Clock, line: Line, train: TrainPath) -> None:
    norms, own = line.norms, DIRECTIONS.index(train.direction)
    for at, start, end in train.legs():
        stretch, given_min = line.stretches[at], end.arrival_min - start.departure_min
        for way, mode in product((0, 1) if stretch.tracks == 1 else (own,), MODES):
            added_min = float(rules.running[way, at, mode]) / clock.per_min
            before_min = _gap_min(norms, stretch, way == own, added_min, given_min)
            after_min = _gap_min(norms, stretch, way == own, given_min, added_min)
            near = clock.between(start.departure_min - before_min, start.departure_min + after_min)
            rules.barred[way, at, mode, near] = True
    apart_min = norms.non_simultaneous_min
    for number, call in enumerate(train.calls):
        if number and rules.arrival_gap[call.position]:
            near = clock.between(call.arrival_min - apart_min, call.arrival_min + apart_min)
            rules.arrival_barred[1 - own, call.position, near] = True
        there = np.arange(clock.down(call.arrival_min), clock.up(call.departure_min) + 1)
        for kind in (own, BOTH):
            np.subtract.at(rules.free_tracks[kind, call.position], there % clock.ticks, 1)
