"""The baseline's past forecasts beside what happened, and beside the seasonal naive forecast."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from railcap_core.common.months import add_months
from railcap_core.studies.forecast.arrays import YEAR
from railcap_core.studies.forecast.baseline import Baseline, Estimate, Series

ORIGINS = 8


@dataclass(frozen=True)
class BackTestMonth:
    """One month, forecast from an origin."""

    actual_t: float
    naive_t: float
    estimate: Estimate


@dataclass(frozen=True)
class Record:
    months: int
    error_pct: float | None
    naive_error_pct: float | None
    coverage_pct: float | None


def origins(series: Series) -> list[date]:
    """A year apart, back from the last month, each with a year of history before it.

    A history of under two years is tried on what follows its first year.
    """
    first, last = min(series), max(series)
    candidates = (add_months(last, -YEAR * back) for back in range(ORIGINS, 0, -1))
    earliest = add_months(first, YEAR - 1)
    yearly = [origin for origin in candidates if origin >= earliest]
    return yearly or ([earliest] if earliest < last else [])


def back_test(
    series: Series, baselines: Mapping[date, Baseline]
) -> dict[date, list[BackTestMonth]]:
    """By origin, those of the next twelve months that both forecasts can be tried on."""
    found = {}
    for origin in origins(series):
        found[origin] = [
            BackTestMonth(series[month], naive_t, estimate)
            for month, estimate in baselines[origin].months(add_months(origin, YEAR)).items()
            if month > origin and month in series
            if (naive_t := _seasonal_naive_t(series, month)) is not None
        ]
    return {origin: trials for origin, trials in found.items() if trials}


def record(trials: Sequence[BackTestMonth]) -> Record:
    actuals = [each.actual_t for each in trials]
    covered = sum(each.estimate.low_t <= each.actual_t <= each.estimate.high_t for each in trials)
    return Record(
        len(trials),
        weighted_error_pct([each.estimate.net_t for each in trials], actuals),
        weighted_error_pct([each.naive_t for each in trials], actuals),
        share_pct(covered, len(trials)),
    )


def weighted_error_pct(forecasts: Sequence[float], actuals: Sequence[float]) -> float | None:
    """The sum of the misses, whatever their sign, over the sum of the actuals.

    >>> weighted_error_pct([110, 270], [100, 300])
    10.0
    """
    misses = (abs(forecast - actual) for forecast, actual in zip(forecasts, actuals, strict=True))
    return share_pct(math.fsum(misses), math.fsum(actuals))


def share_pct(part: float, whole: float) -> float | None:
    """
    >>> share_pct(1, 4), share_pct(1, 0)
    (25.0, None)
    """
    return 100 * part / whole if whole else None


def _seasonal_naive_t(series: Series, month: date) -> float | None:
    """The same month of the year before or, across a gap, of the year before that."""
    earlier = (series.get(add_months(month, -YEAR * back)) for back in (1, 2))
    return next((tonnes for tonnes in earlier if tonnes is not None), None)
