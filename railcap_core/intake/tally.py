"""The totals by which a person recognises their data, counted from the rows that were read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain
from typing import Any

import polars as pl

from railcap_core.common.messages import Message, joined, labelled
from railcap_core.intake.understanding import Reading, Sink
from railcap_core.model.tables.spec import CURRENT, InputTable

_MOST_GROUPS = 6
_APART = ("section", "scenario", "valid_from", "train_class", "forecast", "variant")


class Tally:
    """A sink that counts what it passes on. Of a bulk table it keeps only sums."""

    def __init__(self, sink: Sink) -> None:
        self._sink = sink
        self._rows: dict[tuple[str | None, str], int] = defaultdict(int)
        self._kept: dict[tuple[str | None, str], list[pl.DataFrame]] = defaultdict(list)

    def __call__(self, table: InputTable, sheet: str | None, rows: pl.DataFrame) -> None:
        self._sink(table, sheet, rows)
        if rows.is_empty():
            return
        self._rows[sheet, table.name] += len(rows)
        if table.name == "wagon_flows":
            rows = rows.select(
                wagons=pl.col("wagons").sum() if "wagons" in rows.columns else pl.len(),
                first=pl.col("arrived_at").min(),
                last=pl.col("arrived_at").max(),
            )
        if table.name in _TOTALS:
            self._kept[sheet, table.name].append(rows)

    def completed(self, readings: Sequence[Reading]) -> list[Reading]:
        """One reading for each sheet and table, with its totals."""
        keys = dict.fromkeys([*((each.sheet, each.table) for each in readings), *self._rows])
        whole = []
        for key in keys:
            parts = [each for each in readings if (each.sheet, each.table) == key]
            merged: dict[str, Any] = {
                name: tuple(dict.fromkeys(chain(*(getattr(each, name) for each in parts))))
                for name in ("columns", "words", "left_out", "totals")
            }
            reading = Reading(*key, **merged)
            whole.append(replace(reading, totals=(*self._totals(key), *reading.totals)))
        return whole

    def _totals(self, key: tuple[str | None, str]) -> Iterator[Message]:
        yield Message("Rows: {count:,.0f}.", count=self._rows.get(key, 0))
        if key not in self._kept:
            return
        rows = pl.concat(self._kept[key], how="diagonal_relaxed")
        apart = [name for name in _APART if name in rows.columns]
        groups = rows.partition_by(apart, as_dict=True) if apart else {(): rows}
        for names, group in list(groups.items())[:_MOST_GROUPS]:
            label = _label(dict(zip(apart, names, strict=True)))
            for total in _TOTALS[key[1]](group):
                yield Message("{place}: {cause}", place=label, cause=total) if label else total
        if len(groups) > _MOST_GROUPS:
            yield Message("Further such totals: {count}.", count=len(groups) - _MOST_GROUPS)


def _label(cells: dict[str, Any]) -> Message | None:
    """A fixed value goes under its column's name, by which a report finds the word for it."""
    parts = [
        labelled(name, str(value)) for name, value in cells.items() if value not in (None, CURRENT)
    ]
    return joined(", ", parts) if parts else None


def _filled(rows: pl.DataFrame, name: str) -> list[Any]:
    return rows[name].drop_nulls().to_list() if name in rows.columns else []


def _tonnes(rows: pl.DataFrame) -> Iterator[Message]:
    if months := sorted(set(_filled(rows, "month"))):
        yield Message(
            "{tonnes:,.0f} t from {first} to {last}; months: {count}.",
            tonnes=sum(_filled(rows, "net_t")),
            first=f"{months[0]:%Y-%m}",
            last=f"{months[-1]:%Y-%m}",
            count=len(months),
        )


def _forecast(rows: pl.DataFrame) -> Iterator[Message]:
    years = sorted(set(_filled(rows, "year")))
    for year in dict.fromkeys(years[:1] + years[-1:]):
        stated = rows.filter(pl.col("year") == year)
        if issues := _filled(stated, "issued_on"):  # they replace one another, and do not add up
            stated = stated.filter(pl.col("issued_on") == max(issues))
        tonnes = sum(_filled(stated, "net_t"))
        yield Message("{tonnes:,.0f} t in {year}.", tonnes=tonnes, year=str(year))


def _kilometres(rows: pl.DataFrame) -> Iterator[Message]:
    if _filled(rows, "km"):
        placed = rows.drop_nulls("km").sort("km", maintain_order=True)
        yield Message(
            "From {first} at km {first_km:.3f} to {last} at km {last_km:.3f}.",
            first=placed["station"][0],
            first_km=placed["km"][0],
            last=placed["station"][-1],
            last_km=placed["km"][-1],
        )


def _minutes(rows: pl.DataFrame) -> Iterator[Message]:
    if not _filled(rows, "minutes"):
        return
    times = rows.select("from_station", "to_station", "minutes").drop_nulls().rows()
    line = _in_line([(start, end) for start, end, _ in times])
    if not line:
        yield Message("{minutes:.1f} min in all.", minutes=sum(each[2] for each in times))
        return
    for way in (line, line[::-1]):
        if own := [each for start, end, each in times if way.index(start) < way.index(end)]:
            yield Message(
                "{minutes:.1f} min from {first} to {last}; stretches: {count}.",
                minutes=sum(own),
                first=way[0],
                last=way[-1],
                count=len(own),
            )


def _in_line(stretches: Sequence[tuple[str, str]]) -> list[str]:
    """The stations from end to end, if the stretches make one line."""
    beside: dict[str, set[str]] = defaultdict(set)
    for start, end in stretches:
        beside[start].add(end)
        beside[end].add(start)
    line = [name for name, others in beside.items() if len(others) == 1][:1]
    while line and len(onward := beside[line[-1]] - set(line)) == 1:
        line.append(onward.pop())
    return line if len(line) == len(beside) else []


def _pairs(rows: pl.DataFrame) -> Iterator[Message]:
    if pairs := _filled(rows, "pairs"):
        yield Message("Pairs a day: {pairs:.1f}.", pairs=sum(pairs))


def _wagons(rows: pl.DataFrame) -> Iterator[Message]:
    moments: list[datetime] = sorted([*_filled(rows, "first"), *_filled(rows, "last")])
    if moments:
        yield Message(
            "Wagons that arrived from {first} to {last}: {count:,.0f}.",
            first=f"{moments[0]:%Y-%m-%d %H:%M}",
            last=f"{moments[-1]:%Y-%m-%d %H:%M}",
            count=sum(_filled(rows, "wagons")),
        )


def _days(rows: pl.DataFrame) -> Iterator[Message]:
    if days := sorted([*_filled(rows, "first_day"), *_filled(rows, "last_day")]):
        yield Message("Days from {first} to {last}.", first=str(days[0]), last=str(days[-1]))


_TOTALS = {
    "freight_stats": _tonnes,
    "forecasts": _forecast,
    "stations": _kilometres,
    "running_times": _minutes,
    "services": _pairs,
    "wagon_flows": _wagons,
    "feed_calendar": _days,
}
