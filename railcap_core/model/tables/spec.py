"""What a table's declaration says. Validation, DDL, comments, templates and docs all read this."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any

Row = Mapping[str, Any]

CURRENT = "current"


class Kind(Enum):
    """What a column holds. The value is its name in the docs."""

    TEXT = "text"
    CODE = "code"  # text whose leading zeros matter
    SECTION = "section"  # the three kinds of names are matched across spellings
    STATION = "station"
    SCENARIO = "scenario"
    CHOICE = "choice"
    INTEGER = "whole number"
    NUMBER = "number"
    BOOLEAN = "yes or no"
    DATE = "date"
    MONTH = "month"  # a DATE, the month's first day
    TIMESTAMP = "date and time"  # the railway's local time, without a zone
    CLOCK = "time of day"  # stored as minutes from midnight; may pass 1440
    MESSAGE = "sentence"  # results only: English text, with its parts in <name>_parts

    @property
    def sql_type(self) -> str:
        return _SQL_TYPES.get(self, "VARCHAR")


_SQL_TYPES = {
    Kind.INTEGER: "BIGINT",
    Kind.NUMBER: "DOUBLE",
    Kind.CLOCK: "DOUBLE",
    Kind.BOOLEAN: "BOOLEAN",
    Kind.DATE: "DATE",
    Kind.MONTH: "DATE",
    Kind.TIMESTAMP: "TIMESTAMP",
}


@dataclass(frozen=True)
class Default:
    """A norm that stands in for a blank cell, and is listed in the report when it does.

    With ``by``, ``value`` maps the values of those columns to the norm.
    """

    value: Any
    source: str
    by: tuple[str, ...] = ()

    def for_row(self, row: Row) -> Any:
        return self.value.get(tuple(row.get(name) for name in self.by)) if self.by else self.value


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    meaning: str
    unit: str = ""
    required: bool = False
    minimum: float | None = None
    above: float | None = None  # like minimum, but the bound itself is refused
    plausible_from: float | None = None  # like minimum, but spares files of the first edition
    maximum: float | None = None
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # value: its aliases
    blank_means: Any = None  # filled in on loading: a reading of the file, not an assumption
    default: Default | None = None
    aliases: tuple[str, ...] = ()  # other headers, in any language
    many: bool = False  # "A; B" in a cell gives one row for each
    open_ended: bool = False  # a station that may lie outside the row's section


SOURCE = Column(
    "source", Kind.TEXT, "Where the row's figures come from.", aliases=("источник", "manba")
)
ILLUSTRATIVE = Column(
    "illustrative",
    Kind.BOOLEAN,
    "Yes for made-up figures, which the report then marks as illustrative.",
    aliases=("условные данные", "shartli ma'lumot"),
)
SCENARIO = Column(
    "scenario",
    Kind.SCENARIO,
    "The scenario that the row belongs to.",
    blank_means=CURRENT,
    aliases=("сценарий", "ssenariy"),
)
VALID_FROM = Column(
    "valid_from",
    Kind.DATE,
    "The first day on which the row holds; blank is always.",
    aliases=("действует с", "дата начала действия", "amal qilish sanasi"),
)
SECTION = Column(
    "section",
    Kind.SECTION,
    "The section, between two technical stations.",
    required=True,
    aliases=("участок", "наименование участка", "uchastka", "line"),
)


@dataclass(frozen=True)
class InputTable:
    """A table that users bring. Every one also takes ``source`` and ``illustrative``.

    ``layered`` adds ``scenario`` and ``valid_from`` to the columns and the key. A row of another
    scenario, or with a date, inherits its blank cells, so it needs only its key.
    A run uses no row whose ``dated_by`` column lies after its month.
    """

    name: str
    meaning: str
    key: tuple[str, ...]
    own_columns: tuple[Column, ...]
    layered: bool = False
    dated_by: str | None = None
    aliases: tuple[str, ...] = ()  # other file or sheet names
    internal: bool = False  # filled by a feed reader, never typed by users
    bulk: bool = False  # may hold millions of rows, so calculations get it as a frame

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        layers = (SCENARIO, VALID_FROM) if self.layered else ()
        return (*self.own_columns, *layers, SOURCE, ILLUSTRATIVE)

    @cached_property
    def own_names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.own_columns)

    @cached_property
    def full_key(self) -> tuple[str, ...]:
        return (*self.key, "scenario", "valid_from") if self.layered else self.key

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def with_defaults(self, cells: Row) -> dict[str, Any]:
        filled = dict(cells)
        for column in self.own_columns:
            if column.default and filled.get(column.name) is None:
                filled[column.name] = column.default.for_row(filled)
        return filled

    @property
    def date_column(self) -> str | None:
        return "valid_from" if self.layered else self.dated_by


@dataclass(frozen=True)
class ResultTable:
    """A table that a run works out, either for each section or for the network."""

    name: str
    meaning: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]

    @cached_property
    def stored_columns(self) -> tuple[Column, ...]:
        """The columns, each sentence followed by the parts that let a report translate it."""
        stored: list[Column] = []
        for column in self.columns:
            stored.append(column)
            if column.kind is Kind.MESSAGE:
                meaning = f"The template and values of {column.name}, as JSON, for translation."
                stored.append(Column(f"{column.name}_parts", Kind.TEXT, meaning))
        return tuple(stored)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.stored_columns)

    @cached_property
    def field_names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @cached_property
    def sentences(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns if column.kind is Kind.MESSAGE)
