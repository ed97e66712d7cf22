"""xlsx, xls and Parquet as grids. Each cell becomes text that can be read in only one way."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import polars as pl

from railcap_core.common.messages import Message
from railcap_core.intake import limits
from railcap_core.intake.grid import EXACT, Grid, Record, grid_of
from railcap_core.intake.limits import UnreadableError

UNCALCULATED = "#UNCALCULATED!"

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
Merged = tuple[int, int, int, int]  # first column and row, then the last, all from 1


def xlsx_grids(path: Path) -> list[Grid]:
    """Read with openpyxl: quicker readers drop the errors, merges and formats that matter here."""
    import openpyxl
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    limits.check_unpacked_size(path)
    grids = []
    with path.open("rb") as file, zipfile.ZipFile(path) as packed, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that are not read anyway
        book: Any = openpyxl.load_workbook(file, read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs store wrong ones
            rows = _limited(
                [_text(cell.value, cell.number_format) for cell in row] for row in sheet.rows
            )
            xml = packed.read(sheet._worksheet_path)
            for name in _NO_VALUE.findall(xml):
                row, column = coordinate_to_tuple(name.decode())
                _put(rows, row, column, UNCALCULATED)
            merges: Any = [range_boundaries(name.decode()) for name in _MERGED.findall(xml)]
            grids.append(_grid(sheet.title, rows, merges, sheet.sheet_state != "visible"))
    return grids


def xls_grids(path: Path) -> list[Grid]:
    import xlrd

    book = xlrd.open_workbook(path, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        shown_as = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value < 10:
            return _text(dt.timedelta(days=cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _text(cell.value, shown_as)

    return [
        _grid(
            sheet.name,
            _limited([text(cell) for cell in row] for row in sheet.get_rows()),
            [(left + 1, top + 1, right, bottom) for top, bottom, left, right in sheet.merged_cells],
            bool(sheet.visibility),
        )
        for sheet in book.sheets()
    ]


def parquet_grid(path: Path) -> Grid:
    """The column names count as row 0, so that the first record is row 1."""
    import pyarrow.parquet as pq

    file = pq.ParquetFile(path)
    names = file.schema_arrow.names
    limits.check_width(len(names))
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    limits.check_file_size(sum(group.total_byte_size for group in groups))

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        first_row = 1
        for batch in file.iter_batches(250_000):
            typed = pl.DataFrame(batch.rename_columns([str(i) for i in range(len(names))]))
            yield pl.DataFrame([_column_text(column) for column in typed]).with_columns(
                *(pl.lit(None, pl.String).alias(str(i)) for i in range(len(names), width + 1)),
                source_row=pl.int_range(first_row, first_row + len(typed), dtype=pl.Int64),
            )
            first_row += len(typed)

    return Grid(None, [(0, names)], chunks)


def _column_text(column: pl.Series) -> pl.Series:
    if column.dtype.is_float() or column.dtype.is_decimal():
        return column.cast(pl.String).str.replace(r"\.0+$", "") + EXACT
    if isinstance(column.dtype, pl.Datetime):
        return column.dt.to_string("%Y-%m-%d %H:%M:%S" + ("%:z" if column.dtype.time_zone else ""))
    if column.dtype.is_nested() or column.dtype in (pl.Duration, pl.Binary):
        return pl.Series(
            column.name, [_text(value) or None for value in column.to_list()], pl.String
        )
    return column.cast(pl.String)


def _text(value: object, shown_as: str | None = None) -> str:
    """
    >>> _text(10407.0, "000000"), _text(dt.timedelta(hours=25, minutes=10)), _text(True)
    ('010407', '25:10:00', 'True')
    """
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if isinstance(value, int | float):
        if shown_as and set(shown_as) == {"0"} and value == int(value) and len(shown_as) > 1:
            return f"{int(value):0{len(shown_as)}d}"  # a code that its format pads with zeros
        return f"{value:.15g}{EXACT}"
    if isinstance(value, dt.datetime) and value.year <= 1900:  # Excel's way to pass 24:00
        value = value - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    if isinstance(value, dt.datetime):
        return f"{value + dt.timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    return str(value)


def _limited(rows: Iterable[list[str]]) -> list[list[str]]:
    kept, count = [], 0
    for number, cells in enumerate(rows, 1):
        count += len(cells)
        while cells and not cells[-1]:
            cells.pop()
        limits.check_width(len(cells), number)
        if max(map(len, cells), default=0) > limits.MOST_CELL_CHARACTERS:
            raise limits.too_long(number)
        if count > limits.MOST_SHEET_CELLS:
            message = Message(
                "The sheet has more cells than the limit of {most:,.0f}. Save it as CSV.",
                most=limits.MOST_SHEET_CELLS,
            )
            raise UnreadableError(message, number)
        kept.append(cells)
    return kept


def _put(rows: list[list[str]], row: int, column: int, text: str) -> None:
    if row <= len(rows) and column <= limits.MOST_COLUMNS:
        cells = rows[row - 1]
        cells += [""] * (column - len(cells))
        cells[column - 1] = text


def _grid(sheet: str, rows: list[list[str]], merges: Iterable[Merged], hidden: bool) -> Grid:
    """A name or year merged down over rows holds for each. A merged quantity holds only once."""
    for left, top, _, bottom in merges:
        cells = rows[top - 1] if top <= len(rows) else []
        text = cells[left - 1] if left <= len(cells) else ""
        if not text.endswith(EXACT) or re.fullmatch(r"(19|20)\d\d.", text):
            for row in range(top + 1, min(bottom, len(rows)) + 1):
                if any(rows[row - 1]):
                    _put(rows, row, left, text)
    records: list[Record] = list(enumerate(rows, 1))
    return grid_of(sheet, records, hidden)
