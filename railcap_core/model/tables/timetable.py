"""Tables of timetables, their compression and their saturation."""

from railcap_core.model.tables.capacity import SCENARIO
from railcap_core.model.tables.infrastructure import (
    ASSUMED,
    PAPER_C,
    STATION,
    TRAIN_CLASS_HEADERS,
    TRAIN_CLASSES,
)
from railcap_core.model.tables.spec import SECTION, Column, Default, InputTable, Kind, ResultTable

TIMETABLE = InputTable(
    "timetable",
    "A day's trains. A train may use part of the section, and skip stations.",
    ("section", "train", "station"),
    (
        SECTION,
        Column(
            "train",
            Kind.TEXT,
            "Its number.",
            required=True,
            aliases=("поезд", "poyezd", "номер поезда", "poyezd raqami", "train number"),
        ),
        STATION,
        Column(
            "arrival",
            Kind.CLOCK,
            "When it arrives.",
            minimum=0,
            maximum=14_400,
            aliases=("прибытие", "kelish vaqti", "время прибытия", "kelish", "arrival time"),
        ),
        Column(
            "departure",
            Kind.CLOCK,
            "When it leaves or passes.",
            minimum=0,
            maximum=14_400,
            aliases=(
                "отправление",
                "jo'nash vaqti",
                "время отправления",
                "jo'nash",
                "departure time",
            ),
        ),
        Column(
            "train_class",
            Kind.CHOICE,
            "Its class; blank counts as a passenger train.",
            choices=TRAIN_CLASSES,
            aliases=TRAIN_CLASS_HEADERS,
        ),
    ),
    aliases=("расписание", "график движения", "harakat jadvali", "jadval"),
)


def _minutes(name: str, meaning: str, default: Default, *aliases: str) -> Column:
    return Column(
        name, Kind.NUMBER, meaning, "min", minimum=0, maximum=240, default=default, aliases=aliases
    )


TIMETABLE_NORMS = InputTable(
    "timetable_norms",
    "What compression, saturation and the delay simulation assume.",
    ("section",),
    (
        SECTION,
        Column(
            "line_type",
            Kind.CHOICE,
            "Type of line, which sets UIC 406's limits.",
            choices={
                "mixed": ("смешанная", "aralash"),
                "high_speed": ("скоростная", "tezyurar"),
                "suburban": ("пригородная", "shahar atrofi"),
            },
            default=Default("mixed", ASSUMED),
            aliases=("тип линии", "liniya turi"),
        ),
        _minutes(
            "buffer_min",
            "Buffer for each train in UIC 406's sum.",
            Default(0.0, PAPER_C),
            "буферное время",
            "zaxira vaqti",
        ),
        _minutes(
            "single_track_min",
            "Addition for each train on single track in UIC 406's sum.",
            Default(0.0, PAPER_C),
            "надбавка за однопутность",
            "bir yo'l qo'shimchasi",
        ),
        Column(
            "window_start",
            Kind.CLOCK,
            "Start of the maintenance window; blank is the quietest time.",
            minimum=0,
            maximum=1440,
            aliases=("начало окна", "oyna boshlanishi"),
        ),
        Column(
            "train_length_m",
            Kind.NUMBER,
            "Length of added trains with their locomotives; blank follows from their weight.",
            "m",
            minimum=20,
            maximum=10_000,
            aliases=("длина поезда", "poyezd uzunligi"),
        ),
        Column(
            "single_station_tracks",
            Kind.INTEGER,
            "Tracks of a single-track station, where stations gives none.",
            minimum=1,
            maximum=200,
            default=Default(2, ASSUMED),
        ),
        Column(
            "double_station_tracks",
            Kind.INTEGER,
            "Tracks of a double-track station, where stations gives none.",
            minimum=2,
            maximum=200,
            default=Default(4, ASSUMED),
        ),
        _minutes(
            "entry_delay_min",
            "Mean delay with which trains enter the section.",
            Default(5.0, ASSUMED),
            "опоздание на входе",
            "kirishdagi kechikish",
        ),
        _minutes(
            "delay_limit_min",
            "The most mean knock-on delay that is acceptable.",
            Default(5.0, ASSUMED),
            "допустимое опоздание",
            "ruxsat etilgan kechikish",
        ),
    ),
    layered=True,
    aliases=("нормативы графика", "grafik me'yorlari"),
)

INPUTS = (TIMETABLE, TIMETABLE_NORMS)

_CALL = (
    Column("train", Kind.TEXT, "The train."),
    Column("station", Kind.TEXT, "The station."),
    Column("arrival_min", Kind.NUMBER, "From midnight, rising past 1440 along a train.", "min"),
    Column("departure_min", Kind.NUMBER, "Equal to the arrival where the train passes.", "min"),
)
_RUN = (
    Column("sequence", Kind.INTEGER, "The call's place along the train, from 1."),
    Column("direction", Kind.TEXT, "even or odd."),
    Column("train_class", Kind.TEXT, "The train's class."),
)
_ENDS = (
    Column("from_station", Kind.TEXT, "Where even trains enter the stretch."),
    Column("to_station", Kind.TEXT, "Where they leave it."),
)

SECTION_TIMETABLE = ResultTable(
    "section_timetable",
    "The given trains at every station that they pass.",
    ("train", "sequence"),
    (*_CALL, Column("estimated", Kind.BOOLEAN, "Whether the time was interpolated."), *_RUN),
)

