"""The sets of measures that one section can take up, and the capacity that each gives its links."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from railcap_core.model.directions import DIRECTIONS, by_direction
from railcap_core.model.network import NOTHING_MT, Link, Network
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.planning.measures import Measure, is_workable
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.planning.rows import given

Built = frozenset[Measure]
Capacities = dict[int, float]  # Mt a year, by place in Network.links

NOTHING: Built = frozenset()
# Every set is tried of so many measures.
_FEW_MEASURES = 8
# Of more, the section's own planner gives the cheapest for these parts of what it lacks.
_PARTS = (1 / 3, 2 / 3, 1.0)


class SectionOffer:
    def __init__(self, section: str, planner: Planner, network: Network) -> None:
        self.section, self.planner = section, planner
        self.links: dict[int, Link] = {
            at: own
            for at, link in enumerate(network.links)
            for own in link.descriptions
            if own.section == section
        }
        self._today_mt = {
            at: given(network.links[at].room_mt(own)) for at, own in self.links.items()
        }
        self._known: dict[Built, Capacities] = {}

    @property
    def is_small(self) -> bool:
        return len(self.planner.measures) <= _FEW_MEASURES

    def capacities(self, built: Built) -> Capacities:
        if built not in self._known:
            self._known[built] = self._capacities(built)
        return self._known[built]

    def carries(self, built: Built, loads_mt: Sequence[float]) -> bool:
        return all(loads_mt[at] <= mt + NOTHING_MT for at, mt in self.capacities(built).items())

    def sets_for(self, loads_mt: Mapping[int, Sequence[float]], rate: float) -> list[Built]:
        """The sets worth trying for these loads, which are by years from the plan's first."""
        measures = self.planner.measures
        if self.is_small:
            sets = (each for n in range(len(measures) + 1) for each in combinations(measures, n))
            return [frozenset(each) for each in sets if is_workable(each)]
        found = [NOTHING, *self._planned(loads_mt, rate)]
        # A flow over a part of the section may be served though the whole of it cannot be.
        for year in loads_mt:
            ready = [m for m in measures if all(o.lead_years <= year for o in (m, *m.requires))]
            found += [frozenset(ready), frozenset(m for m in ready if m.place)]
        return [each for each in dict.fromkeys(found) if is_workable(each)]

    def pruned(self, built: Built, loads_mt: Sequence[float]) -> Built:
        """Drops what the loads can spare, the dearest first."""
        chosen = [each for each in self.planner.measures if each in built]
        for measure in sorted(chosen, key=lambda each: -each.cost):
            rest = frozenset(each for each in built if measure not in (each, *each.requires))
            if is_workable(rest) and self.carries(rest, loads_mt):
                built = rest
        return built

    def _planned(self, loads_mt: Mapping[int, Sequence[float]], rate: float) -> Iterator[Built]:
        today = self.planner.upgraded(()).resulting.capacity
        today_mt = by_direction(today.carrying_even_mt, today.carrying_odd_mt)
        for part in _PARTS:
            flows: list[Flow | None] = [None] * (max(loads_mt) + 1)
            for year, loads in loads_mt.items():
                peaks_mt = {
                    way: max(
                        (loads[at] for at, link in self.links.items() if link.direction == way),
                        default=0.0,
                    )
                    for way in DIRECTIONS
                }
                even_mt, odd_mt = (
                    min(mt, today_mt[way] + part * (mt - today_mt[way]))
                    for way, mt in peaks_mt.items()
                )
                flows[year] = Flow(even_mt + odd_mt, even_mt, odd_mt)
            service_years = self.planner.programme(flows, rate).service_years
            for year in loads_mt:
                yield frozenset(each for each, first in service_years.items() if first <= year)

    def _capacities(self, built: Built) -> Capacities:
        """A new loop parts a link in two, and the lower part holds."""
        upgraded, found = self.planner.upgraded(built), {}
        parts = list(zip(upgraded.resulting.by_stretch, upgraded.origins, strict=True))
        for at, link in self.links.items():
            own_mt = min(
                part.mt[link.direction] for part, origin in parts if origin + 1 == link.position
            )
            is_known_roomier = self._today_mt[at] > given(link.capacity_mt)
            found[at] = max(own_mt, self._today_mt[at]) if is_known_roomier else own_mt
        return found
