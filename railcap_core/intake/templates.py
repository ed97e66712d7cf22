"""Blank input files, made from the declarations."""

from pathlib import Path
from typing import Any

import xlsxwriter

from railcap_core.intake.reading import NOTES_SHEET
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import Column, InputTable, Kind

_ROWS = 5000
_FORMATS = {
    Kind.DATE: "yyyy-mm-dd",
    Kind.MONTH: "yyyy-mm",
    Kind.TIMESTAMP: "yyyy-mm-dd hh:mm",
    Kind.CLOCK: "[h]:mm",
    Kind.NUMBER: "General",
    Kind.INTEGER: "General",
}
_ADVICE = (
    "Fill in the sheets that you have figures for, save the file in the inbox, and run railcap.",
    "A first report needs sections, stations and running_times. Add freight_stats for utilisation.",
    "Dark headers are required. Point at a header for its meaning and its default.",
    "Saving this file again replaces its earlier version as a whole. Blank sheets do no harm.",
)


def user_tables() -> list[InputTable]:
    return [table for table in INPUT_TABLES.values() if not table.internal]


def write_workbook(path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        notes = book.add_worksheet(NOTES_SHEET)
        notes.set_column(0, 0, 22)
        notes.write_column(0, 0, _ADVICE)
        for row, table in enumerate(user_tables(), len(_ADVICE) + 1):
            notes.write_url(row, 0, f"internal:'{table.name}'!A2", string=table.name)
            notes.write_string(row, 1, table.meaning)
            _add_sheet(book, table)


def _add_sheet(book: Any, table: InputTable) -> None:
    sheet = book.add_worksheet(table.name)
    sheet.freeze_panes(1, 0)
    required = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3A5F"})
    optional = book.add_format({"bg_color": "#E4EAF1"})
    for index, column in enumerate(table.columns):
        # As text, a code keeps its leading zeros and a section such as 1-2 is no date.
        cells = book.add_format({"num_format": _FORMATS.get(column.kind, "@")})
        sheet.set_column(index, index, max(16, len(column.name) + 3), cells)
        sheet.write_string(0, index, column.name, required if column.required else optional)
        sheet.write_comment(0, index, _note(column), {"x_scale": 2.2, "y_scale": 1.5})
        if rule := _validation(table, column):
            sheet.data_validation(1, index, _ROWS, index, rule)


def _note(column: Column) -> str:
    lines = [column.meaning, f"Unit: {column.unit}" if column.unit else ""]
    if column.default:
        blank = (
            "depends on " + " and ".join(column.default.by)
            if column.default.by
            else column.default.value
        )
        lines.append(f"If blank: {blank} ({column.default.source})")
    elif column.blank_means is not None:
        lines.append(f"If blank: {column.blank_means}")
    return "\n".join(filter(None, [*lines, " / ".join(column.aliases[:4])]))


def _validation(table: InputTable, column: Column) -> dict[str, Any] | None:
    if column.kind in (Kind.CHOICE, Kind.BOOLEAN):
        return {"validate": "list", "source": list(column.choices) or ["yes", "no"]}
    lists = {Kind.SECTION: ("sections", "A"), Kind.STATION: ("stations", "B")}
    if column.kind in lists and table.name != lists[column.kind][0]:
        sheet, letter = lists[column.kind]
        # Only an offer: the name may stand in another file.
        source = f"={sheet}!${letter}$2:${letter}${_ROWS}"
        return {"validate": "list", "source": source, "show_error": False}
    least = column.above if column.minimum is None else column.minimum
    if column.kind in (Kind.NUMBER, Kind.INTEGER) and least is not None and column.maximum:
        kind = "integer" if column.kind is Kind.INTEGER else "decimal"
        return {
            "validate": kind,
            "criteria": "between",
            "minimum": least,
            "maximum": column.maximum,
        }
    return None
