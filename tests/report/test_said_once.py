"""A report gives each reason once, and its PDF leaves no scrap on a page of its own."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from railcap_core.common.messages import Message, in_a_row
from railcap_core.model.results import Results
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.verdict import RecommendationRow
from railcap_core.report.blocks import Answers, Bullets, Chapter, Document, Paragraph, PinUp
from railcap_core.report.chapters import basis
from railcap_core.report.documents.section import section_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.studies.section import calculate_section
from tests.report.preview import words
from tests.studies.planning.cases import two_steps
from tests.support import DECEMBER


@pytest.fixture(scope="module")
def results():
    return calculate_section(two_steps())


def front_and_chapters(rows):
    results = Results()
    for row in rows:
        results.add(row)
    document = section_document(SectionView("S", DECEMBER, results), Locale())
    text = words(render_document(document, "en", pdf=False).html.decode())
    return text.split(" Contents ")


def test_no_chapter_repeats_the_reasons_of_page_one(results):
    front, chapters = front_and_chapters(results)
    assert (front.count("It is the cheapest"), chapters.count("It is the cheapest")) == (1, 0)
    assert chapters.count("Start work in 2026") == 1


def test_reasons_that_do_not_fit_page_one_stand_in_one_chapter(results):
    reason = in_a_row(*[Message("A long reason. " * 30)] * 10, Message("The last reason."))
    front, chapters = front_and_chapters(
        replace(row, reason=reason) if isinstance(row, RecommendationRow) else row
        for row in results
    )
    assert (front.count("The last reason."), chapters.count("The last reason.")) == (0, 1)


def test_the_last_chapter_points_to_a_note_that_another_shows():
    results = Results()
    for text in ("Too long.", "Too heavy."):
        results.add(NoteRow(topic="traction", severity="warning", message=Message(text)))
    earlier = [Chapter("Line", []), Chapter("Weight", [Bullets(["A and B: Too long."])])]
    chapter = basis.build(SectionView("S", DECEMBER, results), earlier, Locale())
    assert chapter.blocks[0].items == ["Too heavy.", "Notes that stand in chapter 2, “Weight”: 1."]


def pages(document):
    pdf = PdfReader(io.BytesIO(render_document(document, "en").pdf))
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def test_the_signatures_stay_with_the_method_and_a_pin_up_follows_them():
    # So many lines leave room on the page for a part of the method only.
    lines = [Paragraph("Line.")] * 28
    blocks = [PinUp("For the wall", []), *lines, basis.method(RunFacts(), Locale())]
    *_, signed, last = pages(Document("T", [], [Chapter("One", blocks)], signed=True))
    assert signed.startswith("Method")
    assert "Approved by" in signed
    assert last.startswith("For the wall")


@pytest.mark.parametrize(("lines", "start"), [(1, "Contents"), (45, "Line.")])
def test_the_contents_leave_page_one_alone_and_follow_what_runs_over(lines, start):
    chapters = [Chapter(title, [Paragraph("Text.")]) for title in "ABC"]
    front = [Answers([("Why?", "So.")]), *[Paragraph("Line.")] * lines]
    first, second = pages(Document("T", front, chapters))
    assert "Why? So." in first
    assert "Contents" not in first
    assert second.startswith(start)
    assert "Contents" in second
