"""What a load decided beyond its list of files. The journal keeps it, so a replay decides nothing.

A load of the first release has none of it: all rows of a file share one precedence there, and a
wagon's destination is part of its key.
"""

from dataclasses import dataclass, field
from typing import Any

import duckdb

from railcap_core.model.tables.spec import Column, InputTable, Kind
from railcap_core.warehouse.connection import Connection, literal, scalar
from railcap_core.warehouse.rows import insert_rows

_LOAD = Column("load_id", Kind.INTEGER, "The load.")
RULE_TABLES = {
    "ledger.loads_by_wagon": (_LOAD,),
    "ledger.kept_rows": (
        _LOAD,
        Column("file_id", Kind.INTEGER, "The file that holds the rows."),
        Column("file_precedence", Kind.INTEGER, "That of the version, which its copies share."),
        Column("input_table", Kind.TEXT, "The rows' table."),
        Column("row_key", Kind.TEXT, "Their key, as written."),
        Column("precedence", Kind.INTEGER, "The earlier precedence that they keep."),
    ),
}


@dataclass(frozen=True)
class LoadRules:
    """``by_wagon``: a number, yard and moment name one wagon, whatever its destination.

    ``kept`` has the rows that new versions left unchanged, and ``lost`` those that they dropped.
    """

    by_wagon: bool = False
    kept: list[dict[str, Any]] = field(default_factory=list)
    lost: list[dict[str, Any]] = field(default_factory=list)


def store_rules(con: Connection, load_id: int, rules: LoadRules) -> None:
    for table in RULE_TABLES:
        con.execute(f"DELETE FROM {table} WHERE load_id = {load_id:d}")
    insert_rows(con, "ledger.loads_by_wagon", [{"load_id": load_id}] * rules.by_wagon)
    rows = [
        {"load_id": load_id, "row_key": key, **{k: v for k, v in group.items() if k != "keys"}}
        for group in rules.kept
        for key in group["keys"]
    ]
    insert_rows(con, "ledger.kept_rows", rows)


def is_by_wagon(con: Connection, load_id: int) -> bool:
    return _has_rows(con, f"ledger.loads_by_wagon WHERE load_id = {load_id:d}")


def has_kept_rows(con: Connection, table: InputTable) -> bool:
    return _has_rows(con, f"ledger.kept_rows WHERE input_table = {literal(table.name)}")


def _has_rows(con: Connection, rows: str) -> bool:
    try:
        return bool(scalar(con, f"SELECT count(*) FROM {rows}"))
    except duckdb.CatalogException:  # only an earlier release has written to this warehouse
        return False


def identity(table: InputTable) -> tuple[str, ...]:
    """The columns by which a row is found again in another version of its file."""
    if table.bulk:  # names are left out: two spellings of one group must stay together
        kinds = (Kind.TIMESTAMP, Kind.CODE)
        return tuple(name for name in table.key if table.by_name[name].kind in kinds)
    return table.full_key


def row_key_sql(table: InputTable) -> str:
    """A text that later releases and other versions of DuckDB make alike. Blanks add nothing."""
    cells = (f"""'{name}=' || stored."{name}"::VARCHAR""" for name in sorted(identity(table)))
    return f"concat_ws(chr(31), {', '.join(cells)})"
