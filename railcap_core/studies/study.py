"""The working state of one section's calculations: inputs, lines, and the results so far."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import cached_property

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.months import add_months
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.results import Results
from railcap_core.model.tables.notes import InputUsedRow, NoteRow
from railcap_core.model.tables.rows import InputRow, ResultRow, column_name
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traffic import ForecastRow
from railcap_core.studies.capacity.cutting import within_haulage
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.traffic import Demand, demands
from railcap_core.studies.demand.present import PresentTraffic, present_traffic
from railcap_core.studies.demand.routed import present_from_flows, with_routed
from railcap_core.studies.lines import stated_line


def item_name(*key: object) -> str:
    """How inputs_used names a row."""
    return " → ".join(str(part) for part in key if part is not None)


class Study:
    """Each topic's ``calculate(study)`` reads ``inputs`` and ``lines`` and adds result rows."""

    def __init__(self, inputs: SectionInputs, unusable: Mapping[str, Message] = {}) -> None:
        self.inputs = inputs
        self._unusable = unusable  # scenarios whose trains cannot run, with the reason
        self.results = Results()
        self._seen: set[tuple[object, ...]] = set()
        self._lines: dict[str, Line] | None = None

    @property
    def lines(self) -> dict[str, Line]:
        """The line of each scenario that has one, as stated. ``current`` comes first."""
        if self._lines is None:
            self._lines = {}
            for scenario in self.inputs.scenarios:
                with self.noting_missing("line", scenario):
                    self._lines[scenario] = self._line(scenario)
        return self._lines

    @cached_property
    def resulting(self) -> dict[str, ResultingCapacity]:
        """Of each scenario that has a capacity. Its ``line`` has the trains that can run."""
        found = {}
        for scenario, line in self.lines.items():
            with self.noting_missing("capacity", scenario):
                found[scenario] = ResultingCapacity(line)
        return found

    @cached_property
    def present(self) -> PresentTraffic | None:
        return present_traffic(self.inputs) or present_from_flows(self.inputs)

    @cached_property
    def own_demands(self) -> list[Demand]:
        """Every year of every variant of every issue in the forecasts table."""
        return demands(self.inputs.rows(ForecastRow), self.present.flow if self.present else None)

    @cached_property
    def demands(self) -> list[Demand]:
        """Those, and the forecast flows that the network routes over the section."""
        today = self.present.flow if self.present else None
        return with_routed(self.own_demands, self.inputs, today)

    @cached_property
    def coming_demands(self) -> list[Demand]:
        """Those of the latest issues, for the years that have not ended."""
        first_year = add_months(self.inputs.month, 1).year
        return [each for each in self.demands if each.latest_issue and each.year >= first_year]

    def current_line(self) -> Line:
        """Today's line; raises MissingInputError, with the cause, where there is none."""
        return self.lines.get(CURRENT) or self._line(CURRENT)

    def running_line(self, stated: Line) -> Line:
        """With the trains that can run. Without a capacity, only haulage can be judged."""
        resulting = self.resulting.get(stated.scenario)
        return resulting.line if resulting else within_haulage(stated)

    def add(self, row: ResultRow) -> None:
        self.results.add(row)

    def warn(self, topic: str, message: Message, scenario: str | None = None) -> None:
        self._note(topic, scenario, "warning", message)

    @contextmanager
    def noting_missing(self, topic: str, scenario: str | None = None) -> Iterator[None]:
        """Turns a missing input into a note, so that the other results go on."""
        try:
            yield
        except MissingInputError as missing:
            self._note(topic, scenario, "missing", missing.message)

    def record_used(
        self, row: InputRow, scenario: str | None = None, *, without: Collection[object] = ()
    ) -> None:
        """Lists a row's values in inputs_used, each with its file and row or its default.

        ``without`` has the columns that the calculation had no use for.
        """
        table = row.TABLE
        item = item_name(*(getattr(row, name) for name in table.key if name != "section"))
        if not self._is_new(InputUsedRow, scenario, table.name, item):
            return
        left_out = {*table.key, *map(column_name, without)}
        for column, value in row.cells():
            if value is None or column.name in left_out:
                continue
            default = column.default if row.is_default(column) else None
            written = None if default else row.provenance_of(column)
            is_text = isinstance(value, str | bool | date)
            self.add(
                InputUsedRow(
                    scenario=scenario,
                    input_table=table.name,
                    item=item,
                    input_column=column.name,
                    number=None if is_text else float(value),
                    text=str(value) if is_text else None,
                    source_file=written.file if written else None,
                    source_sheet=written.sheet if written else None,
                    source_row=written.row if written else None,
                    default_source=default.source if default else None,
                )
            )

    def _line(self, scenario: str) -> Line:
        if scenario in self._unusable:
            raise MissingInputError(self._unusable[scenario])
        return stated_line(self.inputs, scenario)

    def _note(self, topic: str, scenario: str | None, severity: str, message: Message) -> None:
        if self._is_new(NoteRow, topic, scenario, severity, str(message)):
            self.add(NoteRow(topic=topic, scenario=scenario, severity=severity, message=message))

    def _is_new(self, *key: object) -> bool:
        new = key not in self._seen
        self._seen.add(key)
        return new
