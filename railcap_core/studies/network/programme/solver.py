"""Chooses each section's measures in each year, together with the routes, by HiGHS.

A 0/1 variable says that a section has one set of measures in a year, which gives its links their
capacity. First the most tonnes are carried, and then at the least present value of the measures
and of the tonne-km.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.network import NOTHING_MT, Network, OdFlow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.integer_programme import Terms
from railcap_core.studies.network.programme.offers import Built, SectionOffer
from railcap_core.studies.planning.solver import COST_SCALE, Model, discounted_cost

# Limits on work and not on time, so that an audit ends where the run did.
_MOST_NODES = 2_000
_MOST_VARIABLES = 150_000
# Of equal programmes, this picks the one that builds less, and later.
_TIE = 1e-3


@dataclass(frozen=True)
class PlanYear:
    """``number`` counts from the plan's first year. ``tkm_value`` is the present value of a
    tonne-km a year, over the years for which these flows stand."""

    number: int
    flows: Sequence[OdFlow]
    base_mt: Sequence[float]
    tkm_value: float = 0.0


@dataclass(frozen=True)
class Choice:
    """Both lists are by year. Loads are by link, with the empties and today's traffic."""

    built: list[dict[SectionOffer, Built]]
    loads_mt: list[list[float]]
    gap: float


def choose(
    network: Network,
    years: Sequence[PlanYear],
    sets: Mapping[SectionOffer, Sequence[Built]],
    unlimited: Collection[str],
    rate: float,
) -> Choice:
    """The ``unlimited`` sections take any load for nothing, which shows whether they matter."""
    return _Programme(network, years, sets, unlimited).solve(rate)


