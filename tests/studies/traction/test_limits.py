"""Weight limits and the wagon mix, against the paper and worked examples."""

import pytest

from railcap_core.model.tables.capacity import SectionCapacityRow
from railcap_core.model.tables.notes import InputUsedRow, NoteRow
from railcap_core.model.tables.resulting import FreightTrainRow, ResultingCapacityRow
from railcap_core.model.tables.traction_results import (
    BestWeightRow,
    TrainMakeupRow,
    WeightLimitsRow,
)
from railcap_core.studies.traction import formulas
from tests.studies.traction.lines import (
    LOCOMOTIVE,
    NORMS,
    angren_pop,
    element,
    hill,
    notes,
    one,
    results_of,
    rows,
    times,
    weights,
)


def limits(results, direction="even", scenario="current", train_class="freight"):
    key = {"scenario": scenario, "direction": direction, "train_class": train_class}
    return one(results, WeightLimitsRow, **key)


def test_the_worked_examples():
    assert formulas.loaded_wagon_resistance(19.55, False).at(80) == pytest.approx(2.081074)
    force_kn = 46_000 * 9.80665 / 1000
    assert formulas.gradient_limit_t(force_kn, 184, 3.02, 1.4, 10) == pytest.approx(3825, abs=0.5)
    assert formulas.length_limit_t(5.1, 850, 43.5) == pytest.approx(2900 + 1162, abs=0.5)


def test_welded_rail():
    assert formulas.locomotive_resistance(True).at(100) == pytest.approx(1.9 + 0.8 + 2.5)
    assert formulas.loaded_wagon_resistance(20, True).at(100) == pytest.approx(0.7 + 32 / 20)
    assert formulas.empty_wagon_resistance(True).at(100) == pytest.approx(1 + 4.2 + 1.6)


