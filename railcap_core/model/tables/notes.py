"""Result tables that say what a run used, assumed and lacked."""

from railcap_core.model.tables.spec import Column, Kind, ResultTable

_SCENARIO = Column("scenario", Kind.TEXT, "The scenario; blank where it holds for all.")

NOTES = ResultTable(
    "notes",
    "Inputs that a result lacked, and doubts about a result.",
    ("topic", "scenario", "severity", "message"),
    (
        Column("topic", Kind.TEXT, "The result that the note is about."),
        _SCENARIO,
        Column("severity", Kind.TEXT, "missing (no result) or warning."),
        Column("message", Kind.MESSAGE, "What is missing or doubtful."),
    ),
)

INPUTS_USED = ResultTable(
    "inputs_used",
    "Each value that the line, the year's traffic and the forecasts rest on, with its origin.",
    ("scenario", "input_table", "item", "input_column"),
    (
        _SCENARIO,
        Column("input_table", Kind.TEXT, "The input table."),
        Column("item", Kind.TEXT, "The row's key without the section, joined by ' → '."),
        Column("input_column", Kind.TEXT, "The input column."),
        Column("number", Kind.NUMBER, "The value, where it is a number."),
        Column("text", Kind.TEXT, "The value, where it is not."),
        Column("source_file", Kind.TEXT, "The file that gave it; blank for a default."),
        Column("source_sheet", Kind.TEXT, "Its sheet."),
        Column("source_row", Kind.INTEGER, "Its row."),
        Column("default_source", Kind.TEXT, "For a default, where that comes from."),
    ),
)

SOURCES = ResultTable(
    "sources",
    "The files that a section's results rest on.",
    ("input_table", "source_file", "source", "illustrative"),
    (
        Column("input_table", Kind.TEXT, "The input table."),
        Column("source_file", Kind.TEXT, "The file."),
        Column("source", Kind.TEXT, "What its rows give as their source."),
        Column("illustrative", Kind.BOOLEAN, "Whether the rows are marked as made up."),
        Column("rows", Kind.INTEGER, "Rows used."),
    ),
)

RESULTS = (NOTES, INPUTS_USED, SOURCES)
