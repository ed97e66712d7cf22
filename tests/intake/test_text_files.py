from datetime import datetime

import pytest

from railcap_core.intake import decoding, delimited, limits
from tests.intake.reading import accepted, read, refusal, tonnes

EXPECTED = {"2025-11": 675_500, "2025-12": 1_250_000}
OFFICE = (
    "Перевозки грузов за 2025 год;;\r\n;;\r\nУчасток;Месяц;Перевезено, тыс. т\r\n"
    "Ангрен–Поп;ноябрь 2025;675,5\r\n;;\r\nАнгрен–Поп;декабрь 2025 г.;1\xa0250\r\nИтого;;1 "
    "925,5\r\n"
)
SAME_TONNES = {
    "uzbek": "Uchastka;Oy;Tashilgan yuk, ming t\nA;2025-yil noyabr;675,5\n"
    "A;dekabr 2025;1250\nJami;;1925,5",
    "uzbek in cyrillic": "Участка\tОй\tТашилган юк (млн т)\nA\t11.2025\t0,6755\nA\t12.2025\t1,25",
    "year and month apart": "Участок,Год,Месяц,Перевезено\nA,2025,ноябрь,675500\nA,2025,12,1250000",
    "months across": "Перевезено в 2025 году, тыс. тонн\nУчасток;Ноябрь;Декабрь;Всего\n"
    "A;675,5;1250;1925,5",
    "months under a year": "section|2025|\n|Nov|Dec\nA|675500|1250000",
    "months across, years down": "section,year,Nov,Dec\nA,2025,675500,1250000\nA,2024,-,",
    "years across, months down": "section,month,2024,2025\nA,Nov,,675500\nA,Dec,,1250000",
    "a unit in a column": "Участок;Месяц;Ед. изм.;Объём\nA;30.11.2025;тыс. т;675,5\n"
    "A;31.12.2025;млн т;1,25",
    "a unit in a row": "section,month,carried\n,,kt\nA,Nov-25,675.5\nA,Dec-25,1250",
    "a unit in the cell": "section,month,net_t\nA,202511,675.5 kt\nA,202512,1.25 Mt",
    "numbered columns": "section,month,net_t\n1,2,3\nA,2025/11,675500\nA,2025/12,1250000",
    "a column that settles its mark": 'section,month,net_t\nA,2025-11,"675,500"\n'
    'A,2025-12,"1,250,000"',
    "firsts of months": "section,month,net_t\nA,01/11/2025,675500\nA,01/12/2025,1250000",
    "excel's separator line": "sep=;\nsection;month;net_t\nA;45962;675500\nA;45992;1.25e6",
    "a total on top": "section,month,net_t\nTotal,,1925500\nA,2025-11,675500\nA,2025-12,1250000",
    "a signature": "section,month,net_t\nA,2025-11,675500\nA,2025-12,1250000\n\nHead of planning",
}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866"]
)
def test_an_office_file_in_each_encoding_is_known_by_its_headers(tmp_path, encoding):
    text = OFFICE.replace("–", "-") if encoding == "cp866" else OFFICE
    rows = accepted(tmp_path / "отчёт.csv", text, encoding)
    assert tonnes(rows) == EXPECTED
    assert [(row["section"][:6], row["source_row"]) for row in rows] == [
        ("Ангрен", 4),
        ("Ангрен", 6),
    ]


@pytest.mark.parametrize("text", SAME_TONNES.values(), ids=SAME_TONNES)
def test_each_layout_gives_the_same_tonnes(tmp_path, text):
    assert tonnes(accepted(tmp_path / "freight_stats.csv", text)) == EXPECTED


def test_directions_under_a_merged_header(tmp_path):
    text = "Участок;Месяц;Перевезено, тыс. т;\n;;чётное;нечётное\nA;12.2025;400;275"
    rows = accepted(tmp_path / "a.csv", text)
    assert {row["direction"]: row["net_t"] for row in rows} == {"even": 400_000, "odd": 275_000}


def test_years_across_a_forecast_for_a_corridor(tmp_path):
    text = 'forecast,issued_on,section,"2030, Mt","2035, Mt"\nTotal transit,31.12.2025,A; B,10,15'
    rows = accepted(tmp_path / "forecasts.csv", text)
    assert sorted((row["section"], row["year"], row["net_t"]) for row in rows) == [
        ("A", 2030, 10e6),
        ("A", 2035, 15e6),
        ("B", 2030, 10e6),
        ("B", 2035, 15e6),
    ]


REFUSED = {
    'A,2025-12,"1,234"': ['row 2, column "net_t"', '"1,234" is ambiguous', "decimal"],
    "A,03/04/2025,5": ['"03/04/2025" is ambiguous', "date_order"],
    "A,2025-12,675,5": ["row 2", "more cells than the header"],
    "A,,5": ["row 2", "blank"],
    "A,2025-13,5": ['"2025-13" is not a month'],
    "A,2025-12,-5": ['"-5" is not possible'],
    "A,2025-12,5 km": ['"5 km" is not a number'],
    "A,2025-12,#REF!": ["#REF!"],
    'A,2025-12,"5\nA,2025-11,6': ["row 2", "quotation mark"],
    "A,2025-11,500\nA,2025-12,600\nTotal,,1200": ["row 4", "1200", "1100"],
    "A,2025-11,500\nOdd trains\nA,2025-12,600": ["row 3", "stands alone"],
    'A,2025-10,"1,5"\nA,2025-11,2.5\nA,2025-12,"1,234"': ["row 4", "ambiguous"],
    "A,,5" + "9" * 3000: ["row 2", "longer than the limit"],
    "A,2025-12,5" + ",x" * limits.MOST_COLUMNS: ["more columns than the limit"],
}


