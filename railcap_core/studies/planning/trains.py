"""Measures that change the freight trains: their line, and the station tracks that they need."""

import math
from collections.abc import Sequence
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line, Norms, Service, Station
from railcap_core.model.tables.infrastructure import FREIGHT, HEAVY, RunningTimeRow
from railcap_core.model.tables.planning import MeasureRow
from railcap_core.model.train import Makeup, Train
from railcap_core.studies.capacity import crossing, cutting
from railcap_core.studies.capacity.throughput import line_capacity
from railcap_core.studies.planning.measures import TRAINS, Measure, measures_in_effect
from railcap_core.studies.planning.rows import given
from railcap_core.studies.study import Study
from railcap_core.studies.traction.formulas import STOPPING_ALLOWANCE_M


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
    line = _with_own_lengths(line, row)
    _require_haulage(today, line)
    return replace(
        measure,
        line=line,
        strength=_strength(line),
        track_length_m=_length_to_build_m(row, today, line, lengths_m),
        caveat=caveat,
    )


def shortest_track_m(line: Line) -> float | None:
    lengths_m = (each.track_length_m for each in line.stations if each.has_loop)
    return min(filter(None, lengths_m), default=None)


def heaviest_t(line: Line, *directions: Direction) -> float:
    freight: list[Norms | Service] = [line.norms, *line.freight_services]
    return max(each.weight_t(way) or 0 for each in freight for way in directions or DIRECTIONS)


def _adopted(study: Study, scenario: str) -> Line:
    line = study.lines.get(scenario)
    if line is None or scenario not in study.inputs.scenarios:
        raise MissingInputError(
            Message('The scenario "{scenario}" has no capacity.', scenario=scenario)
        )
    today = study.current_line()
    if [each.name for each in line.stations] != [each.name for each in today.stations]:
        raise MissingInputError(
            Message(
                'The scenario "{scenario}" has other stations than today\'s line.',
                scenario=scenario,
            )
        )
    line_capacity(line)  # raises what the scenario lacks
    # Longer tracks are a measure of their own, with their own cost.
    stations = (
        replace(own, track_length_m=now.track_length_m or own.track_length_m)
        for now, own in zip(today.stations, line.stations, strict=True)
    )
    return replace(line, stations=tuple(stations))


def _with_weights(line: Line, row: MeasureRow) -> Line:
    even_t = row.weight_even_t or line.norms.weight_even_t
    odd_t = row.weight_odd_t or line.norms.weight_odd_t
    if not row.pairs:
        return replace(line, norms=replace(line.norms, weight_even_t=even_t, weight_odd_t=odd_t))
    heavy = Service(HEAVY, row.pairs, row.removal, weight_even_t=even_t, weight_odd_t=odd_t)
    return line.with_service(heavy)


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
                'The scenario "{scenario}" inherits running times from "{other_scenario}", whose '
                "trains are lighter. Heavier trains may run slower and carry less than is shown.",
                scenario=line.scenario,
                other_scenario=timed.scenario,
            )
    return None


def _with_own_lengths(line: Line, row: MeasureRow) -> Line:
    """The measure's columns give a train's length only where no other input does."""

    def makeup(train_class: str, direction: Direction) -> Makeup:
        known = line.makeup(direction, train_class)
        if not known.length_assumed:
            return known
        if not row.is_default(MeasureRow.locomotive_length_m):
            known = replace(known, locomotives_m=given(row.locomotive_length_m))
        if not row.is_default(MeasureRow.load_t_per_m):
            known = replace(known, load_t_per_m=given(row.load_t_per_m))
        wagons_m = (row.track_length_m or 0) - STOPPING_ALLOWANCE_M - known.locomotives_m
        if wagons_m <= 0:
            return known
        own = (each for each in line.trains if each.makeup == line.makeup(direction, train_class))
        gross_t = max((each.gross_t for each in own), default=0)
        return replace(known, load_t_per_m=max(known.load_t_per_m, gross_t / wagons_m))

    return replace(
        line, makeups=tuple(makeup(each, way) for way in DIRECTIONS for each in (FREIGHT, HEAVY))
    )


def _todays(today: Line, train: Train) -> Train | None:
    key = train.train_class, train.direction
    return next((each for each in today.trains if (each.train_class, each.direction) == key), None)


def _require_haulage(today: Line, line: Line) -> None:
    """A train that is cut today may stay so, but no measure may cut one by more."""
    hauled_today = cutting.within_haulage(today)
    for train, hauled in zip(line.trains, cutting.within_haulage(line).trains, strict=True):
        stated, running = _todays(today, train), _todays(hauled_today, train)
        cut_today_t = stated.gross_t - running.gross_t if stated and running else 0
        if (limit := train.makeup.haulage) and train.gross_t - hauled.gross_t > cut_today_t:
            raise MissingInputError(
                Message(
                    "Its trains weigh {weight_t:.0f} t, but on {gradient:.1f} ‰ {locomotives} can "
                    "haul only {limit_t:.0f} t. Let it adopt a scenario with stronger locomotives.",
                    weight_t=train.gross_t,
                    gradient=limit.gradient_permille,
                    locomotives=limit.locomotives,
                    limit_t=hauled.gross_t,
                )
            )


def _length_to_build_m(
    row: MeasureRow, today: Line, line: Line, lengths_m: Sequence[float]
) -> float:
    """The shortest of the offered lengths that holds the trains; 0 where today's tracks do.

    Trains that are no longer than today's ask nothing new of the tracks.
    """
    today_m = shortest_track_m(today)
    if today_m is None:
        return 0
    longer = [
        train
        for train in line.trains
        if not (before := _todays(today, train)) or train.length_m > before.length_m
    ]
    longest = max(longer or line.trains, key=lambda train: train.length_m)

    def holds(track_m: float) -> bool:
        fits = not longer or crossing.holds(
            Station("", 0, track_length_m=track_m), longest.length_m
        )
        return fits and track_m >= (row.track_length_m or 0)

    if holds(today_m):
        return 0
    if enough_m := [length_m for length_m in lengths_m if holds(length_m)]:
        return min(enough_m)
    raise MissingInputError(
        Message(
            "Its trains of {weight_t:.0f} t need station tracks of {needed_m:.0f} m, and do not "
            "fit those of {track_m:.0f} m. Offer longer tracks.",
            weight_t=longest.gross_t,
            needed_m=max(
                math.ceil(longest.length_m + STOPPING_ALLOWANCE_M), row.track_length_m or 0
            ),
            track_m=max([today_m, *lengths_m]),
        )
    )
