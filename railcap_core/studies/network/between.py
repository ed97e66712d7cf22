"""The shortest route between two stations, and how much more freight can go that way.

It is plain Python, because the router's compiler and solver take longer to import than this
takes to answer.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.network import Link, Network

_SLACK_MT = 1e-9
_DIGITS = 6


@dataclass(frozen=True)
class Between:
    """``spare_mt`` is None where some route has no known capacity at all."""

    links: tuple[Link, ...]
    spare_mt: float | None
    full: tuple[Link, ...]  # these links are full once spare_mt is added, and no route avoids them
    used: tuple[Link, ...]  # by the shortest route or by the spare tonnes

    @property
    def km(self) -> float:
        return round(math.fsum(link.km for link in self.links), _DIGITS)

    @property
    def sections(self) -> list[str]:
        return [section for section, _ in groupby(link.section for link in self.links)]


class _Arcs:
    """Arc 2n is link n, and arc 2n + 1 runs against it."""

    def __init__(self, links: Sequence[Link]) -> None:
        self.tails = [end for link in links for end in (link.start, link.end)]
        self.leaving: dict[int, list[int]] = defaultdict(list)
        for arc, tail in enumerate(self.tails):
            self.leaving[tail].append(arc)

    def search(self, origin: int, length: Callable[[int], float | None]) -> dict[int, int]:
        """Dijkstra's: the arc by which each station is reached. A closed arc has no length."""
        came_by: dict[int, int] = {}
        heap = [(0.0, origin, -1)]
        while heap:
            distance, station, last = heapq.heappop(heap)
            if station in came_by:
                continue
            came_by[station] = last
            for arc in self.leaving[station]:
                head = self.tails[arc ^ 1]
                if head not in came_by and (further := length(arc)) is not None:
                    heapq.heappush(heap, (distance + further, head, arc))
        return came_by

    def path(self, came_by: dict[int, int], station: int) -> list[int]:
        arcs = []
        while (arc := came_by[station]) >= 0:
            arcs.append(arc)
            station = self.tails[arc]
        return arcs[::-1]


def between(network: Network, origin: int, destination: int, base_mt: Sequence[float]) -> Between:
    """``base_mt`` is each link's traffic, which keeps its routes.

    The spare tonnes are the maximum flow of Edmonds and Karp, and the full links its least cut.
    """
    links, arcs = network.links, _Arcs(network.links)
    if origin == destination:
        name = network.stations[origin].name
        raise MissingInputError(Message("The route starts and ends at {station}.", station=name))
    reached = arcs.search(origin, lambda arc: None if arc % 2 else links[arc // 2].km)
    if destination not in reached:
        is_joined = destination in arcs.search(origin, lambda _: 1.0)
        raise MissingInputError(_no_route(network, origin, destination, is_joined))
    shortest = tuple(links[arc // 2] for arc in arcs.path(reached, destination))
    room_mt: list[float] = []
    for link, traffic_mt in zip(links, base_mt, strict=True):
        capacity_mt = math.inf if link.capacity_mt is None else link.capacity_mt
        room_mt += [max(0.0, capacity_mt - traffic_mt), 0.0]
    if destination in arcs.search(origin, lambda arc: 1.0 if math.isinf(room_mt[arc]) else None):
        return Between(shortest, None, (), shortest)
    spare_mt = 0.0
    while destination in (
        reached := arcs.search(origin, lambda arc: 1.0 if room_mt[arc] > _SLACK_MT else None)
    ):
        path = arcs.path(reached, destination)
        added_mt = min(room_mt[arc] for arc in path)
        spare_mt += added_mt
        for arc in path:
            room_mt[arc] -= added_mt
            room_mt[arc ^ 1] += added_mt
    # A full link into a branch that leads nowhere else limits nothing.
    onward = arcs.search(
        destination, lambda arc: 1.0 if arc % 2 and links[arc // 2].start not in reached else None
    )
    full = tuple(link for link in links if link.start in reached and link.end in onward)
    loaded = (link for link, mt in zip(links, room_mt[1::2], strict=True) if mt > _SLACK_MT)
    return Between(shortest, round(spare_mt, _DIGITS), full, (*shortest, *loaded, *full))


def sections_of(links: Iterable[Link]) -> list[str]:
    return sorted({link.section for link in links})


def _no_route(network: Network, origin: int, destination: int, is_joined: bool) -> Message:
    start, end = (network.stations[at].name for at in (origin, destination))
    if is_joined:
        return Message(
            "There is no route from {start} to {end}: a one-way line runs against it.",
            start=start,
            end=end,
        )
    start_on, end_on = (
        ", ".join(sections_of(link for link in network.links if at in (link.start, link.end)))
        for at in (origin, destination)
    )
    return Message(
        "There is no route from {start} ({start_on}) to {end} ({end_on}): no line joins them.",
        start=start,
        start_on=start_on,
        end=end,
        end_on=end_on,
    )
