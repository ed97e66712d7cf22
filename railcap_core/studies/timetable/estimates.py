"""Moves estimated passing times so that trains keep clear of each other, where they can.

Every arrival and departure is a variable, and those that are given are fixed. Each rule between
trains is a choice of orders, one of which must hold. For a broken rule, a small integer program
moves the runs concerned, and if need be their neighbours, as little as it can. No rule that held is
broken by it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice, pairwise, permutations
from statistics import median
from typing import NamedTuple

from railcap_core.common.errors import MissingInputError
from railcap_core.model.line import Line, Stretch
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.studies.capacity.crossing import halts, is_on_single_track, joined, without_loop
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.capacity.separation import following_gap_min, opposing_gap_min
from railcap_core.studies.timetable.nearest_times import Inequality, Rule, Run, Times
from railcap_core.studies.timetable.train_path import TrainPath

# Where nothing shows that a train can run quicker, it may gain a tenth on a stretch (assumed).
_LEAST_SHARE = 0.9
# Limits on the work, so that a timetable full of conflicts stays quick and results repeat.
_MOST_PROGRAMS = 300
_MOST_RUNS = 12
_MOST_GROUPS = 20


class _Use(NamedTuple):
    """A train on a stretch or at a station: two variables, and the days added to them."""

    train: int
    even: bool
    start: int
    end: int
    later_min: float = 0.0


def clear_of_conflicts(trains: Sequence[TrainPath], line: Line) -> list[TrainPath]:
    times = Times(
        [time for train in trains for call in train.calls for time in call[1:3]],
        list(_runs(trains, line)),
    )
    if not times.runs:
        return list(trains)
    rules = [rule for each in _rules(trains, line, times) if (rule := times.open_choices(each))]
    _mend(times, rules)
    minutes = iter(times.minutes)
    return [
        replace(
            train,
            calls=tuple(
                call._replace(arrival_min=next(minutes), departure_min=next(minutes))
                for call in train.calls
            ),
        )
        for train in trains
    ]


def _numbered(trains: Sequence[TrainPath]) -> Iterator[tuple[int, TrainPath, int]]:
    """With the variable of each train's first arrival. Its departure is the next, and so on."""
    first = 0
    for number, train in enumerate(trains):
        yield number, train, first
        first += 2 * len(train.calls)


def _runs(trains: Sequence[TrainPath], line: Line) -> Iterator[Run]:
    seen: dict[tuple[int, str | None], list[float]] = defaultdict(list)
    for train in trains:
        for index, before, after in train.legs():
            if not (before.estimated or after.estimated):
                seen[index, train.train_class].append(after.arrival_min - before.departure_min)
    usual_min = {key: median(minutes) for key, minutes in seen.items()}

    def least_min(train: TrainPath, index: int, even_pace_min: float) -> float:
        stretch = line.stretches[index]
        if own_min := stretch.running_min(train.direction, train.train_class or ""):
            return min(own_min, even_pace_min)
        shown = (
            stretch.running_min(train.direction, FREIGHT),
            usual_min.get((index, train.train_class)),
        )
        quicker = [each for each in shown if each and each <= even_pace_min]
        return min(quicker, default=_LEAST_SHARE * even_pace_min)

    for _, train, first in _numbered(trains):
        legs, last = list(train.legs()), len(train.calls) - 1
        fixed = [at for at, call in enumerate(train.calls) if not call.estimated or at in (0, last)]
        for start, end in pairwise(fixed):
            if end > start + 1:
                yield Run(
                    first + 2 * start + 1,
                    tuple(
                        least_min(train, index, after.arrival_min - before.departure_min)
                        for index, before, after in legs[start:end]
                    ),
                    tuple(
                        line.stations[call.position].has_loop
                        for call in train.calls[start + 1 : end]
                    ),
                )


def _rules(trains: Sequence[TrainPath], line: Line, times: Times) -> Iterator[Rule]:
    """The rules of conflicts.py, for the trains that could come near each other."""
    norms = line.norms
    with suppress(MissingInputError):  # no headway, which is noted with the conflicts
        for stretch, uses in _on_stretches(trains, line, halts(line)):
            # The gap is a constant, a share of the leader's time, and a share of any catching up.
            base, alike, quick = (
                following_gap_min(norms, stretch, *each) for each in ((0, 0), (1, 1), (1, 0))
            )
            for use, near in _near(uses, times, base):
                for other in near:
                    if other.even == use.even:
                        yield tuple(
                            (
                                _behind(a, b, base, alike - base),
                                _behind(a, b, base, alike - base, quick - alike),
                            )
                            for a, b in permutations((use, other))
                        )
    crossing_min = opposing_gap_min(norms, 0)
    for stretch, uses in _on_stretches(trains, line, without_loop(line)):
        for use, near in _near(uses, times, crossing_min) if stretch.tracks == 1 else ():
            for other in near:
                if other.even != use.even:
                    yield tuple(
                        (_behind(a, b, crossing_min, 1),) for a, b in permutations((use, other))
                    )
    yield from _at_stations(trains, line, times)


