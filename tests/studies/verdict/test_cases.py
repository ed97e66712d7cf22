"""Small lines whose verdict once contradicted their own figures. Most have 3000 t trains at 0.7
net, 1283.4 usable minutes and stretches of 20 min each way, so a pair carries 1.3936 Mt a year."""

from functools import cache

import pytest

from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.resulting import (
    CapacityLimitRow,
    FreightTrainRow,
    ResultingCapacityRow,
    ResultingStretchRow,
)
from railcap_core.model.tables.verdict import VerdictRow
from railcap_core.studies.section import calculate_section
from tests.support import case_inputs, query


@cache
def results(case):
    return calculate_section(case_inputs(f"verdicts/{case}"))


def verdict(case, horizon):
    return next(row for row in results(case).rows(VerdictRow, "current") if row.horizon == horizon)


@pytest.mark.parametrize(
    ("case", "pairs", "carrying_mt", "limit_kind", "formula_mt"),
    [
        ("one-track-station", 14, 19.5, "crossing", 34.8),
        ("empties-return", 25, 17.4, "empties", 34.8),
        ("packets-on-two-track-stations", 25, 34.8, "packets", 53.0),
        ("trains-too-long-to-cross", 25, 47.2, "train_length", 63.9),
        ("heavy-trains-on-single-track", 25, 37.6, "stretch", 37.6),
        # 17.83 − 5 × 1.3 − 1 × 1.0 at the default removals.
        ("timetable-passengers-ignored", 10, 11.6, "stretch", 11.6),
    ],
)
def test_resulting_capacity(case, pairs, carrying_mt, limit_kind, formula_mt):
    row = results(case).row(ResultingCapacityRow)
    assert (row.freight_pairs, round(row.carrying_mt, 1), row.limit_kind) == (
        pairs,
        carrying_mt,
        limit_kind,
    )
    assert round(results(case).row(SectionCapacityRow).carrying_mt, 1) == formula_mt
    assert [each.limit_kind for each in results(case).rows(CapacityLimitRow) if each.binding] == [
        limit_kind
    ]


@pytest.mark.parametrize(
    ("case", "today", "used_pct", "forecast"),
    [
        ("one-track-station", "tight", 92, "short"),
        ("empties-return", "tight", 92, "short"),
        ("packets-on-two-track-stations", "tight", 86, "short"),
        ("trains-too-long-to-cross", "fits", 53, "tight"),
        ("opened-five-months-ago", "tight", 96, "short"),
        ("fill-limit-ignores-passengers", "tight", 79, "unknown"),
        ("one-way-reserve", "fits", 81, "tight"),
        ("heavy-trains-on-single-track", "fits", 66, "unknown"),
    ],
)
def test_verdicts(case, today, used_pct, forecast):
    now = verdict(case, "today")
    assert (now.verdict, round(now.used_pct), verdict(case, "forecast").verdict) == (
        today,
        used_pct,
        forecast,
    )


def test_the_fill_limit_counts_the_passenger_trains_paths():
    assert "97.2% of the paths" in str(verdict("fill-limit-ignores-passengers", "today").reason)


def test_a_single_stretch_has_single_track_defaults_on_a_double_track_line():
    rows = results("one-line-two-fill-limits").rows(ResultingStretchRow)
    assert [(row.window_min, row.reliability, row.fill_limit) for row in rows] == [
        (150, 0.96, 0.91),
        (75, 0.93, 0.85),
        (150, 0.96, 0.91),
    ]
    assert round(rows[1].pairs, 1) == 24.9


def test_the_loaded_direction_gives_the_figures():
    today, later = (verdict("one-way-reserve", horizon) for horizon in ("today", "forecast"))
    assert (today.direction, round(today.capacity_mt, 1), round(today.reserve_mt, 1)) == (
        "even",
        17.4,
        3.3,
    )
    assert (later.direction, round(later.reserve_mt, 2)) == ("even", 0.77)


def test_a_forecast_of_all_traffic_takes_todays_split_of_directions():
    row = verdict("page-one-against-chart", "forecast")
    assert (row.verdict, row.direction) == ("short", "even")
    # The same share of 23.9 Mt in all as the forecast has of 27 Mt.
    assert round(27 * row.capacity_mt / row.demand_mt, 1) == 23.9


def test_a_line_that_has_just_opened_is_judged_at_its_present_rate():
    found = results("opened-five-months-ago")
    assert (round(found.row(UtilisationRow).carried_mt, 1), found.row(UtilisationRow).basis) == (
        33.3,
        "opened",
    )
    assert round(found.row(ForecastReserveRow).demand_mt, 1) == 41.3


def test_trains_too_long_for_the_loop_are_cut():
    rows = results("trains-too-long-to-cross").rows(FreightTrainRow)
    assert {(row.gross_t, row.cut_by, round(row.stated_length_m)) for row in rows} == {
        (4062, "train_length", 1122)
    }


def test_the_demos_heaviest_trains_are_cut_to_its_loops_in_every_study(demo):
    (row,) = query(demo, "FROM resulting_capacity WHERE scenario = 'block_post'")
    assert (row["weight_even_t"], row["limit_kind"]) == (3956, "train_length")
    assert row["carrying_mt"] == pytest.approx(13 * 2 * 3956 * 365 * 0.73 / 1.1 / 1e6)
    (laid,) = query(demo, "FROM saturation WHERE scenario = 'block_post'")
    assert laid["train_length_m"] == pytest.approx(840, abs=0.2)
