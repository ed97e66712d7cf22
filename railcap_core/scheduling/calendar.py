"""Which month a scheduled time stands for, and when a schedule last fired."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from cronsim import CronSim

from railcap_core.common.months import add_months


def month_ended_by(moment: datetime, time_zone: str) -> date:
    """The last whole month, by the railway's clock.

    >>> month_ended_by(datetime.fromisoformat("2025-12-31T19:00Z"), "Asia/Tashkent")
    datetime.date(2025, 12, 1)
    """
    return add_months(moment.astimezone(ZoneInfo(time_zone)).date(), -1)


def last_due(cron: str, moment: datetime, time_zone: str) -> datetime:
    """The latest time of the schedule that is not after ``moment``."""
    start = moment.astimezone(ZoneInfo(time_zone)) + timedelta(seconds=1)
    return next(CronSim(cron, start, reverse=True))


def next_due(cron: str, moment: datetime, time_zone: str) -> datetime:
    return next(CronSim(cron, moment.astimezone(ZoneInfo(time_zone))))
