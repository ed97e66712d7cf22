"""Remembers the hashes of large inbox files, so that an unchanged one is not read again."""

import contextlib
import json
from pathlib import Path

from railcap_core.warehouse.archive import sha256_of_file

LARGE_BYTES = 16 * 2**20


class HashCache:
    """A file counts as unchanged while its size, inode and both change times are."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._used: dict[str, str] = {}
        try:
            self._known: dict[str, str] = dict(json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._known = {}

    def sha256(self, path: Path) -> str:
        stat = path.stat()
        if stat.st_size < LARGE_BYTES:
            return sha256_of_file(path)
        stamp = self.stamp(path)
        return self._used.setdefault(stamp, self._known.get(stamp) or sha256_of_file(path))

    def remember(self, stamp: str, sha256: str) -> None:
        self._used[stamp] = sha256

    @staticmethod
    def stamp(path: Path) -> str:
        stat = path.stat()
        return f"{stat.st_size} {stat.st_ino} {stat.st_mtime_ns} {stat.st_ctime_ns}"

    def save(self) -> None:
        if self._used != self._known:
            with contextlib.suppress(OSError):  # without it, the next run is only slower
                self._path.write_text(json.dumps(self._used), encoding="utf-8")
