"""A table's values, each with all that its headers, labels, titles and notes say of it."""

from __future__ import annotations

from dataclasses import dataclass

from railcap_core.intake.documents.places import has_dash
from railcap_core.intake.documents.regions import SheetLine
from railcap_core.intake.documents.roles import NAMES
from railcap_core.intake.documents.terms import Said
from railcap_core.intake.layout import TOTAL

WAYS = ("even", "odd", "outward", "back")


@dataclass(frozen=True)
class Label:
    role: str
    said: Said
    indent: int = 0
    inherited: bool = False

    @property
    def is_total(self) -> bool:
        said = self.said
        if self.role == "remark":
            return False
        if TOTAL.fullmatch(said.text.rstrip(":")) or (
            said.terms == ("section",) and not said.unknown and self.role in NAMES
        ):
            return True
        opens = said.terms[:1] == ("total",) and not (self.role in NAMES and self._is_a_name)
        return opens or (said.terms[-1:] == ("total",) and said.has("section"))

    @property
    def _is_a_name(self) -> bool:
        """Unlike "total", words such as "all" and "общий" also begin the names of places."""
        said = self.said
        if TOTAL.match(said.text) or said.has("section"):
            return len(said.unknown) > 3
        return has_dash(said.text) or (bool(said.unknown) and self.role != "section")


@dataclass(frozen=True)
class TableRow:
    """``bands`` are the lone rows above it, which hold for the rows beneath them, nearest first."""

    line: SheetLine
    labels: tuple[Label, ...]
    bands: tuple[Said, ...]

    def label(self, *roles: str) -> str | None:
        return next(
            (each.said.text for role in roles for each in self.labels if each.role == role), None
        )

    @property
    def is_total(self) -> bool:
        return any(each.is_total for each in self.labels)


@dataclass(frozen=True)
class Entry:
    """``titles`` are the table's, the sheet's, the sheet's name, the file's and the notes.

    ``way`` is set where a cell holds a figure for each direction, of which this is one.
    """

    text: str
    written: str
    row: TableRow
    column: int
    headers: tuple[Said, ...]
    titles: tuple[tuple[Said, ...], ...]
    footnotes: tuple[Said, ...] = ()
    way: str | None = None

    @property
    def header(self) -> str:
        return ", ".join(each.text for each in self.headers)

    @property
    def own(self) -> tuple[Said, ...]:
        """What its headers and footnotes say, and those of its labels that are not names."""
        labels = (each.said for each in self.row.labels if each.role not in NAMES)
        return (*self.headers, *labels, *self.footnotes)

    @property
    def levels(self) -> tuple[tuple[Said, ...], ...]:
        return (self.own, *((band,) for band in self.row.bands), *self.titles)

    @property
    def direction(self) -> str | None:
        """One of WAYS. Where the nearest text names both, the entry is for both."""
        if self.way:
            return self.way
        for ways in (WAYS[:2], WAYS[2:]):
            if len(found := self.says(*ways, "both")) == 1 and found != ["both"]:
                return found[0]
        return None

    def has(self, *terms: str) -> bool:
        """Whether its own headers or labels say any of these."""
        return any(each.has(*terms) for each in self.own)

    def says(self, *terms: str) -> list[str]:
        """Those of the terms that stand nearest to it: a header overrules a title."""
        for level in self.levels:
            if found := [term for each in level for term in each.terms if term in terms]:
                return list(dict.fromkeys(found))
        return []


@dataclass(frozen=True)
class Table:
    """``roles`` are those of the columns of labels, by their positions."""

    rows: list[TableRow]
    entries: list[Entry]
    titles: tuple[tuple[Said, ...], ...]
    notes: tuple[Said, ...]
    roles: dict[int, str]

    def has_labels(self, *roles: str) -> bool:
        return not set(roles).isdisjoint(self.roles.values())
