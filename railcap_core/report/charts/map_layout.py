"""Where the stations stand on the network's map: x runs east and y south, in any unit."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
_Graph = dict[str, dict[str, float]]
_Array = NDArray[np.float64]

_KM_A_DEGREE = 111.2
_STRAIGHT_SHARE = 0.8  # of the km along a line, as the crow flies
_SHORTEST_KM = 0.5
_ROUNDS = 120


@dataclass(frozen=True)
class Layout:
    """``schematic`` says that no coordinates were used."""

    points: dict[str, Point]
    schematic: bool


def lay_out(links: Iterable[tuple[str, str, float]], lat_lon: Mapping[str, Point]) -> Layout:
    """From links with their km. A station without coordinates stands along its line, by km."""
    graph: _Graph = {}
    for first, second, km in sorted(links):
        if first != second:
            graph.setdefault(first, {}).setdefault(second, max(km, _SHORTEST_KM))
            graph.setdefault(second, {}).setdefault(first, max(km, _SHORTEST_KM))
    known = _projected({name: lat_lon[name] for name in graph if name in lat_lon})
    chains = _chains(graph, known)
    skeleton: _Graph = {}
    for chain in chains:
        km = sum(graph[a][b] for a, b in pairwise(chain))
        # A schematic gives short lines more than their share, so that they can be seen.
        length = km * _STRAIGHT_SHARE if known else math.sqrt(km)
        for a, b in ((chain[0], chain[-1]), (chain[-1], chain[0])):
            skeleton.setdefault(a, {})[b] = min(length, skeleton.get(a, {}).get(b, math.inf))
    points: dict[str, Point] = {}
    islands = []
    for part in _parts(skeleton):
        placed = _placed(part, skeleton, known)
        if known.keys() & placed.keys():
            points |= placed
        else:
            islands.append(placed)
    points |= _shelved(islands, points)
    _fill_chains(chains, graph, points)
    return Layout(points, schematic=not known)


def _projected(lat_lon: Mapping[str, Point]) -> dict[str, Point]:
    """Equirectangular about the middle latitude. One place alone makes no map."""
    if len(set(lat_lon.values())) < 2:
        return {}
    lats = [lat for lat, _ in lat_lon.values()]
    east = _KM_A_DEGREE * math.cos(math.radians((min(lats) + max(lats)) / 2))
    return {name: (lon * east, -lat * _KM_A_DEGREE) for name, (lat, lon) in lat_lon.items()}


def _chains(graph: _Graph, known: Mapping[str, Point]) -> list[list[str]]:
    """The runs of stations between junctions, ends and stations with coordinates."""
    ends = {name for name, others in graph.items() if len(others) != 2 or name in known}
    walked: set[tuple[str, str]] = set()
    chains = []
    # What is left after the ends are rings, which start anywhere.
    for start in [*sorted(ends), *graph]:
        for second in graph[start]:
            if (start, second) in walked:
                continue
            chain = [start, second]
            while chain[-1] not in ends and chain[-1] != start:
                chain.append(next(name for name in graph[chain[-1]] if name != chain[-2]))
            walked.update(pairwise(chain), pairwise(reversed(chain)))
            if chain[-1] == start:
                third = (len(chain) - 1) // 3
                chains += [chain[: third + 1], chain[third : 2 * third + 1], chain[2 * third :]]
            else:
                chains.append(chain)
    return chains


def _distances(graph: _Graph, start: str) -> dict[str, float]:
    found: dict[str, float] = {}
    queue = [(0.0, start)]
    while queue:
        distance, name = heapq.heappop(queue)
        if name not in found:
            found[name] = distance
            for other, length in graph[name].items():
                if other not in found:
                    heapq.heappush(queue, (distance + length, other))
    return found


def _parts(graph: _Graph) -> Iterator[list[str]]:
    seen: set[str] = set()
    for name in graph:
        if name not in seen:
            part = sorted(_distances(graph, name))
            seen.update(part)
            yield part


def _placed(part: Sequence[str], graph: _Graph, known: Mapping[str, Point]) -> dict[str, Point]:
    """Stress majorisation (Gansner, Koren and North 2004), with the known stations held still."""
    free = [name for name in part if name not in known]
    held = {name: known[name] for name in part if name in known}
    if not free:
        return held
    names, count = [*free, *held], len(free)
    reached = (_distances(graph, name) for name in free)
    wanted = np.array([[each[name] for name in names] for each in reached])
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    if held:
        anchors, pull = np.array(list(held.values())), weights[:, count:]
        xy = np.vstack([pull @ anchors / pull.sum(axis=1, keepdims=True), anchors])
    else:
        xy = _by_scaling(wanted)
    # Stations that start on one spot would never part.
    nearest = np.where(wanted > 0, wanted, np.inf).min(axis=1, keepdims=True)
    xy[:count] += np.random.default_rng(0).normal(size=(count, 2)) * nearest * 0.02
    for _ in range(_ROUNDS):
        apart = np.hypot(xy[:count, :1] - xy[:, 0], xy[:count, 1:] - xy[:, 1])
        push = weights * wanted / np.maximum(apart, 1e-9)
        moved = (weights - push) @ xy + push.sum(axis=1, keepdims=True) * xy[:count]
        xy[:count] = 0.2 * xy[:count] + 0.8 * moved / weights.sum(axis=1, keepdims=True)
    return {name: (float(x), float(y)) for name, (x, y) in zip(names, xy, strict=True)}


def _by_scaling(distances: _Array) -> _Array:
    """Classical multidimensional scaling, with the longest extent from left to right."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    xy: _Array = vectors[:, [-1, -2]] * np.sqrt(np.maximum(values[[-1, -2]], 0))
    return xy * np.where(xy[0] > 0, -1, 1)


