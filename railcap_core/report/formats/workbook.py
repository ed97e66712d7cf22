"""report.xlsx: every result table, unrounded, under the names of its SQL view."""

import io
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

import polars as pl
import xlsxwriter

from railcap_core.common.messages import Message
from railcap_core.model.tables import ALL_RESULT_TABLES, NETWORK_TABLES
from railcap_core.model.tables.spec import Column, Kind
from railcap_core.report.charts import palette
from railcap_core.report.formats.sheet_rows import SheetRows, with_rows
from railcap_core.report.view import RunFacts
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.result_frames import OWNER, Frames

_ROWS_A_SHEET = 1_048_575
_LONGEST_SHEET_NAME = 31
_MONTH = Column("month", Kind.MONTH, "The month of the report.")
_SECTION = Column("section", Kind.TEXT, "The section.")
_NUMBER_FORMATS = {
    Kind.NUMBER: "#,##0.00",
    Kind.CLOCK: "0.00",
    Kind.DATE: "yyyy-mm-dd",
    Kind.MONTH: "yyyy-mm",
    Kind.TIMESTAMP: "yyyy-mm-dd hh:mm",
}


def workbook(frames: Frames, month: date, run: RunFacts, locale: Locale) -> bytes:
    book = _Book(run.started_at.replace(tzinfo=None))
    contents, glossary = book.book.add_worksheet("contents"), []
    listed: list[tuple[str, int, str]] = []
    for table in ALL_RESULT_TABLES.values():
        frame = frames.get(table.name, pl.DataFrame(schema={OWNER: pl.String}))
        added = (_MONTH,) if table.name in NETWORK_TABLES else (_MONTH, _SECTION)
        owner = [pl.repeat(month, frame.height, eager=True), frame[OWNER]][: len(added)]
        series = [*owner, *(_shown(frame, column, locale) for column in table.columns)]
        cells = pl.DataFrame([each.alias(str(index)) for index, each in enumerate(series)])
        for part, first in enumerate(range(0, max(frame.height, 1), _ROWS_A_SHEET), 1):
            suffix = f" {part}" * (part > 1)
            name = table.name[: _LONGEST_SHEET_NAME - len(suffix)] + suffix
            chunk = cells.slice(first, _ROWS_A_SHEET)
            book.fill(book.book.add_worksheet(name), (*added, *table.columns), chunk)
            listed.append((name, chunk.height, table.meaning))
        glossary += [[table.name, each.name, each.unit, each.meaning] for each in table.columns]
    sheet, meaning = _text(locale.say("Sheet")), _text(locale.say("Meaning"))
    heads = [sheet, Column(locale.say("Rows"), Kind.INTEGER, ""), meaning]
    book.head(contents, heads, pl.DataFrame(listed, orient="row"))
    for line, (name, count, about) in enumerate(listed, 1):
        contents.write_url(line, 0, f"internal:'{name}'!A1", string=name)
        contents.write_number(line, 1, count)
        contents.write_string(line, 2, about)
    heads = [sheet, _text(locale.say("Column")), _text(locale.say("Unit")), meaning]
    book.fill(book.book.add_worksheet("columns"), heads, pl.DataFrame(glossary, orient="row"))
    return book.finished()


class _Book:
    def __init__(self, created: datetime) -> None:
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self.book.set_properties({"created": created, "author": "railcap"})
        self._head = self.book.add_format(
            {"bold": True, "font_color": palette.WHITE, "bg_color": palette.NAVY}
        )
        self._formats = {
            kind: self.book.add_format({"num_format": pattern})
            for kind, pattern in _NUMBER_FORMATS.items()
        }
        self._filled: dict[int, tuple[Sequence[Column], pl.DataFrame]] = {}

    def head(self, sheet: Any, columns: Sequence[Column], cells: pl.DataFrame) -> None:
        for index, (column, own) in enumerate(zip(columns, cells.iter_columns(), strict=True)):
            heading = f"{column.name} ({column.unit})" if column.unit else column.name
            sheet.write_string(0, index, heading, self._head)
            longest: Any = own.str.len_chars().max() if own.dtype == pl.String else 0
            width = max(len(heading) + 4, 12, (longest or 0) + 2)
            sheet.set_column(index, index, min(width, 100), self._formats.get(column.kind))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, cells.height, len(columns) - 1)

    def fill(self, sheet: Any, columns: Sequence[Column], cells: pl.DataFrame) -> None:
        self.head(sheet, columns, cells)
        if cells.height:
            self._filled[sheet.index] = columns, cells

    def finished(self) -> bytes:
        self.book.close()  # which numbers the formats
        styles = {kind: style.xf_index for kind, style in self._formats.items()}
        sheets = {
            index: SheetRows(cells, [styles.get(each.kind) for each in columns])
            for index, (columns, cells) in self._filled.items()
        }
        return with_rows(self._file.getvalue(), sheets)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for ready-made XML.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)


def _shown(frame: pl.DataFrame, column: Column, locale: Locale) -> pl.Series:
    """Sentences are translated. A column that an earlier release did not store is blank."""
    if column.name not in frame.columns:
        return pl.repeat(None, frame.height, dtype=pl.Float64, eager=True)
    cells = frame[column.name]
    if column.kind is not Kind.MESSAGE:
        return cells
    if f"{column.name}_parts" in frame.columns:
        parts = frame[f"{column.name}_parts"]
        said = {each: locale.text(Message.from_json(each)) for each in set(parts) if each}
        cells = pl.Series([said.get(each) for each in parts], dtype=pl.String).fill_null(cells)
    return cells.replace("", None)


def _text(name: str) -> Column:
    return Column(name, Kind.TEXT, "")
