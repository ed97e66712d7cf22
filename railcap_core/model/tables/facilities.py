"""The facilities beside the stretches that can limit a section, and what they allow and need."""

from dataclasses import replace
from typing import Annotated

from railcap_core.model.tables.capacity import SCENARIO
from railcap_core.model.tables.infrastructure import ASSUMED, STATION, TEACHING
from railcap_core.model.tables.rows import InputRow, ResultRow, column, input_table, result_table
from railcap_core.model.tables.spec import SECTION, Column, Default

STATION_TRACKS = "station_tracks"
THROAT = "throat"
HUMP = "hump"
POWER = "power"
LOCOMOTIVES = "locomotives"

FACILITY_KINDS = {
    STATION_TRACKS: ("приёмо-отправочные пути", "станционные пути", "пути", "stansiya yo'llari"),
    THROAT: ("горловина", "стрелочная горловина", "bo'g'iz"),
    HUMP: ("горка", "сортировочная горка", "saralash tepaligi"),
    POWER: ("электроснабжение", "тяговое электроснабжение", "elektr ta'minoti"),
    LOCOMOTIVES: ("локомотивы", "локомотивный парк", "lokomotivlar"),
}


def _minutes(meaning: str, *aliases: str, default: Default | None = None) -> Column:
    return column(meaning, "min", minimum=0, maximum=14_400, aliases=aliases, default=default)


@input_table(
    "facilities", key=("section", "facility"), layered=True, aliases=("устройства", "qurilmalar")
)
class FacilityRow(InputRow):
    """Station tracks, throats, humps, traction power and the locomotive fleet."""

    section: Annotated[str, SECTION]
    facility: Annotated[str, column("Its name.", aliases=("устройство", "qurilma", "наименование"))]
    kind: Annotated[
        str,
        column(
            "Its kind.", choices=FACILITY_KINDS, aliases=("вид устройства", "qurilma turi", "вид")
        ),
    ]
    minutes_per_pair: Annotated[
        float | None,
        column(
            "Minutes for which one pair of freight trains holds one unit; for power, the least "
            "headway. Blank is worked out from the columns below.",
            "min",
            above=0,
            maximum=100_000,
            aliases=("минут на пару", "juftlikka daqiqa", "время занятия парой поездов"),
        ),
    ] = None
    station: Annotated[str | None, replace(STATION, meaning="The station where it is.")] = None
    units: Annotated[
        float,
        column(
            "Tracks, humps or working locomotives.",
            minimum=0,
            maximum=100_000,
            default=Default(1.0, ASSUMED),
            aliases=("количество", "soni", "число единиц"),
        ),
    ]
    fixed_min: Annotated[
        float,
        column(
            "Minutes a day that other trains and breaks take. For power, give the breaks alone.",
            "min",
            minimum=0,
            default=Default(0.0, ASSUMED),
            aliases=("постоянные операции", "doimiy amallar"),
        ),
    ]
    availability: Annotated[
        float | None,
        column(
            "Share of the time that failures and hostile moves leave usable.",
            above=0,
            maximum=1,
            default=Default(
                {
                    (STATION_TRACKS,): 1.0,
                    (THROAT,): 0.99,
                    (HUMP,): 0.97,
                    (POWER,): 1.0,
                    (LOCOMOTIVES,): 1.0,
                },
                TEACHING,
                by=("kind",),
            ),
            aliases=("коэффициент готовности", "tayyorlik koeffitsiyenti"),
        ),
    ] = None
    minutes_per_train: Annotated[
        float | None,
        _minutes(
            "Minutes that one train takes: on a track, in the throat, or the humping interval.",
            "минут на поезд",
            "poyezdga daqiqa",
            "горочный интервал",
        ),
    ] = None
    reception_min: Annotated[
        float | None, _minutes("station_tracks: receiving a train.", "приём", "qabul qilish")
    ] = None
    servicing_min: Annotated[
        float | None, _minutes("station_tracks: servicing it.", "обработка", "xizmat ko'rsatish")
    ] = None
    waiting_min: Annotated[
        float | None, _minutes("station_tracks: its wait for a path.", "ожидание", "kutish")
    ] = None
    departure_min: Annotated[
        float | None, _minutes("station_tracks: sending it off.", "отправление", "jo'natish")
    ] = None
    trains_per_pair: Annotated[
        float | None,
        column(
            "Trains of each pair that use it: 1 where it serves one direction.",
            above=0,
            maximum=10,
            default=Default(
                {(STATION_TRACKS,): 2.0, (THROAT,): 2.0, (HUMP,): 2.0}, ASSUMED, by=("kind",)
            ),
            aliases=("поездов на пару", "juftlikka poyezdlar"),
        ),
    ] = None
    depot_min: Annotated[
        float | None,
        _minutes(
            "Time of a locomotive at both ends of the section in one turnaround.",
            "простой в пунктах оборота",
            "aylanish punktlarida turish",
            default=Default({(LOCOMOTIVES,): 180.0}, ASSUMED, by=("kind",)),
        ),
    ] = None
    crew_change_min: Annotated[
        float | None,
        _minutes(
            "locomotives: changes of crew on the way, in one turnaround.",
            "смена бригад",
            "brigada almashinuvi",
        ),
    ] = None
    wagons_per_train: Annotated[
        float | None,
        column(
            "hump: wagons in a train that is sorted.",
            above=0,
            maximum=500,
            aliases=("вагонов в составе", "tarkibdagi vagonlar"),
        ),
    ] = None
    resorted_wagons: Annotated[
        float | None,
        column(
            "hump: wagons a day that are sorted again, within fixed_min.",
            minimum=0,
            aliases=("повторная сортировка", "qayta saralash"),
        ),
    ] = None


