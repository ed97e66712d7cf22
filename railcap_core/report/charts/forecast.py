"""History, baseline, issued forecasts and capacity on one chart."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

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
from railcap_core.report.charts.plot import Plot, side_by_side
from railcap_core.report.charts.series import Style
from railcap_core.report.charts.sketch import Points, cut
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.studies.network.corridors import ForecastYear
from railcap_core.studies.verdict.standing import Standing

_MOST_EARLIER_ISSUES = 12
_MOST_SCENARIOS = 6
_HISTORY_YEARS = 15
_STYLES = (
    (palette.GREEN, "square"),
    (palette.AMBER, "diamond"),
    (palette.GREY, "up"),
    (palette.BLUE, "down"),
)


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
    unit = locale.say("Freight, Mt a year")
    if way:
        unit = locale.say("Freight in the {direction} direction, Mt a year", direction=way)
        caption.append(
            locale.say(
                "The chart shows the direction that decides the verdict. Its baseline is "
                "today's share of the whole."
            )
        )
    plot = Plot(y_name=unit, x_in_years=True)
    history = _draw_history(plot, view, way, locale)
    _draw_baseline(plot, view, _share_today(view, way), locale, history)
    _draw_present_rate(plot, view, way, locale)
    complete = _draw_forecasts(plot, figures, locale)
    _draw_capacities(plot, view, way, locale)
    if len({(row.forecast, row.issued_on, row.year) for row in figures}) < len(figures):
        caption.append(locale.say("An upright bar spans the variants of a forecast."))
    if any(row.carried_mt is None for row in history):
        caption.append(locale.say("A hollow point is a part of a year, scaled to the whole."))
    if not complete or len(figures) < len(
        {ForecastYear.of(r) for r in view.rows(ForecastGrowthRow)}
    ):
        caption.append(locale.say("Not every forecast is drawn; the workbook has them all."))
    return Chart(title, side_by_side([plot], 88, locale), " ".join(caption))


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
    plot: Plot, view: SectionView, way: Direction | None, locale: Locale
) -> None:
    row = view.row(UtilisationRow)
    if row and row.since_month and row.last_month and not row.statistics_old:
        point = row.last_month.year, row.carried_mt * _share_today(view, way)
        star = Style(palette.INK, 0, marker="star", radius=5)
        plot.add([[point]], star, locale.say("Present rate"))


def _draw_history(
    plot: Plot, view: SectionView, way: Direction | None, locale: Locale
) -> list[YearlyTrafficRow]:
    ahead = [row.year for row in view.rows(BaselineYearRow)]
    years = [
        _one_way(view, row, way) if way else row
        for row in view.rows(YearlyTrafficRow)
        if row.year not in ahead and row.year > view.month.year - _HISTORY_YEARS
    ]
    points: Points = [(row.year, row.annualised_mt) for row in years]
    plot.add([points], Style(palette.INK, marker="dot"), locale.say("Carried"))
    partial: Points = [(row.year, row.annualised_mt) for row in years if row.carried_mt is None]
    plot.add([partial], Style(palette.INK, 0, marker="hollow"))
    return years


def _draw_baseline(
    plot: Plot, view: SectionView, share: float, locale: Locale, history: Sequence[YearlyTrafficRow]
) -> None:
    rows = view.rows(BaselineYearRow)
    points: list[tuple[float, float, float, float]] = [
        (row.year, share * row.baseline_mt, share * row.low80_mt, share * row.high80_mt)
        for row in rows
    ]
    if history and history[-1].year + 1 == rows[0].year and (mt := history[-1].carried_mt):
        points.insert(0, (history[-1].year, mt, mt, mt))
    middle, low, high = ([(each[0], each[at]) for each in points] for at in (1, 2, 3))
    plot.add([middle], Style(palette.NAVY, dash=palette.DASHES[1]), locale.say("Baseline"))
    band = Style(palette.PALE, is_area=True)
    plot.add([[*low, *high[::-1]]], band, locale.say("Its 80 % interval"))


def _draw_forecasts(plot: Plot, figures: Sequence[_Point], locale: Locale) -> bool:
    """Returns whether all were drawn."""
    latest = grouped((row for row in figures if row.latest_issue), lambda row: row.forecast)
    latest.sort(key=lambda rows: (rows[0].issued_on, rows[0].forecast), reverse=True)
    for rows, (colour, marker) in zip(latest, _STYLES, strict=False):
        years = grouped(rows, lambda row: row.year)
        spans = (sorted((row.year, row.forecast_mt) for row in each) for each in years)
        plot.add(([each[0], each[-1]] for each in spans), Style(colour, 1.2))
        label = locale.say(
            "{forecast}, issued {day}",
            forecast=cut(rows[0].forecast, 32),
            day=rows[0].issued_on,
        )
        plot.add(_lines([rows]), Style(colour, 1, marker=marker), label)
    earlier = grouped(
        (row for row in figures if not row.latest_issue), lambda row: (row.issued_on, row.forecast)
    )
    thin = Style(palette.GREY, 0.6, marker="diamond", radius=0.9)
    plot.add(_lines(earlier[-_MOST_EARLIER_ISSUES:]), thin, locale.say("Earlier issues"))
    return len(latest) <= len(_STYLES) and len(earlier) <= _MOST_EARLIER_ISSUES


def _lines(issues: Sequence[Sequence[_Point]]) -> list[Points]:
    """The central variants of the issues."""
    return [
        [(row.year, row.forecast_mt) for row in variant]
        for rows in issues
        for variant in grouped(central_variants(rows, lambda row: row.forecast_mt), variant_key)
    ]


def _draw_capacities(plot: Plot, view: SectionView, way: Direction | None, locale: Locale) -> None:
    """The resulting ones."""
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
    for mt, scenario in levels:
        style, label = Style(palette.RED, 1.2), locale.say("Capacity today")
        if scenario != CURRENT:
            style = Style(palette.GREY, 0.8, "0.8 1.3")
            label = locale.say("Capacity of a scenario")
        plot.level(mt, f"{locale.number(mt, 1)} {locale.label('scenario', scenario)}", style, label)
    plot.y_span = 0, 1.06 * plot.highest() or 1.0
