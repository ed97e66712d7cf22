"""The XML spreadsheet of Excel 2003, which many programs save under the ending .xls."""

import datetime as dt
import io
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from railcap_core.intake.formats.workbook import SheetBuilder, cell_text
from railcap_core.intake.grid import UNCALCULATED, Grid

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{NAMESPACE}}}"
_VISIBLE = "{urn:schemas-microsoft-com:office:excel}Visible"


def excel_xml_grids(text: str) -> list[Grid]:
    grids: list[Grid] = []
    styles: dict[str | None, dict[str, str]] = {}
    sheet, row = SheetBuilder(None), 0
    for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
        if event == "start":
            if element.tag == f"{_SS}Worksheet":
                sheet, row = SheetBuilder(_get(element, "Name")), 0
        elif element.tag == f"{_SS}Style":
            styles[_get(element, "ID")] = {k: v for each in element for k, v in each.items()}
        elif element.tag == f"{_SS}Row":
            row = int(_get(element, "Index") or row + 1)
            _put_row(sheet, row, element, styles)
            row += int(_get(element, "Span") or 0)
            element.clear()
        elif element.tag == _VISIBLE:
            sheet.hidden = "Hidden" in (element.text or "")
        elif element.tag == f"{_SS}Worksheet":
            grids.append(sheet.grid())
    return grids


def _get(element: Element, name: str) -> str | None:
    return element.get(f"{_SS}{name}") or element.get(name)


def _put_row(
    sheet: SheetBuilder, row: int, element: Element, styles: dict[str | None, dict[str, str]]
) -> None:
    column = 0
    for cell in element.findall(f"{_SS}Cell"):
        column = int(_get(cell, "Index") or column + 1) - 1
        down, across = (int(_get(cell, name) or 0) + 1 for name in ("MergeDown", "MergeAcross"))
        style = styles.get(_get(cell, "StyleID"), {})
        sheet.put(row, column, _value(cell, style.get(f"{_SS}Format")), down, across)
        if steps := int(style.get(f"{_SS}Indent", 0)):
            sheet.indents[row, column] = steps
        column += across


def _value(cell: Element, shown_as: str | None) -> str:
    data = cell.find(f"{_SS}Data")
    text, kind = ("", None) if data is None else ("".join(data.itertext()), _get(data, "Type"))
    if not text.strip():
        return UNCALCULATED if _get(cell, "Formula") and kind != "String" else ""
    if kind == "DateTime":
        return cell_text(dt.datetime.fromisoformat(text.strip()))
    try:
        return cell_text(float(text), shown_as) if kind == "Number" else text
    except ValueError:  # programs other than Excel call "1 234,5" a number too
        return text
