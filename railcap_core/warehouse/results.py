"""Stores and reads the results of calculations: each section's, and the network's."""

from collections.abc import Collection, Iterable, Mapping

from railcap_core.common.messages import Message
from railcap_core.model.results import ResultCells, Results, StoredResults
from railcap_core.model.tables import ALL_RESULT_TABLES, NETWORK_TABLES, RESULT_TABLES
from railcap_core.model.tables.rows import ResultRow
from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection, fetch, literal
from railcap_core.warehouse.rows import insert_arrow
from railcap_core.warehouse.runs import Run

# Stands for the network where results are listed by section. No section has a blank name.
NETWORK = ""


def owner_name(owner: str) -> str | Message:
    """A section's name, or the word for ``NETWORK``."""
    return Message("The network") if owner == NETWORK else owner


def store_results(con: Connection, by_calculation_id: Mapping[int, ResultCells]) -> None:
    import polars as pl  # slow, and reading does without it

    types = {
        "VARCHAR": pl.String,
        "BIGINT": pl.Int64,
        "DOUBLE": pl.Float64,
        "BOOLEAN": pl.Boolean,
        "DATE": pl.Date,
        "TIMESTAMP": pl.Datetime,
    }
    for name, table in ALL_RESULT_TABLES.items():
        owners = [key for key, results in by_calculation_id.items() for _ in results.get(name, ())]
        if not owners:
            continue
        rows = (row for results in by_calculation_id.values() for row in results.get(name, ()))
        columns = zip(table.stored_columns, zip(*rows, strict=True), strict=True)
        cells = [pl.Series(each.name, own, types[each.kind.sql_type]) for each, own in columns]
        insert_arrow(
            con,
            f"result.{name}",
            pl.DataFrame([*cells, pl.Series("calculation_id", owners)]).to_arrow(),
        )


def read_results(
    con: Connection,
    run: Run,
    sections: Collection[str] | None = None,
    tables: Iterable[type[ResultRow]] | None = None,
) -> dict[str, Results]:
    """A run's results by section, each table in the order of its key."""
    return read_calculations(con, _section_calculations(con, run, sections), tables)


def read_calculations(
    con: Connection, sections: Mapping[int, str], tables: Iterable[type[ResultRow]] | None = None
) -> dict[str, Results]:
    """The same for sections that are given by their calculation_id."""
    names = RESULT_TABLES.keys() if tables is None else [each.TABLE.name for each in tables]
    return {name: Results.from_stored(rows) for name, rows in _read(con, sections, names).items()}


def read_network(con: Connection, run: Run) -> Results:
    """A run's results that span sections."""
    return Results.from_stored(_read_network(con, run).get(NETWORK, {}))


def read_todays_loads_mt(
    con: Connection, run: Run, scenario: str
) -> dict[tuple[str, str, int], float]:
    """The capacity that today's routed flows take, by section, direction and position."""
    if "network_loads" not in stored_tables(con, "result"):
        return {}
    rows = con.execute(
        "SELECT section, direction, position, routed_mt + empties_mt "
        "FROM result.network_loads JOIN ledger.run_networks USING (calculation_id) "
        f"WHERE run_id = {run.run_id:d} AND scenario = {literal(scenario)} AND forecast IS NULL"
    ).fetchall()
    return {(section, way, position): net_mt for section, way, position, net_mt in rows}


def read_stored_results(con: Connection, run: Run) -> dict[str, StoredResults]:
    """Every cell of a run as it is stored, by section, and the network's under ``NETWORK``."""
    return _read(con, _section_calculations(con, run), RESULT_TABLES) | _read_network(con, run)


def section_names(con: Connection, run: Run) -> list[str]:
    return sorted(_section_calculations(con, run).values())


def stored_tables(con: Connection, schema: str) -> set[str]:
    """A warehouse that an earlier release published may lack newer tables."""
    rows = fetch(
        con, f"SELECT table_name FROM duckdb_tables() WHERE schema_name = {literal(schema)}"
    )
    return {row["table_name"] for row in rows}


def _section_calculations(
    con: Connection, run: Run, sections: Collection[str] | None = None
) -> dict[int, str]:
    rows = fetch(con, f"FROM ledger.run_sections WHERE run_id = {run.run_id:d} ORDER BY section")
    return {
        row["calculation_id"]: row["section"]
        for row in rows
        if sections is None or row["section"] in sections
    }


def _read_network(con: Connection, run: Run) -> dict[str, StoredResults]:
    if "run_networks" not in stored_tables(con, "ledger"):
        return {}
    rows = fetch(con, "FROM ledger.run_networks WHERE run_id = ?", [run.run_id])
    return _read(con, {row["calculation_id"]: NETWORK for row in rows}, NETWORK_TABLES)


def _read(
    con: Connection, owners: Mapping[int, str], names: Collection[str]
) -> dict[str, StoredResults]:
    found: dict[str, dict[str, list[Row]]] = {
        owner: {name: [] for name in names} for owner in owners.values()
    }
    for name in sorted(stored_tables(con, "result").intersection(names)):
        table = ALL_RESULT_TABLES[name]
        order = "".join(f'"{column}", ' for column in table.key)
        blank = dict.fromkeys(table.names)  # for the columns that an earlier release lacked
        for row in fetch(
            con,
            f"SELECT * FROM result.{name} "
            f"WHERE calculation_id IN ({', '.join(map(str, [0, *owners]))}) ORDER BY {order}rowid",
        ):
            found[owners[row.pop("calculation_id")]][name].append(blank | row)
    return dict(found)
