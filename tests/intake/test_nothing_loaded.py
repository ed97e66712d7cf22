"""A row is never lost to a blank column, or to a value that looks like a total."""

import pytest

from tests.intake.reading import accepted, read, refusal

FLOWS = "origin,destination,net_t,month,forecast,issued_on,year,basis,wagon_type,via\n"


@pytest.mark.parametrize("basis", ["total", "additional", ""])
def test_forecast_flows_need_no_month(tmp_path, basis):
    (row,) = accepted(tmp_path / "od_flows.csv", f"{FLOWS}A,B,8000,,F,2025-06-01,2030,{basis},,\n")
    assert (row["net_t"], row["month"], row["year"]) == (8000, None, 2030)


def test_forecast_flows_may_stand_among_months_without_a_year(tmp_path):
    text = f"{FLOWS}A,B,5,12,,,2025,,,\nA,B,8000,,F,2025-06-01,2030,total,,\n"
    rows = accepted(tmp_path / "od_flows.csv", text)
    assert [str(row["month"]) for row in rows] == ["2025-12-01", "None"]


def test_the_basis_total_does_not_make_a_row_with_a_blank_a_total(tmp_path):
    text = "forecast,issued_on,section,year,net_t,basis\n"
    text += "F,2025-06-01,A,2030,500,total\nF,2025-06-01,,2035,500,total\n"
    assert 'row 3, column "section": The cell is blank' in refusal(tmp_path / "forecasts.csv", text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("freight_stats", "section,month,net_t\nИтого,2025-12,500\n"),
        ("freight_stats", "Участок;Месяц;Нетто, т\nJami;2025-12;500\n"),
        ("forecasts", "forecast,issued_on,section,year,net_t\nTotal transit,,A,2030,500\n"),
        ("od_flows", f"{FLOWS}Всего,B,5,2025-12,,,,,,\n"),
    ],
)
def test_a_sheet_of_totals_alone_is_refused(tmp_path, name, text):
    assert "Every row reads as a total" in refusal(tmp_path / f"{name}.csv", text)


def test_rows_without_any_figure_get_a_warning(tmp_path):
    rows, problems = read(tmp_path / "freight_stats.csv", "section,2025-11,2025-12\nA,,\nA,,\n")
    assert not rows
    assert "none is loaded" in str(problems[0])
