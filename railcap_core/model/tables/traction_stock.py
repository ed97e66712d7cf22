"""Input tables of the catalogue: locomotives, their tractive effort, and wagons."""

from railcap_core.model.tables.infrastructure import ASSUMED
from railcap_core.model.tables.spec import Column, Default, InputTable, Kind

LOCOMOTIVE = Column(
    "locomotive",
    Kind.TEXT,
    "The class of locomotive, with all its sections.",
    required=True,
    aliases=("локомотив", "серия локомотива", "lokomotiv", "lokomotiv seriyasi"),
)
WAGON_TYPE = Column(
    "wagon_type",
    Kind.TEXT,
    "The type of wagon.",
    required=True,
    aliases=("тип вагона", "род вагона", "vagon turi"),
)


def figure(
    name: str,
    meaning: str,
    unit: str,
    span: tuple[float, float],
    *aliases: str,
    required: bool = False,
    default: float | None = None,
    kind: Kind = Kind.NUMBER,
) -> Column:
    """A number within a span. Its default, if any, is an assumption."""
    return Column(
        name,
        kind,
        meaning,
        unit,
        required,
        minimum=span[0],
        maximum=span[1],
        default=None if default is None else Default(default, ASSUMED),
        aliases=aliases,
    )


LOCOMOTIVES = InputTable(
    "locomotives",
    "The catalogue of locomotives. Forces are in kN: 1000 kgf is 9.81 kN.",
    ("locomotive",),
    (
        LOCOMOTIVE,
        figure(
            "mass_t",
            "Its mass.",
            "t",
            (10, 2000),
            "масса локомотива",
            "lokomotiv massasi",
            required=True,
        ),
        figure(
            "length_m",
            "Its length.",
            "m",
            (5, 300),
            "длина локомотива",
            "lokomotiv uzunligi",
            required=True,
        ),
        figure(
            "rated_force_kn",
            "Tractive effort that it may keep up on the ruling gradient.",
            "kN",
            (10, 5000),
            "расчётная сила тяги",
            "hisobiy tortish kuchi",
            required=True,
        ),
        figure(
            "rated_speed_kmh",
            "The speed at that effort.",
            "km/h",
            (5, 200),
            "расчётная скорость",
            "hisobiy tezlik",
            required=True,
        ),
        figure(
            "starting_force_kn",
            "Tractive effort from rest; blank leaves restarting unchecked.",
            "kN",
            (10, 7000),
            "сила тяги при трогании",
            "qo'zg'alishdagi tortish kuchi",
        ),
        figure(
            "max_speed_kmh",
            "Its top speed; blank is the line's.",
            "km/h",
            (5, 350),
            "конструкционная скорость",
            "konstruktiv tezlik",
        ),
        figure(
            "efficiency",
            "Work at the wheels over the energy drawn as current or fuel.",
            "",
            (0.05, 1),
            "кпд",
            "foydali ish koeffitsienti",
        ),
    ),
    aliases=("локомотивы", "lokomotivlar"),
)

TRACTIVE_EFFORT = InputTable(
    "tractive_effort",
    "Points of a locomotive's tractive-effort curve. Without any, its rated power is kept up "
    "above the rated speed.",
    ("locomotive", "speed_kmh"),
    (
        LOCOMOTIVE,
        figure("speed_kmh", "The speed.", "km/h", (0, 350), "скорость", "tezlik", required=True),
        figure(
            "force_kn",
            "The greatest effort at that speed.",
            "kN",
            (0, 7000),
            "сила тяги",
            "tortish kuchi",
            required=True,
        ),
    ),
    aliases=("тяговые характеристики", "тяговая характеристика", "tortish tavsifi"),
)

WAGON_TYPES = InputTable(
    "wagon_types",
    "The catalogue of wagons.",
    ("wagon_type",),
    (
        WAGON_TYPE,
        figure(
            "tare_t",
            "Its mass when empty.",
            "t",
            (3, 300),
            "тара",
            "масса тары",
            "tara",
            required=True,
        ),
        figure(
            "capacity_t",
            "Its greatest load.",
            "t",
            (1, 600),
            "грузоподъёмность",
            "yuk ko'tarish qobiliyati",
            required=True,
        ),
        figure(
            "length_m",
            "Its length over the couplers.",
            "m",
            (3, 100),
            "длина вагона",
            "vagon uzunligi",
            required=True,
        ),
        figure(
            "axles",
            "Its axles.",
            "",
            (2, 32),
            "число осей",
            "o'qlar soni",
            default=4,
            kind=Kind.INTEGER,
        ),
    ),
    aliases=("типы вагонов", "vagon turlari"),
)
