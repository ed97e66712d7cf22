"""What can go wrong, said so that a planner can act on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from railcap_core.common.messages import Message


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

    def parts(self) -> list[str | Message]:
        parts = [
            self.file,
            self.sheet and Message('sheet "{sheet}"', sheet=self.sheet),
            Message("row {row}", row=self.row) if self.row else None,
            self.column and Message('column "{column}"', column=self.column),
        ]
        return [part for part in parts if part]

    def __str__(self) -> str:
        return ", ".join(map(str, self.parts()))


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

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class RailcapError(Exception):
    """A fault that the user can mend. The command prints it and exits with 1.

    Give it a Message, so that ``Locale.error`` can say it in the user's language.
    """


class UsageError(RailcapError):
    """Wrong arguments. The command exits with 2."""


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
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems if problem.is_error)


class MissingInputError(RailcapError):
    """A result lacks an input. The run notes which, and the other results go on."""

    def __init__(self, message: Message) -> None:
        self.message = message
        super().__init__(message)
