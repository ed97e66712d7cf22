"""Tables of the analytical methods and of heavy trains."""

from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.infrastructure import ASSUMED, PAPER_C
from railcap_core.model.tables.spec import SECTION, Column, Default, InputTable, Kind, ResultTable

METHOD_NORMS = InputTable(
    "method_norms",
    "Coefficients of the analytical methods.",
    ("section",),
    (
        SECTION,
        Column(
            "unpaired_ratio",
            Kind.NUMBER,
            "Trains of the light direction over the heavy one's; blank follows from freight_stats.",
            above=0,
            maximum=1,
            aliases=("коэффициент непарности", "juftsizlik koeffitsiyenti"),
        ),
        Column(
            "fs_factor",
            Kind.NUMBER,
            "Practical over theoretical capacity in the FS method.",
            above=0,
            maximum=1,
            default=Default(0.7, PAPER_C),
        ),
        Column(
            "db_buffer_ratio",
            Kind.NUMBER,
            "Buffer time over the mean headway in the DB method.",
            minimum=0,
            maximum=5,
            default=Default(0.5, ASSUMED),
        ),
        Column(
            "overtaking_min",
            Kind.NUMBER,
            "Time lost to an overtake in Bianchi's method.",
            "min",
            minimum=0,
            maximum=120,
            default=Default(10.0, ASSUMED),
        ),
    ),
    layered=True,
)

METHOD_CAPACITY = ResultTable(
    "method_capacity",
    "The section's capacity by each method.",
    ("scenario", "method"),
    (
        SCENARIO,
        Column("method", Kind.TEXT, "The method."),
        Column(
            "trains_per_day",
            Kind.NUMBER,
            "All trains, both directions together; blank where the method gives none.",
            "trains/day",
        ),
        Column("kind", Kind.TEXT, "theoretical or practical."),
        Column("reason", Kind.MESSAGE, "Why there is no figure, or what the figure assumes."),
    ),
)

_HEAVY_PAIRS = Column("heavy_pairs", Kind.NUMBER, "Heavy trains.", "pairs/day")
_HEAVY_HEADWAY = Column("heavy_headway_min", Kind.NUMBER, "Their headway.", "min")
_REMOVAL = Column("removal", Kind.NUMBER, "Ordinary paths that one of them takes.")
_CARRYING = Column("carrying_mt", Kind.NUMBER, "The section's carrying capacity with them.", MT)

HEAVY_TRAINS = ResultTable(
    "heavy_trains",
    "Whether heavy trains pay, in each scenario that has them.",
    ("scenario",),
    (
        SCENARIO,
        _HEAVY_PAIRS,
        _HEAVY_HEADWAY,
        _REMOVAL,
        _CARRYING,
        Column("without_mt", Kind.NUMBER, "The same with ordinary trains in their place.", MT),
        Column("pays", Kind.BOOLEAN, "Whether the section carries more with them."),
        Column("headway_min", Kind.NUMBER, "Headway of ordinary trains.", "min"),
        Column("break_even_removal", Kind.NUMBER, "The removal at which they gain nothing."),
        Column(
            "break_even_headway_min", Kind.NUMBER, "The headway at which they gain nothing.", "min"
        ),
    ),
)

HEAVY_TRAIN_CURVE = ResultTable(
    "heavy_train_curve",
    "Carrying capacity against the number and the headway of heavy trains.",
    ("scenario", "heavy_headway_min", "heavy_pairs"),
    (
        SCENARIO,
        _HEAVY_HEADWAY,
        _HEAVY_PAIRS,
        _REMOVAL,
        _CARRYING,
        Column(
            "net_t_per_hour",
            Kind.NUMBER,
            "One way, on the limiting stretch, unrounded and with freight only.",
            "t",
        ),
    ),
)

INPUTS = (METHOD_NORMS,)
RESULTS = (METHOD_CAPACITY, HEAVY_TRAINS, HEAVY_TRAIN_CURVE)
