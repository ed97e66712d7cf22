"""Each plan together with its years and measures, out of a calculation's results."""

from typing import NamedTuple

from railcap_core.common.messages import Message
from railcap_core.model.results import Results
from railcap_core.model.tables.planning import UpgradeMeasureRow, UpgradePlanRow, UpgradeYearRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import VerdictRow


class PlanRows(NamedTuple):
    plan: UpgradePlanRow
    years: list[UpgradeYearRow]
    measures: list[UpgradeMeasureRow]


def plan_rows(results: Results, plan: UpgradePlanRow) -> PlanRows:
    def belongs(row: UpgradeYearRow | UpgradeMeasureRow) -> bool:
        return (row.forecast, row.variant) == (plan.forecast, plan.variant)

    return PlanRows(
        plan,
        [row for row in results.rows(UpgradeYearRow) if belongs(row)],
        [row for row in results.rows(UpgradeMeasureRow) if belongs(row)],
    )


def first_year_short(plan: UpgradePlanRow, measures: list[UpgradeMeasureRow]) -> int | None:
    """On today's line. No measure enters service before a year needs it."""
    return min(filter(None, [plan.short_year, *(row.year for row in measures)]), default=None)


def between_stated_years(results: Results, plan: UpgradePlanRow) -> Message | None:
    """Why a plan finds today's line short in an earlier year than the verdict does."""
    verdicts = {row.horizon: row for row in results.rows(VerdictRow, CURRENT)}
    if not verdicts or verdicts["today"].verdict == "short":
        return None
    year = first_year_short(plan, plan_rows(results, plan).measures)
    stated = verdicts["forecast"].first_short_year
    if not (year and stated and year < stated):
        return None
    return Message(
        "The first short year that a forecast states is {stated}. The plan also counts the years "
        "before it, and finds the line short from {year}.",
        stated=stated,
        year=year,
    )
