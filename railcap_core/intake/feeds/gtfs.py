"""The rail trips of a GTFS feed."""

import csv
import io
import math
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from datetime import date, datetime
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from railcap_core.common.messages import Message
from railcap_core.intake.dates import read_clock
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.feeds.records import EVERY_WEEKDAY, FeedError, Part, degrees
from railcap_core.intake.limits import check_unpacked_size
from railcap_core.model.limits import MOST_PAIRS_A_DAY
from railcap_core.model.tables.feeds import (
    FeedAgencyRow,
    FeedCalendarRow,
    FeedCallRow,
    FeedStopRow,
    FeedTripRow,
)

T = TypeVar("T")

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Type 2 and the extended types 100 to 117 are rail, but for 110, a replacement bus.
_RAIL_CLASSES = {
    **dict.fromkeys((2, *range(100, 110), *range(111, 118)), "passenger"),
    101: "high_speed",
    109: "suburban",
    300: "suburban",
}


class _Record:
    """A row of one of the feed's files, which knows its place when a cell is wrong."""

    def __init__(self, file: str, row: int, cells: dict[str, str]) -> None:
        self.file, self.row, self._cells = file, row, cells

    def get(self, column: str) -> str | None:
        return self._cells.get(column, "").strip() or None

    def need(self, column: str, parse: Callable[[str], T | None]) -> T:
        text = self.get(column)
        try:
            value = None if text is None else parse(text)
        except (ValueError, KeyError):
            value = None
        if value is None:
            message = Message('"{value}" is not valid here in GTFS.', value=(text or "")[:100])
            raise FeedError(message, self.file, self.row, column)
        return value

    def among(self, column: str, known: Collection[str], file: str) -> str:
        value = self.need(column, str)
        if value not in known:
            message = Message('"{value}" is not in {file}.', value=value[:100], file=file)
            raise FeedError(message, self.file, self.row, column)
        return value


class _Feed:
    def __init__(self, packed: zipfile.ZipFile) -> None:
        self._packed = packed
        found = [name for name in packed.namelist() if PurePosixPath(name).name == "stop_times.txt"]
        if len(found) != 1:
            message = Message(
                "A zip must hold one GTFS feed, with a stop_times.txt. Unpack other files."
            )
            raise FeedError(message, None)
        self._folder = found[0].removesuffix("stop_times.txt")

    def has(self, file: str) -> bool:
        return self._folder + file in self._packed.namelist()

    def records(self, file: str, optional: bool = False) -> Iterator[_Record]:
        if not self.has(file):
            if optional:
                return
            raise FeedError(Message("The feed has no {file}.", file=file), None)
        with self._packed.open(self._folder + file) as raw:
            rows = csv.reader(io.TextIOWrapper(raw, "utf-8-sig", newline=""), skipinitialspace=True)
            try:
                header = [name.strip() for name in next(rows, [])]
                for number, cells in enumerate(rows, 2):
                    if any(cells):
                        yield _Record(file, number, dict(zip(header, cells, strict=False)))
            except (UnicodeDecodeError, csv.Error):
                raise FeedError(
                    Message("GTFS needs CSV in UTF-8, and this is not."), file
                ) from None


def read(path: Path) -> list[Part]:
    try:
        check_unpacked_size(path)
        with zipfile.ZipFile(path) as packed:
            return _parts(_Feed(packed))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise FeedError(Message("The zip is damaged, or has a password."), None) from None


def _parts(feed: _Feed) -> list[Part]:
    if not (feed.has("calendar.txt") or feed.has("calendar_dates.txt")):
        raise FeedError(Message("The feed has no {file}.", file="calendar.txt"), None)
    stops = [
        {
            "stop": each.need("stop_id", str),
            "code": each.get("stop_code"),
            "name": each.get("stop_name"),
            "parent": each.get("parent_station"),
            **({} if is_first_edition() else degrees(each.get("stop_lat"), each.get("stop_lon"))),
            "source_row": each.row,
        }
        for each in feed.records("stops.txt")
    ]
    classes = {
        each.need("route_id", str): _RAIL_CLASSES.get(each.need("route_type", int))
        for each in feed.records("routes.txt")
    }
    trips = {
        each.need("trip_id", str): {
            "train": each.get("trip_short_name"),
            "train_class": classes[each.among("route_id", classes, "routes.txt")],
            "service": each.need("service_id", str),
            "source_row": each.row,
        }
        for each in feed.records("trips.txt")
    }
    calls = list(_calls(feed, trips, {str(each["stop"]) for each in stops}))
    shifts = _shifts(feed, trips, calls)
    if not is_first_edition():
        _check_density(trips, calls, shifts)
    starts = [
        {"trip": trip, "shift_min": shift_min, **cells}
        for trip, cells in trips.items()
        if cells["train_class"]
        for shift_min in shifts.get(trip, [0.0])
    ]
    return [
        (FeedStopRow.TABLE, "stops.txt", stops),
        (FeedTripRow.TABLE, "trips.txt", starts),
        (FeedCallRow.TABLE, "stop_times.txt", calls),
        (FeedCalendarRow.TABLE, "calendar.txt", list(_calendar(feed))),
        (FeedCalendarRow.TABLE, "calendar_dates.txt", list(_exceptions(feed))),
        (FeedAgencyRow.TABLE, "agency.txt", [] if is_first_edition() else _agencies(feed)),
    ]


