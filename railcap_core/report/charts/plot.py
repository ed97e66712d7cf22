"""Lines, marks and bands against two numeric axes, with a key above them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from railcap_core.report.charts import palette
from railcap_core.report.charts.series import Style, draw_key, draw_series
from railcap_core.report.charts.sketch import (
    LINE_HEIGHT,
    WIDTH,
    Points,
    Sketch,
    fit,
    round_step,
    text_width,
)
from railcap_core.report.words.locale import Locale

Span = tuple[float, float]

_WIDEST_LEVEL_NAME = 118.0
_BETWEEN_PLOTS = 14.0


@dataclass
class Plot:
    """An axis without a span takes that of the data, and its margin as a share of that."""

    x_name: str = ""
    y_name: str = ""
    title: str = ""
    x_span: Span | None = None
    y_span: Span | None = None
    margins: tuple[float, float] = (0.05, 0.05)
    x_in_years: bool = False
    x_is_whole: bool = False
    key: dict[str, Style] = field(default_factory=dict)
    _series: list[tuple[list[Points], Style]] = field(default_factory=list)
    _labels: list[tuple[float, float, str, float, str, bool]] = field(default_factory=list)
    _levels: list[tuple[float, str, Style]] = field(default_factory=list)

    def add(self, runs: Iterable[Points], style: Style, label: str = "") -> None:
        """A later series covers an earlier one. An area's runs are its outlines."""
        if drawn := [run for run in runs if run]:
            self._series.append((drawn, style))
            self.key |= {label: style} if label else {}

    def label(
        self, x: float, y: float, text: str, align: float, colour: str, bold: bool = False
    ) -> None:
        """Words just above a point."""
        self._labels.append((x, y, text, align, colour, bold))

    def level(self, y: float, name: str, style: Style, label: str) -> None:
        """A line right across, named at its right end."""
        self._levels.append((y, name, style))
        self.key[label] = style

    def highest(self) -> float:
        return max([*self._values(1), *(y for y, _, _ in self._levels)], default=0)

    def draw(
        self, sketch: Sketch, across: Span, down: Span, locale: Locale, inset: float = 0
    ) -> None:
        """``inset`` is the least room for the vertical axis, to align plots one above another."""
        x_span, y_span = self.x_span or self._span(0), self.y_span or self._span(1)
        top, bottom = down[0] + (17 if self.title else 4), down[1] - (27 if self.x_name else 15)
        y_ticks = _ticks(y_span, 6 if bottom - top > 70 else 3)
        shown = [locale.number(each) for each in y_ticks]
        y_name = fit(self.y_name, bottom - top + 12) if self.y_name else []
        room = LINE_HEIGHT * len(y_name) + 3 * bool(y_name) + max(map(text_width, shown)) + 4
        names = [fit(name, _WIDEST_LEVEL_NAME, 3) for _, name, _ in self._levels]
        widest = max((text_width(line) + 4 for lines in names for line in lines), default=0)
        left, right = across[0] + max(room, inset), across[1] - max(widest, 8)

        def x(value: float) -> float:
            return left + (right - left) * (value - x_span[0]) / (x_span[1] - x_span[0])

        def y(value: float) -> float:
            return bottom - (bottom - top) * (value - y_span[0]) / (y_span[1] - y_span[0])

        if self.title:
            title = fit(self.title, across[1] - across[0], 1, bold=True)[0]
            sketch.text(min(left, across[1] - text_width(title, True)), top - 11, title, bold=True)
        middle = (top + bottom) / 2
        for number, line in enumerate(y_name):
            at = across[0] + LINE_HEIGHT * (number + 0.5)
            sketch.text(at, middle, line, align=0.5, colour=palette.GREY, turn=-90)
        sketch.lines(([(left, y(at)), (right, y(at))] for at in y_ticks), palette.RULE, 0.5)
        for at, text in zip(y_ticks, shown, strict=True):
            sketch.text(left - 4, y(at), text, align=1, colour=palette.GREY)
        most = min(12, int((right - left) / 27)) if self.x_in_years else 6
        x_ticks = _ticks(x_span, most, whole=self.x_in_years or self.x_is_whole)
        notches = ([(x(at), bottom), (x(at), bottom + 2.5)] for at in x_ticks)
        sketch.lines([[(left, bottom), (right, bottom)], *notches], palette.GREY, 0.6)
        for at in x_ticks:
            text = f"{at:.0f}" if self.x_in_years else locale.number(at)
            sketch.text(x(at), bottom + 9, text, align=0.5, colour=palette.GREY)
        if self.x_name:
            sketch.text(
                (left + right) / 2, bottom + 21, self.x_name, align=0.5, colour=palette.GREY
            )
        areas = [each for each in self._series if each[1].is_area]
        levels = [([[(x_span[0], at), (x_span[1], at)]], style) for at, _, style in self._levels]
        for runs, style in (*areas, *levels, *(s for s in self._series if not s[1].is_area)):
            draw_series(sketch, [[(x(a), y(b)) for a, b in run] for run in runs], style)
        for a, b, text, align, colour, bold in self._labels:
            clear = (2, -6) if align == 0 else (0, -10)
            sketch.text(
                x(a) + clear[0], y(b) + clear[1], text, align=align, colour=colour, bold=bold
            )
        named = [(y(at), n, s.colour) for (at, _, s), n in zip(self._levels, names, strict=True)]
        _name_levels(sketch, named, right + 4, (down[0], bottom))

    def _values(self, axis: int) -> list[float]:
        return [point[axis] for runs, _ in self._series for run in runs for point in run]

    def _span(self, axis: int) -> Span:
        values = self._values(axis) or [0]
        low, high = min(values), max(values)
        margin = (high - low) * self.margins[axis]
        if math.isclose(low, high):
            margin = 1 if self.x_in_years and not axis else abs(high) * 0.05 or 1
        return low - margin, high + margin