_FACILITY = column("The facility.")
_KIND = column("station_tracks, throat, hump, power or locomotives.")
_UNITS = column("Tracks, humps or working locomotives that there are.")


@result_table("facility_capacity", key=("scenario", "facility"))
class FacilityCapacityRow(ResultRow):
    """The freight pairs that each facility allows."""

    scenario: Annotated[str, SCENARIO]
    facility: Annotated[str, _FACILITY]
    kind: Annotated[str, _KIND]
    station: Annotated[str | None, column("The station where it is.")] = None
    units: Annotated[float, _UNITS]
    fixed_min: Annotated[float, column("Taken by other trains and breaks.", "min/day")]
    availability: Annotated[float, column("Share of the time that is usable.")]
    minutes_per_pair: Annotated[float, column("What one pair takes, given or worked out.", "min")]
    removed_pairs: Annotated[float, column("For power, the paths of other trains.", "pairs/day")]
    freight_pairs: Annotated[int, column("Whole freight pairs that it allows.", "pairs/day")]
    wagons_per_day: Annotated[float | None, column("Wagons that a hump can sort.")] = None


@result_table("facility_needs", key=("scenario", "facility", "forecast", "variant", "year"))
class FacilityNeedRow(ResultRow):
    """The tracks and locomotives that today's traffic and each coming year of a forecast need."""

    scenario: Annotated[str, SCENARIO]
    facility: Annotated[str, _FACILITY]
    kind: Annotated[str, _KIND]
    forecast: Annotated[str | None, column("The forecast; blank for today's traffic.")] = None
    variant: Annotated[str | None, column("Its variant.")] = None
    year: Annotated[int | None, column("The year forecast.")] = None
    freight_pairs: Annotated[int, column("Freight pairs that the traffic needs.", "pairs/day")]
    units: Annotated[float, _UNITS]
    units_needed: Annotated[int, column("Whole units that those pairs need.")]
    load_pct: Annotated[float | None, column("Their share of its usable time.", "%")] = None


INPUTS = (FacilityRow,)
RESULTS = (FacilityCapacityRow, FacilityNeedRow)
