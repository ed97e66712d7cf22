"""The train graph in the form of 1520 mm offices (график движения поездов), on A3 sheets."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from railcap_core.model.tables.capacity import SectionStationRow
from railcap_core.model.tables.infrastructure import BLOCK_POST, HALT
from railcap_core.model.tables.timetable import MaintenanceWindowRow
from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import SIZE, Points, Sketch, fit, text_width
from railcap_core.report.charts.train_lines import Point, TrainLine, whole_minute, within_day
from railcap_core.report.words.locale import Locale
from railcap_core.studies.capacity.formulas import DAY_MIN

_WIDTH, _HEIGHT = 1190.0, 841.0
_MARGIN, _LEFT, _RIGHT, _TOP, _BOTTOM = 24.0, 128.0, 1164.0, 92.0, 764.0
_MOST_STRETCHES = 20
_LEAST_STRETCH = 28.0  # room for a train's number
_LEAST_GAP = 5.7  # between following trains, for their figures
_SHEET_HOURS = (24, 12, 8, 6, 4, 3)
_DIGIT_SIZE, _DIGIT_WIDTH, _NUMBER_SIZE = 5.5, 3.4, 6.0
_GRID, _BLACK, _RED = "#7fb08f", "#000000", "#d01818"
_ADDED, _ESTIMATED = "5 1.6", "1.2 1.2"


@dataclass(frozen=True)
class _Frame:
    """The hours and the stations of one sheet."""

    start_min: int
    end_min: int
    y: dict[str, float]

    def x(self, minutes: float) -> float:
        share = (minutes - self.start_min) / (self.end_min - self.start_min)
        return _LEFT + (_RIGHT - _LEFT) * share

    def cut(self, start: Point, end: Point) -> Iterator[Points]:
        """The parts of a straight line that fall in these hours, on any day."""
        for piece in within_day([start, end]):
            (early, here), (late, there) = piece[0], piece[-1]
            first, last = max(early, self.start_min), min(late, self.end_min)
            if first < last:
                slope = (there - here) / (late - early)
                yield [(self.x(at), here + slope * (at - early)) for at in (first, last)]
            elif early == late and here != there and self.start_min <= early < self.end_min:
                yield [(self.x(early), here), (self.x(early), there)]


def graph_sheets(
    title: str,
    subtitle: str,
    stations: Sequence[SectionStationRow],
    trains: Sequence[TrainLine],
    windows: Sequence[MaintenanceWindowRow],
    locale: Locale,
    illustrative: bool,
) -> list[str]:
    """An SVG for each sheet. ``stations`` are in the even direction, which is drawn upwards."""
    span_min = 60 * _sheet_hours(trains)
    parts = [
        (part, _Frame(start, start + span_min, _levels(part)))
        for part in _parts(stations[::-1])
        for start in range(0, int(DAY_MIN), span_min)
    ]
    sheets = []
    for number, (part, frame) in enumerate(parts, 1):
        sketch = Sketch()
        place = locale.say("Sheet {number} of {count}", number=number, count=len(parts))
        place += f" · {frame.start_min // 60:02d}:00–{frame.end_min // 60:02d}:00"
        _heading(sketch, title, subtitle, place)
        if illustrative:
            mark = locale.say("Illustrative figures")
            sketch.text(_RIGHT, 34, mark, align=1, colour=_RED, bold=True, size=13)
        _windows(sketch, frame, windows)
        _grid(sketch, frame, part, locale)
        _paths(sketch, frame, trains)
        _minutes(sketch, frame, trains)
        _legend(sketch, locale)
        sheets.append(sketch.svg(_HEIGHT, _WIDTH))
    return sheets


def _sheet_hours(trains: Sequence[TrainLine]) -> int:
    """The most hours at which all but a few following trains leave room for their figures."""
    departures = defaultdict(list)
    for train in trains:
        for row in train.calls[:-1]:
            departures[row.station, row.direction].append(row.departure_min % DAY_MIN)
    gaps = [late - early for each in departures.values() for early, late in pairwise(sorted(each))]
    allowed = max(len(gaps) / 10, 2 * len(departures))
    for hours in _SHEET_HOURS:
        # The whole day on one sheet is worth some crowding. A divided day is not.
        least_min = _LEAST_GAP * (1 if hours == 24 else 2) * 60 * hours / (_RIGHT - _LEFT)
        if sum(gap < least_min for gap in gaps) <= allowed:
            break
    return hours


def _parts(stations: Sequence[SectionStationRow]) -> list[Sequence[SectionStationRow]]:
    """Equal parts of a long line. Neighbours share a station."""
    stretches = len(stations) - 1
    count = max(1, math.ceil(stretches / _MOST_STRETCHES))
    ends = [stretches * part // count for part in range(count + 1)]
    return [stations[first : last + 1] for first, last in pairwise(ends)]


def _levels(stations: Sequence[SectionStationRow]) -> dict[str, float]:
    """By km, except that a very short stretch is widened."""
    lengths_km = [abs(far.km - near.km) or 1e-3 for near, far in pairwise(stations)]
    room, rest_km, scale = _BOTTOM - _TOP, sum(lengths_km), 0.0
    for km in sorted(lengths_km):
        scale = room / rest_km
        if km * scale >= _LEAST_STRETCH:
            break
        room, rest_km = room - _LEAST_STRETCH, rest_km - km
    levels = [_TOP]
    for km in lengths_km:
        levels.append(levels[-1] + max(_LEAST_STRETCH, km * scale))
    return {row.station: level for row, level in zip(stations, levels, strict=True)}


def _heading(sketch: Sketch, title: str, subtitle: str, place: str) -> None:
    sketch.text(_MARGIN, 34, fit(title, 900 * SIZE / 16, 1, True)[0], bold=True, size=16)
    sketch.text(_MARGIN, 53, fit(subtitle, 900 * SIZE / 9, 1)[0], size=9)
    sketch.text(_RIGHT, 53, place, align=1, size=9)


def _windows(sketch: Sketch, frame: _Frame, windows: Sequence[MaintenanceWindowRow]) -> None:
    for row in windows:
        if row.from_station in frame.y and row.to_station in frame.y:
            top, bottom = sorted((frame.y[row.from_station], frame.y[row.to_station]))
            for (left, _), (right, _) in frame.cut((row.start_min, 0), (row.end_min, 0)):
                sketch.box(left, top, right - left, bottom - top, palette.RULE)


def _grid(
    sketch: Sketch, frame: _Frame, stations: Sequence[SectionStationRow], locale: Locale
) -> None:
    marks = range(frame.start_min, frame.end_min + 1, 10)
    for past, width, dash in (((10, 20, 40, 50), 0.25, ""), ((30,), 0.5, "4 3"), ((0,), 1.1, "")):
        across = [frame.x(at) for at in marks if at % 60 in past]
        sketch.lines(([(x, _TOP), (x, _BOTTOM)] for x in across), _GRID, width, dash)
    for at in marks[::6]:
        for y in (_TOP - 15, _BOTTOM + 15):
            sketch.text(frame.x(at), y, str(at // 60), align=0.5, bold=True, size=9)
    sketch.text(_MARGIN, _TOP - 18, locale.unit("km"), colour=palette.GREY, size=7)
    for row in stations:
        y, is_station = frame.y[row.station], row.kind not in (HALT, BLOCK_POST)
        sketch.line([(_LEFT, y), (_RIGHT, y)], _GRID, 0.9 if is_station else 0.4)
        sketch.text(_MARGIN, y, locale.number(row.km, 1), colour=palette.GREY, size=7)
        name = fit(row.station, 78, 3, is_station)
        for index, words in enumerate(name):
            level = y + 8 * (index - (len(name) - 1) / 2)
            sketch.text(_LEFT - 6, level, words, align=1, bold=is_station, size=7)


def _pen(is_passenger: bool) -> tuple[str, float]:
    """The width tells them apart on a black and white printer."""
    return (_RED, 1.4) if is_passenger else (_BLACK, 0.6)


def _paths(sketch: Sketch, frame: _Frame, trains: Sequence[TrainLine]) -> None:
    for train in trains:
        colour, width = _pen(train.is_passenger)
        calls = [row for row in train.calls if row.station in frame.y]
        runs: defaultdict[str, list[Points]] = defaultdict(list)
        legs: list[Points] = []
        for row in calls:
            y = frame.y[row.station]
            runs[""] += frame.cut((row.arrival_min, y), (row.departure_min, y))
        for near, far in pairwise(calls):
            is_estimated = not train.estimated.isdisjoint((near.station, far.station))
            start = near.departure_min, frame.y[near.station]
            pieces = list(frame.cut(start, (far.arrival_min, frame.y[far.station])))
            runs[_ADDED if train.added else _ESTIMATED if is_estimated else ""] += pieces
            legs += pieces
        for dash, pieces in runs.items():
            if pieces:
                sketch.lines(pieces, colour, width, dash)
        _numbers(sketch, fit(train.number, 64, 1)[0], legs, colour)


def _numbers(sketch: Sketch, number: str, legs: list[Points], colour: str) -> None:
    """Above the line, on the train's first and last stretch of this sheet."""
    roomy = [leg for leg in legs if math.dist(*leg) >= _LEAST_STRETCH - 1] or legs
    length = text_width(number) * _NUMBER_SIZE / SIZE
    for (x, y), (far_x, far_y) in roomy[:1] + roomy[1:][-1:]:
        angle = math.atan2(far_y - y, far_x - x)
        # Off the middle, so that the numbers of opposing trains stand at different heights.
        leg = math.hypot(far_x - x, far_y - y)
        along = min(leg / 2, max(leg / 4, length / 2 + 8))
        sketch.text(
            x + along * math.cos(angle) + 3.6 * math.sin(angle),
            y + along * math.sin(angle) - 3.6 * math.cos(angle),
            number,
            align=0.5,
            colour=colour,
            size=_NUMBER_SIZE,
            turn=math.degrees(angle),
        )