@pytest.mark.parametrize(("rows", "phrases"), REFUSED.items(), ids=[each[:30] for each in REFUSED])
def test_a_refusal_names_the_place_and_the_cause(tmp_path, rows, phrases):
    message = refusal(tmp_path / "freight_stats.csv", f"section,month,net_t\n{rows}")
    assert [phrase for phrase in phrases if phrase not in message] == []


@pytest.mark.parametrize(
    ("header", "phrase"),
    [
        ("section,month", '"net_t" of freight_stats is missing'),
        ("Участок,Месяц,Перевезено (млн ткм)", '"net_t" of freight_stats is missing'),
        ("section,month,net_t,net_mt", "hold the same thing"),
        ("section,month,net_t,directon", 'Did you mean "direction"'),
        ("section,Nov,Dec", "no year"),
    ],
)
def test_a_doubtful_header_is_refused(tmp_path, header, phrase):
    assert phrase in refusal(tmp_path / "freight_stats.csv", f"{header}\n")


def test_settings_settle_only_what_the_file_leaves_open(tmp_path):
    settings = '[intake]\ndecimal = ","\n[intake.files."us_*"]\ndecimal = "."\ndate_order = "mdy"'
    text = "section;month;net_t\nA;03/04/2025;1,234"
    assert tonnes(accepted(tmp_path / "us_1.csv", text, settings=settings)) == {"2025-03": 1234}
    text = "section;month;net_t\nA;2025-03;1,234\nA;2025-04;1,234.5"
    assert tonnes(accepted(tmp_path / "a.csv", text, settings=settings))["2025-03"] == 1234


def test_aliases_add_headers_and_values_and_keep_units(tmp_path):
    settings = '[aliases.headers]\n"Сдано, тыс. т" = "net_t"\n[aliases.values]\n"туда" = "even"'
    text = "section;month;direction;Сдано, тыс. т;Исполнитель\nA;2025-12;Туда;675;x"
    (row,), (warning,) = read(tmp_path / "a.csv", text, settings=settings)
    assert (row["net_t"], row["direction"], warning.place.column) == (
        675_000,
        "even",
        "Исполнитель",
    )


def test_codes_keep_their_zeros_and_clean_decimals_stay_decimals(tmp_path):
    (row,) = accepted(tmp_path / "stations.csv", "section,station,km,code\nA,NA,12.345,010407")
    assert (row["station"], row["km"], row["code"]) == ("NA", 12.345, "010407")


def test_a_named_table_does_not_pass_for_another(tmp_path):
    assert '"minutes"' in refusal(
        tmp_path / "running_times.csv", "section,from_station,to_station\nA,B,C"
    )


@pytest.mark.parametrize(
    "content", [b"", b"\0\1\2\3" * 99, b"PK\3\4 cut short", b"PAR1", "линия".encode("utf-16")[:-1]]
)
def test_a_broken_file_is_refused_by_name(tmp_path, content):
    assert refusal(tmp_path / "stations.xlsx", content).startswith("stations.xlsx")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
def test_a_large_file_in_chunks_reads_as_a_small_one(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(decoding, "_BLOCK_BYTES", 200_000)
    monkeypatch.setattr(delimited, "_LARGE_BYTES", 100_000)
    rows = [
        f"Ангрен;А-П;{1 + n % 28:02d}.12.2025 "
        f"10:{n % 60:02d};Поп;{n:08d};{20 + n // 100},{n % 100:02d}"
        for n in range(15_000)
    ]
    rows[7000] = '"Ангрен";"А-П"; 2025-12-31T19:30Z ;"Поп\n1";00007000;1 090,00'
    header = (
        "Ведомость\n"
        "Станция операции;Участок;Дата и время операции;Станция назначения;Номер вагона;Вес "
        "брутто\n"
    )
    text = header + "\n".join(rows) + "\nИтого;;;;;{}\n"
    total = sum(20 + n / 100 for n in range(15_000)) + 1000
    path, zone = tmp_path / "вагоны.csv", 'time_zone = "Asia/Tashkent"'
    found = accepted(path, text.format(round(total)), encoding, settings=zone)
    assert [(row["wagon"], row["source_row"]) for row in found] == [
        (f"{n:08d}", n + 3) for n in range(15_000)
    ]
    assert (found[7000]["arrived_at"], found[7000]["destination"]) == (
        datetime(2026, 1, 1, 0, 30),
        "Поп 1",
    )
    assert (found[-1]["gross_t"], found[-1]["arrived_at"]) == (
        169.99,
        datetime(2025, 12, 20, 10, 59),
    )
    assert "row 14003" in refusal(
        path, text.replace(";00014000;160,00", ";00014000;много"), encoding
    )


@pytest.mark.parametrize(("unit", "written"), [("h", "0.45"), ("s", "1620")])
def test_running_times_in_other_units_become_minutes(tmp_path, unit, written):
    text = f"section,from_station,to_station,minutes ({unit})\nA,B,C,{written}"
    (row,) = accepted(tmp_path / "running_times.csv", text)
    assert row["minutes"] == 27


def test_a_total_that_is_two_per_cent_off_is_not_put_down_to_rounding(tmp_path):
    months = "".join(f"A,2025-{month:02d},10\n" for month in range(1, 11))
    text = f"section,month,net_t\n{months}Total,,102"
    assert "102" in refusal(tmp_path / "freight_stats.csv", text)


@pytest.mark.parametrize("unit", ["kgf", "кгс"])
def test_a_force_in_kilograms_is_read_in_kilonewtons(tmp_path, unit):
    text = f"locomotive;speed_kmh;force, {unit}\nE8;40;50000"
    (row,) = accepted(tmp_path / "tractive_effort.csv", text)
    assert row["force_kn"] == pytest.approx(490.3325)  # 50 t at 9.80665 m/s²
