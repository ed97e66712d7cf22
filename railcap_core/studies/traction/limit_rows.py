"""A scenario's weight limits as result rows, with a warning for trains that break one."""

import math

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.tables.traction_results import (
    WeightLimitsRow,
)
from railcap_core.studies.study import Study
from railcap_core.studies.traction.limits import (
    RESTARTING,
    RULING_GRADIENT,
    TRACK_LENGTH,
    Terrain,
    WeightLimits,
    find_terrain,
    weight_limits,
)
from railcap_core.studies.traction.working import FreightTrain, Working


def add_limits(study: Study, working: Working) -> WeightLimits:
    """Returns the limits of the ordinary freight trains."""
    scenario, terrain = working.line.scenario, find_terrain(working)
    found = [weight_limits(load.consist, terrain) for load in working.loads]
    for load, limits in zip(working.loads, found, strict=True):
        _add_row(study, working, load, terrain, limits)
        for cause in limits.exceeded(load.gross_t):
            message = _breach(working.direction, load, terrain, cause, limits.by_cause_t[cause])
            study.warn("traction", message, scenario)
    for gap in _gaps(terrain):
        with study.noting_missing("traction", scenario):
            raise MissingInputError(gap)
    return found[0]


def _add_row(
    study: Study, working: Working, load: FreightTrain, terrain: Terrain, limits: WeightLimits
) -> None:
    ruling, shortest, consist = terrain.ruling, terrain.shortest, load.consist
    start, end = ruling.ends if ruling and ruling.ends else (None, None)
    study.add(
        WeightLimitsRow(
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
            train_length_m=consist.length_m(load.gross_t),
            locomotive=consist.locomotive.name,
            locomotive_count=consist.locomotive_count,
            locomotive_source=consist.locomotive.source,
        )
    )


def _breach(
    direction: str, load: FreightTrain, terrain: Terrain, cause: str, limit_t: float
) -> Message:
    """The sentence on length names no direction, so that it is listed once if it holds for both."""
    consist = load.consist
    values: dict[str, str | float] = {
        "weight": load.gross_t,
        "limit": math.floor(limit_t),
        "count": consist.locomotive_count,
        "locomotive": consist.locomotive.name,
    }
    if cause == TRACK_LENGTH and terrain.shortest:
        return Message(
            "Trains of {weight:,.0f} t behind {count} × {locomotive} are too long: at "
            "{length:,.0f} m they do not fit the {track:,.0f} m tracks of {station}, which allow "
            "{limit:,.0f} t.",
            length=consist.length_m(load.gross_t),
            track=terrain.shortest.track_length_m or 0,
            station=terrain.shortest.name,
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
                "The weight limit leaves out the stretches for which haulage, stretches and "
                "profiles give no gradient."
            )
        )
    if terrain.shortest is None:
        gaps.append(Message("stations gives no track_length_m, so train length is not checked."))
    return gaps
