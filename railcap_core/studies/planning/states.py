"""Every state that the section and each of its stretches can be in, and the pairs it gives.

Given the section-wide measures, a stretch's capacity depends only on its own measures and on
which direction waits at its two ends. So the table grows with the number of stretches, and not
with the number of their combinations.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.line import Line, Stretch
from railcap_core.studies.capacity.throughput import (
    StretchCapacity,
    station_intervals_min,
    stretch_capacity,
)
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning.measures import Measure, is_workable, measures_in_effect
from railcap_core.studies.planning.upgrading import with_section_measures, with_stretch_measures

# At a station one direction waits or the other. Only the scheme "best" tells them apart.
WAITING = (0, 1)
IMPOSSIBLE = -1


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
    """``pairs[stretch][section state, stretch state, waiting at start, waiting at end]``."""

    def __init__(self, today: Line, measures: Sequence[Measure]) -> None:
        self.today, self.measures = today, measures
        self.section = [state for state in _states(measures, None) if is_workable(state.needs)]
        self.stretches = [_states(measures, index) for index in range(len(today.stretches))]
        self.lines = [with_section_measures(today, state.in_effect) for state in self.section]
        tables = {line: _PairsTable(line, self.stretches) for line in dict.fromkeys(self.lines)}
        self._tables = [tables[line] for line in self.lines]
        self.pairs = [self._stretch_pairs(index) for index in range(len(today.stretches))]

    def shares(self, flow: Flow) -> list[dict[int, float]]:
        """For each section state, the share of a flow that each number of pairs carries."""
        return [
            {pairs: carried_share(each, flow) for pairs, each in table.by_pairs.items()}
            for table in self._tables
        ]

    def most_share(self, flow: Flow, years: float) -> float:
        """The largest share of a flow that the measures ready within so many years can carry."""
        most = np.full((len(self.section), len(WAITING)), np.iinfo(np.int64).max)
        for states, pairs in zip(self.stretches, self.pairs, strict=True):
            ready = [state.lead_years <= years for state in states]
            most = np.minimum(most[:, :, None], pairs[:, ready].max(axis=1)).max(axis=1)
        return max(
            shares[pairs]
            for state, shares, pairs in zip(
                self.section, self.shares(flow), most.max(axis=1).tolist(), strict=True
            )
            if state.lead_years <= years
        )

    def limit(self, measures: Collection[Measure], index: int, found: StretchCapacity) -> None:
        """Counts on no more from a stretch, with these measures in service, than was found."""
        section = [state.in_effect for state in self.section].index(
            measures_in_effect(measures, None)
        )
        own = [state.in_effect for state in self.stretches[index]].index(
            measures_in_effect(measures, index)
        )
        pairs = self.pairs[index][section, own]
        np.minimum(pairs, found.freight_pairs, out=pairs)
        self._tables[section].by_pairs[found.freight_pairs] = found

    def _stretch_pairs(self, index: int) -> NDArray[np.int64]:
        pairs = np.array([table.pairs[index] for table in self._tables], dtype=np.int64)
        for (row, section), (column, own) in product(
            enumerate(self.section), enumerate(self.stretches[index])
        ):
            if not all(section.admits(measure) for measure in own.needs if measure.stretch is None):
                pairs[row, column] = IMPOSSIBLE
        return pairs


def carried_share(capacity: StretchCapacity, flow: Flow) -> float:
    """The share of a flow that fits, in all and in each known direction; at most 1."""
    parts = (
        (capacity.carrying_mt, flow.total_mt),
        (capacity.carrying_even_mt, flow.even_mt),
        (capacity.carrying_odd_mt, flow.odd_mt),
    )
    return min([1.0, *(can_mt / must_mt for can_mt, must_mt in parts if must_mt)])


def _states(measures: Sequence[Measure], place: int | None) -> list[State]:
    """One measure or none in each slot. The first state has none at all."""
    slots: dict[str, list[Measure | None]] = defaultdict(lambda: [None])
    for measure in measures:
        if measure.stretch == place:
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
        self.by_pairs: dict[int, StretchCapacity] = {}
        self.pairs = [
            [self._by_ends(with_stretch_measures(line, stretch, state.in_effect)) for state in own]
            for stretch, own in zip(line.stretches, states, strict=True)
        ]

    def _by_ends(self, pieces: Sequence[Stretch]) -> list[list[int]]:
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
            self.by_pairs.setdefault(pairs, capacity)
        return pairs


def _station_charges_min(line: Line) -> list[float]:
    """What one end of a stretch adds to its period, either way round.

    Scheme 1 has a stop at both ends and scheme 2 a start; "best" chooses between them.
    """
    schemes = ("1", "2") if line.norms.scheme == "best" else (line.norms.scheme,) * 2
    lines = (replace(line, norms=replace(line.norms, scheme=scheme)) for scheme in schemes)
    return [station_intervals_min(each)[0] / 2 for each in lines]
