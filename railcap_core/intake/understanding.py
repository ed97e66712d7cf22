"""How a file was understood, for a person to hold against what they meant."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from railcap_core.common.errors import Problem
from railcap_core.common.messages import Message
from railcap_core.model.tables.spec import InputTable

# Takes a table, the sheet, and rows with some of the table's columns and ``source_row``.
Sink = Callable[[InputTable, str | None, pl.DataFrame], None]


@dataclass(frozen=True)
class ColumnReading:
    """The user's header, the table's column that it became, and the unit of its cells."""

    header: str
    column: str
    unit: str = ""


@dataclass(frozen=True)
class Reading:
    """One table that was taken from one sheet.

    ``words`` says what titles, names and labels were taken to mean. A reader need not give
    ``totals``: they are counted from the rows that reach the sink.
    """

    sheet: str | None
    table: str
    columns: tuple[ColumnReading, ...] = ()
    words: tuple[Message, ...] = ()
    left_out: tuple[Message, ...] = ()
    totals: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """What a reader hands back, after it has given its rows to the sink. Outcomes add up."""

    problems: list[Problem] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(self.problems + other.problems, self.readings + other.readings)

    @property
    def errors(self) -> list[Problem]:
        return [each for each in self.problems if each.is_error]
