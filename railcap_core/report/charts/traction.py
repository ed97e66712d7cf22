"""The weight curve: weight times speed, and carrying capacity, against train weight."""

from railcap_core.model.directions import Direction
from railcap_core.model.tables.traction_results import (
    BestWeightRow,
    WeightCurveRow,
)
from railcap_core.report.blocks import Chart
from railcap_core.report.charts import palette
from railcap_core.report.charts.plot import Plot, side_by_side
from railcap_core.report.charts.series import Style
from railcap_core.report.words.locale import Locale

# Each panel is named by the criterion whose choice is ringed in it.
_PANELS = ("weight_speed", "carrying_capacity")
_CURVES = (
    Style(palette.NAVY, marker="dot", radius=1.8),
    Style(palette.GREY, dash=palette.DASHES[1], marker="square", radius=1.8),
)
_CROSS = Style(palette.RED, 0, marker="cross", radius=3.5)
_RING = Style(palette.RED, 0, marker="ring", radius=4.8)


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
    plots = []
    for title, criterion in zip(titles, shown, strict=False):
        plot = Plot(locale.say("Gross train weight, t"), title=title, margins=(0.08, 0.16))
        plots.append(plot)
        over: list[tuple[float, float]] = []
        for style, (direction, label) in zip(_CURVES, labels.items(), strict=True):
            rows = [r for r in curve if r.direction == direction and r.gross_t]
            points = _points(rows, criterion)
            plot.add([sorted(points.items())], style, label)
            over += _points([row for row in rows if not row.within_limit], criterion).items()
            if points and criterion in best and (gross_t := best[criterion].weight_t(direction)):
                plot.add([[(gross_t, points[gross_t])]], _RING)
                plot.label(
                    gross_t, points[gross_t], locale.number(gross_t, 0), 0.5, palette.INK, bold=True
                )
        plot.add([over], _CROSS, locale.say("Over the weight limit"))
    svg = side_by_side(plots, 66, locale)
    return Chart(_title(curve, best, locale), svg, _caption(len(shown) > 1, locale))


def _points(rows: list[WeightCurveRow], criterion: str) -> dict[float, float]:
    if criterion == "weight_speed":
        return {row.gross_t: row.weight_speed_tkm_h / 1000 for row in rows}
    return {row.gross_t: row.carrying_mt for row in rows if row.carrying_mt is not None}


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
