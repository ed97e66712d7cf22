"""The network report's chapters on routed freight: what is carried, where, and what stops it."""

from collections.abc import Iterator, Sequence

from railcap_core.model.network import NOTHING_MT
from railcap_core.model.tables.routing import (
    ClosureImpactRow,
    NetworkNoteRow,
    NetworkRouteRow,
    NetworkSectionFlowRow,
    NetworkSummaryRow,
)
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Heading,
    Table,
    TableColumn,
    Text,
    Value,
)
from railcap_core.report.network import Network
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.routing import LEAST_DETOUR_KM, demand_name, flow_name, use_tone, way
from railcap_core.report.words.wording import rows_shown, sentences, some_of
from railcap_core.studies.network.published import PublishedRouting, use_pct

_MOST_ROWS = 12
_MOST_NOTES = 30
_Row = Sequence[Value | Cell]


def routing_chapters(network: Network, locale: Locale) -> list[Chapter]:
    files = {each.name: each.file for each in network.members}
    made_up = any(each.summary.illustrative for each in network.routings)
    routes: list[Block] = []
    limits: list[Block] = []
    closures: list[Block] = []
    for each in reversed(network.shown_routings):
        name = demand_name(each.summary, locale)
        routes += _routes(each, name, locale)
        if tables := [*_bottlenecks(each, files, locale), *_fullest(each, files, locale)]:
            limits += [Heading(name), *tables]
        closures += _closures(each, name, files, locale)
    chapters = (
        (locale.say("What the network carries"), list(_carried(network, locale))),
        (locale.say("Routes of the flows"), routes),
        (locale.say("What fills first"), limits),
        (locale.say("If a section closes"), closures),
    )
    return [Chapter(title, blocks, illustrative=made_up) for title, blocks in chapters if blocks]


def _mt(heading: str) -> TableColumn:
    return TableColumn(heading, "Mt/year", 2)


def _mtkm(heading: str, locale: Locale) -> TableColumn:
    return TableColumn(heading, locale.say("million t·km"), 0)


def _table(
    columns: Sequence[TableColumn],
    rows: Sequence[_Row],
    title: str,
    caption: str,
    locale: Locale,
) -> list[Table]:
    """The first rows, and none of a table that has none."""
    caption = sentences(caption, rows_shown(_MOST_ROWS, len(rows), locale))
    return [Table(columns, rows[:_MOST_ROWS], title, caption)] if rows else []


def _carried(network: Network, locale: Locale) -> Iterator[Block]:
    if network.routings:
        yield Table(
            _summary_columns(locale.say("Flows"), locale),
            [
                _summary_cells(demand_name(each.summary, locale), each.summary, locale)
                for each in network.routings
            ],
            caption=locale.say(
                "Headroom is the factor by which all flows with a route can grow together. "
                "Below 1, they do not all fit."
            ),
        )
    for each in reversed(network.shown_routings):
        name = demand_name(each.summary, locale)
        yield from _table(
            [
                TableColumn(locale.say("Flow")),
                _mt(locale.say("To be carried")),
                _mt(locale.say("Not carried")),
                TableColumn(locale.say("Reason")),
            ],
            [
                [flow_name(r), r.demand_mt, Cell(r.lost_mt, "bad"), r.reason]
                for r in each.lost_flows
            ],
            f"{locale.say('Not carried')}: {name}",
            "",
            locale,
        )
    if network.shown_routings:
        yield from _scenarios(network, network.shown_routings[-1].summary, locale)
    if notes := network.results.rows(NetworkNoteRow, CURRENT):
        items: list[Text] = [row.message for row in notes[:_MOST_NOTES]]
        if (rest := len(notes) - _MOST_NOTES) > 0:
            items.append(locale.plural("{count} more", "{count} more", rest))
        yield Bullets(items, locale.say("Warnings about the network"))


def _scenarios(network: Network, today: NetworkSummaryRow, locale: Locale) -> Iterator[Table]:
    rows = [
        row
        for row in network.results.rows(NetworkSummaryRow)
        if (row.forecast, row.variant, row.year) == (today.forecast, today.variant, today.year)
    ]
    rows.sort(key=lambda row: (row.scenario != CURRENT, row.carried_mt, row.headroom or 0))
    if len(rows) > 1:
        yield Table(
            _summary_columns(locale.say("Scenario"), locale),
            [_summary_cells(locale.label("scenario", row.scenario), row, locale) for row in rows],
            locale.say("By scenario: {name}", name=demand_name(today, locale)),
        )


def _summary_columns(first: str, locale: Locale) -> list[TableColumn]:
    return [
        TableColumn(first),
        _mt(locale.say("To be carried")),
        _mt(locale.say("Can be carried")),
        _mt(locale.say("Not carried")),
        _mtkm(locale.say("Freight turnover"), locale),
        _mtkm(locale.say("Of that, detours"), locale),
        TableColumn(locale.say("Headroom"), digits=2),
    ]


