"""The catalogue of upgrade measures, and the programmes planned from it."""

from dataclasses import replace

from railcap_core.model.tables.infrastructure import ASSUMED, FROM_STATION, PAPER_A, TO_STATION
from railcap_core.model.tables.spec import SECTION, Column, Default, InputTable, Kind, ResultTable

TRAIN_KINDS = ("heavier_norms", "locomotives")
STRETCH_KINDS = ("block_post", "passing_loop", "second_track")

KINDS = {
    "heavier_norms": ("повышение весовых норм", "og'irlik me'yorini oshirish"),
    "locomotives": ("локомотивы", "более мощные локомотивы", "lokomotivlar"),
    "longer_tracks": ("удлинение путей", "yo'llarni uzaytirish"),
    "automatic_block": ("автоблокировка", "avtoblokirovka"),
    "block_post": ("блокпост", "блок-пост", "blokpost"),
    "passing_loop": ("разъезд", "razyezd"),
    "second_track": ("второй путь", "ikkinchi yo'l"),
}


def _for_kinds(kinds: tuple[str, ...], value: float, source: str) -> Default:
    return Default({(kind,): value for kind in kinds}, source, by=("kind",))


def _cost(name: str, meaning: str, *aliases: str) -> Column:
    return Column(name, Kind.NUMBER, meaning, minimum=0, maximum=1e16, aliases=aliases)


def _weight(direction: str, *aliases: str) -> Column:
    meaning = f"heavier_norms, locomotives: gross weight of {direction} trains, without adopts."
    name = f"weight_{direction}_t"
    return Column(name, Kind.NUMBER, meaning, "t", minimum=20, maximum=100_000, aliases=aliases)


MEASURES = InputTable(
    "measures",
    "Upgrades that a plan may choose from, with their cost and lead time.",
    ("section", "measure", "from_station", "to_station"),
    (
        SECTION,
        Column("measure", Kind.TEXT, "Its name.", required=True, aliases=("мероприятие", "tadbir")),
        Column(
            "kind",
            Kind.CHOICE,
            "What it changes.",
            required=True,
            choices=KINDS,
            aliases=("вид мероприятия", "tadbir turi"),
        ),
        replace(
            FROM_STATION,
            required=False,
            meaning="block_post, passing_loop, second_track: one end of the stretch. Blank offers "
            "the measure on every stretch that has no row of its own under this name.",
        ),
        replace(TO_STATION, required=False, meaning="The other end of that stretch."),
        _cost("cost", "Cost of doing it once. The cost columns add up.", "стоимость", "qiymati"),
        _cost(
            "cost_per_km",
            "Cost for each km of the stretch, or else of the section.",
            "стоимость 1 км",
            "1 km qiymati",
        ),
        _cost(
            "cost_per_station",
            "Cost for each station of the section; for longer_tracks, each that is too short.",
            "стоимость на станцию",
            "bir stansiya qiymati",
        ),
        Column(
            "currency",
            Kind.TEXT,
            "Currency of the costs, which are in whole units of it.",
            required=True,
            aliases=("валюта", "valyuta"),
        ),
        Column(
            "lead_years",
            Kind.NUMBER,
            "From the start of work to service. Part of a year counts as a year.",
            "years",
            required=True,
            minimum=0,
            maximum=50,
            aliases=("срок реализации", "amalga oshirish muddati"),
        ),
        Column(
            "requires",
            Kind.TEXT,
            'Measures that must be in service no later than this one: "A; B".',
            aliases=("требует", "talab qiladi"),
        ),
        Column(
            "adopts",
            Kind.SCENARIO,
            "heavier_norms, locomotives: the scenario whose weights and running times then hold.",
            aliases=("по сценарию", "ssenariy bo'yicha"),
        ),
        _weight("even", "масса чётных поездов", "juft poyezdlar og'irligi"),
        _weight("odd", "масса нечётных поездов", "toq poyezdlar og'irligi"),
        Column(
            "pairs",
            Kind.NUMBER,
            "With weights: only so many pairs get them, and become the section's heavy trains. "
            "Blank is all.",
            "pairs/day",
            above=0,
            maximum=720,
            aliases=("пар поездов", "poyezd juftlari"),
        ),
        Column(
            "removal",
            Kind.NUMBER,
            "Freight paths that one heavier train takes; with pairs.",
            minimum=1,
            maximum=30,
            default=_for_kinds(TRAIN_KINDS, 1.0, ASSUMED),
            aliases=("коэффициент съёма", "siqib chiqarish koeffitsiyenti"),
        ),
        Column(
            "track_length_m",
            Kind.NUMBER,
            "longer_tracks: the new useful length. heavier_norms, locomotives: the length that "
            "the trains need; blank works it out from their weight.",
            "m",
            minimum=20,
            maximum=10_000,
            aliases=("полезная длина путей", "yo'llarning foydali uzunligi"),
        ),
        Column(
            "load_t_per_m",
            Kind.NUMBER,
            "Gross tonnes on a metre of train; for heavier_norms and locomotives.",
            "t/m",
            minimum=0.5,
            maximum=20,
            default=_for_kinds(TRAIN_KINDS, 5.1, PAPER_A),
            aliases=("погонная нагрузка", "pogon yuklama"),
        ),
        Column(
            "locomotive_length_m",
            Kind.NUMBER,
            "Length of a train's locomotives; for heavier_norms and locomotives.",
            "m",
            minimum=5,
            maximum=300,
            default=_for_kinds(TRAIN_KINDS, 43.5, PAPER_A),
            aliases=("длина локомотива", "lokomotiv uzunligi"),
        ),
        Column(
            "blocks",
            Kind.INTEGER,
            "Blocks that the stretch then has; for block_post.",
            minimum=2,
            maximum=100,
            default=_for_kinds(("block_post",), 2, PAPER_A),
            aliases=("число блок-участков", "blok-uchastkalar soni"),
        ),
        Column(
            "packet_share",
            Kind.NUMBER,
            "Share of trains that then run in packets of two; for block_post and automatic_block.",
            minimum=0,
            maximum=1,
            default=_for_kinds(("block_post", "automatic_block"), 0.5, ASSUMED),
            aliases=("коэффициент пакетности", "paketlik koeffitsiyenti"),
        ),
        Column(
            "headway_min",
            Kind.NUMBER,
            "automatic_block: headway of following trains.",
            "min",
            above=0,
            maximum=240,
            aliases=("межпоездной интервал", "poyezdlararo interval"),
        ),
    ),
    aliases=("мероприятия", "tadbirlar"),
)

