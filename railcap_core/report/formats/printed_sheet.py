"""A worksheet that is written from the top down, and prints on A4 with nothing cut off."""

import textwrap
from collections.abc import Sequence
from typing import Any

from railcap_core.report.blocks import Cell, KeyFigure, Table, TableColumn, Text
from railcap_core.report.charts import palette
from railcap_core.report.formats.cells import unit_text
from railcap_core.report.formats.workbook import write_text
from railcap_core.report.words.locale import NO_VALUE, Locale

FONT = "Arial"
_A4 = 9
_SIZE_PT = 10
_HIGHEST_ROW_PT = 409
_INKS = {"plain": palette.INK, "good": palette.GREEN, "warning": "#8a5a00", "bad": palette.RED}

# A cell's value, the number of columns that it spans, and its style.
_Part = tuple[str | float, int, dict[str, Any]]


def number_format(digits: int | None) -> str:
    """
    >>> number_format(1), number_format(0), number_format(None)
    ('#,##0.0', '#,##0', 'General')
    """
    return "General" if digits is None else f"#,##0.{'0' * digits}".rstrip(".")


class PrintedSheet:
    def __init__(
        self, book: Any, name: str, widths: Sequence[int], footer: str, locale: Locale
    ) -> None:
        self._book, self._widths, self._locale = book, widths, locale
        self.sheet, self.row = book.add_worksheet(name), 0
        for index, width in enumerate(widths):
            self.sheet.set_column(index, index, width)
        self.sheet.set_paper(_A4)
        self.sheet.set_margins(left=0.6, right=0.5, top=0.5, bottom=0.7)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.hide_gridlines(2)
        # An ampersand starts a code there, and a footer holds 255 letters.
        self.sheet.set_footer(f"&L&8 {footer[-115:].replace('&', '&&')}&R&8 &P / &N")

    def gap(self) -> None:
        self.sheet.set_row(self.row, 8)
        self.row += 1

    def line(self, text: Text, **style: Any) -> None:
        if shown := self._locale.text(text):
            self._write([(shown, len(self._widths), style)])

    def pair(self, name: Text, text: Text, link: str = "") -> None:
        rule, say = {"top": 1, "top_color": palette.RULE}, self._locale.text
        style = rule | {"bold": True}
        if link:
            self.sheet.write_url(self.row, 0, link)
            style |= {"underline": 1, "font_color": palette.NAVY}
        self._write([(say(name), 1, style), (say(text), len(self._widths) - 1, rule)])

    def key_figures(self, figures: Sequence[KeyFigure]) -> None:
        locale, small = self._locale, {"font_size": 9, "font_color": palette.GREY}
        self._write([(locale.text(each.label), 1, {"bold": True}) for each in figures])
        self._write([self._key_figure(each) for each in figures])
        self._write([(unit_text(each.unit, locale), 1, {}) for each in figures])
        self._write([(locale.text(each.remark), 1, small) for each in figures])

    def table(self, table: Table, *, charted: bool = False) -> int:
        """Gives the row of its first figures. A chart would draw a dash as zero, so it has none."""
        self.line(table.title, font_size=11, bold=True, font_color=palette.NAVY)
        self._write([self._head(each) for each in table.columns])
        first_row = self.row
        for row in table.rows:
            values = ("" if charted and each is None else each for each in row)
            cells = [each if isinstance(each, Cell) else Cell(each) for each in values]
            self._write([self._cell(*each) for each in zip(cells, table.columns, strict=True)])
        self.line(table.caption, font_size=9, font_color=palette.GREY)
        self.gap()
        return first_row

    def _key_figure(self, figure: KeyFigure) -> _Part:
        """The number as page one rounds it, so that a formula can use the cell."""
        shown = self._locale.text(figure.value)
        style = {"font_size": 20, "bold": True, "font_color": _INKS[figure.tone], "align": "left"}
        if shown == NO_VALUE:
            return shown, 1, style
        value = self._locale.value_of(shown)
        digits = -int(value.as_tuple().exponent)
        return float(value), 1, style | {"num_format": number_format(digits or None)}

    def _head(self, column: TableColumn) -> _Part:
        words = self._locale.text(column.heading), unit_text(column.unit, self._locale)
        style = {"bold": True, "font_color": palette.WHITE, "bg_color": palette.NAVY}
        return ", ".join(filter(None, words)), 1, style | _aligned(column)

    def _cell(self, cell: Cell, column: TableColumn) -> _Part:
        style = {"bottom": 1, "bottom_color": palette.RULE, "font_color": _INKS[cell.tone]}
        style |= _aligned(column)
        value, remark = cell.value, self._locale.text(cell.remark)
        if isinstance(value, int | float) and not remark:
            return value, 1, style | {"num_format": number_format(column.digits)}
        if isinstance(value, int | float):
            shown = self._locale.number(value, column.digits)
        else:
            shown = NO_VALUE if value is None else self._locale.format_field(value, "")
        return "\n".join(filter(None, (shown, remark))), 1, style

    def _write(self, parts: Sequence[_Part]) -> None:
        column, height_pt = 0, 0.0
        for value, span, own in parts:
            style = {"font_name": FONT, "font_size": _SIZE_PT, "valign": "top", "text_wrap": True}
            style |= own
            form = self._book.add_format(style)
            if span > 1:
                self.sheet.merge_range(self.row, column, self.row, column + span - 1, "", form)
            if value == "":
                self.sheet.write_blank(self.row, column, None, form)
            elif isinstance(value, str):
                write_text(self.sheet, self.row, column, value, form)
            else:
                self.sheet.write_number(self.row, column, value, form)
            width = sum(self._widths[column : column + span])
            text = value if isinstance(value, str) else ""
            height_pt = max(height_pt, _height_pt(text, width, own))
            column += span
        self.sheet.set_row(self.row, min(height_pt, _HIGHEST_ROW_PT))
        self.row += 1


def _aligned(column: TableColumn) -> dict[str, Any]:
    return {} if column.digits is None else {"align": "right"}


def _height_pt(text: str, width: int, style: dict[str, Any]) -> float:
    """Excel does not fit a row to a merged cell. Cyrillic and bold letters are wider."""
    size_pt: float = style.get("font_size", _SIZE_PT)
    is_cyrillic = any("а" <= letter <= "я" for letter in text)
    letters = width * _SIZE_PT / size_pt * (0.96 if is_cyrillic else 1.06)
    letters *= 0.92 if style.get("bold") else 1
    lines = sum(len(textwrap.wrap(each, int(letters))) or 1 for each in text.split("\n"))
    return lines * size_pt * 1.27 + 3
