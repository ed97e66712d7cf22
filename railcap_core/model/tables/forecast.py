"""Result tables of the baseline, and of issued forecasts judged."""

from datetime import date
from typing import Annotated

from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.rows import ResultRow, column, result_table
from railcap_core.model.tables.spec import Kind

_FORECAST = column("The forecast.")
_VARIANT = column("Its variant.")
_YEAR = column("The calendar year.")
_DIRECTION = column("What the figures cover: both, even or odd.")
_BASIS = column("total, or additional to the traffic of its day.")
_STATED = column("The figure as issued.", MT)
_HORIZON = column("The year forecast less the year of the issue.")
_LATEST = column("Whether no later issue of the forecast exists.")
_ILLUSTRATIVE = column("Whether it rests on made-up figures.")


@result_table("yearly_traffic", key=("year",))
class YearlyTrafficRow(ResultRow):
    """Freight carried in each calendar year of the statistics."""

    year: Annotated[int, _YEAR]
    carried_mt: Annotated[
        float | None,
        column("Freight of the year; blank unless all twelve months are reported.", MT),
    ] = None
    annualised_mt: Annotated[
        float, column("Freight of the months that are reported, scaled to twelve.", MT)
    ]
    months: Annotated[int, column("Months that are reported.")]
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("baseline_forecast", key=("target_month",))
class BaselineForecastRow(ResultRow):
    """What the section's own statistics say of each month after the run's."""

    target_month: Annotated[date, column("The month forecast.", kind=Kind.MONTH)]
    net_t: Annotated[float, column("Freight expected, both directions.", "t")]
    low80_t: Annotated[float, column("Lower end of its 80 % interval.", "t")]
    high80_t: Annotated[float, column("Upper end of its 80 % interval.", "t")]
    months_ahead: Annotated[int, column("Months after the run's.")]
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("baseline_years", key=("year",))
class BaselineYearRow(ResultRow):
    """The baseline by calendar year, to the last year of any forecast and five years at least."""

    year: Annotated[int, _YEAR]
    baseline_mt: Annotated[
        float, column("Freight expected, with the months that are already reported.", MT)
    ]
    low80_mt: Annotated[
        float, column("Lower end of its 80 % interval; not the sum of the months' ends.", MT)
    ]
    high80_mt: Annotated[float, column("Upper end of its 80 % interval.", MT)]
    reported_months: Annotated[int, column("Months of the year that are already reported.")]
    illustrative: Annotated[bool, _ILLUSTRATIVE]


_MONTHS = column("Months tried in the back-test.")
_ERROR_PCT = column("The baseline's misses, whatever their sign, over the tonnes carried.", "%")
_NAIVE_ERROR_PCT = column("The same for repeating the month of the year before.", "%")
_COVERAGE_PCT = column("Months that fell within the 80 % interval.", "%")


@result_table("baseline_summary", key=())
class BaselineSummaryRow(ResultRow):
    """What each section's baseline rests on, and its whole back-test."""

    first_month: Annotated[date, column("The first month used.", kind=Kind.MONTH)]
    last_month: Annotated[date, column("The last month used.", kind=Kind.MONTH)]
    known_months: Annotated[int, column("Months between them that have statistics.")]
    months: Annotated[int, _MONTHS]
    error_pct: Annotated[float | None, _ERROR_PCT] = None
    naive_error_pct: Annotated[float | None, _NAIVE_ERROR_PCT] = None
    coverage_pct: Annotated[float | None, _COVERAGE_PCT] = None
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("baseline_backtest", key=("origin_month",))
class BaselineBacktestRow(ResultRow):
    """The baseline as of up to eight earlier months, a year apart, against the next twelve."""

    origin_month: Annotated[date, column("The last month that the baseline knew.", kind=Kind.MONTH)]
    months: Annotated[int, _MONTHS]
    error_pct: Annotated[float | None, _ERROR_PCT] = None
    naive_error_pct: Annotated[float | None, _NAIVE_ERROR_PCT] = None
    coverage_pct: Annotated[float | None, _COVERAGE_PCT] = None


@result_table("baseline_adjustments", key=("traffic_month", "adjustment"))
class BaselineAdjustmentRow(ResultRow):
    """Months that the baseline set aside, and steps in the traffic that it allowed for."""

    traffic_month: Annotated[date, column("The month of the traffic.", kind=Kind.MONTH)]
    adjustment: Annotated[str, column("stray (set aside) or step (first month of a new level).")]
    step_pct: Annotated[float | None, column("The size of a step.", "%")] = None


_ISSUED_ON = column("Its issue.")


