"""Input tables of a section's wagons, locomotives, profile and weight trials."""

from dataclasses import replace
from typing import Annotated

from railcap_core.model.directions import Direction
from railcap_core.model.tables.infrastructure import ASSUMED
from railcap_core.model.tables.rows import InputRow, column, input_table
from railcap_core.model.tables.spec import SECTION, Default
from railcap_core.model.tables.traction_stock import (
    LOCOMOTIVE,
    WAGON_TYPE,
    LocomotiveRow,
    TractiveEffortRow,
    WagonTypeRow,
)
from railcap_core.model.tables.traffic import DIRECTION


@input_table(
    "wagon_mix",
    key=("section", "wagon_type", "direction"),
    layered=True,
    aliases=("структура вагонов", "состав поезда", "vagonlar tarkibi"),
)
class WagonMixRow(InputRow):
    """The wagons of a typical train. Only the proportions count."""

    section: Annotated[str, SECTION]
    wagon_type: Annotated[str, WAGON_TYPE]
    direction: Annotated[
        Direction | None,
        replace(DIRECTION, meaning="The trains that the row is for; blank is both directions."),
    ] = None
    loaded_wagons: Annotated[
        float,
        column(
            "Loaded wagons of the type.",
            minimum=0,
            maximum=10000000.0,
            aliases=("гружёные вагоны", "yukli vagonlar"),
        ),
    ]
    empty_wagons: Annotated[
        float | None,
        column(
            "Empty wagons of the type; blank is none.",
            minimum=0,
            maximum=10000000.0,
            aliases=("порожние вагоны", "bo'sh vagonlar"),
        ),
    ] = None
    load_t: Annotated[
        float | None,
        column(
            "Mean load of a loaded wagon; blank is the type's capacity.",
            "t",
            minimum=0.1,
            maximum=600,
            aliases=("статическая нагрузка", "statik yuklama"),
        ),
    ] = None


@input_table(
    "haulage", key=("section",), layered=True, aliases=("тяговое обслуживание", "tortish xizmati")
)
class HaulageRow(InputRow):
    """The locomotive of each section's freight trains, and the terms of the traction
    calculation.
    """

    section: Annotated[str, SECTION]
    locomotive: Annotated[str, LOCOMOTIVE]
    locomotive_count: Annotated[
        int | None,
        column(
            "Locomotives on a train; blank is 1.",
            minimum=1,
            maximum=8,
            aliases=("число локомотивов", "lokomotivlar soni"),
        ),
    ] = None
    heavy_locomotive: Annotated[
        str | None,
        column(
            "The locomotive of the heavy trains in services; blank is the same.",
            aliases=("локомотив тяжеловесных поездов", "og'ir poyezd lokomotivi"),
        ),
    ] = None
    heavy_locomotive_count: Annotated[
        int | None,
        column(
            "Locomotives on a heavy train; blank is 1 of a heavy_locomotive, else the same.",
            minimum=1,
            maximum=8,
            aliases=("число локомотивов тяжеловесного поезда", "og'ir poyezd lokomotivlari soni"),
        ),
    ] = None
    ruling_gradient_even_permille: Annotated[
        float | None,
        column(
            "Ruling gradient for even trains, on stretches without their own; blank is the "
            "profile's steepest 2 km.",
            "‰",
            minimum=-100,
            maximum=100,
            aliases=("расчётный подъём чётный", "hisobiy nishablik juft"),
        ),
    ] = None
    ruling_gradient_odd_permille: Annotated[
        float | None,
        column(
            "Ruling gradient for odd trains, on stretches without their own; blank is the "
            "profile's steepest 2 km.",
            "‰",
            minimum=-100,
            maximum=100,
            aliases=("расчётный подъём нечётный", "hisobiy nishablik toq"),
        ),
    ] = None
    restart_gradient_even_permille: Annotated[
        float | None,
        column(
            "Gradient on which even trains must start; blank is the ruling gradient.",
            "‰",
            minimum=-100,
            maximum=100,
            aliases=("уклон трогания чётный", "qo'zg'alish nishabligi juft"),
        ),
    ] = None
    restart_gradient_odd_permille: Annotated[
        float | None,
        column(
            "Gradient on which odd trains must start; blank is the ruling gradient.",
            "‰",
            minimum=-100,
            maximum=100,
            aliases=("уклон трогания нечётный", "qo'zg'alish nishabligi toq"),
        ),
    ] = None
    rail: Annotated[
        str,
        column(
            "The kind of track, which sets the rolling resistance.",
            choices={"jointed": ("звеньевой", "zvenoli"), "welded": ("бесстыковой", "choksiz")},
            default=Default("jointed", ASSUMED),
            aliases=("тип пути", "yo'l turi"),
        ),
    ]
    line_speed_kmh: Annotated[
        float,
        column(
            "Top speed of freight trains. A profile's limits can only lower it.",
            "km/h",
            minimum=5,
            maximum=250,
            default=Default(80.0, ASSUMED),
            aliases=("максимальная скорость", "maksimal tezlik"),
        ),
    ]
    braking_m_s2: Annotated[
        float,
        column(
            "Deceleration in service braking.",
            "m/s²",
            minimum=0.02,
            maximum=2,
            default=Default(0.225, ASSUMED),
            aliases=("тормозное замедление", "tormoz sekinlanishi"),
        ),
    ]
    margin_pct: Annotated[
        float,
        column(
            "Added to the least running times.",
            "%",
            minimum=0,
            maximum=100,
            default=Default(5.0, ASSUMED),
            aliases=("резерв времени хода", "yurish vaqti zaxirasi"),
        ),
    ]

    def ruling_gradient_permille(self, direction: Direction) -> float | None:
        even, odd = self.ruling_gradient_even_permille, self.ruling_gradient_odd_permille
        return even if direction == "even" else odd

    def restart_gradient_permille(self, direction: Direction) -> float | None:
        even, odd = self.restart_gradient_even_permille, self.restart_gradient_odd_permille
        return even if direction == "even" else odd


