"""Random lines with crowded timetables that have no conflict."""

import random
from dataclasses import replace

from railcap_core.studies.study import Study
from railcap_core.studies.timetable.conflicts import find_conflicts
from railcap_core.studies.timetable.train_path import Call, TrainPath
from tests.studies.timetable.lines import inputs_of, plain_line

LEAST_MIN = 6


def crowded(seed, tries=60):
    """Trains of all speeds, on all or part of the line, in the hours around midnight."""
    draw, count = random.Random(seed), 4
    plain = plain_line(
        [(LEAST_MIN, LEAST_MIN)] * count,
        signalling=draw.choice(["automatic", "semi_automatic"]),
        headway_min=4,
    )
    tracks = draw.choice([[1], [2], [1, 2]])
    for stretch in plain["stretches"]:
        stretch.update(tracks=draw.choice(tracks), blocks=draw.choice([1, 1, 2]))
    line = Study(inputs_of(plain)).current_line()
    kinds = [None, None, None, "halt", "block_post"]
    inner = [replace(each, kind=draw.choice(kinds)) for each in line.stations[1:-1]]
    line = replace(line, stations=(line.stations[0], *inner, line.stations[-1]))
    trains = []
    for number in range(tries):
        ends = draw.choice([(0, count), (count, 0), draw.sample(range(count + 1), 2)])
        step, time, calls = 1 if ends[0] < ends[1] else -1, draw.randrange(1260, 1620) % 1440, []
        for at in range(ends[0], ends[1] + step, step):
            waits = at not in ends and line.stations[at].has_loop
            wait = draw.choice([0, 0, 8, 25]) if waits else 0
            calls.append(Call(at, time, time + wait))
            time += wait + draw.randint(LEAST_MIN, 14)
        new = TrainPath(f"t{number:02}", "freight", "even" if step > 0 else "odd", tuple(calls))
        if not find_conflicts([*trains, new], line):
            trains.append(new)
    return line, trains
