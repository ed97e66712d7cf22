"""What the best timetable and its proven bound do to the verdict, on a line of 14.6 Mt a year."""

import pytest

from railcap_core.model.tables.verdict import RecommendationRow
from railcap_core.report.documents import answers
from railcap_core.report.words.locale import Locale
from railcap_core.studies.verdict.standing import Standing
from tests.report.lines import line, statistics
from tests.support import make_workspace, railcap


def standing(year_mt):
    """Hourly trains close the first stretch until 18:00. Then 4 or 5 periods of 72 min are left."""
    calls = [
        {"train": f"{hour}{ends}", "station": station, "departure": 60.0 * hour + start + 10 * at}
        for hour in range(18)
        for start, ends in ((0, "AB"), (30, "BA"))
        for at, station in enumerate(ends)
    ]
    light = [{"train_class": "passenger", "pairs": 18.0, "removal": 0.1}]
    return Standing(
        line(timetable=calls, services=light, freight_stats=statistics(year_mt)).results
    )


@pytest.mark.parametrize(
    ("year_mt", "verdict", "advice"), [(1, "fits", "none_needed"), (7, "short", "timetable")]
)
def test_a_proven_bound_is_stated_and_decides_once_the_traffic_passes_it(year_mt, verdict, advice):
    found = standing(year_mt)
    today = found.today()
    assert today.reserve_mt > 0 and today.timetable_most_pairs == 5
    assert (today.verdict, found.results.row(RecommendationRow).advice) == (verdict, advice)
    assert "no timetable carries more than" in answers.verdict(found, Locale()).detail


def test_the_terminal_says_that_the_given_trains_leave_no_room(tmp_path):
    calls = "".join(
        f"Line,{hour},{station},{hour}:{minute}\n"
        for hour in range(24)
        for station, minute in zip("BA" if hour % 2 else "AB", ("00", "58"), strict=True)
    )
    workspace = make_workspace(
        tmp_path,
        sections="section,tracks,weight_even_t,weight_odd_t,window_min\nLine,1,3000,3000,0\n",
        stations="section,station,km\nLine,A,0\nLine,B,10\n",
        running_times="section,from_station,to_station,minutes\nLine,A,B,20\nLine,B,A,20\n",
        timetable="section,train,station,departure\n" + calls,
    )
    outcome = railcap("run", "-w", workspace, "--month", "2025-12", "--no-report")
    assert "no timetable carries more than 0.0 Mt." in outcome.out
