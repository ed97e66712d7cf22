"""What a section carried, in both directions or in one, in the forms that forecasts are held to."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby

from railcap_core.common.months import add_months
from railcap_core.model.directions import BOTH
from railcap_core.studies.capacity.traffic import MonthTraffic, YearTraffic, year_traffic
from railcap_core.studies.forecast.arrays import YEAR
from railcap_core.studies.forecast.baseline import Series

_LEAST_MONTHS_OF_A_YEAR = 10


@dataclass(frozen=True)
class Actuals:
    """``traffic`` holds one direction's tonnes, or those of both, as ``net_t``."""

    traffic: Sequence[MonthTraffic]

    @cached_property
    def series(self) -> Series:
        return {each.month: each.net_t for each in self.traffic if each.net_t is not None}

    @cached_property
    def calendar_years(self) -> dict[int, YearTraffic]:
        years = {
            year: year_traffic(list(months), date(year, 12, 1))
            for year, months in groupby(self.traffic, lambda each: each.month.year)
        }
        return {year: traffic for year, traffic in years.items() if traffic}

    @cached_property
    def illustrative(self) -> bool:
        return any(each.illustrative for each in self.traffic)

    @cached_property
    def rolling_years_mt(self) -> dict[date, float]:
        """The 12 months to each month, where at most two are missing."""
        if not self.traffic:
            return {}
        years = {
            each.month: year_traffic(self.traffic[max(0, end - YEAR) : end], each.month)
            for end, each in enumerate(self.traffic, 1)
        }
        return {
            month: year.flow.total_mt
            for month, year in years.items()
            if year and year.months >= _LEAST_MONTHS_OF_A_YEAR
            if add_months(month, 1 - YEAR) >= self.traffic[0].month
        }

    def reported_months(self, year: int) -> int:
        return self.calendar_years[year].months if year in self.calendar_years else 0

    def year_mt(self, year: int) -> float | None:
        """None until all twelve months are reported."""
        whole = self.reported_months(year) == YEAR
        return self.calendar_years[year].flow.total_mt if whole else None


def actuals_of(traffic: Sequence[MonthTraffic], direction: str) -> Actuals:
    """Statistics that name one direction only say nothing of both together."""
    if direction != BOTH:
        tonnes = [each.even_t if direction == "even" else each.odd_t for each in traffic]
    else:
        tonnes = [
            each.net_t if (each.even_t is None) == (each.odd_t is None) else None
            for each in traffic
        ]
    return Actuals(
        [
            MonthTraffic(each.month, net_t, None, None, each.illustrative)
            for each, net_t in zip(traffic, tonnes, strict=True)
            if net_t is not None
        ]
    )
