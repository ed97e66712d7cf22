"""A measure as it is offered in one place, priced and ready to apply."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from railcap_core.common.messages import Message
from railcap_core.model.line import Line
from railcap_core.model.tables.planning import TRAIN_KINDS

TRAINS = "trains"
LONGER_TRACKS = "longer_tracks"
AUTOMATIC_BLOCK = "automatic_block"
BLOCK_POST = "block_post"
PASSING_LOOP = "passing_loop"
SECOND_TRACK = "second_track"

STRETCH = "stretch"
STATION = "station_track"
FACILITY = "facility"


class Place(NamedTuple):
    """``at`` is an index into today's stretches or stations, or a facility's name."""

    kind: str
    at: int | str

    @property
    def number(self) -> int:
        return int(self.at)


@dataclass(frozen=True, eq=False)
class Measure:
    """``place`` is None for the whole section.

    Measures of one slot in one place replace each other: the highest ``rank`` in service holds.
    ``requires`` includes the prerequisites of prerequisites.
    """

    name: str
    kind: str
    place: Place | None
    cost: float
    lead_years: int
    requires: tuple[Measure, ...] = ()
    strength: tuple[float, ...] = ()
    line: Line | None = None  # trains: the line as they find it
    track_length_m: float = 0  # longer_tracks: what they give; trains: what must be built
    blocks: int = 1
    packet_share: float = 0
    headway_min: float | None = None
    tracks: int = 0
    units: float = 0
    minutes_per_pair: float | None = None
    caveat: Message | None = None

    @property
    def slot(self) -> str:
        """The measures of a facility work together, so each has a slot of its own."""
        if self.kind == FACILITY:
            return self.name
        return TRAINS if self.kind in TRAIN_KINDS else self.kind

    @cached_property
    def rank(self) -> tuple[tuple[float, ...], int, str]:
        """The stronger measure ranks higher, and any measure ranks above its prerequisites."""
        earlier = [each.strength for each in self.requires if each.slot == self.slot]
        return max([self.strength, *earlier]), len(earlier), self.name


def measures_in_effect(measures: Iterable[Measure], place: Place | None) -> dict[str, Measure]:
    """The measure in effect in each slot of one place, out of those in service."""
    here = [measure for measure in measures if measure.place == place]
    return {
        measure.slot: measure
        for measure in sorted(here, key=lambda measure: (measure.slot, measure.rank))
    }


def alternatives(measures: Sequence[Measure]) -> dict[Measure, list[Measure]]:
    """Measures that differ only in cost and lead time, under the one that is ready first.

    A prerequisite has no alternative. Nor have trains and facilities, whose strength does not
    tell all that they do.
    """
    required = {other for measure in measures for other in measure.requires}
    groups: dict[object, list[Measure]] = {}
    for each in measures:
        alone = each in required or each.slot == TRAINS or each.kind == FACILITY
        effect = each.place, each.slot, each.strength, frozenset(each.requires)
        groups.setdefault(each if alone else effect, []).append(each)
    return {min(group, key=lambda each: each.lead_years): group for group in groups.values()}


def is_workable(measures: Iterable[Measure]) -> bool:
    """Whether every prerequisite is among the measures, and the trains fit the station tracks."""
    in_service = set(measures)
    if not all(in_service.issuperset(measure.requires) for measure in in_service):
        return False
    in_effect = measures_in_effect(in_service, None)
    needed_m = in_effect[TRAINS].track_length_m if TRAINS in in_effect else 0
    return needed_m <= (
        in_effect[LONGER_TRACKS].track_length_m if LONGER_TRACKS in in_effect else 0
    )


def stations_of(today: Line, place: Place | None) -> tuple[str | None, str | None]:
    """The two ends of a stretch, or a station alone."""
    if place and place.kind == STRETCH:
        return today.stretches[place.number].ends("even")
    return today.stations[place.number].name if place and place.kind == STATION else None, None
