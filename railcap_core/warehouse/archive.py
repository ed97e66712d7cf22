"""archive/: every loaded file and railcap.toml under its hash, and the journal of what was done.

    files/<sha256>
    settings/<sha256>
    journal/<entry>-<sha256>.json

Nothing in it is ever changed, and it is enough to rebuild the warehouse.
"""

import hashlib
import json
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message

Entry = dict[str, Any]

_BLOCK_BYTES = 4 * 2**20


def sha256_of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def sha256_of_text(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def copy_and_hash(source: Path, target: Path) -> str:
    """The hash of the bytes that were written, whatever happens to the source meanwhile."""
    digest = hashlib.sha256()
    with source.open("rb") as reading, target.open("wb") as writing, ThreadPoolExecutor(1) as other:
        hashing = None
        while block := reading.read(_BLOCK_BYTES):
            if hashing:
                hashing.result()
            hashing = other.submit(digest.update, block)
            writing.write(block)
    return digest.hexdigest()


def sync(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def move_into_place(source: Path, target: Path) -> None:
    """An atomic rename that also survives a power cut."""
    target.parent.mkdir(parents=True, exist_ok=True)
    sync(source)
    source.replace(target)
    if os.name == "posix":
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


class Archive:
    def __init__(self, root: Path) -> None:
        self.root = root

    def file(self, sha256: str) -> Path:
        return self.root / "files" / sha256

    def settings(self, sha256: str) -> Path:
        return self.root / "settings" / sha256

    def journal_entry(self, number: int, body: str) -> Path:
        return self.root / "journal" / f"{number:06d}-{sha256_of_text(body)}.json"

    def journal_files(self) -> list[Path]:
        return sorted((self.root / "journal").glob("[0-9]*-*.json"))

    def settings_text(self, sha256: str) -> str:
        return self.verified(self.settings(sha256)).read_bytes().decode()

    def journal(self) -> list[Entry]:
        """Every load and run in order. A gap or a changed entry is an error."""
        entries = []
        for number, path in enumerate(self.journal_files(), 1):
            if not path.name.startswith(f"{number:06d}-"):
                raise RailcapError(
                    Message("archive/journal lacks entry {number}, or has it twice.", number=number)
                )
            entries.append(json.loads(self.verified(path).read_bytes()))
        return entries

    def verified(self, path: Path) -> Path:
        if fault := self.fault(path):
            raise RailcapError(fault)
        return path

    def fault(self, path: Path) -> Message | None:
        """Why an archived file cannot be trusted, if so."""
        shown = f"archive/{path.relative_to(self.root).as_posix()}"
        if not path.is_file():
            return Message("{file} is missing.", file=shown)
        if sha256_of_file(path) != path.stem.rpartition("-")[2]:
            return Message("{file} has changed: it no longer has the hash in its name.", file=shown)
        return None

    def contents(self) -> Iterator[Path]:
        for folder in ("files", "settings", "journal"):
            yield from sorted((self.root / folder).glob("[0-9a-f]*"))
