"""Resulting capacity (результативная пропускная способность): the least that all limits allow."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.model.tables.resulting import (
    CROSSING,
    EMPTIES,
    HAULAGE,
    PACKETS,
    STRETCH,
    TRAIN_LENGTH,
)
from railcap_core.studies.capacity import crossing, cutting
from railcap_core.studies.capacity.by_stretch import (
    Capacity,
    StretchLoad,
    own_capacities,
    stretch_loads,
)
from railcap_core.studies.capacity.facilities import FacilityCapacity, facility_capacities
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.capacity.throughput import (
    StretchCapacity,
    at_most,
    limiting,
    line_capacity,
    with_freight_pairs,
)
from railcap_core.studies.capacity.traffic import Flow


@dataclass(frozen=True)
class WorkedLine:
    """A line as it is worked under some limits.

    ``line`` has every station, and the trains that can run. ``between_crossings`` is that line
    from crossing point to crossing point, and ``stretches`` are its stretches. ``capacity`` is
    that of the limiting one, held to what the facilities allow.
    """

    line: Line
    between_crossings: Line
    stretches: list[StretchCapacity]
    capacity: StretchCapacity


@dataclass(frozen=True)
class Limit:
    """``remaining`` is what this limit leaves together with those before it."""

    kind: str
    alone: WorkedLine
    remaining: StretchCapacity
    facility: FacilityCapacity | None = None

    @property
    def remaining_mt(self) -> float:
        return self.remaining.carrying_mt

    @property
    def carrying_mt(self) -> float:
        return self.alone.capacity.carrying_mt


class ResultingCapacity:
    """Raises MissingInputError where the formula lacks an input."""

    def __init__(self, stated: Line) -> None:
        self.stated = stated
        self._kinds = _kinds_to_judge(stated)
        self.facilities = facility_capacities(
            crossing.joined(stated, crossing.without_loop(stated))
        )
        most_pairs = min((each.freight_pairs for each in self.facilities), default=None)
        self.worked = work(stated, self._kinds, most_pairs)

    @property
    def line(self) -> Line:
        """The line with the trains that can run. Every study takes its trains from this one."""
        return self.worked.line

    @property
    def capacity(self) -> StretchCapacity:
        return self.worked.capacity

    @cached_property
    def by_stretch(self) -> list[Capacity]:
        """That of each stated stretch, for freight that does not pass the others."""
        return own_capacities(
            [station.name for station in self.stated.stations],
            Capacity.of(self.capacity),
            {each.stretch.ends("even"): Capacity.of(each) for each in self.worked.stretches},
            [each.freight_pairs for each in self.facilities],
        )

    def counted(self, flow: Flow) -> Flow:
        """The flow as it is held against ``capacity``: each way, by its fullest stretch."""
        if not flow.parts:
            return flow
        loads = stretch_loads(self.stated, self.by_stretch, flow)
        even_mt, odd_mt = (
            max(each.counted_mt for each in loads if each.direction == way) for way in DIRECTIONS
        )
        return Flow(even_mt + odd_mt, even_mt, odd_mt, flow.parts)

    def fullest(self, flow: Flow) -> StretchLoad:
        """Of a flow that differs along the line. Of equally full stretches, the weakest."""
        weakest_mt = Capacity.of(self.capacity).mt

        def fill(load: StretchLoad) -> tuple[float, float]:
            share = load.counted_mt / (weakest_mt[load.direction] or ROUNDING_SLACK)
            return round(share, 9), -load.capacity_mt

        return max(stretch_loads(self.stated, self.by_stretch, flow), key=fill)

    def fullest_elsewhere(self, flow: Flow) -> StretchLoad | None:
        """The stretch that a flow fills most, unless it has the section's own capacity."""
        load = self.fullest(flow) if flow.parts else None
        is_roomier = load and self.by_stretch[load.at].pairs > self.capacity.freight_pairs
        return load if is_roomier else None

    @cached_property
    def limits(self) -> list[Limit]:
        """Those that can be judged: the line's own, then the facilities from the roomiest down."""
        line, kinds = self.stated, self._kinds
        limits = [
            Limit(kind, work(line, [kind]), work(line, kinds[:count]).capacity)
            for count, kind in enumerate(kinds, 1)
        ]
        for facility in sorted(self.facilities, key=lambda each: -each.freight_pairs):
            pairs = facility.freight_pairs
            remaining = work(line, kinds, pairs).capacity
            limits.append(
                Limit(facility.facility.kind, _with_pairs(line, pairs), remaining, facility)
            )
        return limits

    @cached_property
    def binding(self) -> Limit:
        """Of the limits that take anything off the formula, the one that allows the least alone."""
        formula, *others = self.limits
        lowering = [
            limit
            for limit, before in zip(others, self.limits, strict=False)
            if limit.remaining_mt < before.remaining_mt - ROUNDING_SLACK
        ]
        return min(lowering, key=lambda each: round(each.carrying_mt, 9), default=formula)


def work(line: Line, kinds: Collection[str], most_pairs: int | None = None) -> WorkedLine:
    """The line under these kinds of limit.

    Trains that are too long are cut to fit or cross only where they fit, whichever carries more.
    """
    line = cutting.within_haulage(line) if HAULAGE in kinds else line
    line = cutting.with_empties(line) if EMPTIES in kinds else line
    options = []
    for option in cutting.length_options(line) if TRAIN_LENGTH in kinds else [line]:
        passed = crossing.without_loop(option) if CROSSING in kinds else []
        passed += crossing.too_short(option) if TRAIN_LENGTH in kinds else []
        between = crossing.joined(option, passed)
        between = crossing.with_packets_that_cross(between) if PACKETS in kinds else between
        stretches = line_capacity(between)
        capacity = limiting(stretches)
        # Packets of slow trains can pass fewer than single trains do. A limit never adds pairs.
        listed = limiting(line_capacity(option)) if between != option else capacity
        pairs = (
            listed.freight_pairs if most_pairs is None else min(listed.freight_pairs, most_pairs)
        )
        options.append(WorkedLine(option, between, stretches, at_most(between, capacity, pairs)))
    return max(options, key=lambda each: round(each.capacity.carrying_mt, 9))


def _with_pairs(line: Line, freight_pairs: int) -> WorkedLine:
    """What so many pairs of the stated trains would carry, if the stretches passed them."""
    stretches = line_capacity(line)
    return WorkedLine(
        line, line, stretches, with_freight_pairs(line, limiting(stretches), freight_pairs)
    )


def _kinds_to_judge(line: Line) -> list[str]:
    makeups = [train.makeup for train in line.trains]
    single = crossing.within_single_track(line)
    known = {
        STRETCH: True,
        CROSSING: bool(single or crossing.without_loop(line)),
        PACKETS: any(each.packet_share and each.tracks == 1 for each in line.stretches),
        HAULAGE: any(each.haulage for each in makeups),
        TRAIN_LENGTH: any(line.stations[at].track_length_m for at in single),
        EMPTIES: any(each.mix_net_gross_ratio is not None for each in makeups),
    }
    return [kind for kind, is_known in known.items() if is_known]
