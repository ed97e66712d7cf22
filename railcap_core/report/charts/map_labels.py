"""Finds room for a map's labels, so that none covers another."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from railcap_core.report.charts.map_layout import Point

# Above and below first, since most lines run across the page.
_BEARINGS = [math.radians(each) for each in (270, 90, 0, 180, 315, 225, 45, 135)]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def nearest(self, point: Point) -> Point:
        return (
            min(max(point[0], self.x), self.x + self.width),
            min(max(point[1], self.y), self.y + self.height),
        )


class Room:
    """What is taken within a frame, in squares of one point."""

    def __init__(self, frame: Box) -> None:
        self._frame = frame
        shape = math.ceil(frame.height) + 1, math.ceil(frame.width) + 1
        self._labels = np.zeros(shape, dtype=bool)
        self._lines = np.zeros(shape, dtype=bool)

    def add_line(self, start: Point, end: Point, width: float, keep_clear: bool = False) -> None:
        """With ``keep_clear``, not even a label that must stand somewhere may cover it."""
        steps = max(1, math.ceil(math.dist(start, end) / 2))
        for step in range(steps + 1):
            x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
            squares = self._squares(Box(x - width / 2, y - width / 2, width, width))
            (self._labels if keep_clear else self._lines)[squares] = True

    def take(self, box: Box) -> None:
        self._labels[self._squares(Box(box.x - 2, box.y - 1, box.width + 4, box.height + 2))] = True

    def place(
        self, point: Point, width: float, height: float, gaps: Sequence[float], over_lines: bool
    ) -> Box | None:
        """The nearest free box. With ``over_lines``, else the one that hides the least of them."""
        best: tuple[int, Box] | None = None
        for box in self._around(point, width, height, gaps):
            squares = self._squares(box)
            if self._labels[squares].any():
                continue
            hidden = int(self._lines[squares].sum())
            if not hidden or (over_lines and (best is None or hidden < best[0])):
                best = hidden, box
            if not hidden:
                break
        if best:
            self.take(best[1])
        return best[1] if best else None

    def _around(
        self, point: Point, width: float, height: float, gaps: Sequence[float]
    ) -> Iterable[Box]:
        frame = self._frame
        for gap in gaps:
            for bearing in _BEARINGS:
                dx, dy = math.cos(bearing), math.sin(bearing)
                x = point[0] + dx * gap + (round(dx) - 1) * width / 2
                y = point[1] + dy * gap + (round(dy) - 1) * height / 2
                if round(dy):
                    x = max(frame.x, min(x, frame.x + frame.width - width))
                if 0 <= x - frame.x <= frame.width - width + 1e-6 and (
                    0 <= y - frame.y <= frame.height - height
                ):
                    yield Box(x, y, width, height)

    def _squares(self, box: Box) -> tuple[slice, slice]:
        x, y = box.x - self._frame.x, box.y - self._frame.y
        return (
            slice(max(0, int(y)), max(0, math.ceil(y + box.height))),
            slice(max(0, int(x)), max(0, math.ceil(x + box.width))),
        )
