"""Input tables that describe the line and the trains that run on it."""

from railcap_core.model.tables.spec import SECTION, Column, Default, InputTable, Kind

PAPER_A = "Khusenov et al. 2025"
PAPER_C = "Khusenov 2026"
TEACHING = "teaching material"
ASSUMED = "assumed"

PASSENGER_CLASSES = ("high_speed", "passenger", "suburban")
FREIGHT = "freight"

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

STATION = Column(
    "station",
    Kind.STATION,
    "The station.",
    required=True,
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
FROM_STATION = Column(
    "from_station",
    Kind.STATION,
    "The station where the stretch begins.",
    required=True,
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
TO_STATION = Column(
    "to_station",
    Kind.STATION,
    "The neighbouring station where it ends.",
    required=True,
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


def _interval(name: str, meaning: str, default: Default, *aliases: str) -> Column:
    return Column(
        name, Kind.NUMBER, meaning, "min", minimum=0, maximum=60, default=default, aliases=aliases
    )


def _weight(name: str, meaning: str, *aliases: str, required: bool = False) -> Column:
    return Column(
        name, Kind.NUMBER, meaning, "t", required, minimum=20, maximum=100_000, aliases=aliases
    )


def _tracks(meaning: str, *, required: bool = False) -> Column:
    aliases = (
        "число путей",
        "yo'llar soni",
        "число главных путей",
        "количество путей",
        "путей",
        "пути",
    )
    return Column(
        "tracks", Kind.INTEGER, meaning, "", required, minimum=1, maximum=2, aliases=aliases
    )


SECTIONS = InputTable(
    "sections",
    "Each section's equipment, station intervals and weight norms.",
    ("section",),
    (
        SECTION,
        _tracks("Main tracks: 1 or 2.", required=True),
        _weight(
            "weight_even_t",
            "Gross weight norm of even trains.",
            "весовая норма чётная",
            "juft vazn me'yori",
            "весовая норма чёт",
            "норма массы чётная",
            "вес поезда чётный",
            "масса поезда чётная",
            "вес чётного поезда",
            "even weight",
            required=True,
        ),
        _weight(
            "weight_odd_t",
            "Gross weight norm of odd trains.",
            "весовая норма нечётная",
            "toq vazn me'yori",
            "весовая норма нечёт",
            "норма массы нечётная",
            "вес поезда нечётный",
            "масса поезда нечётная",
            "вес нечётного поезда",
            "odd weight",
            required=True,
        ),
        Column(
            "traction",
            Kind.CHOICE,
            "Kind of traction.",
            choices={
                "electric": ("электрическая", "электровозная", "электротяга", "elektr"),
                "diesel": ("тепловозная", "дизельная", "teplovoz", "dizel"),
            },
            aliases=("вид тяги", "tortuv turi", "тяга"),
            default=Default("electric", ASSUMED),
        ),
        Column(
            "signalling",
            Kind.CHOICE,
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
            aliases=(
                "блокировка",
                "blokirovka turi",
                "СЦБ",
                "средства связи",
                "сигнализация",
                "signaling",
            ),
            default=Default("semi_automatic", ASSUMED),
        ),
        Column(
            "window_min",
            Kind.NUMBER,
            "Daily maintenance window.",
            "min",
            minimum=0,
            maximum=1439,
            aliases=("технологическое окно", "texnologik oyna", "окно"),
            default=Default({(1,): 75.0, (2,): 150.0}, PAPER_C, by=("tracks",)),
        ),
        Column(
            "reliability",
            Kind.NUMBER,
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
        _interval(
            "crossing_min",
            "Station interval for crossing.",
            Default(2.0, PAPER_A),
            "интервал скрещения",
            "kesishuv intervali",
        ),
        _interval(
            "non_simultaneous_min",
            "Station interval for non-simultaneous arrival.",
            Default(3.0, PAPER_A),
            "интервал неодновременного прибытия",
            "bir vaqtda kelmaslik intervali",
        ),
        _interval(
            "following_min",
            "Interval for following trains.",
            Default(4.0, ASSUMED),
            "интервал попутного следования",
            "ketma-ket yurish intervali",
        ),
        _interval(
            "acceleration_min",
            "Time lost in starting.",
            Default(3.0, PAPER_A),
            "разгон",
            "tezlanish vaqti",
            "время на разгон",
        ),
        _interval(
            "deceleration_min",
            "Time lost in stopping.",
            Default(3.0, PAPER_A),
            "замедление",
            "sekinlanish vaqti",
            "время на замедление",
        ),
        Column(
            "headway_min",
            Kind.NUMBER,
            "Headway of following trains under automatic block.",
            "min",
            above=0,
            maximum=240,
            aliases=("межпоездной интервал", "poyezdlararo interval"),
        ),
        Column(
            "scheme",
            Kind.CHOICE,
            "How trains cross at the ends of a single-track stretch.",
            choices={"1": (), "2": (), "3": (), "4": (), "best": ("лучшая", "eng yaxshi")},
            default=Default("3", PAPER_A),
            aliases=("схема пропуска", "o'tkazish sxemasi", "схема"),
        ),
        Column(
            "net_gross_ratio",
            Kind.NUMBER,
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
        Column(
            "unevenness",
            Kind.NUMBER,
            "Traffic of the busiest month over that of the mean month.",
            minimum=1,
            maximum=5,
            default=Default(1.1, PAPER_A),
            aliases=("коэффициент неравномерности", "notekislik koeffitsiyenti", "неравномерность"),
        ),
        Column(
            "fill_limit",
            Kind.NUMBER,
            "Share of the throughput that may be planned for.",
            above=0,
            maximum=1,
            default=Default({(1,): 0.85, (2,): 0.91}, TEACHING, by=("tracks",)),
            aliases=("коэффициент заполнения", "to'ldirish koeffitsiyenti"),
        ),
        Column(
            "even_from",
            Kind.STATION,
            "The end station that even trains start from; blank is the one at the lowest km.",
            aliases=("чётное направление от", "juft yo'nalish boshi"),
        ),
    ),
    layered=True,
    aliases=("участки", "uchastkalar"),
)

STATIONS = InputTable(
    "stations",
    "The stations of each section and where they lie.",
    ("section", "station"),
    (
        SECTION,
        STATION,
        Column(
            "km",
            Kind.NUMBER,
            "Position along the section.",
            "km",
            required=True,
            minimum=-20_000,
            maximum=20_000,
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
        Column(
            "code",
            Kind.CODE,
            "ESR code or any other id.",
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
        Column(
            "tracks",
            Kind.INTEGER,
            "Tracks that can hold a train, the main ones included.",
            minimum=1,
            maximum=200,
            aliases=("число путей", "yo'llar soni", "количество путей"),
        ),
        Column(
            "track_length_m",
            Kind.NUMBER,
            "Useful length of the receiving and departure tracks.",
            "m",
            minimum=20,
            maximum=10_000,
            aliases=(
                "полезная длина путей",
                "yo'llarning foydali uzunligi",
                "полезная длина",
                "длина путей",
            ),
        ),
    ),
    layered=True,
    aliases=("станции", "stansiyalar"),
)

STRETCHES = InputTable(
    "stretches",
    "Where a stretch differs from its section. Its stations may stand in either order.",
    ("section", "from_station", "to_station"),
    (
        SECTION,
        FROM_STATION,
        TO_STATION,
        _tracks("Main tracks; blank is the section's."),
        Column(
            "blocks",
            Kind.INTEGER,
            "Blocks that posts divide the stretch into; blank is 1.",
            minimum=1,
            maximum=100,
            aliases=("число блок-участков", "blok-uchastkalar soni", "блок-участки"),
        ),
        Column(
            "packet_share",
            Kind.NUMBER,
            "Share of trains that run in packets of two; blank is none.",
            minimum=0,
            maximum=1,
            aliases=("коэффициент пакетности", "paketlilik koeffitsiyenti"),
        ),
        *(
            Column(
                f"gradient_{direction}_permille",
                Kind.NUMBER,
                f"Ruling gradient for {direction} trains, positive uphill.",
                "‰",
                minimum=-100,
                maximum=100,
                aliases=(f"руководящий уклон {russian}", f"{uzbek} rahbar nishablik"),
            )
            for direction, russian, uzbek in (
                ("even", "чётный", "juft"),
                ("odd", "нечётный", "toq"),
            )
        ),
    ),
    layered=True,
    aliases=("перегоны", "peregonlar"),
)

RUNNING_TIMES = InputTable(
    "running_times",
    "Pure running times, one row for each direction of each stretch.",
    ("section", "from_station", "to_station", "train_class"),
    (
        SECTION,
        FROM_STATION,
        TO_STATION,
        Column(
            "minutes",
            Kind.NUMBER,
            "Running time without starts and stops.",
            "min",
            required=True,
            above=0,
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
        Column(
            "train_class",
            Kind.CHOICE,
            "The trains that the time is for.",
            choices=TRAIN_CLASSES,
            blank_means=FREIGHT,
            aliases=TRAIN_CLASS_HEADERS,
        ),
    ),
    layered=True,
    aliases=("времена хода", "время хода", "yurish vaqtlari"),
)

SERVICES = InputTable(
    "services",
    "Trains that take paths from ordinary freight trains.",
    ("section", "train_class"),
    (
        SECTION,
        Column(
            "train_class",
            Kind.CHOICE,
            "The class of train.",
            required=True,
            choices=SERVICE_CLASSES,
            aliases=TRAIN_CLASS_HEADERS,
        ),
        Column(
            "pairs",
            Kind.NUMBER,
            "Train pairs.",
            "pairs/day",
            True,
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
        Column(
            "removal",
            Kind.NUMBER,
            "Freight paths that one such train takes. For heavy trains, blank is worked out "
            "from headway_min.",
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
        Column(
            "headway_min",
            Kind.NUMBER,
            "Headway of heavy trains.",
            "min",
            above=0,
            maximum=240,
            aliases=("межпоездной интервал", "poyezdlararo interval"),
        ),
        _weight(
            "weight_even_t",
            "Gross weight of even trains; blank is the section's norm.",
            "вес поезда чётный",
            "juft poyezd vazni",
        ),
        _weight(
            "weight_odd_t",
            "Gross weight of odd trains; blank is the section's norm.",
            "вес поезда нечётный",
            "toq poyezd vazni",
        ),
    ),
    layered=True,
    aliases=("размеры движения", "harakat miqdori"),
)

SCENARIOS = InputTable(
    "scenarios",
    "What-if cases. Each starts from another and overrides some of its rows.",
    ("scenario",),
    (
        Column(
            "scenario", Kind.SCENARIO, "Its name.", required=True, aliases=("сценарий", "ssenariy")
        ),
        Column(
            "based_on",
            Kind.SCENARIO,
            "The scenario that it starts from.",
            required=True,
            aliases=("на основе", "asosiy ssenariy", "базовый сценарий"),
        ),
    ),
    aliases=("сценарии", "ssenariylar"),
)

INPUTS = (SECTIONS, STATIONS, STRETCHES, RUNNING_TIMES, SERVICES, SCENARIOS)
