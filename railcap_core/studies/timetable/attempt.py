"""A day with some added paths, on the way to a saturated one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from railcap_core.model.directions import Direction
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.studies.timetable.day import Day
from railcap_core.studies.timetable.paths import Path, PathFinder
from railcap_core.studies.timetable.slots import Slots
from railcap_core.studies.timetable.trains import Call, TrainPath


@dataclass(frozen=True)
class Attempt:
    slots: Slots
    waits_at_ends: tuple[bool, bool]  # whether it is the even trains that stop there
    paths: list[Path]

    def finder(self, direction: Direction) -> PathFinder:
        first, last = self.waits_at_ends
        return PathFinder(
            self.slots, direction, (first, last) if direction == "even" else (not last, not first)
        )

    def with_paths(self, paths: Sequence[Path]) -> "Attempt":
        slots = self.slots.copy()
        for path in paths:
            slots.take(train_of(path, slots.day), enters_at_speed=path.enters_at_speed)
        return replace(self, slots=slots, paths=[*self.paths, *paths])


def train_of(path: Path, day: Day) -> TrainPath:
    """The path in minutes, with no name yet."""
    midnight = path.times[0][1] // day.ticks * day.ticks
    positions = range(len(path.times))[:: 1 if path.direction == "even" else -1]
    calls = (
        Call(at, (arrival - midnight) / day.per_min, (departure - midnight) / day.per_min)
        for at, (arrival, departure) in zip(positions, path.times, strict=True)
    )
    return TrainPath("", FREIGHT, path.direction, tuple(calls))
