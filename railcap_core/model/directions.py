"""The two directions of a section. Even trains run from its first station to its last."""

from typing import Literal

Direction = Literal["even", "odd"]
DIRECTIONS: tuple[Direction, Direction] = ("even", "odd")
