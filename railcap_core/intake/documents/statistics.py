"""Takes the freight carried, month by month, from a table's entries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from railcap_core.common.messages import Message
from railcap_core.common.months import add_months, days_in
from railcap_core.intake.documents import tonnage
from railcap_core.intake.documents.entries import Entry, Table
from railcap_core.intake.documents.periods import (
    dated_month,
    days_in_text,
    months_in,
    numbered_month,
    years_in,
)
from railcap_core.intake.documents.sheet import Sheet, UnclearError
from railcap_core.intake.documents.tonnage import Tonnes

_TABLE = "freight_stats"
_NOT_ACTUAL = ("plan", "forecast", "expected", "last_year")


@dataclass(frozen=True)
class _Monthly:
    section: str
    month: date
    tonnes: Tonnes
    cumulative: bool
    per_day: bool


def take(sheet: Sheet, table: Table) -> None:
    monthly = [
        (entry, period)
        for entry in table.entries
        if (period := _month_of(entry)) and tonnage.kind_of(entry)
    ]
    net = [(entry, period) for entry, period in monthly if tonnage.kind_of(entry) == "net"]
    # Beside gross tonnes, a column that only the title makes a tonnage is something else.
    if any(entry.has("gross", "tonne_km") for entry, _ in monthly):
        net = [
            (entry, period)
            for entry, period in net
            if not any(each.unknown for each in entry.headers)
            or entry.has("tonnes", "net", "carried")
        ]
    actual = [(entry, period) for entry, period in net if _is_actual(entry, net)]
    if monthly and not actual:
        if net:
            raise sheet.unclear(net[0][0], tonnage.WRONG_KIND["plan"])
        raise tonnage.wrong_kind(sheet, monthly[0][0])
    if not actual:
        return
    if len(actual) < len(net):
        sheet.note(
            Message("Only what was actually carried is read, and not the plan or other years.")
        )
    has_spans = len({months for _, (months, _) in actual if months > 1}) > 4
    some_daily = any(entry.has("per_day") for entry, _ in net)
    found = []
    for entry, (months, month) in actual:
        cumulative = _is_cumulative(entry, has_spans)
        if (months == 1 or (cumulative and months == month)) and not _sums_sections(entry, sheet):
            section, first_day = sheet.section_of(entry), date(_year_of(sheet, entry), month, 1)
            tonnes = tonnage.tonnes_of(sheet, table, entry)
            found.append(
                _Monthly(section, first_day, tonnes, cumulative, _is_daily(entry, some_daily))
            )
    found = _plainest(found)
    _check_year_totals(sheet, table, found)
    by_month: dict[tuple[str, date], list[Tonnes]] = defaultdict(list)
    for each in found:
        by_month[each.section, each.month].append(_of_month(sheet, each, found))
    for (section, first_day), tonnages in by_month.items():
        for tonnes in tonnage.without_overlap(sheet, tonnages):
            entry = tonnes.entry
            sheet.name_column(_TABLE, "net_t", entry)
            sheet.add(
                _TABLE,
                entry.row.line.number,
                [entry],
                section=section,
                month=f"{first_day:%Y-%m}",
                net_t=tonnes.net_t,
                direction=tonnes.direction,
                commodity=tonnes.part,
            )
    _require_months(sheet, table, found)


def _month_of(entry: Entry) -> tuple[int, int] | None:
    """How many months an entry is for, and the last of them."""
    is_issue_date = entry.row.label("date") and entry.says("forecast", "increment")
    if entry.has("quarter") or (is_issue_date and years_in(entry.header)):
        return None
    for said in entry.own:
        if dated := dated_month(said):
            return 1, dated.month
        if months := months_in(said):
            return months[-1] - months[0] + 1, months[-1]
        if said.has("months") and (
            count := next(filter(None, map(numbered_month, said.text.split())), None)
        ):
            return count, count
    numbered = [entry.row.label("month") or "", *(each.text for each in entry.headers)]
    if month := next(filter(None, map(numbered_month, numbered)), None):
        return 1, month
    if (
        any(years_in(each.text) for each in entry.own) and not entry.has("actual", "in_month")
    ) or entry.row.label("month"):
        return None
    # A table for a single month names it in a band or in its title.
    for level in entry.levels[1:-1]:
        if titled := {
            month
            for each in level
            if not (each.has("signature") or days_in_text(each.text))
            for month in months_in(each)
        }:
            has_own = any(months_in(label.said) for label in entry.row.labels)
            return (1, titled.pop()) if len(titled) == 1 and not has_own else None
    return None


def _is_actual(entry: Entry, net: Sequence[tuple[Entry, object]]) -> bool:
    """Under a title such as "plan and actual", a column is actual unless it says otherwise."""
    if entry.has(*_NOT_ACTUAL):
        return False
    said = entry.says(*_NOT_ACTUAL[:3], "actual", "plan_report")
    if entry.has("actual") or not set(said) & {*_NOT_ACTUAL, "plan_report"}:
        return True
    marked = any(each.has(*_NOT_ACTUAL[:3]) for each, _ in net)
    return marked and not any(each.has("actual") for each, _ in net)


def _is_cumulative(entry: Entry, has_spans: bool) -> bool:
    return (
        has_spans
        or entry.has("cumulative")
        or (bool(entry.says("cumulative")) and not entry.has("in_month"))
    )


def _is_daily(entry: Entry, some_daily: bool) -> bool:
    """Where some columns say "per day" themselves, a title's words are about those."""
    if entry.has("per_day") or some_daily:
        return entry.has("per_day")
    return bool(entry.says("per_day")) and not entry.has("in_month")


