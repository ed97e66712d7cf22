"""Every chart is written straight to SVG, which is the same byte for byte on every run.

Lengths are in points, from the top left corner.
"""

import math
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from urllib.parse import quote

from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
from markupsafe import escape

from railcap_core.report.charts import palette
from railcap_core.report.formats import fonts

WIDTH = 174 * 72 / 25.4  # the text width of the A4 page, so that 8 pt in a chart is 8 pt on paper
SIZE = 8.0
LINE_HEIGHT = 9.5

Points = list[tuple[float, float]]


class Sketch:
    def __init__(self) -> None:
        self._parts: list[str] = []

    def line(self, points: Points, colour: str, width: float = 0.6, dash: str = "") -> None:
        self.lines([points], colour, width, dash)

    def lines(
        self,
        runs: Iterable[Points],
        colour: str,
        width: float,
        dash: str = "",
        *,
        rounded: bool = False,
    ) -> None:
        """Many lines as one element, which is far quicker to lay out in the PDF."""
        dashes = f' stroke-dasharray="{dash}"' if dash else ""
        ends = ' stroke-linecap="round"' if rounded else ""
        self._parts.append(
            f'<path d="{_path(runs)}" fill="none" stroke="{colour}" '
            f'stroke-width="{width}"{dashes}{ends}/>'
        )

    def link(self, runs: Iterable[Points], file: str, hint: str) -> None:
        """Unseen lines that lead to a file beside the page."""
        self._parts.append(
            f'<a href="./{quote(file)}"><title>{_shown(hint)}</title><path d="{_path(runs)}" '
            'fill="none" stroke-width="8" pointer-events="stroke"/></a>'
        )

    def areas(self, outlines: Iterable[Points], fill: str) -> None:
        self._parts.append(f'<path d="{_path(outlines)}" fill="{fill}"/>')

    def box(
        self, x: float, y: float, width: float, height: float, fill: str, edge: str = ""
    ) -> None:
        stroke = f' stroke="{edge}" stroke-width="0.5"' if edge else ""
        self._parts.append(
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" '
            f'fill="{fill}"{stroke}/>'
        )

    def dot(self, x: float, y: float, radius: float, fill: str, edge: str = palette.INK) -> None:
        self._parts.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{fill}" stroke="{edge}"/>'
        )

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        align: float = 0,
        colour: str = palette.INK,
        bold: bool = False,
        size: float = SIZE,
        turn: float = 0,
    ) -> None:
        """``y`` is the middle of the line. ``align`` is 0 for left, 0.5 for centre, 1 for right.

        ``turn`` is in degrees, clockwise about the point.
        """
        left = x - align * text_width(text, bold) * size / SIZE
        style = ' font-weight="700"' if bold else ""
        style += f' font-size="{size}"' if size != SIZE else ""
        style += f' transform="rotate({turn:.1f} {x:.1f} {y:.1f})"' if turn else ""
        shown = _shown(text)
        self._parts.append(
            f'<text x="{left:.1f}" y="{y + 0.36 * size:.1f}" fill="{colour}"{style}>{shown}</text>'
        )

    def svg(self, height: float, width: float = WIDTH, **data: str) -> str:
        """``data`` becomes attributes for the page's script."""
        more = "".join(f' data-{name}="{escape(value)}"' for name, value in data.items())
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg"{more} width="{width:.1f}pt" '
            f'height="{height:.1f}pt" viewBox="0 0 {width:.1f} {height:.1f}" font-size="{SIZE}" '
            'stroke-linejoin="round" '
            f"font-family=\"'{fonts.FAMILY}', sans-serif\">{''.join(self._parts)}</svg>"
        )


def _shown(text: str) -> str:
    return escape(re.sub(r"[\x00-\x1f]", " ", text))


def _path(runs: Iterable[Points]) -> str:
    return "".join(["M" + " ".join([f"{x:.1f} {y:.1f}" for x, y in run]) for run in runs])


@lru_cache(4096)
def text_width(text: str, bold: bool = False) -> float:
    widths = _letter_widths(700 if bold else 400)
    return SIZE * sum(widths.get(letter, 1.0) for letter in text)


def fit(text: str, width: float, lines: int = 2, bold: bool = False) -> list[str]:
    """The text broken at spaces and hyphens, and cut short only if the lines do not hold it.

    >>> fit("Ташкент-Товарный", 50)
    ['Ташкент-', 'Товарный']
    """
    fitted: list[str] = []
    rest = text.strip()
    while text_width(rest, bold) > width:
        last = len(fitted) == lines - 1
        end = 1
        while text_width(shortened(rest, end + 1) if last else rest[: end + 1], bold) <= width:
            end += 1
        if last:
            return [*fitted, shortened(rest, end)]
        end = max(rest.rfind(" ", 0, end + 1), rest.rfind("-", 0, end)) + 1 or end
        fitted.append(rest[:end].rstrip())
        rest = rest[end:].lstrip()
    return [*fitted, rest]


def shortened(text: str, letters: int) -> str:
    """Loses its middle, since long names often differ only in their end.

    >>> shortened("Разъезд имени Бируни 135 км", 12)
    'Разъез…135 км'
    """
    return f"{text[: (letters + 1) // 2].rstrip()}…{text[len(text) - letters // 2 :].lstrip()}"


def cut(name: str, letters: int) -> str:
    """
    >>> cut("National  plan", 24), cut("The national plan of 2025", 12)
    ('National plan', 'The na…2025')
    """
    name = " ".join(name.split())
    return name if len(name) <= letters else shortened(name, letters - 1)


def round_step(length: float, most: int) -> float:
    """The least of 1, 2 or 5 times a power of ten, of which ``most`` cover the length."""
    power = 10.0 ** math.floor(math.log10(length / most))
    return next(power * n for n in (1, 2, 5, 10, 20) if length / (power * n) <= most)


def ticks(top: float, most: int = 6) -> list[float]:
    """Round values from 0 to the first that reaches ``top``.

    >>> ticks(23.1)
    [0.0, 5.0, 10.0, 15.0, 20.0, 25.0]
    """
    top = top if top > 0 else 1
    step = round_step(top, most)
    return [step * index for index in range(math.ceil(top / step - 1e-9) + 1)]


@cache
def _letter_widths(weight: int) -> dict[str, float]:
    with TTFont(fonts.FILES[weight]) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}
