"""The catalogue of upgrade measures, and the programmes planned from it."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.limits import LEAST_HEADWAY_MIN
from railcap_core.model.tables.capacity import BUSIEST_STRETCH, MT
from railcap_core.model.tables.infrastructure import ASSUMED, FROM_STATION, PAPER_A, TO_STATION
from railcap_core.model.tables.rows import InputRow, ResultRow, column, input_table, result_table
from railcap_core.model.tables.spec import SECTION, Default, Kind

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
    "station_track": ("станционный путь", "дополнительный путь", "stansiya yo'li"),
    "facility": ("устройство", "усиление устройства", "qurilma"),
}


@input_table(
    "measures",
    key=("section", "measure", "from_station", "to_station"),
    aliases=("мероприятия", "tadbirlar"),
)
class MeasureRow(InputRow):
    """Upgrades that a plan may choose from, with their cost and lead time."""

    section: Annotated[str, SECTION]
    measure: Annotated[str, column("Its name.", aliases=("мероприятие", "tadbir"))]
    kind: Annotated[
        str, column("What it changes.", choices=KINDS, aliases=("вид мероприятия", "tadbir turi"))
    ]
    from_station: Annotated[
        str | None,
        replace(
            FROM_STATION,
            meaning="block_post, passing_loop, second_track: one end of the stretch. "
            "station_track: the station. Blank offers the measure on every stretch or station "
            "that has no row of its own under this name.",
        ),
    ] = None
    to_station: Annotated[
        str | None, replace(TO_STATION, meaning="The other end of that stretch.")
    ] = None
    cost: Annotated[
        float | None,
        column(
            "Cost of doing it once. The cost columns add up.",
            minimum=0,
            maximum=1e16,
            aliases=("стоимость", "qiymati"),
        ),
    ] = None
    cost_per_km: Annotated[
        float | None,
        column(
            "Cost for each km of the stretch, or else of the section.",
            minimum=0,
            maximum=1e16,
            aliases=("стоимость 1 км", "1 km qiymati"),
        ),
    ] = None
    cost_per_station: Annotated[
        float | None,
        column(
            "Cost for each station of the section; for longer_tracks, each known to be too short.",
            minimum=0,
            maximum=1e16,
            aliases=("стоимость на станцию", "bir stansiya qiymati"),
        ),
    ] = None
    currency: Annotated[
        str,
        column(
            "Currency of the costs, which are in whole units of it.", aliases=("валюта", "valyuta")
        ),
    ]
    lead_years: Annotated[
        float,
        column(
            "From the start of work to service. Part of a year counts as a year.",
            "years",
            minimum=0,
            maximum=50,
            aliases=("срок реализации", "amalga oshirish muddati"),
        ),
    ]
    requires: Annotated[
        str | None,
        column(
            'Measures that must be in service no later than this one: "A; B".',
            aliases=("требует", "talab qiladi"),
        ),
    ] = None
    adopts: Annotated[
        str | None,
        column(
            "heavier_norms, locomotives: the scenario whose weights and running times then hold.",
            kind=Kind.SCENARIO,
            aliases=("по сценарию", "ssenariy bo'yicha"),
        ),
    ] = None
    weight_even_t: Annotated[
        float | None,
        column(
            "heavier_norms, locomotives: gross weight of even trains, without adopts.",
            "t",
            minimum=20,
            maximum=100000,
            aliases=("масса чётных поездов", "juft poyezdlar og'irligi"),
        ),
    ] = None
    weight_odd_t: Annotated[
        float | None,
        column(
            "heavier_norms, locomotives: gross weight of odd trains, without adopts.",
            "t",
            minimum=20,
            maximum=100000,
            aliases=("масса нечётных поездов", "toq poyezdlar og'irligi"),
        ),
    ] = None
    pairs: Annotated[
        float | None,
        column(
            "With weights: only so many pairs get them, and become the section's heavy trains. "
            "Blank is all.",
            "pairs/day",
            above=0,
            maximum=720,
            aliases=("пар поездов", "poyezd juftlari"),
        ),
    ] = None
    removal: Annotated[
        float | None,
        column(
            "Freight paths that one heavier train takes; with pairs.",
            minimum=1,
            maximum=30,
            default=Default(
                {("heavier_norms",): 1.0, ("locomotives",): 1.0}, ASSUMED, by=("kind",)
            ),
            aliases=("коэффициент съёма", "siqib chiqarish koeffitsiyenti"),
        ),
    ] = None
    track_length_m: Annotated[
        float | None,
        column(
            "longer_tracks: the new useful length. heavier_norms, locomotives: the length that "
            "the trains need. It cannot be less than other inputs show.",
            "m",
            minimum=20,
            maximum=10000,
            aliases=("полезная длина путей", "yo'llarning foydali uzunligi"),
        ),
    ] = None
    load_t_per_m: Annotated[
        float | None,
        column(
            "Gross tonnes on a metre of train; for a measure's trains, if no input gives them.",
            "t/m",
            minimum=0.5,
            maximum=20,
            default=Default(
                {("heavier_norms",): 5.1, ("locomotives",): 5.1}, PAPER_A, by=("kind",)
            ),
            aliases=("погонная нагрузка", "pogon yuklama"),
        ),
    ] = None
    locomotive_length_m: Annotated[
        float | None,
        column(
            "Length of a train's locomotives; for a measure's trains, if no input gives theirs.",
            "m",
            minimum=5,
            maximum=300,
            default=Default(
                {("heavier_norms",): 43.5, ("locomotives",): 43.5}, PAPER_A, by=("kind",)
            ),
            aliases=("длина локомотива", "lokomotiv uzunligi"),
        ),
    ] = None
    blocks: Annotated[
        int | None,
        column(
            "Blocks that the stretch then has; for block_post.",
            minimum=2,
            maximum=100,
            default=Default({("block_post",): 2}, PAPER_A, by=("kind",)),
            aliases=("число блок-участков", "blok-uchastkalar soni"),
        ),
    ] = None
    packet_share: Annotated[
        float | None,
        column(
            "Share of trains that then run in packets of two; for block_post and automatic_block.",
            minimum=0,
            maximum=1,
            default=Default(
                {("block_post",): 0.5, ("automatic_block",): 0.5}, ASSUMED, by=("kind",)
            ),
            aliases=("коэффициент пакетности", "paketlik koeffitsiyenti"),
        ),
    ] = None
    headway_min: Annotated[
        float | None,
        column(
            "automatic_block: headway of following trains.",
            "min",
            above=0,
            plausible_from=LEAST_HEADWAY_MIN,
            maximum=240,
            aliases=("межпоездной интервал", "poyezdlararo interval"),
        ),
    ] = None
    tracks: Annotated[
        int | None,
        column(
            "station_track: tracks that the station then has. Blank is 2 where it has no loop, "
            "and otherwise 3.",
            minimum=2,
            maximum=100,
            aliases=("число путей", "yo'llar soni"),
        ),
    ] = None
    facility: Annotated[
        str | None,
        column("facility: its name in facilities.", aliases=("устройство", "qurilma")),
    ] = None
    units: Annotated[
        float | None,
        column(
            "facility: tracks, humps or working locomotives that it then has.",
            above=0,
            maximum=100_000,
            aliases=("количество", "soni", "число единиц"),
        ),
    ] = None
    minutes_per_pair: Annotated[
        float | None,
        column(
            "facility: minutes for which a pair of freight trains then holds one unit.",
            "min",
            above=0,
            maximum=100_000,
            aliases=("минут на пару", "juftlikka daqiqa"),
        ),
    ] = None


@input_table(
    "fixed_stretches",
    key=("section", "from_station", "to_station"),
    aliases=("неперестраиваемые перегоны", "qayta qurilmaydigan peregonlar"),
)
class FixedStretchRow(InputRow):
    """Stretches that cannot be rebuilt: no passing loop and no second track. Signals may change."""

    section: Annotated[str, SECTION]
    from_station: Annotated[str, FROM_STATION]
    to_station: Annotated[str, TO_STATION]
    reason: Annotated[
        str | None, column("Why not, such as a tunnel.", aliases=("причина", "sabab"))
    ] = None


@input_table("plan_options", key=("section",), aliases=("параметры плана", "reja parametrlari"))
class PlanOptionsRow(InputRow):
    """How a section's upgrades are planned."""

    section: Annotated[str, replace(SECTION, meaning='The section, or several: "A; B".', many=True)]
    discount_rate: Annotated[
        float,
        column(
            "Real discount rate a year, as a share: 0.1 is 10 %.",
            minimum=0,
            maximum=0.9,
            default=Default(0.1, ASSUMED),
            aliases=("норма дисконта", "ставка дисконтирования", "diskont stavkasi"),
        ),
    ]
    demand_growth: Annotated[
        str,
        column(
            "Demand in a year that the forecast leaves out: on a straight line between its "
            "neighbours (linear), or level until the next stated year (step).",
            choices={"linear": ("линейный", "chiziqli"), "step": ("ступенчатый", "pog'onali")},
            default=Default("linear", ASSUMED),
            aliases=("рост спроса", "talab o'sishi"),
        ),
    ]
    cost_per_tkm: Annotated[
        float | None,
        column(
            "Cost of hauling a net tonne over a km, in the measures' currency. With it, the "
            "network's programme may build to save a detour.",
            minimum=0,
            maximum=1e9,
            aliases=("себестоимость 1 ткм", "1 tkm tannarxi"),
        ),
    ] = None