def _at_stations(trains: Sequence[TrainPath], line: Line, times: Times) -> Iterator[Rule]:
    visits: dict[int, list[_Use]] = defaultdict(list)
    origins = set()
    for number, train, first in _numbered(trains):
        origins.add(first)
        for at, call in enumerate(train.calls):
            arrival = first + 2 * at
            visits[call.position].append(
                _Use(number, train.direction == "even", arrival, arrival + 1)
            )
    apart_min = line.norms.non_simultaneous_min
    for position in sorted(visits.keys() - without_loop(line)):
        if is_on_single_track(line, position):
            arriving = [use for use in visits[position] if use.start not in origins]
            for use, near in _near(arriving, times, apart_min):
                for other in near:
                    if other.even != use.even:
                        yield tuple(
                            (_behind(a, b, apart_min, 0),) for a, b in permutations((use, other))
                        )
        if tracks := line.stations[position].tracks:
            for use, near in _near(visits[position], times, 0):
                # Of one train more than there are tracks, one has left before another comes.
                for others in islice(combinations(near, tracks), _MOST_GROUPS):
                    yield tuple((_behind(a, b, 0, 1),) for a, b in permutations((use, *others), 2))


def _on_stretches(
    trains: Sequence[TrainPath], line: Line, passed: Collection[int]
) -> Iterator[tuple[Stretch, list[_Use]]]:
    """The stretches joined across the ``passed`` stations, each with its trains."""
    kept = [at for at in range(len(line.stations)) if at not in passed]
    joined_index = [place for place, (a, b) in enumerate(pairwise(kept)) for _ in range(a, b)]
    uses: dict[int, dict[int, _Use]] = defaultdict(dict)
    for number, train, first in _numbered(trains):
        for leg, (index, *_) in enumerate(train.legs()):
            here, departure = uses[joined_index[index]], first + 2 * leg + 1
            start = here[number].start if number in here else departure
            here[number] = _Use(number, train.direction == "even", start, departure + 1)
    for index, stretch in enumerate(joined(line, passed).stretches):
        yield stretch, list(uses[index].values())


def _near(uses: Sequence[_Use], times: Times, gap_min: float) -> Iterator[tuple[_Use, list[_Use]]]:
    """Each use, with the earlier ones that may last until within the gap of it. The day repeats."""
    today = [
        use._replace(later_min=-(times.earliest[use.start] // DAY_MIN) * DAY_MIN) for use in uses
    ]
    today.sort(key=lambda use: times.earliest[use.start] + use.later_min)
    before = [use._replace(later_min=use.later_min - DAY_MIN) for use in today]
    for use in today:
        from_min = times.earliest[use.start] + use.later_min - gap_min
        before = [each for each in before if times.latest[each.end] + each.later_min > from_min]
        yield use, [each for each in before if each.train != use.train]
        before.append(use)


def _behind(
    leader: _Use, follower: _Use, gap_min: float, share: float, catching: float = 0
) -> Inequality:
    """The follower starts after the gap, a share of the leader's time and one of what it gains."""
    terms = (
        (follower.start, 1 - catching),
        (follower.end, catching),
        (leader.start, share + catching - 1),
        (leader.end, -share - catching),
    )
    return Inequality(
        tuple(term for term in terms if term[1]), gap_min + leader.later_min - follower.later_min
    )


def _mend(times: Times, rules: Sequence[Rule]) -> None:
    runs_of = [times.runs_in(rule) for rule in rules]
    rules_of: dict[int, set[int]] = defaultdict(set)
    for number, runs in enumerate(runs_of):
        for run in runs:
            rules_of[run].add(number)
    broken = {number for number, rule in enumerate(rules) if not times.keeps(rule)}

    def touching(runs: Collection[int]) -> set[int]:
        return set().union(*(rules_of[run] for run in runs))

    def attempts(target: int) -> Iterator[tuple[list[int], set[int]]]:
        """The runs to move and the rules to keep: first all of their own, then the target alone."""
        free = sorted(runs_of[target])
        if len(touching(free) & broken) > 1:
            yield free, touching(free)
        while True:
            yield free, touching(free) - broken | {target}
            around = {run for number in touching(free) for run in runs_of[number]} - set(free)
            if not around or len(free) >= _MOST_RUNS:
                return
            free = [*free, *sorted(around)][:_MOST_RUNS]

    programs = 0
    for target in sorted(broken):
        for free, kept in attempts(target) if target in broken else ():
            if (programs := programs + 1) > _MOST_PROGRAMS:
                return
            if times.move(free, [rules[number] for number in sorted(kept)]):
                broken -= {each for each in touching(free) & broken if times.keeps(rules[each])}
                break
