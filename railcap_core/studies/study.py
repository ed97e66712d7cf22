"""The working state of one section's calculations: inputs, lines, and the results so far."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.build_line import build_line
from railcap_core.model.inputs import Resolved, SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables import RESULT_TABLES
from railcap_core.model.tables.spec import CURRENT, Row

Results = dict[str, list[Row]]


def item_name(*key: object) -> str:
    """How inputs_used names a row."""
    return " → ".join(str(part) for part in key if part is not None)


class Study:
    """Each topic's ``calculate(study)`` reads ``inputs`` and ``lines`` and adds result rows."""

    def __init__(self, inputs: SectionInputs, unusable: Mapping[str, Message] = {}) -> None:
        self.inputs = inputs
        self._unusable = unusable  # scenarios whose trains cannot run, with the reason
        self.results: Results = {name: [] for name in RESULT_TABLES}
        self._seen: set[tuple[object, ...]] = set()
        self._lines: dict[str, Line] | None = None

    @property
    def lines(self) -> dict[str, Line]:
        """The line of each scenario that has one. ``current`` comes first."""
        if self._lines is None:
            self._lines = {}
            for scenario in self.inputs.scenarios:
                with self.noting_missing("line", scenario):
                    self._lines[scenario] = self._line(scenario)
        return self._lines

    def current_line(self) -> Line:
        """Today's line; raises MissingInputError, with the cause, where there is none."""
        return self.lines.get(CURRENT) or self._line(CURRENT)

    def add(self, table: str, /, **cells: Any) -> None:
        """Adds a result row. Columns left out are NULL."""
        row = dict.fromkeys(RESULT_TABLES[table].names)
        width = len(row)
        for name, value in cells.items():
            if isinstance(value, Message):
                row[name], row[f"{name}_parts"] = str(value), value.to_json()
            else:
                row[name] = value
        if len(row) != width:
            raise KeyError(f"{table} has no column {list(row)[width]}")
        self.results[table].append(row)

    def warn(self, topic: str, message: Message, scenario: str | None = None) -> None:
        self._note(topic, scenario, "warning", message)

    @contextmanager
    def noting_missing(self, topic: str, scenario: str | None = None) -> Iterator[None]:
        """Turns a missing input into a note, so that the other results go on."""
        try:
            yield
        except MissingInputError as missing:
            self._note(topic, scenario, "missing", missing.message)

    def record_used(self, row: Resolved, scenario: str | None = None) -> None:
        """Lists a row's values in inputs_used, each with its file and row or its default."""
        table = row.table
        item = item_name(*(row[name] for name in table.key if name != "section"))
        if not self._is_new("inputs_used", scenario, table.name, item):
            return
        for name, value in row.values.items():
            if value is None or name in table.key:
                continue
            origin = row.origins.get(name, {})
            default = None if origin else table.by_name[name].default
            is_text = isinstance(value, str | bool | date)
            self.add(
                "inputs_used",
                scenario=scenario,
                input_table=table.name,
                item=item,
                input_column=name,
                number=None if is_text else float(value),
                text=str(value) if is_text else None,
                source_file=origin.get("source_file"),
                source_sheet=origin.get("source_sheet"),
                source_row=origin.get("source_row"),
                default_source=default.source if default else None,
            )

    def _line(self, scenario: str) -> Line:
        if scenario in self._unusable:
            raise MissingInputError(self._unusable[scenario])
        return build_line(self.inputs, scenario)

    def _note(self, topic: str, scenario: str | None, severity: str, message: Message) -> None:
        if self._is_new("notes", topic, scenario, severity, str(message)):
            self.add("notes", topic=topic, scenario=scenario, severity=severity, message=message)

    def _is_new(self, *key: object) -> bool:
        new = key not in self._seen
        self._seen.add(key)
        return new
