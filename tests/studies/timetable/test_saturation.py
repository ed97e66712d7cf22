import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import SectionCapacityRow, StretchCapacityRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.timetable import (
    KnockOnDelayRow,
    MaintenanceWindowRow,
    SaturatedTimetableRow,
    SaturationRow,
)
from railcap_core.studies.section import calculate_section
from tests.studies.timetable.checker import faults
from tests.studies.timetable.lines import inputs_of, plain_line, results_of, train
from tests.support import make_workspace, query, railcap, run

minutes = st.integers(6, 45) | st.integers(60, 400).map(lambda tenths: tenths / 10)
intervals = st.fixed_dictionaries(
    {
        "crossing_min": st.integers(1, 3),
        "non_simultaneous_min": st.integers(3, 6),
        "following_min": st.integers(1, 6),
        "acceleration_min": st.integers(0, 4),
        "deceleration_min": st.integers(0, 3),
    }
)


def faults_of(line, found):
    calls, windows = (
        [row.stored() for row in found.rows(table)]
        for table in (SaturatedTimetableRow, MaintenanceWindowRow)
    )
    return list(faults(calls, windows, line))


@st.composite
def busy_lines(draw):
    times = draw(st.lists(st.tuples(minutes, minutes), min_size=1, max_size=6))
    line = plain_line(times, **draw(intervals))
    line["signalling"] = draw(st.sampled_from(["semi_automatic", "automatic"]))
    line["headway_min"] = draw(st.integers(10, 20))
    line["window_min"] = draw(st.sampled_from([0, 60, 150]))
    tracks = draw(st.sampled_from([[1], [1], [2], [1, 2]]))
    for stretch in line["stretches"]:
        stretch["tracks"] = draw(st.sampled_from(tracks))
        stretch["blocks"] = draw(st.sampled_from([1, 1, 2]))
        stretch["packet_share"] = draw(st.sampled_from([0, 0, 0.5]))
    line["station_tracks"] = [draw(st.sampled_from([1, 2, 2, 3, 4])) for _ in line["stations"]]
    line["too_short"] = draw(st.sets(st.integers(0, len(times)), max_size=2))
    rows = []
    for number in range(draw(st.integers(0, 8))):
        first, last = draw(
            st.lists(st.integers(0, len(times)), min_size=2, max_size=2, unique=True)
        )
        time, calls = draw(st.integers(0, 1439)), []
        for _ in range(abs(last - first) + 1):
            calls.append((time, time := time + draw(st.sampled_from([0, 0, 2, 25]))))
            time += draw(minutes)
        rows += train(f"P{number}", first, *calls, step=1 if last > first else -1)
    return line, rows


@settings(max_examples=25)
@given(busy_lines())
def test_an_independent_checker_passes_every_saturated_timetable(case):
    line, rows = case
    found = results_of(line, rows)
    assert faults_of(line, found) == []
    kept = [row for row in found.rows(SaturatedTimetableRow) if not row.added]
    assert sorted(row.departure_min for row in kept) == sorted(call["departure"] for call in rows)
    starts = [
        row.direction
        for row in found.rows(SaturatedTimetableRow)
        if row.added and row.sequence == 1
    ]
    assert found.row(SaturationRow).added_pairs <= found.row(SaturationRow).upper_bound
    assert starts.count("even") == starts.count("odd") == found.rows(SaturationRow)[0].added_pairs


@settings(max_examples=20)
@given(
    st.lists(st.tuples(minutes, minutes), min_size=1, max_size=12),
    intervals,
    st.sampled_from(["3", "best"]),
)
def test_an_empty_single_track_holds_the_formulas_pairs(times, norms, scheme):
    line = plain_line(times, scheme=scheme, **norms)
    found = results_of(line)
    assert (
        found.rows(SaturationRow)[0].added_pairs
        >= math.floor(found.rows(SectionCapacityRow)[0].pairs) - 1
    )
    assert faults_of(line, found) == []


@settings(max_examples=20)
@given(
    st.lists(st.tuples(minutes, minutes), min_size=1, max_size=20),
    intervals,
    st.sampled_from(["3", "best"]),
    st.sampled_from([1, 60, 75.5, 240]),
    st.none() | st.integers(0, 1439),
)
def test_a_window_costs_a_long_line_little_more_than_its_length(
    times, norms, scheme, window_min, start
):
    line = plain_line(times, scheme=scheme, window_min=window_min, **norms)
    found = results_of(line, timetable_norms=[{"window_start": start}])
    # The line must also clear before the window, and a period may need time for one more start.
    period_min = max(row.period_min for row in found.rows(StretchCapacityRow))
    period_min += 2 * norms["acceleration_min"]
    working_min = 1440 - window_min - max(map(max, times)) - 15
    assert found.rows(SaturationRow)[0].added_pairs >= working_min // period_min - 1
    assert faults_of(line, found) == []


def test_fifty_like_stretches_do_not_jam():
    line = plain_line([(20, 20)] * 50)
    assert results_of(line).rows(SaturationRow)[0].added_pairs == 1440 // 51


def test_double_track_holds_a_train_each_headway():
    line = plain_line([(12, 14)] * 3, tracks=2, signalling="automatic", headway_min=10)
    assert results_of(line).rows(SaturationRow)[0].added_pairs == 144


