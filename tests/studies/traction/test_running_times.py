"""Which scenarios get running times from the profile, and what those are."""

import pytest

from railcap_core.model.tables.capacity import SectionCapacityRow, StretchCapacityRow
from railcap_core.model.tables.notes import InputUsedRow
from railcap_core.model.tables.resulting import FreightTrainRow, ResultingCapacityRow
from railcap_core.model.tables.traction_results import CalculatedRunningTimeRow
from railcap_core.studies.traction.running_times import with_calculated_inputs
from tests.studies.traction.lines import (
    LOCOMOTIVE,
    NORMS,
    element,
    hill,
    notes,
    one,
    results_of,
    rows,
    times,
    weights,
)


def minutes(results, scenario="current"):
    """A to B, B to A, B to C and C to B, as the capacity uses them."""
    stretches = rows(results, StretchCapacityRow, scenario=scenario)
    return [each for row in stretches for each in (row.running_even_min, row.running_odd_min)]


def test_without_a_profile_the_inputs_are_untouched():
    inputs = hill(profiles=[], wagon_mix=[])
    completed, warnings, unusable = with_calculated_inputs(inputs)
    assert completed is inputs
    assert (warnings, unusable) == ([], {})


def test_stretches_without_times_get_them_with_the_margin():
    haulage = [{"locomotive": "E8", "line_speed_kmh": 60.0}]
    results = results_of(hill(haulage=haulage))
    assert minutes(results) == pytest.approx([10.5] * 4)
    used = one(results, InputUsedRow, item="B → C → freight", input_column="minutes")
    assert (used.source_file, used.source_row) == ("profiles.csv", 3)
    assert one(results, InputUsedRow, input_column="margin_pct").default_source == "assumed"


def test_the_weight_at_the_limit_climbs_at_the_rated_speed():
    """(46000 kgf - 184 t x 15.0213) / 13.3561 is 3237.2 t."""
    sections = [{**NORMS, "weight_even_t": 3237.2}]
    results = results_of(hill(sections=sections, profiles=[element(0.0, 20.0, 12.0)]))
    assert minutes(results) == pytest.approx([600 / 46.7, 10, 600 / 46.7, 10], rel=1e-3)
    up = one(results, CalculatedRunningTimeRow, direction="even", position=1)
    assert up.energy_kwh == pytest.approx(451.1 * 10_000 / 3600, rel=1e-3)
    assert up.stopping_min > up.minutes + 1
    assert one(results, CalculatedRunningTimeRow, direction="odd", position=1).energy_kwh == 0


def test_even_trains_may_run_towards_lower_km():
    usual = results_of(hill(sections=[{**NORMS, **weights("current", 3000.0)}]))
    turned = results_of(hill(sections=[{**NORMS, **weights("current", 3000.0), "even_from": "C"}]))
    assert minutes(usual)[2] > 11
    assert minutes(turned) == pytest.approx(minutes(usual)[::-1])


def test_a_new_weight_is_calculated_only_in_its_direction():
    sections = [NORMS, weights("heavy", 3000.0, 2000.0)]
    results = results_of(hill(sections=sections, running_times=times(10.5)))
    assert minutes(results) == [10.5] * 4
    ab, ba, bc, cb = minutes(results, "heavy")
    assert (ab, ba, cb) == (pytest.approx(10), 10.5, 10.5)
    assert 11 < bc < 600 / 46.7
    assert "the profile gives" not in notes(results)


def test_a_scenarios_own_times_win_and_pass_to_its_children():
    results = results_of(
        hill(
            sections=[NORMS, weights("heavy", 3000.0), {"scenario": "child", "window_min": 30.0}],
            scenarios=[{"scenario": "child", "based_on": "heavy"}],
            running_times=[*times(10.5), *times(17.0, "heavy", ["BC"])],
        )
    )
    assert minutes(results, "heavy") == pytest.approx([10, 10, 17, 17])
    assert minutes(results, "child") == minutes(results, "heavy")
    assert "the profile gives" in notes(results, scenario="heavy")


def test_going_back_to_the_old_weight_brings_the_typed_times_back():
    results = results_of(
        hill(
            sections=[NORMS, weights("heavy", 3000.0), weights("back", 2000.0)],
            scenarios=[{"scenario": "back", "based_on": "heavy"}],
            running_times=times(10.5),
        )
    )
    assert minutes(results, "back") == [10.5] * 4


def test_a_new_locomotive_is_calculated():
    slow = {**LOCOMOTIVE, "locomotive": "D8", "max_speed_kmh": 40.0}
    haulage = [*hill().tables["haulage"], {"scenario": "diesel", "locomotive": "D8"}]
    inputs = hill(locomotives=[LOCOMOTIVE, slow], haulage=haulage, running_times=times(10.5))
    assert minutes(results_of(inputs), "diesel") == pytest.approx([15] * 4)


def test_a_new_speed_limit_changes_only_its_stretch():
    profile = [
        *hill().tables["profiles"],
        element(3.0, 6.0, speed_limit_kmh=30.0, scenario="works"),
    ]
    found = minutes(results_of(hill(profiles=profile, running_times=times(10.5))), "works")
    assert min(found[:2]) > 13
    assert found[2:] == [10.5, 10.5]


