"""Today's demand, on a line of 14.6 Mt a year."""

from datetime import date

import pytest

from railcap_core.common.months import add_months
from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.verdict import VerdictRow
from tests.report.lines import forecast, line
from tests.support import DECEMBER


def months(*thousand_t, ending=DECEMBER):
    return [
        {"month": add_months(ending, 1 + at - len(thousand_t)), "net_t": 1000.0 * t}
        for at, t in enumerate(thousand_t)
    ]


def verdicts(view):
    return {row.horizon: row for row in view.rows(VerdictRow)}


def test_after_a_step_demand_is_the_new_level():
    row = line(freight_stats=months(*[500] * 32, *[1000] * 4)).row(UtilisationRow)
    assert (row.basis, row.since_month, row.reported_mt) == ("step", date(2025, 9, 1), 8.0)
    assert row.carried_mt == pytest.approx(12, rel=0.01)


def test_an_old_step_an_old_opening_and_a_closure_leave_the_twelve_months():
    for history in ([*[500] * 20, *[1000] * 16], [*[0] * 20, *[1000] * 16]):
        row = line(freight_stats=months(*history)).row(UtilisationRow)
        assert (row.basis, row.carried_mt) == ("twelve_months", 12)
    assert (
        line(freight_stats=months(*[1000] * 30, 0, *[1000] * 5)).row(UtilisationRow).carried_mt
        == 11
    )


@pytest.mark.parametrize(
    ("late", "verdict"), [(0, "fits"), (3, "fits"), (4, "unknown"), (11, "unknown")]
)
def test_statistics_that_stop_do_not_move_the_figure(late, verdict):
    view = line(freight_stats=months(*range(400, 1000, 50), ending=add_months(DECEMBER, -late)))
    assert view.row(UtilisationRow).carried_mt == pytest.approx(8.1)
    assert verdicts(view)["today"].verdict == verdict


def test_old_statistics_leave_an_addition_unjudged_unless_it_alone_is_too_much():
    old = months(*[500] * 12, ending=date(2024, 6, 1))
    for mt, basis, verdict in (
        (2, "additional", "unknown"),
        (15, "additional", "short"),
        (8, "total", "fits"),
    ):
        found = verdicts(line(freight_stats=old, forecasts=[forecast(2030, mt, basis=basis)]))
        assert found["forecast"].verdict == verdict
        assert "end in 2024-06" in str(found["today"].reason)


def test_an_addition_that_the_lines_own_growth_crowds_out_is_tight():
    # 7.2 + 4 Mt are 77 % of the line. But its own traffic grows by 1.4 Mt a year.
    growing = months(*range(185, 660, 10))
    row = verdicts(line(freight_stats=growing, forecasts=[forecast(2030, 4, basis="additional")]))[
        "forecast"
    ]
    assert (row.verdict, round(row.used_pct)) == ("tight", 77)
    assert "grows as the baseline expects" in str(row.reason)


def test_a_timetable_with_too_few_paths_by_proof_makes_it_short():
    # A passenger train each way in every hour leaves no gap of 36 min on the first stretch.
    calls = [
        {"train": f"{hour}{ends}", "station": station, "departure": 60.0 * hour + start + 10 * at}
        for hour in range(24)
        for start, ends in ((0, "AB"), (30, "BA"))
        for at, station in enumerate(ends)
    ]
    light = [{"train_class": "passenger", "pairs": 24.0, "removal": 0.3}]
    row = verdicts(line(timetable=calls, services=light, freight_stats=months(*[200] * 12)))[
        "today"
    ]
    assert (row.verdict, row.timetable_pairs, row.freight_pairs_needed) == ("short", 0, 4)
