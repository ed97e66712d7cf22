import re
import shutil
from collections import defaultdict

import pytest

from tests.intake.feeds.lines import chinese_graph, line_workspace
from tests.support import make_workspace, public_data, query, railcap, run

FEED = {
    "stops": "stop_id,stop_name,parent_station\nA,Ангрен,\nA1,Platform 1,A\n"
    "A2,Platform 2,A\nB,Kul,\n3,Third,\nX,Beyond,",
    "routes": "route_id,route_type\nrail,2\nlocal,109\nbus,3",
    "trips": "route_id,service_id,trip_id,trip_short_name\nrail,week,night,6\nlocal,week,shuttle,\n"
    "bus,week,coach,\nrail,extra,special,8\nrail,weekend,idle,10\nrail,week,touch,12",
    "stop_times": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
    "night,A1,1,,23:50:00\nnight,B,2,,\nnight,3,10,24:30:00,24:31:00\nnight,X,11,25:00:00,\n"
    "shuttle,3,1,0:00:00,0:00:00\nshuttle,A2,2,0:30:00,0:30:00\n"
    "touch,3,1,3:00:00,3:00:00\ntouch,X,2,4:00:00,4:00:00\n"
    + "".join(
        f"{trip},A1,1,12:00:00,12:00:00\n{trip},B,2,12:20:00,12:20:00\n"
        for trip in ("coach", "special", "idle")
    ),
    "frequencies": "trip_id,start_time,end_time,headway_secs\nshuttle,06:00:00,08:00:00,3600",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20250101,20251231\nweekend,0,0,0,0,0,1,1,20250101,20251231",
    "calendar_dates": "service_id,date,exception_type\nextra,20251203,1\n"
    "week,20251203,2\nextra,20251210,1",
}


def small_feed(folder, **changes):
    inbox = (
        line_workspace(folder, [("Angren", 0, ""), ("Kul", 10, ""), ("Orzu", 40, "3")]) / "inbox"
    )
    (inbox / "feed").mkdir()
    for name, text in (FEED | changes).items():
        (inbox / "feed" / f"{name}.txt").write_text(text, encoding="utf-8-sig")
    return inbox


def compressed_trains(workspace):
    rows = query(workspace, "FROM occupancy WHERE period = 'day'")
    assert all(row["occupancy_min"] > 0 for row in rows)
    return sum(row["trains"] for row in rows)


@pytest.mark.parametrize("packed", [False, True])
def test_a_feed_gives_the_rail_trips_of_the_busiest_weekday(tmp_path, packed):
    inbox = small_feed(tmp_path)
    if packed:
        shutil.make_archive(inbox / "gtfs", "zip", inbox, "feed")
        shutil.rmtree(inbox / "feed")
    run(tmp_path)
    found = defaultdict(list)
    for row in query(tmp_path, "FROM section_timetable"):
        found[row["train"]].append((row["station"], row["arrival_min"], row["estimated"]))
    assert found == {
        "6": [("Angren", 1430, False), ("Kul", 1440, True), ("Orzu", 1470, False)],
        "8": [("Angren", 720, False), ("Kul", 740, False)],
        "shuttle #1": [("Orzu", 360, False), ("Kul", 382.5, True), ("Angren", 390, False)],
        "shuttle #2": [("Orzu", 420, False), ("Kul", 442.5, True), ("Angren", 450, False)],
    }
    assert "unchanged" in run(tmp_path).out


def test_a_month_outside_the_calendar_has_no_trains_and_says_so(tmp_path):
    small_feed(tmp_path)
    run(tmp_path, month="2026-02")
    assert query(tmp_path, "FROM occupancy") == []
    notes = query(tmp_path, "FROM notes WHERE topic = 'timetable'")
    assert any("no train on this section" in row["message"] for row in notes)


def test_a_wrong_cell_in_a_feed_is_named(tmp_path):
    small_feed(tmp_path, stop_times=FEED["stop_times"].replace("24:30:00", "late"))
    assert (
        'sheet "stop_times.txt", row 4, column "arrival_time"'
        in railcap("check", "-w", tmp_path).err
    )


@pytest.mark.parametrize(
    "text",
    ["<railml><timetable>", "<other/>", '<!DOCTYPE a [<!ENTITY b "c">]><railml>&b;</railml>'],
)
def test_broken_railml_is_refused(tmp_path, text):
    (make_workspace(tmp_path) / "inbox" / "a.railml").write_text(text)
    assert railcap("check", "-w", tmp_path).err.startswith("a.railml")


def test_the_railml_sample(tmp_path):
    path = public_data("railml2", "OpenTrack_to_railML.V_2.2.timetable.railml")
    line = ["UST", "NAEN", "SCWE", "DUE"]
    shutil.copy(
        path,
        line_workspace(tmp_path, [(f"Stop {code}", 3 * n, code) for n, code in enumerate(line)])
        / "inbox",
    )
    run(tmp_path)
    parts = re.findall(r"<trainPart .*?</trainPart>", path.read_text("latin-1"), re.DOTALL)
    expected = sum(sum(f'"ocp-{code}"' in part for code in line) > 1 for part in parts)
    assert compressed_trains(tmp_path) == expected > 5


@pytest.mark.parametrize(
    ("name", "tracks", "count"),
    [("达成单线20190125.json", 1, 14), ("京沪线徐沪段 20190105.json", 2, 531)],
)
def test_the_chinese_graphs(tmp_path, name, tracks, count):
    stations, timetable, trains = chinese_graph(public_data("pyetrc-china", name))
    run(make_workspace(line_workspace(tmp_path, stations, tracks), timetable=timetable))
    assert len(trains) == count
    assert query(tmp_path, "SELECT count(DISTINCT train) AS n FROM section_timetable") == [
        {"n": sum(map(bool, trains.values()))}
    ]
    assert compressed_trains(tmp_path) == sum(len(calls) > 1 for calls in trains.values())


def test_friday_can_be_the_busiest_weekday(tmp_path):
    small_feed(tmp_path, calendar_dates="service_id,date,exception_type\nextra,20251212,1")
    run(tmp_path)
    trains = {row["train"] for row in query(tmp_path, "FROM section_timetable")}
    assert trains == {"6", "8", "shuttle #1", "shuttle #2"}
