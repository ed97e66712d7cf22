"""One sheet of a waiting or a loaded file: its cells, its problems, and what its columns mean."""

import re

from starlette.responses import Response

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.model.settings import parse_settings
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.web.fields import Fields
from railcap_core.web.pages.files import previewed
from railcap_core.web.visit import Refusal, Visit
from railcap_core.workflows.correct import Columns
from railcap_core.workflows.preview import WaitingFile
from railcap_core.workflows.sheets import Sheet, sheets_of
from railcap_core.workflows.uploads import inbox_paths

_TABLES = [name for name, table in INPUT_TABLES.items() if not table.internal]


def show(visit: Visit, posted: Fields | None = None) -> Response:
    file, sheets, sheet = _find(visit)
    fields = Fields(visit.query, visit.locale)
    columns = _columns(sheet, fields) if sheet else None
    if columns:
        rows = [str(number) for number, _ in columns.header.rows]
        fields.texts["table"] = columns.table.name
        if "rows" not in fields.errors:
            fields.texts["rows"] = ", ".join(rows)
        fields.texts["unit"] = columns.recipe.unit or ""
        fields.texts |= {f"fixed-{k}": str(value) for k, value in columns.recipe.fixed.items()}
        choices = columns.choices
        for at, each in enumerate(columns.meanings):
            fields.texts[f"column-{at}"] = str(choices.index(each)) if each else ""
    if posted:
        fields.texts |= posted.texts
        fields.errors |= posted.errors
    return visit.page(
        "sheet.html",
        422 if fields.errors else 200,
        file=file,
        sheets=sheets,
        sheet=sheet,
        columns=columns,
        fields=fields,
        tables=sorted(((name, visit.locale.table_title(name)) for name in _TABLES), key=_title),
        is_open="table" in visit.query,
    )


def correct(visit: Visit) -> Response:
    file, sheets, sheet = _find(visit)
    if sheet is None:
        return show(visit)
    columns = _columns(sheet, Fields(visit.query, visit.locale))
    fields = Fields(visit.form, visit.locale)
    choices = {str(at): each for at, each in enumerate(columns.choices)}
    meanings = [choices.get(fields.text(f"column-{at}")) for at in range(columns.header.width)]
    fixed = {name: fields.text(f"fixed-{name}") for name in columns.fixable}
    try:
        correction = columns.correction(meanings, fixed, fields.text("unit"))
        # Only the inbox is read again, and a loaded file may have left it.
        if file.path and not file.is_uploaded and file.name not in inbox_paths(visit.workspace):
            with file.path.open("rb") as content:
                visit.uploads.add(file.name, content)
        visit.uploads.correct(correction)
    except RailcapError as error:
        fields.errors["recipe"] = visit.locale.error(error)
        return show(visit, fields)
    return visit.go("/files/sheet", file=file.name, sheet=sheets.index(sheet))


def _find(visit: Visit) -> tuple[WaitingFile, list[Sheet], Sheet | None]:
    """With no sheet named, the first that has an error."""
    waiting = previewed(visit) if visit.may_write else None
    shown = [*waiting.files, *waiting.loaded.values()] if waiting else []
    named = [each for each in shown if each.name == visit.query.get("file")]
    if not (waiting and named):
        raise Refusal(404, Message("This file is no longer waiting."))
    sheets = sheets_of(named[0], parse_settings(waiting.settings_text))
    chosen = [each for at, each in enumerate(sheets) if str(at) == visit.query.get("sheet")]
    faulty = [each for each in sheets if any(problem.is_error for problem in each.problems)]
    return named[0], sheets, next(iter([*chosen, *faulty, *sheets]), None)


def _columns(sheet: Sheet, fields: Fields) -> Columns:
    table = fields.text("table") if fields.text("table") in _TABLES else sheet.table
    chosen = fields.read("rows", lambda text: Columns(sheet, table, _row_numbers(text)))
    return chosen or Columns(sheet, table, None)


def _row_numbers(text: str) -> list[int]:
    """
    >>> _row_numbers("3, 4"), _row_numbers("3-5")
    ([3, 4], [3, 4, 5])
    """
    if span := re.fullmatch(r"([0-9]{1,2}) *[-–] *([0-9]{1,2})", text):
        text = " ".join(map(str, range(int(span[1]), int(span[2]) + 1)))
    if not re.fullmatch(r"[0-9]{1,4}([,; ]+[0-9]{1,4}){0,9}", text):
        raise RailcapError(Message("Type the number of a row, or several, as in 3, 4."))
    return sorted(set(map(int, re.findall("[0-9]+", text))))


def _title(choice: tuple[str, str]) -> str:
    return choice[1]
