"""Result tables of the resulting capacity: the least that any of a section's limits allows."""

from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.rows import ResultRow, column, result_table

STRETCH = "stretch"
CROSSING = "crossing"
PACKETS = "packets"
HAULAGE = "haulage"
TRAIN_LENGTH = "train_length"
EMPTIES = "empties"

_LIMIT_KIND = column(
    "stretch, crossing, packets, haulage, train_length, empties, or a kind of facility."
)
_PLACE = column("The stretch, station, direction or facility where the limit lies.")
_FREIGHT_PAIRS = column("Whole freight pairs.", "pairs/day")
_CARRYING = column("Carrying capacity, both directions together.", MT)
_CARRYING_EVEN = column("Carrying capacity of even trains.", MT)
_CARRYING_ODD = column("Carrying capacity of odd trains.", MT)


@result_table("resulting_capacity", key=("scenario",))
class ResultingCapacityRow(ResultRow):
    """What a section can carry within all its limits. Utilisation, reserve, risk, plans and the
    verdict rest on it.
    """

    scenario: Annotated[str, SCENARIO]
    freight_pairs: Annotated[int, _FREIGHT_PAIRS]
    carrying_mt: Annotated[float, _CARRYING]
    carrying_even_mt: Annotated[float, _CARRYING_EVEN]
    carrying_odd_mt: Annotated[float, _CARRYING_ODD]
    limit_kind: Annotated[str, _LIMIT_KIND]
    place: Annotated[str, _PLACE]
    reason: Annotated[Message, column("How that limit binds.")]
    formula_mt: Annotated[float, column("The formula's figure, as in section_capacity.", MT)]
    weight_even_t: Annotated[float, column("Mean gross weight of even freight trains.", "t")]
    weight_odd_t: Annotated[float, column("Mean gross weight of odd freight trains.", "t")]


@result_table("capacity_limits", key=("scenario", "position"))
class CapacityLimitRow(ResultRow):
    """What each limit that could be judged would allow alone."""

    scenario: Annotated[str, SCENARIO]
    limit_kind: Annotated[str, _LIMIT_KIND]
    place: Annotated[str, _PLACE]
    freight_pairs: Annotated[int, _FREIGHT_PAIRS]
    carrying_mt: Annotated[float, _CARRYING]
    facility: Annotated[str | None, column("The facility, where the limit is one.")] = None
    position: Annotated[int, column("Its place in the order in which limits are applied.")]
    remaining_mt: Annotated[float, column("What this limit and those before it leave.", MT)]
    remaining_even_mt: Annotated[float, column("The part of that in even trains.", MT)]
    remaining_odd_mt: Annotated[float, column("The part of that in odd trains.", MT)]
    binding: Annotated[bool, column("Whether this is the limit that binds.")]
    reason: Annotated[Message, column("What the limit does to the trains.")]


@result_table("unjudged_limits", key=("scenario", "limit_kind"))
class UnjudgedLimitRow(ResultRow):
    """The limits that could not be judged, or only on an assumption, for want of an input."""

    scenario: Annotated[str, SCENARIO]
    limit_kind: Annotated[str, _LIMIT_KIND]
    assumed: Annotated[bool, column("Whether it was judged on an assumption, or not at all.")]
    reason: Annotated[Message, column("What is lacking, and what was assumed.")]


@result_table("resulting_stretches", key=("scenario", "position"))
class ResultingStretchRow(ResultRow):
    """The stretches between the points where the trains can cross, with the trains that can run.
    Facilities are left out.
    """

    scenario: Annotated[str, SCENARIO]
    position: Annotated[int, column("Place in the even direction, from 1.")]
    from_station: Annotated[str, column("Where even trains enter the stretch.")]
    to_station: Annotated[str, column("Where they leave it.")]
    length_km: Annotated[float, column("Length.", "km")]
    tracks: Annotated[int, column("Main tracks.")]
    blocks: Annotated[int, column("Blocks.")]
    packet_share: Annotated[float, column("Share of trains in packets that can cross.")]
    running_even_min: Annotated[float | None, column("Running time of even trains.", "min")] = None
    running_odd_min: Annotated[float | None, column("Running time of odd trains.", "min")] = None
    intervals_min: Annotated[
        float | None, column("Station intervals, starts and stops.", "min")
    ] = None
    headway_even_min: Annotated[
        float | None, column("Headway of even trains that follow.", "min")
    ] = None
    headway_odd_min: Annotated[
        float | None, column("Headway of odd trains that follow.", "min")
    ] = None
    period_min: Annotated[float, column("Period for one pair; on double track, headway.", "min")]
    mean_period_min: Annotated[float, column("Minutes for each pair, counting packets.", "min")]
    window_min: Annotated[float, column("Its maintenance window.", "min")]
    reliability: Annotated[float, column("Share of the day that failures leave usable.")]
    fill_limit: Annotated[float, column("Share of the throughput that may be planned for.")]
    pairs: Annotated[float, column("Throughput of a parallel graph.", "pairs/day")]
    removed_pairs: Annotated[float, column("Paths taken by other trains.", "pairs/day")]
    freight_pairs: Annotated[int, _FREIGHT_PAIRS]
    carrying_mt: Annotated[float, _CARRYING]
    carrying_even_mt: Annotated[float, _CARRYING_EVEN]
    carrying_odd_mt: Annotated[float, _CARRYING_ODD]
    limiting: Annotated[bool, column("Whether no stretch passes fewer freight trains.")]


@result_table("freight_trains", key=("scenario", "train_class", "direction"))
class FreightTrainRow(ResultRow):
    """The train of each class and direction that every calculation uses."""

    scenario: Annotated[str, SCENARIO]
    train_class: Annotated[str, column("freight, or a freight class of services.")]
    direction: Annotated[Direction, column("even or odd.")]
    stated_gross_t: Annotated[float, column("Its gross weight as the inputs state it.", "t")]
    gross_t: Annotated[float, column("The gross weight that can run.", "t")]
    cut_by: Annotated[str | None, column("haulage or train_length, where that is less.")] = None
    length_m: Annotated[float, column("Its length with the locomotives.", "m")]
    stated_length_m: Annotated[float, column("Its length at the stated weight.", "m")]
    length_assumed: Annotated[bool, column("Whether no input gives the length.")]
    net_gross_ratio: Annotated[float, column("Net over gross weight.")]


RESULTS = (
    ResultingCapacityRow,
    CapacityLimitRow,
    UnjudgedLimitRow,
    ResultingStretchRow,
    FreightTrainRow,
)
