"""Issued forecasts against the years that have ended."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from railcap_core.model.tables.spec import Row
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK, TONNES_PER_MT
from railcap_core.studies.forecast.actuals import Actuals
from railcap_core.studies.forecast.backtest import share_pct, weighted_error_pct
from railcap_core.studies.forecast.baseline import Baseline
from railcap_core.studies.forecast.issues import Cells, Figure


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
) -> list[Cells]:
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
        shared = {
            "actual_mt": actual_mt,
            "horizon_years": year - first.demand.issued_on.year,
            "hindsight": hindsight,
            "baseline_mt": estimate.net_t / TONNES_PER_MT if estimate else None,
            **_range_cells(variants, actual_mt),
        }
        made_up = actuals[first.direction].calendar_years[year].illustrative
        rows += [
            _score(figure, figure.expected_mt, shared, made_up)
            for figure in variants
            if figure.expected_mt is not None
        ]
    return rows


def summary_rows(scores: Iterable[Row], names: Sequence[str]) -> list[Cells]:
    """The scores taken together by those columns. Figures issued after their year do not count."""
    groups: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for score in scores:
        if not score["hindsight"]:
            groups[tuple(score[name] for name in names)].append(score)
    return [
        {**dict(zip(names, key, strict=True)), **_summary(group)}
        for key, group in sorted(groups.items())
    ]


def _by_issue_and_year(figures: Iterable[Figure]) -> list[list[Figure]]:
    groups = defaultdict(list)
    for figure in figures:
        demand = figure.demand
        groups[demand.forecast, demand.issued_on, demand.year, figure.direction].append(figure)
    return list(groups.values())


def _score(figure: Figure, forecast_mt: float, shared: Cells, made_up: bool) -> Cells:
    actual_mt, baseline_mt = shared["actual_mt"], shared["baseline_mt"]
    start = figure.start if figure.demand.basis == "additional" else None
    miss_mt = forecast_mt - actual_mt
    return {
        **figure.key,
        **shared,
        "forecast_mt": forecast_mt,
        "error_mt": miss_mt,
        "error_pct": error_pct(forecast_mt, actual_mt),
        "baseline_error_pct": error_pct(baseline_mt, actual_mt),
        "skill_pct": (
            None if baseline_mt is None else skill_pct(abs(miss_mt), abs(baseline_mt - actual_mt))
        ),
        "direction": figure.direction,
        "basis": figure.demand.basis,
        "stated_mt": figure.demand.forecast_mt,
        "start_mt": start.flow.total_mt if start else None,
        "start_months": start.months if start else None,
        "latest_issue": figure.demand.latest_issue,
        "illustrative": made_up or figure.demand.illustrative or bool(start and start.illustrative),
    }


def _range_cells(variants: Sequence[Figure], actual_mt: float) -> Cells:
    """The variants called low and high or, under other names, the least and the greatest."""
    expected = [
        (figure.demand.variant.casefold(), figure.expected_mt)
        for figure in variants
        if figure.expected_mt is not None
    ]
    named = [mt for name, mt in expected if name in ("low", "high")]
    ends = named if len(named) > 1 else [mt for _, mt in expected]
    if len(ends) < 2:
        return {"within_range": None}
    within = min(ends) - ROUNDING_SLACK <= actual_mt <= max(ends) + ROUNDING_SLACK
    return {"low_mt": min(ends), "high_mt": max(ends), "within_range": within}


def _summary(scores: Sequence[Row]) -> Cells:
    forecasts, actuals = ([each[name] for each in scores] for name in ("forecast_mt", "actual_mt"))
    ranged = [each["within_range"] for each in scores if each["within_range"] is not None]
    rivalled = [each for each in scores if each["baseline_mt"] is not None]
    baseline_miss = math.fsum(abs(each["baseline_mt"] - each["actual_mt"]) for each in rivalled)
    return {
        "scores": len(scores),
        "bias_pct": error_pct(math.fsum(forecasts), math.fsum(actuals)),
        "abs_error_pct": weighted_error_pct(forecasts, actuals),
        "ranges": len(ranged),
        "ranges_held": sum(ranged),
        "baseline_scores": len(rivalled),
        "baseline_abs_error_pct": share_pct(
            baseline_miss, math.fsum(each["actual_mt"] for each in rivalled)
        ),
        "skill_pct": skill_pct(
            math.fsum(abs(each["error_mt"]) for each in rivalled), baseline_miss
        ),
        "illustrative": any(each["illustrative"] for each in scores),
    }
