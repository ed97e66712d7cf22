"""Input tables of yards: their wagons, norms and costs."""

from datetime import date, datetime
from typing import Annotated

from railcap_core.model.tables.infrastructure import ASSUMED, PAPER_A
from railcap_core.model.tables.rows import InputRow, column, input_table
from railcap_core.model.tables.spec import SECTION, VALID_FROM, Default, Kind

YARD = column(
    "The yard where the wagons collect.",
    kind=Kind.STATION,
    aliases=(
        "станция",
        "станция операции",
        "stansiya",
        "operatsiya stansiyasi",
        "amal stansiyasi",
        "yard",
    ),
)


@input_table(
    "wagon_flows",
    key=("station", "section", "arrived_at", "destination", "wagon"),
    dated_by="arrived_at",
    aliases=("вагонопотоки", "vagon oqimlari"),
    bulk=True,
)
class WagonFlowRow(InputRow):
    """Wagons that reach a yard's sorting tracks, singly or in groups."""

    station: Annotated[str, YARD]
    section: Annotated[str, SECTION]
    arrived_at: Annotated[
        datetime,
        column(
            "When they arrived.",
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
    ]
    destination: Annotated[
        str,
        column(
            "The station that they are bound for.",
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
                "назначение",
                "manzil",
            ),
            open_ended=True,
        ),
    ]
    wagons: Annotated[
        int,
        column(
            "Wagons in the row.",
            minimum=1,
            maximum=1000,
            blank_means=1,
            aliases=("вагонов", "количество вагонов", "vagonlar soni"),
        ),
    ]
    wagon: Annotated[
        str | None,
        column(
            "The wagon's number.",
            kind=Kind.CODE,
            aliases=("номер вагона", "vagon raqami", "вагон", "wagon number"),
        ),
    ] = None
    gross_t: Annotated[
        float | None,
        column(
            "Gross weight of the row's wagons together.",
            "t",
            above=0,
            maximum=100000,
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
    ] = None
    departed_at: Annotated[
        datetime | None,
        column(
            "When they left.",
            aliases=(
                "время отправления",
                "jo'nash vaqti",
                "дата и время отправления",
                "отправление",
                "departed",
            ),
        ),
    ] = None


PAPER_B = "the paper on mixed trains"


@input_table(
    "yards",
    key=("station", "section"),
    aliases=("технические станции", "сортировочные станции", "texnik stansiyalar"),
)
class YardRow(InputRow):
    """The norms of the trains that a yard at one end of a section forms for it."""

    station: Annotated[str, YARD]
    section: Annotated[str, SECTION]
    norm_wagons: Annotated[
        int,
        column(
            "Wagons in a full train.",
            minimum=1,
            maximum=200,
            aliases=("норма состава", "tarkib me'yori", "норма вагонов", "состав поезда"),
        ),
    ]
    norm_gross_t: Annotated[
        float | None,
        column(
            "Gross weight of a full train; the section's norm holds too.",
            "t",
            minimum=20,
            maximum=100000,
            aliases=("весовая норма", "vazn me'yori", "норма массы"),
        ),
    ] = None
    forming_min: Annotated[
        float,
        column(
            "Shunting to form a train.",
            "min",
            minimum=0,
            maximum=600,
            default=Default(20.0, ASSUMED),
            aliases=("формирование", "tuzish vaqti"),
        ),
    ]
    group_forming_min: Annotated[
        float,
        column(
            "Further shunting for each intermediate station's group.",
            "min",
            minimum=0,
            maximum=120,
            default=Default(4.0, ASSUMED),
        ),
    ]
    departure_min: Annotated[
        float,
        column(
            "Inspection and brake test before leaving.",
            "min",
            minimum=0,
            maximum=600,
            default=Default(40.0, ASSUMED),
            aliases=("обработка по отправлению",),
        ),
    ]
    stop_min: Annotated[
        float,
        column(
            "Work at an intermediate station.",
            "min",
            minimum=0,
            maximum=600,
            default=Default(30.0, ASSUMED),
            aliases=("стоянка на промежуточной станции", "oraliq stansiyada turish"),
        ),
    ]
    arrival_min: Annotated[
        float,
        column(
            "Inspection on arrival at the far end.",
            "min",
            minimum=0,
            maximum=600,
            default=Default(30.0, ASSUMED),
            aliases=("обработка по прибытии",),
        ),
    ]
    sorting_min: Annotated[
        float,
        column(
            "Shunting to break the train up.",
            "min",
            minimum=0,
            maximum=600,
            default=Default(20.0, ASSUMED),
            aliases=("расформирование", "tarqatish vaqti"),
        ),
    ]
    stop_kwh: Annotated[
        float,
        column(
            "Energy to start a train after a stop.",
            "kWh",
            minimum=0,
            maximum=10000,
            default=Default(150.0, ASSUMED),
        ),
    ]
    picked_up_share: Annotated[
        float,
        column(
            "Wagons picked up for each one set down.",
            minimum=0,
            maximum=1,
            default=Default(1.0, ASSUMED),
        ),
    ]
    picked_up_gross_t: Annotated[
        float,
        column(
            "Gross weight of a wagon picked up.",
            "t",
            minimum=0,
            maximum=300,
            default=Default(22.0, PAPER_A),
        ),
    ]
    wagon_gross_t: Annotated[
        float,
        column(
            "Gross weight of a wagon that the wagon flows give none for.",
            "t",
            minimum=0,
            maximum=300,
            default=Default(70.0, ASSUMED),
        ),
    ]
    wagon_length_m: Annotated[
        float,
        column("Length of a wagon.", "m", minimum=0, maximum=50, default=Default(14.0, ASSUMED)),
    ]
    locomotive_t: Annotated[
        float,
        column(
            "Weight of the train locomotive.",
            "t",
            minimum=0,
            maximum=1000,
            default=Default(276.0, ASSUMED),
        ),
    ]
    locomotive_m: Annotated[
        float,
        column(
            "Length of the train locomotive.",
            "m",
            minimum=0,
            maximum=200,
            default=Default(43.5, PAPER_A),
        ),
    ]
    locomotive_day_h: Annotated[
        float,
        column(
            "Hours a day that a locomotive works trains.",
            "h",
            minimum=0,
            maximum=24,
            default=Default(16.0, ASSUMED),
        ),
    ]
    auxiliary_run_ratio: Annotated[
        float,
        column(
            "A locomotive's light running over its running with trains.",
            minimum=0,
            maximum=5,
            default=Default(0.1, ASSUMED),
        ),
    ]
    short_wagons: Annotated[
        float,
        column(
            "Wagons that a full train may lack.",
            minimum=0,
            maximum=20,
            default=Default(1.0, PAPER_B),
        ),
    ]
    short_t: Annotated[
        float,
        column(
            "Weight that a full train may lack.",
            "t",
            minimum=0,
            maximum=1000,
            default=Default(90.0, PAPER_B),
        ),
    ]
    longest_wait_h: Annotated[
        float | None,
        column(
            "A wagon leaves after this long, in a short train if need be.",
            "h",
            minimum=1,
            maximum=1000,
            aliases=("предельный простой", "eng uzoq kutish"),
        ),
    ] = None
    pickup_times: Annotated[
        str | None,
        column(
            'Fixed daily departures of pickup wagons, such as "06:00 18:30".',
            aliases=("отправление сборных", "terma poyezd vaqtlari"),
        ),
    ] = None


@input_table(
    "cost_rates",
    key=("valid_from",),
    dated_by="valid_from",
    aliases=("расходные ставки", "xarajat stavkalari"),
)
class CostRateRow(InputRow):
    """What an hour or a unit of work costs."""

    currency: Annotated[str, column("Currency of the rates.", aliases=("валюта", "valyuta"))]
    wagon_hour: Annotated[
        float, column("One wagon-hour.", minimum=0, aliases=("вагоно-час", "vagon-soat"))
    ]
    train_hour: Annotated[
        float,
        column(
            "An hour of a train locomotive and its crew.",
            minimum=0,
            aliases=("поездо-час", "poyezd-soat", "локомотиво-час"),
        ),
    ]
    shunting_hour: Annotated[
        float,
        column("An hour of shunting.", minimum=0, aliases=("маневровый час", "manyovr soati")),
    ]
    kwh: Annotated[
        float | None, column("One kilowatt-hour.", minimum=0, aliases=("кВт·ч", "kVt·soat"))
    ] = None
    gross_tkm: Annotated[
        float | None,
        column("One gross tonne-kilometre.", minimum=0, aliases=("т·км брутто", "brutto t·km")),
    ] = None
    valid_from: Annotated[date | None, VALID_FROM] = None


INPUTS = (
    WagonFlowRow,
    YardRow,
    CostRateRow,
)
