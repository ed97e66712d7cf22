"""Counts the rows that went with a replaced file. One who saves over a file may not mean that."""

import json
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import InputTable
from railcap_core.warehouse.connection import Connection, scalar
from railcap_core.warehouse.files import FileVersion, latest_versions
from railcap_core.warehouse.in_force import all_rows_sql, key_sql
from railcap_core.warehouse.load_rules import identity
from railcap_core.warehouse.loading.storing import file_tables
from railcap_core.warehouse.packing import rows_table

Loss = dict[str, Any]

# A feed numbers its trips anew in each issue, so only their count can be compared.
_COUNTED = ("feed_trips", "feed_calls")


def find_lost_rows(
    con: Connection,
    load_id: int,
    known: Sequence[FileVersion],
    new: Sequence[FileVersion],
    withdrawn: Collection[str],
) -> Iterator[Loss]:
    """This load's losses, and the earlier ones that still stand."""
    by_id = {each.file_id: each for each in (*known, *new)}
    before = {each.lineage: each for each in latest_versions(known, withdrawn)}
    now = {each.lineage: each for each in latest_versions(by_id.values(), withdrawn)}
    last_run = scalar(con, "SELECT coalesce(max(load_id), 0) FROM ledger.runs")
    # A later version does not end the warning before some run has shown it.
    losses = [
        loss
        for loss in last_losses(con)
        if (file := now.get(by_id[loss["old"]].lineage))
        and by_id[loss["old"]].sha256 not in withdrawn
        and (file.sha256 == by_id[loss["new"]].sha256 or last_run < loss["load_id"])
    ]
    losses += [
        {"load_id": load_id, "old": old.file_id, "new": file.file_id, "input_table": name}
        for file in new
        if (old := before.get(file.lineage)) and old.sha256 != file.sha256
        for name in sorted(file_tables(con, old.rows_of))
    ]
    for loss in losses:
        old, table = by_id[loss["old"]], INPUT_TABLES[loss["input_table"]]
        file = now[old.lineage]
        if table.internal and not table.bulk:
            count = _fewer_rows(con, table, old, file)
        else:
            count = _missing_keys(con, table, old, loss["load_id"] - 1, load_id)
        if count:
            yield {**loss, "name": file.name, "count": count}


def loss_warning(loss: Loss) -> Problem:
    message = Message(
        "This file replaces its earlier version as a whole, so {count} rows of {table} "
        "that only that version had no longer count. To add rows, use a new file name.",
    )
    if loss["count"] == 1:
        message = Message(
            "This file replaces its earlier version as a whole, so {count} row of {table} "
            "that only that version had no longer counts. To add rows, use a new file name.",
        )
    message = message.filled(count=loss["count"], table=loss["input_table"])
    return Problem(Place(loss["name"]), message, "warning")


def last_losses(con: Connection) -> list[Loss]:
    """Those that stood after the latest load."""
    body = scalar(
        con,
        "SELECT arg_max(body, entry) FROM ledger.journal WHERE contains(body[:60], ?)",
        ['"kind": "load"'],
    )
    return list(json.loads(body or "{}").get("rules", {}).get("lost", []))


def _fewer_rows(con: Connection, table: InputTable, old: FileVersion, new: FileVersion) -> int:
    if table.name not in _COUNTED:
        return 0
    sql = "SELECT sum(rows) FROM ledger.file_tables WHERE input_table = ? AND file_id = ?"
    had, has = (int(scalar(con, sql, [table.name, each.rows_of]) or 0) for each in (old, new))
    return max(had - has, 0)


def _missing_keys(con: Connection, table: InputTable, old: FileVersion, then: int, now: int) -> int:
    """A key is not lost if a file in force has it, be it as written or in its settled spelling."""
    of_old = f"WHERE file_id = {old.rows_of:d}"
    written = ", ".join(f'"{name}"' for name in identity(table))
    stored = f"FROM {rows_table(table)}"
    count = _count_missing(
        con,
        written,
        f"{stored} {of_old}",
        f"{stored} WHERE file_id IN (SELECT file_id FROM ledger.in_force WHERE load_id = {now:d})",
    )
    if table.bulk or not count:
        return count
    had, has = (f"FROM ({all_rows_sql(con, table, each)})" for each in (then, now))
    return min(count, _count_missing(con, key_sql(table), f"{had} {of_old}", has))


def _count_missing(con: Connection, key: str, had: str, has: str) -> int:
    return int(
        scalar(
            con,
            f"SELECT count(*) FROM (SELECT hash({key}) AS h {had}) "
            f"ANTI JOIN (SELECT hash({key}) AS h {has}) USING (h)",
        )
    )
