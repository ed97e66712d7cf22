"""The monthly report."""

from prefect import flow
from prefect.client.schemas.objects import State
from prefect.states import Failed

from railcap_core.common.errors import RailcapError
from railcap_core.common.months import parse_month
from railcap_core.scheduling import tasks
from railcap_core.scheduling.announcing import MONTHLY_REPORT, announce_crash, announcing
from railcap_core.scheduling.calendar import month_ended_by


@flow(name="railcap-monthly-report", on_crashed=[announce_crash])
def monthly_report(workspace: str, month: str | None = None) -> State[RailcapError] | None:
    """Reports the month that ended before the scheduled time, after any missed or corrected one.

    With a month, such as "2025-12", it reports just that. A month without statistics waits.
    """
    with announcing(workspace, MONTHLY_REPORT) as news, tasks.delivering(workspace, news):
        if month:
            due = parse_month(month)
            tasks.report_month(workspace, due, news)
        else:
            due = month_ended_by(tasks.scheduled_time(), news.settings.time_zone)
            tasks.report_backlog(workspace, due, news)
    if due in news.waiting:
        return Failed(
            name="Waiting", message=str(news.why_waiting), data=RailcapError(news.why_waiting)
        )
    return None
