"""Issued forecasts against the years that have ended."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from railcap_core.model.tables.forecast import (
    ForecastAccuracyRow,
    ForecastBiasRow,
    ForecastScoreRow,
)
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK, TONNES_PER_MT
from railcap_core.studies.forecast.actuals import Actuals
from railcap_core.studies.forecast.backtest import share_pct, weighted_error_pct
from railcap_core.studies.forecast.baseline import Baseline
from railcap_core.studies.forecast.issues import Figure


def error_pct(forecast: float | None, actual: float) -> float | None:
    """Positive when the forecast was too high.

    >>> error_pct(11, 10), error_pct(11, 0)
    (10.0, None)
    """
    return None if forecast is None else share_pct(forecast - actual, actual)


def skill_pct(miss: float, baseline_miss: float) -> float | None:
    """The share of the baseline's miss that the forecast avoided; negative where it did worse.

    >>> skill_pct(1, 4), skill_pct(6, 4)
    (75.0, -50.0)
    """
    return (
        share_pct(baseline_miss - miss, baseline_miss) if baseline_miss > ROUNDING_SLACK else None
    )


def score_rows(
    figures: Sequence[Figure],
    actuals: Mapping[str, Actuals],
    baselines: Mapping[str, Mapping[date, Baseline]],
) -> list[ForecastScoreRow]:
    """``baselines`` holds, by direction, the baseline as of each issue."""
    rows = []
    for variants in _by_issue_and_year(figures):
        first = variants[0]
        year = first.demand.year
        actual_mt = actuals[first.direction].year_mt(year)
        if actual_mt is None:
            continue
        hindsight = first.known_until >= date(year, 12, 1)
        baseline = None if hindsight else baselines[first.direction].get(first.known_until)
        estimate = baseline.years([year]).get(year) if baseline else None
        baseline_mt = estimate.net_t / TONNES_PER_MT if estimate else None
        low_mt, high_mt, within_range = _range(variants, actual_mt)
        made_up = actuals[first.direction].calendar_years[year].illustrative
        for figure in variants:
            demand, forecast_mt = figure.demand, figure.expected_mt
            if forecast_mt is None:
                continue
            start = figure.start if demand.basis == "additional" else None
            miss_mt = forecast_mt - actual_mt
            rows.append(
                ForecastScoreRow(
                    forecast=demand.forecast,
                    issued_on=demand.issued_on,
                    variant=demand.variant,
                    year=demand.year,
                    forecast_mt=forecast_mt,
                    actual_mt=actual_mt,
                    error_pct=error_pct(forecast_mt, actual_mt),
                    error_mt=miss_mt,
                    horizon_years=year - demand.issued_on.year,
                    low_mt=low_mt,
                    high_mt=high_mt,
                    within_range=within_range,
                    baseline_mt=baseline_mt,
                    baseline_error_pct=error_pct(baseline_mt, actual_mt),
                    skill_pct=None
                    if baseline_mt is None
                    else skill_pct(abs(miss_mt), abs(baseline_mt - actual_mt)),
                    direction=figure.direction,
                    basis=demand.basis,
                    stated_mt=demand.forecast_mt,
                    start_mt=start.flow.total_mt if start else None,
                    start_months=start.months if start else None,
                    hindsight=hindsight,
                    latest_issue=demand.latest_issue,
                    illustrative=made_up
                    or demand.illustrative
                    or bool(start and start.illustrative),
                )
            )
    return rows


def accuracy_rows(scores: Iterable[ForecastScoreRow]) -> list[ForecastAccuracyRow]:
    """The scores of each variant together. Figures issued after their year do not count."""
    groups = defaultdict(list)
    for score in scores:
        if not score.hindsight:
            groups[score.forecast, score.variant].append(score)
    return [_accuracy(groups[key]) for key in sorted(groups)]


def bias_rows(scores: Sequence[ForecastScoreRow]) -> list[ForecastBiasRow]:
    """The accuracy of each variant at each horizon."""
    rows = [
        ForecastBiasRow(
            forecast=row.forecast,
            variant=row.variant,
            horizon_years=horizon,
            scores=row.scores,
            bias_pct=row.bias_pct,
            abs_error_pct=row.abs_error_pct,
            ranges=row.ranges,
            ranges_held=row.ranges_held,
            baseline_scores=row.baseline_scores,
            baseline_abs_error_pct=row.baseline_abs_error_pct,
            skill_pct=row.skill_pct,
            illustrative=row.illustrative,
        )
        for horizon in {score.horizon_years for score in scores}
        for row in accuracy_rows(each for each in scores if each.horizon_years == horizon)
    ]
    return sorted(rows, key=lambda row: (row.forecast, row.variant, row.horizon_years))


def _by_issue_and_year(figures: Iterable[Figure]) -> list[list[Figure]]:
    groups = defaultdict(list)
    for figure in figures:
        demand = figure.demand
        groups[demand.forecast, demand.issued_on, demand.year, figure.direction].append(figure)
    return list(groups.values())


def _range(
    variants: Sequence[Figure], actual_mt: float
) -> tuple[float, float, bool] | tuple[None, None, None]:
    """The low end, the high end, and whether the actual fell between them.

    The ends are the variants called low and high or, under other names, the least and the greatest.
    """
    expected = [
        (figure.demand.variant.casefold(), figure.expected_mt)
        for figure in variants
        if figure.expected_mt is not None
    ]
    named = [mt for name, mt in expected if name in ("low", "high")]
    ends = named if len(named) > 1 else [mt for _, mt in expected]
    if len(ends) < 2:
        return None, None, None
    within = min(ends) - ROUNDING_SLACK <= actual_mt <= max(ends) + ROUNDING_SLACK
    return min(ends), max(ends), within


def _accuracy(scores: Sequence[ForecastScoreRow]) -> ForecastAccuracyRow:
    forecasts = [each.forecast_mt for each in scores]
    actuals = [each.actual_mt for each in scores]
    ranged = [each.within_range for each in scores if each.within_range is not None]
    compared = [each for each in scores if each.baseline_mt is not None]
    baseline_miss = math.fsum(
        abs(each.baseline_mt - each.actual_mt) for each in scores if each.baseline_mt is not None
    )
    return ForecastAccuracyRow(
        forecast=scores[0].forecast,
        variant=scores[0].variant,
        scores=len(scores),
        bias_pct=error_pct(math.fsum(forecasts), math.fsum(actuals)),
        abs_error_pct=weighted_error_pct(forecasts, actuals),
        ranges=len(ranged),
        ranges_held=sum(ranged),
        baseline_scores=len(compared),
        baseline_abs_error_pct=share_pct(
            baseline_miss, math.fsum(each.actual_mt for each in compared)
        ),
        skill_pct=skill_pct(math.fsum(abs(each.error_mt) for each in compared), baseline_miss),
        illustrative=any(each.illustrative for each in scores),
    )
