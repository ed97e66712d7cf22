"""Puts a feed's times on the section's clock and day."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.feeds.routes import SectionCall


@cache
def zone_named(name: str | None) -> tzinfo | None:
    """By its name or its UTC offset; None where it is not known."""
    with suppress(ValueError):
        return datetime.strptime(name or "", "%z").tzinfo
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(name or "")
    return None


def ahead_min(
    local_zone: str | None, feed_zone: str | None, day: date, time_min: float = DAY_MIN / 2
) -> float:
    """How far local clocks are ahead of a time of the feed's day.

    GTFS counts the time that has passed since noon less 12 hours, whatever the clocks do.
    """
    local, own = zone_named(local_zone), zone_named(feed_zone)
    if local is None or own is None:
        return 0.0
    noon, since = datetime.combine(day, time(12)), timedelta(minutes=time_min - DAY_MIN / 2)
    moment = noon.replace(tzinfo=own).astimezone(UTC) + since
    ahead = moment.astimezone(local).replace(tzinfo=None) - (noon + since)
    return ahead / timedelta(minutes=1)


def entry_min(calls: Sequence[SectionCall]) -> float:
    return next(call for call in calls if call.times).times[-1]


def on_local_clock(
    calls: Sequence[SectionCall], shift_min: float
) -> tuple[int, tuple[SectionCall, ...]]:
    """How many days after its date the train enters the section, and its calls from that day."""
    first = next(call for call in calls if call.times).times
    days = int((entry_min(calls) + shift_min) // DAY_MIN)
    # A train may stand at its first station over midnight, and no time may be negative.
    shift_min -= DAY_MIN * ((first[0] + shift_min) // DAY_MIN)

    def moved(time_min: float | None) -> float | None:
        return None if time_min is None else time_min + shift_min

    return days, tuple(
        call._replace(arrival_min=moved(call.arrival_min), departure_min=moved(call.departure_min))
        for call in calls
    )
