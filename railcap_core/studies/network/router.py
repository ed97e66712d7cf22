"""Routes one set of flows over one network, and tries changes to that network."""

import math
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap_core.model.network import Link, Network, OdFlow, Route, Routing
from railcap_core.studies.network.graph import Graph
from railcap_core.studies.network.path_programme import Consignment, Optimum, PathProgramme
from railcap_core.studies.network.paths import EMPTIES, Floats, Integers, sums
from railcap_core.studies.network.shifts import SLACK_MT
from railcap_core.studies.network.shortest import CLOSED

# Below this a shadow price is only the saving of a short detour, or rounding.
_LEAST_PRICE = 1e-4
# Each costs two more solutions, so the lesser bottlenecks are listed without a pair's worth.
VALUED_BOTTLENECKS = 10
# HiGHS and the compiled search release Python's lock for about two thirds of a closure's time.
_CLOSURES_AT_ONCE = 3


@dataclass(frozen=True)
class Bottleneck:
    """The tightest link of a section, and what one more pair on the whole section is worth."""

    link: Link
    pair_growth_mt: float | None = None
    pair_carried_mt: float | None = None
    pair_saved_mtkm: float | None = None


class Router:
    """``base_mt`` is the traffic that each link has already."""

    def __init__(
        self, network: Network, flows: Sequence[OdFlow], base_mt: Sequence[float] = ()
    ) -> None:
        self.network, self._base_mt = network, base_mt or [0.0] * len(network.links)
        grouped: dict[tuple[tuple[int, ...], str], list[OdFlow]] = defaultdict(list)
        for flow in sorted(flows, key=repr):
            grouped[(flow.origin, *flow.via, flow.destination), flow.wagon_type or ""].append(flow)
        keys = sorted(grouped)
        back = {key: (key[0][-1], key[0][0]) for key in keys if key[1]}
        graph = self._graph = Graph(network, [*(journey for journey, _ in keys), *back.values()])
        found_km = graph.shortest(graph.km)[0].tolist()
        lengths_km = dict(zip(keys, found_km, strict=False))
        stuck = {key for key, km in zip(back, found_km[len(keys) :], strict=True) if km >= CLOSED}
        keys = [key for key in keys if lengths_km[key] < CLOSED]
        self._no_way_back = frozenset(
            flow for key in stuck.intersection(keys) for flow in grouped[key]
        )
        keys = [key for key in keys if key not in stuck]
        self._shortest_km = {flow: lengths_km[key] for key in keys for flow in grouped[key]}
        keys = [key for key in keys if any(flow.net_mt for flow in grouped[key])]
        graph.set_journeys([journey for journey, _ in keys])
        self._flows = [grouped[key] for key in keys]
        self._consignments = [
            Consignment(*key, math.fsum(flow.net_mt for flow in grouped[key])) for key in keys
        ]
        self._room_mt = graph.least(self._link_room_mt())

    @cached_property
    def routing(self) -> Routing:
        """Flows that make the same journey share its routes, and any loss, in proportion."""
        links, graph = self.network.links, self._graph
        routes: list[Route] = []
        loaded_mt, empty_mt = np.zeros(len(graph.arcs)), np.zeros(len(graph.arcs))
        if self._consignments:
            paths, values_mt = self._carrying.paths, self._carrying.values_mt
            for at in np.flatnonzero(values_mt >= SLACK_MT / 100).tolist():
                owner, net_mt = int(paths.owners[at]), float(values_mt[at])
                places = paths.places[paths.starts[at] :][: paths.sizes[at]]
                arcs = places[places < len(graph.arcs)]
                np.add.at(empty_mt if owner == EMPTIES else loaded_mt, arcs, net_mt)
                if paths.loaded[at]:
                    passed = tuple(link for arc in arcs.tolist() for link in graph.arcs[arc])
                    km = math.fsum(graph.km[arcs].tolist())
                    share = net_mt / self._consignments[owner].net_mt
                    routes += [
                        Route(flow, passed, km, flow.net_mt * share)
                        for flow in self._flows[owner]
                        if flow.net_mt
                    ]
        loads_mt, empties_mt = [0.0] * len(links), [0.0] * len(links)
        for arc, own in enumerate(graph.arcs):
            for at in own:
                loads_mt[at], empties_mt[at] = float(loaded_mt[arc]), float(empty_mt[arc])
        return Routing(
            tuple(sorted(routes, key=lambda each: (each.km, each.links))),
            tuple(loads_mt),
            tuple(empties_mt),
            math.fsum(each.net_mt for each in routes),
            math.fsum(each.net_mt * each.km for each in routes),
            self._shortest_km,
            self._no_way_back,
        )

    @cached_property
    def headroom(self) -> float | None:
        """The factor by which all flows that have a route can grow; None where nothing limits."""
        is_limited = self._consignments and np.isfinite(self._room_mt).any()
        return self._growing.growth if is_limited else None

    def bottlenecks(self) -> list[Bottleneck]:
        """The sections that set the headroom, and then those that turn today's tonnes away."""
        if self.headroom is None:
            return []
        growth, carrying = self._growing.prices, self._carrying.prices
        growth = np.where(growth < _LEAST_PRICE, 0, growth)
        priced = np.flatnonzero((growth > 0) | (carrying > _LEAST_PRICE / 100))
        links, room_mt = self.network.links, self._link_room_mt()
        tightest: dict[str, Link] = {}
        for arc in priced[np.lexsort((-carrying[priced].round(6), -growth[priced].round(3)))]:
            own = self._graph.arcs[arc]
            link = links[min(own, key=lambda at: (room_mt[at], not links[at].limiting))]
            tightest.setdefault(link.section, link)
        return [
            self._valued(link) if link.pair_mt and rank < VALUED_BOTTLENECKS else Bottleneck(link)
            for rank, link in enumerate(tightest.values())
        ]

    def closures(self) -> dict[str, tuple[float, float]]:
        """Each section's lost_mt, and the extra_mtkm of the tonnes that are still carried."""
        found = dict.fromkeys(sorted({each.section for each in self.network.links}), (0.0, 0.0))
        if not self._consignments:
            return found
        carrying, sections = self._carrying, np.array(self._graph.sections)
        in_use = carrying.paths[np.flatnonzero(carrying.values_mt > SLACK_MT / 100)]
        used = sorted(set(sections[in_use.places[in_use.places < len(sections)]].tolist()))

        def closure(section: str) -> tuple[float, float]:
            arcs = np.flatnonzero(sections == section).tolist()
            gained_mt, extra_mtkm = self._change(
                self._programme.carrying(self._room_mt, carrying, closed=arcs)
            )
            return max(0.0, -gained_mt), extra_mtkm

        # Each starts from the same optimum, so the order in which they end changes nothing.
        with ThreadPoolExecutor(_CLOSURES_AT_ONCE) as threads:
            return found | dict(zip(used, threads.map(closure, used), strict=True))

    def _valued(self, link: Link) -> Bottleneck:
        """Solved anew, for a shadow price overstates a pair once the next stretch fills."""
        room_mt = self._graph.least(self._link_room_mt(one_more_pair_on=link.section))
        growth = self._programme.growing(room_mt, self._growing if self.headroom else None).growth
        gain = (growth or 0.0) - (self.headroom or 0.0)
        gained_mt, extra_mtkm = self._change(self._programme.carrying(room_mt, self._carrying))
        return Bottleneck(
            link,
            max(0.0, gain) * math.fsum(each.net_mt for each in self._consignments),
            max(0.0, gained_mt),
            None if gained_mt > SLACK_MT else 0.0 - extra_mtkm,
        )

    def _change(self, other: Optimum) -> tuple[float, float]:
        """The tonnes that it carries more, and the further run of those that change their route.

        Tonnes that keep a route of the same length add nothing, whatever else is lost.
        """
        (owners, km, net_mt), (before, before_km, before_mt) = self._runs(other), self._own_runs
        runs = np.append(owners, before) + 1j * np.append(km, before_km).round(6)
        runs, which = np.unique(runs, return_inverse=True)
        change_mt = sums(which, np.append(net_mt, -before_mt), len(runs))
        owners, km, count = runs.real.astype(np.int64), runs.imag, len(self._flows)
        gained_mt, left_mt = change_mt.clip(min=0), (-change_mt).clip(min=0)
        usual_km = self._usual_km.copy()
        all_left_mt = sums(owners, left_mt, count)
        np.divide(sums(owners, left_mt * km, count), all_left_mt, usual_km, where=all_left_mt > 0)
        return _total(change_mt), _total(gained_mt * (km - usual_km[owners]))

    def _runs(self, optimum: Optimum) -> tuple[Integers, Floats, Floats]:
        """The consignment, km and tonnes of each loaded path."""
        paths = optimum.paths
        km = np.zeros(len(optimum.tolls))
        km[: len(self._graph.km)] = self._graph.km
        loaded = paths.loaded
        return paths.owners[loaded], paths.totals(km)[loaded], optimum.values_mt[loaded]

    @cached_property
    def _usual_km(self) -> Floats:
        return np.array([self._shortest_km[flows[0]] for flows in self._flows])

    @cached_property
    def _own_runs(self) -> tuple[Integers, Floats, Floats]:
        return self._runs(self._carrying)

    def _link_room_mt(self, one_more_pair_on: str | None = None) -> list[float]:
        def room_mt(link: Link, base_mt: float) -> float:
            if link.capacity_mt is None:
                return math.inf
            added_mt = (link.pair_mt or 0.0) if link.section == one_more_pair_on else 0.0
            return max(0.0, link.capacity_mt + added_mt - base_mt)

        return list(map(room_mt, self.network.links, self._base_mt))

    @cached_property
    def _programme(self) -> PathProgramme:
        return PathProgramme(self._graph, self._consignments)

    @cached_property
    def _carrying(self) -> Optimum:
        return self._programme.carrying(self._room_mt)

    @cached_property
    def _growing(self) -> Optimum:
        return self._programme.growing(self._room_mt)


def _total(values: Floats) -> float:
    """Without the solver's rounding, which is far below a tonne."""
    return round(math.fsum(values.tolist()), 8) + 0.0
