"""Result tables of throughput, carrying capacity, utilisation and reserve."""

from datetime import date
from typing import Annotated

from railcap_core.model.tables.rows import ResultRow, column, result_table
from railcap_core.model.tables.spec import Kind

MT = "Mt/year"
SCENARIO = column("The scenario.")
BUSIEST_STRETCH = column(
    "Where routed flows differ along the section: its busiest stretch's, with the empties.", MT
)
_CARRYING = column("Carrying capacity, both directions together.", MT)


@result_table("section_stations", key=("scenario", "position"))
class SectionStationRow(ResultRow):
    """The stations of each scenario, in the even direction."""

    scenario: Annotated[str, SCENARIO]
    position: Annotated[int, column("Place in the even direction, from 1.")]
    station: Annotated[str, column("The station.")]
    code: Annotated[str | None, column("Its code.")] = None
    km: Annotated[float, column("Its position.", "km")]
    tracks: Annotated[int | None, column("Its tracks.")] = None
    track_length_m: Annotated[float | None, column("Their useful length.", "m")] = None
    kind: Annotated[str | None, column("station, loop, block_post or halt, where it is given.")] = (
        None
    )


_PAIRS = column("Throughput of a parallel graph.", "pairs/day")
_FREIGHT_PAIRS = column("Whole freight pairs left after removal.", "pairs/day")
_CARRYING_EVEN_MT = column("Carrying capacity of even trains.", MT)
_CARRYING_ODD_MT = column("Carrying capacity of odd trains.", MT)
_REMOVED_PAIRS = column("Paths taken by passenger and special freight trains.", "pairs/day")
_WEIGHT_EVEN_T = column("Mean gross weight of even freight trains.", "t")
_WEIGHT_ODD_T = column("Mean gross weight of odd freight trains.", "t")


@result_table("stretch_capacity", key=("scenario", "position"))
class StretchCapacityRow(ResultRow):
    """Throughput and carrying capacity of every stretch in every scenario."""

    scenario: Annotated[str, SCENARIO]
    from_station: Annotated[str, column("Where even trains enter the stretch.")]
    to_station: Annotated[str, column("Where they leave it.")]
    period_min: Annotated[
        float, column("Period of the graph for one pair; on double track, headway.", "min")
    ]
    pairs: Annotated[float, _PAIRS]
    freight_pairs: Annotated[int, _FREIGHT_PAIRS]
    carrying_mt: Annotated[float, _CARRYING]
    carrying_even_mt: Annotated[float, _CARRYING_EVEN_MT]
    carrying_odd_mt: Annotated[float, _CARRYING_ODD_MT]
    removed_pairs: Annotated[float, _REMOVED_PAIRS]
    weight_even_t: Annotated[float, _WEIGHT_EVEN_T]
    weight_odd_t: Annotated[float, _WEIGHT_ODD_T]
    position: Annotated[int, column("Place in the even direction, from 1.")]
    length_km: Annotated[float, column("Length.", "km")]
    tracks: Annotated[int, column("Main tracks.")]
    blocks: Annotated[int, column("Blocks.")]
    packet_share: Annotated[float, column("Share of trains in packets of two.")]
    running_even_min: Annotated[
        float | None, column("Running time of even freight trains.", "min")
    ] = None
    running_odd_min: Annotated[
        float | None, column("Running time of odd freight trains.", "min")
    ] = None
    intervals_min: Annotated[
        float | None, column("Station intervals, starts and stops in the period.", "min")
    ] = None
    headway_even_min: Annotated[
        float | None, column("Headway of even trains, where they follow.", "min")
    ] = None
    headway_odd_min: Annotated[
        float | None, column("Headway of odd trains, where they follow.", "min")
    ] = None
    mean_period_min: Annotated[float, column("Minutes for each pair, counting packets.", "min")]
    limiting: Annotated[bool, column("Whether this stretch limits the section.")]


