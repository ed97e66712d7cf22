"""The line of test_recommendation.py: 25 pairs, 33.8 Mt. Trains weigh 5.1 t a metre."""

import pytest

from railcap_core.model.tables.planning import UpgradeMeasureRow
from railcap_core.model.tables.traffic import ForecastRow
from railcap_core.model.tables.verdict import VerdictCheckRow, VerdictRow
from railcap_core.studies.capacity.traffic import Flow, demands
from railcap_core.studies.section import start_study
from railcap_core.studies.verdict.checks import check_flow
from tests.studies.random_lines import traffic
from tests.studies.verdict.test_recommendation import decide, forecast, line, measure
from tests.support import query, section_inputs


def with_tracks(lengths_m, today_mt=10, forecast_mt=10, tracks=1, weights_t=(3000.0,), **tables):
    norms = {"tracks": tracks, "window_min": 60, "reliability": 0.93, "scheme": "3"}
    return section_inputs(
        sections=[
            {"scenario": name, "weight_even_t": t, "weight_odd_t": t, **norms}
            for name, t in zip(("current", "heavier"), weights_t, strict=False)
        ],
        stations=[
            {"station": name, "km": 10.0 * at, "track_length_m": length_m}
            for at, (name, length_m) in enumerate(zip("ABC", lengths_m, strict=True))
        ],
        running_times=[
            {"from_station": a, "to_station": b, "minutes": 20.0}
            for a, b in ("AB", "BA", "BC", "CB")
        ],
        **traffic(today_mt, forecast_mt) | tables,
    )


def today(results):
    return next(row for row in results.rows(VerdictRow, "current") if row.horizon == "today")


@pytest.mark.parametrize(
    ("tracks", "lengths_m", "verdict"),
    [
        (1, (700, 1250, 1250), "tight"),
        (1, (None, 1250, None), "fits"),
        (2, (850, 850, 850), "tight"),
        (2, (None, 850, None), "tight"),
        (2, (1250, 850, 1250), "fits"),
    ],
)
def test_trains_of_1024_m_must_have_somewhere_to_stand(tracks, lengths_m, verdict):
    row, results = decide(with_tracks(lengths_m, tracks=tracks, weights_t=[5000.0]))
    _, roomy = decide(with_tracks([1250] * 3, tracks=tracks, weights_t=[5000.0]))
    assert (today(results).verdict, today(results).capacity_mt) == (
        verdict,
        today(roomy).capacity_mt,
    )
    assert ("Lengthen the tracks" in str(row.reason)) == (verdict == "tight")


def test_a_scenario_that_outgrows_the_end_stations_is_not_the_cure():
    row, _ = decide(with_tracks((700, 1250, 700), forecast_mt=38, weights_t=(3000.0, 5000.0)))
    assert row.advice == "none_enough"
    assert "do not fit the tracks of A, C" in str(row.reason)
    assert '"heavier" is not the cure' in str(row.passed_over)


def test_a_second_track_does_not_let_cut_trains_outgrow_the_end_stations():
    offered = [measure("second_track")]
    inputs = with_tracks([850] * 3, forecast_mt=60, weights_t=[5000.0], measures=offered)
    row, _ = decide(inputs)
    cut, _ = decide(with_tracks([850] * 3, forecast_mt=60, weights_t=[4062.0], measures=offered))
    assert (row.advice, row.carrying_mt) == ("programme", cut.carrying_mt)


def test_trains_that_overrun_today_bar_no_programme():
    offered = [measure("second_track")]
    row, _ = decide(with_tracks([850] * 3, forecast_mt=70, weights_t=[9000.0], measures=offered))
    assert (row.advice, row.verdict_after) == ("programme", "tight")


def test_only_stations_known_to_be_short_are_charged():
    longer = measure("longer_tracks", 0, track_length_m=1050.0, cost_per_station=3e6)
    inputs = with_tracks((None, 700, None), forecast_mt=42, weights_t=[4500.0], measures=[longer])
    row, results = decide(inputs)
    assert [step.cost for step in results.rows(UpgradeMeasureRow)] == [3e6]
    assert "does not count A, C" in str(row.reason)


