"""Parquet as a grid. Each cell becomes text that can be read in only one way."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from railcap_core.intake import limits
from railcap_core.intake.formats.workbook import cell_text
from railcap_core.intake.grid import EXACT, Grid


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
