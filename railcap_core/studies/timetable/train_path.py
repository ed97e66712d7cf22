"""A train with its times."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railcap_core.model.directions import Direction
from railcap_core.model.tables.infrastructure import PASSENGER_CLASSES


class Call(NamedTuple):
    position: int
    arrival_min: float
    departure_min: float
    estimated: bool = False


@dataclass(frozen=True)
class TrainPath:
    """``calls`` are at neighbouring stations, in the order of travel, with rising times."""

    name: str
    train_class: str | None
    direction: Direction
    calls: tuple[Call, ...]

    @property
    def carries_passengers(self) -> bool:
        return self.train_class in (None, *PASSENGER_CLASSES)

    def legs(self) -> Iterator[tuple[int, Call, Call]]:
        """Each stretch's index, with the calls before and after it."""
        for start, end in pairwise(self.calls):
            yield min(start.position, end.position), start, end
