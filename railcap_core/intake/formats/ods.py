"""OpenDocument spreadsheets.

Read as XML: the ready readers blank error cells, or spell out repeated cells without a bound.
"""

import datetime as dt
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from railcap_core.intake import limits
from railcap_core.intake.formats.workbook import SheetBuilder, cell_text
from railcap_core.intake.grid import UNCALCULATED, Grid

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MOST_SPACES = 100


def is_ods(path: Path) -> bool:
    with zipfile.ZipFile(path) as packed:
        return "content.xml" in packed.namelist()


def ods_grids(path: Path) -> list[Grid]:
    limits.check_unpacked_size(path)
    grids: list[Grid] = []
    hidden_styles = set()
    sheet, row = SheetBuilder(None), 1
    with zipfile.ZipFile(path) as packed, packed.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                if element.tag == f"{_TABLE}table":
                    hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                    sheet, row = SheetBuilder(element.get(f"{_TABLE}name"), hidden), 1
            elif element.tag == f"{_STYLE}style":
                if any(each.get(f"{_TABLE}display") == "false" for each in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table-row":
                repeats, cells = _count(element, "rows-repeated"), list(_cells(element, row))
                for number in range(row, row + repeats) if cells else ():
                    for cell in cells:
                        sheet.put(number, *cell)
                row += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                grids.append(sheet.grid())
    return grids


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _cells(row: Element, number: int) -> Iterator[tuple[int, str, int, int]]:
    """The column, text, height and width of each cell that holds something."""
    column = 0
    for cell in row:
        repeats = _count(cell, "columns-repeated")
        # What lies under a merged cell is not shown, so it is not read.
        if cell.tag == f"{_TABLE}table-cell" and (text := _value(cell)):
            limits.check_width(column + repeats, number)
            size = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            yield from ((column + step, text, *size) for step in range(repeats))
        column += repeats


def _value(cell: Element) -> str:
    paragraphs = cell.findall(f"{_TEXT}p")
    shown, kind = "\n".join(map(_shown, paragraphs)), cell.get(f"{_OFFICE}value-type")
    if cell.get(_CALC_TYPE) == "error":
        return shown if shown.startswith("#") else "#VALUE!"
    if kind in ("float", "percentage", "currency"):
        padded = shown.isdigit() and shown.startswith("0") and len(shown) > 1
        return cell_text(float(cell.attrib[f"{_OFFICE}value"]), "0" * len(shown) * padded)
    if kind == "date":
        return cell_text(dt.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        return cell_text(dt.timedelta(days, seconds, minutes=minutes, hours=hours))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown)
    if cell.get(f"{_TABLE}formula") and kind is None and not paragraphs:
        return UNCALCULATED
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _shown(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_shown(each) + (each.tail or "") for each in element)
