"""The line as a row of stations, folded where it is longer than the page is wide."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

from railcap_core.model.tables.capacity import SectionStationRow
from railcap_core.model.tables.resulting import ResultingStretchRow
from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Sketch, fit, text_width
from railcap_core.report.words.locale import Locale

_MOST_STRETCHES_A_ROW = 8
_FEWEST_STRETCHES_A_ROW = 4
_ROWS_A_PICTURE = 3
_MOST_POSTS_DRAWN = 5
_TRACK_Y = 30.0


def line_diagram(
    stations: Sequence[SectionStationRow],
    stretches: Sequence[ResultingStretchRow],
    blocks: Mapping[str, int],
    locale: Locale,
) -> list[str]:
    """One SVG for every few rows, so that a long line can run over pages.

    ``blocks`` counts the blocks from each point to the next.
    """
    starting = {row.from_station: row for row in stretches}
    ends = {*starting, stretches[-1].to_station}
    # The stretch that each point starts, or lies within.
    within: list[ResultingStretchRow] = []
    for point in stations[:-1]:
        within.append(starting.get(point.station) or within[-1])
    per_row = _stretches_a_row(stations)
    starts = range(0, len(within), per_row)
    pictures = []
    for first in range(0, len(starts), _ROWS_A_PICTURE):
        sketch, top = Sketch(), 0.0
        for start in starts[first : first + _ROWS_A_PICTURE]:
            pitch, y = WIDTH / (per_row + 1), top + _TRACK_Y
            points, x = stations[start : start + per_row + 1], pitch / 2
            for stretch, parts in groupby(within[start : start + per_row]):
                width = pitch * len(list(parts))
                _stretch(sketch, stretch, x, width, y, locale)
                x += width
            for index, point in enumerate(points[:-1]):
                _posts(sketch, blocks.get(point.station, 1), pitch * (index + 0.5), pitch, y)
            top = _stations(sketch, points, ends, pitch, y, locale)
        pictures.append(sketch.svg(top))
    return pictures


def _stretches_a_row(stations: Sequence[SectionStationRow]) -> int:
    """As many as leave room for the longest word of a name, in rows of like length."""
    words = (word for row in stations for word in re.split(r" |(?<=-)", row.station))
    room = int(WIDTH / (max(map(text_width, words)) + 6)) - 1
    most = max(_FEWEST_STRETCHES_A_ROW, min(_MOST_STRETCHES_A_ROW, room))
    count = len(stations) - 1
    return math.ceil(count / math.ceil(count / most))


def _stretch(
    sketch: Sketch, row: ResultingStretchRow, x: float, pitch: float, y: float, locale: Locale
) -> None:
    limiting = row.limiting
    colour = palette.RED if limiting else palette.NAVY
    if row.tracks > 1:
        for offset in (-2, 2):
            sketch.line(
                [(x, y + offset), (x + pitch, y + offset)], colour, 2.6 if limiting else 1.4
            )
    else:
        sketch.line([(x, y), (x + pitch, y)], colour, 5 if limiting else 1.8)
    middle, ink = x + pitch / 2, palette.RED if limiting else palette.INK
    sketch.text(middle, y - 11, locale.number(row.pairs, 1), align=0.5, colour=ink, bold=limiting)
    if limiting:
        sketch.text(middle, y - 22, locale.say("bottleneck"), align=0.5, colour=ink, bold=True)


def _posts(sketch: Sketch, blocks: int, x: float, pitch: float, y: float) -> None:
    posts = min(blocks - 1, _MOST_POSTS_DRAWN)
    for post in range(1, posts + 1):
        _tick(sketch, x + pitch * post / (posts + 1), y)


def _tick(sketch: Sketch, x: float, y: float) -> None:
    sketch.line([(x, y - 5), (x, y + 5)], palette.INK, 0.9)


def _stations(
    sketch: Sketch,
    rows: Sequence[SectionStationRow],
    ends: Collection[str],
    pitch: float,
    y: float,
    locale: Locale,
) -> float:
    """Gives the foot of what it drew."""
    most_lines = 1
    for index, row in enumerate(rows):
        x = pitch * (index + 0.5)
        if row.kind == "block_post":
            _tick(sketch, x, y)
        elif row.kind == "halt":
            sketch.box(x - 2.5, y - 2.5, 5, 5, palette.WHITE, palette.INK)
        elif row.station in ends:
            sketch.dot(x, y, 4, palette.WHITE)
        else:
            sketch.dot(x, y, 3, palette.GREY)
        lines = fit(row.station, pitch - 4, lines=4)
        for number, line in enumerate(lines):
            sketch.text(x, y + 13 + number * LINE_HEIGHT, line, align=0.5)
        km = locale.say("km {km}", km=locale.number(round(row.km, 1)))
        sketch.text(x, y + 14 + len(lines) * LINE_HEIGHT, km, align=0.5, colour=palette.GREY)
        most_lines = max(most_lines, len(lines))
    return y + 21 + most_lines * LINE_HEIGHT
