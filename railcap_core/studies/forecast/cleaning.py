"""Finds what a monthly series will not repeat: closures, stray months and steps to a new level."""

from dataclasses import dataclass

import numpy as np

from railcap_core.studies.forecast.arrays import YEAR, Flags, Floats, by_year, divided, quantile
from railcap_core.studies.forecast.season import rough_season

# In multiples of the change that four months in five stay within.
_STRAY_MULTIPLE = 5.0
_STEP_MULTIPLE = 3.0
_LEAST_CHANGE = 0.15
# What happens more often than this is how the traffic runs, and stays in.
_RARE = 0.07
_STEP_MONTHS = 6


@dataclass(frozen=True)
class Cleaned:
    """``levelled`` is the series times ``lifts``, which bring the months before each step to the
    latest level. ``usual`` is that with gaps for its stray months. ``steps`` holds each step's
    factor by its first month."""

    levelled: Floats
    usual: Floats
    lifts: Floats
    steps: dict[int, float]


def clean(values: Floats) -> Cleaned:
    """
    >>> cleaned = clean(np.array([50.0] * 20 + [0] + [50] * 9 + [100] * 4))
    >>> cleaned.steps, np.flatnonzero(cleaned.usual != 100).tolist()
    ({30: 2.0}, [20])
    """
    usual = np.where(_closures(values), np.nan, values)
    adjusted = rough_season(usual).adjust(usual)
    strays = _strays(adjusted)
    usual[strays] = adjusted[strays] = np.nan
    # In less than two years, a step cannot be told from the season.
    steps = _steps(adjusted) if len(values) >= 2 * YEAR else {}
    lifts = np.ones(len(values))
    for at, factor in steps.items():
        lifts[:at] *= factor
    return Cleaned(values * lifts, usual * lifts, lifts, steps)


def _closures(values: Floats) -> Flags:
    """Months of no traffic that came to an end, and are not idle in other years as well."""
    zero = values == 0
    if not 0 < zero.sum() < (values > 0).sum():
        return np.zeros(len(values), dtype=bool)
    years = by_year(values)
    other_years = (~np.isnan(years)).sum(axis=0) - 1
    other_zeros = (years == 0).sum(axis=0) - 1
    idle = np.where(other_years > 0, 2 * other_zeros >= other_years, zero.sum() > 2)
    closed = zero & ~np.resize(idle[::-1], len(values))[::-1]
    closed &= np.cumsum((values > 0)[::-1])[::-1] > 0
    spells = int((closed[1:] & ~closed[:-1]).sum())
    return np.asarray(closed & _are_rare(spells, values))


def _strays(adjusted: Floats) -> Flags:
    """One or two months far off their neighbours. At the end, two in a row are a new level."""
    strays = np.zeros(len(adjusted), dtype=bool)
    at = np.flatnonzero(~np.isnan(adjusted))
    known = adjusted[at]
    if len(known) < YEAR:
        return strays
    first, last = quantile(known[:3], 0.5), quantile(known[-3:], 0.5)
    padded = np.concatenate(([first, first], known, [last, last]))
    around = np.sort([padded[start : start + len(known)] for start in range(5)], axis=0)[2]
    off = np.abs(divided(known, around, 1.0) - 1)
    strays[at] = off > max(_STRAY_MULTIPLE * quantile(off, 0.8), _LEAST_CHANGE)
    return strays & _are_rare(int(strays.sum()), adjusted)


def _steps(adjusted: Floats) -> dict[int, float]:
    """Sudden changes that the months on either side bear out."""
    at = np.flatnonzero(~np.isnan(adjusted))
    known = adjusted[at]
    if len(known) < YEAR:
        return {}
    changes = divided(np.abs(np.diff(known)), np.minimum(known[1:], known[:-1]))
    least = max(_STEP_MULTIPLE * quantile(changes, 0.8), _LEAST_CHANGE)
    edges = [0, *(np.flatnonzero(changes > least) + 1).tolist(), len(known)]
    edges = [each for each in edges if each != len(known) - 1]  # one month is no level
    steps = {}
    for start, edge, end in zip(edges, edges[1:], edges[2:], strict=False):
        before = quantile(known[start:edge][-_STEP_MONTHS:], 0.5)
        after = quantile(known[edge:end][:_STEP_MONTHS], 0.5)
        if abs(after - before) > least * min(before, after) > 0:
            steps[int(at[edge])] = after / before
    return steps


def _are_rare(count: int, values: Floats) -> bool:
    return count <= max(2, _RARE * int((~np.isnan(values)).sum()))
