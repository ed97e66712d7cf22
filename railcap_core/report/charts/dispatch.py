"""Wagons collecting and trains leaving, and the decision chart for the yard's wall."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from railcap_core.common.messages import Message
from railcap_core.model.tables.dispatch_results import (
    DecisionChartRow,
    DispatchTrainRow,
    LocomotivePerformanceRow,
    YardStockRow,
)
from railcap_core.report.blocks import Chart
from railcap_core.report.charts import palette
from railcap_core.report.charts.plot import Plot, side_by_side
from railcap_core.report.charts.series import Style
from railcap_core.report.charts.sketch import WIDTH, Sketch, text_width, ticks
from railcap_core.report.words.labels import LABELS
from railcap_core.report.words.locale import Locale

ACTIONS = LABELS["action"]
_LETTERS = {"district": Message("D"), "pickup": Message("P"), "mixed": Message("M")}
_FILLS = dict(zip(("wait", "mixed", "district", "pickup"), palette.FILLS, strict=True))
_MOST_DAY_LABELS = 8


def letters(locale: Locale) -> str:
    return "; ".join(
        f"{locale.text(letter)}: {locale.text(ACTIONS[kind])}" for kind, letter in _LETTERS.items()
    )


def stock_chart(
    stock: Sequence[YardStockRow], trains: Sequence[DispatchTrainRow], locale: Locale
) -> str:
    left, right, top, bottom = 24.0, WIDTH - 14, 34.0, 140.0
    start, end = (
        stock[0].changed_at,
        max(stock[-1].changed_at, stock[0].changed_at + timedelta(hours=1)),
    )
    waiting = [row.pickup_wagons + row.district_wagons for row in stock]
    scale = ticks(max(1, *waiting), 4)

    def x(moment: datetime) -> float:
        return float(left + (right - left) * (moment - start) / (end - start))

    def y(wagons: float) -> float:
        return bottom - (bottom - top) * wagons / scale[-1]

    sketch = Sketch()
    for wagons in scale:
        sketch.line([(left, y(wagons)), (right, y(wagons))], palette.RULE, 0.5)
        sketch.text(left - 4, y(wagons), locale.number(wagons), align=1, colour=palette.GREY)
    key_x = left
    layers = (
        (waiting, palette.LIGHT, locale.say("district wagons")),
        ([row.pickup_wagons for row in stock], palette.NAVY, locale.say("pickup wagons")),
    )
    for counts, fill, label in layers:
        outline = [(left, bottom)]
        for row, count in zip(stock, counts, strict=True):
            outline += [
                (x(row.changed_at), outline[-1][1]),
                (x(row.changed_at), y(count)),
            ]
        sketch.areas([[*outline, (right, outline[-1][1]), (right, bottom)]], fill)
        sketch.box(key_x, 2, 16, 8, fill)
        sketch.text(key_x + 20, 6, label)
        key_x += text_width(label) + 34
    free_x = 0.0
    for train in (row for row in trains if row.departed_at > start):
        at = x(train.departed_at)
        sketch.line([(at, top - 5), (at, bottom)], palette.INK, 0.5, "2 2")
        free_x = max(at, free_x + 8)
        sketch.text(free_x, top - 11, locale.text(_LETTERS[train.action]), align=0.5, bold=True)
    days = [
        datetime.combine(start.date(), time()) + timedelta(day)
        for day in range(1, (end.date() - start.date()).days + 1)
    ]
    for day in days[:: 1 + len(days) // _MOST_DAY_LABELS] or [start]:
        sketch.line([(x(day), bottom), (x(day), bottom + 3)], palette.GREY, 0.5)
        sketch.text(
            min(max(x(day), 30), WIDTH - 30),
            bottom + 10,
            locale.date(day.date()),
            align=0.5,
            colour=palette.GREY,
        )
    return sketch.svg(bottom + 17)


def decision_chart(cells: Sequence[DecisionChartRow], locale: Locale) -> str:
    most = max(row.pickup_wagons for row in cells)
    left, top, side = 34.0, 44.0, WIDTH - 60
    pitch = side / (most + 1)

    def x(district: float) -> float:
        return float(left + pitch * (district + 0.5))

    def y(pickup: float) -> float:
        return float(top + side - pitch * (pickup + 0.5))

    sketch = Sketch()
    key_x = left
    for action, fill in _FILLS.items():
        own = [row for row in cells if row.action == action]
        corners = [
            [(x(row.district_from - 0.5), y(row.pickup_wagons + down)) for down in (-0.5, 0.5)]
            + [(x(row.district_to + 0.5), y(row.pickup_wagons + down)) for down in (0.5, -0.5)]
            for row in own
        ]
        if own:
            sketch.areas(corners, fill)
            sketch.box(key_x, 2, 18, 12, fill, palette.GREY)
            sketch.text(key_x + 23, 8, locale.text(ACTIONS[action]), bold=True)
            key_x += text_width(locale.text(ACTIONS[action]), bold=True) + 40
    marks = range(0, most + 1, 1 if most <= 20 else 5 if most <= 100 else 10)
    grid = [[(x(n), top), (x(n), top + side)] for n in marks] + [
        [(left, y(n)), (left + side, y(n))] for n in marks
    ]
    sketch.lines(grid, palette.GREY, 0.3)
    for wagons in marks:
        sketch.text(x(wagons), top + side + 9, str(wagons), align=0.5)
        sketch.text(left - 5, y(wagons), str(wagons), align=1)
    sketch.text(0, top - 11, locale.say("Pickup wagons waiting"), bold=True)
    sketch.text(
        left + side / 2,
        top + side + 23,
        locale.say("District wagons waiting"),
        align=0.5,
        bold=True,
    )
    return sketch.svg(top + side + 30)


def performance_chart(rows: Sequence[LocomotivePerformanceRow], locale: Locale) -> Chart:
    full = next(row for row in rows if not row.distance_pct and not row.wagons_short)
    plot = Plot(
        locale.say("Wagons in a district train"),
        title=locale.say("A locomotive's gross tonne-kilometres a day, thousands"),
        x_is_whole=True,
    )
    for index, pct in enumerate(sorted({row.distance_pct for row in rows}, key=abs)):
        own = sorted((row for row in rows if row.distance_pct == pct), key=lambda r: r.wagons)
        plot.add(
            [[(row.wagons, row.productivity_tkm / 1000) for row in own]],
            Style(palette.GREY if pct else palette.NAVY, dash=palette.DASHES[index]),
            locale.say("{km:.0f} km a day", km=own[0].daily_km),
        )
    return Chart(
        locale.say(
            "Each missing wagon costs {share:.1f} % of a locomotive's performance",
            share=100 / full.wagons,
        ),
        side_by_side([plot], 55, locale),
        locale.say(
            "A full train of the month's wagons weighs {weight:.0f} t. The broken lines "
            "are for a longer and a shorter daily distance.",
            weight=full.gross_t,
        ),
    )
