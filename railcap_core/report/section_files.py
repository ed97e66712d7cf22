"""One section's report files: drawn anew, or an earlier revision's under today's stamp."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from railcap_core.common.messages import Message
from railcap_core.report.blocks import Document
from railcap_core.report.documents.graph_sheet import section_graph_pdf
from railcap_core.report.documents.section import section_document, stamp
from railcap_core.report.folders import Manifest
from railcap_core.report.formats.document import render_document
from railcap_core.report.formats.pdf import with_stamp
from railcap_core.report.formats.stamp import restamped_html, unstamped_pdf
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.locale import Locale

MAIN = "report"


@dataclass
class Output:
    files: dict[str, bytes]
    warnings: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class SectionReport:
    view: SectionView
    language: str
    stem: str
    has_pdf: bool

    def fingerprint(self) -> str:
        """Equal for two reports that differ only in their stamp and their language."""
        # Every other field counts, so one that is added later cannot be forgotten here.
        run = replace(self.view.run, run_id="", revision=0, started_at=RunFacts().started_at)
        shown = {**vars(self.view), "results": None, "previous": None, "run": run}
        shown.pop("scenarios", None)
        text = json.dumps(
            [shown, self.stem, self.has_pdf],
            default=lambda each: str(each) if isinstance(each, date) else vars(each),
        )
        return hashlib.sha256(text.encode()).hexdigest()

    def drawn(self) -> Output:
        view, locale = self.view, Locale(self.language, in_report=True)
        document = section_document(view, locale, "" if self.stem == MAIN else f"{MAIN}.html")
        graph_file = f"{self.stem}.graph.pdf"
        graph, warnings = section_graph_pdf(view, locale) if self.has_pdf else (None, [])
        if graph:
            link = locale.say("Train graph to print (PDF, A3)"), graph_file
            document = replace(document, links=[*document.links, link])
        output = document_files(document, self.language, view.run, self.stem, pdf=self.has_pdf)
        output.files |= {graph_file: graph} if graph else {}
        output.warnings += warnings
        return output


class EarlierReports:
    """The sections' reports in one language that this same software has made for the month."""

    def __init__(self, folder: Path, manifest: Manifest, language: str) -> None:
        self._folder, self._hashes = (
            manifest.folder_in(folder, language),
            manifest.files_in(language),
        )
        self._fingerprints = manifest.fingerprints
        self._locale = Locale(language, in_report=True)

    def restamped(self, report: SectionReport, fingerprint: str) -> Output | None:
        """The very bytes that ``drawn`` would give. None if it changed, or a file was touched."""
        page, pdf, graph = (report.stem + end for end in (".html", ".pdf", ".graph.pdf"))
        if self._fingerprints.get(report.stem) != fingerprint:
            return None
        run, files = report.view.run, {}
        text = stamp(run, self._locale)
        for name in (page, *[pdf] * report.has_pdf, *[graph] * (graph in self._hashes)):
            try:
                content = (self._folder / name).read_bytes()
            except OSError:
                return None
            if hashlib.sha256(content).hexdigest() != self._hashes.get(name):
                return None
            files[name] = (
                restamped_html(content, text)
                if name == page
                else with_stamp(unstamped_pdf(content), text, run.started_at)
            )
        return Output(files)


def document_files(
    document: Document, language: str, run: RunFacts, stem: str, *, pdf: bool
) -> Output:
    rendered = render_document(document, language, created=run.started_at, pdf=pdf)
    files = {f"{stem}.html": rendered.html}
    if rendered.pdf:
        files[f"{stem}.pdf"] = rendered.pdf
    return Output(files, list(rendered.warnings))
