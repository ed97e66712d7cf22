"""A train's identity, day and route, on made-up feeds."""

import zipfile
from datetime import date

import pytest

from tests.intake.feeds.taking import read_feeds, take

LINE = [("A", 0, None), ("B", 11, None), ("C", 22, None)]
# The line runs north. The stops h are its halts, and x and y lie on a loop to the east.
PLACES = {
    "A": "40,60",
    "B": "40.1,60",
    "C": "40.2,60",
    "Z": "39,60",
    "x": "40.05,60.12",
    "y": "40.15,60.12",
    "h1": "40.03,60",
    "h2": "40.07,60",
    "h3": "40.15,60",
}
THROUGH = "A 6:00, B 6:10, C 6:20"


def gtfs(
    path,
    trips,
    *,
    agency="Rail",
    first="20260101",
    last="20261231",
    places=True,
    zone="Asia/Tashkent",
    **files,
):
    """A trip is "id", "id number" or "id number service", and its calls."""
    cells = [[*key.split(), "", ""][:3] for key in trips]
    calls = [
        f"{trip},{stop},{at},{time}:00,{time}:00"
        for (trip, *_), text in zip(cells, trips.values(), strict=True)
        for at, (stop, time) in enumerate(map(str.split, text.split(",")))
    ]
    texts = {
        "agency": ["agency_name,agency_timezone", f"{agency},{zone}"],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon"]
        + [f"{stop},{stop},{place if places else ','}" for stop, place in PLACES.items()],
        "routes": ["route_id,route_type", "r,2"],
        "trips": ["route_id,trip_id,trip_short_name,service_id"]
        + [f"r,{trip},{number},{service or 'all'}" for trip, number, service in cells],
        "stop_times": ["trip_id,stop_id,stop_sequence,arrival_time,departure_time", *calls],
        "calendar": [
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
            f"all,1,1,1,1,1,1,1,{first},{last}",
            f"fri,0,0,0,0,1,0,0,{first},{last}",
            f"sun,0,0,0,0,0,0,1,{first},{last}",
        ],
    }
    with zipfile.ZipFile(path.with_suffix(".zip"), "w") as archive:
        for name, lines in (texts | files).items():
            archive.writestr(f"{name}.txt", "\n".join(lines))
    return path.with_suffix(".zip")


def on_line(*paths, **options):
    return take(read_feeds(paths), LINE, **options)


def test_a_train_belongs_to_the_day_on_which_it_enters_the_section(tmp_path):
    trips = {"s 1 sun": "Z 22:00, A 25:00, C 25:20", "f 2 fri": "Z 22:00, A 26:00, C 26:20"}
    found = on_line(gtfs(tmp_path / "a", trips))
    assert (found.starts, found.left_out) == ({"1": 60}, {("f", "other_day")})
    assert "2026-03-02" in found.warnings


def test_the_time_zone_can_move_a_train_to_the_day_before(tmp_path):
    feed = gtfs(tmp_path / "a", {"f 2 fri": "A 1:00, C 1:20"})
    found = on_line(feed, time_zone="Europe/Moscow")
    assert found.starts == {"2": 23 * 60} and "2026-03-05" in found.warnings


def test_all_feeds_give_the_same_day(tmp_path):
    one = gtfs(tmp_path / "a", {"f 2 fri": THROUGH, "g 4 fri": "A 9:00, C 9:20"})
    other = gtfs(tmp_path / "b", {"s 1 sun": "A 25:00, C 25:20"}, agency="Other")
    assert set(on_line(one, other).trains) == {"2", "4"}


def test_trips_that_part_within_the_section_count_twice_only_beyond_that(tmp_path):
    found = on_line(gtfs(tmp_path / "a", {"a": THROUGH, "b": "A 6:00, B 6:10, C 6:30"}))
    assert found.trains["b"] == [("B", 370), ("C", 390)] and len(found.trains["a"]) == 3


@pytest.mark.parametrize(("calls", "count"), [("A 6:02, C 6:21", 1), ("A 9:00, C 9:20", 2)])
def test_one_number_in_two_feeds_is_one_train_only_at_about_one_time(tmp_path, calls, count):
    other = gtfs(tmp_path / "b", {"b 7": calls}, agency="Other")
    assert len(on_line(gtfs(tmp_path / "a", {"a 7": THROUGH}), other).trains) == count


