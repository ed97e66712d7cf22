"""Asks CP-SAT whether a few neighbouring stretches could pass so many pairs if they stood alone.

A stretch's runs are sorted by time and belong to no train, so the solver need not try their
orders. Every timetable of the section gives a solution, so a model without one is a proof.
"""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from ortools.sat.python import cp_model

from railcap_core.studies.timetable.search.rules import (
    BOTH,
    MODES,
    STARTS,
    STOPS,
    Flags,
    Rules,
)
from railcap_core.studies.timetable.search.stretch_bound import day_start

# A station with more tracks than this holds any number of trains, as far as the proof goes.
_MOST_TRACKS = 4


@dataclass(frozen=True)
class Answer:
    """``possible`` is None where the work ran out. ``work`` is CP-SAT's deterministic time."""

    possible: bool | None
    work: float


@dataclass(frozen=True)
class _Run:
    entry: cp_model.IntVar
    arrival: cp_model.IntVar
    modes: list[cp_model.IntVar]
    starts: cp_model.IntVar
    stops: cp_model.IntVar


def could_pass(rules: Rules, span: range, pairs: int, work: float) -> Answer:
    model = _Relaxation(rules, span, pairs).model
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = work
    solver.parameters.linearization_level = 0
    solver.parameters.cp_model_probing_level = 0
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise ArithmeticError(model.validate())
    possible = None if status == cp_model.UNKNOWN else status != cp_model.INFEASIBLE
    return Answer(possible, solver.deterministic_time)


