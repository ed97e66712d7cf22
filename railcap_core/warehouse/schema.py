"""Brings a warehouse to today's format, and makes its tables and views from the declarations."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from railcap_core.common.resources import resource
from railcap_core.model.tables import ALL_RESULT_TABLES, INPUT_TABLES, NETWORK_TABLES
from railcap_core.model.tables.spec import Column, Kind, ResultTable
from railcap_core.warehouse.archive import sha256_of_text
from railcap_core.warehouse.connection import Connection, literal, scalar, stored_format
from railcap_core.warehouse.in_force import PLACE_COLUMNS, latest_load, rows_in_force_sql
from railcap_core.warehouse.load_rules import RULE_TABLES
from railcap_core.warehouse.packing import is_label, joined_view_sql, labels_table, rows_table
from railcap_core.warehouse.stays import LEDGER_TABLES, has_operations

RUN_COLUMNS = (
    Column("month", Kind.MONTH, "The run's month, as its first day."),
    Column("section", Kind.TEXT, "The section."),
    Column("run_id", Kind.INTEGER, "The run; see the view runs."),
)
_RUN_NETWORKS = (
    RUN_COLUMNS[2],
    Column("calculation_id", Kind.INTEGER, "Runs share the results of an unchanged network."),
    Column("fingerprint", Kind.TEXT, "A hash of all that the results were worked out from."),
    Column("results_sha256", Kind.TEXT, "A hash of the results."),
)
_LOAD_USERS = (
    Column("load_id", Kind.INTEGER, "The load."),
    Column("loaded_by", Kind.TEXT, "The web account, or the system's login, that made it."),
)
_READINGS = (
    Column("position", Kind.INTEGER, "Its place among the file's readings."),
    PLACE_COLUMNS[1],
    Column("input_table", Kind.TEXT, "The table that the sheet was taken for."),
    *(
        Column(name, Kind.TEXT, "A JSON list.")
        for name in ("columns", "words", "left_out", "totals")
    ),
)
_COMPARISONS = (
    Column("edition", Kind.INTEGER, "The later reader with which the stored rows were compared."),
    Column("differs", Kind.BOOLEAN, "Whether it would take the file otherwise."),
    Column("refusal", Kind.TEXT, "Why it would refuse the file, as JSON."),
)


def migrate(con: Connection, migrations: Path | None = None) -> None:
    """Applies the migrations that the warehouse lacks, then adds new tables and columns."""
    is_empty = not scalar(con, "SELECT count(*) FROM duckdb_tables() WHERE NOT temporary")
    version = 0 if is_empty else stored_format(con)
    for script in sorted((migrations or resource("sql", "migrations")).glob("*.sql")):
        number = int(script.name.partition("_")[0])
        if number > version:
            con.execute(script.read_text(encoding="utf-8"))
            con.execute(f"DELETE FROM ledger.format; INSERT INTO ledger.format VALUES ({number})")
    present = set(
        con.execute(
            "SELECT schema_name || '.' || table_name, column_name FROM duckdb_columns() "
            "WHERE schema_name IN ('input', 'ledger', 'packed', 'result')"
        ).fetchall()
    )
    statements = [
        statement
        for name, columns in _stored_tables()
        for statement in _table_statements(name, columns, present)
    ]
    if statements:
        statements += [joined_view_sql(table) for table in INPUT_TABLES.values() if table.bulk]
        con.execute(";".join(["BEGIN", *statements, "COMMIT"]))


def create_views(con: Connection) -> None:
    """Brings every view and macro up to the latest load. Most need no change, which is quicker."""
    scripts = {sha256_of_text(script): script for script in _view_scripts(con)}
    present = {sha256 for (sha256,) in con.execute("FROM ledger.view_scripts").fetchall()}
    hashes = ", ".join(f"('{sha256}')" for sha256 in scripts)
    statements = [script for sha256, script in scripts.items() if sha256 not in present]
    statements += [
        "DELETE FROM ledger.view_scripts",
        f"INSERT INTO ledger.view_scripts VALUES {hashes}",
    ]
    con.execute("\n;".join(["BEGIN", *statements, "COMMIT"]))


def _view_scripts(con: Connection) -> Iterator[str]:
    load_id = latest_load(con)
    stored = con.execute("SELECT DISTINCT input_table FROM ledger.file_tables").fetchall()
    for table in INPUT_TABLES.values():
        if not table.internal:
            has_rows = (table.name,) in stored or (table.bulk and has_operations(con, load_id))
            sql = rows_in_force_sql(con, table, load_id if has_rows else 0)
            yield _view(table.name, sql, table.meaning, (*table.columns, *PLACE_COLUMNS))
    for result in ALL_RESULT_TABLES.values():
        yield from _result_views(result)
    for name, meaning, sql in written_views():
        yield _view(name, sql, meaning, ())
    yield resource("sql", "macros.sql").read_text(encoding="utf-8")


def _result_views(result: ResultTable) -> Iterator[str]:
    """Each month's latest run in ``main``, and every run in ``history``."""
    of_network = result.name in NETWORK_TABLES
    ledger, section = ("run_networks", "") if of_network else ("run_sections", ", owners.section")
    cells = "".join(f', cells."{name}"' for name in result.names)
    order = "".join(f', cells."{name}"' for name in result.key)
    select = f"SELECT runs.month{section}{cells}"
    rows = (
        f"FROM ledger.runs AS runs JOIN ledger.{ledger} AS owners USING (run_id) "
        f"JOIN result.{result.name} AS cells USING (calculation_id)"
    )
    latest = "WHERE run_id IN (SELECT max(run_id) FROM ledger.runs GROUP BY month)"
    in_order = f"ORDER BY runs.month, run_id{section}{order}"
    run_id, added = ("", RUN_COLUMNS[:1]) if of_network else (", run_id", RUN_COLUMNS)
    columns = (*added, *result.stored_columns)
    yield _view(
        result.name, f"{select}{run_id} {rows} {latest} {in_order}", result.meaning, columns
    )
    yield _view(f"history.{result.name}", f"{select}, run_id {rows} {in_order}", result.meaning, ())