def side_by_side(plots: Sequence[Plot], height_mm: float, locale: Locale) -> str:
    """The SVG of plots that share one key."""
    sketch, height = Sketch(), height_mm * 72 / 25.4
    top = draw_key(sketch, {label: style for each in plots for label, style in each.key.items()})
    pitch = (WIDTH + _BETWEEN_PLOTS) / len(plots)
    for index, plot in enumerate(plots):
        left = pitch * index
        plot.draw(sketch, (left, left + pitch - _BETWEEN_PLOTS), (top, height), locale)
    return sketch.svg(height)


def stairs(values: Sequence[float], edges: Sequence[float]) -> Points:
    """
    >>> stairs([5, 7], [0, 1, 2])
    [(0, 5), (1, 5), (1, 7), (2, 7)]
    """
    return [(edge, value) for at, value in enumerate(values) for edge in edges[at : at + 2]]


def _ticks(span: Span, most: int, whole: bool = False) -> list[float]:
    """
    >>> _ticks((2011.3, 2036.2), 6), _ticks((-3, 12), 3), _ticks((4.5, 6.5), 6, whole=True)
    ([2015.0, 2020.0, 2025.0, 2030.0, 2035.0], [0.0, 5.0, 10.0], [5.0, 6.0])
    """
    step = max(round_step(abs(span[1] - span[0]), most), float(whole))
    first, last = math.ceil(min(span) / step - 1e-9), math.floor(max(span) / step + 1e-9)
    return [step * index for index in range(first, last + 1)]


def _name_levels(
    sketch: Sketch, levels: Sequence[tuple[float, list[str], str]], x: float, down: Span
) -> None:
    """Each name is moved up clear of the one below, and then down where the picture ends."""
    levels = sorted(levels, key=lambda each: -each[0])
    tops, free = [], down[1]
    for y, lines, _ in levels:
        height = LINE_HEIGHT * len(lines) + 1
        free = min(y + height / 2, free) - height
        tops.append(free)
    free = down[0]
    for top, (_, lines, colour) in zip(tops[::-1], levels[::-1], strict=True):
        free = max(top, free)
        for line in lines:
            sketch.text(x, free + LINE_HEIGHT / 2, line, colour=colour)
            free += LINE_HEIGHT
        free += 1
