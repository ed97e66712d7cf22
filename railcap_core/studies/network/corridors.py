"""The weakest section of each corridor: an issue of a forecast that names several sections."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from railcap_core.model.tables.capacity import ForecastReserveRow, SectionCapacityRow
from railcap_core.model.tables.forecast import ForecastGrowthRow
from railcap_core.model.tables.network import CorridorReserveRow, CorridorShortfallRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import VERDICTS, ForecastVerdictRow, Verdict
from railcap_core.studies.network.inputs import NetworkInputs
from railcap_core.studies.verdict.checks import worst


class ForecastYear(NamedTuple):
    forecast: str
    issued_on: date
    variant: str
    year: int

    @staticmethod
    def of(
        row: ForecastGrowthRow | ForecastReserveRow | ForecastVerdictRow | CorridorReserveRow,
    ) -> "ForecastYear":
        return ForecastYear(row.forecast, row.issued_on, row.variant, row.year)


class _SectionYear(NamedTuple):
    """Only the coming years of a latest issue have a published verdict."""

    reserve: ForecastReserveRow | None
    published: ForecastVerdictRow | None

    @property
    def verdict(self) -> Verdict:
        if self.published:
            return self.published.verdict
        return "unknown" if self.reserve is None else "fits" if self.reserve.fits else "short"


def corridor_reserves(inputs: NetworkInputs) -> list[CorridorReserveRow]:
    """A row for each year of a corridor, in each scenario that any of its sections has."""
    named: dict[ForecastYear, set[str]] = defaultdict(set)
    corridors: dict[tuple[str, date], set[str]] = defaultdict(set)
    for section, growth in inputs.rows(ForecastGrowthRow):
        named[ForecastYear.of(growth)].add(section)
        corridors[growth.forecast, growth.issued_on].add(section)
    scenarios: dict[str, set[str]] = defaultdict(set)
    for section, capacity in inputs.rows(SectionCapacityRow):
        scenarios[section].add(capacity.scenario)
    # A scenario that left a note and no capacity is unknown there, not the same as today.
    noted = {(section, note.scenario) for section, note in inputs.rows(NoteRow)}
    reserves = {
        (section, row.scenario, ForecastYear.of(row)): row
        for section, row in inputs.rows(ForecastReserveRow)
    }
    verdicts = {
        (section, row.scenario, ForecastYear.of(row)): row
        for section, row in inputs.rows(ForecastVerdictRow)
    }

    def reserve(section: str, scenario: str, year: ForecastYear) -> _SectionYear:
        touched = scenario in scenarios[section] or (section, scenario) in noted
        key = (section, scenario if touched else CURRENT, year)
        return _SectionYear(reserves.get(key), verdicts.get(key))

    return [
        _reserve_row(scenario, year, {name: reserve(name, scenario, year) for name in sections})
        for year, sections in sorted(named.items())
        if len(corridor := corridors[year.forecast, year.issued_on]) > 1
        for scenario in sorted({each for name in corridor for each in scenarios[name]})
    ]


def corridor_shortfalls(reserves: Iterable[CorridorReserveRow]) -> list[CorridorShortfallRow]:
    return [_shortfall_row(years) for years in _by_variant(reserves)]


def corridors_ahead(reserves: Iterable[CorridorReserveRow]) -> list[CorridorReserveRow]:
    """The deciding year to come of each latest issue on today's line; the worst first."""

    def gravity(row: CorridorReserveRow) -> tuple[int, int]:
        """The first year that does not fit, or else the last."""
        verdict = row.verdict or "unknown"
        return -VERDICTS.index(verdict), -row.year if verdict == "fits" else row.year

    ahead = (row for row in reserves if row.scenario == CURRENT and row.verdict)
    variants = (years for years in _by_variant(ahead) if any(row.sections > 1 for row in years))
    return sorted((min(years, key=gravity) for years in variants), key=gravity)


def _weakness(section: _SectionYear) -> tuple[int, float]:
    """A direction's reserve counts twice, so that it compares with that of both together."""
    reserves_mt = []
    if row := section.reserve:
        each_way = (row.reserve_even_mt, row.reserve_odd_mt)
        reserves_mt = [row.reserve_mt, *(2 * mt for mt in each_way if mt is not None)]
    return -VERDICTS.index(section.verdict), min(reserves_mt, default=0.0)


def _reserve_row(
    scenario: str, year: ForecastYear, sections: Mapping[str, _SectionYear]
) -> CorridorReserveRow:
    judged = {name: each for name, each in sorted(sections.items()) if each.verdict != "unknown"}
    name = min(judged, key=lambda each: _weakness(judged[each]), default=None)
    weakest = None if name is None else judged[name].reserve
    rows = [row for each in judged.values() if (row := each.reserve)]
    short = sum(each.verdict == "short" for each in judged.values())
    is_ahead = any(each.published for each in sections.values())
    unjudged = len(sections) - len(judged)
    return CorridorReserveRow(
        scenario=scenario,
        forecast=year.forecast,
        issued_on=year.issued_on,
        variant=year.variant,
        year=year.year,
        weakest_section=name,
        demand_mt=weakest.demand_mt if weakest else None,
        carrying_mt=weakest.carrying_mt if weakest else None,
        reserve_mt=weakest.reserve_mt if weakest else None,
        reserve_even_mt=weakest.reserve_even_mt if weakest else None,
        reserve_odd_mt=weakest.reserve_odd_mt if weakest else None,
        required_freight_pairs=weakest.required_freight_pairs if weakest else None,
        required_pairs=weakest.required_pairs if weakest else None,
        fits=False if short else None if unjudged else True,
        sections=len(sections),
        short_sections=short,
        unjudged_sections=unjudged,
        latest_issue=all(row.latest_issue for row in rows) if judged else None,
        illustrative=any(row.illustrative for row in rows) if judged else None,
        verdict=worst(each.verdict for each in sections.values()) if is_ahead else None,
    )


def _by_variant(reserves: Iterable[CorridorReserveRow]) -> list[list[CorridorReserveRow]]:
    variants: dict[tuple[str, str, date, str], list[CorridorReserveRow]] = defaultdict(list)
    for row in sorted(reserves, key=lambda row: (row.scenario, ForecastYear.of(row))):
        variants[row.scenario, row.forecast, row.issued_on, row.variant].append(row)
    return list(variants.values())


def _deciding_year(years: Sequence[CorridorReserveRow]) -> CorridorReserveRow | None:
    """The first year of shortfall, or else the last in which any section is judged."""
    judged = [row for row in years if row.weakest_section is not None]
    return next((row for row in judged if row.short_sections), judged[-1] if judged else None)


def _shortfall_row(years: Sequence[CorridorReserveRow]) -> CorridorShortfallRow:
    last, deciding = years[-1], _deciding_year(years)
    return CorridorShortfallRow(
        scenario=last.scenario,
        forecast=last.forecast,
        issued_on=last.issued_on,
        variant=last.variant,
        first_shortfall_year=deciding.year if deciding and deciding.short_sections else None,
        weakest_section=deciding.weakest_section if deciding else None,
        last_year=last.year,
        sections=max(row.sections for row in years),
        unjudged_sections=max(row.unjudged_sections for row in years),
        latest_issue=all(row.latest_issue is not False for row in years) if deciding else None,
        illustrative=any(row.illustrative for row in years) if deciding else None,
    )
