"""Chooses the train weights: by weight times speed (A21), and by resulting capacity (A14)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from railcap_core.model.line import Line, RunningTime
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.throughput import StretchCapacity
from railcap_core.studies.traction.course import Stall
from railcap_core.studies.traction.formulas import weight_speed_tkm_h
from railcap_core.studies.traction.working import Working

_ROUND_STEPS_T = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
_MOST_STEPS = 16
# With no limit known, weights are tried up to this multiple of the norm.
_BEYOND_NORM = 2
_SHORTEST_STRETCH_KM = 0.001


@dataclass(frozen=True)
class Trial:
    """``minutes`` has each stretch's running time, in the order of the line's stretches."""

    gross_t: float
    speed_kmh: float
    minutes: tuple[float, ...]
    within_limit: bool = True

    @property
    def weight_speed_tkm_h(self) -> float:
        return weight_speed_tkm_h(self.gross_t, self.speed_kmh)

    @property
    def is_eligible(self) -> bool:
        return self.within_limit and self.gross_t > 0


@dataclass(frozen=True)
class WeightPair:
    even: Trial
    odd: Trial
    capacity: StretchCapacity
    uncut: bool


def measured_trial(line: Line, gross_t: float, speed_kmh: float) -> Trial:
    """Only the mean speed is known, so it is taken on every stretch (A2 to A4)."""
    lengths_km = (max(each.length_km, _SHORTEST_STRETCH_KM) for each in line.stretches)
    return Trial(gross_t, speed_kmh, tuple(60 * km / speed_kmh for km in lengths_km))


def calculated_trial(working: Working, gross_t: float) -> Trial | None:
    """None where the train stalls. The profile must cover every stretch."""
    timings = working.timings(replace(working.freight, gross_t=gross_t))
    if isinstance(timings, Stall):
        return None
    line = working.line
    minutes = tuple(timings[each.ends(working.direction)].minutes for each in line.stretches)
    return Trial(gross_t, 60 * line.length_km / math.fsum(minutes), minutes)


def weights_to_try(norm_t: float, limit_t: float | None) -> list[float]:
    """Round weights over the upper half of what is allowed, the limit, and the norm.

    >>> weights_to_try(2400, 2955)[-5:]
    [2600.0, 2700.0, 2800.0, 2900.0, 2950.0]
    """
    top_t = _BEYOND_NORM * norm_t if limit_t is None else limit_t
    low_t = min(norm_t, top_t / 2)
    step_t = next((t for t in _ROUND_STEPS_T if top_t - low_t <= t * _MOST_STEPS), top_t / 10)
    steps = range(math.ceil(low_t / step_t), math.floor(top_t / step_t) + 1)
    fine_t = min(step_t, 50)
    weights_t = {norm_t, top_t // fine_t * fine_t, *(n * step_t for n in steps)}
    return sorted(float(t) for t in weights_t if t > 0)


def by_weight_speed(trials: Sequence[Trial]) -> Trial | None:
    """Of equals, the lighter."""
    eligible = (each for each in trials if each.is_eligible)
    return max(
        eligible, key=lambda each: (round(each.weight_speed_tkm_h, 6), -each.gross_t), default=None
    )


def by_capacity(line: Line, even: Sequence[Trial], odd: Sequence[Trial]) -> WeightPair | None:
    """Of pairs of weights that carry the same, the one that leaves more spare throughput."""
    choices = (
        weight_pair(line, *pair) for pair in product(even, odd) if all(t.is_eligible for t in pair)
    )
    return max((each for each in choices if each.uncut), key=_ranking, default=None)


def weight_pair(line: Line, even: Trial, odd: Trial) -> WeightPair:
    """The line's resulting capacity with these weights and running times."""
    stretches = tuple(
        replace(
            stretch,
            running_times=(RunningTime(FREIGHT, "even", there), RunningTime(FREIGHT, "odd", back)),
        )
        for stretch, there, back in zip(line.stretches, even.minutes, odd.minutes, strict=True)
    )
    norms = replace(line.norms, weight_even_t=even.gross_t, weight_odd_t=odd.gross_t)
    loaded = replace(line, norms=norms, stretches=stretches)
    resulting = ResultingCapacity(loaded)
    running = resulting.line.norms
    uncut = (running.weight_even_t, running.weight_odd_t) == (even.gross_t, odd.gross_t)
    return WeightPair(even, odd, resulting.capacity, uncut)


def without_window(line: Line) -> Line:
    """The formula from speed (A4, A14) counts the whole day."""
    double = line.norms.on_double_track
    return replace(
        line,
        norms=replace(
            line.norms, window_min=0.0, on_double_track=double and double._replace(window_min=0.0)
        ),
    )


def _ranking(each: WeightPair) -> tuple[float, ...]:
    capacity = each.capacity
    spare_pairs = capacity.pairs - capacity.removed_pairs - capacity.freight_pairs
    lighter = (-each.even.gross_t - each.odd.gross_t, -each.even.gross_t)
    return (round(capacity.carrying_mt, 9), round(spare_pairs, 9), *lighter)
