"""summary.xlsx: page one, Excel's own charts, and their figures, set up to print on A4."""

import io
from datetime import datetime
from math import ceil
from typing import Any

import xlsxwriter

from railcap_core.report import blocks
from railcap_core.report.charts import palette
from railcap_core.report.documents.summary import ExcelChart, Summary
from railcap_core.report.formats.cells import unit_text
from railcap_core.report.formats.printed_sheet import FONT, PrintedSheet, number_format
from railcap_core.report.words.locale import Locale

_QUARTERS = (25, 25, 25, 25)
_TINTS = {"plain": "#eef2f6", "good": "#e3f1ea", "warning": "#fcf1da", "bad": "#f9e5e1"}
_CHART_WIDTH_PX, _ROW_PX, _ROWS_A_PAGE = 710, 20, 52
_ROWS_A_BAR = 1.7  # a name may take two lines, and names that touch are left out


def summary_workbook(summary: Summary, created: datetime, locale: Locale) -> bytes:
    file, document = io.BytesIO(), summary.document
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": created.replace(tzinfo=None), "author": "railcap"})

        def sheet(name: str, widths: tuple[int, ...]) -> PrintedSheet:
            footer = f"{locale.text(document.footer)} · {document.stamp}"
            return PrintedSheet(book, name, widths, footer, locale)

        _write_front(sheet(locale.say("Verdict"), _QUARTERS), document, locale)
        if summary.plots:
            charts = sheet(locale.say("Charts"), _QUARTERS)
            figures = sheet(locale.say("Chart figures"), (50, 25, 25))
            breaks: list[int] = []
            for plot in summary.plots:
                first_row = figures.table(plot.table, charted=True)
                rows = 16 if plot.upright else 7 + ceil(len(plot.table.rows) * _ROWS_A_BAR)
                if charts.row + rows - (breaks[-1] if breaks else 0) > _ROWS_A_PAGE:
                    breaks.append(charts.row)
                chart = _chart(book, plot, figures.sheet.name, first_row, locale)
                chart.set_size({"width": _CHART_WIDTH_PX, "height": rows * _ROW_PX - 8})
                described = {"y_offset": 4, "description": locale.text(plot.table.title)}
                charts.sheet.insert_chart(charts.row, 0, chart, described)
                charts.row += rows
            charts.sheet.set_h_pagebreaks(breaks)
            charts.sheet.print_area(0, 0, charts.row - 1, len(_QUARTERS) - 1)
        if summary.sections:
            sections = sheet(locale.say("Sections"), (30, 16, 19, 38, 18, 18, 16))
            sections.sheet.set_landscape()
            first_row = sections.table(summary.sections)
            sections.sheet.repeat_rows(first_row - 1)
            sections.sheet.freeze_panes(first_row, 0)
    return file.getvalue()


def _write_front(page: PrintedSheet, document: blocks.Document, locale: Locale) -> None:
    page.sheet.fit_to_pages(1, 1)
    page.line(document.kind, font_color=palette.GREY)
    page.line(document.title, font_size=18, bold=True, font_color=palette.NAVY)
    page.line(document.subtitle, font_color=palette.GREY)
    for block in document.front:
        _write_block(page, block, locale)
    page.gap()
    more = locale.say("The chapters, the derivations and the assumptions are in report.pdf.")
    page.line(more, font_size=9, font_color=palette.GREY)


def _write_block(page: PrintedSheet, block: blocks.Block, locale: Locale) -> None:
    """All but the pictures."""
    heading = {"font_size": 12, "bold": True, "font_color": palette.NAVY}
    match block:
        case blocks.Verdict():
            page.gap()
            page.line(block.headline, font_size=13, bold=True, bg_color=_TINTS[block.tone])
            page.line(block.detail, bg_color=_TINTS[block.tone])
        case blocks.Note():
            page.line(block.text, bg_color=_TINTS[block.tone])
        case blocks.Heading():
            page.gap()
            page.line(block.text, **heading)
        case blocks.Paragraph():
            page.line(block.text, bold=block.lead)
        case blocks.KeyFigures():
            page.gap()
            page.key_figures(block.figures)
        case blocks.Answers():
            page.gap()
            for question, answer in block.pairs:
                page.pair(question, answer)
        case blocks.Bullets() | blocks.SmallPrint():
            small: dict[str, Any] = {"font_size": 9, "font_color": palette.GREY}
            is_small = isinstance(block, blocks.SmallPrint)
            page.gap()
            page.line(block.title, **(small | {"bold": True} if is_small else heading))
            for item in block.items:
                page.line(f"• {locale.text(item)}", **(small if is_small else {}))


def _chart(book: Any, plot: ExcelChart, sheet: str, first_row: int, locale: Locale) -> Any:
    table, last_row = plot.table, first_row + len(plot.table.rows) - 1
    kind = {"type": "column" if plot.upright else "bar"}
    chart = book.add_chart(kind | ({"subtype": "stacked"} if plot.stacked else {}))
    font = {"name": FONT, "size": 9, "color": palette.INK}
    shown = [
        index
        for index in range(1, len(table.columns))
        if index == 1 or any(row[index] for row in table.rows)
    ]
    for index in shown:
        digits = 0 if len(table.rows) > 12 and plot.upright else table.columns[index].digits
        chart.add_series(
            {
                "name": [sheet, first_row - 1, index],
                "categories": [sheet, first_row, 0, last_row, 0],
                "values": [sheet, first_row, index, last_row, index],
                "fill": {"color": plot.colours[index - 1]},
                "gap": 45,
                "data_labels": {
                    "value": True,
                    "num_format": number_format(digits),
                    "font": font | {"size": 8},
                },
            }
        )
    first = table.columns[1]
    unit = unit_text(first.unit, locale) or (locale.text(first.heading) if first.digits else "")
    names = {"num_font": font, "line": {"color": palette.GREY}, "reverse": not plot.upright}
    names |= {"interval_unit": 1}
    values = {
        "name": unit or None,
        "name_font": font | {"bold": False},
        "num_font": font,
        "num_format": "General",
        "min": 0,
        "line": {"none": True},
        "major_gridlines": {"visible": True, "line": {"color": palette.RULE}},
    }
    if plot.upright:
        chart.set_x_axis(names)
        chart.set_y_axis(values)
    else:
        chart.set_y_axis(names | {"crossing": "max"})
        chart.set_x_axis(values)
    title_font = font | {"size": 11, "bold": True, "color": palette.NAVY}
    chart.set_title({"name": locale.text(table.title), "name_font": title_font})
    chart.set_legend({"position": "bottom", "font": font} if len(shown) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": palette.RULE}})
    return chart
