from datetime import date

import pytest
from pytest import approx

from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.network import CorridorReserveRow, CorridorShortfallRow
from railcap_core.studies.network.calculation import calculate_network
from railcap_core.studies.network.corridors import corridors_ahead
from railcap_core.studies.network.inputs import NetworkInputs
from railcap_core.studies.section import calculate_section
from tests.support import DECEMBER, section_inputs

# A period of 20 + 20 + 10 minutes gives 28 pairs, and so 5.11 Mt a year in each direction.
NORMS = {"tracks": 1, "window_min": 0, "reliability": 1, "net_gross_ratio": 0.5, "unevenness": 1}
NORMS |= {"crossing_min": 2, "non_simultaneous_min": 4, "acceleration_min": 2}
NORMS |= {"deceleration_min": 2, "weight_even_t": 1000, "weight_odd_t": 1000}


def flow(year, mt, direction=None, issued_on=date(2025, 1, 15)):
    cells = {"forecast": "Transit", "issued_on": issued_on, "year": year, "net_t": mt * 1e6}
    return cells | ({"direction": direction} if direction else {})


def network(added_stations=None, **flows):
    def results(name):
        return calculate_section(
            section_inputs(
                name,
                sections=[NORMS],
                stations=[
                    {"station": "A", "km": 0},
                    {"station": "B", "km": 20},
                    *(added_stations or {}).get(name, []),
                ],
                running_times=[
                    {"from_station": a, "to_station": b, "minutes": 20} for a, b in ("AB", "BA")
                ],
                forecasts=flows[name],
            )
        )

    return calculate_network(NetworkInputs(DECEMBER, {name: results(name) for name in flows}))


@pytest.mark.parametrize(("both_mt", "weakest"), [(7.9, "OneWay"), (8.1, "Both")])
def test_a_direction_counts_exactly_twice(both_mt, weakest):
    """4 Mt one way leaves 1.11 Mt there, which is as little as 8 Mt leave of 10.22."""
    found = network(OneWay=[flow(2030, 4, "odd")], Both=[flow(2030, both_mt)])
    assert found.row(CorridorReserveRow).weakest_section == weakest


def test_the_first_year_of_shortfall_names_its_own_weakest_section():
    found = network(
        West=[flow(2027, 5), flow(2028, 11), flow(2030, 12)],
        East=[flow(2027, 6), flow(2028, 9), flow(2030, 13)],
    )
    assert [row.short_sections for row in found.rows(CorridorReserveRow)] == [0, 1, 2]
    row = found.row(CorridorShortfallRow)
    assert (row.first_shortfall_year, row.weakest_section, row.last_year) == (2028, "West", 2030)


def test_a_corridor_that_fits_names_the_weakest_section_of_its_last_year():
    found = network(West=[flow(2027, 9), flow(2030, 5)], East=[flow(2027, 6), flow(2030, 7)])
    row = found.row(CorridorShortfallRow)
    assert (row.first_shortfall_year, row.weakest_section) == (None, "East")


def test_years_gone_and_earlier_issues_are_not_ahead():
    flows = [flow(2025, 20), flow(2026, 11), flow(2026, 30, issued_on=date(2024, 1, 15))]
    reserves = network(West=flows, East=flows).rows(CorridorReserveRow)
    (row,) = corridors_ahead(reserves)
    assert (row.year, row.weakest_section, row.reserve_mt) == (2026, "East", approx(10.22 - 11))


def test_a_scenario_that_leaves_a_section_without_capacity_is_not_judged_as_today():
    added = {
        "West": [{"scenario": "longer", "station": "B", "km": 21}],
        "East": [{"scenario": "longer", "station": "C", "km": 40}],  # with no running times
    }
    found = network(added, West=[flow(2030, 5)], East=[flow(2030, 5)])
    row = found.row(CorridorReserveRow, "longer")
    assert (row.fits, row.unjudged_sections, row.weakest_section) == (None, 1, "West")


def test_a_table_that_a_run_does_not_read_back_is_refused():
    with pytest.raises(LookupError, match="UtilisationRow"):
        NetworkInputs(DECEMBER, {}).rows(UtilisationRow)
