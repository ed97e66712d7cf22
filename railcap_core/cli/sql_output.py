"""Writes a query's rows as a table, CSV, JSON, xlsx or Parquet."""

import csv
import json
import math
import warnings
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.progress import say
from railcap_core.common.replacing import replacing
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.querying import unique_names

TEXT_FORMATS = ("table", "csv", "json")
FORMATS = (*TEXT_FORMATS, "xlsx", "parquet")

_MOST_TABLE_ROWS = 1000
_MOST_EXCEL_ROWS = 1_048_575
_MOST_EXCEL_CHARACTERS = 32_767


def write_text(cursor: Connection, text_format: str, out: TextIO) -> None:
    if not cursor.description:
        return
    names = _names(cursor)
    if text_format == "table":
        _write_table(names, cursor.fetchmany(_MOST_TABLE_ROWS + 1), out)
    elif text_format == "csv":
        writer = csv.writer(out, lineterminator="\n")
        writer.writerow(names)
        writer.writerows([_csv_cell(value) for value in row] for row in _rows(cursor))
    else:
        out.write("[")
        for number, row in enumerate(_rows(cursor)):
            record = dict(zip(names, map(_json_value, row), strict=True))
            out.write(("," if number else "") + "\n  " + json.dumps(record, ensure_ascii=False))
        out.write("\n]\n")


def write_file(cursor: Connection, file_format: str, path: Path) -> None:
    """A failed query leaves an earlier file of that name as it was."""
    if not cursor.description:
        raise RailcapError(Message("The statement gives no rows to write."))
    if not path.parent.is_dir():
        raise RailcapError(Message("{folder} is not a folder.", folder=str(path.parent)))
    with replacing(path) as partial:
        if file_format == "xlsx":
            _write_xlsx(cursor, partial)
        elif file_format == "parquet":
            _write_parquet(cursor, partial)
        else:
            with partial.open("w", encoding="utf-8", newline="") as out:
                write_text(cursor, file_format, out)


def _names(cursor: Connection) -> list[str]:
    return unique_names([column[0] for column in cursor.description])


def _rows(cursor: Connection) -> Iterator[tuple[Any, ...]]:
    while batch := cursor.fetchmany(10_000):
        yield from batch


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _csv_cell(value: object) -> object:
    if isinstance(value, list | dict | bool):
        return json.dumps(_json_value(value), ensure_ascii=False)
    return value


def _json_value(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_json_value(each) for each in value]
    if isinstance(value, dict):
        return {str(key): _json_value(each) for key, each in value.items()}
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)


def _table_cell(value: object) -> str:
    if isinstance(value, float):
        return repr(round(value, 4)) if abs(value) >= 0.01 else f"{value:.4g}"
    text = "NULL" if value is None else str(_csv_cell(value))
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _write_table(names: list[str], rows: list[tuple[Any, ...]], out: TextIO) -> None:
    cells = [[_table_cell(value) for value in row] for row in rows[:_MOST_TABLE_ROWS]]
    widths = [max(map(len, column)) for column in zip(names, *cells, strict=True)]
    sides = [">" if any(_is_number(row[i]) for row in rows) else "<" for i in range(len(names))]
    for line in (names, ["-" * width for width in widths], *cells):
        padded = zip(line, sides, widths, strict=True)
        out.write(
            "  ".join(f"{text:{side}{width}}" for text, side, width in padded).rstrip() + "\n"
        )
    if len(rows) > _MOST_TABLE_ROWS:
        say(
            Message(
                "Only the first {count} rows are shown; --format csv gives them all.",
                count=_MOST_TABLE_ROWS,
            )
        )


def _write_xlsx(cursor: Connection, path: Path) -> None:
    from xlsxwriter.exceptions import FileCreateError

    try:
        _write_workbook(cursor, path)
    except FileCreateError as wrapped:
        raise wrapped.args[0] from None  # the OSError, such as a full disk


def _write_workbook(cursor: Connection, path: Path) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True, "remove_timezone": True}) as book:
        sheet = book.add_worksheet("query")
        bold = book.add_format({"bold": True})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        for column, name in enumerate(_names(cursor)):
            sheet.write_string(0, column, name, bold)
            sheet.set_column(column, column, max(18, len(name) + 2))
        sheet.freeze_panes(1, 0)
        for line, row in enumerate(_rows(cursor), 1):
            if line > _MOST_EXCEL_ROWS:
                raise RailcapError(
                    Message("The result has more rows than Excel holds. Use Parquet or CSV.")
                )
            for column, value in enumerate(row):
                if isinstance(value, bool):
                    sheet.write_boolean(line, column, value)
                elif _is_number(value) and math.isfinite(value):
                    sheet.write_number(line, column, float(value))
                elif isinstance(value, date):
                    sheet.write_datetime(
                        line, column, value, moment if isinstance(value, datetime) else day
                    )
                elif value is not None:
                    text = str(_csv_cell(value))
                    if len(text) > _MOST_EXCEL_CHARACTERS:
                        raise RailcapError(
                            Message("Row {line} has a text too long for an Excel cell.", line=line)
                        )
                    sheet.write_string(line, column, text)  # never a formula or a link


def _write_parquet(cursor: Connection, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    names = _names(cursor)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of one extra copy
        batches: Any = cursor.to_arrow_reader()
    schema = pa.schema(f.with_name(name) for f, name in zip(batches.schema, names, strict=True))
    with pq.ParquetWriter(path, schema) as writer:
        for batch in batches:
            writer.write_batch(batch.rename_columns(names))
