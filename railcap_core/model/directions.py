"""The two directions of a section. Even trains run from its first station to its last."""

from typing import Literal, TypeVar

Direction = Literal["even", "odd"]
DIRECTIONS: tuple[Direction, Direction] = ("even", "odd")
BOTH = "both"  # in a result's direction column: the two together


T = TypeVar("T")


def by_direction(even: T, odd: T) -> dict[Direction, T]:
    return {"even": even, "odd": odd}
