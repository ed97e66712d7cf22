"""The checks of an audit."""

from pathlib import Path

from railcap_core.common.errors import RefusedInputError
from railcap_core.common.messages import Message
from railcap_core.common.parallel import Mapper
from railcap_core.common.software import software, typesetter
from railcap_core.model.results import Results, StoredResults
from railcap_core.report import folders as report_folders
from railcap_core.report.audit_findings import Audit, Check
from railcap_core.studies.explain.differences import Difference, differences
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.draft import throwaway_draft
from railcap_core.warehouse.results import NETWORK, owner_name, read_stored_results
from railcap_core.warehouse.runs import Run
from railcap_core.warehouse.schema import create_views
from railcap_core.workflows.audit.corrections import corrections
from railcap_core.workflows.audit.evidence import Evidence, input_digests, plain
from railcap_core.workflows.journal import Journal, replay

_MOST_LISTED = 50
_SOURCE = "railcap source"
# Other builds of the numerical libraries may differ in the last digits.
_TOLERANCE_OF_OTHER_SOFTWARE = 1e-9


def examine(evidence: Evidence, mapper: Mapper) -> Audit:
    checks = [_check_archive(evidence)]
    if checks[0].faults:
        return Audit(checks)
    journal = Journal(evidence.archive)
    run = next((each for each in journal.runs if each.run_id == evidence.run_id), None)
    if run is None:
        fault = Message("The archive's journal has no run {run}.", run=evidence.run_id)
        return Audit([*checks, Check("inputs", 1, [fault])])
    with throwaway_draft() as draft:
        try:
            differing = replay(draft.con, journal, mapper, journal.needed_for(run))
        except RefusedInputError as refused:
            faults = [each.as_message() for each in refused.problems]
            return Audit([*checks, Check("inputs", len(faults), faults)], run)
        create_views(draft.con)
        results = read_stored_results(draft.con, run)
        changed = [section for each, section in differing if each == run]
        checks.append(_check_inputs(evidence, draft.con, run))
        checks.append(_check_results(evidence, results, changed, run))
        checks.append(_check_report(evidence, draft.con, run, draft.folder / "reports", mapper))
    sections = {
        name: Results.from_stored(rows) for name, rows in results.items() if name != NETWORK
    }
    return Audit(checks, run, journal.in_force(run.load_id), sections)


def _check_archive(evidence: Evidence) -> Check:
    archive = evidence.archive
    paths = dict.fromkeys(archive.contents(), "")
    paths |= {archive.root / name: was for name, was in evidence.needed.items()}
    faults = [
        Message("{fault} It is the archived copy of {file}.", fault=fault, file=was)
        if was
        else fault
        for path, was in paths.items()
        if (fault := archive.fault(path))
    ]
    return Check("archive", len(paths), faults)


def _check_inputs(evidence: Evidence, con: Connection, run: Run) -> Check:
    if evidence.input_digests is None:
        return Check("inputs", remarks=[Message("A bundle holds the files, not a warehouse.")])
    stored, read_again = evidence.input_digests, input_digests(con, run)
    faults = [
        Message(
            "The warehouse's {table} rows from {file} are not those in the archived file.",
            table=table,
            file=file,
        )
        for table, file in sorted(stored.keys() | read_again.keys())
        if stored.get((table, file)) != read_again.get((table, file))
    ]
    if evidence.run != run:
        faults.append(Message("The run's record in ledger.runs is not the one in the archive."))
    return Check("inputs", len(read_again), faults)


def _check_results(
    evidence: Evidence, results: dict[str, StoredResults], changed: list[str], run: Run
) -> Check:
    same_software = run.software == software()
    same_release = run.software.get(_SOURCE) == software()[_SOURCE]
    stored, again = evidence.results, plain(results)
    if not same_software:  # a later release may work out more than the run did
        again = {name: _like(again[name], stored.get(name, {})) for name in again}
    tolerance = 0.0 if same_software else _TOLERANCE_OF_OTHER_SOFTWARE
    found = [
        (section, each)
        for section in sorted(stored.keys() | again.keys())
        for each in differences(stored.get(section, {}), again.get(section, {}), tolerance)
    ]
    faults = (
        [_fault(*each) for each in found[:_MOST_LISTED]] if same_release else corrections(found)
    )
    faults = [*evidence.faults, *faults]
    if same_software and not faults:
        text = Message("The results are not those that the archive's journal records for the run.")
        faults = [text] if changed else []
    count = sum(len(row) for tables in again.values() for rows in tables.values() for row in rows)
    return Check("results", count, faults, corrected=not (same_release or evidence.faults))


def _fault(section: str, found: Difference) -> Message:
    return Message(
        "{table}.{column} of {section} ({row}) is stored as {stored} but comes out as {again}.",
        table=found.table,
        column=found.column,
        section=owner_name(section),
        row=found.row_name if str(found.row_name) else section,
        stored=str(found.before),
        again=str(found.after),
    )


def _like(results: StoredResults, stored: StoredResults) -> StoredResults:
    """The results without the tables and columns for which the run stored nothing at all."""
    kept = {}
    for name, rows in results.items():
        known = {k for row in stored.get(name, ()) for k, value in row.items() if value is not None}
        kept[name] = [{k: v if k in known else None for k, v in r.items()} for r in rows if known]
    return kept


def _check_report(
    evidence: Evidence, con: Connection, run: Run, scratch: Path, mapper: Mapper
) -> Check:
    folder = evidence.report_folder
    manifest = report_folders.read_manifest(folder) if folder else None
    if folder is None or manifest is None:
        return Check("report", remarks=[Message("The run has no report to compare.")])
    from railcap_core.report.render import render_languages

    render_languages(con, run, scratch, manifest, manifest.languages, mapper)
    again = report_folders.hashes_in(scratch)
    check = Check("report", len(manifest.files))
    for name, sha256 in manifest.files.items():
        same_tools = manifest.software == software() and (
            not name.endswith(".pdf") or manifest.typesetter == typesetter()
        )
        if not report_folders.has_hash(folder / name, sha256):
            text = Message("The report {file} is missing, or changed after it was made.", file=name)
            check.faults.append(text)
        elif again.get(name) != sha256 and same_tools:
            text = Message("The report {file} is not what the archived inputs give.", file=name)
            check.faults.append(text)
        elif again.get(name) != sha256:
            text = Message("Other software made {file}, and its bytes differ.", file=name)
            check.remarks.append(text)
    return check