@result_table("forecast_scores", key=("forecast", "issued_on", "variant", "year"))
class ForecastScoreRow(ResultRow):
    """Every issued figure against its year's actual, once all twelve months are reported."""

    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, _ISSUED_ON]
    variant: Annotated[str, _VARIANT]
    year: Annotated[int, _YEAR]
    forecast_mt: Annotated[
        float, column("All the traffic expected: for an addition, start_mt plus stated_mt.", MT)
    ]
    actual_mt: Annotated[float, column("Freight carried.", MT)]
    error_pct: Annotated[
        float | None,
        column("The miss over the actual; positive when the forecast was too high.", "%"),
    ] = None
    error_mt: Annotated[float, column("Forecast less actual.", MT)]
    horizon_years: Annotated[int, _HORIZON]
    low_mt: Annotated[
        float | None, column("The issue's low variant for the year, or else its least.", MT)
    ] = None
    high_mt: Annotated[float | None, column("Its high variant, or else its greatest.", MT)] = None
    within_range: Annotated[bool | None, column("Whether the actual fell between the two.")] = None
    baseline_mt: Annotated[
        float | None, column("The baseline from the months that had ended at the issue.", MT)
    ] = None
    baseline_error_pct: Annotated[
        float | None, column("Its miss over the actual; positive when too high.", "%")
    ] = None
    skill_pct: Annotated[
        float | None,
        column("Share of the baseline's miss avoided; negative is worse than it.", "%"),
    ] = None
    direction: Annotated[str, _DIRECTION]
    basis: Annotated[str, _BASIS]
    stated_mt: Annotated[float, _STATED]
    start_mt: Annotated[
        float | None, column("For an addition, the 12 months that had ended at the issue.", MT)
    ] = None
    start_months: Annotated[
        int | None, column("Of those, the months reported; fewer are scaled to a year.")
    ] = None
    hindsight: Annotated[bool, column("Whether the year had ended at the issue.")]
    latest_issue: Annotated[bool, _LATEST]
    illustrative: Annotated[bool, _ILLUSTRATIVE]


_SCORES = column("Figures scored, one for each issue and year.")
_BIAS_PCT = column("Their sum against the sum of the actuals; positive when too high.", "%")
_ABS_ERROR_PCT = column("Their misses, whatever their sign, over the sum of the actuals.", "%")
_RANGES = column("Those that came with a low and a high variant.")
_RANGES_HELD = column("Those whose actual fell between the two.")
_BASELINE_SCORES = column("Those for which a baseline of their day exists.")
_BASELINE_ABS_ERROR_PCT = column("The baseline's misses on those, over their actuals.", "%")
_SKILL_PCT = column("Share of the baseline's misses avoided; negative is worse than it.", "%")


