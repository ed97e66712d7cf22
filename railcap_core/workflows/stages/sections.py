"""The first stage of a run, which calculates only the sections that changed."""

import hashlib
from dataclasses import replace

from railcap_core.common.messages import Message
from railcap_core.common.parallel import Mapper
from railcap_core.common.software import software
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.results import ResultCells
from railcap_core.model.tables.spec import Row
from railcap_core.studies.network.inputs import Routers
from railcap_core.studies.section import calculate_section
from railcap_core.warehouse.connection import Connection, fetch, scalar
from railcap_core.warehouse.results import store_results
from railcap_core.warehouse.runs import Run
from railcap_core.warehouse.section_inputs import read_flow_rows, read_section_inputs
from railcap_core.workflows.stages.digest import results_sha256
from railcap_core.workflows.stages.routed_sections import with_routed_traffic

# Section name to its row of ledger.run_sections, without the run_id.
Sections = dict[str, Row]


def calculate_sections(
    con: Connection, run: Run, last: Run | None, mapper: Mapper, solved: Routers
) -> Sections:
    """Stores the sections' results that the run needs and no earlier run has."""
    inputs = read_section_inputs(
        con, run.month, run.chosen_sections or None, run.load_id, run.settings
    )
    if flows := read_flow_rows(con, run.load_id, run.month):
        # A change in one section moves tonnes to others, so none can be carried over.
        if run.chosen_sections:
            inputs = read_section_inputs(con, run.month, None, run.load_id, run.settings)
        inputs = with_routed_traffic(inputs, flows, mapper, solved)
    known = {
        row["fingerprint"]: row
        for row in fetch(
            con,
            "SELECT s.* EXCLUDE (run_id) FROM ledger.run_sections s "
            "JOIN ledger.runs USING (run_id) WHERE month = ?",
            [run.month],
        )
    }
    sections = read_run_sections(con, last) if last and run.chosen_sections else {}
    changed: dict[str, SectionInputs] = {}
    for each in inputs:
        fingerprint = _fingerprint(each)
        if fingerprint in known:
            sections[each.section] = known[fingerprint]
        else:
            changed[fingerprint] = each
    first_id = 1 + scalar(con, "SELECT coalesce(max(calculation_id), 0) FROM ledger.run_sections")
    calculated = mapper(_calculate, list(changed.values()), Message("Calculating"))
    store_results(con, dict(enumerate((results for results, _ in calculated), first_id)))
    for offset, (fingerprint, each) in enumerate(changed.items()):
        sections[each.section] = {
            "section": each.section,
            "calculation_id": first_id + offset,
            "fingerprint": fingerprint,
            "results_sha256": calculated[offset][1],
        }
    return dict(sorted(sections.items()))


def read_run_sections(con: Connection, run: Run) -> Sections:
    rows = fetch(
        con, "SELECT * EXCLUDE (run_id) FROM ledger.run_sections WHERE run_id = ?", [run.run_id]
    )
    return {row["section"]: row for row in rows}


def _calculate(inputs: SectionInputs) -> tuple[ResultCells, str]:
    results = calculate_section(inputs).cells()
    return results, results_sha256(results)


def _fingerprint(inputs: SectionInputs) -> str:
    """Equal for two calculations that must give the same results."""
    tables = {name: [tuple(row.values()) for row in rows] for name, rows in inputs.tables.items()}
    digest = hashlib.sha256(repr((software(), replace(inputs, tables={}, frames={}))).encode())
    digest.update(repr(tables).encode())
    for frame in inputs.frames.values():
        digest.update(frame.hash_rows().to_numpy().tobytes())
    return digest.hexdigest()
