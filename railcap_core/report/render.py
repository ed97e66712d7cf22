"""Writes a run's reports into a folder."""

import operator
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.model.results import Results
from railcap_core.model.settings.report import ReportSettings
from railcap_core.model.tables.notes import SourceRow
from railcap_core.report.documents.network import network_document
from railcap_core.report.documents.summary import network_summary, section_summary
from railcap_core.report.file_names import file_stems
from railcap_core.report.folders import SUMMARY, Manifest
from railcap_core.report.formats.summary_workbook import summary_workbook
from railcap_core.report.formats.workbook import workbook
from railcap_core.report.network import Network
from railcap_core.report.section_files import (
    MAIN,
    EarlierReports,
    Output,
    SectionReport,
    document_files,
)
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.problems import read_warnings
from railcap_core.warehouse.readings import readings_in_force
from railcap_core.warehouse.result_frames import Frames, read_frames, read_hashes, results_by_owner
from railcap_core.warehouse.results import NETWORK
from railcap_core.warehouse.runs import Run, previous_run
from railcap_core.warehouse.statistics import read_statistics


def render_languages(
    con: Connection,
    run: Run,
    folder: Path,
    manifest: Manifest,
    languages: Sequence[str],
    mapper: Mapper = map_serially,
    earlier: tuple[Path, Manifest] | None = None,
) -> tuple[dict[str, str], list[Message]]:
    """Writes the reports of each language where the manifest places them.

    It gives the sections' fingerprints and the warnings. ``earlier`` holds reports by this same
    software, of which those of unchanged sections are only stamped anew.
    """
    fingerprints: dict[str, str] = {}
    warnings = []
    for language in languages:
        own = manifest.folder_in(folder, language)
        own.mkdir(parents=True, exist_ok=True)
        warnings += render_reports(
            con,
            run,
            own,
            language,
            pdf_sections=manifest.pdf_sections,
            mapper=mapper,
            earlier=EarlierReports(*earlier, language) if earlier else None,
            fingerprints=fingerprints,
        )
    return fingerprints, list(dict.fromkeys(warnings))


def render_reports(
    con: Connection,
    run: Run,
    folder: Path,
    language: str,
    *,
    pdf_sections: Sequence[str] = (),
    mapper: Mapper = map_serially,
    earlier: EarlierReports | None = None,
    fingerprints: dict[str, str] | None = None,
) -> list[Message]:
    """Writes report.html, .pdf and .xlsx and summary.xlsx, and gives warnings for the terminal.

    With several sections those are the network's, and each section's report stands beside them.
    Their fingerprints are added to ``fingerprints``.
    """
    frames = read_frames(con, run)
    network = gather(con, run, frames)
    settings, views = run.settings.report, network.views
    with_pdf, warnings = _with_pdf(network, settings, pdf_sections)
    stems = file_stems(view.section for view in views)

    def write(output: Output) -> list[Message]:
        for name, content in output.files.items():
            (folder / name).write_bytes(content)
        return output.warnings

    changed = []
    for view in views:
        stem = stems[view.section] if len(views) > 1 else MAIN
        report = SectionReport(view, language, stem, view.section in with_pdf)
        fingerprint = report.fingerprint()
        if fingerprints is not None:
            fingerprints[stem] = fingerprint
        if earlier and (output := earlier.restamped(report, fingerprint)):
            write(output)
        else:
            changed.append(report)
    # The slow ones first, so that no worker is left with them at the end.
    changed.sort(key=lambda report: not report.has_pdf)
    titles = network.scenario_titles
    locale = Locale(language, titles, in_report=True)
    # Polars and zlib leave the interpreter free, so the workbook is written meanwhile.
    with ThreadPoolExecutor(1) as beside:
        book = beside.submit(workbook, frames, run.month, network.run, locale)
        drawings: list[Callable[[], Output]] = [report.drawn for report in changed]
        if len(views) == 1:
            summary = section_summary(views[0], locale)
        else:
            # It needs every section's results, which would take longer to send than to use.
            document = replace(network_document(network, locale), scenario_titles=titles)
            summary = network_summary(network, document, locale)
            drawings.insert(
                0, partial(document_files, document, language, network.run, MAIN, pdf=True)
            )
        # The network's report and one section's are not worth sending to a worker.
        mapper = mapper if len(changed) > 1 else map_serially
        outputs = mapper(operator.call, drawings, Message("Rendering reports"))
        books = {SUMMARY: summary_workbook(summary, network.run.started_at, locale)}
        outputs.append(Output({**books, f"{MAIN}.xlsx": book.result()}))
    return list(dict.fromkeys([*warnings, *(each for output in outputs for each in write(output))]))


def gather(con: Connection, run: Run, frames: Frames | None = None) -> Network:
    started_at = run.started_at.replace(tzinfo=run.started_at.tzinfo or UTC)
    facts = RunFacts(
        str(run.run_id),
        run.revision,
        started_at.astimezone(ZoneInfo(run.settings.time_zone)),
        run.software,
        run.skipped_files,
        run.settings.report.organisation,
        read_statistics(con, run.load_id).are_awaited(run.month),
    )
    now = results_by_owner(read_frames(con, run) if frames is None else frames)
    hashes, before = read_hashes(con, run), previous_run(con, run)
    earlier = results_by_owner(read_frames(con, before)) if before else {}
    earlier_hashes = read_hashes(con, before) if before else {}
    earlier_month = before.month if before else None
    problems = read_warnings(con, run)
    readings = shown = readings_in_force(con, run.load_id)
    if len(hashes) > 1:
        # A sheet's totals are of all its sections, so only the network's report has them.
        shown = {name: [replace(r, totals=()) for r in own] for name, own in readings.items()}
    views = []
    for section, sha256 in sorted(hashes.items()):
        results = now.get(section, Results())
        files = (row.source_file for row in results.rows(SourceRow))
        views.append(
            SectionView(
                section,
                run.month,
                results,
                earlier.get(section),
                earlier_month,
                facts,
                [each for each in problems if each.is_error or each.section in (None, section)],
                {name: shown[name] for name in files if name in shown},
                (sha256, earlier_hashes.get(section)),
            )
        )
    return Network(
        run.month,
        views,
        facts,
        problems,
        earlier_month,
        sorted(earlier_hashes),
        now.get(NETWORK, Results()),
        {name: readings[name] for view in views for name in view.readings},
    )


def _with_pdf(
    network: Network, settings: ReportSettings, asked: Sequence[str]
) -> tuple[set[str], list[Message]]:
    """The sections that get a PDF, and a warning for each name that is not a section."""
    known = {name_key(view.section): view.section for view in network.views}
    names = [*settings.pdf_sections, *asked]
    warnings = [
        Message('A PDF was asked for "{name}", but the run has no such section.', name=name)
        for name in names
        if name_key(name) not in known
    ]
    if len(network.views) <= max(1, settings.all_pdfs_up_to):
        return {view.section for view in network.views}, warnings
    troubled = [each.name for each in network.members if each.needs_attention]
    chosen = {known[key] for key in map(name_key, names) if key in known}
    chosen.update(troubled[: settings.worst_pdfs_up_to])
    if lacking := len({*troubled} - chosen):
        warnings.append(
            Message(
                "Short or tight sections that have an HTML report but no PDF: {count}. Ask for one "
                "with --pdf, or raise worst_pdfs_up_to under [report] in railcap.toml.",
                count=lacking,
            )
        )
    return chosen, warnings
