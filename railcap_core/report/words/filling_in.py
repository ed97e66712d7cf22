"""What to fill in for a first report, and what is still missing."""

from collections.abc import Sequence

from railcap_core.common.messages import Message, joined
from railcap_core.intake.titles import table_title
from railcap_core.model.first_report import Gaps
from railcap_core.model.tables.spec import InputTable
from railcap_core.report.words.locale import Locale

_MOST_NAMES = 5
_INSTRUCTIONS = {
    "sections": Message(
        "One row for each section: its name, the number of main tracks, and the weight norms of "
        "even and odd trains."
    ),
    "stations": Message(
        "Every station and loop of each section, with its km. Even trains run up the km, unless "
        "the section's row names the station that they start from."
    ),
    "running_times": Message(
        'One row for each stretch, written "A – B" in the even direction. Give the minutes of '
        "even and odd freight trains, without starts and stops."
    ),
    "services": Message(
        "The pairs a day of passenger, suburban, pickup and other trains that take paths from "
        "freight trains. Without them, all paths count as free for freight."
    ),
    "freight_stats": Message(
        "Thousand net tonnes carried in each month, with one row for each section and year. Give "
        "12 months or more, and a row for each direction if you know them."
    ),
    "forecasts": Message(
        "Million net tonnes expected in a year, with one row for each year. Without a forecast, "
        "only today's traffic is judged."
    ),
}


def instruction(table: InputTable, locale: Locale) -> str:
    own = _INSTRUCTIONS.get(table.name)
    return locale.text(own) if own else locale.lookup(table.meaning)


def gaps_said(gaps: Gaps, language: str) -> Message | None:
    """A heading, and a line for each sheet. None where a first report lacks nothing.

    ``language`` is the workspace's, in which its workbook's sheets are named.
    """
    if not gaps.lacking:
        return None
    heading = Message("The report still lacks these inputs:")
    if gaps.is_empty:
        heading = Message(
            "No section is described yet. Fill in these sheets of the input workbook, or add your "
            "own files on the Files page or in the folder inbox:"
        )
    return joined("\n", [heading, *(_line(*each, language) for each in gaps.lacking.items())])


def _line(table: str, names: Sequence[str], language: str) -> Message:
    shown = [*names[:_MOST_NAMES], *["…"] * (len(names) > _MOST_NAMES)]
    return Message(
        "- {sheet}{names}. {instruction}",
        sheet=table_title(table, language),
        names=f" ({', '.join(shown)})" if names else "",
        instruction=_INSTRUCTIONS[table],
    )
