"""Charts in the report's one style, as SVG that is the same byte for byte on every run."""

from __future__ import annotations

import hashlib
import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from railcap_core.report.blocks import Chart, Text
from railcap_core.report.charts import palette
from railcap_core.report.formats import fonts
from railcap_core.report.words.locale import Locale

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

WIDTH_MM = 174.0  # the text width of the A4 page, so that 8 pt in a chart is 8 pt on paper
_MM_PER_INCH = 25.4

_STYLE: dict[str, Any] = {
    "font.family": fonts.FAMILY,
    "font.size": 8,
    "text.parse_math": False,
    "text.color": palette.INK,
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "svg.hashsalt": "railcap",
    "timezone": "UTC",
    "figure.facecolor": "none",
    "figure.constrained_layout.w_pad": 0.02,
    "figure.constrained_layout.h_pad": 0.03,
    "axes.facecolor": "none",
    "axes.edgecolor": palette.GREY,
    "axes.linewidth": 0.6,
    "axes.labelcolor": palette.GREY,
    "axes.labelsize": 8,
    "axes.titlesize": 8.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place spares matplotlib a slow search
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.formatter.useoffset": False,
    "grid.color": palette.RULE,
    "grid.linewidth": 0.5,
    "xtick.color": palette.GREY,
    "ytick.color": palette.GREY,
    "xtick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "ytick.left": False,
    "ytick.major.size": 0,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "patch.linewidth": 0.6,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.5,
    "legend.borderaxespad": 0.1,
}

# matplotlib's settings are global, and flows may draw on several threads.
_DRAWING = threading.RLock()


class Canvas:
    """One chart in the making. ``figure`` is an ordinary matplotlib figure."""

    def __init__(self, figure: Figure, locale: Locale) -> None:
        self.figure = figure
        self.locale = locale

    def axes(self, x: Text = "", y: Text = "") -> Axes:
        """The chart's one pair of axes, each named with its unit, with local numbers."""
        return self.panels(1, x, y)[0]

    def panels(self, count: int, x: Text = "", y: Text = "", **options: Any) -> list[Axes]:
        """Axes side by side. The options go to ``Figure.subplots``."""
        panels: list[Axes] = list(self.figure.subplots(1, count, squeeze=False, **options)[0])
        for axes in panels:
            axes.set_prop_cycle(color=palette.SERIES)
            self.number_ticks(axes.xaxis)
            self.number_ticks(axes.yaxis)
            axes.set_xlabel(self.locale.text(x))
        panels[0].set_ylabel(self.locale.text(y))
        return panels

    def number_ticks(self, axis: Axis, whole: bool = False) -> None:
        from matplotlib.ticker import MaxNLocator

        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
        axis.set_major_formatter(lambda value, _: self.locale.number(float(value)))

    def year_ticks(self, axis: Axis) -> None:
        """Whole years, without a thousands separator."""
        from matplotlib.ticker import MaxNLocator

        axis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
        axis.set_major_formatter(lambda value, _: f"{value:.0f}")

    def legend(self, handles: Sequence[Any] | None = None, columns: int | None = None) -> None:
        """A legend above the plot, of these artists or of all that have a label."""
        if handles is None:
            found = [axes.get_legend_handles_labels()[0] for axes in self.figure.axes]
            handles = list({each.get_label(): each for group in found for each in group}.values())
        labels = [wrap(str(handle.get_label()), 52) for handle in handles]
        if labels:
            self.figure.legend(
                handles, labels, loc="outside upper left", ncols=columns or _columns_for(labels)
            )

    def chart(self, title: Text, caption: Text = "") -> Chart:
        """The finished block. Call it inside the ``with``."""
        text = io.StringIO()
        # Laid out here, because savefig would draw the whole figure twice to do so.
        if engine := self.figure.get_layout_engine():
            engine.execute(self.figure)
            self.figure.set_layout_engine(None)
        no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        self.figure.savefig(text, format="svg", metadata=no_metadata)
        return Chart(title, _compact(text.getvalue()), caption)


@contextmanager
def drawing(locale: Locale, height_mm: float = 65) -> Iterator[Canvas]:
    """A canvas of the page's width. Labels and legends are given room, however long."""
    import matplotlib
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.figure import Figure

    with _DRAWING, matplotlib.rc_context(_style()), warnings.catch_warnings():
        # The browser or the PDF finds another font for such a letter.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        size = (WIDTH_MM / _MM_PER_INCH, height_mm / _MM_PER_INCH)
        figure = Figure(figsize=size, dpi=72, layout="constrained")
        FigureCanvasSVG(figure)
        yield Canvas(figure, locale)


def wrap(name: str, width: int = 30, lines: int = 2) -> str:
    """A long name on a few lines, cut short only if it needs more.

    >>> wrap("Ташкент-Товарный – Разъезд 135 км", 20)
    'Ташкент-Товарный –\\nРазъезд 135 км'
    """
    parts = textwrap.wrap(name, width)
    if len(parts) > lines:
        parts[lines - 1 :] = [shortened(" ".join(parts[lines - 1 :]), width - 1)]
    return "\n".join(parts)


def shortened(text: str, letters: int) -> str:
    """Loses its middle, since long names often differ only in their end.

    >>> shortened("Разъезд имени Бируни 135 км", 12)
    'Разъез…135 км'
    """
    return f"{text[: (letters + 1) // 2].rstrip()}…{text[len(text) - letters // 2 :].lstrip()}"


def _columns_for(labels: Sequence[str]) -> int:
    """As many legend columns as fit the page. matplotlib fills them one after another."""
    widths = [max(map(len, label.split("\n"))) + 8 for label in labels]
    for rows in range(1, len(labels)):
        columns = [widths[start : start + rows] for start in range(0, len(widths), rows)]
        if sum(map(max, columns)) <= 108:
            return len(columns)
    return 1


@cache
def _style() -> dict[Any, Any]:
    """matplotlib's own defaults and ours, so that a user's matplotlibrc changes nothing."""
    import matplotlib
    from matplotlib import font_manager

    for path in fonts.FILES.values():
        font_manager.fontManager.addfont(path)
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    return {**defaults, **_STYLE}


def _compact(svg: str) -> str:
    """The SVG without its prologue and spare digits, and with ids that no other chart has."""
    svg = svg[svg.index("<svg") :]
    svg = re.sub(r"<defs>\s*<style.*?</style>\s*</defs>", "", svg, count=1, flags=re.DOTALL)
    svg = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "", svg)  # not allowed in XML
    prefix = "c" + hashlib.sha256(svg.encode()).hexdigest()[:8]

    def tidy(tag: re.Match[str]) -> str:
        text = re.sub(r'^<g id="[^"]*"', "<g", tag[0])
        text = re.sub(r'( id="|url\(#|href="#)', rf"\1{prefix}", text)
        text = re.sub(r' [dxy]="[^"]*"', lambda at: re.sub(r"(\.\d\d)\d+", r"\1", at[0]), text)
        return re.sub(r"\s+", " ", text)

    # Only tags are touched: the text between them may be a user's.
    svg = re.sub(r"(?<=>)\s+(?=<)", "", re.sub(r"<[^>]+>", tidy, svg))
    return svg.replace("<svg ", '<svg stroke-linejoin="round" ', 1).strip()
