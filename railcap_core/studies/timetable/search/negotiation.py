"""Negotiated congestion (McMurchie and Ebeling's PathFinder) for train paths.

Trains may overlap, at a price. Each round lays the trains that overlap again, on their cheapest
paths. A minute that stays overfull grows dearer, until the trains have made room for one another.

The compiled functions share one file because Numba notices a change only in a function's own file.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap_core.studies.timetable.search.compiled import compiled, compiled_part
from railcap_core.studies.timetable.search.rules import (
    BOTH,
    STARTS,
    STOPS,
    Flags,
    Integers,
    Rules,
    Tracks,
)

Prices = NDArray[np.float32]

BARRED = np.float32(1e18)
_BEYOND = np.float32(1e30)
_ZERO, _ONE = np.float32(0), np.float32(1)

# Prices are in ticks of overlap on a stretch. They were chosen on the lines of tests/cases.
WAITING = np.float32(0.003)
_LEAST_OVERLAP = 2
_LACKING_TRACK = np.float32(8)
_STRETCH_STEP, _STATION_STEP = 0.9, 4.0  # what an overlap adds to the history
_STRETCH_SHARE, _STATION_SHARE = np.float32(0.15), np.float32(0.15)  # its price with no overlap
_KEPT, _FORGOTTEN = np.float32(0.988), np.float32(1e-3)  # how it fades
# A train that overlaps none is laid again once in so many rounds, so that it can make room.
_QUIET_ROUNDS = 16


class Graph(NamedTuple):
    """The added trains and the prices that they make. Train i runs in direction i % 2."""

    entry: Integers  # [train, stretch]: tick
    mode: Integers  # [train, stretch]
    overlaps: Integers  # [train]
    overlap: Prices  # [direction, stretch, mode, tick]: how deep an entry would cut into others
    arrival_overlap: Prices  # [direction, station, tick]
    free_tracks: Tracks  # as in Rules, less the added trains
    history: Prices  # [direction, stretch, tick]: how often that tick has been overfull
    station_history: Prices  # [station, tick]
    price: Prices  # [direction, stretch, mode, tick]: of an entry that overlaps nothing
    weight: Prices  # [direction, stretch, tick]: of each tick of overlap
    station_price: Prices  # [direction, station, tick]
    # Room for working out a path, by the station's place along the way.
    leaving: Prices  # [place, passing or from rest, tick]
    arriving: Prices  # [place, passing or to rest, tick]
    standing: Prices  # [tick]


def empty_graph(rules: Rules, most_trains: int) -> Graph:
    count, ticks = rules.stretches, rules.ticks

    def prices(*shape: int) -> Prices:
        return np.zeros((*shape, ticks), dtype=np.float32)

    taken = np.minimum(rules.free_tracks[:BOTH], rules.free_tracks[BOTH]) < 1
    return Graph(
        entry=np.zeros((most_trains, count), dtype=np.int64),
        mode=np.zeros((most_trains, count), dtype=np.int64),
        overlaps=np.zeros(most_trains, dtype=np.int64),
        overlap=prices(2, count, 4),
        arrival_overlap=prices(2, count + 1),
        free_tracks=rules.free_tracks.copy(),
        history=prices(2, count),
        station_history=prices(count + 1),
        price=rules.barred * BARRED,
        weight=prices(2, count) + _ONE,
        station_price=taken * BARRED + WAITING,
        leaving=prices(count + 1, 2),
        arriving=prices(count + 1, 2),
        standing=prices(),
    )


@compiled
def negotiate(rules: Rules, graph: Graph, trains: int, draws: Integers) -> tuple[bool, int]:
    """Whether all overlaps went within one round for each row of ``draws``, and the paths laid.

    A draw is a train's number plus a random multiple of ``trains``.
    """
    laid = 0
    for draw_row in draws:
        if not _count_overlaps(rules, graph, trains):
            return True, laid
        _reprice(rules, graph)
        laid += 1
        for draw in draw_row:
            train, chance = draw % trains, draw // trains
            if graph.overlaps[train] or chance % _QUIET_ROUNDS == 0:
                place(rules, graph, train, -1)
                lay(rules, graph, train, chance // _QUIET_ROUNDS)
                place(rules, graph, train, 1)
                laid += 1
    return not _count_overlaps(rules, graph, trains), laid


@compiled
def place(rules: Rules, graph: Graph, train: int, sign: int) -> None:
    """Puts a train's path into the graph, or with a sign of -1 takes it out."""
    way, count, ticks = train % 2, rules.running.shape[1], rules.barred.shape[3]
    for stretch in range(count):
        own = graph.mode[train, stretch]
        for other in range(2):
            for mode in range(4):
                after = rules.gap[stretch, way, own, other, mode]
                if after:
                    before = rules.gap[stretch, other, mode, way, own]
                    _add_overlap(
                        graph.overlap[other, stretch, mode],
                        graph.entry[train, stretch],
                        before,
                        after,
                        sign,
                    )
    for along in range(count + 1):
        station = count - along if way else along
        arrival, wait = _stay(rules, graph, train, along)
        gap = rules.arrival_gap[station]
        if along and gap:
            _add_overlap(graph.arrival_overlap[1 - way, station], arrival, gap, gap, sign)
        for tick in range(arrival, arrival + wait + 1):
            at = tick if tick < ticks else tick - ticks
            graph.free_tracks[way, station, at] -= sign
            graph.free_tracks[BOTH, station, at] -= sign


