import asyncio
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import pytest

from railcap_core.common.errors import RailcapError
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import parse_settings
from railcap_core.scheduling import backlog
from railcap_core.scheduling.calendar import last_due, month_ended_by, next_due
from railcap_core.workflows.run import load_inputs
from tests.support import edit, make_workspace, railcap

SETTINGS = parse_settings('time_zone = "Asia/Tashkent"')
moment = datetime.fromisoformat


def test_the_month_turns_at_local_midnight():
    assert month_ended_by(moment("2025-12-31T18:59:59Z"), "Asia/Tashkent") == date(2025, 11, 1)
    assert month_ended_by(moment("2026-01-01T04:00Z"), "America/Chicago") == date(2025, 11, 1)


def test_a_time_that_is_due_now_counts_as_the_last_one():
    due = moment("2026-03-05T02:00Z")
    assert last_due("0 7 5 * *", due, "Asia/Tashkent") == due
    assert last_due("0 7 5 * *", moment("2026-03-05T01:59:59Z"), "Asia/Tashkent").month == 2


@pytest.mark.parametrize("text", ['report = "monthly"', 'first_month = "soon"', "port = 0"])
def test_a_wrong_schedule_names_its_setting(text):
    with pytest.raises(RailcapError, match=f"schedule.{text.split()[0]}"):
        parse_settings(f"[schedule]\n{text}")


@pytest.mark.parametrize("line", ["0 7 LW * *", "0 0 31 2 *", "61 7 5 * *", "R 7 5 * *"])
def test_a_line_that_prefect_cannot_fire_is_refused_but_opens_from_the_archive(tmp_path, line):
    text = f'[schedule]\nreport = "{line}"'
    (make_workspace(tmp_path) / "railcap.toml").write_text(text)
    outcome = railcap("check", "-w", tmp_path)
    assert (outcome.code, f'schedule.report: "{line}"' in outcome.err) == (1, True)
    assert ("never comes" in outcome.err) == (line == "0 0 31 2 *")
    assert parse_settings(text).schedule.report == line


@pytest.mark.parametrize(
    "line", ["0 7 L * *", "0 7 * * 1#1", "0 7 1-7 * */7", "0 7 */2 * 1", "30 3 25-31 3,10 *"]
)
def test_due_times_are_those_of_prefects_server(line):
    from prefect.server.schemas.schedules import CronSchedule

    zone, start = "Europe/Riga", moment("2026-12-19T00:00Z")
    times = asyncio.run(CronSchedule(cron=line, timezone=zone).get_dates(15, start=start))
    stamps = [time.timestamp() for time in times]
    for before, time in pairwise(datetime.fromtimestamp(each, UTC) for each in stamps):
        assert next_due(line, before, zone).astimezone(UTC) == time
        assert last_due(line, time - timedelta(seconds=1), zone).astimezone(UTC) == before


def test_a_new_workspace_owes_nothing_before_its_first_report(tmp_path):
    workspace = Workspace(make_workspace(tmp_path))
    backlog.take_up_duty(workspace, SETTINGS, moment("2026-03-20T00:00Z"))
    assert backlog.missing_months(workspace, SETTINGS, date(2026, 2, 1)) == []
    backlog.take_up_duty(workspace, SETTINGS, moment("2026-06-20T00:00Z"))  # after an outage
    missing = backlog.missing_months(workspace, SETTINGS, date(2026, 5, 1))
    assert [month.month for month in missing] == [3, 4, 5]


def test_duty_follows_the_last_report_and_only_corrections_restate_it(tmp_path):
    workspace = Workspace(make_workspace(tmp_path, "angren-pop"))
    assert railcap("run", "-w", tmp_path, "--month", "2025-12").code == 0
    backlog.take_up_duty(workspace, SETTINGS, moment("2026-03-20T00:00Z"))
    missing = backlog.missing_months(workspace, SETTINGS, date(2026, 2, 1))
    assert missing == [date(2026, 1, 1), date(2026, 2, 1)]

    edit(tmp_path, "freight_stats.csv", "net_t\n", "net_t\nAngren-Pop,2026-01,700000\n")
    load_inputs(workspace)
    assert backlog.corrected_months(workspace, SETTINGS) == []
    edit(tmp_path, "freight_stats.csv", "675000", "600000")
    load_inputs(workspace)
    assert backlog.corrected_months(workspace, SETTINGS) == [date(2025, 12, 1)]
