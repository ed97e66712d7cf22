"""Routes one set of flows over one network, and tries changes to that network."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap_core.model.network import Flow, Link, Network, Route, Routing
from railcap_core.studies.network.graph import Graph
from railcap_core.studies.network.path_programme import SLACK_MT, Consignment, PathProgramme
from railcap_core.studies.network.shortest import CLOSED, Real

# Below this a shadow price is only the saving of a short detour, or rounding.
_LEAST_PRICE = 1e-4
# Each costs two more solutions, so the lesser bottlenecks are listed without a pair's worth.
VALUED_BOTTLENECKS = 10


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
        self, network: Network, flows: Sequence[Flow], base_mt: Sequence[float] = ()
    ) -> None:
        self.network, self._base_mt = network, base_mt or [0.0] * len(network.links)
        grouped: dict[tuple[tuple[int, ...], str], list[Flow]] = defaultdict(list)
        for flow in sorted(flows, key=repr):
            grouped[(flow.origin, *flow.via, flow.destination), flow.wagon_type or ""].append(flow)
        keys = sorted(grouped)
        graph = self._graph = Graph(network, [journey for journey, _ in keys])
        lengths_km = dict(zip(keys, graph.shortest(graph.km)[0].tolist(), strict=True))
        keys = [key for key in keys if lengths_km[key] < CLOSED]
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
            values_mt = self._carrying.values_mt.tolist()
            for column, net_mt in zip(self._carrying.columns, values_mt, strict=True):
                if net_mt < SLACK_MT / 100:
                    continue
                np.add.at(empty_mt if column.consignment < 0 else loaded_mt, column.arcs, net_mt)
                if column.consignment >= 0:
                    passed = tuple(at for arc in column.arcs.tolist() for at in graph.arcs[arc])
                    share = net_mt / self._consignments[column.consignment].net_mt
                    routes += [
                        Route(flow, passed, column.km, flow.net_mt * share)
                        for flow in self._flows[column.consignment]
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
        growth, carrying = self._growing.prices(), self._carrying.prices()
        growth[growth < _LEAST_PRICE] = 0
        priced = np.flatnonzero((growth > 0) | (carrying > _LEAST_PRICE / 100))
        link_room_mt = self._link_room_mt()
        tightest: dict[str, Link] = {}
        for arc in priced[np.lexsort((-carrying[priced].round(6), -growth[priced].round(3)))]:
            link = self.network.links[min(self._graph.arcs[arc], key=link_room_mt.__getitem__)]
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
        carrying = self._carrying
        carried_mt, mtkm = carrying.by_consignment()
        usual_km = np.array([self._shortest_km[flows[0]] for flows in self._flows])
        np.divide(mtkm, carried_mt, out=usual_km, where=carried_mt > SLACK_MT)
        used_mt = carrying.used_mt()
        for section in found:
            arcs = [arc for arc, name in enumerate(self._graph.sections) if name == section]
            if used_mt[arcs].sum() > SLACK_MT / 100:
                with carrying.trying(self._room_mt, arcs):
                    left_mt, left_mtkm = carrying.by_consignment()
                found[section] = (
                    max(0.0, _total(carried_mt - left_mt)),
                    _total(left_mtkm - left_mt * usual_km),
                )
        return found

    def _valued(self, link: Link) -> Bottleneck:
        """Solved anew, for a shadow price overstates a pair once the next stretch fills."""
        room_mt = self._graph.least(self._link_room_mt(one_more_pair_on=link.section))
        with self._growing.trying(room_mt):
            gain = (self._growing.growth or 0.0) - (self.headroom or 0.0)
        carried_mt, mtkm = self._carrying.by_consignment()
        with self._carrying.trying(room_mt):
            more_mt, more_mtkm = self._carrying.by_consignment()
        gained_mt = max(0.0, _total(more_mt - carried_mt))
        return Bottleneck(
            link,
            max(0.0, gain) * math.fsum(each.net_mt for each in self._consignments),
            gained_mt,
            None if gained_mt > SLACK_MT else _total(mtkm - more_mtkm),
        )

    def _link_room_mt(self, one_more_pair_on: str | None = None) -> list[float]:
        def room_mt(link: Link, base_mt: float) -> float:
            if link.capacity_mt is None:
                return math.inf
            added_mt = (link.pair_mt or 0.0) if link.section == one_more_pair_on else 0.0
            return max(0.0, link.capacity_mt + added_mt - base_mt)

        return list(map(room_mt, self.network.links, self._base_mt))

    @cached_property
    def _carrying(self) -> PathProgramme:
        return PathProgramme(self._graph, self._consignments, self._room_mt, growing=False)

    @cached_property
    def _growing(self) -> PathProgramme:
        return PathProgramme(self._graph, self._consignments, self._room_mt, growing=True)


def _total(values: Real) -> float:
    """Without the solver's rounding, which is far below a tonne."""
    return round(math.fsum(values.tolist()), 8) + 0.0
