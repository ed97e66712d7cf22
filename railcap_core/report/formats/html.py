"""A document as HTML: self-contained for the screen, or as the source of the PDF."""

import base64
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import jinja2
from markupsafe import Markup

from railcap_core.common.resources import resource
from railcap_core.report.blocks import Document, PinUp
from railcap_core.report.formats import fonts
from railcap_core.report.formats.cells import lay_out, unit_text
from railcap_core.report.words.locale import Locale


@dataclass(frozen=True)
class _Assets:
    style: Markup
    script: Markup
    policy: str


def screen_html(document: Document, locale: Locale) -> str:
    """One file, with its fonts, charts and script inside."""
    return _render(document, locale, paged=False, picture=Markup, annexes=(), assets=_assets())


def paper_html(
    document: Document, locale: Locale, picture: Callable[[str], Markup], created: str
) -> str:
    """Without styles; ``picture`` gives the markup that stands for an SVG."""
    # Within a chapter, a page of its own would leave the page before it nearly empty.
    blocks = (block for chapter in document.chapters for block in chapter.blocks)
    annexes = [block for block in blocks if isinstance(block, PinUp)]
    return _render(document, locale, paged=True, picture=picture, annexes=annexes, created=created)


def template_text(name: str) -> str:
    return resource("templates", name).read_text(encoding="utf-8")


def _render(document: Document, locale: Locale, **context: Any) -> str:
    return _template().render(
        document=document,
        locale=locale,
        t=locale.text,
        unit=partial(unit_text, locale=locale),
        lay_out=partial(lay_out, locale=locale),
        **context,
    )


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    return environment.get_template("document.html")


@cache
def _assets() -> _Assets:
    script = template_text("screen.js") + template_text("train_graph.js")
    # The browser itself then refuses any request, and any script but this one.
    policy = (
        "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:; "
        f"script-src 'sha256-{_base64(hashlib.sha256(script.encode()).digest())}'"
    )
    style = template_text("common.css") + template_text("screen.css") + fonts.embedded_faces()
    return _Assets(Markup(style), Markup(script), policy)


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
