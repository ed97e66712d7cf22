"""A private copy of the warehouse, which a writer changes and then publishes by one rename.

Readers never see half a run, and a crash at any point leaves the old warehouse or the new one.
"""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from railcap_core.common.errors import PassingError, RailcapError, WorkspaceBusyError
from railcap_core.common.foreign import file_fault
from railcap_core.common.messages import Message
from railcap_core.common.progress import say
from railcap_core.common.replacing import FileInUseError, unless_in_use
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.archive import Archive, Entry, move_into_place, sha256_of_text
from railcap_core.warehouse.connection import (
    FORMAT_VERSION,
    connect,
    copy_warehouse,
    damaged,
    log_of,
)
from railcap_core.warehouse.schema import create_views, migrate

LOCK_WAIT_S = 900


@contextmanager
def writing(workspace: Workspace) -> Iterator[Path]:
    """Holds the workspace's lock, which dies with its process, and gives an empty work folder."""
    workspace.require().scratch.mkdir(exist_ok=True)
    lock = FileLock(workspace.scratch / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say(Message("Another run is writing to this workspace; waiting for it."))
        try:
            lock.acquire(timeout=LOCK_WAIT_S)
        except Timeout:
            raise WorkspaceBusyError(
                Message(
                    "Another run has held this workspace for {minutes} minutes. Try later.",
                    minutes=LOCK_WAIT_S // 60,
                )
            ) from None
    folder = workspace.scratch / "work"
    try:
        shutil.rmtree(folder, ignore_errors=True)  # what a killed run left
        folder.mkdir()
        yield folder
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise PassingError(
            Message(
                "The workspace could not be read or written: {cause}\n"
                "The warehouse holds only whole runs. Mend the cause and run again.",
                cause=file_fault(error),
            )
        ) from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        lock.release()


def is_held(workspace: Workspace) -> bool:
    """Whether a writer would have to wait."""
    workspace.require().scratch.mkdir(exist_ok=True)
    try:
        with FileLock(workspace.scratch / "lock", timeout=0):
            return False
    except Timeout:
        return True


@contextmanager
def throwaway_draft(copy_of: Path | None = None) -> Iterator["Draft"]:
    """A draft outside the workspace, for checks and audits."""
    with (
        tempfile.TemporaryDirectory(prefix="railcap-") as name,
        Draft(Path(name), copy_of) as draft,
    ):
        yield draft


class Draft:
    def __init__(self, folder: Path, copy_of: Path | None = None, user: str | None = None) -> None:
        self.folder = folder
        self.user = user  # whom the ledger names for the loads made in it
        self.path = folder / "railcap.duckdb"
        self.staged = Archive(folder / "archive")
        self.changed = False
        if copy_of and copy_of.exists():
            copy_warehouse(copy_of, self.path)
        try:
            self.con = connect(self.path, read_only=False)
        except duckdb.Error as error:
            raise damaged(error) if copy_of and copy_of.exists() else error from None
        try:
            self.con.execute("SET temp_directory = ?", [str(folder / "spill")])
            migrate(self.con)
        except BaseException:
            self.con.close()
            raise

    def __enter__(self) -> "Draft":
        return self

    def __exit__(self, *_: object) -> None:
        self.con.close()

    def keep_settings(self, text: str) -> str:
        """Stages a railcap.toml for the archive and gives its hash."""
        sha256 = sha256_of_text(text)
        _write(self.staged.settings(sha256), text)
        return sha256

    def record(self, entry: Entry) -> None:
        """Adds a load or a run to the journal."""
        entry = {"format": FORMAT_VERSION, **entry}
        self.append_to_journal(json.dumps(entry, indent=1, default=str) + "\n")

    def append_to_journal(self, body: str) -> None:
        self.con.execute(
            "INSERT INTO ledger.journal SELECT count(*) + 1, ? FROM ledger.journal", [body]
        )
        self.changed = True

    def publish(self, workspace: Workspace) -> None:
        """Archives the staged files, then swaps the warehouse in, then writes the journal.

        In that order nothing ever refers to what is not there. A journal that a crash left short
        is completed by the next writer.
        """
        archive = Archive(workspace.archive)
        entries = self.con.execute("SELECT entry, body FROM ledger.journal ORDER BY 1").fetchall()
        unwritten = {archive.journal_entry(*entry): entry[1] for entry in entries}
        for path in archive.journal_files():
            if unwritten.pop(path, None) is None:
                raise RailcapError(
                    Message(
                        "archive/journal/{name} is not in railcap.duckdb, so the two do not "
                        "belong together. `railcap rebuild` makes the warehouse from the archive.",
                        name=path.name,
                    )
                )
        if self.changed:
            create_views(self.con)
            self.con.execute("CHECKPOINT railcap")
            self.con.close()
            self._swap_in(workspace, archive)
        for path, body in unwritten.items():
            move_into_place(_write(self.folder / "entry", body), path)

    def _swap_in(self, workspace: Workspace, archive: Archive) -> None:
        added = []
        for path in self.staged.contents():
            target = archive.root / path.relative_to(self.staged.root)
            added += [] if target.exists() else [target]
            move_into_place(path, target)
        try:
            with unless_in_use(workspace.warehouse):
                # Another program's log belongs to the old file, and would damage the new one.
                log_of(workspace.warehouse).unlink(missing_ok=True)
                move_into_place(self.path, workspace.warehouse)
        except FileInUseError:
            for target in added if self.path.exists() else ():
                target.unlink()
            raise


def _write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())
    return path
