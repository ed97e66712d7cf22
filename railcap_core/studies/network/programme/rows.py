"""The network's programme for each variant of its routed forecasts, as result rows."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message, in_a_row
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.network import Network, RoutedDemand
from railcap_core.model.tables.planning import MeasureRow, PlanOptionsRow
from railcap_core.model.tables.routed import (
    NetworkPlanMeasureRow,
    NetworkPlanRow,
    NetworkPlanYearRow,
)
from railcap_core.model.tables.routing import NetworkNoteRow
from railcap_core.model.tables.rows import ResultRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.network.inputs import NetworkInputs
from railcap_core.studies.network.programme.offers import Built, SectionOffer
from railcap_core.studies.network.programme.search import NetworkProgramme, cheapest_programme
from railcap_core.studies.network.programme.solver import PlanYear
from railcap_core.studies.network.routing import route
from railcap_core.studies.planning.catalogue import read_measures
from railcap_core.studies.planning.measures import stations_of
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.planning.rows import given
from railcap_core.studies.planning.solver import discounted_cost
from railcap_core.studies.section import start_study

# The last forecast year's flows are taken to stand so long, where a detour's haul is priced.
HAUL_YEARS = 25
_SLACK_MT = 1e-4


@dataclass(frozen=True)
class _Terms:
    first_year: int
    currency: str
    rate: float
    cost_per_tkm: float | None
    illustrative: bool


def programme_rows(
    inputs: NetworkInputs, routed: Iterable[RoutedDemand], discount_rate: float | None = None
) -> Iterator[ResultRow]:
    """``discount_rate`` takes the place of that in plan_options."""
    variants: dict[tuple[str, str], list[RoutedDemand]] = defaultdict(list)
    for each in sorted(routed, key=lambda each: each.demand.year or 0):
        demand = each.demand
        if each.network.scenario == CURRENT and (demand.year or 0) > inputs.month.year:
            variants[given(demand.forecast), given(demand.variant)].append(each)
    offering = [each for _, each in sorted(inputs.given.items()) if each.has(MeasureRow)]
    if not (variants and offering):
        return
    offers = list(_offers(offering, next(iter(variants.values()))[0].network))
    for (forecast, variant), years in sorted(variants.items()):
        try:
            terms = _terms(inputs, offering, discount_rate)
            yield from _variant_rows(forecast, variant, years, offers, terms)
        except MissingInputError as cause:
            message = Message(
                "The network has no programme for {forecast} ({variant}). {cause}",
                forecast=forecast,
                variant=variant,
                cause=cause.message,
            )
            yield NetworkNoteRow(scenario=CURRENT, message=message)


def _offers(offering: Sequence[SectionInputs], network: Network) -> Iterator[SectionOffer]:
    for each in offering:
        # A section without a capacity limits nothing, and its own results say what it lacks.
        with suppress(MissingInputError):
            study = start_study(each)
            planner = Planner(study.current_line(), read_measures(study))
            if planner.measures and CURRENT in study.resulting:
                yield SectionOffer(each.section, planner, network)


def _terms(inputs: NetworkInputs, offering: Sequence[SectionInputs], rate: float | None) -> _Terms:
    """Money must be counted alike everywhere, so what any section states holds for all."""
    measures = [row for each in offering for row in each.rows(MeasureRow)]
    options = [row for each in inputs.given.values() for row in each.rows(PlanOptionsRow)]
    currencies = sorted({row.currency.upper() for row in measures})
    rates = {row.discount_rate for row in options} - {None} if rate is None else {rate}
    prices = {row.cost_per_tkm for row in options} - {None}
    for table, column, stated in (
        (MeasureRow.TABLE.name, "currency", currencies),
        (PlanOptionsRow.TABLE.name, "discount_rate", rates),
        (PlanOptionsRow.TABLE.name, "cost_per_tkm", prices),
    ):
        if len(stated) > 1:
            raise MissingInputError(
                Message(
                    "The sections differ in {column}. Give them all the same.",
                    table=table,
                    column=column,
                )
            )
    return _Terms(
        inputs.month.year + 1,
        min(row.currency for row in measures),
        next(iter(rates), offering[0].resolve_one(PlanOptionsRow).discount_rate),
        next(iter(prices), None),
        any(row.provenance.illustrative for row in (*measures, *options)),
    )


def _plan_years(routed: Sequence[RoutedDemand], terms: _Terms) -> list[PlanYear]:
    numbers = [given(each.demand.year) - terms.first_year for each in routed]
    return [
        PlanYear(
            number,
            each.demand.flows,
            each.base_mt or [0.0] * len(each.network.links),
            math.fsum(
                (terms.cost_per_tkm or 0) / (1 + terms.rate) ** n for n in range(number, end)
            ),
        )
        for each, number, end in zip(
            routed, numbers, [*numbers[1:], numbers[-1] + HAUL_YEARS], strict=True
        )
    ]


def _variant_rows(
    forecast: str,
    variant: str,
    routed: Sequence[RoutedDemand],
    offers: Sequence[SectionOffer],
    terms: _Terms,
) -> list[ResultRow]:
    years = _plan_years(routed, terms)
    programme = NetworkProgramme([{} for _ in years], 0.0, True)
    if any(_could_gain(each, terms) for each in routed):
        programme = cheapest_programme(routed[0].network, years, offers, terms.rate)
    measures = _measure_rows(forecast, variant, years, programme, terms)
    networks = [_network_with(routed[0].network, built) for built in programme.built]
    # The published figures come from the same routing as today's do.
    routings = [
        each.routing
        if network is routed[0].network
        else route(network, each.demand.flows, each.base_mt)
        for each, network in zip(routed, networks, strict=True)
    ]
    overfilled = {
        given(each.demand.year): sections
        for each, network in zip(routed, networks, strict=True)
        if (sections := _overfilled(network, each.base_mt))
    }
    year_rows = [
        NetworkPlanYearRow(
            forecast=forecast,
            variant=variant,
            year=given(each.demand.year),
            demand_mt=math.fsum(flow.net_mt for flow in each.demand.flows)
            + math.fsum(flow.net_mt for flow in each.demand.unplaced),
            carried_without_mt=each.routing.carried_mt,
            carried_mt=routing.carried_mt,
            detour_mtkm=routing.detour_mtkm,
            cost=math.fsum(row.cost for row in measures if row.year == each.demand.year),
        )
        for each, routing in zip(routed, routings, strict=True)
    ]
    haul_cost = TONNES_PER_MT * math.fsum(
        year.tkm_value * routing.net_mtkm for year, routing in zip(years, routings, strict=True)
    )
    outcome, in_words = _outcome(year_rows, measures, overfilled, terms)
    plan = NetworkPlanRow(
        forecast=forecast,
        variant=variant,
        outcome=outcome,
        verdict=in_words,
        first_year=terms.first_year,
        currency=terms.currency,
        cost=math.fsum(row.cost for row in measures),
        discounted_cost=math.fsum(row.discounted_cost for row in measures),
        discounted_haul_cost=None if terms.cost_per_tkm is None else haul_cost,
        discount_rate=terms.rate,
        gap_pct=100 * programme.gap,
        exact=programme.exact,
        illustrative=terms.illustrative or any(each.demand.illustrative for each in routed),
    )
    return [plan, *year_rows, *measures]


def _could_gain(routed: RoutedDemand, terms: _Terms) -> bool:
    routing = routed.routing
    routable_mt = math.fsum(f.net_mt for f in routed.demand.flows if f in routing.shortest_km)
    return routing.carried_mt < routable_mt - _SLACK_MT or bool(
        _overfilled(routed.network, routed.base_mt)
        or (terms.cost_per_tkm and routing.detour_mtkm > _SLACK_MT)
    )


def _overfilled(network: Network, base_mt: Sequence[float]) -> list[str]:
    """The sections that cannot carry the traffic of today, under the additional flows."""
    known = zip(network.links, base_mt, strict=False)
    over = (
        link
        for link, mt in known
        if link.capacity_mt is not None and mt > link.capacity_mt + _SLACK_MT
    )
    return sorted({link.section for link in over})


def _network_with(network: Network, built: Mapping[SectionOffer, Built]) -> Network:
    if not any(built.values()):
        return network
    links = list(network.links)
    upgraded = {offer.section: offer.capacities(measures) for offer, measures in built.items()}
    for at in {at for capacities in upgraded.values() for at in capacities}:
        link = links[at]
        each_mt = (
            upgraded[own.section][at] if own.section in upgraded else link.room_mt(own)
            for own in link.descriptions
        )
        links[at] = replace(link, capacity_mt=min(mt for mt in each_mt if mt is not None))
    return replace(network, links=tuple(links))


def _measure_rows(
    forecast: str,
    variant: str,
    years: Sequence[PlanYear],
    programme: NetworkProgramme,
    terms: _Terms,
) -> list[NetworkPlanMeasureRow]:
    rows: list[NetworkPlanMeasureRow] = []
    for year, built, before in zip(years, programme.built, [{}, *programme.built], strict=False):
        for offer in sorted(built, key=lambda each: each.section):
            new = built[offer].difference(before.get(offer, ()))
            for measure in (each for each in offer.planner.measures if each in new):
                from_station, to_station = stations_of(offer.planner.today, measure.place)
                rows.append(
                    NetworkPlanMeasureRow(
                        forecast=forecast,
                        variant=variant,
                        position=len(rows) + 1,
                        year=terms.first_year + year.number,
                        start_year=terms.first_year + year.number - measure.lead_years,
                        section=offer.section,
                        measure=measure.name,
                        kind=measure.kind,
                        from_station=from_station,
                        to_station=to_station,
                        cost=measure.cost,
                        discounted_cost=discounted_cost(measure, year.number, terms.rate),
                        caveat=measure.caveat,
                    )
                )
    return rows


def _outcome(
    years: Sequence[NetworkPlanYearRow],
    measures: Sequence[NetworkPlanMeasureRow],
    overfilled: Mapping[int, list[str]],
    terms: _Terms,
) -> tuple[str, Message]:
    last = years[-1]
    if short := next((row for row in years if row.carried_mt < row.demand_mt - _SLACK_MT), None):
        outcome = "not_enough"
        said = Message(
            "With the measures that can be ready by {year}, the network carries {carried:.2f} of "
            "{demand:.2f} Mt.",
            year=str(short.year),
            carried=short.carried_mt,
            demand=short.demand_mt,
        )
    elif overfilled:
        outcome = "not_enough"
        said = Message(
            "With the measures that can be ready by {year}, today's traffic alone is still too "
            "much for {sections}.",
            year=str(min(overfilled)),
            sections=", ".join(overfilled[min(overfilled)]),
        )
    elif measures:
        outcome = "met"
        said = Message(
            "With the programme, all flows are carried up to {year}.", year=str(last.year)
        )
    else:
        outcome = "not_needed"
        said = Message("Today's network carries all flows up to {year}.", year=str(last.year))
    if measures:
        needed = measures[0].year
        before = max((row.year for row in years if row.year < needed), default=terms.first_year - 1)
        sooner = Message(
            "The forecast states no year between {before} and {year}, so the measures may be "
            "needed sooner.",
            before=str(before),
            year=str(needed),
        )
        said = in_a_row(said, sooner if needed - before > 1 else None)
    if terms.cost_per_tkm is None and any(row.detour_mtkm > _SLACK_MT for row in years):
        free = Message(
            "Detours are taken to cost nothing, as {@plan_options} gives no "
            "{@plan_options.cost_per_tkm}."
        )
        said = in_a_row(said, free)
    return outcome, said
