"""Result tables of yards: the month under each policy, the advice, and the decision chart."""

from datetime import datetime
from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.tables.rows import ResultRow, column, result_table

_YARD = column("The yard.")
_POLICY = column("separate, rule, advised or hindsight.")
_ACTION = column("wait, district, pickup or mixed.")
_CURRENCY = column("Currency of the costs.")


@result_table("dispatch_replay", key=("station", "policy"))
class DispatchPolicyRow(ResultRow):
    """The month's arrivals at each yard, sent on under each policy. The yard starts empty."""

    station: Annotated[str, _YARD]
    policy: Annotated[str, _POLICY]
    trains: Annotated[int, column("Trains sent.")]
    wagons: Annotated[int, column("Wagons that arrived; the same for every policy.")]
    wagon_hours: Annotated[float, column("Their wait in the yard, up to the month's end.", "h")]
    cost: Annotated[
        float | None, column("The trains, the wait, and carrying the wagons that are left.")
    ] = None
    currency: Annotated[str | None, _CURRENCY] = None
    mixed_trains: Annotated[int, column("Mixed trains among those sent.")]
    wagons_left: Annotated[int, column("Wagons still waiting at the month's end.")]
    saving: Annotated[float | None, column("Cost of separate trains less this policy's.")] = None
    saving_pct: Annotated[float | None, column("That over the cost of separate trains.", "%")] = (
        None
    )


_PICKUP_WAGONS = column("Wagons for intermediate stations.")
_DISTRICT_WAGONS = column("Wagons for the far end and beyond.")


@result_table("dispatch_trains", key=("station", "policy", "number"))
class DispatchTrainRow(ResultRow):
    """The trains that each policy sends in the replay."""

    station: Annotated[str, _YARD]
    policy: Annotated[str, _POLICY]
    number: Annotated[int, column("The train's place in the month, from 1.")]
    departed_at: Annotated[datetime, column("When it is made up.")]
    action: Annotated[str, _ACTION]
    pickup_wagons: Annotated[int, _PICKUP_WAGONS]
    district_wagons: Annotated[int, _DISTRICT_WAGONS]
    gross_t: Annotated[float, column("Its weight on the stretch where it is heaviest.", "t")]


@result_table("yard_stock", key=("station", "step"))
class YardStockRow(ResultRow):
    """Wagons waiting under the advice (without cost rates, the rule), over the last 12 trains."""

    station: Annotated[str, _YARD]
    step: Annotated[int, column("Order of the changes.")]
    changed_at: Annotated[datetime, column("From when.")]
    pickup_wagons: Annotated[int, _PICKUP_WAGONS]
    district_wagons: Annotated[int, _DISTRICT_WAGONS]


@result_table("dispatch_advice", key=("station",))
class DispatchAdviceRow(ResultRow):
    """What to do with the wagons on hand at the month's end."""

    station: Annotated[str, _YARD]
    pickup_wagons: Annotated[int, _PICKUP_WAGONS]
    district_wagons: Annotated[int, _DISTRICT_WAGONS]
    basis: Annotated[str, column("departures, or replay where wagon_flows records none.")]
    rule: Annotated[str, column("The actions that the paper's rule allows, with commas between.")]
    advice: Annotated[str, column("wait, district, pickup or mixed.")]
    reason: Annotated[Message, column("Why.")]
    saving: Annotated[float | None, column("Expected saving against the next best action.")] = None
    currency: Annotated[str | None, _CURRENCY] = None
    norm_wagons: Annotated[int, column("The most wagons in a train, by norm and length.")]
    wagons_per_day: Annotated[float | None, column("Arrivals expected.")] = None
    pickup_share: Annotated[
        float | None, column("The share of them for intermediate stations.")
    ] = None
    norm_gross_t: Annotated[float | None, column("The most that a train may weigh.", "t")] = None
    lowered: Annotated[Message | None, column("Which of the yard's norms the line lowers.")] = None


@result_table("train_costs", key=("station", "action"))
class TrainCostRow(ResultRow):
    """The mean cost of each kind of train in the replays, in the paper's five parts."""

    station: Annotated[str, _YARD]
    action: Annotated[str, _ACTION]
    forming_cost: Annotated[float, column("Cost of forming.")]
    stations_cost: Annotated[float, column("Cost of the intermediate stations.")]
    running_cost: Annotated[float, column("Cost of running.")]
    arrival_cost: Annotated[float, column("Cost of arrival.")]
    sorting_cost: Annotated[float, column("Cost of sorting.")]
    cost: Annotated[float, column("All five parts; forming includes the wagons' wait.")]
    currency: Annotated[str, _CURRENCY]
    forming_h: Annotated[float, column("Hours of forming.", "h")]
    stations_h: Annotated[float, column("Hours at the intermediate stations.", "h")]
    running_h: Annotated[float, column("Hours of running.", "h")]
    arrival_h: Annotated[float, column("Hours of arrival.", "h")]
    sorting_h: Annotated[float, column("Hours of sorting.", "h")]
    productivity_tkm: Annotated[float, column("Gross tonne-kilometres of a locomotive in a day.")]


@result_table("decision_chart", key=("station", "pickup_wagons", "district_from"))
class DecisionChartRow(ResultRow):
    """The advice for each number of pickup wagons and each range of district wagons."""

    station: Annotated[str, _YARD]
    pickup_wagons: Annotated[int, _PICKUP_WAGONS]
    district_from: Annotated[int, column("The fewest district wagons of the range.")]
    district_to: Annotated[int, column("The most.")]
    action: Annotated[str, _ACTION]


@result_table("locomotive_performance", key=("station", "distance_pct", "wagons_short"))
class LocomotivePerformanceRow(ResultRow):
    """A locomotive's performance with district trains that leave full or short of wagons."""

    station: Annotated[str, _YARD]
    distance_pct: Annotated[int, column("The daily distance above or below the usual one.", "%")]
    wagons_short: Annotated[int, column("Wagons fewer than in a full train.")]
    wagons: Annotated[int, column("Wagons in the train.")]
    gross_t: Annotated[float, column("Its weight, at the month's mean weight of a wagon.", "t")]
    daily_km: Annotated[float, column("The locomotive's daily distance.", "km")]
    auxiliary_km: Annotated[float, column("The part of it without a train.", "km")]
    productivity_tkm: Annotated[float, column("Gross tonne-kilometres of a locomotive in a day.")]


RESULTS = (
    DispatchPolicyRow,
    DispatchAdviceRow,
    TrainCostRow,
    DispatchTrainRow,
    DecisionChartRow,
    YardStockRow,
    LocomotivePerformanceRow,
)
