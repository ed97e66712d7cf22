"""Graphs to start the search from, which pack trains tighter than negotiation alone would."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railcap_core.studies.timetable.search.negotiation import BARRED, Graph, empty_graph, lay, place
from railcap_core.studies.timetable.search.rules import Integers, Rules
from railcap_core.studies.timetable.search.stretch_bound import day_start

# Dearer than any wait, so a path that costs this much overlaps another.
_NO_OVERLAP = np.float32(1e6)


def packed(
    rules: Rules, most_pairs: int, slowest: int, fleet: int, first_way: int
) -> tuple[Graph, int]:
    """Each train takes the first gap on the slowest stretch, ``fleet`` trains one way at a time.

    Gives the graph and its pairs.
    """
    graph = _strict_graph(rules, most_pairs)
    barred, day, is_single = graph.price[:, slowest].copy(), rules.ticks, rules.is_single(slowest)
    # Two days long, so that a slice of it counts from any tick.
    clearing = (np.arange(2 * day) % day + rules.running[:, slowest, :, None]).astype(np.float32)
    after, trains = [day_start(rules, slowest)] * 2, [0, 0]
    for way in _in_fleets(trains, most_pairs, fleet, first_way):
        since = clearing[way, :, day - after[way] : 2 * day - after[way]]
        np.add(barred[way], since, out=graph.price[way, slowest])
        train = 2 * trains[way] + way
        if lay(rules, graph, train, 0) >= _NO_OVERLAP:
            break
        place(rules, graph, train, 1)
        trains[way] += 1
        for other in (0, 1) if is_single else (way,):
            after[other] = int(graph.entry[train, slowest])
    return graph, min(trains)


def _in_fleets(trains: list[int], most_pairs: int, fleet: int, way: int) -> Iterator[int]:
    while min(trains) < most_pairs:
        for _ in range(min(fleet, most_pairs - trains[way])):
            yield way
        way = 1 - way


def _strict_graph(rules: Rules, most_pairs: int) -> Graph:
    graph = empty_graph(rules, 2 * most_pairs)
    graph.weight[:] = graph.station_history[:] = _NO_OVERLAP
    return graph


def repeating(rules: Rules, period: int) -> Rules:
    """The same line with a day as short as one period, and with no window and no given train."""

    def always(values: ArrayLike) -> NDArray[Any]:
        return np.repeat(np.asarray(values)[..., None], period, axis=-1)

    return rules._replace(
        barred=always(rules.barred.all(axis=-1)),
        arrival_barred=always(rules.arrival_barred.all(axis=-1)),
        free_tracks=always(rules.free_tracks.max(axis=-1)),
    )


def window_ticks(rules: Rules) -> int:
    """How long a graph must pause, so that every stretch is clear for the window."""
    closed = rules.barred.sum(axis=-1)
    return int(closed[closed < rules.ticks].max(initial=0))


def parallel_graph(
    rules: Rules, pair: Graph, period: int, pairs: int, most_pairs: int
) -> Graph | None:
    """The textbook's parallel graph: one pair of paths, repeated each period.

    For the rest of the day the whole graph pauses, and each train waits at the next station. Each
    train takes the path that is nearest to that, so a few may still overlap.
    """
    graph = empty_graph(rules, 2 * most_pairs)
    barred, ticks = graph.price.copy(), np.arange(rules.ticks)
    working, resumes = pairs * period, day_start(rules, 0)
    # Two days long, so that a slice of it counts from any tick.
    distance = np.tile(np.minimum(ticks, rules.ticks - ticks).astype(np.float32), 2)
    for way in (0, 1):
        order = np.arange(rules.stretches)[:: -1 if way else 1]
        entries, runs = pair.entry[way, order], rules.running[way, order, pair.mode[way, order]]
        waits = (entries[1:] - entries[:-1] - runs[:-1]) % period
        along = entries[0] + np.concatenate(([0], np.cumsum(runs[:-1] + waits)))
        for number in range(pairs):
            wanted = (resumes + (along + number * period) % working) % rules.ticks
            for stretch, tick in zip(order, wanted, strict=True):
                away = distance[rules.ticks - tick : 2 * rules.ticks - tick]
                np.add(barred[way, stretch], away, out=graph.price[way, stretch])
            if lay(rules, graph, 2 * number + way, 0) >= BARRED:
                return None
            place(rules, graph, 2 * number + way, 1)
    graph.price[:] = barred
    return graph


def graph_of(rules: Rules, entry: Integers, mode: Integers, most_pairs: int) -> Graph:
    """A graph with these paths and no history."""
    graph = empty_graph(rules, 2 * most_pairs)
    graph.entry[: len(entry)], graph.mode[: len(mode)] = entry, mode
    for train in range(len(entry)):
        place(rules, graph, train, 1)
    return graph
