"""A table's values as the text and styles of its cells."""

from dataclasses import dataclass
from datetime import date, datetime

from railcap_core.report.blocks import Cell, Table, TableColumn, Text, Value
from railcap_core.report.words.locale import NO_VALUE, Locale
from railcap_core.report.words.wording import rows_shown, sentences

# A word longer than its column's share of this may be broken anywhere.
_LETTERS_A_ROW = 140
_MOST_ROWS_KEPT_TOGETHER = 9
_MOST_COLUMNS_AT_FULL_SIZE = 7


@dataclass(frozen=True)
class ShownCell:
    """``order`` is what the HTML sorts by, where that is not the text."""

    text: str
    style: str = ""
    remark: str = ""
    order: str = ""
    link: str = ""


@dataclass(frozen=True)
class ShownTable:
    heads: list[ShownCell]
    rows: list[list[ShownCell]]
    style: str
    caption: str


def lay_out(table: Table, locale: Locale, *, paged: bool = False) -> ShownTable:
    shown = table.rows[: table.most_printed if paged else None]
    caption = sentences(locale.text(table.caption), rows_shown(len(shown), len(table.rows), locale))
    rows = [[each if isinstance(each, Cell) else Cell(each) for each in row] for row in shown]
    numeric = [
        column.digits is not None or any(_is_number(row[index].value) for row in rows)
        for index, column in enumerate(table.columns)
    ]
    columns = list(zip(table.columns, numeric, strict=True))
    longest = _LETTERS_A_ROW // max(len(columns), 4)
    styles = (
        "short" if len(rows) <= _MOST_ROWS_KEPT_TOGETHER else "",
        "wide" if len(columns) > _MOST_COLUMNS_AT_FULL_SIZE else "",
    )
    return ShownTable(
        [
            ShownCell(locale.text(each.heading), "numeric" * right, unit_text(each.unit, locale))
            for each, right in columns
        ],
        [
            [
                _show(cell, *column, longest, locale)
                for cell, column in zip(row, columns, strict=True)
            ]
            for row in rows
        ],
        " ".join(styles).strip(),
        caption,
    )


def unit_text(unit: Text, locale: Locale) -> str:
    return locale.unit(unit) if isinstance(unit, str) else locale.text(unit)


def _show(
    cell: Cell, column: TableColumn, numeric: bool, longest: int, locale: Locale
) -> ShownCell:
    digits = column.digits if cell.digits is None else cell.digits
    text, order = _text_and_order(cell.value, digits, locale)
    styles = (
        numeric and "numeric",
        cell.tone != "plain" and cell.tone,
        order and not cell.remark and "whole",
        "\n" in text and "lines",
        any(len(word) > longest for word in text.split()) and "long",
    )
    style = " ".join(each for each in styles if each)
    return ShownCell(text, style, locale.text(cell.remark), order, cell.link)


def _text_and_order(value: Value, digits: int | None, locale: Locale) -> tuple[str, str]:
    if value is None:
        return NO_VALUE, "blank"
    if isinstance(value, bool):
        return locale.say("yes") if value else locale.say("no"), ""
    if isinstance(value, int | float):
        return locale.number(value, digits), f"{value:.10g}"
    if isinstance(value, datetime):
        return f"{locale.date(value)} {value:%H:%M}", f"{value:%Y%m%d%H%M}"
    if isinstance(value, date):
        return locale.date(value), f"{value:%Y%m%d}"
    return locale.text(value), ""


def _is_number(value: Value) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
