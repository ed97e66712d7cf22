"""Turns the rows of a profile into routes."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from railcap_core.model.tables.traction import ProfileRow
from railcap_core.studies.traction.formulas import curve_resistance
from railcap_core.studies.traction.route import Route, Segment

# Ends that lie this close are taken to meet.
JOINT_KM = 0.002


@dataclass(frozen=True)
class Element:
    """``drag_permille`` is the resistance of curves and tunnels, felt in both directions."""

    from_km: float
    to_km: float
    gradient_permille: float
    drag_permille: float
    limit_kmh: float


@dataclass(frozen=True)
class Span:
    """A length of line whose gradients are known without a gap."""

    elements: tuple[Element, ...]

    def covers(self, one_km: float, other_km: float) -> bool:
        first_km, last_km = self.elements[0].from_km, self.elements[-1].to_km
        return all(first_km - JOINT_KM <= km <= last_km + JOINT_KM for km in (one_km, other_km))

    @cached_property
    def routes(self) -> dict[int, Route]:
        """The route towards higher km (1) and towards lower km (-1)."""
        return {sign: Route(self._segments(sign), sign) for sign in (1, -1)}

    def _segments(self, sign: int) -> tuple[Segment, ...]:
        return tuple(
            Segment(
                1000 * min(sign * each.from_km, sign * each.to_km),
                each.limit_kmh,
                sign * each.gradient_permille + each.drag_permille,
            )
            for each in self.elements[::sign]
        )


def profile_spans(rows: Sequence[ProfileRow]) -> tuple[Span, ...]:
    """Cuts the line wherever any row begins or ends. Of overlapping rows the hardest counts."""
    edges_km = sorted({km for row in rows for km in (row.from_km, row.to_km)})
    over: list[list[ProfileRow]] = [[] for _ in edges_km]
    for row in rows:
        first, last = (bisect_left(edges_km, km) for km in (row.from_km, row.to_km))
        for index in range(first, last):
            over[index].append(row)
    spans: list[list[Element]] = []
    for index, here in enumerate(over):
        gradients = _given(row.gradient_permille for row in here)
        if not gradients:
            continue
        radius_m = min(filter(None, _given(row.curve_radius_m for row in here)), default=math.inf)
        element = Element(
            edges_km[index],
            edges_km[index + 1],
            max(gradients, key=lambda gradient: (abs(gradient), gradient)),
            curve_resistance(radius_m)
            + max(_given(row.tunnel_permille for row in here), default=0.0),
            min(_given(row.speed_limit_kmh for row in here), default=math.inf),
        )
        if not spans or element.from_km - spans[-1][-1].to_km > JOINT_KM:
            spans.append([])
        spans[-1].append(element)
    return tuple(Span(tuple(elements)) for elements in spans)


def _given(cells: Iterable[float | None]) -> list[float]:
    return [cell for cell in cells if cell is not None]
