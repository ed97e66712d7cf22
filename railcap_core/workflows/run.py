"""The steps of a run, as plain functions. The commands and the Prefect flows both call these."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from railcap_core.common.errors import NewerFormatError, RailcapError
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.common.progress import say
from railcap_core.common.software import software, typesetter
from railcap_core.common.workspace import Workspace
from railcap_core.report import folders as report_folders
from railcap_core.warehouse.archive import Archive
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.draft import Draft, throwaway_draft, writing
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.in_force import latest_month
from railcap_core.warehouse.loading import Loaded, load_inbox
from railcap_core.warehouse.loading.withdrawing import withdraw_file
from railcap_core.warehouse.runs import Run
from railcap_core.workflows.journal import Journal, replay
from railcap_core.workflows.stages import run_month


@dataclass(frozen=True)
class Published:
    """``runs`` has each month's run; those not in ``new_run_ids`` stood unchanged."""

    loaded: Loaded
    runs: list[Run]
    new_run_ids: set[int]


@dataclass(frozen=True)
class Rendered:
    folder: Path
    files: list[str]
    warnings: list[str]


def check(workspace: Workspace) -> Loaded:
    """Loads the inbox on top of what is stored, and throws the outcome away."""
    with throwaway_draft(workspace.require().warehouse) as draft:
        return load_inbox(draft, workspace)


def load(workspace: Workspace, *, skip_refused: bool = False) -> Loaded:
    """Loads the inbox and publishes the inputs, without calculating."""
    with _publishing(workspace, map_serially) as draft:
        return load_inbox(draft, workspace, skip_refused=skip_refused)


def publish(
    workspace: Workspace,
    months: Sequence[date] = (),
    *,
    sections: Collection[str] = (),
    skip_refused: bool = False,
    mapper: Mapper = map_serially,
) -> Published:
    """Loads the inbox, calculates the months and publishes all of it, or nothing.

    With no month, it takes the latest that has traffic.
    """
    with _publishing(workspace, mapper) as draft:
        loaded = load_inbox(draft, workspace, skip_refused=skip_refused)
        made = [
            run_month(draft, loaded, month, sections, mapper)
            for month in sorted(months or [latest_month(draft.con)])
        ]
    return Published(loaded, [run for run, _ in made], {run.run_id for run, new in made if new})


def render(
    workspace: Workspace,
    run: Run,
    language: str,
    *,
    pdf_sections: Sequence[str] = (),
    mapper: Mapper = map_serially,
) -> Rendered:
    """Writes a published run's reports, unless they are there already."""
    folder = report_folders.month_folder(workspace, run)
    manifest = report_folders.Manifest(
        run.run_id, run.revision, language, sorted(pdf_sections), software()
    )
    warnings: list[str] = []
    with writing(workspace) as scratch:
        present = report_folders.read_manifest(folder)
        overtaken = present is not None and present.revision > run.revision
        if present and (overtaken or report_folders.is_up_to_date(folder, manifest)):
            return Rendered(folder, list(present.files), warnings)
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
    return Rendered(folder, list(manifest.files), warnings)


def withdraw(workspace: Workspace, name: str, *, undo: bool = False) -> FileVersion:
    with _publishing(workspace, map_serially) as draft:
        return withdraw_file(draft, name, workspace.settings_text(), undo=undo)


def rebuild(workspace: Workspace, mapper: Mapper = map_serially) -> list[tuple[Run, str]]:
    """Makes the warehouse again from the archive; returns the results that came out otherwise."""
    with writing(workspace) as folder, Draft(folder) as draft:
        _complete_journal(workspace, folder / "old")
        differing = _replay_archive(draft, workspace, mapper)
        draft.publish(workspace)
    return differing


@contextmanager
def _publishing(workspace: Workspace, mapper: Mapper) -> Iterator[Draft]:
    with writing(workspace) as folder, Draft(folder, workspace.warehouse) as draft:
        if not workspace.warehouse.exists() and Archive(workspace.archive).journal_files():
            say("railcap.duckdb is missing; rebuilding it from the archive.")
            _replay_archive(draft, workspace, mapper)
        yield draft
        draft.publish(workspace)


def _replay_archive(draft: Draft, workspace: Workspace, mapper: Mapper) -> list[tuple[Run, str]]:
    archive = Archive(workspace.archive)
    if not archive.journal_files():
        raise RailcapError("The archive is empty, so there is nothing to rebuild from.")
    differing = replay(draft.con, Journal(archive), mapper)
    for path in archive.journal_files():
        draft.append_to_journal(path.read_bytes().decode())
    return differing


def _complete_journal(workspace: Workspace, folder: Path) -> None:
    """Saves what a crash left only in the old warehouse, and refuses one of a newer format."""
    folder.mkdir()
    try:
        with Draft(folder, workspace.warehouse) as old:
            old.publish(workspace)
    except NewerFormatError:
        raise
    except RailcapError:
        return  # a damaged or foreign warehouse is the reason to rebuild
