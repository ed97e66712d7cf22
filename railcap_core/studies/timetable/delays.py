"""Knock-on delay in one day of a saturated timetable, simulated as freight pairs are added.

Trains enter late by a random time and keep their order on every stretch. Added trains make up time
by waiting less, and given trains not at all. Knock-on delay is what a train has on leaving the
section, less what it would have had alone.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.capacity.separation import following_gap_min, opposing_gap_min
from railcap_core.studies.timetable.search.compiled import compiled
from railcap_core.studies.timetable.train_path import TrainPath

DAYS = 40
_MOST_STEPS = 24
_LONG_AGO_MIN = -1e9

Times = NDArray[np.float64]


def knock_on_min(
    line: Line,
    given: Sequence[TrainPath],
    added: Sequence[TrainPath],
    entry_delay_min: float,
    seed: int,
) -> dict[int, float]:
    """The mean for a train, by the number of pairs added. Pairs come in evenly over the day."""
    pairs = len(added) // 2
    steps = sorted({round(pairs * step / _MOST_STEPS) for step in range(_MOST_STEPS + 1)})
    ranks = _ranks(added)
    trains = [*given, *added]
    first_step = [0] * len(given) + [
        int(np.searchsorted(steps, ranks[each.name])) for each in added
    ]
    if not trains:
        return {}
    # Day 0 has no delays. What it shows is the given trains' own conflicts, and is taken off.
    late = np.random.default_rng(seed).exponential(entry_delay_min, (len(trains), DAYS + 1))
    late[:, 0] = 0
    delays = _propagate(line, trains, len(given), late, first_step, len(steps))
    total, count = np.zeros(len(steps)), np.zeros(len(steps))
    for number, train in enumerate(trains):
        spare_min = (
            0
            if number < len(given)
            else sum(call.departure_min - call.arrival_min for call in train.calls)
        )
        alone = np.maximum(late[number, 1:] - spare_min, 0)
        passed_on = delays[number][:, 1:] - np.maximum(alone, delays[number][:, :1])
        total[first_step[number] :] += np.maximum(passed_on, 0).mean(axis=1)
        count[first_step[number] :] += 1
    return {
        pairs: float(total[step] / count[step]) if count[step] else 0.0
        for step, pairs in enumerate(steps)
    }


def _ranks(added: Sequence[TrainPath]) -> dict[str, int]:
    """The number of pairs at which each train joins, spread by the golden ratio."""
    ranks: dict[str, int] = {}
    for way in DIRECTIONS:
        names = [train.name for train in added if train.direction == way]
        order = sorted(range(len(names)), key=lambda place: place * 0.6180339887 % 1)
        ranks |= {names[place]: rank for rank, place in enumerate(order, 1)}
    return ranks


def _propagate(
    line: Line,
    trains: Sequence[TrainPath],
    given: int,
    late: Times,
    first_step: list[int],
    steps: int,
) -> list[Times]:
    """Each train's delay on leaving, for every step that has it and every day."""
    legs = sorted(
        (
            start.departure_min - train.calls[0].departure_min // DAY_MIN * DAY_MIN,
            number,
            leg,
            index,
            end.arrival_min - start.departure_min,
            start.departure_min - start.arrival_min,
        )
        for number, train in enumerate(trains)
        for leg, (index, start, end) in enumerate(train.legs())
    )
    norms, places, minutes = line.norms, [], []
    for planned_min, number, leg, index, running_min, dwell_min in legs:
        stretch, way = line.stretches[index], int(trains[number].direction == "odd")
        places.append((number, first_step[number], index, way, stretch.tracks == 1))
        minutes.append(
            (
                planned_min,
                dwell_min if leg and number >= given else 0,
                following_gap_min(norms, stretch, running_min, running_min),
                following_gap_min(norms, stretch, running_min, 0),
                opposing_gap_min(norms, running_min),
            )
        )
    delays = np.repeat(late[:, None], steps, axis=1)
    earliest = np.full((len(line.stretches), 2, 2, steps, DAYS + 1), _LONG_AGO_MIN)
    if legs:
        _run_legs(np.array(places, np.int64), np.array(minutes, np.float64), delays, earliest)
    return [own[first:] for own, first in zip(delays, first_step, strict=True)]


@compiled
def _run_legs(places: NDArray[np.int64], minutes: Times, delays: Times, earliest: Times) -> None:
    """``earliest`` has, for each stretch and direction, the earliest next entry, and the earliest
    time at the far end for a follower of no running time, which binds one that is quicker."""
    for leg in range(len(places)):
        number, first_step, stretch, way, is_single = places[leg]
        planned_min, spare_min, gap_min, quick_gap_min, opposing_min = minutes[leg]
        for step in range(first_step, delays.shape[1]):
            delay, opposite = delays[number, step], earliest[stretch, 1 - way, 0, step]
            entry, catching = earliest[stretch, way, 0, step], earliest[stretch, way, 1, step]
            for day in range(len(delay)):
                actual = max(delay[day] + (planned_min - spare_min), entry[day])
                actual = max(max(actual, catching[day] - (quick_gap_min - gap_min)), planned_min)
                entry[day], catching[day] = actual + gap_min, actual + quick_gap_min
                if is_single:
                    opposite[day] = max(opposite[day], actual + opposing_min)
                delay[day] = actual - planned_min
