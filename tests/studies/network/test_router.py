import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise, permutations, product

import pytest
from pytest import approx

from railcap_core.model.network import Link, Network, NetworkStation, OdFlow
from railcap_core.studies.network import path_programme
from railcap_core.studies.network.router import Router
from railcap_core.studies.network.routing import route
from tests.support import public_data


def network_of(count, links):
    return Network(tuple(NetworkStation(f"S{at}") for at in range(count)), tuple(links))


@pytest.fixture(params=["as shipped", "with many fresh starts"])
def pace(request, monkeypatch):
    """Only large networks start afresh by themselves."""
    if request.param != "as shipped":
        monkeypatch.setattr(path_programme, "_MOST_GROWTH_IN_SIZE", 30)
        monkeypatch.setattr(path_programme, "_PATHS_AT_ONCE", 20)
        monkeypatch.setattr(path_programme, "_SPARE_PATHS", 5)


def commalab(name):
    numbers = iter(map(int, (public_data("mcf-commalab") / name).read_text().split()))
    nodes, arcs, pairs = next(numbers), next(numbers), next(numbers)
    links = [Link(f"L{at}", *(next(numbers) for _ in range(4))) for at in range(arcs)]
    flows = [OdFlow(*(next(numbers) for _ in range(3))) for _ in range(pairs)]
    return network_of(nodes + 1, links), flows


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("grid1", 827319),
        ("grid2", 1705378),
        ("grid3", 1524642),
        ("planar30", 44350624),
        ("planar50", 122199689),
        ("planar80", 182438134),
    ],
)
def test_the_published_optima(name, optimum, pace):
    network, flows = commalab(name)
    routing = route(network, flows)
    assert routing.carried_mt == approx(sum(each.net_mt for each in flows))
    assert routing.net_mtkm == approx(optimum, abs=1)


@pytest.mark.parametrize(
    ("name", "factor"), [("grid1", 1.480832), ("grid2", 1.192698), ("planar30", 2.12)]
)
def test_the_growth_factors(name, factor, pace):
    assert Router(*commalab(name)).headroom == approx(factor, abs=1e-6)


def line(section, stations, km, capacity_mt):
    for position, (start, end) in enumerate(pairwise(stations), 1):
        yield Link(section, start, end, km, capacity_mt, 1.0, "even", position)
        yield Link(section, end, start, km, capacity_mt, 1.0, "odd", position)


def random_case(seed):
    chance, links = random.Random(seed), []
    for at in range(9):
        start, end = chance.sample(range(6), 2)
        capacity_mt = chance.choice([None, 0.0, *range(2, 12)])
        own = line(f"L{at}", [start, 6 + at, end], chance.randint(1, 4), capacity_mt)
        one_way = chance.random() < 0.2
        links += [each for each in own if each.direction == "even" or not one_way]
    flows = [
        OdFlow(
            *chance.sample(range(10), 2),
            chance.uniform(0.1, 6),
            via=(chance.randrange(10),) if chance.random() < 0.2 else (),
            wagon_type=chance.choice([None, None, "tank", "open"]),
        )
        for _ in range(10)
    ]
    return network_of(15, links), flows


