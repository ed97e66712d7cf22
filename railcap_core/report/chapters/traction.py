"""Train weight: the best weights, the limits, and running times from the profile."""

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traction import INPUTS
from railcap_core.model.tables.traction_results import (
    BestWeightRow,
    CalculatedRunningTimeRow,
    TrainMakeupRow,
    WeightCurveRow,
)
from railcap_core.report.blocks import Block, Chapter, Heading, Note, Paragraph, Table, TableColumn
from railcap_core.report.chapters.traction_limits import limit_blocks, limit_finding
from railcap_core.report.charts.traction import weight_chart
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale

_CRITERIA = {
    "weight_speed": Message("Greatest weight × speed"),
    "carrying_capacity": Message("Greatest carrying capacity"),
    "carrying_capacity_with_window": Message("The same, with the window"),
}


def build(view: SectionView, locale: Locale) -> Chapter | None:
    curve = _shown_curve(view)
    best = _best_rows(view, curve)
    answer = _answer(best, locale)
    lead = answer or limit_finding(view, locale)
    blocks: list[Block] = [Paragraph(lead, lead=True)] if lead else []
    if curve and curve[0].scenario != CURRENT:
        scenario = curve[0].scenario
        blocks.append(Note(locale.say("The weights are for {scenario}.", scenario=scenario)))
    if curve:
        blocks.append(weight_chart(curve, best, locale))
    if "carrying_capacity" in best:
        blocks.append(_best_table(best, locale))
        blocks += _against_resulting(view, best["carrying_capacity"], locale)
    blocks += _makeup(view, locale)
    blocks += limit_blocks(view, locale)
    blocks += _running_times(view, locale)
    if not blocks:
        return None
    return Chapter(
        locale.say("Train weight"),
        blocks,
        finding=limit_finding(view, locale),
        illustrative=view.is_illustrative(*INPUTS),
    )


def _shown_curve(view: SectionView) -> list[WeightCurveRow]:
    """Today's line before a scenario, and trials before a calculation."""
    rows = view.rows(WeightCurveRow)
    if not rows:
        return []
    first = min(rows, key=lambda r: (r.scenario != CURRENT, r.basis != "trials", r.scenario))
    return [row for row in view.rows(WeightCurveRow, first.scenario) if row.basis == first.basis]


def _best_rows(view: SectionView, curve: list[WeightCurveRow]) -> dict[str, BestWeightRow]:
    if not curve:
        return {}
    rows = view.rows(BestWeightRow, curve[0].scenario)
    return {row.criterion: row for row in rows if row.basis == curve[0].basis}


def _answer(best: dict[str, BestWeightRow], locale: Locale) -> str:
    if (row := best.get("carrying_capacity")) is None:
        return ""
    weights = {"even": row.weight_even_t, "odd": row.weight_odd_t}
    other = best.get("carrying_capacity_with_window")
    if other and (other.weight_even_t, other.weight_odd_t) != tuple(weights.values()):
        return locale.say(
            "By the trial speeds the line carries most with even trains of {even:.0f} t and odd "
            "trains of {odd:.0f} t. Once the maintenance window is counted, {window_even:.0f} t "
            "and {window_odd:.0f} t do better.",
            window_even=other.weight_even_t,
            window_odd=other.weight_odd_t,
            **weights,
        )
    if row.basis == "trials":
        return locale.say(
            "By the trial speeds the line carries most with even trains of {even:.0f} t and odd "
            "trains of {odd:.0f} t.",
            **weights,
        )
    return locale.say(
        "The line carries most with even trains of {even:.0f} t and odd trains of {odd:.0f} t.",
        **weights,
    )


def _best_table(best: dict[str, BestWeightRow], locale: Locale) -> Table:
    row = best["carrying_capacity"]
    if row.basis == "trials":
        caption = locale.say(
            "Estimated from the trials' mean speeds over the {km:.1f} km from {start} to {end}.",
            km=row.limiting_km,
            start=row.limiting_from,
            end=row.limiting_to,
        )
    else:
        caption = locale.say("From running times calculated for each stretch at each weight.")
    return Table(
        [
            TableColumn(locale.say("Chosen for")),
            TableColumn(locale.say("Even trains"), "t", 0),
            TableColumn(locale.say("Odd trains"), "t", 0),
            TableColumn(locale.say("Window"), "min", 0),
            TableColumn(locale.say("Freight trains"), "pairs/day"),
            TableColumn(locale.say("Carrying capacity"), "Mt/year", 1),
            TableColumn(locale.say("At the present norms"), "Mt/year", 1),
        ],
        [
            [
                label,
                each.weight_even_t,
                each.weight_odd_t,
                each.window_min,
                each.freight_pairs,
                each.carrying_mt,
                each.norm_carrying_mt,
            ]
            for name, label in _CRITERIA.items()
            if (each := best.get(name))
        ],
        caption=caption,
    )


