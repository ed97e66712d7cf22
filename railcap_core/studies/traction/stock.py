"""Locomotives and wagons of the catalogue, and the freight train that they make."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from railcap_core.model.train import train_length_m
from railcap_core.studies.traction import formulas
from railcap_core.studies.traction.formulas import Quadratic, weight_kn, weighted_sum
from railcap_core.studies.traction.train import TractiveEffort, TrainDynamics

# The 1520 mm practice of 120 km/h² for each N/kN.
ROTATING_MASS_FACTOR = 1.06
# A wagon this light runs like an empty one.
_EMPTY_AXLE_LOAD_T = 6
_POWER_CURVE_STEP = 1.03


@dataclass(frozen=True)
class Locomotive:
    name: str
    mass_t: float
    length_m: float
    rated_force_kn: float
    rated_speed_kmh: float
    starting_force_kn: float | None = None
    max_speed_kmh: float | None = None
    efficiency: float | None = None
    curve: TractiveEffort | None = None
    source: str | None = None

    def top_speed_kmh(self, line_speed_kmh: float) -> float:
        """Nothing is known of the effort beyond the curve's end, so it is not run there."""
        curve_end_kmh = self.curve.speeds_kmh[-1] if self.curve else math.inf
        return min(line_speed_kmh, self.max_speed_kmh or math.inf, curve_end_kmh)

    def effort(self, top_speed_kmh: float) -> TractiveEffort:
        """Without a curve: a straight line to the rated point, and the rated power beyond."""
        if self.curve:
            return self.curve
        speeds = [self.rated_speed_kmh]
        while speeds[-1] < top_speed_kmh:
            speeds.append(speeds[-1] * _POWER_CURVE_STEP)
        forces = [1000 * self.rated_force_kn * self.rated_speed_kmh / speed for speed in speeds]
        starting_n = 1000 * (self.starting_force_kn or self.rated_force_kn)
        return TractiveEffort((0.0, *speeds), (starting_n, *forces))


@dataclass(frozen=True)
class WagonGroup:
    """Wagons of one type with one load. The figures are those of each."""

    count: float
    tare_t: float
    load_t: float
    length_m: float
    axles: int

    @property
    def gross_t(self) -> float:
        return self.tare_t + self.load_t

    @property
    def axle_load_t(self) -> float:
        return self.gross_t / self.axles

    def resistance(self, welded: bool) -> Quadratic:
        if not self.load_t or self.axle_load_t <= _EMPTY_AXLE_LOAD_T:
            return formulas.empty_wagon_resistance(welded)
        return formulas.loaded_wagon_resistance(self.axle_load_t, welded)


@dataclass(frozen=True)
class WagonMix:
    """Resistances are averaged by weight."""

    groups: tuple[WagonGroup, ...]

    @property
    def net_gross_ratio(self) -> float:
        return formulas.net_gross_ratio(*self._net_and_tare_t)

    @property
    def load_t_per_m(self) -> float:
        length_m = self._total(lambda each: each.length_m)
        return formulas.load_t_per_m(*self._net_and_tare_t, length_m)

    @property
    def axle_load_t(self) -> float:
        return self._gross_t / self._total(lambda each: each.axles)

    @property
    def wagon_t(self) -> float:
        return self._gross_t / self._total(lambda _: 1)

    @property
    def starting_resistance(self) -> float:
        weighted = self._total(
            lambda each: each.gross_t * formulas.starting_resistance(each.axle_load_t)
        )
        return weighted / self._gross_t

    def resistance(self, welded: bool) -> Quadratic:
        total_t = self._gross_t
        return weighted_sum(
            (each.count * each.gross_t / total_t, each.resistance(welded)) for each in self.groups
        )

    @property
    def _net_and_tare_t(self) -> tuple[float, float]:
        return self._total(lambda each: each.load_t), self._total(lambda each: each.tare_t)

    @property
    def _gross_t(self) -> float:
        return sum(self._net_and_tare_t)

    def _total(self, of_one: Callable[[WagonGroup], float]) -> float:
        return math.fsum(each.count * of_one(each) for each in self.groups)


@dataclass(frozen=True)
class RollingStock:
    """A freight train of any weight."""

    locomotive: Locomotive
    locomotive_count: int
    mix: WagonMix
    welded: bool
    line_speed_kmh: float
    braking_m_s2: float

    @property
    def locomotives_t(self) -> float:
        return self.locomotive_count * self.locomotive.mass_t

    @property
    def locomotives_m(self) -> float:
        return self.locomotive_count * self.locomotive.length_m

    def train(self, gross_t: float) -> TrainDynamics:
        top_speed_kmh = self.locomotive.top_speed_kmh(self.line_speed_kmh)
        resistances = (
            (weight_kn(self.locomotives_t), formulas.locomotive_resistance(self.welded)),
            (weight_kn(gross_t), self.mix.resistance(self.welded)),
        )
        return TrainDynamics(
            mass_t=self.locomotives_t + gross_t,
            rotating_mass_factor=ROTATING_MASS_FACTOR,
            length_m=train_length_m(self.locomotives_m, gross_t, self.mix.load_t_per_m),
            max_speed_kmh=top_speed_kmh,
            resistance_n=weighted_sum(resistances),
            effort=self.locomotive.effort(top_speed_kmh).times(self.locomotive_count),
            braking_m_s2=self.braking_m_s2,
            spread=True,
        )
