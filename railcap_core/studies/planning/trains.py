"""Measures that change the freight trains: their line, and the station tracks that they need."""

import math
from collections.abc import Sequence
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line, Norms, Service
from railcap_core.model.tables.infrastructure import FREIGHT, RunningTimeRow
from railcap_core.model.tables.planning import (
    MeasureRow,
)
from railcap_core.studies.capacity.throughput import line_capacity
from railcap_core.studies.planning.measures import TRAINS, Measure, measures_in_effect
from railcap_core.studies.planning.rows import given
from railcap_core.studies.study import Study
from railcap_core.studies.traction.formulas import length_limit_t


def with_trains(
    measure: Measure, row: MeasureRow, study: Study, lengths_m: Sequence[float]
) -> Measure:
    """``lengths_m`` are those of the longer tracks on offer.

    Raises MissingInputError, with the cause, where the trains cannot be planned with.
    """
    today = study.current_line()
    if row.adopts:
        line = _adopted(study, row.adopts)
        caveat = _inherited_times(study, line)
    else:
        earlier = measures_in_effect(measure.requires, None).get(TRAINS)
        line = _with_weights(earlier.line if earlier and earlier.line else today, row)
        caveat = Message(
            '"{measure}" has no running times of its own and keeps the earlier ones. Heavier '
            "trains may run slower and carry less than is shown: let it adopt a scenario with "
            "its running times.",
            measure=measure.name,
        )
    return replace(
        measure,
        line=line,
        strength=_strength(line),
        track_length_m=_length_to_build_m(row, today, line, lengths_m),
        caveat=caveat,
    )


def shortest_track_m(line: Line) -> float | None:
    return min((s.track_length_m for s in line.stations if s.track_length_m), default=None)


def heaviest_t(line: Line, *directions: Direction) -> float:
    freight: list[Norms | Service] = [
        each for each in line.services if each.pairs and not each.carries_passengers
    ]
    return max(
        each.weight_t(way) or 0
        for each in [line.norms, *freight]
        for way in directions or DIRECTIONS
    )


def _adopted(study: Study, scenario: str) -> Line:
    line = study.lines.get(scenario)
    if line is None or scenario not in study.inputs.scenarios:
        raise MissingInputError(Message('The scenario "{name}" has no capacity.', name=scenario))
    today = study.current_line()
    if [each.name for each in line.stations] != [each.name for each in today.stations]:
        raise MissingInputError(
            Message('The scenario "{name}" has other stations than today\'s line.', name=scenario)
        )
    line_capacity(line)  # raises what the scenario lacks
    return line


def _with_weights(line: Line, row: MeasureRow) -> Line:
    even_t = row.weight_even_t or line.norms.weight_even_t
    odd_t = row.weight_odd_t or line.norms.weight_odd_t
    if not row.pairs:
        return replace(line, norms=replace(line.norms, weight_even_t=even_t, weight_odd_t=odd_t))
    others = [service for service in line.services if service.train_class != "heavy"]
    heavy = Service("heavy", row.pairs, row.removal, weight_even_t=even_t, weight_odd_t=odd_t)
    return replace(line, services=(*others, heavy))


def _strength(line: Line) -> tuple[float, float, float]:
    """Heavier norms rank higher, then more tonnes in special trains, then faster trains."""
    norms = line.norms
    special_t = math.fsum(
        service.pairs * ((service.weight_t(way) or norms.weight_t(way)) - norms.weight_t(way))
        for service in line.services
        if not service.carries_passengers
        for way in DIRECTIONS
    )
    minutes = math.fsum(each.running_min(way) or 0 for each in line.stretches for way in DIRECTIONS)
    return norms.weight_even_t + norms.weight_odd_t, special_t, -minutes


def _inherited_times(study: Study, line: Line) -> Message | None:
    """A caveat where any of the scenario's running times was given for lighter trains."""
    even_ends = {stretch.ends("even") for stretch in line.stretches}
    for row in study.inputs.resolve(RunningTimeRow, line.scenario):
        timed = study.lines.get(row.provenance_of(RunningTimeRow.minutes).scenario)
        way: Direction = "even" if (row.from_station, row.to_station) in even_ends else "odd"
        if row.train_class == FREIGHT and timed and heaviest_t(timed, way) < heaviest_t(line, way):
            return Message(
                'The scenario "{name}" inherits running times from "{other}", whose trains are '
                "lighter. Heavier trains may run slower and carry less than is shown.",
                name=line.scenario,
                other=timed.scenario,
            )
    return None


def _length_to_build_m(
    row: MeasureRow, today: Line, line: Line, lengths_m: Sequence[float]
) -> float:
    """The shortest of the offered lengths that holds the trains; 0 where today's tracks do."""
    today_m = shortest_track_m(today)
    if today_m is None:
        return 0

    def holds(track_m: float) -> bool:
        if row.track_length_m:
            return track_m >= row.track_length_m
        limit_t = length_limit_t(given(row.load_t_per_m), track_m, given(row.locomotive_length_m))
        fits = heaviest_t(line) <= max(limit_t, heaviest_t(today))
        return fits and track_m >= (shortest_track_m(line) or 0)

    if holds(today_m):
        return 0
    if enough_m := [length_m for length_m in lengths_m if holds(length_m)]:
        return min(enough_m)
    raise MissingInputError(
        Message(
            "Its trains of {weight_t:.0f} t do not fit station tracks of {track_m:.0f} m. Offer "
            "longer tracks, or give the length that they need in track_length_m.",
            weight_t=heaviest_t(line),
            track_m=max([today_m, *lengths_m]),
        )
    )
