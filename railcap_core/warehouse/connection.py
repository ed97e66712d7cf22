"""Opens warehouses, and moves rows in and out of them. Light enough for ``railcap sql``."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from railcap_core.common.errors import NewerFormatError, RailcapError
from railcap_core.common.foreign import system_fault
from railcap_core.common.messages import Message
from railcap_core.common.replacing import unless_in_use
from railcap_core.common.workspace import Workspace

Connection = duckdb.DuckDBPyConnection

FORMAT_VERSION = 1


def literal(text: object) -> str:
    """A text constant, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def fetch(con: Connection, sql: str, parameters: Sequence[object] = ()) -> list[dict[str, Any]]:
    cursor = con.execute(sql, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def scalar(con: Connection, sql: str, parameters: Sequence[object] = ()) -> Any:
    rows = con.execute(sql, parameters).fetchall()
    return rows[0][0] if rows else None


def connect(path: Path, *, read_only: bool) -> Connection:
    """A connection of its own: ``duckdb.connect(path)`` would share an older, replaced file."""
    con = duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})
    # DuckDB 1.x clients open only files of this storage version.
    options = "READ_ONLY" if read_only else "STORAGE_VERSION 'v1.0.0'"
    try:
        con.execute("SET enable_progress_bar = false")
        con.execute(f"ATTACH {literal(path.absolute())} AS railcap (TYPE duckdb, {options})")
        con.execute("USE railcap")
    except BaseException:
        con.close()
        raise
    return con


def stored_format(con: Connection) -> int:
    """The warehouse's format version. A newer one than this railcap knows is refused."""
    try:
        version: int = scalar(con, "SELECT max(version) FROM ledger.format")
    except duckdb.CatalogException:
        raise RailcapError(
            Message("railcap.duckdb was not written by railcap: it has no ledger.")
        ) from None
    if version > FORMAT_VERSION:
        raise NewerFormatError(
            Message(
                "railcap.duckdb has format version {version}, newer than the {known} that "
                "this railcap knows. Upgrade railcap; nothing was changed.",
                version=version,
                known=FORMAT_VERSION,
            )
        )
    return version


def damaged(error: Exception) -> RailcapError:
    return RailcapError(
        Message(
            "railcap.duckdb cannot be opened: {cause}\n"
            "`railcap rebuild` makes it again from the archive.",
            cause=system_fault(error),
        )
    )


def copy_warehouse(source: Path, target: Path) -> None:
    """Copies the file with its write-ahead log, which only another program can have left."""
    with unless_in_use(source):
        shutil.copyfile(source, target)
        if log_of(source).exists():
            shutil.copyfile(log_of(source), log_of(target))


def log_of(warehouse: Path) -> Path:
    return warehouse.with_name(warehouse.name + ".wal")


@contextmanager
def open_published(workspace: Workspace) -> Iterator[Connection]:
    """A read-only connection to the workspace's warehouse."""
    if not workspace.require().warehouse.exists():
        raise RailcapError(
            Message(
                "{folder} has no warehouse yet. Make it with `railcap run`.",
                folder=str(workspace.root.absolute()),
            )
        )
    with ExitStack() as stack:
        try:
            con = connect(workspace.warehouse, read_only=True)
        except duckdb.Error:
            # A client that opened the file for writing locks out readers, but not a copy.
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "railcap.duckdb"
            copy_warehouse(workspace.warehouse, copy)
            try:
                con = connect(copy, read_only=True)
            except duckdb.Error as error:
                raise damaged(error) from None
        stack.callback(con.close)
        stored_format(con)
        yield con
