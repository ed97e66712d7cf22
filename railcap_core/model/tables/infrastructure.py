"""Input tables that describe the line and the trains that run on it."""

from typing import Annotated

from railcap_core.model.directions import Direction
from railcap_core.model.limits import LEAST_HEADWAY_MIN, LEAST_RUNNING_MIN
from railcap_core.model.tables.rows import InputRow, column, input_table
from railcap_core.model.tables.spec import SECTION, Default, Kind
from railcap_core.model.tables.traffic import DIRECTION

PAPER_A = "Khusenov et al. 2025"
PAPER_C = "Khusenov 2026"
TEACHING = "teaching material"
ASSUMED = "assumed"
PASSENGER_CLASSES = ("high_speed", "passenger", "suburban")
FREIGHT = "freight"
HEAVY = "heavy"
HALT = "halt"
BLOCK_POST = "block_post"

STATION_KINDS = {
    "station": ("станция", "ст", "stansiya"),
    "loop": ("разъезд", "рзд", "обгонный пункт", "razyezd", "passing loop"),
    BLOCK_POST: ("блокпост", "блок-пост", "путевой пост", "пост", "БП", "blokpost"),
    HALT: ("остановочный пункт", "ОП", "о.п.", "платформа", "to'xtash punkti"),
}
SERVICE_CLASSES = {
    "high_speed": ("скоростной", "высокоскоростной", "tezyurar"),
    "passenger": ("пассажирский", "пассажирские", "скорый", "yo'lovchi"),
    "suburban": ("пригородный", "пригородные", "shahar atrofi"),
    "accelerated": ("ускоренный", "tezlashtirilgan"),
    "pickup": ("сборный", "terma"),
    "heavy": ("тяжеловесный", "og'ir vaznli"),
}
TRAIN_CLASSES = {FREIGHT: ("грузовой", "грузовые", "yuk"), **SERVICE_CLASSES}
TRAIN_CLASS_HEADERS = (
    "категория поезда",
    "poyezd toifasi",
    "род поезда",
    "категория",
    "тип поезда",
    "poyezd turi",
    "class",
)
STATION = column(
    "The station.",
    kind=Kind.STATION,
    aliases=(
        "станция",
        "наименование станции",
        "раздельный пункт",
        "stansiya",
        "stansiya nomi",
        "станция номи",
        "bekat",
        "station name",
    ),
)
FROM_STATION = column(
    "The station where the stretch begins.",
    kind=Kind.STATION,
    aliases=(
        "станция отправления",
        "jo'nash stansiyasi",
        "from",
        "origin",
        "от станции",
        "начальная станция",
        "откуда",
        "jo'natish stansiyasi",
        "жўнаш станцияси",
        "жўнатиш станцияси",
        "boshlang'ich stansiya",
        "qayerdan",
    ),
)
TO_STATION = column(
    "The neighbouring station where it ends.",
    kind=Kind.STATION,
    aliases=(
        "станция назначения",
        "belgilangan stansiya",
        "to",
        "destination",
        "до станции",
        "конечная станция",
        "станция прибытия",
        "куда",
        "manzil stansiyasi",
        "манзил станцияси",
        "borish stansiyasi",
        "tayinlangan stansiya",
        "yetib borish stansiyasi",
        "kelish stansiyasi",
        "oxirgi stansiya",
        "qayerga",
    ),
)