INPUTS = (
    MeasureRow,
    FixedStretchRow,
    PlanOptionsRow,
)
# The forecast and variant of the two plans that are for no single variant.
TODAYS_TRAFFIC = ("(today)", "(today)")
ALL_FORECASTS = ("(all)", "(all)")
_FORECAST = column(
    "The forecast, in its latest issue; (today) for today's traffic, (all) for all variants at "
    "once."
)
_VARIANT = column("Its variant.")


@result_table("upgrade_plans", key=("forecast", "variant"))
class UpgradePlanRow(ResultRow):
    """The cheapest programme of measures for each variant of each forecast."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, _VARIANT]
    issued_on: Annotated[date, column("The day of that issue; else the run's month.")]
    outcome: Annotated[
        str,
        column("not_needed, met, late (the measures are enough but come too late) or not_enough."),
    ]
    verdict: Annotated[Message, column("The outcome in words.")]
    first_year: Annotated[int, column("First year planned; costs are discounted to it.")]
    last_year: Annotated[int, column("Last year planned.")]
    short_year: Annotated[int | None, column("First year in which demand is not met.")] = None
    currency: Annotated[str, column("Currency of the costs.")]
    cost: Annotated[float, column("Cost of the programme.")]
    discounted_cost: Annotated[float, column("Its present value.")]
    discount_rate: Annotated[float, column("Discount rate a year, as a share.")]
    demand_growth: Annotated[str, column("How years that the forecast leaves out are filled.")]
    carrying_today_mt: Annotated[float, column("Resulting capacity before any measure.", MT)]
    carrying_mt: Annotated[float, column("Carrying capacity in the last year.", MT)]
    demand_mt: Annotated[float, column("Demand in the last year.", MT)]
    exact: Annotated[bool, column("Whether it is proved that no programme does better.")]
    illustrative: Annotated[bool, column("Whether measures or demand are marked as made up.")]
    covers_all: Annotated[
        bool | None, column("Whether it is the one plan that is for all the coming traffic.")
    ] = None


@result_table("upgrade_years", key=("forecast", "variant", "year"))
class UpgradeYearRow(ResultRow):
    """Demand and capacity in each year of each programme, and what that year's step costs."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, _VARIANT]
    year: Annotated[int, column("The year.")]
    demand_mt: Annotated[float | None, column("Demand; blank where it is not known.", MT)] = None
    demand_even_mt: Annotated[
        float | None, column("Demand on even trains, where a direction is known.", MT)
    ] = None
    demand_odd_mt: Annotated[
        float | None, column("Demand on odd trains, where a direction is known.", MT)
    ] = None
    stated: Annotated[bool, column("Whether the forecast itself gives this year.")]
    carrying_mt: Annotated[float, column("Carrying capacity, both directions together.", MT)]
    carrying_even_mt: Annotated[float, column("Carrying capacity of even trains.", MT)]
    carrying_odd_mt: Annotated[float, column("Carrying capacity of odd trains.", MT)]
    freight_pairs: Annotated[int, column("Whole freight pairs.", "pairs/day")]
    limiting_from: Annotated[str, column("Where today's stretch that then limits begins.")]
    limiting_to: Annotated[str, column("Where it ends.")]
    fits: Annotated[
        bool | None, column("Whether demand fits, in all and in each known direction.")
    ] = None
    cost: Annotated[
        float | None, column("Cost of the measures that enter service this year; blank for none.")
    ] = None
    added_mt: Annotated[float | None, column("Carrying capacity that they add together.", MT)] = (
        None
    )
    cost_per_added_t: Annotated[float | None, column("Their cost for each tonne a year added.")] = (
        None
    )

    limit_kind: Annotated[str | None, column("The limit that binds, as in capacity_limits.")] = None
    limit_reason: Annotated[Message | None, column("How it binds.")] = None
    busiest_stretch_mt: Annotated[float | None, BUSIEST_STRETCH] = None

    def demand_in(self, direction: Direction) -> float | None:
        return self.demand_even_mt if direction == "even" else self.demand_odd_mt

    def carrying_in(self, direction: Direction) -> float:
        return self.carrying_even_mt if direction == "even" else self.carrying_odd_mt


@result_table("upgrade_measures", key=("forecast", "variant", "position"))
class UpgradeMeasureRow(ResultRow):
    """The measures of each programme, in order."""

    forecast: Annotated[str, _FORECAST]
    variant: Annotated[str, _VARIANT]
    position: Annotated[int, column("Place in the programme, from 1.")]
    year: Annotated[int, column("The year from whose start it is in service.")]
    start_year: Annotated[int, column("The year at whose start work begins and is paid for.")]
    measure: Annotated[str, column("The measure.")]
    kind: Annotated[str, column("Its kind.")]
    from_station: Annotated[
        str | None, column("Its station, or where its stretch begins; else blank.")
    ] = None
    to_station: Annotated[str | None, column("Where its stretch ends.")] = None
    cost: Annotated[float, column("Its cost.")]
    discounted_cost: Annotated[float, column("Its present value.")]
    caveat: Annotated[Message | None, column("Why its gain may be overstated.")] = None

    @property
    def place(self) -> str:
        return " – ".join(filter(None, (self.from_station, self.to_station)))


RESULTS = (
    UpgradePlanRow,
    UpgradeYearRow,
    UpgradeMeasureRow,
)
