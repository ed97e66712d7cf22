"""The weight curve and the best weights of a scenario, as result rows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line
from railcap_core.model.tables.traction import WeightSpeedRow
from railcap_core.model.tables.traction_results import (
    BestWeightRow,
    WeightCurveRow,
)
from railcap_core.studies.study import Study
from railcap_core.studies.traction import best_weight
from railcap_core.studies.traction.best_weight import (
    Trial,
    WeightPair,
    by_capacity,
    by_weight_speed,
    weight_pair,
)
from railcap_core.studies.traction.limits import WeightLimits
from railcap_core.studies.traction.working import Working

TRIALS = "trials"
CALCULATED = "calculated"

_Curves = Mapping[Direction, Sequence[Trial]]


def add_trials(study: Study, line: Line, limits: Mapping[Direction, WeightLimits]) -> None:
    rows = [
        row
        for row in study.inputs.resolve(WeightSpeedRow, line.scenario)
        if row.provenance.scenario == line.scenario and row.speed_kmh
    ]
    if not rows:
        return
    curves = {
        direction: [
            _with_limit_checked(best_weight.measured_trial(line, row.gross_t, row.speed_kmh), limit)
            for row in sorted(rows, key=lambda row: row.gross_t)
            if row.direction == direction
        ]
        for direction in DIRECTIONS
        for limit in [limits.get(direction)]
    }
    best = _add_curves(study, best_weight.without_window(line), TRIALS, curves)
    if best and line.norms.window_min:
        with_window = by_capacity(line, curves["even"], curves["odd"])
        _add_best(study, line, TRIALS, "carrying_capacity_with_window", curves, with_window)


def add_calculated(
    study: Study, line: Line, workings: Sequence[Working], limits: Mapping[Direction, WeightLimits]
) -> None:
    running = study.running_line(line).norms
    if len(workings[0].legs) < len(line.stretches):
        raise MissingInputError(
            Message("The best weight needs a profile that covers the whole section.")
        )
    curves: dict[Direction, list[Trial]] = {}
    for working in workings:
        limit = limits[working.direction]
        weights_t = best_weight.weights_to_try(running.weight_t(working.direction), limit.limit_t)
        trials = (best_weight.calculated_trial(working, gross_t) for gross_t in weights_t)
        curves[working.direction] = [_with_limit_checked(trial, limit) for trial in trials if trial]
    _add_curves(study, line, CALCULATED, curves)


def _with_limit_checked(trial: Trial, limits: WeightLimits | None) -> Trial:
    return replace(trial, within_limit=not (limits and limits.exceeded(trial.gross_t)))


def _add_curves(study: Study, line: Line, basis: str, curves: _Curves) -> WeightPair | None:
    best = None
    with study.noting_missing("traction", line.scenario):
        best = _best(line, curves)
    for direction, trials in curves.items():
        for trial in trials:
            carrying_mt = None
            if best and trial.gross_t:
                pair = (trial, best.odd) if direction == "even" else (best.even, trial)
                carrying_mt = weight_pair(line, *pair).capacity.carrying_mt
            study.add(
                WeightCurveRow(
                    scenario=line.scenario,
                    basis=basis,
                    direction=direction,
                    gross_t=float(trial.gross_t),
                    speed_kmh=float(trial.speed_kmh),
                    weight_speed_tkm_h=float(trial.weight_speed_tkm_h),
                    within_limit=trial.within_limit,
                    carrying_mt=carrying_mt,
                )
            )
    even, odd = (by_weight_speed(curves[direction]) for direction in DIRECTIONS)
    if best and even and odd:
        _add_best(study, line, basis, "weight_speed", curves, weight_pair(line, even, odd))
        _add_best(study, line, basis, "carrying_capacity", curves, best)
    elif even or odd:
        study.add(
            BestWeightRow(
                scenario=line.scenario,
                basis=basis,
                criterion="weight_speed",
                weight_even_t=float(even.gross_t) if even else None,
                weight_odd_t=float(odd.gross_t) if odd else None,
            )
        )
    return best


def _best(line: Line, curves: _Curves) -> WeightPair:
    best = by_capacity(line, curves["even"], curves["odd"])
    if best is None:
        raise MissingInputError(
            Message(
                "The best weight by carrying capacity needs, in both directions, the speed of a "
                "train that is within the weight limits."
            )
        )
    if not best.capacity.freight_pairs:
        raise MissingInputError(Message("At no train weight is there room for a freight train."))
    return best


def _add_best(
    study: Study, line: Line, basis: str, criterion: str, curves: _Curves, chosen: WeightPair | None
) -> None:
    if chosen is None or (criterion != "weight_speed" and not chosen.capacity.freight_pairs):
        return
    at_norm = [
        trial
        for direction in DIRECTIONS
        for trial in curves[direction]
        if trial.gross_t == study.running_line(line).norms.weight_t(direction)
    ]
    capacity = chosen.capacity
    study.add(
        BestWeightRow(
            scenario=line.scenario,
            basis=basis,
            criterion=criterion,
            weight_even_t=float(chosen.even.gross_t),
            weight_odd_t=float(chosen.odd.gross_t),
            window_min=float(line.norms.window_min),
            pairs=capacity.pairs,
            freight_pairs=capacity.freight_pairs,
            carrying_mt=capacity.carrying_mt,
            norm_carrying_mt=weight_pair(line, *at_norm).capacity.carrying_mt
            if len(at_norm) == 2
            else None,
            limiting_from=capacity.stretch.from_station,
            limiting_to=capacity.stretch.to_station,
            limiting_km=float(capacity.stretch.length_km),
        )
    )
