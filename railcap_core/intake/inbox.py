"""Lists what is in the inbox."""

import shutil
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.limits import UnreadableError, check_file_size

_READ = {
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".dbf",
    ".parquet",
    ".pq",
}
_FEEDS = {".zip", ".railml", ".xml"}
# These hold tables too, so passing over them would lose figures.
_SAVE_AGAIN = {".xlsb", ".numbers", ".gz", ".rar", ".7z"}
_LITTER = {"thumbs.db", "desktop.ini", "__macosx"}


@dataclass(frozen=True)
class InboxFile:
    """``name`` is the path within the inbox. That of a GTFS folder ends in a slash."""

    name: str
    path: Path


def is_read(name: str) -> bool:
    """Whether a file of this name is read once it is in the inbox."""
    return not _is_passed_over(name) and Path(name).suffix.lower() in _READ | _FEEDS


def _is_passed_over(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def scan_inbox(inbox: Path, scratch: Path) -> tuple[list[InboxFile], list[Problem]]:
    """The files to read, by name. A GTFS folder is packed into one zip under ``scratch``."""
    files: list[InboxFile] = []
    problems: list[Problem] = []
    for path in _entries(inbox) if inbox.is_dir() else ():
        name = path.relative_to(inbox).as_posix().encode(errors="replace").decode()
        suffix = path.suffix.lower()
        if path.is_dir():
            files.append(InboxFile(f"{name}/", _pack(path, scratch / f"feed-{len(files)}.zip")))
        elif not path.is_file():
            problems.append(Problem(Place(name), Message("This is a broken link, or not a file.")))
        elif suffix in _READ | _FEEDS:
            try:
                check_file_size(path.stat().st_size)
                files.append(InboxFile(name, path))
            except UnreadableError as error:
                problems.append(Problem(Place(name), error.message))
        else:
            message = Message("This type of file is not read. Save tables as xlsx or CSV.")
            problems.append(
                Problem(Place(name), message, "error" if suffix in _SAVE_AGAIN else "warning")
            )
    return files, problems


def _entries(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if _is_passed_over(path.name):
            continue
        if not path.is_dir() or (path / "stop_times.txt").is_file():
            yield path
        elif path.resolve() not in above:  # a link may lead back up
            yield from _entries(path, above | {folder.resolve()})


def _pack(folder: Path, target: Path) -> Path:
    """The same files always give the same bytes, so an unchanged feed is not loaded again."""
    with zipfile.ZipFile(target, "w") as packed:
        for path in sorted(folder.glob("*.txt")):
            with path.open("rb") as source, packed.open(zipfile.ZipInfo(path.name), "w") as member:
                shutil.copyfileobj(source, member)
    return target
