"""Reads a sheet whose table is known and whose headers name that table's columns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import Grid
from railcap_core.intake.headers import vocabularies_of
from railcap_core.intake.layout import Field, Layout, header_layout
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.plan import Plan, make_plan
from railcap_core.intake.sheet import SheetReader
from railcap_core.intake.split_moments import join_moments
from railcap_core.intake.understanding import ColumnReading, Outcome, Reading, Sink
from railcap_core.model.settings import Settings
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import InputTable


def read_sheet(name: str, grid: Grid, layout: Layout, settings: Settings, sink: Sink) -> Outcome:
    if not is_first_edition():
        grid, layout = join_moments(grid, layout)
    plan = make_plan(name, grid, layout)
    if any(each.is_error for each in plan.problems):
        return Outcome(plan.problems)
    table = INPUT_TABLES[layout.vocabulary.table.name]
    reader = SheetReader(name, grid, plan, settings)
    try:
        for rows in reader.frames():
            sink(table, grid.sheet, rows)
    except UnreadableError as error:
        reader.problems.append(Problem(Place(name, grid.sheet, error.row), error.message))
    fields = sorted([*plan.plain.values(), *plan.across], key=lambda each: each.index)
    columns = tuple(map(column_reading, fields))
    reading = Reading(grid.sheet, table.name, columns, tuple(_words(plan)), tuple(_left_out(plan)))
    return Outcome(plan.problems + reader.problems, [reading])


def read_tidy(
    name: str,
    grid: Grid,
    table: InputTable,
    settings: Settings,
    sink: Sink,
    *,
    own_headers: Mapping[str, str] | None = None,
    words: Sequence[Message] = (),
    left_out: Sequence[Message] = (),
) -> Outcome:
    """Reads a grid that another reader has made: its first row is the header, such as "month" or
    "net, тыс. т". ``own_headers`` gives the user's header for each, which messages then show."""
    own = own_headers or {}
    layout = header_layout(grid.head[:1], [], vocabularies_of(settings).by_table[table.name])
    fields = [replace(each, header=own.get(each.header, each.header)) for each in layout.fields]
    outcome = read_sheet(name, grid, replace(layout, fields=fields), settings, sink)
    readings = [
        replace(each, words=(*words, *each.words), left_out=(*left_out, *each.left_out))
        for each in outcome.readings
    ]
    return Outcome(outcome.problems, readings)


def _words(plan: Plan) -> Iterator[Message]:
    if plan.year:
        yield Message("The year {year} is from the title or the name.", year=str(plan.year))
    unsized = {each.index for each in plan.layout.fields if each.size is None}
    for each in plan.all_fields:
        if each.size and each.index in unsized:
            yield Message(
                "The unit, {size:,.0f} t, is from the title or another header.",
                size=float(each.size),
            )
            break


def _left_out(plan: Plan) -> Iterator[Message]:
    read = {each.index for each in (*plan.plain.values(), *plan.across)}
    headers = plan.layout.unknown | {each.index: each.header for each in plan.layout.fields}
    for index in sorted(headers.keys() - read):
        yield Message('The column "{column}".', column=headers[index])


def column_reading(field: Field) -> ColumnReading:
    unit = field.column.unit
    if field.size not in (None, 1):
        unit = f"{float(field.size or 1):.12g} {unit}".strip()
    return ColumnReading(field.header, field.column.name, unit)
