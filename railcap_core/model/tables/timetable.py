"""Tables of timetables, their compression and their saturation."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Self

from railcap_core.common.messages import Message
from railcap_core.model.tables.capacity import SCENARIO
from railcap_core.model.tables.infrastructure import (
    ASSUMED,
    PAPER_C,
    STATION,
    TRAIN_CLASS_HEADERS,
    TRAIN_CLASSES,
)
from railcap_core.model.tables.rows import (
    InputRow,
    Provenance,
    ResultRow,
    column,
    input_table,
    result_table,
)
from railcap_core.model.tables.spec import SECTION, Default, Kind, Row


@input_table(
    "timetable",
    key=("section", "train", "station"),
    aliases=("расписание", "график движения", "harakat jadvali", "jadval"),
)
class TimetableRow(InputRow):
    """A day's trains. A train may use part of the section, and skip stations."""

    section: Annotated[str, SECTION]
    train: Annotated[
        str,
        column(
            "Its number.",
            aliases=("поезд", "poyezd", "номер поезда", "poyezd raqami", "train number"),
        ),
    ]
    station: Annotated[str, STATION]
    arrival: Annotated[
        float | None,
        column(
            "When it arrives.",
            kind=Kind.CLOCK,
            minimum=0,
            maximum=14400,
            aliases=("прибытие", "kelish vaqti", "время прибытия", "kelish", "arrival time"),
        ),
    ] = None
    departure: Annotated[
        float | None,
        column(
            "When it leaves or passes.",
            kind=Kind.CLOCK,
            minimum=0,
            maximum=14400,
            aliases=(
                "отправление",
                "jo'nash vaqti",
                "время отправления",
                "jo'nash",
                "departure time",
            ),
        ),
    ] = None
    train_class: Annotated[
        str | None,
        column(
            "Its class; blank counts as a passenger train.",
            choices=TRAIN_CLASSES,
            aliases=TRAIN_CLASS_HEADERS,
        ),
    ] = None
    estimated: bool = False  # no column: a feed left the time blank, and it was interpolated

    @classmethod
    def from_cells(
        cls,
        cells: Row,
        provenance: Provenance,
        cell_provenance: Mapping[str, Provenance] | None = None,
    ) -> Self:
        row = super().from_cells(cells, provenance, cell_provenance)
        return replace(row, estimated=True) if cells.get("estimated") else row

    def stored(self) -> Row:
        """As ``SectionInputs.with_rows`` takes it."""
        cells = {each.name: value for each, value in self.cells()}
        return {**self.provenance.cells(), **cells, "estimated": self.estimated}


@input_table(
    "timetable_norms",
    key=("section",),
    layered=True,
    aliases=("нормативы графика", "grafik me'yorlari"),
)
class TimetableNormsRow(InputRow):
    """What compression, saturation and the delay simulation assume."""

    section: Annotated[str, SECTION]
    line_type: Annotated[
        str,
        column(
            "Type of line, which sets UIC 406's limits.",
            choices={
                "mixed": ("смешанная", "aralash"),
                "high_speed": ("скоростная", "tezyurar"),
                "suburban": ("пригородная", "shahar atrofi"),
            },
            default=Default("mixed", ASSUMED),
            aliases=("тип линии", "liniya turi"),
        ),
    ]
    buffer_min: Annotated[
        float,
        column(
            "Buffer for each train in UIC 406's sum.",
            "min",
            minimum=0,
            maximum=240,
            default=Default(0.0, PAPER_C),
            aliases=("буферное время", "zaxira vaqti"),
        ),
    ]
    single_track_min: Annotated[
        float,
        column(
            "Addition for each train on single track in UIC 406's sum.",
            "min",
            minimum=0,
            maximum=240,
            default=Default(0.0, PAPER_C),
            aliases=("надбавка за однопутность", "bir yo'l qo'shimchasi"),
        ),
    ]
    window_start: Annotated[
        float | None,
        column(
            "Start of the maintenance window; blank is the quietest time.",
            kind=Kind.CLOCK,
            minimum=0,
            maximum=1440,
            aliases=("начало окна", "oyna boshlanishi"),
        ),
    ] = None
    train_length_m: Annotated[
        float | None,
        column(
            "Length of freight trains with their locomotives; blank follows from their weight.",
            "m",
            minimum=20,
            maximum=10000,
            aliases=("длина поезда", "poyezd uzunligi"),
        ),
    ] = None
    single_station_tracks: Annotated[
        int,
        column(
            "Tracks of a single-track station, where none are given.",
            minimum=1,
            maximum=200,
            default=Default(2, ASSUMED),
        ),
    ]
    double_station_tracks: Annotated[
        int,
        column(
            "Tracks of a double-track station, where none are given.",
            minimum=2,
            maximum=200,
            default=Default(4, ASSUMED),
        ),
    ]
    entry_delay_min: Annotated[
        float,
        column(
            "Mean delay with which trains enter the section.",
            "min",
            minimum=0,
            maximum=240,
            default=Default(5.0, ASSUMED),
            aliases=("опоздание на входе", "kirishdagi kechikish"),
        ),
    ]
    delay_limit_min: Annotated[
        float,
        column(
            "The most mean knock-on delay that is acceptable.",
            "min",
            minimum=0,
            maximum=240,
            default=Default(5.0, ASSUMED),
            aliases=("допустимое опоздание", "ruxsat etilgan kechikish"),
        ),
    ]


