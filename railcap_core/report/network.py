"""The sections of one run together, in the orders that the network report lists them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from railcap_core.common.errors import Problem
from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import ForecastReserveRow
from railcap_core.model.tables.network import CorridorReserveRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.file_names import file_stems
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.studies.network.corridors import ForecastYear, corridors_ahead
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


@dataclass(frozen=True)
class Corridor:
    """A corridor in its deciding year, its weakest section, and that section's reserve then."""

    row: CorridorReserveRow
    weakest: Member
    reserve: ForecastReserveRow


@dataclass(frozen=True)
class Network:
    month: date
    views: Sequence[SectionView]
    run: RunFacts
    warnings: Sequence[Problem] = ()
    previous_month: date | None = None
    previous_sections: Sequence[str] = ()
    results: Results = field(default_factory=Results)  # those that span sections

    @cached_property
    def members(self) -> list[Member]:
        """The fullest first, by the fuller direction; those of unknown utilisation last."""
        stems = file_stems(view.section for view in self.views)
        members = [
            Member(
                view,
                Standing(view.results, view.month),
                Standing(view.previous, view.previous_month)
                if view.previous is not None and view.previous_month
                else None,
                f"{stems[view.section]}.html",
            )
            for view in self.views
        ]
        return sorted(members, key=lambda each: (-_fullness(each.now), each.name))

    @cached_property
    def short(self) -> list[Member]:
        """Those that a forecast outgrows: the soonest first, then the fullest."""
        short = (each for each in self.members if each.now.short())
        return sorted(short, key=lambda each: each.now.short_year() or 0)

    @cached_property
    def over_limit(self) -> list[Member]:
        return [each for each in self.members if each.now.is_over_limit]

    @cached_property
    def corridors(self) -> list[Corridor]:
        return [
            Corridor(row, member, reserve)
            for row in corridors_ahead(self.results.rows(CorridorReserveRow), self.month)
            for member in self.members
            if member.name == row.weakest_section
            for reserve in member.view.rows(ForecastReserveRow, CURRENT)
            if ForecastYear.of(reserve) == ForecastYear.of(row)
        ]


def _fullness(standing: Standing) -> float:
    if standing.fullest:
        return standing.fullest[0]
    # Traffic on a line without a freight path is beyond any percentage.
    return float("inf") if standing.is_overloaded else -1 if standing.capacity else -2
