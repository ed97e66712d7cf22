"""How the network's routed figures follow from the flows and the sections' capacities."""

from railcap_core.common.messages import Message
from railcap_core.model.network import NOTHING_MT
from railcap_core.model.tables.routing import (
    ClosureImpactRow,
    NetworkFlowRow,
    NetworkLoadRow,
    NetworkRouteRow,
    NetworkSectionFlowRow,
)
from railcap_core.studies.explain.steps import Step, step
from railcap_core.studies.network.published import PublishedRouting

_MOST_FLOWS = 20


def derive_network(routing: PublishedRouting, section: str | None = None) -> Step:
    """What the network carries; or, of one section, its load and whose tonnes those are."""
    if section:
        return _section(routing, section)
    row = routing.summary
    text = Message(
        "Carried {value:.2f} Mt a year = flows {demand:.2f} − not carried {lost:.2f}",
        value=row.carried_mt,
        demand=row.demand_mt,
        lost=row.lost_mt,
    )
    return step(text, *_flows(routing), _headroom(routing))


def _flows(routing: PublishedRouting) -> list[Step]:
    flows = sorted(routing.rows(NetworkFlowRow), key=lambda row: (-row.lost_mt, -row.demand_mt))
    routes = routing.rows(NetworkRouteRow)
    steps = [
        step(
            Message(
                "{origin} → {destination}: {value:.2f} of {demand:.2f} Mt",
                origin=flow.origin,
                destination=flow.destination,
                value=flow.carried_mt,
                demand=flow.demand_mt,
            ),
            *(_route(row) for row in routes if row.flow == flow.flow),
            step(flow.reason) if flow.reason else None,
        )
        for flow in flows[:_MOST_FLOWS]
    ]
    return steps + _others([row.carried_mt for row in flows[_MOST_FLOWS:]])


def _others(each_mt: list[float]) -> list[Step]:
    text = Message("Other flows ({count}): {value:.2f} Mt", count=len(each_mt), value=sum(each_mt))
    return [step(text)] if each_mt else []


def _route(row: NetworkRouteRow) -> Step:
    return step(
        Message(
            "{value:.2f} Mt over {km:.0f} km: {sections}",
            value=row.net_mt,
            km=row.km,
            sections=row.sections,
        )
    )


def _headroom(routing: PublishedRouting) -> Step:
    if routing.summary.headroom is None:
        return step(Message("No known capacity limits these flows."))
    text = Message(
        "Headroom {value:.3f} is the factor on all flows that the network can carry. "
        "These are the bottlenecks, with the flows as they are",
        value=routing.summary.headroom,
    )
    return step(text, *(_load(routing, load) for _, load in routing.bottlenecks))


def _section(routing: PublishedRouting, section: str) -> Step:
    fullest = routing.fullest[section]
    back = (r for r in routing.loads if r.section == section and r.direction != fullest.direction)
    closures = [
        step(
            Message(
                "A closure loses {value:.2f} Mt, and adds {extra:.0f} million t·km",
                value=row.lost_mt,
                extra=row.extra_mtkm,
            )
        )
        for row in routing.rows(ClosureImpactRow)
        if row.section == section
    ]
    loads = [_load(routing, load) for load in (fullest, next(back, None)) if load]
    return step(Message("The fullest stretch in each direction"), *loads, *closures)


def _load(routing: PublishedRouting, load: NetworkLoadRow) -> Step:
    taken = Message(
        "flows {routed:.2f} + today's traffic {base:.2f} + empties {empties:.2f}",
        routed=load.routed_mt,
        base=load.base_mt,
        empties=load.empties_mt,
    )
    place = f"{load.section}, {load.from_station} → {load.to_station}"
    if load.capacity_mt is None:
        text = Message("{place}: {taken} Mt; the capacity is not known", place=place, taken=taken)
    elif load.used_pct is None:
        text = Message("{place}: {taken} Mt; there is no freight path", place=place, taken=taken)
    else:
        text = Message(
            "{place}: {value:.1f} % = ({taken}) / capacity {capacity:.2f} Mt",
            place=place,
            value=load.used_pct,
            taken=taken,
            capacity=load.capacity_mt,
        )
    flows = [
        row
        for row in routing.rows(NetworkSectionFlowRow)
        if (row.section, row.direction) == (load.section, load.direction)
        and row.first_position <= load.position <= row.last_position
        and row.net_mt >= NOTHING_MT
    ]
    flows.sort(key=lambda row: -row.net_mt)
    parts = [
        step(
            Message(
                "{origin} → {destination}: {value:.2f} Mt",
                origin=row.origin,
                destination=row.destination,
                value=row.net_mt,
            )
        )
        for row in flows[:_MOST_FLOWS]
    ]
    return step(text, *parts, *_others([row.net_mt for row in flows[_MOST_FLOWS:]]))
