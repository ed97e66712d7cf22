"""Stores warnings, and reads back those that apply to a run."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.rows import insert_rows
from railcap_core.warehouse.runs import Run

WITHDRAWN = Message("This file was withdrawn, so it is not used.")


def problem_row(problem: Problem) -> dict[str, Any]:
    return {
        "severity": problem.severity,
        "section": problem.section,
        "source_file": problem.place.file,
        "source_sheet": problem.place.sheet,
        "source_row": problem.place.row,
        "source_column": problem.place.column,
        "value": problem.value,
        "message": str(problem.message),
        "message_parts": problem.message.to_json(),
    }


def problem_of(row: Row) -> Problem:
    return Problem(
        Place.of(row, row["source_column"]),
        Message.from_json(row["message_parts"]),
        row["severity"],
        row["value"],
        row["section"],
    )


def as_warnings(problems: Iterable[Problem]) -> list[Problem]:
    return [replace(each, severity="warning") for each in problems]


def store_problems(con: Connection, problems: Iterable[Problem], **owner: int) -> None:
    """``owner`` is the file_id, load_id or run_id that the problems belong to."""
    insert_rows(con, "ledger.warnings", [{**problem_row(each), **owner} for each in problems])


def read_load_warnings(con: Connection, load_id: int, run_id: int | None = None) -> list[Problem]:
    rows = fetch(
        con,
        "SELECT * FROM ledger.warnings WHERE load_id = $1 OR run_id = $2 "
        "OR file_id IN (SELECT file_id FROM ledger.in_force WHERE load_id = $1)",
        [load_id, run_id],
    )
    return in_order(map(problem_of, rows))


def read_warnings(con: Connection, run: Run) -> list[Problem]:
    """Doubts about the run's inputs, and the errors of the files that it skipped."""
    return read_load_warnings(con, run.load_id, run.run_id)


def in_order(problems: Iterable[Problem]) -> list[Problem]:
    """Each problem once, by file, sheet and row."""

    def order(each: Problem) -> tuple[str, str, int, str, str]:
        place = each.place
        return place.file, place.sheet or "", place.row or 0, str(each), each.section or ""

    return sorted(set(problems), key=order)
