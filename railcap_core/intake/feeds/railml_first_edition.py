"""The trains and days of a railML 2 file as the first edition read them, for files stored then."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any
from xml.etree.ElementTree import Element

from railcap_core.intake.feeds.records import EVERY_WEEKDAY


def trains(root: Element) -> Iterator[tuple[str, str | None, list[Element]]]:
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


def calendar(root: Element) -> Iterator[dict[str, Any]]:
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
