"""The parallel graph of the textbook: like pairs at one period, crossing at every station.

On an empty single track nothing holds more trains, and it needs only two tracks at a station.
For a maintenance window the whole graph pauses: each train waits at the next station it reaches.
"""

from collections.abc import Sequence
from itertools import pairwise

from railcap_core.studies.capacity.separation import following_gap_min
from railcap_core.studies.timetable.paths import Path
from railcap_core.studies.timetable.slots import Slots
from railcap_core.studies.timetable.windows import Window

Leg = tuple[int, int]  # ticks of entry and of arrival


def parallel_graph(slots: Slots, even_waits: Sequence[bool], window: Window | None) -> list[Path]:
    """``even_waits`` says for each station whether the even train waits there, or the odd one."""
    day, norms = slots.day, slots.line.norms
    crossing = max(1, day.up(norms.crossing_min))
    arrival = max(crossing, day.up(norms.non_simultaneous_min))
    pause = _Pause(slots, window, arrival) if window else None
    if pause:  # a train that passes may have to start from rest instead
        arrival = max(arrival, crossing + pause.starting)
    ticks = pause.working if pause else day.ticks
    legs, longest = [], 0
    for index, (here, there) in enumerate(pairwise(even_waits)):
        even, odd = slots.running["even"][index], slots.running["odd"][index]
        even_ticks, odd_ticks = even[2 * here + there], odd[2 * (not there) + (not here)]
        needed = (
            even_ticks
            + odd_ticks
            + (crossing if here else arrival)
            + (arrival if there else crossing)
        )
        slower_min = (max(even_ticks, odd_ticks) + 1) / day.per_min
        following = day.up(following_gap_min(norms, slots.line.stretches[index], slower_min, 0))
        legs.append((here, there, even_ticks, odd_ticks, needed))
        longest = max(longest, needed, following)
    pairs = ticks // longest
    if pairs < 1:
        return []
    period = ticks // pairs
    # One train passes each station at `passing`. The other arrives before it and leaves after.
    passing, even_legs, odd_legs = 0, [], []
    for here, there, even_ticks, odd_ticks, needed in legs:
        spare = period - needed
        even_entry = passing + (crossing if here else 0) + (spare if here and there else 0)
        passing = even_entry + even_ticks + (arrival if there else 0)
        odd_entry = passing + (0 if there else crossing) + (spare if here and not there else 0)
        even_legs.append((even_entry, even_entry + even_ticks))
        odd_legs.append((odd_entry, odd_entry + odd_ticks, here))

    def start(pair: int) -> int:
        return pair * ticks // pairs

    paths = []
    for pair in range(pairs):
        even_run = [(entry + start(pair), end + start(pair)) for entry, end in even_legs]
        # An odd train meets the next even one at each station. Some periods are a tick longer,
        # and where it does not wait it loses that tick on the way.
        odd_run = [
            (entry + start(met), end + (start(met + 1) - period if passes else start(met)))
            for met, (entry, end, passes) in enumerate(reversed(odd_legs), pair)
        ]
        if pause:
            even_run, odd_run = pause.paused(even_run), pause.paused(odd_run)
        paths.append(Path("even", _times(even_run), not even_waits[0]))
        paths.append(Path("odd", _times(odd_run), even_waits[-1]))
    return paths


class _Pause:
    """Spreads a graph of a shorter, working day over the real one."""

    def __init__(self, slots: Slots, window: Window, arrival: int) -> None:
        day, norms = slots.day, slots.line.norms
        self.starting = day.up(norms.acceleration_min)
        self._stopping = day.up(norms.deceleration_min)
        runs = (max(modes) for stretches in slots.running.values() for modes in stretches)
        clearing = max(runs) + self._stopping + 1
        closed = max(day.up(window.end_min) - day.down(window.start_min), arrival)
        self._length = clearing + closed + self.starting
        self._resumes = day.down(window.start_min) + closed + self.starting
        self.working = day.ticks - self._length

    def paused(self, legs: list[Leg]) -> list[Leg]:
        days = [entry // self.working for entry, _ in legs]
        moved = [
            [tick + self._resumes + day * self._length for tick in leg]
            for leg, day in zip(legs, days, strict=True)
        ]
        for at in range(1, len(legs)):
            if days[at - 1] < days[at] and legs[at - 1][1] == legs[at][0]:
                moved[at - 1][1] += self._stopping
                moved[at][0] -= self.starting
        return [(entry, end) for entry, end in moved]


def _times(legs: list[Leg]) -> list[tuple[int, int]]:
    arrivals = [legs[0][0], *(end for _, end in legs)]
    departures = [*(entry for entry, _ in legs), legs[-1][1]]
    return list(zip(arrivals, departures, strict=True))
