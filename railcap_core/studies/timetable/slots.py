"""When an added train could still enter each stretch, and reach or stand at each station."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass

from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line
from railcap_core.studies.capacity.separation import following_gap_min, opposing_gap_min
from railcap_core.studies.timetable.conflicts import is_on_single_track
from railcap_core.studies.timetable.day import Day
from railcap_core.studies.timetable.trains import TrainPath

# Whether a train stops before a stretch and after it. Each stop costs a start or a braking.
MODES = ((False, False), (False, True), (True, False), (True, True))


@dataclass(frozen=True)
class Loops:
    """What each station offers: its tracks, and whether each direction's trains fit them."""

    tracks: tuple[int | None, ...]
    fits_even: tuple[bool, ...]
    fits_odd: tuple[bool, ...]

    def long_enough(self, direction: Direction) -> tuple[bool, ...]:
        return self.fits_even if direction == "even" else self.fits_odd


class Slots:
    """Every list has the even direction's entries first. ``copy`` is cheap: masks never change."""

    def __init__(self, line: Line, loops: Loops) -> None:
        self.line, self.loops = line, loops
        norms = line.norms
        times = [each.freight_min(way) for each in line.stretches for way in DIRECTIONS]
        intervals = [
            norms.crossing_min,
            norms.non_simultaneous_min,
            norms.following_min,
            norms.headway_min or 0,
        ]
        blocks = [
            each.freight_min(way) / each.blocks for each in line.stretches for way in DIRECTIONS
        ]
        self.day = day = Day(
            [*times, *blocks, *intervals, norms.acceleration_min, norms.deceleration_min],
            norms.window_min,
        )
        self.running = {
            way: [
                [
                    day.up(
                        each.freight_min(way)
                        + start * norms.acceleration_min
                        + stop * norms.deceleration_min
                    )
                    for start, stop in MODES
                ]
                for each in line.stretches
            ]
            for way in DIRECTIONS
        }
        self._single = [is_on_single_track(line, at) for at in range(len(line.stations))]
        self._margins: dict[
            tuple[int, Direction, float], list[tuple[Direction, int, float, float]]
        ] = {}
        self.enter = {way: [[day.all] * len(MODES) for _ in line.stretches] for way in DIRECTIONS}
        self.arrive = {way: [day.all] * len(line.stations) for way in DIRECTIONS}
        # For each station, the moments with at least one train there, at least two, and so on.
        self._held: dict[str, list[tuple[int, ...]]] = {
            key: [()] * len(line.stations) for key in (*DIRECTIONS, "both")
        }

    def copy(self) -> Slots:
        twin = copy(self)
        twin.enter = {
            way: [list(modes) for modes in stretches] for way, stretches in self.enter.items()
        }
        twin.arrive = {way: list(stations) for way, stations in self.arrive.items()}
        twin._held = {key: list(stations) for key, stations in self._held.items()}
        return twin

    def room(self, position: int, direction: Direction) -> int:
        """When the station has a free track. On double track, one is the other direction's."""
        tracks = self.loops.tracks[position]
        if tracks is None:
            return self.day.all
        full = self._full("both", position, tracks)
        if not self._single[position]:
            full |= self._full(direction, position, tracks - 1)
        return self.day.all ^ full

    def close(self, index: int, start_min: float, end_min: float) -> None:
        for way in DIRECTIONS:
            for mode, ticks in enumerate(self.running[way][index]):
                self.enter[way][index][mode] &= ~self.day.between(
                    start_min - ticks / self.day.per_min, end_min
                )

    def take(self, train: TrainPath, *, enters_at_speed: bool = False) -> None:
        day = self.day
        for index, start, end in train.legs():
            entry_min = start.departure_min
            for way, mode, before_min, after_min in self._margins_of(
                index, train.direction, end.arrival_min - entry_min
            ):
                self.enter[way][index][mode] &= ~day.between(
                    entry_min - before_min, entry_min + after_min
                )
        other: Direction = "odd" if train.direction == "even" else "even"
        apart_min = self.line.norms.non_simultaneous_min
        for number, (at, arrival_min, departure_min, _) in enumerate(train.calls):
            if self._single[at] and (number or enters_at_speed):
                self.arrive[other][at] &= ~day.between(
                    arrival_min - apart_min, arrival_min + apart_min
                )
            if self.loops.tracks[at] is not None:
                there = day.span(day.down(arrival_min), day.up(departure_min))
                for key in ("both",) if self._single[at] else ("both", train.direction):
                    levels = self._held[key][at]
                    raised = (
                        level | below & there
                        for level, below in zip((*levels, 0), (there, *levels), strict=True)
                    )
                    self._held[key][at] = tuple(filter(None, raised))

    def _full(self, key: str, position: int, tracks: int) -> int:
        levels = self._held[key][position]
        return levels[max(1, tracks) - 1] if len(levels) >= max(1, tracks) else 0

    def _margins_of(
        self, index: int, direction: Direction, running_min: float
    ) -> list[tuple[Direction, int, float, float]]:
        """How long before and after a train's entry an added one of each kind cannot enter."""
        key = (index, direction, round(running_min, 9))
        if key not in self._margins:
            norms, stretch = self.line.norms, self.line.stretches[index]
            margins = self._margins[key] = []
            for way in DIRECTIONS if stretch.tracks == 1 else (direction,):
                for mode, ticks in enumerate(self.running[way][index]):
                    own_min = ticks / self.day.per_min
                    if way == direction:
                        before_min = following_gap_min(norms, stretch, own_min, running_min)
                        after_min = following_gap_min(norms, stretch, running_min, own_min)
                    else:
                        before_min, after_min = (
                            opposing_gap_min(norms, own_min),
                            opposing_gap_min(norms, running_min),
                        )
                    margins.append((way, mode, before_min, after_min))
        return self._margins[key]
