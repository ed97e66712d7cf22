"""Shortfall years and chances on Angren-Pop: 12.8 Mt today, 6.66 even and 6.10 odd."""

import pytest
from pytest import approx

from railcap_core.model.tables.capacity import (
    SectionCapacityRow,
)
from railcap_core.model.tables.forecast import (
    BaselineYearRow,
    CapacityRiskRow,
    ForecastRiskRow,
    ShortfallYearRow,
)
from tests.studies.forecast.helpers import calculated, even_years, issue, only, rows, stats
from tests.studies.forecast.series import made_up
from tests.support import case_inputs

TODAY = even_years({2025: 8.1})


def test_the_published_forecast_outgrows_all_but_the_block_post():
    results = calculated(TODAY, case_inputs("angren-pop").tables["forecasts"], line=True)
    short = rows(results, ShortfallYearRow, first_shortfall_year=2030)
    fitting = rows(results, ShortfallYearRow, first_shortfall_year=None)
    assert len(short) == 7
    assert {(row.scenario, row.variant) for row in fitting} == {
        ("three_section", "low"),
        ("block_post", "low"),
        ("block_post", "high"),
    }
    low = only(results, ShortfallYearRow, scenario="current", variant="low")
    assert (low.shortfall_mt, low.interpolated_year) == (approx(18.1 - 12.8, abs=0.05), None)


def test_years_between_those_stated_are_only_an_estimate():
    forecasts = issue("2025-01-01", {2026: 9, 2030: 11, 2035: 16, 2040: 12})
    results = calculated(TODAY, forecasts + issue("2024-01-01", {2028: 13}), line=True)
    row = only(results, ShortfallYearRow, scenario="current", latest_issue=True)
    years = [row.last_fitting_year, row.interpolated_year, row.first_shortfall_year]
    assert years == [2030, 2032, 2035]  # 12 Mt in 2031 and 13 in 2032
    earlier = only(results, ShortfallYearRow, scenario="current", latest_issue=False)
    assert earlier.first_shortfall_year == 2028


def test_one_direction_falls_short_while_the_total_fits():
    results = calculated(TODAY, issue("2025-01-01", {2027: 6, 2028: 7}, direction="odd"), line=True)
    row = only(results, ShortfallYearRow, scenario="current")
    assert (row.first_shortfall_year, row.short_direction) == (2028, "odd")
    assert row.shortfall_mt == approx(0.9, abs=0.01)


def test_the_chance_agrees_with_the_interval():
    series = made_up("wandering", 5)
    plain = calculated(stats(series), line=True)
    year = only(plain, BaselineYearRow, year=2028)
    capacity_mt = only(plain, SectionCapacityRow, scenario="current").carrying_mt
    for end_mt, chance_pct in ((year.high80_mt, 10), (year.baseline_mt, 50), (year.low80_mt, 90)):
        scaled = {month: t * capacity_mt / end_mt for month, t in series.items()}
        results = calculated(stats(scaled), line=True)
        risk = only(results, CapacityRiskRow, scenario="current", year=2028)
        assert risk.chance_pct == approx(chance_pct, abs=0.01)
        larger = only(results, CapacityRiskRow, scenario="block_post", year=2028)
        assert larger.chance_pct < risk.chance_pct


@pytest.mark.parametrize(
    ("full", "other", "can_mt"), [("even", "odd", 6.66), ("odd", "even", 6.10)]
)
def test_a_one_way_flow_is_held_to_its_direction(full, other, can_mt):
    years = range(2021, 2026)
    lopsided = even_years(dict.fromkeys(years, 7), direction=full)
    lopsided += even_years(dict.fromkeys(years, 1), direction=other)
    risk = only(calculated(lopsided, line=True), CapacityRiskRow, scenario="current", year=2026)
    assert risk.limit_mt == approx(can_mt * 8 / 7, abs=0.01)
    assert risk.chance_pct > 99


def test_an_addition_is_also_put_on_the_growing_baseline():
    growing = even_years({year: 8 + 0.5 * (year - 2025) for year in range(2016, 2026)})
    results = calculated(growing, issue("2025-12-31", {2030: 3}, basis="additional"), line=True)
    risk = only(results, ForecastRiskRow, scenario="current")
    assert (risk.demand_mt, risk.grown_demand_mt) == approx((11, 13.5), abs=0.3)
    assert risk.chance_pct < 50 < risk.grown_chance_pct
