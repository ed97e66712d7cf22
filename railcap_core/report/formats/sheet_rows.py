"""Whole columns as the rows of an Excel sheet, which XlsxWriter would write a cell at a time."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

import polars as pl
from xlsxwriter.utility import xl_col_to_name

_ROWS_AT_A_TIME = 20_000
_LONGEST_TEXT = 32_767
_DAYS_BEFORE_1970 = 25_569
_LINE = "_line"
# What XML cannot hold, and what Excel would take for its own way of writing that.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class SheetRows:
    """``styles`` has each column's place among the workbook's formats, or None for the usual."""

    cells: pl.DataFrame
    styles: Sequence[int | None]


def with_rows(book: bytes, sheets: Mapping[int, SheetRows]) -> bytes:
    """The workbook with these rows under the headings of its sheets, which count from 0."""
    parts = {f"xl/worksheets/sheet{index + 1}.xml": rows for index, rows in sheets.items()}
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(book)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            with target.open(name, "w") as part:
                for piece in _filled(content, parts[name]) if name in parts else [content]:
                    part.write(piece)
    return file.getvalue()


def _filled(sheet: bytes, rows: SheetRows) -> Iterator[bytes]:
    head, end, tail = sheet.partition(b"</sheetData>")
    extent = f'<dimension ref="A1:{xl_col_to_name(rows.cells.width - 1)}{rows.cells.height + 1}"'
    yield re.sub(rb'<dimension ref="[^"]*"', extent.encode(), head, count=1)
    columns = zip(rows.cells.iter_columns(), rows.styles, strict=True)
    cells = [_cell(column, index, style) for index, (column, style) in enumerate(columns)]
    row = pl.concat_str(
        pl.lit('<row r="'), _LINE, pl.lit('">'), *cells, pl.lit("</row>"), ignore_nulls=True
    )
    numbered = rows.cells.with_row_index(_LINE, 2).with_columns(pl.col(_LINE).cast(pl.String))
    for chunk in numbered.iter_slices(_ROWS_AT_A_TIME):
        yield chunk.select(row.str.join("").cast(pl.Binary)).item()
    yield end + tail


def _cell(column: pl.Series, index: int, style: int | None) -> pl.Expr:
    """Null where the cell is blank. Text is always written as text, never as a formula."""
    value, start, end = pl.col(column.name), "><v>", "</v></c>"
    if column.dtype == pl.String:
        start, end = ' t="inlineStr">', "</c>"
        texts = column.drop_nulls().unique().to_list()
        value = value.replace(texts, list(map(_text, texts))) if texts else value
    elif column.dtype == pl.Boolean:
        start, value = ' t="b"><v>', value.cast(pl.Int8)
    elif column.dtype.is_temporal():
        value = value.cast(pl.Datetime("us")).dt.epoch("us") / 86_400e6 + _DAYS_BEFORE_1970
    opening = '"' + (f' s="{style}"' if style else "") + start
    place = pl.lit(f'<c r="{xl_col_to_name(index)}')
    return pl.concat_str(place, _LINE, pl.lit(opening), value.cast(pl.String), pl.lit(end))


def _text(text: str) -> str:
    """
    >>> _text("a<b\\x07_x0041_ ")
    '<is><t xml:space="preserve">a&lt;b_x0007__x005F_x0041_ </t></is>'
    """
    written = escape(_UNWRITABLE.sub(lambda at: f"_x{ord(at[0]):04X}_", text[:_LONGEST_TEXT]))
    space = ' xml:space="preserve"' * (written != written.strip())
    return f"<is><t{space}>{written}</t></is>"
