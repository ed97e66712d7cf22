import random
from datetime import datetime

import pytest

from railcap_core.common.names import name_key
from railcap_core.intake.edition import FIRST_EDITION, reading_as
from railcap_core.intake.tracking.words import meaning_of
from tests.intake.reading import accepted, refusal

WORDINGS = {
    "arrival": [
        "ПРИБ",
        "Прибытие вагона на станцию",
        "Stansiyaga keldi",
        "Келди",
        "Arrived",
        "201",
    ],
    "departure": ["ОТПР", "Отправление вагона со станции", "Jo‘natildi", "Жўнаш", "Departure"],
    "passing": ["ПРСЛ", "Проследование станции", "To'xtamasdan o'tdi", "Passed through"],
    "handling": ["РАСФ", "ВЫГ2", "Включение вагона в поезд", "Tarqatish", "Unloading"],
    "other": ["Готовность к отправлению", "Технический осмотр", "Переадресовка"],
    None: ["ХЗЧ", "7", "Отмена прибытия", "Не погружен", "Задержка отправления", "ПРИБ (ОТПР)"],
}


def test_an_operation_keeps_its_meaning_in_any_case_and_spacing():
    chance = random.Random(15)
    for meaning, wordings in WORDINGS.items():
        for wording in wordings * 5:
            written = "".join(chance.choice([c.lower(), c.upper()]) for c in wording)
            written = written.replace(" ", " " * chance.randint(1, 3)) + chance.choice(["", "."])
            assert meaning_of(written, {}) == meaning, written


def test_an_alias_gives_a_meaning_or_a_known_operation():
    aliases = {name_key("1"): "arrival", name_key("2"): "ОТПР"}
    assert [meaning_of(code, aliases) for code in "123"] == ["arrival", "departure", None]


@pytest.mark.parametrize(
    "header",
    [
        "№ вагона;Ст. нач. рейса;Ст. назн.;Станция опер.;Мнемокод операции;Дата операции;Время "
        "операции",
        "Vagon raqami;Jo'natish stansiyasi;Manzil stansiyasi;Joriy stansiya;Amal turi;Sana;Vaqt",
        "Вагон рақами;Жўнатиш станцияси;Манзил станцияси;Амал станцияси;Амал;Амал санаси;Амал "
        "вақти",
        "Wagon No.;Origin station;Destination;Current station;Last event;Event date;Event time",
    ],
)
def test_headers_under_a_title_in_any_order(tmp_path, header):
    pairs = list(
        zip(
            header.split(";"),
            ["52345678", "A", "B", "C", "ПРИБ", "05.12.2025", "14:05"],
            strict=True,
        )
    )
    random.Random(header).shuffle(pairs)
    text = "Дислокация\nна 06.12.2025\n\n" + "\n".join(map(";".join, zip(*pairs, strict=True)))
    (row,) = accepted(tmp_path / "a.csv", text)
    cells = [row[name] for name in ("wagon", "destination", "station", "operated_at", "source_row")]
    assert cells == ["52345678", "B", "C", datetime(2025, 12, 5, 14, 5), 5]


HEADER = "Номер вагона;Станция операции;Операция;Дата и время операции;Станция назначения"
ROW = "52345678;A;ПРИБ;05.12.2025 14:05;B"


@pytest.mark.parametrize(
    ("headers", "cells", "gross_t"),
    [
        ("Вес груза (кг)", "68000", None),
        ("Вес, т", "68", None),
        ("Вес груза (кг);Тара", "68000;235", None),
        ("Вес груза (кг);Тара, т", "68000;23,5", 91.5),
        ("Вес груза (кг);Вес брутто, кг", "68000;91000", 91),
    ],
)
def test_the_cargo_never_passes_for_gross(tmp_path, headers, cells, gross_t):
    (row,) = accepted(tmp_path / "a.csv", f"{HEADER};{headers}\n{ROW};{cells}\n")
    assert row.get("gross_t") == gross_t


def test_refusals_name_the_cause(tmp_path):
    path = tmp_path / "a.csv"
    assert "no times of day" in refusal(path, f"{HEADER}\n{ROW.replace(' 14:05', '')}\n")
    text = f"{HEADER.replace('Станция назначения', 'Адрес')}\n{ROW}\n"
    assert '"destination" is not found' in refusal(path, text)
    taught = accepted(path, text, settings='[aliases.headers]\n"Адрес" = "destination"')
    assert taught[0]["destination"] == "B"


def test_a_file_of_the_first_release_stays_as_it_was_read(tmp_path):
    with reading_as(FIRST_EDITION):
        (row,) = accepted(tmp_path / "a.csv", f"{HEADER};Участок\n{ROW};L\n")
    assert row["table"] == "wagon_flows"


def test_a_list_of_arrivals_is_no_export_for_naming_an_operation(tmp_path):
    header = HEADER.replace("Дата и время операции", "Время прибытия")
    (row,) = accepted(tmp_path / "a.csv", f"{header};Участок\n{ROW};L\n")
    assert row["table"] == "wagon_flows"


def test_an_export_may_have_the_headers_of_wagon_flows(tmp_path):
    (row,) = accepted(
        tmp_path / "a.csv", f"{HEADER.replace('Станция назначения', 'Куда')}\n{ROW}\n"
    )
    assert (row["table"], row["destination"]) == ("wagon_operations", "B")
