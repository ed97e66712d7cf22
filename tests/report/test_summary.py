"""summary.xlsx shows page one, and Excel's charts draw the figures in its cells."""

import io
from datetime import datetime

import openpyxl
import pytest

from railcap_core.report.blocks import KeyFigures, Verdict
from railcap_core.report.documents.network import network_document
from railcap_core.report.documents.section import section_document
from railcap_core.report.documents.summary import network_summary, section_summary
from railcap_core.report.formats.summary_workbook import summary_workbook
from railcap_core.report.network import Network
from railcap_core.report.view import RunFacts
from railcap_core.report.words.locale import Locale
from tests.report.lines import forecast, line, statistics
from tests.support import DECEMBER


def opened(summary, locale):
    content = summary_workbook(summary, datetime(2026, 1, 5), locale)
    return openpyxl.load_workbook(io.BytesIO(content))


def cells(sheet):
    return [value for row in sheet.values for value in row if value is not None]


def drawn(book):
    """For each chart, the values of each series, from the cells that it refers to."""

    def values(series):
        sheet, span = series.val.numRef.f.rsplit("!", 1)
        found = book[sheet.strip("'")][span.replace("$", "")]
        return [cell.value for (cell,) in found] if ":" in span else [found.value]

    return [list(map(values, chart.series)) for chart in book.worksheets[1]._charts]


@pytest.fixture(scope="module")
def busy():
    return line(section="=Busy", freight_stats=statistics(10.22), forecasts=[forecast(2030, 16)])


@pytest.mark.parametrize("language", ["en", "ru", "uz"])
def test_a_section_s_verdict_and_figures_are_those_of_page_one(busy, language):
    locale = Locale(language)
    book = opened(section_summary(busy, locale), locale)
    front, shown = section_document(busy, locale).front, cells(book.worksheets[0])
    verdict, figures = (next(b for b in front if isinstance(b, k)) for k in (Verdict, KeyFigures))
    assert locale.text(verdict.headline) in shown
    numbers = [each for each in shown if not isinstance(each, str)]
    assert [locale.number(each, 1) for each in numbers] == [f.value for f in figures.figures]
    assert numbers == [14.6, 70.0, 4.4, -1.4]  # 10.22 of 14.6 Mt today, and 16 Mt ahead
    assert book.worksheets[0]["A2"].data_type == "s"  # the name is no formula
    capacity, traffic = drawn(book)[0]
    assert (capacity, traffic) == (pytest.approx([14.6, 14.6]), pytest.approx([10.22, 16]))


def test_the_chart_of_limits_shows_what_each_leaves_and_takes():
    # 1440 / 96 = 15 of the 20 pairs, and a pair carries 0.73 Mt a year.
    hump = {"facility": "Hump", "kind": "hump", "minutes_per_pair": 96.0, "availability": 1.0}
    left, taken = drawn(opened(section_summary(line(facilities=[hump]), Locale()), Locale()))[0]
    assert left == pytest.approx([14.6, 10.95, 10.95])
    assert taken == [None, pytest.approx(3.65), None]


def test_a_month_without_statistics_is_a_gap_in_the_chart():
    months = statistics(12)
    del months[4]
    (net_kt,) = drawn(opened(section_summary(line(freight_stats=months), Locale()), Locale()))[-1]
    assert [each is None for each in net_kt] == [at == 4 for at in range(12)]


def test_a_section_without_a_capacity_still_gets_its_verdict():
    book = opened(section_summary(line(running_times=None), Locale()), Locale())
    assert [each for each in cells(book.worksheets[0]) if not isinstance(each, str)] == []


def test_a_network_s_sections_stand_with_the_verdict_s_figures(busy):
    one_way = statistics(6.57, direction="even") + statistics(0.73, direction="odd")
    views = [busy, line(section="Blank", running_times=None)]
    network = Network(DECEMBER, [*views, line(section="Ore", freight_stats=one_way)], RunFacts())
    locale = Locale()
    book = opened(network_summary(network, network_document(network, locale), locale), locale)
    rows = {row[0]: row[4:] for row in book["Sections"].values}
    assert rows["=Busy"] == pytest.approx((14.6, 10.22, 70))
    assert rows["Ore (even)"] == pytest.approx((7.3, 6.57, 90))
    assert rows["Blank"] == ("–", "–", "–")
    assert drawn(book)[0] == [pytest.approx([90, 70])]
