"""A section's published verdict and the rows behind it. It picks rows, and decides nothing."""

from __future__ import annotations

from functools import cached_property

from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.resulting import (
    CapacityLimitRow,
    ResultingCapacityRow,
    UnjudgedLimitRow,
)
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import (
    VERDICTS,
    ForecastVerdictRow,
    Horizon,
    RecommendationRow,
    Verdict,
    VerdictCheckRow,
    VerdictRow,
)


def studied_scenarios(results: Results) -> list[str]:
    """``current``, then the scenarios that change this section, by resulting capacity."""
    resulting_mt = {row.scenario: row.carrying_mt for row in results.rows(ResultingCapacityRow)}
    order = (
        (row.scenario != CURRENT, resulting_mt.get(row.scenario, row.carrying_mt), row.scenario)
        for row in results.rows(SectionCapacityRow)
        if row.own_rows or row.scenario == CURRENT
    )
    return [scenario for *_, scenario in sorted(order)]


class Standing:
    """Where a section stands. A month stored before verdicts were published has none of them."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.scenarios = studied_scenarios(results)

    @property
    def alternatives(self) -> list[str]:
        """The scenarios other than today's line, by capacity."""
        return [name for name in self.scenarios if name != CURRENT]

    @property
    def has_verdict(self) -> bool:
        return self.today() is not None

    def on(self, horizon: Horizon, scenario: str = CURRENT) -> VerdictRow | None:
        rows = self.results.rows(VerdictRow, scenario)
        return next((row for row in rows if row.horizon == horizon), None)

    def today(self, scenario: str = CURRENT) -> VerdictRow | None:
        return self.on("today", scenario)

    def ahead(self, scenario: str = CURRENT) -> VerdictRow | None:
        """The verdict on the hardest variant and year to come; None without a forecast."""
        row = self.on("forecast", scenario)
        return row if row and row.year is not None else None

    def worse(self, scenario: str = CURRENT) -> VerdictRow | None:
        """The worse of today's verdict and the forecast's; today's where they are the same."""
        rows = filter(None, (self.today(scenario), self.ahead(scenario)))
        return max(rows, key=lambda row: VERDICTS.index(row.verdict), default=None)

    def verdict(self, scenario: str = CURRENT) -> Verdict:
        row = self.worse(scenario)
        return row.verdict if row else "unknown"

    def years(self, scenario: str = CURRENT) -> list[ForecastVerdictRow]:
        """Every coming year of every variant, the earliest first."""
        rows = self.results.rows(ForecastVerdictRow, scenario)
        return sorted(rows, key=lambda row: (row.year, row.forecast, row.variant))

    @property
    def is_uneven(self) -> bool:
        """Whether routed flows differ along the section."""
        today = any(row.busiest_stretch_mt for row in self.results.rows(UtilisationRow))
        return today or any(row.busiest_stretch_mt for row in self.results.rows(ForecastReserveRow))

    def reserve_behind(self, verdict: VerdictRow) -> ForecastReserveRow | None:
        """The row that has a forecast verdict's traffic in all and in each direction."""
        case = verdict.forecast, verdict.variant, verdict.year
        rows = self.results.rows(ForecastReserveRow, verdict.scenario)
        return next(
            (r for r in rows if r.latest_issue and (r.forecast, r.variant, r.year) == case), None
        )

    def checks(self, horizon: Horizon, scenario: str = CURRENT) -> list[VerdictCheckRow]:
        rows = (r for r in self.results.rows(VerdictCheckRow, scenario) if r.horizon == horizon)
        return sorted(rows, key=lambda row: row.position)

    def resulting(self, scenario: str = CURRENT) -> ResultingCapacityRow | None:
        return self.results.row(ResultingCapacityRow, scenario)

    def limits(self, scenario: str = CURRENT) -> list[CapacityLimitRow]:
        return sorted(self.results.rows(CapacityLimitRow, scenario), key=lambda row: row.position)

    def unjudged(self, scenario: str = CURRENT) -> list[UnjudgedLimitRow]:
        return self.results.rows(UnjudgedLimitRow, scenario)

    @cached_property
    def recommendation(self) -> RecommendationRow | None:
        return self.results.row(RecommendationRow)

    @property
    def is_illustrative(self) -> bool:
        """Whether the verdict rests on any made-up figure."""
        return any(row.illustrative for row in self.results.rows(VerdictRow, CURRENT))
