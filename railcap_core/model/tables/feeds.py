"""GTFS feeds and railML files, stored whole. A run takes from them each section's trains."""

from datetime import date
from typing import Annotated

from railcap_core.common.messages import Message
from railcap_core.model.tables.rows import InputRow, ResultRow, column, input_table, result_table
from railcap_core.model.tables.spec import Kind

_TRIP = column("The trip's id in its feed.", kind=Kind.CODE)
_STOP = column("The stop's id in its feed.", kind=Kind.CODE)
_SERVICE = column("The id of the days of running; blank is every day.", kind=Kind.CODE)


@input_table("feed_stops", key=("stop",), internal=True)
class FeedStopRow(InputRow):
    """The stops of each feed."""

    stop: Annotated[str, _STOP]
    code: Annotated[str | None, column("Its public code.", kind=Kind.CODE)] = None
    name: Annotated[str | None, column("Its name.")] = None
    long_name: Annotated[str | None, column("A fuller name.")] = None
    parent: Annotated[str | None, column("The station whose platform it is.", kind=Kind.CODE)] = (
        None
    )
    latitude: Annotated[float | None, column("Where it lies.", "degrees")] = None
    longitude: Annotated[float | None, column("Where it lies.", "degrees")] = None


@input_table("feed_trips", key=("trip", "shift_min"), internal=True)
class FeedTripRow(InputRow):
    """The rail trips of each feed; one that repeats has a row for each start."""

    trip: Annotated[str, _TRIP]
    shift_min: Annotated[float, column("What this start adds to the trip's times.", "min")]
    train: Annotated[str | None, column("Its public number.")] = None
    train_class: Annotated[str | None, column("Its class, where the feed tells.")] = None
    service: Annotated[str | None, _SERVICE] = None
    part_of: Annotated[str | None, column("The train whose part it is.", kind=Kind.CODE)] = None
    part_sequence: Annotated[int | None, column("Rises along the train; equal if coupled.")] = None
    cancelled: Annotated[bool | None, column("Whether the feed cancels it.")] = None


@input_table("feed_calls", key=("trip", "sequence"), internal=True)
class FeedCallRow(InputRow):
    """Where and when each trip calls or passes."""

    trip: Annotated[str, _TRIP]
    sequence: Annotated[int, column("Rises along the trip.")]
    stop: Annotated[str, _STOP]
    arrival: Annotated[float | None, column("When it arrives.", kind=Kind.CLOCK)] = None
    departure: Annotated[float | None, column("When it leaves.", kind=Kind.CLOCK)] = None


@input_table(
    "feed_calendar", key=("service", "first_day", "runs", "last_day", "weekdays"), internal=True
)
class FeedCalendarRow(InputRow):
    """Days on which a service runs, or by exception does not."""

    service: Annotated[str | None, _SERVICE] = None
    first_day: Annotated[date, column("The first day.")]
    last_day: Annotated[date, column("The last day.")]
    weekdays: Annotated[
        str, column("Seven digits from Monday, 1 for each day meant.", kind=Kind.CODE)
    ]
    runs: Annotated[bool, column("No takes the days away.")]


@input_table("feed_agencies", key=("agency",), internal=True)
class FeedAgencyRow(InputRow):
    """The operators of each feed, with what the feed says of its own issue."""

    agency: Annotated[str | None, column("The operator's name.")] = None
    time_zone: Annotated[str | None, column("The zone of the times, or their UTC offset.")] = None
    first_day: Annotated[date | None, column("The first day that the issue covers.")] = None
    last_day: Annotated[date | None, column("The last day that it covers.")] = None
    version: Annotated[str | None, column("The issue's version.", kind=Kind.CODE)] = None


@result_table("trains_left_out", key=("source_file", "trip", "reason", "explanation"))
class TrainLeftOutRow(ResultRow):
    """Trains of a feed that call at two of the section's stations, but are not counted there."""

    source_file: Annotated[str, column("The feed.")]
    trip: Annotated[str, column("The trip's id in its feed.")]
    train: Annotated[str | None, column("Its public number.")]
    reason: Annotated[
        str,
        column("other_day, cancelled, replaced, same_train, other_route, other_stops or no_times."),
    ]
    explanation: Annotated[Message, column("The reason in words.")]


INPUTS = (FeedStopRow, FeedTripRow, FeedCallRow, FeedCalendarRow, FeedAgencyRow)
RESULTS = (TrainLeftOutRow,)
