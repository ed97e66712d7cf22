"""Every input table and column has a title in each language, and the reader knows it."""

import re

import pytest

from railcap_core.intake.edition import FIRST_EDITION, reading_as
from railcap_core.intake.headers import Vocabularies
from railcap_core.intake.titles import TITLE_LANGUAGES, column_header
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.report.words.locale import Locale

KNOWN = Vocabularies({})


@pytest.mark.parametrize("language", TITLE_LANGUAGES)
def test_a_title_names_its_own_table(language):
    title = Locale(language).table_title
    assert [name for name in INPUT_TABLES if title(name) == name] == []
    assert {name: KNOWN.named_by(title(name)).table.name for name in KNOWN.by_table} == {
        name: name for name in KNOWN.by_table
    }
    assert max(len(title(name)) for name in KNOWN.by_table) <= 31  # Excel's limit for a sheet


@pytest.mark.parametrize("language", TITLE_LANGUAGES)
def test_a_title_names_its_own_column_in_its_own_unit(language):
    wrong = []
    for table, vocabulary in KNOWN.by_table.items():
        for name, column in vocabulary.columns.items():
            title = Locale(language).column_title(table, name)
            if title == name or (language == "ru") != bool(re.search("[а-яА-Я]", title)):
                wrong.append((table, name, "has no title"))
            for header in (title, column_header(table, column, language)):
                found = vocabulary.match(header)
                if not found or found.column != column or found.size not in (None, 1):
                    wrong.append((table, name, header))
    assert wrong == []


def test_files_of_the_first_edition_are_read_without_the_titles():
    assert KNOWN.by_table["stations"].match("Stansiya o‘qi, km").column.name == "km"
    with reading_as(FIRST_EDITION):
        assert Vocabularies({}).by_table["stations"].match("Stansiya o‘qi, km") is None
