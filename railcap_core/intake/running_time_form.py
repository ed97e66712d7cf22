"""Reads the input workbook's running times: a stretch in one cell, and even beside odd.

Its columns are known, so no word in a name is taken for a total or a class, as it is in documents.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.documents.places import split_stretches
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.forms import form_columns
from railcap_core.intake.grid import Grid, Record, clean, grid_of
from railcap_core.intake.plain import read_tidy
from railcap_core.intake.titles import TITLE_LANGUAGES, table_title
from railcap_core.intake.understanding import Outcome, Sink
from railcap_core.model.settings import Settings
from railcap_core.model.tables.infrastructure import RunningTimeRow

_TABLE = RunningTimeRow.TABLE
_TIDY = ["section", "from_station", "to_station", "minutes", "stated_direction"]


def is_running_time_form(grid: Grid) -> bool:
    if not grid.head or is_first_edition():
        return False
    return (grid.sheet, *map(clean, grid.head[0][1][:4])) in _forms()


def read_running_time_form(name: str, grid: Grid, settings: Settings, sink: Sink) -> Outcome:
    """A stretch that has no time yet is passed over."""
    first, header = grid.head[0]
    section, stretch, even, odd, *others = map(clean, header)
    timed = [
        (row, cells)
        for row, cells in _records(grid, len(header))
        if row > first and any(map(clean, cells[2:4]))
    ]
    ends = split_stretches(list(dict.fromkeys(clean(cells[1]) for _, cells in timed)))
    unclear = Message(
        'It is not clear which two stations this row is for. Write a stretch as "A – B", with '
        "spaces around the dash."
    )
    if problems := [
        Problem(Place(name, grid.sheet, row, stretch), unclear, value=clean(cells[1])[:100])
        for row, cells in timed
        if clean(cells[1]) not in ends
    ]:
        return Outcome(problems)
    records: list[Record] = [(first, [*_TIDY, *others])]
    for row, (line, named, even_min, odd_min, *rest) in timed:
        start, end = ends[clean(named)]
        records.append((row, [line, start, end, even_min, "even", *rest]))
        records.append((row, [line, end, start, odd_min, "odd", *rest]))
    both = f"{even} / {odd}"
    own = dict(zip(_TIDY, (section, stretch, stretch, both, both), strict=True))
    read = read_tidy(name, grid_of(grid.sheet, records), _TABLE, settings, sink, own_headers=own)
    times = {row: {even: cells[2], odd: cells[3]} for row, cells in timed}
    problems = [
        replace(each, place=replace(each.place, column=column))
        for each in read.problems
        for column in _at_fault(each, times, both)
    ]
    readings = [
        replace(
            each,
            columns=tuple(
                replace(column, header=header)
                for column in each.columns
                for header in ((even, odd) if column.column == "minutes" else [column.header])
                if header != both
            ),
        )
        for each in read.readings
    ]
    return Outcome(list(dict.fromkeys(problems)), readings)  # each row was read twice


def _at_fault(
    problem: Problem, times: Mapping[int, Mapping[str, str]], both: str
) -> list[str | None]:
    """The headers of the row's times that hold the problem's value, or else hold no figure."""
    place, value = problem.place, problem.value
    cells = times.get(place.row or 0, {}) if place.column == both else {}
    found: list[str | None] = [
        header
        for header, cell in cells.items()
        if (clean(cell)[:100] == value if value else not any(map(str.isdigit, cell)))
    ]
    return found or [place.column]


def _records(grid: Grid, width: int) -> list[Record]:
    names = [str(index) for index in range(width + 1)]
    return [
        (row, [cell or "" for cell in cells])
        for frame in grid.chunks(width)
        for row, *cells in frame.select("source_row", *names).iter_rows()
    ]


@cache
def _forms() -> set[tuple[str, ...]]:
    return {
        (
            table_title(_TABLE.name, language),
            *(each.header for each in form_columns(_TABLE, language, every_column=False)),
        )
        for language in TITLE_LANGUAGES
    }
