"""The ledger of files: which versions exist, which are in force, and what a new one means."""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from railcap_core.intake.edition import FIRST_EDITION, LATEST_EDITION
from railcap_core.intake.sources.names import source_of, whole_name
from railcap_core.warehouse.connection import Connection, fetch

_EDITION_MARK = "+reader"


@dataclass(frozen=True)
class FileVersion:
    """A row of ledger.files, whose comments explain the fields."""

    file_id: int
    load_id: int
    name: str
    sha256: str
    size_bytes: int
    lineage: int
    rows_of: int
    precedence: int
    read_with: str

    @property
    def has_own_rows(self) -> bool:
        return self.rows_of == self.file_id

    @property
    def edition(self) -> int:
        """The edition of the reader that read it. The first edition has no mark."""
        return int(self.read_with.partition(_EDITION_MARK)[2] or FIRST_EDITION)


def read_with(settings_key: str, edition: int) -> str:
    """What the ledger and the journal keep of how a file is read."""
    return settings_key + ("" if edition == FIRST_EDITION else f"{_EDITION_MARK}{edition}")


def edition_for(versions: Sequence[FileVersion], sha256: str) -> int:
    """Stored content keeps its reader, also when it is renamed or a setting changes."""
    twins = (each.edition for each in reversed(versions) if each.sha256 == sha256)
    return next(twins, LATEST_EDITION)


def read_versions(con: Connection) -> list[FileVersion]:
    return [FileVersion(**row) for row in fetch(con, "SELECT * FROM ledger.files ORDER BY file_id")]


def read_withdrawn(con: Connection) -> set[str]:
    rows = fetch(con, "SELECT withdrawn FROM ledger.loads ORDER BY load_id DESC LIMIT 1")
    return set(json.loads(rows[0]["withdrawn"])) if rows else set()


def latest_versions(
    versions: Iterable[FileVersion], withdrawn: Collection[str]
) -> list[FileVersion]:
    """Each file's latest version that is not withdrawn."""
    versions = list(versions)
    latest = {each.lineage: each for each in versions if each.sha256 not in withdrawn}.values()
    hashes, wholes = {each.sha256 for each in latest}, _whole_pulls(versions)
    return [each for each in latest if wholes.get(each.file_id, each.sha256) in hashes]


def _whole_pulls(versions: Iterable[FileVersion]) -> dict[int, str]:
    """For each pull, the hash of the whole pull that it is or adds to, and with which it goes."""
    latest: dict[str, str] = {}
    wholes = {}
    for each in versions:
        if source := source_of(each.name):
            if each.name == whole_name(source):
                latest[source] = each.sha256
            wholes[each.file_id] = latest[source]
    return wholes


def in_force(versions: Sequence[FileVersion], withdrawn: Collection[str]) -> list[FileVersion]:
    """The versions whose rows count, each content once, with the precedence it has now."""
    by_id = {each.file_id: each for each in versions}
    latest = sorted(latest_versions(versions, withdrawn), key=lambda each: each.precedence)
    counted = {
        each.rows_of: replace(by_id[each.rows_of], precedence=each.precedence) for each in latest
    }
    return sorted(counted.values(), key=lambda each: each.file_id)


def is_loaded(versions: Iterable[FileVersion], name: str, sha256: str, read_with: str) -> bool:
    last = _last_named(versions, name)
    return last is not None and (last.sha256, last.read_with) == (sha256, read_with)


def place_in_history(
    new: FileVersion, versions: Sequence[FileVersion], inbox_names: Collection[str]
) -> FileVersion:
    """Ties a file to its earlier version, and to a file with the same content.

    ``new`` arrives as a file of its own, with its load as its precedence. Content that was only
    copied, renamed or read again keeps its old precedence, so it undoes no correction.
    """
    earlier = _last_named(versions, new.name)
    twins = [each for each in versions if each.sha256 == new.sha256]
    if earlier and _last_in_lineage(versions, earlier).name == new.name:
        new = replace(new, lineage=earlier.lineage)
        if earlier.sha256 == new.sha256:
            new = replace(new, precedence=earlier.precedence)
    elif twins:
        twin = twins[-1]
        is_rename = twin.name not in inbox_names and _last_in_lineage(versions, twin) == twin
        new = replace(
            new, precedence=twin.precedence, lineage=twin.lineage if is_rename else new.lineage
        )
    parsed = [each.rows_of for each in twins if each.read_with == new.read_with]
    return replace(new, rows_of=parsed[0]) if parsed else new


def _last_named(versions: Iterable[FileVersion], name: str) -> FileVersion | None:
    return next((each for each in reversed(list(versions)) if each.name == name), None)


def _last_in_lineage(versions: Sequence[FileVersion], version: FileVersion) -> FileVersion:
    return next(each for each in reversed(versions) if each.lineage == version.lineage)
