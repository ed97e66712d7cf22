"""Stores one file's rows, and a load's entry in the ledger."""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

from railcap_core.intake.edition import reading_as
from railcap_core.intake.reading import understand_file
from railcap_core.intake.understanding import Outcome
from railcap_core.model.settings import Settings
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.draft import Draft
from railcap_core.warehouse.file_writer import FileWriter
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.load_rules import LoadRules
from railcap_core.warehouse.packing import labels_table, rows_table
from railcap_core.warehouse.problems import store_problems
from railcap_core.warehouse.readings import store_readings
from railcap_core.warehouse.rows import insert_rows


def now() -> datetime:
    """The time in UTC, as the ledger keeps it."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def store_file(con: Connection, path: Path, file: FileVersion, settings: Settings) -> Outcome:
    """Stores the file's rows, warnings and readings; if it has errors, nothing."""
    # In one transaction DuckDB writes large inputs straight to the file, not through its log.
    con.begin()
    with FileWriter(con, file.file_id) as writer, reading_as(file.edition):
        outcome = understand_file(path, file.name, settings, writer.append)
        if not outcome.errors:
            writer.finish()
    if outcome.errors:
        con.rollback()
        return outcome
    store_problems(con, outcome.problems, file_id=file.file_id)
    store_readings(con, file.file_id, outcome.readings)
    con.commit()
    return outcome


def file_tables(con: Connection, file_id: int) -> list[str]:
    rows = con.execute("SELECT input_table FROM ledger.file_tables WHERE file_id = ?", [file_id])
    return [name for (name,) in rows.fetchall()]


def discard_file(con: Connection, file_id: int) -> None:
    inputs = [INPUT_TABLES[name] for name in file_tables(con, file_id)]
    tables = {*map(rows_table, inputs), *map(labels_table, inputs)}
    ledger = ("names", "warnings", "file_tables", "readings")
    for table in (*tables, *(f"ledger.{name}" for name in ledger)):
        con.execute(f"DELETE FROM {table} WHERE file_id = {file_id:d}")


def store_load(
    con: Connection,
    load_id: int,
    loaded_at: datetime,
    settings_text: str,
    files: Sequence[FileVersion],
    withdrawn: Collection[str],
    loaded_by: str | None,
) -> None:
    con.execute("INSERT INTO ledger.load_users VALUES (?, ?)", [load_id, loaded_by])
    con.execute(
        "INSERT INTO ledger.loads VALUES (?, ?, ?, ?)",
        [load_id, loaded_at, settings_text, json.dumps(sorted(withdrawn))],
    )
    insert_rows(con, "ledger.files", [asdict(file) for file in files])


def record_load(
    draft: Draft,
    load_id: int,
    settings_text: str,
    files: Sequence[FileVersion],
    withdrawn: Collection[str],
    rules: LoadRules,
) -> None:
    """Enters a new load in the ledger and the journal."""
    loaded_at = now()
    store_load(draft.con, load_id, loaded_at, settings_text, files, withdrawn, draft.user)
    draft.record(
        {
            "kind": "load",
            "load_id": load_id,
            "loaded_at": loaded_at,
            "loaded_by": draft.user,
            "settings": draft.keep_settings(settings_text),
            "files": [asdict(file) for file in files],
            "withdrawn": sorted(withdrawn),
            "rules": vars(rules),
        }
    )
