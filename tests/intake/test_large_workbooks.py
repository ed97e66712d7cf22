"""A large sheet is read in bulk. It must give what openpyxl gives, cell by cell."""

import random
import re
import zipfile
from datetime import datetime

import openpyxl
import polars as pl
import pytest
import xlsxwriter

from railcap_core.intake import limits
from railcap_core.intake.edition import FIRST_EDITION, reading_as
from railcap_core.intake.formats import xlsx, xlsx_rows
from tests.intake.reading import read

SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
FORMATS = ["General", "000000", "0", "0.00", "dd.mm.yyyy hh:mm", "h:mm", "[h]:mm", "@"]
TEXTS = ["Чодак", " a ", " ", "\u200b", "A&B <c>", 'x"y', "a\nb", "a\rb", "_x0041_", "007", "#N/A"]
NUMBERS = [0, -0.0, 7, -7, 10407, 2025, 59, 60, 366, 367, 0.5, 1e-5, 1e15, 1e20, 0.1 + 0.2, 3e6]
NUMBERS += [123456789012345, 1234567890123456, 45000.99999999, 45000 + 0.4996 / 86400]


@pytest.fixture(autouse=True)
def small_is_large(monkeypatch):
    monkeypatch.setattr(xlsx, "LARGE_BYTES", 0)
    monkeypatch.setattr(xlsx_rows, "_BLOCK_BYTES", 15_000)
    for module in (xlsx, xlsx_rows):
        monkeypatch.setattr(module, "LAID_OUT_ROWS", 30)


def both_ways(monkeypatch, reading):
    """Also how many rows were read in bulk."""
    counts, added_to = [], xlsx_rows.PlainRows.added_to
    with monkeypatch.context() as patch:
        patch.setattr(
            xlsx_rows.PlainRows,
            "added_to",
            lambda plain, grid: (added_to(plain, grid), counts.append(len(plain.frame)))[0],
        )
        in_bulk = reading()
        patch.setattr(xlsx, "LARGE_BYTES", 10**12)
        return in_bulk, reading(), sum(counts)


def contents(path):
    return [
        (grid.sheet, grid.hidden, grid.head, grid.merged, grid.indents, rows)
        for grid in xlsx.xlsx_grids(path)
        for rows in [[pl.concat(grid.chunks(width)).rows() for width in (2, 9)]]
    ]


def rewrite(path, part, pattern, replacement):
    with zipfile.ZipFile(path) as packed:
        parts = {name: packed.read(name) for name in packed.namelist()}
    changed, count = re.subn(pattern, replacement, parts[part].decode())
    assert count
    with zipfile.ZipFile(path, "w") as packed:
        for name, content in (parts | {part: changed.encode()}).items():
            packed.writestr(name, content)


def random_workbook(path, seed):
    draw = random.Random(seed)
    options = {"constant_memory": seed % 3 == 1, "date_1904": seed % 4 == 2}
    with xlsxwriter.Workbook(path, options) as book:
        book.calc_on_load = seed % 2 == 0
        styles = [book.add_format({"num_format": each, "indent": 1}) for each in FORMATS]
        sheet = book.add_worksheet()
        for row in sorted(draw.sample(range(170), 150)):
            if draw.random() < 0.1:
                sheet.set_row(row, options={"hidden": True})
            for column in sorted(draw.sample(range(7), draw.randint(0, 7))):
                at, style, chance = (row, column), draw.choice([None, *styles]), draw.random()
                if chance < 0.25:
                    sheet.write_string(*at, draw.choice(TEXTS), style)
                elif chance < 0.5:
                    sheet.write_number(*at, draw.choice(NUMBERS), style)
                elif chance < 0.8:
                    number = round(draw.uniform(-9, 60_000), draw.choice([0, 1, 3, 12]))
                    sheet.write_number(*at, number, style)
                elif chance < 0.9:
                    value = draw.choice([0, "", 5.5, "text", "#DIV/0!", True])
                    sheet.write_formula(*at, '=IF(A1<2,"",1)', style, value)
                elif chance < 0.92:
                    sheet.write_rich_string(*at, "a", styles[0], "b")
                else:
                    sheet.write(*at, draw.choice([None, True, False]), style)
        book.add_worksheet().write_column(0, 1, range(9))
        book.worksheets()[1].hide()
    merged = (
        f'<mergeCell ref="{left}{top}:C{top + draw.randint(0, 4)}"/>'
        for top in range(2, 175, 17)
        for left in draw.choice("AB")
    )
    rewrite(path, SHEET, "(?<=</sheetData>)", f"<mergeCells>{''.join(merged)}</mergeCells>")
    return path