@compiled
def lay(rules: Rules, graph: Graph, train: int, offset: int) -> float:
    """Gives a train its cheapest path and returns the cost. ``offset`` breaks ties."""
    way, count, ticks = train % 2, rules.running.shape[1], rules.barred.shape[3]
    for along in range(count + 1):
        station = count - along if way else along
        standing, history = graph.standing, graph.station_history[station]
        own, both = graph.free_tracks[way, station], graph.free_tracks[BOTH, station]
        _price_tracks(standing, graph.station_price[way, station], history, own, both)
        passing, resting = graph.leaving[along, 0], graph.leaving[along, 1]
        if along == 0:
            _fill(passing, _ZERO)
            _add(passing, standing)
            _fill(resting, _ZERO)
            _add(resting, standing)
            continue
        stretch = station if way else station - 1
        arriving = graph.arriving[along]
        _fill(arriving[0], BARRED)
        _fill(arriving[1], BARRED)
        for mode in range(4):
            run = rules.running[way, stretch, mode] % ticks
            source, target = graph.leaving[along - 1, mode >> 1], arriving[mode & STOPS]
            price, weight = graph.price[way, stretch, mode], graph.weight[way, stretch]
            overlap, end = graph.overlap[way, stretch, mode], ticks - run
            _run(source[:end], price[:end], weight[:end], overlap[:end], target[run:])
            _run(source[end:], price[end:], weight[end:], overlap[end:], target[:run])
        _price_arrival(
            passing,
            standing,
            graph.arrival_overlap[way, station],
            history,
            rules.arrival_barred[way, station],
        )
        _add(arriving[1], passing)
        _add(passing, arriving[0])
        if along < count:
            _wait(resting, arriving[1], standing)
    last = (graph.leaving[count, 0], graph.arriving[count, 1])
    least, at, rests, first = _BEYOND, 0, 0, offset % ticks
    for step in range(ticks):
        tick = step + first if step + first < ticks else step + first - ticks
        if min(last[0][tick], last[1][tick]) < least:
            rests = int(last[1][tick] < last[0][tick])
            least, at = last[rests][tick], tick
    if least < BARRED:
        _walk_back(rules, graph, train, at, rests)
    return float(least)


@compiled_part
def _count_overlaps(rules: Rules, graph: Graph, trains: int) -> int:
    """Also raises the history wherever there is one."""
    total = 0
    for train in range(trains):
        graph.overlaps[train] = _note_overlaps(rules, graph, train)
        total += graph.overlaps[train]
    return total


