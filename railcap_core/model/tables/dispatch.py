"""Input tables of yards: their wagons, norms and costs."""

from railcap_core.model.tables.infrastructure import ASSUMED, PAPER_A, TO_STATION
from railcap_core.model.tables.spec import SECTION, VALID_FROM, Column, Default, InputTable, Kind

YARD = Column(
    "station",
    Kind.STATION,
    "The yard where the wagons collect.",
    required=True,
    aliases=(
        "станция",
        "станция операции",
        "stansiya",
        "operatsiya stansiyasi",
        "amal stansiyasi",
        "yard",
    ),
)

WAGON_FLOWS = InputTable(
    "wagon_flows",
    "Wagons that reach a yard's sorting tracks, singly or in groups.",
    ("station", "section", "arrived_at", "destination", "wagon"),
    (
        YARD,
        SECTION,
        Column(
            "arrived_at",
            Kind.TIMESTAMP,
            "When they arrived.",
            required=True,
            aliases=(
                "дата и время операции",
                "время прибытия",
                "operatsiya sanasi va vaqti",
                "дата и время прибытия",
                "прибытие",
                "sana va vaqt",
                "kelish vaqti",
                "kelgan vaqti",
                "arrived",
                "arrival",
            ),
        ),
        Column(
            "destination",
            Kind.STATION,
            "The station that they are bound for.",
            required=True,
            aliases=(*TO_STATION.aliases, "назначение", "manzil"),
            open_ended=True,
        ),
        Column(
            "wagons",
            Kind.INTEGER,
            "Wagons in the row.",
            minimum=1,
            maximum=1000,
            blank_means=1,
            aliases=("вагонов", "количество вагонов", "vagonlar soni"),
        ),
        Column(
            "wagon",
            Kind.CODE,
            "The wagon's number.",
            aliases=("номер вагона", "vagon raqami", "вагон", "wagon number"),
        ),
        Column(
            "gross_t",
            Kind.NUMBER,
            "Gross weight of the row's wagons together.",
            "t",
            above=0,
            maximum=100_000,
            aliases=(
                "вес брутто",
                "brutto og'irligi",
                "масса брутто",
                "брутто",
                "brutto vazni",
                "brutto vazn",
                "gross weight",
            ),
        ),
        Column(
            "departed_at",
            Kind.TIMESTAMP,
            "When they left.",
            aliases=(
                "время отправления",
                "jo'nash vaqti",
                "дата и время отправления",
                "отправление",
                "departed",
            ),
        ),
    ),
    dated_by="arrived_at",
    bulk=True,
    aliases=("вагонопотоки", "vagon oqimlari"),
)


def _norm(
    name: str,
    meaning: str,
    unit: str,
    value: float,
    most: float,
    *aliases: str,
    source: str = ASSUMED,
) -> Column:
    default = Default(float(value), source)
    return Column(
        name, Kind.NUMBER, meaning, unit, minimum=0, maximum=most, default=default, aliases=aliases
    )


PAPER_B = "the paper on mixed trains"

