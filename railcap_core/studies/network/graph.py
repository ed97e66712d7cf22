"""The network as the solver sees it: links are joined into arcs where no freight can turn off."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from railcap_core.model.network import Link, Network
from railcap_core.studies.network.paths import ranges
from railcap_core.studies.network.shortest import CLOSED, Floats, Integers, find_paths


class Graph:
    """``journeys`` are the stations that each flow must pass, from origin to destination."""

    def __init__(self, network: Network, journeys: Sequence[Sequence[int]]) -> None:
        links = self.links = network.links
        stops = {station for journey in journeys for station in journey}
        onward = _onward_links(links)
        joined = {at: then for at, then in onward.items() if links[at].end not in stops}
        first = sorted(
            set(range(len(links))) - set(joined.values()), key=lambda at: (links[at].start, at)
        )
        self.arcs = [[at] for at in first]
        for arc in self.arcs:
            while arc[-1] in joined:
                arc.append(joined[arc[-1]])
        ends = [(links[arc[0]].start, links[arc[-1]].end) for arc in self.arcs]
        self.node = {at: n for n, at in enumerate(sorted(stops.union(*ends)))}
        self.tails = _integers([self.node[start] for start, _ in ends])
        self.heads = _integers([self.node[end] for _, end in ends])
        self.km = np.array([math.fsum(links[at].km for at in arc) for arc in self.arcs])
        self.empty_share = np.array([max(links[at].empty_share for at in arc) for arc in self.arcs])
        self.sections = [links[at].section for at in first]
        arc_of = {at: arc for arc, at in enumerate(first)}
        self._onward = _integers([arc_of.get(onward.get(arc[-1], -1), -1) for arc in self.arcs])
        self._first_arc = _integers(np.searchsorted(self.tails, np.arange(len(self.node) + 1)))
        self.set_journeys(journeys)

    def set_journeys(self, journeys: Sequence[Sequence[int]]) -> None:
        """Their stations must be among those that the graph was made for."""
        nodes = [[self.node[station] for station in journey] for journey in journeys]
        legs = sorted({leg for journey in nodes for leg in pairwise(journey)})
        number = {leg: at for at, leg in enumerate(legs)}
        self._leg_counts = _integers([len(journey) - 1 for journey in nodes])
        self._first_leg = np.cumsum(self._leg_counts) - self._leg_counts
        self._leg_origins = _integers([start for start, _ in legs])
        self._leg_destinations = _integers([end for _, end in legs])
        self._all_legs = _integers([number[leg] for journey in nodes for leg in pairwise(journey)])
        self._leg_owners = np.repeat(np.arange(len(nodes)), self._leg_counts)

    def shortest(
        self, lengths: Floats
    ) -> tuple[Floats, Callable[[Integers], tuple[Integers, Integers]]]:
        """Each journey's length; and what gives some journeys' numbers of arcs, and those arcs in
        the order of travel.
        """
        nodes, legs, heap = len(self.node), len(self._leg_origins), 2 * len(self.arcs) + 2
        leg_lengths, ends = np.empty(legs), np.zeros(legs + 1, np.int64)
        path_arcs = np.empty(legs * nodes, np.int64)
        find_paths(
            self._first_arc,
            self.tails,
            self.heads,
            self._onward,
            lengths,
            self._leg_origins,
            self._leg_destinations,
            np.empty(nodes),
            np.empty(nodes, np.int64),
            np.empty(heap),
            np.empty(heap, np.int64),
            leg_lengths,
            ends,
            path_arcs,
        )

        def arcs_of(journeys: Integers) -> tuple[Integers, Integers]:
            own = self._all_legs[ranges(self._first_leg[journeys], self._leg_counts[journeys])]
            sizes = np.diff(ends)
            backwards = ranges(1 - ends[own + 1], sizes[own])
            by_journey = np.bincount(self._leg_owners, sizes[self._all_legs], len(self._first_leg))
            return by_journey[journeys].astype(np.int64), path_arcs[-backwards]

        total = np.bincount(self._leg_owners, leg_lengths[self._all_legs], len(self._first_leg))
        return np.minimum(total, CLOSED), arcs_of

    def least(self, by_link: Sequence[float]) -> Floats:
        return np.array([min(by_link[at] for at in arc) for arc in self.arcs], np.float64)


def _integers(values: Sequence[int] | Integers) -> Integers:
    return np.array(values, np.int64)


def _onward_links(links: Sequence[Link]) -> dict[int, int]:
    """The link that follows each link, at the stations where a section just runs on."""
    arriving: dict[int, list[int]] = defaultdict(list)
    leaving: dict[int, list[int]] = defaultdict(list)
    for at, link in enumerate(links):
        arriving[link.end].append(at)
        leaving[link.start].append(at)
    onward: dict[int, int] = {}
    for station, coming in arriving.items():
        going = leaving[station]
        pairs = {at: then for at in coming for then in going if _runs_on(links[at], links[then])}
        one_section = len({links[at].section for at in coming}) == 1
        if one_section and len({links[at].direction for at in pairs}) == len(coming) == len(going):
            onward |= pairs
    return onward


def _runs_on(link: Link, then: Link) -> bool:
    position = link.position + (1 if link.direction == "even" else -1)
    return (then.section, then.direction, then.position) == (link.section, link.direction, position)
