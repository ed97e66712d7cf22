"""The baseline: what a section's own statistics say of the months and years after a month."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np

from railcap_core.common.months import add_months, days_in, months_between
from railcap_core.studies.forecast.arrays import YEAR, Floats, filled
from railcap_core.studies.forecast.cleaning import Cleaned, clean
from railcap_core.studies.forecast.season import Season, find_season
from railcap_core.studies.forecast.smoothing import Smoothed, smooth
from railcap_core.studies.forecast.spread import Spread, find_spread

Series = Mapping[date, float]  # tonnes by month; a month without statistics is left out

_LONGEST_HISTORY = 20 * YEAR


@dataclass(frozen=True)
class Estimate:
    """Tonnes, with the half-width of their 80 % interval."""

    net_t: float
    margin_t: float

    @property
    def low_t(self) -> float:
        return _rounded(max(0.0, self.net_t - self.margin_t))

    @property
    def high_t(self) -> float:
        return _rounded(self.net_t + self.margin_t)


@dataclass(frozen=True)
class History:
    """The months up to an origin, from the first with traffic to the last with statistics."""

    first: date
    tonnes: Floats
    by_days: bool
    cleaned: Cleaned  # in tonnes a day where by_days
    season: Season

    @property
    def last(self) -> date:
        return add_months(self.first, len(self.tonnes) - 1)

    @property
    def known_months(self) -> int:
        return int((~np.isnan(self.tonnes)).sum())

    @property
    def stray_months(self) -> list[date]:
        strays = np.isnan(self.cleaned.usual) & ~np.isnan(self.tonnes)
        return [add_months(self.first, int(index)) for index in np.flatnonzero(strays)]

    @property
    def steps(self) -> dict[date, float]:
        """The months in which traffic moved to a new level, and by what factor."""
        return {add_months(self.first, at): factor for at, factor in self.cleaned.steps.items()}

    def lengths(self, ahead: int = 0) -> Floats:
        """What each month's figure was divided by, and so for some months after."""
        count = len(self.tonnes) + ahead
        return _days(self.first, count) if self.by_days else np.ones(count)


@dataclass(frozen=True)
class Baseline:
    history: History
    smoothed: Smoothed
    spread: Spread

    def months(self, until: date) -> dict[date, Estimate]:
        """Every month after the history, up to the one given."""
        count = months_between(self.history.last, until)
        if count < 1:
            return {}
        factors = self._factors(count)[-count:]
        tonnes = np.maximum(self.smoothed.ahead(count), 0) * factors
        margins = self.spread.of_months(self.smoothed.impulse_response(count)) * factors
        last = self.history.last
        return {
            add_months(last, step): Estimate(_rounded(net_t), _rounded(margin_t))
            for step, (net_t, margin_t) in enumerate(zip(tonnes, margins, strict=True), 1)
        }

    def years(self, years: Iterable[int]) -> dict[int, Estimate]:
        """Calendar years: their known months as reported, and the others estimated.

        A year that began before the history did is left out.
        """
        history, past = self.history, len(self.history.tonnes)
        starts = {year: months_between(history.first, date(year, 1, 1)) for year in years}
        count = max(1, max(starts.values(), default=0) + YEAR - past)
        factors, impulse_response = self._factors(count), self.smoothed.impulse_response(count)
        as_it_was = filled(self.smoothed.values) / history.cleaned.lifts
        levels = np.concatenate((as_it_was, self.smoothed.ahead(count)))
        tonnes = np.maximum(levels, 0) * factors
        gaps = np.isnan(history.tonnes)
        tonnes[:past] = np.where(gaps, tonnes[:past], history.tonnes)
        found = {}
        for year, start in starts.items():
            if start < 0:
                continue
            end = start + YEAR
            margins = (self.spread.innovation * factors[:past] * gaps)[start:end].tolist()
            if len(coming := factors[max(start, past) : end]):
                mean = self.spread.of_mean(impulse_response[: end - past], len(coming))
                margins.append(mean * float(coming.sum()))
            found[year] = Estimate(
                _rounded(tonnes[start:end].sum()), _rounded(math.hypot(*margins))
            )
        return found

    def _factors(self, ahead: int) -> Floats:
        """From the adjusted series to tonnes, for the history and the months after it."""
        season = self.history.season
        indexes = np.concatenate((season.indexes, np.resize(season.ahead, ahead)))
        return indexes * self.history.lengths(ahead)


def fit_baselines(series: Series, origins: Iterable[date]) -> dict[date, Baseline]:
    """The baseline as of each month, from nothing later. One without statistics is left out."""
    if not series:
        return {}
    first, tonnes = _as_array(series)
    histories = {
        origin: _history(first, tonnes[: months_between(first, origin) + 1])
        for origin in sorted(set(origins))
        if origin >= first
    }
    if not histories:
        return {}
    all_smoothed = smooth([each.season.adjust(each.cleaned.usual) for each in histories.values()])
    baselines = {}
    for (origin, history), smoothed in zip(histories.items(), all_smoothed, strict=True):
        spread = find_spread(smoothed, history.cleaned, history.season)
        baselines[origin] = Baseline(history, smoothed, spread)
    return baselines


def steps_in(series: Series) -> dict[date, float]:
    """The steps that the baseline of the whole series finds, each with its factor."""
    return _history(*_as_array(series)).steps


def _as_array(series: Series) -> tuple[date, Floats]:
    first = min(series)
    tonnes = np.full(months_between(first, max(series)) + 1, np.nan)
    tonnes[[months_between(first, month) for month in series]] = list(series.values())
    return first, tonnes


def _history(first: date, tonnes: Floats) -> History:
    known = np.flatnonzero(~np.isnan(tonnes))
    known = known[known > known[-1] - _LONGEST_HISTORY]
    carrying = known[tonnes[known] > 0]
    start = carrying[0] if carrying.size else known[0]  # zeros at first are a line not yet open
    first, tonnes = add_months(first, int(start)), tonnes[start : known[-1] + 1]
    daily = tonnes / _days(first, len(tonnes))
    by_days = _roughness(daily) < _roughness(tonnes)
    cleaned = clean(daily if by_days else tonnes)
    return History(first, tonnes, by_days, cleaned, find_season(cleaned.usual))


def _roughness(values: Floats) -> float:
    """How much a series jumps, from month to month and against the year before."""
    steps = np.diff(values) / (float(np.nanmean(values)) or 1.0)
    yearly = float(np.nansum(np.abs(steps[YEAR:] - steps[:-YEAR]))) if len(steps) > YEAR else 1.0
    return float(np.nansum(np.abs(steps))) * (yearly + 1e-9)


def _days(first: date, count: int) -> Floats:
    years = range(first.year, first.year + count // YEAR + 2)
    return np.concatenate([_days_of_year(year) for year in years])[first.month - 1 :][:count]


@cache
def _days_of_year(year: int) -> Floats:
    return np.array([float(days_in(date(year, month, 1))) for month in range(1, YEAR + 1)])


def _rounded(tonnes: float) -> float:
    """Without the noise of the last digits, so that a constant series stays constant."""
    return float(f"{tonnes:.10g}")
