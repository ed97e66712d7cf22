"""Where a feed's journeys run over a section, and where they go another way."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from railcap_core.model.tables.feeds import FeedCallRow
from railcap_core.model.tables.infrastructure import StationRow
from railcap_core.model.tables.rows import Provenance
from railcap_core.studies.timetable.feeds.feed import Feed, Journey, times_of
from railcap_core.studies.timetable.feeds.stops import distance_km

# A stopping train may take twice the usual time, and this much more for each halt.
_SLOWER = 2.0
_HALT_MIN = 5.0
# Where no other train shows the usual speed.
_USUAL_KMH = 40.0
# Room for error in a feed's coordinates and a table's km.
_LONGER = 1.1
_ERROR_KM = 2.0


class SectionCall(NamedTuple):
    position: int  # of the station on the section
    arrival_min: float | None
    departure_min: float | None
    provenance: Provenance
    estimated: bool = False

    @property
    def times(self) -> list[float]:
        return [time for time in (self.arrival_min, self.departure_min) if time is not None]


class Leg(NamedTuple):
    """From one call on the section to the next, by way of stops that the section does not list."""

    start: SectionCall
    end: SectionCall
    via: tuple[str, ...]

    @property
    def span(self) -> tuple[int, int]:
        low, high = sorted((self.start.position, self.end.position))
        return low, high

    @property
    def minutes(self) -> float | None:
        return (
            self.end.times[0] - self.start.times[-1]
            if self.start.times and self.end.times
            else None
        )


@dataclass
class Course:
    """``runs`` each keep one direction. ``doubts`` are legs that count, but may be detours."""

    runs: list[list[SectionCall]] = field(default_factory=list)
    detours: list[Leg] = field(default_factory=list)
    doubts: list[Leg] = field(default_factory=list)


class Routes:
    def __init__(
        self, feed: Feed, line: Sequence[StationRow], positions: Mapping[str, int]
    ) -> None:
        self._feed, self._km = feed, [row.km or 0.0 for row in line]
        self._stop_at = {at: stop for stop, at in sorted(positions.items())}
        self._legs = {
            journey: legs for journey in feed.journeys if (legs := _legs(journey, positions))
        }
        self._usual: dict[tuple[int, int], list[tuple[tuple[str, ...], float]]] = {}
        # A stop that trains serve between two neighbouring stations is a halt of the line.
        self._halts: dict[str, set[int]] = defaultdict(set)
        for leg in (leg for legs in self._legs.values() for leg in legs):
            if leg.via and leg.span[1] - leg.span[0] == 1 and not self._is_detour(leg):
                for stop in leg.via:
                    self._halts[stop].add(leg.span[0])

    def courses(self) -> Iterator[tuple[Journey, Course]]:
        for journey, legs in self._legs.items():
            course = Course()
            rising = None
            for leg in legs:
                if leg.start.position == leg.end.position:
                    rising = None
                elif leg.via and self._is_detour(leg):
                    course.detours.append(leg)
                    rising = None
                else:
                    if rising != (leg.start.position < leg.end.position):
                        course.runs.append([leg.start])
                    rising = leg.start.position < leg.end.position
                    course.runs[-1].append(leg.end)
                    if (
                        self._skips(leg)
                        and not self._by_halts(leg)
                        and self._is_off(leg) is not False
                    ):
                        course.doubts.append(leg)
            if course.runs or course.detours:
                yield journey, course

    def _skips(self, leg: Leg) -> bool:
        return any(at in self._stop_at for at in range(leg.span[0] + 1, leg.span[1]))

    def _by_halts(self, leg: Leg) -> bool:
        stretches = set(range(*leg.span))
        return 2 * sum(bool(self._halts[stop] & stretches) for stop in leg.via) >= len(leg.via)

    def _is_detour(self, leg: Leg) -> bool:
        """Unlisted stops alone prove nothing: their places or the time must speak against them."""
        skips = self._skips(leg)
        if skips and self._by_halts(leg):
            return False
        is_off, minutes, others_min = self._is_off(leg), leg.minutes, self._others_min(leg)
        if minutes is None or not (skips or others_min):
            return bool(skips and is_off)
        length_km = self._km[leg.span[1]] - self._km[leg.span[0]]
        usual_min = median(others_min) if others_min else 60 * length_km / _USUAL_KMH
        if minutes > _SLOWER * usual_min + _HALT_MIN * len(leg.via):
            return skips or is_off is not False
        return bool(skips and is_off)

    def _others_min(self, leg: Leg) -> list[float]:
        """How long the trains take between the same stations that call at none of these stops."""
        if leg.span not in self._usual:
            self._usual[leg.span] = [
                (tuple(stop for each in part for stop in each.via), minutes)
                for legs in self._legs.values()
                if (part := _between(legs, leg.span))
                and (minutes := Leg(part[0].start, part[-1].end, ()).minutes)
                and minutes > 0
            ]
        own = set(leg.via)
        return [minutes for via, minutes in self._usual[leg.span] if own.isdisjoint(via)]

    def _is_off(self, leg: Leg) -> bool | None:
        """Whether most stops lie off the line, or None where the feed's coordinates do not tell.

        The way between two stations through a halt on the line is no longer than their stretch.
        """
        known = [at for at in range(leg.span[0], leg.span[1] + 1) if at in self._stop_at]
        off = []
        for stop in leg.via:
            fits = []
            for low, high in pairwise(known):
                ends = self._stop_at[low], self._stop_at[high]
                direct_km = distance_km(self._feed, *ends)
                first_km, second_km = (distance_km(self._feed, stop, end) for end in ends)
                if direct_km and first_km is not None and second_km is not None:
                    length_km = max(direct_km, self._km[high] - self._km[low])
                    fits.append(first_km + second_km <= _LONGER * length_km + _ERROR_KM)
            if len(fits) == len(known) - 1:
                off.append(not any(fits))
        return 2 * sum(off) > len(off) if off else None


def _between(legs: list[Leg], span: tuple[int, int]) -> list[Leg]:
    """The legs of a journey from one of the two stations to the other."""
    for first, leg in enumerate(legs):
        if leg.start.position in span:
            for last in range(first, len(legs)):
                if legs[last].end.position == sum(span) - leg.start.position:
                    return legs[first : last + 1]
    return []


def _legs(journey: Journey, positions: Mapping[str, int]) -> list[Leg]:
    calls: list[tuple[SectionCall, int, int]] = []  # with its first and last place in the journey
    for place, call in enumerate(journey.calls):
        if (position := positions.get(call.stop)) is None:
            continue
        here = SectionCall(position, call.arrival, call.departure, call.provenance)
        if calls and calls[-1][0].position == position and calls[-1][2] == place - 1:
            before, first, _ = calls.pop()  # another platform, or the train's next part
            times = before.times + here.times
            here = here._replace(arrival_min=times[0], departure_min=times[-1]) if times else here
            calls.append((here, first, place))
        else:
            calls.append((here, place, place))
    for at in (0, -1) if calls else ():
        end, first, last = calls[at]
        if not end.times and (time := _interpolated_min(journey.calls, first)) is not None:
            timed = end._replace(arrival_min=time, departure_min=time, estimated=True)
            calls[at] = timed, first, last
    return [
        Leg(start, end, tuple(call.stop for call in journey.calls[left + 1 : reached]))
        for (start, _, left), (end, reached, _) in pairwise(calls)
    ]


def _interpolated_min(calls: list[FeedCallRow], place: int) -> float | None:
    """Nothing is known of the distances beyond the section, so the stops count as evenly spaced."""
    before = next((at for at in range(place, -1, -1) if times_of(calls[at])), None)
    after = next((at for at in range(place, len(calls)) if times_of(calls[at])), None)
    if before is None or after is None:
        return None
    left_min, reached_min = times_of(calls[before])[-1], times_of(calls[after])[0]
    return left_min + (reached_min - left_min) * (place - before) / (after - before)
