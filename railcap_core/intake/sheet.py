"""Reads the rows beneath a header into a table's columns."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Literal

import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.cells import CellReader
from railcap_core.intake.columns import ColumnReader, Conventions
from railcap_core.intake.crowded_stations import crowded_stations
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.layout import Field
from railcap_core.intake.numbers import read_number
from railcap_core.intake.other_rows import OtherRows, sort_out
from railcap_core.intake.plan import Plan
from railcap_core.intake.station_rows import settle_stations
from railcap_core.intake.totals import ADDITIVE, ColumnTotals, Total
from railcap_core.intake.units import unit_of, words_of
from railcap_core.intake.unreported import without_unreported
from railcap_core.model.settings import Settings
from railcap_core.model.tables.infrastructure import StationRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.model.tables.traffic import FreightStatRow

_MOST_FOR_A_COLUMN = 20
# What only a table's rows together can show. Each step gives the rows, and warnings by row.
_WHOLE_SHEET = {
    StationRow.TABLE.name: settle_stations,
    FreightStatRow.TABLE.name: without_unreported,
}


class SheetReader:
    """``frames`` yields nothing more once there is an error, but goes on to find the others."""

    def __init__(self, name: str, grid: Grid, plan: Plan, settings: Settings) -> None:
        self._name, self._grid, self._plan = name, grid, plan
        self._table = plan.layout.vocabulary.table
        chosen = settings.intake.for_file(name)
        sheet = Conventions({chosen.decimal or "", chosen.date_order or ""}, grid.separator == ",")
        self._readers = {
            each.index: ColumnReader(
                CellReader(each.column, each.size, settings.aliases.values, settings.time_zone),
                sheet,
            )
            for each in plan.all_fields
        }
        self._totals = {
            each.index: ColumnTotals() for each in plan.all_fields if each.column.name in ADDITIVE
        }
        self._counts: Counter[str | None] = Counter()
        self._notes: list[tuple[int, str]] = []
        self._last_row = 0
        self._first_total: int | None = None  # of those that hold a figure
        self.problems: list[Problem] = []

    def frames(self) -> Iterator[pl.DataFrame]:
        loaded = 0
        for rows in self._checked_frames():
            loaded += len(rows)
            yield rows
        if not (loaded or is_first_edition() or any(each.is_error for each in self.problems)):
            self._say_why_empty()

    def _say_why_empty(self) -> None:
        """A sheet with rows must not pass for a blank one."""
        if self._last_row:
            message = Message("No row of this sheet has a figure to load, so none is loaded.")
            self._add(None, None, message, severity="warning")
        elif self._first_total is not None:
            message = Message(
                "Every row reads as a total, so none would be loaded. Add the rows that they sum. "
                "If they are no totals, fill in their blank cells."
            )
            self._add(self._first_total, None, message)

    def _checked_frames(self) -> Iterator[pl.DataFrame]:
        if self._table is not TimetableRow.TABLE or is_first_edition():
            yield from self._frames()
        elif chunks := list(self._frames()):
            faults = crowded_stations(pl.concat(chunks, how="diagonal_relaxed"))
            for row, message in faults:
                self._add(row, None, message)
            yield from () if faults else chunks

    def _frames(self) -> Iterator[pl.DataFrame]:
        step = None if is_first_edition() else _WHOLE_SHEET.get(self._table.name)
        if step is None:
            yield from self._chunks()
        elif (chunks := list(self._chunks())) and not self._counts:
            rows, warnings = step(pl.concat(chunks))
            for row, message in warnings:
                self._add(row, None, message, severity="warning")
            if not rows.is_empty():
                yield rows

    def _chunks(self) -> Iterator[pl.DataFrame]:
        for chunk in self._grid.chunks(self._plan.layout.width):
            texts, others = sort_out(chunk, self._plan)
            values = self._read(texts, others)
            if not self._counts and not values.is_empty():
                yield self._as_table(values)
        self._finish()

    def _read(self, texts: pl.DataFrame, others: OtherRows) -> pl.DataFrame:
        """The chunk's values, in columns named by their index like its texts."""
        self._notes += others.notes
        if self._first_total is None:
            filled = (row for row, cells in others.totals if re.search("[1-9]", "".join(cells)))
            self._first_total = next(filled, None)
        self._last_row = int(texts["source_row"][-1]) if len(texts) else self._last_row
        fields = self._plan.all_fields
        for each in fields:
            self._readers[each.index].survey(texts[str(each.index)])
        read = (
            self._readers[f.index].values(texts[str(f.index)]).alias(str(f.index)) for f in fields
        )
        values = pl.DataFrame([texts["source_row"], *read])
        for each in fields:
            self._report_faults(each, texts)
        self._check_blanks(texts, values)
        self._check_stray_cells(texts)
        if not self._counts:
            self._check_rows(values)
            self._add_to_totals(values, others)
        return values

    def _report(
        self, rows: pl.DataFrame, header: str | None, messages: Iterator[tuple[Message, str | None]]
    ) -> None:
        room = max(0, _MOST_FOR_A_COLUMN - self._counts[header])
        for row, (message, value) in zip(rows["source_row"].head(room), messages, strict=False):
            self._add(row, header, message, value)
        if len(rows):
            self._counts[header] += len(rows)

    def _report_all(self, rows: pl.DataFrame, header: str | None, message: Message) -> None:
        self._report(rows, header, ((message, None) for _ in range(len(rows))))

    def _add(
        self,
        row: int | None,
        header: str | None,
        message: Message,
        value: str | None = None,
        severity: Literal["error", "warning"] = "error",
    ) -> None:
        place = Place(self._name, self._grid.sheet, row, header)
        self.problems.append(Problem(place, message, severity, value))

    def _report_faults(self, field: Field, texts: pl.DataFrame) -> None:
        if faults := self._readers[field.index].faults:
            name = str(field.index)
            bad = texts.filter(pl.col(name).is_in(list(faults)))
            self._report(
                bad, field.header, ((faults[text], clean(text)[:100]) for text in bad[name])
            )

    def _column(self, name: str) -> pl.Expr:
        field = self._plan.plain.get(name)
        return pl.col(str(field.index)) if field else pl.lit(None)

    def _check_blanks(self, texts: pl.DataFrame, values: pl.DataFrame) -> None:
        inherits = pl.lit(False)
        if self._table.layered:
            scenario = self._column("scenario").fill_null(CURRENT).str.to_lowercase()
            inherits = (scenario != CURRENT) | self._column("valid_from").is_not_null()
        for name, field in self._plan.plain.items():
            cells = values[str(field.index)]
            if field.column.required and cells.has_nulls():
                faulty = texts[cells.name].is_in(list(self._readers[field.index].faults))
                blank = pl.lit(cells.is_null() & ~faulty.fill_null(False))
                rows = values.filter(blank if name in self._table.key else blank & ~inherits)
                if name == "net_t" and self._table is FreightStatRow.TABLE:
                    gap = Message("The tonnage is blank, so the month is a gap.")
                    for row in rows["source_row"].head(_MOST_FOR_A_COLUMN):
                        self._add(row, field.header, gap, severity="warning")
                    continue
                self._report_all(
                    rows, field.header, Message("The cell is blank, but needs a value.")
                )

    def _check_stray_cells(self, texts: pl.DataFrame) -> None:
        """A cell too many is most often a decimal comma that split a number in two."""
        beyond = texts[str(self._plan.layout.width)]
        if not beyond.count():
            return
        rows = texts.filter(beyond.is_not_null())
        if self._grid.separator:
            message = Message(
                "The row has more cells than the header. A value that holds the separator must "
                "stand in quotes."
            )
            self._report_all(rows, None, message)
        else:
            message = Message("Cells to the right of the last header are not read.")
            self._add(rows["source_row"][0], None, message, severity="warning")

    def _check_rows(self, values: pl.DataFrame) -> None:
        plain = self._plan.plain
        if "departed_at" in plain:
            early = values.filter(self._column("departed_at") < self._column("arrived_at"))
            self._report_all(
                early, plain["departed_at"].header, Message("The wagons leave before they arrive.")
            )
        if "unit" in plain:
            unknown = [text for text, size in self._row_sizes(values).items() if size is None]
            message = Message("This is not a unit of weight such as t, thousand t or Mt.")
            self._report_all(
                values.filter(self._column("unit").is_in(unknown)), plain["unit"].header, message
            )

    def _row_sizes(self, values: pl.DataFrame) -> dict[str, float | None]:
        units = values.select(self._column("unit")).to_series().drop_nulls().unique()
        tonnage = self._table.by_name["net_t"]
        sizes = {
            text: (unit := unit_of(words_of(text))) and unit.size_in(tonnage) for text in units
        }
        return {text: float(size) if size else None for text, size in sizes.items()}

    def _add_to_totals(self, values: pl.DataFrame, others: OtherRows) -> None:
        for field in self._plan.all_fields:
            if field.index in self._totals:
                cells = values[str(field.index)]
                totals = [
                    self._total(field, row, texts[field.index]) for row, texts in others.totals
                ]
                blank_means = field.column.blank_means
                cells = cells if blank_means is None else cells.fill_null(blank_means)
                self._totals[field.index].add(values["source_row"], cells, totals)
        if self._plan.row_total:
            parts = [str(each.index) for each in self._plan.across]
            for row in values.drop_nulls(str(self._plan.row_total.index)).iter_rows(named=True):
                summed = math.fsum(row[name] or 0 for name in parts)
                total = Total(
                    row["source_row"],
                    row[str(self._plan.row_total.index)],
                    float(self._plan.row_total.size or 1),
                )
                if not total.agrees_with(summed, len(parts)):
                    self._disagree(self._plan.row_total, total, summed)

    def _total(self, field: Field, row: int, text: str) -> Total:
        """Of two readings of a total, the one that its column uses."""
        readings, _ = read_number(clean(text))
        if not readings:
            return Total(row, None)
        size = field.size or 1
        value = readings[self._readers[field.index].mark_among(readings, text)]
        return Total(
            row, float(value * size), float(size) * 10.0 ** min(0, int(value.as_tuple().exponent))
        )

    def _disagree(self, field: Field, total: Total, summed: float) -> None:
        size = float(field.size or 1)
        message = Message(
            "The total is {total:.12g}, but the cells that it sums add up to {summed:.12g}. Is one "
            "missing or mistyped?",
            total=(total.value or 0) / size,
            summed=summed / size,
        )
        self._add(total.row, field.header, message)

    def _as_table(self, values: pl.DataFrame) -> pl.DataFrame:
        plan = self._plan
        named = [pl.col(str(each.index)).alias(name) for name, each in plan.plain.items()]
        rows = values.select("source_row", *named)
        if plan.across:
            rows = pl.concat(
                rows.with_columns(
                    net_t=values[str(each.index)],
                    **{name: pl.lit(cell) for name, cell in each.across.items()},
                ).drop_nulls("net_t")
                for each in plan.across
            )
        elif self._table is FreightStatRow.TABLE:
            rows = rows.drop_nulls("net_t")
        if "unit" in rows.columns:
            size = pl.col("unit").replace_strict(
                self._row_sizes(values), default=1.0, return_dtype=pl.Float64
            )
            rows = rows.with_columns((pl.col("net_t") * size).round(6))
        if "month" in rows.columns and rows["month"].dtype.is_integer():
            year = pl.col("year") if "year" in rows.columns else pl.lit(plan.year)
            rows = rows.with_columns(month=pl.date(year, "month", 1))
        for column in self._table.columns:
            if column.blank_means is not None:
                cells = pl.col(column.name) if column.name in rows.columns else pl.lit(None)
                rows = rows.with_columns(cells.fill_null(column.blank_means).alias(column.name))
            if column.many:
                listed = (
                    pl.col(column.name).str.strip_chars("; ").str.replace_all(r"\s*;[;\s]*", ";")
                )
                rows = rows.with_columns(listed.str.split(";")).explode(column.name)
        return rows.select(
            "source_row", *(name for name in self._table.by_name if name in rows.columns)
        )

    def _finish(self) -> None:
        for header, count in self._counts.items():
            if count > _MOST_FOR_A_COLUMN:
                message = Message(
                    "{count} more rows have such problems.", count=count - _MOST_FOR_A_COLUMN
                )
                self._add(None, header, message)
        for field in self._plan.all_fields if not self._counts else ():
            if field.index in self._totals:
                for total, summed in self._totals[field.index].disagreeing():
                    self._disagree(field, total, summed)
        for row, text in self._notes[:_MOST_FOR_A_COLUMN]:
            if row > self._last_row:
                message = Message('"{text}" beneath the table is taken as a remark.', text=text)
                self._add(row, None, message, severity="warning")
            else:
                message = Message(
                    '"{text}" stands alone among the rows. If it holds for the rows beneath it, '
                    "give it a column; if not, remove it.",
                    text=text,
                )
                self._add(row, None, message)
