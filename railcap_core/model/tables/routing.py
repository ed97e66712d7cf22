"""Result tables of freight routed over the network."""

from datetime import date
from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.rows import ResultRow, column, result_table

MTKM = "million t·km/year"
FORECAST = column("The forecast, in its latest issue; blank for today's flows.")
VARIANT = column("Its variant.")
YEAR = column("The year forecast.")
DEMAND_KEY = ("scenario", "forecast", "variant", "year")

_SECTION = column("The section.")
_POSITION = column("The stretch's place in the even direction, from 1.")
_DIRECTION = column("even or odd.")
_FROM = column("Where the tonnes enter the stretch.")
_TO = column("Where they leave it.")
_ORIGIN = column("The station where the freight starts.")
_DESTINATION = column("The station where it ends.")
_ORIGIN_CODE = column("The origin's code.")
_DESTINATION_CODE = column("The destination's code.")
_COMMODITY = column("Kind of freight.")
_WAGON_TYPE = column("Kind of wagon.")
_VIA = column("Stations that the freight must pass.")
_FLOW = column("The flow's number in network_flows.")


@result_table("network_stations", key=("scenario", "section", "position"))
class NetworkStationRow(ResultRow):
    """The stations of each section of the network, in the even direction."""

    scenario: Annotated[str, SCENARIO]
    section: Annotated[str, _SECTION]
    position: Annotated[int, column("Place in the even direction, from 1.")]
    station_id: Annotated[int, column("The same number in every section that has the station.")]
    station: Annotated[str, column("The station.")]
    code: Annotated[str | None, column("Its code.")] = None
    km: Annotated[float, column("Its position along the section.", "km")]
    lat: Annotated[float | None, column("Its latitude, where it is given.", "°")] = None
    lon: Annotated[float | None, column("Its longitude, where it is given.", "°")] = None


@result_table("network_summary", key=DEMAND_KEY)
class NetworkSummaryRow(ResultRow):
    """How much of the flows the network carries, and how far they can grow."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    demand_mt: Annotated[float, column("All the flows.", MT)]
    carried_mt: Annotated[float, column("The most of them that can be carried.", MT)]
    net_mtkm: Annotated[float, column("The least tonne-km that carry so much.", MTKM)]
    headroom: Annotated[
        float | None,
        column(
            "The factor by which all flows that have a route can grow together; blank where no "
            "known capacity limits them."
        ),
    ] = None
    lost_mt: Annotated[float, column("What cannot be carried.", MT)]
    no_route_mt: Annotated[float, column("The part of that which has no route at all.", MT)]
    detour_mtkm: Annotated[float, column("Tonne-km beyond the shortest routes.", MTKM)]
    empty_mtkm: Annotated[float, column("Run of empties, in the tonnes that they held.", MTKM)]
    unjudged_sections: Annotated[int, column("Sections of unknown capacity that carry flows.")]
    issued_on: Annotated[date | None, column("The forecast's issue.")] = None
    basis: Annotated[str, column("total, or additional to today's traffic.")]
    illustrative: Annotated[bool, column("Whether any of the flows is made up.")]


@result_table("network_flows", key=(*DEMAND_KEY, "flow"))
class NetworkFlowRow(ResultRow):
    """Each flow, and how much of it is carried."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    flow: Annotated[int, column("Its number, from 1.")]
    origin: Annotated[str, _ORIGIN]
    destination: Annotated[str, _DESTINATION]
    origin_code: Annotated[str | None, _ORIGIN_CODE] = None
    destination_code: Annotated[str | None, _DESTINATION_CODE] = None
    commodity: Annotated[str | None, _COMMODITY] = None
    wagon_type: Annotated[str | None, _WAGON_TYPE] = None
    via: Annotated[str | None, _VIA] = None
    demand_mt: Annotated[float, column("The flow.", MT)]
    carried_mt: Annotated[float, column("What is carried.", MT)]
    lost_mt: Annotated[float, column("What cannot be carried.", MT)]
    shortest_km: Annotated[float | None, column("Its shortest route, if it has one.", "km")] = None
    reason: Annotated[Message | None, column("Why tonnes are not carried.")] = None


