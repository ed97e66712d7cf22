"""Stores how each file was understood, and reads that back."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from railcap_core.common.messages import Message
from railcap_core.intake.understanding import ColumnReading, Reading
from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection, fetch, scalar
from railcap_core.warehouse.rows import insert_rows

_SENTENCES = ("words", "left_out", "totals")


def store_readings(con: Connection, file_id: int, readings: Sequence[Reading]) -> None:
    rows = [
        {
            "file_id": file_id,
            "position": position,
            "source_sheet": each.sheet,
            "input_table": each.table,
            "columns": json.dumps([asdict(column) for column in each.columns], ensure_ascii=False),
            **{
                name: json.dumps([text.to_json() for text in getattr(each, name)])
                for name in _SENTENCES
            },
        }
        for position, each in enumerate(readings)
    ]
    insert_rows(con, "ledger.readings", rows)


def read_readings(con: Connection, file_id: int) -> list[Reading]:
    rows = fetch(con, "FROM ledger.readings WHERE file_id = ? ORDER BY position", [file_id])
    return [_reading(row) for row in rows]


def readings_in_force(con: Connection, load_id: int) -> dict[str, list[Reading]]:
    """By the name under which each file's rows are cited."""
    if not scalar(con, "SELECT count(*) FROM duckdb_tables() WHERE table_name = 'readings'"):
        return {}  # only an earlier release has written to this warehouse
    found: dict[str, list[Reading]] = {}
    for row in fetch(
        con,
        "FROM ledger.readings JOIN ledger.in_force USING (file_id) WHERE load_id = ? "
        "ORDER BY name, file_id, position",
        [load_id],
    ):
        found.setdefault(row["name"], []).append(_reading(row))
    return found


def _reading(row: Row) -> Reading:
    return Reading(
        row["source_sheet"],
        row["input_table"],
        tuple(ColumnReading(**each) for each in json.loads(row["columns"])),
        *(tuple(map(Message.from_json, json.loads(row[name]))) for name in _SENTENCES),
    )
