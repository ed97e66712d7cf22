"""Puts lost or damaged files back into the archive, from whatever still has the same hash."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.repairs import say_repair
from railcap_core.intake.inbox import InboxFile
from railcap_core.warehouse.archive import (
    Archive,
    copy_and_hash,
    move_into_place,
    sha256_of_file,
    sha256_of_text,
)
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.loading.hashes import LARGE_BYTES


def restore_files(
    archive: Archive,
    versions: Iterable[FileVersion],
    inbox: Sequence[InboxFile],
    scratch: Path | None,
    *,
    thorough: bool = False,
) -> list[Problem]:
    """Gives a warning for each file that stays lost. Without ``scratch`` it writes nothing.

    Unless ``thorough``, a copy of the right size is hashed only if it is small and in the inbox.
    """
    sizes: dict[int, list[InboxFile]] = {}
    for each in inbox:
        if each.path.is_file():
            sizes.setdefault(each.path.stat().st_size, []).append(each)
    problems = []
    for file in {each.sha256: each for each in versions}.values():
        path, alike = archive.file(file.sha256), sizes.get(file.size_bytes, [])
        looks_whole = path.is_file() and path.stat().st_size == file.size_bytes
        if looks_whole and not (thorough or (alike and file.size_bytes < LARGE_BYTES)):
            continue
        if not (fault := archive.fault(path)):
            continue
        twin = next((each for each in alike if sha256_of_file(each.path) == file.sha256), None)
        if twin and not scratch:
            continue
        if twin and scratch and copy_and_hash(twin.path, scratch / "restored") == file.sha256:
            move_into_place(scratch / "restored", path)
            say_repair(
                Message(
                    "{fault} It is now restored from inbox/{name}.", fault=fault, name=twin.name
                )
            )
            continue
        message = Message(
            "{fault} It is the archived copy of this file as it came in load {load}, and audits "
            "and rebuilds need it. Restore it from a backup, or copy that very version to that "
            "path.",
            fault=fault,
            load=file.load_id,
        )
        problems.append(Problem(Place(file.name), message, "warning"))
    return problems


def restore_settings(archive: Archive, texts: Iterable[str], scratch: Path) -> None:
    for text in texts:
        path = archive.settings(sha256_of_text(text))
        if fault := archive.fault(path):
            (scratch / "restored").write_bytes(text.encode())
            move_into_place(scratch / "restored", path)
            say_repair(Message("{fault} It is now restored from the warehouse.", fault=fault))


def stored_settings(con: Connection) -> list[str]:
    sql = "SELECT settings FROM ledger.loads UNION SELECT settings FROM ledger.runs"
    return [text for (text,) in con.execute(sql).fetchall()]
