"""The SQL that gives an input table's rows as they stood after a load.

Rows are stored as written and never changed. These queries put their names into one spelling
and let a later load supersede an earlier row with the same key.
"""

from datetime import date

from railcap_core.common.months import add_months
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import Column, InputTable, Kind
from railcap_core.warehouse.connection import Connection, literal, scalar
from railcap_core.warehouse.load_rules import has_kept_rows, is_by_wagon, row_key_sql
from railcap_core.warehouse.stays import has_operations, with_stays_sql

PLACE_COLUMNS = (
    Column("source_file", Kind.TEXT, "The file that the row came from."),
    Column("source_sheet", Kind.TEXT, "Its sheet, in a workbook."),
    Column("source_row", Kind.INTEGER, "Its row, counted from 1."),
    Column("precedence", Kind.INTEGER, "The load that brought the row."),
)
# Traffic that is dated further than this after the day of its load is taken for a slip.
MOST_DAYS_AHEAD = 31
# A numbered wagon that was redirected is still one wagon.
_ONE_WAGON = (
    "station, arrived_at, wagon, CASE WHEN wagon IS NULL THEN section END, "
    "CASE WHEN wagon IS NULL THEN destination END"
)


def latest_load(con: Connection) -> int:
    """0 where nothing was ever loaded."""
    return int(scalar(con, "SELECT coalesce(max(load_id), 0) FROM ledger.loads"))


def latest_month(con: Connection) -> date:
    """The last month with statistics, else flows, else wagons, else the month that has just ended.

    A row from the future does not count.
    """
    # A warehouse of an earlier release has no table of flows.
    flows = scalar(con, "SELECT count(*) FROM ledger.file_tables WHERE input_table = 'od_flows'")
    for name in ("freight_stats", *(["od_flows"] if flows else []), "wagon_flows"):
        table = INPUT_TABLES[name]
        rows = rows_with_load_day_sql(con, table, latest_load(con))
        if latest := scalar(con, f"SELECT max({table.dated_by}) FROM ({rows}) WHERE NOT is_future"):
            return date(latest.year, latest.month, 1)
    return add_months(date.today(), -1)


def key_sql(table: InputTable) -> str:
    names = [f'"{name}"' for name in table.full_key]
    if table.name == "stretches":
        names[1:3] = ["least(from_station, to_station)", "greatest(from_station, to_station)"]
    return ", ".join(names)


def all_rows_sql(con: Connection, table: InputTable, load_id: int) -> str:
    """The rows of the files in force, superseded ones too, with ``file_id``."""
    respelt = _respelt_columns(con, table, load_id) if load_id else set()
    section = "stored.section" if "section" in table.by_name else "NULL"
    cells, joins = [], []
    for name in table.by_name:
        if name not in respelt:
            cells.append(f'stored."{name}"')
            continue
        cells.append(f'coalesce("{name}_as".name, stored."{name}") AS "{name}"')
        joins.append(
            f"LEFT JOIN (SELECT * FROM ledger.spellings WHERE load_id = {load_id:d} "
            f"AND input_table = {literal(table.name)} AND input_column = {literal(name)}) "
            f'AS "{name}_as" ON "{name}_as".written = stored."{name}" '
            f'AND "{name}_as".section IS NOT DISTINCT FROM {section}'
        )
    precedence = "files.precedence"
    if load_id and has_kept_rows(con, table):
        precedence = "coalesce(kept.precedence, files.precedence)"
        joins.append(
            f"LEFT JOIN (FROM ledger.kept_rows WHERE input_table = {literal(table.name)}) AS kept "
            "ON kept.file_id = stored.file_id AND kept.file_precedence = files.precedence "
            f"AND kept.row_key = {row_key_sql(table)}"
        )
    return (
        f"SELECT {', '.join(cells)}, files.name AS source_file, stored.source_sheet, "
        f"stored.source_row, {precedence} AS precedence, stored.file_id "
        f"FROM input.{table.name} AS stored JOIN ledger.in_force AS files "
        f"ON files.file_id = stored.file_id AND files.load_id = {load_id:d} {' '.join(joins)}"
    )


def _respelt_columns(con: Connection, table: InputTable, load_id: int) -> set[str]:
    rows = con.execute(
        "SELECT input_column FROM ledger.spellings "
        f"WHERE load_id = {load_id:d} AND input_table = {literal(table.name)}"
    )
    return {column for (column,) in rows.fetchall()}


def rows_in_force_sql(con: Connection, table: InputTable, load_id: int) -> str:
    """The rows that count: of each key, those that were brought last."""
    rows = f"SELECT * EXCLUDE (file_id) FROM ({all_rows_sql(con, table, load_id)})"
    contested = ", ".join(map(str, contested_files(con, table, load_id)))
    if contested:
        key, by_name = key_sql(table), "source_file"
        if table.name == "wagon_flows" and is_by_wagon(con, load_id):
            key, by_name = _ONE_WAGON, "source_file DESC"
        rows = (
            f"{rows} WHERE file_id NOT IN ({contested}) UNION ALL "
            f"({rows} WHERE file_id IN ({contested}) QUALIFY rank() OVER "
            f"(PARTITION BY {key} ORDER BY precedence DESC, {by_name}, file_id) = 1)"
        )
    if table.name == "freight_stats":
        same_key = " AND ".join(
            f"overlapped.{name} IS NOT DISTINCT FROM stats.{name}" for name in table.key
        )
        rows = (
            f"SELECT * FROM ({rows}) AS stats WHERE NOT EXISTS (SELECT 1 FROM ledger.overlapped "
            f"AS overlapped WHERE overlapped.load_id = {load_id:d} AND {same_key})"
        )
    if table.name == "wagon_flows" and has_operations(con, load_id):
        rows = with_stays_sql(rows, load_id)
    return rows


def rows_with_load_day_sql(con: Connection, table: InputTable, load_id: int) -> str:
    """The rows in force, with the ``load_day`` that brought each and whether it then ``is_future``.

    That day is the ledger's, so the answer is the same whenever it is asked.
    """
    return (
        f"SELECT *, {table.dated_by}::DATE > load_day + {MOST_DAYS_AHEAD} AS is_future "
        f"FROM ({rows_in_force_sql(con, table, load_id)}) JOIN (SELECT load_id AS precedence, "
        "loaded_at::DATE AS load_day FROM ledger.loads) USING (precedence)"
    )


def contested_files(con: Connection, table: InputTable, load_id: int) -> list[int]:
    """Files that may share a key with another. The rest need no comparing, which is slow."""
    if table.internal or not load_id:
        return []
    spans = con.execute(
        "SELECT file_id, first_at, last_at FROM ledger.file_tables "
        f"WHERE input_table = {literal(table.name)} ORDER BY file_id"
    ).fetchall()
    if len(spans) < 2:
        return []
    in_force = con.execute(f"SELECT file_id FROM ledger.in_force WHERE load_id = {load_id:d}")
    counted = {file_id for (file_id,) in in_force.fetchall()}
    spans = [span for span in spans if span[0] in counted]
    return [
        file_id
        for file_id, first, last in spans
        if any(
            other != file_id and (not table.bulk or (first <= other_last and other_first <= last))
            for other, other_first, other_last in spans
        )
    ]
