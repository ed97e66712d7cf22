"""A document as an A4 PDF, or drawings as A3 sheets, through WeasyPrint."""

import contextlib
import io
import logging
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from markupsafe import Markup

from railcap_core.common.messages import Message
from railcap_core.report.blocks import Document
from railcap_core.report.formats import fonts
from railcap_core.report.formats.html import paper_html, template_text
from railcap_core.report.formats.stamp import stamped_pdf
from railcap_core.report.words.locale import Locale

_INSTALL_PANGO = {
    "linux": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 "
    "(Fedora: sudo dnf install pango)",
    "darwin": "brew install pango",
    "win32": "pacman -S mingw-w64-ucrt-x86_64-pango (MSYS2)",
}
NO_PANGO = Message(
    "No PDF was written, because the Pango library is missing. The HTML report is complete. "
    "To get PDFs, run: {command}",
    command=_INSTALL_PANGO.get(sys.platform, _INSTALL_PANGO["linux"]),
)

# Pango's font map is shared, and flows may render on several threads.
_RENDERING = threading.Lock()


def render_pdf(
    document: Document, locale: Locale, created: datetime | None
) -> tuple[bytes | None, list[Message]]:
    """The PDF, or None where WeasyPrint cannot load Pango, and any warnings."""
    dated = "" if document.stamp else _w3c_time(created)
    pdf, warnings = _typeset(
        locale.text(document.title),
        lambda picture: paper_html(document, locale, picture, dated),
        ("common.css", "paper.css"),
    )
    return with_stamp(pdf, document.stamp, created) if pdf and document.stamp else pdf, warnings


def with_stamp(pdf: bytes, stamp: str, created: datetime | None) -> bytes:
    """A PDF of WeasyPrint's, with these words at the foot of every page."""
    return stamped_pdf(pdf, _slip(stamp), created)


@lru_cache(8)
def _slip(stamp: str) -> bytes:
    return _typeset(stamp, lambda _: Markup("<body>{}").format(stamp), ("stamp.css",))[0] or b""


def render_sheets(
    title: str, sheets: Sequence[str], locale: Locale, created: datetime | None
) -> tuple[bytes | None, list[Message]]:
    """Like ``render_pdf``, with each SVG on a landscape A3 page."""
    page = Markup(
        '<html lang="{}"><title>{}</title><meta name="generator" content="railcap">{}<body>{}'
    )
    time = _w3c_time(created)
    dated = Markup('<meta name="dcterms.created" content="{}">').format(time) if time else ""
    return _typeset(
        title,
        lambda picture: page.format(
            locale.language, title, dated, Markup().join(map(picture, sheets))
        ),
        ("sheet.css",),
    )


def render_picture(svg: str, width_pt: float, height_pt: float) -> bytes | None:
    """One SVG on a page of its own size; None where Pango is missing."""
    page = Markup(
        "<style>@page {{ size: {}pt {}pt; margin: 0 }} body, img {{ display: block; margin: 0 }}"
        "</style>{}"
    )
    return _typeset("", lambda picture: page.format(width_pt, height_pt, picture(svg)), ())[0]


def _typeset(
    title: str, page: Callable[[Callable[[str], Markup]], str], styles: tuple[str, ...]
) -> tuple[bytes | None, list[Message]]:
    with _RENDERING:
        weasyprint = _weasyprint()
        if weasyprint is None:
            return None, [NO_PANGO]
        files: dict[str, tuple[bytes, str]] = {}

        def picture(svg: str) -> Markup:
            # As an image, an SVG is spared the HTML parser and the CSS cascade.
            url = f"railcap:chart-{len(files)}"
            files[url] = svg.encode(), "image/svg+xml"
            return Markup('<img src="{}">').format(url)

        html = str(page(picture))
        style, font_config = _style(styles)
        source = weasyprint.HTML(string=html, url_fetcher=_fetcher(files))
        with _collecting_errors() as errors:
            pdf: bytes = source.write_pdf(stylesheets=[style], font_config=font_config)
        return pdf, [
            Message(
                "The PDF of {title} is incomplete; read the HTML. {cause}", title=title, cause=each
            )
            for each in errors
        ]


@contextlib.contextmanager
def _collecting_errors() -> Iterator[list[str]]:
    """WeasyPrint leaves out a picture that it cannot draw, and only logs that."""
    errors: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            errors.append(record.getMessage())

    logger, collector = logging.getLogger("weasyprint"), Collector(logging.ERROR)
    logger.addHandler(collector)
    try:
        yield errors
    finally:
        logger.removeHandler(collector)


@cache
def _weasyprint() -> Any:
    try:
        # It prints its own advice when it fails, and standard output is for results.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except (ImportError, OSError):
        return None
    return weasyprint


@cache
def _style(names: tuple[str, ...]) -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    urls = {weight: f"railcap:font-{weight}" for weight in fonts.FILES}
    files = {url: (fonts.FILES[weight].read_bytes(), "font/ttf") for weight, url in urls.items()}
    text = "".join(fonts.face(weight, url) for weight, url in urls.items())
    text += "".join(map(template_text, names))
    font_config = FontConfiguration()
    return CSS(string=text, font_config=font_config, url_fetcher=_fetcher(files)), font_config


def _fetcher(files: dict[str, tuple[bytes, str]]) -> Any:
    """Serves these files from memory and nothing else, neither from disk nor from the network."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url.startswith("data:"):
                return super().fetch(url, headers)
            body, media_type = files[url]
            return URLFetcherResponse(url, body, {"Content-Type": media_type})

    return Fetcher(allowed_protocols={"data"}, fail_on_errors=True)


def _w3c_time(time: datetime | None) -> str:
    if time is None:
        return ""
    return time.isoformat(timespec="seconds") + ("" if time.tzinfo else "Z")
