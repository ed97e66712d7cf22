"""Each stretch's own capacity, and a flow that differs along the line held against it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railcap_core.model.directions import DIRECTIONS, Direction, by_direction
from railcap_core.model.line import Line
from railcap_core.model.tables.resulting import ResultingCapacityRow, ResultingStretchRow
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.capacity.throughput import StretchCapacity
from railcap_core.studies.capacity.traffic import Flow


@dataclass(frozen=True)
class Capacity:
    pairs: int
    mt: Mapping[Direction, float]

    @staticmethod
    def of(given: ResultingCapacityRow | ResultingStretchRow | StretchCapacity) -> "Capacity":
        each_way = by_direction(given.carrying_even_mt, given.carrying_odd_mt)
        return Capacity(given.freight_pairs, each_way)


class StretchLoad(NamedTuple):
    """One direction of the stretch ``at``. ``counted_mt`` is against the weakest stretch."""

    at: int
    direction: Direction
    net_mt: float
    capacity_mt: float
    counted_mt: float


def own_capacities(
    stations: Sequence[str],
    whole: Capacity,
    stretches: Mapping[tuple[str, str], Capacity],
    facility_pairs: Sequence[int],
) -> list[Capacity]:
    """Each stretch has its own capacity, within the limits that hold for the whole section."""
    found = [whole] * (len(stations) - 1)
    if all(each.pairs > whole.pairs for each in stretches.values()):
        return found
    place = {name: at for at, name in enumerate(stations)}
    for (start, end), each in stretches.items():
        pairs = min([each.pairs, *facility_pairs])
        if pairs > whole.pairs and {start, end} <= place.keys():
            mt = {way: own_mt * (pairs / each.pairs) for way, own_mt in each.mt.items()}
            for at in range(place[start], place[end]):
                found[at] = Capacity(pairs, mt)
    return found


def counted_mt(net_mt: float, capacity_mt: float | None, weakest_mt: float) -> float:
    """The tonnes that take the same share of the weakest stretch as these do of their own.

    >>> counted_mt(9, 10, 3), counted_mt(20, 10, 3), counted_mt(9, 10, 0), counted_mt(20, 10, 0)
    (2.7, 6.0, 0.0, 20)
    """
    if not capacity_mt or capacity_mt == weakest_mt:
        return net_mt
    # No share of nothing can tell that a stretch is overloaded.
    is_told = weakest_mt or net_mt <= capacity_mt + ROUNDING_SLACK
    return net_mt * weakest_mt / capacity_mt if is_told else net_mt


def flows_by_stretch(line: Line, flow: Flow) -> list[Flow]:
    """By km, for a line may have other loops than the one that the flows were routed on."""
    posts_km = [each.km for each in line.stations]
    if not flow.parts:
        return [flow] * (len(posts_km) - 1)
    # The end stretches reach on, so that a shorter line loses no part.
    low_km, high_km = min(posts_km), max(posts_km)
    reach_km = {low_km: -float("inf"), high_km: float("inf")}
    ends_km = pairwise(reach_km.get(km, km) for km in posts_km)
    return [flow.between(min(ends), max(ends)) for ends in ends_km]


def stretch_loads(line: Line, capacities: Sequence[Capacity], flow: Flow) -> list[StretchLoad]:
    weakest_mt = {way: min(each.mt[way] for each in capacities) for way in DIRECTIONS}
    return [
        StretchLoad(at, way, mt, room.mt[way], counted_mt(mt, room.mt[way], weakest_mt[way]))
        for at, (own, room) in enumerate(zip(flows_by_stretch(line, flow), capacities, strict=True))
        for way, mt in _each_way_mt(own, room).items()
    ]


def _each_way_mt(flow: Flow, capacity: Capacity) -> dict[Direction, float]:
    """A total that is more than its directions fills both in proportion to their capacities."""
    named_mt = by_direction(flow.even_mt or 0.0, flow.odd_mt or 0.0)
    if flow.total_mt <= sum(named_mt.values()) + ROUNDING_SLACK:
        return dict(named_mt)
    both_mt = sum(capacity.mt.values())
    return {
        way: max(mt, flow.total_mt * (capacity.mt[way] / both_mt if both_mt else 0.5))
        for way, mt in named_mt.items()
    }
