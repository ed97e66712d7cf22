"""Where a section stands today and against its forecasts, and the scenario that cures it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from railcap_core.common.months import add_months
from railcap_core.model.directions import Direction, by_direction
from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.infrastructure import (
    LINE_TABLES,
)
from railcap_core.model.tables.notes import SourceRow
from railcap_core.model.tables.spec import CURRENT

# A line that is exactly full, or exactly at its limit, is not over it.
_SLACK = 1e-9


def tightest(row: UtilisationRow | ForecastReserveRow) -> tuple[float, Direction | None]:
    """The reserve that decides whether a flow fits, and its direction if it has one.

    That is the reserve of both together, unless one direction is short by more.
    """
    reserves = by_direction(row.reserve_even_mt, row.reserve_odd_mt)
    short = [(mt, way) for way, mt in reserves.items() if mt is not None and mt < -_SLACK]
    both: tuple[float, Direction | None] = (row.reserve_mt or 0.0, None)
    return min([both, *short], key=lambda each: each[0])


def is_divided(row: UtilisationRow | ForecastReserveRow) -> bool:
    """Whether the flow of a utilisation or forecast_reserve row names a direction."""
    return row.reserve_even_mt is not None or row.reserve_odd_mt is not None


def studied_scenarios(results: Results) -> list[str]:
    """``current``, then the scenarios that change this section, by capacity."""
    rows = [
        row for row in results.rows(SectionCapacityRow) if row.own_rows or row.scenario == CURRENT
    ]
    rows.sort(key=lambda row: (row.scenario != CURRENT, row.carrying_mt, row.scenario))
    return [row.scenario for row in rows]


@dataclass(frozen=True)
class Outlook:
    """One variant of a forecast's latest issue against one scenario, for the years to come."""

    forecast: str
    variant: str
    years: tuple[ForecastReserveRow, ...]

    @cached_property
    def peak(self) -> ForecastReserveRow:
        """The year with the least reserve."""
        return min(self.years, key=lambda row: (tightest(row)[0], -row.year))

    @cached_property
    def first_short(self) -> ForecastReserveRow | None:
        return next((row for row in self.years if not row.fits), None)


class FormerStanding:
    """Where a section stands today and against its forecasts."""

    def __init__(self, results: Results, month: date) -> None:
        self.results = results
        self._first_year = add_months(month, 1).year
        self.scenarios = studied_scenarios(results)
        self.capacities = {row.scenario: row for row in results.rows(SectionCapacityRow)}
        self.capacity = self.capacities.get(CURRENT)
        self.traffic = results.row(UtilisationRow)
        self._outlooks = self._group_outlooks()

    def outlooks(self, scenario: str = CURRENT) -> list[Outlook]:
        """From the least demanding to the most."""
        return self._outlooks.get(scenario, [])

    def short(self, scenario: str = CURRENT) -> list[Outlook]:
        return [each for each in self.outlooks(scenario) if each.first_short]

    @cached_property
    def first_short(self) -> ForecastReserveRow | None:
        """Of the earliest year that does not fit today's line, the least demanding variant."""
        rows = (each.first_short for each in self.outlooks() if each.first_short)
        return min(rows, key=lambda row: (row.year, row.demand_mt), default=None)

    def short_year(self) -> int | None:
        return self.first_short.year if self.first_short else None

    def worst(self, scenario: str = CURRENT) -> ForecastReserveRow | None:
        outlooks = self.outlooks(scenario)
        return outlooks[-1].peak if outlooks else None

    @property
    def last_year(self) -> int | None:
        return max((each.years[-1].year for each in self.outlooks()), default=None)

    @property
    def alternatives(self) -> list[str]:
        """The scenarios other than today's line, by capacity."""
        return [name for name in self.scenarios if name != CURRENT]

    @cached_property
    def cure(self) -> str | None:
        """The scenario of least capacity that carries every forecast, if today's line does not."""
        enough = (name for name in self.alternatives if not self.short(name))
        return next(enough, None) if self.short() else None

    def cure_for(self, outlook: Outlook) -> str | None:
        """The scenario of least capacity that carries this one variant."""
        for name in self.alternatives:
            short = {(each.forecast, each.variant) for each in self.short(name)}
            if (outlook.forecast, outlook.variant) not in short:
                return name
        return None

    @property
    def utilisation_pct(self) -> float | None:
        return self.traffic.utilisation_pct if self.traffic else None

    @cached_property
    def fullest(self) -> tuple[float, Direction | None] | None:
        """The utilisation of the fuller direction where they are known, else that of both."""
        if self.traffic is None or self.utilisation_pct is None:
            return None
        fullest: tuple[float, Direction | None] = (self.utilisation_pct, None)
        shares = by_direction(self.traffic.utilisation_even_pct, self.traffic.utilisation_odd_pct)
        for way, pct in shares.items():
            if pct is not None and pct > fullest[0] + _SLACK:
                fullest = pct, way
        return fullest

    @property
    def has_no_freight_path(self) -> bool:
        return self.capacity is not None and self.capacity.freight_pairs == 0

    @property
    def is_overloaded(self) -> bool:
        """Whether more was carried than the calculated capacity, in all or in a direction."""
        if self.traffic is None or self.traffic.reserve_mt is None:
            return False
        return tightest(self.traffic)[0] < -_SLACK

    @property
    def is_over_limit(self) -> bool:
        if self.capacity is None or self.fullest is None:
            return self.is_overloaded
        return bool(self.fullest[0] > 100 * self.capacity.fill_limit + _SLACK)

    @property
    def is_flagged(self) -> bool:
        return self.is_over_limit or bool(self.short())

    @property
    def is_illustrative(self) -> bool:
        """Whether the verdict rests on any made-up figure."""
        made_up = {row.input_table for row in self.results.rows(SourceRow) if row.illustrative}
        return (
            any(table.TABLE.name in made_up for table in LINE_TABLES)
            or (self.traffic is not None and self.traffic.illustrative)
            or any(row.illustrative for each in self.outlooks() for row in each.years)
        )

    @cached_property
    def certain_year(self) -> int | None:
        """The first year by which every variant of some forecast has fallen short."""
        years: dict[str, list[int | None]] = defaultdict(list)
        for each in self.outlooks():
            years[each.forecast].append(each.first_short.year if each.first_short else None)
        return min((max(filter(None, each)) for each in years.values() if all(each)), default=None)

    def _group_outlooks(self) -> dict[str, list[Outlook]]:
        groups: dict[tuple[str, str, str], list[ForecastReserveRow]] = defaultdict(list)
        for row in self.results.rows(ForecastReserveRow):
            if row.latest_issue and row.year >= self._first_year:
                groups[row.scenario, row.forecast, row.variant].append(row)
        found: dict[str, list[Outlook]] = defaultdict(list)
        for (scenario, forecast, variant), rows in sorted(groups.items()):
            years = tuple(sorted(rows, key=lambda row: row.year))
            found[scenario].append(Outlook(forecast, variant, years))
        for outlooks in found.values():
            outlooks.sort(key=lambda each: -tightest(each.peak)[0])
        return found
