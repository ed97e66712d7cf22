"""The baseline on series whose continuation is known, and on awkward ones."""

import math
import os
import random
import subprocess
import sys
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcap_core.common.months import add_months, days_in, month_range
from railcap_core.model.tables.forecast import (
    BaselineAdjustmentRow,
    BaselineForecastRow,
    BaselineYearRow,
)
from railcap_core.model.tables.notes import NoteRow
from railcap_core.studies.forecast.baseline import fit_baselines
from tests.studies.forecast.helpers import calculated, ending, issue, notes, only, rows, stats
from tests.studies.forecast.series import made_up
from tests.support import DECEMBER, ROOT

SEASON = [80, 85, 95, 100, 110, 120, 125, 115, 105, 95, 90, 80]
SUMMER = [0, 0, 0, 0, 50, 100, 100, 100, 50, 0, 0, 0]


def next_year(values):
    found = calculated(stats(ending(values))).rows(BaselineForecastRow)
    return [row.net_t for row in found[:12]]


def noisy(count, level=100):
    chance = random.Random(count * level)
    return [level * chance.gauss(1, 0.02) for _ in range(count)]


@pytest.mark.parametrize("months", [1, 2, 11, 12, 13, 24, 100])
def test_a_constant_series_goes_on_unchanged(months):
    assert next_year([675_000] * months) == [675_000] * 12


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        pytest.param(SEASON * 2, SEASON, id="season"),
        pytest.param(SUMMER * 4, SUMMER, id="idle in winter"),
        pytest.param(range(100, 160), range(160, 172), id="straight line"),
        pytest.param(
            [100 * 1.005**n for n in range(96)],
            [100 * 1.005**n for n in range(96, 108)],
            id="compound growth",
        ),
        pytest.param(
            [None if n % 7 == 3 else each for n, each in enumerate(SEASON * 6)], SEASON, id="gaps"
        ),
        pytest.param([*SEASON * 5, *[None] * 12], SEASON, id="statistics end early"),
        pytest.param([*SEASON * 5, *(2 * n for n in SEASON)], [2 * n for n in SEASON], id="step"),
        pytest.param([*SEASON * 4, 0, *SEASON[1:]], SEASON, id="closure"),
        pytest.param([0] * 30 + [100] * 14, [100] * 12, id="new line"),
        pytest.param([100] * 40 + [0] * 14 + [100] * 6, [100] * 12, id="reopened"),
        pytest.param([100] * 40 + [0] * 6, [0] * 12, id="closed"),
        pytest.param([0] * 30, [0] * 12, id="no traffic"),
    ],
)
def test_a_plain_pattern_is_continued(history, expected):
    assert next_year(history) == pytest.approx(list(expected), rel=0.02, abs=0.01)


def test_a_steady_daily_flow_follows_the_calendar():
    months = month_range(date(2025, 5, 1), DECEMBER)
    results = calculated(stats({month: 1000.0 * days_in(month) for month in months}))
    februaries = [
        only(results, BaselineForecastRow, target_month=date(y, 2, 1)) for y in (2027, 2028)
    ]
    assert [row.net_t for row in februaries] == [28_000, 29_000]


def test_one_odd_last_month_is_set_aside_and_two_are_a_new_level():
    one = calculated(stats(ending(noisy(60) + noisy(1, 200))))
    assert one.rows(BaselineForecastRow)[0].net_t == pytest.approx(100, rel=0.05)
    assert "2025-12 lies far from the months before it" in notes(one)
    two = calculated(stats(ending(noisy(60) + noisy(2, 200))))
    assert two.rows(BaselineForecastRow)[0].net_t == pytest.approx(200, rel=0.05)
    step = only(two, BaselineAdjustmentRow, adjustment="step")
    assert step.traffic_month == date(2025, 11, 1)
    assert step.step_pct == pytest.approx(100, abs=10)


def test_the_horizon_follows_the_forecasts_and_changes_no_figure():
    history = stats(made_up("wandering", 1))
    plain, far = calculated(history), calculated(history, issue("2025-06-01", {2040: 9}))
    assert [row.year for row in plain.rows(BaselineYearRow)] == list(range(2026, 2031))
    assert [row.year for row in far.rows(BaselineYearRow)] == list(range(2026, 2041))
    assert far.rows(BaselineForecastRow)[-1].target_month == date(2040, 12, 1)
    assert far.rows(BaselineForecastRow)[:60] == plain.rows(BaselineForecastRow)


