"""Scores, revisions and growth flags, on figures simple enough to check."""

from datetime import date

import pytest
from pytest import approx

from railcap_core.model.tables.forecast import (
    ForecastAccuracyRow,
    ForecastBiasRow,
    ForecastGrowthRow,
    ForecastRevisionRow,
    ForecastScoreRow,
)
from tests.studies.forecast.helpers import calculated, even_years, issue, notes, only, rows

FLAT = even_years(dict.fromkeys(range(2018, 2024), 6))
HISTORY = FLAT + even_years({2024: 8, 2025: 10})
GROWING = even_years({year: 5 * 1.04 ** (year - 2016) for year in range(2016, 2026)})


def test_error_and_skill_against_the_baseline_of_the_day():
    results = calculated(HISTORY, issue("2023-11-15", {2024: 8.8, 2025: 9, 2026: 12}))
    first, second = results.rows(ForecastScoreRow)
    assert (first.year, first.horizon_years) == (2024, 1)
    assert (first.actual_mt, first.error_pct) == approx((8, 10))
    assert (second.actual_mt, second.error_pct) == approx((10, -10))
    # The baseline had seen 6 Mt a year and nothing else.
    assert (first.baseline_mt, second.baseline_mt) == approx((6, 6))
    assert (first.baseline_error_pct, second.baseline_error_pct) == approx((-25, -40))
    assert (first.skill_pct, second.skill_pct) == approx((60, 75))
    record = only(results, ForecastAccuracyRow)
    assert (record.bias_pct, record.abs_error_pct) == approx((-0.2 / 18 * 100, 10))
    assert record.skill_pct == approx(70)


def test_bias_is_told_by_horizon():
    issues = issue("2022-06-01", {2023: 6.6, 2024: 12}) + issue("2023-06-01", {2024: 8.8, 2025: 15})
    bias = calculated(HISTORY, issues).rows(ForecastBiasRow)
    assert [(row.horizon_years, row.scores) for row in bias] == [(1, 2), (2, 2)]
    assert [row.bias_pct for row in bias] == approx([10, 50])


def test_a_year_is_scored_only_when_complete():
    forecasts = issue("2023-01-10", {2024: 8, 2025: 9})
    running = calculated(HISTORY[:-1], forecasts, month=date(2025, 11, 1))
    assert [row.year for row in running.rows(ForecastScoreRow)] == [2024]
    assert "not scored" not in notes(running)
    gappy = calculated([row for row in HISTORY if row["month"] != date(2024, 5, 1)], forecasts)
    assert [row.year for row in gappy.rows(ForecastScoreRow)] == [2025]
    assert "Plan is not scored for 2024" in notes(gappy)


@pytest.mark.parametrize(
    ("day", "start_mt"),
    [("2023-12-31", 6), ("2024-01-20", 6), ("2024-07-01", 7), ("2024-12-31", 8)],
)
def test_an_addition_stands_on_the_traffic_of_its_day(day, start_mt):
    score = only(calculated(HISTORY, issue(day, {2025: 3}, basis="additional")), ForecastScoreRow)
    assert (score.start_mt, score.forecast_mt) == approx((start_mt, start_mt + 3))
    assert score.error_pct == approx(10 * (start_mt + 3 - 10))


def test_an_addition_to_unknown_traffic_is_not_scored():
    results = calculated(HISTORY, issue("2015-01-01", {2025: 3}, basis="additional"))
    assert not results.rows(ForecastScoreRow)
    assert "adds to the traffic of its day" in notes(results)


@pytest.mark.parametrize("names", [("low", "high"), ("пессимистичный", "оптимистичный")])
def test_whether_the_actual_fell_between_low_and_high(names):
    low = issue("2023-01-10", {2024: 8, 2025: 8}, variant=names[0])
    high = issue("2023-01-10", {2024: 9, 2025: 9}, variant=names[1])
    results = calculated(HISTORY, low + high + issue("2023-01-10", {2023: 6}))
    within = {(row.year, row.within_range) for row in results.rows(ForecastScoreRow)}
    assert within == {(2023, None), (2024, True), (2025, False)}
    record = only(results, ForecastAccuracyRow, variant=names[0])
    assert (record.ranges_held, record.ranges) == (1, 2)


