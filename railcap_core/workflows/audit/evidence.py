"""What an audit examines: a workspace's records of one run, or a bundle that carries them."""

import json
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from railcap_core.common.errors import NewerFormatError, RailcapError
from railcap_core.common.foreign import file_fault, recognised
from railcap_core.common.messages import Message
from railcap_core.common.replacing import replacing
from railcap_core.common.workspace import Workspace
from railcap_core.model.results import StoredResults
from railcap_core.model.tables import ALL_RESULT_TABLES, INPUT_TABLES, NETWORK_TABLES
from railcap_core.report import folders as report_folders
from railcap_core.warehouse.archive import Archive, sha256_of_text
from railcap_core.warehouse.connection import FORMAT_VERSION, Connection, fetch, scalar
from railcap_core.warehouse.files import read_versions
from railcap_core.warehouse.loading.restoring import stored_settings
from railcap_core.warehouse.results import read_stored_results, stored_tables
from railcap_core.warehouse.runs import Run, find_run
from railcap_core.warehouse.statements import statement
from railcap_core.workflows.journal import Journal

_INDEX = "bundle.json"
_ARCHIVED = re.compile(r"(files|settings|journal)/[0-9a-f-]+(\.json)?")
_MOST_UNPACKED_BYTES = 200 * 2**30
_FAULTS = (
    Message("File is not a zip file"),
    Message("Bad CRC-32 for file {file}"),
    Message("{file} names no format"),
    Message("{file} has no valid {name}"),
)


@dataclass(frozen=True)
class Evidence:
    """``needed`` has the archive's files that must be there, each with its name in the inbox.

    ``faults`` are already known. A bundle has no ``run`` or ``input_digests``: no warehouse.
    """

    archive: Archive
    run_id: int
    needed: dict[str, str]
    results: dict[str, StoredResults]
    report_folder: Path | None
    run: Run | None = None
    input_digests: dict[tuple[str, str], object] | None = None
    faults: list[Message] = field(default_factory=list)


def plain(results: dict[str, StoredResults]) -> Any:
    """Results as JSON holds them, so that those of a bundle compare like any other."""
    return json.loads(json.dumps(results, default=str))


def workspace_evidence(con: Connection, workspace: Workspace, run: Run) -> Evidence:
    archive = Archive(workspace.archive)
    entries = fetch(con, "SELECT * FROM ledger.journal ORDER BY entry")
    paths = {
        **{archive.journal_entry(row["entry"], row["body"]): "" for row in entries},
        **{archive.file(each.sha256): each.name for each in read_versions(con)},
        **{archive.settings(sha256_of_text(text)): "railcap.toml" for text in stored_settings(con)},
    }
    return Evidence(
        archive,
        run.run_id,
        {path.relative_to(archive.root).as_posix(): name for path, name in paths.items()},
        plain(read_stored_results(con, run)),
        report_folders.folder_of_run(workspace, run),
        run,
        input_digests(con, run),
        _edited_views(con, run),
    )


def input_digests(con: Connection, run: Run) -> dict[tuple[str, str], object]:
    """A digest of the stored rows of each table of each file that the run used."""
    digests: dict[tuple[str, str], object] = {}
    in_force = f"JOIN ledger.in_force f USING (file_id) WHERE f.load_id = {run.load_id:d}"
    for row in fetch(con, f"SELECT DISTINCT input_table FROM ledger.file_tables {in_force}"):
        table = INPUT_TABLES[row["input_table"]]
        stored = {each["column_name"] for each in fetch(con, f"DESCRIBE input.{table.name}")}
        # Blank cells add nothing, so a column that a later release added changes no digest.
        cells = " + ".join(
            f"""coalesce(sum(hash(source_row, s."{name}", '{name}')) """
            f"""FILTER (s."{name}" IS NOT NULL), 0)"""
            for name in table.by_name
            if name in stored
        )
        sql = f"SELECT f.name, {cells} FROM input.{table.name} s {in_force} GROUP BY ALL"
        digests |= {(table.name, name): digest for name, digest in con.execute(sql).fetchall()}
    return digests


