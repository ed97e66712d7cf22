"""A scenario's line as it would be without its heavy trains."""

from dataclasses import replace

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line, RunningTime, Stretch
from railcap_core.model.tables.infrastructure import FREIGHT, HEAVY
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.study import Study
from railcap_core.studies.traction.running_times import freight_time_rows


def without_heavy_trains(study: Study, line: Line) -> tuple[ResultingCapacity, str | None]:
    """Its capacity, and the ancestor scenario whose running times it takes, if any."""
    services = tuple(each for each in line.services if each.train_class != HEAVY)
    without = replace(line, services=services)
    ancestors = map(study.lines.get, reversed(study.inputs.chain(line.scenario)[:-1]))
    ordinary = next((each for each in ancestors if each and _has_ordinary_trains(each, line)), None)
    if ordinary is None:
        return ResultingCapacity(without), None
    stretches = _with_times_of(study, line, ordinary)
    times_from = ordinary.scenario if stretches != line.stretches else None
    return ResultingCapacity(replace(without, stretches=stretches)), times_from


def _has_ordinary_trains(other: Line, line: Line) -> bool:
    return not other.has_heavy_trains and all(
        other.norms.weight_t(way) == line.norms.weight_t(way) for way in DIRECTIONS
    )


def _with_times_of(study: Study, line: Line, ordinary: Line) -> tuple[Stretch, ...]:
    """Only the times that were typed for heavy trains change."""
    own, theirs = (freight_time_rows(study.inputs, each.scenario) for each in (line, ordinary))

    def time_without(stretch: Stretch, time: RunningTime) -> RunningTime:
        ends = stretch.ends(time.direction)
        if time.train_class != FREIGHT or ends not in own or ends not in theirs:
            return time
        owner = study.lines.get(own[ends].provenance.scenario)
        if owner is None or own[ends].provenance.calculated:
            return time
        if owner.norms.weight_t(time.direction) > line.norms.weight_t(time.direction):
            return replace(time, minutes=theirs[ends].minutes)
        if owner.has_heavy_trains:
            # Ordinary trains keep these times too, so a quicker one is no merit of heavy trains.
            return replace(time, minutes=min(time.minutes, theirs[ends].minutes))
        return time

    return tuple(
        replace(each, running_times=tuple(time_without(each, t) for t in each.running_times))
        for each in line.stretches
    )
