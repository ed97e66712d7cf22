"""Input tables and columns in a sentence, under the titles that the user's workbook has."""

from collections.abc import Mapping
from typing import Any

from railcap_core.common.messages import INPUT_NAME
from railcap_core.intake.titles import column_header, column_title, table_title
from railcap_core.model.tables import INPUT_TABLES


def quoted(title: str, language: str) -> str:
    return f"“{title}”" if language == "en" else f"«{title}»"


def with_titles(
    template: str, values: Mapping[str, Any], language: str
) -> tuple[str, dict[str, Any]]:
    """Both with titles for ``{@table}``, ``{@table.column}``, ``{table}`` and its ``{column}``.

    ``{input_table}`` and ``{input_column}`` stand outside a sentence, so they take no quotes.

    >>> with_titles("{@sections.tracks} in {table}", {"table": "sections"}, "en")
    ('“Main tracks” in {table}', {'table': '“Sections”'})
    """

    def title(table: str, column: str | None = None) -> str:
        return column_title(table, column, language) if column else table_title(table, language)

    titled = dict(values)
    if (table := values.get("table")) in INPUT_TABLES:
        for name, column in (("table", None), ("column", values.get("column"))):
            if name == "table" or column in INPUT_TABLES[table].by_name:
                bare = title(table, column)
                titled[name] = bare if is_quoted(name, template) else quoted(bare, language)
    if (table := values.get("input_table")) in INPUT_TABLES:
        titled["input_table"] = title(table)
        if known := INPUT_TABLES[table].by_name.get(values.get("input_column", "")):
            titled["input_column"] = column_header(table, known, language)
    template = INPUT_NAME.sub(lambda name: quoted(title(*name.groups()), language), template)
    return template, titled


def is_quoted(placeholder: str, template: str) -> bool:
    return any(f"{mark}{{{placeholder}}}" in template for mark in '"“«')
