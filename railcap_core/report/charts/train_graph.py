"""The train graph: time across, distance down."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from railcap_core.model.tables.capacity import SectionStationRow
from railcap_core.model.tables.timetable import (
    MaintenanceWindowRow,
    SaturatedTimetableRow,
    SectionTimetableRow,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Sketch, fit, text_width
from railcap_core.report.words.locale import Locale
from railcap_core.studies.capacity.formulas import DAY_MIN

_WIDEST_NAME = 110
_TOP = 18.0
Point = tuple[float, float]


def train_graph(
    stations: Sequence[SectionStationRow],
    calls: Sequence[SectionTimetableRow | SaturatedTimetableRow],
    windows: Sequence[MaintenanceWindowRow],
    locale: Locale,
) -> str:
    """Given trains are dark and thick, added ones light and thin."""
    names = {row.station: fit(row.station, _WIDEST_NAME, 1)[0] for row in stations}
    left, right = max(map(text_width, names.values())) + 6, WIDTH - 8
    height = min(330.0, max(120.0, 13.0 * len(stations)))
    length_km = abs(stations[-1].km - stations[0].km) or 1
    y = {row.station: _TOP + height * abs(row.km - stations[0].km) / length_km for row in stations}

    def x(minutes: float) -> float:
        return left + (right - left) * minutes / DAY_MIN

    sketch = Sketch()
    for row in windows:
        top, bottom = y[row.from_station], y[row.to_station]
        for piece in _within_day([(row.start_min, 0), (row.end_min, 0)]):
            sketch.box(
                x(piece[0][0]),
                top,
                x(piece[-1][0]) - x(piece[0][0]),
                bottom - top,
                palette.FILLS[1],
            )
    for hour in range(0, 25, 2):
        sketch.line([(x(60 * hour), _TOP), (x(60 * hour), _TOP + height)], palette.RULE, 0.5)
        sketch.text(x(60 * hour), _TOP + height + 8, str(hour), align=0.5, colour=palette.GREY)
    sketch.text(
        (left + right) / 2,
        _TOP + height + 19,
        locale.say("Hour of the day"),
        align=0.5,
        colour=palette.GREY,
    )
    named_y = -LINE_HEIGHT
    for number, (station, name) in enumerate(names.items(), 1):
        sketch.line([(left, y[station]), (right, y[station])], palette.RULE, 0.5)
        is_clear = y[station] - named_y >= LINE_HEIGHT and _TOP + height - y[station] >= LINE_HEIGHT
        if is_clear or number == len(names):
            named_y = y[station]
            sketch.text(left - 4, named_y, name, align=1)
    thin = 0.5 if len(calls) > 3000 else 1
    key_x = left
    for added, colour, width, label in (
        (True, palette.BLUE, 0.6, locale.say("added freight trains")),
        (False, palette.INK, 1.3, locale.say("given trains")),
    ):
        own = [
            row for row in calls if (isinstance(row, SaturatedTimetableRow) and row.added) == added
        ]
        pieces = [
            [(x(minutes), down) for minutes, down in piece]
            for _, train in groupby(own, lambda row: row.train)
            for piece in _within_day(
                [
                    (minutes, y[row.station])
                    for row in train
                    for minutes in (row.arrival_min, row.departure_min)
                ]
            )
        ]
        if pieces:
            sketch.lines(pieces, colour, width * thin)
            sketch.line([(key_x, 6), (key_x + 16, 6)], colour, width)
            sketch.text(key_x + 20, 6, label)
            key_x += text_width(label) + 34
    if windows:
        sketch.box(key_x, 2, 16, 8, palette.FILLS[1])
        sketch.text(key_x + 20, 6, locale.say("maintenance window"))
    return sketch.svg(_TOP + height + 25)


def _within_day(points: list[Point]) -> Iterator[list[Point]]:
    """Cuts a path at each midnight, and brings every piece into the one day."""
    points = list(dict.fromkeys(points))
    midnight = points[0][0] // DAY_MIN * DAY_MIN
    piece = [(points[0][0] - midnight, points[0][1])]
    for (start, here), (end, there) in pairwise(points):
        while end > midnight + DAY_MIN:
            midnight += DAY_MIN
            crossing = here + (there - here) * (midnight - start) / (end - start)
            yield [*piece, (DAY_MIN, crossing)]
            piece = [(0.0, crossing)]
        piece.append((end - midnight, there))
    yield piece
