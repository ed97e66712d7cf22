"""Looks at one chapter without a workspace."""

import html
import re
import subprocess
from pathlib import Path

from railcap_core.report.blocks import Document, Paragraph
from railcap_core.report.documents.section import section_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from tests.support import DECEMBER


def preview(build, results, folder, language="en", section="Angren-Pop", month=DECEMBER):
    """Writes the chapter's PDF pages into a folder as PNG files, and returns their paths."""
    rendered = render_document(_document(build, results, language, section, month), language)
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("page-*.png"):
        old.unlink()
    (folder / "chapter.html").write_bytes(rendered.html)
    (folder / "chapter.pdf").write_bytes(rendered.pdf)
    subprocess.run(["pdftoppm", "-png", "-r", "80", "chapter.pdf", "page"], cwd=folder, check=True)
    return sorted(folder.glob("page-*.png"))


def text_of(build, results, language="en", section="Angren-Pop", month=DECEMBER):
    """The words of the chapter as the HTML shows them, those in charts included."""
    document = _document(build, results, language, section, month)
    return words(render_document(document, language, pdf=False).html.decode())


def chapter_in_report(title):
    """A ``build`` that takes the chapter out of the whole section report, which must have it."""

    def build(view, locale):
        (chapter,) = (
            each for each in section_document(view, locale).chapters if each.title == title
        )
        return chapter

    return build


def words(page):
    """The text of an HTML page, with single plain spaces."""
    body = re.sub(r"<(script|style)>.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def _document(build, results, language, section, month):
    chapter = build(SectionView(section, month, results), Locale(language))
    if chapter is None:
        return Document(section, [])
    offered = [Paragraph(chapter.finding)] if chapter.finding else []
    return Document(section, offered, [chapter], footer=section)
