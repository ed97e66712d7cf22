"""Makes the warehouse again from the archive."""

from pathlib import Path

from railcap_core.common.errors import NewerFormatError, RailcapError
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.archive import Archive
from railcap_core.warehouse.draft import Draft, writing
from railcap_core.warehouse.loading.restoring import restore_settings, stored_settings
from railcap_core.warehouse.runs import Run
from railcap_core.workflows.publishing import replay_archive


def rebuild(workspace: Workspace, mapper: Mapper = map_serially) -> list[tuple[Run, str]]:
    """Makes the warehouse again from the archive; returns the results that came out otherwise."""
    with writing(workspace) as folder, Draft(folder) as draft:
        _complete_journal(workspace, folder / "old")
        differing = replay_archive(draft, workspace, mapper)
        draft.publish(workspace)
    return differing


def _complete_journal(workspace: Workspace, folder: Path) -> None:
    """Saves what a crash left only in the old warehouse, and refuses one of a newer format."""
    folder.mkdir()
    try:
        with Draft(folder, workspace.warehouse) as old:
            restore_settings(Archive(workspace.archive), stored_settings(old.con), folder)
            old.publish(workspace)
    except NewerFormatError:
        raise
    except RailcapError:
        return  # a damaged or foreign warehouse is the reason to rebuild
