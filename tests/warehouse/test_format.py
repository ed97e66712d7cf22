import shutil
import struct

import duckdb

from railcap_core.common.resources import resource
from railcap_core.warehouse.connection import FORMAT_VERSION, connect
from railcap_core.warehouse.schema import migrate
from tests.support import carried_mt, query, run


def test_the_format_version_is_that_of_the_last_migration(published):
    last = max(resource("sql", "migrations").glob("*.sql")).name
    assert int(last[:4]) == FORMAT_VERSION
    assert query(published, "FROM ledger.format") == [{"version": FORMAT_VERSION}]


def test_the_file_has_the_storage_version_of_duckdb_1_0(published):
    run(published, month="2026-01")
    header = (published / "railcap.duckdb").read_bytes()[8:20]
    assert struct.unpack("<4sQ", header) == (b"DUCK", 64)


def test_no_table_has_a_list_column_which_duckdb_1_0_cannot_read(published):
    types = query(
        published,
        "SELECT data_type FROM duckdb_columns() "
        "SEMI JOIN duckdb_tables() USING (database_name, schema_name, table_name)",
    )
    assert len(types) > 300
    assert [row for row in types if row["data_type"].endswith("]")] == []


def test_a_new_migration_runs_once_and_keeps_the_rows(published, tmp_path):
    scripts = shutil.copytree(resource("sql", "migrations"), tmp_path / "migrations")
    (scripts / f"{FORMAT_VERSION + 1:04d}_note.sql").write_text(
        "ALTER TABLE ledger.loads ADD COLUMN note VARCHAR DEFAULT 'migrated'"
    )
    with connect(published / "railcap.duckdb", read_only=False) as con:
        migrate(con, scripts)
    assert query(published, "SELECT note FROM ledger.loads") == [{"note": "migrated"}]
    assert query(published, "FROM ledger.format") == [{"version": FORMAT_VERSION + 1}]
    assert carried_mt(published) == 8.1


def test_tables_and_columns_declared_later_are_added(published):
    with duckdb.connect(str(published / "railcap.duckdb")) as connection:
        connection.execute("DROP TABLE result.notes; ALTER TABLE input.stations DROP tracks")
    run(published, month="2026-01")
    assert {row["tracks"] for row in query(published, "FROM stations")} == {None}
    assert carried_mt(published) == 8.1


def test_every_column_of_a_declared_view_says_what_it_means(published):
    rows = query(
        published,
        "SELECT table_name, column_name, comment FROM duckdb_columns() WHERE schema_name = 'main' "
        "AND table_name IN (SELECT table_name FROM duckdb_tables() WHERE schema_name <> 'ledger')",
    )
    assert len(rows) > 300
    assert [row for row in rows if not row["comment"]] == []
