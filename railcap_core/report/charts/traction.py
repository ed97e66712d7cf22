"""The weight curve: weight times speed, and carrying capacity, against train weight."""

from __future__ import annotations

from typing import TYPE_CHECKING

from railcap_core.model.tables.spec import Row
from railcap_core.report.blocks import Chart
from railcap_core.report.charts import palette
from railcap_core.report.charts.canvas import drawing
from railcap_core.report.words.locale import Locale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The column drawn in each panel, its scale, and the criterion whose choice is ringed.
_PANELS = (("weight_speed_tkm_h", 1000, "weight_speed"), ("carrying_mt", 1, "carrying_capacity"))
_COLOURS = (palette.NAVY, palette.GREY)


def weight_chart(curve: list[Row], best: dict[str, Row], locale: Locale) -> Chart:
    shown = _PANELS if "carrying_capacity" in best else _PANELS[:1]
    titles = (
        locale.say("Weight × speed, thousand t·km/h"),
        locale.say("Carrying capacity, Mt a year"),
    )
    labels = {"even": locale.say("Even trains"), "odd": locale.say("Odd trains")}
    with drawing(locale, height_mm=66) as canvas:
        panels = canvas.panels(len(shown), x=locale.say("Gross train weight, t"))
        for axes, title, (column, scale, criterion) in zip(panels, titles, shown, strict=False):
            axes.set_title(title)
            axes.margins(x=0.08, y=0.16)
            for index, (direction, label) in enumerate(labels.items()):
                rows = [r for r in curve if r["direction"] == direction and r["gross_t"]]
                points = {r["gross_t"]: r[column] / scale for r in rows if r[column] is not None}
                if not points:
                    continue
                _draw_curve(axes, points, index, label)
                over = {r["gross_t"]: r[column] / scale for r in rows if not r["within_limit"]}
                _cross_out(axes, over, locale)
                if criterion in best and (gross_t := best[criterion][f"weight_{direction}_t"]):
                    _ring(axes, gross_t, points[gross_t], locale)
        canvas.legend()
        return canvas.chart(_title(curve, best, locale), _caption(len(shown) > 1, locale))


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


def _title(curve: list[Row], best: dict[str, Row], locale: Locale) -> str:
    row = best.get("carrying_capacity") or best.get("weight_speed")
    if row is None:
        return locale.say("No train that was tried is within the weight limits")
    if any(
        each["within_limit"] and each["gross_t"] > row[f"weight_{each['direction']}_t"]
        for each in curve
        if row[f"weight_{each['direction']}_t"]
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