def _minutes(sketch: Sketch, frame: _Frame, trains: Sequence[TrainLine]) -> None:
    """The last digit, in the obtuse angle of line and station. Passing counts as departure."""
    rows = defaultdict(list)
    for train in trains:
        colour, _ = _pen(train.is_passenger)
        for row in train.calls:
            if row.station not in frame.y:
                continue
            down = 1 if row.direction == "odd" else -1
            events = [(row.arrival_min, -1), (row.departure_min, 1)]
            if row.arrival_min == row.departure_min:
                events = events[:1] if row is train.calls[-1] else events[1:]
            for minutes, leaving in events:
                if frame.start_min <= minutes % DAY_MIN < frame.end_min:
                    x = frame.x(minutes % DAY_MIN)
                    figure = x, x - 2.6 * leaving, str(whole_minute(minutes) % 10), colour
                    rows[frame.y[row.station] + 3.6 * down * leaving].append(figure)
    for y, figures in rows.items():
        figures.sort()
        places = _apart([wanted for _, wanted, _, _ in figures])
        # White behind each digit, where another train or the grid would strike it out.
        corners = ((-1.6, -2.4), (1.6, -2.4), (1.6, 2.4), (-1.6, 2.4))
        sketch.areas(([(x + dx, y + dy) for dx, dy in corners] for x in places), palette.WHITE)
        for x, (_, _, digit, colour) in zip(places, figures, strict=True):
            sketch.text(x, y, digit, align=0.5, colour=colour, size=_DIGIT_SIZE)