@input_table("sections", key=("section",), layered=True, aliases=("участки", "uchastkalar"))
class SectionRow(InputRow):
    """Each section's equipment, station intervals and weight norms."""

    section: Annotated[str, SECTION]
    tracks: Annotated[
        int,
        column(
            "Main tracks: 1 or 2.",
            minimum=1,
            maximum=2,
            aliases=(
                "число путей",
                "yo'llar soni",
                "число главных путей",
                "количество путей",
                "путей",
                "пути",
            ),
        ),
    ]
    weight_even_t: Annotated[
        float,
        column(
            "Gross weight norm of even trains.",
            "t",
            minimum=20,
            maximum=100000,
            aliases=(
                "весовая норма чётная",
                "juft vazn me'yori",
                "весовая норма чёт",
                "норма массы чётная",
                "вес поезда чётный",
                "масса поезда чётная",
                "вес чётного поезда",
                "even weight",
            ),
        ),
    ]
    weight_odd_t: Annotated[
        float,
        column(
            "Gross weight norm of odd trains.",
            "t",
            minimum=20,
            maximum=100000,
            aliases=(
                "весовая норма нечётная",
                "toq vazn me'yori",
                "весовая норма нечёт",
                "норма массы нечётная",
                "вес поезда нечётный",
                "масса поезда нечётная",
                "вес нечётного поезда",
                "odd weight",
            ),
        ),
    ]
    traction: Annotated[
        str,
        column(
            "Kind of traction.",
            choices={
                "electric": ("электрическая", "электровозная", "электротяга", "elektr"),
                "diesel": ("тепловозная", "дизельная", "teplovoz", "dizel"),
            },
            default=Default("electric", ASSUMED),
            aliases=("вид тяги", "tortuv turi", "тяга"),
        ),
    ]
    signalling: Annotated[
        str,
        column(
            "Block system.",
            choices={
                "semi_automatic": (
                    "полуавтоблокировка",
                    "полуавтоматическая",
                    "ПАБ",
                    "yarim avtomatik",
                    "yarim avtoblokirovka",
                ),
                "automatic": ("автоблокировка", "автоматическая", "АБ", "avtomatik"),
            },
            default=Default("semi_automatic", ASSUMED),
            aliases=(
                "блокировка",
                "blokirovka turi",
                "СЦБ",
                "средства связи",
                "сигнализация",
                "signaling",
            ),
        ),
    ]
    window_min: Annotated[
        float,
        column(
            "Daily maintenance window.",
            "min",
            minimum=0,
            maximum=1439,
            default=Default({(1,): 75.0, (2,): 150.0}, PAPER_C, by=("tracks",)),
            aliases=("технологическое окно", "texnologik oyna", "окно"),
        ),
    ]
    reliability: Annotated[
        float,
        column(
            "Share of the day that failures of equipment leave usable.",
            above=0,
            maximum=1,
            default=Default(
                {
                    (1, "electric"): 0.93,
                    (1, "diesel"): 0.92,
                    (2, "electric"): 0.96,
                    (2, "diesel"): 0.95,
                },
                PAPER_C,
                by=("tracks", "traction"),
            ),
            aliases=("коэффициент надёжности", "ishonchlilik koeffitsiyenti", "надёжность"),
        ),
    ]
    crossing_min: Annotated[
        float,
        column(
            "Station interval for crossing.",
            "min",
            minimum=0,
            maximum=60,
            default=Default(2.0, PAPER_A),
            aliases=("интервал скрещения", "kesishuv intervali"),
        ),
    ]
    non_simultaneous_min: Annotated[
        float,
        column(
            "Station interval for non-simultaneous arrival.",
            "min",
            minimum=0,
            maximum=60,
            default=Default(3.0, PAPER_A),
            aliases=("интервал неодновременного прибытия", "bir vaqtda kelmaslik intervali"),
        ),
    ]
    following_min: Annotated[
        float,
        column(
            "Interval for following trains.",
            "min",
            minimum=0,
            maximum=60,
            default=Default(4.0, ASSUMED),
            aliases=("интервал попутного следования", "ketma-ket yurish intervali"),
        ),
    ]
    acceleration_min: Annotated[
        float,
        column(
            "Time lost in starting.",
            "min",
            minimum=0,
            maximum=60,
            default=Default(3.0, PAPER_A),
            aliases=("разгон", "tezlanish vaqti", "время на разгон"),
        ),
    ]
    deceleration_min: Annotated[
        float,
        column(
            "Time lost in stopping.",
            "min",
            minimum=0,
            maximum=60,
            default=Default(3.0, PAPER_A),
            aliases=("замедление", "sekinlanish vaqti", "время на замедление"),
        ),
    ]
    headway_min: Annotated[
        float | None,
        column(
            "Headway of following trains under automatic block.",
            "min",
            above=0,
            plausible_from=LEAST_HEADWAY_MIN,
            maximum=240,
            aliases=("межпоездной интервал", "poyezdlararo interval"),
        ),
    ] = None
    scheme: Annotated[
        str,
        column(
            "How trains cross at the ends of a single-track stretch.",
            choices={"1": (), "2": (), "3": (), "4": (), "best": ("лучшая", "eng yaxshi")},
            default=Default("3", PAPER_A),
            aliases=("схема пропуска", "o'tkazish sxemasi", "схема"),
        ),
    ]
    net_gross_ratio: Annotated[
        float,
        column(
            "Net weight of a freight train over its gross weight.",
            above=0,
            maximum=1,
            default=Default(0.68, PAPER_A),
            aliases=(
                "отношение нетто к брутто",
                "netto/brutto nisbati",
                "нетто/брутто",
                "net/gross",
            ),
        ),
    ]
    unevenness: Annotated[
        float,
        column(
            "Traffic of the busiest month over that of the mean month.",
            minimum=1,
            maximum=5,
            default=Default(1.1, PAPER_A),
            aliases=("коэффициент неравномерности", "notekislik koeffitsiyenti", "неравномерность"),
        ),
    ]
    fill_limit: Annotated[
        float,
        column(
            "Share of the throughput that may be planned for.",
            above=0,
            maximum=1,
            default=Default({(1,): 0.85, (2,): 0.91}, TEACHING, by=("tracks",)),
            aliases=("коэффициент заполнения", "to'ldirish koeffitsiyenti"),
        ),
    ]
    even_from: Annotated[
        str | None,
        column(
            "The end station that even trains start from; blank is the one at the lowest km.",
            kind=Kind.STATION,
            aliases=("чётное направление от", "juft yo'nalish boshi"),
        ),
    ] = None
    one_way: Annotated[
        Direction | None,
        column(
            "The only direction in which the network may route freight.",
            choices=DIRECTION.choices,
            aliases=("одностороннее движение", "bir tomonlama harakat"),
        ),
    ] = None


