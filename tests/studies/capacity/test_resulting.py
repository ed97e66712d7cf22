"""Each limit by itself. With 1440 usable minutes and trains of 2000 t at half net, a pair of
trains carries 0.73 Mt a year, and a stretch of 20 min each way has a period of 51 min."""

from itertools import pairwise

import pytest

from railcap_core.model.tables.facilities import FacilityCapacityRow, FacilityNeedRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.resulting import (
    FreightTrainRow,
    ResultingCapacityRow,
    ResultingStretchRow,
    UnjudgedLimitRow,
)
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.capacity.facilities import units_needed
from railcap_core.studies.section import calculate_section, start_study
from tests.report.lines import NORMS
from tests.studies.random_lines import traffic
from tests.support import make_workspace, query, railcap, run, section_inputs


def tables(*middle, norms=None, **more):
    """A line from A to Z through the given stations, 10 km and 20 min apart."""
    cells = [{}, *middle, {}]
    names = ["A", *"BCD"[: len(middle)], "Z"]
    return {
        "sections": [NORMS | (norms or {})],
        "stations": [
            {"station": name, "km": 10.0 * at, **cells[at]} for at, name in enumerate(names)
        ],
        "running_times": both_ways(20.0, *pairwise(names)),
        **more,
    }


def both_ways(minutes, *ends):
    return [
        {"from_station": a, "to_station": b, "minutes": minutes}
        for pair in ends
        for a, b in (pair, pair[::-1])
    ]


def results(*middle, **options):
    study = start_study(section_inputs(**tables(*middle, **options)))
    capacity.calculate(study)
    return study.results


def pairs_and_limit(*middle, **options):
    row = results(*middle, **options).row(ResultingCapacityRow)
    return row.freight_pairs, row.limit_kind


