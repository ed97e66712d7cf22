"""A recipe: the user's own account of a sheet's layout."""

from datetime import date
from typing import Annotated, Any, Self, TypeVar

from pydantic import BeforeValidator, Field, NonNegativeInt, PositiveInt, model_validator

from railcap_core.common.choosing import with_hint
from railcap_core.common.messages import Message
from railcap_core.common.names import nearest
from railcap_core.model.settings.base import Group
from railcap_core.model.tables import INPUT_TABLES

T = TypeVar("T")


def listed(value: object) -> object:
    return value if isinstance(value, list) else [value]


OneOrMore = Annotated[list[T], BeforeValidator(listed)]
Fixed = dict[str, str | bool | int | float | date]


class ColumnRecipe(Group):
    """Two names in ``column`` split a cell such as "A - B". ``header`` names the columns that the
    last header rows fill, and ``reverse`` swaps the row's stations."""

    column: OneOrMore[str] = Field(min_length=1, max_length=2)
    unit: str | None = None
    header: OneOrMore[str] = Field(default_factory=list)
    fixed: Fixed = Field(default_factory=dict)
    reverse: bool = False

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, value: Any) -> Any:
        return {"column": value} if isinstance(value, str | list) else value


class Recipe(Group):
    """``columns`` and ``ignore`` go by a header, a letter or a range of letters. With a ``sheet``
    and no ``table``, that sheet is read as if the file had no recipe."""

    table: str | None = None
    sheet: str | None = None
    header_rows: OneOrMore[NonNegativeInt] | None = None
    last_row: PositiveInt | None = None
    skip_rows: OneOrMore[PositiveInt] = Field(default_factory=list)
    columns: dict[str, ColumnRecipe] = Field(default_factory=dict)
    ignore: OneOrMore[str] = Field(default_factory=list)
    fill_down: OneOrMore[str] = Field(default_factory=list)
    fixed: Fixed = Field(default_factory=dict)
    unit: str | None = None

    @model_validator(mode="after")
    def _fits_its_table(self) -> Self:
        if self.table is None:
            if given := sorted(self.model_fields_set & Recipe.model_fields.keys() - {"sheet"}):
                raise ValueError(
                    Message(
                        '"{name}" needs a table, such as table = "freight_stats"', name=given[0]
                    )
                )
            return self
        tables = [name for name, each in INPUT_TABLES.items() if not each.internal]
        _require(self.table, tables, Message('there is no input table "{name}".'))
        known = list(INPUT_TABLES[self.table].by_name)
        known += [name for name in ("year", "unit") if "net_t" in known and name not in known]
        names = [*self.fixed, *self.fill_down]
        for each in self.columns.values():
            names += [*each.column, *each.header, *each.fixed]
            if twice := self.fixed.keys() & {*each.column, *each.header}:
                raise ValueError(
                    Message('"{name}" is both fixed and taken from the sheet', name=min(twice))
                )
            if each.reverse and "from_station" not in known:
                raise ValueError(
                    Message(
                        "{table} has no from_station and to_station to reverse", table=self.table
                    )
                )
        for name in names:
            _require(name, known, Message('{table} has no column "{name}".', table=self.table))
        return self


def _require(name: str, known: list[str], fault: Message) -> None:
    if name not in known:
        listed = Message("There are: {names}.", names=", ".join(known))
        raise ValueError(with_hint(fault.filled(name=name), nearest(name, known), listed))
