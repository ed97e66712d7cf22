from datetime import date

import pytest

from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    MonthlyUtilisationRow,
    SectionCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.notes import NoteRow
from railcap_core.studies.capacity import section
from railcap_core.studies.demand import section as demand
from railcap_core.studies.study import Study
from tests.support import case_inputs, section_inputs

# Angren-Pop today: 11 pairs of 2400 t and 2200 t, net/gross 0.76, unevenness 1.1.
EVEN_MT, ODD_MT = 6.6576, 6.1028


def results(**tables):
    line = {k: v for k, v in case_inputs("angren-pop").tables.items() if k not in tables}
    study = Study(section_inputs("Angren-Pop", **line, **tables))
    section.calculate(study)
    demand.calculate(study)
    return study.results


def stats(*months, net_t=500_000, **cells):
    return [{"month": date(2025, month, 1), "net_t": net_t, **cells} for month in months]


def forecast(net_t, **cells):
    return {"forecast": "F", "issued_on": date(2025, 1, 1), "year": 2030, "net_t": net_t, **cells}


def reserve_today(found):
    return next(row for row in found.rows(ForecastReserveRow) if row.scenario == "current")


def test_a_short_or_gappy_history_is_annualised_and_marked():
    (row,) = results(freight_stats=stats(2, 7, 8)).rows(UtilisationRow)
    assert (row.carried_mt, row.months, row.annualised) == (6, 3, True)


def test_months_before_the_last_twelve_do_not_count():
    old = {"month": date(2024, 12, 1), "net_t": 9e6}
    (row,) = results(freight_stats=[old, *stats(*range(1, 13))]).rows(UtilisationRow)
    assert (row.carried_mt, row.annualised) == (6, False)


def test_a_month_that_lacks_a_direction_is_not_taken_as_half_empty():
    rows = stats(11, 12, direction="even") + stats(11, net_t=100_000, direction="odd")
    found = results(freight_stats=rows)
    assert found.rows(UtilisationRow)[0].carried_mt == pytest.approx(7.2)
    assert [row.net_t for row in found.rows(MonthlyUtilisationRow)] == [600_000, None]


def test_each_direction_is_judged_against_its_own_capacity():
    rows = stats(12, net_t=600_000, direction="even") + stats(12, net_t=50_000, direction="odd")
    (row,) = results(freight_stats=rows).rows(UtilisationRow)
    assert row.utilisation_pct == pytest.approx(100 * 7.8 / (EVEN_MT + ODD_MT))
    assert row.utilisation_even_pct == pytest.approx(100 * 7.2 / EVEN_MT)
    assert row.reserve_odd_mt == pytest.approx(ODD_MT - 0.6)


def test_a_month_is_judged_by_its_own_days_without_unevenness():
    (row,) = results(freight_stats=stats(2)).rows(MonthlyUtilisationRow)
    assert row.capacity_t == pytest.approx(28 * 11 * 4600 * 0.76)


def test_past_months_are_judged_against_the_line_of_their_time():
    sections = case_inputs("angren-pop").tables["sections"]
    heavier = {"valid_from": date(2025, 7, 1), "weight_even_t": 3400}
    june, july = results(sections=[*sections, heavier], freight_stats=stats(6, 7)).rows(
        MonthlyUtilisationRow
    )
    assert june.capacity_t == pytest.approx(30 * 11 * 4600 * 0.76)
    assert july.capacity_t == pytest.approx(31 * 11 * 5600 * 0.76)


def test_a_one_way_forecast_can_fail_although_the_total_fits():
    row = reserve_today(results(forecasts=[forecast(9e6, direction="even")]))
    assert row.reserve_mt == pytest.approx(EVEN_MT + ODD_MT - 9)
    assert row.reserve_even_mt == pytest.approx(EVEN_MT - 9)
    assert (row.reserve_odd_mt, row.fits) == (None, False)
    # One even train a day carries 0.605 Mt a year; (15 + 6.4) / 0.85 is 25.2.
    assert (row.required_freight_pairs, row.required_pairs) == (15, 26)


def test_a_one_way_addition_comes_on_top_of_half_of_undivided_traffic():
    row = reserve_today(results(forecasts=[forecast(2e6, direction="odd", basis="additional")]))
    assert (row.demand_mt, row.demand_even_mt, row.demand_odd_mt) == pytest.approx(
        (10.1, 4.05, 6.05)
    )


def test_without_statistics_an_additional_forecast_has_no_reserve():
    found = results(freight_stats=[])
    assert found.rows(UtilisationRow) == found.rows(ForecastReserveRow) == []
    assert {row.topic for row in found.rows(NoteRow)} == {"utilisation", "reserve"}
    assert len(found.rows(SectionCapacityRow)) == 5


def test_a_forecasts_undivided_tonnes_are_halved_and_each_direction_keeps_its_own():
    rows = [forecast(4e6), forecast(3e6, direction="even"), forecast(1e6, direction="odd")]
    row = reserve_today(results(forecasts=rows))
    assert (row.demand_mt, row.demand_even_mt, row.demand_odd_mt) == (8, 2 + 3, 2 + 1)
