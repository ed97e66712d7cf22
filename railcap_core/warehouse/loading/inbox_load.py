"""Loads what is new in the inbox."""

import json
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from railcap_core.common.errors import Place, Problem, RailcapError, RefusedInputError
from railcap_core.common.foreign import system_fault
from railcap_core.common.messages import Message
from railcap_core.common.progress import with_progress
from railcap_core.common.workspace import Workspace
from railcap_core.intake.edition import LATEST_EDITION
from railcap_core.intake.inbox import InboxFile, scan_inbox
from railcap_core.intake.sources.names import source_of
from railcap_core.intake.understanding import Outcome, Reading
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.warehouse import files
from railcap_core.warehouse.archive import Archive, copy_and_hash, sha256_of_text, sync
from railcap_core.warehouse.connection import scalar
from railcap_core.warehouse.draft import Draft
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.in_force import latest_load
from railcap_core.warehouse.loading.change import Change
from railcap_core.warehouse.loading.earlier import review_earlier_files
from railcap_core.warehouse.loading.hashes import HashCache
from railcap_core.warehouse.loading.named_sections import unknown_section_warnings
from railcap_core.warehouse.loading.restoring import (
    restore_files,
    restore_settings,
    stored_settings,
)
from railcap_core.warehouse.loading.storing import (
    discard_file,
    file_tables,
    store_file,
)
from railcap_core.warehouse.problems import (
    WITHDRAWN,
    in_order,
    read_load_warnings,
)
from railcap_core.warehouse.readings import read_readings

# The tables that others refer to, and so can put an older file in the wrong.
_REFERRED_TO = {"sections", "stations", "scenarios"}


@dataclass
class Loaded:
    """``left_out`` says why files in the inbox were ignored, or refused and skipped.

    ``faults`` are warnings about the archive and railcap.toml. They are no part of any run.
    """

    load_id: int
    settings_text: str
    new_files: list[str] = field(default_factory=list)
    left_out: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    faults: list[Problem] = field(default_factory=list)

    @property
    def skipped_files(self) -> tuple[str, ...]:
        return tuple(sorted({each.place.file for each in self.left_out if each.is_error}))


@dataclass(frozen=True)
class Offer:
    """Files that are not in the inbox yet, and the railcap.toml to read everything with."""

    files: Sequence[InboxFile]
    settings_text: str


def load_inbox(
    draft: Draft,
    workspace: Workspace,
    *,
    skip_refused: bool = False,
    read_again: Collection[str] = (),
) -> Loaded:
    """Raises RefusedInputError with every problem, unless refused files are to be skipped."""
    return InboxLoad(draft, workspace, read_again).take(skip_refused, restore=True)


def reading_key(settings: Settings) -> str:
    """Changes with any setting that can change how a file is read."""
    affecting = settings.model_dump(
        mode="json",
        include={"intake", "aliases", "time_zone"},
        exclude={"aliases": {"stations", "sections"}},
        exclude_defaults=True,
    )
    given = {name: value for name, value in affecting.items() if value}
    return sha256_of_text(json.dumps(given, sort_keys=True))[:16]


