"""What the loaded inputs still lack for a first report, and what the latest report leaves out."""

from railcap_core.common.messages import Message
from railcap_core.model.first_report import TABLES_LOOKED_AT, Gaps, find_gaps
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.traffic import ForecastRow
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.in_force import latest_load, rows_in_force_sql
from railcap_core.warehouse.section_rows import read_section_rows, tables_in_force

_WITH_ISSUES = (ForecastRow.TABLE, OdFlowRow.TABLE)


def gaps_in(con: Connection, load_id: int) -> Gaps:
    sections = read_section_rows(con, load_id, None, TABLES_LOOKED_AT)
    return find_gaps(sections, has_flows=OdFlowRow.TABLE in tables_in_force(con, load_id))


def later_forecasts(con: Connection) -> list[Message]:
    """Issues that no report has judged. They are no part of a run, or each would revise it."""
    load_id, issues = latest_load(con), set()
    for table in (each for each in tables_in_force(con, load_id) if each in _WITH_ISSUES):
        issues |= set(
            con.execute(
                "SELECT DISTINCT issued_on, forecast "
                f"FROM ({rows_in_force_sql(con, table, load_id)}) "
                "WHERE date_trunc('month', issued_on) > (SELECT max(month) FROM runs)"
            ).fetchall()
        )
    return [
        Message(
            'The forecast "{forecast}" was issued after the latest month that is reported, so it '
            "is not judged yet. To have it judged, make the report for {month}.",
            forecast=forecast,
            month=f"{issued_on:%Y-%m}",
        )
        for issued_on, forecast in sorted(issues)
    ]
