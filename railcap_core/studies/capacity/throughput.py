"""The capacity of each stretch of a line, and the stretch that limits it."""

import math
from dataclasses import dataclass, replace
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
    norms = line.norms.on(stretch.tracks)
    period_min, mean_period_min = _periods_min(norms, stretch, intervals_min)
    usable_min = formulas.usable_min(norms.window_min, norms.reliability)
    pairs = formulas.pairs(usable_min, mean_period_min)
    removed = math.fsum(removed_pairs(norms, stretch, each, period_min) for each in line.services)
    freight_pairs = formulas.freight_pairs(pairs, removed)
    return StretchCapacity(
        stretch=stretch,
        intervals_min=intervals_min if stretch.tracks == 1 else None,
        period_min=period_min,
        mean_period_min=mean_period_min,
        pairs=pairs,
        removed_pairs=removed,
        freight_pairs=freight_pairs,
        weight_even_t=mean_weight_t(line, "even", freight_pairs),
        weight_odd_t=mean_weight_t(line, "odd", freight_pairs),
        carrying_even_mt=carrying_mt(line, "even", freight_pairs),
        carrying_odd_mt=carrying_mt(line, "odd", freight_pairs),
    )


def with_freight_pairs(
    line: Line, capacity: StretchCapacity, freight_pairs: int
) -> StretchCapacity:
    """The stretch with so many freight pairs, whatever it could pass."""
    return replace(
        capacity,
        freight_pairs=freight_pairs,
        weight_even_t=mean_weight_t(line, "even", freight_pairs),
        weight_odd_t=mean_weight_t(line, "odd", freight_pairs),
        carrying_even_mt=carrying_mt(line, "even", freight_pairs),
        carrying_odd_mt=carrying_mt(line, "odd", freight_pairs),
    )


def at_most(line: Line, capacity: StretchCapacity, freight_pairs: int) -> StretchCapacity:
    if capacity.freight_pairs <= freight_pairs:
        return capacity
    return with_freight_pairs(line, capacity, freight_pairs)


def carrying_mt(line: Line, direction: Direction, freight_pairs: int) -> float:
    norms, gross_t = line.norms, mean_weight_t(line, direction, freight_pairs)
    return formulas.carrying_mt(
        freight_pairs, gross_t, norms.net_share(direction), norms.unevenness
    )


def headway_min(norms: Norms, stretch: Stretch, direction: Direction) -> float:
    """The least time between two following freight trains."""
    if norms.signalling == "automatic":
        return following_gap_min(norms, stretch, 0.0, 0.0)
    if stretch.longest_block_min:
        block_min = stretch.longest_block_min[DIRECTIONS.index(direction)]
        return formulas.block_headway_min(block_min, 1, norms.following_min)
    running_min = stretch.freight_min(direction)
    return following_gap_min(norms, stretch, running_min, running_min)


def following_headway_min(norms: Norms, stretch: Stretch, direction: Direction) -> float | None:
    """None on single track without packets, where no train follows another."""
    follows = stretch.tracks > 1 or stretch.packet_share > 0
    return headway_min(norms, stretch, direction) if follows else None


def removal(norms: Norms, stretch: Stretch, service: Service, period_min: float) -> float:
    """Freight paths that one train of a service takes.

    The heavy trains' formula (D) is for trains that follow one another. On single track they do
    so only in packets; otherwise a whole period lies between two trains of one direction.
    """
    if service.removal is not None:
        return service.removal
    if service.headway_min is None:
        return 1.0
    alternating = formulas.heavy_train_removal(service.headway_min, period_min)
    if stretch.tracks > 1 or not stretch.packet_share:
        return alternating
    ordinary_min = max(headway_min(norms, stretch, way) for way in DIRECTIONS)
    following = formulas.heavy_train_removal(service.headway_min, ordinary_min)
    return alternating + stretch.packet_share * (following - alternating)


def removed_pairs(norms: Norms, stretch: Stretch, service: Service, period_min: float) -> float:
    """Paths that a service takes from freight (A5). A freight class keeps its own path."""
    own_path = 0 if service.carries_passengers else 1
    return (removal(norms, stretch, service, period_min) - own_path) * stretch.pairs_of(service)


def mean_weight_t(line: Line, direction: Direction, freight_pairs: int) -> float:
    """Mean gross weight of the freight trains. Special classes that do not fit shrink alike."""
    norm_t = line.norms.weight_t(direction)
    special = line.freight_services
    trains = max(freight_pairs, math.fsum(service.pairs for service in special))
    extra_t = math.fsum(
        each.pairs * (line.train(direction, each).gross_t - norm_t) for each in special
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
