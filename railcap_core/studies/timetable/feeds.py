"""Takes from stored feeds the trains of each section on the month's busiest weekday."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import NamedTuple

from railcap_core.common.messages import Message
from railcap_core.common.months import days_in
from railcap_core.common.names import name_key
from railcap_core.model.tables.feeds import FeedCalendarRow, FeedCallRow, FeedStopRow, FeedTripRow
from railcap_core.model.tables.infrastructure import StationRow
from railcap_core.model.tables.rows import AnyInputRow, Provenance
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.studies.capacity.formulas import DAY_MIN

# A trip that passes this many stations and calls as often elsewhere has taken another route.
_ELSEWHERE = 3
_FRIDAY = 4
_MOST_NAMED = 10


class _SectionCall(NamedTuple):
    position: int  # of the station on the section
    call: FeedCallRow
    estimated: bool = False


@dataclass(frozen=True)
class FeedTimetable:
    rows: list[TimetableRow] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class FeedRows:
    """The rows of the feed tables, from any number of files."""

    stops: Sequence[FeedStopRow]
    trips: Sequence[FeedTripRow]
    calls: Sequence[FeedCallRow]
    calendar: Sequence[FeedCalendarRow]

    def provenances(self) -> Iterator[Provenance]:
        return (row.provenance for row in (*self.stops, *self.trips, *self.calls, *self.calendar))

    def of_file(self, file: str) -> FeedRows:
        def own(rows: Sequence[AnyInputRow]) -> list[AnyInputRow]:
            return [row for row in rows if row.provenance.file == file]

        return FeedRows(own(self.stops), own(self.trips), own(self.calls), own(self.calendar))


def timetable_rows(
    stored: FeedRows,
    stations: Mapping[str, Sequence[StationRow]],
    month: date,
    station_aliases: Mapping[str, str],
) -> dict[str, FeedTimetable]:
    """Feeds add up, as those of two operators do. A train that two of them hold counts once."""
    files = sorted({each.file for each in stored.provenances()})
    feeds = [_Feed(file, stored.of_file(file), month, station_aliases) for file in files]
    feeds.sort(key=lambda feed: -feed.precedence)
    found = {}
    for section, rows in stations.items():
        timetable = FeedTimetable()
        today = {
            row.station: row
            for row in rows
            if row.provenance.scenario == CURRENT and row.km is not None
        }
        line = sorted(today.values(), key=lambda row: (row.km, row.station))
        taken: dict[str, str] = {}
        for feed in feeds:
            feed.add_trains(section, line, timetable, taken)
        if timetable.rows or timetable.warnings:
            found[section] = timetable
    return found


class _Feed:
    def __init__(
        self, name: str, tables: FeedRows, month: date, aliases: Mapping[str, str]
    ) -> None:
        self.name, self._month = name, month
        self.precedence = max(each.precedence for each in tables.provenances())
        self._calls: dict[str, list[FeedCallRow]] = defaultdict(list)
        self._trips_at: dict[str, set[str]] = defaultdict(set)
        for row in sorted(tables.calls, key=lambda row: row.sequence):
            self._calls[row.trip].append(row)
            self._trips_at[row.stop].add(row.trip)
        self._starts: dict[str, list[FeedTripRow]] = defaultdict(list)
        for start in tables.trips:
            self._starts[start.trip].append(start)
        self._numbers = Counter(starts[0].train for starts in self._starts.values())
        self._services = _services_by_weekday(tables.calendar, month)
        self._trips_on = {
            day: sum(row.service in on for row in tables.trips)
            for day, on in self._services.items()
        }
        self._index_stops(tables.stops, {name_key(k): name_key(v) for k, v in aliases.items()})

    def _index_stops(self, stops: Sequence[FeedStopRow], aliases: Mapping[str, str]) -> None:
        """Platforms of one station share a parent or, in feeds without parents, a name."""
        platforms: dict[object, set[str]] = defaultdict(set)
        parents = {row.parent for row in stops}

        def station_of(row: FeedStopRow) -> object:
            if row.parent or row.stop in parents:
                return row.parent or row.stop
            return ("name", name_key(row.name or row.stop))

        for row in stops:
            platforms[station_of(row)].add(row.stop)
        self._by_code: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for row in stops:
            for code in filter(None, (row.stop, row.code)):
                self._by_code[code] |= platforms[station_of(row)]
            for key in map(name_key, filter(None, (row.name, row.long_name))):
                self._by_name[aliases.get(key, key)] |= platforms[station_of(row)]

    def add_trains(
        self, section: str, line: list[StationRow], timetable: FeedTimetable, taken: dict[str, str]
    ) -> None:
        positions = {
            stop: position
            for position, row in enumerate(line)
            for stop in self._by_code[row.code or ""] or self._by_name[name_key(row.station)]
        }
        trips = sorted({trip for stop in positions for trip in self._trips_at.get(stop, ())})
        runs = {
            trip: found
            for trip in trips
            if (
                found := [
                    _with_timed_ends(run, self._calls[trip])
                    for run in _runs(self._calls[trip], positions)
                ]
            )
        }
        if not runs:
            return
        starts = [start for trip in runs for start in self._starts[trip]]
        counts = {
            day: sum(row.service in on for row in starts) for day, on in self._services.items()
        }
        day = max(counts, key=lambda day: (counts[day], self._trips_on[day]))
        timetable.warnings.extend(self._warnings(day if counts[day] else None, line, positions))
        for start in starts:
            if start.service in self._services[day]:
                for number, calls in enumerate(runs[start.trip], 1):
                    train = self._train_name(start, number)
                    if taken.setdefault(train, self.name) == self.name:
                        timetable.rows.extend(
                            _row(section, train, line[each.position], each, start) for each in calls
                        )

    def _train_name(self, start: FeedTripRow, part: int) -> str:
        name = start.train if start.train and self._numbers[start.train] == 1 else start.trip
        starts = self._starts[start.trip]
        name += f" #{starts.index(start) + 1}" if len(starts) > 1 else ""
        return name + (f"/{part}" if part > 1 else "")

    def _warnings(
        self, day: date | None, line: list[StationRow], positions: dict[str, int]
    ) -> Iterator[Message]:
        if day is None:
            yield Message(
                "{file} has no train on this section on any weekday of {month}.",
                file=self.name,
                month=f"{self._month:%Y-%m}",
            )
            return
        if any(len(on) > 1 for on in self._services.values()):
            yield Message(
                "The trains from {file} are those of {day}.", file=self.name, day=str(day)
            )
        found = set(positions.values())
        if absent := [row.station for at, row in enumerate(line) if at not in found]:
            yield Message(
                "{file} has no stop with the code or name of: {stations}. No train is taken to "
                "start, stop or end there.",
                file=self.name,
                stations=", ".join(absent[:_MOST_NAMED]) + (", …" if absent[_MOST_NAMED:] else ""),
            )


def _services_by_weekday(
    calendar: Sequence[FeedCalendarRow], month: date
) -> dict[date, set[str | None]]:
    """The services that run on each Monday to Friday. None stands for those that run daily."""
    days = [month + timedelta(offset) for offset in range(days_in(month))]
    rules = [row for row in calendar if row.first_day <= days[-1] and row.last_day >= month]
    services: dict[date, set[str | None]] = {}
    for day in (day for day in days if day.weekday() <= _FRIDAY):
        today = [
            row
            for row in rules
            if row.first_day <= day <= row.last_day and row.weekdays[day.weekday()] == "1"
        ]
        cancelled = {row.service for row in today if not row.runs}
        services[day] = {None, *(row.service for row in today)} - cancelled
    return services


def _runs(calls: list[FeedCallRow], positions: Mapping[str, int]) -> Iterator[list[_SectionCall]]:
    """The trip's runs over the section. One ends where it turns back or leaves the line."""
    run: list[_SectionCall] = []
    elsewhere = 0
    for call in calls:
        position = positions.get(call.stop)
        if position is None:
            elsewhere += 1
            continue
        step = position - run[-1].position if run else None
        if step == 0 and not elsewhere:
            run[-1] = _SectionCall(position, replace(call, arrival=run[-1].call.arrival))
            continue
        if step is not None and (step == 0 or min(abs(step) - 1, elsewhere) >= _ELSEWHERE):
            yield from [run] if len(run) > 1 else []
            run = []
        elif step and len(run) > 1 and step * (run[-1].position - run[-2].position) < 0:
            yield run
            run = run[-1:]
        run.append(_SectionCall(position, call))
        elsewhere = 0
    yield from [run] if len(run) > 1 else []


