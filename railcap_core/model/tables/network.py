"""Result tables of the second stage of a run, whose rows span sections."""

from datetime import date
from typing import Annotated

from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.rows import ResultRow, column, result_table
from railcap_core.model.tables.verdict import Verdict

_FORECAST = column("The forecast.")
_ISSUED_ON = column("Its issue.")
_VARIANT = column("Its variant.")
_LATEST_ISSUE = column("Whether no section judged has a later issue of the forecast.")
_ILLUSTRATIVE = column("Whether the forecast is made up.")


@result_table("corridor_reserve", key=("scenario", "forecast", "issued_on", "variant", "year"))
class CorridorReserveRow(ResultRow):
    """The weakest section of each forecast that names several, in each scenario and year."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, _ISSUED_ON]
    variant: Annotated[str, _VARIANT]
    year: Annotated[int, column("The year forecast.")]
    weakest_section: Annotated[
        str | None,
        column("Of the sections judged, the one with the worst verdict and least reserve."),
    ]
    demand_mt: Annotated[float | None, column("All the traffic expected on it.", MT)]
    carrying_mt: Annotated[float | None, column("Its carrying capacity.", MT)]
    reserve_mt: Annotated[float | None, column("Its reserve; negative is a shortfall.", MT)]
    reserve_even_mt: Annotated[float | None, column("Its reserve for even trains, if known.", MT)]
    reserve_odd_mt: Annotated[float | None, column("Its reserve for odd trains, if known.", MT)]
    required_freight_pairs: Annotated[int | None, column("Freight pairs it needs.", "pairs/day")]
    required_pairs: Annotated[
        int | None, column("Throughput it needs at the fill limit.", "pairs/day")
    ]
    fits: Annotated[
        bool | None,
        column("Whether every section fits; blank if none is short but one is not judged."),
    ]
    sections: Annotated[int, column("Sections that the forecast names for the year.")]
    short_sections: Annotated[int, column("Those that do not fit.")]
    unjudged_sections: Annotated[int, column("Those whose reserve is not known.")]
    latest_issue: Annotated[bool | None, _LATEST_ISSUE]
    illustrative: Annotated[bool | None, _ILLUSTRATIVE]
    verdict: Annotated[
        Verdict | None,
        column("The worst of its sections' verdicts; blank for past years and issues."),
    ] = None


@result_table("corridor_shortfall", key=("scenario", "forecast", "issued_on", "variant"))
class CorridorShortfallRow(ResultRow):
    """The first year stated in which a corridor falls short, and where."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str, _FORECAST]
    issued_on: Annotated[date, _ISSUED_ON]
    variant: Annotated[str, _VARIANT]
    first_shortfall_year: Annotated[int | None, column("The first year that does not fit.")]
    weakest_section: Annotated[
        str | None, column("The weakest section in that year, or else in the last year judged.")
    ]
    last_year: Annotated[int, column("The last year stated.")]
    sections: Annotated[int, column("The most sections named in a year.")]
    unjudged_sections: Annotated[int, column("The most sections of unknown reserve in a year.")]
    latest_issue: Annotated[bool | None, _LATEST_ISSUE]
    illustrative: Annotated[bool | None, _ILLUSTRATIVE]


RESULTS = (CorridorReserveRow, CorridorShortfallRow)
