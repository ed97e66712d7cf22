"""A manager's summary: page one of the report, and a few charts with their figures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from railcap_core.common.months import month_range
from railcap_core.model.tables.capacity import MT, MonthlyUtilisationRow
from railcap_core.model.tables.notes import ScenarioTitleRow
from railcap_core.model.tables.resulting import ResultingStretchRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import VERDICTS, ForecastVerdictRow, VerdictRow
from railcap_core.report.blocks import Cell, Document, Table, TableColumn, Value
from railcap_core.report.chapters.network import tone_today, with_direction
from railcap_core.report.charts import palette
from railcap_core.report.charts.capacity import CapacityScale
from railcap_core.report.documents.page_one import page_one
from railcap_core.report.documents.section import footer, stamp, subtitle
from railcap_core.report.network import Member, Network
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.routing import demand_name
from railcap_core.report.words.verdicts import limit_and_place, verdict_cell, verdict_word
from railcap_core.report.words.wording import directions, forecast_name, in_direction, stretch_name
from railcap_core.studies.verdict.standing import Standing

_MOST_BARS = 12
_MOST_MONTHS = 24
_MOST_SECTIONS = 60


@dataclass(frozen=True)
class ExcelChart:
    """The table's first column names the bars, and each further one is a series."""

    table: Table
    colours: Sequence[str] = (palette.BLUE, palette.AMBER)
    stacked: bool = False
    upright: bool = False


@dataclass(frozen=True)
class Summary:
    """``document`` gives the titles and page one."""

    document: Document
    plots: Sequence[ExcelChart]
    sections: Table | None = None


def section_summary(view: SectionView, locale: Locale) -> Summary:
    locale = Locale(locale.language, view.rows(ScenarioTitleRow), in_report=True)
    kind = locale.say("Capacity report · {month}", month=locale.month(view.month))
    document = Document(
        view.section,
        page_one(view, [], locale),
        kind=kind,
        subtitle=subtitle(view, locale),
        footer=footer(view.run, view.section, kind),
        stamp=stamp(view.run, locale),
    )
    standing = Standing(view.results)
    plots = [
        _traffic_and_capacity(standing, locale),
        *_capacities(view, standing, locale),
        _months(view, locale),
    ]
    return Summary(document, [each for each in plots if each.table.rows])


def network_summary(network: Network, document: Document, locale: Locale) -> Summary:
    """``document`` is the network's report."""
    fullest = Table(
        [TableColumn(locale.say("Section")), TableColumn(locale.say("Utilisation"), "%", 1)],
        [[with_direction(each, locale), each.used_pct] for each in network.fullest[:_MOST_BARS]],
        locale.say("The fullest sections today"),
    )
    flows = Table(
        _in_mt(locale.say("Flows"), locale.say("Can be carried"), locale.say("Cannot be carried")),
        [
            [demand_name(each.summary, locale), each.summary.carried_mt, each.summary.lost_mt]
            for each in network.shown_routings
            if not each.summary.unjudged_sections  # what those carry is not known
        ],
        locale.say("Flows on the network"),
    )
    plots = [
        ExcelChart(flows, (palette.BLUE, palette.RED), stacked=True),
        ExcelChart(fullest),
        ExcelChart(_verdict_counts(network, locale), upright=True),
    ]
    sections = _sections(network, locale) if network.members else None
    return Summary(document, [each for each in plots if each.table.rows], sections)


def _sections(network: Network, locale: Locale) -> Table:
    caption = locale.say(
        "The worst verdict comes first. Where a direction is named, the figure is that "
        "direction's. A dash is not known."
    )
    if len(network.members) > _MOST_SECTIONS:
        caption += " " + locale.say("The full report lists the other sections.")
    columns = [
        TableColumn(locale.say("Section")),
        TableColumn(locale.say("Today")),
        TableColumn(locale.say("Forecast")),
        TableColumn(locale.say("Limit that binds")),
        TableColumn(locale.say("Carrying capacity"), MT, 1),
        TableColumn(locale.say("Traffic"), MT, 1),
        TableColumn(locale.say("Utilisation"), "%", 1),
    ]
    rows = [_section(each, locale) for each in network.members[:_MOST_SECTIONS]]
    return Table(columns, rows, locale.say("Each section by itself"), caption)


def _section(member: Member, locale: Locale) -> list[Value | Cell]:
    today, ahead, resulting = member.now.today(), member.now.ahead(), member.now.resulting()
    known = today if today and today.verdict != "unknown" else None
    capacity_mt = resulting.carrying_mt if resulting else None
    if today and today.direction:
        capacity_mt = today.capacity_mt
    made_up = locale.say("illustrative") * member.now.is_illustrative
    return [
        Cell(with_direction(member, locale), remark=made_up),
        verdict_cell(today.verdict if today else "unknown", locale),
        verdict_cell(ahead.verdict, locale, str(member.year_at_risk or "")) if ahead else None,
        limit_and_place(resulting, locale) if resulting else None,
        capacity_mt,
        known.demand_mt if known else None,
        Cell(member.used_pct, tone_today(member)),
    ]


