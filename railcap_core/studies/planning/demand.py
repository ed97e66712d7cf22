"""The demand of every planned year, from a forecast that may state only a few."""

from collections.abc import Iterable, Mapping
from functools import partial

from railcap_core.studies.capacity.traffic import Flow, part_by_part


def yearly_flows(
    stated: Mapping[int, Flow],
    today: Flow | None,
    this_year: int,
    growth: str,
    opens_in: int | None = None,
) -> dict[int, Flow | None]:
    """From next year to the last stated one. Today's traffic stands before the first stated year;
    without it, the demand of those years is not known. Nothing rises before ``opens_in``.

    >>> flows = yearly_flows({2028: Flow(14)}, Flow(8), 2025, "linear")
    >>> {year: flow.total_mt for year, flow in flows.items()}
    {2026: 10.0, 2027: 12.0, 2028: 14}
    >>> flows = yearly_flows({2028: Flow(14)}, Flow(8), 2025, "linear", opens_in=2027)
    >>> {year: flow.total_mt for year, flow in flows.items()}
    {2026: 8, 2027: 11.0, 2028: 14}
    """
    known = {this_year: today, **stated} if today else dict(stated)
    flows: dict[int, Flow | None] = {}
    for year in range(this_year + 1, max(stated) + 1):
        before = max((each for each in known if each <= year), default=None)
        after = min(each for each in known if each >= year)
        if before is None:
            flows[year] = None
        elif before == after or growth == "step" or year < (opens_in or year):
            flows[year] = known[before]
        else:
            since = max(before, (opens_in or before) - 1)
            between = partial(_between, part=(year - since) / (after - since))
            flows[year] = part_by_part(between, known[before], known[after])
    return flows


def envelope(flows: Iterable[Flow | None]) -> Flow | None:
    """A line carries this flow exactly if it carries each of these.

    >>> envelope([Flow(10, 8, 2), None, Flow(12)])
    Flow(total_mt=12, even_mt=8, odd_mt=2)
    """
    known = [flow for flow in flows if flow]
    return part_by_part(_most, *known) if known else None


def _most(*known: Flow) -> Flow:
    return Flow(
        max(flow.total_mt for flow in known),
        max((flow.even_mt for flow in known if flow.even_mt is not None), default=None),
        max((flow.odd_mt for flow in known if flow.odd_mt is not None), default=None),
    )


def _between(start: Flow, end: Flow, part: float) -> Flow:
    """Where only one of the two names directions, the other counts as balanced."""

    def along(start_mt: float, end_mt: float) -> float:
        return start_mt + (end_mt - start_mt) * part

    even_mt, odd_mt = (
        None
        if start_mt is None and end_mt is None
        else along(_way(start, start_mt), _way(end, end_mt))
        for start_mt, end_mt in ((start.even_mt, end.even_mt), (start.odd_mt, end.odd_mt))
    )
    return Flow(along(start.total_mt, end.total_mt), even_mt, odd_mt)


def _way(flow: Flow, named_mt: float | None) -> float:
    """One direction's tonnes: as named, else what the other direction leaves, else half."""
    if named_mt is not None:
        return named_mt
    other_mt = flow.odd_mt if flow.even_mt is None else flow.even_mt
    return flow.total_mt / 2 if other_mt is None else flow.total_mt - other_mt
