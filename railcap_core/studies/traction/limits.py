"""The greatest train weight by ruling gradient, restarting, stalling and track length."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import NamedTuple

from railcap_core.model.line import Station
from railcap_core.studies.traction import formulas
from railcap_core.studies.traction.course import Ends, Stall
from railcap_core.studies.traction.formulas import SLACK_T
from railcap_core.studies.traction.working import FreightTrain, Working

RULING_GRADIENT = "ruling_gradient"
RESTARTING = "restarting"
STALLING = "stalling"
TRACK_LENGTH = "track_length"


class Climb(NamedTuple):
    """``ends`` is None for a figure that is given for the whole section."""

    permille: float
    ends: Ends | None


@dataclass(frozen=True)
class Terrain:
    """What the line asks of a train in one direction. None is not known."""

    ruling: Climb | None
    restart_permille: float | None
    shortest: Station | None
    stretches_without_gradient: int


@dataclass(frozen=True)
class WeightLimits:
    """``by_cause_t`` has the limits that are known and finite.

    ``stall`` is where a train just over the stalling limit stops.
    """

    by_cause_t: dict[str, float]
    stall: Stall | None = None

    @property
    def binding(self) -> str | None:
        return min(self.by_cause_t, key=self.by_cause_t.__getitem__, default=None)

    @property
    def limit_t(self) -> float | None:
        return min(self.by_cause_t.values(), default=None)

    def exceeded(self, gross_t: float) -> list[str]:
        return [cause for cause, t in self.by_cause_t.items() if gross_t > t + SLACK_T]


def find_terrain(working: Working) -> Terrain:
    """A stretch's own gradient comes first, then the section's, then the profile's."""
    direction = working.direction
    whole = working.haulage.ruling_gradient_permille(direction)
    legs = {leg.ends: leg for leg in working.legs}
    climbs = []
    for stretch in working.line.stretches:
        ends = stretch.ends(direction)
        own = (
            stretch.gradient_even_permille if direction == "even" else stretch.gradient_odd_permille
        )
        if own is not None:
            climbs.append(Climb(own, ends))
        elif whole is not None:
            climbs.append(Climb(whole, None))
        elif ends in legs:
            climbs.append(Climb(legs[ends].ruling_permille, ends))
    ruling = max(climbs, key=lambda climb: climb.permille, default=None)
    restart = working.haulage.restart_gradient_permille(direction)
    measured = [
        each for each in working.line.stations if each.track_length_m and each.is_station_or_loop
    ]
    return Terrain(
        ruling,
        ruling.permille if restart is None and ruling else restart,
        min(measured, key=lambda station: station.track_length_m or 0, default=None),
        len(working.line.stretches) - len(climbs),
    )


def weight_limits(working: Working, load: FreightTrain) -> WeightLimits:
    """The haulage limits, and that of the shortest track for the line's own make-up."""
    limits, shortest = haulage_limits(working, load), find_terrain(working).shortest
    if not shortest or not shortest.track_length_m:
        return limits
    makeup = working.line.makeup(working.direction, load.train_class)
    length_t = formulas.length_limit_t(
        makeup.load_t_per_m, shortest.track_length_m, makeup.locomotives_m
    )
    return replace(limits, by_cause_t={**limits.by_cause_t, TRACK_LENGTH: length_t})


def haulage_limits(working: Working, load: FreightTrain) -> WeightLimits:
    """A climb that is steeper than the ruling gradient can stall a train within the formulas."""
    limits = _by_formula(working, load)
    top_t = math.floor(load.gross_t if limits.limit_t is None else limits.limit_t)

    def stall_at(gross_t: int) -> Stall | None:
        timings = working.timings(replace(load, gross_t=float(gross_t)))
        return timings if isinstance(timings, Stall) else None

    if not working.legs or not stall_at(top_t):
        return limits
    stalling_t = bisect_left(range(top_t), True, key=lambda t: stall_at(t) is not None)
    return WeightLimits(
        {**limits.by_cause_t, STALLING: max(0.0, stalling_t - 1.0)}, stall_at(stalling_t)
    )


def _by_formula(working: Working, load: FreightTrain) -> WeightLimits:
    stock, terrain = load.stock, find_terrain(working)
    locomotive, mix, count = stock.locomotive, stock.mix, stock.locomotive_count
    limits_t: dict[str, float | None] = {}
    if terrain.ruling:
        limits_t[RULING_GRADIENT] = formulas.gradient_limit_t(
            count * locomotive.rated_force_kn,
            stock.locomotives_t,
            formulas.locomotive_resistance(stock.welded).at(locomotive.rated_speed_kmh),
            mix.resistance(stock.welded).at(locomotive.rated_speed_kmh),
            terrain.ruling.permille,
        )
    if terrain.restart_permille is not None and locomotive.starting_force_kn:
        limits_t[RESTARTING] = formulas.restart_limit_t(
            count * locomotive.starting_force_kn,
            stock.locomotives_t,
            mix.starting_resistance,
            terrain.restart_permille,
        )
    return WeightLimits({cause: t for cause, t in limits_t.items() if t is not None})
