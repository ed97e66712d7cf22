"""Flows as a matrix (шахматка): origins down the rows, and destinations across the columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import PurePosixPath

import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.intake.grid import Grid, Record, clean
from railcap_core.intake.headers import Vocabularies, Vocabulary, is_ignored
from railcap_core.intake.layout import TOTAL, Field, Layout, find_layout, years_in
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.matrix_title import title_cells
from railcap_core.intake.plain import read_sheet
from railcap_core.intake.understanding import Outcome, Sink
from railcap_core.intake.units import tonnage_units
from railcap_core.model.settings import Settings
from railcap_core.model.tables.spec import InputTable

_TABLE = "od_flows"
_CALLED = re.compile(r"шахматк|корреспонденци|shaxmat|origin.destination|\bOD\b", re.IGNORECASE)
_CORNER = re.compile(
    r"отправлен|назначен|откуда|куда|\b(origins?|destinations?|from|to)\b|jo.?nat|qayer", re.I
)
_CROSSED_OUT = ("x", "X", "х", "Х", "×", "*")


@dataclass(frozen=True)
class Matrix:
    """``origins_at`` is the column of the origins; any before it number the rows."""

    vocabulary: Vocabulary
    header: Record
    titles: list[str]
    origins_at: int

    @property
    def has_corner(self) -> bool:
        """Whether the cell above the origins is blank, or says what the rows and columns are."""
        corner = self.header[1][self.origins_at]
        return not corner or bool(_CORNER.search(corner))

    @property
    def destinations(self) -> dict[int, str]:
        return {
            index: cell
            for index, cell in enumerate(self.header[1])
            if index > self.origins_at and cell and not (TOTAL.match(cell) or is_ignored(cell))
        }


def find_matrix(grid: Grid, named: Vocabulary | None, vocabularies: Vocabularies) -> Matrix | None:
    """A sheet that is called a matrix of flows, or has tonnes between the same names both ways."""
    flows = vocabularies.by_table.get(_TABLE)
    if flows is None or named not in (None, flows):
        return None
    rows = [(number, [clean(cell) for cell in cells]) for number, cells in grid.head]
    headers = (_headed_at(rows, at, flows) for at in range(len(rows)) if not _is_title(rows, at))
    matrix = next(filter(None, headers), None)
    if matrix is None:
        return None
    said = " ".join([*matrix.titles, *matrix.header[1][: matrix.origins_at + 1]])
    origins = {
        name_key(cell)
        for number, cells in rows
        if number > matrix.header[0]
        for cell in cells[matrix.origins_at : matrix.origins_at + 1]
    }
    both_ways = origins & set(map(name_key, matrix.destinations.values()))
    in_tonnes = tonnage_units(said) or re.search(r"\b(т|t|тонн\w*|tonn\w*)\b", said)
    if not (named or _CALLED.search(said) or (len(both_ways) > 1 and in_tonnes)):
        return None
    layouts = (find_layout([row], flows) for row in rows if row[0] <= matrix.header[0])
    is_list = any(each and each.names > {"origin", "destination"} for each in layouts)
    return None if is_list else matrix


def read_matrix(name: str, grid: Grid, matrix: Matrix, settings: Settings, sink: Sink) -> Outcome:
    number, header = matrix.header
    titles = [*matrix.titles, *header[: matrix.origins_at + 1]]
    place = Place(name, grid.sheet, number)
    try:
        cells = title_cells(titles, [grid.sheet or "", PurePosixPath(name).stem])
    except UnreadableError as error:
        return Outcome([Problem(place, error.message)])
    said = ", ".join(f"{column} = {cell}" for column, cell in cells.items())
    words = Message("The sheet is a matrix of flows, and its title gives: {cells}.", cells=said)
    problems = []
    if "forecast" not in cells and isinstance(year := cells.get("year"), int):
        cells, sink = {"month": date(year, 1, 1)}, _in_twelfths(year, sink)
        message = Message(
            "The title names no month and no forecast, so the tonnes count as carried in {year}, "
            "a twelfth in each month.",
            year=str(year),
        )
        problems.append(Problem(place, message, "warning"))
    columns, across = matrix.vocabulary.columns, matrix.destinations
    fields = [Field(matrix.origins_at, header[matrix.origins_at] or "origin", columns["origin"])]
    fields += [
        Field(index, label, columns["net_t"], None, {"destination": label, **cells})
        for index, label in across.items()
    ]
    totals = {
        i: cell for i, cell in enumerate(header) if i > matrix.origins_at and TOTAL.match(cell)
    }
    layout = Layout(matrix.vocabulary, [matrix.header], titles, fields, totals)
    read = read_sheet(name, _without_crosses(grid, matrix), layout, settings, sink)
    readings = [replace(each, words=(words, *each.words)) for each in read.readings]
    return Outcome(problems + read.problems, readings)


def _is_title(rows: list[Record], at: int) -> bool:
    """The commas of a title part it into cells, as those of a header do."""
    said = " ".join(rows[at][1][1:])
    below = rows[at + 1][1] if at + 1 < len(rows) else []
    heads_below = bool(below and (not below[0] or _CORNER.search(below[0]))) or (
        len(below) > 2 and all(re.search(r"[^\W\d_]{2}", cell) for cell in below)
    )
    return heads_below and bool(
        years_in(said) or tonnage_units(said) or len(list(filter(None, below))) > len(rows[at][1])
    )


def _headed_at(rows: list[Record], at: int, flows: Vocabulary) -> Matrix | None:
    """The header is the first row of names without a gap. A total's may stand in the row above."""
    number, cells = rows[at]
    above = rows[at - 1][1] if at else []
    cells = [*cells, *[""] * (len(above) - len(cells))]
    for index, cell in enumerate(above):
        if not cells[index] and TOTAL.match(cell):
            cells[index] = cell
    while cells and not cells[-1]:
        cells.pop()
    second = cells[1] if len(cells) > 1 else ""
    is_numbered = len(cells) > 3 and (not cells[0] or is_ignored(cells[0]))
    origins_at = int(is_numbered and (not second or bool(_CORNER.search(second))))
    names = cells[origins_at + 1 :]
    if len(names) < 2 or not all(names) or _CORNER.search(names[0]):
        return None
    titles = [
        ", ".join(cell for cell in row if cell and not TOTAL.fullmatch(cell))
        for _, row in rows[:at]
    ]
    return Matrix(flows, (number, cells), titles, origins_at)


def _without_crosses(grid: Grid, matrix: Matrix) -> Grid:
    """Blanks the crosses of the diagonal, and drops the stations that send nothing."""
    cells, origin = [str(index) for index in matrix.destinations], pl.col(str(matrix.origins_at))
    stations = list(matrix.destinations.values())

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        others = [str(index) for index in range(matrix.origins_at + 1, width + 1)]
        for chunk in grid.chunks(width):
            crossed = pl.col(cells).str.strip_chars().is_in(_CROSSED_OUT)
            kept = chunk.with_columns(pl.when(~crossed).then(pl.col(cells)).name.keep())
            is_empty = pl.all_horizontal(pl.col(others).is_null())
            is_station = origin.map_elements(clean, pl.String).is_in(stations).fill_null(False)
            yield kept.filter(~(is_empty & is_station))

    return replace(grid, chunks=chunks)


def _in_twelfths(year: int, sink: Sink) -> Sink:
    def spread(table: InputTable, sheet: str | None, rows: pl.DataFrame) -> None:
        months = (
            rows.with_columns(month=pl.lit(date(year, month, 1)), net_t=pl.col("net_t") / 12)
            for month in range(1, 13)
        )
        sink(table, sheet, pl.concat(months))

    return spread
