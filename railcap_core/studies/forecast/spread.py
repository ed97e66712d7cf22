"""How far the traffic may lie from the baseline."""

import math
from dataclasses import dataclass

import numpy as np

from railcap_core.studies.forecast.arrays import YEAR, Floats, fading, filled, weighted_quantile
from railcap_core.studies.forecast.cleaning import Cleaned
from railcap_core.studies.forecast.season import Season
from railcap_core.studies.forecast.smoothing import Smoothed

COVERAGE = 0.8
_FADING = 0.96  # a month: the last three years hold three quarters of the weight
# The margin of a single month of statistics. It fades fast as months are added.
_FIRST_MARGIN = 0.15
# Growth may stop or double: its own margin, as a share of it.
_GROWTH_MARGIN_SHARE = 0.5
# Like Student's t: by this many months' share a short history widens its margins.
_SPENT_MONTHS = 3
_MOST_LEVERAGE = 0.75
# A step may be undone: the margin is this share of it, and fades with each month that it lasts.
_STEP_MARGIN_SHARE = 0.5
_STEP_FADING = 0.8
_NORMAL_MARGIN = 1.2816  # standard deviations


@dataclass(frozen=True)
class Spread:
    """Margins are half-widths of 80 % intervals, in the units of the adjusted series.

    ``innovation`` is that of one month's news, ``growth`` that of the growth in a month, and
    ``level`` that of a fresh step, which may not last. ``strays`` is what stray months add to a
    month in a sum: they are too rare to show in one month's interval, but not in a year's.
    """

    innovation: float
    growth: float
    level: float = 0.0
    strays: float = 0.0

    def of_months(self, impulse_response: Floats) -> Floats:
        """The margins of 1, 2... months ahead."""
        steps = _unseen_steps(len(impulse_response))
        news = self.innovation**2 * np.cumsum(impulse_response**2)
        return np.sqrt(news + (self.growth * steps) ** 2 + self.level**2)

    def of_mean(self, impulse_response: Floats, months: int) -> float:
        """The margin of the mean of the last ``months`` of those, whose errors go together.

        >>> Spread(innovation=6, growth=0).of_mean(np.array([1.0, 0, 0, 0]), 4)
        3.0
        """
        summed = np.cumsum(impulse_response)
        reach = summed - np.concatenate((np.zeros(months), summed[:-months]))
        middle = float(_unseen_steps(len(impulse_response))[-months:].mean())
        news = self.innovation * math.sqrt(float((reach**2).sum())) / months
        return math.hypot(news, self.growth * middle, self.level, self.strays / math.sqrt(months))


def find_spread(smoothed: Smoothed, cleaned: Cleaned, season: Season) -> Spread:
    actual = season.adjust(cleaned.levelled)  # with its stray months, for those will come again
    count, scale = int((~np.isnan(actual)).sum()), float(smoothed.scale[-1])
    impulse_response = smoothed.impulse_response(YEAR)
    # The past was fitted, and the future will not be.
    leverage = min(season.leverage, _MOST_LEVERAGE)
    widening = math.sqrt((1 + leverage) / (1 - leverage)) * (1 + _SPENT_MONTHS / count)
    share = _past_margin(smoothed, actual, impulse_response) * widening
    innovation = math.hypot(share, _FIRST_MARGIN / count) * scale
    unknown_growth = innovation * float(impulse_response[1]) / math.sqrt(count)
    strays = np.nan_to_num(actual - filled(smoothed.values)) / smoothed.scale
    jumps = {at: 1 - 1 / factor for at, factor in cleaned.steps.items()}
    jumps[len(actual) - 1] = float(strays[-1])  # it may yet turn out to be a step
    fresh = max(abs(size) * _STEP_FADING ** (len(actual) - at) for at, size in jumps.items())
    return Spread(
        innovation,
        math.hypot(unknown_growth, _GROWTH_MARGIN_SHARE * smoothed.growth),
        _STEP_MARGIN_SHARE * fresh * scale,
        _NORMAL_MARGIN * math.sqrt(float((strays**2).sum()) / count) * scale,
    )


def _past_margin(smoothed: Smoothed, actual: Floats, impulse_response: Floats) -> float:
    """The innovation, as a share of the traffic, that would have held four in five of the method's
    own forecasts for 1 to 12 months ahead."""
    targets = np.arange(len(actual))[:, None] + np.arange(1, YEAR + 1)
    outcomes = np.concatenate((actual, np.full(YEAR, np.nan)))[targets]
    misses = np.abs(outcomes - smoothed.past_forecasts())
    misses /= smoothed.scale[:, None] * np.sqrt(np.cumsum(impulse_response**2))
    known = ~np.isnan(misses)
    if not known.any():
        return 0.0
    recency = fading(len(actual), _FADING)[targets[known]]
    return weighted_quantile(misses[known], recency, COVERAGE)


def chance_above(limit: float, expected: float, margin: float) -> float:
    """By a logistic distribution, since traffic has heavier tails than a normal one.

    >>> chance_above(10, 10, 2), round(chance_above(12, 10, 2), 9)
    (0.5, 0.1)
    """
    if not margin:
        return float(expected > limit)
    odds_at_margin = (1 + COVERAGE) / (1 - COVERAGE)
    return (1 - math.tanh(math.log(odds_at_margin) * (limit - expected) / margin / 2)) / 2


def _unseen_steps(months: int) -> Floats:
    """Months of doubtful growth. The past forecasts, half a year ahead on average, show some."""
    return np.maximum(np.arange(1.0, months + 1) - YEAR / 2, 0)
