"""A section's baseline, and its issued forecasts judged, as result rows."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from railcap_core.common.messages import Message
from railcap_core.common.months import months_between
from railcap_core.model.directions import BOTH, DIRECTIONS
from railcap_core.model.tables.capacity import ForecastReserveRow
from railcap_core.model.tables.forecast import (
    BaselineAdjustmentRow,
    BaselineBacktestRow,
    BaselineForecastRow,
    BaselineSummaryRow,
    BaselineYearRow,
    YearlyTrafficRow,
)
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.rows import ResultRow
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.capacity.traffic import Flow, MonthTraffic, monthly_traffic, year_traffic
from railcap_core.studies.demand.present import USUAL_DELAY_MONTHS
from railcap_core.studies.forecast import backtest, scoring, shortfall
from railcap_core.studies.forecast.actuals import Actuals, actuals_of
from railcap_core.studies.forecast.arrays import YEAR
from railcap_core.studies.forecast.baseline import Baseline, Estimate, fit_baselines
from railcap_core.studies.forecast.growth import growth_rows
from railcap_core.studies.forecast.issues import Figure, issued_figures, revisions
from railcap_core.studies.study import Study
from railcap_core.studies.verdict.section import grown_flow

LEAST_YEARS_AHEAD = 5


def calculate(study: Study) -> None:
    month = study.inputs.month
    stats = (row for row in study.inputs.rows(FreightStatRow) if row.month <= month)
    traffic = monthly_traffic(stats)
    actuals = {direction: actuals_of(traffic, direction) for direction in (BOTH, *DIRECTIONS)}
    figures = issued_figures(study.inputs.rows(ForecastRow), actuals)
    _add_rows(study, shortfall.shortfall_rows(study.results.rows(ForecastReserveRow)))
    _add_rows(study, revisions(figures))
    _add_rows(study, growth_rows(figures, actuals, month))
    _add_scores(study, figures, actuals)
    if Actuals(traffic).series:
        _add_baseline_and_risks(
            study, traffic, max((each.year for each in study.demands), default=0)
        )


def _add_rows(study: Study, rows: Iterable[ResultRow]) -> None:
    for row in rows:
        study.add(row)


def _add_baseline_and_risks(study: Study, traffic: Sequence[MonthTraffic], horizon: int) -> None:
    month, carried = study.inputs.month, Actuals(traffic)
    baselines = fit_baselines(carried.series, [month, *backtest.origins(carried.series)])
    baseline = baselines[month]
    last_year = max(horizon, month.year + LEAST_YEARS_AHEAD)
    first_year = month.year + (baseline.history.last == date(month.year, 12, 1))
    years = baseline.years(range(first_year, last_year + 1))
    _add_history(study, carried, baseline)
    _add_back_test(study, carried, baselines)
    _add_baseline(study, carried, baseline.months(date(last_year, 12, 1)), years)
    _warn_of_history(study, baseline)
    capacities, reserves = (
        study.results.rows(ResultingCapacityRow),
        study.results.rows(ForecastReserveRow),
    )
    latest = year_traffic(traffic, baseline.history.last)
    today = study.present or latest
    flow, made_up = today.flow if today else Flow(0), carried.illustrative
    flows = {
        (each.forecast, each.variant, each.year): (each.flow, grown_flow(study, each))
        for each in study.demands
        if each.latest_issue
    }
    _add_rows(study, shortfall.baseline_risk_rows(capacities, years, flow, illustrative=made_up))
    _add_rows(
        study,
        shortfall.forecast_risk_rows(study.resulting, years, reserves, flows, illustrative=made_up),
    )


def _add_history(study: Study, carried: Actuals, baseline: Baseline) -> None:
    for year, months in carried.calendar_years.items():
        study.add(
            YearlyTrafficRow(
                year=year,
                carried_mt=carried.year_mt(year),
                annualised_mt=months.flow.total_mt,
                months=months.months,
                illustrative=months.illustrative,
            )
        )
    for month in baseline.history.stray_months:
        study.add(BaselineAdjustmentRow(traffic_month=month, adjustment="stray"))
    for month, factor in baseline.history.steps.items():
        step_pct = 100 * (factor - 1)
        study.add(BaselineAdjustmentRow(traffic_month=month, adjustment="step", step_pct=step_pct))


def _add_back_test(study: Study, carried: Actuals, baselines: Mapping[date, Baseline]) -> None:
    trials = backtest.back_test(carried.series, baselines)
    for origin, months in trials.items():
        record = backtest.record(months)
        study.add(
            BaselineBacktestRow(
                origin_month=origin,
                months=record.months,
                error_pct=record.error_pct,
                naive_error_pct=record.naive_error_pct,
                coverage_pct=record.coverage_pct,
            )
        )
    history = baselines[study.inputs.month].history
    record = backtest.record([trial for months in trials.values() for trial in months])
    study.add(
        BaselineSummaryRow(
            first_month=history.first,
            last_month=history.last,
            known_months=history.known_months,
            illustrative=carried.illustrative,
            months=record.months,
            error_pct=record.error_pct,
            naive_error_pct=record.naive_error_pct,
            coverage_pct=record.coverage_pct,
        )
    )


def _add_baseline(
    study: Study, carried: Actuals, months: Mapping[date, Estimate], years: Mapping[int, Estimate]
) -> None:
    illustrative = carried.illustrative
    for month, estimate in months.items():
        if (ahead := months_between(study.inputs.month, month)) > 0:
            study.add(
                BaselineForecastRow(
                    target_month=month,
                    net_t=estimate.net_t,
                    low80_t=estimate.low_t,
                    high80_t=estimate.high_t,
                    months_ahead=ahead,
                    illustrative=illustrative,
                )
            )
    for year, estimate in years.items():
        study.add(
            BaselineYearRow(
                year=year,
                baseline_mt=estimate.net_t / TONNES_PER_MT,
                low80_mt=estimate.low_t / TONNES_PER_MT,
                high80_mt=estimate.high_t / TONNES_PER_MT,
                reported_months=carried.reported_months(year),
                illustrative=illustrative,
            )
        )


def _warn_of_history(study: Study, baseline: Baseline) -> None:
    history = baseline.history
    last = f"{history.last:%Y-%m}"
    if history.known_months < YEAR:
        message = Message("The baseline rests on less than a year, so it knows no season or trend.")
        study.warn("forecast", message)
    if months_between(history.last, study.inputs.month) > USUAL_DELAY_MONTHS:
        message = Message("The baseline rests on statistics that end in {month}.", month=last)
        study.warn("forecast", message)
    if history.last in history.stray_months:
        message = Message(
            "{month} lies far from the months before it. The baseline sets it aside until the "
            "next month bears it out.",
            month=last,
        )
        study.warn("forecast", message)


def _add_scores(study: Study, figures: Sequence[Figure], actuals: Mapping[str, Actuals]) -> None:
    ended = [each for each in figures if date(each.demand.year, 12, 1) <= study.inputs.month]
    due = [each for each in ended if actuals[each.direction].year_mt(each.demand.year) is not None]
    baselines = {
        direction: fit_baselines(
            carried.series, {each.known_until for each in due if each.direction == direction}
        )
        for direction, carried in actuals.items()
    }
    scores = scoring.score_rows(due, actuals, baselines)
    _add_rows(study, scores)
    _add_rows(study, scoring.accuracy_rows(scores))
    _add_rows(study, scoring.bias_rows(scores))
    _warn_of_unscored(study, ended, actuals)


def _warn_of_unscored(
    study: Study, ended: Iterable[Figure], actuals: Mapping[str, Actuals]
) -> None:
    lacking: dict[tuple[str, str], set[int]] = {}
    for figure in ended:
        demand = figure.demand
        if actuals[figure.direction].year_mt(demand.year) is None:
            lacking.setdefault((demand.forecast, figure.direction), set()).add(demand.year)
        elif figure.expected_mt is None:
            message = Message(
                "The issue of {forecast} of {day} is not scored: it adds to the traffic of its "
                "day, which {@freight_stats} lacks.",
                forecast=demand.forecast,
                day=demand.issued_on.isoformat(),
            )
            study.warn("forecast", message)
    for (forecast, direction), years in sorted(lacking.items()):
        message = Message(
            "{forecast} is not scored for {years}: {@freight_stats} lacks some of the twelve "
            "months (direction: {direction}).",
            forecast=forecast,
            years=", ".join(map(str, sorted(years))),
            direction=direction,
        )
        study.warn("forecast", message)
