"""The linear programme of the tonnes that shift from each consignment's main path to its others.

Most consignments then need no row, and a column holds only the full arcs in which two paths
differ. This is the key path formulation of Barnhart, Hane, Johnson and Sigismondi (1995).
"""

from typing import Any

import highspy
import numpy as np

from railcap_core.studies.network.paths import EMPTIES, Floats, Integers, Paths, sums

SLACK_MT = 1e-7
FACTOR_COST = 1e3  # of the factor on the room, for each Mt of demand
_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,
    # A perturbation in proportion to the worth of a tonne would drown the km.
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    "simplex_dual_edge_weight_strategy": 2,  # steepest edge throughout
    "threads": 1,  # HiGHS keeps one number of threads in a process, and the planners ask for one
}


class Shifts:
    """``paths`` start with each consignment's main path. ``room_mt`` is by place: the arcs, and
    then the balances. A tonne above an arc's room costs ``overflow``; where that is None, all the
    room is multiplied by the least factor that is enough.
    """

    def __init__(
        self, paths: Paths, demand_mt: Floats, room_mt: Floats, arcs: int, overflow: float | None
    ) -> None:
        self._solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._solver.setOptionValue(name, value)
        count = len(demand_mt)
        self._demand_mt, self._room_mt, self._overflow = demand_mt, room_mt, overflow
        self._arcs, self._mains = arcs, paths[np.arange(count)]
        self._main_mt = self._mains.loads_mt(demand_mt, len(room_mt))
        self._others = paths[np.arange(0)]
        self._columns = self._excesses = np.arange(0)
        self._place_rows, self._owner_rows = np.full(len(room_mt), -1), np.full(count + 1, -1)
        if overflow is None:
            cost = FACTOR_COST * demand_mt.sum()
            self._excesses = self._add_columns(np.array([cost]), np.array([np.inf]))
        self.add_paths(paths[np.arange(count, len(paths))])
        self.limit(np.arange(arcs, len(room_mt)))

    @property
    def paths(self) -> Paths:
        return self._mains + self._others

    @property
    def limited(self) -> Integers:
        """The arcs that have a row."""
        return np.flatnonzero(self._place_rows[: self._arcs] >= 0)

    @property
    def used(self) -> Floats:
        """The share of each arc's room that the last solution takes."""
        room_mt = self._room_mt[: self._arcs].copy()
        if self._overflow is None:
            room_mt[np.isfinite(room_mt)] *= self.excess
        return self.loads_mt[: self._arcs] / (room_mt + SLACK_MT)

    @property
    def size(self) -> int:
        return len(self._others) + 3 * int((self._owner_rows >= 0).sum())

    def solve(self) -> bool:
        """Sets values_mt by path, tolls and loads_mt by place, and the excess over the room.

        A consignment that shifted more than it has gets a row, and the answer is then False.
        """
        values, duals = self._run()
        shifted_mt, owners = values[self._columns], self._others.owners
        left_mt = self._demand_mt - sums(owners + 1, shifted_mt, len(self._demand_mt) + 1)[1:]
        self.values_mt = np.concatenate([left_mt, shifted_mt])
        self.tolls = -np.append(duals, 0.0)[self._place_rows]
        self.tolls[: self._arcs] = self.tolls[: self._arcs].clip(min=0)
        self.excess = float(values[self._excesses].sum())
        self.loads_mt = self._mains.loads_mt(left_mt, len(self.tolls))
        self.loads_mt += self._others.loads_mt(shifted_mt, len(self.tolls))
        over = np.flatnonzero((left_mt < -SLACK_MT / 100) & (self._owner_rows[:-1] < 0))
        if len(over):
            self._owner_rows[over] = self._solver.getNumRow() + np.arange(len(over))
            rows = _numbered(over, len(self._owner_rows))[owners]
            self._add_rows(-np.inf, self._demand_mt[over], rows, self._columns, np.ones(len(rows)))
        return not len(over)

    def cheapest(self) -> Floats:
        """Each consignment's least cost with the tolls, on the paths that it has."""
        least = np.append(self._mains.costs + self._mains.totals(self.tolls), 0.0)
        others = self._others
        np.minimum.at(least, others.owners, others.costs + others.totals(self.tolls))
        return least[:-1]

    def add_paths(self, paths: Paths) -> None:
        numbers, rows, shares = self._differences(paths, self._place_rows)
        added = self._add_columns(
            paths.costs - np.append(self._mains.costs, 0.0)[paths.owners],
            np.append(self._demand_mt, np.inf)[paths.owners],
            np.concatenate([numbers, np.arange(len(paths))]),
            np.concatenate([rows, self._owner_rows[paths.owners]]),
            np.concatenate([shares, np.ones(len(paths))]),
        )
        self._others, self._columns = self._others + paths, np.concatenate([self._columns, added])

    def limit(self, places: Integers) -> None:
        if not (count := len(places)):
            return
        first, is_arc = self._solver.getNumRow(), places < self._arcs
        numbers, rows, shares = self._differences(
            self._others, _numbered(places, len(self._room_mt))
        )
        columns, room_mt = self._columns[numbers], self._room_mt[places]
        if self._overflow is None:
            rows, shares = np.append(rows, np.arange(count)), np.append(shares, -room_mt)
            columns, room_mt = np.append(columns, np.zeros(count, np.int64)), np.zeros(count)
        most_mt = room_mt - self._main_mt[places]
        self._add_rows(np.where(is_arc, -np.inf, most_mt), most_mt, rows, columns, shares)
        self._place_rows[places] = first + np.arange(count)
        if self._overflow is not None:
            rows = first + np.flatnonzero(is_arc)
            ones = np.ones(len(rows))
            added = self._add_columns(
                ones * self._overflow, ones * np.inf, np.arange(len(rows)), rows, -ones
            )
            self._excesses = np.concatenate([self._excesses, added])

    def _differences(
        self, paths: Paths, rows_by_place: Integers
    ) -> tuple[Integers, Integers, Floats]:
        """The entries of these paths, less those of their main paths."""
        owned = np.flatnonzero(paths.owners != EMPTIES)
        mains = self._mains[paths.owners[owned]]
        return (
            np.concatenate([paths.numbers, owned[mains.numbers]]),
            rows_by_place[np.concatenate([paths.places, mains.places])],
            np.concatenate([paths.shares, -mains.shares]),
        )

    def _run(self) -> tuple[Floats, Floats]:
        solver = self._solver
        if not solver.getNumCol():
            return np.empty(0), np.zeros(solver.getNumRow())
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            solver.clearSolver()  # a warm start can stall on rounding
            solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise ArithmeticError(f"HiGHS could not route the flows: {solver.getModelStatus()}")
        solution = solver.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def _add_rows(self, least: Floats | float, most: Floats, *entries: Any) -> None:
        count = len(most)
        self._solver.addRows(count, np.full(count, least), most, *_packed(count, *entries))

    def _add_columns(self, costs: Floats, most: Floats, *entries: Any) -> Integers:
        count, first = len(costs), self._solver.getNumCol()
        matrix = _packed(count, *(entries or (np.arange(0), np.arange(0), np.empty(0))))
        self._solver.addCols(count, costs, np.zeros(count), most, *matrix)
        return np.arange(first, first + count)


def _numbered(chosen: Integers, count: int) -> Integers:
    numbers = np.full(count, -1)
    numbers[chosen] = np.arange(len(chosen))
    return numbers


def _packed(
    count: int, lines: Integers, places: Integers, values: Floats
) -> tuple[int, Any, Any, Any]:
    """Rows or columns as HiGHS takes them. Entries of one cell add up, and -1 is no cell."""
    kept, width = (lines >= 0) & (places >= 0), int(places.max(initial=0)) + 1
    cells, which = np.unique(lines[kept] * width + places[kept], return_inverse=True)
    values = sums(which, values[kept], len(cells))
    cells, values = cells[values != 0], values[values != 0]
    return len(cells), np.searchsorted(cells // width, np.arange(count)), cells % width, values
