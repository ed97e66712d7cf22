"""Searches for the most pairs. It is seeded and limited by work, so an audit finds the same."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.search import seeds
from railcap_core.studies.timetable.search.negotiation import (
    BARRED,
    Graph,
    empty_graph,
    lay,
    negotiate,
    place,
)
from railcap_core.studies.timetable.search.rules import (
    Integers,
    RestingEnds,
    Rules,
    end_choices,
    with_resting_ends,
)
from railcap_core.studies.timetable.search.stretch_bound import stretch_bounds

_ROUNDS_AT_A_TIME = 25
_FIRST_ROUNDS = 400
_FLEETS_A_DAY = (4, 3, 2, 1)
# Other ends move trains by minutes, so they are not tried for fleets that fall this far short.
_HOPELESS_SHARE = 0.9


@dataclass(frozen=True)
class Paths:
    """Added trains that overlap nothing. Train i runs in direction i % 2."""

    entry: Integers
    mode: Integers
    ends: RestingEnds

    @property
    def pairs(self) -> int:
        return len(self.entry) // 2


class Search:
    """One unit of work is a path laid over one stretch, in a day of one-minute ticks."""

    def __init__(self, rules: Rules) -> None:
        self._choices = {ends: with_resting_ends(rules, ends) for ends in end_choices(rules)}
        bounds = stretch_bounds(rules)
        self.upper_bound = min(bounds)
        self.slowest = bounds.index(self.upper_bound)
        none = np.zeros((0, rules.stretches), dtype=np.int64)
        self.best = Paths(none, none, next(iter(self._choices)))
        self._random = np.random.default_rng(0)
        self._work = self._work_at_gain = 0.0
        self._most_work = self._patience = np.inf
        self._failures = 0

    def start(self, *, is_empty: bool) -> None:
        """Takes the best of the graphs that can be drawn without a search."""
        rules = self._choices[self.best.ends]
        if is_empty and rules.is_single(self.slowest):
            self._repeat_a_pair(rules)
        for ends in self._choices if not is_empty or rules.stretches < 3 else [self.best.ends]:
            for first_way in (0,) if is_empty else (0, 1):
                self._pack(ends, 1, first_way)
        # Short fleets pass more only where following takes less time than meeting.
        gap, fleet = rules.gap[self.slowest], 2
        while (
            fleet < 2 * self.upper_bound
            and gap[0, 0, 0, 0]
            < gap[0, 0, 1, 0]
            + rules.running[0, self.slowest, 3]
            - rules.running[0, self.slowest, 0]
        ):
            self._pack(self.best.ends, fleet, 0)
            fleet *= 2
        if any(map(rules.is_single, range(rules.stretches))):
            hopeless = set()
            for fleets, ends, first_way in product(_FLEETS_A_DAY, self._choices, (0, 1)):
                if (fleets, first_way) not in hopeless:
                    laid = self._share_the_day(ends, fleets, first_way)
                    if laid < min(self.best.pairs - 1, _HOPELESS_SHARE * self.best.pairs):
                        hopeless.add((fleets, first_way))

    def improve(self, work: int, patience: int) -> None:
        """Adds a pair at a time, until the work is done or ``patience`` of it brings no gain.

        After a failure it starts again from the best graph, with other ends and more rounds.
        """
        self._most_work, self._patience, self._work_at_gain = (
            self._work + work,
            patience,
            self._work,
        )
        choices = list(self._choices)
        while self.best.pairs < self.upper_bound and not self._is_spent():
            ends = choices[(choices.index(self.best.ends) + self._failures) % len(choices)]
            rules, pairs = self._choices[ends], self.best.pairs
            rounds = _FIRST_ROUNDS * (1 + self._failures // 2)
            self._failures += 1
            graph = seeds.graph_of(rules, self.best.entry, self.best.mode, self.upper_bound)
            self._spend(rules, pairs + 10)
            if all(
                self._lay(rules, graph, train, again=True)
                for train in _barred_trains(rules, self.best)
            ):
                while pairs < self.upper_bound and self._add_pair(rules, graph, pairs, rounds):
                    pairs += 1
                    self._keep(graph, pairs, ends)

    def _repeat_a_pair(self, rules: Rules) -> None:
        working = rules.ticks - seeds.window_ticks(rules)
        most = min(self.upper_bound, working // int(rules.gap.max()))
        for pairs in range(most, self.best.pairs, -1):
            period = working // pairs
            short = seeds.repeating(rules, period)
            pair = empty_graph(short, 2)
            if self._add_pair(short, pair, 0, _ROUNDS_AT_A_TIME):
                graph = seeds.parallel_graph(rules, pair, period, pairs, self.upper_bound)
                if graph is None:
                    return
                if self._settle(rules, graph, 2 * pairs, _ROUNDS_AT_A_TIME):
                    self._keep(graph, pairs, self.best.ends)
                    return

    def _pack(self, ends: RestingEnds, fleet: int, first_way: int) -> None:
        if self.best.pairs < self.upper_bound:
            graph, pairs = seeds.packed(
                self._choices[ends], self.upper_bound, self.slowest, fleet, first_way
            )
            self._keep(graph, pairs, ends)

    def _share_the_day(self, ends: RestingEnds, fleets: int, first_way: int) -> int:
        """So many equal fleets each way, as long as will fit. They need few crossings, so they
        win where loops are few or short, and negotiation does not find them a pair at a time.

        Gives the most pairs that were laid.
        """
        most, pairs, too_many = 0, self.best.pairs + 1, self.upper_bound + 1
        while self.best.pairs < pairs < too_many:
            graph, laid = seeds.packed(
                self._choices[ends], pairs, self.slowest, math.ceil(pairs / fleets), first_way
            )
            self._keep(graph, laid, ends)
            most = max(most, laid)
            if laid < pairs:
                too_many = pairs
            pairs = (self.best.pairs + too_many) // 2
        return most

    def _add_pair(self, rules: Rules, graph: Graph, pairs: int, rounds: int) -> bool:
        laid = all(self._lay(rules, graph, 2 * pairs + way) for way in (0, 1))
        return laid and self._settle(rules, graph, 2 * pairs + 2, rounds)

    def _lay(self, rules: Rules, graph: Graph, train: int, *, again: bool = False) -> bool:
        if again:
            place(rules, graph, train, -1)
        self._spend(rules, 1)
        if lay(rules, graph, train, int(self._random.integers(rules.ticks))) >= BARRED:
            return False
        place(rules, graph, train, 1)
        return True

    def _settle(self, rules: Rules, graph: Graph, trains: int, rounds: int) -> bool:
        for _ in range(0, rounds, _ROUNDS_AT_A_TIME):
            chances = self._random.integers(1 << 30, size=(_ROUNDS_AT_A_TIME, trains))
            draws = np.argsort(chances, axis=1, kind="stable") + trains * chances
            settled, laid = negotiate(rules, graph, trains, draws)
            self._spend(rules, laid)
            if settled or self._is_spent():
                return settled
        return False

    def _keep(self, graph: Graph, pairs: int, ends: RestingEnds) -> None:
        if pairs > self.best.pairs:
            self.best = Paths(graph.entry[: 2 * pairs].copy(), graph.mode[: 2 * pairs].copy(), ends)
            self._failures, self._work_at_gain = 0, self._work

    def _spend(self, rules: Rules, paths: int) -> None:
        self._work += paths * rules.stretches * rules.ticks / DAY_MIN

    def _is_spent(self) -> bool:
        return self._work >= min(self._most_work, self._work_at_gain + self._patience)


def _barred_trains(rules: Rules, paths: Paths) -> list[int]:
    """Those that do not start or stop at the ends as these rules ask."""
    trains, stretches = np.indices(paths.entry.shape)
    barred = rules.barred[trains % 2, stretches, paths.mode, paths.entry]
    return [int(train) for train in np.flatnonzero(barred.any(axis=1))]