class _Programme:
    def __init__(
        self,
        network: Network,
        years: Sequence[PlanYear],
        sets: Mapping[SectionOffer, Sequence[Built]],
        unlimited: Collection[str],
    ) -> None:
        self.network, self.years, self.sets, self.unlimited = network, years, sets, unlimited
        self.model = Model()
        # The compiler takes a second to import, which a run without flows is spared.
        from railcap_core.studies.network.graph import Graph

        graph = Graph(network, sorted({_stops(flow) for year in years for flow in year.flows}))
        self.arcs, self.empty_shares = graph.arcs, graph.empty_share.tolist()
        self.lengths_km = graph.km.tolist()
        self.carried: list[int] = []
        self.haul_costs: dict[int, float] = {}
        self.has = [self._add_sets(year) for year in years]
        self.loads = [self._add_flows(year) for year in years]
        for year, has, loads in zip(years, self.has, self.loads, strict=True):
            self._add_capacities(year, has, loads)
        self._keep_what_is_built()

    def solve(self, rate: float) -> Choice:
        values, tonnes_gap = self.model.best(dict.fromkeys(self.carried, -1.0), _MOST_NODES)
        most_mt = math.fsum(values[each] for each in self.carried)
        self.model.row([(each, 1) for each in self.carried], most_mt - 10 * NOTHING_MT, math.inf)
        values, gap = self.model.best(self._costs(rate), _MOST_NODES, values)
        built = [
            {
                offer: next(each for each, variable in own.items() if values[variable] > 0.5)
                for offer, own in has.items()
            }
            for has in self.has
        ]
        loads_mt = []
        for year, loads in zip(self.years, self.loads, strict=True):
            by_link = [0.0] * len(self.network.links)
            for arc, terms in zip(self.arcs, loads, strict=True):
                routed_mt = math.fsum(values[variable] * share for variable, share in terms)
                for at in arc:
                    by_link[at] = year.base_mt[at] + routed_mt * (routed_mt > 10 * NOTHING_MT)
            loads_mt.append(by_link)
        return Choice(built, loads_mt, max(gap, tonnes_gap))

    def _add_sets(self, year: PlanYear) -> dict[SectionOffer, dict[Built, int]]:
        has = {}
        for offer, sets in self.sets.items():
            ready = (each for each in sets if all(m.lead_years <= year.number for m in each))
            has[offer] = {each: self.model.variable(whole=True) for each in ready}
            self.model.row([(variable, 1) for variable in has[offer].values()], 1, 1)
        return has

    def _keep_what_is_built(self) -> None:
        for before, after in pairwise(self.has):
            for offer in self.sets:
                for measure in offer.planner.measures:
                    earlier, later = (
                        [variable for built, variable in has[offer].items() if measure in built]
                        for has in (before, after)
                    )
                    self.model.at_least(later, earlier)

    def _add_flows(self, year: PlanYear) -> list[Terms]:
        """One flow for each origin, and one for the empties of each kind of wagon."""
        supplies: dict[int | str, dict[int, Terms]] = defaultdict(lambda: defaultdict(list))
        for flow in year.flows:
            self.carried.append(carried := self.model.variable(whole=False, most=flow.net_mt))
            legs: list[tuple[int | str, int, int]] = [(a, a, b) for a, b in pairwise(_stops(flow))]
            if flow.wagon_type:
                legs.append((flow.wagon_type, flow.destination, flow.origin))
            for kind, start, end in legs:
                supplies[kind][start].append((carried, -1))
                supplies[kind][end].append((carried, 1))
        if len(supplies) * len(self.arcs) * len(self.years) > _MOST_VARIABLES:
            raise MissingInputError(
                Message("It has too many origins and years. Plan for fewer, or join small flows.")
            )
        links = self.network.links
        loads: list[Terms] = [[] for _ in self.arcs]
        for kind, balance in supplies.items():
            is_empty = isinstance(kind, str)
            for arc, km, share, terms in zip(
                self.arcs, self.lengths_km, self.empty_shares, loads, strict=True
            ):
                variable = self.model.variable(whole=False, most=math.inf)
                balance[links[arc[0]].start].append((variable, 1))
                balance[links[arc[-1]].end].append((variable, -1))
                terms.append((variable, share if is_empty else 1))
                if year.tkm_value and not is_empty:
                    self.haul_costs[variable] = year.tkm_value * km * TONNES_PER_MT
            for terms in balance.values():
                self.model.row(_summed(terms), 0, 0)
        return loads

    def _add_capacities(
        self, year: PlanYear, has: Mapping[SectionOffer, Mapping[Built, int]], loads: list[Terms]
    ) -> None:
        offers, links = {offer.section: offer for offer in has}, self.network.links

        def spare_mt(capacities: Mapping[int, float | None], arc: Sequence[int]) -> float:
            known = (mt - year.base_mt[at] for at in arc if (mt := capacities.get(at)) is not None)
            return min(known, default=math.inf)

        for arc, terms in zip(self.arcs, loads, strict=True):
            # On doubled track, every description must have room.
            today: dict[str, dict[int, float | None]] = defaultdict(dict)
            for at in arc:
                for own in links[at].descriptions:
                    today[own.section][at] = links[at].room_mt(own)
            for section, capacities in today.items():
                today_mt = spare_mt(capacities, arc)
                if offer := offers.get(section):
                    by_set = {v: spare_mt(offer.capacities(b), arc) for b, v in has[offer].items()}
                    given = [(variable, -max(0.0, mt)) for variable, mt in by_set.items()]
                    self.model.row([*terms, *given], -math.inf, 0)
                    if today_mt < -NOTHING_MT:
                        self._add_relief(today_mt, by_set)
                elif section not in self.unlimited:
                    self.model.row(terms, -math.inf, max(0.0, today_mt))

    def _add_relief(self, spare_today_mt: float, spare_mt: Mapping[int, float]) -> None:
        """Today's traffic that overfills an arc counts as carried once a set gives it room."""
        self.carried.append(relief := self.model.variable(whole=False, most=-spare_today_mt))
        given = [(variable, -max(0.0, mt - spare_today_mt)) for variable, mt in spare_mt.items()]
        self.model.row([(relief, 1), *given], -math.inf, 0)

    def _costs(self, rate: float) -> dict[int, float]:
        """A year in service costs what waiting for the next planned year would save."""
        costs, ties = dict(self.haul_costs), {}
        later = [*(year.number for year in self.years[1:]), None]
        for year, following, has in zip(self.years, later, self.has, strict=True):
            for own in has.values():
                for built, variable in own.items():
                    ties[variable] = _TIE * len(built)
                    costs[variable] = math.fsum(
                        discounted_cost(measure, year.number, rate)
                        - (0 if following is None else discounted_cost(measure, following, rate))
                        for measure in built
                    )
        dearest = max(costs.values(), default=0) or 1
        return {v: cost / dearest * COST_SCALE + ties.get(v, 0) for v, cost in costs.items()}


def _stops(flow: OdFlow) -> tuple[int, ...]:
    return flow.origin, *flow.via, flow.destination


def _summed(terms: Terms) -> Terms:
    summed: dict[int, float] = defaultdict(float)
    for variable, coefficient in terms:
        summed[variable] += coefficient
    return [(variable, coefficient) for variable, coefficient in summed.items() if coefficient]
