"""The input workbook, filled in as a planner would fill it in."""

import io
import json
from datetime import datetime

import openpyxl
import pytest

from railcap_core.intake.choices import choice_word, read_choice
from railcap_core.intake.forms import user_tables
from railcap_core.workflows.init import blank_workbook
from tests.support import query, railcap, run

# The names hold words that the reader knows, a hyphen and a number.
WORDS = {
    "en": ("North", "Upper Yard", "Loop 12", "Kok-Su", "passenger", "even", "odd", "diesel"),
    "ru": (
        *("Ангрен – Поп", "Ташкент-Товарный", "Разъезд 12", "Кок-Су"),
        *("пассажирский", "чётное", "нечётное", "тепловозная"),
    ),
    "uz": (
        *("Qo‘qon-Andijon", "Qo‘qon-1", "12-razyezd", "Yangi yo‘l"),
        *("yo‘lovchi", "juft", "toq", "teplovoz"),
    ),
}
SHEETS = {
    "en": ["Sections", "Stations", "Running times", "Services", "Freight carried", "Forecasts"],
    "ru": [
        *("Участки", "Раздельные пункты", "Времена хода"),
        *("Размеры движения", "Перевозки", "Прогнозы"),
    ],
    "uz": [
        *("Uchastkalar", "Ajratish punktlari", "Yurish vaqtlari"),
        *("Harakat miqdori", "Yuk tashish", "Prognozlar"),
    ],
}


def rows_of(language):
    line, a, b, c, passenger, even, odd, diesel = WORDS[language]
    return [
        [[line, 1, 3200, 3000, None, diesel]],
        [[line, a, 0], [line, b, 18.5], [line, c, 41]],
        [[line, f"{a} – {b}", 21, 23.5], [line, f"{b} - {c}", 29, 27]],
        [[line, passenger, 4, 1.25]],
        [[line, 2025, even, *[300.5] * 12], [line, 2025, odd, *[100] * 12], [line, 2026, even]],
        [["Plan 2030", datetime(2025, 6, 30), line, 2030, 21.5]],
    ]


def started(folder, language, sheets=(), *options):
    assert railcap("init", folder, "--lang", language, *options).code == 0
    path = folder / "inbox" / "railcap_inputs.xlsx"
    book = openpyxl.load_workbook(path)
    for name, rows in zip(SHEETS[language], sheets, strict=False):
        for row in rows:
            book[name].append(row)
    book.save(path)
    return folder


def checked(folder):
    return json.loads(railcap("check", "-w", folder, "--json").out)


@pytest.mark.parametrize(
    ("language", "options"), [("en", ()), ("ru", ()), ("uz", ()), ("ru", ("--all",))]
)
def test_filled_in_it_gives_the_figures_worked_out_by_hand(tmp_path, language, options):
    outcome = run(started(tmp_path, language, rows_of(language), *options))
    assert len(outcome.err.splitlines()) == 1, outcome.err  # how many files were loaded
    assert query(tmp_path, "SELECT * FROM warnings") == []
    _, a, b, c, *_ = WORDS[language]
    times = query(tmp_path, "SELECT from_station, to_station, minutes FROM running_times")
    assert {tuple(row.values()) for row in times} == {
        *((a, b, 21), (b, a, 23.5), (b, c, 29), (c, b, 27))
    }
    # The period is 29 + 27 min, crossing 2, non-simultaneous arrival 3, a start 3 and a stop 3.
    # (1440 - 75) * 0.92 / 67 = 18.74 pairs, less 4 * 1.25 for the passenger trains, leaves 13.
    (capacity,) = query(tmp_path, "SELECT * FROM section_capacity")
    assert capacity["freight_pairs"] == 13
    assert capacity["carrying_mt"] == pytest.approx(13 * 6200 * 0.68 * 365 / 1.1 / 1e6)
    (used,) = query(tmp_path, "SELECT * FROM utilisation")
    assert (used["carried_even_mt"], used["carried_odd_mt"]) == pytest.approx((3.606, 1.2))
    assert query(tmp_path, "SELECT year, net_t FROM forecasts") == [
        {"year": 2030, "net_t": 21_500_000}
    ]


