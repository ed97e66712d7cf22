"""Every state that the section and each of its stretches can be in, and the pairs it gives.

Given the section-wide measures, a listed stretch's capacity depends only on its own measures and on
which direction waits at its two ends. So the table grows with the number of stretches, and not
with the number of their combinations. No limit adds pairs, so the table is never too low.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line, Stretch
from railcap_core.studies.capacity import crossing, cutting
from railcap_core.studies.capacity.by_stretch import flows_by_stretch
from railcap_core.studies.capacity.facilities import facility_capacities
from railcap_core.studies.capacity.throughput import (
    carrying_mt,
    station_intervals_min,
    stretch_capacity,
)
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning.measures import (
    FACILITY,
    SECOND_TRACK,
    STATION,
    STRETCH,
    Measure,
    Place,
    alternatives,
    is_workable,
    measures_in_effect,
)
from railcap_core.studies.planning.upgrading import (
    with_local_measures,
    with_section_measures,
    with_stretch_measures,
)

# At a station one direction waits or the other. Only the scheme "best" tells them apart.
WAITING = (0, 1)
IMPOSSIBLE = -1
UNLIMITED = 10**9


@dataclass(frozen=True)
class State:
    """The measures in effect in one place. ``needs`` adds their prerequisites."""

    in_effect: Mapping[str, Measure]
    needs: tuple[Measure, ...]

    @property
    def lead_years(self) -> int:
        return max((measure.lead_years for measure in self.needs), default=0)

    def admits(self, measure: Measure) -> bool:
        """Whether the state stands with this measure of its place in service."""
        return measure.slot in self.in_effect and self.in_effect[measure.slot].rank >= measure.rank


class States:
    """``pairs[place][section state, own state, waiting at start, waiting at end]``.

    A section state stands once for each length to which its trains may be cut. ``lines`` has the
    line of each, with those trains. Of measures that do the same, only one is in ``measures``
    and stands for its ``alternatives``, so further offers of the same work add no states.
    """

    def __init__(
        self, today: Line, measures: Sequence[Measure], reserving: Callable[[Line], Line]
    ) -> None:
        self.alternatives = alternatives(measures)
        self._standing_for = {
            each: first for first, group in self.alternatives.items() for each in group
        }
        measures = list(self.alternatives)
        self.today, self.measures = today, measures
        self.section: list[State] = []
        self.lines: list[Line] = []
        for state in _states(measures, None):
            if is_workable(state.needs):
                stated = reserving(with_section_measures(today, state.in_effect))
                options = _train_options(stated, measures)
                self.section += [state] * len(options)
                self.lines += options
        self._stretches = [Place(STRETCH, at) for at in range(len(today.stretches))]
        names = dict.fromkeys(each.name for line in self.lines for each in line.facilities)
        self._facilities = [Place(FACILITY, name) for name in names]
        stations = [Place(STATION, at) for at in range(len(today.stations))]
        self.local = {
            place: _states(measures, place)
            for place in (*self._stretches, *stations, *self._facilities)
        }
        own = [self.local[place] for place in self._stretches]
        # What trains weigh changes no stretch's pairs, so lines that differ only so share a table.
        keys = [
            replace(
                line,
                stations=(),
                makeups=(),
                norms=replace(line.norms, weight_even_t=1, weight_odd_t=1),
            )
            for line in self.lines
        ]
        tables = {key: _PairsTable(key, own) for key in dict.fromkeys(keys)}
        self.tables = [tables[key] for key in keys]
        self.pairs = {place: self._pairs(place) for place in (*self._stretches, *self._facilities)}

    def standing_for(self, measures: Collection[Measure]) -> set[Measure]:
        return {self._standing_for[measure] for measure in measures}

    def sections_with(self, measures: Collection[Measure]) -> list[int]:
        in_effect = measures_in_effect(self.standing_for(measures), None)
        return [at for at, state in enumerate(self.section) if state.in_effect == in_effect]

    def shares(self, flow: Flow) -> list[float]:
        """Every share of a flow that some trains carry in whole pairs, from the least up."""
        return sorted(
            {
                carried_share(line, pairs, own)
                for own, most_pairs in self._most_pairs(flow, np.inf).items()
                for line, most in zip(self.lines, most_pairs, strict=True)
                for pairs in range(1, most + 1)
            }
        )

    def most_share(self, flow: Flow, years: float) -> float:
        """No measures that are ready within so many years carry a larger share of a flow."""
        most_pairs = self._most_pairs(flow, years)
        return max(
            min(carried_share(line, max(most[at], 0), own) for own, most in most_pairs.items())
            for at, (state, line) in enumerate(zip(self.section, self.lines, strict=True))
            if state.lead_years <= years
        )

    def _most_pairs(self, flow: Flow, years: float) -> dict[Flow, list[int]]:
        """For the tonnes of any stretch: what all stretches with those tonnes pass, by state."""
        flows = dict(zip(self._stretches, flows_by_stretch(self.today, flow), strict=True))
        found = {}
        for own in dict.fromkeys(flows.values()):
            most = np.full((len(self.section), len(WAITING)), UNLIMITED)
            for place, pairs in self.pairs.items():
                ready = [state.lead_years <= years for state in self.local[place]]
                passed = pairs[:, ready].max(axis=1)
                if flows.get(place, own) != own:
                    passed = np.full_like(passed, UNLIMITED)
                most = np.minimum(most[:, :, None], passed).max(axis=1)
            found[own] = list(most.max(axis=1).tolist())
        return found

    def _pairs(self, place: Place) -> NDArray[np.int64]:
        if place.kind == STRETCH:
            pairs = np.array([table.pairs[place.number] for table in self.tables], dtype=np.int64)
        else:
            allowed = [
                [self._facility_pairs(line, place, own) for own in self.local[place]]
                for line in self.lines
            ]
            pairs = np.tile(np.array(allowed)[:, :, None, None], (len(WAITING), len(WAITING)))
        for (row, section), (column, own) in product(
            enumerate(self.section), enumerate(self.local[place])
        ):
            if not all(section.admits(measure) for measure in own.needs if measure.place is None):
                pairs[row, column] = IMPOSSIBLE
        return pairs

    def _facility_pairs(self, line: Line, place: Place, own: State) -> int:
        """With no second track or with all of them, since they shorten the turnaround."""
        line = replace(line, facilities=tuple(f for f in line.facilities if f.name == place.at))
        doubling = [measure for measure in self.measures if measure.kind == SECOND_TRACK]
        allowed = []
        for others in ([], doubling):
            upgraded, _ = with_local_measures(line, [*own.in_effect.values(), *others])
            between = crossing.joined(upgraded, crossing.without_loop(upgraded))
            allowed += [each.freight_pairs for each in facility_capacities(between)]
        return max(allowed, default=UNLIMITED)


def carried_share(line: Line, freight_pairs: int, flow: Flow) -> float:
    """The share of a flow that so many pairs carry, in all and in each direction; at most 1."""
    even_mt, odd_mt = (carrying_mt(line, way, freight_pairs) for way in DIRECTIONS)
    parts = ((even_mt + odd_mt, flow.total_mt), (even_mt, flow.even_mt), (odd_mt, flow.odd_mt))
    return min([1.0, *(can_mt / must_mt for can_mt, must_mt in parts if must_mt)])


def _train_options(line: Line, measures: Sequence[Measure]) -> list[Line]:
    """The trains that can be hauled, whole and cut to each loop that there is or may be."""
    line = cutting.with_empties(cutting.within_haulage(line))
    with_loops, _ = with_local_measures(line, [each for each in measures if each.kind == STATION])
    return [replace(each, stations=line.stations) for each in cutting.length_options(with_loops)]


def _states(measures: Sequence[Measure], place: Place | None) -> list[State]:
    """One measure or none in each slot. The first state has none at all."""
    slots: dict[str, list[Measure | None]] = defaultdict(lambda: [None])
    for measure in measures:
        if measure.place == place:
            slots[measure.slot].append(measure)
    states = []
    for choice in product(*slots.values()):
        in_effect = {measure.slot: measure for measure in choice if measure}
        needs = dict.fromkeys(
            each for measure in in_effect.values() for each in (*measure.requires, measure)
        )
        if measures_in_effect(needs, place) == in_effect:
            states.append(State(in_effect, tuple(needs)))
    return states


class _PairsTable:
    """The freight pairs of every stretch in every state, on one line."""

    def __init__(self, line: Line, states: Sequence[Sequence[State]]) -> None:
        self._line = line
        self._charges_min = _station_charges_min(line)
        self._known: dict[tuple[Stretch, float], int] = {}
        self.pairs = [
            [self.by_ends(with_stretch_measures(line, stretch, state.in_effect)) for state in own]
            for stretch, own in zip(line.stretches, states, strict=True)
        ]

    def by_ends(self, pieces: Sequence[Stretch]) -> list[list[int]]:
        if len(set(self._charges_min)) == 1:
            return [[min(self._pairs(piece, 0, 0) for piece in pieces)] * 2] * 2
        return [[self._most_pairs(pieces, start, end) for end in WAITING] for start in WAITING]

    def _most_pairs(self, pieces: Sequence[Stretch], start: int, end: int) -> int:
        """At a new loop either direction may wait."""
        if len(pieces) == 1:
            return self._pairs(pieces[0], start, end)
        return max(
            min(self._pairs(pieces[0], start, loop), self._pairs(pieces[1], loop, end))
            for loop in WAITING
        )

    def _pairs(self, piece: Stretch, start: int, end: int) -> int:
        # A station charges the one time to the stretch before it, and the other to that after it.
        intervals_min = self._charges_min[1 - start] + self._charges_min[end]
        if (pairs := self._known.get((piece, intervals_min))) is None:
            capacity = stretch_capacity(self._line, piece, intervals_min)
            pairs = self._known[piece, intervals_min] = capacity.freight_pairs
        return pairs


def _station_charges_min(line: Line) -> list[float]:
    """What one end of a stretch adds to its period, either way round.

    Scheme 1 has a stop at both ends and scheme 2 a start; "best" chooses between them.
    """
    schemes = ("1", "2") if line.norms.scheme == "best" else (line.norms.scheme,) * 2
    lines = (replace(line, norms=replace(line.norms, scheme=scheme)) for scheme in schemes)
    return [station_intervals_min(each)[0] / 2 for each in lines]