def test_the_calibrated_locomotive_gives_the_papers_limits_and_says_so():
    results = results_of(angren_pop())
    even, odd = limits(results), limits(results, "odd")
    assert (even.limit_t // 50 * 50, odd.limit_t // 50 * 50) == (2950, 2800)
    assert (even.binding, even.fits, even.restart_limit_t) == (
        "ruling_gradient",
        True,
        None,
    )
    assert "Calibrated" in even.locomotive_source


def test_4050_t_do_not_fit_850_m_behind_three_sections():
    results = results_of(angren_pop())
    row = limits(results, scenario="three_section")
    assert (row.binding, row.fits) == ("track_length", False)
    assert row.limit_t == pytest.approx(3950, abs=10)
    assert "too long" in notes(results, scenario="three_section")
    assert limits(results, scenario="mixed_fleet").fits
    assert not limits(results, scenario="mixed_fleet", train_class="heavy").fits
    assert "too " not in notes(results, scenario="heavier_norms")


def test_the_examples_published_capacities_stand():
    found = {
        r.scenario: round(r.carrying_mt, 1)
        for r in results_of(angren_pop()).rows(SectionCapacityRow)
    }
    assert sorted(found.values()) == [12.8, 15.5, 16.6, 19.6, 25.5]


def test_each_limit_by_hand():
    """At 46.7 km/h the locomotive meets 3.0213 N/kN and a wagon of 20 t an axle 1.3561."""
    row = limits(results_of(hill()))
    assert (row.ruling_gradient_permille, row.ruling_from) == (pytest.approx(12), "B")
    assert row.gradient_limit_t == pytest.approx((46_000 - 184 * 15.0213) / 13.3561, abs=1)
    assert row.restart_limit_t == pytest.approx(62_611 / (28 / 27 + 12) - 184, abs=1)
    assert row.length_limit_t == pytest.approx(80 / 14 * (1050 - 33 - 10))
    assert row.binding == "ruling_gradient"


def test_restarting_can_bind_and_is_warned_of():
    haulage = [{"locomotive": "e-8", "restart_gradient_even_permille": 30.0}]
    results = results_of(hill(haulage=haulage))
    assert limits(results).binding == "restarting"
    assert "even direction are too heavy to restart: on 30.0 ‰, 1 × E8 can start 1,833 t" in notes(
        results
    )
    assert limits(results, "odd").binding == "track_length"


def test_a_stretchs_gradient_comes_before_the_sections_and_the_profiles():
    haulage = [{"locomotive": "E8", "ruling_gradient_even_permille": 9.0}]
    assert limits(results_of(hill(haulage=haulage))).ruling_gradient_permille == 9
    stretches = [{"from_station": "B", "to_station": "A", "gradient_even_permille": 15.0}]
    row = limits(results_of(hill(haulage=haulage, stretches=stretches)))
    assert (row.ruling_gradient_permille, row.ruling_from) == (15, "A")


def test_a_short_climb_is_not_the_ruling_gradient_but_curves_and_tunnels_count():
    profile = [
        *(element(0.0, 5.0, 0.0), element(5.0, 5.5, 20.0), element(5.5, 20.0, 0.0)),
        element(12.0, 16.0, curve_radius_m=350.0, tunnel_permille=1.0),
    ]
    results = results_of(hill(profiles=profile))
    assert limits(results).ruling_gradient_permille == pytest.approx(5)
    assert limits(results, "odd").ruling_gradient_permille == pytest.approx(3)


def test_unknown_limits_are_blank_and_noted():
    stations = [{"station": "A", "km": 0.0}, {"station": "B", "km": 9.0}]
    results = results_of(hill(profiles=[], stations=stations))
    assert (limits(results).limit_t, limits(results).fits) == (None, None)
    assert "no gradient" in notes(results)
    assert "no track_length_m" in notes(results)


def test_two_locomotives_pull_twice_as_much():
    single = limits(results_of(hill()))
    double = limits(results_of(hill(haulage=[{"locomotive": "E8", "locomotive_count": 2}])))
    assert double.gradient_limit_t == pytest.approx(2 * single.gradient_limit_t)
    assert single.length_limit_t - double.length_limit_t == pytest.approx(33 * 80 / 14)


def test_a_typed_ratio_wins_over_the_mix():
    results = results_of(angren_pop())
    row = one(results, TrainMakeupRow, scenario="current", direction="even")
    assert row.net_gross_ratio == pytest.approx(1980 / 2860)
    assert (round(row.load_t_per_m, 1), row.used_net_gross_ratio) == (5.1, 0.76)
    assert "wagon mix gives 0.69" in notes(results, scenario="current")


def test_the_mix_gives_the_ratio_where_none_is_typed():
    mix = [
        {"wagon_type": "open", "loaded_wagons": 40.0},
        {"wagon_type": "Open", "direction": "odd", "loaded_wagons": 0.0, "empty_wagons": 40.0},
    ]
    sections = [{**NORMS, "weight_odd_t": 1000.0}]
    results = results_of(hill(wagon_mix=mix, sections=sections))
    assert one(results, SectionCapacityRow).net_gross_ratio == pytest.approx(58 / 80 * 2 / 3)
    assert one(results, InputUsedRow, input_column="net_gross_ratio").source_file == "wagon_mix.csv"
    used = [row.used_net_gross_ratio for row in results.rows(TrainMakeupRow)]
    assert used == pytest.approx([58 / 80, 0])
    assert "wagon mix gives" not in notes(results)


def test_heavier_trains_on_inherited_times_are_warned_of():
    sections = [NORMS, weights("heavier", 2500.0), weights("lighter", 1500.0)]
    results = results_of(hill(profiles=[], sections=sections, running_times=times(15.0)))
    assert "keep its running times" in notes(results, scenario="heavier")
    assert "keep its running times" not in notes(results, scenario="lighter")


def test_silent_without_traction_inputs():
    blank = {"profiles": [], "haulage": [], "wagon_mix": []}
    results = results_of(hill(**blank, locomotives=[LOCOMOTIVE], running_times=times(15.0)))
    assert not rows(results, NoteRow, topic="traction")
    assert not results.rows(WeightLimitsRow)


def test_a_heavy_locomotive_runs_alone_unless_its_count_is_given():
    inputs = hill(
        locomotives=[LOCOMOTIVE, {**LOCOMOTIVE, "locomotive": "E12", "length_m": 50.0}],
        haulage=[{"locomotive": "E8", "locomotive_count": 2, "heavy_locomotive": "E12"}],
        services=[{"train_class": "heavy", "pairs": 2.0, "removal": 1.0, "weight_even_t": 3000.0}],
    )
    heavy = limits(results_of(inputs), train_class="heavy")
    assert (heavy.locomotive, heavy.locomotive_count) == ("E12", 1)
    assert heavy.length_limit_t == pytest.approx(80 / 14 * (1050 - 50 - 10))


def test_two_locomotives_restart_with_the_force_and_the_mass_of_both():
    """614 kN is 62,611 kgf, and a wagon of 20 t an axle starts against 28 / 27 N/kN."""
    row = limits(results_of(hill(haulage=[{"locomotive": "E8", "locomotive_count": 2}])))
    assert row.restart_limit_t == pytest.approx(2 * 62_611 / (28 / 27 + 12) - 2 * 184, abs=1)


def with_loop(length_m, **tables):
    stations = [
        {"station": "A", "km": 0.0},
        {"station": "B", "km": 10.0, "track_length_m": length_m},
        {"station": "C", "km": 20.0},
    ]
    return results_of(hill(stations=stations, **tables))


DOUBLE = [{**NORMS, "tracks": 2}]
STATED = [{"train_length_m": 533.0}]


@pytest.mark.parametrize(
    ("loop_m", "tables", "length_m", "running_t", "said"),
    [
        (358.0, {}, 383, 1800, "They are cut to 1,800 t"),  # 315 m of 80 t on 14 m
        (113.0, {}, 383, 2000, "cross only where they fit"),
        (358.0, {"sections": DOUBLE}, 383, 2000, "needs no crossing there"),
        (493.0, {"timetable_norms": STATED}, 533, 1800, "They are cut to 1,800 t"),  # 4 t/m
    ],
)
def test_the_finding_on_a_long_train_agrees_with_the_train_that_runs(
    loop_m, tables, length_m, running_t, said
):
    results = with_loop(loop_m, **tables)
    row, train = limits(results), one(results, FreightTrainRow, direction="even")
    assert (row.train_length_m, train.stated_length_m) == pytest.approx((length_m, length_m))
    assert row.running_t == train.gross_t == running_t
    assert said in str(row.finding)
    best = one(results, BestWeightRow, criterion="carrying_capacity")
    assert best.carrying_mt >= one(results, ResultingCapacityRow).carrying_mt - 1e-9


def test_the_best_weight_is_judged_by_the_resulting_capacity():
    facilities = [
        {"facility": "fleet", "kind": "throat", "minutes_per_pair": 144.0, "availability": 1.0}
    ]
    results = results_of(hill(facilities=facilities))
    best = one(results, BestWeightRow, criterion="carrying_capacity")
    assert (best.freight_pairs, best.weight_even_t) == (10, 3200)
    assert best.norm_carrying_mt == pytest.approx(one(results, ResultingCapacityRow).carrying_mt)
