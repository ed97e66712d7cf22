"""Result tables of throughput, carrying capacity, utilisation and reserve."""

from railcap_core.model.tables.spec import Column, Kind, ResultTable

MT = "Mt/year"
SCENARIO = Column("scenario", Kind.TEXT, "The scenario.")


def _number(name: str, meaning: str, unit: str = "") -> Column:
    return Column(name, Kind.NUMBER, meaning, unit)


def _each_direction(name: str, meaning: str, unit: str) -> tuple[Column, ...]:
    return tuple(_number(name.format(way), meaning.format(way), unit) for way in ("even", "odd"))


_CARRYING = _number("carrying_mt", "Carrying capacity, both directions together.", MT)
_CARRYING_EACH_WAY = _each_direction("carrying_{}_mt", "Carrying capacity of {} trains.", MT)
_CAPACITY = (
    _number("pairs", "Throughput of a parallel graph.", "pairs/day"),
    Column("freight_pairs", Kind.INTEGER, "Whole freight pairs left after removal.", "pairs/day"),
    _CARRYING,
    *_CARRYING_EACH_WAY,
    _number("removed_pairs", "Paths taken by passenger and special freight trains.", "pairs/day"),
    *_each_direction("weight_{}_t", "Mean gross weight of {} freight trains.", "t"),
)
_RESERVE = (
    _number("reserve_mt", "Carrying capacity less the traffic; negative is a shortfall.", MT),
    *_each_direction("reserve_{}_mt", "Reserve of {} trains, where a direction is known.", MT),
)

SECTION_STATIONS = ResultTable(
    "section_stations",
    "The stations of each scenario, in the even direction.",
    ("scenario", "position"),
    (
        SCENARIO,
        Column("position", Kind.INTEGER, "Place in the even direction, from 1."),
        Column("station", Kind.TEXT, "The station."),
        Column("code", Kind.TEXT, "Its code."),
        _number("km", "Its position.", "km"),
        Column("tracks", Kind.INTEGER, "Its tracks."),
        _number("track_length_m", "Their useful length.", "m"),
    ),
)

STRETCH_CAPACITY = ResultTable(
    "stretch_capacity",
    "Throughput and carrying capacity of every stretch in every scenario.",
    ("scenario", "position"),
    (
        SCENARIO,
        Column("from_station", Kind.TEXT, "Where even trains enter the stretch."),
        Column("to_station", Kind.TEXT, "Where they leave it."),
        _number("period_min", "Period of the graph for one pair; on double track, headway.", "min"),
        *_CAPACITY,
        Column("position", Kind.INTEGER, "Place in the even direction, from 1."),
        _number("length_km", "Length.", "km"),
        Column("tracks", Kind.INTEGER, "Main tracks."),
        Column("blocks", Kind.INTEGER, "Blocks."),
        _number("packet_share", "Share of trains in packets of two."),
        *_each_direction("running_{}_min", "Running time of {} freight trains.", "min"),
        _number("intervals_min", "Station intervals, starts and stops in the period.", "min"),
        *_each_direction("headway_{}_min", "Headway of {} trains, where they follow.", "min"),
        _number("mean_period_min", "Minutes for each pair, counting packets.", "min"),
        Column("limiting", Kind.BOOLEAN, "Whether this stretch limits the section."),
    ),
)

SECTION_CAPACITY = ResultTable(
    "section_capacity",
    "Each section's capacity in every scenario: that of its limiting stretch.",
    ("scenario",),
    (
        SCENARIO,
        Column("limiting_from", Kind.TEXT, "Where even trains enter the limiting stretch."),
        Column("limiting_to", Kind.TEXT, "Where they leave it."),
        *_CAPACITY,
        _number("usable_min", "Minutes left by the window and by failures.", "min/day"),
        _number("net_gross_ratio", "Net over gross weight."),
        _number("unevenness", "Busiest month over mean month."),
        _number("fill_limit", "Share of the throughput that may be planned for."),
        _number("length_km", "Length of the section.", "km"),
        Column("based_on", Kind.TEXT, "The scenario that this one starts from."),
        Column("own_rows", Kind.BOOLEAN, "Whether the scenario itself has rows for this section."),
    ),
)

