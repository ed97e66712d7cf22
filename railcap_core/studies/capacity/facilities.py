"""What station tracks, throats, humps, traction power and the locomotive fleet allow and need.

One rule serves them all. It was confirmed only against teaching material.
"""

import math
from dataclasses import dataclass

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Facility, Line
from railcap_core.model.tables.facilities import HUMP, POWER
from railcap_core.studies.capacity import formulas
from railcap_core.studies.capacity.formulas import DAY_MIN, ROUNDING_SLACK
from railcap_core.studies.capacity.throughput import limiting, line_capacity


def usable_unit_min(units: float, fixed_min: float, availability: float) -> float:
    """Minutes a day that all the units together have for freight trains.

    >>> round(usable_unit_min(1, 60, 0.97), 1)
    1338.6
    """
    return max(0.0, DAY_MIN * units - fixed_min) * availability


def units_needed(busy_min: float, fixed_min: float, availability: float) -> int:
    """The same rule solved for the units: 1832.95 locomotive-hours a day need 77 locomotives.

    >>> units_needed(1832.95 * 60, 0, 1)
    77
    """
    return math.ceil((busy_min / availability + fixed_min) / DAY_MIN - ROUNDING_SLACK)


@dataclass(frozen=True)
class FacilityCapacity:
    """``removed_pairs`` are the paths of other trains, which count against power alone."""

    facility: Facility
    minutes_per_pair: float
    removed_pairs: float

    @property
    def usable_min(self) -> float:
        facility = self.facility
        return usable_unit_min(facility.units, facility.fixed_min, facility.availability)

    @property
    def freight_pairs(self) -> int:
        pairs = formulas.pairs(self.usable_min, self.minutes_per_pair)
        return formulas.freight_pairs(pairs, self.removed_pairs)

    @property
    def wagons_per_day(self) -> float | None:
        facility = self.facility
        if facility.kind != HUMP or not facility.wagons_per_train:
            return None
        trains = self.usable_min / self.minutes_per_pair * facility.trains_per_pair
        return trains * facility.wagons_per_train + facility.resorted_wagons

    def units_needed(self, freight_pairs: float) -> int:
        facility = self.facility
        return units_needed(
            self._busy_min(freight_pairs), facility.fixed_min, facility.availability
        )

    def load_pct(self, freight_pairs: float) -> float | None:
        return formulas.utilisation_pct(self._busy_min(freight_pairs), self.usable_min)

    def _busy_min(self, freight_pairs: float) -> float:
        return (freight_pairs + self.removed_pairs) * self.minutes_per_pair


def facility_capacities(line: Line) -> list[FacilityCapacity]:
    """``line`` runs from crossing point to crossing point."""
    return [
        FacilityCapacity(
            facility,
            facility.minutes_per_pair
            or turnaround_min(line, facility) * _locomotives_a_train(line),
            limiting(line_capacity(line)).removed_pairs if facility.kind == POWER else 0.0,
        )
        for facility in line.facilities
    ]


def turnaround_min(line: Line, fleet: Facility) -> float:
    """There and back, with the intervals of a crossing on each single-track stretch."""
    running_min = (each.freight_min(way) for each in line.stretches for way in DIRECTIONS)
    crossings_min = (each.intervals_min or 0.0 for each in line_capacity(line))
    return math.fsum([*running_min, *crossings_min, fleet.standing_min])


def _locomotives_a_train(line: Line) -> int:
    """A locomotive that goes out comes back, so the direction that needs more decides."""
    return max(line.makeup(way).locomotive_count for way in DIRECTIONS)
