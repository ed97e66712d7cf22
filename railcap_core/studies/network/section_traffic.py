"""Turns the loads of the links into the traffic that each section's verdict judges."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.network import NOTHING_MT, Link, Network, RoutedDemand
from railcap_core.model.routed import RoutedLoad, RoutedStretch, RoutedTraffic, RoutedWay
from railcap_core.studies.capacity.by_stretch import counted_mt
from railcap_core.studies.network.routing import left_behind


class _Load(NamedTuple):
    """``taken_mt`` and ``lost_taken_mt`` are with the capacity that the empties take.

    ``own`` is the link as one section describes it, which differs only on doubled track.
    """

    link: Link
    own: Link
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

    def counted_mt(self, mt: float, capacity_mt: float) -> float:
        return counted_mt(mt, self.link.room_mt(self.own), capacity_mt)

    @property
    def held_by(self) -> str | None:
        """The other section whose capacity is too low for what this one's own would carry."""
        held_mt, own_mt = self.link.capacity_mt, self.own.capacity_mt
        if held_mt is None or own_mt is None or min(self.asked_mt, own_mt) <= held_mt + NOTHING_MT:
            return None
        lower = (each.section for each in self.link.descriptions if each.capacity_mt == held_mt)
        return next(lower, None)


def section_traffic(
    routed: Iterable[RoutedDemand], months: tuple[date, ...] = ()
) -> dict[str, list[RoutedTraffic]]:
    """A section that a forecast's flows do not reach gets nothing from that forecast."""
    found: dict[str, list[RoutedTraffic]] = defaultdict(list)
    for each in routed:
        demand = each.demand
        by_section: dict[str, list[_Load]] = defaultdict(list)
        for load in _loads(each):
            by_section[load.own.section].append(load)
        for section, loads in by_section.items():
            if demand.forecast and not any(
                o.taken_mt + o.lost_taken_mt > NOTHING_MT for o in loads
            ):
                continue
            even, odd = (_way([o for o in loads if o.own.direction == way]) for way in DIRECTIONS)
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
                    _where(each.network, loads),
                    () if demand.forecast else months,
                )
            )
    return dict(found)


def _where(network: Network, loads: Sequence[_Load]) -> RoutedLoad:
    asked_mt: dict[tuple[int, str], float] = defaultdict(float)
    for load in loads:
        key = load.own.position, load.own.direction
        routed_mt = load.counted_mt(load.asked_mt - load.base_mt, load.own.capacity_mt or 0)
        asked_mt[key] = max(asked_mt[key], routed_mt)
    posts_km = [km for _, km in network.stops.get(loads[0].own.section, ())]
    stretches = tuple(
        RoutedStretch(min(ends), max(ends), asked_mt[at, "even"], asked_mt[at, "odd"])
        for at, ends in enumerate(pairwise(posts_km), 1)
    )
    filled = (load for load in loads if load.is_full)
    full = min(filled, key=lambda o: (not o.held_by, not o.own.limiting), default=None)
    if full is None:
        return RoutedLoad(stretches)
    start, end = (network.stations[at].name for at in (full.own.start, full.own.end))
    return RoutedLoad(stretches, f"{start} – {end}", full.held_by)


def _loads(routed: RoutedDemand) -> list[_Load]:
    network, routing = routed.network, routed.routing
    lost, nothing = left_behind(network, routed.demand.flows, routing), (0.0,) * len(network.links)
    return [
        _Load(
            link,
            own,
            (routed.base_mt or nothing)[at],
            routing.loads_mt[at],
            routing.loads_mt[at] + routing.empties_mt[at] * link.empty_share,
            lost.loads_mt[at],
            lost.loads_mt[at] + lost.empties_mt[at] * link.empty_share,
        )
        for at, link in enumerate(network.links)
        for own in link.descriptions
    ]


def _way(loads: Sequence[_Load]) -> RoutedWay:
    if not loads:
        return RoutedWay()
    asked_mt = _counted_mt(loads, [load.asked_mt for load in loads])
    base_mt = _counted_mt(loads, [load.base_mt for load in loads])
    freight_mt = [load.freight_mt + load.lost_mt for load in loads]
    return RoutedWay(
        max(0.0, asked_mt - base_mt),
        min(freight_mt),
        max(freight_mt),
        max(load.lost_mt for load in loads),
        base_mt,
    )


def _counted_mt(loads: Sequence[_Load], loads_mt: Sequence[float]) -> float:
    """A section has one capacity, that of its weakest stretch, but flows may join it midway."""
    own_mt = [each.own.capacity_mt for each in loads]
    weakest_mt = min(math.inf if mt is None else mt for mt in own_mt)
    return max(each.counted_mt(mt, weakest_mt) for each, mt in zip(loads, loads_mt, strict=True))
