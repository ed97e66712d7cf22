"""The cheapest programme that carries each year's demand, or as much of it as can be carried."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import count

from railcap_core.model.line import Line
from railcap_core.studies.capacity.reserve import required_freight_pairs, reserve
from railcap_core.studies.capacity.throughput import StretchCapacity, limiting, line_capacity
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning.demand import share_of
from railcap_core.studies.planning.offers import Offer, is_workable
from railcap_core.studies.planning.solver import Timing, cheapest_timing, is_attainable
from railcap_core.studies.planning.states import States
from railcap_core.studies.planning.upgrading import upgraded_line

_NO_FLOW = Flow(0)
_SHARE_SLACK = 1e-12


@dataclass(frozen=True)
class Limit:
    """The limiting stretch of an upgraded line, and the index of today's that it lies on."""

    capacity: StretchCapacity
    stretch: int


@dataclass(frozen=True)
class Programme:
    """``limits`` has one for each year. ``exact`` says that no programme does better."""

    timing: Timing
    limits: list[Limit]
    exact: bool


def find_programme(
    today: Line, offers: Sequence[Offer], flows: Sequence[Flow | None], rate: float
) -> Programme:
    """Where a year's flow cannot be carried, the largest share of it is, earlier years first."""
    demand = [flow or _NO_FLOW for flow in flows]
    lines = _Lines(today)
    if all(lines.fits((), flow) for flow in demand):
        return Programme({}, [lines.limit(())] * len(demand), exact=True)
    states = States(today, offers)
    for attempt in count():
        timing, targets = _search(states, demand, rate)
        failed = [
            in_service
            for year, target in enumerate(targets)
            if not lines.fits(in_service := _in_service(timing, year), target)
        ]
        if not failed:
            timing = _as_late_as_possible(timing, targets, lines)
            limits = [lines.limit(_in_service(timing, year)) for year in range(len(demand))]
            return Programme(timing, limits, exact=attempt == 0)
        # The scheme "best" evens out periods, which is not the same as evening out freight pairs
        # where heavy trains take more paths on one stretch than on another.
        for in_service in failed:
            limit = lines.limit(in_service)
            states.limit(in_service, limit.stretch, limit.capacity)
        if attempt > sum(pairs.size for pairs in states.pairs):
            break
    raise ArithmeticError(f"No programme for {today.section} passes its own check")


def years_to_reach(today: Line, offers: Sequence[Offer], flow: Flow) -> int | None:
    """The least lead time of measures that carry a flow; None where none do."""
    states = States(today, offers)
    leads = sorted({0, *(offer.lead_years for offer in offers)})
    return next((n for n in leads if states.most_share(flow, n) >= 1 - _SHARE_SLACK), None)


def _search(states: States, demand: Sequence[Flow], rate: float) -> tuple[Timing, list[Flow]]:
    shares = [states.most_share(flow, year) for year, flow in enumerate(demand)]
    while True:
        targets = [share_of(flow, share) for flow, share in zip(demand, shares, strict=True)]
        needed = [_needed_pairs(states, target) for target in targets]
        timing = cheapest_timing(states, needed, rate)
        if timing is not None:
            return timing, targets
        # Each year can be met by itself, but what one needs stands in the way of another.
        year = bisect_left(
            range(len(demand)), True, key=lambda last: not is_attainable(states, needed[: last + 1])
        )
        shares[year] = _most_share_after(states, needed[:year], demand[year], shares[year])


def _most_share_after(
    states: States, earlier: Sequence[Sequence[int]], flow: Flow, too_much: float
) -> float:
    possible = {share for by_pairs in states.shares(flow) for share in by_pairs.values()}
    levels = sorted({0.0, *(share for share in possible if share < too_much)}, reverse=True)

    def attainable(share: float) -> bool:
        return is_attainable(states, [*earlier, _needed_pairs(states, share_of(flow, share))])

    return levels[bisect_left(levels, True, key=attainable)]


def _needed_pairs(states: States, flow: Flow) -> list[int]:
    return [required_freight_pairs(line, flow) for line in states.lines]


def _in_service(timing: Timing, year: int) -> frozenset[Offer]:
    return frozenset(offer for offer, first in timing.items() if first <= year)


class _Lines:
    """The capacity of the whole upgraded line, which has the last word on every programme."""

    def __init__(self, today: Line) -> None:
        self._today = today
        self._limits: dict[frozenset[Offer], Limit] = {}

    def limit(self, offers: Collection[Offer]) -> Limit:
        key = frozenset(offers)
        if key not in self._limits:
            line, origins = upgraded_line(self._today, key)
            capacities = line_capacity(line)
            limit = limiting(capacities)
            self._limits[key] = Limit(limit, origins[capacities.index(limit)])
        return self._limits[key]

    def fits(self, offers: Collection[Offer], flow: Flow) -> bool:
        return is_workable(offers) and reserve(self.limit(offers).capacity, flow).fits


def _as_late_as_possible(timing: Timing, targets: Sequence[Flow], lines: _Lines) -> Timing:
    """Puts off, and in the end drops, whatever can wait. It settles ties, as of free measures."""
    timing = dict(timing)
    for year, target in enumerate(targets):
        while new := [offer for offer, first in timing.items() if first == year]:
            groups = [new, *([o for o in new if o is each or each in o.requires] for each in new)]
            in_service = _in_service(timing, year)
            spare = next((g for g in groups if lines.fits(in_service.difference(g), target)), None)
            if spare is None:
                break
            timing |= dict.fromkeys(spare, year + 1)
    return {offer: year for offer, year in timing.items() if year < len(targets)}
