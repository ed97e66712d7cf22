"""The cheapest programme that carries each year's demand, or as much of it as can be carried."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railcap_core.model.line import Line
from railcap_core.model.tables.facilities import LOCOMOTIVES
from railcap_core.studies.capacity.by_stretch import flows_by_stretch
from railcap_core.studies.capacity.reserve import fits, required_freight_pairs
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning.bounds import Bounds, Needed
from railcap_core.studies.planning.measures import FACILITY, STRETCH, Measure, Place, is_workable
from railcap_core.studies.planning.solver import ServiceYears, cheapest_service_years
from railcap_core.studies.planning.states import UNLIMITED, States, carried_share
from railcap_core.studies.planning.upgrading import upgraded_line

_NO_FLOW = Flow(0)
_SHARE_SLACK = 1e-12
# Whole programmes may be ruled out one by one so many times, over the measures' number squared.
_PATIENCE = 40_000


@dataclass(frozen=True)
class Upgraded:
    """``origins`` has, for each stretch of the upgraded line, the index of today's."""

    resulting: ResultingCapacity
    origins: list[int]

    def fullest(self, flow: Flow | None) -> range:
        """Today's stretches on which the one lies that limits this flow."""
        if load := flow and self.resulting.fullest_elsewhere(flow):
            return range(self.origins[load.at], self.origins[load.at] + 1)
        names = [station.name for station in self.resulting.stated.stations]
        start, end = map(names.index, self.resulting.capacity.stretch.ends("even"))
        return range(self.origins[start], self.origins[end - 1] + 1)

    def overfilled(self, flow: Flow) -> range | None:
        """The one of today's stretches that an uneven flow fills most; None for an even flow."""
        if not flow.parts:
            return None
        at = self.origins[self.resulting.fullest(flow).at]
        return range(at, at + 1)


@dataclass(frozen=True)
class Programme:
    """``lines`` has one for each year. ``exact`` says that no programme does better."""

    service_years: ServiceYears
    lines: list[Upgraded]
    exact: bool