@pytest.mark.parametrize("statistics", [{}, {"freight_stats": [], "forecasts": []}])
@pytest.mark.parametrize(("pairs", "is_short"), [(25.0, False), (26.0, True)])
def test_passenger_trains_alone_can_make_a_line_short(pairs, is_short, statistics):
    services = [{"train_class": "passenger", "pairs": pairs, "removal": 1.0}]
    row, results = decide(line(0, 0, services=services, **statistics))
    assert (today(results).verdict == "short") == is_short
    assert ("Run fewer passenger" in str(row.decision)) == is_short


def test_a_scenario_and_a_programme_have_one_deadline():
    # 30 Mt in 2025 and 40 in 2030 pass 33.8 in 2027.
    by_scenario, _ = decide(line(30, 40, scenarios={"heavier": 4000.0}))
    by_programme, _ = decide(line(30, 40, measures=[measure("second_track")]))
    assert (by_scenario.advice, by_programme.advice) == ("scenario", "programme")
    for row in (by_scenario, by_programme):
        assert row.needed_year == 2027
        assert "short from 2027" in str(row.reason)


def test_heavier_trains_that_were_not_checked_are_named():
    row, _ = decide(with_tracks([None] * 3, forecast_mt=38, weights_t=(3000.0, 9000.0)))
    assert row.advice == "scenario"
    assert "haulage of its heavier" in str(row.reason)
    assert "length of its heavier" in str(row.reason)


def test_a_direction_that_runs_empty_is_named():
    mix = [
        {"wagon_type": "G", "direction": "even", "loaded_wagons": 50.0},
        {"wagon_type": "G", "direction": "odd", "loaded_wagons": 0.0, "empty_wagons": 50.0},
    ]
    types = [{"wagon_type": "G", "tare_t": 22.0, "capacity_t": 66.0, "length_m": 14.0}]
    ahead = [forecast("Ore", 2030, 1, basis="total", direction="odd")]
    row, _ = decide(with_tracks([None] * 3, wagon_mix=mix, wagon_types=types, forecasts=ahead))
    assert "run empty in the odd direction" in str(row.decision)
    assert "The stretch" not in str(row.reason)


def test_a_total_forecast_of_one_direction_keeps_the_other():
    inputs = section_inputs(forecasts=[forecast("Ore", 2030, 16, basis="total", direction="even")])
    rows = inputs.rows(ForecastRow)
    assert demands(rows, Flow(15, 14, 1))[0].flow == Flow(17, 16, 1)
    assert demands(rows, Flow(15))[0].flow == Flow(16, 16, None)


@pytest.mark.parametrize(("forecast_mt", "named"), [(12, False), (13, True)])
def test_a_facility_over_nine_tenths_full_is_named(forecast_mt, named):
    # 1440 min at 140 min a pair are 10 pairs, or 13.5 Mt.
    throat = {"facility": "East", "kind": "throat", "station": "A", "minutes_per_train": 70.0}
    row, results = decide(line(10, forecast_mt, facilities=[throat]))
    assert (row.advice, 'Watch "East"' in str(row.decision)) == ("none_needed", named)
    assert all(check.holds is not False for check in results.rows(VerdictCheckRow))


@pytest.mark.parametrize(("flow_mt", "words"), [(30, "no longer fits"), (35, "Nor does it fit")])
def test_growth_is_blamed_only_where_the_traffic_fits_without_it(flow_mt, words):
    resulting = start_study(line()).resulting["current"]
    assert words in str(check_flow(resulting, Flow(flow_mt), None, Flow(40))[-1].reason)


def test_the_example_says_why_its_scenario_is_no_cure_and_what_its_timetable_found(demo):
    (row,) = query(demo, "SELECT reason, passed_over FROM recommendations")
    assert all('"block_post" is not the cure' in text for text in row.values())
    assert 'the scenario "block_post" has too few freight pairs' in row["reason"]
