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
from railcap_core.studies.planning.measures import Measure, is_workable
from railcap_core.studies.planning.solver import ServiceYears, cheapest_service_years, is_attainable
from railcap_core.studies.planning.states import States
from railcap_core.studies.planning.upgrading import upgraded_line

_NO_FLOW = Flow(0)
_SHARE_SLACK = 1e-12


@dataclass(frozen=True)
class Bottleneck:
    """The limiting stretch of an upgraded line, and the index of today's that it lies on."""

    capacity: StretchCapacity
    stretch: int


@dataclass(frozen=True)
class Programme:
    """``limits`` has one for each year. ``exact`` says that no programme does better."""

    service_years: ServiceYears
    limits: list[Bottleneck]
    exact: bool


def find_programme(
    today: Line, measures: Sequence[Measure], flows: Sequence[Flow | None], rate: float
) -> Programme:
    """Where a year's flow cannot be carried, the largest share of it is, earlier years first."""
    demand = [flow or _NO_FLOW for flow in flows]
    lines = _Lines(today)
    if all(lines.fits((), flow) for flow in demand):
        return Programme({}, [lines.limit(())] * len(demand), exact=True)
    states = States(today, measures)
    for attempt in count():
        service_years, targets = _search(states, demand, rate)
        failed = [
            in_service
            for year, target in enumerate(targets)
            if not lines.fits(in_service := _in_service(service_years, year), target)
        ]
        if not failed:
            service_years = _as_late_as_possible(service_years, targets, lines)
            limits = [lines.limit(_in_service(service_years, year)) for year in range(len(demand))]
            return Programme(service_years, limits, exact=attempt == 0)
        # The scheme "best" evens out periods, which is not the same as evening out freight pairs
        # where heavy trains take more paths on one stretch than on another.
        for in_service in failed:
            limit = lines.limit(in_service)
            states.limit(in_service, limit.stretch, limit.capacity)
        if attempt > sum(pairs.size for pairs in states.pairs):
            break
    raise ArithmeticError(f"No programme for {today.section} passes its own check")


def years_to_reach(today: Line, measures: Sequence[Measure], flow: Flow) -> int | None:
    """The least lead time of measures that carry a flow; None where none do."""
    states = States(today, measures)
    leads = sorted({0, *(measure.lead_years for measure in measures)})
    return next((n for n in leads if states.most_share(flow, n) >= 1 - _SHARE_SLACK), None)


def _search(states: States, demand: Sequence[Flow], rate: float) -> tuple[ServiceYears, list[Flow]]:
    shares = [states.most_share(flow, year) for year, flow in enumerate(demand)]
    while True:
        targets = [share_of(flow, share) for flow, share in zip(demand, shares, strict=True)]
        needed = [_needed_pairs(states, target) for target in targets]
        service_years = cheapest_service_years(states, needed, rate)
        if service_years is not None:
            return service_years, targets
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
    return [required_freight_pairs(line, flow) or 0 for line in states.lines]


def _in_service(service_years: ServiceYears, year: int) -> frozenset[Measure]:
    return frozenset(measure for measure, first in service_years.items() if first <= year)


class _Lines:
    """The capacity of the whole upgraded line, which has the last word on every programme."""

    def __init__(self, today: Line) -> None:
        self._today = today
        self._limits: dict[frozenset[Measure], Bottleneck] = {}

    def limit(self, measures: Collection[Measure]) -> Bottleneck:
        key = frozenset(measures)
        if key not in self._limits:
            line, origins = upgraded_line(self._today, key)
            capacities = line_capacity(line)
            limit = limiting(capacities)
            self._limits[key] = Bottleneck(limit, origins[capacities.index(limit)])
        return self._limits[key]

    def fits(self, measures: Collection[Measure], flow: Flow) -> bool:
        return is_workable(measures) and reserve(self.limit(measures).capacity, flow).fits


def _as_late_as_possible(
    service_years: ServiceYears, targets: Sequence[Flow], lines: _Lines
) -> ServiceYears:
    """Puts off, and in the end drops, whatever can wait. It settles ties, as of free measures."""
    service_years = dict(service_years)
    for year, target in enumerate(targets):
        while new := [measure for measure, first in service_years.items() if first == year]:
            groups = [new, *([o for o in new if o is each or each in o.requires] for each in new)]
            in_service = _in_service(service_years, year)
            spare = next((g for g in groups if lines.fits(in_service.difference(g), target)), None)
            if spare is None:
                break
            service_years |= dict.fromkeys(spare, year + 1)
    return {measure: year for measure, year in service_years.items() if year < len(targets)}
