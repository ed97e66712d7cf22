"""Calendar months, each given as its first day."""

import calendar
import re
from datetime import date

from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message


def parse_month(month: str | date) -> date:
    """
    >>> parse_month("2025-12")
    datetime.date(2025, 12, 1)
    >>> parse_month("12.2025")
    datetime.date(2025, 12, 1)
    """
    if isinstance(month, date):
        return date(month.year, month.month, 1)
    year, number = r"(?P<year>[12]\d{3})", "(?P<month>0?[1-9]|1[0-2])"
    for pattern in (f"{year}-{number}", rf"{number}\.{year}"):
        if match := re.fullmatch(pattern, month.strip()):
            return date(int(match["year"]), int(match["month"]), 1)
    raise UsageError(Message('"{text}" is not a month such as 2025-12', text=month))


def add_months(month: date, count: int) -> date:
    """
    >>> add_months(date(2025, 12, 1), 2)
    datetime.date(2026, 2, 1)
    """
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def months_between(earlier: date, later: date) -> int:
    """
    >>> months_between(date(2025, 11, 1), date(2026, 2, 1))
    3
    """
    return (later.year - earlier.year) * 12 + later.month - earlier.month


def days_in(month: date) -> int:
    return calendar.monthrange(month.year, month.month)[1]


def last_day(month: date) -> date:
    return month.replace(day=days_in(month))


def month_range(first: date, last: date) -> list[date]:
    """Every month from ``first`` to ``last``, both included."""
    return [add_months(first, step) for step in range(months_between(first, last) + 1)]
