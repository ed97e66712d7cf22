"""Files and corrections that wait for one user's word. Nothing of them is stored before that."""

import json
import re
import shutil
import unicodedata
from dataclasses import asdict
from functools import reduce
from pathlib import Path
from typing import IO

from railcap_core.common.errors import RailcapError, RefusedInputError
from railcap_core.common.messages import Message
from railcap_core.common.parallel import map_serially
from railcap_core.common.replacing import replace_together, replacing
from railcap_core.common.workspace import Workspace
from railcap_core.intake.inbox import InboxFile, is_read
from railcap_core.intake.recipes.saving import Correction, with_correction
from railcap_core.warehouse.archive import Archive, sha256_of_file, sha256_of_text
from railcap_core.warehouse.loading.inbox_load import InboxLoad, Loaded, Offer
from railcap_core.workflows.current import stamp
from railcap_core.workflows.publishing import publishing

MOST_FILES = 50
MOST_MEGABYTES = 200
_MOST_NAME_BYTES = 200
# The inbox passes over a folder whose name starts with a dot.
SET_ASIDE = ".set-aside"
# What Windows refuses is refused everywhere, so that a workspace can move.
_BAD_NAME = re.compile(r'[/\\:*?"<>|]|^(con|prn|aux|nul|com\d|lpt\d)\.', re.IGNORECASE)


class Uploads:
    """Those of ``workspace.user``. They outlast the server, and no run sees them."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._folder = workspace.scratch / "uploads" / sha256_of_text(workspace.user or "")[:16]
        self._files = self._folder / "files"
        self._corrections = self._folder / "corrections.json"

    def files(self) -> list[InboxFile]:
        paths = sorted(self._files.iterdir()) if self._files.is_dir() else []
        return [InboxFile(path.name, path) for path in paths if is_read(path.name)]

    def corrections(self) -> list[Correction]:
        stored = json.loads(self._corrections.read_bytes()) if self._corrections.exists() else []
        return [Correction(**each) for each in stored]

    def offer(self) -> Offer:
        text = reduce(with_correction, self.corrections(), self.workspace.settings_text())
        return Offer(self.files(), text)

    def stamp(self) -> str:
        """Tells whether these are still the files and corrections that the user has looked at."""
        paths = [self._corrections, *(each.path for each in self.files())]
        return sha256_of_text(repr(paths) + stamp(*paths))[:16]

    def add(self, name: str, content: IO[bytes]) -> None:
        name = checked_name(name)
        others = [each.path for each in self.files() if each.name != name]
        size_bytes = content.seek(0, 2) + sum(path.stat().st_size for path in others)
        if len(others) >= MOST_FILES or size_bytes > MOST_MEGABYTES * 10**6:
            raise RailcapError(too_much())
        content.seek(0)
        self._files.mkdir(parents=True, exist_ok=True)
        with replacing(self._files / name) as partial, partial.open("wb") as target:
            shutil.copyfileobj(content, target)

    def correct(self, correction: Correction) -> None:
        with_correction(self.offer().settings_text, correction)
        self._keep([*self.corrections(), correction])

    def discard(self, name: str) -> None:
        """Forgets an upload, and the corrections of that file."""
        for each in self.files():
            if each.name == name:
                each.path.unlink()
        self._keep([each for each in self.corrections() if each.file != name])

    def accept(self, seen_stamp: str) -> Loaded:
        """Loads the uploads and moves them into the inbox, all or none.

        Other files with errors are skipped, as on the schedule.
        """
        workspace = self.workspace
        with publishing(workspace, map_serially) as draft:
            if self.stamp() != seen_stamp:
                raise RailcapError(
                    Message("The waiting files have changed. Look at them, and accept them again.")
                )
            offer, corrections = self.offer(), self.corrections()
            loaded = InboxLoad(draft, workspace, (), offer).take(skip_refused=True, restore=True)
            own = {each.name for each in offer.files} | {each.file for each in corrections}
            if own.intersection(loaded.skipped_files):
                raise RefusedInputError(loaded.left_out)
            put_in_inbox(workspace, offer, draft.folder)
            self._keep(self.corrections()[len(corrections) :])
        return loaded

    def _keep(self, corrections: list[Correction]) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        with replacing(self._corrections) as partial:
            partial.write_text(json.dumps(list(map(asdict, corrections))), encoding="utf-8")


def too_much() -> Message:
    return Message(
        "Up to {files} files, of {megabytes} MB together, can wait at one time.",
        files=MOST_FILES,
        megabytes=MOST_MEGABYTES,
    )


def checked_name(name: str) -> str:
    """A bare name that the inbox reads.

    >>> checked_name("Справка 12.xlsx")
    'Справка 12.xlsx'
    """
    name = unicodedata.normalize("NFC", name).replace("\xa0", " ").strip()
    if not name.isprintable() or _BAD_NAME.search(name) or len(name.encode()) > _MOST_NAME_BYTES:
        raise RailcapError(
            Message("The file's name is too long, or has a sign that is not allowed. Rename it.")
        )
    if not is_read(name):
        raise RailcapError(Message("This type of file is not read. Save tables as xlsx or CSV."))
    return name


def put_in_inbox(workspace: Workspace, offer: Offer, scratch: Path) -> None:
    """Needs the workspace's lock."""
    moves: dict[Path, Path | None] = {}
    for each in offer.files:
        target = workspace.inbox / each.name
        moves[target] = shutil.copyfile(each.path, scratch / f"offered-{len(moves)}")
        if target.is_file():
            _keep_unarchived(workspace, target)
    if offer.settings_text != workspace.settings_text():
        moves[workspace.settings_file] = settings = scratch / "offered-settings"
        settings.write_text(offer.settings_text, encoding="utf-8")
        if workspace.settings_file.exists():
            shutil.copymode(workspace.settings_file, settings)
    replace_together(moves, scratch / "replaced")
    for each in offer.files:
        each.path.unlink(missing_ok=True)


def set_aside(workspace: Workspace, name: str) -> None:
    """Takes a file out of the inbox, and keeps it. A version that was loaded stays in force."""
    if path := inbox_paths(workspace).get(name):
        _keep_unarchived(workspace, path)
        path.unlink()


def inbox_paths(workspace: Workspace) -> dict[str, Path]:
    """A name from a form is looked up here, and never joined to a folder."""
    found = {p.relative_to(workspace.inbox): p for p in workspace.inbox.rglob("*") if p.is_file()}
    return {
        name.as_posix(): path
        for name, path in sorted(found.items())
        if not any(part.startswith(".") for part in name.parts)
    }


def _keep_unarchived(workspace: Workspace, path: Path) -> None:
    sha256 = sha256_of_file(path)
    if not Archive(workspace.archive).file(sha256).exists():
        folder = workspace.inbox / SET_ASIDE / sha256[:12]
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / path.name)