def _apart(wanted: list[float]) -> list[float]:
    """The nearest places at which the digits keep their order and do not touch.

    >>> [round(x, 1) for x in _apart([10, 10, 30])]
    [8.3, 11.7, 30.0]
    """
    groups: list[tuple[float, int]] = []  # the first digit's place, and how many follow closely
    for left in wanted:
        count = 1
        while groups and groups[-1][0] + groups[-1][1] * _DIGIT_WIDTH > left:
            before, more = groups.pop()
            left = (before * more + (left - more * _DIGIT_WIDTH) * count) / (more + count)
            count += more
        groups.append((left, count))
    return [left + index * _DIGIT_WIDTH for left, count in groups for index in range(count)]


def _legend(sketch: Sketch, locale: Locale) -> None:
    x, y = _LEFT, _BOTTOM + 36
    for is_passenger, dash, label in (
        (True, "", locale.say("passenger trains")),
        (False, "", locale.say("freight trains")),
        (False, _ADDED, locale.say("added freight trains")),
        (True, _ESTIMATED, locale.say("estimated times")),
    ):
        sketch.line([(x, y), (x + 28, y)], *_pen(is_passenger), dash)
        sketch.text(x + 33, y, label)
        x += text_width(label) + 55
    sketch.box(x, y - 5, 28, 10, palette.RULE)
    sketch.text(x + 33, y, locale.say("maintenance window"))
    note = locale.say(
        "Odd trains run downwards. A figure at a station is the last digit of the minute of "
        "arrival, departure or passing."
    )
    sketch.text(_LEFT, y + 14, note, colour=palette.GREY)
