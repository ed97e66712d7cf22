"""The verdict on a line with measures in service, and what more would make its traffic fit."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from railcap_core.common.messages import Message, in_a_row
from railcap_core.model.line import Line
from railcap_core.model.tables.planning import UpgradePlanRow
from railcap_core.model.tables.verdict import VERDICTS, Verdict
from railcap_core.studies.planning.catalogue import read_measures
from railcap_core.studies.planning.demand import envelope
from railcap_core.studies.planning.measures import Measure, is_workable, stations_of
from railcap_core.studies.planning.plans import plan_rows
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.study import Study
from railcap_core.studies.verdict.checks import VerdictCheck, check_flow, usage_of, verdict_of
from railcap_core.studies.verdict.cures import flows_to_carry
from railcap_core.studies.verdict.section import grown_flow

_MOST_NAMED = 3


class Offer:
    """The measures on offer, and the plan that is for all the coming traffic."""

    def __init__(self, study: Study, plan: UpgradePlanRow) -> None:
        self.plan, _, self.steps = plan_rows(study.results, plan)
        self._planner = Planner(study.current_line(), read_measures(study))
        by_name = {self._key(measure): measure for measure in self._planner.measures}
        self.built = {by_name[row.measure, row.from_station, row.to_station] for row in self.steps}
        self.resulting = self._planner.upgraded(self.built).resulting
        self._flows = flows_to_carry(study)
        self._grown = [
            (each.flow, grown)
            for each in study.coming_demands
            if each.flow and (grown := grown_flow(study, each))
        ]

    def verdict(self, measures: Collection[Measure]) -> tuple[Verdict, Message]:
        """The worst on any of the traffic. No timetable is laid for an upgraded line."""
        return verdict_of(self._hardest_checks(measures))

    def _hardest_checks(self, measures: Collection[Measure]) -> list[VerdictCheck]:
        resulting = self._planner.upgraded(measures).resulting
        cases = [*((flow, None) for flow in self._flows), *self._grown]
        cases.sort(key=lambda case: -usage_of(resulting, case[1] or case[0]).share)
        found = (check_flow(resulting, flow, None, grown) for flow, grown in cases)
        return max(found, key=lambda each: VERDICTS.index(verdict_of(each)[0]))

    def to_fit(self) -> Message:
        """What to add to the programme, where it leaves the line tight."""
        enough = [self._pruned(each) for each in self._tries() if self._fits(each)]
        if not enough:
            none = Message("No further measures on offer were found that would make it fit.")
            checks = self._hardest_checks(self._planner.measures)
            failed = next((each for each in checks if each.holds is False), None)
            if failed and failed.name == "fill_limit":
                return Message(
                    "Even with all the measures on offer, {stretch} stays above the fill limit.",
                    stretch=failed.place,
                )
            why = verdict_of(checks)[1]
            if why == self.verdict(self.built)[1]:
                return none
            return in_a_row(none, Message("Even with all of them, one check fails. {why}", why=why))
        extra = min(enough, key=lambda each: sum(measure.cost for measure in each)) - self.built
        return Message(
            "For it to fit, add {measures}, at {cost:,.1f} million {currency}.",
            measures=self.named(extra),
            cost=sum(measure.cost for measure in extra) / 1e6,
            currency=self.plan.currency,
        )

    def named(self, measures: Collection[Measure]) -> str:
        """Each name once, with its places, or their number where they are many."""
        places: dict[str, list[str]] = {}
        for measure in self._planner.measures:
            if measure in measures:
                name, *stations = self._key(measure)
                places.setdefault(name, []).append(" – ".join(filter(None, stations)))
        return "; ".join(
            f"{name} × {len(own)}"
            if len(own) > _MOST_NAMED
            else f"{name} ({', '.join(own)})"
            if any(own)
            else name
            for name, own in places.items()
        )

    def _key(self, measure: Measure) -> tuple[str, str | None, str | None]:
        return measure.name, *stations_of(self._planner.today, measure.place)

    def _fits(self, measures: Collection[Measure]) -> bool:
        return is_workable(measures) and self.verdict(measures)[0] == "fits"

    def _tries(self) -> Iterator[set[Measure]]:
        """The cheapest within the fill limit and then for growth, the reverse, and everything."""
        planner = self._planner
        within = Planner(planner.today, planner.measures, _within_fill_limit)
        flow = envelope(self._flows)
        grown = envelope([flow, *(grown for _, grown in self._grown)])
        stages = [(within, flow), (planner, grown)]
        for order in (stages, stages[::-1]) if self._grown else (stages[:1],):
            measures = self.built
            for search, target in order:
                measures = (target and search.cheapest_with(measures, target)) or measures
            yield measures
        if not self._fits(measures):
            yield set(planner.measures)

    def _pruned(self, measures: set[Measure]) -> set[Measure]:
        """Drops what can be spared, the dearest first."""
        extra = [each for each in self._planner.measures if each in measures - self.built]
        for measure in sorted(extra, key=lambda each: -each.cost):
            rest = {each for each in measures if measure not in (each, *each.requires)}
            measures = rest if self._fits(rest) else measures
        return measures


def find_offer(study: Study) -> Offer | None:
    plans = (plan for plan in study.results.rows(UpgradePlanRow) if plan.covers_all)
    return next((Offer(study, plan) for plan in plans), None)


def _within_fill_limit(line: Line) -> Line:
    """The line with only the paths that the fill limit lets be planned for."""
    norms, double = line.norms, line.norms.on_double_track
    if double:
        double = double._replace(reliability=double.reliability * double.fill_limit)
    reliability = norms.reliability * norms.fill_limit
    return replace(line, norms=replace(norms, reliability=reliability, on_double_track=double))
