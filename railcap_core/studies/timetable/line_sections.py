"""The parts of a section that are compressed each by itself (UIC 406's line sections)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from railcap_core.model.directions import BOTH, DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.studies.capacity.crossing import without_loop
from railcap_core.studies.timetable.train_path import TrainPath


class LineSection(NamedTuple):
    """Between the stations at two positions. ``trains`` are cut to that part."""

    direction: str
    start: int
    end: int
    trains: list[TrainPath]


def line_sections(trains: Sequence[TrainPath], line: Line) -> Iterator[LineSection]:
    """Single track is split at every crossing point, and double track where its trains change."""
    no_crossing = without_loop(line)
    for direction in (BOTH, *DIRECTIONS):
        own = [train for train in trains if direction in (BOTH, train.direction)]
        ends = {call.position for train in own for call in (train.calls[0], train.calls[-1])}
        splits = [
            at
            for at, (before, after) in enumerate(pairwise(line.stretches), 1)
            if before.tracks != after.tracks
            or (at not in no_crossing if before.tracks == 1 else at in ends)
        ]
        for start, end in pairwise([0, *splits, len(line.stretches)]):
            if (line.stretches[start].tracks == 1) == (direction == BOTH):
                parts = (_within(train, start, end) for train in own)
                yield LineSection(direction, start, end, [p for p in parts if len(p.calls) > 1])


def _within(train: TrainPath, start: int, end: int) -> TrainPath:
    return replace(
        train, calls=tuple(call for call in train.calls if start <= call.position <= end)
    )
