"""Result tables of the baseline, and of issued forecasts judged."""

from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.spec import Column, Kind, ResultTable


def _mt(name: str, meaning: str) -> Column:
    return Column(name, Kind.NUMBER, meaning, MT)


def _pct(name: str, meaning: str, unit: str = "%") -> Column:
    return Column(name, Kind.NUMBER, meaning, unit)


def _whole(name: str, meaning: str, unit: str = "") -> Column:
    return Column(name, Kind.INTEGER, meaning, unit)


_FORECAST = Column("forecast", Kind.TEXT, "The forecast.")
_VARIANT = Column("variant", Kind.TEXT, "Its variant.")
_ISSUE = (_FORECAST, Column("issued_on", Kind.DATE, "Its issue."), _VARIANT)
_YEAR = _whole("year", "The calendar year.")
_FIGURE_KEY = ("forecast", "issued_on", "variant", "year")
_DIRECTION = Column("direction", Kind.TEXT, "What the figures cover: both, even or odd.")
_BASIS = Column("basis", Kind.TEXT, "total, or additional to the traffic of its day.")
_STATED = _mt("stated_mt", "The figure as issued.")
_HORIZON = _whole("horizon_years", "The year forecast less the year of the issue.")
_LATEST = Column("latest_issue", Kind.BOOLEAN, "Whether no later issue of the forecast exists.")
_ILLUSTRATIVE = Column("illustrative", Kind.BOOLEAN, "Whether it rests on made-up figures.")
_BACK_TEST = (
    _whole("months", "Months tried in the back-test."),
    _pct("error_pct", "The baseline's misses, whatever their sign, over the tonnes carried."),
    _pct("naive_error_pct", "The same for repeating the month of the year before."),
    _pct("coverage_pct", "Months that fell within the 80 % interval."),
)
_RECORD = (
    _whole("scores", "Figures scored, one for each issue and year."),
    _pct("bias_pct", "Their sum against the sum of the actuals; positive when too high."),
    _pct("abs_error_pct", "Their misses, whatever their sign, over the sum of the actuals."),
    _whole("ranges", "Those that came with a low and a high variant."),
    _whole("ranges_held", "Those whose actual fell between the two."),
    _whole("baseline_scores", "Those for which a baseline of their day exists."),
    _pct("baseline_abs_error_pct", "The baseline's misses on those, over their actuals."),
    _pct("skill_pct", "Share of the baseline's misses avoided; negative is worse than it."),
    _ILLUSTRATIVE,
)
_RISK = (
    _mt("carrying_mt", "Carrying capacity, both directions together."),
    _mt("limit_mt", "The traffic at which the first direction is full; else carrying_mt."),
    _pct("chance_pct", "The chance that the year's traffic is above limit_mt."),
    _ILLUSTRATIVE,
)

YEARLY_TRAFFIC = ResultTable(
    "yearly_traffic",
    "Freight carried in each calendar year of the statistics.",
    ("year",),
    (
        _YEAR,
        _mt("carried_mt", "Freight of the year; blank unless all twelve months are reported."),
        _mt("annualised_mt", "Freight of the months that are reported, scaled to twelve."),
        _whole("months", "Months that are reported."),
        _ILLUSTRATIVE,
    ),
)

BASELINE_FORECAST = ResultTable(
    "baseline_forecast",
    "What the section's own statistics say of each month after the run's.",
    ("target_month",),
    (
        Column("target_month", Kind.MONTH, "The month forecast."),
        Column("net_t", Kind.NUMBER, "Freight expected, both directions.", "t"),
        Column("low80_t", Kind.NUMBER, "Lower end of its 80 % interval.", "t"),
        Column("high80_t", Kind.NUMBER, "Upper end of its 80 % interval.", "t"),
        _whole("months_ahead", "Months after the run's."),
        _ILLUSTRATIVE,
    ),
)

