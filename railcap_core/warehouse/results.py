"""Stores and reads the results of calculations."""

from collections.abc import Collection, Mapping

import pyarrow as pa

from railcap_core.model.results import Results, StoredResults
from railcap_core.model.tables import RESULT_TABLES
from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.rows import insert_arrow
from railcap_core.warehouse.runs import Run

_ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "BIGINT": pa.int64(),
    "DOUBLE": pa.float64(),
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "TIMESTAMP": pa.timestamp("us"),
}


def store_results(con: Connection, by_calculation_id: Mapping[int, StoredResults]) -> None:
    for name, table in RESULT_TABLES.items():
        owners = [key for key, results in by_calculation_id.items() for _ in results[name]]
        if not owners:
            continue
        schema = pa.schema((c.name, _ARROW_TYPES[c.kind.sql_type]) for c in table.stored_columns)
        rows = [row for results in by_calculation_id.values() for row in results[name]]
        cells = pa.Table.from_pylist(rows, schema).append_column("calculation_id", pa.array(owners))
        insert_arrow(con, f"result.{name}", cells)


def read_results(
    con: Connection, run: Run, sections: Collection[str] | None = None
) -> dict[str, Results]:
    """A run's results by section, each table in the order of its key."""
    stored = read_stored_results(con, run, sections)
    return {section: Results.from_stored(tables) for section, tables in stored.items()}


def read_stored_results(
    con: Connection, run: Run, sections: Collection[str] | None = None
) -> dict[str, dict[str, list[Row]]]:
    """The same, with every cell as it is stored."""
    owners = {
        row["calculation_id"]: row["section"]
        for row in fetch(
            con, "SELECT * FROM ledger.run_sections WHERE run_id = ? ORDER BY section", [run.run_id]
        )
        if sections is None or row["section"] in sections
    }
    found: dict[str, dict[str, list[Row]]] = {
        section: {name: [] for name in RESULT_TABLES} for section in owners.values()
    }
    # A warehouse that an earlier release published may lack newer tables and columns.
    stored = con.execute("SELECT table_name FROM duckdb_tables() WHERE schema_name = 'result'")
    for name in sorted(RESULT_TABLES.keys() & {row[0] for row in stored.fetchall()}):
        table = RESULT_TABLES[name]
        order = "".join(f'"{column}", ' for column in table.key)
        blank = dict.fromkeys(table.names)
        for row in fetch(
            con,
            f"SELECT * FROM result.{name} "
            f"WHERE calculation_id IN ({', '.join(map(str, [0, *owners]))}) ORDER BY {order}rowid",
        ):
            found[owners[row.pop("calculation_id")]][name].append(blank | row)
    return found


def section_names(con: Connection, run: Run) -> list[str]:
    rows = fetch(con, "SELECT section FROM ledger.run_sections WHERE run_id = ?", [run.run_id])
    return sorted(row["section"] for row in rows)
