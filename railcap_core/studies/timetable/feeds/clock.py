"""Puts a feed's times on the section's clock and day."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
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


@cache
def ahead_min(local_zone: str | None, feed_zone: str | None, day: date) -> float:
    """How far local clocks are ahead of the feed's. GTFS reckons a day's times from its noon."""
    local, own = zone_named(local_zone), zone_named(feed_zone)
    if local is None or own is None:
        return 0.0
    noon = datetime.combine(day, time(12), own)
    ahead = noon.astimezone(local).replace(tzinfo=None) - noon.replace(tzinfo=None)
    return ahead / timedelta(minutes=1)


def on_local_clock(
    calls: Sequence[SectionCall], shift_min: float
) -> tuple[int, tuple[SectionCall, ...]]:
    """How many days after its date the train enters the section, and its calls from that day."""
    first = next(call for call in calls if call.times).times
    days = int((first[-1] + shift_min) // DAY_MIN)
    # A train may stand at its first station over midnight, and no time may be negative.
    shift_min -= DAY_MIN * ((first[0] + shift_min) // DAY_MIN)

    def moved(time_min: float | None) -> float | None:
        return None if time_min is None else time_min + shift_min

    return days, tuple(
        call._replace(arrival_min=moved(call.arrival_min), departure_min=moved(call.departure_min))
        for call in calls
    )
