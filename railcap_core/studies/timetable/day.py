"""Sets of moments in a repeating day, as the bits of an integer.

One operation then tests every moment at once, which is what makes saturation quick.
"""

import math
from collections.abc import Iterable

from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.passages import TOLERANCE_MIN

_TICKS_A_MINUTE = (1, 2, 4, 10, 20)
# A train waits at one station for at most this long, rounded up to a power of two in ticks.
_LONGEST_WAIT_MIN = 240


class Day:
    def __init__(self, durations_min: Iterable[float], window_min: float = 0) -> None:
        """The tick is the longest that counts the durations exactly, or else 3 seconds."""
        durations = set(durations_min)
        exact = (
            n
            for n in _TICKS_A_MINUTE
            if all(abs(d * n - round(d * n)) < TOLERANCE_MIN for d in durations)
        )
        self.per_min = next(exact, _TICKS_A_MINUTE[-1])
        self.ticks = DAY_MIN * self.per_min
        self.all = (1 << self.ticks) - 1
        longest = min(self.ticks // 2, (_LONGEST_WAIT_MIN + window_min) * self.per_min)
        self._strides = [1 << power for power in range(math.ceil(math.log2(longest)))]

    def up(self, minutes: float) -> int:
        return math.ceil(minutes * self.per_min - TOLERANCE_MIN)

    def down(self, minutes: float) -> int:
        return math.floor(minutes * self.per_min + TOLERANCE_MIN)

    def span(self, first: int, last: int) -> int:
        """The ticks from ``first`` to ``last``, both included."""
        if last - first >= self.ticks - 1:
            return self.all
        return self.shifted((1 << last - first + 1) - 1, first) if last >= first else 0

    def between(self, after_min: float, before_min: float) -> int:
        """The ticks strictly between two times."""
        return self.span(self.down(after_min) + 1, self.up(before_min) - 1)

    def shifted(self, moments: int, ticks: int) -> int:
        moved = moments << ticks % self.ticks
        return (moved & self.all) | (moved >> self.ticks)

    def has(self, moments: int, tick: int) -> bool:
        return bool(moments >> tick % self.ticks & 1)

    def first_from(self, moments: int, tick: int) -> int:
        """The first of the moments at or after a tick, counted on from it. There must be one."""
        ahead = self.shifted(moments, -tick)
        return tick + (ahead & -ahead).bit_length() - 1

    def last_until(self, moments: int, tick: int) -> int:
        return tick - self.ticks + self.shifted(moments, -tick - 1).bit_length()

    def after_waiting(self, moments: int, free: int, sign: int) -> int:
        """Where a wait of a tick or more leads, within ``free``; backwards if ``sign`` is -1."""
        reached = self.shifted(moments & free, sign) & free
        for stride in self._strides:
            further = reached | self.shifted(reached, sign * stride) & free
            if further == reached:
                break
            reached = further
            free &= self.shifted(free, sign * stride)
        return reached
