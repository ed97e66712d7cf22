"""A made-up passenger timetable for Angren-Pop: the paper gives only the number of trains."""

import csv
import itertools
import random
from pathlib import Path

from railcap_core.model.build_line import build_line
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.studies.timetable.conflicts import find_conflicts
from railcap_core.studies.timetable.trains import given_trains

SEED = 2016
INBOX = Path(__file__).parent.parent / "example" / "inbox"
# Number, class and the hour after which it leaves. Even numbers run towards Pop.
TRAINS = [
    *((2 * pair + 2, "passenger", hour) for pair, hour in enumerate((1, 6, 9, 15, 20))),
    *((2 * pair + 1, "passenger", hour) for pair, hour in enumerate((3, 7, 16, 18, 22))),
    (6002, "suburban", 17),
    (6001, "suburban", 5),
]
MINUTES_A_KM = {"passenger": 1.0, "suburban": 1.15}


def files() -> dict[str, str]:
    with (INBOX / "stations.csv").open(encoding="utf-8") as file:
        stations = [
            {"station": row["station"], "km": float(row["km"])} for row in csv.DictReader(file)
        ]
    today = {"section": "Angren-Pop", "scenario": "current"}
    norms = {"tracks": 1, "weight_even_t": 2400, "weight_odd_t": 2200}
    tables = {
        "sections": [norms | today],
        "stations": [each | today for each in stations],
    }
    line = build_line(SectionInputs("Angren-Pop", None, tables))
    draw, rows = random.Random(SEED), []
    for number, train_class, hour in TRAINS:
        for attempt in itertools.count():
            start = 60 * hour + draw.randrange(30 + attempt // 3)
            calls = _calls(draw, number, train_class, start, stations[:: -1 if number % 2 else 1])
            if not find_conflicts(given_trains(rows + calls, line)[0], line):
                break
        rows += calls
    lines = ["section,train,train_class,station,arrival,departure,illustrative"]
    for row in rows:
        clocks = (f"{time // 60 % 24:02d}:{time % 60:02d}" for time in (row.arrival, row.departure))
        lines.append(
            f"{row.section},{row.train},{row.train_class},{row.station},{','.join(clocks)},yes"
        )
    return {"timetable_illustrative.csv": "\n".join(lines) + "\n"}


def _calls(draw: random.Random, number: int, train_class: str, time: int, stations: list) -> list:
    """Suburban trains stop everywhere. Any train may wait at one station, to cross another."""
    calls = []
    waits_at = draw.randrange(1, 3 * len(stations))
    for place, station in enumerate(stations):
        if place:
            time += (
                round(abs(station["km"] - stations[place - 1]["km"]) * MINUTES_A_KM[train_class])
                + 2
            )
        dwell = draw.randint(6, 14) if place == waits_at else 2 * (train_class == "suburban")
        dwell *= 0 < place < len(stations) - 1
        calls.append(
            TimetableRow(
                section="Angren-Pop",
                train=str(number),
                train_class=train_class,
                station=station["station"],
                arrival=time,
                departure=time + dwell,
            )
        )
        time += dwell
    return calls
