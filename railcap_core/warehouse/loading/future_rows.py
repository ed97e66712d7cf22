"""Names the rows that tell of traffic which had not yet happened when they were loaded."""

from collections.abc import Iterator

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.warehouse.connection import Connection, fetch, scalar
from railcap_core.warehouse.in_force import MOST_DAYS_AHEAD, rows_with_load_day_sql

FUTURE_ROWS = Message(
    "{table} has traffic of {month}, which was still to come when it was loaded on {day}. "
    "Check the date. Such rows do not make {month} the default or the scheduled month."
)
_HAPPENED = ("freight_stats", "wagon_flows", "od_flows")
_MOST_LISTED = 20


def future_row_warnings(con: Connection, load_id: int) -> Iterator[Problem]:
    """One for each file and month, at its first such row. The load must be in the ledger."""
    for table in (INPUT_TABLES[name] for name in _HAPPENED):
        if table.bulk and not _any_file_reached_ahead(con):
            continue
        for row in fetch(
            con,
            f"SELECT strftime({table.dated_by}, '%Y-%m') AS in_month, source_file, "
            "min(load_day) AS day, min({'source_sheet': source_sheet, 'source_row': source_row}) "
            f"AS place FROM ({rows_with_load_day_sql(con, table, load_id)}) WHERE is_future "
            f"GROUP BY ALL ORDER BY in_month DESC, source_file LIMIT {_MOST_LISTED}",
        ):
            message = FUTURE_ROWS.filled(
                table=table.name, month=row["in_month"], day=str(row["day"])
            )
            yield Problem(Place.of({**row, **row["place"]}), message, "warning")


def _any_file_reached_ahead(con: Connection) -> bool:
    """Saves reading millions of wagon rows."""
    return bool(
        scalar(
            con,
            "SELECT count(*) FROM ledger.file_tables JOIN ledger.files USING (file_id) "
            "JOIN ledger.loads ON loads.load_id = files.precedence "
            f"WHERE last_at::DATE > loaded_at::DATE + {MOST_DAYS_AHEAD}",
        )
    )
