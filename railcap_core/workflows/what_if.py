"""Tries changes to a section on the inputs in force, and keeps them as a scenario."""

import tempfile
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from pathlib import Path

import xlsxwriter

from railcap_core.common.errors import RailcapError, RefusedInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.common.parallel import map_serially
from railcap_core.common.workspace import Workspace
from railcap_core.intake.choices import choice_word
from railcap_core.intake.inbox import InboxFile
from railcap_core.intake.titles import column_header, column_title, table_title
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.settings import parse_settings
from railcap_core.model.tables import INPUT_ROWS
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.rows import Provenance
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traffic import ForecastRow
from railcap_core.model.tables.verdict import ForecastVerdictRow, VerdictRow
from railcap_core.studies.changes import Changes, Rows, scenario_rows
from railcap_core.studies.section import calculate_verdicts, start_study
from railcap_core.studies.verdict.standing import Standing
from railcap_core.warehouse.in_force import latest_load, latest_month
from railcap_core.warehouse.loading.inbox_load import InboxLoad, Loaded, Offer
from railcap_core.warehouse.section_inputs import read_flow_rows, read_section_inputs
from railcap_core.warehouse.section_rows import read_section_rows
from railcap_core.workflows.current import open_current
from railcap_core.workflows.publishing import publishing
from railcap_core.workflows.stages.routed_sections import with_routed_traffic
from railcap_core.workflows.uploads import inbox_paths, put_in_inbox

# Intake trims every name, so no scenario of a user's has this one.
TRIAL = " trial"
MOST_NAME_CHARACTERS = 60


@dataclass(frozen=True)
class Judgement:
    """``ahead`` is on the demand that was tried, or else on the hardest forecast."""

    resulting: ResultingCapacityRow | None
    today: VerdictRow | None
    ahead: VerdictRow | ForecastVerdictRow | None


def read_sections(workspace: Workspace) -> dict[str, SectionInputs]:
    """What a run for the latest month would calculate from."""
    if not workspace.warehouse.exists():
        return {}
    settings = parse_settings(workspace.settings_text())
    with open_current(workspace) as con:
        month, load_id = latest_month(con), latest_load(con)
        sections = read_section_inputs(con, month, None, load_id, settings)
        flows = read_flow_rows(con, load_id, month)
    return {each.section: each for each in with_routed_traffic(sections, flows)}


def todays_line(inputs: SectionInputs) -> Line:
    """Raises MissingInputError, with the cause, where there is none."""
    return start_study(replace(inputs, only_scenarios=(CURRENT,))).current_line()


def try_changes(inputs: SectionInputs, line: Line, changes: Changes) -> tuple[Judgement, Judgement]:
    """Today's line and the changed one, both against the same traffic."""
    for name, rows in scenario_rows(inputs, line, changes, TRIAL).items():
        table = INPUT_ROWS[name]
        blank = {column.name: column.blank_means for column in table.TABLE.columns}
        place = {**Provenance().cells(), "source_file": TRIAL}
        inputs = inputs.with_rows(table, ({**place, **blank, **cells} for cells in rows))
    changed = TRIAL if changes.of_line else CURRENT
    standing = Standing(calculate_verdicts(replace(inputs, only_scenarios=(CURRENT, changed))))
    return _judgement(standing, CURRENT), _judgement(standing, changed)


def _judgement(standing: Standing, scenario: str) -> Judgement:
    tried = (row for row in standing.years(scenario) if row.forecast == TRIAL)
    ahead = next(tried, None) or standing.ahead(scenario)
    return Judgement(standing.resulting(scenario), standing.today(scenario), ahead)


def checked_title(title: str, sections: dict[str, SectionInputs]) -> str:
    """Rows under a name that is in use would change that scenario or forecast."""
    title = " ".join(title.split())
    if not (name_key(title) and title.isprintable()) or len(title) > MOST_NAME_CHARACTERS:
        raise RailcapError(
            Message("Type a name of up to {most} letters.", most=MOST_NAME_CHARACTERS)
        )
    taken = {name for each in sections.values() for name in each.scenarios}
    taken |= {row.forecast for each in sections.values() for row in each.rows(ForecastRow)}
    taken |= {flow.forecast for each in sections.values() for flow in each.routed if flow.forecast}
    if name_key(title) in map(name_key, taken):
        raise RailcapError(Message("A scenario or a forecast has this name already."))
    return title


def keep_scenario(workspace: Workspace, title: str, rows: Rows, language: str) -> Loaded:
    """As a workbook in the inbox, which is loaded, archived and withdrawn like any other."""
    with publishing(workspace, map_serially) as draft, tempfile.TemporaryDirectory() as folder:
        # Another request may have taken the name while this one waited.
        stored = read_section_rows(draft.con, latest_load(draft.con), None)
        checked_title(title, {each.section: each for each in stored})
        loaded_names = (
            name for (name,) in draft.con.sql("SELECT name FROM ledger.files").fetchall()
        )
        taken = {name.casefold() for name in (*inbox_paths(workspace), *loaded_names)}
        # Without the title, since words in a file's name can change how it is read.
        names = (f"{column_title('scenarios', 'scenario', language)} {n}.xlsx" for n in count(1))
        name = next(each for each in names if each.casefold() not in taken)
        file = InboxFile(name, Path(folder) / "scenario.xlsx")
        _write_workbook(file.path, rows, language)
        offer = Offer([file], workspace.settings_text())
        loaded = InboxLoad(draft, workspace, (), offer).take(skip_refused=True, restore=True)
        if file.name in loaded.skipped_files:
            raise RefusedInputError(e for e in loaded.left_out if e.place.file == file.name)
        put_in_inbox(workspace, offer, draft.folder)
    return loaded


def _write_workbook(path: Path, rows: Rows, language: str) -> None:
    with xlsxwriter.Workbook(path) as book:
        for table, own in rows.items():
            sheet = book.add_worksheet(table_title(table, language))
            names = list(dict.fromkeys(name for cells in own for name in cells))
            sheet.set_column(0, len(names), 22)
            columns = [INPUT_ROWS[table].TABLE.by_name[name] for name in names]
            sheet.write_row(0, 0, [column_header(table, each, language) for each in columns])
            for number, cells in enumerate(own, 1):
                for at, value in enumerate(map(cells.get, names)):
                    if isinstance(value, str | date):  # never as a formula or a link
                        sheet.write_string(
                            number, at, choice_word(columns[at], str(value), language)
                        )
                    elif value is not None:
                        sheet.write_number(number, at, value)