TIMETABLE_CONFLICTS = ResultTable(
    "timetable_conflicts",
    "Given trains that come closer than the section's norms allow.",
    ("at_min", "place", "first_train", "second_train", "kind"),
    (
        Column("kind", Kind.TEXT, "following, opposing, arrival (non-simultaneous) or tracks."),
        Column("place", Kind.TEXT, "The stretch or station."),
        Column("at_min", Kind.NUMBER, "When the second train gets there, from midnight.", "min"),
        Column("first_train", Kind.TEXT, "The train that is there first."),
        Column("second_train", Kind.TEXT, "The train that comes too soon."),
        Column("short_min", Kind.NUMBER, "How much too soon.", "min"),
        Column("estimated", Kind.BOOLEAN, "Whether it rests on an interpolated time."),
    ),
)

OCCUPANCY = ResultTable(
    "occupancy",
    "How long the given trains hold the line once they are pushed together (UIC 406, CUI).",
    ("direction", "period"),
    (
        Column("direction", Kind.TEXT, "even or odd; both where any stretch is single track."),
        Column("period", Kind.TEXT, "day, or peak for the busiest hour."),
        Column("occupancy_min", Kind.NUMBER, "Length of the compressed timetable.", "min"),
        Column("occupancy_pct", Kind.NUMBER, "That over the period, which is also the CUI.", "%"),
        Column("consumption_pct", Kind.NUMBER, "Occupancy over its limit; 100 is full.", "%"),
        Column("limit_pct", Kind.NUMBER, "UIC 406's limit on occupancy.", "%"),
        Column("cui_consumption_pct", Kind.NUMBER, "Occupancy over the CUI's limit of 80 %.", "%"),
        Column("additions_min", Kind.NUMBER, "Buffer, single-track and maintenance time.", "min"),
        Column("with_additions_pct", Kind.NUMBER, "Occupancy and additions over the period.", "%"),
        Column(
            "busiest_stretch_pct",
            Kind.NUMBER,
            "The day's occupancy of the busiest stretch, compressed by itself.",
            "%",
        ),
        Column("trains", Kind.INTEGER, "Trains in the period."),
        Column("start_min", Kind.NUMBER, "When the peak hour begins, from midnight.", "min"),
    ),
)

SATURATED_TIMETABLE = ResultTable(
    "saturated_timetable",
    "The given trains and as many freight pairs as were found to fit. The day repeats.",
    ("scenario", "added", "train", "sequence"),
    (SCENARIO, *_CALL, Column("added", Kind.BOOLEAN, "Whether railcap added the train."), *_RUN),
)

SATURATION = ResultTable(
    "saturation",
    "What each scenario's saturated timetable holds, and how it stands up to delays.",
    ("scenario",),
    (
        SCENARIO,
        Column("given_trains", Kind.INTEGER, "Given trains that use a stretch."),
        Column("added_pairs", Kind.INTEGER, "Freight pairs added.", "pairs/day"),
        Column(
            "reliable_pairs",
            Kind.INTEGER,
            "Those times the reliability, rounded down, to compare with the formula.",
            "pairs/day",
        ),
        Column(
            "empty_line_pairs", Kind.INTEGER, "Pairs that fit with no given train.", "pairs/day"
        ),
        Column(
            "passenger_pairs",
            Kind.NUMBER,
            "Given passenger pairs on the slowest stretch.",
            "pairs/day",
        ),
        Column("measured_removal", Kind.NUMBER, "Freight pairs lost to each of those."),
        Column("obstacle", Kind.MESSAGE, "What stops the next pair."),
        Column("train_length_m", Kind.NUMBER, "Length of the longer added train.", "m"),
        Column("delay_limit_min", Kind.NUMBER, "The acceptable mean knock-on delay.", "min"),
        Column(
            "punctual_pairs",
            Kind.INTEGER,
            "The most added pairs within it; blank if the given trains alone exceed it.",
            "pairs/day",
        ),
    ),
)

MAINTENANCE_WINDOWS = ResultTable(
    "maintenance_windows",
    "When each stretch is closed to added trains.",
    ("scenario", "position"),
    (
        SCENARIO,
        Column("position", Kind.INTEGER, "The stretch's place in the even direction, from 1."),
        *_ENDS,
        Column("start_min", Kind.NUMBER, "From midnight.", "min"),
        Column("end_min", Kind.NUMBER, "May pass 1440.", "min"),
        Column("free", Kind.BOOLEAN, "Whether the given trains keep clear of it too."),
    ),
)

KNOCK_ON_DELAY = ResultTable(
    "knock_on_delay",
    "Simulated delay that trains pass on to each other, as freight pairs are added.",
    ("scenario", "added_pairs"),
    (
        SCENARIO,
        Column("added_pairs", Kind.INTEGER, "Freight pairs added.", "pairs/day"),
        Column("mean_delay_min", Kind.NUMBER, "Mean knock-on delay of a train on leaving.", "min"),
    ),
)

RESULTS = (
    OCCUPANCY,
    SATURATION,
    SECTION_TIMETABLE,
    TIMETABLE_CONFLICTS,
    SATURATED_TIMETABLE,
    MAINTENANCE_WINDOWS,
    KNOCK_ON_DELAY,
)
