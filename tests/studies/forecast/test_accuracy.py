"""The back-test on real and made-up series.

The reference errors are statsforecast's: twelve months from each of the last eight yearly origins.
"""

import statistics

import pytest

from railcap_core.model.tables.forecast import (
    BaselineBacktestRow,
    BaselineSummaryRow,
)
from tests.studies.forecast import series
from tests.studies.forecast.helpers import calculated, ending, only, stats
from tests.support import public_data


def back_test(months):
    return only(calculated(stats(months), month=max(months)), BaselineSummaryRow)


def coverage_pct(records):
    covered = sum(each.coverage_pct * each.months for each in records)
    return covered / sum(each.months for each in records)


def test_rail_freight_is_forecast_within_five_per_cent_of_the_best_library_method():
    us = back_test(series.us_carloads(public_data(*series.US_FILE)))
    russia = back_test(series.rail_loading(public_data(*series.ROSSTAT_FILE)))
    assert (us.months, russia.months) == (96, 96)
    assert (round(us.naive_error_pct, 2), round(russia.naive_error_pct, 2)) == (6.48, 2.59)
    assert us.error_pct <= 1.05 * 4.94
    assert russia.error_pct <= 1.05 * 2.20
    assert 70 <= coverage_pct([us, russia]) <= 90


def test_other_real_series():
    volumes = series.rosstat_volumes(public_data(*series.ROSSTAT_FILE))
    records = [back_test(each) for name, each in volumes.items() if series.RAIL_LOADING not in name]
    assert len(records) == 22
    # AutoETS has 6.26 and AutoTheta 6.42.
    assert statistics.geometric_mean(each.error_pct for each in records) <= 6.26
    assert 70 <= coverage_pct(records) <= 90


@pytest.mark.parametrize("kind", series.KINDS)
def test_made_up_series_are_covered_and_beat_the_seasonal_naive(kind):
    records = [
        back_test(series.made_up(kind, seed)) for seed in range(30 if kind == "short" else 10)
    ]
    records = [each for each in records if each.months]
    assert 70 <= coverage_pct(records) <= 90
    assert statistics.mean(each.error_pct / each.naive_error_pct for each in records) < 1


def test_the_back_test_by_hand():
    # From 100 a month both forecasts say 100; 125 came, so each missed by a fifth.
    results = calculated(stats(ending([100] * 12 + [125] * 12)))
    row = only(results, BaselineBacktestRow)
    assert (row.origin_month.isoformat(), row.months) == ("2024-12-01", 12)
    assert (row.error_pct, row.naive_error_pct, row.coverage_pct) == (20, 20, 0)


def test_a_back_test_needs_a_year_to_start_from():
    assert back_test(ending([100] * 17)).months == 5
    row = back_test(ending([100] * 12))
    assert (row.months, row.error_pct, row.coverage_pct) == (0, None, None)
