"""Result tables that say what a run used, assumed and lacked."""

from typing import Annotated

from railcap_core.common.errors import Place
from railcap_core.common.messages import Message
from railcap_core.model.tables.rows import ResultRow, column, result_table

_SCENARIO = column("The scenario; blank where it holds for all.")


@result_table("notes", key=("topic", "scenario", "severity", "message"))
class NoteRow(ResultRow):
    """Inputs that a result lacked, and doubts about a result."""

    topic: Annotated[str, column("The result that the note is about.")]
    scenario: Annotated[str | None, _SCENARIO] = None
    severity: Annotated[str, column("missing (no result) or warning.")]
    message: Annotated[Message, column("What is missing or doubtful.")]


@result_table("inputs_used", key=("scenario", "input_table", "item", "input_column"))
class InputUsedRow(ResultRow):
    """Each value that the line, the year's traffic and the forecasts rest on, with its origin."""

    scenario: Annotated[str | None, _SCENARIO] = None
    input_table: Annotated[str, column("The input table.")]
    item: Annotated[str, column("The row's key without the section, joined by ' → '.")]
    input_column: Annotated[str, column("The input column.")]
    number: Annotated[float | None, column("The value, where it is a number.")] = None
    text: Annotated[str | None, column("The value, where it is not.")] = None
    source_file: Annotated[str | None, column("The file that gave it; blank for a default.")] = None
    source_sheet: Annotated[str | None, column("Its sheet.")] = None
    source_row: Annotated[int | None, column("Its row.")] = None
    default_source: Annotated[str | None, column("For a default, where that comes from.")] = None

    @property
    def place(self) -> Place | None:
        """None for a default."""
        return (
            Place(self.source_file, self.source_sheet, self.source_row)
            if self.source_file
            else None
        )


@result_table("sources", key=("input_table", "source_file", "source", "illustrative"))
class SourceRow(ResultRow):
    """The files that a section's results rest on."""

    input_table: Annotated[str, column("The input table.")]
    source_file: Annotated[str, column("The file.")]
    source: Annotated[str | None, column("What its rows give as their source.")] = None
    illustrative: Annotated[bool, column("Whether the rows are marked as made up.")]
    rows: Annotated[int, column("Rows used.")]


@result_table("scenario_titles", key=("scenario",))
class ScenarioTitleRow(ResultRow):
    """What reports call the scenarios that were given a title."""

    scenario: Annotated[str, column("The scenario.")]
    title: Annotated[str | None, column("Its title.")] = None
    title_ru: Annotated[str | None, column("Its title in Russian.")] = None
    title_uz: Annotated[str | None, column("Its title in Uzbek.")] = None


RESULTS = (
    ScenarioTitleRow,
    NoteRow,
    InputUsedRow,
    SourceRow,
)
