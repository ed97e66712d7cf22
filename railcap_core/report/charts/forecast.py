"""History, baseline, issued forecasts and capacity on one chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from railcap_core.model.directions import Direction, by_direction
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    MonthlyUtilisationRow,
    UtilisationRow,
)
from railcap_core.model.tables.forecast import (
    BaselineYearRow,
    ForecastGrowthRow,
    YearlyTrafficRow,
)
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import ForecastVerdictRow
from railcap_core.report.blocks import Chart
from railcap_core.report.chapters.forecast_issues import (
    central_variants,
    grouped,
    variant_key,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.canvas import drawing, wrap
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.studies.network.corridors import ForecastYear
from railcap_core.studies.verdict.standing import Standing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_FORECASTS = 4
_MOST_EARLIER_ISSUES = 12
_MOST_SCENARIOS = 6
_HISTORY_YEARS = 15
_LABEL_HEIGHT = 0.05  # of the axes
_STYLES = ((palette.GREEN, "s"), (palette.AMBER, "D"), (palette.GREY, "^"), (palette.BLUE, "v"))


class _Point(NamedTuple):
    """An issued figure as it is drawn."""

    forecast: str
    issued_on: date
    variant: str
    year: int
    forecast_mt: float
    latest_issue: bool


def forecast_chart(view: SectionView, locale: Locale, title: str) -> Chart:
    """In the direction that the verdict is of, where it names one."""
    standing = Standing(view.results)
    judged = standing.ahead() or standing.today()
    way = judged.direction if judged else None
    figures = _figures_one_way(view, way) if way else _figures(view)
    caption = [locale.say("The band holds four outcomes in five if traffic goes on as before.")]
    with drawing(locale, height_mm=88) as canvas:
        unit = locale.say("Freight, Mt a year")
        if way:
            unit = locale.say("Freight in the {direction} direction, Mt a year", direction=way)
            caption.append(
                locale.say(
                    "The chart shows the direction that decides the verdict. Its baseline is "
                    "today's share of the whole."
                )
            )
        axes = canvas.axes(y=unit)
        history = _draw_history(axes, view, way, locale)
        _draw_baseline(axes, view, _share_today(view, way), locale, history)
        _draw_present_rate(axes, view, way, locale)
        complete = _draw_forecasts(axes, figures, locale)
        _draw_capacities(axes, view, way, locale)
        canvas.year_ticks(axes.xaxis)
        canvas.legend()
        if len({(row.forecast, row.issued_on, row.year) for row in figures}) < len(figures):
            caption.append(locale.say("An upright bar spans the variants of a forecast."))
        if any(row.carried_mt is None for row in history):
            caption.append(locale.say("A hollow point is a part of a year, scaled to the whole."))
        if not complete or len(figures) < len(
            {ForecastYear.of(r) for r in view.rows(ForecastGrowthRow)}
        ):
            caption.append(locale.say("Not every forecast is drawn; the workbook has them all."))
        return canvas.chart(title, " ".join(caption))


def _figures(view: SectionView) -> list[_Point]:
    """Those for both directions. An addition still to come stands on today's traffic, as it does
    in the reserve."""

    def key(row: ForecastReserveRow | ForecastGrowthRow) -> tuple[str, date, str, int]:
        return row.forecast, row.issued_on, row.variant, row.year

    coming = {
        key(row): row.demand_mt
        for row in view.rows(ForecastReserveRow)
        if row.basis == "additional" and row.latest_issue and row.year > view.month.year
    }
    return [
        _Point(*key(row), mt, row.latest_issue)
        for row in view.rows(ForecastGrowthRow)
        if key(row) in coming or row.direction == "both"
        if (mt := coming.get(key(row), row.forecast_mt)) is not None
        if row.year > view.month.year - _HISTORY_YEARS
    ]


def _figures_one_way(view: SectionView, way: Direction) -> list[_Point]:
    """The years that have a verdict. A flow that names no direction is balanced."""
    judged = {ForecastYear.of(row) for row in view.rows(ForecastVerdictRow, CURRENT)}
    points = []
    for row in view.rows(ForecastReserveRow, CURRENT):
        each_way = by_direction(row.demand_even_mt, row.demand_odd_mt)
        mt = row.demand_mt / 2 if set(each_way.values()) == {None} else each_way[way]
        if mt is not None and ForecastYear.of(row) in judged:
            points.append(_Point(*ForecastYear.of(row), mt, row.latest_issue))
    return points


def _share_today(view: SectionView, way: Direction | None) -> float:
    row = view.row(UtilisationRow)
    if way is None:
        return 1.0
    if row is None or not row.carried_mt or row.carried_even_mt is row.carried_odd_mt is None:
        return 0.5
    return (by_direction(row.carried_even_mt, row.carried_odd_mt)[way] or 0.0) / row.carried_mt


def _one_way(view: SectionView, row: YearlyTrafficRow, way: Direction) -> YearlyTrafficRow:
    """By the year's own split of directions, or else by today's."""
    months = [
        (tonnes, each.net_t)
        for each in view.rows(MonthlyUtilisationRow)
        if each.traffic_month.year == row.year and each.net_t
        if (tonnes := by_direction(each.net_even_t, each.net_odd_t)[way]) is not None
    ]
    share = _share_today(view, way)
    if months:
        share = sum(tonnes for tonnes, _ in months) / sum(both_t for _, both_t in months)
    carried_mt = None if row.carried_mt is None else row.carried_mt * share
    return replace(row, carried_mt=carried_mt, annualised_mt=row.annualised_mt * share)


def _draw_present_rate(
    axes: Axes, view: SectionView, way: Direction | None, locale: Locale
) -> None:
    row = view.row(UtilisationRow)
    if row and row.since_month and row.last_month and not row.statistics_old:
        point = [row.last_month.year], [row.carried_mt * _share_today(view, way)]
        label = locale.say("Present rate")
        axes.plot(*point, color=palette.INK, marker="*", markersize=8, ls="", label=label, zorder=6)


def _draw_history(
    axes: Axes, view: SectionView, way: Direction | None, locale: Locale
) -> list[YearlyTrafficRow]:
    ahead = [row.year for row in view.rows(BaselineYearRow)]
    years = [
        _one_way(view, row, way) if way else row
        for row in view.rows(YearlyTrafficRow)
        if row.year not in ahead and row.year > view.month.year - _HISTORY_YEARS
    ]
    style: dict[str, Any] = {"color": palette.INK, "marker": "o", "zorder": 5}
    if years:
        points = [row.year for row in years], [row.annualised_mt for row in years]
        axes.plot(*points, label=locale.say("Carried"), **style)
    if partial := [row for row in years if row.carried_mt is None]:
        points = [row.year for row in partial], [row.annualised_mt for row in partial]
        axes.plot(*points, linestyle="", markerfacecolor=palette.WHITE, **style)
    return years


def _draw_baseline(
    axes: Axes, view: SectionView, share: float, locale: Locale, history: Sequence[YearlyTrafficRow]
) -> None:
    rows = view.rows(BaselineYearRow)
    points = [
        (row.year, share * row.baseline_mt, share * row.low80_mt, share * row.high80_mt)
        for row in rows
    ]
    if history and history[-1].year + 1 == rows[0].year and (mt := history[-1].carried_mt):
        points.insert(0, (history[-1].year, mt, mt, mt))
    years, middle, low, high = zip(*points, strict=True)
    axes.plot(years, middle, color=palette.NAVY, linestyle="--", label=locale.say("Baseline"))
    label = locale.say("Its 80 % interval")
    axes.fill_between(years, low, high, color=palette.PALE, linewidth=0, label=label)


def _draw_forecasts(axes: Axes, figures: Sequence[_Point], locale: Locale) -> bool:
    """Returns whether all were drawn."""
    latest = grouped((row for row in figures if row.latest_issue), lambda row: row.forecast)
    latest.sort(key=lambda rows: (rows[0].issued_on, rows[0].forecast), reverse=True)
    for rows, (colour, marker) in zip(latest, _STYLES[:_MOST_FORECASTS], strict=False):
        spans = [[row.forecast_mt for row in each] for each in grouped(rows, lambda row: row.year)]
        years = sorted({row.year for row in rows})
        axes.vlines(years, list(map(min, spans)), list(map(max, spans)), colour, linewidth=1.2)
        label = locale.say(
            "{forecast}, issued {day}",
            forecast=wrap(rows[0].forecast, 32, lines=1),
            day=rows[0].issued_on,
        )
        lines = _lines([rows])
        axes.plot(*lines, color=colour, marker=marker, linewidth=1, label=label, zorder=4)
    earlier = grouped(
        (row for row in figures if not row.latest_issue), lambda row: (row.issued_on, row.forecast)
    )
    if earlier:
        lines = _lines(earlier[-_MOST_EARLIER_ISSUES:])
        label = locale.say("Earlier issues")
        axes.plot(*lines, color=palette.GREY, marker=".", markersize=3, linewidth=0.6, label=label)
    return len(latest) <= _MOST_FORECASTS and len(earlier) <= _MOST_EARLIER_ISSUES


def _lines(issues: Sequence[Sequence[_Point]]) -> tuple[list[float], list[float]]:
    """The central variants of the issues as one path, broken between them."""
    years: list[float] = []
    tonnes_mt: list[float] = []
    for rows in issues:
        for variant in grouped(central_variants(rows, lambda row: row.forecast_mt), variant_key):
            years += [*(row.year for row in variant), math.nan]
            tonnes_mt += [*(row.forecast_mt for row in variant), math.nan]
    return years, tonnes_mt


def _draw_capacities(axes: Axes, view: SectionView, way: Direction | None, locale: Locale) -> None:
    """The resulting ones, named at the right edge, each name clear of the one below."""
    levels = sorted(
        (
            by_direction(row.carrying_even_mt, row.carrying_odd_mt)[way]
            if way
            else row.carrying_mt,
            name,
        )
        for name in view.scenarios[:_MOST_SCENARIOS]
        if (row := view.row(ResultingCapacityRow, name))
    )
    top = 1.06 * max([axes.dataLim.y1, *(mt for mt, _ in levels)]) or 1.0
    axes.set_ylim(0, top)
    free = _LABEL_HEIGHT / 2
    for mt, scenario in levels:
        today = scenario == CURRENT
        colour = palette.RED if today else palette.GREY
        legend = locale.say("Capacity today") if today else locale.say("Capacity of a scenario")
        dashes, width = ("-", 1.2) if today else (":", 0.8)
        axes.axhline(mt, color=colour, label=legend, zorder=2, ls=dashes, lw=width)
        text = wrap(f"{locale.number(mt, 1)} {locale.label('scenario', scenario)}", 28, lines=3)
        half = _LABEL_HEIGHT * len(text.splitlines()) / 2
        height = max(mt / top, free + half)
        free = height + half
        axes.text(1.008, height, text, color=colour, va="center", transform=axes.transAxes)