def bounds(points: Iterable[Point]) -> tuple[float, float, float, float]:
    """Left, top, width and height."""
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)


def _shelved(islands: Sequence[dict[str, Point]], above: Mapping[str, Point]) -> dict[str, Point]:
    """Parts that nothing ties to a place stand in rows under the rest, the widest first."""
    if not islands:
        return {}
    boxes = sorted(((bounds(each.values()), each) for each in islands), key=lambda b: -b[0][2])
    left, top, width, height = bounds(above.values()) if above else (0.0, 0.0, 0.0, 0.0)
    gap = 0.3 * boxes[len(boxes) // 2][0][2]
    area = sum((box[2] + gap) * (box[3] + gap) for box, _ in boxes)
    width = max(width, boxes[0][0][2], math.sqrt(2 * area))
    x, y, row_height = 0.0, top + height + gap, 0.0
    points: dict[str, Point] = {}
    for (x0, y0, wide, high), island in boxes:
        if x and x + wide > width:
            x, y, row_height = 0.0, y + row_height + gap, 0.0
        points |= {name: (left + x + a - x0, y + b - y0) for name, (a, b) in island.items()}
        x, row_height = x + wide + gap, max(row_height, high)
    return points


def _fill_chains(chains: Sequence[list[str]], graph: _Graph, points: dict[str, Point]) -> None:
    """Lines between the same two places bow apart, the shortest staying straight."""
    drawn: Counter[tuple[str, str]] = Counter()
    one_way = (min(chain, chain[::-1]) for chain in chains)
    measured = [([*accumulate(graph[a][b] for a, b in pairwise(c))], c) for c in one_way]
    for kms, chain in sorted(measured, key=lambda each: (len(each[1]) > 2, each[0][-1])):
        before = drawn[chain[0], chain[-1]]
        drawn[chain[0], chain[-1]] += 1
        bow = 0.25 * math.ceil(before / 2) * (-1) ** before
        (x0, y0), (x1, y1) = points[chain[0]], points[chain[-1]]
        for name, km in zip(chain[1:-1], kms, strict=False):
            along = km / kms[-1]
            aside = bow * math.sin(math.pi * along)
            points[name] = (
                x0 + along * (x1 - x0) + aside * (y1 - y0),
                y0 + along * (y1 - y0) - aside * (x1 - x0),
            )
