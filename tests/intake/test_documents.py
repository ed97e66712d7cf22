"""Seeded sheets whose wording and layout vary, while their figures are known beforehand."""

import random
from calendar import monthrange
from collections import Counter
from itertools import accumulate, pairwise

import pytest
import xlsxwriter

from railcap_core.common.errors import RefusedInputError
from tests.intake.reading import accepted, refusal

MONTHS = [
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "Yanvar Fevral Mart Aprel May Iyun Iyul Avgust Sentabr Oktabr Noyabr Dekabr",
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "I II III IV V VI VII VIII IX X XI XII",
]
UNITS = {"т": 1, "тыс. тонн": 1e3, "ming t": 1e3, "Mt": 1e6, "10 тыс. т": 1e4, "'000 t": 1e3}
NAMES = ["Кок-Су", "Ак-Тепа", "Поп", "Разъезд 12", "Ташкент-Товарный", "Орзу", "Янги Чиноз"]


def sheet(folder, rows, name="справка.xlsx"):
    with xlsxwriter.Workbook(folder / name) as book:
        page = book.add_worksheet()
        for at, row in enumerate(rows):
            page.write_row(at, 0, row)
    return folder / name


def by_month(rows):
    totals = Counter()
    for row in rows:
        totals[row["month"].month] += row["net_t"]
    return [totals[month] for month in sorted(totals)]


def test_a_station_of_one_letter_is_not_found_inside_a_header(tmp_path):
    header = ["Участок", "Перегон", "Время хода чётное, мин", "Время хода нечётное, мин"]
    rows = accepted(sheet(tmp_path, [header, ["Северный", "А – Б", 21, 23]]))
    assert {row["from_station"]: row["minutes"] for row in rows} == {"А": 21, "Б": 23}


@pytest.mark.parametrize("name", ["Общий Сырт", "All Saints", "Umumiy", "Якунино", "Jamiyat"])
def test_a_name_that_begins_like_a_total_keeps_its_running_times(tmp_path, name):
    header = ["Участок", "Перегон", "Время хода чётное, мин", "Время хода нечётное, мин"]
    body = [["Северный", f"{name} – Орзу", 21, 23], ["Северный", "Орзу – Поп", 12, 14]]
    rows = accepted(sheet(tmp_path, [header, *body, ["Северный", f"Итого {name} – Поп", 33, 37]]))
    assert sorted(row["minutes"] for row in rows) == [12, 14, 21, 23]


@pytest.mark.parametrize("name", ["Общий Сырт", "All Saints", "Якунино", "Jamiyat", "Общежитие"])
def test_a_name_that_begins_like_a_total_is_a_station(tmp_path, name):
    title, header = ["Раздельные пункты участка Орзу – Поп"], ["№", "Раздельный пункт", "Ось, км"]
    body = [[1, "Орзу", 0], [2, name, 12], [3, "Поп", 30], [None, "Общая длина", 30]]
    rows = accepted(sheet(tmp_path, [title, header, *body]))
    assert [row["station"] for row in rows] == ["Орзу", name, "Поп"]


@pytest.mark.parametrize("seed", range(40))
def test_statistics_give_the_same_tonnes_however_they_are_set_out(tmp_path, seed):
    rng = random.Random(seed)
    months = rng.choice(MONTHS).split()[: rng.choice([11, 12])]
    carried_t = [rng.randrange(300, 900) * 1000 for _ in months]
    unit, size = rng.choice(list(UNITS.items()))
    words, figures = rng.choice(
        [
            ("", carried_t),
            (
                rng.choice(["нарастающим итогом", "yil boshidan", "year to date"]),
                accumulate(carried_t),
            ),
            (
                rng.choice(["в среднем в сутки", "per day"]),
                [tonnes / monthrange(2024, at + 1)[1] for at, tonnes in enumerate(carried_t)],
            ),
        ]
    )
    actual = [each / size for each in figures]
    columns = [[f"{rng.choice(['Факт', 'Amalda', 'Actual'])}, {unit}", *actual]]
    for label in rng.sample(
        ["План", "Reja", "в т.ч. уголь", "% к плану", "Брутто"], rng.randrange(3)
    ):
        columns.append([label, *(each * 0.4 for each in actual)])
    rng.shuffle(columns)
    table = [["Месяц", *months], *columns]
    if rng.random() < 0.5:
        table = list(zip(*table, strict=True))
    elif len(months) == 12 or months[0] != "I":
        table[0][0] = "Показатель"
    above = [["", "", "УТВЕРЖДАЮ"], ["", "", "«15» января 2025 г."], []][: rng.choice([0, 3])]
    title = [f"Перевозки по участку Ангрен – Поп за 2024 год {words}"]
    rows = accepted(sheet(tmp_path, [*above, title, *table, [], ["Начальник отдела", "", "____"]]))
    assert {(row["section"], row["month"].year) for row in rows} == {("Ангрен – Поп", 2024)}
    assert by_month(rows) == pytest.approx(carried_t)


