"""Page one of a network with flows: the answer, the map, and the questions asked of it."""

from collections.abc import Iterator

from railcap_core.model.network import NOTHING_MT
from railcap_core.model.tables.routing import ClosureImpactRow, NetworkNoteRow, NetworkRouteRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import Answers, Block, Note, SmallPrint, Tone, Verdict
from railcap_core.report.chapters.network_map import map_blocks
from railcap_core.report.network import Network
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.programme import MILLION, measure_name
from railcap_core.report.words.routing import (
    LEAST_DETOUR_KM,
    amount,
    demand_name,
    flow_name,
    use_tone,
    way,
)
from railcap_core.report.words.wording import sentences, some_of
from railcap_core.studies.network.published import PublishedPlan, PublishedRouting, use_pct

_MOST_NOTES = 2


def routing_front(network: Network, locale: Locale) -> list[Block]:
    notes = network.results.rows(NetworkNoteRow, CURRENT)
    if not (shown := network.shown_routings):
        return [Note(row.message, "warning") for row in notes[:_MOST_NOTES]]
    # The forecast leads, unless it is today that fails.
    lead = next((each for each in reversed(shown) if not each.carries_all), shown[-1])
    others = [_carried(each, locale) for each in shown if each is not lead]
    if any(each.summary.basis == "additional" for each in shown):
        others.append(locale.say("Additional flows ride on top of today's traffic."))
    blocks: list[Block] = [
        Verdict(_carried(lead, locale), sentences(*others), _tone(shown)),
        *map_blocks(network, locale),
        Answers(list(_questions(lead, network.plans, locale))),
    ]
    if notes:
        count = locale.say(
            "Warnings about the network: {count}. Chapter 1 lists them.", count=len(notes)
        )
        blocks.append(SmallPrint([count]))
    return blocks


def _tone(shown: list[PublishedRouting]) -> Tone:
    if not all(each.carries_all for each in shown):
        return "bad"
    doubtful = any(each.summary.unjudged_sections for each in shown)
    busy = any(use_tone(use_pct(r)) in ("warning", "bad") for e in shown for r in e.loads[:1])
    return "warning" if doubtful or busy else "good"


def _carried(routing: PublishedRouting, locale: Locale) -> str:
    row = routing.summary
    values = {"name": demand_name(row, locale), "tonnes": amount(row.demand_mt, locale)}
    if not routing.carries_all:
        return locale.say(
            "{name}: of {tonnes} Mt a year, {lost} Mt cannot be carried.",
            lost=amount(row.lost_mt, locale),
            **values,
        )
    if row.unjudged_sections:
        return locale.say(
            "{name}: all {tonnes} Mt a year have a route, but its capacity is not known "
            "everywhere.",
            **values,
        )
    return locale.say("{name}: the network carries all {tonnes} Mt a year.", **values)


def _questions(
    routing: PublishedRouting, plans: list[PublishedPlan], locale: Locale
) -> Iterator[tuple[str, str]]:
    if lost := routing.lost_flows:
        names = [f"{flow_name(row)}: {_in_mt(row.lost_mt, locale)}" for row in lost]
        reason = locale.text(lost[0].reason or "")
        yield locale.say("What is not carried?"), sentences(f"{some_of(names, locale, 2)}.", reason)
    own = routing.summary.forecast, routing.summary.variant
    for each in plans:
        if (each.plan.forecast, each.plan.variant) == own and each.plan.outcome != "not_needed":
            yield locale.say("What is the cheapest cure?"), _cure(each, locale)
    if routes := routing.rows(NetworkRouteRow):
        yield locale.say("By which routes?"), _routes(routes, locale)
        yield locale.say("What fills first?"), _fills_first(routing, locale)
    if closures := routing.rows(ClosureImpactRow):
        yield locale.say("Which closure costs most?"), _closure(closures, locale)


def _in_mt(value_mt: float, locale: Locale) -> str:
    return f"{amount(value_mt, locale)}\xa0{locale.unit('Mt')}"


def _routes(routes: list[NetworkRouteRow], locale: Locale) -> str:
    detours = [
        row for row in routes if row.detour_km > LEAST_DETOUR_KM and row.net_mt >= NOTHING_MT
    ]
    if not detours:
        return locale.say("All that is carried takes its shortest route.")
    most = max(detours, key=lambda row: row.net_mt * row.detour_km)
    return locale.say(
        "Detours take {tonnes} Mt a year. The largest is that of {flow}: {km:.0f} km longer, "
        "over {sections}.",
        tonnes=amount(sum(row.net_mt for row in detours), locale),
        flow=flow_name(most),
        km=most.detour_km,
        sections=some_of(most.sections.split("; "), locale, 5),
    )


def _fills_first(routing: PublishedRouting, locale: Locale) -> str:
    headroom = routing.summary.headroom
    if headroom is None:
        return locale.say("No known capacity limits these flows.")
    room = (
        locale.say("These flows can grow together by {share:.0%}.", share=headroom - 1)
        if headroom >= 1
        else locale.say(
            "If all these flows are cut alike, {share:.1%} of each fits.", share=headroom
        )
    )
    if not routing.bottlenecks:
        return room
    places = [f"{load.section} ({way(load)})" for _, load in routing.bottlenecks]
    first, pair = routing.bottlenecks[0][0], ""
    if (first.pair_carried_mt or 0) >= NOTHING_MT:
        pair = locale.say(
            "One more freight pair on {section} would carry {tonnes} Mt a year more.",
            section=first.section,
            tonnes=amount(first.pair_carried_mt or 0, locale),
        )
    elif (first.pair_growth_mt or 0) >= NOTHING_MT:
        pair = locale.say(
            "One more freight pair on {section} would make room for {tonnes} Mt a year more.",
            section=first.section,
            tonnes=amount(first.pair_growth_mt or 0, locale),
        )
    return sentences(f"{some_of(places, locale, 2)}.", room, pair)


def _closure(rows: list[ClosureImpactRow], locale: Locale) -> str:
    worst = max(rows, key=lambda row: (round(row.lost_mt, 6), row.extra_mtkm))
    if worst.lost_mt < NOTHING_MT:
        return locale.say("No closure of one section loses freight.")
    equal = [row.section for row in rows if worst.lost_mt - row.lost_mt < NOTHING_MT]
    return locale.say(
        "{sections}: a closure loses {tonnes} Mt a year.",
        sections=some_of(equal, locale),
        tonnes=amount(worst.lost_mt, locale),
    )


def _cure(shown: PublishedPlan, locale: Locale) -> str:
    plan, _, measures = shown
    if not measures:
        return locale.text(plan.verdict)
    sections = list(dict.fromkeys(row.section for row in measures))
    named = [measure_name(row) for row in measures]
    what = locale.say(
        "{cost:,.1f} million {currency} on {sections}: {measures}.",
        cost=plan.cost / MILLION,
        currency=plan.currency,
        sections=some_of(sections, locale, 2),
        measures=some_of(named, locale, 2),
    )
    return sentences(what, locale.text(plan.verdict))