@compiled_part
def _add_overlap(overlap: Prices, tick: int, before: int, after: int, sign: int) -> None:
    """Each tick within the gaps gets the shift that would take a train out of them."""
    ticks = len(overlap)
    first, length = (tick - before + 1) % ticks, before + after - 1
    head = overlap[first : first + length]
    for step in range(len(head)):
        head[step] += np.float32(sign * (min(step + 1, length - step) + _LEAST_OVERLAP))
    for step in range(len(head), length):
        depth = min(step + 1, length - step) + _LEAST_OVERLAP
        overlap[(step - len(head)) % ticks] += np.float32(sign * depth)


@compiled_part
def _stay(rules: Rules, graph: Graph, train: int, place: int) -> tuple[int, int]:
    """The tick at which a train reaches the station at a place along its way, and its wait."""
    way, count, ticks = train % 2, rules.running.shape[1], rules.barred.shape[3]
    ahead = count - 1 - place if way else place
    if place == 0:
        return graph.entry[train, ahead], 0
    behind = ahead + 1 if way else ahead - 1
    arrival = (
        graph.entry[train, behind] + rules.running[way, behind, graph.mode[train, behind]]
    ) % ticks
    return arrival, 0 if place == count else (graph.entry[train, ahead] - arrival) % ticks


@compiled_part
def _run(leaving: Prices, price: Prices, weight: Prices, overlap: Prices, arriving: Prices) -> None:
    for tick in range(len(leaving)):
        cost = leaving[tick] + (price[tick] + weight[tick] * overlap[tick])
        arriving[tick] = min(arriving[tick], cost)


@compiled_part
def _fill(costs: Prices, value: np.float32) -> None:
    for tick in range(len(costs)):
        costs[tick] = value


@compiled_part
def _add(costs: Prices, more: Prices) -> None:
    for tick in range(len(costs)):
        costs[tick] += more[tick]


@compiled_part
def _price_tracks(
    standing: Prices, price: Prices, history: Prices, own: Tracks, both: Tracks
) -> None:
    for tick in range(len(standing)):
        lacking = max(_ZERO, _ONE - np.float32(min(own[tick], both[tick])))
        standing[tick] = price[tick] + lacking * _LACKING_TRACK * (_ONE + history[tick])


@compiled_part
def _price_arrival(
    costs: Prices, standing: Prices, overlap: Prices, history: Prices, barred: Flags
) -> None:
    for tick in range(len(costs)):
        costs[tick] = (
            standing[tick]
            + overlap[tick] * (_ONE + history[tick])
            + np.float32(barred[tick]) * BARRED
        )


