"""The binary workbooks of Excel 97 to 2003 as grids."""

import datetime as dt
import io
from pathlib import Path
from typing import Any

from railcap_core.intake.formats.workbook import cell_text, limited, sheet_grid
from railcap_core.intake.grid import LAID_OUT_ROWS, Grid


def xls_grids(path: Path) -> list[Grid]:
    import xlrd

    book = xlrd.open_workbook(path, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        shown_as = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value < 10:
            return cell_text(dt.timedelta(days=cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return cell_text(cell.value, shown_as)

    return [
        sheet_grid(
            sheet.name,
            limited([text(cell) for cell in row] for row in sheet.get_rows()),
            [(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells],
            bool(sheet.visibility),
            {
                (number, index): steps
                for number, row in zip(range(1, LAID_OUT_ROWS + 1), sheet.get_rows(), strict=False)
                for index, cell in enumerate(row)
                if cell.ctype == xlrd.XL_CELL_TEXT
                and (steps := book.xf_list[cell.xf_index].alignment.indent_level)
            },
        )
        for sheet in book.sheets()
    ]
