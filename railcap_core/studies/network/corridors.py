"""The weakest section of each corridor: an issue of a forecast that names several sections."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from railcap_core.common.months import add_months
from railcap_core.model.tables.capacity import ForecastReserveRow, SectionCapacityRow
from railcap_core.model.tables.forecast import ForecastGrowthRow
from railcap_core.model.tables.network import CorridorReserveRow, CorridorShortfallRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.network.inputs import NetworkInputs


class ForecastYear(NamedTuple):
    forecast: str
    issued_on: date
    variant: str
    year: int

    @staticmethod
    def of(row: ForecastGrowthRow | ForecastReserveRow | CorridorReserveRow) -> "ForecastYear":
        return ForecastYear(row.forecast, row.issued_on, row.variant, row.year)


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

    def reserve(section: str, scenario: str, year: ForecastYear) -> ForecastReserveRow | None:
        touched = scenario in scenarios[section] or (section, scenario) in noted
        return reserves.get((section, scenario if touched else CURRENT, year))

    return [
        _reserve_row(scenario, year, {name: reserve(name, scenario, year) for name in sections})
        for year, sections in sorted(named.items())
        if len(corridor := corridors[year.forecast, year.issued_on]) > 1
        for scenario in sorted({each for name in corridor for each in scenarios[name]})
    ]


def corridor_shortfalls(reserves: Iterable[CorridorReserveRow]) -> list[CorridorShortfallRow]:
    return [_shortfall_row(years) for years in _by_variant(reserves)]


def corridors_ahead(
    reserves: Iterable[CorridorReserveRow], month: date
) -> list[CorridorReserveRow]:
    """The deciding year to come of each latest issue on today's line; the soonest short first."""
    first_year = add_months(month, 1).year
    ahead = (
        row
        for row in reserves
        if row.scenario == CURRENT and row.latest_issue and row.year >= first_year
    )
    deciding = (
        _deciding_year(years)
        for years in _by_variant(ahead)
        if any(row.sections > 1 for row in years)
    )
    return sorted(filter(None, deciding), key=lambda row: (not row.short_sections, row.year))


def _comparable_reserve_mt(row: ForecastReserveRow) -> float:
    """A direction's reserve counts twice, so that it compares with that of both together."""
    each_way = (row.reserve_even_mt, row.reserve_odd_mt)
    return min([row.reserve_mt, *(2 * mt for mt in each_way if mt is not None)])


def _reserve_row(
    scenario: str, year: ForecastYear, sections: Mapping[str, ForecastReserveRow | None]
) -> CorridorReserveRow:
    judged = {name: row for name, row in sorted(sections.items()) if row}
    name = min(judged, key=lambda each: _comparable_reserve_mt(judged[each]), default=None)
    weakest = None if name is None else judged[name]
    short = sum(not row.fits for row in judged.values())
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
        latest_issue=all(row.latest_issue for row in judged.values()) if judged else None,
        illustrative=any(row.illustrative for row in judged.values()) if judged else None,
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
