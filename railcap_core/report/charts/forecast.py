"""History, baseline, issued forecasts and capacity on one chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from railcap_core.model.tables.spec import CURRENT, Row
from railcap_core.report.blocks import Chart
from railcap_core.report.chapters.forecast_issues import central_variants, grouped
from railcap_core.report.charts import palette
from railcap_core.report.charts.canvas import drawing, wrap
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_FORECASTS = 4
_MOST_EARLIER_ISSUES = 12
_MOST_SCENARIOS = 6
_HISTORY_YEARS = 15
_LABEL_HEIGHT = 0.05  # of the axes
_STYLES = ((palette.GREEN, "s"), (palette.AMBER, "D"), (palette.GREY, "^"), (palette.BLUE, "v"))


def outlook_chart(view: SectionView, locale: Locale, title: str) -> Chart:
    figures = _figures(view)
    caption = [locale.say("The band holds four outcomes in five if traffic goes on as before.")]
    with drawing(locale, height_mm=88) as canvas:
        axes = canvas.axes(y=locale.say("Freight, Mt a year"))
        history = _draw_history(axes, view, locale)
        _draw_baseline(axes, view, locale, history)
        complete = _draw_forecasts(axes, figures, locale)
        _draw_capacities(axes, view, locale)
        canvas.year_ticks(axes.xaxis)
        canvas.legend()
        if any(len(each) > 1 for each in grouped(figures, "forecast", "issued_on", "year")):
            caption.append(locale.say("An upright bar spans the variants of a forecast."))
        if any(row["carried_mt"] is None for row in history):
            caption.append(locale.say("A hollow point is a part of a year, scaled to the whole."))
        if not complete or len(figures) < len(view.rows("forecast_growth")):
            caption.append(locale.say("Not every forecast is drawn; the workbook has them all."))
        return canvas.chart(title, " ".join(caption))


def _figures(view: SectionView) -> list[Row]:
    """Those for both directions. An addition still to come stands on today's traffic, as it does
    in the reserve."""

    def key(row: Row) -> tuple[Any, ...]:
        return row["forecast"], row["issued_on"], row["variant"], row["year"]

    coming = {
        key(row): row["demand_mt"]
        for row in view.rows("forecast_reserve", basis="additional", latest_issue=True)
        if row["year"] > view.month.year
    }
    return [
        {**row, "forecast_mt": coming.get(key(row), row["forecast_mt"])}
        for row in view.rows("forecast_growth")
        if key(row) in coming or (row["direction"] == "both" and row["forecast_mt"] is not None)
        if row["year"] > view.month.year - _HISTORY_YEARS
    ]


def _column(rows: Sequence[Row], name: str) -> list[float]:
    return [row[name] for row in rows]


def _draw_history(axes: Axes, view: SectionView, locale: Locale) -> list[Row]:
    ahead = _column(view.rows("baseline_years"), "year")
    years = [
        row
        for row in view.rows("yearly_traffic")
        if row["year"] not in ahead and row["year"] > view.month.year - _HISTORY_YEARS
    ]
    style: dict[str, Any] = {"color": palette.INK, "marker": "o", "zorder": 5}
    if years:
        points = _column(years, "year"), _column(years, "annualised_mt")
        axes.plot(*points, label=locale.say("Carried"), **style)
    if partial := [row for row in years if row["carried_mt"] is None]:
        points = _column(partial, "year"), _column(partial, "annualised_mt")
        axes.plot(*points, linestyle="", markerfacecolor=palette.WHITE, **style)
    return years


def _draw_baseline(axes: Axes, view: SectionView, locale: Locale, history: Sequence[Row]) -> None:
    rows = view.rows("baseline_years")
    names = ("baseline_mt", "low80_mt", "high80_mt")
    if history and history[-1]["year"] + 1 == rows[0]["year"] and history[-1]["carried_mt"]:
        rows.insert(0, {**history[-1], **dict.fromkeys(names, history[-1]["carried_mt"])})
    years, middle, low, high = (_column(rows, name) for name in ("year", *names))
    axes.plot(years, middle, color=palette.NAVY, linestyle="--", label=locale.say("Baseline"))
    label = locale.say("Its 80 % interval")
    axes.fill_between(years, low, high, color=palette.PALE, linewidth=0, label=label)


def _draw_forecasts(axes: Axes, figures: Sequence[Row], locale: Locale) -> bool:
    """Returns whether all were drawn."""
    latest = grouped((row for row in figures if row["latest_issue"]), "forecast")
    latest.sort(key=lambda rows: (rows[0]["issued_on"], rows[0]["forecast"]), reverse=True)
    for rows, (colour, marker) in zip(latest, _STYLES[:_MOST_FORECASTS], strict=False):
        spans = [_column(each, "forecast_mt") for each in grouped(rows, "year")]
        years = sorted(set(_column(rows, "year")))
        axes.vlines(years, list(map(min, spans)), list(map(max, spans)), colour, linewidth=1.2)
        label = locale.say(
            "{forecast}, issued {day}",
            forecast=wrap(rows[0]["forecast"], 32, lines=1),
            day=rows[0]["issued_on"],
        )
        lines = _lines([rows])
        axes.plot(*lines, color=colour, marker=marker, linewidth=1, label=label, zorder=4)
    earlier = grouped((row for row in figures if not row["latest_issue"]), "issued_on", "forecast")
    if earlier:
        lines = _lines(earlier[-_MOST_EARLIER_ISSUES:])
        label = locale.say("Earlier issues")
        axes.plot(*lines, color=palette.GREY, marker=".", markersize=3, linewidth=0.6, label=label)
    return len(latest) <= _MOST_FORECASTS and len(earlier) <= _MOST_EARLIER_ISSUES


def _lines(issues: Sequence[Sequence[Row]]) -> tuple[list[float], list[float]]:
    """The central variants of the issues as one path, broken between them."""
    years: list[float] = []
    tonnes_mt: list[float] = []
    for rows in issues:
        for variant in grouped(central_variants(rows, "forecast_mt"), "variant"):
            years += [*_column(variant, "year"), math.nan]
            tonnes_mt += [*_column(variant, "forecast_mt"), math.nan]
    return years, tonnes_mt


def _draw_capacities(axes: Axes, view: SectionView, locale: Locale) -> None:
    """Lines named at the right edge, each name clear of the one below."""
    shown = view.scenarios[:_MOST_SCENARIOS]
    rows = [row for name in shown if (row := view.row("capacity_risk", scenario=name))]
    top = 1.06 * max([axes.dataLim.y1, *_column(rows, "limit_mt")]) or 1.0
    axes.set_ylim(0, top)
    height = 0.0
    for row in sorted(rows, key=lambda row: row["limit_mt"]):
        today = row["scenario"] == CURRENT
        colour = palette.RED if today else palette.GREY
        legend = locale.say("Capacity today") if today else locale.say("Capacity of a scenario")
        if row["limit_mt"] < row["carrying_mt"]:
            legend = locale.say("{capacity}, at today's split of directions", capacity=legend)
        dashes, width = ("-", 1.2) if today else (":", 0.8)
        axes.axhline(row["limit_mt"], color=colour, label=legend, zorder=2, ls=dashes, lw=width)
        height = max(row["limit_mt"] / top, height + _LABEL_HEIGHT)
        name = wrap(locale.label("scenario", row["scenario"]), 20, lines=1)
        text = f"{locale.number(row['limit_mt'], 1)} {name}"
        axes.text(1.008, height, text, color=colour, va="center", transform=axes.transAxes)
