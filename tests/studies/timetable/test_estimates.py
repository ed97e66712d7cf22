"""Estimated passing times avoid a conflict wherever the given times allow it."""

import random

from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.studies.study import Study
from railcap_core.studies.timetable.conflicts import find_conflicts
from railcap_core.studies.timetable.trains import given_trains, trains_at_even_pace
from tests.studies.timetable.crowded import LEAST_MIN, crowded
from tests.studies.timetable.lines import inputs_of, plain_line, train
from tests.support import case_inputs, section_inputs


def estimated(inputs):
    line = Study(inputs).current_line()
    trains, _ = given_trains(inputs.rows(TimetableRow), line)
    times = {each.name: [call[1:3] for call in each.calls] for each in trains}
    return times, find_conflicts(trains, line)


def test_a_train_passes_while_the_opposing_one_waits():
    times, conflicts = estimated(case_inputs("timetables/conflict-made-by-estimate"))
    assert (times["Fast"], conflicts) == ([(600, 600), (610, 610), (630, 630)], [])


def test_an_overtake_is_put_where_the_slow_train_waits():
    line = plain_line([(10, 10)] * 2, 2, signalling="automatic", headway_min=3)
    rows = train("slow", 0, 0, (20, 27), 47) + train("fast", 0, 10, None, 40)
    times, conflicts = estimated(inputs_of(line, rows))
    assert (times["fast"][1], conflicts) == ((24, 24), [])


def test_a_conflict_stays_where_only_an_impossible_speed_would_avoid_it():
    rows = train("a", 0, 600, None, 630, train_class="freight")
    rows += train("b", 2, 595, (605, 612), 624, step=-1)
    times, conflicts = estimated(inputs_of(plain_line([(12, 10)] * 2), rows))
    assert times["a"][1][0] >= 612
    assert [(row.kind, row.estimated) for row in conflicts] == [("opposing", True)]


def test_hidden_times_of_a_timetable_without_conflicts_are_found_again():
    at_even_pace = 0
    for seed in range(12):
        line, true = crowded(seed)
        draw = random.Random(seed)
        cells = [
            {
                "train": each.name,
                "train_class": "freight",
                "station": f"S{call.position}",
                "arrival": call.arrival_min,
                "departure": call.departure_min,
            }
            for each in true
            for call in each.calls
            if call in (each.calls[0], each.calls[-1]) or draw.random() < 0.3
        ]
        rows = section_inputs(timetable=cells).rows(TimetableRow)
        at_even_pace += len(find_conflicts(trains_at_even_pace(rows, line)[0], line))
        trains, _ = given_trains(rows, line)
        assert find_conflicts(trains, line) == [], seed
        for found, known in zip(trains, true, strict=True):
            for call, real in zip(found.calls, known.calls, strict=True):
                assert call.estimated or call == real
            for _, start, end in found.legs():
                assert end.arrival_min - start.departure_min >= LEAST_MIN - 1e-6
    assert at_even_pace > 30
