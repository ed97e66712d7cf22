"""The chapters of the network report."""

from collections import defaultdict

from railcap_core.common.messages import Message
from railcap_core.model.tables.capacity import MT, UtilisationRow
from railcap_core.model.tables.notes import NoteRow, SourceRow
from railcap_core.model.tables.verdict import ForecastVerdictRow, VerdictRow
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Chart,
    Table,
    TableColumn,
    Tone,
    Value,
)
from railcap_core.report.chapters import basis
from railcap_core.report.charts import palette
from railcap_core.report.charts.bar_chart import Bar, Level, bar_chart
from railcap_core.report.documents.changes import changes, is_notable
from railcap_core.report.network import Member, Network
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import (
    VERDICT_TONES,
    limit_and_place,
    limit_name,
    verdict_cell,
)
from railcap_core.report.words.wording import forecast_name, in_direction, mt_digits, sentences

_MOST_BARS = 15
_MOST_PRINTED = 30

_Rows = list[list[Value | Cell]]


def network_chapters(network: Network, locale: Locale) -> list[Chapter]:
    chapters = (
        Chapter(locale.say("Sections by verdict"), _by_verdict(network, locale)),
        Chapter(locale.say("Sections by year of shortfall"), _by_shortfall(network, locale)),
        Chapter(locale.say("Recommendations"), _recommendations(network, locale)),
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


def with_direction(member: Member, locale: Locale) -> str:
    """The section's name, and the direction that today's verdict is of."""
    today = member.now.today()
    if today is None or today.direction is None:
        return member.name
    return in_direction(member.name, today.direction, locale)


def tone_today(member: Member) -> Tone:
    today = member.now.today()
    return VERDICT_TONES[today.verdict] if today and today.verdict != "fits" else "plain"


def _direction(row: VerdictRow | ForecastVerdictRow | None, locale: Locale) -> str:
    return locale.label("direction", row.direction) if row and row.direction else ""


def _by_verdict(network: Network, locale: Locale) -> list[Block]:
    if not network.members:
        return []
    columns = [
        TableColumn(locale.say("Section")),
        TableColumn(locale.say("Today")),
        TableColumn(locale.say("Forecast")),
        TableColumn(locale.say("Limit that binds")),
        TableColumn(locale.say("Capacity"), MT, 1),
        TableColumn(locale.say("Traffic"), MT, 1),
        TableColumn(locale.say("Utilisation"), "%", 1),
    ]
    caption = locale.say(
        "The worst verdict comes first. Capacity is the resulting one. Where a direction is named, "
        "traffic and utilisation are those of that direction. A dash is not known. Each section "
        "has a report of its own in this folder."
    )
    rows = [_section_row(member, locale) for member in network.members]
    return [
        *_fullest_chart(network, locale),
        Table(columns, rows, locale.say("Every section"), caption),
    ]


def _section_row(member: Member, locale: Locale) -> list[Value | Cell]:
    now = member.now
    today, ahead, resulting = now.today(), now.ahead(), now.resulting()
    known = today if today and today.verdict != "unknown" else None
    way = _direction(known, locale)
    traffic = member.view.row(UtilisationRow)
    basis = ""
    if traffic and traffic.statistics_old:
        basis = (
            locale.say("old flows") if traffic.basis == "routed" else locale.say("old statistics")
        )
    elif traffic and traffic.since_month:
        basis = locale.say("present rate")
    elif traffic and traffic.annualised:
        basis = locale.say("annualised")
    return [
        _name(member, locale),
        verdict_cell(today.verdict if today else "unknown", locale),
        verdict_cell(ahead.verdict, locale, str(member.year_at_risk or "")) if ahead else None,
        limit_and_place(resulting, locale) if resulting else None,
        Cell(
            resulting.carrying_mt if resulting else None,
            remark=f"{way} {locale.number(known.capacity_mt, 1)}" if known and way else "",
        ),
        Cell(known.demand_mt if known else None, remark=", ".join(filter(None, (way, basis)))),
        Cell(member.used_pct, tone_today(member), way),
    ]


def _fullest_chart(network: Network, locale: Locale) -> list[Block]:
    bars = [
        Bar(
            with_direction(each, locale),
            each.used_pct or 0,
            locale.number(each.used_pct, 1),
            "" if tone_today(each) == "plain" else palette.RED,
        )
        for each in network.fullest[:_MOST_BARS]
    ]
    if not bars:
        return []
    title = locale.say(
        "{section} is the fullest, at {share}",
        section=bars[0].name,
        share=locale.percent(bars[0].value),
    )
    levels = [Level(locale.say("capacity"), 100, dashed=False)]
    caption = locale.say("Dark bars are sections that are short or tight today.") * any(
        bar.colour for bar in bars
    )
    return [Chart(title, bar_chart(bars, levels, locale.say("Utilisation, %"), locale), caption)]


def _by_shortfall(network: Network, locale: Locale) -> list[Block]:
    columns = [
        TableColumn(locale.say("Section")),
        TableColumn(locale.say("Year")),
        TableColumn(locale.say("Forecast")),
        TableColumn(locale.say("Demand"), MT, 1),
        TableColumn(locale.say("Reserve"), MT, 1),
    ]
    rows: _Rows = [
        [
            _name(member, locale),
            row.year,
            forecast_name(row, locale),
            *_demand_and_reserve(row, locale),
        ]
        for member, row in network.outgrown
    ]
    caption = locale.say("The first year that a forecast states and today's line cannot carry.")
    return [Table(columns, rows, caption=caption, most_printed=_MOST_PRINTED)] if rows else []


def _demand_and_reserve(row: ForecastVerdictRow | None, locale: Locale) -> list[Cell]:
    if row is None:
        return [Cell(None), Cell(None)]
    way, tone = _direction(row, locale), VERDICT_TONES[row.verdict]
    return [
        Cell(row.demand_mt, remark=way),
        Cell(row.reserve_mt, tone, way, digits=mt_digits(row.reserve_mt)),
    ]


def _recommendations(network: Network, locale: Locale) -> list[Block]:
    columns = [
        TableColumn(locale.say("Section")),
        TableColumn(locale.say("Why")),
        TableColumn(locale.say("What to do")),
    ]
    rows: _Rows = [
        [_name(each, locale), _why(row, locale), advice.decision]
        for each in network.members
        if (row := each.now.worse())
        and (advice := each.now.recommendation)
        and advice.advice != "none_needed"
    ]
    advised = (each.now.recommendation for each in network.members)
    rest = locale.say("Sections that need no work are not listed.")
    caption = rest * any(each and each.advice == "none_needed" for each in advised)
    return [Table(columns, rows, caption=caption, most_printed=_MOST_PRINTED)] if rows else []


def _why(row: VerdictRow, locale: Locale) -> str:
    when = f"{row.year}, {row.forecast}:" if row.year else ""
    return sentences(when, locale.text(row.reason))


def _corridors(network: Network, locale: Locale) -> list[Block]:
    """Routed forecasts have chapters of their own."""
    routed = {each.summary.forecast for each in network.routings}
    columns = [
        TableColumn(locale.say("Forecast")),
        TableColumn(locale.say("Sections"), digits=0),
        TableColumn(locale.say("Verdict")),
        TableColumn(locale.say("Weakest section")),
        TableColumn(locale.say("Year")),
        TableColumn(locale.say("Demand"), MT, 1),
        TableColumn(locale.say("Reserve"), MT, 1),
    ]
    rows: _Rows = [
        [
            forecast_name(each.row, locale),
            Cell(
                each.row.sections,
                remark=locale.plural(
                    "{count} not judged", "{count} not judged", each.row.unjudged_sections
                )
                * bool(each.row.unjudged_sections),
            ),
            verdict_cell(each.row.verdict or "unknown", locale),
            _name(each.weakest, locale) if each.weakest else None,
            each.row.year,
            *_demand_and_reserve(each.judged, locale),
        ]
        for each in network.corridors
        if each.row.forecast not in routed
    ]
    caption = locale.say(
        "A forecast that names several sections fits only if its weakest does. The year is the "
        "first with that verdict, or the last where all fit."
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


def _not_judged(network: Network, locale: Locale) -> list[Block]:
    def limits(member: Member, assumed: bool) -> str | None:
        kinds = (row.limit_kind for row in member.now.unjudged() if row.assumed == assumed)
        return ", ".join(limit_name(kind, locale).lower() for kind in kinds) or None

    alike: dict[tuple[str | None, str | None], list[str]] = defaultdict(list)
    for each in network.members:
        if each.now.unjudged():
            alike[limits(each, False), limits(each, True)].append(each.name)
    columns = [
        TableColumn(locale.say("Sections")),
        TableColumn(locale.say("Not judged")),
        TableColumn(locale.say("Judged on an assumption")),
    ]
    rows: _Rows = [[", ".join(sorted(names)), *gaps] for gaps, names in alike.items()]
    return [Table(columns, rows, locale.say("Limits that lack inputs"))] if rows else []


def _missing(member: Member) -> Message | None:
    today = member.now.today()
    if today and today.verdict == "unknown":
        return today.reason
    return next((r.message for r in member.view.rows(NoteRow) if r.severity == "missing"), None)


def _basis(network: Network, locale: Locale) -> list[Block]:
    unknown_first = sorted(network.members, key=lambda each: each.used_pct is not None)
    missing = [
        f"{each.name}: {locale.text(text)}" for each in unknown_first if (text := _missing(each))
    ]
    blocks = [*_not_judged(network, locale), *basis.warning_lists(network.warnings, locale)]
    if missing:
        title = locale.say("Inputs that were missing")
        blocks.append(Bullets(basis.shortened(missing, "notes", locale), title))
    # A file without a section column is there in every section's sources, so rows do not add up.
    files = [row for view in network.views for row in view.rows(SourceRow)]
    return [
        *blocks,
        *basis.sources(files, locale, counted=False),
        *basis.readings(network.readings, locale),
        basis.method(network.run, locale),
    ]