FIXED_STRETCHES = InputTable(
    "fixed_stretches",
    "Stretches that cannot be rebuilt: no passing loop and no second track. Signals may change.",
    ("section", "from_station", "to_station"),
    (
        SECTION,
        FROM_STATION,
        TO_STATION,
        Column("reason", Kind.TEXT, "Why not, such as a tunnel.", aliases=("причина", "sabab")),
    ),
    aliases=("неперестраиваемые перегоны", "qayta qurilmaydigan peregonlar"),
)

PLAN_OPTIONS = InputTable(
    "plan_options",
    "How a section's upgrades are planned.",
    ("section",),
    (
        replace(SECTION, meaning='The section, or several: "A; B".', many=True),
        Column(
            "discount_rate",
            Kind.NUMBER,
            "Real discount rate a year, as a share: 0.1 is 10 %.",
            minimum=0,
            maximum=0.9,
            default=Default(0.1, ASSUMED),
            aliases=("норма дисконта", "ставка дисконтирования", "diskont stavkasi"),
        ),
        Column(
            "demand_growth",
            Kind.CHOICE,
            "Demand in a year that the forecast leaves out: on a straight line between its "
            "neighbours (linear), or level until the next stated year (step).",
            choices={"linear": ("линейный", "chiziqli"), "step": ("ступенчатый", "pog'onali")},
            default=Default("linear", ASSUMED),
            aliases=("рост спроса", "talab o'sishi"),
        ),
    ),
    aliases=("параметры плана", "reja parametrlari"),
)

INPUTS = (MEASURES, FIXED_STRETCHES, PLAN_OPTIONS)

