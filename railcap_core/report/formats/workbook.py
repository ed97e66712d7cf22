"""report.xlsx: every result table, unrounded, under the names of its SQL view."""

import io
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from itertools import islice
from typing import Any

import xlsxwriter

from railcap_core.common.messages import Message
from railcap_core.model.results import Results
from railcap_core.model.tables import ALL_RESULT_ROWS, NETWORK_TABLES
from railcap_core.model.tables.rows import ResultRow
from railcap_core.model.tables.spec import Column, Kind
from railcap_core.report.charts import palette
from railcap_core.report.view import RunFacts
from railcap_core.report.words.locale import Locale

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


def workbook(
    sections: Mapping[str, Results], network: Results, month: date, run: RunFacts, locale: Locale
) -> bytes:
    file = io.BytesIO()
    book = _Book(file, run.started_at.replace(tzinfo=None))
    contents, glossary = book.book.add_worksheet("contents"), []
    listed: list[list[Any]] = []
    for row_class in ALL_RESULT_ROWS.values():
        table, part = row_class.TABLE, 1
        if table.name in NETWORK_TABLES:
            columns = (_MONTH, *table.columns)
            rows = ([month, *_cells(row, locale)] for row in network.rows(row_class))
        else:
            columns = (_MONTH, _SECTION, *table.columns)
            rows = (
                [month, section, *_cells(row, locale)]
                for section in sorted(sections)
                for row in sections[section].rows(row_class)
            )
        while (chunk := list(islice(rows, _ROWS_A_SHEET))) or part == 1:
            suffix = f" {part}" * (part > 1)
            name = table.name[: _LONGEST_SHEET_NAME - len(suffix)] + suffix
            book.fill(book.book.add_worksheet(name), columns, chunk)
            listed.append([name, len(chunk), table.meaning])
            part += 1
        glossary += [[table.name, each.name, each.unit, each.meaning] for each in table.columns]
    sheet, meaning = _text(locale.say("Sheet")), _text(locale.say("Meaning"))
    book.fill(contents, [sheet, Column(locale.say("Rows"), Kind.INTEGER, ""), meaning], listed)
    for line, (name, *_) in enumerate(listed, 1):
        contents.write_url(line, 0, f"internal:'{name}'!A1", string=name)
    heads = [sheet, _text(locale.say("Column")), _text(locale.say("Unit")), meaning]
    book.fill(book.book.add_worksheet("columns"), heads, glossary)
    book.book.close()
    return file.getvalue()


class _Book:
    def __init__(self, file: io.BytesIO, created: datetime) -> None:
        self.book = xlsxwriter.Workbook(file, {"in_memory": True})
        self.book.set_properties({"created": created, "author": "railcap"})
        self._head = self.book.add_format(
            {"bold": True, "font_color": palette.WHITE, "bg_color": palette.NAVY}
        )
        self._formats = {
            kind: self.book.add_format({"num_format": pattern})
            for kind, pattern in _NUMBER_FORMATS.items()
        }

    def fill(self, sheet: Any, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> None:
        """Each cell is written by its declared kind, so text never turns into a formula."""
        writers = {
            "VARCHAR": partial(write_text, sheet),
            "BOOLEAN": sheet.write_boolean,
            "DATE": sheet.write_datetime,
            "TIMESTAMP": sheet.write_datetime,
        }
        for index, column in enumerate(columns):
            heading = f"{column.name} ({column.unit})" if column.unit else column.name
            sheet.write_string(0, index, heading, self._head)
            write = writers.get(column.kind.sql_type, sheet.write_number)
            style, width = self._formats.get(column.kind), max(len(heading) + 4, 12)
            for line, row in enumerate(rows, 1):
                if (value := row[index]) is None:
                    continue
                if isinstance(value, str):
                    width = max(width, len(value) + 2)
                write(line, index, value, style)
            sheet.set_column(index, index, min(width, 100))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for ready-made XML.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)


def _cells(row: ResultRow, locale: Locale) -> Iterator[object]:
    for column in row.TABLE.columns:
        value = getattr(row, column.name)
        yield (locale.text(value) or None) if isinstance(value, Message) else value


def _text(name: str) -> Column:
    return Column(name, Kind.TEXT, "")
