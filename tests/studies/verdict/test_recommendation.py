"""Stretches of 20 min each way pass 25 pairs, and a pair carries 1.3538 Mt a year: 33.8 Mt."""

from datetime import date

import pytest

from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.planning import UpgradeMeasureRow, UpgradeYearRow
from railcap_core.model.tables.resulting import FreightTrainRow
from railcap_core.model.tables.verdict import RecommendationRow, VerdictRow
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.planning import section as planning
from railcap_core.studies.section import start_study
from railcap_core.studies.verdict import recommendation
from railcap_core.studies.verdict import section as verdict
from tests.studies.random_lines import random_line, traffic
from tests.support import case_inputs, section_inputs

PAIR_MT = 365 * 6000 * 0.68 / 1.1 / 1e6


def decide(inputs):
    study = start_study(inputs)
    for topic in (capacity, verdict, planning, recommendation):
        with study.noting_missing("test"):
            topic.calculate(study)
    return study.results.row(RecommendationRow), study.results


def line(today_mt=10, forecast_mt=10, middle=(), weight_t=3000.0, scenarios=(), **tables):
    norms = {"tracks": 1, "window_min": 60, "reliability": 0.93, "scheme": "3"}
    weights = [("current", weight_t), *dict(scenarios).items()]
    sections = [
        {"scenario": name, "weight_even_t": t, "weight_odd_t": t, **norms} for name, t in weights
    ]
    stations = [
        {"station": name, "km": 10.0 * at, "track_length_m": 850.0} for at, name in enumerate("ABC")
    ]
    stations[1].update(middle)
    times = [
        {"from_station": a, "to_station": b, "minutes": 20.0} for a, b in ("AB", "BA", "BC", "CB")
    ]
    tables = traffic(today_mt, forecast_mt) | tables
    return section_inputs(sections=sections, stations=stations, running_times=times, **tables)


def measure(kind, cost=1.0, lead_years=0, **cells):
    priced = {"cost": cost * 1e6, "currency": "USD", "lead_years": lead_years}
    return {"measure": kind, "kind": kind, **priced, **cells}


def forecast(name, year, mt, **cells):
    return {
        "forecast": name,
        "issued_on": date(2025, 1, 1),
        "year": year,
        "net_t": mt * 1e6,
        **cells,
    }


def built(results):
    return [(row.kind, row.place) for row in results.rows(UpgradeMeasureRow)]


def test_trains_that_cannot_be_hauled_are_refused():
    row, results = decide(case_inputs("verdicts/plan-beyond-haulage"))
    assert (row.advice, row.cost, round(row.carrying_mt, 1)) == ("programme", 36e6, 55.2)
    assert any("can haul only 2953 t" in str(note.message) for note in results.rows(NoteRow))


@pytest.mark.parametrize(
    ("mt", "advice"), [(10, "none_needed"), (32, "watch"), (40, "none_enough")]
)
def test_a_line_with_nothing_on_offer(mt, advice):
    assert decide(line(forecast_mt=mt))[0].advice == advice


def test_it_says_what_to_supply():
    row, _ = decide(line(freight_stats=[]))
    assert (row.advice, "freight statistics" in str(row.decision)) == ("unknown", True)


@pytest.mark.parametrize(
    ("offer", "places", "pairs"),
    [
        (measure("station_track"), ["B"], 25),
        # A loop at a quarter of the way leaves 30 + 30 + 11 min.
        (measure("passing_loop", from_station="A", to_station="B"), ["A – B"], 18),
    ],
)
def test_a_stretch_across_a_halt_is_cured(offer, places, pairs):
    row, results = decide(line(forecast_mt=23, middle={"kind": "halt"}, measures=[offer]))
    assert [place for _, place in built(results)] == places
    assert row.carrying_mt == pytest.approx(pairs * PAIR_MT)


@pytest.mark.parametrize("cells", [{"units": 2.0}, {"minutes_per_pair": 72.0}])
def test_a_facility_is_cured(cells):
    park = {"facility": "Park", "kind": "station_tracks", "minutes_per_pair": 144.0}
    offer = [measure("facility", 5, facility="park", **cells), measure("second_track")]
    row, _ = decide(line(forecast_mt=20, facilities=[park], measures=offer))
    assert (row.cost, row.carrying_mt) == (5e6, pytest.approx(20 * PAIR_MT))


def test_longer_tracks_gain_where_todays_trains_are_cut():
    offer = [measure("longer_tracks", track_length_m=1050.0)]
    row, _ = decide(line(forecast_mt=50, weight_t=4800.0, measures=offer))
    assert row.carrying_mt == pytest.approx(25 * PAIR_MT * 4800 / 3000)