INPUTS = (
    TimetableRow,
    TimetableNormsRow,
)
_TRAIN = column("The train.")
_STATION = column("The station.")
_ARRIVAL_MIN = column("From midnight, rising past 1440 along a train.", "min")
_DEPARTURE_MIN = column("Equal to the arrival where the train passes.", "min")
_SEQUENCE = column("The call's place along the train, from 1.")
_DIRECTION = column("even or odd.")
_TRAIN_CLASS = column("The train's class.")


@result_table("section_timetable", key=("train", "sequence"))
class SectionTimetableRow(ResultRow):
    """The given trains at every station that they pass."""

    train: Annotated[str, _TRAIN]
    station: Annotated[str, _STATION]
    arrival_min: Annotated[float, _ARRIVAL_MIN]
    departure_min: Annotated[float, _DEPARTURE_MIN]
    estimated: Annotated[bool, column("Whether the time was interpolated.")]
    sequence: Annotated[int, _SEQUENCE]
    direction: Annotated[str, _DIRECTION]
    train_class: Annotated[str | None, _TRAIN_CLASS] = None


@result_table("timetable_conflicts", key=("at_min", "place", "first_train", "second_train", "kind"))
class TimetableConflictRow(ResultRow):
    """Given trains that come closer than the section's norms allow."""

    kind: Annotated[str, column("following, opposing, arrival (non-simultaneous) or tracks.")]
    place: Annotated[str, column("The stretch or station.")]
    at_min: Annotated[float, column("When the second train gets there, from midnight.", "min")]
    first_train: Annotated[str, column("The train that is there first.")]
    second_train: Annotated[str, column("The train that comes too soon.")]
    short_min: Annotated[float, column("How much too soon.", "min")]
    estimated: Annotated[bool, column("Whether it rests on an interpolated time.")]


@result_table("occupancy", key=("direction", "period"))
class OccupancyRow(ResultRow):
    """How long the given trains, pushed together, hold the fullest line section (UIC 406, CUI)."""

    direction: Annotated[str, column("even or odd; both where any stretch is single track.")]
    period: Annotated[str, column("day, or peak for the busiest hour.")]
    occupancy_min: Annotated[float, column("Length of the compressed timetable.", "min")]
    occupancy_pct: Annotated[float, column("That over the period, which is also the CUI.", "%")]
    consumption_pct: Annotated[float, column("Occupancy over its limit; 100 is full.", "%")]
    limit_pct: Annotated[float, column("UIC 406's limit on occupancy.", "%")]
    cui_consumption_pct: Annotated[float, column("Occupancy over the CUI's limit of 80 %.", "%")]
    additions_min: Annotated[float, column("Buffer, single-track and maintenance time.", "min")]
    with_additions_pct: Annotated[float, column("Occupancy and additions over the period.", "%")]
    busiest_stretch_pct: Annotated[
        float | None,
        column("The day's occupancy of the busiest stretch, compressed by itself.", "%"),
    ] = None
    trains: Annotated[int, column("All trains of the day; in the peak, those on the line section.")]
    start_min: Annotated[
        float | None, column("When the peak hour begins, from midnight.", "min")
    ] = None
    line_section: Annotated[str | None, column("The fullest line section.")] = None
    line_section_trains: Annotated[int | None, column("Its trains in the period.")] = None
    end_to_end_pct: Annotated[
        float | None,
        column("The day's occupancy with the whole section compressed as one piece.", "%"),
    ] = None


@result_table("line_section_occupancy", key=("direction", "period", "from_km", "from_station"))
class LineSectionOccupancyRow(ResultRow):
    """The occupancy of every line section, each compressed by itself."""

    direction: Annotated[str, column("even or odd; both on single track.")]
    period: Annotated[str, column("day, or peak for the line section's busiest hour.")]
    from_station: Annotated[str, column("Where even trains enter the line section.")]
    to_station: Annotated[str, column("Where they leave it.")]
    from_km: Annotated[float, column("Position of the first station.", "km")]
    to_km: Annotated[float, column("Position of the second.", "km")]
    trains: Annotated[int, column("Trains on it in the period.")]
    start_min: Annotated[
        float | None, column("When the peak hour begins, from midnight.", "min")
    ] = None
    occupancy_min: Annotated[float, column("Length of the compressed timetable.", "min")]
    occupancy_pct: Annotated[float, column("That over the period.", "%")]
    limit_pct: Annotated[float, column("UIC 406's limit on occupancy.", "%")]
    consumption_pct: Annotated[float, column("Occupancy over its limit; 100 is full.", "%")]


