"""The monthly report."""

from prefect import flow

from railcap_core.common.months import parse_month
from railcap_core.common.workspace import Workspace
from railcap_core.scheduling import backlog, tasks
from railcap_core.scheduling.calendar import month_ended_by


@flow(name="railcap-monthly-report")
def monthly_report(workspace: str, month: str | None = None) -> None:
    """Reports the month that ended before the scheduled time, after any missed or corrected one.

    With a month, such as "2025-12", it does what ``railcap run --month`` does.
    """
    with tasks.announcing(workspace, "Monthly report") as summary:
        if month:
            tasks.report_months(workspace, [parse_month(month)], summary)
            return
        settings, folder = tasks.settings_of(workspace), Workspace(workspace)
        due = month_ended_by(tasks.scheduled_time(), settings.time_zone)
        tasks.retried(tasks.load, settings)(workspace)
        missing = backlog.missing_months(folder, settings, due)
        tasks.report_months(
            workspace, missing + backlog.corrected_months(folder, settings), summary
        )
