"""Every input and result table, each declared once in the module of its topic."""

from railcap_core.model.tables import (
    capacity,
    dispatch,
    dispatch_results,
    feeds,
    forecast,
    infrastructure,
    methods,
    notes,
    planning,
    timetable,
    traction,
    traffic,
)
from railcap_core.model.tables.spec import InputTable, ResultTable

INPUT_TABLES: dict[str, InputTable] = {
    table.name: table
    for topic in (infrastructure, traffic, dispatch, timetable, methods, traction, planning, feeds)
    for table in topic.INPUTS
}
RESULT_TABLES: dict[str, ResultTable] = {
    table.name: table
    for topic in (
        capacity,
        forecast,
        methods,
        timetable,
        traction,
        planning,
        dispatch_results,
        notes,
    )
    for table in topic.RESULTS
}
