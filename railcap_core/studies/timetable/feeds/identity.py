"""Counts once a train that several trips describe, and gives each train a name of its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.feeds.feed import Feed, Journey
from railcap_core.studies.timetable.feeds.issues import public_number
from railcap_core.studies.timetable.feeds.routes import SectionCall

# How far the times of one train may differ: within a feed, between feeds, which round
# differently, and between feeds that give it the same number.
_IN_ONE_FEED_MIN = 0.01
_IN_TWO_FEEDS_MIN = 0.99
_SAME_NUMBER_MIN = 30.0


@dataclass(frozen=True, eq=False)
class Run:
    """A journey's way over the section in one direction, on the section's clock."""

    feed: Feed
    journey: Journey
    calls: tuple[SectionCall, ...]

    @property
    def is_rising(self) -> bool:
        return self.calls[0].position < self.calls[-1].position

    @property
    def number(self) -> str | None:
        return public_number(self.journey.start.train)


def distinct(runs: Sequence[Run]) -> tuple[list[Run], list[tuple[Run, Run]]]:
    """The trains, and each run that is wholly or partly another's, with that other.

    Trips may run coupled over part of the section only; the rest of the way still counts.
    """
    kept: list[Run] = []
    doubles: list[tuple[Run, Run]] = []
    leaving: dict[tuple[int, int], list[Run]] = defaultdict(list)
    numbered: dict[str | None, list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: -abs(run.calls[0].position - run.calls[-1].position)):
        near = [
            other
            for position, minute in _minutes(run)
            for step in (-1, 0, 1)
            for other in leaving.get((position, (minute + step) % DAY_MIN), ())
        ]
        shared: set[int] = set()
        for other in dict.fromkeys(near + (numbered[run.number] if run.number else [])):
            if stretches := _shared(run, other) - shared:
                shared |= stretches
                doubles.append((run, other))
        for rest in _without(run, shared):
            kept.append(rest)
            numbered[rest.number].append(rest)
            for key in _minutes(rest):
                leaving[key].append(rest)
    return kept, doubles


def _minutes(run: Run) -> list[tuple[int, int]]:
    return [(call.position, int(call.times[-1] % DAY_MIN)) for call in run.calls if call.times]


def _shared(run: Run, other: Run) -> set[int]:
    """The stretches that the two run over at the same times."""
    if run.is_rising != other.is_rising:
        return set()
    limit_min = _IN_ONE_FEED_MIN
    if run.feed is not other.feed:
        is_same = run.number and run.number == other.number
        limit_min = _SAME_NUMBER_MIN if is_same else _IN_TWO_FEEDS_MIN

    def agree(one_min: float, other_min: float) -> bool:
        return abs((one_min - other_min + DAY_MIN / 2) % DAY_MIN - DAY_MIN / 2) <= limit_min

    times = {call.position: call.times for call in other.calls if call.times}
    common = [call for call in run.calls if call.times and call.position in times]
    return {
        stretch
        for start, end in pairwise(common)
        if agree(start.times[-1], times[start.position][-1])
        and agree(end.times[0], times[end.position][0])
        for stretch in range(*sorted((start.position, end.position)))
    }


def _without(run: Run, stretches: set[int]) -> Iterator[Run]:
    pieces = [[run.calls[0]]]
    for start, end in pairwise(run.calls):
        if min(start.position, end.position) in stretches:
            pieces.append([])
        pieces[-1].append(end)
    return (replace(run, calls=tuple(piece)) for piece in pieces if len(piece) > 1)


def names(runs: Sequence[Run]) -> dict[Run, str]:
    """The number, or else the trip's id. The feed or the id is added where trains share it."""

    def choices(run: Run) -> list[str]:
        repeat = f" #{run.journey.repeat}" if run.journey.repeat else ""
        trip, feed = run.journey.trip, run.feed.name.rstrip("/")
        name = (run.number or trip) + repeat
        marks = [feed, trip, f"{trip}, {feed}"] if run.number else [feed]
        return [name, *(f"{name} ({mark})" for mark in marks)]

    trips: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for run in runs:
        for name in choices(run):
            trips[name].add((run.feed.name, run.journey.trip))
    found = {}
    used: Counter[str] = Counter()
    for run in sorted(runs, key=lambda run: [call.times for call in run.calls]):
        name = next((each for each in choices(run) if len(trips[each]) == 1), choices(run)[-1])
        used[name] += 1
        found[run] = name + (f"/{used[name]}" if used[name] > 1 else "")
    return found
