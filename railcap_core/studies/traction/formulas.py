"""The traction formulas, each with its source and a worked example.

Specific resistance is in N/kN, which is the same as per mille of gradient. The resistance
formulas are those of the 1520 mm network, as teaching material gives them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

GRAVITY_M_S2 = 9.80665
KMH_PER_M_S = 3.6
STOPPING_ALLOWANCE_M = 10
# Keeps a weight that equals its limit on paper from being over it.
SLACK_T = 1e-6


class Quadratic(NamedTuple):
    """A resistance as a function of the speed in km/h."""

    constant: float
    linear: float
    square: float

    def at(self, speed_kmh: float) -> float:
        return self.constant + (self.linear + self.square * speed_kmh) * speed_kmh


def weighted_sum(parts: Iterable[tuple[float, Quadratic]]) -> Quadratic:
    """Resistances added up, each times its weight.

    >>> weighted_sum([(2, Quadratic(1, 0, 1)), (3, Quadratic(1, 1, 0))])
    Quadratic(constant=5.0, linear=3.0, square=2.0)
    """
    scaled = [[weight * term for term in resistance] for weight, resistance in parts]
    return Quadratic(*(math.fsum(terms[power] for terms in scaled) for power in range(3)))


def weight_kn(mass_t: float) -> float:
    """The weight of a mass. Times a specific resistance, it gives newtons.

    >>> round(weight_kn(100), 1)
    980.7
    """
    return mass_t * GRAVITY_M_S2


def locomotive_resistance(welded: bool) -> Quadratic:
    """Specific resistance of a locomotive under power.

    >>> round(locomotive_resistance(welded=False).at(46.7), 2)
    3.02
    """
    return Quadratic(1.9, 0.008, 0.00025) if welded else Quadratic(1.9, 0.01, 0.0003)


def loaded_wagon_resistance(axle_load_t: float, welded: bool) -> Quadratic:
    """Specific resistance of a loaded four-axle wagon.

    >>> round(loaded_wagon_resistance(19.55, welded=False).at(80), 6)
    2.081074
    """
    linear, square = (0.09, 0.002) if welded else (0.1, 0.0025)
    return Quadratic(0.7 + 3 / axle_load_t, linear / axle_load_t, square / axle_load_t)


def empty_wagon_resistance(welded: bool) -> Quadratic:
    """Specific resistance of an empty wagon.

    >>> round(empty_wagon_resistance(welded=False).at(50), 2)
    3.8
    """
    return Quadratic(1, 0.042, 0.00016) if welded else Quadratic(1, 0.044, 0.00024)


def curve_resistance(radius_m: float) -> float:
    """Specific resistance in a curve.

    >>> curve_resistance(350)
    2.0
    """
    return 700 / radius_m


def starting_resistance(axle_load_t: float) -> float:
    """Specific resistance of wagons at the moment of starting.

    >>> starting_resistance(21)
    1.0
    """
    return 28 / (axle_load_t + 7)


def net_gross_ratio(net_t: float, tare_t: float) -> float:
    """Net weight over gross weight (A8).

    >>> round(net_gross_ratio(33 * 60, 40 * 22), 3)
    0.692
    """
    return net_t / (net_t + tare_t)


def load_t_per_m(net_t: float, tare_t: float, length_m: float) -> float:
    """Gross tonnes on a metre of track (A11).

    >>> round(load_t_per_m(33 * 60, 40 * 22, 40 * 14), 1)
    5.1
    """
    return (net_t + tare_t) / length_m


def gradient_limit_t(
    force_kn: float,
    locomotive_t: float,
    locomotive_resistance: float,
    wagon_resistance: float,
    gradient_permille: float,
) -> float | None:
    """The wagons' weight that a locomotive holds at its rated speed on the ruling gradient (A13).

    None on a descent where they roll by themselves.

    >>> round(gradient_limit_t(weight_kn(46), 184, 3.02, 1.4, 10))
    3825
    """
    if wagon_resistance + gradient_permille <= 0:
        return None
    own_n = (locomotive_resistance + gradient_permille) * weight_kn(locomotive_t)
    return max(0.0, (1000 * force_kn - own_n) / weight_kn(wagon_resistance + gradient_permille))


def restart_limit_t(
    force_kn: float, locomotive_t: float, starting_resistance: float, gradient_permille: float
) -> float | None:
    """The wagons' weight that a locomotive can start on a gradient (derived here).

    >>> round(restart_limit_t(weight_kn(66), 184, 1, 10))
    5816
    """
    if starting_resistance + gradient_permille <= 0:
        return None
    train_t = 1000 * force_kn / weight_kn(starting_resistance + gradient_permille)
    return max(0.0, train_t - locomotive_t)


def length_limit_t(load_t_per_m: float, track_length_m: float, locomotive_m: float) -> float:
    """The wagons' weight that fits a station track (A10).

    >>> round(length_limit_t(5.1, 850, 43.5))
    4062
    """
    return max(0.0, load_t_per_m * (track_length_m - locomotive_m - STOPPING_ALLOWANCE_M))


def weight_speed_tkm_h(gross_t: float, speed_kmh: float) -> float:
    """The product by which paper A chooses the weight (A21).

    >>> round(weight_speed_tkm_h(2900, 43.3))
    125570
    """
    return gross_t * speed_kmh


def with_margin(time: float, margin_pct: float) -> float:
    """A least running time with the timetable's margin added.

    >>> with_margin(20, 5)
    21.0
    """
    return time * (1 + margin_pct / 100)
