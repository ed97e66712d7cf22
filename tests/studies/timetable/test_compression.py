"""Expected values follow from the blocks, entries and exits, apart from the code."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railcap_core.model.tables.methods import MethodCapacityRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.timetable import (
    LineSectionOccupancyRow,
    OccupancyRow,
    SaturationRow,
    SectionTimetableRow,
    TimetableConflictRow,
    TimetableIntervalsRow,
    TimetableRow,
)
from railcap_core.studies.methods import section as methods
from railcap_core.studies.study import Study
from railcap_core.studies.timetable.compression import Compression
from railcap_core.studies.timetable.conflicts import find_conflicts
from railcap_core.studies.timetable.given_rows import add_given, add_method
from railcap_core.studies.timetable.line_sections import line_sections
from railcap_core.studies.timetable.trains import between_signals, given_trains
from tests.studies.timetable.crowded import crowded
from tests.studies.timetable.lines import inputs_of, plain_line, results_of, train
from tests.support import case_inputs


def bare(stretches, tracks, **norms):
    """A line with no running times, which a timetable does not need."""
    return plain_line(
        [(None, None)] * stretches, tracks, station_tracks=[9] * (stretches + 1), **norms
    )


def occupancy(line, rows, **tables):
    return {
        (row.direction, row.period): row
        for row in results_of(line, rows, **tables).rows(OccupancyRow)
    }


def day_min(line, rows):
    return next(row.occupancy_min for key, row in occupancy(line, rows).items() if key[1] == "day")


def test_a_fast_and_a_slow_train_over_three_blocks_take_twelve_minutes():
    rows = train("fast", 0, 480, 482, 484, 486) + train("slow", 0, 500, 504, 508, 512)
    found = occupancy(bare(3, 2, following_min=1), rows)
    day, peak = found["even", "day"], found["even", "peak"]
    assert (day.occupancy_min, peak.occupancy_min, found["odd", "day"].occupancy_min) == (
        12,
        12,
        0,
    )
    assert (peak.occupancy_pct, peak.start_min) == (20, 480)
    assert (day.consumption_pct, peak.consumption_pct) == pytest.approx(
        (100 * 12 / 864, 100 * 12 / 45)
    )


def test_opposing_trains_share_a_single_track():
    rows = train("a", 0, 60, 80, 90) + train("b", 2, 600, 615, 640, step=-1)
    day = occupancy(bare(2, 1), rows)["both", "day"]
    assert (day.occupancy_min, day.line_section) == (20 + 2 + 25 + 2, "S0 – S1")
    assert day.end_to_end_pct == pytest.approx(100 * (30 + 2 + 40 + 2) / 1440)


def test_a_crossing_stays_at_its_station():
    rows = train("a", 0, 60, (80, 86), 96) + train("b", 2, 69, 84, 109, step=-1)
    # The first stretch: a for 20 min, b 2 min after it for 25, and 2 min to the next a.
    assert day_min(bare(2, 1), rows) == 49


def test_an_overtake_stays_at_its_station():
    rows = train("slow", 0, 0, (20, 48), 68) + train("fast", 0, 24, 34, 44)
    assert day_min(bare(2, 2), rows) == 24 + 14


def test_automatic_block_keeps_the_headway_at_both_ends():
    rows = train("slow", 0, 0, 30) + train("fast", 0, 100, 110)
    assert day_min(bare(1, 2, signalling="automatic", headway_min=5), rows) == 5 + 25


def test_trains_on_separate_parts_of_the_section_do_not_add_up():
    assert day_min(bare(3, 2), train("a", 0, 0, 10) + train("b", 2, 500, 520)) == 24


def test_additions_and_limits_follow_the_norms():
    norms = [{"line_type": "suburban", "buffer_min": 3, "single_track_min": 1}]
    rows = train("a", 0, 60, 80) + train("b", 1, 600, 620, step=-1)
    row = occupancy(bare(1, 1, window_min=60), rows, timetable_norms=norms)["both", "day"]
    assert (row.limit_pct, row.additions_min) == (70, 68)
    assert row.with_additions_pct == pytest.approx(100 * (44 + 68) / 1440)


def test_skipped_stations_are_estimated_and_midnight_is_passed():
    rows = train("night", 3, 1430, None, None, 20, step=-1)[::-1]
    found = results_of(bare(3, 1), rows).rows(SectionTimetableRow)
    assert [(row.station, row.arrival_min, row.estimated) for row in found] == [
        ("S3", 1430, False),
        ("S2", 1440, True),
        ("S1", 1450, True),
        ("S0", 1460, False),
    ]


def test_a_time_that_runs_backwards_is_not_taken_for_a_days_journey():
    found = results_of(bare(3, 1), train("slip", 0, 600, 620, 610, 660))
    assert [row.arrival_min for row in found.rows(SectionTimetableRow)] == [600, 620, 640, 660]
    assert any("run backwards" in str(row.message) for row in found.rows(NoteRow))


@pytest.mark.parametrize(
    ("second", "kind", "short_min"),
    [
        (train("b", 0, 1452, 1472), "following", 2),
        (train("b", 1, 5, 25, step=-1), "opposing", 7),
        (train("b", 2, 0, (11, 12), step=-1), "arrival", 2),
    ],
)
def test_conflicts_are_found_across_midnight(second, kind, short_min):
    found = results_of(bare(2, 1), train("a", 0, 1430, 1450) + second).rows(TimetableConflictRow)
    assert [(row.kind, row.second_train, row.short_min) for row in found] == [
        (kind, "b", short_min)
    ]


def test_a_third_train_at_a_two_track_station_is_a_conflict():
    rows = [
        call
        for n in range(3)
        for call in train(f"t{n}", 0, 30 * n, (30 * n + 10, 200 + 30 * n), 210 + 30 * n)
    ]
    line = bare(2, 1) | {"station_tracks": [9, 2, 9]}
    assert [
        (row.kind, row.second_train) for row in results_of(line, rows).rows(TimetableConflictRow)
    ] == [("tracks", "t2")]


runs = st.lists(
    st.tuples(
        st.integers(0, 1439), st.booleans(), st.lists(st.integers(0, 40), min_size=6, max_size=6)
    ),
    min_size=1,
    max_size=12,
)


@given(runs, st.sampled_from([1, 2]), st.integers(0, 1439))
def test_any_timetable_compresses_to_no_less_than_its_busiest_stretch(runs, tracks, later_min):
    def rows(shift):
        return [
            call
            for number, (start, even, gaps) in enumerate(runs)
            for times in [[start + shift + sum(gaps[:count]) + count for count in range(7)]]
            for call in train(
                f"t{number}",
                0 if even else 3,
                times[0],
                tuple(times[1:3]),
                tuple(times[3:5]),
                times[5],
                step=1 if even else -1,
            )
        ]

    line = bare(3, tracks, following_min=2)
    found = results_of(line, rows(0))
    held = {
        row.direction: row.occupancy_min for row in found.rows(OccupancyRow) if row.period == "day"
    }
    for direction, minutes in held.items():
        own = [
            (even, gaps)
            for _, even, gaps in runs
            if direction in ("both", "even" if even else "odd")
        ]
        assert minutes >= sum(gaps[0 if even else 4] + 1 + 2 for even, gaps in own) - 1e-4
    if not found.rows(TimetableConflictRow):
        assert max(held.values()) <= 1440 + 1e-4
        assert day_min(line, rows(later_min)) == pytest.approx(day_min(line, rows(0)), abs=1e-4)


def test_double_track_is_split_where_its_trains_change():
    rows = train("slow", 0, 0, 20, 40, 60) + train("short", 1, 300, 305, 310)
    found = results_of(bare(3, 2), rows).rows(LineSectionOccupancyRow)
    assert [
        (row.from_station, row.to_station, row.trains, row.occupancy_min)
        for row in found
        if (row.direction, row.period) == ("even", "day")
    ] == [("S0", "S1", 1, 24), ("S1", "S3", 2, 40 + 4 + 4)]


def test_the_peak_counts_only_what_lies_within_its_hour():
    rows = train("a", 0, 1420, 1460) + train("b", 1, 30, 70, step=-1)
    peak = occupancy(bare(1, 1), rows)["both", "peak"]
    assert (peak.start_min, peak.occupancy_min) == (1420, 42 + 10)


def test_five_pairs_on_a_long_single_track_leave_it_mostly_free():
    study = Study(case_inputs("timetables/peak-and-day-over-100"))
    add_given(study, study.current_line())
    found = {row.period: row for row in study.results.rows(OccupancyRow)}
    # Ten trains hold a stretch for 20 min and the crossing interval each.
    assert found["day"].occupancy_min == 220
    assert found["peak"].occupancy_min == 44
    assert found["day"].end_to_end_pct > 60


@pytest.mark.parametrize("seed", range(30))
def test_a_timetable_without_conflicts_never_occupies_more_than_its_period(seed):
    line, trains = crowded(seed)
    for part in line_sections(*between_signals(line, trains)[::-1]):
        together = Compression(part.trains, between_signals(line, [])[0])
        assert together.busiest_stretch_min() - 1e-4 <= together.day_min() <= 1440 + 1e-4
        assert together.peak().occupancy_min <= 60 + 1e-4


def with_middle(kind, tracks):
    line = Study(inputs_of(bare(2, tracks))).current_line()
    first, middle, last = line.stations
    return replace(line, stations=(first, replace(middle, **kind), last))


def conflicts_on(line, rows):
    trains, _ = given_trains(inputs_of(bare(2, 1), rows).rows(TimetableRow), line)
    return [(row.kind, row.place) for row in find_conflicts(trains, line)]


@pytest.mark.parametrize("kind", [{"kind": "halt"}, {"kind": "block_post"}, {"tracks": 1}])
def test_trains_cross_only_at_a_loop(kind):
    rows = train("a", 0, 0, (10, 20), 30) + train("b", 2, 5, 15, 25, step=-1)
    assert conflicts_on(with_middle({}, 1), rows) == []
    assert conflicts_on(with_middle(kind, 1), rows) == [("opposing", "S0 – S2")]


@pytest.mark.parametrize("tracks", [1, 2])
def test_a_block_post_parts_following_trains_and_a_halt_does_not(tracks):
    rows = train("a", 0, 0, 10, 20) + train("b", 0, 15, 25, 35)
    assert conflicts_on(with_middle({"kind": "block_post"}, tracks), rows) == []
    assert conflicts_on(with_middle({"kind": "halt"}, tracks), rows) == [("following", "S0 – S2")]


def test_a_timetable_with_many_conflicts_shows_its_own_headway():
    rows = [call for n in range(12) for call in train(f"t{n}", 0, 5 * n, 5 * n + 10)]
    (row,) = results_of(bare(1, 2), rows).rows(TimetableIntervalsRow)
    assert (row.many_conflicts, row.trains_in_conflict, row.implied_headway_min) == (True, 12, 5)


def test_a_train_overtaken_between_stations_does_not_hold_the_track_for_hours():
    rows = train("slow", 0, 0, 300) + train("fast", 0, 100, 110)
    found = results_of(bare(1, 2, signalling="automatic", headway_min=5), rows)
    assert found.row(TimetableIntervalsRow).overtakes_on_stretches == 1
    assert found.row(TimetableConflictRow).kind == "following"
    assert max(row.occupancy_min for row in found.rows(OccupancyRow)) == 5 + 5


def by_method(line, rows, upper_bound=None):
    study = Study(inputs_of(line, rows))
    add_given(study, study.current_line())
    if upper_bound:
        add_method(study, "current", "saturation", "theoretical", 20)
        study.add(
            SaturationRow(
                scenario="current",
                given_trains=2,
                added_pairs=9,
                reliable_pairs=9,
                empty_line_pairs=10,
                passenger_pairs=1,
                obstacle=None,
                train_length_m=700,
                delay_limit_min=5,
                upper_bound=upper_bound,
            )
        )
    methods.calculate(study)
    return {row.method: row for row in study.results.rows(MethodCapacityRow)}


TWO_TRAINS = train("a", 0, 60, 80) + train("b", 1, 600, 620, step=-1)


def test_without_freight_times_the_given_trains_are_scaled_to_the_limit():
    found = by_method(bare(1, 1), TWO_TRAINS)
    # A train takes 22 min. UIC 406 allows mixed traffic 60 % of the day, and the CUI 80 %.
    assert {name: row.trains_per_day for name, row in found.items()} == pytest.approx(
        {"uic_406": 864 / 22, "cui": 1152 / 22}
    )
    assert "more trains like the given ones" in str(found["cui"].reason)


def test_freight_trains_fill_the_rest_and_a_figure_above_the_bound_is_marked():
    line = plain_line([(40, 40)], acceleration_min=0, deceleration_min=0, non_simultaneous_min=2)
    found = by_method(line, TWO_TRAINS, upper_bound=11)
    # The given trains take 44 min, and a freight train 42. The bound is 2 + 2 * 11 trains.
    assert [
        (found[name].trains_per_day, found[name].bound_trains_per_day)
        for name in ("uic_406", "cui")
    ] == [(pytest.approx(2 + 820 / 42), None), (pytest.approx(2 + 1108 / 42), 24)]
