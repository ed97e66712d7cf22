"""xls and Parquet as grids. Each cell becomes text that can be read in only one way."""

import datetime as dt
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from railcap_core.intake import limits
from railcap_core.intake.formats.workbook import cell_text, limited, sheet_grid
from railcap_core.intake.grid import EXACT, LAID_OUT_ROWS, Grid


def xls_grids(path: Path) -> list[Grid]:
    import xlrd

    book = xlrd.open_workbook(path, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        shown_as = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value < 10:
            return cell_text(dt.timedelta(days=cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return cell_text(cell.value, shown_as)

    return [
        sheet_grid(
            sheet.name,
            limited([text(cell) for cell in row] for row in sheet.get_rows()),
            [(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells],
            bool(sheet.visibility),
            {
                (number, index): steps
                for number, row in zip(range(1, LAID_OUT_ROWS + 1), sheet.get_rows(), strict=False)
                for index, cell in enumerate(row)
                if cell.ctype == xlrd.XL_CELL_TEXT
                and (steps := book.xf_list[cell.xf_index].alignment.indent_level)
            },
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
            column.name, [cell_text(value) or None for value in column.to_list()], pl.String
        )
    return column.cast(pl.String)
