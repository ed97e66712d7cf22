"""The routed flows as result rows."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, TypedDict

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.network import Network, OdFlow, Route, RoutedDemand
from railcap_core.model.tables.routing import (
    ClosureImpactRow,
    NetworkBottleneckRow,
    NetworkFlowRow,
    NetworkLoadRow,
    NetworkNoteRow,
    NetworkRouteRow,
    NetworkSectionFlowRow,
    NetworkStationRow,
    NetworkSummaryRow,
)
from railcap_core.model.tables.rows import ResultRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.network.demands import carried_rows
from railcap_core.studies.network.inputs import NetworkInputs

if TYPE_CHECKING:
    from railcap_core.studies.network.router import Router

# Sections times flows, summed over all scenarios and years, up to which each gets its closures.
ALL_CLOSURES_UP_TO = 200_000
_DIGITS = 7  # of Mt: the solver's rounding is below that


class _Case(TypedDict):
    scenario: str
    forecast: str | None
    variant: str | None
    year: int | None


class _Named(TypedDict):
    origin: str
    destination: str
    origin_code: str | None
    destination_code: str | None
    commodity: str | None
    wagon_type: str | None
    via: str | None


def routing_rows(
    inputs: NetworkInputs, solved: Sequence[tuple[RoutedDemand, "Router"]]
) -> Iterator[ResultRow]:
    all_routed = [routed for routed, _ in solved]
    for network in {each.network.scenario: each.network for each in all_routed}.values():
        yield from _station_rows(network)
    yield from _note_rows(inputs, all_routed)
    for routed, router in solved:
        flows = list(_flow_rows(routed))
        yield _summary_row(routed, flows, router.headroom)
        yield from flows
        yield from _route_rows(routed)
        yield from _load_rows(routed)
        yield from _bottleneck_rows(routed, router)
        if _gets_closures(routed, all_routed):
            for section, (lost_mt, extra_mtkm) in router.closures().items():
                yield ClosureImpactRow(
                    **_case(routed), section=section, lost_mt=lost_mt, extra_mtkm=extra_mtkm
                )


def _gets_closures(routed: RoutedDemand, all_routed: Sequence[RoutedDemand]) -> bool:
    """On a large network: today's line, with today's flows and each forecast's heaviest year."""
    size = sum(len(each.network.stops) * len(each.demand.flows) for each in all_routed)
    alike = [
        each
        for each in all_routed
        if (each.network.scenario, each.demand.forecast) == (CURRENT, routed.demand.forecast)
    ]
    return size <= ALL_CLOSURES_UP_TO or routed is max(
        alike, key=lambda each: math.fsum(flow.net_mt for flow in each.demand.flows), default=None
    )


def _case(routed: RoutedDemand) -> _Case:
    demand = routed.demand
    return _Case(
        scenario=routed.network.scenario,
        forecast=demand.forecast,
        variant=demand.variant,
        year=demand.year,
    )


def _named(network: Network, flow: OdFlow) -> _Named:
    origin, destination = network.stations[flow.origin], network.stations[flow.destination]
    return _Named(
        origin=origin.name,
        destination=destination.name,
        origin_code=origin.code,
        destination_code=destination.code,
        commodity=flow.commodity,
        wagon_type=flow.wagon_type,
        via="; ".join(network.stations[at].name for at in flow.via) or None,
    )


def _routes_by_flow(routed: RoutedDemand) -> Iterator[tuple[int, OdFlow, list[Route]]]:
    routes: dict[OdFlow, list[Route]] = defaultdict(list)
    for each in routed.routing.routes:
        routes[each.flow].append(each)
    return ((number, flow, routes[flow]) for number, flow in enumerate(routed.demand.flows, 1))


def _station_rows(network: Network) -> Iterator[NetworkStationRow]:
    for section, stops in network.stops.items():
        for position, (at, km) in enumerate(stops, 1):
            station = network.stations[at]
            yield NetworkStationRow(
                scenario=network.scenario,
                section=section,
                position=position,
                station_id=at,
                station=station.name,
                code=station.code,
                km=km,
                lat=station.lat,
                lon=station.lon,
            )


def _note_rows(inputs: NetworkInputs, all_routed: Sequence[RoutedDemand]) -> list[NetworkNoteRow]:
    """A scenario has only the notes that today's network lacks."""
    notes: dict[Message, str] = {}
    if 0 < (months := carried_rows(inputs.flows)[1]) < 12:
        message = Message(
            "{@od_flows} has {months} of the last 12 months, so today's flows are scaled to a "
            "year.",
            months=months,
        )
        notes[message] = CURRENT
    found = dict.fromkeys(notes.items())
    for routed in all_routed:
        messages = [*routed.network.warnings, *(each.reason for each in routed.demand.unplaced)]
        if unjudged := _unjudged_sections(routed):
            messages.append(
                Message(
                    "Flows are routed over {sections}, whose capacity is unknown and does not "
                    "limit them.",
                    sections=", ".join(unjudged),
                )
            )
        for message in messages:
            if (message, CURRENT) not in found:
                found[message, routed.network.scenario] = None
    return [NetworkNoteRow(scenario=scenario, message=message) for message, scenario in found]


def _unjudged_sections(routed: RoutedDemand) -> list[str]:
    loads = zip(routed.network.links, routed.routing.loads_mt, strict=True)
    return sorted({link.section for link, net_mt in loads if net_mt and link.capacity_mt is None})


