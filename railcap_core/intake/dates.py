"""Dates, months and times as people write them, in English, Russian and Uzbek."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from railcap_core.common.names import name_key
from railcap_core.intake.edition import is_first_edition

DATE_ORDERS = ("dmy", "mdy")

_MONTH_NAMES = (
    "january январь января yanvar",
    "february февраль февраля fevral",
    "march март марта",
    "april апрель апреля",
    "may май мая",
    "june июнь июня iyn",
    "july июль июля iyl",
    "august август августа",
    "september сентябрь сентября sentabr",
    "october октябрь октября oktabr",
    "november ноябрь ноября noyabr",
    "december декабрь декабря",
)
_MONTHS = {
    name_key(name[:length]): number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FILLERS = {
    *map(name_key, ("г", "год", "года", "yil", "yilning", "y", "oyi", "of", "m")),
    *("st", "nd", "rd", "th"),
    *(day[:length] for day in _WEEKDAYS for length in (3, 9)),
}
_TIME = r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
_DATE_THEN_TIME = re.compile(rf"(.*?)[ ,T]+{_TIME}\s*(z|utc|[-+]\d\d(?::?\d\d)?)?", re.IGNORECASE)
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)


def month_number(text: str) -> int | None:
    """
    >>> [month_number(text) for text in ("Дек.", "sentabr", "07", "13")]
    [12, 9, 7, None]
    """
    if text.isdecimal():
        return int(text) if 1 <= int(text) <= 12 else None
    numbers = {_MONTHS.get(word) for word in _tokens(text)}
    return numbers.pop() if len(numbers) == 1 else None


def year_number(text: str) -> int | None:
    """
    >>> year_number("2025 г.")
    2025
    """
    match _tokens(text):
        case [year] if re.fullmatch(r"(19|2[012])\d\d", year):
            return int(year)
    return None


def read_month(text: str) -> datetime | None:
    """A month given without a day.

    >>> {f"{read_month(text):%Y-%m}" for text in ("декабрь 2025 г.", "12.2025", "Dec-25", "202512")}
    {'2025-12'}
    """
    tokens = _tokens(re.sub(r"^(\d{4})(\d\d)$", r"\1-\2", text))
    if len(tokens) != 2:
        return None
    year, month = tokens if len(tokens[0]) == 4 and tokens[0].isdigit() else tokens[::-1]
    if len(year) != 4 and month.isdigit():
        return None
    return _moment(year, month, "1")


def read_moment(text: str, time_zone: str = "UTC") -> dict[str, datetime]:
    """The date and time under each order of day and month that fits the text.

    Points between the numbers mean day first, wherever that gives a date.

    >>> {order: f"{day:%d %b}" for order, day in read_moment("03/04/2025").items()}
    {'dmy': '03 Apr', 'mdy': '04 Mar'}
    """
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # Excel's count of days, from 1954 to 2119
        seconds = round(float(text.replace(",", ".")) * 86_400)
        return dict.fromkeys(DATE_ORDERS, _EXCEL_DAY_ZERO + timedelta(seconds=seconds))
    parts = _DATE_THEN_TIME.fullmatch(text)
    days = _read_day(parts[1] if parts else text)
    if parts is None:
        return days
    minutes = _minutes(*parts.groups()[1:5])
    if minutes is None or minutes > 1440:
        return {}
    moments = {order: day + timedelta(minutes=minutes) for order, day in days.items()}
    if zone := parts[6]:
        if abs(offset := _offset(zone)) >= timedelta(hours=24):
            return {}
        local = ZoneInfo(time_zone)
        for order, moment in moments.items():
            moments[order] = (
                moment.replace(tzinfo=timezone(offset)).astimezone(local).replace(tzinfo=None)
            )
    return moments


def read_clock(text: str) -> float | None:
    """Minutes from midnight; the hours may pass 24.

    >>> [read_clock(text) for text in ("7:05", "25:10:30", "7:05 PM", "7.05")]
    [425.0, 1510.5, 1145.0, None]
    """
    parts = re.fullmatch(_TIME, text, re.IGNORECASE)
    return _minutes(*parts.groups()) if parts else None


def _minutes(hours: str, minutes: str, seconds: str | None, half: str | None) -> float | None:
    hour = int(hours)
    if half:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return 60 * hour + int(minutes) + float((seconds or "0").replace(",", ".")) / 60


def _offset(zone: str) -> timedelta:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return -offset if zone.startswith("-") else offset


def _read_day(text: str) -> dict[str, datetime]:
    if re.search(r"\d:\d", text) and not is_first_edition():
        return {}  # a time, whose three numbers could pass for a date's
    tokens = _tokens(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    if len(tokens) != 3:
        return {}
    first, second, third = tokens
    if len(first) == 4 and first.isdigit():
        month, day = (second, third) if third.isdigit() else (third, second)
        return _in_any_order([_moment(first, month, day)])
    dmy, mdy = _moment(third, second, first), _moment(third, first, second)
    if not (first.isdigit() and second.isdigit()):
        return _in_any_order([dmy, mdy])
    if len(third) == 2 and "-" in text:
        return {}  # 25-12-31 may have its year at either end
    if dmy and "." in text:
        return _in_any_order([dmy])
    return {order: day for order, day in zip(DATE_ORDERS, (dmy, mdy), strict=True) if day}


def _in_any_order(days: Iterable[datetime | None]) -> dict[str, datetime]:
    return {order: day for day in days if day for order in DATE_ORDERS}


def _moment(year: str, month: str, day: str) -> datetime | None:
    number = month_number(month)
    if number and year.isdigit() and len(year) in (2, 4) and day.isdigit() and len(day) <= 2:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        with suppress(ValueError):
            moment = datetime(century + int(year), number, int(day))
            return moment if 1900 < moment.year <= 2200 else None
    return None


def _tokens(text: str) -> list[str]:
    tokens = (name_key(token) for token in re.findall(r"[0-9]+|[^\W\d_]+", text))
    return [token for token in tokens if token not in _FILLERS]
