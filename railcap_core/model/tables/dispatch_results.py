"""Result tables of yards: the month's replay, the advice, and the decision chart."""

from railcap_core.model.tables.spec import Column, Kind, ResultTable

_YARD = Column("station", Kind.TEXT, "The yard.")
_POLICY = Column("policy", Kind.TEXT, "separate, rule, advised or hindsight.")
_ACTION = Column("action", Kind.TEXT, "wait, district, pickup or mixed.")
_CURRENCY = Column("currency", Kind.TEXT, "Currency of the costs.")
_WAGONS = (
    Column("pickup_wagons", Kind.INTEGER, "Wagons for intermediate stations."),
    Column("district_wagons", Kind.INTEGER, "Wagons for the far end and beyond."),
)
PARTS = ("forming", "stations", "running", "arrival", "sorting")

DISPATCH_REPLAY = ResultTable(
    "dispatch_replay",
    "The month's arrivals at each yard, sent on under each policy. The yard starts empty.",
    ("station", "policy"),
    (
        _YARD,
        _POLICY,
        Column("trains", Kind.INTEGER, "Trains sent."),
        Column("wagons", Kind.INTEGER, "Wagons that arrived; the same for every policy."),
        Column("wagon_hours", Kind.NUMBER, "Their wait in the yard, up to the month's end.", "h"),
        Column("cost", Kind.NUMBER, "The trains, the wait, and carrying the wagons that are left."),
        _CURRENCY,
        Column("mixed_trains", Kind.INTEGER, "Mixed trains among those sent."),
        Column("wagons_left", Kind.INTEGER, "Wagons still waiting at the month's end."),
        Column("saving", Kind.NUMBER, "Cost of separate trains less this policy's."),
        Column("saving_pct", Kind.NUMBER, "That over the cost of separate trains.", "%"),
    ),
)

DISPATCH_TRAINS = ResultTable(
    "dispatch_trains",
    "The trains that each policy sends in the replay.",
    ("station", "policy", "number"),
    (
        _YARD,
        _POLICY,
        Column("number", Kind.INTEGER, "The train's place in the month, from 1."),
        Column("departed_at", Kind.TIMESTAMP, "When it is made up."),
        _ACTION,
        *_WAGONS,
        Column("gross_t", Kind.NUMBER, "Its weight on the stretch where it is heaviest.", "t"),
    ),
)

YARD_STOCK = ResultTable(
    "yard_stock",
    "Wagons waiting under the advice (without cost rates, the rule), over the last 12 trains.",
    ("station", "step"),
    (
        _YARD,
        Column("step", Kind.INTEGER, "Order of the changes."),
        Column("changed_at", Kind.TIMESTAMP, "From when."),
        *_WAGONS,
    ),
)

DISPATCH_ADVICE = ResultTable(
    "dispatch_advice",
    "What to do with the wagons on hand at the month's end.",
    ("station",),
    (
        _YARD,
        *_WAGONS,
        Column("basis", Kind.TEXT, "departures, or replay where wagon_flows records none."),
        Column("rule", Kind.TEXT, "The actions that the paper's rule allows, with commas between."),
        Column("advice", Kind.TEXT, "wait, district, pickup or mixed."),
        Column("reason", Kind.MESSAGE, "Why."),
        Column("saving", Kind.NUMBER, "Expected saving against the next best action."),
        _CURRENCY,
        Column(
            "norm_wagons", Kind.INTEGER, "The most wagons in a train, by norm and track length."
        ),
        Column("wagons_per_day", Kind.NUMBER, "Arrivals expected."),
        Column("pickup_share", Kind.NUMBER, "The share of them for intermediate stations."),
    ),
)

TRAIN_COSTS = ResultTable(
    "train_costs",
    "The mean cost of each kind of train in the replays, in the paper's five parts.",
    ("station", "action"),
    (
        _YARD,
        _ACTION,
        *(
            Column(
                f"{part}_cost",
                Kind.NUMBER,
                f"Cost of {part}.".replace("of stations", "of the intermediate stations"),
            )
            for part in PARTS
        ),
        Column("cost", Kind.NUMBER, "All five parts; forming includes the wagons' wait."),
        _CURRENCY,
        *(
            Column(
                f"{part}_h",
                Kind.NUMBER,
                f"Hours of {part}.".replace("of stations", "at the intermediate stations"),
                "h",
            )
            for part in PARTS
        ),
        Column("productivity_tkm", Kind.NUMBER, "Gross tonne-kilometres of a locomotive in a day."),
    ),
)

DECISION_CHART = ResultTable(
    "decision_chart",
    "The advice for each number of pickup wagons and each range of district wagons.",
    ("station", "pickup_wagons", "district_from"),
    (
        _YARD,
        _WAGONS[0],
        Column("district_from", Kind.INTEGER, "The fewest district wagons of the range."),
        Column("district_to", Kind.INTEGER, "The most."),
        _ACTION,
    ),
)

RESULTS = (
    DISPATCH_REPLAY,
    DISPATCH_ADVICE,
    TRAIN_COSTS,
    DISPATCH_TRAINS,
    DECISION_CHART,
    YARD_STOCK,
)
