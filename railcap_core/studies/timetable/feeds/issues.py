"""Tells a newer issue of a feed from another feed. No id in GTFS or railML says which it is."""

import re
from collections.abc import Sequence
from datetime import date

from railcap_core.common.names import name_key
from railcap_core.studies.timetable.feeds.feed import Feed


def covered(feed: Feed) -> tuple[date, date]:
    """The first and last day: as the feed states them, or else those of its calendar."""
    calendar, agencies = feed.rows.calendar, feed.rows.agencies
    firsts = [row.first_day for row in agencies if row.first_day]
    lasts = [row.last_day for row in agencies if row.last_day]
    return (
        min(firsts or [row.first_day for row in calendar], default=date.min),
        max(lasts or [row.last_day for row in calendar], default=date.max),
    )


def newness(feed: Feed) -> tuple[date, int, list[int], date]:
    first, last = covered(feed)
    version = next((row.version for row in feed.rows.agencies if row.version), "")
    numbers = [int(each) for each in re.findall(r"\d{1,18}", version)]
    return first, feed.rows.trips[0].provenance.precedence, numbers, last


def newer_issues(feed: Feed, feeds: Sequence[Feed]) -> list[Feed]:
    newer = [each for each in feeds if newness(each) > newness(feed) and _reissues(each, feed)]
    return sorted(newer, key=newness, reverse=True)


def operators(feed: Feed) -> set[tuple[str, str | None]]:
    return {(name_key(row.agency), row.time_zone) for row in feed.rows.agencies if row.agency}


def public_number(text: str | None) -> str | None:
    """Some feeds give only a category, such as IC, in the number's place."""
    return text if text and re.search(r"\d", text) else None


def _reissues(new: Feed, old: Feed) -> bool:
    """One operator may publish several feeds, so the trains must be alike too."""
    new_numbers, old_numbers = (
        {number for row in feed.rows.trips if (number := public_number(row.train))}
        for feed in (new, old)
    )
    if 2 * len(new.ends & old.ends) < len(old.ends):
        return False
    if not (operators(new) and operators(old)):
        return 2 * len(new_numbers & old_numbers) > len(old_numbers)
    if 2 * len(operators(new) & operators(old)) <= len(operators(new) | operators(old)):
        return False
    return bool(new_numbers & old_numbers) or not (new_numbers and old_numbers)
