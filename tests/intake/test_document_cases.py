"""Documents that offices really make. The values are read off the sheets by eye."""

from collections import Counter
from datetime import date
from itertools import pairwise

import pytest

from railcap_core.intake.edition import FIRST_EDITION, reading_as
from tests.intake.reading import accepted, refusal
from tests.support import CASES

STATIONS = ["Янгиер", "Актепа", "Кизилтош", "Каштут"]


def document(case):
    (path,) = (CASES / "files" / case / "inbox").glob("*.xlsx")
    return path


def rows_of(case, table):
    return [row for row in accepted(document(case)) if row["table"] == table]


def by_month_kt(case):
    totals = Counter()
    for row in rows_of(case, "freight_stats"):
        totals[row["month"]] += row["net_t"] / 1000
    return [totals[month] for month in sorted(totals)]


def minutes(case, train_class):
    """Up the line, and down it, both in the order of the stretches."""
    found = {
        (row["from_station"].split()[-1], row["to_station"].split()[-1]): row["minutes"]
        for row in rows_of(case, "running_times")
        if row["train_class"] == train_class
    }
    stretches = list(pairwise(STATIONS))
    assert len(found) == 2 * len(stretches)
    return [found[each] for each in stretches], [found[each[::-1]] for each in stretches]


@pytest.mark.parametrize(
    ("case", "kt"),
    [
        ("cumulative-months", [900, 880, 950]),
        ("plan-fact-columns", [900, 880, 950]),
        ("section-in-title", [900, 880, 950]),
        ("total-with-partial-vtch", [900, 880, 950]),
        ("vtch-counted-twice", [900, 880]),
        ("daily-as-monthly", [899, 879, 949]),
    ],
)
def test_statistics_give_each_months_actual_tonnes(case, kt):
    assert by_month_kt(case) == pytest.approx(kt, abs=0.5)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ("gross-as-net", "gross tonnes"),
        ("tkm-as-tonnes", "tonne-kilometres"),
        ("plan-taken-as-actual", "planned"),
    ],
)
def test_other_figures_are_refused_unless_they_were_stored(case, cause):
    assert cause in refusal(document(case))
    with reading_as(FIRST_EDITION):
        assert accepted(document(case))


@pytest.mark.parametrize("layout", ["alternating", "classic", "peregon"])
def test_the_usual_layouts_of_running_times(layout):
    assert minutes(f"running-times-{layout}", "freight") == ([16, 19, 22], [17, 21, 24])


def test_a_class_of_train_comes_from_a_merged_header_or_the_title():
    assert minutes("running-times-classic", "passenger") == ([12, 14, 16], [13, 15, 17])
    rows = rows_of("passenger-times-as-freight", "running_times")
    assert {row["train_class"] for row in rows} == {"passenger"}


@pytest.mark.parametrize(
    ("case", "km"),
    [
        ("running-times-alternating", [120, 133.4, 149.2, 166.9]),
        ("station-headers", [120, 133.4, 149.2, 166.9]),
        ("distance-as-km", [0, 13.4, 29.2, 46.9]),
    ],
)
def test_stations_lie_at_their_km(case, km):
    assert [row["km"] for row in rows_of(case, "stations")] == pytest.approx(km)


def test_codes_keep_their_zeros():
    codes = [row["code"] for row in rows_of("station-headers", "stations")]
    assert codes == ["072610", "072620", "072630", "072640"]


@pytest.mark.parametrize("layout", ["long", "wide"])
def test_train_counts(layout):
    rows = rows_of(f"train-counts-{layout}", "services")
    assert {row["train_class"]: row["pairs"] for row in rows} == {
        "passenger": 3,
        "suburban": 2,
        "pickup": 1,
    }


def test_a_passport():
    (row,) = rows_of("section-passport", "sections")
    names = ("tracks", "traction", "signalling", "weight_even_t", "weight_odd_t")
    assert [row[name] for name in names] == [1, "diesel", "semi_automatic", 3600, 3200]


def test_variants_down_and_years_across_leave_the_actual_year_out():
    rows = rows_of("forecast-variants", "forecasts")
    assert sorted((row["variant"], row["year"]) for row in rows) == [
        (variant, year) for variant in ("base", "high", "low") for year in (2027, 2030, 2035)
    ]
    assert {row["issued_on"] for row in rows} == {date(2025, 6, 1)}


def test_an_increase_comes_on_top_of_todays_traffic():
    assert {row["basis"] for row in rows_of("increment-as-total", "forecasts")} == {"additional"}


def test_a_multiplier_in_the_title_reaches_the_costs():
    assert [row["cost"] for row in rows_of("cost-in-billions", "measures")] == [45e9]
