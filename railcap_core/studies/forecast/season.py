"""The season of a monthly series.

It is the classical ratio to a moving average, with indexes that may drift over the years and
that shrink towards 1 as far as the years disagree.
"""

from dataclasses import dataclass

import numpy as np

from railcap_core.studies.forecast.arrays import (
    YEAR,
    Flags,
    Floats,
    by_year,
    divided,
    filled,
    moving_mean,
    quantile,
)

# What a year's ratio weighs for each year that it lies away. The best predictor is taken.
_DISCOUNT_FACTORS = np.array([0.5, 0.7, 0.85, 1.0])
# A month with less of the mean traffic than this says nothing about the level.
_IDLE_INDEX = 0.1
# In multiples of the deviation that four months in five stay within.
_STRAY_RATIO = 2.5
_FEW_REPEATS = 7


@dataclass(frozen=True)
class Season:
    """``ahead`` holds the indexes of the twelve months that follow the series.

    ``leverage`` is the share that a month has in its own index: by that much the past looks
    easier to forecast than the future will be.
    """

    indexes: Floats
    ahead: Floats
    leverage: float

    def adjust(self, values: Floats) -> Floats:
        return divided(values, np.where(self.indexes < _IDLE_INDEX, 0, self.indexes))


def rough_season(values: Floats) -> Season:
    """Each month's median ratio, which closures and steps disturb little."""
    count = len(values)
    if count < 2 * YEAR:
        return _no_season(count)
    medians = np.nan_to_num(_medians(_ratios(values, filled(values))), nan=1.0)
    return Season(np.resize(medians[::-1], count)[::-1], medians, 0.0)


def find_season(values: Floats) -> Season:
    """Of a series without stray months and steps."""
    count = len(values)
    none = _no_season(count)
    if count < YEAR:
        return none
    ratios = _ratios(values, _bridged(values))
    known = ~np.isnan(ratios)
    if known.sum() < YEAR / 2:
        return none
    ratios = np.where(known, _winsorised(ratios), 0)
    weights, noise = _best_weights(ratios, known)
    totals = weights.sum(axis=1)
    raw = divided((weights * ratios).sum(axis=1), totals, 1.0)
    variance_factor = float(divided((weights[-1] ** 2).sum(axis=0), totals[-1] ** 2, 1.0).mean())
    seasonal_variance = float(((raw[-1] - raw[-1].mean()) ** 2).sum()) / (YEAR - 1)
    repeats = int(known.sum() - known.any(axis=0).sum())
    if repeats < _FEW_REPEATS:
        # Until months repeat, nothing tells season from noise, so half of the variance is noise.
        evidence = max(repeats - 1, 0)  # one repeat went into the trend
        noise = (evidence * noise + seasonal_variance / 2) / (evidence + 1)
    shrinkage = (
        max(0.0, 1 - noise * variance_factor / seasonal_variance) if seasonal_variance else 0.0
    )
    indexes = 1 + shrinkage * (divided(raw, raw.mean(axis=1, keepdims=True), 1.0) - 1)
    leverage = shrinkage * float(divided(np.ones_like(totals), totals)[known].mean())
    season = Season(indexes.ravel()[-count:], indexes[-1], leverage)
    return none if np.isnan(season.adjust(values)).all() else season


def _no_season(count: int) -> Season:
    return Season(np.ones(count), np.ones(YEAR), 0.0)


def _bridged(values: Floats) -> Floats:
    gaps = np.isnan(values)
    if not gaps.any():
        return values
    rough = rough_season(values)
    adjusted = rough.adjust(values)
    if np.isnan(adjusted).all():
        return filled(values)
    return np.where(gaps, filled(adjusted) * rough.indexes, values)


def _ratios(values: Floats, bridged: Floats) -> Floats:
    """To the trend, in rows of twelve months that end with the last."""
    return by_year(divided(values, _trend(bridged)))


def _medians(ratios: Floats) -> Floats:
    counts = (~np.isnan(ratios)).sum(axis=0)
    ordered, months = np.sort(ratios, axis=0), np.arange(YEAR)
    return np.asarray(ordered[(counts - 1) // 2, months] + ordered[counts // 2, months]) / 2


def _trend(values: Floats) -> Floats:
    """The centred 12-month mean. Each end is continued by its neighbouring year and its growth."""
    half = YEAR // 2
    changes = values[YEAR:] - values[:-YEAR]
    before = values[half:YEAR] - quantile(changes[:half], 0.5)
    after = values[-YEAR:-half] + quantile(changes[-half:], 0.5)
    continued = np.maximum(np.concatenate((before, values, after)), 0)
    return moving_mean(moving_mean(continued, YEAR), 2)


def _winsorised(ratios: Floats) -> Floats:
    """Ratios far from their month's median are drawn in, so that a closure is not a season."""
    counts, median = (~np.isnan(ratios)).sum(axis=0), _medians(ratios)
    reach = _STRAY_RATIO * quantile(np.abs(ratios - median).ravel(), 0.8)
    return np.where(counts > 2, np.clip(ratios, median - reach, median + reach), ratios)


def _best_weights(ratios: Floats, known: Flags) -> tuple[Floats, float]:
    """Weights by year served, year used and month; and the variance of one ratio.

    The discount factor is the one under which each year is best foretold by the others.
    """
    years = np.arange(len(ratios))
    apart = np.abs(years[:, None] - years)
    powers = np.cumprod(np.where(years > 0, _DISCOUNT_FACTORS[:, None], 1), axis=1)
    weights = powers[:, apart, None] * known
    others = weights * (apart > 0)[:, :, None]
    totals = others.sum(axis=2)
    testable = known & (totals[0] > 0)
    if not testable.any():
        return weights[-1], 0.0
    misses = (divided((others * ratios).sum(axis=2), totals) - ratios)[:, testable] ** 2
    best = len(_DISCOUNT_FACTORS) - 1 - int(np.argmin(misses.sum(axis=1)[::-1]))
    variance_factor = divided((others[best] ** 2).sum(axis=1), totals[best] ** 2)[testable]
    return weights[best], float((misses[best] / (1 + variance_factor)).mean())
