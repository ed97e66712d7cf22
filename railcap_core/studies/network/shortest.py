"""Dijkstra's shortest paths for many pairs of nodes.

Only the junctions are searched. A path runs along its origin's line to a junction, from there to
another, and along its destination's line; or it stays on one line.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from railcap_core.studies.network.paths import Floats, Integers, ranges, sums
from railcap_core.studies.timetable.search.compiled import compiled

CLOSED = 1e200  # the length of an arc that cannot be passed, and of a path that does not exist

# Gives some paths' numbers of arcs, and those arcs in the order of travel.
ArcsOf = Callable[[Integers], tuple[Integers, Integers]]
_Part = tuple[int, ...]


class ShortestPaths:
    """``lines`` are the runs of arcs between two junctions; ``ends`` are each arc's two nodes."""

    def __init__(
        self,
        lines: Sequence[_Part],
        ends: Sequence[tuple[int, int]],
        pairs: Sequence[tuple[int, int]],
    ) -> None:
        lines = sorted(lines, key=lambda line: ends[line[0]][0])
        inner = {ends[arc][0] for line in lines for arc in line[1:]}
        nodes = sorted({node for pair in (*ends, *pairs) for node in pair} - inner)
        junction = {node: at for at, node in enumerate(nodes)}
        tails = [junction[ends[line[0]][0]] for line in lines]
        heads = [junction[ends[line[-1]][1]] for line in lines]
        exits: dict[int, list[tuple[_Part, int]]] = defaultdict(list)
        entries: dict[int, list[tuple[_Part, int]]] = defaultdict(list)
        for node, at in junction.items():
            exits[node] = entries[node] = [((), at)]
        for line, tail, head in zip(lines, tails, heads, strict=True):
            for at in range(1, len(line)):
                exits[ends[line[at]][0]].append((line[at:], head))
                entries[ends[line[at]][0]].append((line[:at], tail))
        parts = {line: at for at, line in enumerate(lines)}
        ways, counts = [], []
        for origin, destination in pairs:
            own: list[tuple[_Part, int, int, _Part]] = [
                (part[:at], start, start, ())
                for part, start in exits[origin]
                for at, arc in enumerate(part)
                if ends[arc][0] == destination
            ]
            own += [
                (*out, end, part) for out in exits[origin] for part, end in entries[destination]
            ]
            counts.append(len(own))
            for first, start, end, last in own:
                numbers = [parts.setdefault(part, len(parts)) for part in (first, last)]
                ways.append((*numbers, start, end))
        self._tails, self._heads = np.array(tails, np.int64), np.array(heads, np.int64)
        self._first_line = np.searchsorted(self._tails, np.arange(len(nodes) + 1))
        self._first_way = np.cumsum([0, *counts])
        self._ways = np.array(ways, np.int64).reshape(-1, 4)
        self._sources, self._ways[:, 2] = np.unique(self._ways[:, 2], return_inverse=True)
        self._sizes = np.array(list(map(len, parts)), np.int64)
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._arcs = np.array([arc for part in parts for arc in part], np.int64)
        self._parts = np.repeat(np.arange(len(parts)), self._sizes)

    def find(self, lengths: Floats) -> tuple[Floats, ArcsOf]:
        """Each pair's length. Arcs may be asked only for the pairs that have a path."""
        shape, pairs = (len(self._sources), len(self._first_line) - 1), len(self._first_way) - 1
        reached, came_by = np.full(shape, CLOSED), np.full(shape, -1)
        found, best = np.full(pairs, CLOSED), np.zeros(pairs, np.int64)
        by_part, heap = sums(self._parts, lengths[self._arcs], len(self._sizes)), len(self._heads)
        network = self._first_line, self._heads, by_part, self._sources, self._first_way, self._ways
        heaps = np.empty(heap + 1), np.empty(heap + 1, np.int64)
        _search(*network, *heaps, reached, came_by, found, best)

        def arcs_of(chosen: Integers) -> tuple[Integers, Integers]:
            first, last, source, junction = self._ways[best[chosen]].T
            backwards = [last]
            while ((lines := came_by[source, junction]) >= 0).any():
                backwards.append(lines)
                junction = np.where(lines >= 0, self._tails[lines], junction)
            parts = np.column_stack([first, *reversed(backwards)])
            sizes = np.where(parts >= 0, self._sizes[parts], 0)
            return sizes.sum(1), self._arcs[ranges(self._starts[parts].ravel(), sizes.ravel())]

        return found, arcs_of


@compiled
def _search(
    first_line: Integers,
    heads: Integers,
    lengths: Floats,
    sources: Integers,
    first_way: Integers,
    ways: Integers,
    heap_length: Floats,
    heap_node: Integers,
    reached: Floats,
    came_by: Integers,
    found: Floats,
    best: Integers,
) -> None:
    """Fills the last four arrays: two by source and junction, and two by pair."""
    for source in range(len(sources)):
        origin = sources[source]
        reached[source, origin], heap_length[0], heap_node[0], size = 0.0, 0.0, origin, 1
        while size:
            length, node = heap_length[0], heap_node[0]
            size -= 1
            at = 0
            while 2 * at + 1 < size:
                child = 2 * at + 1
                child += heap_length[child + 1] < heap_length[child]
                if heap_length[child] >= heap_length[size]:
                    break
                heap_length[at], heap_node[at], at = heap_length[child], heap_node[child], child
            heap_length[at], heap_node[at] = heap_length[size], heap_node[size]
            if length > reached[source, node]:
                continue
            for line in range(first_line[node], first_line[node + 1]):
                head, further = heads[line], length + lengths[line]
                if further < reached[source, head]:
                    reached[source, head], came_by[source, head] = further, line
                    at = size
                    size += 1
                    while at and heap_length[(at - 1) // 2] > further:
                        above = (at - 1) // 2
                        heap_length[at], heap_node[at] = heap_length[above], heap_node[above]
                        at = above
                    heap_length[at], heap_node[at] = further, head
    for pair in range(len(found)):
        for way in range(first_way[pair], first_way[pair + 1]):
            between = reached[ways[way, 2], ways[way, 3]]
            length = lengths[ways[way, 0]] + between + lengths[ways[way, 1]]
            if length < found[pair]:
                found[pair], best[pair] = length, way