@result_table("section_capacity", key=("scenario",))
class SectionCapacityRow(ResultRow):
    """The formula's capacity at the stated weights: that of the limiting stretch."""

    scenario: Annotated[str, SCENARIO]
    limiting_from: Annotated[str, column("Where even trains enter the limiting stretch.")]
    limiting_to: Annotated[str, column("Where they leave it.")]
    pairs: Annotated[float, _PAIRS]
    freight_pairs: Annotated[int, _FREIGHT_PAIRS]
    carrying_mt: Annotated[float, _CARRYING]
    carrying_even_mt: Annotated[float, _CARRYING_EVEN_MT]
    carrying_odd_mt: Annotated[float, _CARRYING_ODD_MT]
    removed_pairs: Annotated[float, _REMOVED_PAIRS]
    weight_even_t: Annotated[float, _WEIGHT_EVEN_T]
    weight_odd_t: Annotated[float, _WEIGHT_ODD_T]
    usable_min: Annotated[float, column("Minutes left by the window and by failures.", "min/day")]
    net_gross_ratio: Annotated[float, column("Net over gross weight.")]
    unevenness: Annotated[float, column("Busiest month over mean month.")]
    fill_limit: Annotated[float, column("Share of the throughput that may be planned for.")]
    length_km: Annotated[float, column("Length of the section.", "km")]
    based_on: Annotated[str | None, column("The scenario that this one starts from.")] = None
    own_rows: Annotated[bool, column("Whether the scenario itself has rows for this section.")]


@result_table("service_removal", key=("scenario", "train_class"))
class ServiceRemovalRow(ResultRow):
    """The freight paths that each class of train takes on the limiting stretch."""

    scenario: Annotated[str, SCENARIO]
    train_class: Annotated[str, column("The class of train.")]
    pairs: Annotated[float, column("Its pairs.", "pairs/day")]
    removal: Annotated[float, column("Freight paths that one of them takes.")]
    removed_pairs: Annotated[
        float, column("Freight pairs lost; a freight class keeps its own.", "pairs/day")
    ]


_RESERVE_MT = column("Carrying capacity less the traffic; negative is a shortfall.", MT)
_RESERVE_EVEN_MT = column("Reserve of even trains, where a direction is known.", MT)
_RESERVE_ODD_MT = column("Reserve of odd trains, where a direction is known.", MT)


@result_table("utilisation", key=())
class UtilisationRow(ResultRow):
    """How much of today's resulting capacity today's traffic uses."""

    carried_mt: Annotated[
        float, column("Today's traffic in a year, both directions; see basis.", MT)
    ]
    carrying_mt: Annotated[float | None, _CARRYING] = None
    utilisation_pct: Annotated[float | None, column("Carried over carrying capacity.", "%")] = None
    reserve_mt: Annotated[float | None, _RESERVE_MT] = None
    reserve_even_mt: Annotated[float | None, _RESERVE_EVEN_MT] = None
    reserve_odd_mt: Annotated[float | None, _RESERVE_ODD_MT] = None
    carried_even_mt: Annotated[
        float | None, column("Freight of even trains, where it is known.", MT)
    ] = None
    carried_odd_mt: Annotated[
        float | None, column("Freight of odd trains, where it is known.", MT)
    ] = None
    utilisation_even_pct: Annotated[
        float | None, column("Utilisation of the even direction.", "%")
    ] = None
    utilisation_odd_pct: Annotated[
        float | None, column("Utilisation of the odd direction.", "%")
    ] = None
    carrying_even_mt: Annotated[float | None, _CARRYING_EVEN_MT] = None
    carrying_odd_mt: Annotated[float | None, _CARRYING_ODD_MT] = None
    months: Annotated[int, column("Months of the 12 that have statistics.")]
    annualised: Annotated[bool, column("Whether fewer than 12 months were scaled to a year.")]
    illustrative: Annotated[bool, column("Whether any of the months is made up.")]
    basis: Annotated[
        str | None,
        column(
            "twelve_months; annualised; opened or step, where carried_mt is the present rate; or "
            "routed, where it is from od_flows."
        ),
    ] = None
    since_month: Annotated[
        date | None, column("The month of that opening or step.", kind=Kind.MONTH)
    ] = None
    last_month: Annotated[
        date | None, column("The last month with statistics, which ends the year.", kind=Kind.MONTH)
    ] = None
    statistics_old: Annotated[
        bool | None, column("Whether that is over three months before the run's.")
    ] = None
    reported_mt: Annotated[float | None, column("The tonnes that those months report.", "Mt")] = (
        None
    )
    busiest_stretch_mt: Annotated[float | None, BUSIEST_STRETCH] = None