@input_table(
    "profiles",
    key=("section", "from_km", "to_km"),
    layered=True,
    aliases=("profile", "профиль", "продольный профиль", "profil"),
)
class ProfileRow(InputRow):
    """Gradients, curves, tunnels and speed limits, on the km of stations. Rows with a gradient
    follow one another; rows without one lie over them.
    """

    section: Annotated[str, SECTION]
    from_km: Annotated[
        float,
        column(
            "Where the row begins.",
            "km",
            minimum=-20000,
            maximum=20000,
            aliases=("от км", "начало", "boshlanishi"),
        ),
    ]
    to_km: Annotated[
        float,
        column(
            "Where it ends, at a higher km.",
            "km",
            minimum=-20000,
            maximum=20000,
            aliases=("до км", "конец", "oxiri"),
        ),
    ]
    gradient_permille: Annotated[
        float | None,
        column(
            "Gradient, positive uphill towards higher km; 0 is level.",
            "‰",
            minimum=-100,
            maximum=100,
            aliases=(
                "уклон",
                "nishablik",
                "крутизна",
                "крутизна уклона",
                "величина уклона",
                "grade",
            ),
        ),
    ] = None
    curve_radius_m: Annotated[
        float | None,
        column(
            "Radius of a curve; blank or 0 is straight.",
            "m",
            minimum=0,
            maximum=1000000.0,
            aliases=("радиус кривой", "радиус", "R кривой", "egri radiusi"),
        ),
    ] = None
    tunnel_permille: Annotated[
        float | None,
        column(
            "Added resistance in a tunnel, in either direction.",
            "‰",
            minimum=0,
            maximum=30,
            aliases=("сопротивление в тоннеле", "tunnel qarshiligi"),
        ),
    ] = None
    speed_limit_kmh: Annotated[
        float | None,
        column(
            "Speed limit; of several, the lowest holds.",
            "km/h",
            minimum=5,
            maximum=400,
            aliases=("ограничение скорости", "допускаемая скорость", "tezlik cheklovi"),
        ),
    ] = None


@input_table(
    "weight_speeds",
    key=("section", "direction", "gross_t"),
    layered=True,
    aliases=("вес и скорость", "og'irlik va tezlik"),
)
class WeightSpeedRow(InputRow):
    """Trials: the mean running speed over a section at each train weight. They hold for their
    own scenario only.
    """

    section: Annotated[str, SECTION]
    direction: Annotated[Direction, replace(DIRECTION, meaning="Direction of the trial.")]
    gross_t: Annotated[
        float,
        column(
            "Gross weight without the locomotive.",
            "t",
            minimum=0,
            maximum=100000,
            aliases=("вес брутто", "масса состава", "brutto og'irlik"),
        ),
    ]
    speed_kmh: Annotated[
        float,
        column(
            "Mean running speed.",
            "km/h",
            minimum=1,
            maximum=250,
            aliases=("скорость", "ходовая скорость", "tezlik"),
        ),
    ]


INPUTS = (
    LocomotiveRow,
    TractiveEffortRow,
    WagonTypeRow,
    WagonMixRow,
    HaulageRow,
    ProfileRow,
    WeightSpeedRow,
)
