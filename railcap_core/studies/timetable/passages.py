"""The order in which trains use each track of each stretch, and the gaps that they need."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from railcap_core.model.directions import Direction
from railcap_core.model.line import Line
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.capacity.separation import following_gap_min, opposing_gap_min
from railcap_core.studies.timetable.train_path import TrainPath

# Times come from decimal fractions, so equal ones may differ by this much.
TOLERANCE_MIN = 1e-6


class Passage(NamedTuple):
    """``entry_min`` is within the day; the train's own time is ``day`` days later."""

    entry_min: float
    running_min: float
    train: int
    leg: int
    day: int
    direction: Direction


def passages_by_track(
    trains: Sequence[TrainPath], line: Line
) -> dict[tuple[int, str], list[Passage]]:
    """By the stretch's index and, on double track, the direction; each in the order of entry."""
    tracks: dict[tuple[int, str], list[Passage]] = defaultdict(list)
    for number, train in enumerate(trains):
        for leg, (index, start, end) in enumerate(train.legs()):
            day, entry_min = divmod(start.departure_min, DAY_MIN)
            running_min = end.arrival_min - start.departure_min
            track = train.direction if line.stretches[index].tracks > 1 else ""
            tracks[index, track].append(
                Passage(entry_min, running_min, number, leg, int(day), train.direction)
            )
    return {track: sorted(passages) for track, passages in sorted(tracks.items())}


def gap_min(line: Line, index: int, leader: Passage, follower: Passage) -> float:
    if leader.direction != follower.direction:
        return opposing_gap_min(line.norms, leader.running_min)
    return following_gap_min(
        line.norms, line.stretches[index], leader.running_min, follower.running_min
    )


def overtakes(leader: Passage, follower: Passage) -> bool:
    """Whether the follower leaves the stretch first, which takes a track that the line lacks."""
    apart_min = (follower.entry_min - leader.entry_min) % DAY_MIN
    return (
        leader.direction == follower.direction
        and apart_min + follower.running_min < leader.running_min - TOLERANCE_MIN
    )


def longest_fleet(trains: Sequence[TrainPath], line: Line) -> int | None:
    """The most trains that follow one another over a single track before one comes back."""
    fleets = []
    for (index, _), passages in passages_by_track(trains, line).items():
        if line.stretches[index].tracks == 1:
            twice = groupby([*passages, *passages], lambda each: each.direction)
            fleets += [min(len(list(fleet)), len(passages)) for _, fleet in twice]
    return max(fleets, default=None)