@compiled_part
def _wait(resting: Prices, stopped: Prices, standing: Prices) -> None:
    """The cheapest way to start from rest at each tick. A wait may run over midnight."""
    cost = BARRED
    # Two ticks at a time halve the chain of sums, on which the whole search waits.
    for half in range(len(resting) // 2):
        tick = 2 * half
        resting[tick] = cost + standing[tick]
        later = stopped[tick] + standing[tick + 1]
        through = cost + (standing[tick] + standing[tick + 1])
        resting[tick + 1] = min(through, later)
        cost = min(through, min(later, stopped[tick + 1]))
    if len(resting) % 2:
        resting[-1] = cost + standing[-1]
        cost = min(resting[-1], stopped[-1])
    for tick in range(len(resting)):
        cost += standing[tick]
        if cost >= resting[tick]:
            break
        resting[tick] = cost


@compiled_part
def _walk_back(rules: Rules, graph: Graph, train: int, at: int, rests: int) -> None:
    way, count, ticks = train % 2, rules.running.shape[1], rules.barred.shape[3]
    for along in range(count - 1, -1, -1):
        stretch = count - 1 - along if way else along
        least, chosen, entry = _BEYOND, 0, 0
        for mode in (rests, rests | STARTS):
            tick = (at - rules.running[way, stretch, mode]) % ticks
            overlap = graph.weight[way, stretch, tick] * graph.overlap[way, stretch, mode, tick]
            cost = graph.leaving[along, mode >> 1, tick] + (
                graph.price[way, stretch, mode, tick] + overlap
            )
            if cost < least:
                least, chosen, entry = cost, mode, tick
        graph.entry[train, stretch], graph.mode[train, stretch] = entry, chosen
        at, rests = entry, chosen >> 1
        while rests and along:
            at = (at - 1) % ticks
            if graph.arriving[along, 1, at] <= graph.leaving[along, 1, at]:
                break


@compiled_part
def _note_overlaps(rules: Rules, graph: Graph, train: int) -> int:
    way, count, ticks = train % 2, rules.running.shape[1], rules.barred.shape[3]
    found = 0
    for stretch in range(count):
        entry, mode = graph.entry[train, stretch], graph.mode[train, stretch]
        held = rules.gap[stretch, way, mode, way, mode]
        # A train overlaps itself in full, and that does not count.
        if graph.overlap[way, stretch, mode, entry] > held + _LEAST_OVERLAP:
            found += 1
            for tick in range(entry, entry + held):
                graph.history[way, stretch, tick % ticks] += _STRETCH_STEP
                if rules.gap[stretch, 0, 0, 1, 0]:
                    graph.history[1 - way, stretch, tick % ticks] += _STRETCH_STEP
    for along in range(count + 1):
        station = count - along if way else along
        arrival, wait = _stay(rules, graph, train, along)
        if along and graph.arrival_overlap[way, station, arrival] > 0:
            found += 1
            for tick in range(
                arrival - rules.arrival_gap[station], arrival + rules.arrival_gap[station] + 1
            ):
                graph.station_history[station, tick % ticks] += _STATION_STEP
        overfull = False
        for tick in range(arrival, arrival + wait + 1):
            at = tick % ticks
            if min(graph.free_tracks[way, station, at], graph.free_tracks[BOTH, station, at]) < 0:
                overfull = True
                graph.station_history[station, at] += _STATION_STEP
        found += overfull
    return found


@compiled_part
def _reprice(rules: Rules, graph: Graph) -> None:
    count, ticks = rules.running.shape[1], rules.barred.shape[3]
    for station in range(count + 1):
        history = graph.station_history[station]
        _fade(history)
        for way in range(2):
            price, own, both = (
                graph.station_price[way, station],
                rules.free_tracks[way, station],
                rules.free_tracks[BOTH, station],
            )
            for tick in range(ticks):
                taken = np.float32(min(own[tick], both[tick]) < 1)
                price[tick] = WAITING + _STATION_SHARE * history[tick] + taken * BARRED
    for way in range(2):
        for stretch in range(count):
            history, weight = graph.history[way, stretch], graph.weight[way, stretch]
            _fade(history)
            held = min(ticks, rules.gap[stretch, way, 0, way, 0])
            total, each = 0.0, 1 / held
            for tick in range(held):
                total += history[tick]
            for tick in range(ticks):
                weight[tick] = 1 + max(0.0, total) * each
                total += (
                    history[tick + held if tick + held < ticks else tick + held - ticks]
                    - history[tick]
                )
            for mode in range(4):
                price, barred = graph.price[way, stretch, mode], rules.barred[way, stretch, mode]
                length = _STRETCH_SHARE * np.float32(
                    rules.running[way, stretch, mode] * held / rules.running[way, stretch, 0]
                )
                for tick in range(ticks):
                    price[tick] = weight[tick] * length + np.float32(barred[tick]) * BARRED


@compiled_part
def _fade(history: Prices) -> None:
    for tick in range(len(history)):
        history[tick] = history[tick] * _KEPT if history[tick] > _FORGOTTEN else _ZERO
