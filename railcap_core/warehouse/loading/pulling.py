"""Pulls each source before a load, and says which pulls the load must take."""

import json
from collections.abc import Callable, Collection, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.intake.headers import vocabularies_of
from railcap_core.intake.inbox import InboxFile
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.sources.names import resumed_name, source_of, whole_name
from railcap_core.intake.sources.pull_file import PullLabel, adds_nothing, read_label, write_pull
from railcap_core.intake.sources.querying import Resumption, batches
from railcap_core.intake.sources.values import from_mark
from railcap_core.model.settings import Settings
from railcap_core.model.settings.sources import SourceSettings
from railcap_core.warehouse.archive import Archive, sha256_of_text
from railcap_core.warehouse.files import FileVersion, latest_versions
from railcap_core.warehouse.problems import WITHDRAWN


@dataclass
class Pulls:
    """``files`` are the new pulls, and the standing ones that were read with other settings."""

    workspace: Workspace
    settings: Settings
    read_with: Callable[[str, str], str]  # how a file of this name and hash is read today
    known: Sequence[FileVersion]
    withdrawn: Collection[str]
    files: list[InboxFile] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def pull_all(self, folder: Path) -> None:
        """Raises PassingError for a source that cannot be reached."""
        for number, source in enumerate(self.settings.sources):
            try:
                self._pull(source, folder / f"pull-{number}.parquet")
            except UnreadableError as error:
                self.problems.append(Problem(Place(whole_name(source.name)), error.message))
        named = {each.name for each in self.settings.sources}
        pulled = {source_of(each.name) for each in latest_versions(self.known, self.withdrawn)}
        for name in sorted(filter(None, pulled - named)):
            message = Message("railcap.toml no longer has this source, but its rows still count.")
            self._warn(name, message)

    def _pull(self, source: SourceSettings, path: Path) -> None:
        versions = [each for each in self.known if source_of(each.name) == source.name]
        standing = sorted(latest_versions(versions, self.withdrawn), key=lambda v: v.precedence)
        label = self._new_label(source, len({each.sha256 for each in versions}) + 1)
        before = self._label(standing[-1]) if standing else None
        wholes = [each for each in versions if each.name == whole_name(source.name)]
        resumption = None
        if before and before.asked == label.asked and wholes[-1].sha256 not in self.withdrawn:
            resumption = self._resumption(before)
        zone = self.settings.time_zone
        with closing(batches(source, self.workspace.root, zone, resumption)) as rows:
            label = write_pull(path, label, rows, zone)
        if resumption:
            name = resumed_name(source.name, label.number)
            is_old = adds_nothing(path, self._path(standing[-1]))
            if label.last is None:
                message = Message(
                    "The rows at which the last pull ended ({last}) are gone from the database. If "
                    "it was filled anew, pull it whole.",
                    last=str(resumption.last),
                )
                self._warn(source.name, message)
        else:
            name = whole_name(source.name)
            is_old = before is not None and len(standing) == 1 and label.has_rows_of(before)
        if not is_old and self._was_withdrawn(label, versions):
            self._warn(source.name, WITHDRAWN)
            is_old = True
        if resumption or is_old:
            archive = Archive(self.workspace.archive)
            self.files += [
                InboxFile(each.name, archive.verified(self._path(each)))
                for each in standing
                if each.read_with != self.read_with(each.name, each.sha256)
            ]
        if not is_old:
            self.files.append(InboxFile(name, path))

    def _new_label(self, source: SourceSettings, number: int) -> PullLabel:
        asked = [source.table, source.url, source.query, source.resume_by, self.settings.time_zone]
        return PullLabel(
            source.name, number, source.table, sha256_of_text(json.dumps(asked)), source.resume_by
        )

    def _resumption(self, before: PullLabel) -> Resumption | None:
        if before.resume_by is None or before.last is None:
            return None
        vocabulary = vocabularies_of(self.settings).by_table[before.table]
        dated = (
            name
            for name in before.columns
            if (found := vocabulary.match(name)) and found.column.name == vocabulary.table.dated_by
        )
        together_by = next(dated, None) if vocabulary.table.bulk else None
        return Resumption(before.resume_by, from_mark(before.last), together_by)

    def _was_withdrawn(self, label: PullLabel, versions: Sequence[FileVersion]) -> bool:
        labels = (self._label(each) for each in versions if each.sha256 in self.withdrawn)
        return any(each and label.has_rows_of(each) for each in labels)

    def _path(self, version: FileVersion) -> Path:
        return Archive(self.workspace.archive).file(version.sha256)

    def _label(self, version: FileVersion) -> PullLabel | None:
        """None if the archive has lost the pull, and then the source is pulled whole."""
        try:
            return read_label(self._path(version))
        except (OSError, ValueError):
            return None

    def _warn(self, source: str, message: Message) -> None:
        self.problems.append(Problem(Place(whole_name(source)), message, "warning"))
