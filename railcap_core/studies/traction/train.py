"""A train as the equation of motion sees it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from railcap_core.studies.traction.formulas import Quadratic


@dataclass(frozen=True)
class TractiveEffort:
    """Tractive effort: straight lines between the points, and level beyond the outer ones.

    >>> effort = TractiveEffort((10, 50), (300_000, 100_000))
    >>> effort.at(0), effort.at(20), effort.at(80)
    (300000, 250000.0, 100000)
    """

    speeds_kmh: tuple[float, ...]
    forces_n: tuple[float, ...]

    @cached_property
    def _slopes(self) -> list[float]:
        speeds, forces = self.speeds_kmh, self.forces_n
        return [
            (forces[i + 1] - forces[i]) / (speeds[i + 1] - speeds[i])
            for i in range(len(speeds) - 1)
        ]

    def times(self, count: int) -> TractiveEffort:
        return TractiveEffort(self.speeds_kmh, tuple(count * force_n for force_n in self.forces_n))

    def at(self, speed_kmh: float) -> float:
        index = bisect_right(self.speeds_kmh, speed_kmh) - 1
        if index < 0:
            return self.forces_n[0]
        if index == len(self._slopes):
            return self.forces_n[-1]
        return self.forces_n[index] + self._slopes[index] * (speed_kmh - self.speeds_kmh[index])


def joint_effort(efforts: Sequence[TractiveEffort]) -> TractiveEffort:
    """Several traction units pulling together."""
    speeds = tuple(sorted({speed for effort in efforts for speed in effort.speeds_kmh}))
    return TractiveEffort(
        speeds, tuple(sum(each.at(speed) for each in efforts) for speed in speeds)
    )


@dataclass(frozen=True)
class TrainDynamics:
    """``mass_t`` includes the locomotives and the load.

    A ``spread`` train feels the mean gradient under its whole length, any other that at its head.
    """

    mass_t: float
    rotating_mass_factor: float
    length_m: float
    max_speed_kmh: float
    resistance_n: Quadratic
    effort: TractiveEffort
    braking_m_s2: float
    spread: bool = False
