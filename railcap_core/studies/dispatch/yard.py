"""A yard, the route of its trains, and the rates that price them."""

import math
import re
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import accumulate

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.dispatch import CostRateRow, YardRow
from railcap_core.model.train import Train
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.traction.formulas import STOPPING_ALLOWANCE_M

WAIT, DISTRICT, PICKUP, MIXED = "wait", "district", "pickup", "mixed"
TRAIN_KINDS = (DISTRICT, PICKUP, MIXED)


@dataclass(frozen=True)
class Yard:
    """``stations`` are the intermediate ones in the order of travel, and then the far end.

    ``km`` and ``running_h`` reach each of them from the yard; the latter is None without times.
    ``halts`` has each halt and block post, with the index of the next station. ``lowered`` says
    which of the yard's norms the line lowers.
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
    halts: tuple[tuple[str, int], ...] = ()
    lowered: tuple[Message, ...] = ()

    @property
    def destinations(self) -> dict[str, int]:
        """Where the wagons for each point of the section are set down."""
        return {**dict(self.halts), **{name: at for at, name in enumerate(self.stations)}}

    @property
    def stops(self) -> int:
        return len(self.stations) - 1

    @cached_property
    def sends_short_trains(self) -> bool:
        return bool(self.pickup_times_h or self.norms.longest_wait_h)

    @cached_property
    def fewest_wagons(self) -> int:
        return max(1, self.most_wagons - int(self.norms.short_wagons))


def build_yard(row: YardRow, line: Line, stated: Line | None = None) -> Yard:
    """``line`` has the trains that can run, and ``stated`` those of the inputs."""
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
    *between, far_end = line.stations[::step][1:]
    points = [*between, far_end]
    worked = [at for at, each in enumerate(between) if each.is_station_or_loop]
    worked.append(len(between))
    km, hours = (
        list(accumulate(each.length_km for each in stretches)),
        [total / 60 for total in accumulate(minutes)],
    )
    train = line.train(direction)
    most_wagons = _most_wagons(row, line, train)
    norm_t = row.norm_gross_t or (stated or line).norms.weight_t(direction)
    lowered = []
    if train.gross_t < norm_t:
        lowered.append(
            Message(
                "Trains from {yard} may weigh {weight:,.0f} t, as the section's freight train "
                "does, and not the norm of {norm:,.0f} t.",
                yard=name,
                weight=train.gross_t,
                norm=norm_t,
            )
        )
    if most_wagons < row.norm_wagons:
        lowered.append(
            Message(
                "The length of the section's freight train or of its tracks lowers the wagon norm "
                "of {yard} from {norm} to {most}.",
                yard=name,
                norm=row.norm_wagons,
                most=most_wagons,
            )
        )
    return Yard(
        name=name,
        stations=tuple(points[at].name for at in worked),
        km=tuple(km[at] for at in worked),
        running_h=tuple(hours[at] for at in worked) if len(hours) == len(stretches) else None,
        start_and_stop_min=line.norms.acceleration_min + line.norms.deceleration_min,
        most_wagons=most_wagons,
        most_gross_t=min(train.gross_t, norm_t),
        pickup_times_h=pickup_times_h(row.pickup_times) or (),
        norms=row,
        halts=tuple(
            (each.name, bisect_left(worked, at))
            for at, each in enumerate(points)
            if at not in worked
        ),
        lowered=tuple(lowered),
    )


def halt_warnings(yard: Yard, destinations: Collection[str]) -> list[Message]:
    return [
        Message(
            "No train works at {halt}, a halt or block post. Its wagons are taken to {station}.",
            halt=halt,
            station=yard.stations[at],
        )
        for halt, at in yard.halts
        if halt in destinations
    ]


def _most_wagons(row: YardRow, line: Line, train: Train) -> int:
    """A train length that no input gives does not overrule the yard's norm."""
    lengths_m = [
        each.track_length_m - STOPPING_ALLOWANCE_M
        for each in line.stations
        if each.track_length_m and each.is_station_or_loop
    ]
    lengths_m += [] if train.makeup.length_assumed else [train.length_m]
    if not lengths_m or not row.wagon_length_m:
        return row.norm_wagons
    locomotives_m = (
        train.makeup.locomotives_m if row.is_default(YardRow.locomotive_m) else row.locomotive_m
    )
    wagons = math.floor((min(lengths_m) - locomotives_m) / row.wagon_length_m + ROUNDING_SLACK)
    if wagons < 1:
        raise MissingInputError(
            Message("The section's shortest track or its train holds no wagon.")
        )
    return min(row.norm_wagons, wagons)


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
            Message("{@cost_rates} has no rates in force, so only the rule advises.")
        )
    if yard.running_h is None:
        raise MissingInputError(
            Message(
                "{@running_times} lacks a stretch from {yard}, so only the rule advises.",
                yard=yard.name,
            )
        )
    return rows[0]
