"""The weight curve: weight times speed, and carrying capacity, against train weight."""

from __future__ import annotations

from typing import TYPE_CHECKING

from railcap_core.model.directions import Direction
from railcap_core.model.tables.traction_results import (
    BestWeightRow,
    WeightCurveRow,
)
from railcap_core.report.blocks import Chart
from railcap_core.report.charts import palette
from railcap_core.report.charts.canvas import drawing
from railcap_core.report.words.locale import Locale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each panel is named by the criterion whose choice is ringed in it.
_PANELS = ("weight_speed", "carrying_capacity")
_COLOURS = (palette.NAVY, palette.GREY)


def weight_chart(
    curve: list[WeightCurveRow], best: dict[str, BestWeightRow], locale: Locale
) -> Chart:
    shown = _PANELS if "carrying_capacity" in best else _PANELS[:1]
    titles = (
        locale.say("Weight × speed, thousand t·km/h"),
        locale.say("Carrying capacity, Mt a year"),
    )
    labels: dict[Direction, str] = {
        "even": locale.say("Even trains"),
        "odd": locale.say("Odd trains"),
    }
    with drawing(locale, height_mm=66) as canvas:
        panels = canvas.panels(len(shown), x=locale.say("Gross train weight, t"))
        for axes, title, criterion in zip(panels, titles, shown, strict=False):
            axes.set_title(title)
            axes.margins(x=0.08, y=0.16)
            for index, (direction, label) in enumerate(labels.items()):
                rows = [r for r in curve if r.direction == direction and r.gross_t]
                points = _points(rows, criterion)
                if not points:
                    continue
                _draw_curve(axes, points, index, label)
                over = _points([row for row in rows if not row.within_limit], criterion)
                _cross_out(axes, over, locale)
                if criterion in best and (gross_t := best[criterion].weight_t(direction)):
                    _ring(axes, gross_t, points[gross_t], locale)
        canvas.legend()
        return canvas.chart(_title(curve, best, locale), _caption(len(shown) > 1, locale))


def _points(rows: list[WeightCurveRow], criterion: str) -> dict[float, float]:
    if criterion == "weight_speed":
        return {row.gross_t: row.weight_speed_tkm_h / 1000 for row in rows}
    return {row.gross_t: row.carrying_mt for row in rows if row.carrying_mt is not None}


def _draw_curve(axes: Axes, points: dict[float, float], index: int, label: str) -> None:
    weights_t = sorted(points)
    axes.plot(
        weights_t,
        [points[each] for each in weights_t],
        color=_COLOURS[index],
        linestyle=palette.DASHES[index],
        marker=palette.MARKERS[index],
        markersize=3,
        label=label,
    )


def _cross_out(axes: Axes, points: dict[float, float], locale: Locale) -> None:
    if points:
        label = locale.say("Over the weight limit")
        values = list(points.values())
        axes.plot(list(points), values, "x", color=palette.RED, markersize=7, label=label)


def _ring(axes: Axes, gross_t: float, value: float, locale: Locale) -> None:
    axes.plot([gross_t], [value], "o", color=palette.RED, markersize=9, markerfacecolor="none")
    axes.annotate(
        locale.number(gross_t, 0),
        (gross_t, value),
        xytext=(0, 7),
        textcoords="offset points",
        ha="center",
        fontweight="bold",
    )


def _title(curve: list[WeightCurveRow], best: dict[str, BestWeightRow], locale: Locale) -> str:
    row = best.get("carrying_capacity") or best.get("weight_speed")
    if row is None:
        return locale.say("No train that was tried is within the weight limits")
    if any(
        each.within_limit and each.gross_t > best_t
        for each in curve
        if (best_t := row.weight_t(each.direction))
    ):
        return locale.say("The heaviest train is not the best: it loses too much speed")
    return locale.say("Every added tonne pays, up to the heaviest train allowed or tried")


def _caption(with_capacity: bool, locale: Locale) -> str:
    if not with_capacity:
        return locale.say("Rings mark the best weights.")
    return locale.say(
        "Rings mark the best weights. On the right, the other direction keeps its best weight, "
        "and the curve drops wherever slower trains cost a whole pair a day."
    )
