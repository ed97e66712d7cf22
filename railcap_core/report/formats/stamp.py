"""Puts the revision on a finished page or PDF, so that a later revision need not draw it again."""

import io
from datetime import datetime

from markupsafe import escape
from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    IndirectObject,
    NameObject,
)

# Users' text is escaped, so it cannot hold this tag.
_IN_HTML = b'<span id="stamp">'
_END_OF_PDF = b"\n%%EOF"
_RIGHT_MARGIN_PT = 90  # leaves room for the page's number


def restamped_html(page: bytes, stamp: str) -> bytes:
    start = page.rindex(_IN_HTML) + len(_IN_HTML)
    return page[:start] + escape(stamp).encode() + page[page.index(b"<", start) :]


def stamped_pdf(pdf: bytes, slip: bytes, created: datetime | None) -> bytes:
    """Lays the one small page of ``slip`` at the foot of every page.

    It is an incremental update (ISO 32000, 7.5.6), which leaves the bytes of ``pdf`` in front.
    """
    writer, page = (
        PdfWriter(io.BytesIO(pdf), incremental=True),
        PdfReader(io.BytesIO(slip)).pages[0],
    )

    def stream(content: bytes, **entries: object) -> IndirectObject:
        made = DecodedStreamObject()
        made.set_data(content)
        made.update({NameObject(f"/{name}"): value for name, value in entries.items()})
        return writer._add_object(made)

    form = stream(
        page["/Contents"].get_object().get_data(),  # type: ignore[union-attr]
        Type=NameObject("/XObject"),
        Subtype=NameObject("/Form"),
        BBox=ArrayObject(map(FloatObject, page.mediabox)),
        Resources=page.raw_get("/Resources").clone(writer),
    )
    left = writer.pages[0].mediabox.width - _RIGHT_MARGIN_PT - page.mediabox.width
    before, after = stream(b"q\n"), stream(b"\nQ q 1 0 0 1 %.1f 0 cm /Stamp Do Q" % left)
    for each in writer.pages:
        each[NameObject("/Contents")] = ArrayObject([before, each.raw_get("/Contents"), after])
        resources = each["/Resources"]
        if isinstance(resources, DictionaryObject):
            forms = resources.setdefault(NameObject("/XObject"), DictionaryObject())
            forms.get_object()[NameObject("/Stamp")] = form
    if created:
        zone = f"{created:%z}"
        offset = f"{zone[:3]}'{zone[3:5]}" if zone else "Z"
        writer.add_metadata({"/CreationDate": f"D:{created:%Y%m%d%H%M%S}{offset}"})
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


def unstamped_pdf(pdf: bytes) -> bytes:
    """What ``stamped_pdf`` was given."""
    end = pdf.rindex(_END_OF_PDF, 0, pdf.rindex(_END_OF_PDF))
    return pdf[: end + len(_END_OF_PDF) + 1]
