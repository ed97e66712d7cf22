"""Completes a list of any length, whose title gives its section or station.

Such a list is then read as a plain table, so it can be as long as any.
"""

from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from railcap_core.common.messages import Message
from railcap_core.intake.documents.places import section_in, station_in
from railcap_core.intake.documents.terms import Said, Terms, terms_of
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.headers import Vocabulary
from railcap_core.intake.layout import Layout, find_layout
from railcap_core.model.settings import Settings
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import InputTable

_WAGONS = "wagon_flows"
# A header of a list of wagons is the first column here whose terms it has all of.
_WAGON_COLUMNS = (
    ("gross_t", {"gross"}),
    ("destination", {"to"}),
    ("departed_at", {"departure"}),
    ("arrived_at", {"arrival"}),
    ("wagon", {"wagon", "number"}),
    ("wagons", {"wagon", "count"}),
    ("station", {"station"}),
)


@dataclass(frozen=True)
class TitledList:
    """``layout`` is for a table without the columns that ``fixed`` gives."""

    layout: Layout
    fixed: dict[str, str]
    words: list[Message]


def titled_list(
    name: str, grid: Grid, guess: Layout | None, aliases: dict[str, str], terms: Terms
) -> TitledList | None:
    rows = (cells for _, cells in grid.head if len({*cells} - {""}) > 2)
    said = [terms.of(clean(cell)) for cells in rows for cell in cells if len(cell) < 60]
    headers = {each.text: column for each in said if (column := _wagon_column(each))}
    tried = [(guess.vocabulary.table.name, aliases)] if guess else []
    if {"destination", "arrived_at"} <= {*headers.values()}:
        tried.append((_WAGONS, headers | aliases))
    found = (_completed(name, grid, INPUT_TABLES[table], own, terms) for table, own in tried)
    return max(filter(None, found), key=lambda each: len(each.layout.fields), default=None)


def names_arrival(header: str) -> bool:
    return _wagon_column(terms_of(Settings()).of(header)) == "arrived_at"


def _wagon_column(header: Said) -> str | None:
    if header.has("from", "trains") and not header.has("date", "time"):
        return None
    return next((name for name, terms in _WAGON_COLUMNS if terms <= {*header.terms}), None)


def _completed(
    name: str, grid: Grid, table: InputTable, aliases: dict[str, str], terms: Terms
) -> TitledList | None:
    layout = find_layout(grid.head, Vocabulary(table, aliases))
    if layout is None or len(layout.fields) < 2 or not {*layout.missing} <= {"section", "station"}:
        return None
    texts = [*layout.titles, grid.sheet or "", PurePosixPath(name).stem]
    texts = [text for text in texts if not terms.of(text).has("signature")]
    fixed, words = {}, []
    for column in layout.missing:
        named = (
            section_in(text, terms) if column == "section" else station_in(text) for text in texts
        )
        if not (value := next(filter(None, named), None)):
            return None
        fixed[column] = value
        words.append(
            Message(
                "{column} is {value}, by the title.", table=table.name, column=column, value=value
            )
        )
    rest = replace(
        table,
        own_columns=tuple(each for each in table.own_columns if each.name not in fixed),
        key=tuple(each for each in table.key if each not in fixed),
    )
    return TitledList(replace(layout, vocabulary=Vocabulary(rest, aliases)), fixed, words)
