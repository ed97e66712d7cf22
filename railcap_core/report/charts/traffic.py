"""A column for each month of the statistics."""

from collections.abc import Sequence
from datetime import date

from railcap_core.common.months import add_months, month_range
from railcap_core.model.directions import Direction, by_direction
from railcap_core.model.tables.capacity import (
    MonthlyUtilisationRow,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.sketch import WIDTH, Sketch, text_width, ticks
from railcap_core.report.words.locale import Locale

_LEFT, _TOP, _FOOT = 30.0, 22.0, 132.0
_DOTS = by_direction(palette.INK, palette.WHITE)


def month_chart(
    rows: Sequence[MonthlyUtilisationRow], locale: Locale, in_tonnes: bool = False
) -> str:
    """Utilisation, or tonnes where there is no capacity to set them against."""
    last = rows[-1].traffic_month
    months = month_range(min(rows[0].traffic_month, add_months(last, -11)), last)
    pitch = (WIDTH - _LEFT) / len(months)
    middles = {month: _LEFT + pitch * (index + 0.5) for index, month in enumerate(months)}
    values = [(row.net_t or 0) / 1000 if in_tonnes else row.utilisation_pct or 0 for row in rows]
    dots = [
        (row.traffic_month, way, pct)
        for row in rows
        for way in _DOTS
        if (pct := by_direction(row.utilisation_even_pct, row.utilisation_odd_pct)[way]) is not None
    ]
    scale = ticks(max(*values, *(pct for *_, pct in dots), 0 if in_tonnes else 100))

    def at(value: float) -> float:
        return _FOOT - value / scale[-1] * (_FOOT - _TOP)

    sketch = Sketch()
    unit = locale.say("Thousand tonnes") if in_tonnes else locale.say("Utilisation, %")
    sketch.text(0, 6, unit, colour=palette.GREY)
    for value in scale:
        sketch.line([(_LEFT, at(value)), (WIDTH, at(value))], palette.RULE, 0.5)
        sketch.text(_LEFT - 4, at(value), locale.number(value), align=1, colour=palette.GREY)
    for row, value in zip(rows, values, strict=True):
        fill = palette.PALE if row.illustrative else palette.BLUE
        x = middles[row.traffic_month] - pitch * 0.36
        sketch.box(x, at(value), pitch * 0.72, _FOOT - at(value), fill, palette.BLUE)
    for month, way, pct in dots:
        sketch.dot(middles[month], at(pct), 2, _DOTS[way])
    if not in_tonnes:
        sketch.line([(_LEFT, at(100)), (WIDTH, at(100))], palette.RED, 1.1)
    _name_months(sketch, middles, locale)
    _legend(sketch, rows, {way for _, way, _ in dots}, not in_tonnes, locale)
    return sketch.svg(_FOOT + 25)


def _name_months(sketch: Sketch, middles: dict[date, float], locale: Locale) -> None:
    sketch.line([(_LEFT, _FOOT), (WIDTH, _FOOT)], palette.GREY)
    step = 1 if len(middles) <= 15 else 3
    shown = [month for month in middles if (month.month - 1) % step == 0]
    for month in shown:
        name = locale.month_name(month)
        x = min(middles[month], WIDTH - 12)
        sketch.text(x, _FOOT + 8, name, align=0.5, colour=palette.GREY)
        if month.month == 1 or month == shown[0]:
            sketch.text(x, _FOOT + 18, str(month.year), align=0.5)


def _legend(
    sketch: Sketch,
    rows: Sequence[MonthlyUtilisationRow],
    ways: set[Direction],
    has_limit: bool,
    locale: Locale,
) -> None:
    """Laid out from the right."""
    x = WIDTH

    def entry(label: str) -> float:
        nonlocal x
        x -= text_width(label) + 26
        sketch.text(x + 26, 6, label)
        return x + 17

    if has_limit:
        middle = entry(locale.say("capacity"))
        sketch.line([(middle - 6, 6), (middle + 6, 6)], palette.RED, 1.1)
    for way in sorted(ways, reverse=True):
        sketch.dot(entry(locale.label("direction", way)) + 2, 6, 2, _DOTS[way])
    if any(row.illustrative for row in rows):
        sketch.box(entry(locale.say("illustrative")) - 2, 2.5, 7, 7, palette.PALE, palette.BLUE)
        if not all(row.illustrative for row in rows):
            sketch.box(entry(locale.say("reported")) - 2, 2.5, 7, 7, palette.BLUE, palette.BLUE)
