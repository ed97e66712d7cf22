"""What the network's flows mean for each section, and the programme for the whole network."""

from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.tables.capacity import MT
from railcap_core.model.tables.routing import FORECAST, MTKM, VARIANT, YEAR
from railcap_core.model.tables.rows import ResultRow, column, result_table

_FORECAST = column("The forecast, in its latest issue.")


@result_table("routed_traffic", key=("forecast", "variant", "year", "direction"))
class RoutedTrafficRow(ResultRow):
    """The flows of od_flows that today's network routes over the section."""

    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    direction: Annotated[Direction, column("even or odd.")]
    net_mt: Annotated[float, column("Those on its busiest stretch, with lost_mt.", MT)]
    lost_mt: Annotated[float, column("What the network cannot carry of them.", MT)]
    counted_mt: Annotated[
        float, column("What they and the empties take of its weakest stretch's capacity.", MT)
    ]


@result_table("network_plans", key=("forecast", "variant"))
class NetworkPlanRow(ResultRow):
    """The cheapest programme for the whole network, for each variant of the routed forecasts."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, VARIANT]
    outcome: Annotated[str, column("not_needed, met or not_enough.")]
    verdict: Annotated[Message, column("The outcome in words.")]
    first_year: Annotated[int, column("The year to which costs are discounted.")]
    currency: Annotated[str, column("Currency of the costs.")]
    cost: Annotated[float, column("Cost of the measures.")]
    discounted_cost: Annotated[float, column("Its present value.")]
    discounted_haul_cost: Annotated[
        float | None, column("Present value of the tonne-km, where they have a price.")
    ] = None
    discount_rate: Annotated[float, column("Discount rate a year, as a share.")]
    gap_pct: Annotated[
        float, column("No choice among the sets of measures tried is cheaper by more.", "%")
    ]
    exact: Annotated[
        bool, column("Whether every set of measures was tried, and no programme does better.")
    ]
    illustrative: Annotated[bool, column("Whether measures or flows are marked as made up.")]


@result_table("network_plan_years", key=("forecast", "variant", "year"))
class NetworkPlanYearRow(ResultRow):
    """What the network carries in each forecast year, with its programme and without."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, VARIANT]
    year: Annotated[int, YEAR]
    demand_mt: Annotated[float, column("All the flows.", MT)]
    carried_without_mt: Annotated[float, column("What today's network carries of them.", MT)]
    carried_mt: Annotated[float, column("What is carried with the programme.", MT)]
    detour_mtkm: Annotated[float, column("Tonne-km beyond the shortest routes that remain.", MTKM)]
    cost: Annotated[float, column("Cost of the measures that enter service this year.")]


@result_table("network_plan_measures", key=("forecast", "variant", "position"))
class NetworkPlanMeasureRow(ResultRow):
    """The measures of each programme for the whole network, in order."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, VARIANT]
    position: Annotated[int, column("Place in the programme, from 1.")]
    year: Annotated[int, column("The year from whose start it is in service.")]
    start_year: Annotated[int, column("The year at whose start work begins and is paid for.")]
    section: Annotated[str, column("The section.")]
    measure: Annotated[str, column("The measure.")]
    kind: Annotated[str, column("Its kind.")]
    from_station: Annotated[
        str | None, column("Its station, or where its stretch begins; else blank.")
    ] = None
    to_station: Annotated[str | None, column("Where its stretch ends.")] = None
    cost: Annotated[float, column("Its cost.")]
    discounted_cost: Annotated[float, column("Its present value.")]
    caveat: Annotated[Message | None, column("Why its gain may be overstated.")] = None


RESULTS = (RoutedTrafficRow,)
NETWORK_RESULTS = (NetworkPlanRow, NetworkPlanYearRow, NetworkPlanMeasureRow)
