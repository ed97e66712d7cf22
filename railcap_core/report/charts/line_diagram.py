"""The line as a row of stations, folded where it is longer than the page is wide."""

import math
import re
from collections.abc import Sequence

from railcap_core.model.tables.capacity import (
    SectionStationRow,
    StretchCapacityRow,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Sketch, fit, text_width
from railcap_core.report.words.locale import Locale

_MOST_STRETCHES_A_ROW = 8
_FEWEST_STRETCHES_A_ROW = 4
_ROWS_A_PICTURE = 3
_MOST_POSTS_DRAWN = 5
_TRACK_Y = 30.0


def line_diagram(
    stations: Sequence[SectionStationRow], stretches: Sequence[StretchCapacityRow], locale: Locale
) -> list[str]:
    """One SVG for every few rows, so that a long line can run over pages."""
    per_row = _stretches_a_row(stations)
    starts = range(0, len(stretches), per_row)
    pictures = []
    for first in range(0, len(starts), _ROWS_A_PICTURE):
        sketch, top = Sketch(), 0.0
        for start in starts[first : first + _ROWS_A_PICTURE]:
            pitch, y = WIDTH / (per_row + 1), top + _TRACK_Y
            for index, stretch in enumerate(stretches[start : start + per_row]):
                _stretch(sketch, stretch, pitch * (index + 0.5), pitch, y, locale)
            top = _stations(sketch, stations[start : start + per_row + 1], pitch, y, locale)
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
    sketch: Sketch, row: StretchCapacityRow, x: float, pitch: float, y: float, locale: Locale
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
    posts = min(row.blocks - 1, _MOST_POSTS_DRAWN)
    for post in range(1, posts + 1):
        post_x = x + pitch * post / (posts + 1)
        sketch.line([(post_x, y - 5), (post_x, y + 5)], palette.INK, 0.9)
    middle, ink = x + pitch / 2, palette.RED if limiting else palette.INK
    sketch.text(middle, y - 11, locale.number(row.pairs, 1), align=0.5, colour=ink, bold=limiting)
    if limiting:
        sketch.text(middle, y - 22, locale.say("bottleneck"), align=0.5, colour=ink, bold=True)


def _stations(
    sketch: Sketch, rows: Sequence[SectionStationRow], pitch: float, y: float, locale: Locale
) -> float:
    """Gives the foot of what it drew."""
    most_lines = 1
    for index, row in enumerate(rows):
        x = pitch * (index + 0.5)
        sketch.dot(x, y, 4, palette.WHITE)
        lines = fit(row.station, pitch - 4, lines=4)
        for number, line in enumerate(lines):
            sketch.text(x, y + 13 + number * LINE_HEIGHT, line, align=0.5)
        km = locale.say("km {km}", km=locale.number(round(row.km, 1)))
        sketch.text(x, y + 14 + len(lines) * LINE_HEIGHT, km, align=0.5, colour=palette.GREY)
        most_lines = max(most_lines, len(lines))
    return y + 21 + most_lines * LINE_HEIGHT