@input_table(
    "stations", key=("section", "station"), layered=True, aliases=("станции", "stansiyalar")
)
class StationRow(InputRow):
    """The stations of each section and where they lie."""

    section: Annotated[str, SECTION]
    station: Annotated[str, STATION]
    km: Annotated[
        float,
        column(
            "Position along the section.",
            "km",
            minimum=-20000,
            maximum=20000,
            aliases=(
                "км",
                "kilometr",
                "километраж",
                "расстояние",
                "masofa",
                "kilometre",
                "distance",
            ),
        ),
    ]
    code: Annotated[
        str | None,
        column(
            "ESR code or any other id.",
            kind=Kind.CODE,
            aliases=(
                "код ЕСР",
                "ESR kodi",
                "код",
                "ЕСР",
                "код станции",
                "kodi",
                "stansiya kodi",
                "ESR code",
                "YeSR kod",
            ),
        ),
    ] = None
    tracks: Annotated[
        int | None,
        column(
            "Tracks that can hold a train, the main ones included.",
            minimum=1,
            maximum=200,
            aliases=("число путей", "yo'llar soni", "количество путей"),
        ),
    ] = None
    track_length_m: Annotated[
        float | None,
        column(
            "Useful length of the receiving and departure tracks.",
            "m",
            minimum=20,
            maximum=10000,
            aliases=(
                "полезная длина путей",
                "yo'llarning foydali uzunligi",
                "полезная длина",
                "длина путей",
            ),
        ),
    ] = None
    kind: Annotated[
        str | None,
        column(
            "Kind of point; blank is a station. Trains cannot cross at a halt or a block post.",
            choices=STATION_KINDS,
            aliases=(
                "тип раздельного пункта",
                "punkt turi",
                "тип пункта",
                "вид раздельного пункта",
                "тип",
            ),
        ),
    ] = None
    lat: Annotated[
        float | None,
        column(
            "Latitude.", "°", minimum=-90, maximum=90, aliases=("широта", "kenglik", "latitude")
        ),
    ] = None
    lon: Annotated[
        float | None,
        column(
            "Longitude.",
            "°",
            minimum=-180,
            maximum=180,
            aliases=("долгота", "uzoqlik", "longitude", "lng"),
        ),
    ] = None


@input_table(
    "stretches",
    key=("section", "from_station", "to_station"),
    layered=True,
    aliases=("перегоны", "peregonlar"),
)
class StretchRow(InputRow):
    """Where a stretch differs from its section. Its stations may stand in either order."""

    section: Annotated[str, SECTION]
    from_station: Annotated[str, FROM_STATION]
    to_station: Annotated[str, TO_STATION]
    tracks: Annotated[
        int | None,
        column(
            "Main tracks; blank is the section's.",
            minimum=1,
            maximum=2,
            aliases=(
                "число путей",
                "yo'llar soni",
                "число главных путей",
                "количество путей",
                "путей",
                "пути",
            ),
        ),
    ] = None
    blocks: Annotated[
        int | None,
        column(
            "Blocks that posts divide the stretch into; blank is 1.",
            minimum=1,
            maximum=100,
            aliases=("число блок-участков", "blok-uchastkalar soni", "блок-участки"),
        ),
    ] = None
    packet_share: Annotated[
        float | None,
        column(
            "Share of trains that run in packets of two; blank is none.",
            minimum=0,
            maximum=1,
            aliases=("коэффициент пакетности", "paketlilik koeffitsiyenti"),
        ),
    ] = None
    gradient_even_permille: Annotated[
        float | None,
        column(
            "Ruling gradient for even trains, positive uphill.",
            "‰",
            minimum=-100,
            maximum=100,
            aliases=("руководящий уклон чётный", "juft rahbar nishablik"),
        ),
    ] = None
    gradient_odd_permille: Annotated[
        float | None,
        column(
            "Ruling gradient for odd trains, positive uphill.",
            "‰",
            minimum=-100,
            maximum=100,
            aliases=("руководящий уклон нечётный", "toq rahbar nishablik"),
        ),
    ] = None


