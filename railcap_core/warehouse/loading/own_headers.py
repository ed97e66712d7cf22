"""Checks across files know a column by its id. The user knows it by its header."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from railcap_core.common.errors import Problem
from railcap_core.intake.edition import FIRST_EDITION
from railcap_core.intake.titles import column_title
from railcap_core.intake.understanding import Reading
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.readings import read_readings

# Which of the input workbook's two columns of minutes each is.
_TIMES = {"even_min": 0, "odd_min": -1}


def with_own_headers(
    con: Connection, problems: Sequence[Problem], files: Iterable[FileVersion], language: str
) -> list[Problem]:
    named = {each.place.file for each in problems if each.place.column}
    # The first edition's files get their readings after a load, so a replay would differ.
    readings = {
        file.name: read_readings(con, file.rows_of)
        for file in files
        if file.name in named and file.edition != FIRST_EDITION
    }

    def headed(problem: Problem) -> Problem:
        place = problem.place
        own = [each for each in readings.get(place.file, ()) if each.sheet == place.sheet]
        if not (own and place.column):
            return problem
        return replace(problem, place=replace(place, column=_header(place.column, own, language)))

    return list(map(headed, problems))


def _header(column: str, readings: Sequence[Reading], language: str) -> str:
    """A column that has no one header, such as tonnes by month, goes by its title."""
    read = [each for reading in readings for each in reading.columns]
    name = "minutes" if column in _TIMES else column
    headers = list(dict.fromkeys(each.header for each in read if each.column == name))
    if len(headers) == 1 or (headers and column in _TIMES):
        return headers[_TIMES.get(column, 0)]
    tables = [INPUT_TABLES[each.table] for each in readings if each.table in INPUT_TABLES]
    table = next((each for each in tables if name in each.by_name), None)
    if table is None or (read and all(each.header == each.column for each in read)):
        return name
    is_russian = any(re.search("[а-я]", each.header) for each in read)
    return column_title(table.name, name, "ru" if is_russian and language == "en" else language)
