"""The most pairs that each stretch could pass if it stood alone. No timetable holds more."""

import numpy as np

from railcap_core.studies.timetable.search.compiled import compiled
from railcap_core.studies.timetable.search.rules import Integers, Rules

_NEVER = 1 << 40
# Counting both ways takes the square of the trains, so past one a minute a rough bound must do.
_MOST_COUNTED = 1440


def stretch_bounds(rules: Rules) -> list[int]:
    return [_most_pairs(rules, stretch) for stretch in range(rules.stretches)]


def next_free(rules: Rules, stretch: int) -> Integers:
    """For each direction, mode and tick of a day that begins at ``day_start``, the first entry
    from then on that is not barred."""
    barred = np.roll(rules.barred[:, stretch], -day_start(rules, stretch), axis=2)
    free = np.where(barred, _NEVER, np.arange(rules.ticks))
    return np.ascontiguousarray(np.minimum.accumulate(free[:, :, ::-1], axis=2)[:, :, ::-1])


def day_start(rules: Rules, stretch: int) -> int:
    """The tick after the longest time in which no train may enter, where there is one."""
    free = np.flatnonzero(~rules.barred[:, stretch].all(axis=(0, 1)))
    return int(free[np.argmax(np.diff(free, prepend=free[-1] - rules.ticks))]) if len(free) else 0


def _most_pairs(rules: Rules, stretch: int) -> int:
    gap, free = rules.gap[stretch], next_free(rules, stretch)
    # Where every tick is like any other, the first train may as well enter at the day's start.
    barred = rules.barred[:, stretch]
    repeats = bool((barred == barred[:, :, :1]).all())
    most = rules.ticks // int(min(gap[0, :, 0].min(), gap[1, :, 1].min()))
    if rules.is_single(stretch) and most > _MOST_COUNTED:
        return most
    if rules.is_single(stretch):
        return _most_both_ways(gap, free, repeats, np.empty((2, most + 1, 2, 4), dtype=np.int64))
    return min(_most_one_way(gap[way, :, way], free[way], repeats) for way in (0, 1))


def _most_one_way(gap: Integers, free: Integers, repeats: bool) -> int:
    ticks, least = free.shape[1], int(gap.min())
    entries, trains, tick = free.min(axis=0).tolist(), 0, 0
    while tick < ticks and entries[tick] + least * repeats < ticks + repeats:
        trains, tick = trains + 1, entries[tick] + least
    return trains


@compiled
def _most_both_ways(gap: Integers, free: Integers, repeats: bool, earliest: Integers) -> int:
    """``earliest`` holds the last train's entry, by the even and odd trains so far and its kind."""
    ticks, most, found = free.shape[2], earliest.shape[1] - 1, 0
    for evens in range(most + 1):
        for odds in range(most + 1):
            for kind in range(8):
                way, mode = kind >> 2, kind & 3
                ready = _NEVER
                if (odds if way else evens) > 0:
                    before = earliest[(evens - 1 + way) % 2, odds - way]
                    ready = 0 if evens + odds == 1 else _NEVER
                    for last in range(8):
                        ready = min(
                            ready, before[last >> 2, last & 3] + gap[last >> 2, last & 3, way, mode]
                        )
                entry = free[way, mode, ready] if ready < ticks else _NEVER
                earliest[evens % 2, odds, way, mode] = entry
                closing = _NEVER if repeats else 1
                for first in range(8):
                    closing = min(closing, gap[way, mode, first >> 2, first & 3])
                if evens == odds and entry + closing <= ticks:
                    found = evens
    return found