def _flow_rows(routed: RoutedDemand) -> Iterator[NetworkFlowRow]:
    for number, flow, routes in _routes_by_flow(routed):
        shortest_km = routed.routing.shortest_km.get(flow)
        carried_mt = math.fsum(each.net_mt for each in routes)
        is_whole = shortest_km is not None and round(flow.net_mt - carried_mt, _DIGITS) <= 0
        if flow in routed.routing.no_way_back:
            reason = Message("No line leads its empty wagons back.")
        elif shortest_km is None:
            reason = Message("No line leads there.")
        elif flow.wagon_type:
            reason = Message("Its routes are full, or those of its empty wagons.")
        else:
            reason = Message("Its routes are full.")
        yield NetworkFlowRow(
            **_case(routed),
            **_named(routed.network, flow),
            flow=number,
            demand_mt=flow.net_mt,
            carried_mt=flow.net_mt if is_whole else carried_mt,
            lost_mt=0.0 if is_whole else flow.net_mt - carried_mt,
            shortest_km=shortest_km,
            reason=None if is_whole else reason,
        )
    for number, each in enumerate(routed.demand.unplaced, len(routed.demand.flows) + 1):
        yield NetworkFlowRow(
            **_case(routed),
            flow=number,
            origin=each.origin,
            destination=each.destination,
            commodity=each.commodity,
            demand_mt=each.net_mt,
            carried_mt=0.0,
            lost_mt=each.net_mt,
            reason=each.reason,
        )


def _summary_row(
    routed: RoutedDemand, flows: Sequence[NetworkFlowRow], headroom: float | None
) -> NetworkSummaryRow:
    routing, demand = routed.routing, routed.demand
    empties = zip(routed.network.links, routing.empties_mt, strict=True)
    return NetworkSummaryRow(
        **_case(routed),
        demand_mt=math.fsum(each.demand_mt for each in flows),
        carried_mt=math.fsum(each.carried_mt for each in flows),
        net_mtkm=routing.net_mtkm,
        headroom=headroom,
        lost_mt=math.fsum(each.lost_mt for each in flows),
        no_route_mt=math.fsum(each.lost_mt for each in flows if each.shortest_km is None),
        detour_mtkm=routing.detour_mtkm,
        empty_mtkm=math.fsum(link.km * empty_mt for link, empty_mt in empties),
        unjudged_sections=len(_unjudged_sections(routed)),
        issued_on=demand.issued_on,
        basis="additional" if demand.additional else "total",
        illustrative=demand.illustrative,
    )


def _route_rows(routed: RoutedDemand) -> Iterator[NetworkRouteRow | NetworkSectionFlowRow]:
    links, case = routed.network.links, _case(routed)
    ways = [(link.section, link.direction) for link in links]
    for number, flow, routes in _routes_by_flow(routed):
        named = _named(routed.network, flow)
        parts_mt: dict[tuple[str, Direction, int, int], float] = defaultdict(float)
        for count, route in enumerate(routes, 1):
            sections = []
            for way, run in groupby(route.links, ways.__getitem__):
                positions = [links[at].position for at in run]
                parts_mt[*way, min(positions), max(positions)] += route.net_mt
                sections.append(way[0])
            yield NetworkRouteRow(
                **case,
                **named,
                flow=number,
                route=count,
                km=route.km,
                net_mt=route.net_mt,
                sections="; ".join(name for name, _ in groupby(sections)),
                detour_km=routed.routing.detour_km(route),
            )
        for (section, direction, first, last), net_mt in parts_mt.items():
            yield NetworkSectionFlowRow(
                **case,
                section=section,
                direction=direction,
                flow=number,
                origin=named["origin"],
                destination=named["destination"],
                first_position=first,
                last_position=last,
                net_mt=net_mt,
            )


def _load_rows(routed: RoutedDemand) -> Iterator[NetworkLoadRow]:
    network, routing = routed.network, routed.routing
    for at, link in enumerate(network.links):
        net_mt = routing.loads_mt[at] + routed.base_mt[at]
        empties_mt = routing.empties_mt[at] * link.empty_share
        used = (net_mt + empties_mt) / link.capacity_mt if link.capacity_mt else None
        yield NetworkLoadRow(
            **_case(routed),
            section=link.section,
            from_station=network.stations[link.start].name,
            to_station=network.stations[link.end].name,
            net_mt=net_mt,
            capacity_mt=link.capacity_mt,
            used_pct=None if used is None else round(100 * used, _DIGITS),
            routed_mt=routing.loads_mt[at],
            base_mt=routed.base_mt[at],
            empties_mt=empties_mt,
            direction=link.direction,
            position=link.position,
            km=link.km,
            from_id=link.start,
            to_id=link.end,
            limiting=link.limiting,
        )


def _bottleneck_rows(routed: RoutedDemand, router: "Router") -> Iterator[NetworkBottleneckRow]:
    for rank, each in enumerate(router.bottlenecks(), 1):
        link = each.link
        yield NetworkBottleneckRow(
            **_case(routed),
            rank=rank,
            section=link.section,
            from_station=routed.network.stations[link.start].name,
            to_station=routed.network.stations[link.end].name,
            direction=link.direction,
            position=link.position,
            capacity_mt=link.capacity_mt or 0.0,
            pair_growth_mt=each.pair_growth_mt,
            pair_carried_mt=each.pair_carried_mt,
            pair_saved_mtkm=each.pair_saved_mtkm,
        )
