"""Turns a person's account of a sheet's columns into a recipe."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.intake.headers import vocabularies_of
from railcap_core.intake.layout import Field, header_layout
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.recipes.header import Header, letter_of
from railcap_core.intake.recipes.saving import Correction
from railcap_core.model.settings.recipes import ColumnRecipe, Recipe
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.workflows.sheets import Sheet

# None is a column that is not read.
Meaning = ColumnRecipe | None


class Columns:
    """A sheet's columns, taken as those of one table beneath one header."""

    def __init__(self, sheet: Sheet, table: str, header_rows: Sequence[int] | None) -> None:
        self.sheet, self.table = sheet, INPUT_TABLES[table]
        try:
            self.header: Header = sheet.header_on(header_rows) if header_rows else sheet.header
        except UnreadableError as error:
            raise RailcapError(error.message) from None
        self.recipe = sheet.recipe if sheet.recipe.table == table else Recipe()
        vocabulary = vocabularies_of(sheet.settings).by_table[table]
        self._known = {e.index: e for e in header_layout(self.header.rows, [], vocabulary).fields}
        self._keys = {at: key for key in self.recipe.columns for at in self._found(key)}

    @property
    def choices(self) -> list[ColumnRecipe]:
        """The table's columns, the usual ways of running across, and what is in use."""
        names = self.table.by_name
        listed = [ColumnRecipe(column=[name]) for name in names]
        if "net_t" in names:
            across: list[list[str]] = [[name] for name in ("month", "year") if name in names]
            listed += [ColumnRecipe(column=["net_t"], header=each) for each in across]
        if "from_station" in names:
            listed.append(ColumnRecipe(column=["from_station", "to_station"]))
        if "minutes" in names and "from_station" in names:
            listed.append(ColumnRecipe(column=["minutes"], reverse=True))
        for each in self.meanings:
            listed += [each] if each and each not in listed else []
        return listed

    @property
    def meanings(self) -> list[Meaning]:
        """As the recipe or the header has them now."""
        ignored = {at for key in self.recipe.ignore for at in self._found(key)}
        return [None if at in ignored else self._meaning(at) for at in range(self.header.width)]

    @property
    def fixable(self) -> list[str]:
        """What is often the same for a whole sheet, and then stands only in its title."""
        usual = ("section", "forecast", "issued_on", "month", "year")
        names = [c.name for c in self.table.columns if c.required and c.name in usual]
        return list(dict.fromkeys([*names, *["year"] * ("month" in names), *self.recipe.fixed]))

    def correction(
        self, meanings: Sequence[Meaning], fixed: Mapping[str, str], unit: str
    ) -> Correction:
        """A header that is understood gets no entry, so it may move in next month's file."""
        named = {
            at: each for at, each in enumerate(meanings) if each and each != self._known_as(at)
        }
        # A recipe that names a column of the table takes it from nowhere else.
        taken = {name for each in named.values() for name in each.column}
        named |= {at: e for at, e in enumerate(meanings) if e and taken.intersection(e.column)}
        unread = [at for at, each in enumerate(meanings) if each is None]
        stated = {
            "table": self.table.name,
            "header_rows": [number for number, _ in self.header.rows],
            "unit": unit,
            "ignore": [self._key(at) for at in unread],
            "columns": {self._key(at): _written(named[at]) for at in sorted(named)},
            "fixed": {name: self._fixed(name, text) for name, text in fixed.items() if text},
        }
        recipe = {name: value for name, value in stated.items() if value}
        try:
            Recipe.model_validate(recipe)
        except ValidationError:
            raise RailcapError(
                Message("A value is both in a column and given for all rows. Leave only one.")
            ) from None
        sheet = self.sheet
        return Correction(sheet.file.name, sheet.grid.sheet, sheet.other_sheets, recipe)

    def _fixed(self, name: str, text: str) -> object:
        """An untouched number stays one, since as a text its point could be in doubt."""
        old = self.recipe.fixed.get(name)
        return old if isinstance(old, int | float) and str(old) == text else text

    def _meaning(self, at: int) -> Meaning:
        if at in self._keys:
            return self.recipe.columns[self._keys[at]]
        read = [each.column for each in self.sheet.meanings.get(at, ())]
        is_as_read = self.table.name == self.sheet.table and self.header == self.sheet.header
        if (
            at not in self._known
            and is_as_read
            and len(read) == 1
            and read[0] in self.table.by_name
        ):
            return ColumnRecipe(column=read)  # by the reader of documents, which a recipe replaces
        return self._known_as(at)

    def _known_as(self, at: int) -> Meaning:
        known: Field | None = self._known.get(at)
        return ColumnRecipe(column=[known.column.name], header=[*known.across]) if known else None

    def _found(self, key: str) -> list[int]:
        with suppress(UnreadableError):
            return self.header.find(key)
        return []

    def _key(self, at: int) -> str:
        """The user's own key, or the header, or else the letter."""
        keys = (self._keys.get(at, ""), self.header.label(at))
        return next((key for key in keys if key and self._found(key) == [at]), letter_of(at))


def _written(meaning: ColumnRecipe) -> Any:
    settings = meaning.model_dump(mode="json", exclude_defaults=True)
    if len(meaning.column) == 1:
        settings["column"] = meaning.column[0]
    return settings if len(settings) > 1 else settings["column"]