@pytest.mark.parametrize("change", [{"station_tracks": [2, 1, 2]}, {"too_short": {1}}])
def test_a_station_where_trains_cannot_cross_joins_its_stretches(change):
    line = plain_line([(20, 20), (20, 20)], **change)
    found = results_of(line)
    # Trains that alternate make 1440 // 91 pairs. More fit only if they follow one another past it.
    row = found.row(SaturationRow)
    assert row.added_pairs > 1440 // 91 and row.longest_fleet > 1
    assert faults_of(line, found) == []
    ends = [
        (each.direction, each.arrival_min, each.departure_min)
        for each in found.rows(SaturatedTimetableRow)
        if each.station == "S1"
    ]
    assert not any(a[0] != b[0] and (b[1] - a[1]) % 1440 <= a[2] - a[1] for a in ends for b in ends)


def test_a_halt_is_neither_a_loop_nor_a_signal():
    inputs = inputs_of(plain_line([(10, 12), (20, 19)], station_tracks=[2, None, 2]))
    inputs.tables["stations"][1]["kind"] = "halt"
    found = calculate_section(inputs)
    assert found.row(SaturationRow).added_pairs == 1440 // (30 + 31 + 10)
    first = [row for row in found.rows(SaturatedTimetableRow) if row.train == "F2002"]
    assert (first[1].arrival_min - first[0].departure_min) * 3 == pytest.approx(
        first[2].arrival_min - first[0].departure_min
    )
    joined = Results(row for row in found if getattr(row, "station", "") != "S1")
    assert faults_of(plain_line([(30, 31)], stations=["S0", "S2"]), joined) == []


def test_trains_too_long_for_a_loop_are_warned_of():
    notes = results_of(plain_line([(20, 20)] * 3, too_short={0, 1})).rows(NoteRow)
    # 3000 t at 5.1 t/m, and a locomotive of 43.5 m. The end station needs no loop.
    assert any("632 m are too long to wait at 1 of" in str(row.message) for row in notes)


def test_the_checker_finds_what_is_wrong():
    line = plain_line([(20, 20), (20, 20)], window_min=60)
    found = results_of(line)
    found = Results(
        replace(row, arrival_min=row.arrival_min - 10, departure_min=row.departure_min - 10)
        if isinstance(row, SaturatedTimetableRow) and row.train == "F2001"
        else row
        for row in found
    )
    assert any("too soon" in fault for fault in faults_of(line, found))
    assert any(
        "over its tracks" in fault
        for fault in faults_of(line | {"station_tracks": [2, 1, 2]}, found)
    )


def test_passenger_trains_that_run_like_freight_remove_about_a_path_each():
    rows = [
        call
        for hour in range(0, 24, 6)
        for call in (
            *train(f"E{hour}", 0, 60 * hour, 60 * hour + 30),
            *train(f"O{hour}", 1, 60 * hour + 35, 60 * hour + 67, step=-1),
        )
    ]
    (row,) = results_of(plain_line([(30, 31)]), rows).rows(SaturationRow)
    assert (row.empty_line_pairs, row.passenger_pairs) == (20, 4)
    assert (row.added_pairs, row.measured_removal) == (16, 1)
    assert row.removal_low <= 1 <= row.removal_high


def test_knock_on_delay_grows_with_trains_and_follows_the_seed():
    line = plain_line([(20, 22), (30, 28), (18, 20)])
    found = results_of(line, timetable_norms=[{"entry_delay_min": 15, "delay_limit_min": 4}])
    delays = {row.added_pairs: row.mean_delay_min for row in found.rows(KnockOnDelayRow)}
    most, punctual = max(delays), found.rows(SaturationRow)[0].punctual_pairs
    assert 0 == delays[0] < delays[most // 2] < delays[most]
    assert delays[punctual] <= 4 < delays[punctual + 1]
    assert (
        results_of(line, timetable_norms=[{"entry_delay_min": 15, "delay_limit_min": 4}]) == found
    )
    on_time = results_of(line, timetable_norms=[{"entry_delay_min": 0}])
    assert {row.mean_delay_min for row in on_time.rows(KnockOnDelayRow)} == {0}


def test_the_saturated_timetable_loads_again_without_a_conflict(demo, tmp_path):
    make_workspace(tmp_path, "angren-pop")
    sql = "SELECT * EXCLUDE (month, scenario) FROM saturated_export WHERE scenario = 'current'"
    assert railcap("sql", "-w", demo, sql, "-o", tmp_path / "inbox" / "timetable.csv").code == 0
    run(tmp_path)
    calls = "SELECT train, station, arrival_min, departure_min FROM {} ORDER BY ALL"
    saturated = query(demo, calls.format("saturated_timetable WHERE scenario = 'current'"))
    assert len(saturated) > 200
    assert query(tmp_path, calls.format("section_timetable")) == saturated
    assert query(tmp_path, "FROM timetable_conflicts") == []


def test_every_gap_between_given_trains_is_filled():
    line = plain_line(
        [(100, 100)],
        acceleration_min=0,
        deceleration_min=0,
        following_min=2,
        non_simultaneous_min=2,
        station_tracks=[9, 9],
    )
    rows = train("a", 1, 600, 620, step=-1) + train("b", 1, 1320, 1340, step=-1)
    found = results_of(line, rows)
    # Each of the two gaps has 720 - 22 min, and a freight train takes 102: six trains to a gap.
    assert found.rows(SaturationRow)[0].added_pairs == 6
    assert faults_of(line, found) == []


def test_reliable_pairs_are_rounded_down():
    (row,) = results_of(plain_line([(30, 31)], reliability=0.93)).rows(SaturationRow)
    assert (row.added_pairs, row.reliable_pairs) == (20, 18)  # 1440 / 72, and 18.6
