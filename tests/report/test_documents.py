"""The three formats, with awkward lines and awkward names."""

import io
import re
from dataclasses import replace
from datetime import date

import openpyxl
import polars as pl
import pytest
from pypdf import PdfReader

from railcap_core.common.messages import Message
from railcap_core.report.blocks import Chart, Document, Paragraph
from railcap_core.report.documents.section import section_document
from railcap_core.report.formats import pdf
from railcap_core.report.formats.document import render_document
from railcap_core.report.formats.workbook import workbook
from railcap_core.report.view import RunFacts
from railcap_core.report.words.catalogues import source_texts
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.result_frames import OWNER
from tests.report.lines import forecast, heavier, line, statistics
from tests.report.preview import words
from tests.support import DECEMBER, lacking

ODD_NAMES = ["<script>", "=1+1", "../x", "$x$", "{x}", "<r>x</r>", "Qoʻqon", "Қўқон"]


def pdf_of(document, language="en"):
    rendered = render_document(document, language)
    if rendered.pdf is None:
        lacking(str(rendered.warnings[0]))
    return PdfReader(io.BytesIO(rendered.pdf))


def test_names_come_out_as_typed_in_every_format():
    view = line(ODD_NAMES, section="<b>=2+2")
    document = section_document(view, Locale())
    page = render_document(document, "en", pdf=False).html.decode()
    assert page.count("<script") == 1
    printed = " ".join(each.extract_text() for each in pdf_of(document).pages)
    rows = [{OWNER: view.section, **row} for row in view.results.stored()["section_stations"]]
    book = workbook({"section_stations": pl.DataFrame(rows)}, DECEMBER, RunFacts(), Locale())
    sheet = openpyxl.load_workbook(io.BytesIO(book))["section_stations"]
    assert [cell.value for cell in sheet["E"][1:]] == ODD_NAMES
    assert {cell.data_type for cell in (*sheet["B"], *sheet["E"])} == {"s"}
    for name in [*ODD_NAMES, view.section]:
        assert name in words(page)
        assert name in printed


def test_a_long_line_has_contents_bookmarks_and_repeated_headers():
    document = section_document(line([f"Станция {n}" for n in range(51)]), Locale())
    reader = pdf_of(document)
    pages = [" ".join(each.extract_text().split()) for each in reader.pages]
    assert all(f"{number} / {len(pages)}" in text for number, text in enumerate(pages, 1))
    marks = [each for each in reader.outline if not isinstance(each, list)]
    for number, chapter in enumerate(document.chapters, 1):
        mark = next(each for each in marks if each.title == f"{number}. {chapter.title}")
        assert chapter.title in pages[reader.get_destination_page_number(mark)]
    with_rows = [text for text in pages if re.search(r"Станция \d+ 12\.0 \d\d\.0", text)]
    assert len(with_rows) > 1
    assert all("Even run" in text for text in with_rows)


@pytest.mark.parametrize("language", ["en", "ru", "uz"])
def test_a_crowded_page_one_is_one_page(language):
    flows = [
        *statistics(8, months=5, direction="even", illustrative=True),
        *statistics(2, months=5, direction="odd"),
    ]
    fleet = {"facility": "Depot", "kind": "locomotives", "units": 5.0, "minutes_per_pair": 720.0}
    view = line(
        ["Ташкент-Товарный", "Сырдарьинская", "Янгиер-Новый"],
        freight_stats=flows,
        facilities=[fleet],
        forecasts=[forecast(2030, 20, forecast="Transit by the new railway")],
        **heavier(heavier_trains=3000.0),
    )
    before = line(freight_stats=statistics(7.3)).results
    view = replace(view, previous=before, previous_month=date(2025, 11, 1))
    document = replace(section_document(view, Locale(language)), chapters=[], signed=False)
    assert len(pdf_of(document, language).pages) == 1


def test_the_pdf_reads_no_file_that_a_chart_points_at(tmp_path):
    outside = tmp_path / "outside.svg"
    picture = '<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99">{}</svg>'
    outside.write_text(picture.format('<text y="20">outside</text>'))
    pointing = picture.format(f'<image href="{outside.as_uri()}" width="99" height="99"/>')
    pdf_of(Document("Title", []))
    rendered = render_document(Document("Title", [Chart("", pointing)]), "en")
    assert "outside" not in PdfReader(io.BytesIO(rendered.pdf)).pages[0].extract_text()
    assert "The PDF of Title is incomplete" in str(rendered.warnings[0])


def test_without_pango_the_html_is_written_and_the_cure_is_named(monkeypatch):
    monkeypatch.setattr(pdf, "_weasyprint", lambda: None)
    rendered = render_document(Document("Title", [Paragraph("Still here")]), "en")
    assert rendered.pdf is None
    assert b"Still here" in rendered.html
    assert re.search("(install|pacman -S) .*pango", str(rendered.warnings[0]))


def test_numbers_and_dates_are_local_and_halves_round_as_in_excel():
    assert Locale().number(0.25, 1) == "0.3"
    assert Locale().number(-0.04, 1) == "0.0"
    assert Locale().number(100.0) == "100"
    assert Locale("uz").number(1234.5, 1) == "1\xa0234,5"
    assert Locale("ru").month(DECEMBER) == "декабрь 2025 года"
    assert Locale("ru").date(date(2025, 3, 9)) == "09.03.2025"
    assert Locale("ru").text(Message("{a} {b:+.1f}", a="1.5", b=1.5)) == "1.5 +1,5"


def test_extraction_finds_every_kind_of_text():
    texts = {text for text, _ in source_texts()}
    assert {"Contents", "What to do", "even", "Daily maintenance window"} <= texts
    assert ("{count} station", "{count} stations") in texts
