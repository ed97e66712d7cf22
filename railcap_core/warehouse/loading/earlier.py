"""Files that an earlier edition of the reader stored. They stay as read, and the user is told."""

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.edition import LATEST_EDITION, reading_as
from railcap_core.intake.reading import understand_file
from railcap_core.intake.understanding import Outcome
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.model.tables.spec import InputTable, Kind
from railcap_core.warehouse.archive import Archive
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.files import FileVersion, latest_versions, read_versions, read_withdrawn
from railcap_core.warehouse.readings import read_readings, store_readings
from railcap_core.warehouse.rows import insert_rows


def review_earlier_files(con: Connection, archives: Sequence[Archive]) -> Iterator[Problem]:
    """A warning for each such file in force that today's reader would take otherwise.

    Each is compared once, and gets the reading that its release did not store.
    """
    versions = read_versions(con)
    by_id = {each.file_id: each for each in versions}
    names = {each.rows_of: each.name for each in latest_versions(versions, read_withdrawn(con))}
    for file_id, name in names.items():
        file = by_id[file_id]
        if file.edition == LATEST_EDITION:
            continue
        sql = "FROM ledger.comparisons WHERE file_id = ? AND edition = ?"
        if not fetch(con, sql, [file_id, LATEST_EDITION]):
            copies = ((each, each.file(file.sha256)) for each in archives)
            if path := next((path for each, path in copies if not each.fault(path)), None):
                _compare(con, file, path)
        for row in fetch(con, sql, [file_id, LATEST_EDITION]):
            if row["differs"]:
                yield Problem(Place(name), _warning(name, row["refusal"]), "warning")


def _compare(con: Connection, file: FileVersion, path: Path) -> None:
    (load,) = fetch(con, "SELECT settings FROM ledger.loads WHERE load_id = ?", [file.load_id])
    settings = parse_settings(load["settings"])
    then, rows_then = _read(path, file.name, settings, file.edition)
    now, rows_now = _read(path, file.name, settings, LATEST_EDITION)
    if not read_readings(con, file.file_id):
        store_readings(con, file.file_id, then.readings)
    row = {
        "file_id": file.file_id,
        "edition": LATEST_EDITION,
        "differs": bool(now.errors) or rows_then != rows_now,
        "refusal": now.errors[0].message.to_json() if now.errors else None,
    }
    insert_rows(con, "ledger.comparisons", [row])


def _read(path: Path, name: str, settings: Settings, edition: int) -> tuple[Outcome, Counter[str]]:
    """With a digest of each table's filled cells, whatever the order of the rows."""
    digests: Counter[str] = Counter()

    def digest(table: InputTable, _sheet: str | None, rows: pl.DataFrame) -> None:
        cells = [
            each.name
            + pl.col(each.name)
            .cast(pl.Float64 if each.kind in (Kind.NUMBER, Kind.INTEGER) else pl.String)
            .cast(pl.String)
            for each in table.columns
            if each.name in rows.columns
        ]
        if len(rows):
            texts = pl.concat_str(cells, separator="\x1f", ignore_nulls=True)
            digests[table.name] += rows.select((texts.hash() % 2**32).sum()).item()

    with reading_as(edition):
        return understand_file(path, name, settings, digest), digests


def _warning(name: str, refusal: str | None) -> Message:
    if refusal:
        return Message(
            "An earlier release stored this file, and it stays as it was read. Today it would be "
            "refused, so put a corrected file in its place, or withdraw it. {cause}",
            cause=Message.from_json(refusal),
        )
    return Message(
        "An earlier release stored this file, and it stays as it was read. Today it would be read "
        "differently. See how with `railcap check {option}`, and load it again with "
        "`railcap run {option}`.",
        option=f"--read-again {shlex.quote(name)}",
    )
