"""Input tables of a section's wagons, locomotives, profile and weight trials."""

from dataclasses import replace

from railcap_core.model.tables.infrastructure import ASSUMED
from railcap_core.model.tables.spec import SECTION, Column, Default, InputTable, Kind
from railcap_core.model.tables.traction_results import RESULTS as RESULTS
from railcap_core.model.tables.traction_stock import (
    LOCOMOTIVE,
    LOCOMOTIVES,
    TRACTIVE_EFFORT,
    WAGON_TYPE,
    WAGON_TYPES,
    figure,
)
from railcap_core.model.tables.traffic import DIRECTION

WAGON_MIX = InputTable(
    "wagon_mix",
    "The wagons of a typical train. Only the proportions count.",
    ("section", "wagon_type", "direction"),
    (
        SECTION,
        WAGON_TYPE,
        replace(DIRECTION, meaning="The trains that the row is for; blank is both directions."),
        figure(
            "loaded_wagons",
            "Loaded wagons of the type.",
            "",
            (0, 1e7),
            "гружёные вагоны",
            "yukli vagonlar",
            required=True,
        ),
        figure(
            "empty_wagons",
            "Empty wagons of the type; blank is none.",
            "",
            (0, 1e7),
            "порожние вагоны",
            "bo'sh vagonlar",
        ),
        figure(
            "load_t",
            "Mean load of a loaded wagon; blank is the type's capacity.",
            "t",
            (0.1, 600),
            "статическая нагрузка",
            "statik yuklama",
        ),
    ),
    layered=True,
    aliases=("структура вагонов", "состав поезда", "vagonlar tarkibi"),
)

HAULAGE = InputTable(
    "haulage",
    "The locomotive of each section's freight trains, and the terms of the traction calculation.",
    ("section",),
    (
        SECTION,
        LOCOMOTIVE,
        figure(
            "locomotive_count",
            "Locomotives on a train; blank is 1.",
            "",
            (1, 8),
            "число локомотивов",
            "lokomotivlar soni",
            kind=Kind.INTEGER,
        ),
        Column(
            "heavy_locomotive",
            Kind.TEXT,
            "The locomotive of the heavy trains in services; blank is the same.",
            aliases=("локомотив тяжеловесных поездов", "og'ir poyezd lokomotivi"),
        ),
        figure(
            "heavy_locomotive_count",
            "Locomotives on a heavy train; blank is 1 of a heavy_locomotive, else the same.",
            "",
            (1, 8),
            "число локомотивов тяжеловесного поезда",
            "og'ir poyezd lokomotivlari soni",
            kind=Kind.INTEGER,
        ),
        *(
            figure(
                f"ruling_gradient_{way}_permille",
                f"Ruling gradient for {way} trains, on stretches without their own; "
                "blank is the profile's steepest 2 km.",
                "‰",
                (-100, 100),
                f"расчётный подъём {russian}",
                f"hisobiy nishablik {uzbek}",
            )
            for way, russian, uzbek in (("even", "чётный", "juft"), ("odd", "нечётный", "toq"))
        ),
        *(
            figure(
                f"restart_gradient_{way}_permille",
                f"Gradient on which {way} trains must start; blank is the ruling gradient.",
                "‰",
                (-100, 100),
                f"уклон трогания {russian}",
                f"qo'zg'alish nishabligi {uzbek}",
            )
            for way, russian, uzbek in (("even", "чётный", "juft"), ("odd", "нечётный", "toq"))
        ),
        Column(
            "rail",
            Kind.CHOICE,
            "The kind of track, which sets the rolling resistance.",
            choices={"jointed": ("звеньевой", "zvenoli"), "welded": ("бесстыковой", "choksiz")},
            default=Default("jointed", ASSUMED),
            aliases=("тип пути", "yo'l turi"),
        ),
        figure(
            "line_speed_kmh",
            "Top speed of freight trains. A profile's limits can only lower it.",
            "km/h",
            (5, 250),
            "максимальная скорость",
            "maksimal tezlik",
            default=80.0,
        ),
        figure(
            "braking_m_s2",
            "Deceleration in service braking.",
            "m/s²",
            (0.02, 2),
            "тормозное замедление",
            "tormoz sekinlanishi",
            default=0.225,
        ),
        figure(
            "margin_pct",
            "Added to the least running times.",
            "%",
            (0, 100),
            "резерв времени хода",
            "yurish vaqti zaxirasi",
            default=5.0,
        ),
    ),
    layered=True,
    aliases=("тяговое обслуживание", "tortish xizmati"),
)

PROFILES = InputTable(
    "profiles",
    "Gradients, curves, tunnels and speed limits, on the km of stations. Rows with a gradient "
    "follow one another; rows without one lie over them.",
    ("section", "from_km", "to_km"),
    (
        SECTION,
        figure(
            "from_km",
            "Where the row begins.",
            "km",
            (-20_000, 20_000),
            "от км",
            "начало",
            "boshlanishi",
            required=True,
        ),
        figure(
            "to_km",
            "Where it ends, at a higher km.",
            "km",
            (-20_000, 20_000),
            "до км",
            "конец",
            "oxiri",
            required=True,
        ),
        figure(
            "gradient_permille",
            "Gradient, positive uphill towards higher km; 0 is level.",
            "‰",
            (-100, 100),
            "уклон",
            "nishablik",
        ),
        figure(
            "curve_radius_m",
            "Radius of a curve; blank or 0 is straight.",
            "m",
            (0, 1e6),
            "радиус кривой",
            "радиус",
            "egri radiusi",
        ),
        figure(
            "tunnel_permille",
            "Added resistance in a tunnel, in either direction.",
            "‰",
            (0, 30),
            "сопротивление в тоннеле",
            "tunnel qarshiligi",
        ),
        figure(
            "speed_limit_kmh",
            "Speed limit; of several, the lowest holds.",
            "km/h",
            (5, 400),
            "ограничение скорости",
            "допускаемая скорость",
            "tezlik cheklovi",
        ),
    ),
    layered=True,
    aliases=("profile", "профиль", "продольный профиль", "profil"),
)

WEIGHT_SPEEDS = InputTable(
    "weight_speeds",
    "Trials: the mean running speed over a section at each train weight. They hold for their own "
    "scenario only.",
    ("section", "direction", "gross_t"),
    (
        SECTION,
        replace(DIRECTION, meaning="Direction of the trial.", required=True),
        figure(
            "gross_t",
            "Gross weight without the locomotive.",
            "t",
            (0, 100_000),
            "вес брутто",
            "масса состава",
            "brutto og'irlik",
            required=True,
        ),
        figure(
            "speed_kmh",
            "Mean running speed.",
            "km/h",
            (1, 250),
            "скорость",
            "ходовая скорость",
            "tezlik",
            required=True,
        ),
    ),
    layered=True,
    aliases=("вес и скорость", "og'irlik va tezlik"),
)

INPUTS = (LOCOMOTIVES, TRACTIVE_EFFORT, WAGON_TYPES, WAGON_MIX, HAULAGE, PROFILES, WEIGHT_SPEEDS)
