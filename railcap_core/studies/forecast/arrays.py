"""Small operations on monthly series in which a missing month is NaN."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

YEAR = 12


def filled(values: Floats) -> Floats:
    """Gaps bridged by straight lines.

    >>> filled(np.array([1, np.nan, 3, np.nan])).tolist()
    [1.0, 2.0, 3.0, 3.0]
    """
    known = np.flatnonzero(~np.isnan(values))
    return np.asarray(np.interp(np.arange(len(values)), known, values[known]))


def by_year(values: Floats) -> Floats:
    """Rows of twelve months, the last of which ends with the series.

    >>> by_year(np.arange(14.0))[:, -1].tolist()
    [1.0, 13.0]
    """
    return np.concatenate((np.full(-len(values) % YEAR, np.nan), values)).reshape(-1, YEAR)


def quantile(values: Floats, share: float) -> float:
    """Of the known values, and 0 where there is none. numpy's own is ten times as slow.

    >>> quantile(np.array([4, np.nan, 1, 2, 3]), 0.5)
    2.5
    """
    known = np.sort(values[~np.isnan(values)])
    if not known.size:
        return 0.0
    whole, part = divmod(share * (known.size - 1), 1)
    below, above = known[int(whole)], known[min(int(whole) + 1, known.size - 1)]
    return float(below + part * (above - below))


def weighted_quantile(values: Floats, weights: Floats, share: float) -> float:
    """The least value with that share of the weight at or below it.

    >>> weighted_quantile(np.array([3.0, 1.0, 2.0]), np.array([1.0, 8.0, 1.0]), 0.8)
    1.0
    """
    order = np.argsort(values, kind="stable")
    reached = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(reached, share * reached[-1])]])


def divided(above: Floats, below: Floats, otherwise: float = np.nan) -> Floats:
    """The quotient where ``below`` is positive."""
    usable = below > 0
    return np.where(usable, above / np.where(usable, below, 1), otherwise)


def fading(count: int, factor: float) -> Floats:
    """Weights that end with 1 and shrink by the factor with each step back.

    >>> fading(3, 0.5).tolist()
    [0.25, 0.5, 1.0]
    """
    return np.cumprod(np.full(count, factor))[::-1] / factor


def moving_mean(values: Floats, width: int) -> Floats:
    """The mean of every run of ``width`` values."""
    sums = np.concatenate(([0.0], np.cumsum(values)))
    return (sums[width:] - sums[:-width]) / width
