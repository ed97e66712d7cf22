"""Finds a section's stations among a feed's stops."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from railcap_core.common.names import name_key
from railcap_core.model.tables.infrastructure import StationRow
from railcap_core.studies.timetable.feeds.feed import Feed

_EARTH_RADIUS_KM = 6371.0
# Stops of one name that lie further apart are not one station's.
_STATION_KM = 1.5
_PLATFORMS_KM = 0.3


def distance_km(feed: Feed, one: str, other: str) -> float | None:
    """As the crow flies, by the haversine formula; None where the feed gives no place."""
    points = []
    for row in (feed.stops.get(one), feed.stops.get(other)):
        if row is None or row.latitude is None or row.longitude is None:
            return None
        points.append((math.radians(row.latitude), math.radians(row.longitude)))
    (north, east), (to_north, to_east) = points
    haversine = (
        math.sin((to_north - north) / 2) ** 2
        + math.cos(north) * math.cos(to_north) * math.sin((to_east - east) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def match_stops(feed: Feed, line: Sequence[StationRow]) -> tuple[dict[str, int], dict[str, int]]:
    """The position on the line of each stop that is a station, and of each mere namesake."""
    coded = {
        stop: at for at, row in enumerate(line) for stop in feed.by_code.get(row.code or "", ())
    }
    keys = [
        {name_key(row.station)}
        | {name_key(feed.stops[stop].name or stop) for stop in coded if coded[stop] == at}
        for at, row in enumerate(line)
    ]
    named = {
        stop: at
        for at, names in enumerate(keys)
        for key in sorted(names)
        for stop in sorted(feed.by_name.get(key, ()))
        if stop not in coded
    }
    positions = dict(coded)
    for at in set(named.values()) - set(coded.values()):
        stops = [stop for stop in named if named[stop] == at]
        positions |= dict.fromkeys(_best_served(feed, stops, named | coded), at)
    positions |= _opposite_platforms(feed, coded, named)
    return positions, {stop: at for stop, at in named.items() if stop not in positions}


def _best_served(feed: Feed, stops: list[str], positions: Mapping[str, int]) -> list[str]:
    """Of namesakes that lie apart, those whose trains call at most of the line's stations."""

    def near(stop: str) -> list[str]:
        return [each for each in stops if (distance_km(feed, stop, each) or 0) <= _STATION_KM]

    def served(stop: str) -> tuple[int, int]:
        counts = [
            len({positions[call.stop] for call in journey.calls if call.stop in positions})
            for journey in feed.journeys
            if any(call.stop == stop for call in journey.calls)
        ]
        return max(counts, default=0), sum(counts)

    return stops if near(stops[0]) == stops else near(max(stops, key=served))


def _opposite_platforms(
    feed: Feed, coded: Mapping[str, int], named: Mapping[str, int]
) -> dict[str, int]:
    """Some feeds have a stop for each direction and no station, so a code names only half of it."""
    beside = {
        stop: at
        for stop, at in named.items()
        if any(
            at == position
            and not (feed.stops[stop].parent or feed.stops[own].parent)
            and (distance_km(feed, stop, own) or 0) <= _PLATFORMS_KM
            for own, position in coded.items()
        )
    }
    if not beside:
        return {}
    positions = {**named, **coded}
    directions: dict[str, set[bool]] = {stop: set() for stop in positions}
    for journey in feed.journeys:
        for start, end in pairwise(call.stop for call in journey.calls if call.stop in positions):
            for stop in (start, end) if positions[start] != positions[end] else ():
                directions[stop].add(positions[start] < positions[end])
    return {
        stop: at
        for stop, at in beside.items()
        for own in [{way for each in coded if coded[each] == at for way in directions[each]}]
        if len(own) == 1 and not own & directions[stop]
    }
