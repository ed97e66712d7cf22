"""The sections of one run together, in the orders that the network report lists them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from railcap_core.common.errors import Problem
from railcap_core.common.months import add_months
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.tables.spec import Row
from railcap_core.report.file_names import file_stems
from railcap_core.report.view import RunFacts, SectionView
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
    """A variant of a forecast that names several sections, and its weakest one.

    ``row`` is that section's forecast_reserve in the first year of shortfall, or else in the last
    year. ``unjudged`` counts the sections for which no reserve could be worked out.
    """

    sections: int
    unjudged: int
    weakest: Member
    row: Row


@dataclass(frozen=True)
class Network:
    month: date
    views: Sequence[SectionView]
    run: RunFacts
    warnings: Sequence[Problem] = ()
    previous_month: date | None = None
    previous_sections: Sequence[str] = ()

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
        """As in the SQL view corridor_shortfall, for today's line and the years to come."""
        first_year = add_months(self.month, 1).year
        named: dict[tuple[str, date, str], set[str]] = defaultdict(set)
        judged: dict[tuple[str, date, str], list[tuple[Member, Row]]] = defaultdict(list)
        for member in sorted(self.members, key=lambda each: each.name):
            for row in member.view.rows("forecast_growth", latest_issue=True):
                if row["year"] >= first_year:
                    named[_variant(row)].add(member.name)
            for outlook in member.now.outlooks():
                judged[_variant(outlook.peak)] += [(member, row) for row in outlook.years]
        corridors = []
        for key, sections in sorted(named.items()):
            if len(sections) > 1 and (rows := judged[key]):
                last_year = max(row["year"] for _, row in rows)
                year = min((row["year"] for _, row in rows if not row["fits"]), default=last_year)
                weakest = min((each for each in rows if each[1]["year"] == year), key=_room_mt)
                unjudged = len(sections - {member.name for member, _ in rows})
                corridors.append(Corridor(len(sections), unjudged, *weakest))
        return sorted(corridors, key=lambda each: (each.row["fits"], each.row["year"]))


def _fullness(standing: Standing) -> float:
    if standing.fullest:
        return standing.fullest[0]
    # Traffic on a line without a freight path is beyond any percentage.
    return float("inf") if standing.is_overloaded else -1 if standing.capacity else -2


def _variant(row: Row) -> tuple[str, date, str]:
    return row["forecast"], row["issued_on"], row["variant"]


def _room_mt(judged: tuple[Member, Row]) -> float:
    """A direction's reserve counts twice, so that it compares with that of both together."""
    row = judged[1]
    each_way = (row[f"reserve_{way}_mt"] for way in DIRECTIONS)
    return float(min([row["reserve_mt"], *(2 * mt for mt in each_way if mt is not None)]))
