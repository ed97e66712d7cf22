"""Input tables of the catalogue: locomotives, their tractive effort, and wagons."""

from typing import Annotated

from railcap_core.model.tables.infrastructure import ASSUMED
from railcap_core.model.tables.rows import InputRow, column, input_table
from railcap_core.model.tables.spec import Default

LOCOMOTIVE = column(
    "The class of locomotive, with all its sections.",
    aliases=("локомотив", "серия локомотива", "lokomotiv", "lokomotiv seriyasi"),
)
WAGON_TYPE = column("The type of wagon.", aliases=("тип вагона", "род вагона", "vagon turi"))


@input_table("locomotives", key=("locomotive",), aliases=("локомотивы", "lokomotivlar"))
class LocomotiveRow(InputRow):
    """The catalogue of locomotives. Forces are in kN: 1000 kgf is 9.81 kN."""

    locomotive: Annotated[str, LOCOMOTIVE]
    mass_t: Annotated[
        float,
        column(
            "Its mass.",
            "t",
            minimum=10,
            maximum=2000,
            aliases=("масса локомотива", "lokomotiv massasi"),
        ),
    ]
    length_m: Annotated[
        float,
        column(
            "Its length.",
            "m",
            minimum=5,
            maximum=300,
            aliases=("длина локомотива", "lokomotiv uzunligi"),
        ),
    ]
    rated_force_kn: Annotated[
        float,
        column(
            "Tractive effort that it may keep up on the ruling gradient.",
            "kN",
            minimum=10,
            maximum=5000,
            aliases=("расчётная сила тяги", "hisobiy tortish kuchi"),
        ),
    ]
    rated_speed_kmh: Annotated[
        float,
        column(
            "The speed at that effort.",
            "km/h",
            minimum=5,
            maximum=200,
            aliases=("расчётная скорость", "hisobiy tezlik"),
        ),
    ]
    starting_force_kn: Annotated[
        float | None,
        column(
            "Tractive effort from rest; blank leaves restarting unchecked.",
            "kN",
            minimum=10,
            maximum=7000,
            aliases=("сила тяги при трогании", "qo'zg'alishdagi tortish kuchi"),
        ),
    ] = None
    max_speed_kmh: Annotated[
        float | None,
        column(
            "Its top speed; blank is the line's.",
            "km/h",
            minimum=5,
            maximum=350,
            aliases=("конструкционная скорость", "konstruktiv tezlik"),
        ),
    ] = None
    efficiency: Annotated[
        float | None,
        column(
            "Work at the wheels over the energy drawn as current or fuel.",
            minimum=0.05,
            maximum=1,
            aliases=("кпд", "foydali ish koeffitsienti"),
        ),
    ] = None


@input_table(
    "tractive_effort",
    key=("locomotive", "speed_kmh"),
    aliases=("тяговые характеристики", "тяговая характеристика", "tortish tavsifi"),
)
class TractiveEffortRow(InputRow):
    """Points of a locomotive's tractive-effort curve. Without any, its rated power is kept up
    above the rated speed.
    """

    locomotive: Annotated[str, LOCOMOTIVE]
    speed_kmh: Annotated[
        float, column("The speed.", "km/h", minimum=0, maximum=350, aliases=("скорость", "tezlik"))
    ]
    force_kn: Annotated[
        float,
        column(
            "The greatest effort at that speed.",
            "kN",
            minimum=0,
            maximum=7000,
            aliases=("сила тяги", "tortish kuchi"),
        ),
    ]


@input_table("wagon_types", key=("wagon_type",), aliases=("типы вагонов", "vagon turlari"))
class WagonTypeRow(InputRow):
    """The catalogue of wagons."""

    wagon_type: Annotated[str, WAGON_TYPE]
    tare_t: Annotated[
        float,
        column(
            "Its mass when empty.",
            "t",
            minimum=3,
            maximum=300,
            aliases=("тара", "масса тары", "tara"),
        ),
    ]
    capacity_t: Annotated[
        float,
        column(
            "Its greatest load.",
            "t",
            minimum=1,
            maximum=600,
            aliases=("грузоподъёмность", "yuk ko'tarish qobiliyati"),
        ),
    ]
    length_m: Annotated[
        float,
        column(
            "Its length over the couplers.",
            "m",
            minimum=3,
            maximum=100,
            aliases=("длина вагона", "vagon uzunligi"),
        ),
    ]
    axles: Annotated[
        int,
        column(
            "Its axles.",
            minimum=2,
            maximum=32,
            default=Default(4, ASSUMED),
            aliases=("число осей", "o'qlar soni"),
        ),
    ]