@pytest.mark.parametrize(("known_m", "advice"), [(None, "programme"), (800.0, "none_enough")])
def test_a_measure_gives_a_trains_length_only_where_no_input_does(known_m, advice):
    weights = {"weight_even_t": 4500.0, "weight_odd_t": 4500.0}
    offer = [measure("heavier_norms", track_length_m=850.0, **weights)]
    norms = [{"train_length_m": known_m}]
    assert decide(line(forecast_mt=40, measures=offer, timetable_norms=norms))[0].advice == advice


@pytest.mark.parametrize(("opens_in", "needed_year"), [(None, 2029), (2030, 2030)])
def test_a_flow_waits_for_its_line_to_open(opens_in, needed_year):
    """Without a year it rises by 4 Mt a year from 20, and passes 33.8 Mt in 2029."""
    flows = [forecast("F", 2030, 20, basis="additional", opens_in=opens_in)]
    row, _ = decide(line(20, forecasts=flows, measures=[measure("passing_loop", lead_years=2)]))
    assert (row.needed_year, row.start_year) == (needed_year, needed_year - 2)
    assert ("short from 2029" in str(row.reason)) == (opens_in is None)


def test_a_line_that_is_short_today_gets_a_plan_without_a_forecast():
    row, results = decide(line(40, forecasts=[], measures=[measure("passing_loop", lead_years=3)]))
    assert (row.advice, row.start_year, row.cost) == ("programme", 2026, 2e6)
    assert [each.fits for each in results.rows(UpgradeYearRow)] == [False, False, False, True]
    assert "too late" in str(row.reason)


def test_variants_that_need_different_measures_are_planned_for_at_once():
    flows = [forecast(way, 2030, 19, direction=way) for way in ("even", "odd")]
    offer = [
        measure("heavier_norms", 1, weight_even_t=3500.0),
        measure("locomotives", 1, weight_odd_t=3500.0),
        measure("passing_loop", 10),
    ]
    row, _ = decide(line(forecasts=flows, measures=offer))
    assert (row.forecast, row.cost, row.verdict_after) == ("(all)", 20e6, "fits")


def test_it_says_what_more_would_make_a_tight_cure_fit():
    weights = {"weight_even_t": 3300.0, "weight_odd_t": 3300.0}
    offer = [measure("heavier_norms", **weights), measure("passing_loop", 10)]
    row, _ = decide(line(forecast_mt=37, measures=offer))
    assert (row.cost, row.verdict_after) == (1e6, "tight")
    assert "add passing_loop (A – B, B – C), at 20.0 million USD" in str(row.reason)


def test_it_names_the_stretch_that_keeps_a_cure_tight():
    weights = {"weight_even_t": 3300.0, "weight_odd_t": 3300.0}
    offer = [measure("heavier_norms", **weights), measure("passing_loop", 10)]
    fixed = [{"from_station": "B", "to_station": "C"}]
    row, _ = decide(line(forecast_mt=37, measures=offer, fixed_stretches=fixed))
    assert "Even with all the measures on offer, B – C stays above" in str(row.reason)


def test_a_scenario_that_fits_goes_before_a_lesser_one_that_is_tight():
    offer = [measure("heavier_norms", weight_even_t=3050.0)]
    row, _ = decide(line(forecast_mt=35, scenarios={"a": 3200.0, "b": 4000.0}, measures=offer))
    assert (row.scenario, row.needed_year, row.verdict_after) == ("b", 2030, "fits")
    assert "measures on offer are not enough" in str(row.reason)


def test_a_scenario_whose_trains_are_too_long_is_not_the_cure():
    row, _ = decide(line(forecast_mt=36, scenarios={"long": 5000.0}))
    assert row.advice == "none_enough"
    assert '"long" is not the cure' in str(row.reason)


def test_no_recommendation_on_random_lines_breaks_a_limit_or_contradicts_the_verdict():
    advised = set()
    for seed in range(60):
        tables = random_line(seed)
        weights = {name: tables["sections"][0][name] for name in ("weight_even_t", "weight_odd_t")}
        tables["sections"] += [
            {"scenario": f"x{n}"} | {name: t * n / 10 for name, t in weights.items()}
            for n in (12, 15)
        ]
        mt = start_study(section_inputs(**tables)).resulting["current"].capacity.carrying_mt
        row, results = decide(
            section_inputs(**tables, **traffic(mt / 4, mt * (0.3, 1.1, 1.1)[seed % 3]))
        )
        advised.add(row.advice)
        verdicts = {each.verdict for each in results.rows(VerdictRow, "current")}
        assert (row.advice == "none_needed") == (verdicts == {"fits"})
        if row.scenario:
            assert "short" not in {each.verdict for each in results.rows(VerdictRow, row.scenario)}
            cut, cut_today = (
                {train.cut_by for train in results.rows(FreightTrainRow, name)} - {None}
                for name in (row.scenario, "current")
            )
            assert cut_today or not cut
    assert advised >= {"none_needed", "scenario", "none_enough"}
