"""Words the figures of an earlier release's run that this release gives otherwise."""

from collections import defaultdict
from collections.abc import Iterable

from railcap_core.common.messages import Message, bracketed, with_ids
from railcap_core.model.tables import ALL_RESULT_TABLES
from railcap_core.model.tables.notes import InputUsedRow, NoteRow
from railcap_core.studies.explain.differences import Difference
from railcap_core.warehouse.results import owner_name


def corrections(found: Iterable[tuple[str, Difference]]) -> list[Message]:
    """One for each column, with its first case, so that a long list hides no figure."""
    columns: dict[tuple[str, str], list[tuple[str, Difference]]] = defaultdict(list)
    for section, each in found:
        if _is_figure(each):
            columns[each.table, each.column].append((section, each))
    in_order = sorted(columns, key=lambda key: list(ALL_RESULT_TABLES).index(key[0]))
    return [_correction(*columns[key][0], len(columns[key]) - 1) for key in in_order]


def _is_figure(found: Difference) -> bool:
    """A release may reword its notes, and list more of the inputs."""
    if found.column.endswith("_parts") and found.before == with_ids(str(found.after)):
        return False
    if found.table == InputUsedRow.TABLE.name:
        return found.before is not None and found.after is not None
    return found.table != NoteRow.TABLE.name


def _correction(section: str, found: Difference, others: int) -> Message:
    text = Message(
        "{section}: {figure} was published as {stored}, and this release gives {again}.",
        section=owner_name(section),
        figure=bracketed(found.figure, found.row_name),
        stored=_shown(found.before, found.after),
        again=_shown(found.after, found.before),
    )
    if not others:
        return text
    return Message("{first} Other rows that differ in it: {count}.", first=text, count=others)


def _shown(value: object, other: object) -> str | Message:
    """To six digits, unless the two then look alike."""
    if isinstance(value, float) and not (isinstance(other, float) and f"{value:g}" == f"{other:g}"):
        return Message("{value:g}", value=value)
    return "–" if value is None else str(value)
