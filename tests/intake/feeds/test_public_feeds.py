"""Real lines, against trains that are counted here from the raw files."""

import csv
from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import pairwise

import pytest

from railcap_core.studies.timetable.feeds.stops import distance_km
from tests.intake.feeds.taking import MARCH, packed, read_feeds, take
from tests.support import public_data


def rows_of(folder, name):
    with (folder / f"{name}.txt").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def busiest_weekday(folder, month, stop_ids):
    """The minutes at which rail trips with two calls on the line leave the first of them."""
    rail = {r["route_id"] for r in rows_of(folder, "routes") if r["route_type"] not in ("3", "200")}
    calls = defaultdict(list)
    for row in sorted(rows_of(folder, "stop_times"), key=lambda row: int(row["stop_sequence"])):
        if row["stop_id"] in stop_ids:
            calls[row["trip_id"]].append(row["departure_time"] or row["arrival_time"])
    weekly = {row["service_id"]: row for row in rows_of(folder, "calendar")}
    exceptions = {
        (row["service_id"], row["date"]): row["exception_type"]
        for row in rows_of(folder, "calendar_dates")
    }

    def runs(service, day):
        text, row = f"{day:%Y%m%d}", weekly.get(service)
        if (service, text) in exceptions:
            return exceptions[service, text] == "1"
        return (
            row and row["start_date"] <= text <= row["end_date"] and row[f"{day:%A}".lower()] == "1"
        )

    starts = {month + timedelta(at): [] for at in range(31)}
    for trip in rows_of(folder, "trips"):
        if trip["route_id"] in rail and len(calls[trip["trip_id"]]) > 1:
            hours, minutes, seconds = map(int, calls[trip["trip_id"]][0].split(":"))
            for day, found in starts.items():
                if runs(trip["service_id"], day - timedelta(hours // 24)):
                    found.append(hours % 24 * 60 + minutes + seconds / 60)
    return sorted(max((found for day, found in starts.items() if day.weekday() < 5), key=len))


def line_of(feed, stop_ids):
    """The feed has no km, so they are the distances between the stops, with 5 % for curves."""
    km = [0.0]
    for pair in pairwise(stop_ids):
        km.append(km[-1] + 1.05 * distance_km(feed, *pair))
    return [(feed.stops[stop].name, at, stop) for stop, at in zip(stop_ids, km, strict=True)]


def starts_of(found):
    return sorted(start % 1440 for start in found.starts.values())


@pytest.mark.parametrize("by_code", [False, True])
def test_caltrain(tmp_path, by_code):
    """Each station is two stops, one for each direction, and a code names only one."""
    folder, month = public_data("gtfs-caltrain"), date(2017, 8, 1)
    feeds = read_feeds([packed(folder, tmp_path / "caltrain.zip")], month)
    stops = sorted(row["stop_id"] for row in rows_of(folder, "stops") if row["stop_id"][:2] == "70")
    line = line_of(feeds[0], [stop for stop in stops if stop.endswith("1")])
    found = take(feeds, [(name, km, code if by_code else None) for name, km, code in line], month)
    assert starts_of(found) == pytest.approx(busiest_weekday(folder, month, set(stops)))
    assert len(found.trains) == 92
    assert {reason for _, reason in found.left_out} == {"other_day"}


@pytest.fixture(scope="module")
def romania(tmp_path_factory):
    folder = public_data("gtfs-romania")
    return folder, read_feeds([packed(folder, tmp_path_factory.mktemp("feed") / "romania.zip")])


def stops_of(folder, trip, *ends):
    stops = [row["stop_id"] for row in rows_of(folder, "stop_times") if row["trip_id"] == trip]
    first, last = sorted(map(stops.index, ends))
    return stops[first : last + 1]


@pytest.mark.parametrize("with_halts", [True, False])
@pytest.mark.parametrize(
    ("trip", "ends"),
    [
        pytest.param("10242", ("52156", "50017"), id="Maneciu-Ploiesti"),
        pytest.param("8805", ("80892", "81183"), id="Constanta-Mangalia"),
        pytest.param("3024", ("30691", "30304"), id="Brasov-Ploiesti"),
    ],
)
def test_romanian_lines(romania, trip, ends, with_halts):
    folder, feeds = romania
    line = [
        (name, km, code)
        for name, km, code in line_of(feeds[0], stops_of(folder, trip, *ends))
        if with_halts or code in ends or not name.endswith((" h.", " hc."))
    ]
    expected = busiest_weekday(folder, MARCH, {code for *_, code in line})
    assert starts_of(take(feeds, line)) == pytest.approx(expected)
    assert len(expected) > 10


def test_trains_that_reach_brazi_by_ploiesti_vest_count_only_from_there(romania):
    folder, feeds = romania
    found = take(feeds, line_of(feeds[0], stops_of(folder, "5011", "10017", "50017")))
    assert Counter(reason for _, reason in found.left_out)["other_route"] == 2
    assert found.trains["10069"][0][0] == "Brazi"