@result_table("monthly_utilisation", key=("traffic_month",))
class MonthlyUtilisationRow(ResultRow):
    """Each month of the statistics against what the line of that month could carry in its days."""

    traffic_month: Annotated[date, column("The month of the traffic.", kind=Kind.MONTH)]
    net_t: Annotated[
        float | None, column("Freight carried; blank where a direction is missing.", "t")
    ] = None
    capacity_t: Annotated[
        float | None, column("Capacity of the month's days, without unevenness.", "t")
    ] = None
    utilisation_pct: Annotated[float | None, column("Carried over capacity.", "%")] = None
    net_even_t: Annotated[
        float | None, column("Freight of even trains, where it is known.", "t")
    ] = None
    net_odd_t: Annotated[float | None, column("Freight of odd trains, where it is known.", "t")] = (
        None
    )
    utilisation_even_pct: Annotated[
        float | None, column("Utilisation of the even direction.", "%")
    ] = None
    utilisation_odd_pct: Annotated[
        float | None, column("Utilisation of the odd direction.", "%")
    ] = None
    illustrative: Annotated[bool, column("Whether the month is made up.")]


@result_table("forecast_reserve", key=("scenario", "forecast", "issued_on", "variant", "year"))
class ForecastReserveRow(ResultRow):
    """The resulting capacity's reserve against every issue, variant and year of every forecast."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str, column("The forecast.")]
    issued_on: Annotated[date, column("Its issue.")]
    variant: Annotated[str, column("Its variant.")]
    year: Annotated[int, column("The year forecast.")]
    demand_mt: Annotated[float, column("All the traffic expected, both directions.", MT)]
    reserve_mt: Annotated[float, _RESERVE_MT]
    reserve_even_mt: Annotated[float | None, _RESERVE_EVEN_MT] = None
    reserve_odd_mt: Annotated[float | None, _RESERVE_ODD_MT] = None
    carrying_mt: Annotated[float, _CARRYING]
    forecast_mt: Annotated[float, column("The forecast as issued.", MT)]
    basis: Annotated[str, column("total, or additional to the last 12 months.")]
    demand_even_mt: Annotated[
        float | None, column("Traffic of even trains, where a direction is known.", MT)
    ] = None
    demand_odd_mt: Annotated[
        float | None, column("Traffic of odd trains, where a direction is known.", MT)
    ] = None
    fits: Annotated[bool, column("Whether no reserve, in all or in a direction, is negative.")]
    required_freight_pairs: Annotated[
        int | None,
        column("Freight pairs needed; blank if no number will do.", "pairs/day"),
    ] = None
    required_pairs: Annotated[
        int | None, column("Throughput needed at the fill limit.", "pairs/day")
    ] = None
    latest_issue: Annotated[bool, column("Whether no later issue of the forecast exists.")]
    illustrative: Annotated[bool, column("Whether the forecast is made up.")]
    split_assumed: Annotated[
        bool | None, column("Whether the forecast names no direction and one was assumed.")
    ] = None
    busiest_stretch_mt: Annotated[float | None, BUSIEST_STRETCH] = None


RESULTS = (
    SectionCapacityRow,
    StretchCapacityRow,
    UtilisationRow,
    MonthlyUtilisationRow,
    ForecastReserveRow,
    SectionStationRow,
    ServiceRemovalRow,
)
