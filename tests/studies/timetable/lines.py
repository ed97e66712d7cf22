"""Lines and timetables as plain dicts, and railcap's results for them."""

import itertools
import random

from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.study import Study
from railcap_core.studies.timetable import section as timetable
from tests.support import section_inputs

NORMS = {
    "signalling": "semi_automatic",
    "headway_min": 8,
    "window_min": 0,
    "reliability": 1,
    "crossing_min": 2,
    "non_simultaneous_min": 3,
    "following_min": 4,
    "acceleration_min": 3,
    "deceleration_min": 3,
    "scheme": "3",
}


def plain_line(times, tracks=1, **changes):
    return {
        **NORMS,
        "stations": [f"S{number}" for number in range(len(times) + 1)],
        "stretches": [
            {"times": pair, "tracks": tracks, "blocks": 1, "packet_share": 0} for pair in times
        ],
        "station_tracks": [2 * tracks] * (len(times) + 1),
        "too_short": set(),
        **changes,
    }


def train(name, first, *times, step=1, **cells):
    """A time is a passing minute, or an arrival and a departure; None skips the station."""
    return [
        {
            "train": name,
            "station": f"S{first + step * number}",
            "arrival": arrival,
            "departure": departure,
            **cells,
        }
        for number, time in enumerate(times)
        if time is not None
        for arrival, departure in [time if isinstance(time, tuple) else (time, time)]
    ]


def inputs_of(line, rows=(), **tables):
    ends = list(itertools.pairwise(line["stations"]))
    return section_inputs(
        sections=[
            {
                "tracks": 1,
                "weight_even_t": 3000,
                "weight_odd_t": 3000,
                **{name: line[name] for name in NORMS},
            }
        ],
        stations=[
            {
                "station": name,
                "km": 10 * at,
                "tracks": line["station_tracks"][at],
                "track_length_m": 300 if at in line["too_short"] else 850,
            }
            for at, name in enumerate(line["stations"])
        ],
        stretches=[
            {"from_station": a, "to_station": b, **each}
            for (a, b), each in zip(ends, line["stretches"], strict=True)
        ],
        running_times=[
            {"from_station": start, "to_station": end, "minutes": minutes}
            for (a, b), each in zip(ends, line["stretches"], strict=True)
            for start, end, minutes in ((a, b, each["times"][0]), (b, a, each["times"][1]))
            if minutes
        ],
        timetable=rows,
        **tables,
    )


def results_of(line, rows=(), **tables):
    study = Study(inputs_of(line, rows, **tables))
    capacity.calculate(study)
    timetable.calculate(study)
    return study.results


def random_case(seed, most_stretches=10, minutes=(10, 32)):
    """A line and its passenger trains. One in five is double track, one in five has block posts."""
    rng = random.Random(seed)
    count, kind = rng.randint(2, most_stretches), seed % 5
    times = [(there := rng.randint(*minutes), there + rng.randint(-3, 3)) for _ in range(count)]
    line = plain_line(
        times,
        tracks=2 if kind == 4 else 1,
        window_min=rng.choice([0, 60, 75, 120]),
        acceleration_min=rng.randint(1, 3),
        deceleration_min=rng.randint(1, 2),
    )
    for stretch in line["stretches"]:
        stretch["blocks"] = rng.choice([1, 2]) if kind == 3 else 1
    inner = [4 if kind == 4 else rng.choice([2, 2, 3]) for _ in range(count - 1)]
    line["station_tracks"] = [20, *inner, 20]
    rows, pairs = [], rng.randint(2, 6)
    for number in range(2 * pairs):
        odd = number % 2
        passing = [number * 720 // pairs + rng.randint(0, 25)]
        for stretch in line["stretches"][:: -1 if odd else 1]:
            passing.append(passing[-1] + round(0.65 * stretch["times"][odd]))
        rows += train(f"P{number}", count * odd, *passing, step=-1 if odd else 1)
    return line, rows
