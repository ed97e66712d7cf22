"""A report as a letter: its first page in plain text, and its PDF."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import in_a_row
from railcap_core.model.tables.notes import ScenarioTitleRow
from railcap_core.report import blocks
from railcap_core.report.documents.network import network_document
from railcap_core.report.documents.page_one import page_one
from railcap_core.report.documents.section import section_document
from railcap_core.report.file_names import file_stems
from railcap_core.report.folders import filed
from railcap_core.report.formats.cells import unit_text
from railcap_core.report.formats.pdf import render_pdf
from railcap_core.report.network import Network
from railcap_core.report.section_files import MAIN
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale


@dataclass(frozen=True)
class Letter:
    subject: str
    summary: str
    pdfs: dict[str, bytes]


def letter(network: Network, language: str, sections: Sequence[str], folder: Path | None) -> Letter:
    """Of the sections, or with none, of the main report. ``folder`` holds the run's reports."""
    views, run, locale = network.views, network.run, Locale(language, in_report=True)
    chosen = [view for view in views if view.section in sections or len(views) == 1]
    stems = file_stems(view.section for view in views)
    parts, pdfs = [], {}
    subjects: list[SectionView | None] = [*chosen] or [None]  # None is the network
    for view in subjects:
        stem = stems[view.section] if view and len(views) > 1 else MAIN
        titles = view.rows(ScenarioTitleRow) if view else network.scenario_titles
        own = Locale(language, titles, in_report=True)
        title = view.section if view else own.say("The network")
        front = page_one(view, [], own) if view else network_document(network, own).front
        parts += [f"{title}\n{'=' * len(title)}", *_paragraphs(front, own)]
        name = f"{network.month:%Y-%m}-r{run.revision}-{stem}.pdf"
        path = filed(folder, language, f"{stem}.pdf") if folder else None
        pdfs[name] = path.read_bytes() if path else _rendered(network, view, own)
    heading = (
        locale.say("Capacity report · {month}", month=locale.month(network.month)),
        chosen[0].section if len(chosen) == 1 else "",
        locale.say("revision {revision}", revision=run.revision),
    )
    if run.revision > 1:
        parts.insert(0, locale.say("This revision replaces the earlier ones for this month."))
    parts += filter(None, [locale.say("The full report is attached."), run.organisation])
    subject = " · ".join(filter(None, heading))
    return Letter(subject, "\n\n".join([subject, *parts]), pdfs)


def _rendered(network: Network, view: SectionView | None, locale: Locale) -> bytes:
    document = section_document(view, locale) if view else network_document(network, locale)
    pdf, warnings = render_pdf(document, locale, network.run.started_at)
    if pdf is None:
        raise RailcapError(in_a_row(*warnings))
    return pdf


def _paragraphs(front: Sequence[blocks.Block], locale: Locale) -> Iterator[str]:
    """All but the picture."""
    text = locale.text
    for block in front:
        match block:
            case blocks.Verdict():
                yield f"{text(block.headline)} {text(block.detail)}".strip()
            case blocks.Heading() | blocks.Paragraph() | blocks.Note():
                yield text(block.text)
            case blocks.KeyFigures():
                yield "\n".join(_figure(each, locale) for each in block.figures)
            case blocks.Answers():
                yield from (f"{text(question)}\n{text(answer)}" for question, answer in block.pairs)
            case blocks.Bullets() | blocks.SmallPrint():
                items = (f"- {text(item)}" for item in block.items)
                yield "\n".join([text(block.title), *items]).strip()


def _figure(figure: blocks.KeyFigure, locale: Locale) -> str:
    label, value, remark = map(locale.text, (figure.label, figure.value, figure.remark))
    unit = unit_text(figure.unit, locale)
    return f"{label}: {value} {unit}".strip() + f" ({remark})" * bool(remark)
