"""reports/<month>/: the latest revision's files, with earlier revisions kept under revisions/.

One language stands in the folder itself, and each further one in a folder such as uz/. One manifest
lists them all, so they are replaced, kept and audited together.
"""

import json
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import get_args

from railcap_core.common.replacing import FileInUseError, replace_together, unless_in_use
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings.base import Language
from railcap_core.warehouse.archive import sha256_of_file, sync
from railcap_core.warehouse.runs import Run

MANIFEST = "manifest.json"
SUMMARY = "summary.xlsx"
STALE_MARK = "OUT-OF-DATE.txt"


@dataclass(frozen=True)
class Manifest:
    """What a folder of reports was rendered from, and each file's hash.

    ``fingerprints`` tells what each section's files show, by the stem of their names.
    """

    run_id: int
    revision: int
    language: str
    pdf_sections: list[str]
    software: dict[str, str]
    files: dict[str, str] = field(default_factory=dict, compare=False)
    typesetter: str | None = field(default=None, compare=False)
    further_languages: list[str] = field(default_factory=list)
    fingerprints: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def languages(self) -> list[str]:
        return [self.language, *self.further_languages]

    def folder_in(self, folder: Path, language: str) -> Path:
        return folder if language == self.language else folder / language

    def files_in(self, language: str) -> dict[str, str]:
        """That language's files, by their names in its own folder, with their hashes."""
        own = "." if language == self.language else language
        paths = {PurePosixPath(name): sha256 for name, sha256 in self.files.items()}
        return {path.name: sha256 for path, sha256 in paths.items() if str(path.parent) == own}


def month_folder(workspace: Workspace, run: Run) -> Path:
    return workspace.reports / f"{run.month:%Y-%m}"


def folder_of_run(workspace: Workspace, run: Run) -> Path | None:
    """Where the run's reports are, if it has any."""
    latest = month_folder(workspace, run)
    for folder in (latest, latest / "revisions" / str(run.revision)):
        manifest = read_manifest(folder)
        if manifest and manifest.run_id == run.run_id:
            return folder
    return None


def read_manifest(folder: Path) -> Manifest | None:
    try:
        manifest = Manifest(**json.loads((folder / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None
    inside = all(
        (folder / name).resolve().is_relative_to(folder.resolve()) for name in manifest.files
    )
    known = all(each in get_args(Language) for each in manifest.further_languages)
    return manifest if inside and known else None


def is_published(path: Path) -> bool:
    """Whether a file is one of a run's reports, and not something that a user put beside them."""
    return any(
        path.relative_to(folder).as_posix() in (*manifest.files, MANIFEST)
        for folder in path.parents[:2]
        if (manifest := read_manifest(folder))
    )


def hashes_in(folder: Path) -> dict[str, str]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): sha256_of_file(path) for path in paths}


def is_whole(folder: Path, manifest: Manifest, language: str) -> bool:
    """Whether that language's reports are there as they were made, with their PDF."""
    own, files = manifest.folder_in(folder, language), manifest.files_in(language)
    return "report.pdf" in files and all(has_hash(own / name, files[name]) for name in files)


def filed(folder: Path, language: str, name: str) -> Path | None:
    """The very file that an audit checks, where it was made in this language and is unchanged."""
    manifest = read_manifest(folder)
    if manifest is None or name not in (files := manifest.files_in(language)):
        return None
    path = manifest.folder_in(folder, language) / name
    return path if has_hash(path, files[name]) else None


def has_hash(path: Path, sha256: str) -> bool:
    return path.is_file() and sha256_of_file(path) == sha256


def put_in_place(rendered: Path, folder: Path, manifest: Manifest) -> None:
    """Moves all the new reports in, or none.

    The manifest goes first and comes last, so a move that a crash cut short is never trusted.
    """
    old = read_manifest(folder)
    text = json.dumps(asdict(manifest), indent=1, ensure_ascii=False)
    (rendered / MANIFEST).write_text(text + "\n", encoding="utf-8")
    sync(rendered / MANIFEST)
    sources: dict[Path, Path | None] = {folder / name: None for name in (old.files if old else ())}
    sources |= {folder / name: rendered / name for name in (*manifest.files, MANIFEST)}
    kept = None
    if old and old.run_id != manifest.run_id:
        kept = _keep_revision(folder, old, rendered.with_name("revision"))
    try:
        replace_together(sources, rendered.with_name("replaced"))
    except FileInUseError:
        if kept:
            shutil.rmtree(kept)
        raise
    for language in {*(old.further_languages if old else ())} - {*manifest.further_languages}:
        with suppress(OSError):  # a user's own files keep the folder
            (folder / language / STALE_MARK).unlink(missing_ok=True)
            (folder / language).rmdir()


def _keep_revision(folder: Path, manifest: Manifest, scratch: Path) -> Path | None:
    """Gives the folder of the copy, unless it was there before."""
    kept = folder / "revisions" / str(manifest.revision)
    if kept.exists():
        return None
    for name in (*manifest.files, MANIFEST):
        if (folder / name).is_file():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            with unless_in_use(folder / name):
                shutil.copyfile(folder / name, scratch / name)
    kept.parent.mkdir(exist_ok=True)
    return scratch.replace(kept)
