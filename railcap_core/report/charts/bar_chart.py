"""Named horizontal bars against marked levels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Sketch, fit, text_width, ticks
from railcap_core.report.words.locale import Locale

_WIDEST_NAME = 170.0
_VALUE_WIDTH = 40.0
_RIGHT_MARGIN = 10.0


@dataclass(frozen=True)
class Bar:
    """A bar with a ``colour`` of its own also gets a bold name, for print without colour."""

    name: str
    value: float
    shown: str
    colour: str = ""
    start: float = 0


@dataclass(frozen=True)
class Level:
    label: str
    value: float
    dashed: bool = True
    colour: str = palette.INK


def bar_chart(
    bars: Sequence[Bar], levels: Sequence[Level], axis: str, locale: Locale, top: float = 0
) -> str:
    """``top`` makes several charts share one scale."""
    names = [fit(bar.name, _WIDEST_NAME, bold=bool(bar.colour)) for bar in bars]
    left = max(text_width(line, bold=True) for lines in names for line in lines) + _VALUE_WIDTH
    scale = ticks(max(top, *(bar.value for bar in bars), *(level.value for level in levels)), 8)

    def at(value: float) -> float:
        return left + value / scale[-1] * (WIDTH - _RIGHT_MARGIN - left)

    sketch = Sketch()
    placed = _place(levels, at)
    head = (max((row for _, _, row in placed), default=-1) + 1) * (LINE_HEIGHT + 2) + 4
    pitch = 21.0 if any(len(lines) > 1 for lines in names) else 17.0 if len(bars) < 13 else 13.0
    foot = head + pitch * len(bars) + 2
    for value in scale:
        sketch.line([(at(value), head), (at(value), foot)], palette.RULE, 0.5)
        sketch.text(at(value), foot + 7, locale.number(value), align=0.5, colour=palette.GREY)
    sketch.text((left + WIDTH) / 2, foot + 19, axis, align=0.5, colour=palette.GREY)
    thickness = min(pitch - 4, 11)
    for index, (bar, lines) in enumerate(zip(bars, names, strict=True)):
        middle, bold = head + pitch * (index + 0.5), bool(bar.colour)
        for number, line in enumerate(lines):
            sketch.text(0, middle + (number - (len(lines) - 1) / 2) * LINE_HEIGHT, line, bold=bold)
        sketch.text(left - 6, middle, bar.shown, align=1, bold=bold)
        fill = bar.colour or palette.LIGHT
        begin = at(bar.start)
        sketch.box(begin, middle - thickness / 2, at(bar.value) - begin, thickness, fill)
    for level, right, row in placed:
        x, y = at(level.value), head - 4 - (row + 0.5) * (LINE_HEIGHT + 2)
        start = y - 4 if right < x else y + 5
        sketch.line([(x, start), (x, foot)], level.colour, 0.9, "3 2" if level.dashed else "")
        sketch.text(right, y, level.label, align=1, colour=level.colour)
    return sketch.svg(foot + 25)


def _place(levels: Sequence[Level], at: Callable[[float], float]) -> list[tuple[Level, float, int]]:
    """Each label stands left of its line, and a row higher where it would meet the one before."""
    placed = []
    row, last_x = 0, -WIDTH
    for level in sorted(levels, key=lambda level: level.value):
        x = at(level.value)
        width = text_width(level.label)
        if x - width - 10 < last_x:
            row += 1
        # A label with no room on the left runs on past its line.
        last_x = max(x - 3, width)
        placed.append((level, last_x, row))
    return placed
