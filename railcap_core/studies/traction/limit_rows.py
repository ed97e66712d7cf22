"""A scenario's weight limits as result rows, with what becomes of trains that break one."""

import math
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message, in_a_row
from railcap_core.model.line import Line
from railcap_core.model.tables.traction_results import WeightLimitsRow
from railcap_core.model.train import Train
from railcap_core.studies.capacity import crossing
from railcap_core.studies.study import Study
from railcap_core.studies.traction.limits import (
    RESTARTING,
    RULING_GRADIENT,
    STALLING,
    TRACK_LENGTH,
    Terrain,
    WeightLimits,
    find_terrain,
    weight_limits,
)
from railcap_core.studies.traction.working import FreightTrain, Working


def add_limits(study: Study, working: Working) -> WeightLimits:
    """Returns the limits within which the ordinary trains' best weight is sought."""
    scenario, terrain = working.line.scenario, find_terrain(working)
    running = study.running_line(working.line)
    trains = {
        each.train_class: each for each in running.trains if each.direction == working.direction
    }
    found = [weight_limits(working, load) for load in working.loads]
    for load, limits in zip(working.loads, found, strict=True):
        train, finding = trains[load.train_class], None
        if limits.exceeded(load.gross_t):
            finding = in_a_row(
                _breach(train, load, *_as_cut(running, train, load, terrain, limits)),
                _outcome(study, working, load, train),
            )
            study.warn("traction", finding, scenario)
        study.add(_row(working, load, train, limits, finding))
    for gap in _gaps(terrain):
        with study.noting_missing("traction", scenario):
            raise MissingInputError(gap)
    by_cause_t = dict(found[0].by_cause_t)
    if TRACK_LENGTH in by_cause_t:
        # Long trains that run uncut are among the choices.
        by_cause_t[TRACK_LENGTH] = max(
            by_cause_t[TRACK_LENGTH], running.norms.weight_t(working.direction)
        )
    return replace(found[0], by_cause_t=by_cause_t)


def _row(
    working: Working,
    load: FreightTrain,
    train: Train,
    limits: WeightLimits,
    finding: Message | None,
) -> WeightLimitsRow:
    terrain = find_terrain(working)
    ruling, shortest, stock = terrain.ruling, terrain.shortest, load.stock
    start, end = ruling.ends if ruling and ruling.ends else (None, None)
    return WeightLimitsRow(
        scenario=working.line.scenario,
        train_class=load.train_class,
        direction=working.direction,
        gross_t=load.gross_t,
        limit_t=limits.limit_t,
        binding=limits.binding,
        fits=not limits.exceeded(load.gross_t) if limits.binding else None,
        gradient_limit_t=limits.by_cause_t.get(RULING_GRADIENT),
        restart_limit_t=limits.by_cause_t.get(RESTARTING),
        length_limit_t=limits.by_cause_t.get(TRACK_LENGTH),
        ruling_gradient_permille=ruling.permille if ruling else None,
        ruling_from=start,
        ruling_to=end,
        restart_gradient_permille=terrain.restart_permille,
        track_length_m=shortest.track_length_m if shortest else None,
        shortest_station=shortest.name if shortest else None,
        train_length_m=train.makeup.length_m(load.gross_t),
        stall_limit_t=limits.by_cause_t.get(STALLING),
        running_t=train.gross_t,
        finding=finding,
        locomotive=stock.locomotive.name,
        locomotive_count=stock.locomotive_count,
        locomotive_source=stock.locomotive.source,
    )


def _outcome(study: Study, working: Working, load: FreightTrain, train: Train) -> Message:
    """What the resulting capacity does with a train that is over a limit."""
    resulting = study.resulting.get(working.line.scenario)
    if train.gross_t < load.gross_t:
        return Message(
            "They are cut to {weight:,.0f} t, and the resulting capacity counts that weight.",
            weight=train.gross_t,
        )
    if resulting is None:
        return Message(
            "The scenario has no capacity yet, so it is not known whether cutting them pays."
        )
    line = resulting.line
    if any(
        not crossing.holds(line.stations[at], train.length_m) for at in crossing.too_short(line)
    ):
        return Message(
            "They run uncut and cross only where they fit, which carries more than cutting them."
        )
    return Message(
        "They run uncut, because the resulting capacity needs no crossing there. They cannot "
        "stand on those tracks."
    )


def _as_cut(
    running: Line, train: Train, load: FreightTrain, terrain: Terrain, limits: WeightLimits
) -> tuple[Terrain, WeightLimits]:
    """A train is cut to fit a crossing loop, which need not be the section's shortest track."""
    longer_m = train.makeup.length_m(train.gross_t + 1)
    for at in crossing.within_single_track(running) if train.gross_t < load.gross_t else ():
        loop = running.stations[at]
        if crossing.holds(loop, train.length_m) and not crossing.holds(loop, longer_m):
            return replace(terrain, shortest=loop), WeightLimits({TRACK_LENGTH: train.gross_t})
    return terrain, limits


def _breach(train: Train, load: FreightTrain, terrain: Terrain, limits: WeightLimits) -> Message:
    """The sentence on length names no direction, so that it is listed once if it holds for both."""
    stock, direction = load.stock, train.direction
    exceeded = sorted(limits.exceeded(load.gross_t), key=limits.by_cause_t.__getitem__)
    # Of several limits, the one that the train was cut to is named.
    cause = next(
        (each for each in exceeded if each not in limits.exceeded(train.gross_t)), exceeded[0]
    )
    limit_t = limits.by_cause_t[cause]
    values: dict[str, str | float] = {
        "weight": load.gross_t,
        "limit": math.floor(limit_t),
        "count": stock.locomotive_count,
        "locomotive": stock.locomotive.name,
    }
    if cause == TRACK_LENGTH and terrain.shortest:
        return Message(
            "Trains of {weight:,.0f} t behind {count} × {locomotive} are too long: at "
            "{length:,.0f} m they do not fit the {track:,.0f} m tracks of {station}, which allow "
            "{limit:,.0f} t.",
            length=train.makeup.length_m(load.gross_t),
            track=terrain.shortest.track_length_m or 0,
            station=terrain.shortest.name,
            **values,
        )
    if cause == STALLING and limits.stall:
        return Message(
            "Trains of {weight:,.0f} t in the {direction} direction are too heavy: behind {count} "
            "× {locomotive}, a train over {limit:,.0f} t stalls at {place}.",
            direction=direction,
            place=limits.stall.place,
            **values,
        )
    if cause == RULING_GRADIENT and terrain.ruling:
        return Message(
            "Trains of {weight:,.0f} t in the {direction} direction are too heavy: on the ruling "
            "gradient of {gradient:.1f} ‰, {count} × {locomotive} can haul {limit:,.0f} t.",
            direction=direction,
            gradient=terrain.ruling.permille,
            **values,
        )
    return Message(
        "Trains of {weight:,.0f} t in the {direction} direction are too heavy to restart: on "
        "{gradient:.1f} ‰, {count} × {locomotive} can start {limit:,.0f} t.",
        direction=direction,
        gradient=terrain.restart_permille or 0,
        **values,
    )


def _gaps(terrain: Terrain) -> list[Message]:
    gaps = []
    if terrain.stretches_without_gradient:
        gaps.append(
            Message(
                "The weight limit leaves out the stretches for which {@haulage}, {@stretches} and "
                "{@profiles} give no gradient."
            )
        )
    if terrain.shortest is None:
        gaps.append(
            Message(
                "{@stations} gives no {@stations.track_length_m}, so train length is not checked."
            )
        )
    return gaps
