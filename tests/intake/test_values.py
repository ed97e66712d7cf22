"""Values and formats of an office's own files."""

import random
import struct
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter

from railcap_core.common.station_names import station_name
from railcap_core.intake.edition import FIRST_EDITION, reading_as
from railcap_core.intake.reading import read_grids
from railcap_core.model.settings import Settings
from tests.intake.reading import accepted, read, refusal, tonnes
from tests.support import CASES, make_workspace, query, railcap, run


def case(name, file):
    return CASES / "files" / name / "inbox" / file


@pytest.mark.parametrize(
    ("name", "file", "column", "values"),
    [
        ("km-plus", "Станции.xlsx", "km", [120, 133.4, 149.2, 166.9]),
        ("km-pk", "Станции.xlsx", "km", [120, 133.3, 149.1, 166.8]),
        ("times-0-16", "Времена хода.xlsx", "minutes", [16, 17, 19, 21, 22, 24]),
        ("ods", "Перевозки.ods", "net_t", [900e3, 880e3, 950e3]),
        ("html-xls", "Перевозки.xls", "net_t", [900e3]),
        ("blank-month-refused", "freight_stats.csv", "month", [date(2026, m, 1) for m in (1, 3)]),
        (
            "zeros-for-future-months",
            "Перевозки 2025.xlsx",
            "month",
            [date(2025, m, 1) for m in range(1, 7)],
        ),
        (
            "time-read-as-date",
            "Вагоны.xlsx",
            "arrived_at",
            [datetime(2025, 12, 5, h, 5) for h in range(14, 18)],
        ),
    ],
)
def test_a_case_gives_its_values(name, file, column, values):
    assert sorted(row[column] for row in accepted(case(name, file))) == sorted(values)


@pytest.mark.parametrize(
    ("name", "file", "cause"),
    [
        ("half-copied-file", "freight_stats.csv", "cut short"),
        ("xlsx-uncalculated-zero", "freight_stats.xlsx", "recalculate"),
    ],
)
def test_a_damaged_case_is_refused_unless_it_was_stored(name, file, cause):
    assert cause in refusal(case(name, file))
    with reading_as(FIRST_EDITION):
        assert accepted(case(name, file))


def test_stations_are_found_whatever_stands_around_their_names(tmp_path):
    workspace = make_workspace(tmp_path, "files/destination-with-code")
    times = workspace / "inbox" / "running_times.csv"
    times.write_text(times.read_text("utf-8").replace(",Актепа", ",ст. Актепа"), "utf-8")
    run(workspace)
    rows = query(workspace, "SELECT destination FROM wagon_flows ORDER BY arrived_at")
    assert [row["destination"] for row in rows] == ["Актепа", "Каштут"]


def test_two_halts_of_one_name_are_told_apart(tmp_path):
    rows = accepted(case("tariff-guide-same-name", "book1.csv"))
    halts = [row["station"] for row in rows if row["kind"] == "halt"]
    assert (len(rows), halts) == (5, ["ОП 12 км (990024)", "ОП 12 км (990043)"])
    text = "section,station,km\nS,ст. А,0\nS,о.п. Сад,4\nS,Разъезд 12,7\nS,о.п. Сад,9.5\nS,Б,12\n"
    rows = accepted(tmp_path / "stations.csv", text)
    assert [row["kind"] for row in rows] == ["station", "halt", "loop", "halt", None]
    assert rows[3]["station"] == "о.п. Сад (9.5 km)"
    assert railcap("check", "-w", make_workspace(tmp_path / "a", stations=text)).code == 0
    stretches = "section,from_station,to_station,tracks\nS,А,Сад,2\n"
    outcome = railcap("check", "-w", make_workspace(tmp_path / "a", stretches=stretches))
    assert "may be any of" in outcome.out + outcome.err


def test_the_words_around_a_name_never_change_it():
    chance = random.Random(3)
    forms = ("ст. {}", "ст.{}", "{} bekati", "рзд {}", "о.п. {}", "{} (рзд.)", "{} station")
    for _ in range(100):
        name = chance.choice(("Стан", "Опорная", "Пост-Волынский", "Qo'qon 1", "Ст-Оскол"))
        written = chance.choice(forms).format(name) + chance.choice(("", " (243309)"))
        assert station_name(written).key == station_name(name).key
        assert station_name(name).kind is None
    assert len({station_name(each).key for each in ("Разъезд 12", "ОП 12", "12")}) == 3


def months(*cells, section="S"):
    return "".join(f"{section},2025-{m:02},{cell}\n" for m, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    ("body", "count"),
    [
        (months(5, 0, 0, 5), 4),
        (months(5, 5, 0, 0), 2),
        (months(5, 5, 0), 3),
        (months(0, 0), 2),
        (months(5, 0, 0) + months(5, 5, 5, section="T"), 6),
        (months(5, "-", 5), 2),
    ],
)
def test_closures_stay_and_months_to_come_go(tmp_path, body, count):
    assert len(accepted(tmp_path / "freight_stats.csv", "section,month,net_t\n" + body)) == count


