"""Works out what the files in force say together, and checks that it makes sense."""

from collections.abc import Collection, Iterator, Sequence

from railcap_core.common.errors import Problem
from railcap_core.intake.checks import dispatch, line, od_flows, planning, traction, traffic
from railcap_core.intake.checks.spellings import settle_spellings
from railcap_core.intake.edition import FIRST_EDITION
from railcap_core.model.settings import Settings
from railcap_core.model.tables.infrastructure import ScenarioRow
from railcap_core.model.tables.rows import Provenance
from railcap_core.model.tables.traffic import FreightStatRow
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.in_force import rows_in_force_sql
from railcap_core.warehouse.loading.keys import check_keys
from railcap_core.warehouse.loading.own_headers import with_own_headers
from railcap_core.warehouse.loading.sound_sections import (
    read_sound,
    section_fingerprints,
    store_sound,
)
from railcap_core.warehouse.loading.tracking import settle_tracking
from railcap_core.warehouse.problems import in_order, store_problems
from railcap_core.warehouse.rows import insert_rows
from railcap_core.warehouse.section_inputs import read_flow_rows
from railcap_core.warehouse.section_rows import read_section_rows, tables_in_force


def settle_load(
    con: Connection, load_id: int, files: Sequence[FileVersion], settings: Settings
) -> list[Problem]:
    """Records the load's files in force, spellings and warnings, and returns its errors.

    It may be called again for the same load, with fewer files.
    """
    for table in ("in_force", "spellings", "overlapped", "warnings"):
        con.execute(f"DELETE FROM ledger.{table} WHERE load_id = {load_id:d}")
    columns = ("file_id", "name", "precedence")
    insert_rows(
        con,
        "ledger.in_force",
        [{"load_id": load_id, **{name: getattr(file, name) for name in columns}} for file in files],
    )
    new_files = [file.file_id for file in files if load_id in (file.load_id, file.precedence)]
    problems = _settle_names(con, load_id, files, settings)
    problems += settle_tracking(con, load_id, settings.aliases)
    problems += _check_meaning(con, load_id, new_files)
    problems = in_order(with_own_headers(con, problems, files, settings.language))
    store_problems(con, [each for each in problems if not each.is_error], load_id=load_id)
    return [each for each in problems if each.is_error]


def _settle_names(
    con: Connection, load_id: int, files: Sequence[FileVersion], settings: Settings
) -> list[Problem]:
    in_force = f"JOIN ledger.in_force f USING (file_id) WHERE f.load_id = {load_id:d}"
    uses = fetch(
        con,
        f"SELECT n.*, f.name AS source_file FROM ledger.names n {in_force} "
        "ORDER BY precedence, written, input_table, input_column, section, source_file, "
        "source_sheet",
    )
    stations = fetch(
        con,
        f"SELECT section, station, code, km, file_id FROM input.stations {in_force} "
        "ORDER BY precedence, station, section, code, km",
    )
    as_written = {file.rows_of for file in files if file.edition == FIRST_EDITION}
    spellings = settle_spellings(uses, stations, settings.aliases, as_written)
    columns = ("input_table", "input_column", "section", "written", "name")
    respelt = {tuple(row[name] for name in columns): None for row in spellings.respelt}
    rows = [{"load_id": load_id, **dict(zip(columns, row, strict=True))} for row in respelt]
    insert_rows(con, "ledger.spellings", rows)
    return spellings.problems


def _check_meaning(con: Connection, load_id: int, new_files: Collection[int]) -> Iterator[Problem]:
    for table in tables_in_force(con, load_id):
        if not table.internal:
            yield from check_keys(con, table, load_id, new_files)
    stored = fetch(con, rows_in_force_sql(con, ScenarioRow.TABLE, load_id))
    scenarios = [ScenarioRow.from_cells(row, Provenance.of(row)) for row in stored]
    if cycles := list(line.check_scenarios(scenarios)):
        yield from cycles
        return
    yield from od_flows.check(read_flow_rows(con, load_id, month=None))
    yield from _check_sections(con, load_id)


def _check_sections(con: Connection, load_id: int) -> Iterator[Problem]:
    fingerprints, sound = section_fingerprints(con, load_id), read_sound(con)
    unchecked = [name for name, fingerprint in fingerprints.items() if fingerprint not in sound]
    overlapped: list[FreightStatRow] = []
    for inputs in read_section_rows(con, load_id, month=None, sections=unchecked):
        left_out, overlaps = traffic.overlaps(inputs.rows(FreightStatRow))
        topics = (line, traffic, dispatch, traction, planning)
        problems = [*overlaps, *(each for topic in topics for each in topic.check(inputs))]
        overlapped += left_out
        yield from problems
        if problems or left_out:
            del fingerprints[inputs.section]
    store_sound(con, fingerprints.values())
    key = FreightStatRow.TABLE.key
    rows = [
        {
            "load_id": load_id,
            **{each.name: value for each, value in row.cells() if each.name in key},
        }
        for row in overlapped
    ]
    insert_rows(con, "ledger.overlapped", rows)
