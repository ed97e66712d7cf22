"""A locomotive's performance, and how it falls when trains leave short (B5-9, figure 5)."""

import math
from collections.abc import Iterator

from railcap_core.model.tables.dispatch_results import LocomotivePerformanceRow
from railcap_core.studies.dispatch.yard import Yard

# The figure has the daily distance of the norm, a longer and a shorter one, but no numbers.
_DISTANCES_PCT = (-10, 0, 10)
_MOST_SHORT = 0.3


def productivity_tkm(gross_t: float, daily_km: float, auxiliary_run_ratio: float) -> float:
    """Gross tonne-kilometres of a locomotive in a day (B5).

    >>> productivity_tkm(3000, 500, 0.25)
    1200000.0
    """
    return gross_t * daily_km / (1 + auxiliary_run_ratio)


def auxiliary_share(auxiliary_run_ratio: float) -> float:
    """Light running over all running (B8), from its ratio to running with trains (B9).

    >>> auxiliary_share(0.25)
    0.2
    """
    return auxiliary_run_ratio / (1 + auxiliary_run_ratio)


def daily_km(yard: Yard, travel_h: float) -> float:
    """The distance run over the locomotive-days that it takes (B7)."""
    norms = yard.norms
    trip_h = travel_h + (norms.departure_min + norms.arrival_min) / 60
    return (yard.km[-1] or 1) * norms.locomotive_day_h / trip_h


def performance_curve(yard: Yard, wagon_t: float) -> Iterator[LocomotivePerformanceRow]:
    """Of district trains of such wagons, from a full one down. None without running times."""
    if yard.running_h is None or not wagon_t:
        return
    ratio = yard.norms.auxiliary_run_ratio
    full = min(yard.most_wagons, math.floor(yard.most_gross_t / wagon_t))
    usual_km = daily_km(yard, yard.running_h[-1] + yard.start_and_stop_min / 60)
    for distance_pct in _DISTANCES_PCT:
        km = usual_km * (1 + distance_pct / 100)
        for short in range(min(full, math.ceil(full * _MOST_SHORT) + 1)):
            gross_t = (full - short) * wagon_t  # B6
            yield LocomotivePerformanceRow(
                station=yard.name,
                distance_pct=distance_pct,
                wagons_short=short,
                wagons=full - short,
                gross_t=gross_t,
                daily_km=km,
                auxiliary_km=km * auxiliary_share(ratio),
                productivity_tkm=productivity_tkm(gross_t, km, ratio),
            )
