"""Sets apart the rows that hold no record: blank ones, totals, remarks and repeated headers."""

from dataclasses import dataclass, field

import polars as pl

from railcap_core.intake.choices import read_choice
from railcap_core.intake.columns import MANY_ROWS
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import Record, clean
from railcap_core.intake.layout import TOTAL
from railcap_core.intake.plan import Plan
from railcap_core.intake.units import unit_of, words_of
from railcap_core.model.tables.spec import Kind

_NAMES = (Kind.SECTION, Kind.STATION, Kind.SCENARIO, Kind.TEXT, Kind.CODE, Kind.CHOICE)


@dataclass
class OtherRows:
    totals: list[Record] = field(default_factory=list)
    notes: list[tuple[int, str]] = field(default_factory=list)


def sort_out(chunk: pl.DataFrame, plan: Plan) -> tuple[pl.DataFrame, OtherRows]:
    """The chunk's records, and what else it holds."""
    header_row = plan.layout.header[-1][0]
    if len(chunk) and chunk["source_row"][0] <= header_row:
        chunk = chunk.filter(pl.col("source_row") > header_row)
    others, dropped = OtherRows(), []
    for *written, number in _suspects(chunk, plan).iter_rows():
        cells = [clean(cell or "") for cell in written]
        if _lacks_key(undashed := [cell.strip("-–—") for cell in cells], plan):
            cells = undashed
        if _is_total(cells, plan):
            others.totals.append((number, [cell or "" for cell in written]))
        elif _is_remark(cells, chunk, plan):
            if not cells[0].startswith("#"):
                others.notes.append((number, " ".join(filter(None, cells))[:100]))
        elif any(cells) and not _is_header(cells, plan):
            continue
        dropped.append(number)
    return chunk.filter(~pl.col("source_row").is_in(dropped)) if dropped else chunk, others


def _suspects(chunk: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    """Of many rows, only those that lack a required cell or begin as a total or header does."""
    if len(chunk) <= MANY_ROWS:
        return chunk
    required = [str(each.index) for each in plan.plain.values() if each.column.required]
    first, header = str(plan.all_fields[0].index), plan.all_fields[0].header
    odd = [
        text
        for text in chunk[first].unique().drop_nulls()
        if TOTAL.match(clean(text)) or clean(text) in ("", header)
    ]
    if not odd and not any(chunk[name].has_nulls() for name in required):
        return chunk.clear()  # the usual case, which the filter would look at row by row
    return chunk.filter(pl.any_horizontal(pl.col(first).is_in(odd), pl.col(required).is_null()))


def _lacks_key(cells: list[str], plan: Plan) -> bool:
    key = plan.layout.vocabulary.table.key
    return any(
        not cells[f.index] for name, f in plan.plain.items() if f.column.required and name in key
    )


def _is_total(cells: list[str], plan: Plan) -> bool:
    """A name may begin with such a word too, but then its row is whole."""
    columns = {each.index: each.column for each in plan.all_fields}
    for index, cell in enumerate(cells):
        if not (word := TOTAL.match(cell)):
            continue
        column = columns.get(index)
        if column and read_choice(cell, column) and not is_first_edition():
            continue  # the word is the column's own value, as a forecast's basis "total" is
        if _lacks_key(cells, plan) or (column and column.kind not in _NAMES):
            return True
        is_place = column and (
            column.kind in (Kind.SECTION, Kind.STATION) or column.name in ("origin", "destination")
        )
        if is_place and (
            not cell[word.end() :].strip(" :.") or word[0].lower() in ("итого", "всего")
        ):
            return True
    return False


def _is_remark(cells: list[str], chunk: pl.DataFrame, plan: Plan) -> bool:
    """A few words with no record around them, unlike a row that was cut short."""
    filled = {index: cell for index, cell in enumerate(cells) if cell}
    if cells[0].startswith("# "):
        return True
    required = [each for each in plan.plain.values() if each.column.required]
    if not 0 < len(filled) <= 2 or (
        all(cells[f.index] for f in required) and not (plan.across and len(filled) == 1)
    ):
        return False
    if any(cell[0].isdigit() for cell in filled.values()) or (
        plan.layout.vocabulary.table.layered and not _lacks_key(cells, plan)
    ):
        return False
    return all((chunk[str(index)] == cell).sum() <= 1 for index, cell in filled.items())


def _is_header(cells: list[str], plan: Plan) -> bool:
    """The header again, as on each printed page, or a row of column numbers or of units."""
    filled = [cell for cell in cells if cell]
    if any(filled == [cell for cell in row if cell] for _, row in plan.layout.header):
        return True
    if len(filled) > 2 and filled == [str(number) for number in range(1, len(filled) + 1)]:
        return True
    columns = {each.index: each for each in plan.all_fields}
    return _lacks_key(cells, plan) and all(
        index in columns
        and (unit := unit_of(words_of(cell)))
        and unit.size_in(columns[index].column) == (columns[index].size or 1)
        for index, cell in enumerate(cells)
        if cell
    )
