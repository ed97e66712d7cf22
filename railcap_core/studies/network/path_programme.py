"""The multi-commodity flow as a linear programme over paths, which HiGHS solves.

Paths are added while the shadow prices show a better one (Ford and Fulkerson, 1958), and an arc's
capacity becomes a row only once it is exceeded. So the optimum is that of the whole programme.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from railcap_core.studies.network.graph import Graph
from railcap_core.studies.network.paths import EMPTIES, Floats, Integers, Paths, sums
from railcap_core.studies.network.shifts import FACTOR_COST, SLACK_MT, Shifts
from railcap_core.studies.network.shortest import CLOSED

# A tonne carried outweighs a run of a hundred times the whole network, so tonnes come first.
_TONNE = 1e5
_WHOLE_RUN = 1e3
_EMPTY_RUN = 1e-2  # of a loaded run: freight has the first call on a short route
_LEAST_GAIN = 1e-6
_STEERING = 1e-10  # of a run's cost: growth prefers short and quiet paths among equal ones
# These set only the speed.
_BUSY_SHARE = 0.7
_ROWS_AT_ONCE = 60
_PATHS_AT_ONCE = 200
_SPARE_PATHS = 100
_MOST_GROWTH_IN_SIZE = 1800
_MOST_FRESH_STARTS = 100


class Consignment(NamedTuple):
    """All the freight that makes one journey in one type of wagon."""

    journey: tuple[int, ...]
    wagon_type: str
    net_mt: float


@dataclass(frozen=True)
class Optimum:
    """``tolls`` are by place, and ``prices`` by arc: the tonnes that a tonne of room would bring.
    ``growth`` is None where no known capacity limits it, or where it was not asked for.
    """

    paths: Paths
    values_mt: Floats
    tolls: Floats
    busy: Integers
    prices: Floats
    growth: float | None = None

    @cached_property
    def start(self) -> tuple[Paths, Floats]:
        """The paths in use and the best of the others, from which a changed network is solved."""
        return _worth_keeping(self.paths, self.values_mt, self.tolls)


class PathProgramme:
    """The consignments are the graph's journeys, and each must have a route."""

    def __init__(self, graph: Graph, consignments: Sequence[Consignment]) -> None:
        self.graph, self._arcs = graph, len(graph.arcs)
        self._demand_mt = np.array([each.net_mt for each in consignments])
        self._costs = graph.km * _WHOLE_RUN / max(graph.km.sum(), 1.0)
        firsts = [graph.links[arc[0]] for arc in graph.arcs]
        ways = [f"{link.direction} {link.section}" for link in firsts]
        self._ways = np.unique(ways, return_inverse=True)[1]
        # At every node, as many wagons of each type leave as arrive, loaded or empty.
        types = sorted({each.wagon_type for each in consignments} - {""})
        self._balances = {name: self._arcs + n * len(graph.node) for n, name in enumerate(types)}
        self._places = self._arcs + len(types) * len(graph.node)
        self._ends = np.array(
            [
                [self._balances[kind] + graph.node[journey[end]] if kind else -1 for end in (0, -1)]
                for journey, kind, _ in consignments
            ]
        )

    def carrying(
        self, room_mt: Floats, like: Optimum | None = None, closed: Sequence[int] = ()
    ) -> Optimum:
        """The most tonnes, and then the fewest tonne-km."""
        lengths = self._costs.copy()
        lengths[list(closed)] = CLOSED
        overflow = 4 * _TONNE
        while True:
            shifts = self._solve(self._demand_mt, room_mt, lengths, like, overflow)
            prices = shifts.tolls[: self._arcs] / _TONNE
            like = Optimum(shifts.paths, shifts.values_mt, shifts.tolls, self._busy(shifts), prices)
            if shifts.excess < SLACK_MT:
                return like
            overflow *= 10

    def growing(self, room_mt: Floats, like: Optimum | None = None) -> Optimum:
        """The greatest multiple of all the consignments that is carried."""
        is_full = room_mt < SLACK_MT
        if is_full.any() or self._balances:
            passable = self.carrying(np.where(is_full, 0.0, np.inf))
            left = (passable.paths.owners != EMPTIES) & ~passable.paths.loaded
            if (passable.values_mt[left] > self._demand_mt[passable.paths.owners[left]] / 2).any():
                return replace(passable, growth=0.0)
        # So the solver's tolerances do not depend on the size of the flows.
        scale = room_mt[np.isfinite(room_mt)].max(initial=1) / self._demand_mt.sum()
        lengths = np.where(is_full, CLOSED, 0.0)
        shifts = self._solve(self._demand_mt * scale, room_mt, lengths, like, None)
        factor = shifts.excess
        growth = scale / factor if factor > 1e-9 else None
        prices = (
            shifts.tolls[: self._arcs] / (factor * FACTOR_COST) if growth else np.zeros(self._arcs)
        )
        return Optimum(
            shifts.paths, shifts.values_mt, shifts.tolls, self._busy(shifts), prices, growth
        )

    def _solve(
        self,
        demand_mt: Floats,
        room_mt: Floats,
        lengths: Floats,
        like: Optimum | None,
        overflow: float | None,
    ) -> Shifts:
        """Without a price of ``overflow``, no freight is left behind.

        A programme that has grown large starts afresh, with the paths most in use as main paths.
        """
        may_lose, blank = overflow is not None, np.zeros(self._places - self._arcs)
        always = self._empty_runs(lengths, may_lose)
        if may_lose:
            always += self._left_behind(np.flatnonzero(self._ends[:, 0] >= 0))
        tolls, busy = np.zeros(self._places), np.arange(0)
        paths, values_mt, known = always[busy], np.empty(0), np.full(len(demand_mt), np.inf)
        if like:
            (paths, values_mt), tolls, busy = like.start, like.tolls, like.busy
            is_open = paths.totals(np.append(lengths >= CLOSED, blank)) == 0
            known[:] = -np.inf
            known[paths.owners[~is_open]] = np.inf
            paths, values_mt = paths[np.flatnonzero(is_open)], values_mt[is_open]
        steering = self._costs * _STEERING * (not may_lose)
        better = self._better_paths(lengths, steering, tolls, known, may_lose)
        starts = 0
        while True:
            values_mt = np.append(values_mt, np.zeros(len(better)))
            paths = _mains_first(paths + better, values_mt, tolls) + always
            shifts = Shifts(paths, demand_mt, np.append(room_mt, blank), self._arcs, overflow)
            shifts.limit(busy)
            most = shifts.size + _MOST_GROWTH_IN_SIZE if starts < _MOST_FRESH_STARTS else np.inf
            starts += 1
            while True:
                is_within_demand = shifts.solve()
                tolls, used = shifts.tolls, shifts.used
                over = np.setdiff1d(np.flatnonzero(used > 1), shifts.limited)
                shifts.limit(self._fullest(over, used)[:_ROWS_AT_ONCE])
                steered = steering * (1 + 20 * used.clip(0, 1) ** 6)
                better = self._better_paths(lengths, steered, tolls, shifts.cheapest(), may_lose)
                if is_within_demand and not len(over) and not len(better):
                    return shifts
                if shifts.size + len(better) > most:
                    break
                shifts.add_paths(better)
            paths, values_mt = _worth_keeping(shifts.paths, shifts.values_mt, tolls)
            busy = self._busy(shifts)

    def _busy(self, shifts: Shifts) -> Integers:
        """The arcs that get a row in a fresh start."""
        used = shifts.used
        fullest = self._fullest(np.flatnonzero(used > _BUSY_SHARE), used)
        return np.union1d(np.flatnonzero(shifts.tolls[: self._arcs] > 0), fullest)

    def _fullest(self, arcs: Integers, used: Floats) -> Integers:
        """The fullest of these in each section and direction, fullest first."""
        arcs = arcs[np.argsort(-used[arcs], kind="stable")]
        return arcs[np.sort(np.unique(self._ways[arcs], return_index=True)[1])]

    def _better_paths(
        self, lengths: Floats, steering: Floats, tolls: Floats, known: Floats, may_lose: bool
    ) -> Paths:
        """The cheapest paths with the tolls, of those that gain most on the known cost."""
        costs, arcs_of = self.graph.shortest(lengths + steering + tolls[: self._arcs])
        balances = np.append(tolls, 0.0)[self._ends]
        costs += balances[:, 0] - balances[:, 1]
        is_lost = (costs > _TONNE) & may_lose
        gains = known - np.where(is_lost, _TONNE, costs)
        is_better = gains > _LEAST_GAIN + 1e-12 * np.abs(tolls).max(initial=0)
        gains = np.where(is_better, gains * self._demand_mt, 0)
        is_better &= gains >= np.sort(gains)[-_PATHS_AT_ONCE:][0]
        owners = np.flatnonzero(is_better & ~is_lost)
        sizes, arcs = arcs_of(owners)
        numbers, typed = np.repeat(np.arange(len(owners)), sizes), self._ends[owners, 0] >= 0
        ends = self._ends[owners[typed]].ravel()
        order = np.argsort(np.append(numbers, np.repeat(np.flatnonzero(typed), 2)), kind="stable")
        return Paths(
            owners,
            np.ones(len(owners), np.bool_),
            sums(numbers, lengths[arcs], len(owners)),
            sizes + 2 * typed,
            np.append(arcs, ends)[order],
            np.append(np.ones(len(arcs)), np.tile([1.0, -1.0], len(ends) // 2))[order],
        ) + self._left_behind(np.flatnonzero(is_better & is_lost))

    def _left_behind(self, owners: Integers) -> Paths:
        none = np.zeros(len(owners), np.int64)
        return Paths(owners, none > 0, np.full(len(owners), _TONNE), none, none[:0], np.empty(0))

    def _empty_runs(self, lengths: Floats, may_lose: bool) -> Paths:
        """By type of wagon and arc. In growth, a full arc passes empties that take no room."""
        graph = self.graph
        usable = np.flatnonzero((lengths < CLOSED) | ((graph.empty_share == 0) & (not may_lose)))
        arcs = np.tile(usable, len(self._balances))
        firsts, ones = np.repeat(list(self._balances.values()), len(usable)), np.ones(len(arcs))
        places = np.column_stack([arcs, firsts + graph.tails[arcs], firsts + graph.heads[arcs]])
        return Paths(
            np.full(len(arcs), EMPTIES),
            ones < 0,
            self._costs[arcs] * _EMPTY_RUN * may_lose,
            np.full(len(arcs), 3),
            places.ravel().astype(np.int64),
            np.column_stack([graph.empty_share[arcs], ones, -ones]).ravel(),
        )


def _mains_first(paths: Paths, values_mt: Floats, tolls: Floats) -> Paths:
    order = np.lexsort((paths.costs + paths.totals(tolls), -values_mt, paths.owners))
    is_main = np.diff(paths.owners[order], prepend=-1) > 0
    return paths[np.concatenate([order[is_main], order[~is_main]])]


def _worth_keeping(paths: Paths, values_mt: Floats, tolls: Floats) -> tuple[Paths, Floats]:
    owned = np.flatnonzero(paths.owners != EMPTIES)
    owners, costs = paths.owners[owned], (paths.costs + paths.totals(tolls))[owned]
    least = np.full(owners.max() + 1, np.inf)
    np.minimum.at(least, owners, costs)
    is_used = values_mt[owned] > 0
    order = np.argsort(np.where(is_used, -1, costs - least[owners]), kind="stable")
    kept = owned[order[: max(is_used.sum(), len(least)) + _SPARE_PATHS]]
    return paths[kept], values_mt[kept]