class InboxLoad:
    """``read_again`` names stored files that today's reader is to take anew. ``refused`` keeps
    how far the files with errors were understood."""

    def __init__(
        self,
        draft: Draft,
        workspace: Workspace,
        read_again: Collection[str],
        offer: Offer | None = None,
    ) -> None:
        self.draft, self.con, self.workspace = draft, draft.con, workspace
        self.offered = {each.name: each for each in offer.files} if offer else {}
        self.settings_text = offer.settings_text if offer else workspace.settings_text()
        self.settings = parse_settings(self.settings_text)
        self.settings_key = reading_key(self.settings)
        self.load_id = latest_load(self.con) + 1
        self.known = files.read_versions(self.con)
        self.withdrawn = files.read_withdrawn(self.con)
        self.hashes = HashCache(workspace.scratch / "hashes.json")
        self.new: list[FileVersion] = []
        self.problems: list[Problem] = []
        self.faults: list[Problem] = []
        self.refused: dict[str, list[Reading]] = {}
        self.archive = Archive(workspace.archive)
        self.again = {each.sha256 for name in read_again for each in self._stored_as(name)}

    def _stored_as(self, pattern: str) -> list[FileVersion]:
        pattern = pattern.rpartition("inbox/")[2].rstrip("/")
        found = [
            each
            for each in files.latest_versions(self.known, self.withdrawn)
            if (name := each.name.rstrip("/")) == pattern or fnmatchcase(name, pattern)
        ]
        if not found:
            raise RailcapError(
                Message(
                    'No loaded file is named "{pattern}". The view files lists them.',
                    pattern=pattern,
                )
            )
        return found

    def take(self, skip_refused: bool, *, restore: bool = False) -> Loaded:
        """With ``restore``, what the archive has lost is put back at once."""
        inbox, self.problems = scan_inbox(self.workspace.inbox, self.draft.folder)
        inbox = [*(each for each in inbox if each.name not in self.offered), *self.offered.values()]
        self.problems = [each for each in self.problems if each.place.file not in self.offered]
        scratch = self.draft.folder if restore else None
        self.faults = restore_files(self.archive, self.known, inbox, scratch)
        if scratch:
            restore_settings(self.archive, stored_settings(self.con), scratch)
        inbox += self._pull_sources()
        names = {each.name for each in inbox}
        for each in with_progress(inbox, len(inbox), Message("Loading")):
            self._take_file(each, names)
        for stored in files.latest_versions([*self.known, *self.new], self.withdrawn):
            if stored.sha256 in self.again and stored.name not in names:
                path = self.archive.verified(self.archive.file(stored.sha256))
                self._take_file(InboxFile(stored.name, path), names)
        self.hashes.save()
        if self.new or self._aliases_changed():
            self._settle(skip_refused)
        self.problems += review_earlier_files(self.con, [self.archive, self.draft.staged])
        if not skip_refused and any(each.is_error for each in self.problems):
            raise RefusedInputError(in_order(self.problems))
        load_id = latest_load(self.con)
        return Loaded(
            load_id,
            self.settings_text,
            [each.name for each in self.new],
            in_order(self.problems),
            read_load_warnings(self.con, load_id),
            in_order([*self.faults, *unknown_section_warnings(self.con, load_id, self.settings)]),
        )

    def _pull_sources(self) -> list[InboxFile]:
        if not (self.settings.sources or any(source_of(each.name) for each in self.known)):
            return []
        from railcap_core.warehouse.loading.pulling import Pulls

        pulls = Pulls(self.workspace, self.settings, self._read_with, self.known, self.withdrawn)
        pulls.pull_all(self.draft.folder)
        self.problems += pulls.problems
        return pulls.files

    def _take_file(self, found: InboxFile, inbox_names: set[str]) -> None:
        try:
            size_bytes = found.path.stat().st_size
            found.path.open("rb").close()
        except OSError as error:
            message = Message("The file cannot be read: {cause}.", cause=system_fault(error))
            self.problems.append(Problem(Place(found.name), message))
            return
        # A file of a new size is new, and is hashed once, as its copy.
        if any(each.size_bytes == size_bytes for each in self.known):
            sha256 = self.hashes.sha256(found.path)
            if sha256 in self.withdrawn:
                self.problems.append(Problem(Place(found.name), WITHDRAWN, "warning"))
                return
            if files.is_loaded(self.known, found.name, sha256, self._read_with(found.name, sha256)):
                return
        versions = [*self.known, *self.new]
        file_id = versions[-1].file_id + 1 if versions else 1
        sha256 = self._stage(found)
        version = FileVersion(
            file_id=file_id,
            load_id=self.load_id,
            name=found.name,
            sha256=sha256,
            size_bytes=self.draft.staged.file(sha256).stat().st_size,
            lineage=file_id,
            rows_of=file_id,
            precedence=self.load_id,
            read_with=self._read_with(found.name, sha256),
        )
        version = files.place_in_history(version, versions, inbox_names)
        path = self.draft.staged.file(sha256)
        with ThreadPoolExecutor(1) as other:
            synced = other.submit(sync, path)  # now, so that publishing need not wait for the disk
            outcome = Outcome()
            if version.has_own_rows:
                outcome = store_file(self.con, path, version, self.settings)
            synced.result()
        if outcome.errors:
            self.problems += outcome.errors
            self.refused[found.name] = outcome.readings
            self._unstage(version)
        else:
            self.new.append(version)

    def _read_with(self, name: str, sha256: str) -> str:
        if recipes := self.settings.intake.recipes_for(name):
            # The same content under another name may have another recipe, and so other rows.
            own = "".join(each.model_dump_json(exclude_defaults=True) for each in recipes)
            return files.read_with(sha256_of_text(self.settings_key + own)[:16], LATEST_EDITION)
        edition = LATEST_EDITION if sha256 in self.again else files.edition_for(self.known, sha256)
        return files.read_with(self.settings_key, edition)

    def _stage(self, found: InboxFile) -> str:
        """Rows are read from this copy, so the archive holds exactly what was loaded."""
        stamp = self.hashes.stamp(found.path)
        copy = self.draft.folder / "incoming"
        sha256 = copy_and_hash(found.path, copy)
        self.hashes.remember(stamp, sha256)
        staged = self.draft.staged.file(sha256)
        staged.parent.mkdir(parents=True, exist_ok=True)
        copy.replace(staged)
        return sha256

    def _unstage(self, version: FileVersion) -> None:
        if all(each.sha256 != version.sha256 for each in self.new):
            self.draft.staged.file(version.sha256).unlink(missing_ok=True)

    def _aliases_changed(self) -> bool:
        before = scalar(self.con, "SELECT settings FROM ledger.loads ORDER BY load_id DESC LIMIT 1")
        return before is not None and parse_settings(before).aliases != self.settings.aliases

    def _settle(self, skip_refused: bool) -> None:
        """Checks the files together. Skipping one can put another in the wrong, hence the loop."""
        change = Change(self.draft, self.load_id, self.settings_text, self.known, self.withdrawn)
        while True:
            errors = change.settle(self.new)
            if errors and not (skip_refused and self.new):
                raise RefusedInputError(in_order([*self.problems, *errors]))
            if not errors:
                break
            self._skip_causes(errors)
        if self.new or self._aliases_changed():
            change.record(self.new)

    def _skip_causes(self, errors: list[Problem]) -> None:
        named = {each.place.file for each in errors}
        causes = [each for each in self.new if each.name in named]
        self.problems += [e for e in errors if any(e.place.file == each.name for each in causes)]
        if not causes:
            causes = [
                each for each in self.new if _REFERRED_TO & set(file_tables(self.con, each.rows_of))
            ] or self.new
            message = Message(
                "With this file, one loaded earlier would be wrong. {place}: {cause}",
                place=errors[0].place.as_message(),
                cause=errors[0].message,
            )
            self.problems += [Problem(Place(each.name), message) for each in causes]
        refused = {each.file_id for each in causes}
        dropped = [each for each in self.new if {each.file_id, each.rows_of} & refused]
        self.new = [each for each in self.new if each not in dropped]
        self.refused |= {each.name: read_readings(self.con, each.rows_of) for each in dropped}
        for each in dropped:
            discard_file(self.con, each.file_id)
            self._unstage(each)
