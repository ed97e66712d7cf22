"""The steps of a run: loading the inbox, publishing months, and writing their reports."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from railcap_core.common.messages import Message
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.common.software import software, typesetter
from railcap_core.common.workspace import Workspace
from railcap_core.report import folders as report_folders
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.draft import writing
from railcap_core.warehouse.in_force import latest_load, latest_month
from railcap_core.warehouse.loading import Loaded, load_inbox
from railcap_core.warehouse.runs import Run
from railcap_core.workflows.publishing import publishing
from railcap_core.workflows.stages.month import run_month
from railcap_core.workflows.stale_reports import mark_stale_reports


@dataclass(frozen=True)
class Published:
    """``runs`` has each month's run; those not in ``new_run_ids`` stood unchanged."""

    loaded: Loaded
    runs: list[Run]
    new_run_ids: set[int]


@dataclass(frozen=True)
class ReportFiles:
    folder: Path
    files: list[str]
    warnings: list[Message]


def load_inputs(workspace: Workspace, *, skip_refused: bool = False) -> Loaded:
    """Loads the inbox and publishes the inputs, without calculating."""
    with publishing(workspace, map_serially) as draft:
        return load_inbox(draft, workspace, skip_refused=skip_refused)


def publish_months(
    workspace: Workspace,
    months: Sequence[date] = (),
    *,
    sections: Collection[str] = (),
    skip_refused: bool = False,
    read_again: Collection[str] = (),
    loaded: Loaded | None = None,
    mapper: Mapper = map_serially,
) -> Published:
    """Loads the inbox, calculates the months and publishes all of it, or nothing.

    With no month, it takes the latest that has traffic. ``loaded`` is what ``load_inputs`` has just
    given. While it stands, neither the inbox nor a database source is read again.
    """
    with publishing(workspace, mapper) as draft:
        standing = latest_load(draft.con), workspace.settings_text()
        if loaded is None or (loaded.load_id, loaded.settings_text) != standing:
            loaded = load_inbox(draft, workspace, skip_refused=skip_refused, read_again=read_again)
        made = [
            run_month(draft, loaded, month, sections, mapper)
            for month in sorted(months or [latest_month(draft.con)])
        ]
    return Published(loaded, [run for run, _ in made], {run.run_id for run, new in made if new})


def write_reports(
    workspace: Workspace,
    run: Run,
    language: str,
    *,
    pdf_sections: Sequence[str] = (),
    mapper: Mapper = map_serially,
) -> ReportFiles:
    """Writes a published run's reports, unless they are there already."""
    folder = report_folders.month_folder(workspace, run)
    manifest = report_folders.Manifest(
        run.run_id, run.revision, language, sorted(pdf_sections), software()
    )
    warnings: list[Message] = []
    with writing(workspace) as scratch:
        present = report_folders.read_manifest(folder)
        overtaken = present is not None and present.revision > run.revision
        if present and (overtaken or report_folders.is_up_to_date(folder, manifest)):
            return ReportFiles(folder, list(present.files), warnings)
        from railcap_core.report.render import render_reports

        rendered = scratch / "reports"
        rendered.mkdir()
        with open_published(workspace) as con:
            warnings = render_reports(
                con, run, rendered, language, pdf_sections=manifest.pdf_sections, mapper=mapper
            )
        manifest = replace(
            manifest, files=report_folders.hashes_in(rendered), typesetter=typesetter()
        )
        report_folders.put_in_place(rendered, folder, manifest)
        mark_stale_reports(workspace)
    return ReportFiles(folder, list(manifest.files), warnings)
