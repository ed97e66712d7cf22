"""Checks that the rows of the line fit together, in every scenario and on every date."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date

from railcap_core.common.errors import MissingInputError, Place, Problem
from railcap_core.common.messages import Message
from railcap_core.model.build_line import build_facility, build_stations
from railcap_core.model.build_stretches import spans
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Station
from railcap_core.model.tables import INPUT_ROWS
from railcap_core.model.tables.facilities import FacilityRow
from railcap_core.model.tables.infrastructure import (
    FREIGHT,
    PASSENGER_CLASSES,
    RunningTimeRow,
    ScenarioRow,
    SectionRow,
    ServiceRow,
    StationRow,
    StretchRow,
)
from railcap_core.model.tables.rows import InputRow
from railcap_core.model.tables.spec import CURRENT

_SPEEDS_KMH = (3, 350)


def check_scenarios(rows: Sequence[ScenarioRow]) -> Iterator[Problem]:
    parents = {row.scenario: row.based_on for row in rows}
    for row in rows:
        chain = [row.scenario, row.based_on]
        while chain[-1] in parents and chain[-1] not in chain[:-1]:
            chain.append(parents[chain[-1]])
        if chain == [CURRENT, CURRENT]:
            continue
        if row.scenario == CURRENT:
            message = Message('"current" is today\'s line and cannot be based on a scenario.')
        elif chain[-1] == chain[0]:
            message = Message(
                'The scenarios form a cycle: {chain}. Base one of them on "current".',
                chain=" → ".join(chain),
            )
        else:
            continue
        yield Problem(row.place_of(ScenarioRow.based_on), message, value=row.based_on)


def check(inputs: SectionInputs) -> Iterator[Problem]:
    layered = [INPUT_ROWS[name] for name in inputs.tables if INPUT_ROWS[name].TABLE.layered]
    days = {
        row.provenance.valid_from or date.min for table in layered for row in inputs.rows(table)
    }
    neighbours: set[frozenset[str]] = set()
    for scenario in sorted(inputs.scenarios_with_rows):
        for day in sorted(days):
            incomplete = [
                each
                for table in layered
                for each in _incomplete(inputs.resolve(table, scenario, day))
            ]
            yield from incomplete
            yield from _removals(inputs.resolve(ServiceRow, scenario, day))
            yield from _facilities(
                inputs.resolve(FacilityRow, scenario, day) if not incomplete else []
            )
            station_rows = inputs.resolve(StationRow, scenario, day)
            if incomplete or len(station_rows) < 2:
                continue
            yield from _stations(station_rows, inputs.section)
            try:
                stations = build_stations(inputs, scenario, day)
            except MissingInputError as wrong_end:
                norms = inputs.resolve(SectionRow, scenario, day)[0]
                yield Problem(norms.place_of(SectionRow.even_from), wrong_end.message)
                continue
            km = {each.name: each.km for each in stations}
            length_km = {frozenset((a, b)): abs(km[b] - km[a]) for a, b in spans(inputs, stations)}
            neighbours |= length_km.keys()
            running_times = inputs.resolve(RunningTimeRow, scenario, day)
            yield from _running_times(running_times, length_km, inputs.section)
            yield from _halves(running_times, stations, inputs.section)
            yield from _stated_directions(running_times, spans(inputs, stations), inputs.section)
    if neighbours:
        yield from _not_neighbours(inputs, neighbours)


def _incomplete(rows: Sequence[InputRow]) -> Iterator[Problem]:
    for row in rows:
        for column in row.lacking():
            yield Problem(
                row.provenance.place(column.name),
                Message("The cell is blank, and there is no earlier row to inherit it from."),
            )


def _removals(services: list[ServiceRow]) -> Iterator[Problem]:
    for row in services:
        if row.train_class not in PASSENGER_CLASSES and row.removal and row.removal < 1:
            message = Message(
                "A freight train takes its own path at least, so removal cannot be {removal:g}.",
                removal=row.removal,
            )
            yield Problem(row.place_of(ServiceRow.removal), message)


def _facilities(rows: list[FacilityRow]) -> Iterator[Problem]:
    for row in rows:
        try:
            build_facility(row)
        except MissingInputError as lacking:
            yield Problem(row.place_of(FacilityRow.minutes_per_pair), lacking.message)


def _stations(rows: list[StationRow], section: str) -> Iterator[Problem]:
    seen: dict[tuple[str, object], str] = {}
    for row in rows:
        name = row.station
        if row.code and (other := seen.setdefault(("code", row.code), name)) != name:
            message = Message(
                "{station} and {other} both have the code {code}. Correct the code. If they are "
                "one station, spell its name alike, or add an alias in railcap.toml.",
                station=name,
                other=other,
                code=row.code,
            )
            yield Problem(row.place_of(StationRow.code), message, value=row.code)
        if (other := seen.setdefault(("km", row.km), name)) != name:
            message = Message(
                "{station} and {other} both lie at km {km:g}, so their order is not known.",
                station=name,
                other=other,
                km=row.km,
            )
            yield Problem(row.place_of(StationRow.km), message, "warning", section=section)


def _running_times(
    rows: list[RunningTimeRow], length_km: dict[frozenset[str], float], section: str
) -> Iterator[Problem]:
    given = {(row.from_station, row.to_station, row.train_class) for row in rows}
    for row in rows:
        start, end, minutes = row.from_station, row.to_station, row.minutes
        km = length_km.get(frozenset((start, end)))
        if km is None:
            continue
        place = _place_of_time(row)
        if (end, start, row.train_class) not in given:
            message = Message(
                "There is a running time from {start} to {end}, but the opposite direction, from "
                "{end} to {start}, is missing. Add a row for it.",
                start=start,
                end=end,
            )
            if row.train_class == FREIGHT:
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
            yield Problem(place, message, "warning", f"{minutes:g}", section)


def _halves(
    rows: list[RunningTimeRow], stations: Sequence[Station], section: str
) -> Iterator[Problem]:
    """A new loop halves a stretch's time, and must follow when that time is corrected."""
    times = {(r.from_station, r.to_station): r for r in rows if r.train_class == FREIGHT}
    names = [each.name for each in stations]
    for way in (names, names[::-1]):
        for start, loop, end in zip(way, way[1:], way[2:], strict=False):
            whole, first, second = map(times.get, ((start, end), (start, loop), (loop, end)))
            if (
                not (whole and first and second)
                or first.provenance.scenario == whole.provenance.scenario
            ):
                continue
            if first.minutes == second.minutes and not math.isclose(
                2 * first.minutes, whole.minutes, rel_tol=0.01
            ):
                message = Message(
                    "In the scenario {scenario}, the halves from {start} to {end} take {halves:g} "
                    "min, but the whole stretch takes {minutes:g}. If its time was corrected, "
                    "correct the halves too.",
                    scenario=first.provenance.scenario,
                    start=start,
                    end=end,
                    halves=2 * first.minutes,
                    minutes=whole.minutes,
                )
                yield Problem(_place_of_time(first), message, "warning", section=section)


