"""Keeps the files that commands write on request away from a workspace's own."""

import os
from collections.abc import Iterator
from pathlib import Path

from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace


def check_output(path: Path, workspace: Workspace) -> None:
    """Refuses a file of this workspace, or of one that the path lies in, by whatever name."""
    # A rename replaces the link itself, and a plain write what it points to.
    places = {Path(os.path.realpath(path)), Path(os.path.realpath(path.parent), path.name)}
    around = {folder for place in (path.absolute(), *places) for folder in place.parents}
    others = [
        each
        for each in map(Workspace, around)
        if each.warehouse.is_file() or each.settings_file.is_file()
    ]
    named = [workspace] if workspace.exists() else []
    for each in (*named, *others):
        if any(_is_reserved(place, each) for place in places) or _is_own_file(path, each):
            raise UsageError(
                Message(
                    "{file} belongs to the workspace {folder}, so it is not written over. Choose "
                    "another name.",
                    file=str(path),
                    folder=str(each.root.absolute()),
                )
            )


def _reserved(workspace: Workspace) -> tuple[Path, ...]:
    log = workspace.warehouse.with_name(workspace.warehouse.name + ".wal")
    folders = workspace.archive, workspace.mail, workspace.scratch
    return workspace.warehouse, log, workspace.settings_file, *folders


def _is_reserved(place: Path, workspace: Workspace) -> bool:
    return any(place.is_relative_to(os.path.realpath(each)) for each in _reserved(workspace))


def _is_own_file(path: Path, workspace: Workspace) -> bool:
    """A new file may go into the inbox, or beside the reports."""
    if not path.is_file():
        return False
    own = [file for each in (*_reserved(workspace), workspace.inbox) for file in _files(each)]
    if any(path.samefile(file) for file in own):
        return True
    reports = [file for file in _files(workspace.reports) if path.samefile(file)]
    if not reports:
        return False
    from railcap_core.report.folders import is_published

    return any(map(is_published, reports))


def _files(path: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Also those behind links to folders."""
    if path.is_file():
        yield path
    elif path.is_dir() and os.access(path, os.R_OK) and path.resolve() not in above:
        for each in path.iterdir():
            yield from _files(each, (*above, path.resolve()))
