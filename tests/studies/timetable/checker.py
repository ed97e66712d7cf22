"""Checks a saturated timetable from its rows alone. It imports nothing from railcap.

Every two trains are compared, on the same day and on days around it.
"""

import itertools
from collections import defaultdict

EPSILON = 1e-6
DAYS = range(-4, 5)


def faults(rows, windows, line):
    """``line`` has the stations in order, and the norms and stretches as plain dicts."""
    trains = defaultdict(list)
    for row in rows:
        trains[row["train"]].append(row)
    order = {name: index for index, name in enumerate(line["stations"])}
    on_stretch, at_station = defaultdict(list), defaultdict(list)
    for name, calls in trains.items():
        calls.sort(key=lambda call: call["sequence"])
        added, even = calls[0]["added"], order[calls[0]["station"]] <= order[calls[-1]["station"]]
        if added and [call["station"] for call in calls] != line["stations"][:: 1 if even else -1]:
            yield f"{name} does not run the whole section"
        for number, call in enumerate(calls):
            visit = {"train": name, "added": added, "even": even, "first": number == 0, **call}
            at_station[order[call["station"]]].append(visit)
        for a, b in itertools.pairwise(calls):
            index = min(order[a["station"]], order[b["station"]])
            on_stretch[index].append((name, added, even, a["departure_min"], b["arrival_min"]))
            least = line["stretches"][index]["times"][not even]
            least += line["acceleration_min"] * (a["departure_min"] > a["arrival_min"])
            least += line["deceleration_min"] * (b["departure_min"] > b["arrival_min"])
            if added and (
                b["arrival_min"] - a["departure_min"] < least - EPSILON
                or a["departure_min"] < a["arrival_min"]
            ):
                yield f"{name} is too quick on stretch {index}"
    for index, uses in on_stretch.items():
        yield from _stretch_faults(index, uses, windows, line)
    for index, visits in at_station.items():
        yield from _station_faults(index, visits, line)


def _stretch_faults(index, uses, windows, line):
    stretch = line["stretches"][index]
    for (name, added, _, enter, leave), day in itertools.product(uses, DAYS):
        if added and windows:
            start, end = (windows[index][each] + 1440 * day for each in ("start_min", "end_min"))
            if enter < end - EPSILON and leave > start + EPSILON:
                yield f"{name} runs in the window of stretch {index}"
    for a, b in itertools.permutations(uses, 2):
        if not (a[1] or b[1]) or (a[2] != b[2] and stretch["tracks"] == 2):
            continue
        shift = 1440 * -((b[3] - a[3] + EPSILON) // 1440)  # b's first entry from a's on
        enter, leave = b[3] + shift, b[4] + shift
        if a[2] != b[2]:
            clear = enter >= a[4] + line["crossing_min"] - EPSILON
        elif line["signalling"] == "automatic":
            clear = min(enter - a[3], leave - a[4]) >= line["headway_min"] - EPSILON
        else:
            blocks = stretch["blocks"]
            clear = all(
                enter + (leave - enter) * block / blocks
                >= a[3] + (a[4] - a[3]) * (block + 1) / blocks + line["following_min"] - EPSILON
                for block in range(blocks)
            )
        if not clear:
            yield f"{b[0]} comes too soon after {a[0]} on stretch {index}"


def _station_faults(index, visits, line):
    single = any(each["tracks"] == 1 for each in line["stretches"][max(0, index - 1) : index + 1])
    for visit in visits:
        there = [
            other
            for other in visits
            if (visit["arrival_min"] - other["arrival_min"] + EPSILON) % 1440
            <= other["departure_min"] - other["arrival_min"] + 2 * EPSILON
        ]
        if len(there) > line["station_tracks"][index] and any(each["added"] for each in there):
            yield f"station {index} is over its tracks when {visit['train']} arrives"
        if (
            visit["added"]
            and visit["departure_min"] > visit["arrival_min"]
            and index in line["too_short"]
        ):
            yield f"{visit['train']} stands at station {index}, which is too short"
    for a, b in itertools.permutations(visits, 2):
        if (
            single
            and a["even"] != b["even"]
            and (a["added"] or b["added"])
            and not (a["first"] or b["first"])
        ):
            apart = (b["arrival_min"] - a["arrival_min"] + EPSILON) % 1440
            if apart < line["non_simultaneous_min"]:
                yield f"{a['train']} and {b['train']} arrive together at station {index}"