@pytest.mark.parametrize("seed", range(30))
def test_running_times_keep_their_stretch_and_direction(tmp_path, seed):
    rng = random.Random(seed)
    stations = rng.sample(NAMES, rng.randrange(3, 7))
    times = {ends: rng.sample(range(8, 40), 2) for ends in pairwise(stations)}
    written = rng.choice([int, "0:{:02}".format, "{}'00\"".format])
    ways = rng.choice([["чёт.", "нечёт."], ["туда", "обратно"], ["Ч", "Н"], ["juft", "toq"]])
    order = rng.choice([1, -1])
    layout = rng.choice(["one cell", "alternating", "to the station"])
    body = [] if layout == "one cell" else [[stations[0]]]
    for (start, end), both in times.items():
        cells = [written(each) for each in both[::order]]
        body += {
            "one cell": [[f"{start} {rng.choice('–-—')} {end}", *cells]],
            "alternating": [["", *cells], [end]],
            "to the station": [[end, *cells]],
        }[layout]
    header = [
        ["Перегон" if layout == "one cell" else "Станция", "Время хода, мин"],
        ["", *ways[::order]],
    ]
    rows = accepted(sheet(tmp_path, [["Участок Север – Юг"], *header, *body]))
    expected = {ends: even for ends, (even, _) in times.items()}
    expected |= {ends[::-1]: odd for ends, (_, odd) in times.items()}
    assert {(row["from_station"], row["to_station"]): row["minutes"] for row in rows} == expected


def statistics(title="", header="Перевезено, тыс. т", notes=(), march="Март"):
    return [
        [f"Участок А – Б, 2025 год {title}"],
        ["Месяц", header],
        ["Январь", 900],
        ["Февраль", 880],
        [march, 950],
        [],
        *([note] for note in notes),
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (statistics(notes=["Примечание: тоннаж указан брутто."]), "gross"),
        (statistics(header="Ташилди, минг киши"), "not tonnes"),
        (statistics(header="Перевезено, тыс."), "Nothing says"),
        (statistics(title="с начала года"), "missing or larger"),
        (statistics(march="Мрат"), "not a month"),
        ([*statistics()[:-1], ["Итого", 2790]], "add up to"),
    ],
)
def test_what_cannot_be_applied_is_refused(tmp_path, rows, cause):
    assert cause in refusal(sheet(tmp_path, rows))


def test_a_month_that_a_footnote_calls_an_estimate_is_left_out(tmp_path):
    rows = accepted(sheet(tmp_path, statistics(march="Март*", notes=["* оценка"])))
    assert by_month(rows) == [900e3, 880e3]


def test_a_word_in_the_name_of_a_plain_file_counts(tmp_path):
    plain = "section,month,net_t\nA,2025-01,900\nA,2025-02,1700\n"
    assert by_month(accepted(tmp_path / "freight_stats_ytd.csv", plain)) == [900, 800]
    assert "planned" in refusal(tmp_path / "freight_stats_plan.csv", plain)


def test_a_workspace_adds_its_own_words(tmp_path):
    path = sheet(tmp_path, statistics(title="намётки"))
    assert accepted(path)
    assert "planned" in refusal(path, settings='[aliases.words]\n"наметк*" = "plan"')
    with pytest.raises(RefusedInputError, match="plna"):
        accepted(path, settings='[aliases.words]\n"наметк*" = "plna"')


def test_a_note_says_which_way_the_even_trains_run(tmp_path):
    rows = [
        ["Время хода, участок Бухара – Навои"],
        ["Перегон", "Чётные", "Нечётные"],
        ["Бухара-Малик", "16:30:00", "19:00:00"],
        ["Малик-Навои", "20:00:00", "21:00:00"],
        [],
        ["Чётные поезда следуют на Бухару."],
    ]
    found = {
        (row["from_station"], row["to_station"]): row["minutes"]
        for row in accepted(sheet(tmp_path, rows))
    }
    assert (found["Малик", "Бухара"], found["Бухара", "Малик"]) == (16.5, 19)


def test_a_title_gives_a_list_its_station_and_section(tmp_path):
    rows = [
        ["Вагоны, прибывшие на ст. Поп назначением на участок Поп – Орзу"],
        ["N вагона", "Дата приб.", "Время приб.", "Ст. назн.", "Брутто, кг"],
        ["68349059", "05.12.2025", "15:45", "Орзу", 76900],
    ]
    (row,) = accepted(sheet(tmp_path, rows))
    assert (row["station"], row["section"], row["gross_t"]) == ("Поп", "Поп – Орзу", 76.9)
    assert str(row["arrived_at"]) == "2025-12-05 15:45:00"


def test_a_sheet_with_the_plan_is_left_out_beside_one_with_the_actual_tonnes(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, more in (("План", 100), ("Факт", 0)):
            page = book.add_worksheet(name)
            for at, row in enumerate(statistics()):
                page.write_row(
                    at, 0, [each + more if isinstance(each, int) else each for each in row]
                )
    assert by_month(accepted(tmp_path / "a.xlsx")) == [900e3, 880e3, 950e3]


def test_two_columns_that_chain_are_the_ends_of_stretches(tmp_path):
    rows = [
        ["Navoi – Marakand: running times"],
        ["Between", "And", "Towards Marakand", "Towards Navoi"],
        ["Navoi", "Zirabulak", 22.5, 21.5],
        ["Zirabulak", "Marakand", 24, 16],
    ]
    found = {
        (row["from_station"], row["to_station"]): row["minutes"]
        for row in accepted(sheet(tmp_path, rows))
    }
    assert (found["Navoi", "Zirabulak"], found["Marakand", "Zirabulak"]) == (22.5, 16)
