"""What the report says of forecasts."""

from dataclasses import replace
from datetime import date

import pytest

from railcap_core.report.chapters.forecast import build
from railcap_core.studies.section import calculate_section
from tests.report.preview import chapter_in_report, text_of
from tests.studies.forecast.helpers import calculated, ending, even_years, issue, stats
from tests.support import case_inputs, section_inputs

FLAT = even_years(dict.fromkeys(range(2018, 2026), 6))


def test_the_sections_report_has_the_chart_the_flag_and_the_scorecard():
    forecasts = issue("2022-01-10", {2024: 7.5}) + issue("2023-01-10", {2024: 6.6, 2030: 15})
    case = case_inputs("angren-pop")
    traffic = section_inputs(case.section, freight_stats=FLAT, forecasts=forecasts)
    results = calculate_section(replace(case, tables={**case.tables, **traffic.tables}))
    text = text_of(chapter_in_report("Demand forecasts"), results)
    for expected in (
        "carries 6.0 Mt in 2030",
        "a forecast exceeds it in 2030",
        "Plan, issued 10 Jan 2023",
        "12.8 current",
        "needs growth of +12.1 % a year, from 6.0 Mt",  # 2.5 times in eight years
        "2029 by interpolation",
        "none to 2030",
        "the bias +17.5 %",
        "7.50 6.60 −12.0",
    ):
        assert expected in text


def test_statistics_alone_make_a_chapter_without_capacity():
    text = text_of(build, calculated(stats(ending([500_000] * 3))))
    assert "The baseline comes to 6.0 Mt in 2030" in text
    assert "too few to test it on" in text
    assert "Chance above" not in text


def test_forecasts_alone_give_the_shortfall_and_names_stay_text():
    results = calculated([], issue("2025-01-10", {2030: 15}, "<b>$x$ {y}</b>"), line=True)
    assert "<b>$x$ {y}</b>, base 2030" in text_of(build, results)


def test_no_chapter_without_statistics_or_forecasts():
    assert text_of(build, calculated(line=True)).count("forecast") == 0


@pytest.mark.parametrize("tonnes", [0, 1.2e6])
def test_an_idle_or_full_line_in_the_middle_of_a_year(tonnes):
    june = date(2025, 6, 1)
    forecasts = issue("2023-01-10", {2024: 6, 2030: 9}, direction="even")
    results = calculated(stats(ending([tonnes] * 40, june)), forecasts, june, line=True)
    text = text_of(build, results, month=june)
    assert ("The baseline alone is above today's capacity in 2025" in text) == bool(tonnes)
    assert "Not every forecast is drawn" in text


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("one-way-reserve", ["Freight in the even direction", "17.4 current", "tight in 2030"]),
        ("page-one-against-chart", ["17.9 current", "a forecast exceeds it in 2030"]),
        ("opened-five-months-ago", ["Present rate", "33.3 Mt a year", "exceeds it in 2028"]),
    ],
)
def test_the_chart_has_the_verdicts_capacity_and_direction(case, expected):
    text = text_of(build, calculate_section(case_inputs(f"verdicts/{case}")))
    assert [each for each in expected if each not in text] == []
