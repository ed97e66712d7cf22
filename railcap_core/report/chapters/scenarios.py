"""The scenarios side by side: what each changes, and what it carries."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from railcap_core.model.tables.capacity import MT, SectionCapacityRow
from railcap_core.model.tables.infrastructure import (
    LINE_TABLES,
)
from railcap_core.model.tables.notes import InputUsedRow
from railcap_core.model.tables.resulting import FreightTrainRow, ResultingCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import Verdict
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Chart,
    Paragraph,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.charts import palette
from railcap_core.report.charts.capacity import CapacityScale
from railcap_core.report.view import SectionView
from railcap_core.report.words.declared import (
    declared_order,
    input_item,
    input_name,
    input_value,
)
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import VERDICT_TONES, limit_and_place, verdict_cell
from railcap_core.report.words.wording import by_reason, mt, mt_digits, sentences, some_of
from railcap_core.studies.verdict.standing import Standing

_MOST_BARS = 24
_MOST_VALUES_NAMED = 2

_Inputs = dict[tuple[str, str, str], InputUsedRow]


def build(view: SectionView, locale: Locale) -> Chapter | None:
    standing = Standing(view.results)
    rows = [row for name in standing.scenarios if (row := standing.resulting(name))]
    if not standing.alternatives:
        return None
    highest = locale.say(
        "Of the scenarios, {scenario} carries the most: {mt} Mt a year",
        scenario=rows[-1].scenario,
        mt=mt(rows[-1].carrying_mt, locale),
    )
    scale = CapacityScale(standing, locale)
    if scale.direction:
        highest += f" ({locale.say('both directions together')})"
    advice = standing.recommendation
    chosen = advice.scenario if advice else None
    shown = {CURRENT, chosen, *standing.scenarios[-_MOST_BARS:]}
    bars = [
        scale.bar(
            locale.label("scenario", row.scenario),
            scale.of(row),
            palette.GREEN * (row.scenario == chosen),
        )
        for row in rows
        if row.scenario in shown
    ]
    marked = locale.say("The marked scenario is the one recommended.") * bool(chosen)
    lowered = list(_lowered(standing, rows, locale))
    passed_over = locale.text(advice.passed_over or "") if advice else ""
    for _, reason in lowered:  # these are listed under the table
        passed_over = passed_over.replace(f" {reason}", "")
    lists = (
        Bullets(by_reason(lowered, locale), locale.say("Why the formula gives more")),
        Bullets(by_reason(_tight(standing, locale), locale), locale.say("Why a scenario is tight")),
    )
    blocks: list[Block] = [
        Paragraph(_lead(standing, locale), lead=True),
        *([Paragraph(passed_over)] if passed_over else []),
        Chart(highest, scale.draw(bars), sentences(scale.caption(), marked)),
        _table(standing, rows, chosen, locale),
        *(each for each in lists if each.items),
        _changes_table(view, standing, locale),
    ]
    title = locale.say("Scenarios side by side")
    return Chapter(title, blocks, illustrative=view.is_illustrative(*LINE_TABLES))


def _lead(standing: Standing, locale: Locale) -> str:
    """Names the scenarios by their verdicts, and leaves the choice to the recommendation."""

    def named(*verdicts: Verdict, among: Collection[str] = standing.alternatives) -> str:
        names = [name for name in among if _judged(standing, name) in verdicts]
        return (
            some_of([locale.scenario_in_sentence(name) for name in names], locale) if names else ""
        )

    if _judged(standing, CURRENT) == "fits":
        return locale.say("The traffic that could be judged fits the line as it is.")
    fitting, tight = named("fits"), named("tight")
    cut = {row.scenario for row in standing.results.rows(FreightTrainRow) if row.cut_by}
    lighter = named("fits", "tight", among=[name for name in standing.alternatives if name in cut])
    if fitting or tight:
        return sentences(
            locale.say("The traffic fits with {names}.", names=fitting) * bool(fitting),
            locale.say("The traffic is carried, but tight, with {names}.", names=tight)
            * bool(tight),
            locale.say("That is with lighter trains than stated in {names}.", names=lighter)
            * bool(lighter),
        )
    if named("unknown"):
        return locale.say(
            "The scenarios can be compared by capacity only: the traffic is not known."
        )
    return locale.say("None of the scenarios studied carries all the traffic.")


def _judged(standing: Standing, scenario: str) -> Verdict:
    """Unknown statistics do not hide what a forecast alone says of a scenario."""
    today, ahead = standing.today(scenario), standing.ahead(scenario)
    if ahead and today and today.verdict == "unknown":
        return ahead.verdict
    return standing.verdict(scenario)


def _table(
    standing: Standing, rows: list[ResultingCapacityRow], chosen: str | None, locale: Locale
) -> Table:
    differs = any(_differs(row, locale) for row in rows)
    columns = [
        TableColumn(locale.say("Scenario")),
        TableColumn(locale.say("Limit")),
        TableColumn(locale.say("Freight"), "pairs/day", 0),
        TableColumn(locale.say("Train, even / odd"), "t"),
        *[TableColumn(locale.say("By the formula"), MT, 1)] * differs,
        TableColumn(locale.say("Capacity"), MT, 1),
        TableColumn(locale.say("Verdict")),
        TableColumn(locale.say("Least reserve"), MT, 1),
    ]
    cells: list[list[Value | Cell]] = [
        [
            locale.label("scenario", row.scenario),
            limit_and_place(row, locale),
            row.freight_pairs,
            f"{locale.number(row.weight_even_t, 0)} / {locale.number(row.weight_odd_t, 0)}",
            *[row.formula_mt] * differs,
            row.carrying_mt,
            verdict_cell(_judged(standing, row.scenario), locale),
            _least_reserve(standing, row.scenario, locale),
        ]
        for row in rows
    ]
    caption = locale.say(
        "Train weights are gross, and the mean over the freight trains that can run. Capacity is "
        "that of both directions. The verdict and the reserve are the worse of today's and the "
        "forecast's, where each is known."
    )
    marked = {index for index, row in enumerate(rows) if row.scenario == chosen}
    return Table(columns, cells, locale.say("Each scenario in figures"), caption, marked)


def _least_reserve(standing: Standing, scenario: str, locale: Locale) -> Cell:
    rows = (standing.today(scenario), standing.ahead(scenario))
    known = (row for row in rows if row and row.verdict != "unknown")
    row = min(known, key=lambda each: each.reserve_mt or 0, default=None)
    if row is None:
        return Cell(None)
    remark = locale.label("direction", row.direction) if row.direction else ""
    tone = VERDICT_TONES[row.verdict]
    return Cell(row.reserve_mt, tone, remark, digits=mt_digits(row.reserve_mt))


def _differs(row: ResultingCapacityRow, locale: Locale) -> bool:
    return mt(row.formula_mt, locale) != mt(row.carrying_mt, locale)


def _lowered(
    standing: Standing, rows: list[ResultingCapacityRow], locale: Locale
) -> Iterator[tuple[str, str]]:
    """Each scenario with the reason of every limit that takes something off it."""
    for row in (row for row in rows if _differs(row, locale)):
        for before, limit in pairwise(standing.limits(row.scenario)):
            if limit.binding or mt(limit.remaining_mt, locale) != mt(before.remaining_mt, locale):
                yield row.scenario, locale.text(limit.reason)


def _tight(standing: Standing, locale: Locale) -> Iterator[tuple[str, str]]:
    """Each tight scenario with the check that makes it so."""
    for scenario in standing.scenarios:
        if _judged(standing, scenario) == "tight":
            verdicts = (standing.ahead(scenario), standing.today(scenario))
            cause = next(each for each in verdicts if each and each.verdict == "tight")
            yield scenario, locale.text(cause.reason)


def _changes_table(view: SectionView, standing: Standing, locale: Locale) -> Table:
    parents = {row.scenario: row.based_on for row in view.rows(SectionCapacityRow)}
    rows: list[list[Value | Cell]] = []
    for name in standing.alternatives:
        parent = parents[name] or CURRENT
        changes = _changes(_inputs(view, parent), _inputs(view, name), locale)
        titles = (locale.label("scenario", each) for each in (name, parent))
        rows.append([*titles, "\n".join(changes) or None])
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
