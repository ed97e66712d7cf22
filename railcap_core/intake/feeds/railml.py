"""The scheduled trains of a railML 2 file. Its "rows" count the elements of each kind."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from railcap_core.common.messages import Message
from railcap_core.intake.dates import read_clock
from railcap_core.intake.feeds.records import EVERY_WEEKDAY, FeedError, Part
from railcap_core.intake.limits import MOST_UNPACKED_BYTES
from railcap_core.model.tables.feeds import FeedCalendarRow, FeedCallRow, FeedStopRow, FeedTripRow
from railcap_core.model.tables.spec import InputTable
from railcap_core.studies.capacity.formulas import DAY_MIN

_CLASSES = {"passenger": "passenger", "goods": "freight"}
_SCOPES = ("scheduled", "published", "calculated")


def read(path: Path) -> list[Part]:
    if path.stat().st_size > MOST_UNPACKED_BYTES:
        raise FeedError(Message("A railML file may be at most 1 GB."), None)
    try:
        root = ElementTree.parse(path).getroot()
    except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
        raise FeedError(
            Message("The XML cannot be read: {cause}.", cause=str(error)), None
        ) from None
    if not root.tag.lower().endswith("railml") or root.find(".//{*}trainPart") is None:
        raise FeedError(Message("This is not a railML 2 file with a timetable."), None)
    try:
        return _parts(root)
    except (KeyError, ValueError, OverflowError) as error:
        message = Message(
            "The railML lacks an attribute or has a wrong one: {cause}.", cause=str(error)
        )
        raise FeedError(message, None) from None


def _parts(root: Element) -> list[Part]:
    stops = [
        {
            "stop": ocp.attrib["id"],
            "code": ocp.get("code") or ocp.get("abbrevation") or _designator(ocp),
            "name": ocp.get("name"),
            "long_name": ocp.get("description"),
            "parent": ocp.get("parentOcpRef"),
        }
        for ocp in root.iterfind(".//{*}ocp")
    ]
    classes = {
        each.get("id"): each.get("trainUsage", "") for each in root.iterfind(".//{*}category")
    }
    calendar = list(_calendar(root))
    services = {each["service"] for each in calendar}
    trips, calls = [], []
    for trip, number, parts in _trains(root):
        period = parts[0].find("{*}operatingPeriodRef")
        service = None if period is None else period.get("ref")
        trips.append(
            {
                "trip": trip,
                "shift_min": 0.0,
                "train": number,
                "train_class": _CLASSES.get(classes.get(parts[0].get("categoryRef"), "")),
                "service": service if service in services else None,
            }
        )
        for sequence, call in enumerate(call for part in parts for call in _calls(part)):
            calls.append({"trip": trip, "sequence": sequence, **call})
    tables: dict[str, tuple[InputTable, list[dict[str, Any]]]] = {
        "ocp": (FeedStopRow.TABLE, stops),
        "train": (FeedTripRow.TABLE, trips),
        "ocpTT": (FeedCallRow.TABLE, calls),
        "operatingPeriod": (FeedCalendarRow.TABLE, calendar),
    }
    return [
        (table, element, [{**row, "source_row": number} for number, row in enumerate(rows, 1)])
        for element, (table, rows) in tables.items()
    ]


def _designator(ocp: Element) -> str | None:
    return next((each.get("entry") for each in ocp.iterfind("{*}designator")), None)


def _trains(root: Element) -> Iterator[tuple[str, str | None, list[Element]]]:
    """Each operational train with its parts in order. Parts that run coupled count once."""
    parts = {part.attrib["id"]: part for part in root.iterfind(".//{*}trainPart")}
    unused = dict(parts)
    for train in root.iterfind(".//{*}train"):
        if train.get("type", "operational") != "operational":
            continue
        legs = sorted(
            train.iterfind("{*}trainPartSequence"), key=lambda leg: int(leg.get("sequence", 0))
        )
        coupled = [[each.attrib["ref"] for each in leg.iterfind("{*}trainPartRef")] for leg in legs]
        for name in (name for names in coupled for name in names):
            unused.pop(name, None)
        if own := [parts[names[0]] for names in coupled if names]:
            yield train.attrib["id"], train.get("trainNumber") or own[0].get("trainNumber"), own
    for name, part in unused.items():
        yield name, part.get("trainNumber"), [part]


def _calls(part: Element) -> Iterator[dict[str, Any]]:
    for call in sorted(part.iterfind(".//{*}ocpTT"), key=lambda call: int(call.get("sequence", 0))):
        by_scope = {times.get("scope"): times.attrib for times in call.iterfind("{*}times")}
        times = next((by_scope[scope] for scope in _SCOPES if scope in by_scope), {})
        cells: dict[str, Any] = {"stop": call.attrib["ocpRef"], "arrival": None, "departure": None}
        for name in times.keys() & {"arrival", "departure"}:
            minutes = read_clock(re.sub(r"(Z|[-+]\d\d:\d\d)$", "", times[name]))
            if minutes is None:
                raise ValueError(f'{name}="{times[name]}" in {part.get("id")}')
            cells[name] = minutes + DAY_MIN * int(times.get(f"{name}Day", 0))
        yield cells


def _calendar(root: Element) -> Iterator[dict[str, Any]]:
    spans = {each.get("id"): each.attrib for each in root.iterfind(".//{*}timetablePeriod")}

    def days(
        service: str, first: date, last: date, weekdays: str, runs: bool = True
    ) -> dict[str, Any]:
        if not re.fullmatch("[01]{7}", weekdays):
            raise ValueError(f'operatingCode="{weekdays}" in {service}')
        return {
            "service": service,
            "first_day": first,
            "last_day": last,
            "weekdays": weekdays,
            "runs": runs,
        }

    for period in root.iterfind(".//{*}operatingPeriod"):
        service = period.attrib["id"]
        given = {**spans.get(period.get("timetablePeriodRef"), {}), **period.attrib}
        if "bitMask" in given and "startDate" in given:
            for offset, bit in enumerate(given["bitMask"]):
                day = date.fromisoformat(given["startDate"]) + timedelta(offset)
                yield days(service, day, day, EVERY_WEEKDAY, bit == "1")
            continue
        for rule in period:
            cells = {"startDate": "1900-01-01", "endDate": "2200-01-01", **given, **rule.attrib}
            first, last = (
                date.fromisoformat(cells.get("singleDate", cells[end]))
                for end in ("startDate", "endDate")
            )
            if rule.tag.endswith("operatingDay"):
                yield days(service, first, last, cells["operatingCode"])
            elif rule.tag.endswith("specialService"):
                yield days(service, first, last, EVERY_WEEKDAY, cells["type"] == "include")
