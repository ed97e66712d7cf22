"""The yearly audit."""

from zoneinfo import ZoneInfo

from prefect import flow

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.scheduling import backlog, tasks
from railcap_core.scheduling.announcing import YEARLY_AUDIT, announce_crash, announcing


@flow(name="railcap-yearly-audit", on_crashed=[announce_crash])
def yearly_audit(workspace: str, year: int | None = None) -> None:
    """Audits each month's latest run in a year: by default, the year that has just ended."""
    with announcing(workspace, YEARLY_AUDIT) as news:
        settings, folder = news.settings, Workspace(workspace)
        due = tasks.scheduled_time()
        audited_year = year or due.astimezone(ZoneInfo(settings.time_zone)).year - 1
        failed = 0
        for month, run in sorted(backlog.latest_runs(folder).items()):
            if month.year == audited_year:
                passed, lines = tasks.retried(tasks.audit, settings)(workspace, run)
                news.done += lines
                failed += not passed
        if year is None:
            backlog.note_audit(folder, due)
        if failed:
            raise RailcapError(
                Message(
                    "Months of {year} that failed their audit: {count}.",
                    year=audited_year,
                    count=failed,
                )
            )
