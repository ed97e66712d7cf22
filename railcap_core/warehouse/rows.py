"""Writes rows into the warehouse, through Arrow: one statement for any number of them."""

from collections.abc import Sequence

import pyarrow as pa

from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection


def insert_rows(con: Connection, table: str, rows: Sequence[Row]) -> None:
    """Appends records that all have the same columns."""
    if rows:
        insert_arrow(con, table, pa.Table.from_pylist(list(rows)))


def insert_arrow(con: Connection, table: str, arrow_rows: pa.Table, cells: str = "*") -> None:
    # DuckDB finds the argument by its name. A registered table would stay in memory until commit.
    con.execute(f"INSERT INTO {table} BY NAME SELECT {cells} FROM arrow_rows")
