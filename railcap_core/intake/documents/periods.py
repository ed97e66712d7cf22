"""The months, years and dates that a header, a label or a title names."""

import re
from datetime import date

from railcap_core.intake import dates
from railcap_core.intake.documents.terms import Said

MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_YEAR = re.compile(r"(?<![\d.,])((?:19[89]|20[0-7])\d)(?![\d]|[.,]\d)")
_NUMERIC_MONTH = re.compile(r"\d{4}[-./]\d\d?|\d\d?[-./]\d{4}")
_NUMERIC_DAY = re.compile(r"(?<!\d)(?:(\d\d?)[./](\d\d?)[./](\d{4})|(\d{4})-(\d\d)-(\d\d))(?!\d)")
_WORDED_DAY = re.compile(
    r"(?<!\d)(?P<day>\d\d?)(?:st|nd|rd|th)?[\W_]+(?P<month>[^\W\d]{3,})\W+(?P<year>\d{4})"
    r"|(?P<year2>\d{4})\W*(?:yil|йил|y\b|й\b)\w*\W+(?P<day2>\d\d?)\W*(?P<month2>[^\W\d]{3,})"
    r"|(?P<month3>[^\W\d]{3,})\W+(?P<day3>\d\d?),?\s+(?P<year3>\d{4})"
)


def years_in(text: str) -> list[int]:
    """
    >>> years_in("за 2025 год (от 15.01.2026), 2400 т")
    [2025]
    """
    text = _WORDED_DAY.sub(lambda each: " " if days_in_text(each[0]) else each[0], text)
    return [int(year) for year in _YEAR.findall(_NUMERIC_DAY.sub(" ", text))]


def months_in(said: Said) -> list[int]:
    return [MONTHS.index(term) + 1 for term in said.terms if term in MONTHS]


def numbered_month(text: str) -> int | None:
    """For a place that is known to hold months.

    >>> numbered_month("07"), numbered_month("XI"), numbered_month("13")
    (7, 11, None)
    """
    text = text.rstrip(".").replace("Х", "X")
    if text in _ROMAN:
        return _ROMAN.index(text) + 1
    return int(text) if text.isdecimal() and 1 <= int(text) <= 12 else None


def dated_month(said: Said) -> date | None:
    """A month with its year, as in "01.2025", "Jan-25" or a date that a spreadsheet made of one."""
    if _NUMERIC_DAY.fullmatch(text := said.text.removesuffix(" 00:00:00")):
        return next((day.replace(day=1) for day in days_in_text(text)), None)
    if _NUMERIC_MONTH.fullmatch(text):
        moment = dates.read_month(text)
        return moment.date() if moment else None
    short = re.fullmatch(r"[^\W\d]+\W{1,2}(\d\d)(?: ?г\.?)?", said.text)
    months = months_in(said)
    return date(2000 + int(short[1]), months[0], 1) if short and months else None


def days_in_text(text: str) -> list[date]:
    """Day first, as these offices write.

    >>> days_in_text("«15» марта 2025 г.; 2025-yil 1-iyun; 02.07.2025")
    [datetime.date(2025, 7, 2), datetime.date(2025, 3, 15), datetime.date(2025, 6, 1)]
    """
    found: list[tuple[str, int | None, str]] = [
        (each[3], int(each[2]), each[1]) if each[1] else (each[4], int(each[5]), each[6])
        for each in _NUMERIC_DAY.finditer(text)
    ]
    for each in _WORDED_DAY.finditer(text):
        year, month, day = (
            next(filter(None, (each[part + n] for n in ("", "2", "3"))))
            for part in ("year", "month", "day")
        )
        numbers = (dates.month_number(month[:length]) for length in range(len(month), 2, -1))
        found.append((year, next(filter(None, numbers), None), day))
    days = []
    for year, number, day in found:
        try:
            days.append(date(int(year), number or 0, int(day)))
        except ValueError:
            continue
    return days
