"""How one series of a plot looks, in the plot and in its key."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Points, Sketch, fit, text_width

_SAMPLE_WIDTH, _KEY_GAP = 16.0, 12.0
# The corners of a marker of radius 1.
_OUTLINES: dict[str, Points] = {
    "square": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
    "diamond": [(0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0)],
    "up": [(0, -1.3), (1.2, 1), (-1.2, 1)],
    "down": [(0, 1.3), (1.2, -1), (-1.2, -1)],
    "star": [
        (reach * math.sin(n * math.pi / 5), -reach * math.cos(n * math.pi / 5))
        for n, reach in enumerate((1, 0.42) * 5)
    ],
}


@dataclass(frozen=True)
class Style:
    """A width of 0 draws no line. ``marker`` is dot, hollow, ring, cross, or an outline."""

    colour: str
    width: float = 1.5
    dash: str = ""
    marker: str = ""
    radius: float = 2.3
    is_area: bool = False


def draw_series(sketch: Sketch, runs: Sequence[Points], style: Style) -> None:
    if style.is_area:
        sketch.areas(runs, style.colour)
    elif style.width:
        sketch.lines(runs, style.colour, style.width, style.dash)
    _draw_markers(sketch, [point for run in runs for point in run], style)


def draw_key(sketch: Sketch, key: Mapping[str, Style], top: float = 0) -> float:
    """In as many columns as fit the page. Gives the foot of what it drew."""
    if not key:
        return top
    entries = [(fit(label, WIDTH / 2 - 36), style) for label, style in key.items()]
    for rows in range(1, len(entries) + 1):
        columns = [entries[start : start + rows] for start in range(0, len(entries), rows)]
        widths = [
            max(text_width(line) for lines, _ in column for line in lines) + _SAMPLE_WIDTH + 4
            for column in columns
        ]
        if sum(widths) + _KEY_GAP * (len(widths) - 1) <= WIDTH - 2:
            break
    x, foot = 1.0, top
    for column, width in zip(columns, widths, strict=True):
        y, end = top + 6, x + _SAMPLE_WIDTH
        for lines, style in column:
            if style.is_area:
                sketch.box(x, y - 3, _SAMPLE_WIDTH, 6, style.colour)
            elif style.width:
                sketch.line([(x, y), (end, y)], style.colour, style.width, style.dash)
            _draw_markers(sketch, [((x + end) / 2, y)], style)
            for number, line in enumerate(lines):
                sketch.text(end + 4, y + number * LINE_HEIGHT, line)
            y += LINE_HEIGHT * len(lines) + 2.5
        x, foot = x + width + _KEY_GAP, max(foot, y)
    return foot - 2


def _draw_markers(sketch: Sketch, points: Points, style: Style) -> None:
    reach = style.radius
    if style.marker == "cross":
        strokes = (
            [(x - reach, y - up), (x + reach, y + up)] for x, y in points for up in (reach, -reach)
        )
        sketch.lines(strokes, style.colour, 1)
    elif corners := _OUTLINES.get(style.marker):
        outlines = ([(x + reach * a, y + reach * b) for a, b in corners] for x, y in points)
        sketch.areas(outlines, style.colour)
    elif style.marker:
        fill = {"dot": style.colour, "hollow": palette.WHITE, "ring": "none"}[style.marker]
        for x, y in points:
            sketch.dot(x, y, reach - 0.3, fill, style.colour)
