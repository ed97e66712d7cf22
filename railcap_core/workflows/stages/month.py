"""Makes a month's run in a draft warehouse, and records it in the journal."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from railcap_core.common.errors import NothingToCalculateError, Problem
from railcap_core.common.messages import Message, joined
from railcap_core.common.parallel import Mapper
from railcap_core.common.software import software
from railcap_core.model.tables.spec import Row
from railcap_core.report.words.filling_in import gaps_said
from railcap_core.studies.network.inputs import Routers
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.draft import Draft
from railcap_core.warehouse.loading import Loaded
from railcap_core.warehouse.loading.storing import now
from railcap_core.warehouse.problems import (
    problem_row,
    read_load_warnings,
    read_warnings,
    store_problems,
)
from railcap_core.warehouse.rows import insert_rows
from railcap_core.warehouse.runs import Run, read_runs, revision_before, store_run
from railcap_core.workflows.gaps import gaps_in
from railcap_core.workflows.stages.network import has_same_flows, store_network
from railcap_core.workflows.stages.sections import Sections, calculate_sections, read_run_sections


def run_month(
    draft: Draft, loaded: Loaded, month: date, chosen: Collection[str], mapper: Mapper
) -> tuple[Run, bool]:
    """The month's run, and whether it is new. Where nothing changed, the last one stands."""
    con = draft.con
    runs = read_runs(con)
    run = Run(
        run_id=len(runs) + 1,
        month=month,
        revision=1 + sum(each.month == month for each in runs),
        load_id=loaded.load_id,
        started_at=now(),
        settings_text=loaded.settings_text,
        software=software(),
        chosen_sections=tuple(sorted(chosen)),
        skipped_files=loaded.skipped_files,
    )
    last = revision_before(runs, run)
    comparable = last if last and _same_conditions(con, last, run, loaded) else None
    if (
        comparable
        and comparable.load_id == run.load_id
        and not (chosen or comparable.chosen_sections)
    ):
        return comparable, False
    solved: Routers = {}
    sections = calculate_sections(con, run, last, mapper, solved)
    if not sections:
        cause = Message(
            "There is nothing to calculate for {month}: no file names a section by then. "
            "Add your files on the Files page, or put them in the inbox.",
            month=f"{month:%Y-%m}",
        )
        refused = (each.as_message() for each in loaded.left_out)
        lacking = gaps_said(gaps_in(con, run.load_id), run.settings.language)
        raise NothingToCalculateError(joined("\n", [cause, *refused, lacking]))
    if (
        comparable
        and sections == read_run_sections(con, comparable)
        and has_same_flows(con, run, comparable)
    ):
        return comparable, False
    network = store_whole_run(con, run, sections, loaded.left_out, solved)
    draft.record(
        {
            "kind": "run",
            "run_id": run.run_id,
            "month": run.month,
            "revision": run.revision,
            "load_id": run.load_id,
            "started_at": run.started_at,
            "settings": draft.keep_settings(run.settings_text),
            "seed": run.settings.seed,
            "software": run.software,
            "chosen_sections": run.chosen_sections,
            "left_out": [problem_row(each) for each in loaded.left_out],
            "results": {name: row["results_sha256"] for name, row in sections.items()},
            "network_results": network["results_sha256"],
        }
    )
    return run, True


def store_whole_run(
    con: Connection, run: Run, sections: Sections, left_out: Iterable[Problem], solved: Routers
) -> Row:
    """Stores the run with its second stage, and returns its row of ledger.run_networks."""
    store_run(con, run)
    rows = [{**row, "run_id": run.run_id} for row in sections.values()]
    insert_rows(con, "ledger.run_sections", rows)
    store_problems(con, left_out, run_id=run.run_id)
    return store_network(con, run, sections, solved)


def _same_conditions(con: Connection, last: Run, run: Run, loaded: Loaded) -> bool:
    """Whether all but the sections' inputs is as it was.

    Language and schedule move no figure, nor does a stray file in the inbox.
    """
    idle: Any = {"language": True, "mail": True, "schedule": True, "report": {"languages"}}
    settings = [each.settings.model_dump(exclude=idle) for each in (last, run)]
    skipped = [each for each in read_warnings(con, last) if each.is_error]
    return (
        last.software == run.software
        and settings[0] == settings[1]
        and read_load_warnings(con, last.load_id) == loaded.warnings
        and skipped == [each for each in loaded.left_out if each.is_error]
    )
