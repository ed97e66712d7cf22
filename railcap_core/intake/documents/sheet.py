"""What the readers of one sheet share: its numbers, and what they have taken and left."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import prod

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.documents.entries import Entry, TableRow
from railcap_core.intake.documents.places import has_dash, section_in
from railcap_core.intake.documents.terms import MULTIPLES, Terms
from railcap_core.intake.grid import EXACT
from railcap_core.intake.numbers import read_number
from railcap_core.intake.remedies import ambiguous_mark

# 05.2025 is a month, and proves no decimal point.
_MONTH = re.compile(r"(0?[1-9]|1[0-2])\.(19|20)\d\d")


class UnclearError(Exception):
    """The sheet cannot be read without a guess."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem


@dataclass
class Tidy:
    """Rows for an input table. A cell is the user's text, or a number that was worked out."""

    rows: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    headers: dict[str, list[str]] = field(default_factory=dict)  # the user's, for each column

    def header_of(self, column: str) -> str:
        own = self.headers[column]
        return " / ".join(own) if len(own) <= 4 else f"{own[0]} … {own[-1]}"


class Sheet:
    def __init__(
        self, file: str, name: str | None, terms: Terms, cells: Iterable[str], decimal: str | None
    ) -> None:
        self.file, self.name, self.terms = file, name, terms
        self.tidy: dict[str, Tidy] = {}
        self.words: list[Message] = []
        self.warnings: list[Problem] = []
        self.taken: set[tuple[int, int]] = set()
        typed = (text.strip() for text in cells if EXACT not in text)
        readings = (read_number(text)[0] for text in typed if not _MONTH.fullmatch(text))
        proven = {mark for each in readings if len(each) == 1 for mark in each}
        self._mark = proven.pop() if len(proven) == 1 else decimal

    def add(self, table: str, row: int, entries: Sequence[Entry] = (), **cells: object) -> None:
        tidy = self.tidy.setdefault(table, Tidy())
        written = {
            name: f"{cell:f}{EXACT}" if isinstance(cell, Decimal) else str(cell)
            for name, cell in cells.items()
            if cell is not None
        }
        tidy.rows.append((row, written))
        self.take(*entries)

    def take(self, *entries: Entry) -> None:
        self.taken.update((each.row.line.number, each.column) for each in entries)

    def name_column(self, table: str, column: str, entry: Entry) -> None:
        headers = self.tidy.setdefault(table, Tidy()).headers.setdefault(column, [])
        if (header := entry.header or column) not in headers:
            headers.append(header)

    def note(self, message: Message) -> None:
        """Notes what a word was taken to mean."""
        if message not in self.words:
            self.words.append(message)

    def warn(self, entry: Entry, message: Message) -> None:
        if all(each.message != message for each in self.warnings):
            self.warnings.append(Problem(self._place(entry), message, "warning"))

    def unclear(self, entry: Entry, message: Message) -> UnclearError:
        return UnclearError(Problem(self._place(entry), message, value=entry.text[:100]))

    def conflict(self, entry: Entry, other: Entry) -> UnclearError:
        return self.unclear(
            entry,
            Message(
                'This figure and the one in row {row}, column "{other}" are for the same thing, '
                "but differ.",
                row=str(other.row.line.number),
                other=other.header,
            ),
        )

    def number(self, entry: Entry) -> Decimal:
        readings, unit = read_number(entry.text.rstrip("*"))
        values = (
            {readings["."]}
            if EXACT in entry.written and "." in readings
            else set(readings.values())
        )
        if not values or (unit and unit.multiple != 1):
            raise self.unclear(entry, Message('"{value}" is not a number.', value=entry.text[:100]))
        if len(values) > 1 and self._mark is None:
            raise self.unclear(entry, ambiguous_mark(entry.text))
        return values.pop() if len(values) == 1 else readings[str(self._mark)]

    def multiple(self, entry: Entry, *units: str) -> Decimal:
        """The nearest text that names a multiple, or one of these units alone, decides."""
        levels = entry.levels
        for level in levels:
            sizes = {
                prod(MULTIPLES[term] for term in {*each.terms} & MULTIPLES.keys())
                for each in level
                if each.has(*MULTIPLES)
            }
            # In a title, "10 млн т" may as well be an amount as a unit.
            is_amount = level is not levels[0] and any(
                each.has("counted_in") and not each.has("unit") and len(each.text) > 20
                for each in level
            )
            if (
                len(sizes) > 1
                or is_amount
                or any(
                    len({*each.terms} & {"thousand", "million", "billion"}) > 1 for each in level
                )
            ):
                raise self.unclear(
                    entry,
                    Message("The title names several units. Put the right one in this header."),
                )
            if sizes:
                size = Decimal(sizes.pop())
                self.note(Message("The figures are multiplied by {size:,.0f}.", size=float(size)))
                return size
            if any(each.has(*units) for each in level):
                break
        return Decimal(1)

    def section_of(self, entry: Entry, *, in_labels: bool = True) -> str:
        """From the row's label, the column's header, a band, a title or the sheet's name.

        ``in_labels`` is false where a row's "A – B" is a stretch.
        """
        row = entry.row
        if in_labels and (labelled := row.label("section")):
            is_worded = self.terms.of(labelled).terms[:1] == ("section",)
            return (is_worded and section_in(labelled, self.terms)) or labelled
        own = [
            each.text
            for each in entry.own
            if each.has("section") or (in_labels and each.unknown and not each.has("even", "odd"))
        ]
        if found := self._first_section(
            [
                *own,
                *(
                    band.text
                    for band in row.bands
                    if not band.has("even", "odd") and (band.has("section") or has_dash(band.text))
                ),
            ]
        ):
            return found
        if found := self.titled_section(entry):
            self.note(Message("The section is {section}, by the title.", section=found))
            return found
        raise self.unclear(
            entry,
            Message(
                "Neither the table nor its title names the section. Add a column for it, or write "
                "it in the title."
            ),
        )

    def titled_section(self, entry: Entry) -> str | None:
        for level in entry.titles:
            texts = sorted(
                (each for each in level if not each.has("signature")),
                key=lambda each: (not each.has("section"), each.has("even", "odd")),
            )
            if found := self._first_section([each.text for each in texts]):
                return found
        return None

    def _first_section(self, texts: Iterable[str]) -> str | None:
        return next(filter(None, (section_in(text, self.terms) for text in texts)), None)

    def _place(self, entry: Entry) -> Place:
        return Place(self.file, self.name, entry.row.line.number, entry.header or None)


def layers(row: TableRow) -> dict[str, str | None]:
    """The cells that any row of a layered table may have."""
    return {"scenario": row.label("scenario")}
