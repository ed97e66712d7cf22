"""Adds freight pairs to a repeating day until no more fit.

Pairs are packed onto the slowest stretch and extended from there. Each train has a whole path
before the next is tried, so none can deadlock. This finds a good timetable, not provably the best.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.capacity.throughput import even_waits, line_capacity
from railcap_core.studies.timetable.attempt import Attempt, train_of
from railcap_core.studies.timetable.parallel_graph import parallel_graph
from railcap_core.studies.timetable.reshuffling import reshuffled
from railcap_core.studies.timetable.slots import Loops, Slots
from railcap_core.studies.timetable.trains import TrainPath
from railcap_core.studies.timetable.windows import Window

_FIRST_NUMBER = 2001
_STRETCHES_TRIED = 3


@dataclass(frozen=True)
class Saturated:
    added: list[TrainPath]
    obstacle: Message
    slowest: int  # the index of the stretch with the fewest pairs by formula

    @property
    def pairs(self) -> int:
        return len(self.added) // 2


def saturate(
    line: Line, given: Sequence[TrainPath], loops: Loops, windows: Sequence[Window]
) -> Saturated:
    slots = Slots(line, loops)
    for index, window in enumerate(windows):
        slots.close(index, window.start_min, window.end_min)
    for train in given:
        slots.take(train)
    capacities = line_capacity(line)
    by_pairs = sorted(range(len(capacities)), key=lambda index: capacities[index].pairs)
    # Among given trains, another of the slow stretches may have the fewer gaps.
    attempts = (
        attempt
        for index in by_pairs[: _STRETCHES_TRIED if given else 1]
        for attempt in _attempts(slots, index, windows[index] if windows else None, not given)
    )
    best = max(attempts, key=lambda attempt: len(attempt.paths))
    if given and any(each.tracks == 1 for each in line.stretches):
        best = _packed(reshuffled(best, slots, by_pairs), by_pairs[0], 0, DIRECTIONS)
    obstacle = best.finder("even").obstacle() or best.finder("odd").obstacle()
    last_gap = Message("One more train fits in either direction, but both need the same last gap.")
    return Saturated(
        _named(best, {train.name for train in given}), obstacle or last_gap, by_pairs[0]
    )


def _attempts(
    slots: Slots, slowest: int, window: Window | None, is_empty: bool
) -> Iterator[Attempt]:
    line, start = slots.line, slots.day.up(window.end_min) if window else 0
    waits = [False] * len(line.stations) if line.norms.scheme in ("3", "4") else even_waits(line)
    ends = (waits[0], waits[-1])
    single = [each.tracks == 1 for each in line.stretches]
    yield _packed(Attempt(slots, ends, []), slowest, start, DIRECTIONS)
    if any(single) and not is_empty:
        yield _packed(Attempt(slots, ends, []), slowest, start, DIRECTIONS[::-1])
        for order in (DIRECTIONS, DIRECTIONS[::-1]):
            yield _packed(Attempt(slots, (not ends[0], not ends[1]), []), slowest, start, order)
    if any(each.tracks == 1 and each.packet_share for each in line.stretches):
        yield _packed(Attempt(slots, ends, []), slowest, start, ("even", "even", "odd", "odd"))
    loops = slots.loops
    can_cross = all((tracks or 2) >= 2 for tracks in loops.tracks) and all(
        loops.long_enough(way)[at]
        for at, wait in enumerate(waits)
        for way in (DIRECTIONS if window else ("even" if wait else "odd",))
        if 0 < at < len(single)
    )
    if is_empty and all(single) and can_cross:
        graph = Attempt(slots, ends, []).with_paths(parallel_graph(slots, waits, window))
        yield _packed(graph, slowest, start, DIRECTIONS)


def _packed(attempt: Attempt, slowest: int, start: int, order: Sequence[Direction]) -> Attempt:
    """Adds trains in the given order of directions for as long as whole rounds fit."""
    shared = attempt.slots.line.stretches[slowest].tracks == 1
    after = dict.fromkeys(DIRECTIONS, start)
    while True:
        extended = attempt
        for direction in order:
            path = extended.finder(direction).through(slowest, after[direction])
            if path is None:
                return attempt if len(order) == 2 else _packed(attempt, slowest, start, DIRECTIONS)
            extended = extended.with_paths([path])
            after |= dict.fromkeys(DIRECTIONS if shared else (direction,), path.entry(slowest))
        attempt = extended


def _named(attempt: Attempt, taken: set[str]) -> list[TrainPath]:
    """Numbered through the day, odd trains with odd numbers, as freight trains are."""
    trains = sorted(
        (train_of(path, attempt.slots.day) for path in attempt.paths),
        key=lambda train: train.calls[0].departure_min % DAY_MIN,
    )
    numbers = {
        way: (
            name
            for name in map("F{}".format, count(_FIRST_NUMBER + (way == "even"), 2))
            if name not in taken
        )
        for way in DIRECTIONS
    }
    return [replace(train, name=next(numbers[train.direction])) for train in trains]
