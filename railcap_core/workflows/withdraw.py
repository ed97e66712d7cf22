"""Takes a file out of use, or back into it."""

from datetime import date

from railcap_core.common.parallel import map_serially
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.files import FileVersion, read_versions
from railcap_core.warehouse.loading.withdrawing import withdraw_file
from railcap_core.warehouse.runs import read_runs
from railcap_core.workflows.corrections import corrected_runs
from railcap_core.workflows.publishing import publishing


def withdraw(workspace: Workspace, name: str, *, undo: bool = False) -> FileVersion:
    with publishing(workspace, map_serially) as draft:
        return withdraw_file(draft, name, workspace.settings_text(), undo=undo)


def months_touched(workspace: Workspace, file: FileVersion) -> list[date]:
    """The newest month, then those that were run since the file came and now have other inputs."""
    with open_published(workspace) as con:
        runs = {run.month: run for run in read_runs(con)}
        since = min(each.load_id for each in read_versions(con) if each.sha256 == file.sha256)
    touched = corrected_runs(workspace, [run for run in runs.values() if run.load_id >= since])
    return sorted({max(runs), *(run.month for run in touched)}, reverse=True) if runs else []
