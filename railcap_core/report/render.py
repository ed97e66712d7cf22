"""Writes a run's reports into a folder."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.model.tables.notes import ScenarioTitleRow, SourceRow
from railcap_core.report.blocks import Document
from railcap_core.report.documents.graph_sheet import section_graph_pdf
from railcap_core.report.documents.network import network_document
from railcap_core.report.documents.section import section_document
from railcap_core.report.documents.summary import network_summary, section_summary
from railcap_core.report.file_names import file_stems
from railcap_core.report.folders import SUMMARY, Manifest
from railcap_core.report.formats.document import render_document
from railcap_core.report.formats.summary_workbook import summary_workbook
from railcap_core.report.formats.workbook import workbook
from railcap_core.report.network import Network
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.problems import read_warnings
from railcap_core.warehouse.readings import readings_in_force
from railcap_core.warehouse.results import read_network, read_results
from railcap_core.warehouse.runs import Run, previous_run
from railcap_core.warehouse.statistics import read_statistics

MAIN = "report"


@dataclass
class _Output:
    files: dict[str, bytes]
    warnings: list[Message] = field(default_factory=list)


def render_languages(
    con: Connection,
    run: Run,
    folder: Path,
    manifest: Manifest,
    languages: Sequence[str],
    mapper: Mapper = map_serially,
) -> list[Message]:
    """Writes the reports of each language where the manifest places them."""
    warnings = []
    for language in languages:
        own = manifest.folder_in(folder, language)
        own.mkdir(parents=True, exist_ok=True)
        warnings += render_reports(
            con, run, own, language, pdf_sections=manifest.pdf_sections, mapper=mapper
        )
    return list(dict.fromkeys(warnings))


def render_reports(
    con: Connection,
    run: Run,
    folder: Path,
    language: str,
    *,
    pdf_sections: Sequence[str] = (),
    mapper: Mapper = map_serially,
) -> list[Message]:
    """Writes report.html, .pdf and .xlsx and summary.xlsx, and gives warnings for the terminal.

    With several sections those are the network's, and each section's report stands beside them.
    """
    network = gather(con, run)
    asked, warnings = _find_sections([*run.settings.report.pdf_sections, *pdf_sections], network)
    views = network.views
    jobs: list[Callable[[], _Output]] = []
    if len(views) == 1:
        jobs.append(partial(_section_files, views[0], language, MAIN, pdf=True))
        mapper = map_serially  # workers would take longer to start than the work takes
    else:
        all_pdfs = len(views) <= run.settings.report.all_pdfs_up_to
        stems = file_stems(view.section for view in views)
        troubled = {each.name for each in network.members if each.needs_attention}
        for view in views:
            pdf = all_pdfs or view.section in asked or view.section in troubled
            jobs.append(partial(_section_files, view, language, stems[view.section], pdf=pdf))
    outputs = mapper(_do, jobs, Message("Rendering reports"))
    titles = list(
        {row.scenario: row for view in views for row in view.rows(ScenarioTitleRow)}.values()
    )
    locale = Locale(language, titles, in_report=True)
    # These two need every section's results, which would take longer to send than to use.
    if len(views) == 1:
        summary = section_summary(views[0], locale)
    else:
        document = replace(network_document(network, locale), scenario_titles=titles)
        outputs.append(_files(document, language, network.run, MAIN, pdf=True))
        summary = network_summary(network, document, locale)
    outputs.append(_Output({SUMMARY: summary_workbook(summary, network.run.started_at, locale)}))
    results = {view.section: view.results for view in views}
    book = workbook(results, network.results, run.month, network.run, locale)
    outputs.append(_Output({f"{MAIN}.xlsx": book}))
    for output in outputs:
        warnings += output.warnings
        for name, content in output.files.items():
            (folder / name).write_bytes(content)
    return list(dict.fromkeys(warnings))


def gather(con: Connection, run: Run) -> Network:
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
    before = previous_run(con, run)
    earlier = read_results(con, before) if before else {}
    earlier_month = before.month if before else None
    problems = read_warnings(con, run)
    readings = readings_in_force(con, run.load_id)
    views = [
        SectionView(
            section,
            run.month,
            results,
            earlier.get(section),
            earlier_month,
            facts,
            [each for each in problems if each.is_error or each.section in (None, section)],
            {
                row.source_file: readings[row.source_file]
                for row in results.rows(SourceRow)
                if row.source_file in readings
            },
        )
        for section, results in sorted(read_results(con, run).items())
    ]
    return Network(
        run.month, views, facts, problems, earlier_month, sorted(earlier), read_network(con, run)
    )


def _find_sections(names: Sequence[str], network: Network) -> tuple[set[str], list[Message]]:
    known = {name_key(view.section): view.section for view in network.views}
    warnings = [
        Message('A PDF was asked for "{name}", but the run has no such section.', name=name)
        for name in names
        if name_key(name) not in known
    ]
    return {known[key] for key in map(name_key, names) if key in known}, warnings


def _do(job: Callable[[], _Output]) -> _Output:
    return job()


def _section_files(view: SectionView, language: str, stem: str, *, pdf: bool) -> _Output:
    network_file = "" if stem == MAIN else f"{MAIN}.html"
    document = section_document(view, Locale(language, in_report=True), network_file)
    locale, graph_file = Locale(language, in_report=True), f"{stem}.graph.pdf"
    graph, warnings = section_graph_pdf(view, locale) if pdf else (None, [])
    if graph:
        link = locale.say("Train graph to print (PDF, A3)"), graph_file
        document = replace(document, links=[*document.links, link])
    output = _files(document, language, view.run, stem, pdf=pdf)
    output.files |= {graph_file: graph} if graph else {}
    output.warnings += warnings
    return output


def _files(document: Document, language: str, run: RunFacts, stem: str, *, pdf: bool) -> _Output:
    rendered = render_document(document, language, created=run.started_at, pdf=pdf)
    files = {f"{stem}.html": rendered.html}
    if rendered.pdf:
        files[f"{stem}.pdf"] = rendered.pdf
    return _Output(files, list(rendered.warnings))
