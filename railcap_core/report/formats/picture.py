"""One chart as a file of its own: SVG, PNG or PDF."""

import io
import re

from PIL import Image
from resvg_py import svg_to_bytes

from railcap_core.report.charts import palette
from railcap_core.report.formats import fonts
from railcap_core.report.formats.pdf import render_picture

_MARGIN_PT = 10
_DOTS_AN_INCH = 200


def picture_file(svg: str, suffix: str) -> bytes:
    """``svg`` is a Sketch's. It gets a white margin, and the typeface."""
    inner = re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"([^>]*)>(.*)</svg>', svg, re.DOTALL)
    if inner is None:
        raise ValueError("not the SVG of a Sketch")
    width, height = (round(float(inner[at])) + 2 * _MARGIN_PT for at in (1, 2))
    corner = -_MARGIN_PT

    def framed(style: str = "") -> str:
        return (
            '<?xml version="1.0" encoding="utf-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
            f'width="{width}pt" height="{height}pt" viewBox="{corner} {corner} {width} {height}"'
            f'{inner[3]}>{style}<rect x="{corner}" y="{corner}" width="{width}" '
            f'height="{height}" fill="{palette.WHITE}"/>{inner[4]}</svg>'
        )

    if suffix == ".svg":
        return framed(f"<style>{fonts.embedded_faces()}</style>").encode()
    if suffix == ".pdf" and (pdf := render_picture(framed(), width, height)):
        return pdf
    files = [str(path) for path in fonts.FILES.values()]
    png = bytes(svg_to_bytes(svg_string=framed(), dpi=_DOTS_AN_INCH, font_files=files))
    if suffix == ".png":
        return png
    # Without Pango, the PDF holds the picture as dots.
    file = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(
        file, "PDF", resolution=_DOTS_AN_INCH, quality=95, creationDate=None, modDate=None
    )
    return file.getvalue()