def _in_mt(names: str, *series: str) -> list[TableColumn]:
    return [TableColumn(names), *(TableColumn(each, MT, 1) for each in series)]


def _traffic_and_capacity(standing: Standing, locale: Locale) -> ExcelChart:
    """Today, and each year's hardest forecast, as the verdict judges them."""

    def judged(name: str, row: VerdictRow | ForecastVerdictRow) -> list[Value]:
        name = in_direction(name, row.direction, locale) if row.direction else name
        return [name, row.capacity_mt, row.demand_mt]

    today, ahead = standing.today(), standing.ahead()
    by_weight = sorted(
        (row for row in standing.years() if row.verdict != "unknown"),
        key=lambda row: (VERDICTS.index(row.verdict), row.used_pct or 0),
    )
    hardest = {row.year: row for row in by_weight}
    years = sorted(hardest, key=lambda year: (not ahead or year != ahead.year, year))[:_MOST_BARS]
    rows = [judged(locale.say("Today"), today)] if today and today.verdict != "unknown" else []
    rows += [
        judged(f"{year}: {forecast_name(hardest[year], locale)}", hardest[year])
        for year in sorted(years)
    ]
    columns = _in_mt(locale.say("Year"), locale.say("Carrying capacity"), locale.say("Traffic"))
    return ExcelChart(Table(columns, rows, locale.say("Traffic against capacity")))


def _capacities(view: SectionView, standing: Standing, locale: Locale) -> Iterator[ExcelChart]:
    """All on the basis of page one's picture: one direction, or both together."""
    if standing.resulting() is None:
        return
    scale, capacity = CapacityScale(standing, locale), locale.say("Carrying capacity")
    way = directions(scale.direction, locale)
    if len(scale.steps) > 1:
        names = locale.say("Step of the calculation"), capacity, locale.say("Lost to the limit")
        title = f"{locale.say('What limits the capacity')} ({way})"
        yield ExcelChart(Table(_in_mt(*names), list(_steps(scale)), title), stacked=True)
    tightest = sorted(view.rows(ResultingStretchRow, CURRENT), key=scale.of)[:_MOST_BARS]
    rows: list[list[Value]] = [[stretch_name(row), scale.of(row)] for row in tightest]
    title = f"{locale.say('The tightest stretches')} ({way})"
    yield ExcelChart(Table(_in_mt(locale.say("Stretch"), capacity), rows, title))
    if standing.alternatives:
        advice = standing.recommendation
        shown = {CURRENT, advice.scenario if advice else None, *standing.scenarios[-_MOST_BARS:]}
        rows = [
            [locale.label("scenario", name), scale.of(row)]
            for name in standing.scenarios
            if name in shown and (row := standing.resulting(name))
        ]
        title = f"{locale.say('Scenarios side by side')} ({way})"
        yield ExcelChart(Table(_in_mt(locale.say("Scenario"), capacity), rows, title))


def _steps(scale: CapacityScale) -> Iterator[list[Value]]:
    """What is left after each limit, and what it took."""
    formula, *limits, resulting = scale.steps
    left_mt = formula.value
    yield [formula.name, left_mt, None]
    for step in limits:
        # A step starts where the one before ended. Most go down, but one may give capacity back.
        takes = abs(step.value - left_mt) < abs(step.start - left_mt)
        left_mt = step.start if takes else step.value
        yield [step.name, left_mt, step.value - step.start if takes else None]
    yield [resulting.name, resulting.value, None]


def _months(view: SectionView, locale: Locale) -> ExcelChart:
    """A month without statistics stays blank."""
    known = {
        row.traffic_month: row for row in view.rows(MonthlyUtilisationRow) if row.net_t is not None
    }
    months = month_range(min(known), max(known))[-_MOST_MONTHS:] if known else []
    net_kt = {month: (row.net_t or 0) / 1000 for month, row in known.items()}
    title = locale.say("Traffic by month, in both directions")
    if any(known[month].illustrative for month in months if month in known):
        title += f" ({locale.say('illustrative data')})"
    columns = [TableColumn(locale.say("Month")), TableColumn(locale.say("Thousand tonnes"), "", 1)]
    rows: list[list[Value]] = [[locale.month(m, short=True), net_kt.get(m)] for m in months]
    return ExcelChart(Table(columns, rows, title), upright=True)


def _verdict_counts(network: Network, locale: Locale) -> Table:
    today = Counter(row.verdict if (row := m.now.today()) else "unknown" for m in network.members)
    ahead = Counter(row.verdict for each in network.members if (row := each.now.ahead()))
    counts = {locale.say("Today"): today} | ({locale.say("Forecast"): ahead} if ahead else {})
    return Table(
        [TableColumn(locale.say("Verdict")), *(TableColumn(name, "", 0) for name in counts)],
        [
            [verdict_word(verdict, locale), *(each[verdict] for each in counts.values())]
            for verdict in reversed(VERDICTS)
            if today[verdict] or ahead[verdict]
        ],
        locale.say("Number of sections by verdict"),
    )
