"""The thorough search for one section's timetable, on the files as they stand."""

from dataclasses import dataclass
from datetime import date

from railcap_core.common.choosing import choose
from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message, joined
from railcap_core.common.workspace import Workspace
from railcap_core.model.results import Results
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.timetable import SaturationRow
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.section import add_sources, start_study
from railcap_core.studies.timetable.saturation import Progress
from railcap_core.studies.timetable.section import add_saturations
from railcap_core.warehouse.in_force import latest_month
from railcap_core.warehouse.section_inputs import read_section_inputs
from railcap_core.workflows.current import inputs_connection


@dataclass(frozen=True)
class BestTimetable:
    section: str
    month: date
    saturation: SaturationRow
    results: Results


def best_timetable(
    workspace: Workspace,
    section: str | None,
    scenario: str,
    month: date | None = None,
    progress: Progress | None = None,
) -> BestTimetable:
    """Stores nothing. With no month, it takes the latest that has traffic."""
    with inputs_connection(workspace) as con:
        month = month or latest_month(con)
        found = {each.section: each for each in read_section_inputs(con, month)}
    inputs = found[choose("section", section, found)]
    scenario = choose("scenario", scenario, inputs.scenarios)
    study = start_study(inputs)
    capacity.calculate(study)
    if scenario in study.resulting:
        add_saturations(study, [scenario], thorough=True, progress=progress)
    if (row := study.results.row(SaturationRow, scenario)) is None:
        notes = study.results.rows(NoteRow, scenario)
        causes = (each.message for each in notes if each.severity == "missing")
        none = Message("No timetable can be laid for {section}.", section=inputs.section)
        raise RailcapError(joined(" ", [none, *causes]))
    add_sources(study, inputs)
    return BestTimetable(inputs.section, month, row, study.results)
