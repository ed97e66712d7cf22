"""Which month a scheduled time stands for, and when a schedule fires, by Prefect's cron parser."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from itertools import takewhile
from zoneinfo import ZoneInfo

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.months import add_months
from railcap_core.model.settings import Settings
from railcap_core.model.settings.faults import setting_fault
from railcap_core.model.settings.schedule import ScheduleSettings, not_a_cron_line

# The last is for a line such as "the fifth Monday of February".
_LOOK_BACK_DAYS = (0.1, 2, 32, 367, 50 * 366)


def month_ended_by(moment: datetime, time_zone: str) -> date:
    """The last whole month, by the railway's clock.

    >>> month_ended_by(datetime.fromisoformat("2025-12-31T19:00Z"), "Asia/Tashkent")
    datetime.date(2025, 12, 1)
    """
    return add_months(moment.astimezone(ZoneInfo(time_zone)).date(), -1)


def check_times(settings: Settings) -> None:
    """Refuses a line that Prefect refuses, or would never fire."""
    for name in ("load", "report", "audit"):
        line = getattr(settings.schedule, name)
        if line in ("", ScheduleSettings.model_fields[name].default):
            continue  # Prefect takes seconds to import
        from prefect._vendor.croniter.croniter import CroniterBadDateError
        from prefect.schedules import Cron

        try:
            Cron(line)
            next_due(line, datetime.now(UTC), settings.time_zone)
        except CroniterBadDateError:
            cause = Message('"{line}" names a date that never comes', line=line)
            raise RailcapError(setting_fault(f"schedule.{name}", cause)) from None
        except ValueError:
            raise RailcapError(setting_fault(f"schedule.{name}", not_a_cron_line(line))) from None


def last_due(cron: str, moment: datetime, time_zone: str) -> datetime:
    """The latest time of the schedule that is not after ``moment``."""
    for days in _LOOK_BACK_DAYS:
        times = _times_after(cron, moment - timedelta(days), time_zone)
        if past := list(takewhile(lambda time: time.timestamp() <= moment.timestamp(), times)):
            return past[-1]
    raise RailcapError(setting_fault("schedule", not_a_cron_line(cron)))


def next_due(cron: str, moment: datetime, time_zone: str) -> datetime:
    return next(_times_after(cron, moment, time_zone))


def _times_after(cron: str, moment: datetime, time_zone: str) -> Iterator[datetime]:
    """As Prefect's server finds them: forwards, on the wall clock."""
    from prefect._vendor.croniter.croniter import croniter

    zone = ZoneInfo(time_zone)
    times = croniter(cron, moment.astimezone(zone).replace(tzinfo=None))  # type: ignore[no-untyped-call]
    while True:
        time = times.get_next(datetime).replace(tzinfo=zone)  # type: ignore[no-untyped-call]
        if time.timestamp() > moment.timestamp():
            yield time
