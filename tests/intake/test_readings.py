import json

from railcap_core.intake.reading import understand_file
from railcap_core.model.results import Results
from railcap_core.model.settings import Settings
from railcap_core.report.chapters import basis
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from tests.support import DECEMBER, make_workspace, railcap

STATS = (
    "Перевозки, тыс. т\nМесяц;Перевезено;Участок;Исполнитель\n"
    "01.2025;1,5;A-B;x\n02.2025;2,25;A-B;y\n"
)


def readings(path, text):
    path.write_text(text, encoding="utf-8")
    return understand_file(path, path.name, Settings(), lambda *_: None).readings


def test_check_gives_columns_units_what_was_left_out_and_totals(tmp_path):
    make_workspace(tmp_path, stats=STATS, stations="section,station,km\nA-B,A,x\n")
    refused, stats = json.loads(railcap("check", "-w", tmp_path, "--json").out)["readings"]
    assert (refused["status"], refused["totals"]) == ("refused", [])
    assert (stats["table"], stats["status"]) == ("freight_stats", "new")
    assert {"header": "Перевезено", "column": "net_t", "unit": "1000 t"} in stats["columns"]
    assert "Исполнитель" in stats["left_out"][0]
    assert stats["totals"] == ["Rows: 2.", "A-B: 3,750 t from 2025-01 to 2025-02; months: 2."]
    assert '"Перевезено" -> net_t [1000 t]' in railcap("check", "-w", tmp_path).out


def test_minutes_are_summed_each_way_whatever_the_order_of_the_rows(tmp_path):
    text = "section,from_station,to_station,minutes\nL,A,B,10\nL,C,B,21\nL,B,A,12\nL,B,C,20\n"
    (reading,) = readings(tmp_path / "running_times.csv", text)
    assert [str(each).partition(": ")[2] for each in reading.totals[1:]] == [
        "30.0 min from A to C; stretches: 2.",
        "33.0 min from C to A; stretches: 2.",
    ]


def test_the_last_chapter_has_the_short_form(tmp_path):
    read = {"stats.csv": readings(tmp_path / "stats.csv", STATS)}
    view = SectionView("A-B", DECEMBER, Results(), readings=read)
    chapter = basis.build(view, [], Locale("ru"))
    assert "3 750 т за период 01.2025 – 02.2025" in " ".join(chapter.blocks[0].items[0].split())


def test_the_issues_of_a_forecast_are_not_added_up(tmp_path):
    text = (
        "section,forecast,issued_on,year,direction,net_t\nA-B,Plan,2020-01-01,2025,even,9000\n"
        "A-B,Plan,2024-01-01,2025,even,5000\nA-B,Plan,2024-01-01,2025,odd,2000\n"
    )
    (reading,) = readings(tmp_path / "forecasts.csv", text)
    assert str(reading.totals[-1]).endswith(": 7,000 t in 2025.")