@pytest.mark.filterwarnings("ignore:Cell .* is marked as a date")
@pytest.mark.parametrize("seed", range(6))
def test_any_cells_read_alike(tmp_path, monkeypatch, seed):
    path = random_workbook(tmp_path / "a.xlsx", seed)
    if seed == 5:  # as another program saves it
        openpyxl.load_workbook(path).save(path)
    in_bulk, by_cell, count = both_ways(monkeypatch, lambda: contents(path))
    assert in_bulk == by_cell
    assert count > 40


def wagon_workbook(path):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy hh:mm"}) as book:
        sheet, padded = book.add_worksheet("wagon_flows"), book.add_format({"num_format": "0" * 8})
        sheet.write_row(
            0, 0, ["station", "section", "arrived_at", "destination", "gross_t", "wagon"]
        )
        for row in range(1, 20):
            sheet.write_row(row, 0, ["A", "S", datetime(2025, 12, row, 7, 5), "B", 60.5])
            sheet.write(row, 5, 2_345_600 + row, padded)
    return path


def test_a_wagon_keeps_its_zero_and_its_time(tmp_path, monkeypatch):
    path = wagon_workbook(tmp_path / "a.xlsx")
    (rows, problems), _, count = both_ways(monkeypatch, lambda: read(path))
    assert (count, problems) == (20, [])
    assert [rows[-1][name] for name in ("source_row", "wagon", "arrived_at", "gross_t")] == [
        20,
        "02345619",
        datetime(2025, 12, 19, 7, 5),
        60.5,
    ]
    with reading_as(FIRST_EDITION):
        assert both_ways(monkeypatch, lambda: read(path))[2] == 0


E9 = '<c r="E9">.*?</c>'


@pytest.mark.parametrize(
    ("part", "pattern", "replacement", "phrase"),
    [
        (SHEET, E9, '<c r="E9" t="e"><v>#REF!</v></c>', "#REF!"),
        (SHEET, E9, '<c r="E9"><f>1+1</f><v/></c>', "recalculate"),
        (SHEET, E9, '<c r="E9"><f>1+1</f><v>0</v></c>', "recalculate"),
        (SHEET, E9, f'<c r="E9" t="str"><v>{"x" * 2001}</v></c>', "longer than"),
        (SHEET, E9, '<c r="E9" s="99"><v>1</v></c>', "damaged"),
        (SHEET, E9, '<c r="E9" t="s"><v>99</v></c>', "damaged"),
        (SHEET, E9, '<c r="E9"><v>1,5</v></c>', "damaged"),
        (SHEET, E9, '<c r="E9"><v>1</v>', "damaged"),
        (SHEET, 'r="F9"', 'r="ZZZ9"', "more columns"),
        (SHEET, 'r="F9"', 'r="H9"', "to the right"),
        (SHEET, 'r="F9"', 'r="E9"', None),
        (SHEET, '<row r="9"', '<row r="7"', None),
        (SHEET, ' r="[A-Z]*9"', "", None),
        (SHEET, ' r="[A-Z]+9"', "", None),
        (SHEET, '(<row r="9".*?)(<row r="13")', r"<!--\1-->\2", None),
        (SHEET, "</row>", "</row>\n  ", None),
        (STRINGS, "<si><t>B</t></si>", "<!--<si><t>C</t></si>--><si><t>B</t></si>", None),
        (STRINGS, "<t>B</t>", "<t>B&</t>", "damaged"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_faults_and_odd_markup_are_told_alike(
    tmp_path, monkeypatch, part, pattern, replacement, phrase
):
    path = wagon_workbook(tmp_path / "a.xlsx")
    rewrite(path, part, pattern, replacement)
    in_bulk, by_cell, _ = both_ways(monkeypatch, lambda: read(path))
    assert in_bulk == by_cell
    assert phrase is None or phrase in str(in_bulk[1][0].message)


@pytest.mark.parametrize(("limit", "most"), [("MOST_SHEET_CELLS", 121), ("MOST_SHEET_ROWS", 19)])
def test_a_limit_is_met_in_the_same_row(tmp_path, monkeypatch, limit, most):
    path = wagon_workbook(tmp_path / "a.xlsx")
    rewrite(path, SHEET, 'r="F9"', 'r="H9"')  # 120 cells, which span 122
    monkeypatch.setattr(limits, limit, most)
    (problem,) = read(path)[1]
    assert (problem.place.row, "more cells than" in str(problem.message)) == (20, True)
