"""The files of a workspace's mail/ folder, which say what was sent and what is owed."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from filelock import FileLock, Timeout

from railcap_core.common.errors import RailcapError, WorkspaceBusyError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.archive import move_into_place

_LOCK_WAIT_S = 900


class Record:
    """A JSON object in a file. A crash leaves the old content or the new."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        self._path = workspace.mail / f"{name}.json"
        self.content: dict[str, Any] = {}
        if self._path.exists():
            try:
                self.content = {**json.loads(self._path.read_bytes())}
            except (ValueError, TypeError):
                raise RailcapError(
                    Message(
                        "mail/{name} is damaged. Restore it from a backup, or delete it; "
                        "then some mail may be sent again, or be left out.",
                        name=self._path.name,
                    )
                ) from None

    def save(self) -> None:
        partial = self._path.with_suffix(".partial")
        partial.parent.mkdir(exist_ok=True)
        text = json.dumps(self.content, indent=1, ensure_ascii=False)
        partial.write_text(text + "\n", encoding="utf-8")
        move_into_place(partial, self._path)


@contextmanager
def holding(workspace: Workspace, name: str) -> Iterator[Record]:
    """Keeps other processes from the record, so that two never send the same message."""
    workspace.scratch.mkdir(exist_ok=True)
    try:
        with FileLock(workspace.scratch / f"{name}.lock", timeout=_LOCK_WAIT_S):
            yield Record(workspace, name)
    except Timeout:
        raise WorkspaceBusyError(Message("Another run is still sending mail. Try later.")) from None
