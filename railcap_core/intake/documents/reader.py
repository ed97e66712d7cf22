"""Reads a sheet as a document, and says what it took, what its words meant and what it left."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.documents import (
    forecasts,
    measures,
    passports,
    running_times,
    services,
    stations,
    statistics,
)
from railcap_core.intake.documents.entries import Table
from railcap_core.intake.documents.regions import find_regions
from railcap_core.intake.documents.sheet import Sheet, Tidy, UnclearError
from railcap_core.intake.documents.tables import table_of
from railcap_core.intake.documents.terms import Terms
from railcap_core.intake.documents.tonnage import WRONG_KIND
from railcap_core.intake.grid import Record

# Stations come after running times, which tell them that a sheet is about stretches.
_READERS = (statistics, forecasts, running_times, stations, services, passports, measures)
TABLES = (
    "freight_stats",
    "forecasts",
    "running_times",
    "stations",
    "services",
    "sections",
    "measures",
)
# Columns with these words are left out on purpose. Any other that is left gets a warning.
_NOT_NEEDED = (
    "plan", "expected", "last_year", "derived", "total", "both", "year", "quarter", "months",
    "cumulative", "per_day", "of_which", "actual", "gross", "tonne_km", "other_quantity",
    "freight", "goods", "distance", "length", "increment",
)  # fmt: skip


@dataclass(frozen=True)
class Document:
    tables: dict[str, Tidy]
    words: list[Message]
    left_out: list[Message]
    problems: list[Problem]


def read_document(
    file: str, name: str | None, records: Sequence[Record], terms: Terms, decimal: str | None
) -> Document | None:
    """None where the sheet holds nothing that is known."""
    regions = find_regions(records, terms)
    sheet = Sheet(
        file,
        name,
        terms,
        (cell for region in regions for line in region.body for cell in line.written),
        decimal,
    )
    names = [[name or ""], [PurePosixPath(file).stem.replace("_", " ")]]
    first_titles = [" ".join(line.texts) for region in regions[:1] for line in region.titles]
    tables = [table_of(region, [first_titles, *names], terms) for region in regions]
    refusals = []
    for table in tables:
        for reader in _READERS:
            try:
                reader.take(sheet, table)
            except UnclearError as unclear:
                refusals.append(unclear.problem)
                break
    taken = {name: tidy for name, tidy in sheet.tidy.items() if tidy.rows}
    if not (taken or refusals):
        return None
    left_out, warnings = _left_out(sheet, tables)
    problems = beside_tonnes(refusals, taken)
    return Document(
        taken,
        sheet.words,
        left_out,
        [
            *problems,
            *(() if any(each.is_error for each in problems) else (*sheet.warnings, *warnings)),
        ],
    )


def beside_tonnes(problems: Sequence[Problem], tables: Collection[str]) -> list[Problem]:
    """A plan or gross tonnes are only left out, where the file also gives the net tonnes."""
    has_tonnes = "freight_stats" in tables or "forecasts" in tables
    return [
        replace(each, severity="warning") if has_tonnes and is_other_kind(each) else each
        for each in problems
    ]


def is_other_kind(problem: Problem) -> bool:
    return problem.message in WRONG_KIND.values()


def _left_out(sheet: Sheet, tables: Sequence[Table]) -> tuple[list[Message], list[Problem]]:
    """The columns from which nothing was taken, and the rows of the others."""
    left_out, warnings = [], []
    for table in tables:
        taken = [
            each for each in table.entries if (each.row.line.number, each.column) in sheet.taken
        ]
        columns, rows = {each.column for each in taken}, {each.row.line.number for each in taken}
        seen = set()
        for entry in table.entries:
            number = entry.row.line.number
            if entry.column not in columns:
                message, place = (
                    Message('The column "{header}" is not read.', header=entry.header),
                    Place(sheet.file, sheet.name, None, entry.header or None),
                )
            elif number not in rows:
                label = ", ".join(
                    each.said.text for each in entry.row.labels if each.role != "number"
                )
                message, place = (
                    Message(
                        'Row {row}, "{label}", is not read.', row=str(number), label=label[:100]
                    ),
                    Place(sheet.file, sheet.name, number),
                )
            else:
                continue
            if message not in seen:
                seen.add(message)
                left_out.append(message)
                is_part = any(band.has("of_which") for band in entry.row.bands)
                if not (entry.has(*_NOT_NEEDED) or entry.row.is_total or is_part):
                    warnings.append(Problem(place, message, "warning"))
    return left_out, warnings
