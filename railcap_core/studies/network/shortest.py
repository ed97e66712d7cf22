"""Dijkstra's shortest paths for many pairs of nodes, compiled."""

import numpy as np
from numpy.typing import NDArray

from railcap_core.studies.timetable.search.compiled import compiled

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

CLOSED = 1e200  # the length of an arc that cannot be passed, and of a path that does not exist


@compiled
def find_paths(
    first_arc: Integers,
    tails: Integers,
    heads: Integers,
    onward: Integers,
    lengths: Floats,
    origins: Integers,
    destinations: Integers,
    reached: Floats,
    came_by: Integers,
    heap_length: Floats,
    heap_node: Integers,
    path_lengths: Floats,
    path_ends: Integers,
    path_arcs: Integers,
) -> None:
    """Fills the last three arrays. Arcs are sorted by tail, and each path is written backwards.

    A line without junctions is walked along ``onward``, so only junctions enter the heap.
    """
    written = 0
    for pair in range(len(origins)):
        origin = origins[pair]
        if pair == 0 or origin != origins[pair - 1]:
            for node in range(len(reached)):
                reached[node] = CLOSED
            reached[origin], heap_length[0], heap_node[0], size = 0.0, 0.0, origin, 1
            while size:
                length, node = heap_length[0], heap_node[0]
                size -= 1
                at = 0
                while 2 * at + 1 < size:
                    child = 2 * at + 1
                    if child + 1 < size and heap_length[child + 1] < heap_length[child]:
                        child += 1
                    if heap_length[child] >= heap_length[size]:
                        break
                    heap_length[at], heap_node[at], at = heap_length[child], heap_node[child], child
                heap_length[at], heap_node[at] = heap_length[size], heap_node[size]
                if length > reached[node]:
                    continue
                for leaving in range(first_arc[node], first_arc[node + 1]):
                    arc, further = leaving, length + lengths[leaving]
                    while further < reached[heads[arc]]:
                        reached[heads[arc]], came_by[heads[arc]] = further, arc
                        if onward[arc] >= 0:
                            arc = onward[arc]
                            further += lengths[arc]
                            continue
                        at = size
                        size += 1
                        while at and heap_length[(at - 1) // 2] > further:
                            above = (at - 1) // 2
                            heap_length[at], heap_node[at] = heap_length[above], heap_node[above]
                            at = above
                        heap_length[at], heap_node[at] = further, heads[arc]
        node = destinations[pair]
        path_lengths[pair] = reached[node]
        if reached[node] < CLOSED:
            while node != origin:
                path_arcs[written] = came_by[node]
                written += 1
                node = tails[came_by[node]]
        path_ends[pair + 1] = written
