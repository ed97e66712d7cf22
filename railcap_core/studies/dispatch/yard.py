"""A yard, the route of its trains, and the rates that price them."""

import math
import re
from dataclasses import dataclass
from datetime import date
from itertools import accumulate

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.dispatch import CostRateRow, YardRow
from railcap_core.studies.traction.formulas import STOPPING_ALLOWANCE_M

WAIT, DISTRICT, PICKUP, MIXED = "wait", "district", "pickup", "mixed"
TRAIN_KINDS = (DISTRICT, PICKUP, MIXED)


@dataclass(frozen=True)
class Yard:
    """``stations`` are the intermediate ones in the order of travel, and then the far end.

    ``km`` and ``running_h`` reach each of them from the yard; the latter is None without times.
    """

    name: str
    stations: tuple[str, ...]
    km: tuple[float, ...]
    running_h: tuple[float, ...] | None
    start_and_stop_min: float
    most_wagons: int
    most_gross_t: float
    pickup_times_h: tuple[float, ...]
    norms: YardRow

    @property
    def stops(self) -> int:
        return len(self.stations) - 1

    @property
    def sends_short_trains(self) -> bool:
        return bool(self.pickup_times_h or self.norms.longest_wait_h)

    @property
    def fewest_wagons(self) -> int:
        return max(1, self.most_wagons - int(self.norms.short_wagons))


def build_yard(row: YardRow, line: Line) -> Yard:
    name, names = row.station, [each.name for each in line.stations]
    if name not in (names[0], names[-1]):
        raise MissingInputError(
            Message(
                "The yard {yard} is not at an end of the section. Split the section there.",
                yard=name,
            )
        )
    direction: Direction = "even" if name == names[0] else "odd"
    step = 1 if direction == "even" else -1
    stretches = line.stretches[::step]
    minutes = [time for each in stretches if (time := each.running_min(direction))]
    most_wagons = row.norm_wagons
    lengths_m = [each.track_length_m for each in line.stations if each.track_length_m]
    if lengths_m and row.wagon_length_m:
        free_m = min(lengths_m) - row.locomotive_m - STOPPING_ALLOWANCE_M
        most_wagons = min(most_wagons, math.floor(free_m / row.wagon_length_m))
    if most_wagons < 1:
        raise MissingInputError(Message("The section's shortest track holds no wagon."))
    return Yard(
        name=name,
        stations=tuple(names[::step][1:]),
        km=tuple(accumulate(each.length_km for each in stretches)),
        running_h=tuple(total / 60 for total in accumulate(minutes))
        if len(minutes) == len(stretches)
        else None,
        start_and_stop_min=line.norms.acceleration_min + line.norms.deceleration_min,
        most_wagons=most_wagons,
        most_gross_t=min(line.norms.weight_t(direction), row.norm_gross_t or math.inf),
        pickup_times_h=pickup_times_h(row.pickup_times) or (),
        norms=row,
    )


def pickup_times_h(text: str | None) -> tuple[float, ...] | None:
    """None where the text is not a list of times.

    >>> pickup_times_h("18:30, 6:00"), pickup_times_h("noon")
    ((6.0, 18.5), None)
    """
    times = [
        re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", each)
        for each in re.findall(r"[^\s,;]+", text or "")
    ]
    hours = [int(time[1]) + int(time[2]) / 60 for time in times if time]
    return tuple(sorted(set(hours))) if len(hours) == len(times) else None


def rates_for(yard: Yard, inputs: SectionInputs, on: date = date.max) -> CostRateRow:
    """Raises MissingInputError where the yard's trains cannot be priced."""
    rows = inputs.resolve(CostRateRow, on=on)
    if not rows:
        raise MissingInputError(
            Message("cost_rates has no rates in force, so only the rule advises.")
        )
    if yard.running_h is None:
        raise MissingInputError(
            Message(
                "running_times lacks a stretch from {yard}, so only the rule advises.",
                yard=yard.name,
            )
        )
    return rows[0]
