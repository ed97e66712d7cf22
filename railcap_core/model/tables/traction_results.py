"""Result tables of weight limits, calculated running times and the best weight."""

from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.tables.capacity import MT
from railcap_core.model.tables.rows import ResultRow, column, result_table

_SCENARIO = column("The scenario; only those with rows for the section are listed.")
_DIRECTION = column("even or odd.")
_BASIS = column("trials (weight_speeds) or calculated (from the profile).")
_GROSS = column("Gross weight without the locomotives.", "t")


@result_table("train_makeup", key=("scenario", "direction"))
class TrainMakeupRow(ResultRow):
    """What the wagon mix gives in each direction."""

    scenario: Annotated[str, _SCENARIO]
    direction: Annotated[Direction, _DIRECTION]
    net_gross_ratio: Annotated[float, column("Net over gross weight of the mix.")]
    used_net_gross_ratio: Annotated[float, column("The ratio in the resulting capacity.")]
    load_t_per_m: Annotated[float, column("Gross weight on a metre of track.", "t/m")]
    axle_load_t: Annotated[float, column("Mean axle load.", "t")]
    wagons: Annotated[float, column("Wagons in the train that can run.")]
    wagons_length_m: Annotated[float, column("Their length.", "m")]


@result_table("weight_limits", key=("scenario", "train_class", "direction"))
class WeightLimitsRow(ResultRow):
    """The greatest train weight in each direction, and what sets it."""

    scenario: Annotated[str, _SCENARIO]
    train_class: Annotated[
        str, column("freight, or a class in services with its own weight or locomotive.")
    ]
    direction: Annotated[Direction, _DIRECTION]
    gross_t: Annotated[float, _GROSS]
    limit_t: Annotated[float | None, column("The least of the limits that are known.", "t")] = None
    binding: Annotated[
        str | None,
        column("The limit that binds: ruling_gradient, restarting, stalling or track_length."),
    ] = None
    fits: Annotated[
        bool | None, column("Whether the stated trains are within the known limits.")
    ] = None
    gradient_limit_t: Annotated[float | None, column("Limit on the ruling gradient.", "t")] = None
    restart_limit_t: Annotated[float | None, column("Limit for starting from rest.", "t")] = None
    length_limit_t: Annotated[float | None, column("Limit by the shortest station track.", "t")] = (
        None
    )
    ruling_gradient_permille: Annotated[float | None, column("The ruling gradient.", "‰")] = None
    ruling_from: Annotated[
        str | None, column("Where its stretch begins; blank for the whole section's figure.")
    ] = None
    ruling_to: Annotated[str | None, column("Where that stretch ends.")] = None
    restart_gradient_permille: Annotated[
        float | None, column("The gradient for restarting.", "‰")
    ] = None
    track_length_m: Annotated[float | None, column("The shortest station track.", "m")] = None
    shortest_station: Annotated[str | None, column("The first station that has it.")] = None
    train_length_m: Annotated[
        float, column("Length of the stated trains with their locomotives.", "m")
    ]
    locomotive: Annotated[str, column("The class of locomotive.")]
    locomotive_count: Annotated[int, column("Locomotives on a train.")]
    locomotive_source: Annotated[str | None, column("Where its figures come from.")] = None
    stall_limit_t: Annotated[
        float | None, column("Limit by stalling on the profile, where it is lower.", "t")
    ] = None
    running_t: Annotated[
        float | None, column("The weight that runs, as in freight_trains.", "t")
    ] = None
    finding: Annotated[
        Message | None, column("The limit that the trains break, and what becomes of them.")
    ] = None


@result_table("calculated_running_times", key=("scenario", "direction", "position"))
class CalculatedRunningTimeRow(ResultRow):
    """Freight running times and energy from the profile, for each stretch that it covers."""

    scenario: Annotated[str, _SCENARIO]
    direction: Annotated[Direction, _DIRECTION]
    position: Annotated[int, column("The stretch's place in this direction, from 1.")]
    from_station: Annotated[str, column("Where the train enters the stretch.")]
    to_station: Annotated[str, column("Where it leaves it.")]
    gross_t: Annotated[float, _GROSS]
    minutes: Annotated[
        float, column("Running time without starts and stops, with the margin.", "min")
    ]
    stopping_min: Annotated[
        float | None, column("The same from rest to rest; blank where it stalls.", "min")
    ] = None
    typed_min: Annotated[
        float | None, column("The time in running_times, where that is used instead.", "min")
    ] = None
    used: Annotated[bool, column("Whether the capacity rests on the calculated time.")]
    energy_kwh: Annotated[float, column("Work at the wheels, without starts and stops.", "kWh")]
    drawn_kwh: Annotated[
        float | None, column("The same as current or fuel, with nothing fed back.", "kWh")
    ] = None


@result_table("weight_curve", key=("scenario", "basis", "direction", "gross_t"))
class WeightCurveRow(ResultRow):
    """Speed and carrying capacity at each train weight."""

    scenario: Annotated[str, _SCENARIO]
    basis: Annotated[str, _BASIS]
    direction: Annotated[Direction, _DIRECTION]
    gross_t: Annotated[float, _GROSS]
    speed_kmh: Annotated[float, column("Mean running speed over the section.", "km/h")]
    weight_speed_tkm_h: Annotated[float, column("Weight times speed.", "t·km/h")]
    within_limit: Annotated[bool, column("No where it is over the weight limit.")]
    carrying_mt: Annotated[
        float | None, column("Capacity with the other direction at its best weight.", MT)
    ] = None


@result_table("best_weight", key=("scenario", "basis", "criterion"))
class BestWeightRow(ResultRow):
    """The best train weights by each criterion."""

    scenario: Annotated[str, _SCENARIO]
    basis: Annotated[str, _BASIS]
    criterion: Annotated[
        str,
        column(
            "weight_speed or carrying_capacity. For trials these leave out the maintenance "
            "window, as the formula from speed does, and carrying_capacity_with_window counts it."
        ),
    ]
    weight_even_t: Annotated[float | None, column("Best gross weight of even trains.", "t")] = None
    weight_odd_t: Annotated[float | None, column("Best gross weight of odd trains.", "t")] = None
    window_min: Annotated[
        float | None, column("The maintenance window counted in this row.", "min")
    ] = None
    pairs: Annotated[float | None, column("Throughput at those weights.", "pairs/day")] = None
    freight_pairs: Annotated[int | None, column("Whole freight pairs.", "pairs/day")] = None
    carrying_mt: Annotated[
        float | None, column("Resulting capacity, both directions together.", MT)
    ] = None
    norm_carrying_mt: Annotated[
        float | None, column("The same at the weights that run, if on the curve.", MT)
    ] = None
    limiting_from: Annotated[
        str | None, column("Where even trains enter the limiting stretch.")
    ] = None
    limiting_to: Annotated[str | None, column("Where they leave it.")] = None
    limiting_km: Annotated[float | None, column("Its length.", "km")] = None

    def weight_t(self, direction: Direction) -> float | None:
        return self.weight_even_t if direction == "even" else self.weight_odd_t


RESULTS = (
    TrainMakeupRow,
    WeightLimitsRow,
    CalculatedRunningTimeRow,
    WeightCurveRow,
    BestWeightRow,
)
