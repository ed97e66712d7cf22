"""Exponential smoothing of seasonally adjusted series, averaged over four families of trend.

Each family is run over a fixed grid of parameters, so there is no optimiser that could fail or stop
elsewhere on another machine, and all origins of a back-test go through one loop.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railcap_core.studies.forecast.arrays import (
    YEAR,
    Floats,
    divided,
    fading,
    filled,
    moving_mean,
    quantile,
)

_LEVEL_GAINS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0)
_DAMPED_TRENDS = ((0.1, 0.9), (0.3, 0.9), (0.03, 0.98), (0.1, 0.98))  # gain, damping
# A damped trend or none; half the usual growth, which is the Theta method; all of the usual
# growth in tonnes; and the usual growth in per cent.
_DAMPED, _THETA, _LINEAR, _COMPOUND = _FAMILIES = range(4)
_GRID = [(family, gain, 0, 1) for family in _FAMILIES for gain in _LEVEL_GAINS] + [
    (_DAMPED, gain, gain * trend_gain, damping)
    for trend_gain, damping in _DAMPED_TRENDS
    for gain in _LEVEL_GAINS
]
_FAMILY, _LEVEL_GAIN, _TREND_GAIN, _DAMPING = np.array(_GRID).T.copy()
_GROWTH_SHARE = 0.5 * (_FAMILY == _THETA) + 1.0 * (_FAMILY == _LINEAR)
# As in Akaike's criterion, each further parameter costs a factor of e.
_PRIOR = np.where(_TREND_GAIN > 0, math.exp(-2), 1.0)

_GROWTH_MONTHS = 120
_RATE_MONTHS = 60  # growth in per cent seldom lasts as long
_FADING = 0.99
# No family is the true model, so it takes strong evidence to move weight between them.
_FAMILY_TEMPER = 0.5


@dataclass(frozen=True)
class Smoothed:
    """A series with the states of every member of the grid after each month, and their weights.

    ``scale`` is the size of the traffic at each month, by which errors are made comparable.
    """

    values: Floats
    scale: Floats
    growth: float
    levels: Floats
    trends: Floats
    weights: Floats

    def ahead(self, months: int) -> Floats:
        """The forecast for 1, 2... months after the last."""
        paths = self.levels[-1] + _damped_steps(months) * self.trends[-1]
        return np.asarray((paths * self.weights).sum(axis=1))

    def past_forecasts(self) -> Floats:
        """By month of origin, the forecasts for 1 to 12 months later."""
        forecasts = (self.levels * self.weights).sum(axis=1)[:, None]
        trends, steps = self.trends * self.weights, _damped_steps(YEAR)
        for damping in sorted({each[-1] for each in _GRID}):
            alike = np.flatnonzero(damping == _DAMPING)
            forecasts = forecasts + trends[:, alike].sum(axis=1)[:, None] * steps[:, alike[0]]
        return np.asarray(forecasts)

    def impulse_response(self, months: int) -> Floats:
        """How much of an innovation is left 0, 1, 2... months later."""
        later = (_LEVEL_GAIN + _damped_steps(months - 1) * _TREND_GAIN) * self.weights
        return np.concatenate(([1.0], later.sum(axis=1)))


def smooth(series: Sequence[Floats]) -> list[Smoothed]:
    """Each series on its own: none changes the result of another."""
    table = np.full((max(map(len, series)), len(series), 1), np.nan)
    for column, values in enumerate(series):
        table[: len(values), column, 0] = values
    growths, rates = np.array([_usual_growth(values) for values in series]).T[:, :, None]
    rates = rates * (_FAMILY == _COMPOUND)
    starts = [filled(values)[: YEAR // 2] for values in series]
    means, lengths = np.array([(each.mean(), len(each)) for each in starts]).T[:, :, None]
    trend = growths * _GROWTH_SHARE + rates * means
    level = means - trend * (lengths + 1) / 2
    # Compound growth keeps its trend in step with its level, and goes on in a straight line.
    damping, trend_gain = _DAMPING + rates, _TREND_GAIN + rates * _LEVEL_GAIN
    levels, trends, errors = np.empty((3, len(table), *trend.shape))
    known, table = 1.0 * ~np.isnan(table), np.nan_to_num(table)
    for month in range(len(table)):
        trend = trend * damping
        expected = level + trend
        errors[month] = error = (table[month] - expected) * known[month]
        levels[month] = level = expected + _LEVEL_GAIN * error
        trends[month] = trend = trend + trend_gain * error
    smoothed = []
    for column, values in enumerate(series):
        own, scale = (slice(len(values)), column), _scale(values)
        weights = _weights(errors[own] / scale[:, None], known[own][:, 0])
        growth = float(growths[column, 0])
        smoothed.append(Smoothed(values, scale, growth, levels[own], trends[own], weights))
    return smoothed


def _usual_growth(values: Floats) -> tuple[float, float]:
    """A month's part of the median change on the year before: as it is, and as a share."""
    if not np.nan_to_num(values[-3:]).any():
        return 0.0, 0.0  # a closed line does not grow
    later, earlier = values[YEAR:][-_GROWTH_MONTHS:], values[:-YEAR][-_GROWTH_MONTHS:]
    shares = divided(later - earlier, (later + earlier) / 2)[-_RATE_MONTHS:]
    return quantile(later - earlier, 0.5) / YEAR, quantile(shares, 0.5) / YEAR


def _scale(values: Floats) -> Floats:
    whole = filled(values)
    recent = moving_mean(np.concatenate((np.full(YEAR - 1, whole[:YEAR].mean()), whole)), YEAR)
    return np.maximum(recent, whole.mean() / 10 or 1.0)


def _weights(errors: Floats, known: Floats) -> Floats:
    """Each member's weight, from the likelihood of its errors; recent months count for more."""
    recency = fading(len(errors), _FADING) * known
    squares = (errors**2 * recency[:, None]).sum(axis=0) + 1e-20
    evidence = float(recency.sum()) / 2
    weights = np.zeros(len(_GRID))
    for each in _FAMILIES:
        family = each == _FAMILY
        best = float(squares[family].min())
        # Python's power, unlike numpy's, does not depend on the processor's vector instructions.
        within = _PRIOR[family] * [ratio**evidence for ratio in (best / squares[family]).tolist()]
        between = (float(squares.min()) / best) ** (evidence * _FAMILY_TEMPER)
        weights[family] = between * within / within.sum()
    return np.asarray(weights / weights.sum())


def _damped_steps(months: int) -> Floats:
    """By month ahead and member, how many months of trend have been added."""
    return np.cumsum(np.cumprod(np.tile(_DAMPING, (months, 1)), axis=0), axis=0)
