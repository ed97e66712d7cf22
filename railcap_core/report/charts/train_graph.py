"""The train graph: time across, and odd trains downwards."""

import json
from collections.abc import Iterator, Mapping, Sequence

from railcap_core.model.tables.capacity import SectionStationRow
from railcap_core.model.tables.timetable import (
    MaintenanceWindowRow,
    SectionTimetableRow,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Sketch, fit, text_width
from railcap_core.report.charts.train_lines import (
    Call,
    Point,
    TrainLine,
    train_lines,
    whole_minute,
    within_day,
)
from railcap_core.report.words.locale import Locale
from railcap_core.studies.capacity.formulas import DAY_MIN

_WIDEST_NAME = 110
_TOP = 18.0


def train_graph(
    stations: Sequence[SectionStationRow],
    calls: Sequence[Call],
    windows: Sequence[MaintenanceWindowRow],
    locale: Locale,
    given: Sequence[SectionTimetableRow] = (),
) -> str:
    """Given trains are dark and thick, added ones light and thin.

    ``given`` says which times of a saturated timetable are estimated.
    """
    stations, trains = stations[::-1], train_lines(calls, given)
    names = {row.station: fit(row.station, _WIDEST_NAME, 1)[0] for row in stations}
    left, right = max(map(text_width, names.values())) + 6, WIDTH - 8
    height = min(330.0, max(120.0, 13.0 * len(stations)))
    length_km = abs(stations[-1].km - stations[0].km) or 1
    levels = {row.station: abs(row.km - stations[0].km) / length_km for row in stations}
    y = {station: _TOP + height * level for station, level in levels.items()}

    def x(minutes: float) -> float:
        return left + (right - left) * minutes / DAY_MIN

    sketch = Sketch()
    for row in windows:
        top, bottom = sorted((y[row.from_station], y[row.to_station]))
        for piece in within_day([(row.start_min, 0), (row.end_min, 0)]):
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
        pieces = [
            [(x(minutes), down) for minutes, down in piece]
            for train in trains
            if train.added == added
            for piece in _pieces(train, y)
        ]
        if pieces:
            sketch.lines(pieces, colour, width * thin)
            sketch.line([(key_x, 6), (key_x + 16, 6)], colour, width)
            sketch.text(key_x + 20, 6, label)
            key_x += text_width(label) + 34
    if windows:
        sketch.box(key_x, 2, 16, 8, palette.FILLS[1])
        sketch.text(key_x + 20, 6, locale.say("maintenance window"))
    return sketch.svg(_TOP + height + 25, graph=_for_script(levels, trains, windows, locale))


def _pieces(train: TrainLine, y: Mapping[str, float]) -> Iterator[list[Point]]:
    return within_day(
        [(at, y[row.station]) for row in train.calls for at in (row.arrival_min, row.departure_min)]
    )


def _for_script(
    levels: Mapping[str, float],
    trains: Sequence[TrainLine],
    windows: Sequence[MaintenanceWindowRow],
    locale: Locale,
) -> str:
    """What templates/train_graph.js draws on the screen."""
    places = {station: index for index, station in enumerate(levels)}
    labels = {
        "passenger": locale.say("passenger trains"),
        "freight": locale.say("freight trains"),
        "added": locale.say("added freight trains"),
        "window": locale.say("maintenance window"),
    }
    kinds = [
        "added" if each.added else "passenger" if each.is_passenger else "freight"
        for each in trains
    ]
    key = [
        (kind, label)
        for kind, label in labels.items()
        if kind in kinds or (kind == "window" and windows)
    ]
    if any(train.estimated for train in trains):
        key.append(("estimated", locale.say("estimated times")))
    data = {
        "stations": list(levels.items()),
        "trains": [
            {
                "number": train.number,
                "kind": kind,
                "about": labels[kind]
                if train.added
                else locale.label("train_class", train.train_class),
                "pieces": [
                    [(round(at, 2), round(level, 5)) for at, level in piece]
                    for piece in _pieces(train, levels)
                ],
                "calls": [
                    (
                        places[row.station],
                        whole_minute(row.arrival_min),
                        whole_minute(row.departure_min),
                        int(row.station in train.estimated),
                    )
                    for row in train.calls
                ],
            }
            for train, kind in zip(trains, kinds, strict=True)
        ],
        "windows": [
            (piece[0][0], piece[-1][0], *sorted((levels[row.from_station], levels[row.to_station])))
            for row in windows
            for piece in within_day([(row.start_min, 0), (row.end_min, 0)])
        ],
        "words": {
            "key": key,
            "zoomIn": locale.say("Zoom in"),
            "zoomOut": locale.say("Zoom out"),
            "earlier": locale.say("Earlier hours"),
            "later": locale.say("Later hours"),
            "wholeDay": locale.say("Whole day"),
            "previous": locale.say("Previous train"),
            "next": locale.say("Next train"),
            "help": locale.say(
                "Point at a train to see its times. Zoom with the wheel, two fingers, + and −. "
                "Move by dragging or with the arrow keys. Page Up and Page Down choose a train."
            ),
        },
    }
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"))
