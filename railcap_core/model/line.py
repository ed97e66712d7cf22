"""A line in one scenario, as plain hashable records."""

from __future__ import annotations

from dataclasses import dataclass, field

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.tables.infrastructure import FREIGHT, PASSENGER_CLASSES


@dataclass(frozen=True)
class Norms:
    """The section's row of the sections table, with defaults filled in."""

    tracks: int
    weight_even_t: float
    weight_odd_t: float
    traction: str
    signalling: str
    window_min: float
    reliability: float
    crossing_min: float
    non_simultaneous_min: float
    following_min: float
    acceleration_min: float
    deceleration_min: float
    headway_min: float | None
    scheme: str
    net_gross_ratio: float
    unevenness: float
    fill_limit: float

    def weight_t(self, direction: Direction) -> float:
        return self.weight_even_t if direction == "even" else self.weight_odd_t


@dataclass(frozen=True)
class Station:
    name: str
    km: float
    code: str | None = None
    tracks: int | None = None
    track_length_m: float | None = None


@dataclass(frozen=True)
class RunningTime:
    train_class: str
    direction: Direction
    minutes: float


@dataclass(frozen=True)
class Stretch:
    """Even trains run from ``from_station`` to ``to_station``."""

    from_station: str
    to_station: str
    length_km: float
    tracks: int
    running_times: tuple[RunningTime, ...] = ()
    blocks: int = 1
    packet_share: float = 0.0
    gradient_even_permille: float | None = None
    gradient_odd_permille: float | None = None

    def ends(self, direction: Direction) -> tuple[str, str]:
        """The stations in the order that a train of this direction meets them."""
        ends = (self.from_station, self.to_station)
        return ends if direction == "even" else ends[::-1]

    def running_min(self, direction: Direction, train_class: str = FREIGHT) -> float | None:
        for time in self.running_times:
            if time.direction == direction and time.train_class == train_class:
                return time.minutes
        return None

    def freight_min(self, direction: Direction) -> float:
        """The freight running time; raises MissingInputError where there is none."""
        minutes = self.running_min(direction)
        if minutes is None:
            start, end = self.ends(direction)
            raise MissingInputError(
                Message(
                    "running_times has no freight running time from {start} to {end}.",
                    start=start,
                    end=end,
                )
            )
        return minutes


@dataclass(frozen=True)
class Service:
    """Trains of one class. Only heavy trains may lack a removal: their headway then gives it."""

    train_class: str
    pairs: float
    removal: float | None = None
    headway_min: float | None = None
    weight_even_t: float | None = None
    weight_odd_t: float | None = None

    @property
    def carries_passengers(self) -> bool:
        return self.train_class in PASSENGER_CLASSES

    def weight_t(self, direction: Direction) -> float | None:
        return self.weight_even_t if direction == "even" else self.weight_odd_t


@dataclass(frozen=True)
class Line:
    """Stations and stretches run in the even direction; stretch i joins stations i and i + 1.

    Lines that differ only in the scenario's name are equal, so slow results can be shared.
    """

    section: str
    scenario: str = field(compare=False)
    norms: Norms
    stations: tuple[Station, ...]
    stretches: tuple[Stretch, ...]
    services: tuple[Service, ...] = ()

    @property
    def length_km(self) -> float:
        return abs(self.stations[-1].km - self.stations[0].km)
