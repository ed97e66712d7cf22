"""The network as the solver sees it: links are joined into arcs where no freight can turn off."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from railcap_core.model.network import Link, Network
from railcap_core.studies.network.paths import Floats, Integers, ranges, sums
from railcap_core.studies.network.shortest import CLOSED, ArcsOf, ShortestPaths


class Graph:
    """``journeys`` are the stations that each flow must pass, from origin to destination."""

    def __init__(self, network: Network, journeys: Sequence[Sequence[int]]) -> None:
        links = self.links = network.links
        stops = {station for journey in journeys for station in journey}
        onward = _onward_links(links)
        joined = {at: then for at, then in onward.items() if links[at].end not in stops}
        self.arcs = _chains(sorted(range(len(links)), key=lambda at: links[at].start), joined)
        first = [arc[0] for arc in self.arcs]
        ends = [(links[arc[0]].start, links[arc[-1]].end) for arc in self.arcs]
        self.node = {at: n for n, at in enumerate(sorted(stops.union(*ends)))}
        self.tails = _integers([self.node[start] for start, _ in ends])
        self.heads = _integers([self.node[end] for _, end in ends])
        self.km = np.array([math.fsum(links[at].km for at in arc) for arc in self.arcs])
        self.empty_share = np.array([max(links[at].empty_share for at in arc) for arc in self.arcs])
        self.sections = [links[at].section for at in first]
        arc_of = {at: arc for arc, at in enumerate(first)}
        self._onward = [arc_of.get(onward.get(arc[-1], -1)) for arc in self.arcs]
        self.set_journeys(journeys)

    def set_journeys(self, journeys: Sequence[Sequence[int]]) -> None:
        """Their stations must be among those that the graph was made for."""
        nodes = [[self.node[station] for station in journey] for journey in journeys]
        legs = [leg for journey in nodes for leg in pairwise(journey)]
        self._leg_counts = _integers([len(journey) - 1 for journey in nodes])
        self._first_leg = np.cumsum(self._leg_counts) - self._leg_counts
        self._leg_owners = np.repeat(np.arange(len(nodes)), self._leg_counts)
        ends = list(zip(self.tails.tolist(), self.heads.tolist(), strict=True))
        self._shortest = ShortestPaths(self._lines(), ends, legs)

    def shortest(self, lengths: Floats) -> tuple[Floats, ArcsOf]:
        """Each journey's length."""
        leg_lengths, arcs_of_legs = self._shortest.find(lengths)

        def arcs_of(journeys: Integers) -> tuple[Integers, Integers]:
            counts = self._leg_counts[journeys]
            sizes, arcs = arcs_of_legs(ranges(self._first_leg[journeys], counts))
            owners = np.repeat(np.arange(len(journeys)), counts)
            return np.bincount(owners, sizes, len(journeys)).astype(np.int64), arcs

        total = sums(self._leg_owners, leg_lengths, len(self._first_leg))
        return np.minimum(total, CLOSED), arcs_of

    def _lines(self) -> list[tuple[int, ...]]:
        """An arc without length ends its line, or a path might run along it and back for free."""
        lengthless = {*self.tails[self.km == 0].tolist(), *self.heads[self.km == 0].tolist()}
        onward = {
            arc: then
            for arc, then in enumerate(self._onward)
            if then is not None and self.heads[arc] not in lengthless
        }
        return list(map(tuple, _chains(range(len(self.arcs)), onward)))

    def least(self, by_link: Sequence[float]) -> Floats:
        return np.array([min(by_link[at] for at in arc) for arc in self.arcs], np.float64)


def _integers(values: Sequence[int] | Integers) -> Integers:
    return np.array(values, np.int64)


def _chains(members: Iterable[int], following: Mapping[int, int]) -> list[list[int]]:
    followers = set(following.values())
    chains = [[each] for each in members if each not in followers]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return chains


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