def _place_of_time(row: RunningTimeRow) -> Place:
    """The input workbook has a column for each direction."""
    place = row.place_of(RunningTimeRow.minutes)
    return replace(place, column=f"{row.stated_direction}_min") if row.stated_direction else place


def _stated_directions(
    rows: list[RunningTimeRow], even: Collection[tuple[str, str]], section: str
) -> Iterator[Problem]:
    """A stretch that is written the other way round would swap its two times."""
    for row in rows:
        start, end = row.from_station, row.to_station
        if row.stated_direction == "even" and (end, start) in even:
            message = Message(
                "The even time is taken to be from {start} to {end}, but the section's even trains "
                "run from {end} to {start}. Write the stretch the other way round, or name the "
                "station that even trains start from in the section's row.",
                start=start,
                end=end,
            )
            yield Problem(_place_of_time(row), message, "warning", section=section)


def _not_neighbours(inputs: SectionInputs, neighbours: set[frozenset[str]]) -> Iterator[Problem]:
    known = {row.station for row in inputs.rows(StationRow)}
    rows: list[RunningTimeRow | StretchRow] = [
        *inputs.rows(RunningTimeRow),
        *inputs.rows(StretchRow),
    ]
    for row in rows:
        ends = frozenset((row.from_station, row.to_station))
        if ends <= known and ends not in neighbours:
            message = Message(
                "{start} and {end} are not neighbouring stations of {section}. Give one row for "
                "each stretch, check the stations' km, and give each halt between them its kind.",
                start=row.from_station,
                end=row.to_station,
                section=inputs.section,
            )
            yield Problem(row.place_of(type(row).to_station), message, value=row.to_station)