BASELINE_YEARS = ResultTable(
    "baseline_years",
    "The baseline by calendar year, to the last year of any forecast and five years at least.",
    ("year",),
    (
        _YEAR,
        _mt("baseline_mt", "Freight expected, with the months that are already reported."),
        _mt("low80_mt", "Lower end of its 80 % interval; not the sum of the months' ends."),
        _mt("high80_mt", "Upper end of its 80 % interval."),
        _whole("reported_months", "Months of the year that are already reported."),
        _ILLUSTRATIVE,
    ),
)

BASELINE_SUMMARY = ResultTable(
    "baseline_summary",
    "What each section's baseline rests on, and its whole back-test.",
    (),
    (
        Column("first_month", Kind.MONTH, "The first month used."),
        Column("last_month", Kind.MONTH, "The last month used."),
        _whole("known_months", "Months between them that have statistics."),
        *_BACK_TEST,
        _ILLUSTRATIVE,
    ),
)

BASELINE_BACKTEST = ResultTable(
    "baseline_backtest",
    "The baseline as of up to eight earlier months, a year apart, against the next twelve.",
    ("origin_month",),
    (Column("origin_month", Kind.MONTH, "The last month that the baseline knew."), *_BACK_TEST),
)

BASELINE_ADJUSTMENTS = ResultTable(
    "baseline_adjustments",
    "Months that the baseline set aside, and steps in the traffic that it allowed for.",
    ("traffic_month", "adjustment"),
    (
        Column("traffic_month", Kind.MONTH, "The month of the traffic."),
        Column("adjustment", Kind.TEXT, "stray (set aside) or step (first month of a new level)."),
        _pct("step_pct", "The size of a step."),
    ),
)

FORECAST_SCORES = ResultTable(
    "forecast_scores",
    "Every issued figure against its year's actual, once all twelve months are reported.",
    _FIGURE_KEY,
    (
        *_ISSUE,
        _YEAR,
        _mt("forecast_mt", "All the traffic expected: for an addition, start_mt plus stated_mt."),
        _mt("actual_mt", "Freight carried."),
        _pct("error_pct", "The miss over the actual; positive when the forecast was too high."),
        _mt("error_mt", "Forecast less actual."),
        _HORIZON,
        _mt("low_mt", "The issue's low variant for the year, or else its least."),
        _mt("high_mt", "Its high variant, or else its greatest."),
        Column("within_range", Kind.BOOLEAN, "Whether the actual fell between the two."),
        _mt("baseline_mt", "The baseline from the months that had ended at the issue."),
        _pct("baseline_error_pct", "Its miss over the actual; positive when too high."),
        _pct("skill_pct", "Share of the baseline's miss avoided; negative is worse than it."),
        _DIRECTION,
        _BASIS,
        _STATED,
        _mt("start_mt", "For an addition, the 12 months that had ended at the issue."),
        _whole("start_months", "Of those, the months reported; fewer are scaled to a year."),
        Column("hindsight", Kind.BOOLEAN, "Whether the year had ended at the issue."),
        _LATEST,
        _ILLUSTRATIVE,
    ),
)

FORECAST_ACCURACY = ResultTable(
    "forecast_accuracy",
    "The scores of each variant over all its issues and years, without those made in hindsight.",
    ("forecast", "variant"),
    (_FORECAST, _VARIANT, *_RECORD),
)

FORECAST_BIAS = ResultTable(
    "forecast_bias",
    "The scores of each variant by how many years it looked ahead.",
    ("forecast", "variant", "horizon_years"),
    (_FORECAST, _VARIANT, _HORIZON, *_RECORD),
)

FORECAST_REVISIONS = ResultTable(
    "forecast_revisions",
    "Each figure beside that of the last earlier issue for the same variant and year.",
    _FIGURE_KEY,
    (
        *_ISSUE,
        _YEAR,
        Column("previous_issued_on", Kind.DATE, "The earlier issue."),
        _mt("previous_mt", "Its figure."),
        _mt("forecast_mt", "This issue's figure."),
        _mt("revision_mt", "The change; positive is upwards."),
        _pct("revision_pct", "The change over the earlier figure."),
        Column("basis", Kind.TEXT, "additional where both figures are additions, else total."),
        _DIRECTION,
        _LATEST,
        _ILLUSTRATIVE,
    ),
)

