"""Each kind of cell of report.xlsx, as another library reads it."""

import io
from datetime import date, datetime

import openpyxl
import polars as pl
import xlsxwriter

from railcap_core.report.formats.sheet_rows import SheetRows, with_rows


def test_cells_read_back_as_they_were():
    rows = [
        ("=1+1", 1e-7, 3, True, date(2025, 12, 1), datetime(2025, 12, 31, 23, 45)),
        (None, None, None, None, None, None),
        (" a<b&\nc ", -0.1 - 0.2, -(2**40), False, date(1999, 1, 31), datetime(2026, 1, 1)),
    ]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, dated = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        sheet.write_row(0, 0, list("abcdef"), dated)
    cells = SheetRows(pl.DataFrame(rows, orient="row"), [None] * 4 + [dated.xf_index] * 2)
    written = io.BytesIO(with_rows(file.getvalue(), {0: cells}))
    _, *read = openpyxl.load_workbook(written, read_only=True).active.iter_rows()
    assert [[cell.value for cell in row] for row in read] == [
        [datetime(*each.timetuple()[:3]) if type(each) is date else each for each in row]
        for row in rows
    ]
    assert [cell.data_type for cell in read[0]] == ["s", "n", "n", "b", "d", "d"]