class _Relaxation:
    """Ticks count from the end of the window, or of the longest time without a free entry."""

    def __init__(self, rules: Rules, span: range, pairs: int) -> None:
        self.rules, self.pairs, self.model = rules, pairs, cp_model.CpModel()
        self.start = day_start(rules, span[0])
        self.runs = {
            (way, stretch): self._sorted_runs(way, stretch) for way in (0, 1) for stretch in span
        }
        for stretch in filter(rules.is_single, span):
            self._keep_opposing_apart(stretch)
        for station in span[1:]:
            self._join_at(station)
        last = rules.stretches - 1
        if span[0] == 0 and rules.is_single(0):
            self._rest_at_end(self.runs[0, 0], self.runs[1, 0])
        if span[-1] == last and rules.is_single(last):
            self._rest_at_end(self.runs[1, last], self.runs[0, last])

    def _free_entries(self, way: int, stretch: int, mode: int) -> Flags:
        rules = self.rules
        before, after = (stretch + 1, stretch) if way else (stretch, stretch + 1)
        room = np.minimum(rules.free_tracks[way], rules.free_tracks[BOTH]) > 0
        arrives = np.roll(
            room[after] & ~rules.arrival_barred[way, after], -rules.running[way, stretch, mode]
        )
        return np.roll(~rules.barred[way, stretch, mode] & room[before] & arrives, -self.start)

    def _sorted_runs(self, way: int, stretch: int) -> list[_Run]:
        model, rules = self.model, self.rules
        running = rules.running[way, stretch].tolist()
        free = [self._free_entries(way, stretch, mode) for mode in MODES]
        domains = [cp_model.Domain.from_values(np.flatnonzero(each).tolist()) for each in free]
        any_mode = cp_model.Domain.from_values(np.flatnonzero(np.any(free, axis=0)).tolist() or [0])
        runs = []
        for _ in range(self.pairs):
            entry = model.new_int_var_from_domain(any_mode, "")
            arrival = model.new_int_var(0, rules.ticks + max(running), "")
            modes = [model.new_bool_var("") for _ in MODES]
            starts, stops = model.new_bool_var(""), model.new_bool_var("")
            model.add_exactly_one(modes)
            model.add_linear_constraint(arrival - entry, min(running), max(running))
            for mode, chosen in enumerate(modes):
                model.add_linear_expression_in_domain(entry, domains[mode]).only_enforce_if(chosen)
                model.add(arrival == entry + running[mode]).only_enforce_if(chosen)
                model.add_bool_and(
                    starts if mode & STARTS else ~starts, stops if mode & STOPS else ~stops
                ).only_enforce_if(chosen)
            for known, bit in ((starts, STARTS), (stops, STOPS)):
                model.add(arrival >= entry + running[bit]).only_enforce_if(known)
            runs.append(_Run(entry, arrival, modes, starts, stops))
        gap = rules.gap[stretch, way, :, way]
        for number, leader in enumerate(runs):
            days, follower = divmod(number + 1, self.pairs)
            apart = runs[follower].entry + days * rules.ticks - leader.entry
            model.add(apart >= int(gap.min()))
            for ahead in MODES:
                model.add(apart >= int(gap[ahead].min())).only_enforce_if(leader.modes[ahead])
                for behind in np.flatnonzero(gap[ahead] > gap[ahead].min()):
                    both = [leader.modes[ahead], runs[follower].modes[behind]]
                    model.add(apart >= int(gap[ahead, behind])).only_enforce_if(both)
        return runs

    def _keep_opposing_apart(self, stretch: int) -> None:
        model, rules = self.model, self.rules
        evens, odds = self.runs[0, stretch], self.runs[1, stretch]
        crossing = int((rules.gap[stretch, 0, :, 1, 0] - rules.running[0, stretch]).min())
        for these, those in ((evens, odds), (odds, evens)):
            model.add(those[0].entry + rules.ticks >= these[-1].arrival + crossing)
        following = rules.gap[stretch, (0, 1), :, (0, 1)] - rules.running[:, stretch, :, None]
        if following.min() >= crossing:  # then no two trains are ever on the stretch together
            held = []
            for way, runs in enumerate((evens, odds)):
                least, most = rules.running[way, stretch, (0, STARTS | STOPS)].tolist()
                for run in runs:
                    size = model.new_int_var(least + crossing, most + crossing, "")
                    held.append(model.new_interval_var(run.entry, size, run.arrival + crossing, ""))
            model.add_no_overlap(held)
            return
        even_first = [[model.new_bool_var("") for _ in odds] for _ in evens]
        for (row, even), (column, odd) in product(enumerate(evens), enumerate(odds)):
            first = even_first[row][column]
            model.add(odd.entry >= even.arrival + crossing).only_enforce_if(first)
            model.add(even.entry >= odd.arrival + crossing).only_enforce_if(~first)
            if row:
                model.add_implication(first, even_first[row - 1][column])
            if column:
                model.add_implication(even_first[row][column - 1], first)

    def _rest_at_end(self, entering: list[_Run], leaving: list[_Run]) -> None:
        at_rest = self.model.new_bool_var("")
        self.model.add_bool_and(run.starts for run in entering).only_enforce_if(at_rest)
        self.model.add_bool_and(run.stops for run in leaving).only_enforce_if(~at_rest)

    def _join_at(self, station: int) -> None:
        model, rules = self.model, self.rules
        coming = [self.runs[0, station - 1], self.runs[1, station]]
        going = [self.runs[0, station], self.runs[1, station - 1]]
        self._keep_arrivals_apart(station, coming)
        tracks = rules.free_tracks[:, station].max(axis=1).tolist()
        if tracks[BOTH] > _MOST_TRACKS:
            return
        stays = [self._stays(way, station, coming[way], going[way], tracks[way]) for way in (0, 1)]
        for kind, own in enumerate([*stays, stays[0] + stays[1]]):
            if kind == BOTH or tracks[kind] < tracks[BOTH]:
                taken = tracks[kind] - np.roll(rules.free_tracks[kind, station], -self.start)
                edges = [0, *(np.flatnonzero(np.diff(taken)) + 1).tolist(), rules.ticks]
                given = [(start, end) for start, end in pairwise(edges) if taken[start]]
                fixed = [
                    model.new_fixed_size_interval_var(start, end - start, "")
                    for start, end in given
                ]
                demands = [1] * len(own) + [int(taken[start]) for start, _ in given]
                model.add_cumulative(own + fixed, demands, tracks[kind])

    def _keep_arrivals_apart(self, station: int, coming: list[list[_Run]]) -> None:
        """Only where trains of one direction cannot arrive that close either."""
        rules, apart = self.rules, int(self.rules.arrival_gap[station])
        for way, stretch in ((0, station - 1), (1, station)):
            running = rules.running[way, stretch]
            if (rules.gap[stretch, way, :, way] + running - running[:, None]).min() < apart:
                return
        if apart:
            arrivals = (run.arrival for runs in coming for run in runs)
            self.model.add_no_overlap(
                self.model.new_fixed_size_interval_var(each, apart, "") for each in arrivals
            )

    def _stays(
        self, way: int, station: int, coming: list[_Run], going: list[_Run], tracks: int
    ) -> list[cp_model.IntervalVar]:
        """Trains leave in the order in which they came, which takes the same tracks as any order.

        Some of them came the day before. One that does not stop may pass those that wait.
        """
        model, ticks, pairs = self.model, self.rules.ticks, self.pairs
        most_overnight = tracks + self._most_under_way(way, station if way else station - 1)
        overnight = [model.new_bool_var("") for _ in range(most_overnight + 1)]
        model.add_exactly_one(overnight)
        passes: list[list[cp_model.IntVar]] = [[] for _ in going]
        stays = []
        for number, run in enumerate(coming):
            left, stay = model.new_int_var(0, 4 * ticks, ""), model.new_int_var(1, 4 * ticks, "")
            passing = []
            for shift in range(1 - tracks, most_overnight + 1):
                days, other = divmod(number + shift, pairs)
                departure = going[other].entry + days * ticks
                if shift >= 0:
                    model.add(left == departure + 1).only_enforce_if(overnight[shift])
                passing.append(same := model.new_bool_var(""))
                passes[other].append(same)
                model.add(departure == run.arrival).only_enforce_if(same)
                model.add_bool_or(overnight[max(0, shift) : shift + tracks]).only_enforce_if(same)
            model.add_exactly_one([run.stops, *passing])
            stays.append(model.new_interval_var(run.arrival, stay, left, ""))
            if number >= pairs - most_overnight:
                stays.append(model.new_interval_var(run.arrival - ticks, stay, left - ticks, ""))
        for run, passing in zip(going, passes, strict=True):
            model.add_exactly_one([run.starts, *passing])
        return stays

    def _most_under_way(self, way: int, stretch: int) -> int:
        """The trains that can be on a stretch when the day begins."""
        running = self.rules.running[way, stretch].tolist()
        if not any(
            self._free_entries(way, stretch, mode)[-running[mode] :].any() for mode in MODES
        ):
            return 0
        return int(max(running)) // int(self.rules.gap[stretch, way, :, way].min()) + 1
