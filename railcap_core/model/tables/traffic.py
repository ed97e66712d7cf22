"""Input tables of freight carried and forecast."""

from dataclasses import replace

from railcap_core.model.tables.spec import SECTION, Column, InputTable, Kind

DIRECTION = Column(
    "direction",
    Kind.CHOICE,
    "Direction of the flow; blank is both together.",
    choices={
        "even": ("чётное", "juft", "чёт", "чётный", "чётн", "жуфт"),
        "odd": ("нечётное", "toq", "нечёт", "нечётный", "нечётн", "неч"),
    },
    aliases=("направление", "yo'nalish"),
)

FREIGHT_STATS = InputTable(
    "freight_stats",
    "Freight carried over each section, by month.",
    ("section", "month", "direction", "commodity"),
    (
        SECTION,
        Column(
            "month",
            Kind.MONTH,
            "The month.",
            required=True,
            aliases=(
                "месяц",
                "oy",
                "период",
                "дата",
                "отчётный месяц",
                "davr",
                "sana",
                "period",
                "date",
            ),
        ),
        Column(
            "net_t",
            Kind.NUMBER,
            "Net tonnes carried.",
            "t",
            required=True,
            minimum=0,
            maximum=2e9,
            aliases=(
                "перевезено",
                "tashilgan",
                "перевезено грузов",
                "объём",
                "объём перевозок",
                "нетто",
                "масса нетто",
                "тоннаж",
                "tashilgan yuk",
                "tashildi",
                "yuk hajmi",
                "tashish hajmi",
                "hajm",
                "carried",
                "freight",
                "tonnage",
                "net tonnes",
            ),
        ),
        DIRECTION,
        Column(
            "commodity",
            Kind.TEXT,
            "Kind of freight.",
            aliases=("род груза", "yuk turi", "груз", "вид груза", "cargo"),
        ),
        Column(
            "trains",
            Kind.NUMBER,
            "Freight trains run.",
            minimum=0,
            maximum=1e7,
            aliases=("поездов", "poyezdlar soni", "число поездов", "количество поездов"),
        ),
    ),
    dated_by="month",
    aliases=("перевозки", "статистика перевозок", "yuk tashish"),
)

FORECASTS = InputTable(
    "forecasts",
    "Every issue of every demand forecast.",
    ("forecast", "issued_on", "section", "year", "variant", "direction"),
    (
        Column("forecast", Kind.TEXT, "Its name.", required=True, aliases=("прогноз", "prognoz")),
        Column(
            "issued_on",
            Kind.DATE,
            "The day of this issue.",
            required=True,
            aliases=("дата выпуска", "chiqarilgan sana", "дата прогноза", "дата", "sana", "issued"),
        ),
        replace(SECTION, meaning='The section, or a corridor of them: "A; B".', many=True),
        Column(
            "year",
            Kind.INTEGER,
            "The year forecast.",
            required=True,
            minimum=1900,
            maximum=2200,
            aliases=("год", "yil"),
        ),
        Column(
            "net_t",
            Kind.NUMBER,
            "Net tonnes in that year.",
            "t",
            True,
            0,
            maximum=2e10,
            aliases=(
                "объём",
                "hajm",
                "объём перевозок",
                "перевезено",
                "нетто",
                "yuk hajmi",
                "tashish hajmi",
                "tonnage",
                "net tonnes",
            ),
        ),
        Column(
            "variant",
            Kind.TEXT,
            "Such as low, base or high.",
            blank_means="base",
            aliases=("вариант", "varianti"),
        ),
        Column(
            "basis",
            Kind.CHOICE,
            "Whether the tonnes are all the traffic, or come on top of today's.",
            choices={"total": ("общий", "umumiy"), "additional": ("дополнительный", "qo'shimcha")},
            blank_means="total",
            aliases=("основа", "asos", "вид прогноза"),
        ),
        DIRECTION,
    ),
    dated_by="issued_on",
    aliases=("прогнозы", "прогноз", "prognozlar"),
)

INPUTS = (FREIGHT_STATS, FORECASTS)
