"""Places the daily maintenance window among the given trains."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.train_path import TrainPath


@dataclass(frozen=True)
class Window:
    start_min: float
    end_min: float
    free: bool


def place_windows(line: Line, trains: Sequence[TrainPath], start_min: float | None) -> list[Window]:
    """One time for the whole section where possible: the one when most stretches are free.

    A stretch that a given train uses then takes its nearest free time, if it has any.
    """
    lengths_min = [line.norms.on(each.tracks).window_min for each in line.stretches]
    if not any(lengths_min):
        return []
    free = np.ones((len(lengths_min), DAY_MIN), dtype=np.bool_)  # for a window that begins then
    for train in trains:
        for index, start, end in train.legs():
            first = math.floor(start.departure_min - lengths_min[index]) + 1
            free[index, np.arange(first, math.ceil(end.arrival_min)) % DAY_MIN] = False
    if start_min is not None:
        return [
            Window(start_min, start_min + length_min, bool(each[int(start_min) % DAY_MIN]))
            for each, length_min in zip(free, lengths_min, strict=True)
        ]
    if (everywhere := free.all(axis=0)).any():
        # As a train has just cleared the section, so that the window splits no long gap in two.
        common = int(np.argmax(everywhere & ~np.roll(everywhere, 1)))
    else:
        common = 5 * int(np.argmax(free[:, ::5].sum(axis=0)))
    ahead = (np.arange(DAY_MIN) - common) % DAY_MIN
    nearest_first = np.lexsort((ahead, np.minimum(ahead, DAY_MIN - ahead)))
    begins = [int(nearest_first[np.argmax(each[nearest_first])]) for each in free]
    return [
        Window(at, at + length_min, bool(each.any()))
        for at, each, length_min in zip(begins, free, lengths_min, strict=True)
    ]
