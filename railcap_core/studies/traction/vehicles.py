"""Makes a train of railtoolkit vehicles, by the model of TrainRuns.jl.

Its resistances are Wende's for traction units, Strahl's for wagons and Sauthoff's for coaches.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from railcap_core.studies.traction.formulas import Quadratic, weight_kn, weighted_sum
from railcap_core.studies.traction.train import TractiveEffort, TrainDynamics, joint_effort

POWERED_KINDS = ("traction unit", "multiple unit")
KINDS = (*POWERED_KINDS, "freight", "passenger")
ADHESION = 0.2
FREIGHT_BRAKING_M_S2 = 0.225
PASSENGER_BRAKING_M_S2 = 0.375

_TOP_SPEED_KMH = 504.0
_POWERED_ROTATING_MASS = 1.09
_HAULED_ROTATING_MASS = 1.06
_STEADY = Quadratic(1, 0, 0)
_ROLLING = Quadratic(0, 1 / 100, 0)
_STILL_AIR = Quadratic(0, 0, 1 / 100**2)
_HEAD_WIND = Quadratic(15**2 / 100**2, 2 * 15 / 100**2, 1 / 100**2)  # ((v + 15)/100)²


@dataclass(frozen=True)
class Vehicle:
    """The three resistance coefficients are in per mille."""

    kind: str
    length_m: float
    empty_t: float
    load_t: float
    driven_t: float
    base: float
    rolling: float
    air: float
    speed_limit_kmh: float | None
    rotating_mass_factor: float | None
    braking_m_s2: float | None
    effort: TractiveEffort | None

    @property
    def is_powered(self) -> bool:
        return self.kind in POWERED_KINDS


def form_train(vehicles: Sequence[Vehicle]) -> TrainDynamics:
    """Every vehicle is fully loaded, and every powered one pulls. The weakest brake counts."""
    powered = [each for each in vehicles if each.is_powered]
    hauled = [each for each in vehicles if not each.is_powered]
    passenger = any(each.kind in ("passenger", "multiple unit") for each in vehicles)
    usual_braking = PASSENGER_BRAKING_M_S2 if passenger else FREIGHT_BRAKING_M_S2
    parts = [part for unit in powered for part in _unit_resistance(unit)]
    return TrainDynamics(
        mass_t=sum(each.empty_t + each.load_t for each in vehicles),
        rotating_mass_factor=fmean(
            [_rotating_mass_factor(each) for each in vehicles], [each.empty_t for each in vehicles]
        ),
        length_m=sum(each.length_m for each in vehicles),
        max_speed_kmh=min(each.speed_limit_kmh or _TOP_SPEED_KMH for each in vehicles),
        resistance_n=weighted_sum([*parts, *_hauled_resistance(hauled, passenger)]),
        effort=joint_effort(
            [_effort(unit).times(count) for unit, count in Counter(powered).items()]
        ),
        braking_m_s2=min(
            (unit.braking_m_s2 for unit in powered if unit.braking_m_s2), default=usual_braking
        ),
    )


def _rotating_mass_factor(vehicle: Vehicle) -> float:
    usual = _POWERED_ROTATING_MASS if vehicle.is_powered else _HAULED_ROTATING_MASS
    return vehicle.rotating_mass_factor or usual


def _effort(unit: Vehicle) -> TractiveEffort:
    return unit.effort or TractiveEffort((0.0,), (1000 * ADHESION * weight_kn(unit.driven_t),))


def _unit_resistance(unit: Vehicle) -> list[tuple[float, Quadratic]]:
    return [
        (unit.base * weight_kn(unit.driven_t), _STEADY),
        (unit.rolling * weight_kn(unit.empty_t - unit.driven_t), _STEADY),
        (unit.air * weight_kn(unit.empty_t), _HEAD_WIND),
    ]


def _hauled_resistance(hauled: list[Vehicle], passenger: bool) -> list[tuple[float, Quadratic]]:
    if not hauled:
        return []
    total_kn = weight_kn(sum(each.empty_t + each.load_t for each in hauled))
    return [
        (total_kn * fmean(each.base for each in hauled), _STEADY),
        (total_kn * fmean(each.rolling for each in hauled) if passenger else 0.0, _ROLLING),
        (total_kn * fmean(each.air for each in hauled), _HEAD_WIND if passenger else _STILL_AIR),
    ]
