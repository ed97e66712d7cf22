"""The greatest train weight by ruling gradient, restarting and track length."""

from dataclasses import dataclass
from typing import NamedTuple

from railcap_core.model.line import Station
from railcap_core.studies.traction import formulas
from railcap_core.studies.traction.course import Ends
from railcap_core.studies.traction.stock import RollingStock
from railcap_core.studies.traction.working import Working

RULING_GRADIENT = "ruling_gradient"
RESTARTING = "restarting"
TRACK_LENGTH = "track_length"

# Keeps a weight that equals its limit on paper from being over it.
_SLACK_T = 1e-6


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
    """``by_cause_t`` has the limits that are known and finite."""

    by_cause_t: dict[str, float]

    @property
    def binding(self) -> str | None:
        return min(self.by_cause_t, key=self.by_cause_t.__getitem__, default=None)

    @property
    def limit_t(self) -> float | None:
        return min(self.by_cause_t.values(), default=None)

    def exceeded(self, gross_t: float) -> list[str]:
        return [cause for cause, t in self.by_cause_t.items() if gross_t > t + _SLACK_T]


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
    measured = [station for station in working.line.stations if station.track_length_m]
    return Terrain(
        ruling,
        ruling.permille if restart is None and ruling else restart,
        min(measured, key=lambda station: station.track_length_m or 0, default=None),
        len(working.line.stretches) - len(climbs),
    )


def weight_limits(consist: RollingStock, terrain: Terrain) -> WeightLimits:
    locomotive, mix, count = consist.locomotive, consist.mix, consist.locomotive_count
    limits_t: dict[str, float | None] = {}
    if terrain.ruling:
        limits_t[RULING_GRADIENT] = formulas.gradient_limit_t(
            count * locomotive.rated_force_kn,
            consist.locomotives_t,
            formulas.locomotive_resistance(consist.welded).at(locomotive.rated_speed_kmh),
            mix.resistance(consist.welded).at(locomotive.rated_speed_kmh),
            terrain.ruling.permille,
        )
    if terrain.restart_permille is not None and locomotive.starting_force_kn:
        limits_t[RESTARTING] = formulas.restart_limit_t(
            count * locomotive.starting_force_kn,
            consist.locomotives_t,
            mix.starting_resistance,
            terrain.restart_permille,
        )
    if terrain.shortest and terrain.shortest.track_length_m:
        limits_t[TRACK_LENGTH] = formulas.length_limit_t(
            mix.load_t_per_m, terrain.shortest.track_length_m, consist.locomotives_m
        )
    return WeightLimits({cause: t for cause, t in limits_t.items() if t is not None})
