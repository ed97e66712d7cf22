"""An error speaks of the user's own columns and words, and its advice works in the file."""

import re

import pytest

from railcap_core.common.errors import UsageError
from railcap_core.common.options import parse_moment, parse_number, parse_wagons
from railcap_core.common.workspace import Workspace
from railcap_core.intake.cells import CellReader
from railcap_core.intake.forms import form_columns, user_tables
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.tracking import words as tracking
from railcap_core.intake.units import words_of
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.report.words.locale import Locale
from railcap_core.workflows.check import check
from tests.web.site import office, workbook

RUSSIAN = Locale("ru")
TIMES = [e.header for e in form_columns(INPUT_TABLES["running_times"], "ru", every_column=False)]


def problems(folder, files):
    office(folder)
    for name, sheets in files.items():
        (folder / "inbox" / f"{name}.xlsx").write_bytes(workbook(**sheets))
    return check(Workspace(folder), skip_refused=True).problems


@pytest.mark.parametrize("language", ["ru", "uz"])
def test_the_listed_values_are_words_of_the_language_and_are_read(language):
    locale = Locale(language)
    for column in (each for table in user_tables() for each in table.columns if each.choices):
        reader = CellReader(column, None, {}, "UTC")
        with pytest.raises(UnreadableError) as refusal:
            reader.read("zzzz")
        listed = re.search(r": (.+?)\. [А-ЯK]", locale.error(refusal.value))[1].split(", ")
        assert [reader.read(word)[""] for word in listed] == list(column.choices)
        assert all(word.isdigit() for word in {*listed} & {*column.choices}), listed
    listed = locale.text(tracking.MEANING_WORDS).split(", ")
    assert tuple(tracking.meaning_of(word, {}) for word in listed) == tracking.MEANINGS
    for name, header in tracking.NEEDED_HEADERS.items():
        assert tracking.column_named(words_of(locale.text(header)))[0] == name


def test_a_problem_names_its_own_header_and_a_remedy_in_the_file(tmp_path):
    def statistics(header, month, tonnes):
        return {"Лист1": [["Участок", "Месяц", header], ["North", month, tonnes]]}

    def times(even, odd):
        return {"Времена хода": [TIMES, ["North", "Alpha – Beta", even, odd]]}

    services = [["Участок", "Категория поезда", "Пар поездов"], ["Norht", "пригородный", 2]]
    found = problems(
        tmp_path,
        {
            "выгрузка": statistics("Гр. 7-ф", "01.2023", 800000),
            "дата": {"Лист1": [["section", "month", "net_t"], ["North", "03/04/2025", 800000]]},
            "знак": statistics("Перевезено, тыс. т", "05.2025", "1,234"),
            "опечатка": {"Размеры движения": [*services, ["Northh", "сборный", 1]]},
            "слово": times(21, "двадцать"),
            "пусто": times(None, 23),
        },
    )
    told = {each.place.file[:-5]: each for each in found}
    assert {name: each.place.column for name, each in told.items()} == {
        "выгрузка": "Гр. 7-ф",
        "дата": "month",
        "знак": "Перевезено, тыс. т",
        "опечатка": "Участок",
        "слово": TIMES[3],
        "пусто": TIMES[2],
    }
    assert RUSSIAN.text(told["выгрузка"].message).startswith("Заголовок не распознан")
    assert "03.04.2025 или 04.03.2025" in RUSSIAN.text(told["дата"].message)
    assert "1234 или 1,2340" in RUSSIAN.text(told["знак"].message)


def test_a_doubt_across_files_names_the_column_of_its_direction(tmp_path):
    (office(tmp_path) / "inbox" / "running_times.csv").unlink()
    rows = [TIMES, ["North", "Alpha – Beta", 21, 2], ["North", "Beta – Gamma", 29, 27]]
    (tmp_path / "inbox" / "a.xlsx").write_bytes(workbook(**{"Времена хода": rows}))
    assert [each.place.column for each in check(Workspace(tmp_path)).problems] == [TIMES[3]]


@pytest.mark.parametrize(
    "parse, text, said",
    [
        (parse_number, "3,800", "Напишите 3800 или 3,8."),
        (parse_number, "абв", "«абв» — не число."),
        (parse_moment, "32.12.2025 09:00", "такой даты"),
    ],
)
def test_a_typed_value_is_refused_for_its_own_fault(parse, text, said):
    with pytest.raises(UsageError) as refusal:
        parse(text)
    assert said in RUSSIAN.error(refusal.value)


def test_a_destination_may_start_with_an_equals_sign():
    assert parse_wagons("=Бахт=9:630,5,Джизак=35") == [("=Бахт", 9, 630.5), ("Джизак", 35, None)]
