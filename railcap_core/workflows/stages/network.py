"""The second stage of a run, which calculates the network unless its inputs are unchanged."""

import hashlib
from datetime import date

from railcap_core.common.software import software
from railcap_core.model.tables import NETWORK_ROWS
from railcap_core.model.tables.spec import Row
from railcap_core.studies.network.calculation import calculate_network
from railcap_core.studies.network.inputs import SECTION_TABLES, NetworkInputs
from railcap_core.warehouse.connection import Connection, fetch, scalar
from railcap_core.warehouse.results import read_calculations, store_results
from railcap_core.warehouse.rows import insert_rows
from railcap_core.warehouse.runs import Run, read_runs
from railcap_core.workflows.stages.digest import results_sha256
from railcap_core.workflows.stages.sections import Sections, read_sections


def store_network(con: Connection, run: Run, sections: Sections) -> Row:
    """Gives the run its network's results, and returns its row of ledger.run_networks."""
    fingerprint = _fingerprint(run.month, sections)
    known = fetch(con, "FROM ledger.run_networks WHERE fingerprint = ? LIMIT 1", [fingerprint])
    row = known[0] if known else _calculate(con, run.month, sections)
    row |= {"run_id": run.run_id, "fingerprint": fingerprint}
    insert_rows(con, "ledger.run_networks", [row])
    return row


def store_missing_networks(con: Connection) -> None:
    """Completes the runs of a release that had no second stage, from their stored results."""
    complete = {row["run_id"] for row in fetch(con, "SELECT run_id FROM ledger.run_networks")}
    for run in read_runs(con):
        if run.run_id not in complete:
            store_network(con, run, read_sections(con, run))


def _calculate(con: Connection, month: date, sections: Sections) -> dict[str, object]:
    owners = {row["calculation_id"]: name for name, row in sections.items()}
    inputs = NetworkInputs(month, read_calculations(con, owners, SECTION_TABLES))
    results = calculate_network(inputs).stored(NETWORK_ROWS)
    new_id = 1 + scalar(con, "SELECT coalesce(max(calculation_id), 0) FROM ledger.run_networks")
    store_results(con, {new_id: results})
    return {"calculation_id": new_id, "results_sha256": results_sha256(results)}


def _fingerprint(month: date, sections: Sections) -> str:
    """Must cover every field of NetworkInputs."""
    hashes = sorted((name, row["results_sha256"]) for name, row in sections.items())
    return hashlib.sha256(repr((software(), month, hashes)).encode()).hexdigest()
