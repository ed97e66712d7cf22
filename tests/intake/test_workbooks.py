import csv
import io
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import polars as pl
import pytest
import xlwt

from railcap_core.intake import limits
from tests.intake.reading import accepted, read, refusal, tonnes
from tests.support import CASES, make_workspace, public_data, query, railcap, read_csv, run


def workbook(path, change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(path)
    return path


def test_merged_cells_and_stored_numbers(tmp_path):
    rows = [
        ["Перевезено, тыс. т"],
        ["Участок", "Направление", 2025, None],
        [None, None, "ноябрь", "декабрь"],
        ["A", "чётное", 1.234, "2,5"],
        [None, "нечётное", 7, None],
    ]

    def merge(book):
        for cells in ("A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5"):
            book["Лист1"].merge_cells(cells)

    found = accepted(workbook(tmp_path / "a.xlsx", merge, Лист1=rows))
    assert sorted(
        (row["source_row"], row["section"], row["month"].month, row["net_t"]) for row in found
    ) == [
        (4, "A", 11, 1234),
        (4, "A", 12, 2500),
        (5, "A", 11, 7000),
    ]


def test_sheets_are_tables_and_hidden_ones_are_not_read(tmp_path):
    def change(book):
        book["stations"]["D2"].number_format = "000000"
        book["old"].sheet_state = "hidden"

    path = workbook(
        tmp_path / "all.xlsx",
        change,
        stations=[["section", "station", "km", "code"], ["A", "B", 0, 10407]],
        timetable=[
            ["section", "train", "station", "arrival", "departure"],
            ["A", 12, "B", time(23, 50), timedelta(hours=24, minutes=10)],
        ],
        old=[["section", "month", "net_t"], ["A", date(2025, 1, 1), 1]],
        cover=[["Approved"]],
    )
    (station, call), problems = read(path)
    assert (station["code"], call["train"], call["arrival"], call["departure"]) == (
        "010407",
        "12",
        1430,
        1450,
    )
    assert {(each.place.sheet, each.severity) for each in problems} == {
        ("old", "warning"),
        ("cover", "warning"),
    }


@pytest.mark.parametrize(("cell", "phrase"), [("=1+1", "recalculate"), ("#DIV/0!", "#DIV/0!")])
def test_a_formula_without_a_value_is_not_a_blank(tmp_path, cell, phrase):
    rows = [
        ["section", "tracks", "weight_even_t", "weight_odd_t", "window_min"],
        ["A", 1, 3000, 3000, cell],
    ]
    message = refusal(workbook(tmp_path / "a.xlsx", sections=rows))
    assert ('sheet "sections", row 2, column "window_min"' in message, phrase in message) == (
        True,
        True,
    )


def test_the_old_excel_format(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("2025")
    for column, header in enumerate(["Участок", "Месяц", "Перевезено, млн т"]):
        sheet.write(0, column, header)
    sheet.write_merge(1, 2, 0, 0, "A")
    for row, month in ((1, 11), (2, 12)):
        sheet.write(row, 1, date(2025, month, 1), xlwt.easyxf(num_format_str="MMM-YY"))
        sheet.write(row, 2, 0.675)
    book.save(tmp_path / "a.xls")
    assert tonnes(accepted(tmp_path / "a.xls")) == {"2025-11": 675_000, "2025-12": 675_000}


def test_parquet_keeps_its_types(tmp_path):
    cells = {
        "station": "A",
        "section": "S",
        "arrived_at": datetime(2025, 12, 1, 3, 1),
        "destination": "B",
        "gross_t": 70.125,
    }
    pl.DataFrame([cells | {"wagon": 52345678}]).write_parquet(tmp_path / "wagons.parquet")
    (row,) = accepted(tmp_path / "wagons.parquet")
    assert row.items() >= (cells | {"wagon": "52345678", "wagons": 1, "source_row": 1}).items()


def test_a_workbook_that_unpacks_too_far_is_refused_unread(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("xl/worksheets/sheet1.xml", " " * 2_000_000)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1_000_000)
    assert "unpacks to more" in refusal(tmp_path / "a.xlsx")


def test_the_inbox_passes_over_litter_but_no_table(tmp_path):
    inbox = make_workspace(tmp_path, "mixed-train") / "inbox"
    for name in ("~$a.xlsx", ".DS_Store", "Thumbs.db", "letter.docx", "README.txt"):
        (inbox / name).write_text("Dear colleagues")
    assert "Errors: 0. Warnings: 2." in railcap("check", "-w", tmp_path).out
    (inbox / "stats.ods").write_text("")
    assert railcap("check", "-w", tmp_path).code == 1


def test_the_released_input_workbook_is_harmless_blank_and_loads_filled_in(tmp_path):
    path = make_workspace(tmp_path) / "inbox" / "railcap_inputs.xlsx"
    path.write_bytes(Path(__file__).with_name("released_inputs.xlsx").read_bytes())
    assert "Errors: 0. Warnings: 0." in railcap("check", "-w", tmp_path).out
    book = openpyxl.load_workbook(path)
    for source in (CASES / "angren-pop" / "inbox").iterdir():
        headers = [cell.value for cell in book[source.stem][1]]
        for row in read_csv(source):
            book[source.stem].append([row.get(name) or None for name in headers])
    book.save(path)
    assert "63.5 % used" in run(tmp_path).out


def test_the_tariff_guide_becomes_a_stations_table(tmp_path):
    guide = public_data("tariff-guide-4", "1-Узбк.csv")
    stations = railcap("import-tariff-guide", guide).out
    rows = list(csv.DictReader(io.StringIO(stations)))
    assert len({row["section"] for row in rows}) == 57
    assert {row["kind"] for row in rows if row["station"].startswith("ОП ")} == {"halt"}
    assert {row["kind"] for row in rows if row["section"] == "73-061"} <= {"", "loop"}
    expected = [
        (row["code"], float(row["km"])) for row in read_csv(CASES / "angren-pop/inbox/stations.csv")
    ]
    assert [
        (row["code"], float(row["km"])) for row in rows if row["section"] == "73-061"
    ] == expected
    run(make_workspace(tmp_path, stations=stations))
    assert query(tmp_path, "SELECT count(*) AS n FROM stations") == [{"n": len(rows)}]


def test_a_time_stored_as_a_fraction_of_a_day_keeps_its_seconds(tmp_path):
    rows = [["section", "train", "station", "departure"], ["A", "1", "B", 425.5 / 1440]]
    (row,) = accepted(workbook(tmp_path / "a.xlsx", timetable=rows))
    assert row["departure"] == 425.5  # 07:05:30
