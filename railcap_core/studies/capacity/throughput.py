"""The capacity of each stretch of a line, and the stretch that limits it."""

import math
from dataclasses import dataclass
from itertools import pairwise

from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line, Norms, Service, Stretch
from railcap_core.studies.capacity import formulas
from railcap_core.studies.capacity.separation import following_gap_min


@dataclass(frozen=True)
class StretchCapacity:
    stretch: Stretch
    intervals_min: float | None
    period_min: float
    mean_period_min: float
    pairs: float
    removed_pairs: float
    freight_pairs: int
    weight_even_t: float
    weight_odd_t: float
    carrying_even_mt: float
    carrying_odd_mt: float

    @property
    def carrying_mt(self) -> float:
        return self.carrying_even_mt + self.carrying_odd_mt


def line_capacity(line: Line) -> list[StretchCapacity]:
    """Every stretch's capacity, in the even direction."""
    return [
        stretch_capacity(line, stretch, intervals_min)
        for stretch, intervals_min in zip(line.stretches, station_intervals_min(line), strict=True)
    ]


def limiting(capacities: list[StretchCapacity]) -> StretchCapacity:
    """The stretch with the fewest pairs; of equals, the first in the even direction."""
    return min(capacities, key=lambda each: (each.freight_pairs, round(each.pairs, 9)))


def stretch_capacity(line: Line, stretch: Stretch, intervals_min: float) -> StretchCapacity:
    """One stretch, with the line's norms and services and the given station intervals."""
    norms = line.norms
    period_min, mean_period_min = _periods_min(norms, stretch, intervals_min)
    pairs = formulas.pairs(
        formulas.usable_min(norms.window_min, norms.reliability), mean_period_min
    )
    removed = math.fsum(removed_pairs(norms, stretch, service) for service in line.services)
    freight_pairs = formulas.freight_pairs(pairs, removed)
    even_t, odd_t = (mean_weight_t(line, way, freight_pairs) for way in DIRECTIONS)
    even_mt, odd_mt = (
        formulas.carrying_mt(freight_pairs, gross_t, norms.net_gross_ratio, norms.unevenness)
        for gross_t in (even_t, odd_t)
    )
    return StretchCapacity(
        stretch=stretch,
        intervals_min=intervals_min if stretch.tracks == 1 else None,
        period_min=period_min,
        mean_period_min=mean_period_min,
        pairs=pairs,
        removed_pairs=removed,
        freight_pairs=freight_pairs,
        weight_even_t=even_t,
        weight_odd_t=odd_t,
        carrying_even_mt=even_mt,
        carrying_odd_mt=odd_mt,
    )


def headway_min(norms: Norms, stretch: Stretch, direction: Direction) -> float:
    """The least time between two following freight trains."""
    running_min = 0.0 if norms.signalling == "automatic" else stretch.freight_min(direction)
    return following_gap_min(norms, stretch, running_min, running_min)


def removal(norms: Norms, stretch: Stretch, service: Service) -> float:
    """Freight paths that one train of a service takes."""
    if service.removal is not None:
        return service.removal
    if service.headway_min is None:
        return 1.0
    ordinary_min = max(headway_min(norms, stretch, way) for way in DIRECTIONS)
    return formulas.heavy_train_removal(service.headway_min, ordinary_min)


def removed_pairs(norms: Norms, stretch: Stretch, service: Service) -> float:
    """Paths that a service takes from freight (A5). A freight class keeps its own path."""
    own_path = 0 if service.carries_passengers else 1
    return (removal(norms, stretch, service) - own_path) * service.pairs


def mean_weight_t(line: Line, direction: Direction, freight_pairs: int) -> float:
    """Mean gross weight of the freight trains. Special classes that do not fit shrink alike."""
    norm_t = line.norms.weight_t(direction)
    special = [service for service in line.services if not service.carries_passengers]
    trains = max(freight_pairs, math.fsum(service.pairs for service in special))
    extra_t = math.fsum(
        service.pairs * ((service.weight_t(direction) or norm_t) - norm_t) for service in special
    )
    return norm_t + extra_t / trains if trains else norm_t


def station_intervals_min(line: Line) -> list[float]:
    """What the two ends of each stretch add to its period under the line's scheme."""
    stop_min, start_min = _charges_min(line.norms)
    if line.norms.scheme == "best":
        return [_intervals_min(line.norms, *ends) for ends in pairwise(even_waits(line))]
    by_scheme = {"1": 2 * stop_min, "2": 2 * start_min}
    return [by_scheme.get(line.norms.scheme, stop_min + start_min)] * len(line.stretches)


def even_waits(line: Line) -> list[bool]:
    """For each station, whether even trains or odd ones wait there, so the longest period is least.

    Ties go to the least second-longest period, and so on; that order lets the choice be made
    station by station.
    """
    best: list[tuple[list[float], list[bool]]] = [([], [False]), ([], [True])]
    for stretch in line.stretches:
        extended = []
        for wait in (False, True):
            options = []
            for periods, waits in best:
                intervals_min = _intervals_min(line.norms, waits[-1], wait)
                period_min = _periods_min(line.norms, stretch, intervals_min)[1]
                options.append((sorted([*periods, period_min], reverse=True), [*waits, wait]))
            extended.append(min(options))
        best = extended
    return min(best)[1]


def _charges_min(norms: Norms) -> tuple[float, float]:
    """What a train that waits at a station costs the stretch behind it, and the one ahead."""
    return (
        norms.non_simultaneous_min + norms.deceleration_min,
        norms.crossing_min + norms.acceleration_min,
    )


def _intervals_min(norms: Norms, even_waits_before: bool, even_waits_after: bool) -> float:
    stop_min, start_min = _charges_min(norms)
    return (start_min if even_waits_before else stop_min) + (
        stop_min if even_waits_after else start_min
    )


def _periods_min(norms: Norms, stretch: Stretch, intervals_min: float) -> tuple[float, float]:
    """The period of one pair, and the mean minutes a pair once packets are counted."""
    if stretch.tracks > 1:
        period_min = max(headway_min(norms, stretch, way) for way in DIRECTIONS)
        return period_min, period_min
    period_min = formulas.period_min(
        stretch.freight_min("even"), stretch.freight_min("odd"), intervals_min
    )
    if not stretch.packet_share:
        return period_min, period_min
    even_min, odd_min = (headway_min(norms, stretch, way) for way in DIRECTIONS)
    return period_min, formulas.packet_period_min(
        period_min, stretch.packet_share, even_min, odd_min
    )