def test_a_short_last_row_is_doubted_among_few_and_refused_among_many(tmp_path):
    rows, [problem] = read(case("half-copied-file", "services.csv"))
    assert (len(rows), problem.is_error, "cut short" in str(problem)) == (2, False, True)
    text = "section,month,net_t\n" + months(5, 5, 5, 5, 5) + "S,2025-06"
    assert "cut short" in refusal(tmp_path / "freight_stats.csv", text)


def test_a_whole_file_needs_no_final_newline(tmp_path):
    chance = random.Random(4)
    for _ in range(10):
        body = months(*(chance.randrange(60_000, 140_000) for _ in range(12))).rstrip()
        assert read(tmp_path / "freight_stats.csv", "section,month,net_t\n" + body)[1] == []


def test_neither_a_time_nor_half_a_pair_is_a_date(tmp_path):
    path, head = tmp_path / "wagon_flows.csv", "section,station,destination,"
    assert "not a date" in refusal(path, head + "arrived_at\nS,A,B,14:05:00\n")
    assert "not a date" in refusal(path, head + "arrival date,arrival time\nS,A,B,05.12.2025,\n")
    rows = accepted(path, head + "Sana,Vaqt\nS,A,B,05.12.2025,16:40\n")
    assert rows[0]["arrived_at"] == datetime(2025, 12, 5, 16, 40)


def dbf(encoding):
    fields = (("УЧАСТОК", b"C", 20), ("MONTH", b"D", 8), ("NET_T", b"N", 10))
    head = struct.pack("<4BIHH20x", 3, 125, 1, 1, 2, 33 + 32 * 3, 39)
    head += b"".join(struct.pack("<11sc4xB15x", n.encode(encoding), t, w) for n, t, w in fields)
    rows = (f"{mark}{'Янгиер - Каштут':20}20250101{1.234:10}" for mark in " *")
    return head + b"\r" + "".join(rows).encode(encoding)


@pytest.mark.parametrize("encoding", ["cp866", "cp1251"])
def test_dbf(tmp_path, encoding):
    rows = accepted(tmp_path / "a.dbf", dbf(encoding))
    assert [(row["section"], row["net_t"]) for row in rows] == [("Янгиер - Каштут", 1.234)]
    assert "cut short" in refusal(tmp_path / "a.dbf", dbf(encoding)[:-5])


def ods(path, rows):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("table", "text")
    )
    with zipfile.ZipFile(path, "w") as packed:
        packed.writestr("content.xml", f"<table:table {spaces}>{rows}</table:table>")
    return path


EXCEL_XML = """<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="a"><Table>{}</Table>
</Worksheet></Workbook>"""


def test_every_format_gives_its_merged_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range(0, 0, 1, 1, "a", book.add_format({"indent": 2}))
        sheet.write(1, 2, "b")
    (tmp_path / "b.xls").write_text("<table><tr><td rowspan=2 colspan=2>a<tr><td>b</table>")
    (tmp_path / "c.xls").write_text(
        EXCEL_XML.format(
            '<Row><Cell ss:MergeDown="1" ss:MergeAcross="1"><Data>a</Data></Cell></Row>'
            '<Row><Cell ss:Index="3"><Data>b</Data></Cell></Row>'
        )
    )
    ods(
        tmp_path / "d.ods",
        '<table:table-row><table:table-cell table:number-rows-spanned="2" '
        'table:number-columns-spanned="2"><text:p>a</text:p></table:table-cell></table:table-row>'
        '<table:table-row><table:covered-table-cell table:number-columns-repeated="2"/>'
        "<table:table-cell><text:p>b</text:p></table:table-cell></table:table-row>",
    )
    grids = [read_grids(path, path.name, Settings())[0] for path in sorted(tmp_path.iterdir())]
    assert [grid.merged for grid in grids] == [((1, 2, 0, 1),)] * 4
    assert [grid.head for grid in grids] == [[(1, ["a"]), (2, ["a", "", "b"])]] * 4
    assert grids[0].indents == {(1, 0): 2}


def test_markup_keeps_to_the_limits(tmp_path):
    wide = '<table:table-cell table:number-columns-repeated="999999999"><text:p>a</text:p>'
    path = ods(tmp_path / "a.ods", f"<table:table-row>{wide}</table:table-cell></table:table-row>")
    assert "limit" in refusal(path)
    far = EXCEL_XML.format('<Row ss:Index="999999999"><Cell><Data>a</Data></Cell></Row>')
    assert "limit" in refusal(tmp_path / "a.xls", far)
    entity = EXCEL_XML.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>')
    assert "damaged" in refusal(tmp_path / "a.xls", entity)
    page = "<table><tr><td>section<td>month<td>net_t<tr><td>S<td>2025-01<td>675"
    assert "cut short" in refusal(tmp_path / "a.xls", page)
    assert tonnes(accepted(tmp_path / "a.xls", page + "</table>")) == {"2025-01": 675}
