"""Expected values follow from the blocks, entries and exits, apart from the code."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railcap_core.model.tables.methods import MethodCapacityRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.timetable import (
    OccupancyRow,
    SectionTimetableRow,
    TimetableConflictRow,
)
from tests.studies.timetable.lines import plain_line, results_of, train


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
    assert day_min(bare(2, 1), rows) == 30 + 2 + 40 + 2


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


def test_capacity_by_compression_scales_the_trains_to_the_days_limit():
    rows = train("a", 0, 60, 80) + train("b", 1, 600, 620, step=-1)
    found = results_of(bare(1, 1), rows).rows(MethodCapacityRow)
    # A train takes 22 min. UIC 406 allows mixed traffic 60 % of the day, and the CUI 80 %.
    assert {row.method: row.trains_per_day for row in found} == pytest.approx(
        {"uic_406": 864 / 22, "cui": 1152 / 22}
    )