@result_table("forecast_accuracy", key=("forecast", "variant"))
class ForecastAccuracyRow(ResultRow):
    """The scores of each variant over all its issues and years, without those made in hindsight."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, _VARIANT]
    scores: Annotated[int, _SCORES]
    bias_pct: Annotated[float | None, _BIAS_PCT] = None
    abs_error_pct: Annotated[float | None, _ABS_ERROR_PCT] = None
    ranges: Annotated[int, _RANGES]
    ranges_held: Annotated[int, _RANGES_HELD]
    baseline_scores: Annotated[int, _BASELINE_SCORES]
    baseline_abs_error_pct: Annotated[float | None, _BASELINE_ABS_ERROR_PCT] = None
    skill_pct: Annotated[float | None, _SKILL_PCT] = None
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("forecast_bias", key=("forecast", "variant", "horizon_years"))
class ForecastBiasRow(ResultRow):
    """The scores of each variant by how many years it looked ahead."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, _VARIANT]
    horizon_years: Annotated[int, _HORIZON]
    scores: Annotated[int, _SCORES]
    bias_pct: Annotated[float | None, _BIAS_PCT] = None
    abs_error_pct: Annotated[float | None, _ABS_ERROR_PCT] = None
    ranges: Annotated[int, _RANGES]
    ranges_held: Annotated[int, _RANGES_HELD]
    baseline_scores: Annotated[int, _BASELINE_SCORES]
    baseline_abs_error_pct: Annotated[float | None, _BASELINE_ABS_ERROR_PCT] = None
    skill_pct: Annotated[float | None, _SKILL_PCT] = None
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("forecast_revisions", key=("forecast", "issued_on", "variant", "year"))
class ForecastRevisionRow(ResultRow):
    """Each figure beside that of the last earlier issue for the same variant and year."""

    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, _ISSUED_ON]
    variant: Annotated[str, _VARIANT]
    year: Annotated[int, _YEAR]
    previous_issued_on: Annotated[date, column("The earlier issue.")]
    previous_mt: Annotated[float, column("Its figure.", MT)]
    forecast_mt: Annotated[float, column("This issue's figure.", MT)]
    revision_mt: Annotated[float, column("The change; positive is upwards.", MT)]
    revision_pct: Annotated[float | None, column("The change over the earlier figure.", "%")] = None
    basis: Annotated[str, column("additional where both figures are additions, else total.")]
    direction: Annotated[str, _DIRECTION]
    latest_issue: Annotated[bool, _LATEST]
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("forecast_growth", key=("forecast", "issued_on", "variant", "year"))
class ForecastGrowthRow(ResultRow):
    """The growth that every issued figure needs, against the section's history until its issue."""

    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, _ISSUED_ON]
    variant: Annotated[str, _VARIANT]
    year: Annotated[int, _YEAR]
    flagged: Annotated[
        bool | None,
        column("Whether it needs a faster rise or fall than any before; blank without history."),
    ] = None
    needed_pct: Annotated[
        float | None, column("Compound growth from start_mt to forecast_mt.", "%/year")
    ] = None
    fastest_pct: Annotated[
        float | None, column("The fastest growth over any history_years in a row.", "%/year")
    ] = None
    slowest_pct: Annotated[float | None, column("The slowest.", "%/year")] = None
    history_years: Annotated[
        int | None, column("As many years as it looks ahead, or half the history if fewer.")
    ] = None
    start_month: Annotated[
        date | None, column("The last month known: at the issue, else the run's.", kind=Kind.MONTH)
    ] = None
    start_mt: Annotated[float | None, column("Freight of the 12 months to start_month.", MT)] = None
    forecast_mt: Annotated[float | None, column("All the traffic expected.", MT)] = None
    direction: Annotated[str, _DIRECTION]
    basis: Annotated[str, _BASIS]
    stated_mt: Annotated[float, _STATED]
    latest_issue: Annotated[bool, _LATEST]
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("shortfall_years", key=("scenario", "forecast", "issued_on", "variant"))
class ShortfallYearRow(ResultRow):
    """The first year in which each issue and variant outgrows each scenario."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, _ISSUED_ON]
    variant: Annotated[str, _VARIANT]
    first_shortfall_year: Annotated[
        int | None,
        column(
            "The first year stated that does not fit, in all or in a direction; blank if all fit."
        ),
    ] = None
    latest_issue: Annotated[bool, _LATEST]
    last_fitting_year: Annotated[int | None, column("The last year stated before it.")] = None
    interpolated_year: Annotated[
        int | None, column("The first year short on a straight line between the two.")
    ] = None
    last_year: Annotated[int, column("The last year that the variant states.")]
    demand_mt: Annotated[
        float | None, column("The traffic expected in the first year of shortfall.", MT)
    ] = None
    shortfall_mt: Annotated[float | None, column("What cannot be carried in that year.", MT)] = None
    short_direction: Annotated[str | None, column("Where it falls short: both, even or odd.")] = (
        None
    )
    required_freight_pairs: Annotated[
        int | None, column("Freight pairs needed in that year.", "pairs/day")
    ] = None
    required_pairs: Annotated[
        int | None, column("Throughput needed then, at the fill limit.", "pairs/day")
    ] = None
    illustrative: Annotated[bool, column("Whether the forecast is made up.")]


_CARRYING_MT = column("Carrying capacity, both directions together.", MT)
_LIMIT_MT = column("The traffic at which the first direction is full; else carrying_mt.", MT)
_CHANCE_PCT = column("The chance that the year's traffic is above limit_mt.", "%")


@result_table("capacity_risk", key=("scenario", "year"))
class CapacityRiskRow(ResultRow):
    """The chance of exceeding each scenario's capacity in each year, if traffic goes on as in
    the statistics. It knows of no new flow.
    """

    scenario: Annotated[str, SCENARIO]
    year: Annotated[int, _YEAR]
    baseline_mt: Annotated[float, column("The baseline of the year.", MT)]
    carrying_mt: Annotated[float, _CARRYING_MT]
    limit_mt: Annotated[float, _LIMIT_MT]
    chance_pct: Annotated[float, _CHANCE_PCT]
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("forecast_risk", key=("scenario", "forecast", "issued_on", "variant", "year"))
class ForecastRiskRow(ResultRow):
    """The chance of exceeding each scenario's capacity, if a variant of a latest issue is right
    on average and traffic strays from it as far as from the baseline.
    """

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, _ISSUED_ON]
    variant: Annotated[str, _VARIANT]
    year: Annotated[int, _YEAR]
    demand_mt: Annotated[
        float, column("All the traffic expected; an addition stands on today's traffic.", MT)
    ]
    carrying_mt: Annotated[float, _CARRYING_MT]
    limit_mt: Annotated[float, _LIMIT_MT]
    chance_pct: Annotated[float, _CHANCE_PCT]
    illustrative: Annotated[bool, _ILLUSTRATIVE]
    grown_demand_mt: Annotated[
        float | None, column("For an addition, the year's baseline plus the addition.", MT)
    ] = None
    grown_chance_pct: Annotated[
        float | None, column("The chance that this demand exceeds the capacity.", "%")
    ] = None


RESULTS = (
    YearlyTrafficRow,
    BaselineForecastRow,
    BaselineYearRow,
    BaselineSummaryRow,
    BaselineBacktestRow,
    BaselineAdjustmentRow,
    ForecastScoreRow,
    ForecastAccuracyRow,
    ForecastBiasRow,
    ForecastRevisionRow,
    ForecastGrowthRow,
    ShortfallYearRow,
    CapacityRiskRow,
    ForecastRiskRow,
)
