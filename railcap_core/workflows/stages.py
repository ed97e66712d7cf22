"""Makes a month's run in a draft warehouse, calculating only the sections that changed."""

import hashlib
import json
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date

from railcap_core.common.errors import Problem, RailcapError
from railcap_core.common.parallel import Mapper
from railcap_core.common.software import software
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.results import StoredResults
from railcap_core.model.tables.spec import Row
from railcap_core.studies.section import calculate_section
from railcap_core.warehouse.connection import Connection, fetch, scalar
from railcap_core.warehouse.draft import Draft
from railcap_core.warehouse.loading import Loaded
from railcap_core.warehouse.loading.storing import now
from railcap_core.warehouse.problems import in_order, problem_row, read_warnings, store_problems
from railcap_core.warehouse.results import store_results
from railcap_core.warehouse.rows import insert_rows
from railcap_core.warehouse.runs import Run, read_runs, revision_before, store_run
from railcap_core.warehouse.section_inputs import read_section_inputs

# Section name to its row of ledger.run_sections, without the run_id.
Sections = dict[str, Row]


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
    comparable = last if last and _same_setting(con, last, run, loaded) else None
    if (
        comparable
        and comparable.load_id == run.load_id
        and not (chosen or comparable.chosen_sections)
    ):
        return comparable, False
    sections = calculate_run(con, run, last, mapper)
    if not sections:
        refused = "".join(f"\n{each}" for each in loaded.left_out)
        raise RailcapError(
            f"There is nothing to calculate for {month:%Y-%m}: no file names a section by then. "
            f"Put your files in the inbox.{refused}"
        )
    if comparable and sections == read_sections(con, comparable):
        return comparable, False
    store_whole_run(con, run, sections, loaded.left_out)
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
        }
    )
    return run, True


def calculate_run(con: Connection, run: Run, last: Run | None, mapper: Mapper) -> Sections:
    """Stores the results that the run needs and no earlier run has."""
    inputs = read_section_inputs(
        con, run.month, run.chosen_sections or None, run.load_id, run.settings
    )
    known = {
        row["fingerprint"]: row
        for row in fetch(
            con,
            "SELECT s.* EXCLUDE (run_id) FROM ledger.run_sections s "
            "JOIN ledger.runs USING (run_id) WHERE month = ?",
            [run.month],
        )
    }
    sections = read_sections(con, last) if last and run.chosen_sections else {}
    changed: dict[str, SectionInputs] = {}
    for each in inputs:
        fingerprint = _fingerprint(each)
        if fingerprint in known:
            sections[each.section] = known[fingerprint]
        else:
            changed[fingerprint] = each
    first_id = 1 + scalar(con, "SELECT coalesce(max(calculation_id), 0) FROM ledger.run_sections")
    calculated = mapper(_calculate, list(changed.values()), "Calculating")
    store_results(con, dict(enumerate((results for results, _ in calculated), first_id)))
    for offset, (fingerprint, each) in enumerate(changed.items()):
        sections[each.section] = {
            "section": each.section,
            "calculation_id": first_id + offset,
            "fingerprint": fingerprint,
            "results_sha256": calculated[offset][1],
        }
    return dict(sorted(sections.items()))


def store_whole_run(
    con: Connection, run: Run, sections: Sections, left_out: Iterable[Problem]
) -> None:
    store_run(con, run)
    rows = [{**row, "run_id": run.run_id} for row in sections.values()]
    insert_rows(con, "ledger.run_sections", rows)
    store_problems(con, left_out, run_id=run.run_id)


def read_sections(con: Connection, run: Run) -> Sections:
    rows = fetch(
        con, "SELECT * EXCLUDE (run_id) FROM ledger.run_sections WHERE run_id = ?", [run.run_id]
    )
    return {row["section"]: row for row in rows}


def _same_setting(con: Connection, last: Run, run: Run, loaded: Loaded) -> bool:
    """Whether all but the sections' inputs is as it was. Language and schedule move no figure."""
    settings = [each.settings.model_dump(exclude={"language", "schedule"}) for each in (last, run)]
    return (
        last.software == run.software
        and settings[0] == settings[1]
        and read_warnings(con, last) == in_order([*loaded.warnings, *loaded.left_out])
    )


def _calculate(inputs: SectionInputs) -> tuple[StoredResults, str]:
    results = calculate_section(inputs).stored()
    filled = {name: [tuple(row.values()) for row in rows] for name, rows in results.items() if rows}
    return results, hashlib.sha256(json.dumps(filled, default=str).encode()).hexdigest()


def _fingerprint(inputs: SectionInputs) -> str:
    """Equal for two calculations that must give the same results."""
    tables = {name: [tuple(row.values()) for row in rows] for name, rows in inputs.tables.items()}
    digest = hashlib.sha256(repr((software(), replace(inputs, tables={}, frames={}))).encode())
    digest.update(repr(tables).encode())
    for frame in inputs.frames.values():
        digest.update(frame.write_csv().encode())
    return digest.hexdigest()
