"""Each plan together with its years and measures, out of a calculation's results."""

from typing import NamedTuple

from railcap_core.model.results import Results
from railcap_core.model.tables.planning import UpgradeMeasureRow, UpgradePlanRow, UpgradeYearRow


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
