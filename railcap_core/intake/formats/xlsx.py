"""xlsx as grids. The ready-made quick readers drop the errors and formats that matter here."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.xml.constants import SHARED_STRINGS

from railcap_core.intake import limits
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.formats.workbook import (
    cell_text,
    limited,
    put,
    sheet_grid,
    too_many_cells,
)
from railcap_core.intake.formats.xlsx_cells import CellTexts, shared_strings
from railcap_core.intake.formats.xlsx_rows import plain_rows
from railcap_core.intake.grid import HEAD_ROWS, LAID_OUT_ROWS, UNCALCULATED, Grid, Merged

# From this size on, a part of the workbook is read in bulk as far as its markup is plain.
LARGE_BYTES = 2**20
_HEAD_BYTES = 2**20

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ZERO_VALUE = re.compile(rb'<c r="([A-Z]+\d+)"[^>]*><f[^>]*(?:/>|>[^<]*</f>)<v>0</v></c>')
_SHEET_PART = re.compile(r"xl/worksheets/[^/]+\.xml")
_ROW_START = re.compile(rb"<(?:\w+:)?row\b")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is><(?:\w+:)?t)>([^<]+)")
_TO_CALCULATE = re.compile(rb'fullCalcOnLoad="(1|true)"')


def xlsx_grids(path: Path) -> list[Grid]:
    limits.check_unpacked_size(path)
    with path.open("rb") as file, zipfile.ZipFile(path) as packed, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that are not read anyway
        _check_first_rows(packed)
        reader: Any = _Reader(file, read_only=True, data_only=True)
        reader.read()
        # A program that cannot calculate saves each formula as 0, and asks Excel to do it.
        zeros_are_unknown = not is_first_edition() and any(
            _TO_CALCULATE.search(packed.read(name))
            for name in packed.namelist()
            if name.endswith("workbook.xml")
        )
        return [
            _grid(sheet, packed.read(sheet._worksheet_path), zeros_are_unknown)
            for sheet in reader.wb.worksheets
        ]


class _Sheet(ReadOnlyWorksheet):
    """Reads the markup that it is given, and ignores the stored size, which may be wrong."""

    xml = b""

    def _get_size(self) -> None:
        pass

    def _get_source(self) -> io.BytesIO:
        return io.BytesIO(self.xml)


class _Reader(ExcelReader):
    def read_strings(self: Any) -> None:
        part = self.package.find(SHARED_STRINGS)
        if part is not None and _is_large(xml := self.archive.read(part.PartName[1:])):
            with suppress(Exception):  # whatever is wrong, openpyxl says it below
                if (strings := shared_strings(xml)) is not None:
                    self.shared_strings = strings
                    return
        ExcelReader.read_strings(self)

    def read_worksheets(self: Any) -> None:
        """openpyxl's own would go through a whole sheet that has no stored size, to find one."""
        for entry, part in self.parser.find_sheets():
            if part.target not in self.valid_files:
                continue
            if "chartsheet" in part.Type:
                self.read_chartsheet(entry, part)
            else:
                sheet = _Sheet(self.wb, entry.name, part.target, self.shared_strings)
                sheet.sheet_state = entry.state
                self.wb._sheets.append(sheet)


def _is_large(xml: bytes) -> bool:
    return len(xml) >= LARGE_BYTES and not is_first_edition()


def _grid(sheet: _Sheet, xml: bytes, zeros_are_unknown: bool) -> Grid:
    _check_cell_count(xml)
    if _is_large(xml):
        with suppress(Exception):  # whatever is wrong, the whole sheet shows it below, by its row
            return _in_bulk(sheet, xml, zeros_are_unknown)
    return _cell_by_cell(sheet, xml, zeros_are_unknown)


def _in_bulk(sheet: Any, xml: bytes, zeros_are_unknown: bool) -> Grid:
    book = sheet.parent
    set_in = {index for index, each in enumerate(book._alignments) if each.indent}
    indented = [
        index for index, style in enumerate(book._cell_styles) if style.alignmentId in set_in
    ]
    plain = plain_rows(xml, CellTexts(sheet), _merged, indented, zeros_are_unknown)
    return plain.added_to(
        _cell_by_cell(sheet, plain.other_xml, zeros_are_unknown, plain.cell_count)
    )


def _cell_by_cell(sheet: _Sheet, xml: bytes, zeros_are_unknown: bool, counted: int = 0) -> Grid:
    sheet.xml = xml
    indents: dict[tuple[int, int], int] = {}
    rows = limited(_rows(sheet, indents), counted)
    sheet.xml = b""
    for name in _NO_VALUE.findall(xml) + (_ZERO_VALUE.findall(xml) if zeros_are_unknown else []):
        row, column = coordinate_to_tuple(name.decode())
        put(rows, row, column, UNCALCULATED)
    return sheet_grid(sheet.title, rows, _merged(xml), sheet.sheet_state != "visible", indents)


def _merged(xml: bytes) -> list[Merged]:
    ranges: Any = [range_boundaries(name.decode()) for name in _MERGED.findall(xml)]
    return [(top, bottom, left - 1, right - 1) for left, top, right, bottom in ranges]


def _check_first_rows(packed: zipfile.ZipFile) -> None:
    """Refuses a header that is too wide before the rest is unpacked.

    Values that are alike count once, since they may all stand for an empty text.
    """
    for name in filter(_SHEET_PART.fullmatch, packed.namelist()):
        with packed.open(name) as part:
            rows = _ROW_START.split(part.read(_HEAD_BYTES), HEAD_ROWS + 1)[1 : HEAD_ROWS + 1]
        for row in rows:
            number = re.match(rb'[^>]*?\br="(\d{1,9})"', row)
            limits.check_width(len(set(_VALUE.findall(row))), int(number[1]) if number else None)


def _check_cell_count(xml: bytes) -> None:
    """Counting takes a second where reading takes minutes. A declared size may be false."""
    most = limits.MOST_SHEET_CELLS
    if xml.count(b"<") > most and sum(map(xml.count, (b"<c ", b"<c>", b"<x:c ", b"<x:c>"))) > most:
        raise too_many_cells(None)


def _rows(sheet: Any, indents: dict[tuple[int, int], int]) -> Iterator[list[str]]:
    for number, row in enumerate(sheet.rows, 1):
        for index, cell in enumerate(row if number <= LAID_OUT_ROWS else ()):
            with suppress(IndexError):  # some programs refer to styles that they do not store
                if isinstance(cell.value, str) and cell.alignment.indent:
                    indents[number, index] = int(cell.alignment.indent)
        yield [cell_text(cell.value, cell.number_format) for cell in row]
