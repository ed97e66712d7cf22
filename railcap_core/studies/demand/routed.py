"""The network's routed flows as a section's traffic, with nothing counted twice."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from railcap_core.common.messages import Message
from railcap_core.common.months import months_between
from railcap_core.common.names import name_key
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.routed import ROUTED, RoutedTraffic, RoutedWay
from railcap_core.studies.capacity.traffic import Demand, Flow, FlowPart, on_top
from railcap_core.studies.demand.present import USUAL_DELAY_MONTHS, PresentTraffic

# A difference is large where it is above both.
_LARGE_SHARE = 0.2
_LARGE_MT = 0.05


def routed_today(inputs: SectionInputs) -> RoutedTraffic | None:
    return next((each for each in inputs.routed if each.forecast is None), None)


def present_from_flows(inputs: SectionInputs) -> PresentTraffic | None:
    """For a section without statistics. That no flow passes does not prove it empty."""
    today = routed_today(inputs)
    if today is None or not today.counted_mt:
        return None
    months = today.months or (inputs.month,)
    return PresentTraffic(
        _flow(today),
        today.counted_mt * len(months) / 12,
        len(months),
        max(months),
        months_between(max(months), inputs.month) > USUAL_DELAY_MONTHS,
        today.illustrative,
        ROUTED,
    )


def old_traffic(last_month: date, basis: str | None) -> Message:
    month = f"{last_month:%Y-%m}"
    if basis == ROUTED:
        return Message("The flows end in {month}, so today's traffic is not known.", month=month)
    return Message(
        "The freight statistics end in {month}, so today's traffic is not known.", month=month
    )


def with_routed(own: Sequence[Demand], inputs: SectionInputs, today: Flow | None) -> list[Demand]:
    """Routed tonnes take the place of the section's own figure of that name, variant and year."""
    routed = list(_demands(inputs, today))
    kept = [each for each in own if not any(_replaces(other, each) for other in routed)]
    return sorted([*kept, *routed], key=lambda d: (d.forecast, d.issued_on, d.variant, d.year))


def doubts(
    own: Sequence[Demand], inputs: SectionInputs, present: PresentTraffic | None
) -> Iterator[Message]:
    """Where the section's own figures and the routed flows are far apart."""
    if present and present.basis == ROUTED:
        yield Message(
            "The section has no freight statistics, so today's routed flows stand for its traffic."
        )
    elif present and (today := routed_today(inputs)):
        yield from _against_statistics(today, present.flow)
    for routed in _demands(inputs, present.flow if present else None):
        for each in own:
            if not (each.latest_issue and _replaces(routed, each)):
                continue
            own_mt, routed_mt = ((d.flow or d.stated).total_mt for d in (each, routed))
            if _is_large(own_mt, routed_mt):
                yield Message(
                    "For {forecast} ({variant}, {year}), the section's own forecast gives "
                    "{own:.2f} Mt and the routed flows give {routed:.2f} Mt. Only the routed flows "
                    "are counted.",
                    forecast=routed.forecast,
                    variant=routed.variant,
                    year=str(routed.year),
                    own=own_mt,
                    routed=routed_mt,
                )


def _against_statistics(today: RoutedTraffic, stated: Flow) -> Iterator[Message]:
    """The statistics may have been counted on any stretch, so the nearest one is compared."""

    def nearest_mt(stated_mt: float, *ways: RoutedWay) -> float:
        least_mt, most_mt = sum(way.least_mt for way in ways), sum(way.most_mt for way in ways)
        return min(max(stated_mt, least_mt), most_mt)

    mt = nearest_mt(stated.total_mt, today.even, today.odd)
    if not stated.is_divided and _is_large(stated.total_mt, mt):
        yield Message(
            "Today's routed flows come to {routed:.2f} Mt a year, but the freight statistics "
            "give {stated:.2f} Mt. The verdict rests on the statistics.",
            routed=mt,
            stated=stated.total_mt,
        )
    each_way = zip(
        DIRECTIONS, (stated.even_mt, stated.odd_mt), (today.even, today.odd), strict=True
    )
    for direction, stated_mt, way in each_way:
        if stated_mt is not None and _is_large(stated_mt, mt := nearest_mt(stated_mt, way)):
            yield Message(
                "Today's routed flows come to {routed:.2f} Mt a year in the {direction} direction, "
                "but the freight statistics give {stated:.2f} Mt. The verdict rests on the "
                "statistics.",
                routed=mt,
                direction=direction,
                stated=stated_mt,
            )


def _is_large(stated_mt: float, routed_mt: float) -> bool:
    return abs(routed_mt - stated_mt) > max(_LARGE_MT, _LARGE_SHARE * stated_mt)


def _flow(routed: RoutedTraffic) -> Flow:
    stretches = routed.load.stretches
    flow = Flow(routed.counted_mt, routed.even.counted_mt, routed.odd.counted_mt)
    if len({(round(each.even_mt, 6), round(each.odd_mt, 6)) for each in stretches}) < 2:
        return flow
    parts = (
        FlowPart(o.low_km, o.high_km, Flow(o.even_mt + o.odd_mt, o.even_mt, o.odd_mt))
        for o in stretches
    )
    return replace(flow, parts=tuple(parts))


def _as_routed(today: Flow, routed: RoutedTraffic) -> Flow:
    """Statistics without a direction are shared out as the routing shared them."""
    if today.is_divided:
        return today
    return Flow(today.total_mt, routed.even.base_mt, routed.odd.base_mt)


def _demands(inputs: SectionInputs, today: Flow | None) -> Iterator[Demand]:
    for each in inputs.routed:
        if each.forecast and each.issued_on and each.variant and each.year:
            stated = _flow(each)
            yield Demand(
                each.forecast,
                each.issued_on,
                each.variant,
                each.year,
                "additional" if each.additional else "total",
                stated,
                (today and on_top(_as_routed(today, each), stated)) if each.additional else stated,
                latest_issue=True,
                illustrative=each.illustrative,
                load=each.load,
            )


def _replaces(routed: Demand, own: Demand) -> bool:
    def case(each: Demand) -> tuple[str, str, int]:
        return name_key(each.forecast), name_key(each.variant), each.year

    return case(routed) == case(own) and (own.latest_issue or own.issued_on == routed.issued_on)