def test_a_year_is_the_sum_of_its_months_with_a_narrower_interval():
    results = calculated(stats(made_up("steady", 2)))
    months, year = results.rows(BaselineForecastRow)[:12], results.rows(BaselineYearRow)[0]
    total_mt, low_mt = (
        sum(row.net_t for row in months) / 1e6,
        sum(row.low80_t for row in months) / 1e6,
    )
    assert year.baseline_mt == pytest.approx(total_mt)
    assert low_mt < year.low80_mt < total_mt


def test_the_running_year_keeps_its_reported_months_and_fills_its_gaps():
    june = date(2025, 6, 1)
    series = ending([1e6] * 36 + [1e6, 0, None, 1e6, 1e6, 1e6], june)
    results = calculated(stats(series), month=june)
    year = results.rows(BaselineYearRow)[0]
    assert (year.year, year.reported_months) == (2025, 5)
    assert year.baseline_mt == pytest.approx(11)
    assert results.rows(BaselineForecastRow)[0].target_month == date(2025, 7, 1)


def test_late_statistics_give_months_after_the_report_and_a_warning():
    results = calculated(stats(ending(noisy(40), date(2025, 3, 1))))
    assert results.rows(BaselineForecastRow)[0].target_month == date(2026, 1, 1)
    assert "end in 2025-03" in notes(results)


def test_nothing_is_said_without_statistics_or_forecasts():
    results = calculated()
    assert not results.rows(BaselineForecastRow)
    assert not rows(results, NoteRow, topic="forecast")


@pytest.mark.parametrize("kind", ["shifted", "gappy", "closures"])
def test_a_baseline_knows_nothing_after_its_origin(kind):
    series, origin = made_up(kind, 3), date(2020, 5, 1)
    until = add_months(origin, 30)
    alone = fit_baselines({m: t for m, t in series.items() if m <= origin}, [origin])
    among = fit_baselines(series, [date(2015, 1, 1), origin, DECEMBER])
    assert among[origin].months(until) == alone[origin].months(until)


TONNES = st.one_of(st.none(), st.just(0), st.floats(1e-3, 2e9), st.integers(90, 110))
SPELLS = st.lists(st.tuples(TONNES, st.integers(1, 14)), min_size=1, max_size=25)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=120, deadline=None)
@given(
    st.one_of(
        st.lists(TONNES, max_size=70), SPELLS.map(lambda s: [t for t, n in s for _ in range(n)])
    )
)
def test_any_series_gives_finite_ordered_figures(values):
    series = ending(values)
    results = calculated(stats(series), issue("2023-03-01", {2024: 1, 2027: 2}), line=True)
    assert len(results.rows(BaselineForecastRow)) == (60 if series else 0)
    for row in results.rows(BaselineForecastRow):
        assert 0 <= row.low80_t <= row.net_t <= row.high80_t
    cells = (cell for row in results for cell in row.stored().values())
    assert all(math.isfinite(cell) for cell in cells if isinstance(cell, float))
    assert all(
        type(cell).__module__ != "numpy"
        for r in results.rows(BaselineYearRow)
        for cell in r.stored().values()
    )


def test_row_order_and_threads_change_no_bit():
    script = (
        "import random, sys; from tests.studies.forecast.helpers import *;"
        "from tests.studies.forecast.series import made_up;"
        "rows = stats(made_up('gappy', 4)); random.Random(sys.argv[1]).shuffle(rows);"
        "results = calculated(rows, issue('2015-03-01', {2016: 6, 2030: 9}), line=True);"
        "from railcap_core.model.tables.forecast import RESULTS;"
        "print([results.rows(table) for table in RESULTS])"
    )

    def output(threads):
        names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PYTHONHASHSEED")
        env = {**os.environ, **dict.fromkeys(names, threads)}
        return subprocess.check_output([sys.executable, "-c", script, threads], cwd=ROOT, env=env)

    assert output("1") == output("4")
