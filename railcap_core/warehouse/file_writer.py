"""Appends a file's rows chunk by chunk, and notes its names and time spans for the checks."""

from concurrent.futures import Future, ThreadPoolExecutor

import polars as pl
import pyarrow as pa

from railcap_core.model.tables.spec import InputTable, Kind
from railcap_core.warehouse.connection import Connection, literal
from railcap_core.warehouse.packing import Labels, labels_table, rows_table
from railcap_core.warehouse.rows import insert_arrow

NAME_KINDS = (Kind.SECTION, Kind.STATION, Kind.SCENARIO)
# DuckDB's. It compresses whole row groups as they come, and others again at the checkpoint.
_ROW_GROUP = 122_880


class FileWriter:
    """One chunk is inserted while the next is read, so leave the connection alone until exit."""

    def __init__(self, con: Connection, file_id: int) -> None:
        self._con, self._file_id = con, file_id
        self._tables: dict[str, InputTable] = {}
        self._labels: dict[tuple[str, str | None], Labels] = {}
        self._held: tuple[str, pl.DataFrame] | None = None
        self._thread = ThreadPoolExecutor(1)
        self._inserting: Future[None] | None = None

    def __enter__(self) -> "FileWriter":
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown()

    def append(self, table: InputTable, sheet: str | None, rows: pl.DataFrame) -> None:
        """A sheet's chunks must come together, and have the same columns."""
        if not rows.is_empty():
            self._wait()
            self._inserting = self._thread.submit(self._append, table, sheet, rows)

    def _append(self, table: InputTable, sheet: str | None, rows: pl.DataFrame) -> None:
        self._tables[table.name] = table
        if table.bulk:
            if (table.name, sheet) not in self._labels:
                taken = sum(len(each.found) for each in self._labels.values())
                self._labels[table.name, sheet] = Labels(table, rows, taken)
            rows = self._labels[table.name, sheet].packed(rows)
        else:
            rows = _in_sheet(rows, sheet)
        target = rows_table(table)
        if self._held and (self._held[0], self._held[1].schema) == (target, rows.schema):
            rows = pl.concat([self._held[1], rows])
        elif self._held:
            self._insert(*self._held)
        whole = len(rows) - len(rows) % _ROW_GROUP
        self._insert(target, rows[:whole])
        self._held = target, rows[whole:]

    def finish(self) -> None:
        self._wait()
        if self._held:
            self._insert(*self._held)
        for (name, sheet), labels in self._labels.items():
            self._insert(labels_table(self._tables[name]), _in_sheet(labels.found, sheet))
        for table in self._tables.values():
            self._note(table)

    def _insert(self, target: str, rows: pl.DataFrame) -> None:
        if rows.is_empty():
            return
        arrow = rows.rechunk().to_arrow(compat_level=pl.CompatLevel.newest())
        arrow = pa.Table.from_batches(arrow.to_batches(_ROW_GROUP))
        insert_arrow(self._con, target, arrow, f"*, {self._file_id:d} AS file_id")

    def _wait(self) -> None:
        if self._inserting:
            self._inserting.result()

    def _note(self, table: InputTable) -> None:
        of_file = f"WHERE file_id = {self._file_id:d}"
        key = f"{self._file_id:d} AS file_id, {literal(table.name)} AS input_table"
        at = table.dated_by if table.bulk else "NULL"
        self._con.execute(
            f"INSERT INTO ledger.file_tables BY NAME SELECT {key}, count(*) AS rows, "
            f"min({at}) AS first_at, max({at}) AS last_at FROM {rows_table(table)} {of_file}"
        )
        names = ", ".join(f'"{each.name}"' for each in table.columns if each.kind in NAME_KINDS)
        if not names:
            return
        section = "section" if "section" in table.by_name else "NULL"
        self._con.execute(
            f"INSERT INTO ledger.names BY NAME SELECT {key}, source_sheet, owner AS section, "
            "input_column, written, min(source_row) AS source_row FROM "
            f"(SELECT source_sheet, source_row, {names}, {section} AS owner "
            f"FROM {labels_table(table)} {of_file}) "
            f"UNPIVOT (written FOR input_column IN ({names})) GROUP BY ALL"
        )


def _in_sheet(rows: pl.DataFrame, sheet: str | None) -> pl.DataFrame:
    return rows.with_columns(source_sheet=pl.lit(sheet, pl.String))
