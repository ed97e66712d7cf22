"""Feeds that once lost or invented trains, through a workspace."""

import shutil

import pytest

from tests.intake.feeds.taking import packed, read_feeds, take
from tests.support import CASES, make_workspace, query, railcap, read_csv, run

BOTH = {f"{trip} ({feed})" for trip in "123" for feed in ("east_rail.zip", "west_rail.zip")}


def taken(case, folder):
    inbox = CASES / "timetables" / case / "inbox"
    paths = [
        packed(path, folder / f"{path.name}.zip") if path.is_dir() else path
        for path in sorted(inbox.iterdir())
        if path.suffix != ".csv"
    ]
    rows = read_csv(inbox / "stations.csv")
    stations = [(row["station"], float(row["km"]), row.get("code")) for row in rows]
    return take(read_feeds(paths, one_load=True), stations)


@pytest.mark.parametrize(
    ("case", "trains", "left_out"),
    [
        ("coupled-trips-counted-twice", {"50"}, {("60", "same_train")}),
        ("gtfs-same-train-twice", {"601"}, {("r1", "same_train"), ("r2", "other_day")}),
        ("parallel-line-by-name", {"T0", "T1", "T2"}, {(f"M{n}", "other_stops") for n in "012"}),
        ("train-on-another-route", {"Direct"}, {("Round", "other_route")}),
        ("two-feeds-same-trip-id", BOTH, set()),
    ],
)
def test_each_train_counts_once(tmp_path, case, trains, left_out):
    found = taken(case, tmp_path)
    assert (set(found.trains), found.left_out) == (trains, left_out)


def test_a_workspace_keeps_its_time_zone_and_bit_masks_and_lists_what_is_left_out(tmp_path):
    make_workspace(tmp_path, "timetables/gtfs-agency-timezone")
    shutil.copy(CASES / "timetables/railml-bitmask-start/inbox/tt.railml", tmp_path / "inbox")
    shutil.copy(CASES / "timetables/gtfs-same-train-twice/inbox/national.zip", tmp_path / "inbox")
    (tmp_path / "railcap.toml").write_text('time_zone = "Europe/Moscow"')
    run(tmp_path)
    starts = query(tmp_path, "SELECT min(departure_min) AS t FROM section_timetable GROUP BY train")
    # Tashkent's 06:00 and 08:00 are 04:00 and 06:00, and the newer railML has 06:00 and 08:00.
    assert sorted(row["t"] for row in starts) == [240, 360, 480]
    assert query(tmp_path, "SELECT trip, reason FROM trains_left_out ORDER BY trip") == [
        {"trip": "l1", "reason": "same_train"},
        {"trip": "m1", "reason": "same_train"},
    ]
    assert any("given twice: 2" in row["message"] for row in query(tmp_path, "FROM notes"))


def test_without_a_time_zone_one_feed_sets_the_clock(tmp_path):
    assert taken("gtfs-agency-timezone", tmp_path).starts == {"601": 480, "305": 600}


def test_a_trip_every_30_seconds_is_refused(tmp_path):
    outcome = railcap("check", "-w", make_workspace(tmp_path, "timetables/gtfs-30s"))
    assert outcome.code and "2880 trains a day" in outcome.err
