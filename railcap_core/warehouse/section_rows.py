"""Each section's rows of the small input tables. Light enough for ``railcap route``."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from railcap_core.common.months import add_months
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.dispatch import CostRateRow, YardRow
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.spec import InputTable, Row
from railcap_core.warehouse.connection import Connection, fetch, literal
from railcap_core.warehouse.in_force import rows_in_force_sql


def read_section_rows(
    con: Connection,
    load_id: int,
    month: date | None,
    only: Collection[InputTable] | None = None,
    sections: Collection[str] | None = None,
) -> list[SectionInputs]:
    """Each section's rows of the small tables; with no month, those of all dates."""
    shared: dict[str, list[Row]] = {}
    own: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    chosen = (
        "true" if sections is None else f"section IN ({', '.join(map(literal, ['', *sections]))})"
    )
    for table in small_tables(con, load_id):
        if only is not None and table not in only:
            continue
        # A run's inputs leave out which load brought a row: a rebuilt one may number them anew.
        cells = "* EXCLUDE (precedence)" if month else "*"
        is_own = "section" in table.by_name
        rows = fetch(
            con,
            f"SELECT {cells} FROM ({rows_in_force_sql(con, table, load_id)}) "
            f"WHERE {not_after_sql(table, month)} AND {chosen if is_own else 'true'} "
            f"ORDER BY {order_sql(table)}",
        )
        if not is_own:
            shared[table.name] = list(rows)
            continue
        for row in rows:
            own[row["section"]][table.name].append(row)
    # Only yards are priced, so new rates leave every other section as it was calculated.
    unpriced = {name: rows for name, rows in shared.items() if name != CostRateRow.TABLE.name}
    return [
        SectionInputs(
            section,
            month or date.max,
            {**(shared if YardRow.TABLE.name in own[section] else unpriced), **own[section]},
        )
        for section in sorted(own)
    ]


def small_tables(con: Connection, load_id: int) -> list[InputTable]:
    tables = (each for each in tables_in_force(con, load_id) if not (each.bulk or each.internal))
    return [each for each in tables if each is not OdFlowRow.TABLE]


def has_input_columns(con: Connection) -> bool:
    """Whether the warehouse has every column that ``read_section_rows`` asks for."""
    stored = con.execute(
        "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'input'"
    ).fetchall()
    tables = (table for table in INPUT_TABLES.values() if not table.bulk and not table.internal)
    return {(table.name, name) for table in tables for name in table.by_name} <= set(stored)


def tables_in_force(con: Connection, load_id: int) -> list[InputTable]:
    rows = con.execute(
        "SELECT DISTINCT input_table FROM ledger.file_tables JOIN ledger.in_force USING (file_id) "
        f"WHERE load_id = {load_id:d}"
    ).fetchall()
    return [table for name, table in INPUT_TABLES.items() if (name,) in rows]


def not_after_sql(table: InputTable, month: date | None) -> str:
    if month is None or table.date_column is None:
        return "true"
    return f"coalesce(\"{table.date_column}\" < DATE '{add_months(month, 1)}', true)"


def order_sql(table: InputTable) -> str:
    """The key, then the other cells: nothing that follows may depend on the order in a file."""
    others = [name for name in table.by_name if name not in table.full_key]
    names = [*table.full_key, *others, "source_file", "source_sheet", "source_row"]
    return ", ".join(f'"{name}" NULLS FIRST' for name in names)
