"""Words for input columns and their values, taken from the tables' declarations."""

import re
from collections.abc import Iterator

from railcap_core.intake.choices import choice_word
from railcap_core.intake.forms import FIRST_TABLES, form_columns, user_tables
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.infrastructure import (
    LINE_TABLES,
)
from railcap_core.model.tables.notes import InputUsedRow
from railcap_core.model.tables.spec import Column
from railcap_core.report.words.labels import LABELS
from railcap_core.report.words.locale import SOURCE_LANGUAGE, Locale
from railcap_core.studies.explain.comparison import compared_names


def declared_texts() -> Iterator[str]:
    """What the translation catalogues need beside the literals in the source."""
    yield from compared_names()
    of_line = {each.TABLE.name for each in LINE_TABLES}
    for table in INPUT_TABLES.values():
        for column in table.own_columns:
            if column.default:
                yield column.default.source
            if column.default or (table.name in of_line and column.name not in table.key):
                yield _short_meaning(column)
    for table in user_tables():
        if table.name in FIRST_TABLES:
            columns = form_columns(table, SOURCE_LANGUAGE, every_column=True)
            yield from (each.column.meaning for each in columns if not each.note)
        else:
            yield table.meaning


def input_name(row: InputUsedRow, locale: Locale) -> str:
    """What the value of an inputs_used row is."""
    return locale.lookup(_short_meaning(_column(row)))


def input_item(row: InputUsedRow, locale: Locale) -> str:
    """Whose value it is: a stretch, a station or a class of train."""
    parts = [part for part in row.item.split(" → ") if part]
    if "train_class" in INPUT_TABLES[row.input_table].key and parts:
        kind = locale.label("train_class", parts.pop())
        return f"{' → '.join(parts)}, {kind}" if parts else kind
    return " → ".join(parts)


def input_value(row: InputUsedRow, locale: Locale) -> str:
    """The value with its unit."""
    column = _column(row)
    if row.number is not None:
        unit = column.unit.replace("pairs/day", "/day")  # "Train pairs: 1 a day"
        return f"{locale.number(row.number)}\xa0{locale.unit(unit)}".strip()
    if row.text in ("True", "False") and not column.choices:
        return locale.say("yes") if row.text == "True" else locale.say("no")
    if column.name in LABELS:
        return locale.label(column.name, str(row.text))
    return choice_word(column, str(row.text), locale.language)


def declared_order(row: InputUsedRow) -> tuple[str, str, int]:
    """Sorts inputs_used rows as their columns stand in the input tables."""
    columns = list(INPUT_TABLES[row.input_table].by_name)
    return row.input_table, row.item, columns.index(row.input_column)


def _column(row: InputUsedRow) -> Column:
    return INPUT_TABLES[row.input_table].by_name[row.input_column]


def _short_meaning(column: Column) -> str:
    """The meaning without its advice on filling the column in."""
    return re.split(r"[.;:](?: |$)", column.meaning)[0]
