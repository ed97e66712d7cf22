"""Checks a header that was found, and settles how its columns make up the table's."""

from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake import dates
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.headers import is_ignored
from railcap_core.intake.layout import TOTAL, Field, Layout, years_in
from railcap_core.intake.remedies import or_setting
from railcap_core.intake.units import tonnage_units
from railcap_core.model.tables.spec import Column, Kind

_MONTH_OF_YEAR = Column("month", Kind.INTEGER, "The month, 1 to 12.", "", True, 1, maximum=12)


@dataclass
class Plan:
    """``across`` are tonnages whose headers give their month, year or direction. ``year`` is the
    title's, for months that are named without one."""

    layout: Layout
    plain: dict[str, Field] = field(default_factory=dict)
    across: list[Field] = field(default_factory=list)
    row_total: Field | None = None
    year: int | None = None
    problems: list[Problem] = field(default_factory=list)

    @property
    def all_fields(self) -> list[Field]:
        fields = [*self.plain.values(), *self.across, *filter(None, [self.row_total])]
        return sorted(fields, key=lambda each: each.index)


def make_plan(name: str, grid: Grid, layout: Layout) -> Plan:
    return _Planner(name, grid, layout).plan


class _Planner:
    def __init__(self, name: str, grid: Grid, layout: Layout) -> None:
        self._name, self._grid, self._layout = name, grid, layout
        self.plan = Plan(layout)
        self._unknown = dict(layout.unknown)
        self._sort_fields()
        self._settle_units()
        self._settle_year()
        self._check_headers()

    def _refuse(self, header: str | None, message: Message) -> None:
        self.plan.problems.append(Problem(self._place(header), message))

    def _place(self, header: str | None) -> Place:
        return Place(self._name, self._grid.sheet, self._layout.header[-1][0] or None, header)

    def _sort_fields(self) -> None:
        plan = self.plan
        months_across = any("month" in each.across for each in self._layout.fields)
        for each in self._layout.fields:
            if not each.across:
                if twin := plan.plain.get(each.column.name):
                    self._refuse_twin(each, twin)
                plan.plain[each.column.name] = each
            elif months_across and "month" not in each.across:
                self._unknown[each.index] = each.header  # a year's total among its months
            else:
                plan.across.append(each)
        if not plan.across:
            return
        first = plan.across[0]
        totals = [index for index, header in self._unknown.items() if TOTAL.search(header)]
        if "net_t" in plan.plain:
            plan.row_total = plan.plain.pop("net_t")
        elif len(totals) == 1 and not 0 < sum(each.index < totals[0] for each in plan.across) < len(
            plan.across
        ):
            plan.row_total = Field(
                totals[0], self._unknown.pop(totals[0]), first.column, first.size
            )
        for each in plan.across:
            twin = next((plan.plain[name] for name in each.across if name in plan.plain), None)
            twin = twin or next(other for other in plan.across if other.across == each.across)
            if twin is not each:
                self._refuse_twin(each, twin)
            elif each.across.keys() != first.across.keys() or type(
                each.across.get("month")
            ) is not type(first.across.get("month")):
                self._refuse(
                    each.header,
                    Message(
                        'This header is not of the same form as "{other}".', other=first.header
                    ),
                )

    def _refuse_twin(self, each: Field, twin: Field) -> None:
        message = Message(
            'This column and "{other}" hold the same thing. Remove or rename one.',
            other=twin.header,
        )
        self._refuse(each.header, message)

    def _settle_units(self) -> None:
        """A tonnage without a unit of its own takes the title's, unless each row has one."""
        plan = self.plan
        texts = [*self._layout.titles, *self._unknown.values(), self._grid.sheet or ""]
        texts += [each.header for each in plan.plain.values() if each.column.name != "net_t"]
        texts += [plan.row_total.header] if plan.row_total else []
        units = {unit for text in texts for unit in tonnage_units(text)}

        def sized(each: Field) -> Field:
            if each.column.name != "net_t":
                return each
            if "unit" in plan.plain and (each.size or 1) != 1:
                self._refuse_twin(each, plan.plain["unit"])
            if each.size or "unit" in plan.plain or not units:
                return each
            if len(units) > 1:
                self._refuse(
                    each.header,
                    Message("The title names several units. Put the right one in this header."),
                )
            return replace(each, size=min(unit.multiple for unit in units))

        plan.plain = {name: sized(each) for name, each in plan.plain.items()}
        plan.across = [sized(each) for each in plan.across]
        plan.row_total = plan.row_total and sized(plan.row_total)

    def _settle_year(self) -> None:
        """Months without a year take it from a column, a header, the title or the sheet's name."""
        plan, month = self.plan, self.plan.plain.get("month")
        if month and month.column.kind is Kind.MONTH and self._holds_bare_months(month):
            column = replace(_MONTH_OF_YEAR, required=month.column.required)
            plan.plain["month"] = month = replace(month, column=column)
        bare = [each for each in plan.across if isinstance(each.across.get("month"), int)]
        bare += [month] if month and month.column.kind is Kind.INTEGER else []
        if not bare or (plan.across and "year" in plan.across[0].across):
            return
        if year := plan.plain.get("year"):
            plan.plain["year"] = replace(year, column=replace(year.column, required=True))
            return
        sources = [
            self._grid.sheet or "",
            " ".join(self._layout.titles),
            PurePosixPath(self._name).stem,
        ]
        years = next(filter(None, map(years_in, sources)), set())
        if len(years) == 1 and not (
            years_in(sources[1]) and years.isdisjoint(years_in(sources[1]))
        ):
            plan.year = years.pop()
        else:
            message = Message("The months have no year. Add it to them, or add a column of years.")
            self._refuse(bare[0].header, message)

    def _holds_bare_months(self, month: Field) -> bool:
        last = self._layout.header[-1][0]
        below = [
            clean(cells[month.index])
            for n, cells in self._grid.head
            if n > last and month.index < len(cells)
        ]
        texts = [text for text in below if text and not TOTAL.match(text)]
        if not texts:
            return month.column.required and "year" in self.plan.plain
        return sum(dates.month_number(text) is not None for text in texts) > len(texts) / 2

    def _check_headers(self) -> None:
        layout, vocabulary = self._layout, self._layout.vocabulary
        absent = [each for each in vocabulary.table.columns if each.name not in layout.names]
        for header in self._unknown.values():
            if column := vocabulary.slip_for(header, absent):
                message = Message(
                    'This header is not known. Did you mean "{column}"? Rename it in the file, '
                    "or choose its meaning on the Files page.",
                    table=vocabulary.table.name,
                    column=column.name,
                )
                self._refuse(header, or_setting(message, "[aliases.headers]"))
            elif not is_ignored(header):
                message = Message(
                    "{table} has no such column, so it is not read.", table=vocabulary.table.name
                )
                self.plan.problems.append(Problem(self._place(header), message, "warning"))
        for name in layout.missing:
            message = Message(
                'The required column "{column}" of {table} is missing. Add it to the file, or '
                "say on the Files page which column it is.",
                column=name,
                table=vocabulary.table.name,
            )
            self._refuse(None, or_setting(message, "[aliases.headers]"))
