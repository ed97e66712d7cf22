"""The network of one scenario, the flows that it is asked to carry, and how they are routed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key, nearest
from railcap_core.common.station_names import station_name
from railcap_core.model.directions import Direction
from railcap_core.model.tables.spec import CURRENT

NOTHING_MT = 1e-6  # less than a tonne a year is the solver's rounding


def code_key(code: str) -> str:
    """Spreadsheets drop a code's leading zeros."""
    return code.strip().casefold().lstrip("0")


@dataclass(frozen=True)
class NetworkStation:
    name: str
    code: str | None = None
    lat: float | None = None
    lon: float | None = None
    other_names: tuple[str, ...] = ()  # as other sections write it


@dataclass(frozen=True)
class Link:
    """A stretch in one direction. ``start`` and ``end`` are places in ``Network.stations``."""

    section: str
    start: int
    end: int
    km: float
    capacity_mt: float | None = None  # None is unknown, and does not limit
    pair_mt: float | None = None  # what one more freight pair would carry this way
    direction: Direction = "even"
    position: int = 1  # the stretch's place in its section, in the even direction
    empty_share: float = 1.0  # capacity taken by the empty wagons of one tonne of freight
    limiting: bool = False  # whether its section's own report names this stretch as the limit
    doubled: tuple[Link, ...] = ()  # where several sections describe the track, each one's link

    @property
    def descriptions(self) -> tuple[Link, ...]:
        """The link as each section has it, with that section's own capacity."""
        return self.doubled or (self,)

    def room_mt(self, own: Link) -> float | None:
        """One description's capacity, unless another knows this part of it to be roomier."""
        return own.capacity_mt and max(own.capacity_mt, self.capacity_mt or 0)


@dataclass(frozen=True)
class Network:
    stations: tuple[NetworkStation, ...]
    links: tuple[Link, ...]
    scenario: str = CURRENT
    warnings: tuple[Message, ...] = ()
    # Each section's stations in the even direction: the place in ``stations``, and the km.
    stops: Mapping[str, tuple[tuple[int, float], ...]] = field(default_factory=dict)

    def find(self, written: str) -> int:
        """The station of this code or name. Raises MissingInputError unless there is just one."""
        name = station_name(written)
        keys = [
            ("code", code_key(written)),
            ("name", name_key(written)),
            ("code", code_key(name.code or written)),
            ("short code", written),
            ("bare name", name.key),
        ]
        found = next((self._index[key] for key in keys if key in self._index), set())
        if len(found) == 1:
            return min(found)
        if found:
            codes = ", ".join(self.stations[at].code or "?" for at in sorted(found))
            raise MissingInputError(
                Message(
                    'Several stations are called "{station}". Give one of the codes {codes}.',
                    station=written,
                    codes=codes,
                )
            )
        if close := nearest(written, (each.name for each in self.stations), cutoff=0.75):
            raise MissingInputError(
                Message(
                    'The station "{station}" is on no section. Is it "{close}"?',
                    station=written,
                    close=close,
                )
            )
        raise MissingInputError(
            Message('The station "{station}" is on no section.', station=written)
        )

    @cached_property
    def _index(self) -> dict[tuple[str, str], set[int]]:
        index: dict[tuple[str, str], set[int]] = defaultdict(set)
        for at, station in enumerate(self.stations):
            if station.code:
                index["code", code_key(station.code)].add(at)
                if len(station.code) == 6:  # an ESR code is also written without its check digit
                    index["short code", station.code[:5]].add(at)
            for name in (station.name, *station.other_names):
                index["name", name_key(name)].add(at)
                index["bare name", station_name(name).key].add(at)
        return dict(index)


@dataclass(frozen=True)
class OdFlow:
    """A year's freight between two places in ``Network.stations``."""

    origin: int
    destination: int
    net_mt: float
    via: tuple[int, ...] = ()
    commodity: str | None = None
    wagon_type: str | None = None


@dataclass(frozen=True)
class UnplacedFlow:
    """A flow that names a station which the network lacks."""

    origin: str
    destination: str
    net_mt: float
    commodity: str | None
    reason: Message


@dataclass(frozen=True)
class OdDemand:
    """Today's flows, where ``forecast`` is None, or those of one year of a forecast's variant."""

    flows: tuple[OdFlow, ...]
    unplaced: tuple[UnplacedFlow, ...] = ()
    forecast: str | None = None
    issued_on: date | None = None
    variant: str | None = None
    year: int | None = None
    additional: bool = False  # whether the flows come on top of today's traffic
    illustrative: bool = False


@dataclass(frozen=True)
class Route:
    """``links`` are places in ``Network.links``, in the order of travel."""

    flow: OdFlow
    links: tuple[int, ...]
    km: float
    net_mt: float


@dataclass(frozen=True)
class Routing:
    """Loads are by link. Empties are counted in the tonnes that their wagons carried."""

    routes: tuple[Route, ...]
    loads_mt: tuple[float, ...]
    empties_mt: tuple[float, ...]
    carried_mt: float
    net_mtkm: float
    shortest_km: Mapping[OdFlow, float] = field(default_factory=dict)  # of flows that have a route
    no_way_back: frozenset[OdFlow] = frozenset()  # for their empty wagons, so they have no route

    def detour_km(self, route: Route) -> float:
        return max(0.0, round(route.km - self.shortest_km[route.flow], 6))

    @property
    def detour_mtkm(self) -> float:
        return math.fsum(each.net_mt * self.detour_km(each) for each in self.routes)


@dataclass(frozen=True)
class RoutedDemand:
    """``base_mt`` is each link's traffic of today, on top of which additional flows ride."""

    network: Network
    demand: OdDemand
    base_mt: tuple[float, ...]
    routing: Routing
