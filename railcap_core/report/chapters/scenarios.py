"""The scenarios side by side: what each changes, and what it carries."""

from collections import defaultdict

from railcap_core.model.tables.capacity import (
    MT,
    ForecastReserveRow,
)
from railcap_core.model.tables.infrastructure import (
    LINE_TABLES,
)
from railcap_core.model.tables.notes import InputUsedRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import (
    Block,
    Cell,
    Chapter,
    Chart,
    Paragraph,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.chapters.line import levels_caption, traffic_levels
from railcap_core.report.charts import palette
from railcap_core.report.charts.bar_chart import Bar, bar_chart
from railcap_core.report.documents import answers
from railcap_core.report.view import SectionView
from railcap_core.report.words.declared import (
    declared_order,
    input_item,
    input_name,
    input_value,
)
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import mt, mt_digits, sentences, stretch_name
from railcap_core.studies.verdict.standing import Standing, tightest

_MOST_BARS = 24
_MOST_VALUES_NAMED = 2

_Inputs = dict[tuple[str, str, str], InputUsedRow]


def build(view: SectionView, locale: Locale) -> Chapter | None:
    standing = Standing(view.results, view.month)
    if not standing.alternatives:
        return None
    best = standing.capacities[standing.alternatives[-1]]
    highest = locale.say(
        "Of the scenarios, {scenario} carries the most: {mt} Mt a year",
        scenario=best.scenario,
        mt=mt(best.carrying_mt, locale),
    )
    lead = answers.which_scenario(standing, locale) if standing.short() else ""
    if standing.outlooks() and not lead:
        lead = locale.say("Today's line carries every forecast, so no scenario is needed yet.")
    blocks: list[Block] = [Paragraph(lead, lead=True)] if lead else []
    blocks += [
        Chart(highest, _bars(standing, locale), levels_caption(standing, locale)),
        _table(standing, locale),
        _changes_table(view, standing, locale),
    ]
    title = locale.say("Scenarios side by side")
    return Chapter(title, blocks, illustrative=view.is_illustrative(*LINE_TABLES))


def _bars(standing: Standing, locale: Locale) -> str:
    shown = {CURRENT, standing.cure, *standing.scenarios[-_MOST_BARS:]}
    bars = [
        Bar(
            locale.label("scenario", name),
            standing.capacities[name].carrying_mt,
            mt(standing.capacities[name].carrying_mt, locale),
            palette.GREEN if name == standing.cure else "",
        )
        for name in standing.scenarios
        if name in shown
    ]
    axis = locale.say("Carrying capacity, Mt a year")
    return bar_chart(bars, traffic_levels(standing, locale), axis, locale)


def _table(standing: Standing, locale: Locale) -> Table:
    figures = [
        TableColumn(locale.say("Throughput"), "pairs/day", 1),
        TableColumn(locale.say("Freight"), "pairs/day", 0),
        TableColumn(locale.say("Even train"), "t", 0),
        TableColumn(locale.say("Odd train"), "t", 0),
        TableColumn(locale.say("Capacity"), MT, 1),
    ]
    columns = [TableColumn(locale.say("Scenario")), TableColumn(locale.say("Bottleneck"))]
    columns += figures
    caption = locale.say("Train weights are gross, and the mean over the freight trains.")
    judged = any(standing.outlooks(name) for name in standing.scenarios)
    if judged:
        columns.append(TableColumn(locale.say("Least reserve"), MT, 1))
        explained = locale.say("The least reserve is that in the highest year of any forecast.")
        caption = sentences(caption, explained)
    rows: list[list[Value | Cell]] = []
    for name in standing.scenarios:
        row = standing.capacities[name]
        rows.append(
            [
                locale.label("scenario", name),
                stretch_name(row),
                row.pairs,
                row.freight_pairs,
                row.weight_even_t,
                row.weight_odd_t,
                row.carrying_mt,
            ]
        )
        if judged:
            rows[-1].append(reserve_cell(standing.worst(name), locale))
    cure = {index for index, name in enumerate(standing.scenarios) if name == standing.cure}
    return Table(columns, rows, locale.say("Each scenario in figures"), caption, cure)


def reserve_cell(row: ForecastReserveRow | None, locale: Locale) -> Cell:
    """The reserve that decides whether a forecast_reserve row fits."""
    if row is None:
        return Cell(None)
    reserve_mt, direction = tightest(row)
    remark = locale.label("direction", direction) if direction else ""
    return Cell(reserve_mt, "good" if row.fits else "bad", remark, digits=mt_digits(reserve_mt))


def _changes_table(view: SectionView, standing: Standing, locale: Locale) -> Table:
    rows: list[list[Value | Cell]] = []
    for name in standing.alternatives:
        parent = standing.capacities[name].based_on or CURRENT
        changes = _changes(_inputs(view, parent), _inputs(view, name), locale)
        rows.append([name, locale.label("scenario", parent), "\n".join(changes) or None])
    heads = (locale.say("Scenario"), locale.say("Based on"), locale.say("Inputs that differ"))
    return Table(
        [TableColumn(each) for each in heads], rows, locale.say("What each scenario changes")
    )


def _changes(before: _Inputs, after: _Inputs, locale: Locale) -> list[str]:
    """A line for each input that differs, or one for many values of the same input."""
    changed: dict[tuple[str, str], list[str]] = defaultdict(list)
    for key, row in sorted(after.items(), key=lambda each: declared_order(each[1])):
        old = before.get(key)
        if old is None or (old.number, old.text) != (row.number, row.text):
            value = input_value(row, locale)
            value = f"{input_value(old, locale)} → {value}" if old else value
            name, item = input_name(row, locale), input_item(row, locale)
            line = f"{name} ({item}): {value}" if item else f"{name}: {value}"
            changed[row.input_table, name].append(line)
    found = []
    for (_, name), lines in changed.items():
        many = locale.plural(
            "{name}: {count} value", "{name}: {count} values", len(lines), name=name
        )
        found += lines if len(lines) <= _MOST_VALUES_NAMED else [many]
    return found


def _inputs(view: SectionView, scenario: str) -> _Inputs:
    return {
        (row.input_table, row.item, row.input_column): row
        for row in view.rows(InputUsedRow, scenario)
        if any(row.input_table == table.TABLE.name for table in LINE_TABLES)
    }