def _edited_views(con: Connection, run: Run) -> list[Message]:
    """Analysts read the views, so those must show the very rows that are audited."""
    if find_run(con, run.month) != run:
        return []
    faults = []
    for name in sorted(ALL_RESULT_TABLES.keys() & stored_tables(con, "result")):
        added, ledger, section = "month, run_id", "run_sections", "s.section, "
        if name in NETWORK_TABLES:
            added, ledger, section = "month", "run_networks", ""
        shown = f"SELECT * EXCLUDE ({added}) FROM main.{name} WHERE month = DATE '{run.month}'"
        kept = (
            f"SELECT {section}r.* EXCLUDE (calculation_id) FROM result.{name} r "
            f"JOIN ledger.{ledger} s USING (calculation_id) WHERE s.run_id = {run.run_id:d}"
        )
        if scalar(con, statement("unmatched_rows").format(shown=shown, kept=kept)):
            faults.append(Message("The view {view} does not show the stored rows.", view=name))
    return faults


def write_bundle(evidence: Evidence, target: Path) -> None:
    """One zip with the journal up to the run, the files it needs, its results and its reports."""
    archive = evidence.archive
    journal = Journal(archive)
    run = next(each for each in journal.runs if each.run_id == evidence.run_id)
    entries = archive.journal()
    entries = entries[: entries.index(journal.run_entries[run.run_id]) + 1]
    files = [file for each in journal.needed_for(run) for file in journal.in_force(each.load_id)]
    paths = {
        *archive.journal_files()[: len(entries)],
        *(archive.settings(entry["settings"]) for entry in entries),
        *(archive.file(file.sha256) for file in files),
    }
    needed = {name: was for name, was in evidence.needed.items() if archive.root / name in paths}
    index = {"format": FORMAT_VERSION, "run_id": run.run_id, "needed": needed}
    with (
        replacing(target) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle,
    ):
        bundle.writestr(_INDEX, json.dumps({**index, "results": evidence.results}))
        for name in needed:
            bundle.write(archive.root / name, f"archive/{name}")
        folder = evidence.report_folder
        if folder and (manifest := report_folders.read_manifest(folder)):
            for name in (*manifest.files, report_folders.MANIFEST):
                bundle.write(folder / name, f"reports/{name}")


def bundle_evidence(bundle: Path, folder: Path) -> Evidence:
    """Unpacks a bundle into an empty folder."""
    try:
        with zipfile.ZipFile(bundle) as packed:
            if sum(each.file_size for each in packed.infolist()) > _MOST_UNPACKED_BYTES:
                raise RailcapError(
                    Message("{file} would unpack to more than 200 GB.", file=str(bundle))
                )
            packed.extractall(folder)
        index = json.loads((folder / _INDEX).read_text(encoding="utf-8"))
        if not isinstance(index, dict) or not isinstance(index["format"], int):
            raise ValueError(f"{_INDEX} names no format")
        if index["format"] > FORMAT_VERSION:
            raise NewerFormatError(
                Message("A newer railcap wrote {file}. Upgrade railcap.", file=str(bundle))
            )
        for name, kind in (("run_id", int), ("needed", dict), ("results", dict)):
            if not isinstance(index.get(name), kind):
                raise ValueError(f"{_INDEX} has no valid {name}")
        reports = folder / "reports"
        return Evidence(
            Archive(folder / "archive"),
            index["run_id"],
            {name: was for name, was in index["needed"].items() if _ARCHIVED.fullmatch(name)},
            index["results"],
            reports if reports.is_dir() else None,
        )
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, KeyError) as error:
        cause = file_fault(error) if isinstance(error, OSError) else recognised(str(error), _FAULTS)
        raise RailcapError(
            Message(
                "{file} is not an intact railcap bundle: {cause}", file=str(bundle), cause=cause
            )
        ) from None
