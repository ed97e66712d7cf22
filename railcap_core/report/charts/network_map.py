"""The network's map: lines coloured by their use, and as wide as their tonnes."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from railcap_core.report.blocks import Tone
from railcap_core.report.charts import palette
from railcap_core.report.charts.map_labels import Box, Room
from railcap_core.report.charts.map_layout import Layout, Point, bounds
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Points, Sketch, fit, text_width

# In the order of drawing, so that the gravest lies on top.
_COLOURS: dict[Tone, str] = {
    "plain": "#9aa3ad",
    "good": "#7fb89b",
    "warning": "#e09a1f",
    "bad": palette.RED,
}
_UNJUDGED_DASH = "3 2"
_THINNEST = 0.8
_MOST_HEIGHT = 330.0
_LEAST_PANEL_HEIGHT = 110.0
_TITLE_HEIGHT = 16.0
_MARGIN = 32.0
_GUTTER = 8.0
_NAME_SIZE = 7.0
_MOST_NAMES = 45
_CALLOUT_WIDTH = 130.0


@dataclass(frozen=True)
class MapLine:
    """A stretch between two of the layout's stations. A "plain" tone is one not judged."""

    start: str
    end: str
    net_mt: float
    tone: Tone
    file: str = ""
    hint: str = ""  # shown under the pointer


@dataclass(frozen=True)
class Callout:
    """A bottleneck's name and place, beside the stretch from ``start`` to ``end``."""

    start: str
    end: str
    name: str
    place: str
    full: bool = True


@dataclass(frozen=True)
class Panel:
    title: str
    lines: Sequence[MapLine]
    callouts: Sequence[Callout] = ()


@dataclass(frozen=True)
class Legend:
    tones: Mapping[Tone, str]
    widest: str  # the tonnes of the widest line, in words


def network_map(
    layout: Layout, names: Mapping[str, str], panels: Sequence[Panel], legend: Legend
) -> str:
    """All panels share one scale of tonnes. Of ``names``, the first get their labels first."""
    left, top, wide, high = bounds(layout.points.values())
    frames, scale = _frames(wide, high, len(panels))
    most_mt = max((line.net_mt for panel in panels for line in panel.lines), default=0) or 1
    junctions = sum(count > 2 for count in _degrees(panels[0]).values())
    widest = 7.0 if junctions < 40 else 4.0
    sketch = Sketch()
    for panel, frame in zip(panels, frames, strict=True):
        x0 = frame.x + (frame.width - wide * scale) / 2
        y0 = frame.y + (frame.height + _TITLE_HEIGHT - high * scale) / 2
        points = {
            name: (x0 + (x - left) * scale, y0 + (y - top) * scale)
            for name, (x, y) in layout.points.items()
        }
        sketch.box(*frame, "#f8fafc", palette.RULE)
        room = Room(Box(frame.x + 2, frame.y + 2, frame.width - 4, frame.height - 4))
        (title,) = fit(panel.title, frame.width - 12, lines=1, bold=True)
        sketch.text(frame.x + 6, frame.y + 10, title, bold=True, colour=palette.NAVY)
        room.take(Box(frame.x, frame.y, text_width(title, bold=True) + 8, _TITLE_HEIGHT))
        _lines(sketch, room, panel, points, (widest - _THINNEST) / most_mt)
        _labels(sketch, room, panel, points, names)
        _links(sketch, panel, points)
    foot = frames[-1].y + frames[-1].height
    return sketch.svg(_legend(sketch, legend, widest, foot + 10))


def _degrees(panel: Panel) -> Counter[str]:
    return Counter(name for line in panel.lines for name in (line.start, line.end))


def _frames(wide: float, high: float, count: int) -> tuple[list[Box], float]:
    """Side by side or one above the other, whichever draws the network larger."""
    around = _MARGIN + _TITLE_HEIGHT
    options = []
    for columns, rows in ((count, 1), (1, count)):
        width = (WIDTH - 1 - _GUTTER * (columns - 1)) / columns
        scale = min(
            (width - 2 * _MARGIN) / max(wide, 1e-9),
            (_MOST_HEIGHT / rows - around) / max(high, 1e-9),
        )
        height = max(high * scale + around, _LEAST_PANEL_HEIGHT)
        frames = [
            Box(0.5 + column * (width + _GUTTER), 0.5 + row * (height + _GUTTER), width, height)
            for row in range(rows)
            for column in range(columns)
        ]
        options.append((frames, scale))
    return max(options, key=lambda option: option[1])


