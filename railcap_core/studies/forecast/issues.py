"""Each figure of each issued forecast, as it stood on its day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from railcap_core.common.months import add_months
from railcap_core.model.directions import BOTH
from railcap_core.model.tables.forecast import ForecastRevisionRow
from railcap_core.model.tables.traffic import ForecastRow
from railcap_core.studies.capacity.traffic import Demand, YearTraffic, demands, year_traffic
from railcap_core.studies.forecast.actuals import Actuals
from railcap_core.studies.forecast.backtest import share_pct


@dataclass(frozen=True)
class Figure:
    """``start`` is the traffic of the 12 months that had ended when it was issued."""

    demand: Demand
    direction: str
    known_until: date
    start: YearTraffic | None

    @property
    def expected_mt(self) -> float | None:
        """All the traffic that it expected."""
        return self.expected_from(self.start)

    def expected_from(self, start: YearTraffic | None) -> float | None:
        if self.demand.basis == "total":
            return self.demand.forecast_mt
        return start.flow.total_mt + self.demand.forecast_mt if start else None


def last_ended_month(day: date) -> date:
    """
    >>> last_ended_month(date(2025, 12, 30)), last_ended_month(date(2025, 12, 31))
    (datetime.date(2025, 11, 1), datetime.date(2025, 12, 1))
    """
    return add_months((day + timedelta(days=1)).replace(day=1), -1)


def issued_figures(rows: Sequence[ForecastRow], actuals: Mapping[str, Actuals]) -> list[Figure]:
    named: dict[tuple[object, ...], set[str]] = defaultdict(set)
    for row in rows:
        key = (row.forecast, row.issued_on, row.variant, row.year)
        named[key].add(row.direction or BOTH)

    @cache
    def start(direction: str, month: date) -> YearTraffic | None:
        return year_traffic(actuals[direction].traffic, month)

    figures = []
    for demand in demands(rows, None):
        directions = named[demand.forecast, demand.issued_on, demand.variant, demand.year]
        direction = min(directions) if len(directions) == 1 else BOTH
        month = last_ended_month(demand.issued_on)
        figures.append(Figure(demand, direction, month, start(direction, month)))
    return figures


def revisions(figures: Iterable[Figure]) -> list[ForecastRevisionRow]:
    """Each figure beside the last earlier issue's for the same variant, year and direction."""
    previous: dict[tuple[object, ...], Figure] = {}
    found = []
    for figure in sorted(figures, key=lambda each: each.demand.issued_on):
        demand = figure.demand
        subject = (demand.forecast, demand.variant, demand.year, figure.direction)
        earlier, previous[subject] = previous.get(subject), figure
        if earlier is None:
            continue
        alike = earlier.demand.basis == demand.basis
        before_mt = earlier.demand.forecast_mt if alike else earlier.expected_mt
        after_mt = demand.forecast_mt if alike else figure.expected_mt
        if before_mt is None or after_mt is None:
            continue
        found.append(
            ForecastRevisionRow(
                forecast=demand.forecast,
                issued_on=demand.issued_on,
                variant=demand.variant,
                year=demand.year,
                previous_issued_on=earlier.demand.issued_on,
                previous_mt=before_mt,
                forecast_mt=after_mt,
                revision_mt=after_mt - before_mt,
                revision_pct=share_pct(after_mt - before_mt, before_mt),
                basis=demand.basis if alike else "total",
                direction=figure.direction,
                latest_issue=demand.latest_issue,
                illustrative=demand.illustrative or earlier.demand.illustrative,
            )
        )
    return found