def test_a_direction_is_scored_on_that_direction():
    years = range(2022, 2026)
    both = even_years(dict.fromkeys(years, 5), direction="even")
    both += even_years(dict.fromkeys(years, 1), direction="odd")
    forecasts = issue("2024-03-01", {2025: 1.5}, "Odd", direction="odd")
    forecasts += issue("2024-03-01", {2025: 1}, "More", direction="even", basis="additional")
    forecasts += issue("2024-03-01", {2025: 6}, "Two", direction="even")
    forecasts += issue("2024-03-01", {2025: 3}, "Two", direction="odd")
    found = {
        row.forecast: (row.forecast_mt, row.actual_mt, row.baseline_mt)
        for row in calculated(both, forecasts).rows(ForecastScoreRow)
    }
    assert found == {
        "Odd": approx((1.5, 1, 1)),
        "More": approx((6, 5, 5)),
        "Two": approx((9, 6, 6)),
    }


def test_unlike_directions_are_never_compared():
    one_way = calculated(HISTORY, issue("2024-03-01", {2025: 5}, direction="even"))
    assert not one_way.rows(ForecastScoreRow)
    assert "direction: even" in notes(one_way)
    even_only = even_years({2024: 5, 2025: 5}, direction="even")
    assert not calculated(even_only, issue("2024-03-01", {2025: 9})).rows(ForecastScoreRow)


def test_a_figure_issued_after_its_year_earns_no_credit():
    results = calculated(HISTORY, issue("2025-02-01", {2024: 8, 2025: 11}))
    assert only(results, ForecastScoreRow, year=2024).hindsight
    record = only(results, ForecastAccuracyRow)
    assert (record.scores, record.abs_error_pct) == (1, approx(10))


def test_a_year_without_traffic_has_no_error_in_per_cent():
    results = calculated(FLAT + even_years({2024: 0}), issue("2023-02-01", {2024: 6}))
    score = only(results, ForecastScoreRow)
    assert (score.error_mt, score.error_pct) == (6, None)


def test_revisions_follow_each_variant_and_year():
    issues = issue("2022-01-10", {2028: 10, 2030: 20}) + issue("2023-01-10", {2028: 12})
    issues += issue("2023-12-31", {2028: 3, 2030: 9}, basis="additional")
    issues += issue("2023-06-01", {2028: 50}, "Other")
    found = [
        (row.previous_issued_on.year, row.year, round(row.revision_pct, 9))
        for row in calculated(HISTORY, issues).rows(ForecastRevisionRow)
    ]
    assert found == [(2022, 2028, 20), (2023, 2028, -25), (2022, 2030, -25)]


@pytest.mark.parametrize(
    ("rate", "flagged"), [(0.10, True), (0.04, False), (0.01, False), (0, False), (-0.03, True)]
)
def test_growth_beyond_the_history_is_flagged_with_its_figures(rate, flagged):
    today_mt = 5 * 1.04**9
    results = calculated(GROWING, issue("2025-12-31", {2028: today_mt * (1 + rate) ** 3}))
    row = only(results, ForecastGrowthRow)
    assert (row.flagged, row.history_years) == (flagged, 3)
    assert (row.start_mt, row.needed_pct) == approx((today_mt, 100 * rate))
    assert (row.slowest_pct, row.fastest_pct) == approx((4, 4))


def test_growth_is_spread_over_part_of_a_year_too():
    # From June 2023 to December 2025 is 2.5 years, and 1.21 ** 2.5 is 1.61051.
    row = only(calculated(HISTORY, issue("2023-06-30", {2025: 6 * 1.61051})), ForecastGrowthRow)
    assert row.needed_pct == approx(21)


def test_a_later_boom_does_not_excuse_an_old_forecast():
    row = only(calculated(HISTORY, issue("2023-12-31", {2024: 7})), ForecastGrowthRow)
    assert (row.flagged, row.fastest_pct) == (True, approx(0))


def test_an_issue_older_than_the_statistics_is_judged_from_today():
    results = calculated(GROWING, issue("2010-01-01", {2020: 30, 2030: 30}))
    assert only(results, ForecastGrowthRow, year=2020).flagged is None
    assert rows(results, ForecastGrowthRow, year=2030, flagged=True, start_month=date(2025, 12, 1))


def test_one_year_of_history_flags_nothing():
    row = only(
        calculated(even_years({2025: 8}), issue("2025-12-31", {2026: 16})), ForecastGrowthRow
    )
    assert (row.needed_pct, row.flagged) == (approx(100), None)


def test_the_baselines_error_counts_only_the_years_that_had_a_baseline():
    before_any_history = issue("2015-01-01", {2024: 9})
    results = calculated(HISTORY, before_any_history + issue("2023-11-15", {2025: 9}))
    record = only(results, ForecastAccuracyRow)
    assert (record.scores, record.baseline_scores) == (2, 1)
    assert record.baseline_abs_error_pct == approx(100 * (10 - 6) / 10)
