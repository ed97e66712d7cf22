"""The files that wait, as a run would take them. Nothing is stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from railcap_core.common.errors import Problem
from railcap_core.intake.sources.names import source_of
from railcap_core.intake.understanding import Reading
from railcap_core.model.first_report import Gaps
from railcap_core.warehouse.archive import Archive
from railcap_core.workflows.check import check
from railcap_core.workflows.current import stamp
from railcap_core.workflows.uploads import Uploads, inbox_paths


@dataclass(frozen=True)
class WaitingFile:
    """An upload, or a file of the inbox that is new, corrected or refused, or a loaded one.

    ``path`` is None for what is no file there, such as a database source.
    """

    name: str
    path: Path | None
    is_uploaded: bool
    is_corrected: bool
    replaces: bool
    filled_tables: Sequence[str]
    readings: Sequence[Reading]
    problems: Sequence[Problem]

    @property
    def errors(self) -> list[Problem]:
        return [each for each in self.problems if each.is_error]

    @property
    def holds_up(self) -> bool:
        """Whether it must be mended or removed first. Others with errors are skipped."""
        return bool(self.errors) and (self.is_uploaded or self.is_corrected)


@dataclass(frozen=True)
class Preview:
    """``loaded`` are the files in force that have no version waiting."""

    files: list[WaitingFile]
    loaded: dict[str, WaitingFile]
    settings_text: str
    stamp: str
    gaps: Gaps


def preview(uploads: Uploads) -> Preview:
    workspace = uploads.workspace
    seen, offer = uploads.stamp(), uploads.offer()
    checked = check(workspace, offer=offer, skip_refused=True)
    inbox, uploaded = inbox_paths(workspace), {each.name: each.path for each in offer.files}
    corrected = {each.file for each in uploads.corrections()}
    refused = {each.place.file for each in checked.problems if each.is_error}
    unread = {each.file for each in checked.readings if each.status == "refused"}
    filled = {name for name, tables in checked.unseen_files.items() if tables}
    archive = Archive(workspace.archive)
    stored = {name: archive.file(sha256) for name, sha256 in checked.stored_files.items()}

    def shown(name: str, path: Path | None) -> WaitingFile:
        return WaitingFile(
            name,
            path,
            name in uploaded,
            name in corrected,
            name in uploaded and name in inbox,
            checked.unseen_files.get(name, ()),
            [
                each.reading
                for each in checked.readings
                # A refused file's earlier version stays in force, but is not what waits.
                if each.file == name and (each.status == "refused" or name not in refused | unread)
            ],
            [each for each in checked.problems if each.place.file == name],
        )

    waiting = {*uploaded, *corrected, *refused, *filled}
    files = [shown(name, uploaded.get(name) or inbox.get(name)) for name in waiting]
    loaded = {
        name: shown(name, None if source_of(name) or not path.is_file() else path)
        for name, path in stored.items()
        if name not in waiting
    }
    files.sort(key=lambda each: (not each.errors, each.name))
    return Preview(files, loaded, offer.settings_text, seen, checked.gaps)


def preview_stamp(uploads: Uploads) -> str:
    """While this stays the same, so does the preview."""
    workspace = uploads.workspace
    inbox = inbox_paths(workspace)
    stored = stamp(workspace.warehouse, workspace.settings_file, *inbox.values())
    return repr((uploads.stamp(), list(inbox), stored))
