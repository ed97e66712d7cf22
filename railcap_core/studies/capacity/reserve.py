"""A flow of freight against a line's capacity."""

import math
from dataclasses import dataclass

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.studies.capacity import formulas
from railcap_core.studies.capacity.throughput import StretchCapacity, mean_weight_t
from railcap_core.studies.capacity.traffic import Flow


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


def required_freight_pairs(line: Line, flow: Flow) -> int:
    """The fewest whole freight pairs that carry the flow, in all and in each known direction."""
    norms = line.norms

    def carries(pairs: int) -> bool:
        even_mt, odd_mt = (
            formulas.carrying_mt(
                pairs, mean_weight_t(line, way, pairs), norms.net_gross_ratio, norms.unevenness
            )
            + formulas.ROUNDING_SLACK
            for way in DIRECTIONS
        )
        return (
            even_mt + odd_mt >= flow.total_mt
            and even_mt >= (flow.even_mt or 0)
            and odd_mt >= (flow.odd_mt or 0)
        )

    # Bisection, because special trains make the mean weight depend on the number of pairs.
    low, high = -1, 1
    while not carries(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = math.ceil((low + high) / 2)
        low, high = (low, middle) if carries(middle) else (middle, high)
    return high