@result_table("timetable_intervals", key=())
class TimetableIntervalsRow(ResultRow):
    """How well the given timetable agrees with the section's norms, and what it keeps itself."""

    trains: Annotated[int, column("Given trains that use a stretch.")]
    trains_in_conflict: Annotated[int, column("Those with any conflict.")]
    many_conflicts: Annotated[
        bool,
        column("Whether there are ten conflicts or more, among a tenth of the trains or more."),
    ]
    overtakes_on_stretches: Annotated[
        int, column("Times that a train is overtaken between two stations.")
    ]
    headway_min: Annotated[float | None, column("The norm, under automatic block.", "min")] = None
    implied_headway_min: Annotated[
        float | None, column("The headway that 99 % of the given times keep.", "min")
    ] = None
    implied_crossing_min: Annotated[
        float | None, column("The crossing interval that 99 % of opposing trains keep.", "min")
    ] = None


@result_table("saturated_timetable", key=("scenario", "added", "train", "sequence"))
class SaturatedTimetableRow(ResultRow):
    """The given trains and as many freight pairs as were found to fit. The day repeats."""

    scenario: Annotated[str, SCENARIO]
    train: Annotated[str, _TRAIN]
    station: Annotated[str, _STATION]
    arrival_min: Annotated[float, _ARRIVAL_MIN]
    departure_min: Annotated[float, _DEPARTURE_MIN]
    added: Annotated[bool, column("Whether railcap added the train.")]
    sequence: Annotated[int, _SEQUENCE]
    direction: Annotated[str, _DIRECTION]
    train_class: Annotated[str | None, _TRAIN_CLASS] = None


@result_table("saturation", key=("scenario",))
class SaturationRow(ResultRow):
    """What each scenario's saturated timetable holds, and how it stands up to delays."""

    scenario: Annotated[str, SCENARIO]
    given_trains: Annotated[int, column("Given trains that use a stretch.")]
    added_pairs: Annotated[int, column("Freight pairs added.", "pairs/day")]
    reliable_pairs: Annotated[
        int,
        column(
            "Those times the reliability, rounded down, to compare with the formula.", "pairs/day"
        ),
    ]
    empty_line_pairs: Annotated[int, column("Pairs that fit with no given train.", "pairs/day")]
    passenger_pairs: Annotated[
        float, column("Given passenger pairs on the slowest stretch.", "pairs/day")
    ]
    measured_removal: Annotated[float | None, column("Freight pairs lost to each of those.")] = None
    obstacle: Annotated[
        Message, column("How many pairs fit and cannot, and where, if that is proven.")
    ]
    train_length_m: Annotated[float, column("Length of the longer added train.", "m")]
    delay_limit_min: Annotated[float, column("The acceptable mean knock-on delay.", "min")]
    punctual_pairs: Annotated[
        int | None,
        column(
            "The most added pairs within it; blank if the given trains alone exceed it.",
            "pairs/day",
        ),
    ] = None
    given_freight_pairs: Annotated[
        float | None, column("Given freight pairs on the slowest stretch.", "pairs/day")
    ] = None
    upper_bound: Annotated[
        int | None, column("Added pairs that no timetable can exceed, as proven.", "pairs/day")
    ] = None
    removal_low: Annotated[float | None, column("The least that the true removal can be.")] = None
    removal_high: Annotated[float | None, column("The most that it can be.")] = None
    thorough: Annotated[bool | None, column("Whether the thorough search was made.")] = None
    tick_min: Annotated[float | None, column("The step of the added trains' times.", "min")] = None
    longest_fleet: Annotated[
        int | None,
        column("The most added trains that follow one another one way over a single track."),
    ] = None


@result_table("maintenance_windows", key=("scenario", "position"))
class MaintenanceWindowRow(ResultRow):
    """When each stretch is closed to added trains."""

    scenario: Annotated[str, SCENARIO]
    position: Annotated[int, column("The stretch's place in the even direction, from 1.")]
    from_station: Annotated[str, column("Where even trains enter the stretch.")]
    to_station: Annotated[str, column("Where they leave it.")]
    start_min: Annotated[float, column("From midnight.", "min")]
    end_min: Annotated[float, column("May pass 1440.", "min")]
    free: Annotated[bool, column("Whether the given trains keep clear of it too.")]


@result_table("knock_on_delay", key=("scenario", "added_pairs"))
class KnockOnDelayRow(ResultRow):
    """Simulated delay that trains pass on to each other, as freight pairs are added."""

    scenario: Annotated[str, SCENARIO]
    added_pairs: Annotated[int, column("Freight pairs added.", "pairs/day")]
    mean_delay_min: Annotated[float, column("Mean knock-on delay of a train on leaving.", "min")]


RESULTS = (
    OccupancyRow,
    LineSectionOccupancyRow,
    TimetableIntervalsRow,
    SaturationRow,
    SectionTimetableRow,
    TimetableConflictRow,
    SaturatedTimetableRow,
    MaintenanceWindowRow,
    KnockOnDelayRow,
)
