"""The titles of input tables and columns in each language, from data/vocabulary/titles.toml."""

import tomllib
from functools import cache

from railcap_core.common.resources import resource
from railcap_core.model.tables.spec import Column

TITLE_LANGUAGES = ("en", "ru", "uz")


@cache
def _titles() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(resource("data", "vocabulary", "titles.toml").read_text("utf-8"))


def _title(language: str, key: str, *groups: str) -> str | None:
    found = (_titles().get(group, {}).get(key) for group in groups)
    return next((each[TITLE_LANGUAGES.index(language)] for each in found if each), None)


def table_title(table: str, language: str) -> str:
    """
    >>> table_title("running_times", "ru")
    'Времена хода'
    """
    return _title(language, "table", table) or table


def column_title(table: str, column: str, language: str) -> str:
    """A feed's own fields have no title, and keep their names.

    >>> column_title("sections", "window_min", "uz")
    'Texnologik oyna'
    """
    return _title(language, column, table, "every_table") or column


def form_word(key: str, language: str) -> str:
    """A sheet name, a header or a unit of the input workbook that is no table's."""
    return _titles()["forms"][key][TITLE_LANGUAGES.index(language)]


def column_header(table: str, column: Column, language: str) -> str:
    """The title with the column's unit, as it stands over the figures."""
    title = column_title(table, column.name, language)
    unit = _title(language, column.unit, "units") or column.unit
    return f"{title}, {unit}" if unit else title
