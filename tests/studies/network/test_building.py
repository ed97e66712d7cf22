from datetime import date

import pytest
from pytest import approx

from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.routing import (
    NetworkLoadRow,
    NetworkNoteRow,
    NetworkRouteRow,
    NetworkSummaryRow,
)
from railcap_core.studies.network.calculation import calculate_network
from railcap_core.studies.network.inputs import NetworkInputs
from railcap_core.studies.section import calculate_section
from tests.studies.network.test_corridors import NORMS
from tests.support import DECEMBER, section_inputs

# 28 pairs of 500 t net, as worked out in test_corridors.
ONE_WAY_MT = 5.11


def bare(name, **km):
    return section_inputs(name, stations=[{"station": at, "km": each} for at, each in km.items()])


def coded(name, *stations):
    rows = [{"station": s, "code": c, "km": 10 * at} for at, (s, c) in enumerate(stations)]
    return section_inputs(name, stations=rows)


def judged(name, minutes, norms=(), **tables):
    """``minutes`` are by stretch, such as {"AB": 20}, and each stretch is 20 km long."""
    stations = dict.fromkeys("".join(minutes))
    return section_inputs(
        name,
        sections=[NORMS | dict(norms)],
        stations=[{"station": each, "km": 20 * at} for at, each in enumerate(stations)],
        running_times=[
            {"from_station": start, "to_station": end, "minutes": each}
            for stretch, each in minutes.items()
            for start, end in (stretch, stretch[::-1])
        ],
        **tables,
    )


def flow(origin, destination, mt, **cells):
    when = {"forecast": "Transit", "issued_on": date(2025, 1, 1), "year": 2030}
    return OdFlowRow(origin=origin, destination=destination, net_t=mt * 1e6, **when | cells)


def routed(sections, *flows):
    given = {each.section: each for each in sections}
    results = {name: calculate_section(each) for name, each in given.items()}
    return calculate_network(NetworkInputs(DECEMBER, results, flows, given))


def notes(results):
    return " ".join(str(row.message) for row in results.rows(NetworkNoteRow))


def test_a_junction_in_the_middle_has_the_capacity_of_its_own_stretch():
    """A period of 10 + 10 + 10 minutes gives 48 pairs, and so 8.76 Mt each way."""
    sections = [judged("Main", {"AB": 10, "BC": 20}), bare("Branch", B=0, D=7)]
    found = routed(sections, flow("A", "D", 20))
    route = found.row(NetworkRouteRow)
    assert (route.sections, route.km, route.net_mt) == ("Main; Branch", 27, approx(8.76))
    branch = [row for row in found.rows(NetworkLoadRow) if row.section == "Branch"]
    assert {(row.capacity_mt, row.used_pct) for row in branch} == {(None, None)}
    assert "over Branch, whose capacity is unknown" in notes(found)


def test_a_second_description_of_the_track_is_no_second_line():
    sections = [judged("Main", {"AB": 20, "BC": 20}), bare("Guide", A=0, C=40)]
    found = routed(sections, flow("A", "C", 9))
    assert found.row(NetworkSummaryRow).carried_mt == approx(ONE_WAY_MT)
    assert "Guide and Main both describe the track between A and C" in notes(found)


def test_codes_join_stations_before_names_do():
    sections = [
        coded("West", ("A", "1"), ("Pop", "2")),
        coded("East", ("Pap", "02"), ("C", "3")),
        coded("Far", ("C", "4"), ("E", "5")),
    ]
    found = routed(sections, flow("A", "3", 1), flow("A", "E", 2), flow("Nowhere", "A", 4))
    summary = found.row(NetworkSummaryRow)
    assert (summary.carried_mt, summary.no_route_mt, summary.headroom) == (1, 6, None)
    assert "No station joins Far (C, E)" in notes(found)
    assert '"Nowhere" is on no section' in notes(found)


@pytest.mark.parametrize("code", ["720009", "030006"])
def test_a_junction_is_one_with_its_check_digit_without_it_and_without_a_code(code):
    sections = [
        coded("West", ("A", "1"), ("Junction", code)),
        coded("East", ("Junction", code[:5]), ("C", "3")),
        coded("Branch", ("Junction", None), ("D", "4")),
    ]
    found = routed(sections, flow("A", "C", 1), flow("A", "D", 2))
    assert found.row(NetworkSummaryRow).carried_mt == approx(3)


def test_a_one_way_line_sends_the_other_direction_round():
    sections = [judged("Down", {"AB": 20}, {"one_way": "even"}), bare("Up", A=0, X=10, B=30)]
    routes = routed(sections, flow("A", "B", 1), flow("B", "A", 1)).rows(NetworkRouteRow)
    assert [(row.origin, row.km) for row in routes] == [("A", 20), ("B", 30)]


def test_additional_flows_ride_on_the_statistics():
    stats = [
        {"month": date(2025, month, 1), "direction": way, "net_t": 250_000}
        for month in range(1, 13)
        for way in ("even", "odd")
    ]
    sections = [judged("Main", {"AB": 20}, freight_stats=stats)]
    summary = routed(sections, flow("A", "B", 4, basis="additional")).row(NetworkSummaryRow)
    assert (summary.carried_mt, summary.headroom) == approx((ONE_WAY_MT - 3, (ONE_WAY_MT - 3) / 4))
