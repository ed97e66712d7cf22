"""Tables of the analytical methods and of heavy trains."""

from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.tables.capacity import MT, SCENARIO
from railcap_core.model.tables.infrastructure import ASSUMED, PAPER_C
from railcap_core.model.tables.rows import InputRow, ResultRow, column, input_table, result_table
from railcap_core.model.tables.spec import SECTION, Default


@input_table("method_norms", key=("section",), layered=True)
class MethodNormsRow(InputRow):
    """Coefficients of the analytical methods."""

    section: Annotated[str, SECTION]
    unpaired_ratio: Annotated[
        float | None,
        column(
            "Trains of the light direction over the heavy one's; blank follows from freight_stats.",
            above=0,
            maximum=1,
            aliases=("коэффициент непарности", "juftsizlik koeffitsiyenti"),
        ),
    ] = None
    fs_factor: Annotated[
        float,
        column(
            "Practical over theoretical capacity in the FS method.",
            above=0,
            maximum=1,
            default=Default(0.7, PAPER_C),
        ),
    ]
    db_buffer_ratio: Annotated[
        float,
        column(
            "Buffer time over the mean headway in the DB method.",
            minimum=0,
            maximum=5,
            default=Default(0.5, ASSUMED),
        ),
    ]
    overtaking_min: Annotated[
        float,
        column(
            "Time lost to an overtake in Bianchi's method.",
            "min",
            minimum=0,
            maximum=120,
            default=Default(10.0, ASSUMED),
        ),
    ]


@result_table("method_capacity", key=("scenario", "method"))
class MethodCapacityRow(ResultRow):
    """The section's capacity by each method."""

    scenario: Annotated[str, SCENARIO]
    method: Annotated[str, column("The method.")]
    trains_per_day: Annotated[
        float | None,
        column(
            "All trains, both directions together; blank where the method gives none.", "trains/day"
        ),
    ] = None
    kind: Annotated[str, column("theoretical or practical.")]
    reason: Annotated[
        Message | None, column("Why there is no figure, or what the figure assumes.")
    ] = None
    peak_trains_per_hour: Annotated[
        float | None, column("Trains in the peak hour, both directions together; UIC 405R only.")
    ] = None
    bound_trains_per_day: Annotated[
        float | None,
        column("The timetable's proven bound, where this figure lies above it.", "trains/day"),
    ] = None


_HEAVY_PAIRS = column("Heavy trains.", "pairs/day")
_HEAVY_HEADWAY = column("Their headway.", "min")
_REMOVAL = column("Ordinary paths that one of them takes.")
_CARRYING = column("The section's resulting capacity with them.", MT)


@result_table("heavy_trains", key=("scenario",))
class HeavyTrainRow(ResultRow):
    """Whether heavy trains pay, in each scenario that has them."""

    scenario: Annotated[str, SCENARIO]
    heavy_pairs: Annotated[float, _HEAVY_PAIRS]
    heavy_headway_min: Annotated[float | None, _HEAVY_HEADWAY] = None
    removal: Annotated[float, _REMOVAL]
    carrying_mt: Annotated[float, _CARRYING]
    without_mt: Annotated[float, column("The same with ordinary trains in their place.", MT)]
    pays: Annotated[bool, column("Whether the section carries more with them.")]
    headway_min: Annotated[
        float | None, column("Headway of ordinary trains; where they alternate, the period.", "min")
    ] = None
    break_even_removal: Annotated[float, column("The removal at which they gain nothing.")]
    break_even_headway_min: Annotated[
        float | None, column("The headway at which they gain nothing.", "min")
    ] = None
    formula_mt: Annotated[float | None, column("The formula's figure with them.", MT)] = None
    formula_without_mt: Annotated[
        float | None, column("The formula's figure without them.", MT)
    ] = None
    times_from: Annotated[
        str | None, column("The scenario whose running times hold without them, if another.")
    ] = None
    alternating: Annotated[
        bool | None, column("Whether the limiting stretch is single track without packets.")
    ] = None


@result_table("heavy_train_curve", key=("scenario", "heavy_headway_min", "heavy_pairs"))
class HeavyTrainCurveRow(ResultRow):
    """Carrying capacity against the number and the headway of heavy trains."""

    scenario: Annotated[str, SCENARIO]
    heavy_headway_min: Annotated[float, _HEAVY_HEADWAY]
    heavy_pairs: Annotated[float, _HEAVY_PAIRS]
    removal: Annotated[float, _REMOVAL]
    carrying_mt: Annotated[float, _CARRYING]
    net_t_per_hour: Annotated[
        float, column("One way, on the limiting stretch, unrounded and with freight only.", "t")
    ]


INPUTS = (MethodNormsRow,)
RESULTS = (
    MethodCapacityRow,
    HeavyTrainRow,
    HeavyTrainCurveRow,
)
