"""The demand of every planned year, from a forecast that may state only a few."""

from collections.abc import Mapping

from railcap_core.studies.capacity.traffic import Flow


def yearly_flows(
    stated: Mapping[int, Flow], today: Flow | None, this_year: int, growth: str
) -> dict[int, Flow | None]:
    """From next year to the last stated one. Today's traffic stands before the first stated year;
    without it, the demand of those years is not known.

    >>> flows = yearly_flows({2028: Flow(14)}, Flow(8), 2025, "linear")
    >>> {year: flow.total_mt for year, flow in flows.items()}
    {2026: 10.0, 2027: 12.0, 2028: 14}
    """
    known = dict(stated)
    if today and min(stated) > this_year:
        known[this_year] = today
    flows: dict[int, Flow | None] = {}
    for year in range(this_year + 1, max(stated) + 1):
        before = max((each for each in known if each <= year), default=None)
        after = min(each for each in known if each >= year)
        if before is None:
            flows[year] = None
        elif before == after or growth == "step":
            flows[year] = known[before]
        else:
            flows[year] = _between(known[before], known[after], (year - before) / (after - before))
    return flows


def share_of(flow: Flow, share: float) -> Flow:
    even_mt, odd_mt = (None if mt is None else mt * share for mt in (flow.even_mt, flow.odd_mt))
    return Flow(flow.total_mt * share, even_mt, odd_mt)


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
