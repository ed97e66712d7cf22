"""Reads one sheet by one recipe.

Fixed values and split cells become further columns, so that the plain reader checks them like any
cell. Where values run across the columns, the sheet is read once for each.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.grid import EXACT, Grid, frame_of
from railcap_core.intake.headers import is_ignored, vocabularies_of
from railcap_core.intake.layout import TOTAL, Field, Layout, header_layout
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.plain import read_sheet
from railcap_core.intake.recipes.header import find_header
from railcap_core.intake.understanding import Outcome, Reading, Sink
from railcap_core.intake.units import unit_of, words_of
from railcap_core.model.settings import Settings
from railcap_core.model.settings.recipes import ColumnRecipe, Recipe
from railcap_core.model.tables.spec import Column, Kind

_REVERSED = {"from_station": "to_station", "to_station": "from_station"}
# Names may hold hyphens, so a bare hyphen parts them only where it is the only one.
_PAIRS = (r"^(.+?)\s+[-–—]\s+(.+)$", r"^([^–—]+)[–—]([^–—]+)$", r"^([^-]+)-([^-]+)$")


@dataclass(frozen=True)
class _Pass:
    """The columns that hold values, and what is fixed for them."""

    fixed: Mapping[str, str]
    reverse: bool = False
    values: list[Field] = field(default_factory=list)


def read_by_recipe(
    name: str, grid: Grid, recipe: Recipe, settings: Settings, sink: Sink
) -> Outcome:
    return _Application(name, grid, recipe, settings).read(sink)


class _Application:
    def __init__(self, name: str, grid: Grid, recipe: Recipe, settings: Settings) -> None:
        self._name, self._grid, self._recipe, self._settings = name, grid, recipe, settings
        self._vocabulary = vocabularies_of(settings).by_table[recipe.table or ""]
        self._header = header = find_header(grid, recipe, self._vocabulary)
        self._ignored = {at for key in recipe.ignore for at in header.find(key)}
        self._named: dict[int, ColumnRecipe] = {}
        for key, each in recipe.columns.items():
            for at in (at for at in header.find(key) if at not in self._ignored):
                if self._named.setdefault(at, each) is not each:
                    message = Message(
                        'The recipe names the column "{column}" twice.', column=header.label(at)
                    )
                    raise UnreadableError(message)
        self._fields = [*self._named_fields(), *self._known_fields()]
        if recipe.unit and not any(self._common_size(each.column) for each in self._fields):
            raise _wrong_unit(recipe.unit)

    def read(self, sink: Sink) -> Outcome:
        outcome = Outcome()
        passes, shared = self._passes()
        for each in passes:
            grid, layout = self._sheet_for(each, shared)
            part = read_sheet(self._name, grid, layout, self._settings, sink)
            # Fixed values are told in words.
            outcome += Outcome(
                part.problems,
                [
                    replace(
                        reading,
                        columns=tuple(
                            column for column in reading.columns if column.column not in each.fixed
                        ),
                    )
                    for reading in part.readings
                ],
            )
        return (
            Outcome(list(self._unread()), [self._reading(passes)] * bool(outcome.readings))
            + outcome
        )

    def _named_fields(self) -> Iterator[Field]:
        for at, each in sorted(self._named.items()):
            for name in each.column:
                column, label = self._vocabulary.columns[name], self._header.label(at)
                size = _size(each.unit, column) if each.unit else self._common_size(column)
                if each.unit and not size:
                    raise _wrong_unit(each.unit)
                yield Field(at, label, column, size or self._size_in_header(at, column))

    def _known_fields(self) -> Iterator[Field]:
        """The headers that need no recipe, unless it takes their column from elsewhere."""
        taken = {name for each in self._named.values() for name in each.column}
        for each in header_layout(self._header.rows, [], self._vocabulary).fields:
            if each.index not in {*self._named, *self._ignored} and each.column.name not in taken:
                yield replace(each, size=self._common_size(each.column) or each.size)

    def _common_size(self, column: Column) -> Decimal | None:
        """A bare multiple, such as "thousand", is for tonnes and money, not for years or km."""
        unit = unit_of(words_of(self._recipe.unit or ""))
        if unit and (column.unit if unit.name else column.name.startswith(("net_t", "cost"))):
            return unit.size_in(column)
        return None

    def _size_in_header(self, at: int, column: Column) -> Decimal | None:
        for text in reversed(self._header.stacks[at]):
            words = words_of(text)
            units = (unit_of(words[-count:]) for count in (3, 2, 1))
            if unit := next(filter(None, units), None):
                return unit.size_in(column)
        return None

    def _passes(self) -> tuple[list[_Pass], list[Field]]:
        """Also the fields that every pass shares."""
        own = {each.index: self._own_values(each.index) for each in self._fields}
        across = {each.column.name for each in self._fields if any(own[each.index])}
        groups: dict[tuple[tuple[tuple[str, str], ...], bool], list[Field]] = defaultdict(list)
        for each in self._fields:
            if each.column.name in across:
                groups[own[each.index]].append(each)
        fixed = {name: _as_cell(value) for name, value in self._recipe.fixed.items()}
        passes = [
            _Pass(fixed | dict(values), reverse, fields)
            for (values, reverse), fields in groups.items()
        ]
        shared = [each for each in self._fields if each.column.name not in across]
        return passes or [_Pass(fixed)], shared

    def _own_values(self, at: int) -> tuple[tuple[tuple[str, str], ...], bool]:
        if not (named := self._named.get(at)):
            return (), False
        cells = self._header.stacks[at][-len(named.header) :] if named.header else []
        if len(cells) < len(named.header) or not all(cells):
            message = Message(
                'The recipe takes {names} from the header of "{column}", which lacks it.',
                names=", ".join(named.header),
                column=self._header.label(at),
            )
            raise UnreadableError(message, self._header.rows[-1][0] or None)
        values = {name: _as_cell(value) for name, value in named.fixed.items()}
        values |= dict(zip(named.header, cells, strict=True))
        return tuple(sorted(values.items())), named.reverse

    def _sheet_for(self, one: _Pass, shared: list[Field]) -> tuple[Grid, Layout]:
        width, columns = self._header.width, self._vocabulary.columns
        from_sheet = [*shared, *one.values]
        # A line of words alone, such as a signature, is no record and gets no further cells.
        is_record = pl.lit(True)
        if any(each.column.kind in (Kind.NUMBER, Kind.INTEGER) for each in from_sheet):
            is_record = pl.any_horizontal(_cell(each).str.contains(r"\d") for each in from_sheet)
        fields, added = [], list[pl.Expr]()
        for each in from_sheet:
            names = self._named[each.index].column if each.index in self._named else []
            if len(names) == 2:
                fields.append(replace(each, index=width + len(added)))
                added.append(pl.when(is_record).then(_half(each, names.index(each.column.name))))
            else:
                fields.append(each)
        for name, value in one.fixed.items():
            label = f"{name} = {value.removesuffix(EXACT)}"
            fields.append(Field(width + len(added), label, columns[name], Decimal(1)))
            added.append(pl.when(is_record).then(pl.lit(value)))
        if one.reverse:
            fields = [
                replace(each, column=columns[_REVERSED.get(each.column.name, each.column.name)])
                for each in fields
            ]
        filled = [
            str(each.index) for each in from_sheet if each.column.name in self._recipe.fill_down
        ]

        def shaped(chunks: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
            above: dict[str, str | None] = dict.fromkeys(filled)
            for chunk in chunks:
                rows = chunk.filter(self._is_wanted())
                for at in filled:
                    down = pl.col(at).forward_fill().fill_null(pl.lit(above[at], pl.String))
                    rows = rows.with_columns(pl.when(is_record).then(down).otherwise(at).alias(at))
                    above[at] = [above[at], *rows[at].drop_nulls().tail(1)][-1]
                if needed := one.values or from_sheet:
                    has_value = (_cell(each).str.contains(r"[^\s\-–—]") for each in needed)
                    rows = rows.filter(pl.any_horizontal(has_value))
                cells = [
                    *(
                        pl.lit(None, pl.String) if at in self._ignored else pl.col(str(at))
                        for at in range(width)
                    ),
                    *added,
                    pl.col(str(width)),
                ]
                yield rows.select(
                    *(cell.alias(str(at)) for at, cell in enumerate(cells)), "source_row"
                )

        header = [
            (
                number,
                ["" if at in self._ignored else cell for at, cell in enumerate(cells)]
                + [""] * len(added),
            )
            for number, cells in self._header.rows
        ]
        first = next(shaped(iter([frame_of(self._header.below, width)])))
        head = [(number, [cell or "" for cell in cells]) for *cells, _, number in first.iter_rows()]
        grid = replace(
            self._grid, head=header + head, chunks=lambda _: shaped(self._grid.chunks(width))
        )
        totals = {at: label for at, label in self._others().items() if _is_row_total(label, fields)}
        return grid, Layout(self._vocabulary, header, self._header.titles, fields, totals)

    def _is_wanted(self) -> pl.Expr:
        row, skipped = pl.col("source_row"), list(self._recipe.skip_rows)
        for number, cells in self._header.below[:1]:
            numbers = list(filter(None, cells))
            if len(numbers) > 2 and numbers == [str(at + 1) for at in range(len(numbers))]:
                skipped.append(number)
        wanted = (row > self._header.rows[-1][0]) & ~row.is_in(skipped)
        return wanted & (row <= self._recipe.last_row) if self._recipe.last_row else wanted

    def _others(self) -> dict[int, str]:
        used = {*self._ignored, *(each.index for each in self._fields)}
        header = self._header
        return {at: header.label(at) for at in range(header.width) if at not in used}

    def _unread(self) -> Iterator[Problem]:
        message = Message(
            "The recipe has this column neither in columns nor in ignore, so it is not read."
        )
        for at, label in self._others().items():
            is_filled = any(cells[at] for _, cells in self._header.below)
            if is_filled and not is_ignored(label) and not _is_row_total(label, self._fields):
                place = Place(self._name, self._grid.sheet, self._header.rows[-1][0] or None, label)
                yield Problem(place, message, "warning")

    def _reading(self, passes: list[_Pass]) -> Reading:
        recipe = self._recipe
        words = [Message("The sheet is read by a recipe in railcap.toml.")]
        for one in passes:
            headers = ", ".join(f'"{each.header}"' for each in one.values)
            for name, value in one.fixed.items():
                said = Message("{name} is {value}.", name=name, value=value.removesuffix(EXACT))
                is_common = name in recipe.fixed and _as_cell(recipe.fixed[name]) == value
                words.append(
                    said if is_common else Message("{place}: {cause}", place=headers, cause=said)
                )
            if one.reverse:
                said = Message("It is for the opposite direction.")
                words.append(Message("{place}: {cause}", place=headers, cause=said))
        unread = [*map(self._header.label, sorted(self._ignored)), *self._others().values()]
        left_out = [Message('The column "{column}".', column=label) for label in unread]
        if recipe.skip_rows:
            left_out.append(Message("Rows {rows}.", rows=", ".join(map(str, recipe.skip_rows))))
        if recipe.last_row:
            left_out.append(Message("Everything beneath row {row}.", row=str(recipe.last_row)))
        return Reading(self._grid.sheet, recipe.table or "", (), tuple(words), tuple(left_out))


def _cell(field: Field) -> pl.Expr:
    return pl.col(str(field.index))


def _half(field: Field, which: int) -> pl.Expr:
    return pl.coalesce(_cell(field).str.extract(pattern, which + 1) for pattern in _PAIRS)


def _is_row_total(label: str, fields: list[Field]) -> bool:
    return bool(TOTAL.search(label)) and any(each.across for each in fields)


def _as_cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value!r}{EXACT}" if isinstance(value, float) else str(value)


def _size(text: str, column: Column) -> Decimal | None:
    unit = unit_of(words_of(text))
    return unit.size_in(column) if unit else None


def _wrong_unit(text: str) -> UnreadableError:
    message = Message(
        'The recipe\'s unit "{unit}" is not known, or does not fit the columns. Write it like '
        '"thousand t", "kg" or "h".',
        unit=text,
    )
    return UnreadableError(message)
