"""A flow of freight against a line's capacity."""

import math
from dataclasses import dataclass

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.studies.capacity import formulas
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.throughput import StretchCapacity, carrying_mt
from railcap_core.studies.capacity.traffic import Flow

_BEYOND_ANY_PAIRS = 10**9


@dataclass(frozen=True)
class Reserve:
    """Capacity less traffic. A direction is None where the flow does not tell it apart."""

    total_mt: float
    even_mt: float | None
    odd_mt: float | None

    @property
    def fits(self) -> bool:
        known = (self.total_mt, self.even_mt, self.odd_mt)
        return all(mt >= -formulas.ROUNDING_SLACK for mt in known if mt is not None)


def reserve(capacity: StretchCapacity, flow: Flow) -> Reserve:
    return Reserve(
        capacity.carrying_mt - flow.total_mt,
        None if flow.even_mt is None else capacity.carrying_even_mt - flow.even_mt,
        None if flow.odd_mt is None else capacity.carrying_odd_mt - flow.odd_mt,
    )


def fits(resulting: ResultingCapacity, flow: Flow) -> bool:
    return reserve(resulting.capacity, resulting.counted(flow)).fits


def required_freight_pairs(line: Line, flow: Flow) -> int | None:
    """The fewest whole freight pairs that carry the flow, in all and in each known direction.

    None where no number does, as when the trains of a direction with freight all run empty.
    """

    def carries(pairs: int) -> bool:
        return all(
            can_mt + formulas.ROUNDING_SLACK >= mt for mt, can_mt in _against(line, flow, pairs)
        )

    if not carries(_BEYOND_ANY_PAIRS):
        return None
    # Bisection, because special trains make the mean weight depend on the number of pairs.
    low, high = -1, 1
    while not carries(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = math.ceil((low + high) / 2)
        low, high = (low, middle) if carries(middle) else (middle, high)
    return high


def needed_freight_pairs(line: Line, flow: Flow) -> float | None:
    """The same without rounding up: the mean over the days of the busiest month."""
    pairs = required_freight_pairs(line, flow)
    if not pairs:
        return pairs
    steps = zip(_against(line, flow, pairs - 1), _against(line, flow, pairs), strict=True)
    parts = (
        (mt - low_mt) / (high_mt - low_mt)
        for (mt, low_mt), (_, high_mt) in steps
        if high_mt > low_mt
    )
    return pairs - 1 + max(parts, default=1.0)


def _against(line: Line, flow: Flow, pairs: int) -> list[tuple[float, float]]:
    """The flow and what so many pairs carry: in all, even and odd."""
    even_mt, odd_mt = (carrying_mt(line, way, pairs) for way in DIRECTIONS)
    return [
        (flow.total_mt, even_mt + odd_mt),
        (flow.even_mt or 0, even_mt),
        (flow.odd_mt or 0, odd_mt),
    ]