@pytest.mark.parametrize(
    ("issue", "trains"),
    [
        ({}, {"new"}),
        ({"first": "20260201"}, {"new"}),
        ({"first": "20260401"}, {"old", "gone"}),
        ({"first": "20260201", "last": "20260215"}, {"old", "gone"}),
        ({"first": "20250101"}, {"old", "gone"}),
        ({"feed_info": ["feed_start_date", "20260401"], "first": "20260401"}, {"old", "gone"}),
        ({"agency": "Other"}, {"old", "gone", "new"}),
    ],
)
def test_a_newer_issue_replaces_the_older_on_its_own_days(tmp_path, issue, trains):
    old = gtfs(tmp_path / "z", {"old": THROUGH, "gone": "A 9:00, C 9:20"})
    found = on_line(old, gtfs(tmp_path / "a", {"new": "A 6:05, B 6:15, C 6:25"}, **issue))
    assert set(found.trains) == trains
    assert (("gone", "replaced") in found.left_out) == (trains == {"new"})


def test_two_feeds_of_one_operator_with_other_trains_add_up(tmp_path):
    later = gtfs(tmp_path / "b", {"b 6001": "A 9:00, C 9:20"})
    found = on_line(gtfs(tmp_path / "a", {"a 7": THROUGH}), later)
    assert set(found.trains) == {"7", "6001"} and "same operator" in found.warnings


@pytest.mark.parametrize(
    ("calls", "places", "counts"),
    [
        ("A 8:00, h1 8:06, h2 8:14, h3 8:25, C 8:35", True, True),
        ("A 8:00, h1 8:06, h2 8:14, h3 8:25, C 8:35", False, True),
        ("A 8:00, h1 8:06, h2 8:14, B 9:30, C 9:40", True, True),
        ("A 8:00, x 8:10, y 8:20, C 8:30", True, False),
        ("A 8:00, x 8:40, y 9:20, C 10:00", False, False),
    ],
)
def test_unlisted_halts_are_no_other_route(tmp_path, calls, places, counts):
    found = on_line(gtfs(tmp_path / "a", {"a": THROUGH, "b": calls}, places=places))
    assert ("b" in found.trains) == counts == (("b", "other_route") not in found.left_out)
    assert ("may go another way" in found.warnings) == (counts and not places)


def test_without_codes_a_distant_namesake_is_not_the_station(tmp_path):
    stops = ["stop_id,stop_name,stop_lat,stop_lon", "A2,A,41,60", "B2,B,41.1,60"]
    stops += [f"{stop},{stop},{PLACES[stop]}" for stop in "ABC"]
    found = on_line(gtfs(tmp_path / "a", {"a": THROUGH, "b": "A2 7:00, B2 7:10"}, stops=stops))
    assert (set(found.trains), found.left_out) == ({"a"}, {("b", "other_stops")})


def railml(folder, periods, parts, train=""):
    """One train of parts in a row. A part is its period, its calls and any attributes."""

    def part(number, period, calls, attributes=""):
        ocps = "".join(
            f'<ocpTT ocpRef="{stop}"><times scope="scheduled" departure="{time}:00"/></ocpTT>'
            for stop, time in map(str.split, calls.split(","))
        )
        return (
            f'<trainPart id="p{number}" {attributes}><operatingPeriodRef ref="o{period}"/>'
            f"<ocpsTT>{ocps}</ocpsTT></trainPart>"
        )

    path = folder / "a.railml"
    path.write_text(
        "<railml>"
        + "".join(f'<ocp id="{stop}" name="{stop}"/>' for stop in PLACES)
        + '<timetablePeriod id="t" startDate="2026-03-01" endDate="2026-03-07">'
        '<holidays><holiday holidayDate="2026-03-04"/></holidays></timetablePeriod>'
        + "".join(
            f'<operatingPeriod id="o{at}" timetablePeriodRef="t" {text}</operatingPeriod>'
            for at, text in enumerate(periods)
        )
        + "".join(part(at, *each) for at, each in enumerate(parts))
        + f'<train id="t1" type="operational" trainNumber="1" {train}>'
        + "".join(
            f'<trainPartSequence sequence="{at}"><trainPartRef ref="p{at}"/></trainPartSequence>'
            for at in range(len(parts))
        )
        + "</train></railml>"
    )
    return path


