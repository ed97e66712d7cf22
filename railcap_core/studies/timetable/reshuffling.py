"""Finds room that packing in order missed, by laying a few hours of added trains anew."""

import random
from collections.abc import Sequence
from dataclasses import replace

from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.studies.timetable.attempt import Attempt
from railcap_core.studies.timetable.paths import Path
from railcap_core.studies.timetable.slots import Slots

# A fixed amount of work, in stretches run, so that a busy line takes no longer than a quiet one.
_EFFORT = 15_000
_MOST_ROUNDS = 150
_CLEARED_MIN = (120, 200, 300)


def reshuffled(packed: Attempt, given: Slots, slowest_first: Sequence[int]) -> Attempt:
    """Whole pairs, and never fewer. A change that loses nothing is kept, as it may open a gap."""
    draw, day = random.Random(0), given.day
    bare, current, best = replace(packed, slots=given, paths=[]), packed, packed
    rounds = _EFFORT // (len(slowest_first) * (len(packed.paths) + 1))
    for _ in range(min(rounds, _MOST_ROUNDS)):
        index = draw.choice(slowest_first[:2] if draw.random() < 0.7 else slowest_first)
        start, length = draw.randrange(day.ticks), draw.choice(_CLEARED_MIN) * day.per_min
        kept = [p for p in current.paths if (p.entry(index) - start) % day.ticks > length]
        trial = _filled(bare.with_paths(kept), index, start, draw)
        if _pairs(trial) + len(trial.paths) >= _pairs(current) + len(current.paths):
            current = trial
            best = trial if _pairs(trial) > _pairs(best) else best
    paired = [path for way in DIRECTIONS for path in _going(best, way)[: _pairs(best)]]
    return bare.with_paths(paired)


def _going(attempt: Attempt, direction: Direction) -> list[Path]:
    return [path for path in attempt.paths if path.direction == direction]


def _pairs(attempt: Attempt) -> int:
    return min(len(_going(attempt, way)) for way in DIRECTIONS)


def _filled(attempt: Attempt, index: int, start: int, draw: random.Random) -> Attempt:
    """Adds trains, the scarcer direction first, and lets neither lead by more than two."""
    while True:
        counts = {way: len(_going(attempt, way)) for way in draw.sample(DIRECTIONS, 2)}
        ways = sorted(counts, key=counts.__getitem__)
        paths = (
            attempt.finder(way).through(index, start)
            for way in ways
            if counts[way] < counts[ways[0]] + 2
        )
        path = next(filter(None, paths), None)
        if path is None:
            return attempt
        attempt = attempt.with_paths([path])