def _summary_cells(name: str, row: NetworkSummaryRow, locale: Locale) -> _Row:
    remarks = (
        locale.say("on top of today's traffic") * (row.basis == "additional"),
        locale.say("sections of unknown capacity: {count}", count=row.unjudged_sections)
        * bool(row.unjudged_sections),
    )
    return [
        Cell(name, remark="; ".join(filter(None, remarks))),
        row.demand_mt,
        row.carried_mt,
        Cell(row.lost_mt, "bad" if row.lost_mt >= NOTHING_MT else "plain"),
        row.net_mtkm,
        row.detour_mtkm,
        row.headroom,
    ]


def _routes(routing: PublishedRouting, name: str, locale: Locale) -> list[Table]:
    routes = routing.rows(NetworkRouteRow)
    flow_mt = dict.fromkeys((row.flow for row in routes), 0.0)
    for row in routes:
        flow_mt[row.flow] += row.net_mt
    detoured = {row.flow for row in routes if row.detour_km > LEAST_DETOUR_KM}
    routes.sort(key=lambda r: (r.flow not in detoured, -flow_mt[r.flow], r.flow, r.route))
    return _table(
        [
            TableColumn(locale.say("Flow")),
            _mt(locale.say("Freight flow")),
            TableColumn(locale.say("Length"), "km", 0),
            TableColumn(locale.say("Detour"), "km", 0),
            TableColumn(locale.say("Sections in order")),
        ],
        [
            [
                flow_name(row),
                row.net_mt,
                row.km,
                Cell(row.detour_km, "warning" if row.detour_km > LEAST_DETOUR_KM else "plain"),
                row.sections,
            ]
            for row in routes
        ],
        name,
        locale.say("Flows with a detour come first, and then the largest."),
        locale,
    )


def _bottlenecks(routing: PublishedRouting, files: dict[str, str], locale: Locale) -> list[Table]:
    return _table(
        [
            TableColumn(locale.say("Bottleneck")),
            _mt(locale.say("Capacity that way")),
            _mt(locale.say("More room to grow")),
            _mt(locale.say("More freight carried")),
            _mtkm(locale.say("Detours saved"), locale),
        ],
        [
            [
                Cell(row.section, remark=way(load), link=files.get(row.section, "")),
                row.capacity_mt,
                row.pair_growth_mt,
                row.pair_carried_mt,
                row.pair_saved_mtkm,
            ]
            for row, load in routing.bottlenecks
        ],
        locale.say("What one more freight pair a day is worth"),
        "",
        locale,
    )


def _fullest(routing: PublishedRouting, files: dict[str, str], locale: Locale) -> list[Table]:
    whose: dict[str, list[NetworkSectionFlowRow]] = {}
    for row in sorted(routing.rows(NetworkSectionFlowRow), key=lambda row: -row.net_mt):
        load = routing.fullest[row.section]
        passes = row.first_position <= load.position <= row.last_position
        if passes and row.direction == load.direction:
            whose.setdefault(row.section, []).append(row)
    return _table(
        [
            TableColumn(locale.say("Section")),
            _mt(locale.say("Freight flow")),
            _mt(locale.say("Capacity that way")),
            TableColumn(locale.say("Utilisation"), "%", 1),
            TableColumn(locale.say("Largest flows")),
        ],
        [
            [
                Cell(section, remark=way(load), link=files.get(section, "")),
                load.net_mt,
                load.capacity_mt,
                Cell(load.used_pct, use_tone(use_pct(load))),
                some_of(
                    list({f"{r.origin} → {r.destination}": 0 for r in whose[section]}), locale, 2
                )
                if section in whose
                else None,
            ]
            for section, load in routing.fullest.items()
        ],
        locale.say("Each section's fullest stretch"),
        locale.say("Utilisation counts the empty wagons too."),
        locale,
    )


def _closures(
    routing: PublishedRouting, name: str, files: dict[str, str], locale: Locale
) -> list[Table]:
    rows = routing.rows(ClosureImpactRow)
    rows.sort(key=lambda row: (-round(row.lost_mt, 6), -row.extra_mtkm, row.section))
    return _table(
        [
            TableColumn(locale.say("Section")),
            _mt(locale.say("Freight lost")),
            _mtkm(locale.say("Further run of the rest"), locale),
        ],
        [
            [
                Cell(row.section, link=files.get(row.section, "")),
                Cell(row.lost_mt, "bad" if row.lost_mt >= NOTHING_MT else "plain"),
                row.extra_mtkm,
            ]
            for row in rows
        ],
        name,
        locale.say("Today's traffic is not counted here, and keeps its routes.")
        * (routing.summary.basis == "additional"),
        locale,
    )