@pytest.mark.parametrize(
    ("period", "day"),
    [
        ('startDate="2026-03-03" endDate="2026-03-07" bitMask="0000100">', 5),
        ('startDate="2026-03-03" endDate="2026-03-05" bitMask="010">', 4),
        ('bitMask="1000000" dayOffset="1">', 2),
        ('><operatingDay operatingCode="0000010"/><operatingDay operatingCode="0100000"/>', 3),
        (
            '><operatingDay operatingCode="0011000">'
            '<operatingDayDeviance operatingCode="0000000" holidayOffset="0"/></operatingDay>',
            5,
        ),
        ('><specialService type="include" singleDate="2026-03-06"/>', 6),
    ],
)
def test_railml_operating_periods(tmp_path, period, day):
    found = on_line(railml(tmp_path, [period], [(0, THROUGH)]))
    assert found.starts == {"1": 360} and f"those of 2026-03-0{day}" in found.warnings


@pytest.mark.parametrize(
    ("first", "second", "attributes", "stations"),
    [
        ("0100000", "0010000", "", "ABC"),
        ("1111111", "1000000", "", "AB"),
        ("0000001", "0001000", "", "BC"),
        ("0100000", "0010000", 'cancellation="true"', "AB"),
    ],
)
def test_each_railml_part_has_its_own_days(tmp_path, first, second, attributes, stations):
    periods = [f'bitMask="{first}">', f'bitMask="{second}">']
    parts = [(0, "A 23:45, B 23:55"), (1, "B 00:05, C 00:15", attributes)]
    found = on_line(railml(tmp_path, periods, parts))
    assert "".join(station for station, _ in found.trains["1"]) == stations
    assert (("t1", "cancelled") in found.left_out) == bool(attributes)


def test_a_cancelled_train_is_listed(tmp_path):
    found = on_line(railml(tmp_path, ['bitMask="1111111">'], [(0, THROUGH)], 'cancellation="true"'))
    assert (found.trains, found.left_out) == ({}, {("t1", "cancelled")})


@pytest.mark.parametrize("east", [60.33, 60.8])
def test_a_stop_far_off_the_line_is_another_route_at_any_speed(tmp_path, east):
    stops = ["stop_id,stop_name,stop_lat,stop_lon", f"X,X,40.1,{east}"]
    stops += [f"{stop},{stop},{PLACES[stop]}" for stop in "ABC"]
    trips = {"a": THROUGH, "b": "A 9:00, X 9:15, C 9:30"}
    found = on_line(gtfs(tmp_path / "a", trips, stops=stops))
    assert (set(found.trains), found.left_out) == ({"a"}, {("b", "other_route")})


@pytest.mark.parametrize(("saturday", "start_min"), [("20260307", 180), ("20261031", 60)])
def test_a_time_past_a_clock_change_is_time_that_has_passed(tmp_path, saturday, start_min):
    # New York's clocks go forward on 8 March 2026 and back on 1 November.
    path = gtfs(
        tmp_path / "a",
        {"t 1 once": "A 50:00, C 50:20"},
        calendar_dates=["service_id,date,exception_type", f"once,{saturday},1"],
        zone="America/New_York",
    )
    month = date(2026, 3 if start_min == 180 else 11, 1)
    assert take(read_feeds([path], month), LINE, month).starts == {"1": start_min}


def test_trains_of_one_number_keep_it(tmp_path):
    one = gtfs(tmp_path / "a", {"t 81": THROUGH})
    trips = {"t 81": "A 15:00, C 15:20", "u 5": "A 9:00, C 9:20", "v 5": "A 11:00, C 11:20"}
    found = on_line(one, gtfs(tmp_path / "b", trips, agency="Other"))
    assert found.starts == {"81 (a.zip)": 360, "81 (b.zip)": 900, "5 (u)": 540, "5 (v)": 660}
