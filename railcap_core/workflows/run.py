"""The steps of a run: loading the inbox, publishing months, and writing their reports."""

import shutil
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from railcap_core.common.messages import Message
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.common.replacing import unless_in_use
from railcap_core.common.software import software, typesetter
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import parse_settings
from railcap_core.report import folders as report_folders
from railcap_core.report.folders import Manifest
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.draft import writing
from railcap_core.warehouse.in_force import latest_load, latest_month
from railcap_core.warehouse.loading import Loaded, load_inbox
from railcap_core.warehouse.runs import Run
from railcap_core.workflows.publishing import publishing
from railcap_core.workflows.stages.month import run_month
from railcap_core.workflows.stale_reports import mark_stale_reports


@dataclass(frozen=True)
class Published:
    """``runs`` has each month's run; those not in ``new_run_ids`` stood unchanged."""

    loaded: Loaded
    runs: list[Run]
    new_run_ids: set[int]


@dataclass(frozen=True)
class ReportFiles:
    """``folder`` and ``files`` are of the language asked for, and ``folders`` has every one's."""

    folder: Path
    files: list[str]
    warnings: list[Message]
    folders: dict[str, Path]

    @property
    def summary(self) -> Path | None:
        name = report_folders.SUMMARY
        return self.folder / name if name in self.files else None

    @classmethod
    def of(cls, month_folder: Path, manifest: Manifest, language: str) -> "ReportFiles":
        folders = {each: manifest.folder_in(month_folder, each) for each in manifest.languages}
        shown = language if language in folders else manifest.language
        return cls(folders[shown], list(manifest.files_in(shown)), [], folders)


def load_inputs(workspace: Workspace, *, skip_refused: bool = False) -> Loaded:
    """Loads the inbox and publishes the inputs, without calculating."""
    with publishing(workspace, map_serially) as draft:
        return load_inbox(draft, workspace, skip_refused=skip_refused)


def publish_months(
    workspace: Workspace,
    months: Sequence[date] = (),
    *,
    sections: Collection[str] = (),
    skip_refused: bool = False,
    read_again: Collection[str] = (),
    loaded: Loaded | None = None,
    mapper: Mapper = map_serially,
) -> Published:
    """Loads the inbox, calculates the months and publishes all of it, or nothing.

    With no month, it takes the latest that has traffic. ``loaded`` is what ``load_inputs`` has just
    given. While it stands, neither the inbox nor a database source is read again.
    """
    with publishing(workspace, mapper) as draft:
        standing = latest_load(draft.con), workspace.settings_text()
        if loaded is None or (loaded.load_id, loaded.settings_text) != standing:
            loaded = load_inbox(draft, workspace, skip_refused=skip_refused, read_again=read_again)
        made = [
            run_month(draft, loaded, month, sections, mapper)
            for month in sorted(months or [latest_month(draft.con)])
        ]
    return Published(loaded, [run for run, _ in made], {run.run_id for run, new in made if new})


def write_reports(
    workspace: Workspace,
    run: Run,
    language: str,
    *,
    pdf_sections: Sequence[str] = (),
    mapper: Mapper = map_serially,
) -> ReportFiles:
    """Writes a published run's reports in this language and the settings', unless they are there.

    A month keeps the languages whose folders are there, and a run keeps its sections' PDFs.
    """
    folder = report_folders.month_folder(workspace, run)
    settings = parse_settings(workspace.settings_text())
    with writing(workspace) as scratch:
        present = report_folders.read_manifest(folder)
        if present and present.revision > run.revision:
            return ReportFiles.of(folder, present, language)
        kept = present if present and present.run_id == run.run_id else None
        had = [
            each
            for each in (present.languages if present else ())
            if kept or (present and present.folder_in(folder, each).is_dir())
        ]
        main, *further = settings.report_languages(language, *had)
        manifest = Manifest(
            run.run_id,
            run.revision,
            main,
            sorted({*pdf_sections, *(kept.pdf_sections if kept else ())}),
            software(),
            further_languages=further,
        )
        sound = _sound_languages(folder, present, manifest)
        if present == manifest and sound == manifest.languages:
            return ReportFiles.of(folder, present, language)
        from railcap_core.report.render import render_languages

        rendered = scratch / "reports"
        if present:
            _copy_languages(sound, (folder, present), (rendered, manifest))
        lacking = [each for each in manifest.languages if each not in sound]
        tools = manifest.software, typesetter()
        earlier = (
            (folder, present)
            if present and (present.software, present.typesetter) == tools
            else None
        )
        with open_published(workspace) as con:
            fingerprints, warnings = render_languages(
                con, run, rendered, manifest, lacking, mapper, earlier
            )
        manifest = replace(
            manifest,
            files=report_folders.hashes_in(rendered),
            typesetter=typesetter(),
            fingerprints=kept.fingerprints if kept and not lacking else fingerprints,
        )
        report_folders.put_in_place(rendered, folder, manifest)
        mark_stale_reports(workspace)
    return replace(ReportFiles.of(folder, manifest, language), warnings=warnings)


def _sound_languages(folder: Path, present: Manifest | None, wanted: Manifest) -> list[str]:
    """Those whose reports need not be rendered again."""
    if present is None:
        return []
    alike = replace(present, language=wanted.language, further_languages=wanted.further_languages)
    # The manifest names one typesetter, so PDFs of two must not come to stand in it.
    if alike != wanted or (present != wanted and present.typesetter != typesetter()):
        return []
    return [each for each in wanted.languages if report_folders.is_whole(folder, present, each)]


def _copy_languages(
    languages: Sequence[str], source: tuple[Path, Manifest], target: tuple[Path, Manifest]
) -> None:
    for language in languages:
        old, new = (manifest.folder_in(folder, language) for folder, manifest in (source, target))
        new.mkdir(parents=True, exist_ok=True)
        for name in source[1].files_in(language):
            with unless_in_use(old / name):
                shutil.copyfile(old / name, new / name)