@pytest.mark.parametrize("point", [{"kind": "halt"}, {"kind": "block_post"}, {"tracks": 1}])
def test_running_times_add_up_where_trains_cannot_cross(point):
    assert pairs_and_limit(point) == (1440 // 91, "crossing")
    assert pairs_and_limit(point, running_times=both_ways(40.0, "AZ")) == (1440 // 91, "crossing")
    assert pairs_and_limit({"kind": "loop"}) == (1440 // 51, "stretch")


def test_on_double_track_a_post_ends_a_block_and_a_halt_does_not():
    double = {"tracks": 2}
    assert pairs_and_limit({"kind": "block_post"}, norms=double)[0] == 1440 // (20 + 4)
    assert pairs_and_limit({"kind": "halt"}, norms=double)[0] == 1440 // (40 + 4)


def test_a_row_of_stretches_may_span_a_halt():
    span = [{"from_station": "Z", "to_station": "A", "tracks": 2, "blocks": 4}]
    assert pairs_and_limit({"kind": "halt"}, stretches=span)[0] == 1440 // (40 / 4 + 4)


def test_the_longest_block_gives_the_headway_of_packets():
    times = [*both_ways(10.0, "AB"), *both_ways(30.0, "BZ")]
    packets = [{"from_station": "A", "to_station": "Z", "packet_share": 1.0}]
    (row,) = results({"kind": "block_post"}, running_times=times, stretches=packets).rows(
        ResultingStretchRow
    )
    assert (row.blocks, row.mean_period_min) == (2, (91 + 34 + 34) / 2)


def test_a_scenario_that_makes_a_halt_a_loop_shares_its_time_by_distance():
    inputs = tables({"kind": "halt", "km": 5.0}, running_times=both_ways(40.0, "AZ"))
    inputs["stations"].append({"station": "B", "scenario": "loop", "kind": "loop"})
    periods = [
        row.period_min
        for row in calculate_section(section_inputs(**inputs)).rows(ResultingStretchRow, "loop")
    ]
    assert periods == [10 + 10 + 11, 30 + 30 + 11]


def test_times_across_a_halt_load_and_those_across_a_station_are_refused(tmp_path):
    files = {
        "sections": "section,tracks,weight_even_t,weight_odd_t\nL,1,2000,2000\n",
        "running_times": "section,from_station,to_station,minutes\nL,A,C,40\nL,C,A,40\n",
    }
    stations = "section,station,km,kind\nL,A,0,\nL,B,10,{}\nL,C,20,\n"
    halt = make_workspace(tmp_path / "halt", stations=stations.format("ОП"), **files)
    run(halt)
    assert query(halt, "SELECT freight_pairs FROM resulting_capacity") == [
        {"freight_pairs": int(1365 * 0.93 / 91)}
    ]
    outcome = railcap(
        "check",
        "-w",
        make_workspace(tmp_path / "loop", stations=stations.format("разъезд"), **files),
    )
    assert outcome.code == 1 and "not neighbouring" in outcome.out + outcome.err


@pytest.mark.parametrize(
    ("loops_m", "pairs", "gross_t"),
    [
        ((850, 850), 28, 4062),  # 28 × 4062 t beats 10 × 5000 t
        ((400, 1050), 15, 5000),  # 15 × 5000 t beats 28 × 1767 t
        ((400, 850), 15, 4062),  # 15 × 4062 t beats both
    ],
)
def test_long_trains_are_cut_or_cross_only_where_they_fit(loops_m, pairs, gross_t):
    heavy = {"weight_even_t": 5000.0, "weight_odd_t": 5000.0}
    found = results(*({"track_length_m": m} for m in loops_m), norms=heavy)
    assert (found.row(ResultingCapacityRow).freight_pairs, found.row(FreightTrainRow).gross_t) == (
        pairs,
        gross_t,
    )


def test_a_stated_length_overrules_the_assumed_one():
    heavy = {"weight_even_t": 5000.0, "weight_odd_t": 5000.0}
    stated = [{"train_length_m": 800.0}]
    assert pairs_and_limit({"track_length_m": 850}, norms=heavy, timetable_norms=stated) == (
        28,
        "stretch",
    )


def stock(odd_empty, gradient=5.0):
    return {
        "locomotives": [
            {
                "locomotive": "X",
                "mass_t": 276.0,
                "length_m": 43.5,
                "rated_force_kn": 895.0,
                "rated_speed_kmh": 45.0,
            }
        ],
        "haulage": [
            {
                "locomotive": "X",
                "ruling_gradient_even_permille": gradient,
                "ruling_gradient_odd_permille": 0.0,
            }
        ],
        "wagon_types": [{"wagon_type": "G", "tare_t": 22.0, "capacity_t": 60.0, "length_m": 14.0}],
        "wagon_mix": [
            {"wagon_type": "G", "direction": "even", "loaded_wagons": 33.0, "empty_wagons": 7.0},
            {
                "wagon_type": "G",
                "direction": "odd",
                "loaded_wagons": 40.0 - odd_empty,
                "empty_wagons": odd_empty,
            },
        ],
    }


def test_no_train_is_heavier_than_its_locomotive_can_haul():
    found = results({}, norms={"weight_even_t": 4000.0}, **stock(7.0, gradient=26.7))
    even, odd = found.rows(FreightTrainRow)
    assert even.gross_t == pytest.approx(2950, abs=5)  # Khusenov et al. 2025
    assert (even.cut_by, odd.cut_by, found.row(ResultingCapacityRow).limit_kind) == (
        "haulage",
        None,
        "haulage",
    )


@pytest.mark.parametrize(("empty", "ratio"), [(15.0, 0.7), (20.0, 1200 / 2080)])
def test_the_mix_governs_only_when_it_is_over_15_per_cent_below(empty, ratio):
    # With 15 empty wagons the mix gives 1500 / 2380 = 0.63, and 0.85 × 0.7 is 0.595.
    found = results({}, norms={"net_gross_ratio": 0.7}, **stock(empty))
    assert [row.net_gross_ratio for row in found.rows(FreightTrainRow)] == pytest.approx(
        [0.7, ratio]
    )


def test_without_a_stated_ratio_each_direction_has_its_own_mix():
    row = results({}, norms={"net_gross_ratio": None}, **stock(40.0)).row(ResultingCapacityRow)
    assert row.carrying_odd_mt == 0
    assert row.carrying_even_mt == pytest.approx(365 * 28 * 2000 * 1980 / 2860 / 1e6)


def facility(**cells):
    return [{"facility": "F", **cells}]


def test_one_rule_serves_every_facility():
    cells = {"minutes_per_pair": 200.0, "units": 3.0, "fixed_min": 320.0, "availability": 0.9}
    assert pairs_and_limit({}, facilities=facility(kind="station_tracks", **cells)) == (
        18,
        "station_tracks",
    )


def test_other_trains_take_their_paths_from_power_alone():
    passengers = [{"train_class": "passenger", "pairs": 4.0, "removal": 1.5}]
    for kind, pairs in (("power", 24 - 6), ("station_tracks", 22)):
        rows = facility(kind=kind, minutes_per_pair=60.0)
        assert pairs_and_limit({}, services=passengers, facilities=rows)[0] == pairs


def test_the_checks_from_teaching_material():
    trains = 1440 / 26.12
    assert units_needed(trains * (5 + 20 + 37.53 + 5), 0, 1) == 3
    hump = facility(
        kind="hump",
        minutes_per_train=20.0,
        availability=1.0,
        wagons_per_train=66.0,
        resorted_wagons=100.0,
    )
    assert results({}, facilities=hump).row(FacilityCapacityRow).wagons_per_day == 4852


@pytest.mark.parametrize(("variable_min", "load"), [(96, 0.074), (135.3, 0.105)])
def test_a_throats_load(variable_min, load):
    throat = facility(kind="throat", minutes_per_pair=variable_min / 10, fixed_min=134.3)
    found = calculate_section(section_inputs(**tables({}, facilities=throat), **traffic(7.3, 7.3)))
    assert round(found.row(FacilityNeedRow).load_pct / 100, 3) == load


def test_a_forecast_says_how_many_locomotives_and_tracks_it_needs():
    times = {
        "reception_min": 5.0,
        "servicing_min": 20.0,
        "waiting_min": 37.53,
        "departure_min": 5.0,
    }
    rows = [
        {
            "facility": "Fleet",
            "kind": "locomotives",
            "units": 4.0,
            "depot_min": 228.0,
            "crew_change_min": 30.0,
        },
        {"facility": "Park", "kind": "station_tracks", "units": 2.0, **times},
    ]
    found = calculate_section(section_inputs(**tables({}, facilities=rows), **traffic(7.3, 18.25)))
    # Two periods of 51 min, 228 min at the ends and 30 min for crews make a turnaround of 6 h.
    assert found.row(ResultingCapacityRow).freight_pairs == 16
    needs = {row.facility: row.units_needed for row in found.rows(FacilityNeedRow) if row.year}
    assert needs == {"Fleet": 7, "Park": 3}  # 25 pairs × 360 min, and × 135 min, over 1440


def test_what_was_not_given_is_named():
    rows = results({}, facilities=facility(kind="hump", minutes_per_pair=40.0)).rows(
        UnjudgedLimitRow
    )
    assert {row.limit_kind for row in rows if not row.assumed} == {
        "haulage",
        "train_length",
        "empties",
        "station_tracks",
        "throat",
        "power",
        "locomotives",
    }


def passenger_trains(count, *stations):
    return [
        {"train": f"{number}", "station": station, "departure": 100.0 * number + 15 * at}
        for number in range(count)
        for at, station in enumerate(stations[:: 1 if number % 2 else -1])
    ]


def test_a_timetables_trains_take_paths_only_where_they_run():
    rows = results({}, timetable=passenger_trains(10, "A", "B")).rows(ResultingStretchRow)
    assert [row.removed_pairs for row in rows] == [5 * 1.3, 0]


@pytest.mark.parametrize(("listed", "warned"), [(2.0, True), (5.0, False)])
def test_services_overrule_the_timetable_and_a_disagreement_is_told(listed, warned):
    services = [{"train_class": "suburban", "pairs": listed}]
    found = results({}, timetable=passenger_trains(10, "A", "B", "Z"), services=services)
    assert found.row(ResultingStretchRow).removed_pairs == listed
    assert any("5 in the timetable" in str(row.message) for row in found.rows(NoteRow)) == warned
