"""Runs a freight train over the stretches that a profile covers.

As in a timetable, a train is at a station when its middle passes the station's km.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.line import Line, Station
from railcap_core.studies.traction.motion import StallError, drive
from railcap_core.studies.traction.profile import Span
from railcap_core.studies.traction.route import Route
from railcap_core.studies.traction.train import TrainDynamics

Ends = tuple[str, str]

# A shorter climb is taken on momentum, so it is not the ruling gradient (assumed).
RULING_LENGTH_M = 2000


class Leg(NamedTuple):
    """A stretch in the direction of travel."""

    ends: Ends
    start_m: float
    end_m: float
    route: Route

    @property
    def ruling_permille(self) -> float:
        return self.route.steepest_permille(self.start_m, self.end_m, RULING_LENGTH_M)


class Timing(NamedTuple):
    """The least time, and the work at the wheels."""

    minutes: float
    energy_kwh: float


@dataclass(frozen=True)
class Stall:
    ends: Ends
    km: float
    resistance_permille: float

    @property
    def place(self) -> Message:
        return Message(
            "km {km:.1f}, between {start} and {end}, against {gradient:.1f} ‰",
            km=self.km,
            start=self.ends[0],
            end=self.ends[1],
            gradient=self.resistance_permille,
        )


def stations_in_order(line: Line, direction: Direction) -> tuple[Station, ...]:
    return line.stations if direction == "even" else line.stations[::-1]


def covered_legs(line: Line, direction: Direction, spans: tuple[Span, ...]) -> tuple[Leg, ...]:
    stations = stations_in_order(line, direction)
    sign = 1 if stations[0].km <= stations[-1].km else -1
    legs = []
    for start, end in pairwise(stations):
        span = next((each for each in spans if each.covers(start.km, end.km)), None)
        if span and abs(end.km - start.km) >= 0.001:
            start_m, end_m = 1000 * sign * start.km, 1000 * sign * end.km
            legs.append(Leg((start.name, end.name), start_m, end_m, span.routes[sign]))
    return tuple(legs)


@lru_cache(maxsize=256)
def run_through(train: TrainDynamics, legs: tuple[Leg, ...]) -> dict[Ends, Timing] | Stall:
    """Without a stop, entering each length of profile at the speed that the train can hold."""
    timings = {}
    half_m = train.length_m / 2
    for route, group in groupby(legs, key=lambda leg: leg.route):
        joined = list(group)
        heads_m = [each + half_m for leg in joined for each in (leg.start_m, leg.end_m)]
        try:
            speed_profile = drive(
                train, route, (heads_m[0], heads_m[-1]), marks_m=heads_m, flying=True
            )
        except StallError as error:
            return _stall(error, joined, half_m)
        for leg in joined:
            first, last = (
                speed_profile.index(leg.start_m + half_m),
                speed_profile.index(leg.end_m + half_m),
            )
            timings[leg.ends] = Timing(
                (speed_profile.times_s[last] - speed_profile.times_s[first]) / 60,
                speed_profile.energies_kwh[last] - speed_profile.energies_kwh[first],
            )
    return timings


@lru_cache(maxsize=1024)
def run_stopping(train: TrainDynamics, leg: Leg) -> Timing | Stall:
    """From rest to rest."""
    half_m = train.length_m / 2
    try:
        speed_profile = drive(train, leg.route, (leg.start_m + half_m, leg.end_m + half_m))
    except StallError as error:
        return _stall(error, [leg], half_m)
    return Timing(speed_profile.times_s[-1] / 60, speed_profile.energies_kwh[-1])


def _stall(error: StallError, legs: list[Leg], half_m: float) -> Stall:
    middle_m = error.distance_m - half_m
    leg = next((each for each in legs if middle_m < each.end_m), legs[-1])
    return Stall(leg.ends, leg.route.km(middle_m), error.resistance_permille)
