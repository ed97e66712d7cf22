"""Timetable rows as the lines of a train graph, for the screen and for the sheet alike."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from railcap_core.model.tables.infrastructure import PASSENGER_CLASSES
from railcap_core.model.tables.timetable import SaturatedTimetableRow, SectionTimetableRow
from railcap_core.studies.capacity.formulas import DAY_MIN

Call = SectionTimetableRow | SaturatedTimetableRow
Point = tuple[float, float]  # the minute, and the distance down the graph


@dataclass(frozen=True)
class TrainLine:
    """``estimated`` holds the stations whose times were interpolated."""

    number: str
    train_class: str
    added: bool
    calls: Sequence[Call]
    estimated: frozenset[str]

    @property
    def is_passenger(self) -> bool:
        return self.train_class in PASSENGER_CLASSES


def train_lines(
    calls: Sequence[Call], given: Sequence[SectionTimetableRow] = ()
) -> list[TrainLine]:
    """In order of the time of day. Saturated rows learn from ``given`` what is estimated."""
    estimated = defaultdict(set)
    for row in (*calls, *given):
        if isinstance(row, SectionTimetableRow) and row.estimated:
            estimated[row.train].add(row.station)
    trains = defaultdict(list)
    for row in sorted(calls, key=lambda row: row.sequence):
        trains[row.train, isinstance(row, SaturatedTimetableRow) and row.added].append(row)
    lines = [
        TrainLine(
            number,
            rows[0].train_class or ("freight" if added else "passenger"),
            added,
            rows,
            frozenset(() if added else estimated[number]),
        )
        for (number, added), rows in trains.items()
    ]
    return sorted(lines, key=lambda line: (line.calls[0].departure_min % DAY_MIN, line.number))


def whole_minute(minutes: float) -> int:
    return math.floor(minutes + 0.5)


def within_day(points: list[Point]) -> Iterator[list[Point]]:
    """Cuts a path at each midnight, and brings every piece into the one day."""
    points = list(dict.fromkeys(points))
    midnight = points[0][0] // DAY_MIN * DAY_MIN
    piece = [(points[0][0] - midnight, points[0][1])]
    for (start, here), (end, there) in pairwise(points):
        while end > midnight + DAY_MIN:
            midnight += DAY_MIN
            crossing = here + (there - here) * (midnight - start) / (end - start)
            yield [*piece, (DAY_MIN, crossing)]
            piece = [(0.0, crossing)]
        piece.append((end - midnight, there))
    yield piece
