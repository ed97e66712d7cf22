"""The steps of an audit, for the command and the Prefect flow."""

import tempfile
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from railcap_core.common.messages import Message
from railcap_core.common.months import last_day
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.common.replacing import replace_together
from railcap_core.common.workspace import Workspace
from railcap_core.model.tables.forecast import ForecastScoreRow
from railcap_core.report import folders as report_folders
from railcap_core.report.audit_findings import Audit
from railcap_core.report.documents.audit import LaterScores, audit_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.connection import Connection, open_published
from railcap_core.warehouse.results import read_results
from railcap_core.warehouse.runs import Run, find_run
from railcap_core.workflows.audit.evidence import bundle_evidence, workspace_evidence, write_bundle
from railcap_core.workflows.audit.examination import examine


@dataclass(frozen=True)
class Audited:
    audit: Audit
    reports: list[Path]
    warnings: list[Message]


def audit_run(
    workspace: Workspace,
    run: Run,
    language: str,
    *,
    folder: Path | None = None,
    export: Path | None = None,
    mapper: Mapper = map_serially,
) -> Audited:
    """Writes audit.html and audit.pdf beside the run's report. Only a sound run is exported."""
    with open_published(workspace) as con:
        evidence = workspace_evidence(con, workspace, run)
        later_scores = _later_scores(con, run)
        is_latest = find_run(con, run.month) == run
    audit = examine(evidence, mapper)
    if export and audit.passed:
        write_bundle(evidence, export)
    usual = report_folders.month_folder(workspace, run)
    name = "audit" if is_latest else f"audit-revision-{run.revision}"
    return _write(audit, run.month, later_scores, language, (folder or usual) / name)


def audit_bundle(
    bundle: Path, language: str, folder: Path | None = None, mapper: Mapper = map_serially
) -> Audited:
    """Writes <bundle>-audit.html and .pdf beside the bundle."""
    with tempfile.TemporaryDirectory(prefix="railcap-") as scratch:
        audit = examine(bundle_evidence(bundle, Path(scratch)), mapper)
    stem = (folder or bundle.parent) / f"{bundle.stem}-audit"
    return _write(audit, audit.run.month if audit.run else None, None, language, stem)


def _later_scores(con: Connection, run: Run) -> LaterScores | None:
    """How the forecasts known to the run have fared in the years that ended after it."""
    latest, day = find_run(con), last_day(run.month)
    scores = [
        (section, row)
        for section, results in read_results(con, latest, tables=[ForecastScoreRow]).items()
        for row in results.rows(ForecastScoreRow)
        if row.issued_on <= day < date(row.year, 12, 31)
    ]
    return LaterScores(latest.month, scores) if scores else None


def _write(
    audit: Audit, month: date | None, later_scores: LaterScores | None, language: str, stem: Path
) -> Audited:
    document = audit_document(audit, month, later_scores, Locale(language, in_report=True))
    rendered = render_document(document, language)
    stem.parent.mkdir(parents=True, exist_ok=True)
    # An earlier verdict must not outlive this one, so a PDF that cannot be made is removed.
    sources: dict[Path, Path | None] = {}
    with tempfile.TemporaryDirectory(prefix=".railcap-", dir=stem.parent) as scratch:
        for suffix, content in ((".html", rendered.html), (".pdf", rendered.pdf)):
            source = Path(scratch, f"new{suffix}")
            source.write_bytes(content or b"")
            sources[stem.with_name(stem.name + suffix)] = source if content else None
        replace_together(sources, Path(scratch))
    written = [path for path, new in sources.items() if new]
    return Audited(audit, written, list(rendered.warnings))