SERVICE_REMOVAL = ResultTable(
    "service_removal",
    "The freight paths that each class of train takes on the limiting stretch.",
    ("scenario", "train_class"),
    (
        SCENARIO,
        Column("train_class", Kind.TEXT, "The class of train."),
        _number("pairs", "Its pairs.", "pairs/day"),
        _number("removal", "Freight paths that one of them takes."),
        _number("removed_pairs", "Freight pairs lost; a freight class keeps its own.", "pairs/day"),
    ),
)

UTILISATION = ResultTable(
    "utilisation",
    "How much of today's carrying capacity the last 12 months used.",
    (),
    (
        _number("carried_mt", "Freight of the 12 months to the month, both directions.", MT),
        _CARRYING,
        _number("utilisation_pct", "Carried over carrying capacity.", "%"),
        *_RESERVE,
        *_each_direction("carried_{}_mt", "Freight of {} trains, where it is known.", MT),
        *_each_direction("utilisation_{}_pct", "Utilisation of the {} direction.", "%"),
        *_CARRYING_EACH_WAY,
        Column("months", Kind.INTEGER, "Months of the 12 that have statistics."),
        Column("annualised", Kind.BOOLEAN, "Whether fewer than 12 months were scaled to a year."),
        Column("illustrative", Kind.BOOLEAN, "Whether any of the months is made up."),
    ),
)

MONTHLY_UTILISATION = ResultTable(
    "monthly_utilisation",
    "Each month of the statistics against what the line of that month could carry in its days.",
    ("traffic_month",),
    (
        Column("traffic_month", Kind.MONTH, "The month of the traffic."),
        _number("net_t", "Freight carried; blank where a direction is missing.", "t"),
        _number("capacity_t", "Capacity of the month's days, without unevenness.", "t"),
        _number("utilisation_pct", "Carried over capacity.", "%"),
        *_each_direction("net_{}_t", "Freight of {} trains, where it is known.", "t"),
        *_each_direction("utilisation_{}_pct", "Utilisation of the {} direction.", "%"),
        Column("illustrative", Kind.BOOLEAN, "Whether the month is made up."),
    ),
)

FORECAST_RESERVE = ResultTable(
    "forecast_reserve",
    "Each scenario's reserve against every issue, variant and year of every forecast.",
    ("scenario", "forecast", "issued_on", "variant", "year"),
    (
        SCENARIO,
        Column("forecast", Kind.TEXT, "The forecast."),
        Column("issued_on", Kind.DATE, "Its issue."),
        Column("variant", Kind.TEXT, "Its variant."),
        Column("year", Kind.INTEGER, "The year forecast."),
        _number("demand_mt", "All the traffic expected, both directions.", MT),
        *_RESERVE,
        _CARRYING,
        _number("forecast_mt", "The forecast as issued.", MT),
        Column("basis", Kind.TEXT, "total, or additional to the last 12 months."),
        *_each_direction("demand_{}_mt", "Traffic of {} trains, where a direction is known.", MT),
        Column("fits", Kind.BOOLEAN, "Whether no reserve, in all or in a direction, is negative."),
        Column("required_freight_pairs", Kind.INTEGER, "Freight pairs needed.", "pairs/day"),
        Column("required_pairs", Kind.INTEGER, "Throughput needed at the fill limit.", "pairs/day"),
        Column("latest_issue", Kind.BOOLEAN, "Whether no later issue of the forecast exists."),
        Column("illustrative", Kind.BOOLEAN, "Whether the forecast is made up."),
    ),
)

RESULTS = (
    SECTION_CAPACITY,
    STRETCH_CAPACITY,
    UTILISATION,
    MONTHLY_UTILISATION,
    FORECAST_RESERVE,
    SECTION_STATIONS,
    SERVICE_REMOVAL,
)
