import math
import random
from itertools import combinations

import pytest

from railcap_core.common.errors import MissingInputError
from railcap_core.model.network import Link, Network, NetworkStation
from railcap_core.studies.network.between import between


def network(*links):
    return Network(tuple(map(NetworkStation, "ABCDEF")), links)


def test_the_spare_tonnes_equal_the_least_of_all_cuts():
    draw = random.Random(0)
    for _ in range(200):
        ends = [(0, 1), (1, 5), *(draw.sample(range(6), 2) for _ in range(12))]
        links = [Link(str(n), *each, 1, draw.randint(0, 9)) for n, each in enumerate(ends)]
        base_mt = [draw.randint(0, 3) for _ in links]
        room_mt = {k: max(0, k.capacity_mt - mt) for k, mt in zip(links, base_mt, strict=True)}
        sides = [{0, *side} for size in range(5) for side in combinations(range(1, 5), size)]
        least_mt = min(
            sum(mt for link, mt in room_mt.items() if link.start in side and link.end not in side)
            for side in sides
        )
        found = between(network(*links), 0, 5, base_mt)
        assert found.spare_mt == least_mt == math.fsum(room_mt[link] for link in found.full)


def test_a_full_branch_is_no_limit():
    links = Link("Main", 0, 1, 10, 5), Link("Branch", 0, 2, 10, 1), Link("Branch", 2, 0, 10, 1)
    found = between(network(*links), 0, 1, [2, 1, 0])
    assert (found.spare_mt, found.full) == (3, links[:1])


def test_only_a_whole_route_of_unknown_capacity_leaves_the_spare_tonnes_unknown():
    links = Link("Known", 0, 1, 10, 5), Link("Unknown", 1, 2, 10)
    assert between(network(*links), 0, 2, [0, 0]).spare_mt == 5
    assert between(network(*links), 1, 2, [0, 0]).spare_mt is None


def test_a_one_way_line_is_named_as_the_cause():
    with pytest.raises(MissingInputError, match="from B to A: a one-way line"):
        between(network(Link("Line", 0, 1, 10)), 1, 0, [0])
