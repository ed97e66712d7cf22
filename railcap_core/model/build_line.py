"""Builds the line of a scenario from a section's input rows."""

from collections import defaultdict
from dataclasses import fields
from datetime import date
from itertools import pairwise
from typing import Any

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.inputs import Resolved, SectionInputs
from railcap_core.model.line import Line, Norms, RunningTime, Service, Station, Stretch
from railcap_core.model.tables.spec import CURRENT

_STRETCH_CELLS = ("blocks", "packet_share", "gradient_even_permille", "gradient_odd_permille")


def build_line(inputs: SectionInputs, scenario: str = CURRENT, on: date = date.max) -> Line:
    """The line as it stands on a day. Running times may be lacking; norms and stations not."""
    sections = _complete_rows(inputs, "sections", scenario, on)
    if not sections:
        raise MissingInputError(Message("sections has no row for this section."))
    norms = Norms(**_cells(sections[0], Norms))
    stations = build_stations(inputs, scenario, on)
    special = {
        frozenset((row["from_station"], row["to_station"])): row
        for row in inputs.resolve("stretches", scenario, on)
    }
    times: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for row in _complete_rows(inputs, "running_times", scenario, on):
        times[row["from_station"], row["to_station"]][row["train_class"]] = row["minutes"]

    def stretch(start: Station, end: Station) -> Stretch:
        row = special.get(frozenset((start.name, end.name)))
        cells = row.values if row else {}
        even, odd = times[start.name, end.name], times[end.name, start.name]
        return Stretch(
            start.name,
            end.name,
            abs(end.km - start.km),
            cells.get("tracks", norms.tracks),
            (
                *(RunningTime(name, "even", even[name]) for name in sorted(even)),
                *(RunningTime(name, "odd", odd[name]) for name in sorted(odd)),
            ),
            **{name: cells[name] for name in _STRETCH_CELLS if name in cells},
        )

    services = [
        Service(**_cells(row, Service)) for row in _complete_rows(inputs, "services", scenario, on)
    ]
    return Line(
        inputs.section,
        scenario,
        norms,
        stations,
        tuple(stretch(start, end) for start, end in pairwise(stations)),
        tuple(sorted(services, key=lambda service: service.train_class)),
    )


def build_stations(
    inputs: SectionInputs, scenario: str = CURRENT, on: date = date.max
) -> tuple[Station, ...]:
    """The stations in the even direction."""
    stations = [
        Station(row["station"], row["km"], row["code"], row["tracks"], row["track_length_m"])
        for row in _complete_rows(inputs, "stations", scenario, on)
    ]
    if len(stations) < 2:
        raise MissingInputError(Message("stations has fewer than two stations of this section."))
    stations.sort(key=lambda station: (station.km, station.name))
    even_from = next((row["even_from"] for row in inputs.resolve("sections", scenario, on)), None)
    if even_from not in (None, stations[0].name, stations[-1].name):
        raise MissingInputError(
            Message("even_from is {station}, which is not an end station.", station=str(even_from))
        )
    return tuple(reversed(stations) if even_from == stations[-1].name else stations)


def _complete_rows(inputs: SectionInputs, table: str, scenario: str, on: date) -> list[Resolved]:
    rows = inputs.resolve(table, scenario, on)
    for row in rows:
        for column in row.table.columns:
            if column.required and row[column.name] is None:
                raise MissingInputError(
                    Message("{table} gives no {column}.", table=table, column=column.name)
                )
    return rows


def _cells(row: Resolved, record: type[Norms | Service]) -> dict[str, Any]:
    return {field.name: row[field.name] for field in fields(record)}
