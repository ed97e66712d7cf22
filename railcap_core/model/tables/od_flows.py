"""The input table of freight from station to station."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from railcap_core.model.tables.rows import InputRow, column, input_table
from railcap_core.model.tables.spec import Kind
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow

_CARRIED, _FORECAST = FreightStatRow.TABLE.by_name, ForecastRow.TABLE.by_name


@input_table(
    "od_flows",
    key=(
        "forecast",
        "issued_on",
        "variant",
        "year",
        "month",
        "origin",
        "destination",
        "via",
        "commodity",
        "wagon_type",
        "basis",
    ),
    dated_by="month",
    aliases=("корреспонденции", "грузопотоки", "шахматка", "yuk oqimlari"),
)
class OdFlowRow(InputRow):
    """Freight from station to station: carried in a month, or forecast for a year."""

    origin: Annotated[
        str,
        column(
            "The station where the freight starts, by code or name.",
            kind=Kind.CODE,
            aliases=("станция отправления", "jo'natish stansiyasi", "откуда", "qayerdan", "from"),
        ),
    ]
    destination: Annotated[
        str,
        column(
            "The station where it ends, by code or name.",
            kind=Kind.CODE,
            aliases=("станция назначения", "manzil stansiyasi", "куда", "qayerga", "to"),
        ),
    ]
    net_t: Annotated[
        float,
        replace(
            _FORECAST["net_t"],
            meaning="Net tonnes in the month, or in the year.",
            aliases=tuple(dict.fromkeys(_FORECAST["net_t"].aliases + _CARRIED["net_t"].aliases)),
        ),
    ]
    month: Annotated[
        date | None,
        column(
            "The month in which the freight was carried.",
            kind=Kind.MONTH,
            aliases=("месяц", "oy", "период", "отчётный месяц", "davr", "period"),
        ),
    ] = None
    forecast: Annotated[
        str | None, replace(_FORECAST["forecast"], meaning="The forecast's name.")
    ] = None
    issued_on: Annotated[
        date | None,
        column(
            "The day of the forecast's issue.",
            aliases=("дата выпуска", "chiqarilgan sana", "дата прогноза", "issued"),
        ),
    ] = None
    year: Annotated[int | None, _FORECAST["year"]] = None
    variant: Annotated[str, _FORECAST["variant"]] = "base"
    basis: Annotated[str, _FORECAST["basis"]] = "total"
    commodity: Annotated[str | None, _CARRIED["commodity"]] = None
    wagon_type: Annotated[
        str | None,
        column(
            "Kind of wagon. Where it is given, the empty wagons are returned.",
            aliases=("род вагона", "vagon turi", "тип вагона", "род подвижного состава"),
        ),
    ] = None
    via: Annotated[
        str | None,
        column(
            'Stations that the freight must pass, in order: "A; B".',
            kind=Kind.CODE,
            aliases=("через", "orqali", "через станцию"),
        ),
    ] = None


INPUTS = (OdFlowRow,)