def test_a_curve_is_used_and_never_run_beyond_its_end():
    curve = [{"locomotive": "E8", "speed_kmh": v, "force_kn": f} for v, f in ((0, 600), (50, 440))]
    results = results_of(hill(tractive_effort=curve))
    assert minutes(results) == pytest.approx([12] * 4)
    assert "no curve" not in notes(results)
    assert "no curve for E8" in notes(results_of(hill()))


def test_a_stalling_scenario_and_its_children_run_the_train_that_can_be_hauled():
    """3237 t is the limit on 12 per mille, and climbs it at the rated 46.7 km/h."""
    results = results_of(
        hill(
            sections=[NORMS, weights("huge", 5500.0, 2000.0)],
            scenarios=[{"scenario": "child", "based_on": "huge"}],
            profiles=[element(0.0, 20.0, 12.0)],
            running_times=times(10.5),
        )
    )
    for scenario in ("huge", "child"):
        assert minutes(results, scenario) == pytest.approx([600 / 46.7, 10.5] * 2, rel=1e-3)
        row = one(results, ResultingCapacityRow, scenario=scenario)
        assert (row.weight_even_t, row.limit_kind) == (3237, "haulage")
    assert "They are cut to 3,237 t" in notes(results, scenario="huge")
    assert not notes(results, severity="missing")


def test_a_stalling_heavy_service_is_cut():
    heavy = {"scenario": "long", "train_class": "heavy", "pairs": 2.0, "removal": 1.5}
    results = results_of(
        hill(services=[{**heavy, "weight_even_t": 5500.0}], running_times=times(10.5))
    )
    assert one(results, FreightTrainRow, train_class="heavy", direction="even").gross_t == 3237
    assert minutes(results, "long") == [10.5] * 4


def test_typed_times_stay_with_a_train_that_is_cut():
    sections = [{**NORMS, "weight_even_t": 5500.0}, {"scenario": "child", "window_min": 30.0}]
    results = results_of(hill(sections=sections, running_times=times(20.0)))
    assert minutes(results) == minutes(results, "child") == [20] * 4
    assert "They are cut to 3,237 t" in notes(results, scenario="current")
    assert "stalls" not in notes(results)


def test_a_climb_that_needs_momentum_is_warned_of():
    profile = [element(0.0, 9.6, 0.0), element(9.6, 10.4, 35.0), element(10.4, 20.0, 0.0)]
    results = results_of(hill(profiles=profile))
    assert one(results, SectionCapacityRow).pairs > 0
    assert "after a stop at B" in notes(results)


def test_a_train_that_cannot_leave_the_first_station_is_cut_until_it_can():
    """614 kN start 62611 kgf / (35 + 1) = 1740 t in all. The stated gradient allows more."""
    haulage = [{"locomotive": "E8", "ruling_gradient_even_permille": 10.0}]
    profile = [element(0.0, 0.5, 35.0), element(0.5, 20.0, 0.0)]
    results = results_of(hill(haulage=haulage, profiles=profile))
    train = one(results, FreightTrainRow, direction="even")
    assert (train.gross_t, train.cut_by) == (pytest.approx(1740 - 184, abs=15), "haulage")
    assert "stalls at km 0.0, between A and B" in notes(results)


def test_a_locomotive_that_cannot_climb_alone_leaves_no_capacity():
    weak = {**LOCOMOTIVE, "rated_force_kn": 10.0, "starting_force_kn": 10.0}
    inputs = hill(locomotives=[weak], profiles=[element(0.0, 20.0, 12.0)])
    assert list(with_calculated_inputs(inputs)[2]) == ["current"]


def test_stretches_off_the_profile_keep_their_times_with_a_warning():
    results = results_of(
        hill(
            sections=[NORMS, weights("heavy", 2500.0)],
            profiles=[element(0.0, 12.0, 0.0), element(13.0, 20.0, 0.0)],
            running_times=times(10.5),
        )
    )
    assert minutes(results, "heavy") == pytest.approx([10, 10, 10.5, 10.5])
    assert "does not cover B – C" in notes(results)


def test_a_profile_without_a_locomotive_says_what_is_missing():
    results = results_of(hill(haulage=[]))
    assert "haulage names no locomotive" in notes(results, severity="missing")
    assert not results.rows(SectionCapacityRow)


def test_a_locomotive_draws_more_than_the_work_at_its_wheels():
    results = results_of(hill(locomotives=[{**LOCOMOTIVE, "efficiency": 0.8}]))
    level = one(results, CalculatedRunningTimeRow, direction="even", position=1)
    # At 60 km/h the locomotive meets 3.58 N/kN, and wagons of 20 t an axle 1.6 N/kN, over 10 km.
    work_kwh = 9.81 * (184 * 3.58 + 2000 * 1.6) * 10_000 / 3.6e6
    assert (level.energy_kwh, level.drawn_kwh) == pytest.approx(
        (work_kwh, work_kwh / 0.8), rel=1e-3
    )
