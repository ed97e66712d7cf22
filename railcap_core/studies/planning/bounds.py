"""What crossing points, packets and facilities take off the pairs of the listed stretches.

These limits tie neighbouring places together, so they are too many to tabulate. They are learnt
from the upgraded lines that the search tries, each with the few places that it depends on.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.line import Line
from railcap_core.studies.capacity import crossing
from railcap_core.studies.planning.measures import (
    FACILITY,
    PASSING_LOOP,
    SECOND_TRACK,
    STATION,
    STRETCH,
    Measure,
    Place,
    measures_in_effect,
)
from railcap_core.studies.planning.states import UNLIMITED, WAITING, State, States
from railcap_core.studies.planning.upgrading import with_local_measures

# A place, and the indexes of its states.
Condition = tuple[Place, frozenset[int]]
# Freight pairs, by section state and today's stretch.
Needed = NDArray[np.int64]
_LAYOUT = (PASSING_LOOP, SECOND_TRACK)


class Case(NamedTuple):
    """Where a bound holds. ``ends`` are today's stations at which it matters who waits.

    It bounds the pairs over these ``stretches`` of today's, or over all where that is None.
    """

    conditions: frozenset[Condition]
    ends: tuple[int | None, int | None] = (None, None)
    stretches: range | None = None

    def most_of(self, needed: Needed) -> NDArray[np.int64]:
        return np.asarray(needed[:, self.stretches or slice(None)].max(axis=1))


class Bounds:
    """``pairs[case][section state, waiting at start, waiting at end]`` is the most there can be."""

    def __init__(self, states: States) -> None:
        self.states = states
        self.pairs: dict[Case, NDArray[np.int64]] = {}
        self._seen: set[frozenset[Measure]] = set()

    def learn_crossings(self, measures: Collection[Measure]) -> bool:
        """Bounds each stretch that is joined or has no packets. False where nothing is new."""
        local = frozenset(each for each in self.states.standing_for(measures) if each.place)
        if local in self._seen:
            return False
        self._seen.add(local)
        lowered = [
            self._lower(case, [section], pairs)
            for section in range(len(self.states.section))
            for case, pairs in self._crossings(section, local)
        ]
        return any(lowered)

    def learn_fleet(self, measures: Collection[Measure], fleet: str, pairs: int) -> bool:
        """Only a further second track, or a crossing point less, shortens the turnaround."""

        def no_quicker(now: State, other: State) -> bool:
            if SECOND_TRACK in now.in_effect:
                return True
            kept = now.in_effect.keys() & {PASSING_LOOP, STATION}
            return SECOND_TRACK not in other.in_effect and kept <= other.in_effect.keys()

        conditions = [self._alike(measures, Place(FACILITY, fleet))] + [
            self._where(measures, place, no_quicker)
            for place in self.states.local
            if place.kind != FACILITY
        ]
        return self._lower(self._case(conditions), self.states.sections_with(measures), pairs)

    def rule_out(
        self,
        measures: Collection[Measure],
        places: Collection[Place],
        stretches: range | None,
        needed: Needed,
    ) -> None:
        """These places, as they are with these measures, do not give the pairs needed."""
        case = self._case([self._alike(measures, place) for place in places])._replace(
            stretches=stretches
        )
        for section in self.states.sections_with(measures):
            self._lower(case, [section], case.most_of(needed)[section] - 1)

    def _crossings(
        self, section: int, measures: Collection[Measure]
    ) -> Iterator[tuple[Case, list[list[int]]]]:
        line, origins = with_local_measures(self.states.lines[section], measures)
        passed = {*crossing.without_loop(line), *crossing.too_short(line)}
        between = crossing.joined(line, passed)
        lacking = set(crossing.lacking_third_track(between))
        worked = crossing.with_packets_that_cross(between).stretches
        points = [at for at in range(len(line.stations)) if at not in passed]
        todays = {station.name: at for at, station in enumerate(self.states.today.stations)}
        for number, (start, end) in enumerate(pairwise(points)):
            stretch = worked[number]
            ends = todays.get(stretch.from_station), todays.get(stretch.to_station)
            narrow = [
                at for side, at in enumerate(ends) if at is not None and number + side in lacking
            ]
            if end - start == 1 and not narrow:
                continue
            covered = range(origins[start], origins[end - 1] + 1)
            layout = [self._alike(measures, Place(STRETCH, at), _LAYOUT) for at in covered]
            layout += [self._alike(measures, Place(STATION, at)) for at in covered[1:]]
            causes = [self._no_third_track(measures, at) for at in narrow] or [
                [
                    self._alike(measures, Place(STRETCH, origins[at]))
                    for at in _deciding_parts(line, range(start, end))
                ]
            ]
            pairs = self.states.tables[section].by_ends([stretch])
            for cause in causes:
                yield Case(self._case(layout + cause).conditions, ends, covered), pairs

    def _no_third_track(self, measures: Collection[Measure], station: int) -> list[Condition]:
        beside = (Place(STRETCH, at) for at in (station - 1, station))
        return [
            self._alike(measures, Place(STATION, station)),
            *(
                self._alike(measures, at, [SECOND_TRACK])
                for at in beside
                if at in self.states.local
            ),
        ]

    def _alike(
        self, measures: Collection[Measure], place: Place, slots: Collection[str] | None = None
    ) -> Condition:
        """The place's states that have the same measures, or that fill the same of these slots."""

        def alike(now: State, other: State) -> bool:
            if slots is None:
                return now.in_effect == other.in_effect
            return all((slot in now.in_effect) == (slot in other.in_effect) for slot in slots)

        return self._where(measures, place, alike)

    def _where(
        self, measures: Collection[Measure], place: Place, holds: Callable[[State, State], bool]
    ) -> Condition:
        now = State(measures_in_effect(self.states.standing_for(measures), place), ())
        states = self.states.local[place]
        return place, frozenset(at for at, other in enumerate(states) if holds(now, other))

    def _case(self, conditions: list[Condition]) -> Case:
        """One condition for each place, and none that always holds."""
        merged: dict[Place, frozenset[int]] = {}
        for place, states in conditions:
            merged[place] = merged.get(place, states) & states
        local = self.states.local
        return Case(
            frozenset(each for each in merged.items() if len(each[1]) < len(local[each[0]]))
        )

    def _lower(self, case: Case, sections: list[int], pairs: int | list[list[int]]) -> bool:
        if case not in self.pairs:
            shape = len(self.states.section), len(WAITING), len(WAITING)
            self.pairs[case] = np.full(shape, UNLIMITED, dtype=np.int64)
        before = self.pairs[case][sections]
        self.pairs[case][sections] = np.minimum(before, pairs)
        return bool((before > pairs).any())


def _deciding_parts(line: Line, parts: range) -> list[int]:
    """The parts of a joined stretch whose blocks matter. One without packets stops all packets."""
    stretches = line.stretches
    without = [at for at in parts if stretches[at].tracks == 1 and not stretches[at].packet_share]
    return without[:1] or list(parts)
