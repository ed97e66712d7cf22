"""The steps of a derivation, and the published rows and inputs that they are read from."""

from __future__ import annotations

from dataclasses import dataclass, replace

from railcap_core.common.errors import MissingInputError, Place
from railcap_core.common.messages import Message, bracketed
from railcap_core.model.results import Results
from railcap_core.model.tables.infrastructure import SectionRow
from railcap_core.model.tables.notes import InputUsedRow, NoteRow
from railcap_core.model.tables.rows import AnyResultRow, InputRow, column_name
from railcap_core.studies.explain.naming import cell, default_origin, input_column, input_item


@dataclass(frozen=True)
class Step:
    """``text`` states a value and its formula. An input has a ``place`` or a ``default_source``."""

    text: Message
    value: float | None = None
    parts: tuple[Step, ...] = ()
    place: Place | None = None
    default_source: str | None = None

    @property
    def origin(self) -> Message | None:
        if self.place:
            return replace(self.place, column=None).as_message()
        return default_origin(self.default_source) if self.default_source else None


def step(text: Message, *parts: Step | None) -> Step:
    value = text.values.get("value")
    return Step(text, value if isinstance(value, int | float) else None, tuple(filter(None, parts)))


def known(figure: float | None) -> float:
    if figure is None:
        raise MissingInputError(Message("The line has no freight capacity to compare with."))
    return figure


class Published:
    """One scenario's results, and the inputs that they used."""

    def __init__(self, results: Results, scenario: str) -> None:
        self.results, self.scenario = results, scenario
        self._used = {
            (row.input_table, row.item, row.input_column): row
            for row in results.rows(InputUsedRow)
            if row.scenario in (None, scenario)
        }

    def rows(self, table: type[AnyResultRow]) -> list[AnyResultRow]:
        return self.results.rows(table, self.scenario if "scenario" in table.TABLE.key else None)

    def needed(self, table: type[AnyResultRow], topic: str) -> list[AnyResultRow]:
        """Raises MissingInputError, with the run's own reason, where there are no such rows."""
        if rows := self.rows(table):
            return rows
        reasons = (
            note.message
            for note in self.results.rows(NoteRow)
            if note.severity == "missing"
            and note.topic in ("line", topic)
            and note.scenario in (None, self.scenario)
        )
        raise MissingInputError(next(reasons, Message("The run has no such figure.")))

    def input(self, table: type[InputRow], item: str, column: object) -> Step | None:
        row = self._used.get((table.TABLE.name, item, column_name(column)))
        return _input_step(row) if row else None

    def inputs(
        self, table: type[InputRow], item: str | None = None, *, without: str | None = None
    ) -> list[Step]:
        """Those of a table or of one item. ``without`` leaves out items with that in their key."""
        return [
            _input_step(row)
            for (name, _, _), row in sorted(self._used.items())
            if name == table.TABLE.name
            and item in (None, row.item)
            and without not in row.item.split(" → ")
        ]

    def norm(self, column: object, number: float | None = None) -> Step | None:
        """``number`` is a stretch's own, since a default follows the stretch's tracks."""
        row = self._used.get((SectionRow.TABLE.name, "", column_name(column)))
        if row is None:
            return None
        return _input_step(row if number is None else replace(row, number=number))

    def value(self, column: object) -> float | str:
        """Of one of the section's norms."""
        row = self._used[SectionRow.TABLE.name, "", column_name(column)]
        return str(row.text) if row.number is None else row.number


def _input_step(row: InputUsedRow) -> Step:
    name = bracketed(input_column(row.input_table, row.input_column), input_item(row.item))
    text = Message("{name} = {value}", name=name, value=cell(row.input_column, str(row.text)))
    if row.number is not None:
        text = Message("{name} = {value:.10g}", name=name, value=row.number)
    place = replace(row.place, column=row.input_column) if row.place else None
    return Step(text, row.number, (), place, row.default_source)
