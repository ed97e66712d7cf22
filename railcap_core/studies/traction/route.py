"""The track ahead of a train, measured in the direction of travel."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple


class Segment(NamedTuple):
    """``resistance_permille`` is the gradient with the resistance of curves and tunnels added."""

    start_m: float
    limit_kmh: float
    resistance_permille: float


@dataclass(frozen=True)
class Route:
    """Each segment holds up to the next; the first and the last reach on without end.

    Distances grow along the run: they are the line's own metres times ``sign``.
    """

    segments: tuple[Segment, ...]
    sign: int = 1

    @cached_property
    def starts_m(self) -> list[float]:
        return [segment.start_m for segment in self.segments]

    @cached_property
    def _rises_mm(self) -> list[float]:
        steps = (
            (after.start_m - segment.start_m) * segment.resistance_permille
            for segment, after in pairwise(self.segments)
        )
        return list(accumulate(steps, initial=0.0))

    def km(self, distance_m: float) -> float:
        """The line's km at a distance."""
        return self.sign * distance_m / 1000 + 0.0  # the sum turns -0.0 into 0.0

    def index(self, distance_m: float) -> int:
        return max(0, bisect_right(self.starts_m, distance_m) - 1)

    def limit_kmh(self, rear_m: float, head_m: float) -> float:
        """The lowest limit under a train."""
        under = self.segments[self.index(rear_m) : self.index(head_m) + 1]
        return min(segment.limit_kmh for segment in under)

    def mean_permille(self, rear_m: float, head_m: float) -> float:
        return (self._rise_mm(head_m) - self._rise_mm(rear_m)) / (head_m - rear_m)

    def steepest_permille(self, start_m: float, end_m: float, over_m: float) -> float:
        """The highest mean over any ``over_m`` whose middle lies between two places."""
        half_m = over_m / 2
        corners = (edge + shift for edge in self.starts_m for shift in (-half_m, half_m))
        middles = [start_m, end_m, *(each for each in corners if start_m < each < end_m)]
        return max(self.mean_permille(middle - half_m, middle + half_m) for middle in middles)

    def _rise_mm(self, distance_m: float) -> float:
        index = self.index(distance_m)
        start_m, _, resistance_permille = self.segments[index]
        return self._rises_mm[index] + (distance_m - start_m) * resistance_permille