@pytest.mark.parametrize("language", SHEETS)
def test_an_empty_one_says_what_to_fill_in(tmp_path, language):
    started(tmp_path, language)
    book = openpyxl.load_workbook(tmp_path / "inbox" / "railcap_inputs.xlsx")
    assert book.sheetnames[1:] == SHEETS[language]
    check, refused = railcap("check", "-w", tmp_path), railcap("run", "-w", tmp_path)
    assert (check.code, check.err, refused.code) == (0, "", 1)
    for said in (check.out, refused.err):
        assert [name for name in SHEETS[language] if f"- {name}. " in said] == SHEETS[language][:5]


def test_a_half_filled_one_says_what_is_still_missing(tmp_path):
    sections, stations, times, *_ = rows_of("ru")
    started(tmp_path, "ru", [sections, stations, [times[0], times[1][:2]]])
    found = checked(tmp_path)
    assert found["problems"] == []
    assert found["lacking"] == {
        "running_times": ["Разъезд 12 – Кок-Су"],
        "services": ["Ангрен – Поп"],
        "freight_stats": ["Ангрен – Поп"],
    }
    for said in (railcap("check", "-w", tmp_path).out, run(tmp_path).err):
        assert "- Времена хода (Разъезд 12 – Кок-Су). По одной строке на перегон" in said


def test_stretches_without_any_time_are_asked_for_and_not_refused(tmp_path):
    sections, stations, times, *rest = rows_of("uz")
    found = checked(started(tmp_path, "uz", [sections, stations, [r[:2] for r in times], *rest]))
    assert (found["problems"], found["lacking"]) == ([], {"running_times": ["Qo‘qon-Andijon"]})


def test_no_word_in_a_name_changes_the_running_times(tmp_path):
    names = ["Общий Сырт", "Ташкент-Пассажирский", "Чётная", "А", "Б"]
    stations = [["Участок 1", name, 10 * at] for at, name in enumerate(names)]
    times = [["Участок 1", " – ".join(names[at : at + 2]), 10 + at, 20 + at] for at in range(4)]
    run(started(tmp_path, "ru", [[["Участок 1", 1, 3000, 3000]], stations, times]))
    sql = "SELECT running_even_min, running_odd_min FROM stretch_capacity ORDER BY position"
    assert [tuple(row.values()) for row in query(tmp_path, sql)] == [
        *((10, 20), (11, 21), (12, 22), (13, 23))
    ]


def test_a_stretch_written_against_the_even_direction_gets_a_warning(tmp_path):
    sections, stations, times, *_ = rows_of("en")
    times[1][1] = "Kok-Su – Loop 12"
    (problem,) = checked(started(tmp_path, "en", [sections, stations, times]))["problems"]
    assert "even trains run from Loop 12 to Kok-Su" in problem["message"]


@pytest.mark.parametrize("language", SHEETS)
def test_the_further_sheets_come_on_request_and_do_no_harm_blank(tmp_path, language):
    first = (started(tmp_path, language) / "inbox" / "railcap_inputs.xlsx").read_bytes()
    codes = [railcap("init", tmp_path, *flags).code for flags in ([], ["--all"], ["--all"])]
    assert codes == [1, 0, 1]
    assert (tmp_path / "inbox" / "railcap_inputs.xlsx").read_bytes() == first
    further = openpyxl.load_workbook(tmp_path / "inbox" / "railcap_further_inputs.xlsx")
    whole = blank_workbook(language, every_sheet=True)
    names = openpyxl.load_workbook(io.BytesIO(whole)).sheetnames
    assert names[1:] == SHEETS[language] + further.sheetnames[1:]
    assert len(names) == 1 + len(user_tables())
    (tmp_path / "inbox" / "whole.xlsx").write_bytes(whole)
    assert checked(tmp_path)["problems"] == []


@pytest.mark.parametrize("language", SHEETS)
def test_every_word_of_a_drop_down_list_is_read_as_its_choice(language):
    for column in (column for table in user_tables() for column in table.columns):
        words = [choice_word(column, value, language) for value in column.choices]
        assert [read_choice(word, column) for word in words] == list(column.choices)


def test_settings_that_are_there_are_kept(tmp_path):
    settings = tmp_path / "railcap.toml"
    settings.write_text('language = "uz"\n')
    assert railcap("init", tmp_path, "--lang", "ru").code == 1
    settings.write_text("[report]\nall_pdfs_up_to = 2\n")
    assert "Заполните" in railcap("init", tmp_path, "--lang", "ru").out
    assert settings.read_text() == 'language = "ru"\n[report]\nall_pdfs_up_to = 2\n'
