"""Made-up rows for train graphs."""

from railcap_core.model.tables.capacity import SectionStationRow
from railcap_core.model.tables.timetable import SectionTimetableRow


def stations_of(names):
    return [
        SectionStationRow(scenario="current", position=at + 1, station=name, km=10.0 * at)
        for at, name in enumerate(names)
    ]


def calls_of(number, names, start, direction="even", run=12, stop=0, estimated=(), **cells):
    """The train stands ``stop`` minutes at each station between its ends."""
    route = names if direction == "even" else names[::-1]
    return [
        SectionTimetableRow(
            train=number,
            station=name,
            arrival_min=start + at * run + max(at - 1, 0) * stop,
            departure_min=start + at * run + min(at, len(route) - 2) * stop,
            estimated=name in estimated,
            sequence=at + 1,
            direction=direction,
            **cells,
        )
        for at, name in enumerate(route)
    ]


def busy_day(names, trains=400):
    return [
        row
        for index in range(trains)
        for row in calls_of(
            str(6000 + index),
            names,
            index * 1440 / trains,
            "odd" if index % 2 else "even",
            run=5,
            stop=1,
            train_class="freight" if index % 3 else "suburban",
        )
    ]