def _sums_sections(entry: Entry, sheet: Sheet) -> bool:
    """A total over all the sections of a table, unlike a section's own total."""
    label = entry.row.label("section")
    if label is not None:
        return sheet.terms.of(label).has("total") and not sheet.titled_section(entry)
    try:
        sheet.section_of(entry)
    except UnclearError:
        if entry.has("total", "both"):
            return True
        raise
    return False


def _year_of(sheet: Sheet, entry: Entry) -> int:
    for said in entry.own:
        if day := dated_month(said):
            return day.year
    for level in entry.levels[:-1]:
        texts = [each for each in level if not each.has("signature")]
        for chosen in ([each for each in texts if each.has("carried", "tonnes", "goods")], texts):
            years = {year for each in chosen for year in years_in(each.text)}
            if len(years) == 1:
                if level != entry.own:
                    sheet.note(Message("The year is {year}, by the title.", year=str(min(years))))
                return years.pop()
        if len(years) > 1 and any(each.has("carried", "tonnes", "goods") for each in texts):
            break
    raise sheet.unclear(
        entry, Message("The months have no year. Add it to them, or add a column of years.")
    )


def _plainest(found: Sequence[_Monthly]) -> list[_Monthly]:
    """Where a section's month is given in several ways, the one that needs no arithmetic."""
    least: dict[tuple[str, date], tuple[bool, bool]] = {}
    for each in found:
        key, rank = (each.section, each.month), (each.per_day, each.cumulative)
        least[key] = min(rank, least.get(key, rank))
    return [
        each for each in found if least[each.section, each.month] == (each.per_day, each.cumulative)
    ]


def _of_month(sheet: Sheet, given: _Monthly, found: Sequence[_Monthly]) -> Tonnes:
    tonnes, month = given.tonnes, given.month
    if given.per_day:
        if given.cumulative:
            raise sheet.unclear(
                tonnes.entry,
                Message("A daily mean from the start of the year does not give a month's tonnes."),
            )
        sheet.note(
            Message("The figures are for one day, so they are multiplied by the month's days.")
        )
        return replace(
            tonnes, net_t=tonnes.net_t * days_in(month), step_t=tonnes.step_t * days_in(month)
        )
    if not given.cumulative:
        return tonnes
    sheet.note(
        Message(
            "The figures are summed from January, so each month is the difference from the one "
            "before."
        )
    )
    if month.month == 1:
        return tonnes
    wanted = (given.section, add_months(month, -1), tonnes.direction, tonnes.part)
    before = next(
        (
            each.tonnes
            for each in found
            if (each.section, each.month, each.tonnes.direction, each.tonnes.part) == wanted
            and (each.cumulative or month.month == 2)
        ),
        None,
    )
    if before is None or before.net_t > tonnes.net_t:
        raise sheet.unclear(
            tonnes.entry,
            Message(
                "The figures are summed from January, but the month before this one is missing or "
                "larger."
            ),
        )
    return replace(tonnes, net_t=tonnes.net_t - before.net_t, step_t=tonnes.step_t + before.step_t)


def _check_year_totals(sheet: Sheet, table: Table, found: Sequence[_Monthly]) -> None:
    """A total at the end of a row or a column of months must be their sum."""
    plain = [each.tonnes for each in found if not (each.cumulative or each.per_day)]
    for entry in table.entries:
        if (
            _month_of(entry)
            or entry.has("quarter", "months")
            or not entry.has("total")
            or tonnage.kind_of(entry) != "net"
        ):
            continue
        in_row = [each for each in plain if each.entry.row is entry.row]
        in_column = [
            each
            for each in plain
            if each.entry.column == entry.column and not each.entry.row.is_total
        ]
        parts = in_row or in_column
        months = [_month_of(each.entry) for each in parts]
        totals = [
            each
            for each in table.entries
            if not _month_of(each)
            and each.has("total")
            and (each.row is entry.row if in_row else each.column == entry.column)
        ]
        if (
            len(parts) > 1
            and len(set(months)) == len(months)
            and len(totals) == 1
            and not entry.has(*_NOT_ACTUAL)
        ):
            tonnage.check_total(sheet, parts, tonnage.tonnes_of(sheet, table, entry))


def _require_months(sheet: Sheet, table: Table, found: Sequence[_Monthly]) -> None:
    """A row whose month cannot be read must not go missing in silence."""
    columns = {
        each.tonnes.entry.column
        for each in found
        if not any(months_in(said) or dated_month(said) for said in each.tonnes.entry.headers)
    }
    for entry in table.entries:
        label = entry.row.label("month", "date")
        is_sum = (
            entry.has(
                "total",
                "quarter",
                "months",
                "year",
                "derived",
                "cumulative",
                "last_year",
                "of_which",
            )
            or entry.row.is_total
        )
        if (
            entry.column in columns
            and label
            and not is_sum
            and not _month_of(entry)
            and not years_in(label)
        ):
            raise sheet.unclear(entry, Message('"{value}" is not a month.', value=label[:100]))
