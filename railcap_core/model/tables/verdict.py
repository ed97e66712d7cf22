"""Result tables of the verdict and the recommendation."""

from datetime import date
from typing import Annotated, Literal

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.rows import ResultRow, column, result_table

Verdict = Literal["fits", "tight", "unknown", "short"]
Horizon = Literal["today", "forecast"]
CheckName = Literal[
    "inputs", "capacity", "track_length", "fill_limit", "timetable", "growth", "network"
]
Advice = Literal[
    "none_needed", "watch", "timetable", "programme", "scenario", "none_enough", "unknown"
]

# From the best to the worst. What is not known may be short, so it is worse than tight.
VERDICTS: tuple[Verdict, ...] = ("fits", "tight", "unknown", "short")

_VERDICT = column("fits, tight, short or unknown.")
_HORIZON = column("today, or forecast: the hardest variant and year to come.")
_CAPACITY = column("Resulting capacity, of the direction if one is named.", MT)
_DEMAND = column("Traffic, of the direction if one is named.", MT)
_USED = column("Traffic over capacity.", "%")
_RESERVE = column("Capacity less traffic; negative is a shortfall.", MT)
_REASON = column("Why the verdict is what it is.")
_DIRECTION = column("The fuller direction, where directions are known.")
_FORECAST = column("The forecast.")
_VARIANT = column("Its variant.")
_YEAR = column("The year forecast.")
_ILLUSTRATIVE = column("Whether it rests on any made-up figure.")


@result_table("verdicts", key=("scenario", "horizon"))
class VerdictRow(ResultRow):
    """Whether traffic fits, today and in the forecasts. Every page and command shows this one."""

    scenario: Annotated[str, SCENARIO]
    horizon: Annotated[Horizon, _HORIZON]
    verdict: Annotated[Verdict, _VERDICT]
    capacity_mt: Annotated[float | None, _CAPACITY] = None
    demand_mt: Annotated[float | None, _DEMAND] = None
    used_pct: Annotated[float | None, _USED] = None
    reserve_mt: Annotated[float | None, _RESERVE] = None
    reason: Annotated[Message, _REASON]
    direction: Annotated[Direction | None, _DIRECTION] = None
    forecast: Annotated[str | None, _FORECAST] = None
    variant: Annotated[str | None, _VARIANT] = None
    year: Annotated[int | None, _YEAR] = None
    first_short_year: Annotated[int | None, column("The first year stated that is short.")] = None
    freight_pairs_needed: Annotated[
        int | None, column("Whole freight pairs that the traffic needs.", "pairs/day")
    ] = None
    timetable_pairs: Annotated[
        float | None,
        column("Freight pairs of the best timetable, allowing for failures.", "pairs/day"),
    ] = None
    timetable_mt: Annotated[
        float | None, column("What those carry, of the direction if one is named.", MT)
    ] = None
    timetable_most_pairs: Annotated[
        float | None,
        column(
            "Freight pairs that no timetable exceeds, if below the resulting capacity.", "pairs/day"
        ),
    ] = None
    timetable_most_mt: Annotated[
        float | None, column("What those carry in both directions together.", MT)
    ] = None
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("verdict_checks", key=("scenario", "horizon", "position"))
class VerdictCheckRow(ResultRow):
    """The checks behind each verdict. unjudged_limits has the limits that it could not count."""

    scenario: Annotated[str, SCENARIO]
    horizon: Annotated[Horizon, _HORIZON]
    position: Annotated[int, column("Its place among the checks, from 1.")]
    check_name: Annotated[
        CheckName,
        column("inputs, capacity, track_length, fill_limit, timetable, growth or network."),
    ]
    holds: Annotated[bool | None, column("Blank where the check could not be made.")] = None
    reason: Annotated[Message, column("What it found.")]


@result_table("forecast_verdicts", key=("scenario", "forecast", "variant", "year"))
class ForecastVerdictRow(ResultRow):
    """The verdict on each coming year of each variant of the forecasts' latest issues."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, column("Its issue.")]
    variant: Annotated[str, _VARIANT]
    year: Annotated[int, _YEAR]
    verdict: Annotated[Verdict, _VERDICT]
    capacity_mt: Annotated[float | None, _CAPACITY] = None
    demand_mt: Annotated[float | None, _DEMAND] = None
    used_pct: Annotated[float | None, _USED] = None
    reserve_mt: Annotated[float | None, _RESERVE] = None
    reason: Annotated[Message, _REASON]
    direction: Annotated[Direction | None, _DIRECTION] = None
    illustrative: Annotated[bool, _ILLUSTRATIVE]


@result_table("recommendations", key=())
class RecommendationRow(ResultRow):
    """The one thing to decide for each section."""

    advice: Annotated[
        Advice,
        column("none_needed, watch, timetable, programme, scenario, none_enough or unknown."),
    ]
    decision: Annotated[Message, column("What to do, in a sentence or two.")]
    reason: Annotated[Message | None, column("Why this and no other, and what it leaves.")] = None
    scenario: Annotated[str | None, column("The scenario recommended, where it is one.")] = None
    forecast: Annotated[str | None, column("The forecast of the programme in upgrade_plans.")] = (
        None
    )
    variant: Annotated[str | None, column("Its variant.")] = None
    cost: Annotated[float | None, column("The programme's cost, not discounted.")] = None
    currency: Annotated[str | None, column("Its currency.")] = None
    start_year: Annotated[int | None, column("The year in which work must start.")] = None
    needed_year: Annotated[int | None, column("The first year in which the cure must serve.")] = (
        None
    )
    carrying_mt: Annotated[float | None, column("Resulting capacity with the cure.", MT)] = None
    verdict_after: Annotated[Verdict | None, column("The verdict with the cure.")] = None
    illustrative: Annotated[bool, _ILLUSTRATIVE]
    passed_over: Annotated[
        Message | None, column("Why scenarios that seem enough are not the cure.")
    ] = None


RESULTS = (VerdictRow, VerdictCheckRow, ForecastVerdictRow, RecommendationRow)
