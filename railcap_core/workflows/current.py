"""Reads the warehouse as this release would have written it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.connection import Connection, open_published
from railcap_core.warehouse.section_rows import has_input_columns


@contextmanager
def open_current(workspace: Workspace) -> Iterator[Connection]:
    """The warehouse of an earlier release lacks columns, so a copy of it is brought up to date."""
    with open_published(workspace) as con:
        if has_input_columns(con):
            yield con
            return
    from railcap_core.warehouse.draft import throwaway_draft  # slow to import

    with throwaway_draft(workspace.warehouse) as draft:
        yield draft.con


@contextmanager
def inputs_connection(workspace: Workspace) -> Iterator[Connection]:
    """The same or, where there is no warehouse yet, the inbox loaded for the moment."""
    if workspace.require().warehouse.exists():
        with open_current(workspace) as con:
            yield con
        return
    # These are slow to import, and seldom needed.
    from railcap_core.warehouse.draft import throwaway_draft
    from railcap_core.warehouse.loading import load_inbox
    from railcap_core.warehouse.schema import create_views

    with throwaway_draft() as draft:
        load_inbox(draft, workspace)
        create_views(draft.con)
        yield draft.con


def stamp(*paths: Path) -> str:
    """Changes whenever one of the files is written, replaced or removed."""
    stats = (path.stat() if path.exists() else None for path in paths)
    return repr([each and (each.st_size, each.st_mtime_ns) for each in stats])
