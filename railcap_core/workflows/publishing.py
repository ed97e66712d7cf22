"""The draft in which a workflow changes a workspace: all of it is published, or nothing."""

from collections.abc import Iterator
from contextlib import contextmanager

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message, joined
from railcap_core.common.parallel import Mapper
from railcap_core.common.repairs import say_repair
from railcap_core.common.workspace import Workspace
from railcap_core.intake.inbox import scan_inbox
from railcap_core.warehouse.archive import Archive
from railcap_core.warehouse.draft import Draft, writing
from railcap_core.warehouse.loading.restoring import restore_files
from railcap_core.warehouse.runs import Run
from railcap_core.workflows.journal import Journal, replay
from railcap_core.workflows.stages.network import store_missing_networks
from railcap_core.workflows.stale_reports import mark_stale_reports


@contextmanager
def publishing(workspace: Workspace, mapper: Mapper) -> Iterator[Draft]:
    with writing(workspace) as folder, Draft(folder, workspace.warehouse, workspace.user) as draft:
        if not workspace.warehouse.exists() and Archive(workspace.archive).journal_files():
            say_repair(Message("railcap.duckdb is missing; rebuilding it from the archive."))
            replay_archive(draft, workspace, mapper)
        yield draft
        if draft.changed:
            store_missing_networks(draft.con)
        draft.publish(workspace)
        mark_stale_reports(workspace)


def replay_archive(draft: Draft, workspace: Workspace, mapper: Mapper) -> list[tuple[Run, str]]:
    archive = Archive(workspace.archive)
    if not archive.journal_files():
        raise RailcapError(Message("The archive is empty, so there is nothing to rebuild from."))
    journal = Journal(archive)
    inbox, _ = scan_inbox(workspace.inbox, draft.folder)
    lost = restore_files(archive, journal.versions, inbox, draft.folder, thorough=True)
    needed = {file.sha256 for load_id in journal.loads for file in journal.in_force(load_id)}
    if lost and any(archive.fault(archive.file(sha256)) for sha256 in needed):
        raise RailcapError(joined("\n", (each.as_message() for each in lost)))
    differing = replay(draft.con, journal, mapper)
    for path in archive.journal_files():
        draft.append_to_journal(path.read_bytes().decode())
    return differing
