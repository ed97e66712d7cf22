"""Compares two published runs or scenarios, section by section and as a network."""

import re
from dataclasses import dataclass
from datetime import date

from railcap_core.common.choosing import choose
from railcap_core.common.errors import MissingInputError, RailcapError, UsageError
from railcap_core.common.messages import Message
from railcap_core.common.months import parse_month
from railcap_core.model.line import Line
from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import SectionCapacityRow
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.rows import column_name
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.explain.attribution import Effect, capacity_effects
from railcap_core.studies.explain.comparison import Comparison, compare
from railcap_core.studies.section import start_study
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.results import read_network, read_results, section_names
from railcap_core.warehouse.runs import Run, find_run, month_before, read_runs, revision_before
from railcap_core.warehouse.section_inputs import read_section_inputs

_MONTH = r"\d{4}-(?:0[1-9]|1[0-2])|(?:0?[1-9]|1[0-2])\.\d{4}"
_SIDE = re.compile(rf"(?:({_MONTH})(?:@(\d+))?|run:(\d+))(?:/(.+))?")


@dataclass(frozen=True)
class Side:
    run: Run
    scenario: str | None = None

    def __str__(self) -> str:
        run = f"{self.run.month:%Y-%m}@{self.run.revision}"
        return f"{run}/{self.scenario}" if self.scenario else run


@dataclass(frozen=True)
class SectionDiff:
    section: str
    comparison: Comparison
    effects: dict[str, list[Effect]]  # by the scenario on the later side


@dataclass(frozen=True)
class Diff:
    before: Side
    after: Side
    sections: list[SectionDiff]
    network: Comparison  # empty where one section was asked for
    files_dropped: list[str]
    files_added: list[str]
    software: dict[str, tuple[str | None, str]]


def find_sides(con: Connection, texts: list[str], month: date | None) -> tuple[Side, Side]:
    """Two sides as typed. One is compared with the latest run; none is the run before that."""
    latest = find_run(con, month)
    sides = [_side(con, text, latest) for text in texts]
    if len(sides) > 2:
        raise UsageError(Message("diff compares two things, not more."))
    if not sides:
        runs = read_runs(con)
        earlier = revision_before(runs, latest) or month_before(runs, latest)
        if earlier is None:
            raise RailcapError(
                Message("There is only one run. Name two scenarios to compare instead.")
            )
        return Side(earlier), Side(latest)
    if len(sides) == 1:
        return (Side(latest, CURRENT), sides[0]) if sides[0].scenario else (sides[0], Side(latest))
    return sides[0], sides[1]


def diff(con: Connection, before: Side, after: Side, section: str | None = None) -> Diff:
    names = sorted({*section_names(con, before.run), *section_names(con, after.run)})
    names = [choose("section", section, names)] if section else names
    old, new = (read_results(con, side.run, names) for side in (before, after))
    scenarios = None
    if before.scenario or after.scenario:
        scenarios = (before.scenario or CURRENT, after.scenario or CURRENT)
    nothing = Results()
    compared = {
        name: compare(old.get(name, nothing), new.get(name, nothing), scenarios) for name in names
    }
    moved = {name: _moved_scenarios(compared[name], scenarios) for name in old.keys() & new.keys()}
    wanted = [name for name, pairs in moved.items() if pairs]
    old_lines, new_lines = (_lines(con, side.run, wanted) for side in (before, after))
    sections = [
        SectionDiff(
            name,
            comparison,
            {
                second: _effects(
                    (old_lines[name].get(first), new_lines[name].get(second)),
                    (_capacity(old[name], first), _capacity(new[name], second)),
                )
                for first, second in moved.get(name, [])
            },
        )
        for name, comparison in compared.items()
        if comparison.figures or comparison.inputs or comparison.other_tables
    ]
    software = {
        name: (before.run.software.get(name), version)
        for name, version in after.run.software.items()
        if before.run.software.get(name) != version
    }
    dropped, added = _only_in(con, before.run, after.run), _only_in(con, after.run, before.run)
    old_network, new_network = (
        nothing if section else read_network(con, side.run) for side in (before, after)
    )
    network = compare(old_network, new_network, scenarios)
    return Diff(before, after, sections, network, dropped, added, software)


def _side(con: Connection, text: str, latest: Run) -> Side:
    run, scenario = latest, text
    if match := _SIDE.fullmatch(text):
        revision, run_id = (int(part) if part else None for part in match.group(2, 3))
        run = find_run(con, parse_month(match[1]) if match[1] else None, run_id, revision)
        if not (scenario := match[4]):
            return Side(run)
    rows = fetch(
        con, "SELECT DISTINCT scenario FROM history.section_stations WHERE run_id = ?", [run.run_id]
    )
    return Side(run, choose("scenario", scenario, (row["scenario"] for row in rows)))


def _moved_scenarios(found: Comparison, scenarios: tuple[str, str] | None) -> list[tuple[str, str]]:
    moved = (
        scenarios or (each.key["scenario"], each.key["scenario"])
        for each in found.figures
        if each.table in (SectionCapacityRow.TABLE.name, ResultingCapacityRow.TABLE.name)
        and each.column == column_name(SectionCapacityRow.carrying_mt)
    )
    return list(dict.fromkeys(moved))


def _capacity(results: Results, scenario: str) -> float | None:
    """A run of a release that knew no other limit has the formula's figure alone."""
    row = results.row(ResultingCapacityRow, scenario) or results.row(SectionCapacityRow, scenario)
    return row.carrying_mt if row else None


def _lines(con: Connection, run: Run, sections: list[str]) -> dict[str, dict[str, Line]]:
    if not sections:
        return {}
    inputs = read_section_inputs(con, run.month, None, run.load_id, run.settings)
    found = {each.section: start_study(each).lines for each in inputs if each.section in sections}
    return {name: found.get(name, {}) for name in sections}


def _effects(
    lines: tuple[Line | None, Line | None], published_mt: tuple[float | None, float | None]
) -> list[Effect]:
    (before, after), (before_mt, after_mt) = lines, published_mt
    if before is None or after is None or before_mt is None or after_mt is None:
        return []  # one side has no capacity, so there is no change to share out
    try:
        return capacity_effects(before, after, (before_mt, after_mt))
    except MissingInputError:
        return []  # this release cannot work out the line that an earlier one did


def _only_in(con: Connection, run: Run, other: Run) -> list[str]:
    rows = fetch(
        con,
        "SELECT name FROM ledger.in_force WHERE load_id = ? AND file_id NOT IN "
        "(SELECT file_id FROM ledger.in_force WHERE load_id = ?) ORDER BY name",
        [run.load_id, other.load_id],
    )
    return [row["name"] for row in rows]
