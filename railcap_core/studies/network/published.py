"""The published routing of today's flows, or of one forecast year, for those who read it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from railcap_core.model.network import NOTHING_MT
from railcap_core.model.results import Results
from railcap_core.model.tables.routed import (
    NetworkPlanMeasureRow,
    NetworkPlanRow,
    NetworkPlanYearRow,
)
from railcap_core.model.tables.routing import (
    DEMAND_KEY,
    NetworkBottleneckRow,
    NetworkFlowRow,
    NetworkLoadRow,
    NetworkSummaryRow,
)
from railcap_core.model.tables.rows import AnyResultRow
from railcap_core.model.tables.spec import CURRENT

FULL_PCT = 99.95


@dataclass(frozen=True)
class PublishedRouting:
    results: Results
    summary: NetworkSummaryRow

    def rows(self, table: type[AnyResultRow]) -> list[AnyResultRow]:
        """This routing's rows of a table whose key starts with DEMAND_KEY."""
        key = [vars(self.summary)[name] for name in DEMAND_KEY]
        rows = self.results.rows(table, self.summary.scenario)
        return [row for row in rows if [vars(row)[name] for name in DEMAND_KEY] == key]

    @property
    def carries_all(self) -> bool:
        return self.summary.lost_mt < NOTHING_MT

    @cached_property
    def loads(self) -> list[NetworkLoadRow]:
        """The fullest first; of equals, those that the bottlenecks and the sections name."""
        named = {(r.section, r.direction, r.position) for r in self.rows(NetworkBottleneckRow)}
        return sorted(
            self.rows(NetworkLoadRow),
            key=lambda row: (
                -round(use_pct(row) or 0, 6),
                (row.section, row.direction, row.position) not in named,
                not row.limiting,
                -row.net_mt,
                row.section,
                row.position,
            ),
        )

    @cached_property
    def fullest(self) -> dict[str, NetworkLoadRow]:
        """Each section's fullest stretch and direction; the fullest section first."""
        found: dict[str, NetworkLoadRow] = {}
        for row in self.loads:
            found.setdefault(row.section, row)
        return found

    @cached_property
    def bottlenecks(self) -> list[tuple[NetworkBottleneckRow, NetworkLoadRow]]:
        loads = {(row.section, row.direction, row.position): row for row in self.loads}
        rows = sorted(self.rows(NetworkBottleneckRow), key=lambda row: row.rank)
        return [(row, loads[row.section, row.direction, row.position]) for row in rows]

    @cached_property
    def lost_flows(self) -> list[NetworkFlowRow]:
        lost = (row for row in self.rows(NetworkFlowRow) if row.lost_mt >= NOTHING_MT)
        return sorted(lost, key=lambda row: (-row.lost_mt, row.flow))


class PublishedPlan(NamedTuple):
    plan: NetworkPlanRow
    years: list[NetworkPlanYearRow]
    measures: list[NetworkPlanMeasureRow]


def published_plans(results: Results) -> list[PublishedPlan]:
    years = sorted(results.rows(NetworkPlanYearRow), key=lambda row: row.year)
    measures = sorted(results.rows(NetworkPlanMeasureRow), key=lambda row: row.position)
    return [
        PublishedPlan(
            plan,
            [row for row in years if (row.forecast, row.variant) == (plan.forecast, plan.variant)],
            [r for r in measures if (r.forecast, r.variant) == (plan.forecast, plan.variant)],
        )
        for plan in sorted(results.rows(NetworkPlanRow), key=lambda r: (r.forecast, r.variant))
    ]


def use_pct(load: NetworkLoadRow) -> float | None:
    """A stretch without a freight path has no percentage, but is full."""
    return 100.0 if load.used_pct is None and load.capacity_mt == 0 else load.used_pct


def published_routings(results: Results, scenario: str = CURRENT) -> list[PublishedRouting]:
    """Today's first, then by forecast, variant and year."""
    rows = sorted(
        results.rows(NetworkSummaryRow, scenario),
        key=lambda row: (row.forecast or "", row.variant or "", row.year or 0),
    )
    return [PublishedRouting(results, row) for row in rows]


def hardest_forecast(routings: Sequence[PublishedRouting]) -> PublishedRouting | None:
    """The forecast year that loses most; where none loses, the one with the least headroom."""

    def hardness(each: PublishedRouting) -> tuple[float, float, float]:
        row = each.summary
        headroom = math.inf if row.headroom is None else row.headroom
        return round(row.lost_mt, 6), -headroom, row.demand_mt

    ahead = (each for each in routings if each.summary.forecast is not None)
    return max(ahead, key=hardness, default=None)
