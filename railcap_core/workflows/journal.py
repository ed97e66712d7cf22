"""Plays the archive's journal into an empty warehouse: all of it, or what one run needs."""

from collections.abc import Collection, Sequence
from datetime import date, datetime

from railcap_core.common.errors import NewerFormatError, RefusedInputError
from railcap_core.common.messages import Message
from railcap_core.common.parallel import Mapper
from railcap_core.common.progress import with_progress
from railcap_core.model.settings import parse_settings
from railcap_core.studies.network.inputs import Routers
from railcap_core.warehouse import files
from railcap_core.warehouse.archive import Archive, Entry
from railcap_core.warehouse.connection import FORMAT_VERSION, Connection
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.load_rules import LoadRules, store_rules
from railcap_core.warehouse.loading.future_rows import future_row_warnings
from railcap_core.warehouse.loading.lost_rows import loss_warning
from railcap_core.warehouse.loading.settling import settle_load
from railcap_core.warehouse.loading.storing import store_file, store_load
from railcap_core.warehouse.problems import as_warnings, problem_of, store_problems
from railcap_core.warehouse.results import NETWORK
from railcap_core.warehouse.runs import Run, month_before, revision_before
from railcap_core.workflows.stages.month import store_whole_run
from railcap_core.workflows.stages.sections import calculate_sections


class Journal:
    """The loads and runs that an archive records."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        entries = archive.journal()
        if any(entry["format"] > FORMAT_VERSION for entry in entries):
            raise NewerFormatError(
                Message("A newer railcap wrote this archive's format. Upgrade railcap.")
            )
        self.loads = {e["load_id"]: e for e in entries if e["kind"] == "load"}
        self.run_entries = {e["run_id"]: e for e in entries if e["kind"] == "run"}
        self.runs = [self._run(entry) for entry in self.run_entries.values()]
        self.versions = [FileVersion(**file) for e in self.loads.values() for file in e["files"]]

    def in_force(self, load_id: int) -> list[FileVersion]:
        versions = [each for each in self.versions if each.load_id <= load_id]
        return files.in_force(versions, self.loads[load_id]["withdrawn"])

    def needed_for(self, run: Run) -> list[Run]:
        """The run, the one that its report compares with, and those they take sections from."""
        needed = {}
        for each in (run, month_before(self.runs, run)):
            while each:
                needed[each.run_id] = each
                each = revision_before(self.runs, each) if each.chosen_sections else None
        return [needed[run_id] for run_id in sorted(needed)]

    def _run(self, entry: Entry) -> Run:
        skipped = {row["source_file"] for row in entry["left_out"] if row["severity"] == "error"}
        return Run(
            entry["run_id"],
            date.fromisoformat(entry["month"]),
            entry["revision"],
            entry["load_id"],
            datetime.fromisoformat(entry["started_at"]),
            self.archive.settings_text(entry["settings"]),
            entry["software"],
            tuple(entry["chosen_sections"]),
            tuple(sorted(skipped)),
        )


def replay(
    con: Connection, journal: Journal, mapper: Mapper, runs: Sequence[Run] | None = None
) -> list[tuple[Run, str]]:
    """Recomputes the given runs, or all. Returns each section, or NETWORK, that now differs."""
    _replay_loads(con, journal, journal.loads if runs is None else {run.load_id for run in runs})
    differing = []
    for run in journal.runs if runs is None else runs:
        entry = journal.run_entries[run.run_id]
        solved: Routers = {}
        sections = calculate_sections(con, run, revision_before(journal.runs, run), mapper, solved)
        network = store_whole_run(con, run, sections, map(problem_of, entry["left_out"]), solved)
        now = {name: row["results_sha256"] for name, row in sections.items()}
        names = sorted({*now, *entry["results"]})
        differing += [(run, name) for name in names if now.get(name) != entry["results"].get(name)]
        if entry.get("network_results") not in (None, network["results_sha256"]):
            differing.append((run, NETWORK))
    return differing


def _replay_loads(con: Connection, journal: Journal, wanted: Collection[int]) -> None:
    to_read = {file.file_id for load_id in wanted for file in journal.in_force(load_id)}
    loads = [entry for load_id, entry in journal.loads.items() if load_id <= max(wanted, default=0)]
    for entry in with_progress(loads, len(loads), Message("Loading the archive")):
        load_id = entry["load_id"]
        settings_text = journal.archive.settings_text(entry["settings"])
        settings = parse_settings(settings_text)
        new = [each for each in journal.versions if each.load_id == load_id]
        for file in new:
            if file.file_id in to_read:
                path = journal.archive.verified(journal.archive.file(file.sha256))
                if errors := store_file(con, path, file, settings).errors:
                    raise RefusedInputError(errors)
        loaded_at = datetime.fromisoformat(entry["loaded_at"])
        store_load(
            con, load_id, loaded_at, settings_text, new, entry["withdrawn"], entry.get("loaded_by")
        )
        rules = LoadRules(**entry.get("rules", {}))
        store_rules(con, load_id, rules)
        if load_id in wanted:
            # A check that a later release added cannot refuse what was accepted at the time.
            errors = settle_load(con, load_id, journal.in_force(load_id), settings)
            warnings = [*as_warnings(errors), *map(loss_warning, rules.lost)]
            warnings += future_row_warnings(con, load_id)
            store_problems(con, warnings, load_id=load_id)
