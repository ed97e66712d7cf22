"""Workspaces for lines that really run: ``python -m benchmarks.real_lines FOLDER [LINE ...]``.

The timetables are read from ../shared/public-data. Stations come from the data, and so do the km:
the Chinese graph states them, and for a feed they are the straight distances between its stops.
Romanian halts are known by the "h." in their names. Tracks, signalling, intervals, weights and the
freight trains' speed are assumed, and marked as illustrative. A Chinese train that leaves the main
tracks and returns counts once for each part of its run.
"""

import csv
import json
import math
import re
import shutil
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from tests.support import public_data, query, railcap, read_csv

EARTH_KM = 6371
Cells = Mapping[str, object]


class RealLine(NamedTuple):
    source: str
    ends: tuple[str, str]
    month: str
    freight_kmh: float
    norms: Cells
    line_type: str = "mixed"


_SINGLE = {"tracks": 1, "crossing_min": 1, "non_simultaneous_min": 1, "following_min": 2}
_DOUBLE = {"tracks": 2, "signalling": "automatic"}
LINES = {
    "Caltrain": RealLine(
        "gtfs-caltrain",
        ("San Francisco Caltrain", "San Jose Diridon Caltrain"),
        "2017-08",
        60,
        {**_DOUBLE, "headway_min": 3},
        "suburban",
    ),
    "Ploiesti-Brasov": RealLine(
        "gtfs-romania", ("Ploieşti Vest", "Braşov"), "2026-03", 50, {**_DOUBLE, "headway_min": 5}
    ),
    "Fagaras-Podu Olt": RealLine("gtfs-romania", ("Făgăraş", "Podu Olt"), "2026-03", 40, _SINGLE),
    "Ploiesti-Maneciu": RealLine(
        "gtfs-romania", ("Ploieşti Sud", "Măneciu"), "2026-03", 35, _SINGLE
    ),
    "Xuzhou-Shanghai": RealLine(
        "pyetrc-china", ("徐州", "上海"), "2019-01", 70, {**_DOUBLE, "headway_min": 4}
    ),
}


def write(inbox: Path, table: str, section: str, rows: Sequence[Cells]) -> None:
    with (inbox / f"{table}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, ["section", *rows[0]])
        writer.writeheader()
        writer.writerows({"section": section, **row} for row in rows)


def feed_stations(feed: Path, ends: tuple[str, str]) -> list[Cells]:
    """The stops of the trip that calls most often between the ends."""
    stops = {row["stop_id"]: row for row in read_csv(feed / "stops.txt")}
    trips = defaultdict(list)
    for row in sorted(read_csv(feed / "stop_times.txt"), key=lambda row: int(row["stop_sequence"])):
        trips[row["trip_id"]].append(stops[row["stop_id"]])
    routes = []
    for calls in trips.values():
        names = [stop["stop_name"] for stop in calls]
        if set(ends) <= set(names):
            routes.append(calls[names.index(ends[0]) : names.index(ends[1]) + 1])
    route = max(routes, key=len)
    points = [
        [math.radians(float(stop[key])) for key in ("stop_lat", "stop_lon")] for stop in route
    ]
    steps_km = (
        EARTH_KM * math.hypot(b[0] - a[0], (b[1] - a[1]) * math.cos(a[0]))
        for a, b in pairwise(points)
    )
    return [
        {
            "station": stop["stop_name"],
            "km": round(km, 1),
            "kind": "halt" if re.search(r" (h|hc|hcv)\b\.?", stop["stop_name"]) else "station",
        }
        for stop, km in zip(route, accumulate(steps_km, initial=0), strict=True)
    ]


def chinese_tables(path: Path) -> tuple[list[Cells], list[Cells]]:
    """Stations and timetable. Yards that serve one direction lie off the main tracks."""
    graph = json.loads(path.read_text(encoding="utf-8"))
    km = {
        each["zhanming"]: each["licheng"]
        for each in graph["line"]["stations"]
        if each["direction"] == 3
    }
    rows: list[Cells] = []
    for train in graph["trains"]:
        parts = [part for part in on_main_tracks(train["timetable"], list(km)) if len(part) > 1]
        rows += [
            {
                "train": train["checi"][0] + (f" ({number})" if len(parts) > 1 else ""),
                "station": station,
                "arrival": call["ddsj"],
                "departure": call["cfsj"],
                "train_class": "freight" if train["type"] == "非客车" else "passenger",
            }
            for number, part in enumerate(parts, 1)
            for station, call in part.items()
        ]
    return [{"station": name, "km": at} for name, at in km.items()], rows


def on_main_tracks(
    calls: Sequence[dict[str, str]], stations: list[str]
) -> list[dict[str, dict[str, str]]]:
    """A train leaves the line where it stands in a yard, goes round a station, or turns back."""
    parts: list[dict[str, dict[str, str]]] = [{}]
    elsewhere: list[dict[str, str]] = []
    for call in calls:
        if (name := call["zhanming"]) not in stations:
            elsewhere.append(call)
            continue
        places = [stations.index(each) for each in (*parts[-1], name)][-3:]
        steps = [b - a for a, b in pairwise(places)]
        stood = any(each["ddsj"] != each["cfsj"] for each in elsewhere)
        if steps and (stood or (elsewhere and abs(steps[-1]) > 1)):
            parts.append({})
        elif steps and steps[0] * steps[-1] < 0:
            parts.append(dict([list(parts[-1].items())[-1]]))
        parts[-1][name], elsewhere = call, []
    return parts


def build(folder: Path, name: str, line: RealLine) -> None:
    inbox, source = folder / "inbox", public_data(line.source)
    inbox.mkdir(parents=True, exist_ok=True)
    if line.source.startswith("gtfs"):
        stations = feed_stations(source, line.ends)
        shutil.make_archive(str(inbox / "gtfs"), "zip", source)
    else:
        stations, calls = chinese_tables(source / "京沪线徐沪段 20190105.json")
        write(inbox, "timetable", name, calls)
    assumed = {"illustrative": "yes"}
    times = [
        {
            "from_station": start["station"],
            "to_station": end["station"],
            "minutes": round(
                60 * abs(float(str(a["km"])) - float(str(b["km"]))) / line.freight_kmh, 1
            ),
            **assumed,
        }
        for a, b in pairwise(stations)
        for start, end in ((a, b), (b, a))
    ]
    write(inbox, "stations", name, stations)
    write(inbox, "running_times", name, times)
    write(
        inbox,
        "sections",
        name,
        [{"weight_even_t": 2000, "weight_odd_t": 2000, **line.norms, **assumed}],
    )
    write(inbox, "timetable_norms", name, [{"line_type": line.line_type, **assumed}])


def main(root: Path, names: Sequence[str]) -> None:
    for name in names or LINES:
        folder, line = root / name, LINES[name]
        build(folder, name, line)
        outcome = railcap("run", "-w", folder, "--month", line.month)
        if outcome.code:
            raise SystemExit(outcome.err)
        print(name)
        for sql in (
            "SELECT trains, trains_in_conflict, implied_headway_min FROM timetable_intervals",
            "SELECT period, round(max(occupancy_pct), 1) AS pct FROM occupancy GROUP BY 1 ORDER "
            "BY 1",
            "SELECT kind, count(*) AS conflicts FROM timetable_conflicts GROUP BY 1 ORDER BY 1",
        ):
            print(" ", query(folder, sql))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