_MT = "Mt/year"
_PLAN = (
    Column("forecast", Kind.TEXT, "The forecast, in its latest issue."),
    Column("variant", Kind.TEXT, "Its variant."),
)


def _number(name: str, meaning: str, unit: str = "") -> Column:
    return Column(name, Kind.NUMBER, meaning, unit)


UPGRADE_PLANS = ResultTable(
    "upgrade_plans",
    "The cheapest programme of measures for each variant of each forecast.",
    ("forecast", "variant"),
    (
        *_PLAN,
        Column("issued_on", Kind.DATE, "The day of that issue."),
        Column(
            "outcome",
            Kind.TEXT,
            "not_needed, met, late (the measures are enough but come too late) or not_enough.",
        ),
        Column("verdict", Kind.MESSAGE, "The outcome in words."),
        Column("first_year", Kind.INTEGER, "First year planned; costs are discounted to it."),
        Column("last_year", Kind.INTEGER, "Last year planned."),
        Column("short_year", Kind.INTEGER, "First year in which demand is not met."),
        Column("currency", Kind.TEXT, "Currency of the costs."),
        _number("cost", "Cost of the programme."),
        _number("discounted_cost", "Its present value."),
        _number("discount_rate", "Discount rate a year, as a share."),
        Column("demand_growth", Kind.TEXT, "How years that the forecast leaves out are filled."),
        _number("carrying_today_mt", "Carrying capacity before any measure.", _MT),
        _number("carrying_mt", "Carrying capacity in the last year.", _MT),
        _number("demand_mt", "Demand in the last year.", _MT),
        Column("exact", Kind.BOOLEAN, "Whether it is proved that no programme does better."),
        Column("illustrative", Kind.BOOLEAN, "Whether measures or demand are marked as made up."),
    ),
)

UPGRADE_YEARS = ResultTable(
    "upgrade_years",
    "Demand and capacity in each year of each programme, and what that year's step costs.",
    ("forecast", "variant", "year"),
    (
        *_PLAN,
        Column("year", Kind.INTEGER, "The year."),
        _number("demand_mt", "Demand; blank where it is not known.", _MT),
        _number("demand_even_mt", "Demand on even trains, where a direction is known.", _MT),
        _number("demand_odd_mt", "Demand on odd trains, where a direction is known.", _MT),
        Column("stated", Kind.BOOLEAN, "Whether the forecast itself gives this year."),
        _number("carrying_mt", "Carrying capacity, both directions together.", _MT),
        _number("carrying_even_mt", "Carrying capacity of even trains.", _MT),
        _number("carrying_odd_mt", "Carrying capacity of odd trains.", _MT),
        Column("freight_pairs", Kind.INTEGER, "Whole freight pairs.", "pairs/day"),
        Column("limiting_from", Kind.TEXT, "Where today's stretch that then limits begins."),
        Column("limiting_to", Kind.TEXT, "Where it ends."),
        Column("fits", Kind.BOOLEAN, "Whether demand fits, in all and in each known direction."),
        _number("cost", "Cost of the measures that enter service this year; blank for none."),
        _number("added_mt", "Carrying capacity that they add together.", _MT),
        _number("cost_per_added_t", "Their cost for each tonne a year added."),
    ),
)

UPGRADE_MEASURES = ResultTable(
    "upgrade_measures",
    "The measures of each programme, in order.",
    ("forecast", "variant", "position"),
    (
        *_PLAN,
        Column("position", Kind.INTEGER, "Place in the programme, from 1."),
        Column("year", Kind.INTEGER, "The year from whose start it is in service."),
        Column("start_year", Kind.INTEGER, "The year at whose start work begins and is paid for."),
        Column("measure", Kind.TEXT, "The measure."),
        Column("kind", Kind.TEXT, "Its kind."),
        Column("from_station", Kind.TEXT, "Where its stretch begins; blank for the whole section."),
        Column("to_station", Kind.TEXT, "Where its stretch ends."),
        _number("cost", "Its cost."),
        _number("discounted_cost", "Its present value."),
        Column("caveat", Kind.MESSAGE, "Why its gain may be overstated."),
    ),
)

RESULTS = (UPGRADE_PLANS, UPGRADE_YEARS, UPGRADE_MEASURES)
