"""Chooses each measure's year by a mixed-integer programme, which HiGHS solves with no gap.

The 0/1 variables say that a measure is in service in a year and, under the scheme "best", which
direction waits at a station that year. Shares of states follow from them. Each year every stretch
and facility must be in a state that gives the pairs which the section's state needs, and no bound
that holds may be lower.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.studies.integer_programme import IntegerProgramme, Terms
from railcap_core.studies.planning.bounds import Bounds, Needed
from railcap_core.studies.planning.measures import STRETCH, Measure, Place
from railcap_core.studies.planning.states import WAITING, State

# The year in which each measure enters service, counted from the plan's first.
ServiceYears = dict[Measure, int]

# The dearest item is scaled to this, so that the solver's tolerances are alike in any currency.
COST_SCALE = 1e7
# A limit on work and not on time, so that an audit ends where the run did.
_MOST_NODES = 20_000
_OUT_OF_WORK = Message(
    "The search for a programme reached its limit of work. Offer fewer measures, "
    "or plan for fewer years."
)


def discounted_cost(measure: Measure, year: int, rate: float) -> float:
    """Present value of a measure in service from a year; it is paid for when work starts.

    >>> round(discounted_cost(Measure("Loop", "passing_loop", None, 121, lead_years=3), 5, 0.1), 6)
    100.0
    """
    return measure.cost / (1 + rate) ** (year - measure.lead_years)


def cheapest_service_years(
    bounds: Bounds, needed: Mapping[int, Needed], rate: float, built: Collection[Measure]
) -> ServiceYears | None:
    """None where no programme gives the pairs that each year needs."""
    return _Programme(bounds, needed, built).solve(rate)


class _Programme:
    def __init__(
        self, bounds: Bounds, needed: Mapping[int, Needed], built: Collection[Measure]
    ) -> None:
        self.bounds = bounds
        self.states = states = bounds.states
        self.model = Model()
        self.years = list(needed)
        self.built = built
        standing = states.standing_for(built)
        self.in_service = {
            (measure, year): self.model.variable(whole=True, most=float(year >= measure.lead_years))
            for measure in states.measures
            for year in self.years
        }
        self.measures_at: dict[Place | None, list[Measure]] = {}
        for measure in states.measures:
            self.measures_at.setdefault(measure.place, []).append(measure)
            self._keep_order(measure)
            if measure in standing:
                self.model.row([(self.in_service[measure, self.years[0]], 1)], 1, 1)
        for year in self.years:
            self._meet(year, needed[year])

    def solve(self, rate: float) -> ServiceYears | None:
        values = self.model.solve(self._costs(rate))
        if values is None:
            return None
        service_years: ServiceYears = {}
        for (measure, year), variable in self.in_service.items():
            if values[variable] > 0.5:
                service_years.setdefault(measure, year)
        return {
            chosen: year
            for measure, year in service_years.items()
            for chosen in [each for each in self.states.alternatives[measure] if each in self.built]
            or [self._cheapest_alternative(measure, year, rate)]
        }

    def _cheapest_alternative(self, measure: Measure, year: int, rate: float) -> Measure:
        ready = (each for each in self.states.alternatives[measure] if each.lead_years <= year)
        return min(ready, key=lambda each: discounted_cost(each, year, rate))

    def _costs(self, rate: float) -> dict[int, float]:
        """A year in service costs what waiting that year would save."""

        def cost(measure: Measure, year: int) -> float:
            return discounted_cost(self._cheapest_alternative(measure, year, rate), year, rate)

        costs = {}
        for (measure, year), variable in self.in_service.items():
            if year >= measure.lead_years:
                later = cost(measure, year + 1) if year + 1 in self.years else 0
                costs[variable] = cost(measure, year) - later
        dearest = max(costs.values(), default=0) or 1
        return {variable: cost / dearest * COST_SCALE for variable, cost in costs.items()}

    def _keep_order(self, measure: Measure) -> None:
        """What is built stays, and comes no sooner than its prerequisites."""
        for year, later in pairwise(self.years):
            self.model.at_least([self.in_service[measure, later]], [self.in_service[measure, year]])
        for other, year in product(measure.requires, self.years):
            self.model.at_least([self.in_service[other, year]], [self.in_service[measure, year]])

    def _meet(self, year: int, needed: Needed) -> None:
        section = self._state_shares(self.states.section, None, year)
        ready = np.array([state.lead_years <= year for state in self.states.section])
        waiting: dict[int, int] = {}
        own = {
            place: self._state_shares(states, place, year)
            for place, states in self.states.local.items()
            if len(states) > 1 or place in self.states.pairs
        }
        for place, pairs in self.states.pairs.items():
            here = needed[:, place.number] if place.kind == STRETCH else needed.max(axis=1)
            enough = pairs >= here[:, None, None, None]
            at_best = np.asarray(enough.any(axis=(2, 3)))
            for given, demanded in _conditions(at_best, ready):
                self.model.at_least(own[place][given], section[demanded])
            for start, end in product(WAITING, WAITING) if place.kind == STRETCH else ():
                stricter = ready & (enough[:, :, start, end] != at_best).any(axis=1)
                for given, demanded in _conditions(enough[:, :, start, end], stricter):
                    ends = {place.number: start, place.number + 1: end}
                    self._if_waiting(waiting, ends, own[place][given], section[demanded])
        for case, pairs in self.bounds.pairs.items():
            # Where a bound is too low, some place must leave the states in which it holds.
            ways_out = [
                share
                for place, holding in sorted(case.conditions, key=lambda each: each[0])
                for at, share in enumerate(own[place])
                if at not in holding
            ]
            too_low = pairs < case.most_of(needed)[:, None, None]
            for side, station in enumerate(case.ends, 1):
                if station is None:  # at a new loop either direction may wait
                    too_low = too_low & too_low.all(axis=side, keepdims=True)
            always = too_low.all(axis=(1, 2))
            if always.any():
                self.model.at_least(ways_out, section[always])
            for start, end in product(WAITING, WAITING):
                if (demanded := too_low[:, start, end] & ~always).any():
                    ways = zip(case.ends, (start, end), strict=True)
                    ends = {station: way for station, way in ways if station is not None}
                    self._if_waiting(waiting, ends, ways_out, section[demanded])

    def _state_shares(
        self, states: Sequence[State], place: Place | None, year: int
    ) -> NDArray[np.int64]:
        """A variable for each state, which is 1 for the one that the measures in service make.

        A state that stands several times, for trains of several lengths, is a choice of its own.
        """
        is_choice = any(one is other for one, other in pairwise(states))
        shares = np.array([self.model.variable(whole=is_choice) for _ in states])
        self.model.row([(share, 1) for share in shares.tolist()], 1, 1)
        for measure in self.measures_at.get(place, ()):
            in_service = [self.in_service[measure, year]]
            self.model.at_least(in_service, shares[[measure in state.needs for state in states]])
            self.model.at_least(shares[[state.admits(measure) for state in states]], in_service)
        return shares

    def _if_waiting(
        self,
        waiting: dict[int, int],
        ends: Mapping[int, int],
        given: Iterable[int],
        demanded: Iterable[int],
    ) -> None:
        """A condition that lapses unless trains wait at these stations in this way."""
        terms = _difference(given, demanded)
        for station, way in ends.items():
            if station not in waiting:
                waiting[station] = self.model.variable(whole=True)
            terms.append((waiting[station], -1 if way else 1))
        self.model.row(terms, -sum(ends.values()), np.inf)


def _conditions(
    enough: NDArray[np.bool_], among: NDArray[np.bool_]
) -> list[tuple[NDArray[np.bool_], NDArray[np.bool_]]]:
    """Pairs of stretch states, and the section states that can do with no others.

    One condition for all such section states binds the solver's fractions far better than one each.
    """
    distinct = {row.tobytes(): row for row in enough[among] if not row.all()}
    return [(given, (enough <= given).all(axis=1)) for given in distinct.values()]


def _difference(more: Iterable[int], less: Iterable[int]) -> Terms:
    return [*((int(each), 1) for each in more), *((int(each), -1) for each in less)]


class Model(IntegerProgramme):
    """Solved with no gap, unless the work runs out."""

    def at_least(self, more: Iterable[int], less: Iterable[int]) -> None:
        self.row(_difference(more, less), 0, np.inf)

    def solve(self, costs: Mapping[int, float]) -> list[float] | None:
        import highspy

        solver = self.solver(costs, mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES)
        solver.run()
        status = solver.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status == highspy.HighsModelStatus.kSolutionLimit:
            raise MissingInputError(_OUT_OF_WORK)
        if status != highspy.HighsModelStatus.kOptimal:
            raise ArithmeticError(f"The search for a programme ended as {status.name}")
        return list(solver.getSolution().col_value)

    def best(
        self, costs: Mapping[int, float], most_nodes: int, start: Sequence[float] = ()
    ) -> tuple[list[float], float]:
        """The best that was found within the limit of work, and its gap as a share."""
        import highspy

        solver = self.solver(costs, mip_rel_gap=0.0, mip_max_nodes=most_nodes)
        if start:
            known = highspy.HighsSolution()
            known.col_value = list(start)
            solver.setSolution(known)
        solver.run()
        status = solver.getModelStatus()
        is_optimal = status == highspy.HighsModelStatus.kOptimal
        if not is_optimal and status != highspy.HighsModelStatus.kSolutionLimit:
            raise ArithmeticError(f"The search for a programme ended as {status.name}")
        if not solver.getSolution().value_valid:
            raise MissingInputError(_OUT_OF_WORK)
        gap = 0.0 if is_optimal else min(1.0, solver.getInfo().mip_gap)
        return list(solver.getSolution().col_value), gap
