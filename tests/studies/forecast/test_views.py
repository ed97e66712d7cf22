"""Forecasts through `railcap run` and the SQL views."""

from datetime import date

import pytest
from pytest import approx

from tests.studies.forecast.helpers import ending
from tests.support import make_workspace, query, run

# One stretch with a period of 20 + 20 + 10 minutes gives 1440 / 50 = 28 whole pairs, so that each
# 1,000 t of train weight carries 365 * 28 * 1000 * 0.5 t = 5.11 Mt a year in its direction.
SECTIONS = """\
section,scenario,tracks,weight_even_t,weight_odd_t,window_min,reliability,net_gross_ratio,\
unevenness,crossing_min,non_simultaneous_min,acceleration_min,deceleration_min
West,,1,1000,1000,0,1,0.5,1,2,4,2,2
East,,1,3000,500,0,1,0.5,1,2,4,2,2
West,heavier,,2000,2000,,,,,,,,
"""
STATIONS = "section,station,km\nWest,A,0\nWest,B,20\nEast,B,0\nEast,C,20\n"
RUNNING = """\
section,from_station,to_station,minutes
West,A,B,20
West,B,A,20
East,B,C,20
East,C,B,20
"""
FORECASTS = """\
forecast,issued_on,section,year,net_t,direction
Transit,2025-01-15,West; East,2028,9000000,
Transit,2025-01-15,West; East,2030,12000000,
Ore,2025-01-15,West,2030,3000000,odd
Ore,2025-01-15,East,2030,3000000,odd
Long,2025-01-15,West; Unsurveyed,2028,1000000,
Long,2025-01-15,West; Unsurveyed,2030,11000000,
Local,2024-01-15,Unsurveyed,2025,1500000,
"""


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    series = ending([100_000] * 36 + [900_000] * 6, date(2026, 6, 1))
    statistics = "".join(f"Unsurveyed,{month:%Y-%m},{t}\n" for month, t in series.items())
    folder = make_workspace(
        tmp_path_factory.mktemp("forecast"),
        sections=SECTIONS,
        stations=STATIONS,
        running_times=RUNNING,
        forecasts=FORECASTS,
        freight_stats="section,month,net_t\n" + statistics,
    )
    run(folder)
    return folder


def corridor(workspace, forecast, year, scenario="current"):
    sql = "FROM corridor_reserve WHERE forecast = ? AND year = ? AND scenario = ?"
    (row,) = query(workspace, sql, forecast, year, scenario)
    return row


def test_a_section_without_a_line_has_a_baseline_blind_to_later_months(workspace):
    found = query(workspace, "SELECT section, target_month, net_t FROM baseline_forecast")
    assert found[0]["target_month"] == date(2026, 1, 1)
    assert {(row["section"], row["net_t"]) for row in found} == {("Unsurveyed", 100_000)}
    (score,) = query(workspace, "SELECT forecast_mt, actual_mt, error_pct FROM forecast_scores")
    assert list(score.values()) == approx([1.5, 1.2, 25])


def test_a_corridor_shows_its_weakest_section(workspace):
    row = corridor(workspace, "Transit", 2030)
    assert (row["weakest_section"], row["reserve_mt"]) == ("West", approx(10.22 - 12))
    assert (row["fits"], row["sections"], row["short_sections"]) == (False, 2, 1)
    assert corridor(workspace, "Transit", 2028)["fits"] is True
    assert not query(workspace, "FROM corridor_reserve WHERE forecast = 'Local'")


def test_a_section_that_a_scenario_leaves_alone_still_counts(workspace):
    row = corridor(workspace, "Transit", 2030, "heavier")
    assert (row["weakest_section"], row["reserve_mt"]) == ("East", approx(3.5 * 5.11 - 12))
    assert (row["fits"], row["sections"]) == (True, 2)


def test_the_weakest_section_is_judged_by_direction(workspace):
    row = corridor(workspace, "Ore", 2030)
    assert (row["weakest_section"], row["fits"]) == ("East", False)
    assert row["reserve_odd_mt"] == approx(2.555 - 3)


def test_a_corridor_with_an_unknown_section_never_fits(workspace):
    row = corridor(workspace, "Long", 2028)
    assert (row["fits"], row["unjudged_sections"]) == (None, 1)
    assert corridor(workspace, "Long", 2030)["fits"] is False


def test_the_first_year_that_a_corridor_falls_short(workspace):
    found = query(
        workspace,
        "SELECT scenario, first_shortfall_year, weakest_section FROM corridor_shortfall "
        "WHERE forecast = 'Transit'",
    )
    assert [tuple(row.values()) for row in found] == [
        ("current", 2030, "West"),
        ("heavier", None, "East"),
    ]
