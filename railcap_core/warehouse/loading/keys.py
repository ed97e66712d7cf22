"""Compares keys: twice in a file, or in two files that disagree."""

from collections.abc import Collection, Iterator

import numpy as np
import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message, joined, labelled
from railcap_core.model.tables.spec import InputTable, Kind, Row
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.file_writer import NAME_KINDS
from railcap_core.warehouse.in_force import all_rows_sql, contested_files, key_sql
from railcap_core.warehouse.load_rules import is_by_wagon
from railcap_core.warehouse.packing import rows_table

_MOST_LISTED = 50
_PLACE = "{'source_file': source_file, 'source_sheet': source_sheet, 'source_row': source_row}"


def check_keys(
    con: Connection, table: InputTable, load_id: int, new_files: Collection[int]
) -> Iterator[Problem]:
    rows = all_rows_sql(con, table, load_id)
    contested = contested_files(con, table, load_id)
    if table.bulk:  # earlier loads have been checked, and are too large to check again
        contested = [file_id for file_id in contested if file_id in new_files]
        suspects = f"{rows} WHERE {_suspects(con, table, new_files)}"
        yield from _twice_in_file(con, table, suspects)
        if table.name == "wagon_flows" and is_by_wagon(con, load_id):
            yield from _bound_two_ways(con, suspects)
    else:
        yield from _twice_in_file(con, table, rows)
    if contested:
        yield from _files_disagree(con, table, f"{rows} WHERE {_among(contested)}")


def _among(file_ids: Collection[int]) -> str:
    return f"stored.file_id IN ({', '.join(map(str, [0, *file_ids]))})"


def _suspects(con: Connection, table: InputTable, new_files: Collection[int]) -> str:
    """Narrows millions of rows to the few that may repeat, by sorting hashes of part of the key.

    Rows without their number are groups, and two like groups may well arrive together.
    """
    columns = [table.by_name[name] for name in table.key]
    hashed = f"hash({', '.join(f'stored.{c.name}' for c in columns if c.kind not in NAME_KINDS)})"
    numbered = [f"stored.{c.name} IS NOT NULL" for c in columns if c.kind is Kind.CODE]
    candidates = " AND ".join([_among(new_files), *numbered])
    cursor = con.execute(f"SELECT {hashed} AS h FROM {rows_table(table)} stored WHERE {candidates}")
    hashes = pl.Series(np.asarray(cursor.fetchnumpy()["h"])).sort().to_numpy()
    repeated = hashes[1:][hashes[1:] == hashes[:-1]]
    if not repeated.size:
        return "false"
    con.register("repeated", {"h": repeated})
    return f"{candidates} AND {hashed} IN (SELECT h FROM repeated)"


def _key_cells(table: InputTable) -> str:
    return ", ".join(f'min("{name}") AS "{name}"' for name in table.full_key)


def _key_text(table: InputTable, row: Row) -> Message:
    cells = [
        joined(
            " ", [Message("{column}", table=table.name, column=name), labelled(name, str(value))]
        )
        for name in table.full_key
        if (value := row[name]) is not None
    ]
    return joined(", ", cells or ["—"])


def _twice_in_file(con: Connection, table: InputTable, rows: str) -> Iterator[Problem]:
    for row in fetch(
        con,
        f"SELECT {_key_cells(table)}, list({_PLACE} ORDER BY source_sheet, source_row) AS places "
        f"FROM (SELECT * FROM ({rows}) "
        f"QUALIFY count(*) OVER (PARTITION BY file_id, {key_sql(table)}) > 1) "
        f"GROUP BY file_id, {key_sql(table)} ORDER BY places LIMIT {_MOST_LISTED}",
    ):
        first, second, *_ = map(Place.of, row["places"])
        message = Message(
            "The same key stands twice in {table}: here and at {place} ({key}). Remove or merge "
            "the duplicate.",
            table=table.name,
            place=first.as_message(),
            key=_key_text(table, row),
        )
        yield Problem(second, message)


def _bound_two_ways(con: Connection, rows: str) -> Iterator[Problem]:
    """Within one load, nothing tells which of a wagon's destinations is the later one."""
    for row in fetch(
        con,
        f"SELECT wagon, list({_PLACE} ORDER BY source_file, source_sheet, source_row) AS places "
        f"FROM ({rows}) GROUP BY station, arrived_at, wagon, precedence "
        "HAVING count(DISTINCT (section, destination)) > 1 "
        f"ORDER BY places LIMIT {_MOST_LISTED}",
    ):
        first, *_, last = map(Place.of, row["places"])
        if first.file == last.file:
            message = Message(
                "Wagon {wagon} arrives at the same yard and time here and at {place}, with "
                "another destination. Both rows count, so remove the wrong one.",
                wagon=row["wagon"],
                place=first.as_message(),
            )
        else:
            message = Message(
                "Wagon {wagon} arrives at the same yard and time here and at {place}, with "
                "another destination. The files came together, and only this one's row counts.",
                wagon=row["wagon"],
                place=first.as_message(),
            )
        yield Problem(last, message, "warning")


def _files_disagree(con: Connection, table: InputTable, rows: str) -> Iterator[Problem]:
    others = [name for name in table.by_name if name not in (*table.full_key, "source")]
    cells = ", ".join(f'"{name}"' for name in others)
    keys = ", ".join(f'"{name}"' for name in table.full_key)
    for row in fetch(
        con,
        f"WITH by_file AS (SELECT {keys}, precedence, min({_PLACE}) AS place, "
        f"sum(hash({cells})) AS content FROM ({rows}) GROUP BY {keys}, precedence, file_id) "
        f"SELECT {_key_cells(table)}, list(place ORDER BY place) AS places FROM by_file "
        f"GROUP BY precedence, {key_sql(table)} HAVING min(content) <> max(content) "
        f"ORDER BY places LIMIT {_MOST_LISTED}",
    ):
        places = [Place.of(each) for each in row["places"]]
        for place in places:
            message = Message(
                "This row and {place} give different values for the same key ({key}). Correct one, "
                "or load the earlier file first: a later load supersedes it.",
                place=next(
                    (each for each in places if each.file != place.file), place
                ).as_message(),
                key=_key_text(table, row),
            )
            yield Problem(place, message)
