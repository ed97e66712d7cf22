"""Input tables of freight carried and forecast."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from railcap_core.model.directions import Direction
from railcap_core.model.tables.rows import InputRow, column, input_table
from railcap_core.model.tables.spec import SECTION, Kind

DIRECTION = column(
    "Direction of the flow; blank is both together.",
    choices={
        "even": ("чётное", "juft", "чёт", "чётный", "чётн", "жуфт"),
        "odd": ("нечётное", "toq", "нечёт", "нечётный", "нечётн", "неч"),
    },
    aliases=("направление", "yo'nalish"),
)


@input_table(
    "freight_stats",
    key=("section", "month", "direction", "commodity"),
    dated_by="month",
    aliases=("перевозки", "статистика перевозок", "yuk tashish"),
)
class FreightStatRow(InputRow):
    """Freight carried over each section, by month."""

    section: Annotated[str, SECTION]
    month: Annotated[
        date,
        column(
            "The month.",
            kind=Kind.MONTH,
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
    ]
    net_t: Annotated[
        float,
        column(
            "Net tonnes carried.",
            "t",
            minimum=0,
            maximum=2000000000.0,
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
    ]
    direction: Annotated[Direction | None, DIRECTION] = None
    commodity: Annotated[
        str | None,
        column("Kind of freight.", aliases=("род груза", "yuk turi", "груз", "вид груза", "cargo")),
    ] = None
    trains: Annotated[
        float | None,
        column(
            "Freight trains run.",
            minimum=0,
            maximum=10000000.0,
            aliases=("поездов", "poyezdlar soni", "число поездов", "количество поездов"),
        ),
    ] = None


@input_table(
    "forecasts",
    key=("forecast", "issued_on", "section", "year", "variant", "direction"),
    dated_by="issued_on",
    aliases=("прогнозы", "прогноз", "prognozlar"),
)
class ForecastRow(InputRow):
    """Every issue of every demand forecast."""

    forecast: Annotated[str, column("Its name.", aliases=("прогноз", "prognoz"))]
    issued_on: Annotated[
        date,
        column(
            "The day of this issue.",
            aliases=("дата выпуска", "chiqarilgan sana", "дата прогноза", "дата", "sana", "issued"),
        ),
    ]
    section: Annotated[
        str, replace(SECTION, meaning='The section, or a corridor of them: "A; B".', many=True)
    ]
    year: Annotated[
        int, column("The year forecast.", minimum=1900, maximum=2200, aliases=("год", "yil"))
    ]
    net_t: Annotated[
        float,
        column(
            "Net tonnes in that year.",
            "t",
            minimum=0,
            maximum=20000000000.0,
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
    ]
    variant: Annotated[
        str,
        column("Such as low, base or high.", blank_means="base", aliases=("вариант", "varianti")),
    ]
    basis: Annotated[
        str,
        column(
            "Whether the tonnes are all the traffic, or come on top of today's.",
            choices={"total": ("общий", "umumiy"), "additional": ("дополнительный", "qo'shimcha")},
            blank_means="total",
            aliases=("основа", "asos", "вид прогноза"),
        ),
    ]
    direction: Annotated[Direction | None, DIRECTION] = None
    opens_in: Annotated[
        int | None,
        column(
            "The year in which the line that brings this traffic opens. Plans expect none of it "
            "earlier.",
            minimum=1900,
            maximum=2200,
            aliases=("год открытия", "ochilish yili", "год ввода", "opening year"),
        ),
    ] = None


INPUTS = (
    FreightStatRow,
    ForecastRow,
)