@pytest.mark.parametrize("seed", range(15))
def test_tonnes_and_wagons_balance_within_capacity(seed):
    network, flows = random_case(seed)
    routing = route(network, flows)
    tonnes, wagons = Counter(), Counter()
    for link, net_mt, empty_mt in zip(
        network.links, routing.loads_mt, routing.empties_mt, strict=True
    ):
        assert link.capacity_mt is None or net_mt + empty_mt <= link.capacity_mt + 1e-6
        tonnes.update({link.start: -net_mt, link.end: net_mt})
        wagons.update({link.start: -empty_mt, link.end: empty_mt})
    for each in routing.routes:
        tonnes.update({each.flow.origin: each.net_mt, each.flow.destination: -each.net_mt})
        if each.flow.wagon_type:
            wagons.update({each.flow.origin: -each.net_mt, each.flow.destination: each.net_mt})
    assert max(map(abs, [*tonnes.values(), *wagons.values()])) < 1e-6
    assert route(network, flows[::-1]) == routing
    roomier = [
        each if each.capacity_mt is None else replace(each, capacity_mt=each.capacity_mt + at % 3)
        for at, each in enumerate(network.links)
    ]
    assert route(network_of(15, roomier), flows).carried_mt >= routing.carried_mt - 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_a_closure_loses_what_a_network_without_the_section_does(seed):
    network, flows = random_case(seed)
    carried_mt = route(network, flows).carried_mt
    for section, (lost_mt, _) in Router(network, flows).closures().items():
        rest = network_of(15, [each for each in network.links if each.section != section])
        assert lost_mt == approx(carried_mt - route(rest, flows).carried_mt, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_unlimited_routes_are_floyds_shortest_and_pass_no_station_twice(seed):
    chance, links = random.Random(seed), []
    for at in range(6):
        ends = chance.choices(range(4), k=2)
        own = line(f"L{at}", [ends[0], *range(4 + 3 * at, 7 + 3 * at), ends[1]], 0, None)
        one_way = chance.random() < 0.3
        kept = (each for each in own if each.direction == "even" or not one_way)
        lengths_km = chance.choices([0, 0, 1, 2, 5, 9], k=5)
        links += [replace(each, km=lengths_km[each.position]) for each in kept]
    km = defaultdict(lambda: math.inf, {(each.start, each.end): each.km for each in links})
    for via, start, end in product(range(22), repeat=3):
        km[start, end] = min(km[start, end], km[start, via] + km[via, end])
    pairs = list(permutations(chance.sample(range(22), 14), 2))
    routes = route(network_of(22, links), [OdFlow(*pair, 1.0) for pair in pairs]).routes
    assert {(each.flow.origin, each.flow.destination): each.km for each in routes} == {
        pair: km[pair] for pair in pairs if km[pair] < math.inf
    }
    for each in routes:
        passed = [each.flow.origin, *(links[at].end for at in each.links)]
        assert passed == [*(links[at].start for at in each.links), each.flow.destination]
        assert len(set(passed)) == len(passed)


TRIANGLE = network_of(3, [*line("direct", [0, 1], 100, 4.0), *line("round", [0, 2, 1], 80, 5.0)])


def test_a_detour_a_closure_and_the_worth_of_a_pair():
    """4 Mt go 100 km and 2 Mt go 160 km. The two lines hold 9 Mt, and a pair is 1 Mt."""
    router = Router(TRIANGLE, [OdFlow(0, 1, 6.0)])
    assert (router.routing.net_mtkm, router.headroom) == approx((720, 1.5))
    assert router.closures() == {"direct": approx((1, 3 * 60)), "round": approx((2, 0))}
    direct, other = router.bottlenecks()
    assert (direct.link.section, other.link.section) == ("direct", "round")
    worth = (direct.pair_growth_mt, direct.pair_carried_mt, direct.pair_saved_mtkm)
    assert worth == approx((1, 0, 60))


@pytest.mark.parametrize(("room_mt", "factor"), [(0, 0), (1e-5, 1e-5 / 6)])
def test_a_full_line_leaves_no_headroom_and_is_the_bottleneck(room_mt, factor):
    router = Router(network_of(2, line("only", [0, 1], 100, room_mt)), [OdFlow(0, 1, 6.0)])
    (bottleneck,) = router.bottlenecks()
    assert (router.headroom, bottleneck.pair_growth_mt) == approx((factor, 1))


def test_empties_take_the_paths_of_freight_in_other_wagons():
    flows = [OdFlow(0, 1, 6.0, wagon_type="tank"), OdFlow(1, 0, 6.0, wagon_type="open")]
    assert route(TRIANGLE, flows).carried_mt == approx(9)
    reloaded = route(TRIANGLE, [replace(each, wagon_type="open") for each in flows])
    assert (reloaded.carried_mt, sum(reloaded.empties_mt)) == approx((12, 0))
