"""Each yard: what the policies would have cost, the advice now, and its decision chart."""

from railcap_core.common.messages import Message
from railcap_core.model.tables.dispatch_results import PARTS
from railcap_core.model.tables.spec import Row
from railcap_core.report.blocks import (
    Block,
    Chapter,
    Chart,
    Heading,
    Paragraph,
    PinUp,
    Table,
    TableColumn,
)
from railcap_core.report.charts.dispatch import ACTIONS, decision_chart, letters, stock_chart
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale

_POLICIES = {
    "separate": Message("Never mixing"),
    "rule": Message("The paper's rule"),
    "advised": Message("Our advice"),
    "hindsight": Message("Best in hindsight"),
}
_PARTS = {
    "forming": Message("Collecting and forming"),
    "stations": Message("Intermediate stations"),
    "running": Message("Running"),
    "arrival": Message("Arrival"),
    "sorting": Message("Sorting"),
}


def build(view: SectionView, locale: Locale) -> Chapter | None:
    yards = view.rows("dispatch_advice")
    if not yards:
        return None
    illustrative = view.is_illustrative("wagon_flows", "yards", "cost_rates")
    blocks: list[Block] = []
    for advice in yards:
        blocks += [Heading(advice["station"])] if len(yards) > 1 else []
        blocks += _yard(view, advice, locale)
    blocks += [_pin_up(view, advice, illustrative, locale) for advice in yards]
    best = max(
        view.rows("dispatch_replay", policy="advised"), key=lambda row: row["saving"], default=None
    )
    finding = _saving(best, locale) if best and best["saving"] > 0 else ""
    return Chapter(
        locale.say("Which train to send"), blocks, finding=finding, illustrative=illustrative
    )


def _saving(advised: Row, locale: Locale) -> str:
    values = {
        "yard": advised["station"],
        "currency": advised["currency"],
        "amount": abs(advised["saving"]),
        "share": abs(advised["saving_pct"] or 0),
    }
    if advised["saving"] >= 0:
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


def _yard(view: SectionView, advice: Row, locale: Locale) -> list[Block]:
    yard = advice["station"]
    replays = {row["policy"]: row for row in view.rows("dispatch_replay", station=yard)}
    now = _advice_now(advice, locale)
    blocks: list[Block] = [Paragraph(now, lead=True)]
    if "advised" in replays:
        blocks = [Paragraph(_saving(replays["advised"], locale), lead=True), Paragraph(now)]
    shown = "advised" if "advised" in replays else "rule"
    title = locale.say(
        "{policy}: {mixed} of the month's {trains} trains are mixed",
        policy=_POLICIES[shown],
        mixed=replays[shown]["mixed_trains"],
        trains=replays[shown]["trains"],
    )
    picture = stock_chart(
        view.rows("yard_stock", station=yard),
        view.rows("dispatch_trains", station=yard, policy=shown),
        locale,
    )
    caption = locale.say(
        "Wagons waiting, over the month's last trains. {letters}.", letters=letters(locale)
    )
    blocks += [_policies(replays, locale), Chart(title, picture, caption)]
    if costs := view.rows("train_costs", station=yard):
        blocks.append(_train_costs(costs, locale))
    return blocks


def _advice_now(row: Row, locale: Locale) -> str:
    wagons = {
        "yard": row["station"],
        "pickup": row["pickup_wagons"],
        "district": row["district_wagons"],
    }
    if row["basis"] == "departures":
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
        rule=", ".join(locale.text(ACTIONS[each]).lower() for each in row["rule"].split(",")),
        advice=locale.text(ACTIONS[row["advice"]]).lower(),
        reason=locale.stored(row, "reason"),
    )


def _policies(replays: dict[str, Row], locale: Locale) -> Table:
    any_row = replays["separate"]
    columns = [
        TableColumn(locale.say("Policy")),
        TableColumn(locale.say("Trains"), digits=0),
        TableColumn(locale.say("Mixed trains"), digits=0),
        TableColumn(locale.say("Wagon-hours waiting"), digits=0),
        TableColumn(locale.say("Cost"), any_row["currency"] or "", 0),
        TableColumn(locale.say("Saving"), "%", 1),
    ]
    figures = ("trains", "mixed_trains", "wagon_hours", "cost", "saving_pct")
    shown = [policy for policy in _POLICIES if policy in replays]
    width = len(columns) if any_row["currency"] else len(columns) - 2
    return Table(
        columns[:width],
        [
            [_POLICIES[policy], *(replays[policy][name] for name in figures)][:width]
            for policy in shown
        ],
        title=locale.say("The month replayed under each policy"),
        caption=locale.say(
            "Wagons that arrived: {wagons:.0f}. Those left at the end are valued alike under "
            "every policy.",
            wagons=any_row["wagons"],
        ),
        highlight=[shown.index("advised")] if "advised" in shown else (),
    )


def _train_costs(rows: list[Row], locale: Locale) -> Table:
    columns = [TableColumn(locale.say("Part"))]
    for row in rows:
        columns += [
            TableColumn(ACTIONS[row["action"]], row["currency"], 0),
            TableColumn(locale.say("Time"), "h", 1),
        ]
    cells = [
        [_PARTS[part], *(row[f"{part}_{name}"] for row in rows for name in ("cost", "h"))]
        for part in PARTS
    ]
    work = "; ".join(
        f"{locale.text(ACTIONS[row['action']]).lower()} {locale.number(row['productivity_tkm'], 0)}"
        for row in rows
    )
    return Table(
        columns,
        cells,
        title=locale.say("The mean cost of one train"),
        caption=locale.say("A locomotive's gross tonne-kilometres a day: {work}.", work=work),
    )


def _pin_up(view: SectionView, advice: Row, illustrative: bool, locale: Locale) -> PinUp:
    basis = locale.say("It follows the paper's rule, for costs cannot be compared.")
    if (
        view.rows("dispatch_replay", station=advice["station"], policy="advised")
        and advice["wagons_per_day"]
    ):
        basis = locale.say(
            "It holds for about {wagons:.0f} wagons a day, {share:.0%} of them for intermediate "
            "stations. Near an edge, ask railcap dispatch, which knows the wagons' stations and "
            "weights.",
            wagons=advice["wagons_per_day"],
            share=advice["pickup_share"],
        )
    chart = Chart(
        locale.say("Find the wagons waiting, and read off what to do"),
        decision_chart(view.rows("decision_chart", station=advice["station"]), locale),
        basis,
    )
    subtitle = [
        view.section,
        locale.month(view.month),
        *([locale.say("Illustrative figures")] if illustrative else []),
    ]
    return PinUp(
        locale.say("Which train to send from {yard}", yard=advice["station"]),
        [chart],
        " · ".join(subtitle),
    )
