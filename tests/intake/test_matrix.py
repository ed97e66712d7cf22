from datetime import date

import pytest

from tests.intake.reading import accepted, read, refusal

BODY = """Откуда \\ Куда;Ангрен;Пап;Коканд;Итого
Ангрен;х;10,5;20;30,5
Пап;;;;
Коканд;4;-;;4
Итого;4;10,5;20;34,5
"""
TONNES = {("Ангрен", "Пап"): 10500, ("Ангрен", "Коканд"): 20000, ("Коканд", "Ангрен"): 4000}


def flows(rows):
    return {(row["origin"], row["destination"]): row["net_t"] for row in rows}


def test_a_month_is_read_whatever_the_file_is_called(tmp_path):
    rows = accepted(tmp_path / "a.csv", "Перевозки за март 2025 г., тыс. т\n" + BODY)
    assert flows(rows) == TONNES
    assert {(row["table"], row["month"]) for row in rows} == {("od_flows", date(2025, 3, 1))}


def test_a_forecast_takes_its_cells_from_the_title(tmp_path):
    title = "Прогноз «Транзит» на 2030 год от 01.06.2025, вариант high, дополнительно, тыс. т\n"
    rows = accepted(tmp_path / "od_flows.csv", title + BODY)
    assert flows(rows) == TONNES
    assert {
        (row["forecast"], row["issued_on"], row["year"], row["variant"], row["basis"])
        for row in rows
    } == {("Транзит", date(2025, 6, 1), 2030, "high", "additional")}


def test_a_carried_year_is_spread_over_its_months(tmp_path):
    text = "Flows in 2025\n,722400,740000\n722400,,1200\n740000,24,\n"
    rows, problems = read(tmp_path / "od_flows.csv", text)
    assert flows(rows) == {("722400", "740000"): 100, ("740000", "722400"): 2}
    assert len({row["month"] for row in rows}) == 12
    assert ["a twelfth" in str(each) for each in problems] == [True]


def test_numbered_rows_under_a_header_of_two_rows(tmp_path):
    text = "March 2025, t\nNo,From,To,,Total\n,,A,B,\n1,A,,5,5\n2,B,7,,7\n"
    assert flows(accepted(tmp_path / "od_flows.csv", text)) == {("A", "B"): 5, ("B", "A"): 7}


@pytest.mark.parametrize(
    ("title", "body", "said"),
    [
        ("Шахматка за март 2025", BODY.replace("20;30,5", "20;40,5"), "The total is 40.5"),
        (
            "Шахматка за март 2025",
            BODY.replace("4;10,5;20;34,5", "9;5,5;20;34,5"),
            "The total is 9",
        ),
        ("Шахматка за март 2025", BODY.replace("10,5;20;30", "1о;20;30"), "Пап"),
        ("Шахматка", BODY, "one month or one year"),
        ("Шахматка за январь-март 2025", BODY, "one month or one year"),
        ("Шахматка за 1 квартал 2025", BODY, "one month or one year"),
        ("Шахматка, прогноз на 2030 год", BODY, "day of its issue"),
    ],
)
def test_what_is_wrong_or_unsaid_is_refused(tmp_path, title, body, said):
    assert said in refusal(tmp_path / "a.csv", f"{title}\n{body}")


def test_the_commas_of_a_title_make_no_header(tmp_path):
    text = "Flows, March 2025, thousand t\n,Angren,Pop\nAngren,,5\nPop,7,\n"
    found = flows(accepted(tmp_path / "a.csv", text))
    assert found == {("Angren", "Pop"): 5000, ("Pop", "Angren"): 7000}


def test_a_list_stays_a_list(tmp_path):
    text = "origin,destination,month,net_t\nA,B,2025-03,5\nB,A,2025-03,7\n"
    assert flows(accepted(tmp_path / "od_flows.csv", text)) == {("A", "B"): 5, ("B", "A"): 7}
