"""Result tables of weight limits, calculated running times and the best weight."""

from railcap_core.model.tables.spec import Column, Kind, ResultTable


def _number(name: str, meaning: str, unit: str = "") -> Column:
    return Column(name, Kind.NUMBER, meaning, unit)


def _text(name: str, meaning: str) -> Column:
    return Column(name, Kind.TEXT, meaning)


_SCENARIO = _text("scenario", "The scenario; only those with rows for the section are listed.")
_WAY = _text("direction", "even or odd.")
_BASIS = _text("basis", "trials (weight_speeds) or calculated (from the profile).")
_GROSS = _number("gross_t", "Gross weight without the locomotives.", "t")

TRAIN_MAKEUP = ResultTable(
    "train_makeup",
    "What the wagon mix gives in each direction.",
    ("scenario", "direction"),
    (
        _SCENARIO,
        _WAY,
        _number("net_gross_ratio", "Net over gross weight of the mix."),
        _number("used_net_gross_ratio", "The ratio in the capacity; one typed in sections wins."),
        _number("load_t_per_m", "Gross weight on a metre of track.", "t/m"),
        _number("axle_load_t", "Mean axle load.", "t"),
        _number("wagons", "Wagons in a train of the norm's weight."),
        _number("wagons_length_m", "Their length.", "m"),
    ),
)

WEIGHT_LIMITS = ResultTable(
    "weight_limits",
    "The greatest train weight in each direction, and what sets it.",
    ("scenario", "train_class", "direction"),
    (
        _SCENARIO,
        _text("train_class", "freight, or a class in services with its own weight or locomotive."),
        _WAY,
        _GROSS,
        _number("limit_t", "The least of the limits that are known.", "t"),
        _text("binding", "The limit that binds: ruling_gradient, restarting or track_length."),
        Column("fits", Kind.BOOLEAN, "Whether the trains are within the known limits."),
        _number("gradient_limit_t", "Limit on the ruling gradient.", "t"),
        _number("restart_limit_t", "Limit for starting from rest.", "t"),
        _number("length_limit_t", "Limit by the shortest station track.", "t"),
        _number("ruling_gradient_permille", "The ruling gradient.", "‰"),
        _text("ruling_from", "Where its stretch begins; blank for the whole section's figure."),
        _text("ruling_to", "Where that stretch ends."),
        _number("restart_gradient_permille", "The gradient for restarting.", "‰"),
        _number("track_length_m", "The shortest station track.", "m"),
        _text("shortest_station", "The first station that has it."),
        _number("train_length_m", "Length of the trains with their locomotives.", "m"),
        _text("locomotive", "The class of locomotive."),
        Column("locomotive_count", Kind.INTEGER, "Locomotives on a train."),
        _text("locomotive_source", "Where its figures come from."),
    ),
)

CALCULATED_RUNNING_TIMES = ResultTable(
    "calculated_running_times",
    "Freight running times and energy from the profile, for each stretch that it covers.",
    ("scenario", "direction", "position"),
    (
        _SCENARIO,
        _WAY,
        Column("position", Kind.INTEGER, "The stretch's place in this direction, from 1."),
        _text("from_station", "Where the train enters the stretch."),
        _text("to_station", "Where it leaves it."),
        _GROSS,
        _number("minutes", "Running time without starts and stops, with the margin.", "min"),
        _number("stopping_min", "The same from rest to rest; blank where it stalls.", "min"),
        _number("typed_min", "The time in running_times, where that is used instead.", "min"),
        Column("used", Kind.BOOLEAN, "Whether the capacity rests on the calculated time."),
        _number("energy_kwh", "Work at the wheels, without starts and stops.", "kWh"),
        _number("drawn_kwh", "The same as current or fuel, with nothing fed back.", "kWh"),
    ),
)

WEIGHT_CURVE = ResultTable(
    "weight_curve",
    "Speed and carrying capacity at each train weight.",
    ("scenario", "basis", "direction", "gross_t"),
    (
        _SCENARIO,
        _BASIS,
        _WAY,
        _GROSS,
        _number("speed_kmh", "Mean running speed over the section.", "km/h"),
        _number("weight_speed_tkm_h", "Weight times speed.", "t·km/h"),
        Column("within_limit", Kind.BOOLEAN, "No where it is over the weight limit."),
        _number("carrying_mt", "Capacity with the other direction at its best weight.", "Mt/year"),
    ),
)

BEST_WEIGHT = ResultTable(
    "best_weight",
    "The best train weights by each criterion.",
    ("scenario", "basis", "criterion"),
    (
        _SCENARIO,
        _BASIS,
        _text(
            "criterion",
            "weight_speed or carrying_capacity. For trials these leave out the maintenance "
            "window, as the formula from speed does, and carrying_capacity_with_window counts it.",
        ),
        _number("weight_even_t", "Best gross weight of even trains.", "t"),
        _number("weight_odd_t", "Best gross weight of odd trains.", "t"),
        _number("window_min", "The maintenance window counted in this row.", "min"),
        _number("pairs", "Throughput at those weights.", "pairs/day"),
        Column("freight_pairs", Kind.INTEGER, "Whole freight pairs.", "pairs/day"),
        _number("carrying_mt", "Carrying capacity, both directions together.", "Mt/year"),
        _number("norm_carrying_mt", "The same at the weight norms, if on the curve.", "Mt/year"),
        _text("limiting_from", "Where even trains enter the limiting stretch."),
        _text("limiting_to", "Where they leave it."),
        _number("limiting_km", "Its length.", "km"),
    ),
)

RESULTS = (TRAIN_MAKEUP, WEIGHT_LIMITS, CALCULATED_RUNNING_TIMES, WEIGHT_CURVE, BEST_WEIGHT)
