"""Shortest paths for many pairs of nodes, by Bellman and Ford's method from all sources at once.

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
        self._junctions = len(nodes)
        self._first_way = np.cumsum([0, *counts])
        self._ways = np.array(ways, np.int64).reshape(-1, 4)
        self._sources, self._ways[:, 2] = np.unique(self._ways[:, 2], return_inverse=True)
        self._sizes = np.array(list(map(len, parts)), np.int64)
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._arcs = np.array([arc for part in parts for arc in part], np.int64)
        self._parts = np.repeat(np.arange(len(parts)), self._sizes)

    def find(self, lengths: Floats) -> tuple[Floats, ArcsOf]:
        """Each pair's length. Arcs may be asked only for the pairs that have a path."""
        by_part = sums(self._parts, lengths[self._arcs], len(self._sizes))
        shape, pairs = (self._junctions, len(self._sources)), len(self._first_way) - 1
        reached, came_by = np.full(shape, CLOSED), np.full(shape, -1)
        reached[self._sources, np.arange(len(self._sources))] = 0
        _search(self._tails, self._heads, by_part, reached, came_by)
        found, best = np.full(pairs, CLOSED), np.zeros(pairs, np.int64)
        _choose(self._first_way, self._ways, by_part, reached, found, best)

        def arcs_of(chosen: Integers) -> tuple[Integers, Integers]:
            first, last, source, junction = self._ways[best[chosen]].T
            backwards = [last]
            while ((lines := came_by[junction, source]) >= 0).any():
                backwards.append(lines)
                junction = np.where(lines >= 0, self._tails[lines], junction)
            parts = np.column_stack([first, *reversed(backwards)])
            sizes = np.where(parts >= 0, self._sizes[parts], 0)
            return sizes.sum(1), self._arcs[ranges(self._starts[parts].ravel(), sizes.ravel())]

        return found, arcs_of


@compiled
def _search(
    tails: Integers, heads: Integers, lengths: Floats, reached: Floats, came_by: Integers
) -> None:
    """Fills the last two arrays, by junction and source. Sweeps run to and fro (Yen, 1970)."""
    step, changes = 1, 1
    while changes:
        changes = 0
        for at in range(len(tails)):
            line = at if step > 0 else len(tails) - 1 - at
            start, end, by = reached[tails[line]], reached[heads[line]], came_by[heads[line]]
            length = lengths[line]
            for source in range(len(start)):
                further = start[source] + length
                if further < end[source]:
                    end[source], by[source] = further, line
                    changes += 1
        step = -step


@compiled
def _choose(
    first_way: Integers,
    ways: Integers,
    lengths: Floats,
    reached: Floats,
    found: Floats,
    best: Integers,
) -> None:
    """Fills the last two arrays, by pair. Of equal ways, the first is taken."""
    for pair in range(len(found)):
        for way in range(first_way[pair], first_way[pair + 1]):
            between = reached[ways[way, 3], ways[way, 2]]
            length = lengths[ways[way, 0]] + between + lengths[ways[way, 1]]
            if length < found[pair]:
                found[pair], best[pair] = length, way
