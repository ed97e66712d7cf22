"""Knows an export by its header, and reads its rows as operations."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.intake.documents.lists import names_arrival
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.headers import Vocabulary
from railcap_core.intake.layout import Field, Layout
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.plain import column_reading
from railcap_core.intake.plan import Plan
from railcap_core.intake.remedies import or_setting
from railcap_core.intake.sheet import SheetReader
from railcap_core.intake.split_moments import joined
from railcap_core.intake.tracking.words import NEEDED_HEADERS, column_named
from railcap_core.intake.understanding import Outcome, Reading, Sink
from railcap_core.intake.units import unit_of, words_of
from railcap_core.model.settings import Settings
from railcap_core.model.tables.dispatch import WagonFlowRow
from railcap_core.model.tables.spec import Column, Kind
from railcap_core.model.tables.tracking import WagonOperationRow

OPERATIONS = WagonOperationRow.TABLE
_GROSS = OPERATIONS.by_name["gross_t"]
# With the columns that are folded into the stored ones.
_SHEET = replace(
    OPERATIONS,
    own_columns=(
        *OPERATIONS.own_columns,
        Column("clock", Kind.CLOCK, "The time of day, where the date stands apart."),
        replace(_GROSS, name="net_t"),
        replace(_GROSS, name="tare_t"),
    ),
)
_NEEDED = (*OPERATIONS.key, "destination")
_FLOWS = Vocabulary(WagonFlowRow.TABLE, {})
_LAST_RANK = 100
_LONGEST_HEADER = 120


def is_export_header(text: str) -> bool:
    return not is_first_edition() and _named(clean(text)) is not None


def export_layout(grid: Grid, aliases: Mapping[str, str]) -> Layout | None:
    """A sheet with a column of operations and most of an export's others."""
    if is_first_edition():
        return None
    own = {name_key(written): meant for written, meant in aliases.items()}
    rows = [(number, [clean(cell) for cell in cells]) for number, cells in grid.head]
    for at, (number, cells) in enumerate(rows):
        fields = _fields(cells, own)
        names = {each.column.name for each in fields}
        if "operation" in names and len(names & {*_NEEDED}) >= len(_NEEDED) - 1:
            arrives = "arrived_at" in map(_flows_column, cells) or any(map(names_arrival, cells))
            if "operated_at" not in names and arrives:
                return None  # its rows are arrivals already, whatever else was done
            titles = [" ".join(filter(None, above)) for _, above in rows[:at]]
            read = {each.index for each in fields}
            unread = {index: cell for index, cell in enumerate(cells) if cell and index not in read}
            return Layout(Vocabulary(_SHEET, {}), [(number, cells)], titles, fields, unread)
    return None


@lru_cache(maxsize=10_000)
def _named(header: str) -> tuple[str, int, Decimal | None] | None:
    words = words_of(header) if len(header) <= _LONGEST_HEADER else []
    for cut in range(max(1, len(words) - 2), len(words)):
        size = (unit := unit_of(words[cut:])) and unit.size_in(_GROSS)
        if size and (found := column_named(words[:cut])) and found[0].endswith("_t"):
            return *found, size
    if found := column_named(words):
        return *found, None
    name = _flows_column(header)
    return (name, _LAST_RANK, None) if name in ("station", "destination", "section") else None


def _flows_column(header: str) -> str:
    return found.column.name if (found := _FLOWS.match(header)) else ""