def _agencies(feed: _Feed) -> list[dict[str, Any]]:
    issue: dict[str, Any] = {}
    for each in feed.records("feed_info.txt", optional=True):
        issue["version"] = each.get("feed_version")
        for name, column in (("first_day", "feed_start_date"), ("last_day", "feed_end_date")):
            with suppress(ValueError):  # the calendar then tells the days
                issue[name] = _day(each.get(column) or "")
    agencies = {
        each.get("agency_name"): {"time_zone": each.get("agency_timezone"), "source_row": each.row}
        for each in feed.records("agency.txt", optional=True)
    }
    return [{"agency": name, **cells, **issue} for name, cells in agencies.items()]


def _check_density(
    trips: dict[str, Any], calls: list[dict[str, Any]], shifts: dict[str, list[float]]
) -> None:
    trains: Counter[tuple[str, str, str]] = Counter()
    for start, end in pairwise(sorted(calls, key=lambda call: (call["trip"], call["sequence"]))):
        if (trip := start["trip"]) == end["trip"] and trip in shifts:
            trains[trips[trip]["service"], start["stop"], end["stop"]] += len(shifts[trip])
    for (_, start_stop, end_stop), count in trains.most_common(1):
        if count > MOST_PAIRS_A_DAY:
            message = Message(
                "This gives {count} trains a day from {start} to {end}, and no line carries more "
                "than {most}. The headway must be in seconds.",
                count=count,
                start=start_stop,
                end=end_stop,
                most=MOST_PAIRS_A_DAY,
            )
            raise FeedError(message, "frequencies.txt", None, "headway_secs")


def _calls(feed: _Feed, trips: dict[str, Any], stops: set[str]) -> Iterator[dict[str, Any]]:
    for each in feed.records("stop_times.txt"):
        trip = each.among("trip_id", trips, "trips.txt")
        if trips[trip]["train_class"]:
            times = {
                name: each.need(f"{name}_time", read_clock) if each.get(f"{name}_time") else None
                for name in ("arrival", "departure")
            }
            sequence, stop = (
                each.need("stop_sequence", int),
                each.among("stop_id", stops, "stops.txt"),
            )
            yield {
                "trip": trip,
                "sequence": sequence,
                "stop": stop,
                **times,
                "source_row": each.row,
            }


def _shifts(
    feed: _Feed, trips: dict[str, Any], calls: list[dict[str, Any]]
) -> dict[str, list[float]]:
    """For trips that repeat, how far each start lies from the times in stop_times.txt."""
    first_min: dict[str, float] = {}
    for call in sorted(calls, key=lambda call: call["sequence"]):
        leaves = call["arrival"] if call["departure"] is None else call["departure"]
        if leaves is not None:
            first_min.setdefault(call["trip"], leaves)
    shifts: dict[str, list[float]] = defaultdict(list)
    for each in feed.records("frequencies.txt", optional=True):
        if (trip := each.among("trip_id", trips, "trips.txt")) in first_min:
            start, end = each.need("start_time", read_clock), each.need("end_time", read_clock)
            every_min = each.need(
                "headway_secs", lambda text: int(text) / 60 if int(text) >= 30 else None
            )
            count = math.ceil((end - start) / every_min - 1e-9)
            shifts[trip] += [start + step * every_min - first_min[trip] for step in range(count)]
    return shifts


def _day(text: str) -> date:
    return datetime.strptime(text, "%Y%m%d").date()


def _calendar(feed: _Feed) -> Iterator[dict[str, Any]]:
    for each in feed.records("calendar.txt", optional=True):
        yield {
            "service": each.need("service_id", str),
            "first_day": each.need("start_date", _day),
            "last_day": each.need("end_date", _day),
            "weekdays": "".join(each.need(name, {"0": "0", "1": "1"}.get) for name in _WEEKDAYS),
            "runs": True,
            "source_row": each.row,
        }


def _exceptions(feed: _Feed) -> Iterator[dict[str, Any]]:
    for each in feed.records("calendar_dates.txt", optional=True):
        day = each.need("date", _day)
        yield {
            "service": each.need("service_id", str),
            "first_day": day,
            "last_day": day,
            "weekdays": EVERY_WEEKDAY,
            "runs": each.need("exception_type", {"1": True, "2": False}.get),
            "source_row": each.row,
        }