class Planner:
    """The resulting capacity of the whole upgraded line has the last word on every programme.

    Years count from the plan's first. ``reserving`` keeps part of a line's capacity back.
    """

    def __init__(
        self,
        today: Line,
        measures: Sequence[Measure],
        reserving: Callable[[Line], Line] = lambda line: line,
    ) -> None:
        self.today, self.measures, self._reserving = today, measures, reserving
        self.longest_lead = max((measure.lead_years for measure in measures), default=0)
        self._upgraded: dict[frozenset[Measure], Upgraded] = {}
        self._patience = _PATIENCE // (1 + len(measures)) ** 2
        self._exact = True

    def programme(self, flows: Sequence[Flow | None], rate: float) -> Programme:
        """Of a flow that cannot be carried, the largest share is, earlier years first."""
        targets = {year: flow or _NO_FLOW for year, flow in enumerate(flows)}
        service_years: ServiceYears = {}
        if not all(self.fits((), flow) for flow in targets.values()):
            service_years, targets = self._search(targets, rate)
            service_years = self._as_late_as_possible(service_years, targets)
        lines = [self.upgraded(_in_service(service_years, year)) for year in targets]
        return Programme(service_years, lines, self._exact)

    def years_to_reach(self, flow: Flow) -> int | None:
        """The least lead time of measures that carry a flow; None where none do."""
        leads = sorted({0, *(measure.lead_years for measure in self.measures)})
        if not self._can_carry({leads[-1]: flow}):
            return None
        return next((n for n in leads if self._can_carry({n: flow})), leads[-1])

    def cheapest_with(self, built: Collection[Measure], flow: Flow) -> set[Measure] | None:
        """The cheapest measures that include these and carry a flow, however long they take."""
        found = self._cheapest({self.longest_lead: flow}, 0, built)
        return None if found is None else set(found)

    def upgraded(self, measures: Collection[Measure]) -> Upgraded:
        key = frozenset(measures)
        if key not in self._upgraded:
            line, origins = upgraded_line(self.today, key)
            self._upgraded[key] = Upgraded(ResultingCapacity(self._reserving(line)), origins)
        return self._upgraded[key]

    def fits(self, measures: Collection[Measure], flow: Flow) -> bool:
        return is_workable(measures) and fits(self.upgraded(measures).resulting, flow)

    @cached_property
    def _states(self) -> States:
        return States(self.today, self.measures, self._reserving)

    @cached_property
    def _bounds(self) -> Bounds:
        """What nearly every search would meet is learnt beforehand: each measure everywhere."""
        bounds = Bounds(self._states)
        bounds.learn_crossings(())
        for name in sorted({measure.name for measure in self.measures}):
            named = (each for each in self.measures if each.name == name)
            bounds.learn_crossings({other for each in named for other in (*each.requires, each)})
        return bounds

    def _search(self, demand: dict[int, Flow], rate: float) -> tuple[ServiceYears, dict[int, Flow]]:
        targets = {y: flow.times(self._states.most_share(flow, y)) for y, flow in demand.items()}
        found = self._cheapest(targets, rate)
        if found is None:
            targets = {y: self._most({}, y, flow) for y, flow in targets.items()}
        while found is None and (found := self._cheapest(targets, rate)) is None:
            # Each year can be met by itself, but what one needs stands in the way of another.
            year = bisect_left(
                range(len(targets) - 1),
                True,
                key=lambda last: not self._can_carry({y: targets[y] for y in range(last + 1)}),
            )
            targets[year] = self._most({y: targets[y] for y in range(year)}, year, targets[year])
        return found, targets

    def _most(self, earlier: Mapping[int, Flow], year: int, flow: Flow) -> Flow:
        """The largest part of a flow that can be carried in a year, after the earlier flows."""

        def can_carry(share: float) -> bool:
            return self._can_carry({**earlier, year: flow.times(share)})

        if can_carry(1):
            return flow
        tried = () if earlier else self._ready(year)
        sure = max(
            (
                carried_share(each.line, each.capacity.freight_pairs, each.counted(flow))
                for each in tried
            ),
            default=0,
        )
        levels = [share for share in self._states.shares(flow) if sure + _SHARE_SLACK < share < 1]
        if not levels or not can_carry(levels[0]):
            return flow.times(sure)
        return flow.times(levels[bisect_left(levels, True, 1, key=lambda s: not can_carry(s)) - 1])

    def _ready(self, year: int) -> list[ResultingCapacity]:
        """The lines met so far that could stand by a year, unless the search may miss them."""
        return [
            upgraded.resulting
            for measures, upgraded in self._upgraded.items()
            if (self._exact or not measures)
            and is_workable(measures)
            and all(measure.lead_years <= year for measure in measures)
        ]

    def _can_carry(self, targets: Mapping[int, Flow]) -> bool:
        return (
            all(self._states.most_share(f, y) >= 1 - _SHARE_SLACK for y, f in targets.items())
            and self._cheapest(targets, 0) is not None
        )

    def _cheapest(
        self, targets: Mapping[int, Flow], rate: float, built: Collection[Measure] = ()
    ) -> ServiceYears | None:
        """Solves with the bounds known so far, and learns more until the answer holds."""
        # Work can always wait for a year that today's line cannot carry.
        first = min((y for y, flow in targets.items() if not self.fits(built, flow)), default=None)
        if first is None:
            return dict.fromkeys(built, 0)
        needed = {y: self._needed_pairs(flow) for y, flow in targets.items() if y >= first}
        while (found := cheapest_service_years(self._bounds, needed, rate, built)) is not None:
            failed = {
                measures: year
                for year in reversed(needed)
                if not self.fits(measures := _in_service(found, year), targets[year])
            }
            if not failed:
                return found
            for measures, year in failed.items():
                self._learn(measures, targets[year], needed[year])
            # One year alone is solved far sooner, and teaches the same bounds.
            for year in failed.values() if len(needed) > 1 else ():
                if self._cheapest({year: targets[year]}, rate) is None:
                    return None
        return None

    def _learn(self, measures: frozenset[Measure], flow: Flow, needed: Needed) -> None:
        """Keeps the solver from offering these measures for this flow again."""
        if self._bounds.learn_crossings(measures):
            return
        upgraded = self.upgraded(measures)
        line, stretches = upgraded.resulting.line, set(flows_by_stretch(self.today, flow))
        pairs = max(required_freight_pairs(line, each) or 0 for each in stretches)
        overfilled = upgraded.overfilled(flow)
        full = [each for each in upgraded.resulting.facilities if each.freight_pairs < pairs]
        self._patience -= 1
        if self._patience < 0:
            # Blaming the place that binds ends the search, but may pass a cheaper programme by.
            self._exact = False
            places = [Place(FACILITY, each.facility.name) for each in full[:1]]
            places = places or [Place(STRETCH, at) for at in upgraded.fullest(flow)]
            self._bounds.rule_out(measures, places, overfilled, needed)
        elif not any(
            self._bounds.learn_fleet(measures, each.facility.name, each.freight_pairs)
            for each in full
            if each.facility.kind == LOCOMOTIVES
        ):
            self._bounds.rule_out(measures, self._states.local, overfilled, needed)

    def _needed_pairs(self, flow: Flow) -> Needed:
        flows = flows_by_stretch(self.today, flow)
        needed = {}
        for each in set(flows):
            pairs = (required_freight_pairs(line, each) for line in self._states.lines)
            needed[each] = [UNLIMITED if own is None else own for own in pairs]
        return np.array([needed[each] for each in flows]).T

    def _as_late_as_possible(
        self, service_years: ServiceYears, targets: Mapping[int, Flow]
    ) -> ServiceYears:
        """Puts off, and in the end drops, what can wait. It settles ties, as of free measures."""
        service_years = dict(service_years)
        for year, target in targets.items():
            while new := [measure for measure, first in service_years.items() if first == year]:
                groups = [new, *([o for o in new if o is m or m in o.requires] for m in new)]
                in_service = _in_service(service_years, year)
                spare = next((g for g in groups if self.fits(in_service - set(g), target)), None)
                if spare is None:
                    break
                service_years |= dict.fromkeys(spare, year + 1)
        return {measure: year for measure, year in service_years.items() if year < len(targets)}


def _in_service(service_years: ServiceYears, year: int) -> frozenset[Measure]:
    return frozenset(measure for measure, first in service_years.items() if first <= year)