def _fields(cells: list[str], aliases: Mapping[str, str]) -> list[Field]:
    """The best header for each column; several only where they are equally good."""
    ranked: dict[str, list[tuple[int, Field]]] = defaultdict(list)
    for index, header in enumerate(cells):
        found = _named(header)
        own = header if header == "operated_at" else ""  # as a query would name it
        meant = aliases.get(name_key(header), own).replace("arrived_at", "operated_at")
        if meant in OPERATIONS.by_name:
            unit = unit_of(words_of(header)[-1:]) if meant == _GROSS.name else None
            found = meant, -1, unit.size_in(_GROSS) if unit else None
        if found:
            name, rank, size = found
            ranked[name].append((rank, Field(index, header, _SHEET.by_name[name], size)))
    best = {
        name: [field for rank, field in each if rank == min(rank for rank, _ in each)]
        for name, each in ranked.items()
    }
    if "operated_at" not in best and "clock" in best:  # "Время операции" with the date in it
        column = _SHEET.by_name["operated_at"]
        best[column.name] = [replace(each, column=column) for each in best.pop("clock")]
    # Exports give these in kg, centners or tonnes, so both must name their unit.
    parts = [[each for each in best.pop(name, []) if each.size] for name in ("net_t", "tare_t")]
    if all(parts) and _GROSS.name not in best:
        best["parts"] = [each[0] for each in parts]
    return sorted((field for each in best.values() for field in each), key=lambda f: f.index)


def read_export(name: str, grid: Grid, layout: Layout, settings: Settings, sink: Sink) -> Outcome:
    plan = _plan(name, grid, layout)
    if any(each.is_error for each in plan.problems):
        return Outcome(plan.problems)
    if clock := plan.plain.pop("clock", None):
        day = plan.plain["operated_at"]
        grid = joined(grid, str(day.index), str(clock.index), layout.header[-1][0])
        plan.plain["operated_at"] = replace(day, header=f"{day.header} + {clock.header}")
    reader = SheetReader(name, grid, plan, settings)
    try:
        for rows in _as_operations(reader.frames()):
            sink(OPERATIONS, grid.sheet, rows)
    except UnreadableError as error:
        reader.problems.append(Problem(Place(name, grid.sheet, error.row), error.message))
    taken_for = Message(
        "A wagon-tracking export: each stay of a wagon at a yard becomes a row of {@wagon_flows}."
    )
    unread = Message(
        "Columns that are not read: {names}.", names=", ".join(layout.unknown.values())
    )
    reading = Reading(
        grid.sheet,
        OPERATIONS.name,
        tuple(map(column_reading, plan.all_fields)),
        (taken_for,),
        (unread,) if layout.unknown else (),
    )
    return Outcome(plan.problems + reader.problems, [reading])


def _plan(name: str, grid: Grid, layout: Layout) -> Plan:
    plan = Plan(layout)
    place = Place(name, grid.sheet, layout.header[-1][0] or None)
    for each in layout.fields:
        if (twin := plan.plain.setdefault(each.column.name, each)) is not each:
            message = Message(
                'This column and "{other}" hold the same thing. Remove or rename one.',
                other=twin.header,
            )
            plan.problems.append(Problem(replace(place, column=each.header), message))
    for column in _NEEDED:
        if column not in plan.plain:
            message = Message(
                'This is a wagon-tracking export, but its column "{column}" is not found. Add it, '
                "or give it this header.",
                column=NEEDED_HEADERS[column],
            )
            plan.problems.append(Problem(place, or_setting(message, "[aliases.headers]")))
    if not plan.plain.keys() & {_GROSS.name, "tare_t"}:
        message = Message(
            "The export gives no gross weights, so its wagons weigh {@yards.wagon_gross_t} of "
            "{@yards}. The weight of the cargo is net, and counts only with a tare, each with its "
            "unit."
        )
        plan.problems.append(Problem(place, message, "warning"))
    return plan


def _as_operations(frames: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Raises UnreadableError where the operations have dates alone, and so no order."""
    has_rows = has_times = False
    for frame in frames:
        rows, moments = frame, frame["operated_at"]
        if "tare_t" in rows.columns:
            tare_t = pl.when(pl.col("tare_t") > 0).then("tare_t")
            rows = rows.with_columns(gross_t=(pl.col("net_t") + tare_t).round(6))
        has_rows = True
        has_times |= bool((moments != moments.dt.truncate("1d")).any())
        yield rows.select("source_row", *(c for c in OPERATIONS.by_name if c in rows.columns))
    if has_rows and not has_times:
        raise UnreadableError(
            Message("The operations have dates but no times of day. Export them with their times.")
        )
