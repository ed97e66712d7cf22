"""The second stage of a run, which calculates the network unless its inputs are unchanged."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from railcap_core.common.software import software
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables import NETWORK_ROWS
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.rows import Provenance
from railcap_core.model.tables.spec import Row
from railcap_core.studies.network.calculation import calculate_network
from railcap_core.studies.network.inputs import (
    ROUTING_TABLES,
    SECTION_TABLES,
    NetworkInputs,
    Routers,
)
from railcap_core.warehouse.connection import Connection, fetch, scalar
from railcap_core.warehouse.results import read_calculations, store_results
from railcap_core.warehouse.rows import insert_rows
from railcap_core.warehouse.runs import Run, read_runs
from railcap_core.warehouse.section_inputs import read_od_flows, read_section_inputs
from railcap_core.workflows.stages.digest import results_sha256
from railcap_core.workflows.stages.sections import Sections, read_run_sections


class _Given(NamedTuple):
    """The input rows that routing needs. There are none in a workspace without flows."""

    flows: Sequence[Row]
    sections: Mapping[str, SectionInputs]


def store_network(con: Connection, run: Run, sections: Sections, solved: Routers) -> Row:
    """Gives the run its network's results, and returns its row of ledger.run_networks."""
    given = _read_given(con, run, sections)
    fingerprint = _fingerprint(run.month, sections, given)
    known = fetch(con, "FROM ledger.run_networks WHERE fingerprint = ? LIMIT 1", [fingerprint])
    row = known[0] if known else _calculate(con, _inputs(con, run.month, sections, given, solved))
    row |= {"run_id": run.run_id, "fingerprint": fingerprint}
    insert_rows(con, "ledger.run_networks", [row])
    return row


def has_same_flows(con: Connection, run: Run, last: Run) -> bool:
    """Flows belong to no section, so unchanged sections do not show that they are unchanged."""
    return read_od_flows(con, run.load_id, run.month) == read_od_flows(con, last.load_id, run.month)


def store_missing_networks(con: Connection) -> None:
    """Completes the runs of a release that had no second stage, from their stored results."""
    complete = {row["run_id"] for row in fetch(con, "SELECT run_id FROM ledger.run_networks")}
    for run in read_runs(con):
        if run.run_id not in complete:
            store_network(con, run, read_run_sections(con, run), {})


def _read_given(con: Connection, run: Run, sections: Sections) -> _Given:
    if not (flows := read_od_flows(con, run.load_id, run.month)):
        return _Given((), {})
    whole = read_section_inputs(con, run.month, None, run.load_id, run.settings)
    found = (replace(each, frames={}) for each in whole)
    return _Given(flows, {each.section: each for each in found if each.section in sections})


def _inputs(
    con: Connection, month: date, sections: Sections, given: _Given, solved: Routers
) -> NetworkInputs:
    owners = {row["calculation_id"]: name for name, row in sections.items()}
    tables = {*SECTION_TABLES, *(ROUTING_TABLES if given.flows else ())}
    flows = [OdFlowRow.from_cells(row, Provenance.of(row)) for row in given.flows]
    return NetworkInputs(
        month, read_calculations(con, owners, tables), flows, given.sections, solved
    )


def _calculate(con: Connection, inputs: NetworkInputs) -> dict[str, object]:
    results = calculate_network(inputs).cells(NETWORK_ROWS)
    new_id = 1 + scalar(con, "SELECT coalesce(max(calculation_id), 0) FROM ledger.run_networks")
    store_results(con, {new_id: results})
    return {"calculation_id": new_id, "results_sha256": results_sha256(results)}


def _fingerprint(month: date, sections: Sections, given: _Given) -> str:
    """Must cover every field of NetworkInputs that moves a figure."""
    hashes = sorted((name, row["results_sha256"]) for name, row in sections.items())
    return hashlib.sha256(repr((software(), month, hashes, given)).encode()).hexdigest()
