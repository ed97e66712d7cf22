"""What can go wrong, said so that a planner can act on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from railcap_core.common.messages import Message, joined


@dataclass(frozen=True)
class Place:
    """Where in the user's files something stands. Rows count from 1, as in a spreadsheet."""

    file: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None

    @staticmethod
    def of(row: Mapping[str, Any], column: str | None = None) -> Place:
        """The place of a stored input row."""
        return Place(row["source_file"], row["source_sheet"], row["source_row"], column)

    def as_message(self) -> Message:
        parts = [
            self.file,
            self.sheet and Message('sheet "{sheet}"', sheet=self.sheet),
            Message("row {row}", row=self.row) if self.row else None,
            self.column and Message('column "{column}"', column=self.column),
        ]
        return joined(", ", parts)

    def __str__(self) -> str:
        return str(self.as_message())


@dataclass(frozen=True)
class Problem:
    """An error refuses the file; a warning is stored and shown in the report."""

    place: Place
    message: Message
    severity: Literal["error", "warning"] = "error"
    value: str | None = None
    section: str | None = None

    @property
    def is_error(self) -> bool:
        return self.severity == "error"

    def as_message(self) -> Message:
        return joined(": ", [self.place.as_message(), self.message])

    def __str__(self) -> str:
        return str(self.as_message())


class RailcapError(Exception):
    """A fault that the user can mend. The command prints it and exits with 1."""

    def __init__(self, message: Message) -> None:
        self.message = message
        super().__init__(message)


class UsageError(RailcapError):
    """Wrong arguments. The command exits with 2."""


class NothingToCalculateError(RailcapError):
    """No file names a section by the month of a run."""


class NewerFormatError(RailcapError):
    """A later release of railcap wrote the workspace."""


class PassingError(RailcapError):
    """A disk or a cluster failed; trying again later may succeed."""


class WorkspaceBusyError(PassingError):
    """Another run holds the workspace."""


class RefusedInputError(RailcapError):
    """Files with errors. Nothing was stored."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        errors = (each.as_message() for each in self.problems if each.is_error)
        super().__init__(joined("\n", errors))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems,)


class MissingInputError(RailcapError):
    """A result lacks an input. The run notes which, and the other results go on."""