@input_table(
    "running_times",
    key=("section", "from_station", "to_station", "train_class"),
    layered=True,
    aliases=("времена хода", "время хода", "yurish vaqtlari"),
)
class RunningTimeRow(InputRow):
    """Pure running times, one row for each direction of each stretch."""

    section: Annotated[str, SECTION]
    from_station: Annotated[str, FROM_STATION]
    to_station: Annotated[str, TO_STATION]
    minutes: Annotated[
        float,
        column(
            "Running time without starts and stops.",
            "min",
            above=0,
            plausible_from=LEAST_RUNNING_MIN,
            maximum=1440,
            aliases=(
                "время хода",
                "yurish vaqti",
                "harakat vaqti",
                "перегонное время хода",
                "running time",
                "time",
                "мин",
                "минуты",
                "daqiqa",
            ),
        ),
    ]
    train_class: Annotated[
        str,
        column(
            "The trains that the time is for.",
            choices=TRAIN_CLASSES,
            blank_means=FREIGHT,
            aliases=TRAIN_CLASS_HEADERS,
        ),
    ]
    stated_direction: Annotated[
        str | None,
        column(
            "What the sheet calls this way. It is only checked against the section's directions.",
            choices=DIRECTION.choices,
        ),
    ] = None


@input_table(
    "services",
    key=("section", "train_class"),
    layered=True,
    aliases=("размеры движения", "harakat miqdori"),
)
class ServiceRow(InputRow):
    """Trains that take paths from ordinary freight trains."""

    section: Annotated[str, SECTION]
    train_class: Annotated[
        str, column("The class of train.", choices=SERVICE_CLASSES, aliases=TRAIN_CLASS_HEADERS)
    ]
    pairs: Annotated[
        float,
        column(
            "Train pairs.",
            "pairs/day",
            minimum=0,
            maximum=720,
            aliases=(
                "пар поездов",
                "poyezd juftliklari",
                "пары",
                "число пар",
                "пар",
                "juftliklar soni",
            ),
        ),
    ]
    removal: Annotated[
        float | None,
        column(
            "Freight paths that one such train takes. For heavy trains, blank is worked out from "
            "headway_min.",
            minimum=0,
            maximum=30,
            default=Default(
                {
                    ("high_speed",): 2.0,
                    ("passenger",): 1.3,
                    ("suburban",): 1.0,
                    ("accelerated",): 1.3,
                    ("pickup",): 1.5,
                },
                ASSUMED,
                by=("train_class",),
            ),
            aliases=("коэффициент съёма", "siqib chiqarish koeffitsiyenti", "съём"),
        ),
    ] = None
    headway_min: Annotated[
        float | None,
        column(
            "Headway of heavy trains.",
            "min",
            above=0,
            plausible_from=LEAST_HEADWAY_MIN,
            maximum=240,
            aliases=("межпоездной интервал", "poyezdlararo interval"),
        ),
    ] = None
    weight_even_t: Annotated[
        float | None,
        column(
            "Gross weight of even trains; blank is the section's norm.",
            "t",
            minimum=20,
            maximum=100000,
            aliases=("вес поезда чётный", "juft poyezd vazni"),
        ),
    ] = None
    weight_odd_t: Annotated[
        float | None,
        column(
            "Gross weight of odd trains; blank is the section's norm.",
            "t",
            minimum=20,
            maximum=100000,
            aliases=("вес поезда нечётный", "toq poyezd vazni"),
        ),
    ] = None


@input_table("scenarios", key=("scenario",), aliases=("сценарии", "ssenariylar"))
class ScenarioRow(InputRow):
    """What-if cases. Each starts from another and overrides some of its rows."""

    scenario: Annotated[
        str, column("Its name.", kind=Kind.SCENARIO, aliases=("сценарий", "ssenariy"))
    ]
    based_on: Annotated[
        str,
        column(
            "The scenario that it starts from.",
            kind=Kind.SCENARIO,
            aliases=("на основе", "asosiy ssenariy", "базовый сценарий"),
        ),
    ]
    title: Annotated[
        str | None,
        column(
            "What reports call it. Blank is its name, with spaces for underscores.",
            aliases=("заголовок", "sarlavha"),
        ),
    ] = None
    title_ru: Annotated[str | None, column("Its title in Russian reports. Blank is title.")] = None
    title_uz: Annotated[str | None, column("Its title in Uzbek reports. Blank is title.")] = None


INPUTS = (
    SectionRow,
    StationRow,
    StretchRow,
    RunningTimeRow,
    ServiceRow,
    ScenarioRow,
)
LINE_TABLES = (SectionRow, StationRow, StretchRow, RunningTimeRow, ServiceRow)
