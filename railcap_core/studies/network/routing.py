"""Routes flows over a network: the most tonnes, and then the fewest tonne-km."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from railcap_core.model.network import NOTHING_MT, Link, Network, OdFlow, RoutedDemand, Routing
from railcap_core.model.routed import ROUTED
from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.studies.network.building import build_network, network_scenarios
from railcap_core.studies.network.demands import read_demands
from railcap_core.studies.network.inputs import NetworkInputs

if TYPE_CHECKING:
    from railcap_core.studies.network.router import Router


def route(network: Network, flows: Sequence[OdFlow], base_mt: Sequence[float] = ()) -> Routing:
    """``base_mt`` is the traffic that each link has already."""
    return _router(network, flows, base_mt).routing


def left_behind(network: Network, flows: Sequence[OdFlow], routing: Routing) -> Routing:
    """Tonnes that cannot be carried stand on their shortest route, which has a full stretch."""
    left_mt = dict.fromkeys(flows, 0.0)
    for flow in flows:
        left_mt[flow] += flow.net_mt
    for each in routing.routes:
        left_mt[each.flow] -= each.net_mt
    if lost := [replace(flow, net_mt=mt) for flow, mt in left_mt.items() if mt > NOTHING_MT]:
        unlimited = tuple(replace(link, capacity_mt=None) for link in network.links)
        return route(replace(network, links=unlimited), lost)
    nothing = (0.0,) * len(network.links)
    return Routing((), nothing, nothing, 0.0, 0.0)


def routers(
    inputs: NetworkInputs, scenarios: Sequence[str] = ()
) -> Iterator[tuple[RoutedDemand, "Router"]]:
    """Today's flows and each forecast year, in these scenarios or all, each with its router."""
    if not inputs.flows or not inputs.given:
        return
    for scenario in scenarios or network_scenarios(inputs):
        network = build_network(inputs, scenario)
        today: Routing | None = None
        for demand in read_demands(network, inputs.flows):
            base_mt = (0.0,) * len(network.links)
            if demand.additional:
                base_mt = todays_traffic_mt(inputs, network, today)
            if (key := (network.links, demand.flows, base_mt)) not in inputs.solved:
                inputs.solved[key] = _router(network, demand.flows, base_mt)
            router = inputs.solved[key]
            if demand.forecast is None:
                today, lost = router.routing, left_behind(network, demand.flows, router.routing)
                today = replace(
                    today,
                    loads_mt=tuple(map(operator.add, today.loads_mt, lost.loads_mt)),
                    empties_mt=tuple(map(operator.add, today.empties_mt, lost.empties_mt)),
                )
            yield RoutedDemand(network, demand, base_mt, router.routing), router


def todays_traffic_mt(
    inputs: NetworkInputs, network: Network, today: Routing | None
) -> tuple[float, ...]:
    """By link: its section's statistics, or else today's routed flows with their empties.

    Statistics without a direction are shared as the directions' capacities are.
    """
    statistics = {name: row for name, row in inputs.rows(UtilisationRow) if row.basis != ROUTED}
    ways = {(own.section, own.direction) for link in network.links for own in link.descriptions}

    def traffic_mt(at: int) -> float:
        link = network.links[at]
        if counted := [own for own in link.descriptions if own.section in statistics]:
            return max(map(stated_mt, counted))
        return today.loads_mt[at] + today.empties_mt[at] * link.empty_share if today else 0.0

    def stated_mt(link: Link) -> float:
        row, is_even = statistics[link.section], link.direction == "even"
        if (known_mt := row.carried_even_mt if is_even else row.carried_odd_mt) is not None:
            return known_mt
        if (link.section, "odd" if is_even else "even") not in ways:
            return row.carried_mt
        own_mt = row.carrying_even_mt if is_even else row.carrying_odd_mt
        return row.carried_mt * (own_mt / row.carrying_mt if own_mt and row.carrying_mt else 0.5)

    return tuple(map(traffic_mt, range(len(network.links))))


def _router(network: Network, flows: Sequence[OdFlow], base_mt: Sequence[float]) -> "Router":
    # The compiler takes a second to import, which a run without flows is spared.
    from railcap_core.studies.network.router import Router

    return Router(network, flows, base_mt)