def written_views() -> list[tuple[str, str, str]]:
    """The name, meaning and query of each view in sql/views."""
    views = []
    for path in sorted(resource("sql", "views").glob("*.sql")):
        sql = path.read_text(encoding="utf-8").strip().rstrip(";")
        views.append((path.stem, sql.splitlines()[0].removeprefix("--").strip(), sql))
    return views


def _stored_tables() -> Iterable[tuple[str, tuple[Column, ...]]]:
    file_id = Column("file_id", Kind.INTEGER, "The file; see the view files.")
    label_id = Column("label_id", Kind.INTEGER, "The row's texts.")
    for table in INPUT_TABLES.values():
        columns = (*table.columns, file_id, *PLACE_COLUMNS[1:3])
        if table.bulk:
            both = (file_id, label_id, PLACE_COLUMNS[2])
            yield rows_table(table), (*(c for c in table.columns if not is_label(c)), *both)
            yield labels_table(table), (*filter(is_label, columns), *both)
        else:
            yield rows_table(table), columns
    calculation_id = Column("calculation_id", Kind.INTEGER, "See run_sections and run_networks.")
    yield "ledger.run_networks", _RUN_NETWORKS
    yield from (LEDGER_TABLES | RULE_TABLES).items()
    yield "ledger.load_users", _LOAD_USERS
    yield "ledger.sound_sections", (Column("fingerprint", Kind.TEXT, "Of its checked rows."),)
    yield "ledger.readings", (file_id, *_READINGS)
    yield "ledger.comparisons", (file_id, *_COMPARISONS)
    for result in ALL_RESULT_TABLES.values():
        yield f"result.{result.name}", (calculation_id, *result.stored_columns)


def _table_statements(
    name: str, columns: tuple[Column, ...], present: set[tuple[str, str]]
) -> list[str]:
    new = [column for column in columns if (name, column.name) not in present]
    definitions = [f'"{column.name}" {column.kind.sql_type}' for column in new]
    if len(new) < len(columns):
        return [f"ALTER TABLE {name} ADD COLUMN {each}" for each in definitions]
    if name.startswith("packed."):
        definitions = [each + _compression(c) for each, c in zip(definitions, new, strict=True)]
    return [f"CREATE TABLE {name} ({', '.join(definitions)})"]


def _compression(column: Column) -> str:
    """Left to choose, DuckDB tries every method on every row group, which slows a large load."""
    if column.kind is Kind.CODE:
        return " USING COMPRESSION fsst"
    return " USING COMPRESSION rle" if column.name in ("file_id", "wagons") else ""


def _view(name: str, sql: str, meaning: str, columns: Iterable[Column]) -> str:
    comments = (
        f'COMMENT ON COLUMN {name}."{column.name}" IS '
        + literal(f"{column.meaning} [{column.unit}]" if column.unit else column.meaning)
        for column in columns
    )
    view = f"CREATE OR REPLACE VIEW {name} AS\n{sql}"
    return "\n;".join([view, f"COMMENT ON VIEW {name} IS {literal(meaning)}", *comments])
