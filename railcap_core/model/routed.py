"""What the network's routing asks of one section."""

from dataclasses import dataclass
from datetime import date

ROUTED = "routed"  # the basis of today's traffic where the section has no statistics


@dataclass(frozen=True)
class RoutedWay:
    """One direction, in Mt a year.

    ``counted_mt`` is held against the section's capacity, on top of today's traffic where the
    flows are additional. ``least_mt`` and ``most_mt`` are the freight of the emptiest and the
    busiest stretch. All three include ``lost_mt``, which the network cannot carry.
    """

    counted_mt: float = 0.0
    least_mt: float = 0.0
    most_mt: float = 0.0
    lost_mt: float = 0.0
    base_mt: float = 0.0  # today's traffic under additional flows


@dataclass(frozen=True)
class RoutedStretch:
    """What the flows and their empties ask of the line between two km posts."""

    low_km: float
    high_km: float
    even_mt: float
    odd_mt: float


@dataclass(frozen=True)
class RoutedLoad:
    """Where on a section the flows are, without today's traffic.

    ``full`` names a stretch that they fill. ``held_by`` is another section that describes that
    track, and whose lower capacity leaves some of them behind.
    """

    stretches: tuple[RoutedStretch, ...] = ()
    full: str | None = None
    held_by: str | None = None


@dataclass(frozen=True)
class RoutedTraffic:
    """The flows of one year of a forecast's variant, or today's where ``forecast`` is None.

    ``months`` are those that today's flows are of.
    """

    even: RoutedWay
    odd: RoutedWay
    forecast: str | None = None
    issued_on: date | None = None
    variant: str | None = None
    year: int | None = None
    additional: bool = False
    illustrative: bool = False
    load: RoutedLoad = RoutedLoad()
    months: tuple[date, ...] = ()

    @property
    def counted_mt(self) -> float:
        return self.even.counted_mt + self.odd.counted_mt
