"""Joins a date and a time that stand in two columns."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from railcap_core.common.names import name_key
from railcap_core.intake.grid import Grid
from railcap_core.intake.layout import Field, Layout
from railcap_core.intake.units import words_of
from railcap_core.model.tables.spec import Column, Kind

_DATE = frozenset(map(name_key, ("дата", "число", "date", "day", "sana", "sanasi", "kuni")))
_TIME = frozenset(map(name_key, ("время", "time", "vaqt", "vaqti", "soati")))
_CLOCK = r"\d{1,2}:\d\d"


def join_moments(grid: Grid, layout: Layout) -> tuple[Grid, Layout]:
    """Pairs headers such as "Дата прибытия" and "Время прибытия", or "Время" just after it."""
    headers = {each.index: each.header for each in layout.fields} | layout.unknown
    dates, times = _subjects(headers, _DATE, _TIME), _subjects(headers, _TIME, _DATE)
    for day, subject in dates.items():
        fitting = [at for at, of in times.items() if (at == day + 1 and not of) or of == subject]
        time = min(fitting, key=lambda at: abs(at - day - 0.5), default=None)
        if time is None or not (column := _column(layout, headers[day], headers[time], subject)):
            continue
        others = [each for each in layout.fields if each.index not in (day, time)]
        if any(each.column is column for each in others):
            continue
        del times[time]
        fields = [*others, Field(day, f"{headers[day]} + {headers[time]}", column)]
        unknown = {at: text for at, text in layout.unknown.items() if at not in (day, time)}
        layout = replace(layout, fields=sorted(fields, key=lambda f: f.index), unknown=unknown)
        grid = joined(grid, str(day), str(time), layout.header[-1][0])
    return grid, layout


def _subjects(
    headers: dict[int, str], named: frozenset[str], unnamed: frozenset[str]
) -> dict[int, str]:
    """What each header that names a date, or a time, says besides."""
    words = {at: words_of(text) for at, text in sorted(headers.items())}
    return {
        at: " ".join(word for word in each if word not in {*named, "of"})
        for at, each in words.items()
        if named.intersection(each) and unnamed.isdisjoint(each)
    }


def _column(layout: Layout, day: str, time: str, subject: str) -> Column | None:
    spellings = [time, day, subject, f"дата и время {subject}", f"{subject} sana va vaqt"]
    spellings += (f"{subject} sanasi va vaqti", f"{subject} vaqti")
    found = (each.column for text in spellings if (each := layout.vocabulary.match(text)))
    return next((column for column in found if column.kind is Kind.TIMESTAMP), None)


def joined(grid: Grid, day_at: str, time_at: str, header_row: int) -> Grid:
    written, time = (
        pl.col(at).str.strip_chars(" \xa0-–—").replace("", None) for at in (day_at, time_at)
    )
    day = written.str.replace(r"[ T]0?0:00(:00)?$", "")
    time = time.str.replace(r"^(\d{1,2})[-.](\d\d)$", "${1}:${2}")
    moment = (
        pl.when((pl.col("source_row") <= header_row) | ~day.str.contains(r"\d"))
        .then(pl.col(day_at))
        .when(day.is_null() | time.str.contains(rf"\d[ T]+{_CLOCK}"))
        .then(time)
        .when(day.str.contains(_CLOCK))
        .then(day)
        .otherwise(day + " " + time.fill_null("hh:mm"))  # a missing time is not midnight
    )

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        return (chunk.with_columns(moment.alias(day_at)) for chunk in grid.chunks(width))

    return replace(grid, chunks=chunks)
