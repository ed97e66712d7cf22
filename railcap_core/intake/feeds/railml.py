"""The scheduled trains of a railML 2 file. Its "rows" count the elements of each kind."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from railcap_core.common.messages import Message
from railcap_core.intake.dates import read_clock
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.feeds import railml_first_edition
from railcap_core.intake.feeds.railml_periods import calendar_rows
from railcap_core.intake.feeds.records import FeedError, Part
from railcap_core.intake.limits import MOST_UNPACKED_BYTES
from railcap_core.model.tables.feeds import (
    FeedAgencyRow,
    FeedCalendarRow,
    FeedCallRow,
    FeedStopRow,
    FeedTripRow,
)
from railcap_core.model.tables.spec import InputTable
from railcap_core.studies.capacity.formulas import DAY_MIN

_CLASSES = {"passenger": "passenger", "goods": "freight"}
_SCOPES = ("scheduled", "published", "calculated")
_UTC_OFFSET = re.compile(r"(Z|[-+]\d\d:\d\d)$")

_Rows = list[dict[str, Any]]
# Trips, calls, calendar, and the UTC offset of the times.
_Timetable = tuple[_Rows, _Rows, _Rows, str | None]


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
    timetable = _first_timetable if is_first_edition() else _timetable
    trips, calls, calendar, zone = timetable(root, classes)
    tables: dict[str, tuple[InputTable, list[dict[str, Any]]]] = {
        "ocp": (FeedStopRow.TABLE, stops),
        "train": (FeedTripRow.TABLE, trips),
        "ocpTT": (FeedCallRow.TABLE, calls),
        "operatingPeriod": (FeedCalendarRow.TABLE, calendar),
        "times": (FeedAgencyRow.TABLE, [{"time_zone": zone}] if zone else []),
    }
    return [
        (table, element, [{**row, "source_row": number} for number, row in enumerate(rows, 1)])
        for element, (table, rows) in tables.items()
    ]


def _timetable(root: Element, classes: dict[str | None, str]) -> _Timetable:
    calendar = calendar_rows(root)
    services = {each["service"] for each in calendar}
    day_offsets = {
        each.get("id"): int(each.get("dayOffset", 0))
        for each in root.iterfind(".//{*}operatingPeriod")
    }
    zone = _first_utc_offset(root)
    trips, calls = [], []
    taken: set[str] = set()
    for train, sequence, part in _train_parts(root):
        period = part.find("{*}operatingPeriodRef")
        service = None if period is None else period.get("ref")
        name, trip = train.attrib["id"], part.attrib["id"]
        trip = f"{trip} {name} {sequence}" if trip in taken else trip
        taken.add(trip)
        trips.append(
            {
                "trip": trip,
                "shift_min": float(DAY_MIN * day_offsets.get(service, 0)),
                "train": train.get("trainNumber") or part.get("trainNumber"),
                "train_class": _CLASSES.get(classes.get(part.get("categoryRef"), "")),
                "service": service if service in services else None,
                "part_of": name,
                "part_sequence": sequence,
                "cancelled": any(
                    each.get("cancellation") in ("true", "1") for each in (train, part)
                ),
            }
        )
        calls += [
            {"trip": trip, "sequence": at, **call} for at, call in enumerate(_calls(part, zone))
        ]
    return trips, calls, calendar, zone


def _first_timetable(root: Element, classes: dict[str | None, str]) -> _Timetable:
    """The first edition made one trip of a train's parts, and passed over UTC offsets."""
    calendar = list(railml_first_edition.calendar(root))
    services = {each["service"] for each in calendar}
    trips, calls = [], []
    for trip, number, parts in railml_first_edition.trains(root):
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
        own = (call for part in parts for call in _calls(part, None))
        calls += [{"trip": trip, "sequence": at, **call} for at, call in enumerate(own)]
    return trips, calls, calendar, None


def _designator(ocp: Element) -> str | None:
    return next((each.get("entry") for each in ocp.iterfind("{*}designator")), None)


def _train_parts(root: Element) -> Iterator[tuple[Element, int, Element]]:
    """Each part with its operational train and its place in it. A part of none is its own train."""
    parts = {part.attrib["id"]: part for part in root.iterfind(".//{*}trainPart")}
    unused = dict(parts)
    for train in root.iterfind(".//{*}train"):
        if train.get("type", "operational") != "operational":
            continue
        in_order = sorted(
            train.iterfind("{*}trainPartSequence"), key=lambda each: int(each.get("sequence", 0))
        )
        for sequence, coupled in enumerate(in_order):
            for each in coupled.iterfind("{*}trainPartRef"):
                unused.pop(each.attrib["ref"], None)
                yield train, sequence, parts[each.attrib["ref"]]
    for part in unused.values():
        yield part, 0, part


def _first_utc_offset(root: Element) -> str | None:
    clocks = (
        times.get(name, "")
        for times in root.iterfind(".//{*}times")
        for name in ("arrival", "departure")
    )
    return next((found[0] for found in map(_UTC_OFFSET.search, clocks) if found), None)


def _offset_min(text: str) -> float:
    return (datetime.strptime(text, "%z").utcoffset() or timedelta()) / timedelta(minutes=1)


def _calls(part: Element, zone: str | None) -> Iterator[dict[str, Any]]:
    for call in sorted(part.iterfind(".//{*}ocpTT"), key=lambda call: int(call.get("sequence", 0))):
        by_scope = {times.get("scope"): times.attrib for times in call.iterfind("{*}times")}
        times = next((by_scope[scope] for scope in _SCOPES if scope in by_scope), {})
        cells: dict[str, Any] = {"stop": call.attrib["ocpRef"], "arrival": None, "departure": None}
        for name in times.keys() & {"arrival", "departure"}:
            minutes = read_clock(_UTC_OFFSET.sub("", times[name]))
            if minutes is None:
                raise ValueError(f'{name}="{times[name]}" in {part.get("id")}')
            if zone and (own := _UTC_OFFSET.search(times[name])):
                minutes += _offset_min(zone) - _offset_min(own[0])
            cells[name] = minutes + DAY_MIN * int(times.get(f"{name}Day", 0))
        yield cells
