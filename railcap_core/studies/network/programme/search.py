"""Finds the programme without working out the measures of sections that do not matter."""

from collections.abc import Sequence
from dataclasses import dataclass

from railcap_core.model.network import Network
from railcap_core.studies.network.programme.offers import NOTHING, Built, SectionOffer
from railcap_core.studies.network.programme.solver import Choice, PlanYear, choose

_MOST_REFINEMENTS = 3


@dataclass(frozen=True)
class NetworkProgramme:
    """``built`` has each year's measures in service. ``exact`` says that none does better."""

    built: list[dict[SectionOffer, Built]]
    gap: float
    exact: bool


def cheapest_programme(
    network: Network, years: Sequence[PlanYear], offers: Sequence[SectionOffer], rate: float
) -> NetworkProgramme:
    """A section takes any load for nothing until a solution overloads it.

    That can only flatter a programme, so one that overloads no such section is the cheapest.
    """
    sets: dict[SectionOffer, list[Built]] = {}
    refinements = 0
    while True:
        waiting = [offer for offer in offers if offer not in sets]
        choice = choose(network, years, sets, {offer.section for offer in waiting}, rate)
        loads_mt = {year.number: loads for year, loads in zip(years, choice.loads_mt, strict=True)}
        over = [o for o in waiting if not all(o.carries(NOTHING, mt) for mt in choice.loads_mt)]
        if over:
            sets |= {offer: offer.sets_for(loads_mt, rate) for offer in over}
        elif refinements < _MOST_REFINEMENTS and _add_leaner_sets(sets, choice):
            refinements += 1
        else:
            exact = not choice.gap and all(offer.is_small for offer in sets)
            return NetworkProgramme(choice.built, choice.gap, exact)


def _add_leaner_sets(sets: dict[SectionOffer, list[Built]], choice: Choice) -> bool:
    """Whether any was new. An earlier year's set is pruned from the later one's, so they nest."""
    count = sum(map(len, sets.values()))
    for offer, own in sets.items():
        kept = choice.built[-1][offer]
        for built, loads_mt in zip(choice.built[::-1], choice.loads_mt[::-1], strict=True):
            kept = offer.pruned(kept & built[offer], loads_mt)
            if kept not in own:
                own.append(kept)
    return sum(map(len, sets.values())) > count
