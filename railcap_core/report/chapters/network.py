"""The chapters of the network report."""

from railcap_core.model.tables.capacity import MT
from railcap_core.model.tables.notes import NoteRow, SourceRow
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Chart,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.chapters import basis
from railcap_core.report.chapters.scenarios import reserve_cell
from railcap_core.report.charts import palette
from railcap_core.report.charts.bar_chart import Bar, Level, bar_chart
from railcap_core.report.documents.changes import changes, is_notable
from railcap_core.report.documents.headline_figures import tone_today
from railcap_core.report.network import Member, Network
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import forecast_name, sentences, stretch_name

_MOST_BARS = 15

_Rows = list[list[Value | Cell]]


def network_chapters(network: Network, locale: Locale) -> list[Chapter]:
    chapters = (
        Chapter(locale.say("Sections by utilisation"), _by_utilisation(network, locale)),
        Chapter(locale.say("Sections by year of shortfall"), _by_shortfall(network, locale)),
        Chapter(locale.say("Corridors"), _corridors(network, locale)),
        Chapter(locale.say("What changed"), _changes(network, locale)),
        Chapter(locale.say("Assumptions, warnings and sources"), _basis(network, locale)),
    )
    return [chapter for chapter in chapters if chapter.blocks]


def what_changed(network: Network, locale: Locale) -> list[tuple[str, str, list[str]]]:
    """The name, report file and sentences of each section that changed notably."""
    if network.previous_month is None:
        return []
    moved = []
    for each in network.members:
        if each.before is None:
            moved.append((each.name, each.file, [locale.say("New in this report.")]))
        elif is_notable(each.now, each.before, locale):
            moved.append((each.name, each.file, changes(each.now, each.before, locale)))
    gone = sorted({*network.previous_sections} - {each.name for each in network.members})
    moved += [(name, "", [locale.say("No longer in the report.")]) for name in gone]
    return [each for each in moved if each[2]]


def _name(member: Member, locale: Locale) -> Cell:
    made_up = member.now.is_illustrative
    return Cell(member.name, link=member.file, remark=locale.say("illustrative") * made_up)


def _by_utilisation(network: Network, locale: Locale) -> list[Block]:
    if not network.members:
        return []
    columns = [
        TableColumn(locale.say("Section")),
        TableColumn(locale.say("Bottleneck")),
        TableColumn(locale.say("Capacity"), MT, 1),
        TableColumn(locale.say("Carried"), MT, 1),
        TableColumn(locale.say("Utilisation"), "%", 1),
        TableColumn(locale.say("First shortfall")),
    ]
    rows: _Rows = []
    for member in network.members:
        now = member.now
        annualised = bool(now.traffic and now.traffic.annualised)
        share, way = now.fullest or (None, None)
        one_way = f"{locale.label('direction', way)} {locale.number(share, 1)}" if way else ""
        rows.append(
            [
                _name(member, locale),
                stretch_name(now.capacity) if now.capacity else None,
                now.capacity.carrying_mt if now.capacity else None,
                Cell(
                    now.traffic.carried_mt if now.traffic else None,
                    remark=locale.say("annualised") * annualised,
                ),
                Cell(now.utilisation_pct, tone_today(now), one_way),
                now.short_year() or (locale.say("none") if now.outlooks() else None),
            ]
        )
    caption = locale.say(
        "Ranked by the fuller direction where directions are known. A bold utilisation is above "
        "the section's fill limit, and a dash is not known. Each section has a report of its own "
        "in this folder."
    )
    return [
        *_fullest_chart(network, locale),
        Table(columns, rows, locale.say("Every section"), caption),
    ]


def _fullest_chart(network: Network, locale: Locale) -> list[Block]:
    bars = [
        Bar(
            f"{each.name} ({locale.label('direction', way)})" if way else each.name,
            share,
            locale.number(share, 1),
            palette.RED if each.now.is_over_limit else "",
        )
        for each in network.members
        if each.now.fullest
        for share, way in [each.now.fullest]
    ][:_MOST_BARS]
    if not bars:
        return []
    title = locale.say(
        "{section} is the fullest, at {share}",
        section=bars[0].name,
        share=locale.percent(bars[0].value),
    )
    levels = [Level(locale.say("capacity"), 100, dashed=False)]
    caption = locale.say("Dark bars are above their section's fill limit.") * bool(
        network.over_limit
    )
    return [Chart(title, bar_chart(bars, levels, locale.say("Utilisation, %"), locale), caption)]


def _by_shortfall(network: Network, locale: Locale) -> list[Block]:
    columns = [
        TableColumn(locale.say("Section")),
        TableColumn(locale.say("Year")),
        TableColumn(locale.say("Forecast")),
        TableColumn(locale.say("Demand"), MT, 1),
        TableColumn(locale.say("Reserve"), MT, 1),
        TableColumn(locale.say("Scenario that fits")),
    ]
    rows: _Rows = [
        [
            _name(member, locale),
            row.year,
            forecast_name(row, locale),
            row.demand_mt,
            reserve_cell(row, locale),
            member.now.cure or locale.say("none"),
        ]
        for member in network.short
        if (row := member.now.first_short)
    ]
    caption = locale.say(
        "The first year that a forecast states and today's line cannot carry. The scenario is the "
        "one of least capacity that carries every variant in every year."
    )
    return [Table(columns, rows, caption=caption)] if rows else []


def _corridors(network: Network, locale: Locale) -> list[Block]:
    columns = [
        TableColumn(locale.say("Forecast")),
        TableColumn(locale.say("Sections"), digits=0),
        TableColumn(locale.say("Weakest section")),
        TableColumn(locale.say("Year")),
        TableColumn(locale.say("Demand"), MT, 1),
        TableColumn(locale.say("Reserve"), MT, 1),
    ]
    rows: _Rows = [
        [
            forecast_name(each.reserve, locale),
            Cell(
                each.row.sections,
                remark=locale.plural(
                    "{count} not judged", "{count} not judged", each.row.unjudged_sections
                )
                * bool(each.row.unjudged_sections),
            ),
            _name(each.weakest, locale),
            each.reserve.year,
            each.reserve.demand_mt,
            reserve_cell(each.reserve, locale),
        ]
        for each in network.corridors
    ]
    caption = locale.say(
        "A forecast that names several sections fits only if its weakest does. The year is the "
        "first of shortfall, or else the last forecast."
    )
    return [Table(columns, rows, caption=caption)] if rows else []


def _changes(network: Network, locale: Locale) -> list[Block]:
    rows: _Rows = [
        [Cell(name, link=file), sentences(*found)]
        for name, file, found in what_changed(network, locale)
    ]
    if not rows or network.previous_month is None:
        return []
    since = locale.say("Since {month}", month=locale.month(network.previous_month))
    caption = locale.say("Utilisation that moved by less than 2 points is left out.")
    return [Table([TableColumn(locale.say("Section")), TableColumn(since)], rows, caption=caption)]


def _basis(network: Network, locale: Locale) -> list[Block]:
    missing = [
        f"{each.name}: {locale.text(row.message)}"
        for each in reversed(network.members)
        for row in [note for note in each.view.rows(NoteRow) if note.severity == "missing"][:1]
    ]
    blocks = basis.warning_lists(network.warnings, locale)
    if missing:
        title = locale.say("Inputs that were missing")
        blocks.append(Bullets(basis.shortened(missing, "notes", locale), title))
    # A file without a section column is there in every section's sources, so rows do not add up.
    files = [row for view in network.views for row in view.rows(SourceRow)]
    return [
        *blocks,
        *basis.sources(files, locale, counted=False),
        *basis.method(network.run, locale),
    ]
