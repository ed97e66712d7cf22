"""Declares a table as a class, whose instances are its typed rows.

A field is a column. Its type gives the column's kind, and ``column(...)`` gives the rest. An input
column is required unless its type admits None or it has a default. On the class, a field stands
for its column, so ``StationRow.km`` names a column in a way that mypy checks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from types import NoneType
from typing import (
    Any,
    ClassVar,
    Self,
    TypeVar,
    dataclass_transform,
    get_args,
)

from railcap_core.common.errors import Place
from railcap_core.common.messages import Message
from railcap_core.model.tables.spec import (
    CURRENT,
    Column,
    Default,
    InputTable,
    Kind,
    ResultTable,
    Row,
)

_KINDS: dict[object, Kind] = {
    int: Kind.INTEGER,
    float: Kind.NUMBER,
    bool: Kind.BOOLEAN,
    date: Kind.DATE,
    datetime: Kind.TIMESTAMP,
    Message: Kind.MESSAGE,
}


def column(
    meaning: str,
    unit: str = "",
    *,
    kind: Kind = Kind.TEXT,
    minimum: float | None = None,
    above: float | None = None,
    plausible_from: float | None = None,
    maximum: float | None = None,
    choices: Mapping[str, tuple[str, ...]] | None = None,
    blank_means: object = None,
    default: Default | None = None,
    aliases: tuple[str, ...] = (),
    many: bool = False,
    open_ended: bool = False,
) -> Column:
    """Give ``kind`` only where the field's type does not tell it, as for a month or a code."""
    return Column(
        "",
        Kind.CHOICE if choices else kind,
        meaning,
        unit,
        minimum=minimum,
        above=above,
        plausible_from=plausible_from,
        maximum=maximum,
        choices=choices or {},
        blank_means=blank_means,
        default=default,
        aliases=aliases,
        many=many,
        open_ended=open_ended,
    )


def column_name(field_of_class: object) -> str:
    """The name of a column that is given as a field of its class, such as ``StationRow.km``."""
    if not isinstance(field_of_class, Column):
        raise TypeError(f"{field_of_class!r} is a value. Name the field on the row's class.")
    return field_of_class.name


@dataclass(frozen=True)
class Provenance:
    """Where a stored row comes from, and the scenario and date that it was written for."""

    file: str = ""
    sheet: str | None = None
    row: int | None = None
    source: str | None = None
    illustrative: bool = False
    scenario: str = CURRENT
    valid_from: date | None = None
    calculated: bool = False  # worked out from other inputs, not typed
    precedence: int = 0  # the load that brought the row; only the checks are told it

    @staticmethod
    def of(stored: Row) -> Provenance:
        return Provenance(
            stored.get("source_file", ""),
            stored.get("source_sheet"),
            stored.get("source_row"),
            stored.get("source"),
            bool(stored.get("illustrative")),
            stored.get("scenario", CURRENT),
            stored.get("valid_from"),
            stored.get("calculated", False),
            stored.get("precedence", 0),
        )

    def cells(self) -> dict[str, Any]:
        return {
            "source_file": self.file,
            "source_sheet": self.sheet,
            "source_row": self.row,
            "source": self.source,
            "illustrative": self.illustrative,
            "scenario": self.scenario,
            "valid_from": self.valid_from,
            "calculated": self.calculated,
        }

    def place(self, column: str | None = None) -> Place:
        return Place(self.file, self.sheet, self.row, column)


@dataclass(frozen=True, kw_only=True)
class InputRow:
    """``provenance`` is that of the row's last layer, and ``provenance_of`` that of one cell."""

    TABLE: ClassVar[InputTable]

    provenance: Provenance = field(default=Provenance(), compare=False, repr=False)
    cell_provenance: Mapping[str, Provenance] | None = field(
        default=None, compare=False, repr=False
    )

    @classmethod
    def from_cells(
        cls,
        cells: Row,
        provenance: Provenance,
        cell_provenance: Mapping[str, Provenance] | None = None,
    ) -> Self:
        row = _from_mapping(cls, cls.TABLE.own_names, cells)
        vars(row).update(provenance=provenance, cell_provenance=cell_provenance)
        return row

    def cells(self) -> Iterator[tuple[Column, Any]]:
        return ((each, getattr(self, each.name)) for each in self.TABLE.own_columns)

    def provenance_of(self, column: object) -> Provenance:
        """Of the layer that gave a cell; for a blank cell or a default, of the row."""
        return (self.cell_provenance or {}).get(column_name(column), self.provenance)

    def place_of(self, column: object) -> Place:
        return self.provenance_of(column).place(column_name(column))

    def is_default(self, column: object) -> bool:
        name, written = column_name(column), self.cell_provenance
        return written is not None and name not in written and getattr(self, name) is not None

    def lacking(self) -> list[Column]:
        """The required columns that no layer gave. The checks refuse such a row."""
        return [each for each, value in self.cells() if each.required and value is None]

    def as_layer(self, provenance: Provenance, *columns: object) -> Row:
        """The key and these cells as a stored row, which overrides them in its scenario."""
        names = [*self.TABLE.key, *map(column_name, columns)]
        cells = {name: getattr(self, name) for name in names}
        return {**dict.fromkeys(self.TABLE.by_name), **provenance.cells(), **cells}


