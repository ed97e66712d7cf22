"""Places the daily maintenance window among the given trains."""

from collections.abc import Sequence
from dataclasses import dataclass

from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.day import Day
from railcap_core.studies.timetable.trains import TrainPath


@dataclass(frozen=True)
class Window:
    start_min: float
    end_min: float
    free: bool


def place_windows(line: Line, trains: Sequence[TrainPath], start_min: float | None) -> list[Window]:
    """One time for the whole section where possible: the one when most stretches are free.

    A stretch that a given train uses then takes its nearest free time, if it has any.
    """
    length_min = line.norms.window_min
    if not length_min:
        return []
    day = Day([1])
    free = [day.all] * len(line.stretches)
    for train in trains:
        for index, start, end in train.legs():
            free[index] &= ~day.between(start.departure_min - length_min, end.arrival_min)
    if start_min is not None:
        return [
            Window(start_min, start_min + length_min, day.has(each, day.down(start_min)))
            for each in free
        ]
    everywhere = day.all
    for each in free:
        everywhere &= each
    if everywhere:
        # As a train has just cleared the section, so that the window splits no long gap in two.
        common = day.first_from(everywhere & ~day.shifted(everywhere, 1) or everywhere, 0)
    else:
        common = max(
            range(0, DAY_MIN, 5), key=lambda tick: sum(day.has(each, tick) for each in free)
        )
    windows = []
    for each in free:
        nearest = (
            (day.first_from(each, common), day.last_until(each, common)) if each else (common,)
        )
        begins = min(nearest, key=lambda tick: abs(tick - common)) % DAY_MIN
        windows.append(Window(begins, begins + length_min, bool(each)))
    return windows
