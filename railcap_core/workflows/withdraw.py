"""Takes a file out of use, or back into it."""

from railcap_core.common.parallel import map_serially
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.loading.withdrawing import withdraw_file
from railcap_core.workflows.publishing import publishing


def withdraw(workspace: Workspace, name: str, *, undo: bool = False) -> FileVersion:
    with publishing(workspace, map_serially) as draft:
        return withdraw_file(draft, name, workspace.settings_text(), undo=undo)
