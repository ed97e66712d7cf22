"""A line in one scenario, as plain hashable records."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.tables.infrastructure import (
    BLOCK_POST,
    FREIGHT,
    HALT,
    HEAVY,
    PASSENGER_CLASSES,
    StationRow,
)
from railcap_core.model.train import Makeup, Train


class TrackNorms(NamedTuple):
    """The norms whose defaults differ between single and double track."""

    window_min: float
    reliability: float
    fill_limit: float


@dataclass(frozen=True)
class Norms:
    """The section's row of the sections table, with defaults filled in.

    Where any stretch is single, ``tracks`` and its defaults are those of single track, and
    ``on_double_track`` has the others. ``net_shares`` are those of even and of odd trains, where
    the wagon mix gives them.
    """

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
    on_double_track: TrackNorms | None = None
    net_shares: tuple[float, float] | None = None

    def on(self, tracks: int) -> Norms:
        """The norms for a stretch with so many tracks."""
        if tracks == 1 or self.on_double_track is None:
            return self
        window_min, reliability, fill_limit = self.on_double_track
        return replace(self, window_min=window_min, reliability=reliability, fill_limit=fill_limit)

    def without_weights(self) -> Norms:
        """For work that weights do not change, so that more scenarios are equal and share it."""
        return replace(self, weight_even_t=1, weight_odd_t=1, net_gross_ratio=1, net_shares=None)

    def net_share(self, direction: Direction) -> float:
        if self.net_shares is None:
            return self.net_gross_ratio
        return self.net_shares[DIRECTIONS.index(direction)]

    def weight_t(self, direction: Direction) -> float:
        return self.weight_even_t if direction == "even" else self.weight_odd_t


@dataclass(frozen=True)
class Station:
    name: str
    km: float
    code: str | None = None
    tracks: int | None = None
    track_length_m: float | None = None
    kind: str | None = None

    @staticmethod
    def of(row: StationRow) -> Station:
        return Station(row.station, row.km, row.code, row.tracks, row.track_length_m, row.kind)

    @property
    def is_station_or_loop(self) -> bool:
        return self.kind not in (HALT, BLOCK_POST)

    @property
    def has_loop(self) -> bool:
        """Whether a train can wait here while another passes."""
        return self.is_station_or_loop and self.tracks != 1


@dataclass(frozen=True)
class RunningTime:
    train_class: str
    direction: Direction
    minutes: float


@dataclass(frozen=True)
class Stretch:
    """Even trains run from ``from_station`` to ``to_station``.

    ``longest_block_min`` is that of even and of odd trains, where the blocks are not alike.
    ``service_pairs`` has the classes of which fewer trains may run here than on the section.
    """

    from_station: str
    to_station: str
    length_km: float
    tracks: int
    running_times: tuple[RunningTime, ...] = ()
    blocks: int = 1
    packet_share: float = 0.0
    gradient_even_permille: float | None = None
    gradient_odd_permille: float | None = None
    longest_block_min: tuple[float, float] | None = None
    service_pairs: tuple[tuple[str, float], ...] = ()

    @property
    def name(self) -> str:
        return f"{self.from_station} – {self.to_station}"

    def pairs_of(self, service: Service) -> float:
        return dict(self.service_pairs).get(service.train_class, service.pairs)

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
                    "{@running_times} has no freight running time from {start} to {end}.",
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
class Facility:
    """Only locomotives may lack ``minutes_per_pair``: the running times then give it, with
    ``standing_min`` for the ends of the section and the changes of crew."""

    name: str
    kind: str
    minutes_per_pair: float | None
    units: float = 1.0
    fixed_min: float = 0.0
    availability: float = 1.0
    station: str | None = None
    standing_min: float = 0.0
    trains_per_pair: float = 1.0
    wagons_per_train: float | None = None
    resorted_wagons: float = 0.0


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
    facilities: tuple[Facility, ...] = ()
    makeups: tuple[Makeup, ...] = ()

    @property
    def freight_services(self) -> list[Service]:
        return [each for each in self.services if each.pairs and not each.carries_passengers]

    @property
    def trains(self) -> list[Train]:
        """The freight trains of every class that runs, the ordinary ones first."""
        return [
            self.train(way, each) for each in [None, *self.freight_services] for way in DIRECTIONS
        ]

    @property
    def longest_train(self) -> Train:
        return max(self.trains, key=lambda train: train.length_m)

    @property
    def has_heavy_trains(self) -> bool:
        return any(each.train_class == HEAVY for each in self.freight_services)

    def stretches_at(self, position: int) -> tuple[Stretch, ...]:
        """The two that meet at a station, or the one at an end station."""
        return self.stretches[max(0, position - 1) : position + 1]

    def train(self, direction: Direction, service: Service | None = None) -> Train:
        """The ordinary freight train, or that of a freight class."""
        train_class = service.train_class if service else FREIGHT
        own_t = service.weight_t(direction) if service else None
        gross_t = self.norms.weight_t(direction) if own_t is None else own_t
        return Train(
            train_class,
            direction,
            gross_t,
            self.norms.net_share(direction),
            self.makeup(direction, train_class),
        )

    def with_service(self, service: Service) -> Line:
        """These trains take the place of their class, and run over every stretch."""
        name = service.train_class
        others = (each for each in self.services if each.train_class != name)
        stretches = tuple(
            replace(each, service_pairs=tuple(p for p in each.service_pairs if p[0] != name))
            for each in self.stretches
        )
        return replace(self, services=(*others, service), stretches=stretches)

    def makeup(self, direction: Direction, train_class: str = FREIGHT) -> Makeup:
        """Only heavy trains may have other locomotives than the ordinary ones."""
        wanted = HEAVY if train_class == HEAVY else FREIGHT
        found = (
            each
            for each in self.makeups
            if (each.train_class, each.direction) == (wanted, direction)
        )
        return next(found, None) or Makeup(wanted, direction)

    @property
    def length_km(self) -> float:
        return abs(self.stations[-1].km - self.stations[0].km)