YARDS = InputTable(
    "yards",
    "The norms of the trains that a yard at one end of a section forms for it.",
    ("station", "section"),
    (
        YARD,
        SECTION,
        Column(
            "norm_wagons",
            Kind.INTEGER,
            "Wagons in a full train.",
            "",
            True,
            1,
            maximum=200,
            aliases=("норма состава", "tarkib me'yori", "норма вагонов", "состав поезда"),
        ),
        Column(
            "norm_gross_t",
            Kind.NUMBER,
            "Gross weight of a full train; the section's norm holds too.",
            "t",
            minimum=20,
            maximum=100_000,
            aliases=("весовая норма", "vazn me'yori", "норма массы"),
        ),
        _norm(
            "forming_min",
            "Shunting to form a train.",
            "min",
            20,
            600,
            "формирование",
            "tuzish vaqti",
        ),
        _norm(
            "group_forming_min",
            "Further shunting for each intermediate station's group.",
            "min",
            4,
            120,
        ),
        _norm(
            "departure_min",
            "Inspection and brake test before leaving.",
            "min",
            40,
            600,
            "обработка по отправлению",
        ),
        _norm(
            "stop_min",
            "Work at an intermediate station.",
            "min",
            30,
            600,
            "стоянка на промежуточной станции",
            "oraliq stansiyada turish",
        ),
        _norm(
            "arrival_min",
            "Inspection on arrival at the far end.",
            "min",
            30,
            600,
            "обработка по прибытии",
        ),
        _norm(
            "sorting_min",
            "Shunting to break the train up.",
            "min",
            20,
            600,
            "расформирование",
            "tarqatish vaqti",
        ),
        _norm("stop_kwh", "Energy to start a train after a stop.", "kWh", 150, 10_000),
        _norm("picked_up_share", "Wagons picked up for each one set down.", "", 1, 1),
        _norm(
            "picked_up_gross_t", "Gross weight of a wagon picked up.", "t", 22, 300, source=PAPER_A
        ),
        _norm(
            "wagon_gross_t",
            "Gross weight of a wagon that wagon_flows gives none for.",
            "t",
            70,
            300,
        ),
        _norm("wagon_length_m", "Length of a wagon.", "m", 14, 50),
        _norm("locomotive_t", "Weight of the train locomotive.", "t", 276, 1000),
        _norm("locomotive_m", "Length of the train locomotive.", "m", 43.5, 200, source=PAPER_A),
        _norm("locomotive_day_h", "Hours a day that a locomotive works trains.", "h", 16, 24),
        _norm(
            "auxiliary_run_ratio",
            "A locomotive's light running over its running with trains.",
            "",
            0.1,
            5,
        ),
        _norm("short_wagons", "Wagons that a full train may lack.", "", 1, 20, source=PAPER_B),
        _norm("short_t", "Weight that a full train may lack.", "t", 90, 1000, source=PAPER_B),
        Column(
            "longest_wait_h",
            Kind.NUMBER,
            "A wagon leaves after this long, in a short train if need be.",
            "h",
            minimum=1,
            maximum=1000,
            aliases=("предельный простой", "eng uzoq kutish"),
        ),
        Column(
            "pickup_times",
            Kind.TEXT,
            'Fixed daily departures of pickup wagons, such as "06:00 18:30".',
            aliases=("отправление сборных", "terma poyezd vaqtlari"),
        ),
    ),
    aliases=("технические станции", "сортировочные станции", "texnik stansiyalar"),
)


def _rate(name: str, meaning: str, *aliases: str, required: bool = False) -> Column:
    return Column(name, Kind.NUMBER, meaning, required=required, minimum=0, aliases=aliases)


COST_RATES = InputTable(
    "cost_rates",
    "What an hour or a unit of work costs.",
    ("valid_from",),
    (
        Column(
            "currency",
            Kind.TEXT,
            "Currency of the rates.",
            required=True,
            aliases=("валюта", "valyuta"),
        ),
        _rate("wagon_hour", "One wagon-hour.", "вагоно-час", "vagon-soat", required=True),
        _rate(
            "train_hour",
            "An hour of a train locomotive and its crew.",
            "поездо-час",
            "poyezd-soat",
            "локомотиво-час",
            required=True,
        ),
        _rate(
            "shunting_hour",
            "An hour of shunting.",
            "маневровый час",
            "manyovr soati",
            required=True,
        ),
        _rate("kwh", "One kilowatt-hour.", "кВт·ч", "kVt·soat"),
        _rate("gross_tkm", "One gross tonne-kilometre.", "т·км брутто", "brutto t·km"),
        VALID_FROM,
    ),
    dated_by="valid_from",
    aliases=("расходные ставки", "xarajat stavkalari"),
)

INPUTS = (WAGON_FLOWS, YARDS, COST_RATES)
