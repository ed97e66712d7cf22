import random
import tomllib

import pytest
from openpyxl import Workbook

from railcap_core.common.errors import RailcapError
from railcap_core.intake.recipes.header import letter_of
from railcap_core.model.settings import parse_settings
from railcap_core.warehouse.loading.inbox_load import reading_key
from tests.intake.reading import accepted, read, refusal, tonnes

ENTRY = '[intake.files."Справка*"]\n'
STATS = ENTRY + 'table = "freight_stats"\nfixed.section = "A-B"\n'
REPORT = "Форма 7\nКогда;Хотели;Вышло\n01.2025;9;1,5\n02.2025;9;2,25\nИтого;18;3,75\nИванов;;\n"
COLUMNS = 'columns = { "Когда" = "month", C = "net_t" }\nignore = "Хотели"\n'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Справка 7.csv"


def test_columns_by_header_and_letter_with_a_unit_and_a_fixed_value(path):
    rows = accepted(path, REPORT, settings=STATS + COLUMNS + 'unit = "тыс. т"')
    assert tonnes(rows) == {"2025-01": 1500, "2025-02": 2250}
    assert {row["section"] for row in rows} == {"A-B"}


def test_totals_and_cells_are_still_checked_under_the_users_header(path):
    assert 'row 5, column "Вышло": The total is 4' in refusal(
        path, REPORT.replace("3,75", "4,75"), settings=STATS + COLUMNS
    )


def test_a_column_that_the_recipe_forgets_gets_a_warning(path):
    _, problems = read(path, REPORT, settings=STATS + COLUMNS.splitlines()[0])
    assert [each.place.column for each in problems if "neither" in str(each)] == ["Хотели"]


def test_a_unit_in_the_header_counts_where_the_recipe_gives_none(path):
    rows = accepted(path, REPORT.replace("Вышло", "Вышло (млн т)"), settings=STATS + COLUMNS)
    assert tonnes(rows)["2025-01"] == 1_500_000


def test_a_stretch_in_one_cell_with_each_direction_in_its_column(path):
    recipe = (
        ENTRY + 'table = "running_times"\nheader_rows = [1, 2]\nfixed.section = "L"\n'
        'columns.A = ["from_station", "to_station"]\n'
        'columns.B = "minutes"\n'
        'columns."Ход обратно" = { column = "minutes", reverse = true }\n'
    )
    text = "Где;Ход;\n;туда;обратно\nАк-Су - Бор;10;12\nБор–Вал;20;\n"
    rows = accepted(path, text, settings=recipe)
    assert {(row["from_station"], row["to_station"]): row["minutes"] for row in rows} == {
        ("Ак-Су", "Бор"): 10,
        ("Бор", "Ак-Су"): 12,
        ("Бор", "Вал"): 20,
    }


@pytest.mark.parametrize("seed", range(4))
def test_values_across_the_columns_keep_their_row_and_header(path, seed):
    chance = random.Random(seed)
    months = range(1, chance.randint(3, 12))
    given = {(s, m): chance.randint(1, 999) for s in "PQR" for m in months if chance.random() < 0.8}
    lines = ["Ход;2024" + ";" * (len(months) - 1), ";" + ";".join(map(str, months))]
    lines += [";".join([s, *(str(given.get((s, m), "")) for m in months)]) for s in "PQR"]
    recipe = (
        ENTRY + 'table = "freight_stats"\nheader_rows = [1, 2]\ncolumns.A = "section"\n'
        f'columns."B:{letter_of(len(months))}" = {{ column = "net_t", header = ["year", "month"] }}'
    )
    rows = accepted(path, "\n".join(lines) + "\n", settings=recipe)
    assert {(row["section"], row["month"].month): row["net_t"] for row in rows} == given
    assert {row["month"].year for row in rows} == {2024}


def test_several_recipes_take_several_tables_from_one_sheet(tmp_path):
    book = Workbook()
    book.active.title = "Лист"
    for row in [["Ход", "Что", "Где"], ["L", "Ак", 0], [None, "Бор", 7.5], [], ["Кто", "Сколько"]]:
        book.active.append(row)
    book.active.append(["passenger", 4])
    book.create_sheet("Черновик").append(["x", "y"])
    book.save(tmp_path / "Справка.xlsx")
    entry = '[[intake.files."Справка*"]]\nsheet = "лист"\n'
    recipes = (
        entry + 'table = "stations"\nheader_rows = 1\nlast_row = 3\nfill_down = "section"\n'
        'columns = { A = "section", B = "station", C = "km" }\n'
        + entry
        + 'table = "services"\nfixed.section = "L"\n'
        'columns = { "Кто" = "train_class", "Сколько" = "pairs" }'
    )
    rows, problems = read(tmp_path / "Справка.xlsx", settings=recipes)
    assert [(row["section"], row.get("km"), row.get("pairs")) for row in rows] == [
        ("L", 0, None),
        ("L", 7.5, None),
        ("L", None, 4),
    ]
    assert [(each.place.sheet, each.severity) for each in problems] == [("Черновик", "warning")]


@pytest.mark.parametrize(
    ("recipe", "said"),
    [
        ('table = "freight_stat"', 'Did you mean "freight_stats"'),
        ('table = "stations"\ncolumns.A = "staton"', 'Did you mean "station"'),
        ('columns.A = "station"', "needs a table"),
        ('table = "stations"\nheader = 3', "header: there is no such setting"),
        ('table = "stations"\ncolumns.A = "km"\nfixed.km = 1', "both fixed and taken"),
    ],
)
def test_a_slip_that_shows_in_the_recipe_alone(recipe, said):
    with pytest.raises(RailcapError, match=said):
        parse_settings(ENTRY + recipe)


@pytest.mark.parametrize(
    ("recipe", "said"),
    [
        (COLUMNS.replace("Хотели", "Хотим"), '"Хотим", but the header has only: A "Когда"'),
        (COLUMNS.replace("C =", "K ="), 'the column "K"'),
        (COLUMNS + 'unit = "km"', 'unit "km" is not known, or does not fit'),
        (COLUMNS + 'sheet = "2025"', 'names the sheet "2025"'),
        (COLUMNS + "header_rows = 40", "row 40: The recipe's header row is blank"),
        ('columns = { "Когда" = "month", "B:C" = "net_t" }', "hold the same thing"),
    ],
)
def test_a_slip_that_shows_against_the_file(path, recipe, said):
    assert said in refusal(path, REPORT, settings=STATS + recipe)


def test_a_refusal_blames_no_guessed_table_and_its_recipe_works_once_filled_in(tmp_path):
    path = tmp_path / 'Справка [7] "б".csv'
    said = refusal(path, "Форма 7\nУчасток;Месяц;Щщщ;Ъъъ\nA-B;01.2025;1;2\n")
    assert '"Щщщ", "Ъъъ"' in said
    assert "required column" not in said
    starter = said.partition("this one:\n")[2]
    assert tomllib.loads(starter)
    recipe = starter.replace('table = ""', 'table = "freight_stats"').replace(
        '# columns.D = ""', 'columns.D = "net_t"'
    )
    assert tonnes(accepted(path, settings=recipe)) == {"2025-01": 2}


def test_settings_without_a_recipe_keep_the_hash_that_the_first_release_stored():
    settings = parse_settings('[intake.files."us_*.csv"]\ndecimal = "."')
    assert reading_key(settings) == "f70f9cf4383e3bbc"
