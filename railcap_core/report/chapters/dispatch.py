"""Each yard: what the policies would have cost, the advice now, and its decision chart."""

from railcap_core.common.messages import Message
from railcap_core.model.tables.dispatch import CostRateRow, WagonFlowRow, YardRow
from railcap_core.model.tables.dispatch_results import (
    DecisionChartRow,
    DispatchAdviceRow,
    DispatchPolicyRow,
    DispatchTrainRow,
    LocomotivePerformanceRow,
    TrainCostRow,
    YardStockRow,
)
from railcap_core.report.blocks import (
    Block,
    Chapter,
    Chart,
    Heading,
    Paragraph,
    PinUp,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.charts.dispatch import (
    ACTIONS,
    decision_chart,
    letters,
    performance_chart,
    stock_chart,
)
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale

_POLICIES = {
    "separate": Message("Never mixing"),
    "rule": Message("The paper's rule"),
    "advised": Message("Our advice"),
    "hindsight": Message("Best in hindsight"),
}


def build(view: SectionView, locale: Locale) -> Chapter | None:
    yards = view.rows(DispatchAdviceRow)
    if not yards:
        return None
    illustrative = view.is_illustrative(WagonFlowRow, YardRow, CostRateRow)
    blocks: list[Block] = []
    for advice in yards:
        blocks += [Heading(advice.station)] if len(yards) > 1 else []
        blocks += _yard(view, advice, locale)
    blocks += [_pin_up(view, advice, illustrative, locale) for advice in yards]
    advised = (row for row in view.rows(DispatchPolicyRow) if row.policy == "advised")
    best = max(advised, key=lambda row: row.saving or 0, default=None)
    finding = _saving(best, locale) if best and (best.saving or 0) > 0 else ""
    return Chapter(
        locale.say("Which train to send"), blocks, finding=finding, illustrative=illustrative
    )


def _saving(advised: DispatchPolicyRow, locale: Locale) -> str:
    assert advised.saving is not None  # there is no advised policy without costs
    values = {
        "yard": advised.station,
        "currency": advised.currency,
        "amount": abs(advised.saving),
        "share": abs(advised.saving_pct or 0),
    }
    if advised.saving >= 0:
        return locale.say(
            "At {yard}, the advice would have saved {amount:.0f} {currency} this month "
            "({share:.1f} %) against never mixing trains.",
            **values,
        )
    return locale.say(
        "At {yard}, the advice would have cost {amount:.0f} {currency} more this month "
        "({share:.1f} %) than never mixing trains.",
        **values,
    )


def _policies_at(view: SectionView, yard: str) -> dict[str, DispatchPolicyRow]:
    return {row.policy: row for row in view.rows(DispatchPolicyRow) if row.station == yard}


def _yard(view: SectionView, advice: DispatchAdviceRow, locale: Locale) -> list[Block]:
    yard = advice.station
    policies = _policies_at(view, yard)
    now = _advice_now(advice, locale)
    blocks: list[Block] = [Paragraph(now, lead=True)]
    if "advised" in policies:
        blocks = [Paragraph(_saving(policies["advised"], locale), lead=True), Paragraph(now)]
    if advice.lowered:
        blocks.append(Paragraph(locale.text(advice.lowered)))
    shown = "advised" if "advised" in policies else "rule"
    title = locale.say(
        "{policy}: {mixed} of the month's {trains} trains are mixed",
        policy=_POLICIES[shown],
        mixed=policies[shown].mixed_trains,
        trains=policies[shown].trains,
    )
    picture = stock_chart(
        [row for row in view.rows(YardStockRow) if row.station == yard],
        [row for row in view.rows(DispatchTrainRow) if (row.station, row.policy) == (yard, shown)],
        locale,
    )
    caption = locale.say(
        "Wagons waiting, over the month's last trains. {letters}.", letters=letters(locale)
    )
    blocks += [_policy_table(policies, locale), Chart(title, picture, caption)]
    if costs := [row for row in view.rows(TrainCostRow) if row.station == yard]:
        blocks.append(_train_costs(costs, locale))
    if curve := [row for row in view.rows(LocomotivePerformanceRow) if row.station == yard]:
        blocks.append(performance_chart(curve, locale))
    return blocks


def _advice_now(row: DispatchAdviceRow, locale: Locale) -> str:
    wagons = {
        "yard": row.station,
        "pickup": row.pickup_wagons,
        "district": row.district_wagons,
    }
    if row.basis == "departures":
        stock = locale.say(
            "At the month's end {yard} held {pickup} pickup and {district} district wagons.",
            **wagons,
        )
    else:
        stock = locale.say(
            "No departures are recorded. Sending separate trains, {yard} would end the month with "
            "{pickup} pickup and {district} district wagons.",
            **wagons,
        )
    return locale.say(
        "{stock} The rule allows: {rule}. Advice: {advice}. {reason}",
        stock=stock,
        rule=", ".join(locale.text(ACTIONS[each]).lower() for each in row.rule.split(",")),
        advice=locale.text(ACTIONS[row.advice]).lower(),
        reason=locale.text(row.reason),
    )


def _policy_table(policies: dict[str, DispatchPolicyRow], locale: Locale) -> Table:
    any_row = policies["separate"]
    columns = [
        TableColumn(locale.say("Policy")),
        TableColumn(locale.say("Trains"), digits=0),
        TableColumn(locale.say("Mixed trains"), digits=0),
        TableColumn(locale.say("Wagon-hours waiting"), digits=0),
        TableColumn(locale.say("Cost"), any_row.currency or "", 0),
        TableColumn(locale.say("Saving"), "%", 1),
    ]
    shown = [policy for policy in _POLICIES if policy in policies]
    width = len(columns) if any_row.currency else len(columns) - 2
    rows: list[list[Value]] = [
        [
            _POLICIES[row.policy],
            row.trains,
            row.mixed_trains,
            row.wagon_hours,
            row.cost,
            row.saving_pct,
        ]
        for row in (policies[policy] for policy in shown)
    ]
    return Table(
        columns[:width],
        [cells[:width] for cells in rows],
        title=locale.say("The month replayed under each policy"),
        caption=locale.say(
            "Wagons that arrived: {wagons:.0f}. Those left at the end are valued alike under "
            "every policy.",
            wagons=any_row.wagons,
        ),
        highlight=[shown.index("advised")] if "advised" in shown else (),
    )


def _train_costs(rows: list[TrainCostRow], locale: Locale) -> Table:
    columns = [TableColumn(locale.say("Part"))]
    for row in rows:
        columns += [
            TableColumn(ACTIONS[row.action], row.currency, 0),
            TableColumn(locale.say("Time"), "h", 1),
        ]
    parts = {
        "forming": [(row.forming_cost, row.forming_h) for row in rows],
        "stations": [(row.stations_cost, row.stations_h) for row in rows],
        "running": [(row.running_cost, row.running_h) for row in rows],
        "arrival": [(row.arrival_cost, row.arrival_h) for row in rows],
        "sorting": [(row.sorting_cost, row.sorting_h) for row in rows],
    }
    cells: list[list[Value]] = [
        [locale.label("cost_part", part), *(figure for train in trains for figure in train)]
        for part, trains in parts.items()
    ]
    work = "; ".join(
        f"{locale.text(ACTIONS[row.action]).lower()} {locale.number(row.productivity_tkm, 0)}"
        for row in rows
    )
    return Table(
        columns,
        cells,
        title=locale.say("The mean cost of one train"),
        caption=locale.say("A locomotive's gross tonne-kilometres a day: {work}.", work=work),
    )


def _pin_up(
    view: SectionView, advice: DispatchAdviceRow, illustrative: bool, locale: Locale
) -> PinUp:
    basis = locale.say("It follows the paper's rule, for costs cannot be compared.")
    if "advised" in _policies_at(view, advice.station) and advice.wagons_per_day:
        basis = locale.say(
            "It holds for about {wagons:.0f} wagons a day, {share:.0%} of them for intermediate "
            "stations. Near an edge, ask railcap dispatch, which knows the wagons' stations and "
            "weights.",
            wagons=advice.wagons_per_day,
            share=advice.pickup_share,
        )
    chart = Chart(
        locale.say("Find the wagons waiting, and read off what to do"),
        decision_chart(
            [row for row in view.rows(DecisionChartRow) if row.station == advice.station], locale
        ),
        basis,
    )
    subtitle = [
        view.section,
        locale.month(view.month),
        *([locale.say("Illustrative figures")] if illustrative else []),
    ]
    return PinUp(
        locale.say("Which train to send from {yard}", yard=advice.station),
        [chart],
        " · ".join(subtitle),
    )