FORECAST_GROWTH = ResultTable(
    "forecast_growth",
    "The growth that every issued figure needs, against the section's history until its issue.",
    _FIGURE_KEY,
    (
        *_ISSUE,
        _YEAR,
        Column(
            "flagged",
            Kind.BOOLEAN,
            "Whether it needs a faster rise or fall than any before; blank without history.",
        ),
        _pct("needed_pct", "Compound growth from start_mt to forecast_mt.", "%/year"),
        _pct("fastest_pct", "The fastest growth over any history_years in a row.", "%/year"),
        _pct("slowest_pct", "The slowest.", "%/year"),
        _whole("history_years", "As many years as it looks ahead, or half the history if fewer."),
        Column("start_month", Kind.MONTH, "The last month known: at the issue, else the run's."),
        _mt("start_mt", "Freight of the 12 months to start_month."),
        _mt("forecast_mt", "All the traffic expected."),
        _DIRECTION,
        _BASIS,
        _STATED,
        _LATEST,
        _ILLUSTRATIVE,
    ),
)

SHORTFALL_YEARS = ResultTable(
    "shortfall_years",
    "The first year in which each issue and variant outgrows each scenario.",
    ("scenario", "forecast", "issued_on", "variant"),
    (
        SCENARIO,
        *_ISSUE,
        _whole(
            "first_shortfall_year",
            "The first year stated that does not fit, in all or in a direction; blank if all fit.",
        ),
        _LATEST,
        _whole("last_fitting_year", "The last year stated before it."),
        _whole("interpolated_year", "The first year short on a straight line between the two."),
        _whole("last_year", "The last year that the variant states."),
        _mt("demand_mt", "The traffic expected in the first year of shortfall."),
        _mt("shortfall_mt", "What cannot be carried in that year."),
        Column("short_direction", Kind.TEXT, "Where it falls short: both, even or odd."),
        _whole("required_freight_pairs", "Freight pairs needed in that year.", "pairs/day"),
        _whole("required_pairs", "Throughput needed then, at the fill limit.", "pairs/day"),
        Column("illustrative", Kind.BOOLEAN, "Whether the forecast is made up."),
    ),
)

CAPACITY_RISK = ResultTable(
    "capacity_risk",
    "The chance of exceeding each scenario's capacity in each year, if traffic goes on as in the "
    "statistics. It knows of no new flow.",
    ("scenario", "year"),
    (SCENARIO, _YEAR, _mt("baseline_mt", "The baseline of the year."), *_RISK),
)

FORECAST_RISK = ResultTable(
    "forecast_risk",
    "The chance of exceeding each scenario's capacity, if a variant of a latest issue is right on "
    "average and traffic strays from it as far as from the baseline.",
    ("scenario", *_FIGURE_KEY),
    (
        SCENARIO,
        *_ISSUE,
        _YEAR,
        _mt("demand_mt", "All the traffic expected; an addition stands on today's traffic."),
        *_RISK,
        _mt("grown_demand_mt", "For an addition, the year's baseline plus the addition."),
        _pct("grown_chance_pct", "The chance of exceeding limit_mt with that demand."),
    ),
)

RESULTS = (
    YEARLY_TRAFFIC,
    BASELINE_FORECAST,
    BASELINE_YEARS,
    BASELINE_SUMMARY,
    BASELINE_BACKTEST,
    BASELINE_ADJUSTMENTS,
    FORECAST_SCORES,
    FORECAST_ACCURACY,
    FORECAST_BIAS,
    FORECAST_REVISIONS,
    FORECAST_GROWTH,
    SHORTFALL_YEARS,
    CAPACITY_RISK,
    FORECAST_RISK,
)
