"""The multi-commodity flow as a linear programme over paths, which HiGHS solves.

Paths are added while the shadow prices show a better one (Ford and Fulkerson, 1958), and an arc's
capacity becomes a row only once it is exceeded. So the optimum is that of the whole programme.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from railcap_core.studies.network.graph import Graph
from railcap_core.studies.network.shortest import CLOSED, Real, Whole

SLACK_MT = 1e-7

# A tonne carried outweighs a run of a hundred times the whole network, so tonnes come first.
_TONNE = 1e5
_WHOLE_RUN = 1e3
_WHOLE_RUN_IN_GROWTH = 1.0  # only steers the search to short paths
_EMPTY_RUN = 1e-2  # of a loaded run: freight has the first call on a short route
_LEAST_GAIN = 1e-6
_ROWS_AT_ONCE = 60
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class Consignment(NamedTuple):
    """All the freight that makes one journey in one type of wagon."""

    journey: tuple[int, ...]
    wagon_type: str
    net_mt: float


class _Column(NamedTuple):
    consignment: int  # -1 for empties, and for the tonnes of all flows together
    arcs: Whole
    km: float


class PathProgramme:
    """Carries the most of the consignments; with ``growing``, the greatest multiple of them all.

    The consignments are the graph's journeys, and each must have a route.
    """

    def __init__(
        self, graph: Graph, consignments: Sequence[Consignment], room_mt: Real, *, growing: bool
    ) -> None:
        import highspy

        self.graph, self.room_mt, self._growing = graph, room_mt, growing
        self._solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._optimal = highspy.HighsModelStatus.kOptimal
        self._solver.setOptionValue("output_flag", False)
        self._solver.setOptionValue("solver", "simplex")
        # HiGHS keeps one number of threads in a process, and the planners ask for one.
        self._solver.setOptionValue("threads", 1)
        whole_run = _WHOLE_RUN_IN_GROWTH if growing else _WHOLE_RUN
        self._costs = graph.km * whole_run / max(graph.km.sum(), 1.0)
        self._reward = 0.0 if growing else _TONNE
        self._demand_mt = np.array([each.net_mt for each in consignments])
        self.columns: list[_Column] = []
        self._known: dict[tuple[int, bytes], None] = {}
        self._entry_arcs: Whole = np.empty(0, np.int64)
        self._entry_columns: Whole = np.empty(0, np.int64)
        self._entry_shares: Real = np.empty(0)
        self._limited: Whole = np.empty(0, np.int64)
        self.values_mt: Real = np.empty(0)
        self._duals: Real = np.empty(0)
        count = len(consignments)
        self._add_blank_rows(np.zeros(count), np.zeros(count) if growing else self._demand_mt)
        self._most_mt = 1e3 * (room_mt[np.isfinite(room_mt)].sum() + self._demand_mt.sum())
        if growing:
            shares = self._demand_mt / self._demand_mt.sum()
            self._solver.addCol(-_TONNE, 0, self._most_mt, count, np.arange(count), -shares)
            self.columns.append(_Column(-1, np.empty(0, np.int64), 0.0))
        self._add_empties(consignments)
        self._first_limit = self._solver.getNumRow()
        _, arcs_of = graph.shortest(self._costs)
        self._add_paths([(at, arcs_of(at)) for at in range(count)])
        self._solve()

    @property
    def growth(self) -> float | None:
        """The multiple that is carried; None where no known capacity limits it."""
        total_mt = max(0.0, float(self.values_mt[0]))
        return total_mt / float(self._demand_mt.sum()) if total_mt < 0.99 * self._most_mt else None

    def prices(self) -> Real:
        """The tonnes that one more tonne of room on each arc would bring."""
        return self._tolls() / _TONNE

    def by_consignment(self) -> tuple[Real, Real]:
        """The tonnes carried, and their tonne-km."""
        owners = np.array([each.consignment for each in self.columns]) + 1
        run_mtkm = self.values_mt * [each.km for each in self.columns]
        count = len(self._demand_mt) + 1
        carried_mt, mtkm = (np.bincount(owners, each, count) for each in (self.values_mt, run_mtkm))
        return carried_mt[1:].astype(np.float64), mtkm[1:].astype(np.float64)

    def used_mt(self) -> Real:
        """The capacity of each arc that freight and empties take."""
        taken = self.values_mt[self._entry_columns] * self._entry_shares
        return np.bincount(self._entry_arcs, taken, len(self.room_mt)).astype(np.float64)

    @contextmanager
    def trying(self, room_mt: Real, closed: Sequence[int] = ()) -> Iterator[None]:
        """Holds the optimum of a changed network for a while. Every trial starts alike."""
        solver, before = self._solver, dict(vars(self))
        basis, rows, columns = solver.getBasis(), solver.getNumRow(), solver.getNumCol()
        self.columns, self._known = list(self.columns), dict(self._known)
        self.room_mt, self._costs = room_mt, self._costs.copy()
        self._costs[list(closed)] = CLOSED
        shut = np.unique(self._entry_columns[self._costs[self._entry_arcs] >= CLOSED])
        solver.changeColsBounds(len(shut), shut, np.zeros(len(shut)), np.zeros(len(shut)))
        self._set_limits(before["room_mt"])
        if closed:
            # Offered before the solver runs, the detours spare it from first dropping the flows.
            owners = sorted({self.columns[at].consignment for at in shut} - {-1})
            lengths, arcs_of = self.graph.shortest(self._costs + self._tolls())
            self._add_paths([(at, arcs_of(at)) for at in owners if lengths[at] < CLOSED])
        self._solve()
        yield
        added = np.arange(columns, solver.getNumCol())
        solver.deleteCols(len(added), added)
        added = np.arange(rows, solver.getNumRow())
        solver.deleteRows(len(added), added)
        solver.changeColsBounds(len(shut), shut, np.zeros(len(shut)), np.full(len(shut), np.inf))
        vars(self).update(before)
        self._set_limits(room_mt)
        solver.setBasis(basis)

    def _solve(self) -> None:
        strategy = _DUAL_SIMPLEX
        while True:
            self._run(strategy)
            if self._add_limits():
                strategy = _DUAL_SIMPLEX
            elif self._add_better_paths():
                strategy = _PRIMAL_SIMPLEX
            else:
                return

    def _run(self, strategy: int) -> None:
        solver = self._solver
        solver.setOptionValue("simplex_strategy", strategy)
        solver.run()
        if solver.getModelStatus() != self._optimal:  # a warm start can stall on rounding
            solver.clearSolver()
            solver.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
            solver.run()
        if solver.getModelStatus() != self._optimal:
            raise ArithmeticError(f"HiGHS could not route the flows: {solver.getModelStatus()}")
        solution = solver.getSolution()
        self.values_mt, self._duals = np.array(solution.col_value), np.array(solution.row_dual)

    def _tolls(self) -> Real:
        tolls = np.zeros(len(self.room_mt))
        tolls[self._limited] = np.maximum(-self._duals[self._first_limit :], 0)
        return tolls

    def _add_better_paths(self) -> bool:
        lengths, arcs_of = self.graph.shortest(self._costs + self._tolls())
        duals = np.append(self._duals, 0.0)  # row -1 stands for a flow without a wagon type
        worth = self._reward + duals[: len(lengths)]
        worth += duals[self._loading_rows] - duals[self._unloading_rows]
        better = np.flatnonzero(lengths < worth - _LEAST_GAIN).tolist()
        return self._add_paths([(at, arcs_of(at)) for at in better])

    def _add_paths(self, paths: Sequence[tuple[int, Whole]]) -> bool:
        paths = [(at, arcs) for at, arcs in paths if (at, arcs.tobytes()) not in self._known]
        if not paths:
            return False
        self._known |= {(at, arcs.tobytes()): None for at, arcs in paths}
        owners = np.array([at for at, _ in paths])
        arcs = np.concatenate([each for _, each in paths])
        numbers = np.arange(len(paths))
        columns = np.repeat(numbers, [len(each) for _, each in paths])
        limits = self._limit_rows()[arcs]
        loading, unloading = self._loading_rows[owners], self._unloading_rows[owners]
        costs = np.bincount(columns, self._costs[arcs], len(paths)).astype(np.float64)
        self._add_columns(
            costs - self._reward,
            np.concatenate([columns, numbers, numbers, numbers]),
            np.concatenate([limits, owners, loading, unloading]),
            np.repeat([1.0, -1.0], [len(arcs) + 2 * len(paths), len(paths)]),
        )
        self._add_entries(arcs, columns, np.ones(len(arcs)))
        km = np.bincount(columns, self.graph.km[arcs], len(paths)).tolist()
        self.columns += [_Column(*path, length) for path, length in zip(paths, km, strict=True)]
        return True

    def _add_empties(self, consignments: Sequence[Consignment]) -> None:
        """At every node, as many wagons of each type leave as arrive, loaded or empty."""
        graph, first_rows = self.graph, {}
        arcs, nodes = np.arange(len(graph.arcs)), len(graph.node)
        for wagon_type in sorted({each.wagon_type for each in consignments} - {""}):
            first = first_rows[wagon_type] = self._solver.getNumRow()
            self._add_blank_rows(np.zeros(nodes), np.zeros(nodes))
            self._add_columns(
                self._costs * _EMPTY_RUN,
                np.tile(arcs, 2),
                first + np.concatenate([graph.tails, graph.heads]),
                np.repeat([1.0, -1.0], len(arcs)),
            )
            self._add_entries(arcs, arcs, graph.empty_share)
            self.columns += [_Column(-1, arcs[at : at + 1], 0.0) for at in range(len(arcs))]
        self._loading_rows, self._unloading_rows = (
            np.array(
                [
                    first_rows[each.wagon_type] + graph.node[each.journey[end]]
                    if each.wagon_type
                    else -1
                    for each in consignments
                ]
            )
            for end in (0, -1)
        )

    def _add_limits(self) -> bool:
        """Of each section, the arc that is overfilled most gets its row."""
        used_mt = self.used_mt()
        over = np.flatnonzero((used_mt > self.room_mt + SLACK_MT) & (self._limit_rows() < 0))
        if not len(over):
            return False
        worst: dict[tuple[str, str], int] = {}
        for arc in over[np.argsort(self.room_mt[over] / used_mt[over], kind="stable")].tolist():
            link = self.graph.links[self.graph.arcs[arc][0]]
            worst.setdefault((link.section, link.direction), arc)
        arcs = np.array(list(worst.values())[:_ROWS_AT_ONCE])
        number = np.full(len(used_mt), -1)
        number[arcs] = np.arange(len(arcs))
        rows = number[self._entry_arcs]
        kept = rows >= 0
        matrix = _packed(len(arcs), rows[kept], self._entry_columns[kept], self._entry_shares[kept])
        self._solver.addRows(len(arcs), np.full(len(arcs), -np.inf), self.room_mt[arcs], *matrix)
        self._limited = np.concatenate([self._limited, arcs])
        return True

    def _limit_rows(self) -> Whole:
        rows = np.full(len(self.room_mt), -1)
        rows[self._limited] = self._first_limit + np.arange(len(self._limited))
        return rows

    def _set_limits(self, before_mt: Real) -> None:
        for row, arc in enumerate(self._limited.tolist(), self._first_limit):
            if self.room_mt[arc] != before_mt[arc]:
                self._solver.changeRowBounds(row, -np.inf, self.room_mt[arc])

    def _add_blank_rows(self, lower: Real, upper: Real) -> None:
        self._solver.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])

    def _add_columns(self, costs: Real, columns: Whole, rows: Whole, values: Real) -> None:
        count, kept = len(costs), rows >= 0
        matrix = _packed(count, columns[kept], rows[kept], values[kept])
        self._solver.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *matrix)

    def _add_entries(self, arcs: Whole, new_columns: Whole, shares: Real) -> None:
        self._entry_arcs = np.concatenate([self._entry_arcs, arcs])
        self._entry_columns = np.concatenate([self._entry_columns, new_columns + len(self.columns)])
        self._entry_shares = np.concatenate([self._entry_shares, shares])


def _packed(count: int, lines: Whole, places: Whole, values: Real) -> tuple[int, Any, Any, Any]:
    """Rows or columns as HiGHS takes them. A path that passes an arc twice counts twice."""
    width = int(places.max(initial=0)) + 1
    cells, which = np.unique(lines * width + places, return_inverse=True)
    starts = np.searchsorted(cells // width, np.arange(count))
    return len(cells), starts, cells % width, np.bincount(which, values, len(cells))
