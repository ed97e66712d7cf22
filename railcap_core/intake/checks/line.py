"""Checks that the rows of the line fit together, in every scenario and on every date."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from railcap_core.common.errors import MissingInputError, Place, Problem
from railcap_core.common.messages import Message
from railcap_core.model.build_line import build_stations
from railcap_core.model.inputs import Resolved, SectionInputs
from railcap_core.model.line import Station
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.infrastructure import FREIGHT, PASSENGER_CLASSES
from railcap_core.model.tables.spec import CURRENT, Row

_SPEEDS_KMH = (3, 350)


def check_scenarios(rows: Sequence[Row]) -> Iterator[Problem]:
    parents = {row["scenario"]: row["based_on"] for row in rows}
    for row in rows:
        chain = [row["scenario"], row["based_on"]]
        while chain[-1] in parents and chain[-1] not in chain[:-1]:
            chain.append(parents[chain[-1]])
        if chain == [CURRENT, CURRENT]:
            continue
        if row["scenario"] == CURRENT:
            message = Message('"current" is today\'s line and cannot be based on a scenario.')
        elif chain[-1] == chain[0]:
            message = Message(
                'The scenarios form a cycle: {chain}. Base one of them on "current".',
                chain=" → ".join(chain),
            )
        else:
            continue
        yield Problem(Place.of(row, "based_on"), message, value=row["based_on"])


def check(inputs: SectionInputs) -> Iterator[Problem]:
    layered = [name for name in inputs.tables if INPUT_TABLES[name].layered]
    days = {row["valid_from"] or date.min for name in layered for row in inputs.rows(name)}
    neighbours: set[frozenset[str]] = set()
    for scenario in sorted(inputs.scenarios_with_rows):
        for day in sorted(days):
            resolved = {name: inputs.resolve(name, scenario, day) for name in layered}
            incomplete = [each for rows in resolved.values() for each in _incomplete(rows)]
            yield from incomplete
            yield from _removals(resolved.get("services", []))
            if incomplete or len(resolved.get("stations", [])) < 2:
                continue
            yield from _stations(resolved["stations"], inputs.section)
            try:
                stations = build_stations(inputs, scenario, day)
            except MissingInputError as wrong_end:
                origin = resolved["sections"][0].origins["even_from"]
                yield Problem(Place.of(origin, "even_from"), wrong_end.message)
                continue
            neighbours |= {frozenset((a.name, b.name)) for a, b in pairwise(stations)}
            yield from _running_times(resolved.get("running_times", []), stations, inputs.section)
    if neighbours:
        yield from _not_neighbours(inputs, neighbours)


def _incomplete(rows: list[Resolved]) -> Iterator[Problem]:
    for row in rows:
        for column in row.table.columns:
            if column.required and row[column.name] is None:
                yield Problem(
                    Place.of(row.origins[row.table.key[0]], column.name),
                    Message("The cell is blank, and there is no earlier row to inherit it from."),
                )


def _removals(services: list[Resolved]) -> Iterator[Problem]:
    for row in services:
        if row["train_class"] not in PASSENGER_CLASSES and (row["removal"] or 1) < 1:
            message = Message(
                "A freight train takes its own path at least, so removal cannot be {removal:g}.",
                removal=row["removal"],
            )
            yield Problem(Place.of(row.origins["removal"], "removal"), message)


def _stations(rows: list[Resolved], section: str) -> Iterator[Problem]:
    seen: dict[tuple[str, object], str] = {}
    for row in rows:
        name = row["station"]
        if row["code"] and (other := seen.setdefault(("code", row["code"]), name)) != name:
            message = Message(
                "{station} and {other} both have the code {code}. If they are one station, add an "
                "alias in railcap.toml.",
                station=name,
                other=other,
                code=row["code"],
            )
            yield Problem(Place.of(row.origins["code"], "code"), message, value=row["code"])
        if (other := seen.setdefault(("km", row["km"]), name)) != name:
            message = Message(
                "{station} and {other} both lie at km {km:g}, so their order is not known.",
                station=name,
                other=other,
                km=row["km"],
            )
            yield Problem(Place.of(row.origins["km"], "km"), message, "warning", section=section)


def _running_times(
    rows: list[Resolved], stations: tuple[Station, ...], section: str
) -> Iterator[Problem]:
    length_km = {frozenset((a.name, b.name)): abs(b.km - a.km) for a, b in pairwise(stations)}
    given = {(row["from_station"], row["to_station"], row["train_class"]) for row in rows}
    for row in rows:
        start, end, minutes = row["from_station"], row["to_station"], row["minutes"]
        km = length_km.get(frozenset((start, end)))
        if km is None:
            continue
        origin = row.origins["minutes"]
        if (end, start, row["train_class"]) not in given:
            message = Message(
                "There is a running time from {start} to {end}, but the opposite direction, from "
                "{end} to {start}, is missing. Add a row for it.",
                start=start,
                end=end,
            )
            place = Place.of(origin, "minutes")
            if row["train_class"] == FREIGHT:
                yield Problem(place, message)
            else:
                yield Problem(place, message, "warning", section=section)
        if km and not _SPEEDS_KMH[0] <= (speed_kmh := 60 * km / minutes) <= _SPEEDS_KMH[1]:
            message = Message(
                "{minutes:g} min for the {km:g} km from {start} to {end} is {speed:.0f} km/h. "
                "Check the time and the stations' km.",
                minutes=minutes,
                km=round(km, 3),
                start=start,
                end=end,
                speed=speed_kmh,
            )
            yield Problem(Place.of(origin, "minutes"), message, "warning", f"{minutes:g}", section)


def _not_neighbours(inputs: SectionInputs, neighbours: set[frozenset[str]]) -> Iterator[Problem]:
    known = {row["station"] for row in inputs.rows("stations")}
    for row in (*inputs.rows("running_times"), *inputs.rows("stretches")):
        ends = frozenset((row["from_station"], row["to_station"]))
        if ends <= known and ends not in neighbours:
            message = Message(
                "{start} and {end} are not neighbouring stations of {section}. Give one row for "
                "each stretch, and check the stations' km.",
                start=row["from_station"],
                end=row["to_station"],
                section=inputs.section,
            )
            yield Problem(Place.of(row, "to_station"), message, value=row["to_station"])