@result_table("network_routes", key=(*DEMAND_KEY, "flow", "route"))
class NetworkRouteRow(ResultRow):
    """The routes of each flow."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    origin: Annotated[str, _ORIGIN]
    destination: Annotated[str, _DESTINATION]
    origin_code: Annotated[str | None, _ORIGIN_CODE] = None
    destination_code: Annotated[str | None, _DESTINATION_CODE] = None
    route: Annotated[int, column("Its number among the flow's routes; 1 is the shortest.")]
    km: Annotated[float, column("Its length.", "km")]
    net_mt: Annotated[float, column("The freight that takes it.", MT)]
    sections: Annotated[str, column('Its sections in order: "A; B".')]
    detour_km: Annotated[float, column("Its length beyond the shortest route.", "km")]
    flow: Annotated[int, _FLOW]
    commodity: Annotated[str | None, _COMMODITY] = None
    wagon_type: Annotated[str | None, _WAGON_TYPE] = None
    via: Annotated[str | None, _VIA] = None


@result_table("network_loads", key=(*DEMAND_KEY, "section", "direction", "position"))
class NetworkLoadRow(ResultRow):
    """The load of every stretch in each direction."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    section: Annotated[str, _SECTION]
    from_station: Annotated[str, _FROM]
    to_station: Annotated[str, _TO]
    net_mt: Annotated[float, column("All its freight: routed_mt and base_mt.", MT)]
    capacity_mt: Annotated[float | None, column("Its capacity that way, if known.", MT)] = None
    used_pct: Annotated[float | None, column("Freight and empties over capacity.", "%")] = None
    routed_mt: Annotated[float, column("The flows routed over it.", MT)]
    base_mt: Annotated[float, column("Today's traffic, under additional flows.", MT)]
    empties_mt: Annotated[float, column("The capacity that empty wagons take.", MT)]
    direction: Annotated[Direction, _DIRECTION]
    position: Annotated[int, _POSITION]
    km: Annotated[float, column("Its length.", "km")]
    from_id: Annotated[int, column("The station_id of from_station in network_stations.")]
    to_id: Annotated[int, column("That of to_station.")]
    limiting: Annotated[bool, column("Whether it is the place in resulting_capacity.")]


@result_table("network_section_flows", key=(*DEMAND_KEY, "section", "direction", "flow"))
class NetworkSectionFlowRow(ResultRow):
    """Whose tonnes each section carries, and over which of its stretches."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    section: Annotated[str, _SECTION]
    direction: Annotated[Direction, _DIRECTION]
    flow: Annotated[int, _FLOW]
    origin: Annotated[str, _ORIGIN]
    destination: Annotated[str, _DESTINATION]
    first_position: Annotated[int, column("The lowest position in network_loads that it passes.")]
    last_position: Annotated[int, column("The highest.")]
    net_mt: Annotated[float, column("Its freight on each of those stretches.", MT)]


@result_table("network_bottlenecks", key=(*DEMAND_KEY, "rank"))
class NetworkBottleneckRow(ResultRow):
    """The sections that fill first as all flows grow, and what one more freight pair is worth."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    rank: Annotated[int, column("1 is the one that holds the flows back most.")]
    section: Annotated[str, _SECTION]
    from_station: Annotated[str, column("Where the tonnes enter its tightest stretch.")]
    to_station: Annotated[str, _TO]
    direction: Annotated[Direction, _DIRECTION]
    position: Annotated[int, _POSITION]
    capacity_mt: Annotated[float, column("That stretch's capacity that way.", MT)]
    pair_growth_mt: Annotated[
        float | None,
        column("How much further all flows could grow with one more pair on the section.", MT),
    ] = None
    pair_carried_mt: Annotated[
        float | None, column("How much more of the flows as they are it would carry.", MT)
    ] = None
    pair_saved_mtkm: Annotated[
        float | None, column("The tonne-km that it would save, where it carries no more.", MTKM)
    ] = None


@result_table("closure_impact", key=(*DEMAND_KEY, "section"))
class ClosureImpactRow(ResultRow):
    """What happens to the flows if one section closes."""

    scenario: Annotated[str, SCENARIO]
    forecast: Annotated[str | None, FORECAST] = None
    variant: Annotated[str | None, VARIANT] = None
    year: Annotated[int | None, YEAR] = None
    section: Annotated[str, _SECTION]
    lost_mt: Annotated[float, column("How much less is carried.", MT)]
    extra_mtkm: Annotated[float, column("The further run of the tonnes that change route.", MTKM)]


@result_table("network_notes", key=("scenario", "message"))
class NetworkNoteRow(ResultRow):
    """Doubts about the network and its flows."""

    scenario: Annotated[str, SCENARIO]
    message: Annotated[Message, column("What is missing or doubtful.")]


RESULTS = (
    NetworkSummaryRow,
    NetworkBottleneckRow,
    NetworkLoadRow,
    NetworkFlowRow,
    NetworkRouteRow,
    NetworkSectionFlowRow,
    ClosureImpactRow,
    NetworkStationRow,
    NetworkNoteRow,
)