def _with_timed_ends(run: list[_SectionCall], trip: list[FeedCallRow]) -> list[_SectionCall]:
    """Where the run begins or ends with a blank, the trip's times beyond the section give one.

    Nothing is known of the distances there, so the stops are taken as evenly spaced.
    """
    times = [[t for t in (call.arrival, call.departure) if t is not None] for call in trip]
    places = {call.sequence: place for place, call in enumerate(trip)}
    for end in (0, -1):
        position, call, _ = run[end]
        place = places[call.sequence]
        before = next((at for at in range(place, -1, -1) if times[at]), None)
        after = next((at for at in range(place, len(trip)) if times[at]), None)
        if before is not None and after is not None and before < after:
            gap_min = (times[after][0] - times[before][-1]) % DAY_MIN
            time = times[before][-1] + gap_min * (place - before) / (after - before)
            run[end] = _SectionCall(
                position, replace(call, arrival=time, departure=time), estimated=True
            )
    return run


def _row(
    section: str, train: str, station: StationRow, at: _SectionCall, start: FeedTripRow
) -> TimetableRow:
    arrival, departure = (
        None if time is None else time + start.shift_min
        for time in (at.call.arrival, at.call.departure)
    )
    return TimetableRow(
        section=section,
        train=train,
        station=station.station,
        arrival=arrival,
        departure=departure,
        train_class=start.train_class,
        estimated=at.estimated,
        provenance=at.call.provenance,
    )
