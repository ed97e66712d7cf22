"""Finds the rows that a file's new version left as they were, so that they undo no correction."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from railcap_core.intake.sources.names import source_of
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import InputTable
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.files import FileVersion, latest_versions
from railcap_core.warehouse.load_rules import row_key_sql
from railcap_core.warehouse.statements import statement


def find_kept_rows(
    con: Connection,
    known: Sequence[FileVersion],
    new: Sequence[FileVersion],
    withdrawn: Collection[str],
) -> Iterator[dict[str, Any]]:
    versions = [*known, *new]
    # A withdrawn correction may be taken back into use.
    standing = {*latest_versions(versions, withdrawn), *latest_versions(versions, ())}
    settled = {(each.rows_of, each.precedence) for each in known}
    for file in new:
        read_again = file.precedence != file.load_id
        if read_again:
            earlier = [
                e for e in known if (e.sha256, e.precedence) == (file.sha256, file.precedence)
            ]
        else:
            earlier = [e for e in known if _is_same_file(e, file) and e.sha256 not in withdrawn]
        if not earlier or (file.rows_of, file.precedence) in settled:
            continue
        settled.add((file.rows_of, file.precedence))
        others = [each for each in standing if not _is_same_file(each, file)]
        for table, span, sharing in _shared_tables(con, file):
            if rivals := [each for each in others if each.rows_of in sharing]:
                sql = _query(table, span, file, earlier, rivals, read_again)
                owner = {"file_id": file.rows_of, "file_precedence": file.precedence}
                yield from ({**owner, "input_table": table.name, **row} for row in fetch(con, sql))


def _is_same_file(one: FileVersion, other: FileVersion) -> bool:
    """All pulls of a database source are versions of one answer."""
    source = source_of(one.name)
    return one.lineage == other.lineage or (bool(source) and source == source_of(other.name))


def _shared_tables(
    con: Connection, file: FileVersion
) -> Iterator[tuple[InputTable, str, list[int]]]:
    """Each of the file's tables, the time that it spans, and the files that reach into it."""
    for row in fetch(
        con,
        "SELECT input_table, own.first_at, own.last_at, list(other.file_id) AS sharing "
        "FROM ledger.file_tables AS own JOIN ledger.file_tables AS other USING (input_table) "
        "WHERE own.file_id = ? AND coalesce(own.first_at <= other.last_at "
        "AND other.first_at <= own.last_at, true) GROUP BY ALL ORDER BY input_table",
        [file.rows_of],
    ):
        table = INPUT_TABLES[row["input_table"]]
        span = f"{table.dated_by} BETWEEN '{row['first_at']}' AND '{row['last_at']}'"
        if not table.internal:
            yield table, span if table.bulk else "true", row["sharing"]


def _query(
    table: InputTable,
    span: str,
    file: FileVersion,
    earlier: Sequence[FileVersion],
    rivals: Sequence[FileVersion],
    read_again: bool,
) -> str:
    versions = [
        f"({each.file_id}, {each.rows_of}, {each.precedence}, {is_rival})"
        for is_rival, group in ((False, [*earlier, file]), (True, rivals))
        for each in group
    ]
    row_key = row_key_sql(table)
    # Another file may spell a name otherwise, or give a month in parts, so names are not compared.
    dated = f"coalesce({table.dated_by}::VARCHAR, '')" if table.dated_by else "''"
    return statement("kept_rows").format(
        table=table.name,
        versions=", ".join(versions),
        new=file.file_id,
        row_key=row_key,
        topic=row_key if table.bulk else dated,
        cells=", ".join(f'stored."{name}"' for name in table.by_name if name != "source"),
        span=span,
        read_again=read_again,
    )