def _against_resulting(view: SectionView, best: BestWeightRow, locale: Locale) -> list[Block]:
    """Why the table's figure at the present norms is not the scenario's."""
    resulting = view.row(ResultingCapacityRow, best.scenario)
    if resulting is None:
        return []
    if best.basis == "trials":
        text = locale.say(
            "These tonnages keep every limit, but take one mean speed on all stretches. Compare "
            "them with one another. The resulting capacity, {mt:.1f} Mt a year, rests on each "
            "stretch's own running times and counts the window.",
            mt=resulting.carrying_mt,
        )
    elif round(best.norm_carrying_mt or 0, 1) == round(resulting.carrying_mt, 1):
        return []
    elif all(row.used for row in view.rows(CalculatedRunningTimeRow, best.scenario)):
        text = locale.say(
            "The resulting capacity is {mt:.1f} Mt a year. It keeps the running times of the "
            "trains before they were cut to fit the loops, and this table does not.",
            mt=resulting.carrying_mt,
        )
    else:
        text = locale.say(
            "The resulting capacity is {mt:.1f} Mt a year. It uses the running times that are "
            "typed in, and this table uses calculated ones.",
            mt=resulting.carrying_mt,
        )
    return [Paragraph(text)]


def _makeup(view: SectionView, locale: Locale) -> list[Block]:
    rows = view.rows(TrainMakeupRow, CURRENT)
    if not rows:
        return []
    even, odd = sorted(rows, key=lambda row: row.direction)
    if (even.net_gross_ratio, even.load_t_per_m) == (odd.net_gross_ratio, odd.load_t_per_m):
        text = locale.say(
            "The wagon mix weighs {load:.1f} t a metre, and {ratio:.2f} of its weight is freight. "
            "The capacity figures use {used:.2f}.",
            load=even.load_t_per_m,
            ratio=even.net_gross_ratio,
            used=even.used_net_gross_ratio,
        )
    else:
        text = locale.say(
            "The wagon mix weighs {even_load:.1f} t a metre in even trains and {odd_load:.1f} t in "
            "odd ones; {even_ratio:.2f} and {odd_ratio:.2f} of its weight is freight. The capacity "
            "figures use {used:.2f} and {odd_used:.2f}.",
            odd_used=odd.used_net_gross_ratio,
            even_load=even.load_t_per_m,
            odd_load=odd.load_t_per_m,
            even_ratio=even.net_gross_ratio,
            odd_ratio=odd.net_gross_ratio,
            used=even.used_net_gross_ratio,
        )
    return [Paragraph(text)]


def _running_times(view: SectionView, locale: Locale) -> list[Block]:
    """The slowest stretch of each scenario and direction; the rest is in Excel and SQL."""
    slowest = [
        max(rows, key=lambda row: row.minutes)
        for scenario in view.scenarios
        for direction in DIRECTIONS
        if (
            rows := [
                row
                for row in view.rows(CalculatedRunningTimeRow, scenario)
                if row.direction == direction
            ]
        )
    ]
    if not slowest:
        return []
    table = Table(
        [
            TableColumn(locale.say("Scenario")),
            TableColumn(locale.say("Slowest stretch")),
            TableColumn(locale.say("Weight"), "t", 0),
            TableColumn(locale.say("Calculated"), "min", 1),
            TableColumn(locale.say("From rest to rest"), "min", 1),
            TableColumn(locale.say("Typed in"), "min", 1),
            TableColumn(locale.say("Work at the wheels"), "kWh", 0),
        ],
        [
            [
                locale.label("scenario", row.scenario),
                f"{row.from_station} → {row.to_station}",
                row.gross_t,
                row.minutes,
                row.stopping_min,
                row.typed_min,
                row.energy_kwh,
            ]
            for row in slowest
        ],
        caption=locale.say(
            "Where a time is typed in, the capacity uses it, not the calculated one."
        ),
    )
    return [Heading(locale.say("Running times from the profile")), table]