@dataclass(frozen=True, kw_only=True)
class ResultRow:
    """A column added after a release must admit None, because earlier runs did not store it."""

    TABLE: ClassVar[ResultTable]

    @classmethod
    def from_stored(cls, stored: Row) -> Self:
        row = _from_mapping(cls, cls.TABLE.field_names, stored)
        cells = vars(row)
        for name in cls.TABLE.sentences:
            if parts := stored.get(f"{name}_parts"):
                cells[name] = Message.from_json(parts)
            elif cells[name] is not None:
                cells[name] = Message("{text}", text=cells[name])
        return row

    def stored(self) -> dict[str, Any]:
        return dict(zip(self.TABLE.names, self.stored_cells(), strict=True))

    def stored_cells(self) -> tuple[Any, ...]:
        """As the warehouse keeps them: a sentence is its English text and its parts."""
        cells = vars(self)
        for name in self.TABLE.sentences:
            if (message := cells[name]) is not None:
                cells = cells | {name: str(message), f"{name}_parts": message.to_json()}
        return tuple(map(cells.get, self.TABLE.names))


_Made = TypeVar("_Made")
AnyInputRow = TypeVar("AnyInputRow", bound=InputRow)
AnyResultRow = TypeVar("AnyResultRow", bound=ResultRow)


@dataclass_transform(kw_only_default=True, frozen_default=True)
def input_table(
    name: str,
    *,
    key: tuple[str, ...],
    layered: bool = False,
    dated_by: str | None = None,
    aliases: tuple[str, ...] = (),
    internal: bool = False,
    bulk: bool = False,
) -> Callable[[type[AnyInputRow]], type[AnyInputRow]]:
    """The class's docstring is the table's meaning. See InputTable for the arguments."""

    def declare(cls: type[AnyInputRow]) -> type[AnyInputRow]:
        columns = _declare_columns(cls, key, is_input=True)
        cls.TABLE = InputTable(
            name, _meaning(cls), key, columns, layered, dated_by, aliases, internal, bulk
        )
        return cls

    return declare


@dataclass_transform(kw_only_default=True, frozen_default=True)
def result_table(
    name: str, *, key: tuple[str, ...]
) -> Callable[[type[AnyResultRow]], type[AnyResultRow]]:
    """The class's docstring is the table's meaning."""

    def declare(cls: type[AnyResultRow]) -> type[AnyResultRow]:
        cls.TABLE = ResultTable(
            name, _meaning(cls), key, _declare_columns(cls, key, is_input=False)
        )
        return cls

    return declare


def _from_mapping(cls: type[_Made], names: tuple[str, ...], cells: Row) -> _Made:
    """Past the constructor, which in a frozen class sets each field by a slow call."""
    row = object.__new__(cls)
    vars(row).update(zip(names, map(cells.get, names), strict=True))
    return row


def _meaning(cls: type) -> str:
    return " ".join((cls.__doc__ or "").split())


def _declare_columns(cls: type, key: tuple[str, ...], *, is_input: bool) -> tuple[Column, ...]:
    columns = []
    for name, annotation in cls.__annotations__.items():
        if hasattr(annotation, "__metadata__"):
            held, declared = get_args(annotation)
            types = get_args(held) or (held,)
            may_be_blank = NoneType in types or declared.default or declared.blank_means is not None
            kind = _KINDS.get(types[0], Kind.TEXT) if declared.kind is Kind.TEXT else declared.kind
            required = is_input and not may_be_blank
            columns.append(replace(declared, name=name, kind=kind, required=required))
    if unknown := set(key) - {each.name for each in columns}:
        raise TypeError(f"The key of {cls.__name__} names no column: {unknown}")
    dataclass(frozen=True, kw_only=True)(cls)
    for each in columns:
        setattr(cls, each.name, each)
    return tuple(columns)
