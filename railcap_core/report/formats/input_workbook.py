"""The blank workbook that a planner fills in, with its instructions."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from railcap_core.intake.choices import choice_word
from railcap_core.intake.forms import FIRST_TABLES, FormColumn, form_columns
from railcap_core.intake.titles import form_word
from railcap_core.model.tables.spec import Column, InputTable, Kind
from railcap_core.report.charts import palette
from railcap_core.report.formats.printed_sheet import PrintedSheet
from railcap_core.report.words.filling_in import instruction
from railcap_core.report.words.locale import SOURCE_LANGUAGE, Locale

_ROWS = 5000
_FORMATS = {
    Kind.DATE: "{day}",
    Kind.MONTH: "{month}",
    Kind.TIMESTAMP: "{day} hh:mm",
    Kind.CLOCK: "[h]:mm",
    Kind.NUMBER: "General",
    Kind.INTEGER: "General",
}
# The sheet and the column that list the names of each kind.
_NAMES = {Kind.SECTION: ("sections", "A"), Kind.STATION: ("stations", "B")}


def input_workbook(tables: Sequence[InputTable], locale: Locale, *, every_column: bool) -> bytes:
    file, names = io.BytesIO(), [table.name for table in tables]
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        _add_read_me(book, tables, locale)
        for table in tables:
            columns = form_columns(table, locale.language, every_column=every_column)
            _add_sheet(book, table, columns, names, locale)
    return file.getvalue()


def _add_read_me(book: Any, tables: Sequence[InputTable], locale: Locale) -> None:
    page = PrintedSheet(book, form_word("read_me", locale.language), (30, 85), "", locale)
    page.line(locale.say("Inputs for railcap"), font_size=16, bold=True, font_color=palette.NAVY)
    for sentence in _advice(locale, is_first=tables[0].name in FIRST_TABLES):
        page.line(sentence)
    page.gap()
    for table in tables:
        title = locale.table_title(table.name)
        page.pair(title, instruction(table, locale), link=f"internal:'{title}'!A2")
    if all(table.name in FIRST_TABLES for table in tables):
        page.gap()
        page.line(
            locale.say(
                "There are further sheets for scenarios, timetables, traction, yards and upgrades. "
                "Download the workbook with every table on the Files page, or use the command "
                "railcap init --all."
            )
        )


def _advice(locale: Locale, *, is_first: bool) -> Iterator[str]:
    if is_first:
        yield locale.say(
            "The first three sheets give the capacity, and the next two add the traffic."
        )
    yield locale.say(
        "Dark headers are required. In the other columns a blank cell takes a default, and the "
        "report lists each default that was used. Point at a header to see its note."
    )
    yield locale.say("Spell each section and station alike on all sheets. Blank sheets do no harm.")
    yield locale.say(
        "Add the saved file on the Files page, or keep it in the folder inbox if you use no "
        "browser. A file of the same name replaces its earlier version as a whole."
    )


def _add_sheet(
    book: Any,
    table: InputTable,
    columns: Sequence[FormColumn],
    sheets: Sequence[str],
    locale: Locale,
) -> None:
    sheet = book.add_worksheet(locale.table_title(table.name))
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, 48)
    sheet.set_paper(9)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    head = {"text_wrap": True, "valign": "top", "border": 1, "border_color": palette.WHITE}
    dark = {"bold": True, "font_color": palette.WHITE, "bg_color": palette.NAVY}
    required, optional = (
        book.add_format(head | each) for each in (dark, {"bg_color": palette.PALE})
    )
    is_english = locale.language == SOURCE_LANGUAGE
    day, month = ("yyyy-mm-dd", "yyyy-mm") if is_english else ("dd.mm.yyyy", "mm.yyyy")
    for index, each in enumerate(columns):
        column = each.column
        # As text, a code keeps its leading zeros and a section such as 1-2 is no date.
        pattern = _FORMATS.get(column.kind, "@").format(day=day, month=month)
        width = max(len(each.header) // 3 + 5, *(len(word) + 3 for word in each.header.split()))
        least = 34 if column.name == "stretch" else 22 if pattern == "@" else 11
        sheet.set_column(index, index, max(width, least), book.add_format({"num_format": pattern}))
        sheet.write_string(0, index, each.header, required if column.required else optional)
        if note := _note(each, locale):
            sheet.write_comment(0, index, note, {"x_scale": 2.4, "y_scale": 1.6})
        if rule := _validation(table, column, sheets, locale):
            sheet.data_validation(1, index, _ROWS, index, rule)


def _note(each: FormColumn, locale: Locale) -> str:
    column = each.column
    meaning = locale.text(each.note) if each.note else locale.lookup(column.meaning)
    if locale.language != SOURCE_LANGUAGE and meaning == column.meaning:
        meaning = ""  # only the sheets of a first report have theirs translated
    if column.default and column.default.by:
        blank = locale.say("A blank cell takes the norm that suits the other cells of the row.")
    elif column.default:
        value = column.default.value
        blank = locale.say("Default: {value}.", value=_shown(column, value, locale))
    elif column.blank_means is not None and column.choices:
        blank = locale.say("Default: {value}.", value=_shown(column, column.blank_means, locale))
    else:
        blank = ""
    return "\n".join(filter(None, (meaning, blank)))


def _shown(column: Column, value: Any, locale: Locale) -> Any:
    return choice_word(column, value, locale.language) if column.choices else value


def _validation(
    table: InputTable, column: Column, sheets: Sequence[str], locale: Locale
) -> dict[str, Any] | None:
    if column.kind in (Kind.CHOICE, Kind.BOOLEAN):
        words = [choice_word(column, each, locale.language) for each in column.choices]
        return {"validate": "list", "source": words or [locale.say("yes"), locale.say("no")]}
    listing, letter = _NAMES.get(column.kind, ("", ""))
    if listing in sheets and listing != table.name:
        # Only an offer: the name may stand in another file.
        source = f"='{locale.table_title(listing)}'!${letter}$2:${letter}${_ROWS}"
        return {"validate": "list", "source": source, "show_error": False}
    least = column.above if column.minimum is None else column.minimum
    if column.kind in (Kind.NUMBER, Kind.INTEGER) and least is not None and column.maximum:
        kind = "integer" if column.kind is Kind.INTEGER else "decimal"
        bounds = {"minimum": least, "maximum": column.maximum}
        message = locale.say("Give a number from {minimum} to {maximum}.", **bounds)
        return {"validate": kind, "criteria": "between", "error_message": message, **bounds}
    return None
