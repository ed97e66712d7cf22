"""Any document of blocks as the bytes of its HTML and its PDF."""

from dataclasses import dataclass
from datetime import datetime

from railcap_core.common.messages import Message
from railcap_core.report.blocks import Document
from railcap_core.report.formats.html import screen_html
from railcap_core.report.formats.pdf import render_pdf
from railcap_core.report.words.locale import Locale


@dataclass(frozen=True)
class Rendered:
    """``pdf`` is None where none was asked for, or where ``warnings`` says why there is none."""

    html: bytes
    pdf: bytes | None = None
    warnings: tuple[Message, ...] = ()


def render_document(
    document: Document, language: str, *, created: datetime | None = None, pdf: bool = True
) -> Rendered:
    """The same document gives the same bytes. ``created`` goes into the PDF's properties."""
    locale = Locale(language, document.scenario_titles, in_report=True)
    html = screen_html(document, locale).encode()
    if not pdf:
        return Rendered(html)
    pages, warnings = render_pdf(document, locale, created)
    return Rendered(html, pages, tuple(warnings))
