import math
import random
from dataclasses import replace
from functools import cache
from itertools import product

import pytest

from railcap_core.model.tables.routed import (
    NetworkPlanMeasureRow,
    NetworkPlanRow,
    NetworkPlanYearRow,
)
from railcap_core.model.tables.routing import NetworkNoteRow
from railcap_core.studies.network.building import build_network
from railcap_core.studies.network.calculation import calculate_network
from railcap_core.studies.network.demands import read_demands
from railcap_core.studies.network.programme import offers
from railcap_core.studies.network.routing import route
from tests.studies.network.judged import flow, line, network_inputs

YEARS = (2027, 2030)


def doubling(ends, cost, lead_years=0, currency="X"):
    cells = {"from_station": ends[0], "to_station": ends[1], "cost": float(cost)}
    return {"measure": "Double", "kind": "second_track", "currency": currency, **cells} | {
        "lead_years": lead_years
    }


def planned(sections, flows):
    return calculate_network(network_inputs(sections, flows))


def random_case(seed):
    """A ring with a junction in the middle of a section, and four stretches that may be doubled."""
    draw = random.Random(seed)
    minutes = {name: [draw.randint(20, 45) for _ in name[1:]] for name in ("ABC", "AD", "DC", "BD")}
    measures = {
        ends: doubling(ends, draw.randint(1, 30) * 1e7, draw.randint(0, 2))
        for ends in ("AB", "BC", "AD", "DC")
    }
    flows = [
        flow(ends, draw.uniform(4, 13) * growth, year, wagon_type=draw.choice([None, "x"]))
        for year, growth in zip(YEARS, (1, 1.6), strict=True)
        for ends in ("AC", "BC", "DA")
    ]
    return minutes, measures, flows, draw.choice([None, 0.05])


def brute_force(minutes, measures, flows, price):
    """Every year for every measure. A doubled stretch is described as such, with no planner."""

    @cache
    def links(name, doubled):
        rows = [{"from_station": a, "to_station": b, "tracks": 2} for a, b in doubled]
        own = build_network(network_inputs([line(name, minutes[name], stretches=rows)], flows))
        return {(name, each.position, each.direction): each.capacity_mt for each in own.links}

    today = build_network(network_inputs([line(*each) for each in minutes.items()], flows))
    demands = {each.year: each.flows for each in read_demands(today, flows)}

    @cache
    def routing(built, year):
        mt = {}
        for name in minutes:
            mt |= links(name, tuple(ends for ends in built if ends in name))
        new = [replace(o, capacity_mt=mt[o.section, o.position, o.direction]) for o in today.links]
        return route(replace(today, links=tuple(new)), demands[year])

    found = []
    spans = {2027: range(1, 4), 2030: range(4, 29)}
    for years in product((*YEARS, math.inf), repeat=len(measures)):
        chosen = {ends: y for ends, y in zip(measures, years, strict=True) if y < math.inf}
        waits = {ends: y - 2026 - measures[ends]["lead_years"] for ends, y in chosen.items()}
        if min(waits.values(), default=0) < 0:
            continue
        cost = sum(measures[ends]["cost"] / 1.1**wait for ends, wait in waits.items())
        carried_mt = 0
        for year in YEARS:
            routed = routing(tuple(ends for ends, y in chosen.items() if y <= year), year)
            carried_mt += routed.carried_mt
            cost += sum((price or 0) * routed.net_mtkm * 1e6 / 1.1**n for n in spans[year])
        found.append((-round(carried_mt, 4), cost))
    return min(found)


def plan_of(minutes, measures, flows, price):
    sections = [
        line(
            name,
            times,
            measures=[row for ends, row in measures.items() if ends in name],
            plan_options=[{"cost_per_tkm": price}],
        )
        for name, times in minutes.items()
    ]
    results = planned(sections, flows)
    plan = results.row(NetworkPlanRow)
    carried_mt = sum(row.carried_mt for row in results.rows(NetworkPlanYearRow))
    return plan, (-carried_mt, plan.discounted_cost + (plan.discounted_haul_cost or 0))


@pytest.mark.parametrize("seed", range(6))
def test_small_programmes_equal_brute_force(seed):
    plan, found = plan_of(*random_case(seed))
    assert found == pytest.approx(brute_force(*random_case(seed)), rel=1e-5)
    assert (plan.exact, plan.gap_pct) == (True, 0)


def test_a_large_catalogue_is_searched_in_part_and_says_so(monkeypatch):
    _, best = plan_of(*random_case(1))
    monkeypatch.setattr(offers, "_FEW_MEASURES", 0)
    plan, found = plan_of(*random_case(1))
    assert found == pytest.approx(best, rel=1e-5)
    assert not plan.exact


@pytest.mark.parametrize(("price", "built"), [(None, []), (0.001, []), (0.05, [("AB", 2030)])])
def test_an_upgrade_is_built_only_where_the_detour_costs_more(price, built):
    """Some 5 Mt go 180 km further: 0.9 million a year at the low price, and 45 at the high."""
    options = [{"cost_per_tkm": price}]
    direct = line("AB", [30], measures=[doubling("AB", 1e8)], plan_options=options)
    results = planned([direct, line("ACB", [20, 20], km=100)], [flow("AB", 17, 2030)])
    assert [(row.section, row.year) for row in results.rows(NetworkPlanMeasureRow)] == built
    assert (results.row(NetworkPlanYearRow).detour_mtkm > 1) == (not built)


def test_costs_in_two_currencies_are_not_added():
    sections = [line(name, [30], measures=[doubling(name, 1, 0, name)]) for name in ("AB", "BC")]
    results = planned(sections, [flow("AC", 17, 2030)])
    assert not results.rows(NetworkPlanRow)
    assert "differ in currency" in str(results.row(NetworkNoteRow).message)
