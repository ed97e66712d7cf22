"""The growth that a forecast needs, against the growth that the section has ever had."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from railcap_core.common.months import add_months, months_between
from railcap_core.model.tables.forecast import ForecastGrowthRow
from railcap_core.studies.capacity.traffic import YearTraffic, year_traffic
from railcap_core.studies.forecast.actuals import Actuals
from railcap_core.studies.forecast.arrays import YEAR
from railcap_core.studies.forecast.issues import Figure

# Less would not show in the printed figures.
_NOTICEABLE_PCT = 0.1


@dataclass(frozen=True)
class PastGrowth:
    """The extremes of yearly growth over any ``years`` in a row."""

    years: int
    slowest_pct: float
    fastest_pct: float

    def covers(self, needed_pct: float) -> bool:
        """Slower growth than ever is no feat, so only a fall lies outside on that side."""
        return (
            min(self.slowest_pct, 0) - _NOTICEABLE_PCT
            <= needed_pct
            <= max(self.fastest_pct, 0) + _NOTICEABLE_PCT
        )


def growth_pct(start_mt: float, end_mt: float, years: float) -> float:
    """Compound growth a year.

    >>> round(growth_pct(100, 121, 2), 9)
    10.0
    """
    return 100 * (float((end_mt / start_mt) ** (1 / years)) - 1)


def past_growth(years_mt: Mapping[date, float], until: date, years: int) -> PastGrowth | None:
    """Over as many years as asked, but at most half the history, so that it has several runs."""
    known = {month: mt for month, mt in years_mt.items() if month <= until}
    if not known:
        return None
    longest = min(years, max(1, months_between(min(known), max(known)) // (2 * YEAR)))
    for span in range(longest, 0, -1):
        rates = [
            growth_pct(start_mt, end_mt, span)
            for month, end_mt in known.items()
            if (start_mt := known.get(add_months(month, -YEAR * span)))
        ]
        if rates:
            return PastGrowth(span, min(rates), max(rates))
    return None


def growth_rows(
    figures: Iterable[Figure], actuals: Mapping[str, Actuals], month: date
) -> list[ForecastGrowthRow]:
    """Each figure is judged on what was known at its issue or, where that was too little and its
    year is still to end, on what is known in the report's month."""

    @cache
    def past(direction: str, until: date, years: int) -> PastGrowth | None:
        return past_growth(actuals[direction].rolling_years_mt, until, years)

    @cache
    def today(direction: str) -> YearTraffic | None:
        return year_traffic(actuals[direction].traffic, month)

    rows = []
    for figure in figures:
        year_end = date(figure.demand.year, 12, 1)
        since, start = figure.known_until, figure.start
        if year_end > month and not (start and past(figure.direction, since, 1)):
            since, start = month, today(figure.direction)
        expected_mt = figure.expected_from(start)
        row = ForecastGrowthRow(
            forecast=figure.demand.forecast,
            issued_on=figure.demand.issued_on,
            variant=figure.demand.variant,
            year=figure.demand.year,
            direction=figure.direction,
            basis=figure.demand.basis,
            stated_mt=figure.demand.forecast_mt,
            forecast_mt=expected_mt,
            latest_issue=figure.demand.latest_issue,
            illustrative=figure.demand.illustrative or bool(start and start.illustrative),
        )
        if start and start.flow.total_mt and expected_mt is not None and year_end > since:
            # A part of a year is not scaled up: most of that year has already been carried.
            years = max(1.0, months_between(since, year_end) / YEAR)
            needed_pct = growth_pct(start.flow.total_mt, expected_mt, years)
            row = replace(
                row, start_month=since, start_mt=start.flow.total_mt, needed_pct=needed_pct
            )
            if history := past(figure.direction, since, round(years)):
                row = replace(
                    row,
                    history_years=history.years,
                    slowest_pct=history.slowest_pct,
                    fastest_pct=history.fastest_pct,
                    flagged=not history.covers(needed_pct),
                )
        rows.append(row)
    return rows
