"""The days of railML 2's operating periods."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from railcap_core.intake.feeds.records import EVERY_WEEKDAY

_ALWAYS = {"startDate": "1900-01-01", "endDate": "2200-01-01"}


class _Days(NamedTuple):
    first_day: date
    last_day: date
    weekdays: str = EVERY_WEEKDAY
    runs: bool = True


def calendar_rows(root: Element) -> list[dict[str, Any]]:
    timetables = {each.get("id"): each for each in root.iterfind(".//{*}timetablePeriod")}
    only = next(iter(timetables.values())) if len(timetables) == 1 else Element("none")
    return [
        {"service": period.attrib["id"], **days._asdict()}
        for period in root.iterfind(".//{*}operatingPeriod")
        for days in dict.fromkeys(
            _days(period, timetables.get(period.get("timetablePeriodRef"), only))
        )
    ]


def _day(text: str) -> date:
    return date.fromisoformat(text[:10])  # a zone may follow


def _span(*elements: Element) -> tuple[date, date]:
    """The dates of the last element that gives them."""
    cells = _ALWAYS | {name: text for each in elements for name, text in each.attrib.items()}
    first, last = (_day(cells.get("singleDate", cells[end])) for end in _ALWAYS)
    return first, last


def _days(period: Element, timetable: Element) -> Iterator[_Days]:
    if period.get("bitMask") and (period.get("startDate") or timetable.get("startDate")):
        yield from _masked(period, timetable)
        return
    specials = [
        _Days(*_span(timetable, period, each), runs=each.attrib["type"] == "include")
        for each in period.iterfind("{*}specialService")
    ]
    rules = period.findall("{*}operatingDay")
    if not rules and not any(each.runs for each in specials):
        yield _Days(*_span(timetable, period))
    for rule in rules:
        first, last = _span(timetable, period, rule)
        yield _Days(first, last, _operating_code(rule, period))
        for day, runs in _deviances(rule, period, timetable).items():
            added = any(each.runs and each.first_day <= day <= each.last_day for each in specials)
            if first <= day <= last and not added:
                yield _Days(day, day, runs=runs)
    yield from specials


def _masked(period: Element, timetable: Element) -> Iterator[_Days]:
    """A mask has a digit for each day of the timetable period, whatever the period's own dates.

    Some programs write digits for the own dates only, which the mask's length shows.
    """
    mask = period.attrib["bitMask"]
    first, last = _span(timetable, period)
    start, end = _span(timetable)
    is_own = len(mask) == (last - first).days + 1 != (end - start).days + 1
    if is_own or not timetable.get("startDate"):
        start = first
    for offset, bit in enumerate(mask):
        day = start + timedelta(offset)
        yield _Days(day, day, runs=bit == "1" and first <= day <= last)


def _deviances(rule: Element, period: Element, timetable: Element) -> dict[date, bool]:
    """Whether it runs on and around holidays. Where two rules meet, the lower ranking holds."""
    holidays = [_day(each.attrib["holidayDate"]) for each in timetable.iterfind(".//{*}holiday")]
    ranked = sorted(
        rule.iterfind("{*}operatingDayDeviance"), key=lambda each: -int(each.get("ranking", 0))
    )
    return {
        day: _operating_code(each, period)[day.weekday()] == "1"
        for each in ranked
        for day in (one + timedelta(int(each.get("holidayOffset", 0))) for one in holidays)
    }


def _operating_code(rule: Element, period: Element) -> str:
    code = rule.attrib["operatingCode"]
    if not re.fullmatch("[01]{7}", code):
        raise ValueError(f'operatingCode="{code}" in {period.get("id")}')
    return code
