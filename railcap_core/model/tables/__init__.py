"""Every input and result table, each declared once in the module of its topic."""

from railcap_core.model.tables import (
    capacity,
    dispatch,
    dispatch_results,
    facilities,
    feeds,
    forecast,
    infrastructure,
    methods,
    network,
    notes,
    od_flows,
    planning,
    resulting,
    routed,
    routing,
    timetable,
    tracking,
    traction,
    traction_results,
    traffic,
    verdict,
)
from railcap_core.model.tables.rows import InputRow, ResultRow
from railcap_core.model.tables.spec import InputTable, ResultTable

INPUT_ROWS: dict[str, type[InputRow]] = {
    row.TABLE.name: row
    for topic in (
        infrastructure,
        facilities,
        traffic,
        od_flows,
        dispatch,
        timetable,
        methods,
        traction,
        planning,
        feeds,
        tracking,
    )
    for row in topic.INPUTS
}
RESULT_ROWS: dict[str, type[ResultRow]] = {
    row.TABLE.name: row
    for topic in (
        verdict,
        resulting,
        facilities,
        capacity,
        forecast,
        methods,
        timetable,
        feeds,
        traction_results,
        planning,
        routed,
        dispatch_results,
        notes,
    )
    for row in topic.RESULTS
}
INPUT_TABLES: dict[str, InputTable] = {name: row.TABLE for name, row in INPUT_ROWS.items()}
RESULT_TABLES: dict[str, ResultTable] = {name: row.TABLE for name, row in RESULT_ROWS.items()}

# RESULT_ROWS are worked out for each section, and these once for all sections together.
NETWORK_ROWS: dict[str, type[ResultRow]] = {
    row.TABLE.name: row for row in (*network.RESULTS, *routing.RESULTS, *routed.NETWORK_RESULTS)
}
NETWORK_TABLES: dict[str, ResultTable] = {name: row.TABLE for name, row in NETWORK_ROWS.items()}
ALL_RESULT_ROWS = RESULT_ROWS | NETWORK_ROWS
ALL_RESULT_TABLES = RESULT_TABLES | NETWORK_TABLES
