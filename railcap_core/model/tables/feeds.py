"""GTFS feeds and railML files, stored whole. A run takes from them each section's trains."""

from railcap_core.model.tables.spec import Column, InputTable, Kind

_TRIP = Column("trip", Kind.CODE, "The trip's id in its feed.")
_STOP = Column("stop", Kind.CODE, "The stop's id in its feed.")
_SERVICE = Column("service", Kind.CODE, "The id of the days of running; blank is every day.")

FEED_STOPS = InputTable(
    "feed_stops",
    "The stops of each feed.",
    ("stop",),
    (
        _STOP,
        Column("code", Kind.CODE, "Its public code."),
        Column("name", Kind.TEXT, "Its name."),
        Column("long_name", Kind.TEXT, "A fuller name."),
        Column("parent", Kind.CODE, "The station whose platform it is."),
    ),
    internal=True,
)
FEED_TRIPS = InputTable(
    "feed_trips",
    "The rail trips of each feed; one that repeats has a row for each start.",
    ("trip", "shift_min"),
    (
        _TRIP,
        Column("shift_min", Kind.NUMBER, "What this start adds to the trip's times.", "min"),
        Column("train", Kind.TEXT, "Its public number."),
        Column("train_class", Kind.TEXT, "Its class, where the feed tells."),
        _SERVICE,
    ),
    internal=True,
)
FEED_CALLS = InputTable(
    "feed_calls",
    "Where and when each trip calls or passes.",
    ("trip", "sequence"),
    (
        _TRIP,
        Column("sequence", Kind.INTEGER, "Rises along the trip."),
        _STOP,
        Column("arrival", Kind.CLOCK, "When it arrives."),
        Column("departure", Kind.CLOCK, "When it leaves."),
    ),
    internal=True,
)
FEED_CALENDAR = InputTable(
    "feed_calendar",
    "Days on which a service runs, or by exception does not.",
    ("service", "first_day", "runs"),
    (
        _SERVICE,
        Column("first_day", Kind.DATE, "The first day."),
        Column("last_day", Kind.DATE, "The last day."),
        Column("weekdays", Kind.CODE, "Seven digits from Monday, 1 for each day meant."),
        Column("runs", Kind.BOOLEAN, "No takes the days away."),
    ),
    internal=True,
)

INPUTS = (FEED_STOPS, FEED_TRIPS, FEED_CALLS, FEED_CALENDAR)
