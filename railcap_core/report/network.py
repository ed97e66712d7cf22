"""The sections of one run together, in the orders that the network report lists them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from railcap_core.common.errors import Problem
from railcap_core.intake.understanding import Reading
from railcap_core.model.results import Results
from railcap_core.model.tables.network import CorridorReserveRow
from railcap_core.model.tables.notes import ScenarioTitleRow
from railcap_core.model.tables.verdict import VERDICTS, ForecastVerdictRow, Verdict
from railcap_core.report.file_names import file_stems
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.studies.network.corridors import ForecastYear, corridors_ahead
from railcap_core.studies.network.published import (
    PublishedPlan,
    PublishedRouting,
    hardest_forecast,
    published_plans,
    published_routings,
)
from railcap_core.studies.verdict.standing import Standing


@dataclass(frozen=True)
class Member:
    """A section, where it stands now and stood before, and the file of its own report."""

    view: SectionView
    now: Standing
    before: Standing | None
    file: str

    @property
    def name(self) -> str:
        return self.view.section

    @property
    def used_pct(self) -> float | None:
        return used_pct_today(self.now)

    @property
    def year_at_risk(self) -> int | None:
        """The first short year of the forecasts, else the year in which they are tight."""
        ahead = self.now.ahead()
        if ahead is None or ahead.verdict not in ("short", "tight"):
            return None
        return ahead.first_short_year or ahead.year

    @property
    def first_short(self) -> ForecastVerdictRow | None:
        """Of the earliest year that is short, the least demanding variant."""
        short = (row for row in self.now.years() if row.verdict == "short")
        return min(short, key=lambda row: (row.year, row.demand_mt or 0), default=None)

    @property
    def needs_attention(self) -> bool:
        rows = filter(None, [self.now.today()])
        verdicts = {row.verdict for row in rows} | {row.verdict for row in self.now.years()}
        return bool(verdicts & {"short", "tight"})


@dataclass(frozen=True)
class Corridor:
    """A corridor in its deciding year, and its weakest section's verdict then, if one is judged."""

    row: CorridorReserveRow
    weakest: Member | None
    judged: ForecastVerdictRow | None


@dataclass(frozen=True)
class Network:
    month: date
    views: Sequence[SectionView]
    run: RunFacts
    warnings: Sequence[Problem] = ()
    previous_month: date | None = None
    previous_sections: Sequence[str] = ()
    results: Results = field(default_factory=Results)  # those that span sections
    readings: Mapping[str, Sequence[Reading]] = field(default_factory=dict)

    @cached_property
    def members(self) -> list[Member]:
        """The worst verdict first; of equals, the soonest and then the fullest."""
        stems = file_stems(view.section for view in self.views)
        members = [
            Member(
                view,
                Standing(view.results),
                None if view.previous is None else Standing(view.previous),
                f"{stems[view.section]}.html",
            )
            for view in self.views
        ]
        return sorted(members, key=_rank)

    @cached_property
    def scenario_titles(self) -> list[ScenarioTitleRow]:
        rows = (row for view in self.views for row in view.rows(ScenarioTitleRow))
        return list({row.scenario: row for row in rows}.values())

    def today(self, *verdicts: Verdict) -> list[Member]:
        return [m for m in self.members if (row := m.now.today()) and row.verdict in verdicts]

    def ahead(self, *verdicts: Verdict) -> list[Member]:
        return [m for m in self.members if (row := m.now.ahead()) and row.verdict in verdicts]

    @cached_property
    def fullest(self) -> list[Member]:
        """Those whose utilisation today is known."""
        known = (each for each in self.members if each.used_pct is not None)
        return sorted(known, key=lambda each: -(each.used_pct or 0))

    @cached_property
    def outgrown(self) -> list[tuple[Member, ForecastVerdictRow]]:
        """Those that are short of a forecast, with the first year that is; the soonest first."""
        short = ((each, row) for each in self.members if (row := each.first_short))
        return sorted(short, key=lambda each: each[1].year)

    @cached_property
    def corridors(self) -> list[Corridor]:
        by_name = {each.name: each for each in self.members}
        corridors = []
        for row in corridors_ahead(self.results.rows(CorridorReserveRow)):
            weakest = by_name.get(row.weakest_section or "")
            years = weakest.now.years() if weakest else []
            same = (each for each in years if ForecastYear.of(each) == ForecastYear.of(row))
            corridors.append(Corridor(row, weakest, next(same, None)))
        return corridors

    @cached_property
    def routings(self) -> list[PublishedRouting]:
        """On today's network; none where no flows are given."""
        return published_routings(self.results)

    @cached_property
    def plans(self) -> list[PublishedPlan]:
        return published_plans(self.results)

    @property
    def routed_today(self) -> PublishedRouting | None:
        return next((each for each in self.routings if each.summary.forecast is None), None)

    @cached_property
    def shown_routings(self) -> list[PublishedRouting]:
        """Today's and the hardest forecast's, which the report shows in detail."""
        return [each for each in (self.routed_today, hardest_forecast(self.routings)) if each]


def used_pct_today(standing: Standing) -> float | None:
    """Of the fuller direction. Old statistics give none."""
    today = standing.today()
    return today.used_pct if today and today.verdict != "unknown" else None


def _rank(member: Member) -> tuple[int, int, float, str]:
    gravity, row = -VERDICTS.index(member.now.verdict()), member.now.worse()
    if row is None or row.verdict in ("fits", "unknown"):
        return gravity, 0, -(member.used_pct or 0), member.name
    # Traffic on a line without a freight path is beyond any percentage.
    used_pct = math.inf if row.used_pct is None else row.used_pct
    return gravity, row.first_short_year or row.year or 0, -used_pct, member.name
