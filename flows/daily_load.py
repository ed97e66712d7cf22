"""The daily load."""

from prefect import flow

from railcap_core.common.workspace import Workspace
from railcap_core.scheduling import backlog, tasks
from railcap_core.scheduling.calendar import last_due, month_ended_by


@flow(name="railcap-daily-load")
def daily_load(workspace: str) -> None:
    """Loads the inbox, revises corrected months, and makes any report that is overdue."""
    with tasks.announcing(workspace, "Daily load") as summary:
        settings, folder = tasks.settings_of(workspace), Workspace(workspace)
        tasks.retried(tasks.load, settings)(workspace)
        months = backlog.corrected_months(folder, settings)
        if cron := settings.schedule.report:
            due = last_due(cron, tasks.scheduled_time(), settings.time_zone)
            months += backlog.missing_months(
                folder, settings, month_ended_by(due, settings.time_zone)
            )
        tasks.report_months(workspace, months, summary)