def _lines(
    sketch: Sketch, room: Room, panel: Panel, points: Mapping[str, Point], width_a_mt: float
) -> None:
    strokes: dict[tuple[Tone, float], list[Points]] = defaultdict(list)
    for line in panel.lines:
        width = round((_THINNEST + line.net_mt * width_a_mt) * 5) / 5
        strokes[line.tone, width].append([points[line.start], points[line.end]])
        room.add_line(points[line.start], points[line.end], width)
    for tone, width in sorted(strokes, key=lambda key: (list(_COLOURS).index(key[0]), key[1])):
        _stroke(sketch, strokes[tone, width], tone, width)


def _stroke(sketch: Sketch, runs: Sequence[Points], tone: Tone, width: float) -> None:
    dash = _UNJUDGED_DASH if tone == "plain" else ""
    sketch.lines(runs, _COLOURS[tone], width, dash, rounded=not dash)


def _labels(
    sketch: Sketch, room: Room, panel: Panel, points: Mapping[str, Point], names: Mapping[str, str]
) -> None:
    middles = []
    for callout in panel.callouts:
        (x0, y0), (x1, y1) = points[callout.start], points[callout.end]
        middles.append(((x0 + x1) / 2, (y0 + y1) / 2))
        room.add_line((x0, y0), (x1, y1), 6, keep_clear=True)
    for callout, middle in zip(panel.callouts, middles, strict=True):
        _callout(sketch, room, callout, middle)
    named = 0
    boxed = {end for callout in panel.callouts for end in (callout.start, callout.end)}
    for station, name in names.items():
        (text,) = fit(name, 100, lines=1)
        width, (x, y) = text_width(text) * _NAME_SIZE / 8, points[station]
        gaps = (5, 7.5, 10, 13, 17) if station in boxed else (5, 7.5, 10, 13)
        if box := room.place((x, y), width, _NAME_SIZE + 1, gaps, over_lines=station in boxed):
            sketch.dot(x, y, 1.8, palette.WHITE)
            sketch.text(box.x, box.y + box.height / 2, text, size=_NAME_SIZE)
            room.take(Box(x - 1, y - 1, 2, 2))
            if (named := named + 1) == _MOST_NAMES:
                break


def _callout(sketch: Sketch, room: Room, callout: Callout, point: Point) -> None:
    colour = palette.RED if callout.full else palette.NAVY
    texts = [(text, True) for text in fit(callout.name, _CALLOUT_WIDTH, bold=True)]
    texts += [(text, False) for text in fit(callout.place, _CALLOUT_WIDTH, lines=1)]
    width = max(text_width(text, bold) for text, bold in texts) + 6
    height = len(texts) * LINE_HEIGHT + 3
    if box := room.place(point, width, height, (20, 30, 42, 56, 75), over_lines=True):
        end = box.nearest(point)
        sketch.line([point, end], colour, 0.7)
        room.add_line(point, end, 1, keep_clear=True)
        sketch.box(*box, palette.WHITE, colour)
        for number, (text, bold) in enumerate(texts):
            y = box.y + 1.5 + (number + 0.5) * LINE_HEIGHT
            sketch.text(box.x + 3, y, text, colour=colour, bold=bold)
    sketch.dot(*point, 3, colour, palette.WHITE)


def _links(sketch: Sketch, panel: Panel, points: Mapping[str, Point]) -> None:
    runs: dict[tuple[str, str], list[Points]] = defaultdict(list)
    for line in panel.lines:
        if line.file:
            runs[line.file, line.hint].append([points[line.start], points[line.end]])
    for (file, hint), each in runs.items():
        sketch.link(each, file, hint)


def _legend(sketch: Sketch, legend: Legend, widest: float, y: float) -> float:
    """Gives the foot of what it drew."""
    x = 4.0
    entries: list[tuple[Tone | None, str]] = [*legend.tones.items(), (None, legend.widest)]
    for tone, text in entries:
        width = 22 + text_width(text)
        if x + width > WIDTH:
            x, y = 4.0, y + 12
        run = [[(x, y), (x + 15, y)]]
        if tone:
            _stroke(sketch, run, tone, 3)
        else:
            sketch.lines(run, palette.GREY, widest)
        sketch.text(x + 21, y, text)
        x += width + 12
    return math.ceil(y + 7)
