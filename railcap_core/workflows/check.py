"""Every check of a run, with nothing stored."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

from railcap_core.common.errors import Problem, RefusedInputError
from railcap_core.common.workspace import Workspace
from railcap_core.intake.understanding import Reading
from railcap_core.model.first_report import Gaps
from railcap_core.warehouse import files
from railcap_core.warehouse.draft import throwaway_draft
from railcap_core.warehouse.loading.inbox_load import InboxLoad, Offer
from railcap_core.warehouse.loading.storing import file_tables
from railcap_core.warehouse.readings import read_readings
from railcap_core.workflows.gaps import gaps_in


@dataclass(frozen=True)
class FileReading:
    file: str
    status: Literal["new", "loaded", "refused"]
    reading: Reading


@dataclass(frozen=True)
class Checked:
    """``unseen_files`` are the new ones whose content was never loaded, with their tables.

    ``stored_files`` has the hash of each file that is in force already.
    """

    problems: list[Problem]
    new_files: list[str]
    readings: list[FileReading]
    gaps: Gaps = field(default_factory=Gaps)
    unseen_files: dict[str, list[str]] = field(default_factory=dict)
    stored_files: dict[str, str] = field(default_factory=dict)


def check(
    workspace: Workspace,
    read_again: Collection[str] = (),
    *,
    offer: Offer | None = None,
    skip_refused: bool = False,
) -> Checked:
    """Loads the inbox on top of what is stored, and throws the outcome away."""
    with throwaway_draft(workspace.require().warehouse) as draft:
        load = InboxLoad(draft, workspace, read_again, offer)
        try:
            loaded = load.take(skip_refused)
            problems = [*loaded.faults, *loaded.left_out, *loaded.warnings]
            new_files = loaded.new_files
            gaps = gaps_in(draft.con, loaded.load_id)
        except RefusedInputError as refused:
            problems, new_files, gaps = [*load.faults, *refused.problems], [], Gaps()
        readings = [
            FileReading(file.name, "new" if file in load.new else "loaded", reading)
            for file in files.latest_versions([*load.known, *load.new], load.withdrawn)
            for reading in read_readings(draft.con, file.rows_of)
        ]
        readings += [
            FileReading(name, "refused", reading)
            for name, own in load.refused.items()
            for reading in own
        ]
        known = {each.sha256 for each in load.known}
        unseen = {
            e.name: file_tables(draft.con, e.rows_of) for e in load.new if e.sha256 not in known
        }
    stored = {each.name: each.sha256 for each in files.latest_versions(load.known, load.withdrawn)}
    readings.sort(key=lambda each: each.file)
    return Checked(problems, new_files, readings, gaps, unseen, stored)
