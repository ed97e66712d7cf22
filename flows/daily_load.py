"""The daily load."""

from prefect import flow
from prefect.client.schemas.objects import State
from prefect.states import Completed

from railcap_core.scheduling import tasks
from railcap_core.scheduling.announcing import DAILY_LOAD, announce_crash, announcing
from railcap_core.scheduling.calendar import last_due, month_ended_by


@flow(name="railcap-daily-load", on_crashed=[announce_crash])
def daily_load(workspace: str) -> State[None] | None:
    """Loads the inbox, revises corrected months, and makes and mails any report that is overdue."""
    with announcing(workspace, DAILY_LOAD) as news, tasks.delivering(workspace, news):
        zone, due = news.settings.time_zone, None
        if cron := news.settings.schedule.report:
            due = month_ended_by(last_due(cron, tasks.scheduled_time(), zone), zone)
        tasks.report_backlog(workspace, due, news)
    return Completed(name="Waiting", message=str(news.why_waiting)) if news.waiting else None
