"""One stored feed, and the journeys that its trains make on the days around a month."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby

from railcap_core.common.months import days_in
from railcap_core.common.names import name_key
from railcap_core.model.tables.feeds import (
    FeedAgencyRow,
    FeedCalendarRow,
    FeedCallRow,
    FeedStopRow,
    FeedTripRow,
)
from railcap_core.model.tables.rows import AnyInputRow
from railcap_core.studies.capacity.formulas import DAY_MIN

# The longest journeys on the network take over a week to reach their last section.
_DAYS_BEFORE = 10
_DAYS_AFTER = 2

# The parts of a journey, each with the days that lie between the first part's date and its own.
_Parts = tuple[tuple[FeedTripRow, int], ...]


@dataclass(frozen=True)
class FeedRows:
    stops: Sequence[FeedStopRow]
    trips: Sequence[FeedTripRow]
    calls: Sequence[FeedCallRow]
    calendar: Sequence[FeedCalendarRow]
    agencies: Sequence[FeedAgencyRow]


@dataclass(frozen=True, eq=False)
class Journey:
    """A train from end to end. Its times count from the midnight of each of its ``days``."""

    start: FeedTripRow
    calls: list[FeedCallRow]
    days: set[date] = field(default_factory=set)
    repeat: int | None = None  # which start it is, of a trip that has frequencies

    @property
    def trip(self) -> str:
        return self.start.part_of or self.start.trip


def times_of(call: FeedCallRow) -> list[float]:
    return [time for time in (call.arrival, call.departure) if time is not None]


def split_by_file(stored: FeedRows, month: date, aliases: Mapping[str, str]) -> list[Feed]:
    def own(rows: Sequence[AnyInputRow], file: str) -> list[AnyInputRow]:
        return [row for row in rows if row.provenance.file == file]

    keys = {name_key(written): name_key(name) for written, name in aliases.items()}
    return [
        Feed(file, FeedRows(*(own(rows, file) for rows in vars(stored).values())), month, keys)
        for file in sorted({row.provenance.file for row in stored.trips})
    ]


class Feed:
    def __init__(self, name: str, rows: FeedRows, month: date, aliases: Mapping[str, str]) -> None:
        self.name, self.rows = name, rows
        self.stops = {row.stop: row for row in rows.stops}
        self.time_zone = next((row.time_zone for row in rows.agencies if row.time_zone), None)
        self._calls: dict[str, list[FeedCallRow]] = defaultdict(list)
        for call in sorted(rows.calls, key=lambda call: call.sequence):
            self._calls[call.trip].append(call)
        self._days = _service_days(rows.calendar, month)
        self.by_code: dict[str, set[str]] = defaultdict(set)
        self.by_name: dict[str, set[str]] = defaultdict(set)
        self._index_stops(aliases)
        self.journeys = list(self._journeys())

    def _index_stops(self, aliases: Mapping[str, str]) -> None:
        """A code or name stands for the whole station: its parent stop and all its platforms."""
        platforms: dict[str, set[str]] = defaultdict(set)
        for row in self.rows.stops:
            platforms[row.parent or row.stop].add(row.stop)
        for row in self.rows.stops:
            station = platforms[row.parent or row.stop]
            for code in filter(None, (row.stop, row.code)):
                self.by_code[code] |= station
            for key in map(name_key, filter(None, (row.name, row.long_name))):
                self.by_name[aliases.get(key, key)] |= station

    @cached_property
    def ends(self) -> set[tuple[str, str]]:
        """The names of the stops between which its trains run."""

        def name(call: FeedCallRow) -> str:
            stop = self.stops.get(call.stop)
            return name_key((stop and stop.name) or call.stop)

        return {(name(each.calls[0]), name(each.calls[-1])) for each in self.journeys}

    def _journeys(self) -> Iterator[Journey]:
        trains: dict[str, list[FeedTripRow]] = defaultdict(list)
        for row in self.rows.trips:
            if self._calls[row.trip]:
                trains[row.part_of or row.trip].append(row)
        for rows in trains.values():
            if rows[0].part_of:
                yield from self._joined(rows)
                continue
            for repeat, row in enumerate(sorted(rows, key=lambda row: row.shift_min), 1):
                calls = self._timed(((row, 0),))
                yield Journey(row, calls, self._days[row.service], repeat if rows[1:] else None)

    def _joined(self, parts: list[FeedTripRow]) -> Iterator[Journey]:
        """Each part has its own days, so a train makes a journey for each set that runs."""
        running = sorted((row for row in parts if not row.cancelled), key=_sequence)
        coupled = {at: list(rows) for at, rows in groupby(running, key=_sequence)}
        joined: set[tuple[str, date]] = set()
        found: dict[_Parts, set[date]] = defaultdict(set)
        for first in running:
            for day in sorted(self._days[first.service]):
                if (first.trip, day) in joined:
                    continue
                chain = [(first, 0)]
                while onward := [
                    (row, later)
                    for row in coupled.get(_sequence(chain[-1][0]) + 1, ())
                    for later in [chain[-1][1] + self._days_between(chain[-1][0], row)]
                    if day + timedelta(later) in self._days[row.service]
                    and (row.trip, day + timedelta(later)) not in joined
                ]:
                    chain.append(onward[0])
                    joined.add((onward[0][0].trip, day + timedelta(onward[0][1])))
                found[tuple(chain)].add(day)
        used = {row.trip for chain in found for row, _ in chain}
        found |= {((row, 0),): set() for row in parts if row.trip not in used}
        for each, days in found.items():
            yield Journey(each[0][0], self._timed(each), days)

    def _days_between(self, before: FeedTripRow, after: FeedTripRow) -> int:
        """A part that leaves after midnight may count its days from that midnight."""
        arrives = [times_of(call)[0] for call in self._calls[before.trip] if times_of(call)]
        leaves = [times_of(call)[-1] for call in self._calls[after.trip] if times_of(call)]
        if not (arrives and leaves):
            return 0
        early_min = arrives[-1] + before.shift_min - leaves[0] - after.shift_min
        return math.floor(early_min / DAY_MIN + 0.5)

    def _timed(self, parts: _Parts) -> list[FeedCallRow]:
        """The calls on one clock. Where a feed's clock falls back at midnight, this one goes on."""
        calls, last_min = [], -math.inf
        for row, later in parts:
            shift_min = row.shift_min + later * DAY_MIN
            for call in self._calls[row.trip]:
                times = [call.arrival, call.departure]
                for at, time in enumerate(times):
                    if time is not None:
                        shift_min += DAY_MIN * (time + shift_min < last_min - DAY_MIN / 2)
                        times[at] = last_min = time + shift_min
                is_same = times == [call.arrival, call.departure]
                calls.append(
                    call if is_same else replace(call, arrival=times[0], departure=times[1])
                )
        return calls


def _sequence(row: FeedTripRow) -> int:
    return row.part_sequence or 0


def _service_days(calendar: Sequence[FeedCalendarRow], month: date) -> dict[str | None, set[date]]:
    """The days on which each service runs. None stands for one that runs daily."""
    days = [month + timedelta(at) for at in range(-_DAYS_BEFORE, days_in(month) + _DAYS_AFTER)]
    found: dict[str | None, set[date]] = defaultdict(set)
    for row in sorted(calendar, key=lambda row: not row.runs):
        if row.first_day <= days[-1] and row.last_day >= days[0]:
            change = found[row.service].update if row.runs else found[row.service].difference_update
            change(
                day
                for day in days
                if row.first_day <= day <= row.last_day and row.weekdays[day.weekday()] == "1"
            )
    found[None] = set(days)
    return found
