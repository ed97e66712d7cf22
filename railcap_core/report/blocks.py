"""What a document is made of. The same blocks give the HTML and the PDF."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from railcap_core.common.messages import Message
from railcap_core.model.tables.notes import ScenarioTitleRow

# A Message is translated when it is shown. A str is shown as it stands, never as markup.
Text = str | Message
Tone = Literal["plain", "good", "warning", "bad"]
Value = Text | float | date | None


@dataclass(frozen=True)
class Heading:
    text: Text


@dataclass(frozen=True)
class Paragraph:
    """``lead`` sets a chapter's opening answer in larger type."""

    text: Text
    lead: bool = False


@dataclass(frozen=True)
class Note:
    """A caveat or a warning, set apart from the text."""

    text: Text
    tone: Tone = "plain"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]
    title: Text = ""
    numbered: bool = False


@dataclass(frozen=True)
class Derivation:
    """One step towards a figure, and the steps that it rests on."""

    text: Text
    source: Text = ""
    steps: Sequence[Derivation] = ()


@dataclass(frozen=True)
class KeyFigure:
    """``value`` is ready to show: ``locale.number(12.83, 1)``."""

    label: Text
    value: Text
    unit: Text = ""
    remark: Text = ""
    tone: Tone = "plain"
    derivation: Derivation | None = None


@dataclass(frozen=True)
class KeyFigures:
    """A row of two to four figures."""

    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class TableColumn:
    """With ``digits``, numbers get that many decimals and thousands separators.

    Without it, whole numbers stand bare (years, rows) and others get up to three decimals.
    """

    heading: Text
    unit: Text = ""
    digits: int | None = None


@dataclass(frozen=True)
class Cell:
    """A value with more to it. ``link`` is a file beside the document."""

    value: Value
    tone: Tone = "plain"
    remark: Text = ""
    link: str = ""
    digits: int | None = None


@dataclass(frozen=True)
class Table:
    """None shows as a dash, a bool as yes or no. ``highlight`` holds row indexes.

    A PDF has at most ``most_printed`` rows.
    """

    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[Value | Cell]]
    title: Text = ""
    caption: Text = ""
    highlight: Collection[int] = ()
    most_printed: int | None = None


@dataclass(frozen=True)
class Chart:
    """The title states the point; the caption says how to read it."""

    title: Text
    svg: str
    caption: Text = ""


@dataclass(frozen=True)
class Passage:
    """Blocks that stay on one page."""

    blocks: Sequence[Block]


@dataclass(frozen=True)
class PinUp:
    """A page to pin to a wall, which the PDF puts at its end. Its blocks must fit 235 mm."""

    title: Text
    blocks: Sequence[Block]
    subtitle: Text = ""


@dataclass(frozen=True)
class Verdict:
    """The answer that a document opens with."""

    headline: Text
    detail: Text = ""
    tone: Tone = "plain"


@dataclass(frozen=True)
class Answers:
    """Questions beside their answers, or names beside their values."""

    pairs: Sequence[tuple[Text, Text]]


@dataclass(frozen=True)
class SmallPrint:
    """What the figures above rest on."""

    items: Sequence[Text]
    title: Text = ""


Block = (
    Heading
    | Paragraph
    | Note
    | Bullets
    | KeyFigures
    | Table
    | Chart
    | Passage
    | PinUp
    | Verdict
    | Answers
    | SmallPrint
)


@dataclass(frozen=True)
class Chapter:
    """``finding`` is one sentence offered to page one.

    ``illustrative`` marks the chapter, and that sentence, as resting on made-up figures.
    """

    title: Text
    blocks: Sequence[Block]
    finding: Text = ""
    illustrative: bool = False


@dataclass(frozen=True)
class Document:
    """``front`` is page one. With three chapters or more, the contents follow it."""

    title: Text
    front: Sequence[Block]
    chapters: Sequence[Chapter] = ()
    kind: Text = ""  # above the title, such as "Capacity report"
    subtitle: Text = ""
    footer: Text = ""
    links: Sequence[tuple[Text, str]] = ()  # label and file name; shown on screen only
    signed: bool = False  # whether the PDF ends with lines for signatures
    scenario_titles: Sequence[ScenarioTitleRow] = ()  # for the Messages among its blocks
    stamp: str = ""  # the revision, beside the footer; nothing else in a report may name it
