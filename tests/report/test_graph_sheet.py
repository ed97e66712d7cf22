"""The train graph to print."""

import io
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from railcap_core.report.charts.graph_sheet import graph_sheets
from railcap_core.report.charts.train_lines import train_lines
from railcap_core.report.documents.graph_sheet import section_graph_pdf
from railcap_core.report.section_files import SectionReport
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.studies.section import calculate_section
from tests.report.graphs import busy_day, calls_of, stations_of
from tests.studies.timetable.lines import inputs_of, plain_line, train
from tests.support import DECEMBER, lacking

NAMES = ["A", "<b>B", "C", "D"]


def sheets(calls, names=NAMES):
    drawn = graph_sheets("Title", "", stations_of(names), train_lines(calls), [], Locale(), False)
    return [ElementTree.fromstring(each) for each in drawn]


def digits(sheet):
    found = sheet.findall("{*}text[@font-size='5.5']")
    return sorted((float(each.get("x")), float(each.get("y")), each.text) for each in found)


def texts(sheet):
    return [each.text for each in sheet.findall("{*}text")]


def test_an_odd_train_runs_downwards_with_its_number_and_minutes():
    (sheet,) = sheets(calls_of("2001", NAMES, 601, "odd", run=22, stop=14))
    # It leaves at 10:01, stands 10:23-10:37 and 10:59-11:13, and arrives at 11:35.
    assert [digit for *_, digit in digits(sheet)] == list("137935")
    levels = [y for _, y, _ in digits(sheet)]
    assert levels == sorted(levels)
    assert texts(sheet).count("2001") == 2
    assert "<b>B" in texts(sheet)


def test_a_train_over_midnight_goes_on_at_the_left_edge():
    (sheet,) = sheets(calls_of("2", NAMES, 1421, estimated=["C"]))
    # 23:41, 23:53, 00:05 and 00:17.
    assert [digit for *_, digit in digits(sheet)] == list("5713")
    dotted, _key = sheet.findall("{*}path[@stroke-dasharray='1.2 1.2']")
    assert dotted.get("d").count("M") == 3  # two stretches, one of them cut


def test_a_dense_day_is_divided_and_loses_no_time():
    drawn = sheets(busy_day(NAMES))
    assert len(drawn) == 3  # 7.2 min are 10 pt at 12 hours a sheet, and 16 pt at 8
    assert sum(len(digits(each)) for each in drawn) == 400 * 6


def test_the_sheets_of_a_long_line_share_a_station():
    names = [f"S{at}" for at in range(31)]
    top, bottom = (set(texts(each)) for each in sheets(calls_of("2", names, 60), names))
    assert top & bottom & set(names) == {"S15"}
    assert top | bottom >= set(names)


@pytest.mark.parametrize("pdf", [True, False])
def test_the_sheet_stands_beside_a_pdf_and_repeats(pdf):
    inputs = inputs_of(plain_line([(30, 31)]), train("<i>7", 0, 60, 90))
    view = SectionView("Line", DECEMBER, calculate_section(inputs))
    output = SectionReport(view, "ru", "report", pdf).drawn()
    if any("Pango" in str(each) for each in output.warnings):
        lacking("Pango is not installed")
    assert (b'href="./report.graph.pdf"' in output.files["report.html"]) == pdf
    assert ("report.graph.pdf" in output.files) == pdf
    if pdf:
        (page,) = PdfReader(io.BytesIO(output.files["report.graph.pdf"])).pages
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (1191, 842)
        assert "График движения поездов: Line" in page.extract_text()
        assert "<i>7" in page.extract_text()
        assert section_graph_pdf(view, Locale("ru"))[0] == output.files["report.graph.pdf"]
