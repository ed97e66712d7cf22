"""Writes rows into the warehouse, through Arrow: one statement for any number of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection

if TYPE_CHECKING:
    import pyarrow as pa


def insert_rows(con: Connection, table: str, rows: Sequence[Row]) -> None:
    """Appends records that all have the same columns."""
    if rows:
        # Commands that only read are spared this import. PyArrow's own way would import pandas.
        import polars as pl

        insert_arrow(con, table, pl.DataFrame(rows, infer_schema_length=None).to_arrow())


def insert_arrow(con: Connection, table: str, arrow_rows: pa.Table, cells: str = "*") -> None:
    # DuckDB finds the argument by its name. A registered table would stay in memory until commit.
    con.execute(f"INSERT INTO {table} BY NAME SELECT {cells} FROM arrow_rows")
