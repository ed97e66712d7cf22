"""A section's trains on the month's busiest weekday, and why each other train is left out."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from itertools import combinations

from railcap_core.common.messages import Message
from railcap_core.common.months import days_in
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.feeds import TrainLeftOutRow
from railcap_core.model.tables.infrastructure import StationRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.studies.timetable.feeds import issues
from railcap_core.studies.timetable.feeds.clock import (
    ahead_min,
    entry_min,
    on_local_clock,
    zone_named,
)
from railcap_core.studies.timetable.feeds.feed import Feed, Journey
from railcap_core.studies.timetable.feeds.identity import Run, distinct, names
from railcap_core.studies.timetable.feeds.routes import Course, Routes
from railcap_core.studies.timetable.feeds.stops import match_stops

_FRIDAY = 4
_MOST_NAMED = 10
_REASONS = {
    "other_day": Message("running on other days"),
    "cancelled": Message("cancelled"),
    "replaced": Message("replaced by a newer issue"),
    "same_train": Message("coupled or given twice"),
    "other_route": Message("on another route"),
    "other_stops": Message("at other stops of the same names"),
    "no_times": Message("without times"),
}


@dataclass(frozen=True)
class FeedTimetable:
    rows: list[TimetableRow] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    left_out: list[TrainLeftOutRow] = field(default_factory=list)


def feed_timetable(
    feeds: Sequence[Feed], inputs: SectionInputs, time_zone: str | None
) -> FeedTimetable:
    """Without a ``time_zone``, the clock is that of the feed with most trains on the section."""
    return _Section(feeds, inputs, time_zone).timetable()


def _listed(items: Sequence[str]) -> str:
    return ", ".join(items[:_MOST_NAMED]) + (", …" if items[_MOST_NAMED:] else "")


class _Section:
    def __init__(self, feeds: Sequence[Feed], inputs: SectionInputs, time_zone: str | None) -> None:
        self._inputs, self._feeds = inputs, feeds
        today = {
            row.station: row
            for row in inputs.rows(StationRow)
            if row.provenance.scenario == CURRENT and row.km is not None
        }
        self._line = sorted(today.values(), key=lambda row: (row.km, row.station))
        self._found = FeedTimetable()
        self._courses: dict[Feed, dict[Journey, Course]] = {}
        self._positions: dict[Feed, dict[str, int]] = {}
        # Of two feeds that hold one train, the newer is met first and gives its times.
        for feed in sorted(feeds, key=issues.newness, reverse=True):
            self._find_courses(feed)
        zoned = [feed for feed in feeds if feed in self._courses and zone_named(feed.time_zone)]
        largest = max(zoned, key=lambda feed: len(self._courses[feed]), default=None)
        self._zone = time_zone or (largest.time_zone if largest else None)
        self._runs: dict[date, list[Run]] = defaultdict(list)
        self._replaced: dict[date, dict[Journey, Feed]] = defaultdict(dict)
        for feed in self._courses:
            self._date_runs(feed)

    def timetable(self) -> FeedTimetable:
        month = self._inputs.month
        days = [month + timedelta(at) for at in range(days_in(month))] if self._courses else []
        weekdays = [day for day in days if day.weekday() <= _FRIDAY]
        if weekdays:
            trains = cache(distinct)
            day = max(weekdays, key=lambda day: len(trains(tuple(self._runs[day]))[0]))
            self._take(*trains(tuple(self._runs[day])))
            for feed in sorted(self._courses, key=lambda feed: feed.name):
                self._explain_absent(feed, day)
                self._warn(feed, day, weekdays)
            self._warn_of_one_operator(day)
        self._count_left_out()
        return self._found

    def _find_courses(self, feed: Feed) -> None:
        positions, namesakes = match_stops(feed, self._line)
        courses = dict(Routes(feed, self._line, positions).courses())
        if courses:
            self._courses[feed], self._positions[feed] = courses, positions
        either = positions | namesakes
        for journey in feed.journeys if namesakes else ():
            stops = [call.stop for call in journey.calls if call.stop in either]
            if journey not in courses and len({either[stop] for stop in stops}) > 1:
                message = Message(
                    "Its stops {stops} only have the names of the section's stations.",
                    stops=_listed([stop for stop in stops if stop in namesakes]),
                )
                self._leave_out(feed, journey, "other_stops", message)

    def _date_runs(self, feed: Feed) -> None:
        newer = [(each, *issues.covered(each)) for each in issues.newer_issues(feed, self._feeds)]
        for journey, course in self._courses[feed].items():
            for calls in filter(lambda run: sum(bool(c.times) for c in run) > 1, course.runs):
                by_shift: dict[float, tuple[int, Run]] = {}
                for day in journey.days:
                    shift_min = ahead_min(self._zone, feed.time_zone, day, entry_min(calls))
                    if shift_min not in by_shift:
                        later, local = on_local_clock(calls, shift_min)
                        by_shift[shift_min] = later, Run(feed, journey, local)
                    later, run = by_shift[shift_min]
                    if issue := next(
                        (new for new, first, last in newer if first <= day <= last), None
                    ):
                        self._replaced[day + timedelta(later)][journey] = issue
                    else:
                        self._runs[day + timedelta(later)].append(run)

    def _take(self, runs: list[Run], doubles: list[tuple[Run, Run]]) -> None:
        named = names(runs)
        typed = {row.train for row in self._inputs.rows(TimetableRow)}
        for run, name in named.items():
            if name in typed:
                message = Message("The table {@timetable} has train {train} too.", train=name)
                self._leave_out(run.feed, run.journey, "same_train", message)
                continue
            self._found.rows.extend(
                TimetableRow(
                    section=self._inputs.section,
                    train=name,
                    station=self._line[call.position].station,
                    arrival=call.arrival_min,
                    departure=call.departure_min,
                    train_class=run.journey.start.train_class,
                    estimated=call.estimated,
                    provenance=call.provenance,
                )
                for call in run.calls
            )
        for run, other in doubles:
            if (run.feed, run.journey.trip) != (other.feed, other.journey.trip):
                message = Message(
                    "Where it runs together with train {train}, the two count as one.",
                    train=named[other],
                )
                self._leave_out(run.feed, run.journey, "same_train", message)

    def _explain_absent(self, feed: Feed, day: date) -> None:
        running = {run.journey.trip for run in self._runs[day] if run.feed is feed}
        replaced = {
            journey.trip: issue
            for journey, issue in self._replaced[day].items()
            if journey in self._courses[feed]
        }
        for journey, course in self._courses[feed].items():
            for leg in course.detours:
                message = Message(
                    "From {start} to {end} it goes another way, by {stops}.",
                    start=self._line[leg.start.position].station,
                    end=self._line[leg.end.position].station,
                    stops=_listed(
                        [(stop in feed.stops and feed.stops[stop].name) or stop for stop in leg.via]
                    ),
                )
                self._leave_out(feed, journey, "other_route", message)
            if not course.runs:
                continue
            if journey.start.cancelled:
                self._leave_out(feed, journey, "cancelled", Message("The feed cancels it."))
            elif any(sum(bool(call.times) for call in run) < 2 for run in course.runs):
                message = Message("It has times at fewer than two of the section's stations.")
                self._leave_out(feed, journey, "no_times", message)
            elif issue := replaced.get(journey.trip):
                message = Message("{file} is a newer issue of its feed.", file=issue.name)
                self._leave_out(feed, journey, "replaced", message)
            elif journey.trip not in running:
                message = Message("It does not enter the section on {day}.", day=str(day))
                self._leave_out(feed, journey, "other_day", message)

    def _leave_out(self, feed: Feed, journey: Journey, reason: str, explanation: Message) -> None:
        self._found.left_out.append(
            TrainLeftOutRow(
                source_file=feed.name,
                trip=journey.trip,
                train=journey.start.train,
                reason=reason,
                explanation=explanation,
            )
        )

    def _count_left_out(self) -> None:
        rows = self._found.left_out
        rows[:] = dict.fromkeys(rows)
        trips = {(row.reason, row.source_file, row.trip) for row in rows}
        counts = Counter(reason for reason, *_ in trips)
        parts = [
            Message("{reason}: {count}", reason=words, count=counts[reason])
            for reason, words in _REASONS.items()
            if counts[reason]
        ]
        if parts:
            self._found.warnings.append(
                Message(
                    "Trains of the feeds that are left out, wholly or in part ({counts}), are "
                    "listed in the workbook.",
                    counts=_joined(parts),
                )
            )

    def _warn(self, feed: Feed, day: date, weekdays: Iterable[date]) -> None:
        warn, courses = self._found.warnings.append, self._courses[feed]
        newer = {new.name for each, new in self._replaced[day].items() if each in courses}
        for name in sorted(newer):
            warn(
                Message(
                    "{new} is taken as a newer issue of {old}, and replaces it on the days that it "
                    "covers.",
                    new=name,
                    old=feed.name,
                )
            )
        if not any(run.feed is feed for each in weekdays for run in self._runs[each]):
            if not newer:
                warn(
                    Message(
                        "{file} has no train on this section on any weekday of {month}.",
                        file=feed.name,
                        month=f"{day:%Y-%m}",
                    )
                )
            return
        if feed.rows.calendar:
            warn(
                Message("The trains from {file} are those of {day}.", file=feed.name, day=str(day))
            )
        if feed.time_zone and not zone_named(feed.time_zone):
            warn(
                Message(
                    "The time zone {zone} of {file} is not known, so its times are taken as local.",
                    zone=feed.time_zone,
                    file=feed.name,
                )
            )
        elif ahead_min(self._zone, feed.time_zone, day):
            warn(
                Message(
                    "The times of {file} are moved from the time zone {zone} to {local}.",
                    file=feed.name,
                    zone=feed.time_zone or "",
                    local=self._zone or "",
                )
            )
        running = [run.journey for run in self._runs[day] if run.feed is feed]
        if doubtful := sorted({each.trip for each in running if courses[each].doubts}):
            warn(
                Message(
                    "These trips of {file} are counted, but may go another way, for they skip "
                    "stations and call at stops that the section does not list: {trips}.",
                    file=feed.name,
                    trips=_listed(doubtful),
                )
            )
        found = set(self._positions[feed].values())
        if absent := [row.station for at, row in enumerate(self._line) if at not in found]:
            warn(
                Message(
                    "{file} has no stop with the code or name of: {stations}. No train is taken to "
                    "start, stop or end there.",
                    file=feed.name,
                    stations=_listed(absent),
                )
            )

    def _warn_of_one_operator(self, day: date) -> None:
        used = sorted({run.feed for run in self._runs[day]}, key=lambda feed: feed.name)
        self._found.warnings.extend(
            Message(
                "{one} and {other} have the same operator, and their trains add up. If one is an "
                "older issue of the other, withdraw it.",
                one=one.name,
                other=other.name,
            )
            for one, other in combinations(used, 2)
            if issues.operators(one) & issues.operators(other)
        )


def _joined(parts: Sequence[Message]) -> Message:
    first, *rest = parts
    return Message("{first}; {second}", first=first, second=_joined(rest)) if rest else first
