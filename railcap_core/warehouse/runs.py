"""The ledger of runs."""

from __future__ import annotations

import json
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message, joined
from railcap_core.warehouse.connection import Connection, fetch

if TYPE_CHECKING:
    from railcap_core.model.settings import Settings


@dataclass(frozen=True)
class Run:
    """``started_at`` is in UTC. With ``chosen_sections``, the rest are the earlier revision's."""

    run_id: int
    month: date
    revision: int
    load_id: int
    started_at: datetime
    settings_text: str
    software: dict[str, str]
    chosen_sections: tuple[str, ...] = ()
    skipped_files: tuple[str, ...] = ()

    @cached_property
    def settings(self) -> Settings:
        from railcap_core.model.settings import parse_settings  # slow to import

        return parse_settings(self.settings_text)


def read_runs(con: Connection) -> list[Run]:
    return [
        Run(
            row["run_id"],
            row["month"],
            row["revision"],
            row["load_id"],
            row["started_at"],
            row["settings"],
            json.loads(row["software"]),
            tuple(json.loads(row["chosen_sections"])),
            tuple(json.loads(row["skipped_files"])),
        )
        for row in fetch(con, "SELECT * FROM ledger.runs ORDER BY run_id")
    ]


def store_run(con: Connection, run: Run) -> None:
    con.execute(
        "INSERT INTO ledger.runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [
            run.run_id,
            run.month,
            run.revision,
            run.load_id,
            run.started_at,
            run.settings_text,
            run.settings.seed,
            json.dumps(run.software),
            json.dumps(run.chosen_sections),
            json.dumps(run.skipped_files),
        ],
    )


def find_run(
    con: Connection,
    month: date | None = None,
    run_id: int | None = None,
    revision: int | None = None,
) -> Run:
    """The latest run that matches; with nothing named, that of the latest month."""
    runs = read_runs(con)
    matching = [
        run
        for run in runs
        if month in (None, run.month)
        and run_id in (None, run.run_id)
        and revision in (None, run.revision)
    ]
    if matching:
        return max(matching, key=lambda run: (run.month, run.run_id))
    if not runs:
        raise RailcapError(Message("The warehouse has no run yet. Make one with `railcap run`."))
    wanted = [
        None if run_id is None else str(run_id),
        Message("for {month}", month=f"{month:%Y-%m}") if month else None,
        None if revision is None else Message("with revision {revision}", revision=revision),
    ]
    raise RailcapError(
        Message(
            "There is no run {wanted}. Runs exist for {months}; the view runs lists them.",
            wanted=joined(" ", wanted),
            months=", ".join(sorted({f"{run.month:%Y-%m}" for run in runs})),
        )
    )


def previous_run(con: Connection, run: Run) -> Run | None:
    """The latest earlier month as it stood when this run was made."""
    return month_before(read_runs(con), run)


def month_before(runs: list[Run], run: Run) -> Run | None:
    earlier = [each for each in runs if each.month < run.month and each.run_id < run.run_id]
    return max(earlier, key=lambda each: (each.month, each.run_id), default=None)


def revision_before(runs: list[Run], run: Run) -> Run | None:
    earlier = [each for each in runs if each.month == run.month and each.run_id < run.run_id]
    return earlier[-1] if earlier else None
