"""A new workspace, and the blank workbook for its inputs."""

from collections.abc import Sequence
from pathlib import Path

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.replacing import replacing
from railcap_core.common.resources import resource
from railcap_core.common.workspace import Workspace
from railcap_core.intake.forms import FIRST_TABLES, user_tables
from railcap_core.model.settings import parse_settings
from railcap_core.model.tables.spec import InputTable
from railcap_core.report.formats.input_workbook import input_workbook
from railcap_core.report.words.locale import Locale

WORKBOOK = "railcap_inputs.xlsx"
FURTHER_WORKBOOK = "railcap_further_inputs.xlsx"


def blank_workbook(language: str, *, every_sheet: bool = False) -> bytes:
    """The sheets of a first report, or those of every table with all their columns."""
    tables = [each for each in user_tables() if every_sheet or each.name in FIRST_TABLES]
    return input_workbook(tables, Locale(language), every_column=every_sheet)


def start_workspace(
    workspace: Workspace, language: str | None = None, *, every_sheet: bool = False
) -> Path:
    """Gives the workbook that it wrote. Nothing is written over.

    In a workspace that is there already, ``every_sheet`` adds a workbook of the further sheets.
    """
    text = workspace.settings_text() if workspace.settings_file.exists() else None
    settings = parse_settings(text or "")
    own, path = language or settings.language, workspace.inbox / WORKBOOK
    if path.exists() or workspace.warehouse.exists():
        path = workspace.inbox / FURTHER_WORKBOOK
        if path.exists() or not every_sheet:
            raise RailcapError(
                Message(
                    "{folder} is a workspace already. Nothing was changed.",
                    folder=str(workspace.root),
                )
            )
        further = [each for each in user_tables() if each.name not in FIRST_TABLES]
        _write(path, input_workbook(further, Locale(own), every_column=True))
        return path
    is_set = "language" in settings.model_fields_set
    if is_set and own != settings.language:
        raise RailcapError(
            Message(
                "railcap.toml sets the language {language}. Change it there, or leave out --lang.",
                language=settings.language,
            )
        )
    if text is None or (language and not is_set):
        _write(workspace.settings_file, _settings(language, text).encode())
    _write_headers(workspace.root / "templates", user_tables())
    _write(path, blank_workbook(own, every_sheet=every_sheet))
    return path


def _settings(language: str | None, own_text: str | None) -> str:
    line = f'language = "{language}"'
    if own_text is not None:
        return f"{line}\n{own_text}"
    text = resource("templates", "railcap.toml").read_text(encoding="utf-8")
    return text.replace('# language = "ru"', f"{line}  ") if language else text


def _write_headers(folder: Path, tables: Sequence[InputTable]) -> None:
    for table in tables:
        if not (path := folder / f"{table.name}.csv").exists():
            _write(path, (",".join(table.by_name) + "\n").encode())


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(content)
