"""Names and amounts that several parts of the report write alike."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from railcap_core.model.tables.capacity import (
    SectionCapacityRow,
)
from railcap_core.report.words.locale import Locale


def mt_digits(value_mt: float | None) -> int:
    """One decimal, or more where one would show a small amount as nothing.

    >>> mt_digits(12.83), mt_digits(-0.04), mt_digits(0.002), mt_digits(0)
    (1, 2, 3, 1)
    """
    size = abs(value_mt or 0)
    return 1 if size >= 0.095 or size < 0.0005 else 2 if size >= 0.0095 else 3


def mt(value_mt: float | None, locale: Locale) -> str:
    return locale.number(value_mt, mt_digits(value_mt))


class _OfStretch(Protocol):
    @property
    def from_station(self) -> str: ...
    @property
    def to_station(self) -> str: ...


class _OfForecast(Protocol):
    @property
    def forecast(self) -> str | None: ...
    @property
    def variant(self) -> str | None: ...


def stretch_name(row: _OfStretch | SectionCapacityRow) -> str:
    """Of a row that is about a stretch, or the limiting stretch of a section."""
    if isinstance(row, SectionCapacityRow):
        return between(row.limiting_from, row.limiting_to)
    return between(row.from_station, row.to_station)


def between(start: str, end: str) -> str:
    return f"{start}\xa0– {end}"


def forecast_name(row: _OfForecast, locale: Locale) -> str:
    return locale.say("{name} ({variant})", name=row.forecast, variant=row.variant)


def in_direction(name: str, direction: str, locale: Locale) -> str:
    return locale.say("{name} ({direction})", name=name, direction=direction)


def directions(direction: str | None, locale: Locale) -> str:
    if direction is None:
        return locale.say("both directions together")
    return locale.say("{direction} direction", direction=direction)


def rows_shown(most: int, count: int, locale: Locale) -> str:
    """Said under a table that is cut short."""
    if count <= most:
        return ""
    return locale.say(
        "Rows shown: {shown} of {count}. The workbook has them all.", shown=most, count=count
    )


def sentences(*parts: str) -> str:
    return " ".join(part for part in parts if part)


def by_reason(reasons: Iterable[tuple[str, str]], locale: Locale) -> list[str]:
    """Of pairs of a scenario and a reason: each reason once, after the scenarios that have it.

    >>> by_reason([("a", "Too long."), ("b", "Too heavy."), ("c", "Too long.")], Locale())
    ['a and c: Too long.', 'b: Too heavy.']
    """
    scenarios: dict[str, list[str]] = {}
    for scenario, reason in dict.fromkeys(reasons):
        scenarios.setdefault(reason, []).append(scenario)

    def named(names: list[str]) -> str:
        if len(names) == 1:
            return locale.label("scenario", names[0])
        return locale.join([locale.scenario_in_sentence(name) for name in names])

    return [f"{named(names)}: {reason}" for reason, names in scenarios.items()]


def some_of(names: Sequence[str], locale: Locale, most: int = 3) -> str:
    """A list that ends in a count where it would grow long.

    >>> some_of("ABCDE", Locale())
    'A, B, C and 2 more'
    """
    if len(names) <= most + 1:
        return locale.join(names)
    rest = locale.plural("{count} more", "{count} more", len(names) - most)
    return locale.join([*names[:most], rest])
