"""Marks the folders whose reports show an earlier revision, or inputs that were since corrected."""

from contextlib import suppress

from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.report import folders as report_folders
from railcap_core.report.folders import Manifest
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import Run, read_runs
from railcap_core.workflows.corrections import corrected_runs


def stale_reports(workspace: Workspace) -> list[Message]:
    return [notice for _, _, notice in _standings(workspace) if notice]


def mark_stale_reports(workspace: Workspace) -> None:
    """Needs the workspace's lock. The reports themselves stay as made, for they are audited."""
    for run, manifest, notice in _standings(workspace, remember=True):
        for language in manifest.languages:
            folder = manifest.folder_in(report_folders.month_folder(workspace, run), language)
            mark = folder / report_folders.STALE_MARK
            with suppress(OSError):  # what was published stands, and the commands still name it
                if notice:
                    from railcap_core.report.words.locale import Locale

                    mark.write_text(Locale(language).text(notice) + "\n", encoding="utf-8")
                else:
                    mark.unlink(missing_ok=True)


def corrected_notice(run: Run) -> Message:
    return Message(
        "The report of {month} is out of date: that month's inputs have changed since revision "
        "{revision}. Make it again with `{command}`.",
        month=f"{run.month:%Y-%m}",
        revision=run.revision,
        command=f"railcap run --month {run.month:%Y-%m}",
    )


def _standings(
    workspace: Workspace, *, remember: bool = False
) -> list[tuple[Run, Manifest, Message | None]]:
    """Each reported month's latest run, its reports' manifest, and why they are out of date."""
    if not (workspace.reports.is_dir() and workspace.warehouse.exists()):
        return []
    with open_published(workspace) as con:
        latest = {run.month: run for run in read_runs(con)}
    reported = [
        (run, manifest)
        for _, run in sorted(latest.items())
        if (manifest := report_folders.read_manifest(report_folders.month_folder(workspace, run)))
    ]
    corrected = corrected_runs(workspace, [run for run, _ in reported], remember=remember)
    found = []
    for run, manifest in reported:
        notice = corrected_notice(run) if run in corrected else None
        if manifest.revision < run.revision:
            notice = Message(
                "The reports in {folder} are out of date: they show revision {shown}, and the "
                "warehouse has revision {latest}. Make them again with `{command}`.",
                folder=f"reports/{run.month:%Y-%m}",
                shown=manifest.revision,
                latest=run.revision,
                command=f"railcap run --month {run.month:%Y-%m}",
            )
        found.append((run, manifest, notice))
    return found
