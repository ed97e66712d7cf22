"""Turns the loads of the links into the traffic that each section's verdict judges."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.network import NOTHING_MT, Link, RoutedDemand
from railcap_core.model.routed import RoutedTraffic, RoutedWay
from railcap_core.studies.network.routing import route


class _Load(NamedTuple):
    """``taken_mt`` and ``lost_taken_mt`` are with the capacity that the empties take."""

    link: Link
    base_mt: float
    freight_mt: float
    taken_mt: float
    lost_mt: float
    lost_taken_mt: float

    @property
    def is_full(self) -> bool:
        capacity_mt = self.link.capacity_mt
        return (
            capacity_mt is not None
            and self.taken_mt + self.lost_taken_mt > NOTHING_MT
            and self.base_mt + self.taken_mt >= capacity_mt - NOTHING_MT
        )

    @property
    def asked_mt(self) -> float:
        carried_mt = self.base_mt + self.taken_mt
        if self.link.capacity_mt is not None:  # the solver may overshoot by its tolerance
            carried_mt = min(carried_mt, max(self.link.capacity_mt, self.base_mt))
        return carried_mt + self.lost_taken_mt


def section_traffic(
    routed: Iterable[RoutedDemand], months: tuple[date, ...] = ()
) -> dict[str, list[RoutedTraffic]]:
    """A section that a forecast's flows do not reach gets nothing from that forecast."""
    found: dict[str, list[RoutedTraffic]] = defaultdict(list)
    for each in routed:
        demand, stations = each.demand, each.network.stations
        by_section: dict[str, list[_Load]] = defaultdict(list)
        for load in _loads(each):
            by_section[load.link.section].append(load)
        for section, loads in by_section.items():
            if demand.forecast and not any(
                o.taken_mt + o.lost_taken_mt > NOTHING_MT for o in loads
            ):
                continue
            even, odd = (_way([o for o in loads if o.link.direction == way]) for way in DIRECTIONS)
            filled = (load.link for load in loads if load.is_full)
            full = min(filled, key=lambda link: not link.limiting, default=None)
            found[section].append(
                RoutedTraffic(
                    even,
                    odd,
                    demand.forecast,
                    demand.issued_on,
                    demand.variant,
                    demand.year,
                    demand.additional,
                    demand.illustrative,
                    f"{stations[full.start].name} – {stations[full.end].name}" if full else None,
                    () if demand.forecast else months,
                )
            )
    return dict(found)


def _loads(routed: RoutedDemand) -> list[_Load]:
    """Tonnes that cannot be carried stand on their shortest route, which has a full stretch."""
    network, routing = routed.network, routed.routing
    left_mt = dict.fromkeys(routed.demand.flows, 0.0)
    for flow in routed.demand.flows:
        left_mt[flow] += flow.net_mt
    for each in routing.routes:
        left_mt[each.flow] -= each.net_mt
    lost = [replace(flow, net_mt=mt) for flow, mt in left_mt.items() if mt > NOTHING_MT]
    lost_mt = lost_empties_mt = nothing = (0.0,) * len(network.links)
    if lost:
        unlimited = tuple(replace(link, capacity_mt=None) for link in network.links)
        wished = route(replace(network, links=unlimited), lost)
        lost_mt, lost_empties_mt = wished.loads_mt, wished.empties_mt
    return [
        _Load(
            link,
            (routed.base_mt or nothing)[at],
            routing.loads_mt[at],
            routing.loads_mt[at] + routing.empties_mt[at] * link.empty_share,
            lost_mt[at],
            lost_mt[at] + lost_empties_mt[at] * link.empty_share,
        )
        for at, link in enumerate(network.links)
    ]


def _way(loads: Sequence[_Load]) -> RoutedWay:
    if not loads:
        return RoutedWay()
    links = [load.link for load in loads]
    asked_mt = _counted_mt(links, [load.asked_mt for load in loads])
    base_mt = _counted_mt(links, [load.base_mt for load in loads])
    freight_mt = [load.freight_mt + load.lost_mt for load in loads]
    return RoutedWay(
        max(0.0, asked_mt - base_mt),
        min(freight_mt),
        max(freight_mt),
        max(load.lost_mt for load in loads),
        base_mt,
    )


def _counted_mt(links: Sequence[Link], loads_mt: Sequence[float]) -> float:
    """A section has one capacity, that of its weakest stretch, but flows may join it midway.

    A roomier stretch counts by the share of it that is used. One that is over its own capacity
    counts in full, so that a cure is planned for its true tonnes.
    """
    weakest_mt = min(math.inf if each.capacity_mt is None else each.capacity_mt for each in links)
    return max(
        mt * (weakest_mt / link.capacity_mt) if link.capacity_mt and mt <= link.capacity_mt else mt
        for link, mt in zip(links, loads_mt, strict=True)
    )
