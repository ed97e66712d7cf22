"""Which column of a table a header names, and in what unit."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from pathlib import Path

from railcap_core.common.names import name_key, nearest
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.titles import (
    TITLE_LANGUAGES,
    column_header,
    column_title,
    table_title,
)
from railcap_core.intake.units import unit_of, words_of
from railcap_core.model.settings import Settings
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import Column, InputTable, Kind
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow

# Columns that a sheet may have, and that are folded into the table's own.
YEAR = replace(ForecastRow.TABLE.by_name["year"], required=False)
UNIT = Column(
    "unit",
    Kind.TEXT,
    "The unit of the row's tonnage.",
    aliases=("units", "ед. изм.", "единица измерения", "o'lchov birligi"),
)
_FURTHER = {FreightStatRow.TABLE.name: (YEAR, UNIT), ForecastRow.TABLE.name: (UNIT,)}
_IGNORED = frozenset(
    map(
        name_key,
        (
            "#",
            "№",
            "n",
            "no",
            "№ п/п",
            "п/п",
            "t/r",
            "note",
            "notes",
            "comment",
            "примечание",
            "izoh",
        ),
    )
)
_LONGEST_HEADER = 120
_SLIP_LIKENESS = 0.8


@dataclass(frozen=True)
class Match:
    """``size`` is that of the header's unit in the column's own, where the header names one."""

    column: Column
    size: Decimal | None = None


class Vocabulary:
    """The headers of one table, with the further ones from railcap.toml."""

    def __init__(self, table: InputTable, aliases: Mapping[str, str]) -> None:
        self.table = table
        self.columns = {each.name: each for each in (*table.columns, *_FURTHER.get(table.name, ()))}
        self._known: dict[str, Match] = {}
        for column in self.columns.values():
            words = words_of(column.name)
            has_unit = (
                len(words) > 1 and (unit := unit_of(words[-1:])) and unit.size_in(column) == 1
            )
            self._known["".join(words)] = Match(column, Decimal(1) if has_unit else None)
            for spelling in (*column.aliases, *([" ".join(words[:-1])] if has_unit else [])):
                self._known.setdefault("".join(words_of(spelling)), Match(column))
        self._own: dict[str, str] = {}  # titles are learnt without the user's aliases
        self.names: tuple[str, ...] = (table.name, *table.aliases)
        for language in () if is_first_edition() else TITLE_LANGUAGES:
            self._learn_titles(language)
        self._own = {"".join(words_of(written)): meant for written, meant in aliases.items()}
        self._seen: dict[str, Match | None] = {}

    def match(self, header: str) -> Match | None:
        """
        >>> found = Vocabulary(FreightStatRow.TABLE, {}).match("Перевезено, тыс. т")
        >>> found.column.name, int(found.size)
        ('net_t', 1000)
        """
        if header not in self._seen:
            words = words_of(header) if len(header) <= _LONGEST_HEADER else []
            self._seen[header] = self._match(words)
        return self._seen[header]

    def slip_for(self, header: str, absent: list[Column]) -> Column | None:
        """The absent column that an unknown header was probably meant for."""
        spellings = {
            key: found.column for key, found in self._known.items() if found.column in absent
        }
        key, words = "".join(words_of(header)), words_of(header)
        if close := nearest(key, spellings, _SLIP_LIKENESS):
            return spellings[close]
        # A quantity's name with a unit that is not known, or not of its kind.
        stem = spellings.get("".join(words[:-1]))
        return stem if stem and stem.unit else None

    def _learn_titles(self, language: str) -> None:
        self.names += (table_title(self.table.name, language),)
        for column in self.columns.values():
            title = column_title(self.table.name, column.name, language)
            self._known.setdefault("".join(words_of(title)), Match(column))
            header = column_header(self.table.name, column, language)
            if not self._match(words := words_of(header)):  # a unit that has no multiples
                self._known["".join(words)] = Match(column, Decimal(1))

    def _match(self, words: list[str]) -> Match | None:
        for cut in range(len(words), max(0, len(words) - 5), -1):
            found = self._named("".join(words[:cut]))
            if found and cut == len(words):
                return (
                    found if found.size else Match(found.column, _size_at_end(words, found.column))
                )
            unit = unit_of(words[cut:])
            if found and unit and (size := unit.size_in(found.column)):
                return Match(found.column, size)
        # "Тыс. т" with nothing before it can only be the tonnage.
        unit, tonnage = unit_of(words), self.columns.get("net_t")
        if unit and unit.name and tonnage and (size := unit.size_in(tonnage)):
            return Match(tonnage, size)
        return None

    def _named(self, key: str) -> Match | None:
        column = self.columns.get(self._own.get(key, ""))
        return Match(column) if column else self._known.get(key)


def _size_at_end(words: list[str], column: Column) -> Decimal | None:
    """An alias says what a header is, but a unit at its end still counts."""
    units = (unit_of(words[-count:]) for count in (2, 1) if count < len(words))
    return next((unit.size_in(column) for unit in units if unit), None)


class Vocabularies:
    def __init__(self, aliases: Mapping[str, str]) -> None:
        self._aliases = aliases

    @cached_property
    def by_table(self) -> dict[str, Vocabulary]:
        tables = [table for table in INPUT_TABLES.values() if not table.internal]
        tables = list(_first_tables()) if is_first_edition() else tables
        return {table.name: Vocabulary(table, self._aliases) for table in tables}

    def is_header(self, text: str) -> bool:
        if not any(c.isalpha() for c in text):
            return False
        return any(each.match(text) for each in self.by_table.values())

    def named_by(self, name: str | None) -> Vocabulary | None:
        """The table whose name a file's or sheet's starts with; of several, the longest."""
        key = name_key(name or "")
        fitting = [
            (len(start), table)
            for table, each in self.by_table.items()
            for start in map(name_key, each.names)
            if key.startswith(start)
        ]
        return self.by_table[max(fitting)[1]] if fitting else None


def _first_tables() -> Iterator[InputTable]:
    """The tables, columns and spellings that the first edition knew. It passed over any other."""
    known = json.loads(Path(__file__).with_name("first_edition_headers.json").read_bytes())
    for name, then in known.items():
        table = INPUT_TABLES[name]
        columns = tuple(
            replace(table.by_name[column], aliases=tuple(aliases))
            for column, aliases in then["columns"].items()
        )
        yield replace(table, aliases=tuple(then["aliases"]), own_columns=columns)


def vocabularies_of(settings: Settings) -> Vocabularies:
    return _vocabularies(tuple(settings.aliases.headers.items()), is_first_edition())


@lru_cache(maxsize=4)
def _vocabularies(aliases: tuple[tuple[str, str], ...], _is_first_edition: bool) -> Vocabularies:
    return Vocabularies(dict(aliases))


def is_ignored(header: str) -> bool:
    """Row numbers and remarks, which need no warning."""
    return name_key(header) in _IGNORED or header.startswith("Unnamed: ")
